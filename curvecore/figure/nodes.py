"""An outline's nodes and handles, as a vector editor shows them."""

import numpy as np

from curvecore.arrays import Array
from curvecore.document.outline.anatomy import NodeKind, Outline, outline_of
from curvecore.document.outline.controls import is_outline
from curvecore.document.shape import Shape
from curvecore.figure.marks import Dots, Mark, Stroke, segments

# Beyond these, nodes are too close to pick and a drag of them too slow; they are plain points.
_MOST_CONTROL_POINTS, _MOST_CORNERS = 6000, 400


def editable_outline(shape: Shape) -> Outline | None:
    """The nodes and handles of a shape that is edited by them."""
    if shape.dimension != 2 or not len(shape) or not is_outline(shape):
        return None
    most = _MOST_CONTROL_POINTS if shape.curves[0].entry.bends else _MOST_CORNERS
    return outline_of(shape) if len(shape) <= most else None


def node_marks(shape: Shape, outline: Outline, size: float) -> list[Mark]:
    """A corner is a square, a smooth node a disc, and a symmetric one a disc with a centre."""
    points, nodes, kinds = shape.points, outline.nodes, outline.kinds
    return [
        *handle_marks(points[outline.owners], points[outline.handles], size),
        Dots(points[nodes[kinds == NodeKind.CORNER]], "ink", "square", size),
        Dots(points[nodes[kinds != NodeKind.CORNER]], "ink", "disc", size + 1),
        Dots(points[nodes[kinds == NodeKind.SYMMETRIC]], "paper", "disc", size / 3),
    ]


def handle_marks(nodes: Array, handles: Array, size: float = 9.0) -> list[Mark]:
    if not len(handles):
        return []
    return [
        Stroke(segments(nodes, handles), "muted", opacity=0.8),
        Dots(handles, "paper", size=size * 2 / 3),
        Dots(handles, "accent", "ring", size * 2 / 3),
    ]


def winding_number(polyline: Array, pixel: Array) -> int:
    """How often a polyline, closed by a straight line, runs round a pixel."""
    start, end = polyline - pixel, np.roll(polyline, -1, axis=0) - pixel
    across = (start[:, 1] > 0) != (end[:, 1] > 0)
    start, end = start[across], end[across]
    x = start[:, 0] - start[:, 1] * (end[:, 0] - start[:, 0]) / (end[:, 1] - start[:, 1])
    return int(np.where(end[:, 1] > 0, 1, -1)[x > 0].sum())
