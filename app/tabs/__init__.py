"""The tabs of the dock: the points table and the analyses.

Read `tab` for what they share, then `derivatives` for the shortest one. `dock` lists them.
"""
