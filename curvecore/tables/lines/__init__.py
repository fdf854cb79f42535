"""The second stage of a reading: from lines to entries, and what each entry holds."""
