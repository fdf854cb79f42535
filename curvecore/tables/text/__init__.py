"""The first stage of a reading: from bytes to lines of text."""
