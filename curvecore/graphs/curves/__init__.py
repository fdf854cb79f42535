"""From the ink in a frame to shapes. Read `series.py` first.

It sorts the ink into lines (`strokes`, `joining`) and `markers`, and takes out arrows and legends.
`labels` names what is left, and `shapes` puts it into the graph's units.
"""
