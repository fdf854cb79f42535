"""Edits that add and remove an outline's segments."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from curvecore.analysis.simplify.refit import single_cubics
from curvecore.arrays import Array, Indices, norm
from curvecore.curve import Curve
from curvecore.document import edits
from curvecore.document.outline.anatomy import NodeKind, kinds_of
from curvecore.document.outline.controls import Controls, drop, layout_of, lift, locate
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.numerics import bernstein


def add_node(shape: Shape, t: float) -> tuple[Shape, int]:
    """The same curve with a node at t, and that node's index; at a node, the shape itself."""
    controls, (segment, s) = Controls.of(shape), locate(shape, t)
    own = controls.segments[segment]
    if min(s, 1 - s) < 1e-9:
        return shape, int(controls.in_shape(own[[0] if s < 0.5 else [-1]])[0])
    nets, weights = controls.points[controls.segments], controls.weights[controls.segments]
    # About the segment's start, so that a shape far from the origin keeps its digits.
    origin = nets[segment, 0]
    halves = bernstein.split(lift(nets[segment] - origin, weights[segment]), s)
    new_nets, new_weights = drop(np.array(halves))
    new_nets += origin
    nets = np.concatenate([nets[:segment], new_nets, nets[segment + 1 :]])
    weights = np.concatenate([weights[:segment], new_weights, weights[segment + 1 :]])
    nets[segment + 1, -1] = controls.points[own[-1]]
    _free_symmetric(controls, np.array([segment, segment + 1]))
    kinds = np.insert(controls.kinds, segment + 1, 0)
    divided = Controls.from_segments(nets, weights, kinds, controls.closed)
    if controls.straight()[segment]:
        divided.lay_straight(np.array([segment, segment + 1]))
    return divided.into(shape), (segment + 1) * controls.degree


def _free_symmetric(controls: Controls, nodes: Indices) -> None:
    """A handle of each of these nodes changes its length, so they cannot be held symmetric."""
    nodes = nodes % len(controls.kinds)
    controls.kinds[nodes[controls.kinds[nodes] == NodeKind.SYMMETRIC]] = 0


def delete_nodes(shape: Shape, index: ArrayLike) -> Shape:
    """Remove these nodes; handles among the indices are skipped.

    One segment takes the place of those that met at a deleted node: a line if all were lines,
    the segment that they were divided from if there is one, and else the nearest cubic.
    An open outline that loses an end gets shorter.
    """
    controls = Controls.of(shape)
    kept = np.flatnonzero(~np.isin(controls.nodes, controls.own(index)))
    if len(kept) == len(controls.nodes):
        return shape
    if not len(kept) or (len(kept) == 1 and not controls.closed):
        points = controls.points[controls.nodes[kept]]
        return Controls(1, points, np.ones(len(kept)), np.zeros(len(kept)), shape.closed).into(
            shape
        )
    cuts = np.append(kept, kept[0] + len(controls.nodes)) if controls.closed else kept
    straight, segments = controls.straight(), controls.segments
    spans = [np.arange(first, beyond) % len(segments) for first, beyond in pairwise(cuts)]
    lines = np.array([len(span) > 1 and straight[span].all() for span in spans])
    firsts, lasts = (np.array([span[end] for span in spans]) for end in (0, -1))
    merged = np.flatnonzero([len(span) > 1 for span in spans])

    def joined(source: Controls) -> tuple[Array, Array, list[int]]:
        """The new segments and weights, and which of them must still be fitted."""
        own = source.segments
        ends = np.column_stack([own[firsts, :-1], own[lasts, -1]])
        nets, weights, unknown = source.points[ends], source.weights[ends], []
        for at in merged[~lines[merged]]:
            parts = own[spans[at]]
            whole = _undivided(source.points[parts], source.weights[parts], source.rounding())
            if whole is None:
                unknown.append(int(at))
            else:
                nets[at, 1:-1], weights[at, 1:-1] = whole[0][1:-1], whole[1][1:-1]
        return nets, weights, unknown

    nets, weights, unknown = joined(controls)
    if unknown:
        cubic = controls.cubic()
        nets, weights, unknown = joined(cubic)
        corner = kinds_of(controls) == NodeKind.CORNER
        for at in unknown:
            # These weights only change the pace along the cubic, so it is the polynomial one.
            weights[at] = np.geomspace(weights[at, 0], weights[at, -1], 4)
        parts = [cubic.segments[spans[at]] for at in unknown]
        sources = [_curve(cubic.points[own], cubic.weights[own]) for own in parts]
        free = corner[np.column_stack([cuts[:-1], cuts[1:]])[unknown] % len(corner)]
        nets[unknown, 1:-1] = single_cubics(sources, free)[:, 1:-1]
    touched = np.concatenate([cuts[merged], cuts[merged + 1]])
    _free_symmetric(controls, touched)
    result = Controls.from_segments(nets, weights, controls.kinds[kept], controls.closed)
    if len(result.segments):
        result.lay_straight(lines)
        # A smooth node cannot stay so when the line beside it has swung round.
        swung = np.flatnonzero(lines)
        result.kinds[np.concatenate([swung, swung + 1]) % len(kept)] = 0
    return result.plainest().into(shape)


def _curve(nets: Array, weights: Array) -> Curve:
    rational = np.ptp(weights) > 0
    return Curve(
        np.arange(len(nets) + 1.0), nets.transpose(1, 2, 0), weights.T if rational else None
    )


def _undivided(nets: Array, weights: Array, rounding: float) -> tuple[Array, Array] | None:
    """The one segment that these are consecutive parts of, if there is one."""
    origin, size = nets[0, 0], np.ptp(nets, axis=(0, 1)).max()
    if size == 0:
        return nets[0], weights[0]
    whole, *rest = lift((nets - origin) / size, weights / weights.max())
    for part in rest:
        # The two arms at the joint are in the ratio in which the segment was divided.
        before, after = norm(whole[-1] - whole[-2]), norm(part[1] - part[0])
        if min(before, after) <= 1e-12 * (before + after):
            return None
        s, longer = float(before / (before + after)), whole.copy()
        longer[-1] = part[-1]
        if len(part) == 4 or s >= 0.5:
            longer[1] = whole[0] + (whole[1] - whole[0]) / s
        if len(part) == 4 or s < 0.5:
            longer[-2] = part[-1] + (part[-2] - part[-1]) / (1 - s)
        miss = np.abs(np.array(bernstein.split(longer, s)) - [whole, part]).max()
        if miss > 1e-8 + 1000 * rounding / size or longer[:, -1].min() <= 0:
            return None
        whole = longer
    points, new_weights = drop(whole)
    return points * size + origin, new_weights * weights.max()


def set_closed(shape: Shape, closed: bool) -> Shape:
    """Open or close any shape; an outline keeps its segments.

    Closing joins ends that coincide, and otherwise adds a straight segment. Opening removes a
    straight last segment, and otherwise cuts the outline at its first node.
    """
    if closed == shape.closed:
        return shape
    layout = layout_of(shape)
    if layout is None or layout.degree == 1:
        return edits.set_closed(shape, closed)
    controls = Controls.of(shape)
    nets, weights = controls.points[controls.segments], controls.weights[controls.segments]
    kinds = controls.kinds
    if not closed:
        if controls.straight()[-1] and len(nets) > 1:
            nets, weights = nets[:-1], weights[:-1]
        else:
            kinds = np.append(kinds, 0)
        kinds[[0, -1]] = 0
        return Controls.from_segments(nets, weights, kinds, False).into(shape)
    kinds[[0, -1]] = 0
    apart = bool(norm(nets[0, 0] - nets[-1, -1]) > controls.rounding())
    return close_up(controls, add_segment=apart).into(shape)


def close_up(controls: Controls, add_segment: bool) -> Controls:
    """An open outline closed by a straight segment, or by taking its last node for its first."""
    degree, points, weights = controls.degree, controls.points, controls.weights.copy()
    if add_segment:
        points = np.vstack([points, np.tile(points[-1], (degree - 1, 1))])
        result = Controls(
            degree, points, np.append(weights, np.ones(degree - 1)), controls.kinds, True
        )
        result.lay_straight(np.arange(len(result.segments))[-1:])
        return result
    # The last node takes the first one's weight. Scaling by powers keeps the segment's shape.
    weights[-degree - 1 :] *= (weights[0] / weights[-1]) ** np.linspace(0, 1, degree + 1)
    return Controls(degree, points[:-1], weights[:-1], controls.kinds[:-1], True)


def from_curve(shape: Shape, curve: Curve, index: int = 0) -> Shape:
    """The shape as the outline of a curve of degree 3 or less, such as `simplify` gives.

    The outline looks like the shape's curve `index`, and replaces all its curves. What belonged
    to the old points goes, with any formula or lattice; the name and other attributes stay.
    """
    if curve.degree > 3:
        raise CurveError(f"an outline's segments are cubic at most, not of degree {curve.degree}")
    if curve.dimension != shape.dimension:
        raise CurveError(f"the curve must have {shape.dimension} coordinates, like the shape")
    count = curve.piece_count
    weights = np.ones((count, curve.degree + 1)) if curve.weights is None else curve.weights.T
    kinds = np.zeros(count if curve.closed else count + 1)
    controls = Controls.from_segments(curve.pieces, weights, kinds, curve.closed)
    return controls.plainest().into(emptied(shape, index))


def emptied(shape: Shape, index: int = 0) -> Shape:
    """The shape as an open outline without points, which looks like its curve `index`."""
    spec = shape.curves[index] if shape.curves else CurveSpec("linear")
    return edits.with_new_points(
        shape,
        shape.points[:0],
        curves=(replace(spec, scheme="linear", options={}, visible=True),),
        mode="parametric",
        closed=False,
        source=None,
        lattice=None,
    )
