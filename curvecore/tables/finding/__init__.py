"""The third stage of a reading: the tables among the lines. Start with `choice`."""
