"""Breaking an outline at its nodes, and joining the ends of open ones."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, norm
from curvecore.disk import one_line
from curvecore.document.outline.controls import Controls
from curvecore.document.outline.structure import close_up
from curvecore.document.shape import Shape
from curvecore.errors import CurveError


def break_at(shape: Shape, index: ArrayLike) -> list[Shape]:
    """The open outlines between these nodes, in order. A closed one that is cut once stays one."""
    controls = Controls.of(shape)
    segments = controls.segments
    cuts = np.flatnonzero(np.isin(controls.nodes, controls.own(index)))
    if not controls.closed:
        cuts = cuts[(cuts > 0) & (cuts < len(segments))]
    if not len(cuts) or not len(segments):
        raise CurveError("choose a node to break at; an end or a handle will not do")
    bounds = [*cuts, cuts[0] + len(segments)] if controls.closed else [0, *cuts, len(segments)]
    parts = []
    for first, last in pairwise(bounds):
        own = segments.take(np.arange(first, last), axis=0, mode="wrap")
        kinds = controls.kinds.take(np.arange(first, last + 1), mode="wrap")
        kinds[[0, -1]] = 0
        part = Controls.from_segments(controls.points[own], controls.weights[own], kinds, False)
        parts.append(part.plainest().into(shape))
    return parts


def close_ends(shape: Shape, within: float = 0.0) -> Shape:
    """Ends no further apart than `within` become one node, and others get a straight segment."""
    controls = _open_controls(shape)
    meet = norm(controls.points[0] - controls.points[-1]) <= max(within, controls.rounding())
    if len(controls.points) - meet < 3:
        raise CurveError(f"“{one_line(shape.name)}” has too few nodes to enclose anything")
    if meet:
        controls = _ending_at(controls, controls.points[0].copy())
    controls.kinds[[0, -1]] = 0
    return close_up(controls, add_segment=not meet).into(shape)


def join_ends(shape: Shape, end: int, other: Shape, other_end: int, within: float = 0.0) -> Shape:
    """Two outlines as one, which keeps the first one's direction and attributes.

    Each end is the index of a first or last point. If they are no further apart than `within`, the
    other's end moves onto the first's; otherwise a straight segment leads from one to the other.
    """
    first, second = _open_controls(shape), _open_controls(other)
    if end not in (0, len(shape) - 1) or other_end not in (0, len(other) - 1):
        raise CurveError("only the ends of outlines can be joined")
    # Both are turned to run towards the joint.
    first = _backwards(first) if end == 0 else first
    second = _backwards(second) if other_end == 0 else second
    joint = first.points[-1]
    meet = norm(second.points[-1] - joint) <= max(within, first.rounding())
    second = _backwards(_ending_at(second, joint) if meet else second)
    if first.degree != second.degree:
        first, second = first.cubic(), second.cubic()
    first.kinds[-1] = second.kinds[0] = 0
    degree = first.degree
    # Scaling all of an outline's weights changes nothing, and makes those at the joint agree.
    weights = second.weights * first.weights[-1] / second.weights[0]
    # The joint's node once, or else once more for each handle of the new segment.
    kept = np.arange(1, len(weights)) if meet else np.r_[[0] * degree, 1 : len(weights)]
    whole = Controls(
        degree,
        np.vstack([first.points, second.points[kept]]),
        np.append(first.weights, weights[kept]),
        np.append(first.kinds, second.kinds[1:] if meet else second.kinds),
        False,
    )
    if not meet:
        whole.lay_straight(np.array([len(first.segments)]))
    return (_backwards(whole) if end == 0 else whole).into(shape)


def _open_controls(shape: Shape) -> Controls:
    if shape.closed or not len(shape):
        raise CurveError(f"“{one_line(shape.name)}” has no ends to join")
    return Controls.of(shape)


def _backwards(controls: Controls) -> Controls:
    points, weights, kinds = controls.points[::-1], controls.weights[::-1], controls.kinds[::-1]
    return Controls(controls.degree, points.copy(), weights.copy(), kinds.copy(), False)


def _ending_at(controls: Controls, position: Array) -> Controls:
    """With the last node moved there. Its own handle goes along, and a line stays straight."""
    last_is_straight = np.flatnonzero(controls.straight()[-1:]) + len(controls.segments) - 1
    if controls.degree == 3 and len(controls.points) > 1:
        controls.points[-2] += position - controls.points[-1]
    controls.points[-1] = position
    controls.lay_straight(last_is_straight)
    return controls
