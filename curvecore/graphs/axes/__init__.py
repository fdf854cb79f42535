"""Where the graphs are, and what their axes say.

`numerals` that stand in line, snapped to `rules`, make `scales`. A row and a column of those make
one of the `frames`, whose names and title `captions` finds.
"""
