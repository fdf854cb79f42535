"""The fourth stage of a reading: which columns, and their values. Start with `points`."""
