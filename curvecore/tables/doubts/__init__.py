"""The last stage of a reading: what was skipped, and signs of a wrong reading."""
