"""Curves read off graphs. Start at `reader.py` for a PDF, and in `pictures/` for a picture.

A PDF's page goes through `pdf/`, `axes/` and `curves/` in that order. `finding.py` leads it through
them, and makes each `Graph`. Lengths there are in points on the page as it is shown, from its
bottom left corner.

`picks`, `taking` and `behind` serve the tracer: its clicks, its series, and its picture.
"""
