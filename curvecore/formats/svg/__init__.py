"""SVG drawings in, and SVG out.

In: `reader` leads through `xml`, `scene` and `outlines`. Out: `figure` writes a plot, and `drawing`
gives an opened drawing back with only the edited elements changed.
"""
