"""Editing a piecewise Bézier outline by its nodes and handles. Each edit returns a new shape.

An index is that of one of the shape's points, and t is the parameter of the shape's curve. In a
drag, call the edit each time on the shape as it was when the drag began.

controls   recognising an outline, and its points as segments
anatomy    which points are nodes and handles, and each node's kind
dragging   edits that move points
structure  edits that add and remove segments
ends       breaking at a node, and joining ends
pen        drawing a new outline
"""
