"""The tabs of the dock: the points table and the analyses."""
