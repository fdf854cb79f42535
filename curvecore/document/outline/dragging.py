"""Edits that move an outline's points and keep its nodes."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, Indices, Mask, norm, unit
from curvecore.document.carrying import translated
from curvecore.document.edits import free_offset
from curvecore.document.outline.anatomy import NodeKind, keep_kinds, kinds_of, sides
from curvecore.document.outline.controls import Controls, as_vector, locate
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.numerics import bernstein


def translate(shape: Shape, offset: ArrayLike) -> Shape:
    """Any shape, moved whole, with its lattice if it has one."""
    shift = as_vector(offset, "the offset", shape.dimension)
    shift = free_offset(shape, np.arange(len(shape)), shift)
    moved = translated(shape, shift)
    if shape.lattice is None:
        return moved
    old = shape.lattice
    lattice = replace(old, low=old.low + shift, high=old.high + shift, nodes=old.nodes + shift)
    return replace(moved, lattice=lattice)


def move(shape: Shape, index: ArrayLike, offset: ArrayLike) -> tuple[Shape, Indices]:
    """The shape with these nodes and handles moved, and their indices in it.

    The indices change only when a quadratic outline must become cubic to keep a node smooth.
    A shared handle then becomes two.
    """
    controls = Controls.of(shape)
    own, shift = controls.own(index), controls.vector(offset, "the offset")
    shift = free_offset(shape, controls.in_shape(own), shift)
    if not len(own) or not shift.any():
        return shape, controls.in_shape(own)
    chosen = np.zeros(len(controls.points), dtype=bool)
    chosen[own] = True
    if controls.degree == 3:
        _move_cubic(controls, chosen, np.tile(shift, (len(chosen), 1)))
    elif not _move_simply(controls, chosen, shift):
        controls, chosen, shifts = _raised(controls, chosen, shift)
        _move_cubic(controls, chosen, shifts)
        own = np.flatnonzero(chosen)
    return controls.into(shape), controls.in_shape(own)


def _move_simply(controls: Controls, chosen: Mask, shift: Array) -> bool:
    """Move the points of a polyline or of quadratics, unless that would kink a smooth node.

    A shared handle goes along when both its nodes do.
    """
    if controls.degree == 1:
        controls.points[chosen] += shift
        return True
    segments, straight, kinds = controls.segments, controls.straight(), kinds_of(controls)
    start, handle, end = segments.T
    moving = chosen.copy()
    moving[handle] = (chosen[handle] & ~straight) | (chosen[start] & chosen[end])
    changed = moving[segments].any(axis=1) & ~moving[segments].all(axis=1)
    nodes, around = controls.nodes, sides(controls)
    turns = (moving[around.neighbours] != moving[nodes, None]) & around.curved
    turning = np.isin(nodes, segments[changed & straight]) | turns.any(axis=1)
    if (turning & (kinds != NodeKind.CORNER)).any():
        return False
    controls.points[moving] += shift
    controls.lay_straight(changed & straight)
    keep_kinds(controls, kinds)
    return True


def _raised(controls: Controls, chosen: Mask, shift: Array) -> tuple[Controls, Mask, Array]:
    """Quadratics as cubics, which of their points are chosen, and how far each is to move."""
    raised = controls.cubic()
    old, new = controls.segments, raised.segments
    now_chosen, fractions = np.zeros(len(raised.points), dtype=bool), np.ones(len(raised.points))
    now_chosen[new] = chosen[old[:, [0, 1, 1, 2]]]
    # Each new handle is a weighted mean of its node and the shared handle.
    weights = controls.weights[old]
    fractions[new[:, 1:3]] = 2 * weights[:, 1:2] / (weights[:, [0, 2]] + 2 * weights[:, 1:2])
    return raised, now_chosen, fractions[:, None] * shift


def _move_cubic(controls: Controls, chosen: Mask, shifts: Array) -> None:
    nodes, segments = controls.nodes, controls.segments
    straight = controls.straight()
    around = sides(controls, straight)
    kinds = kinds_of(controls, around)
    pulled = chosen[around.neighbours] & around.curved
    # Both handles of a smooth node can only move together by taking the node with them.
    moving = chosen[nodes] | (pulled.all(axis=1) & (kinds != NodeKind.CORNER))
    pulled[moving] = False
    motion = np.zeros_like(shifts)
    motion[around.neighbours[pulled]] = shifts[around.neighbours[pulled]]
    motion[nodes[moving]] = shifts[nodes[moving]]
    motion[around.neighbours[moving]] = shifts[nodes[moving], None]
    controls.points += motion
    stretched = straight & (motion[segments[:, 0]] != motion[segments[:, 3]]).any(axis=1)
    controls.lay_straight(stretched)
    on_stretched = np.isin(nodes, segments[stretched])
    _follow(controls, straight, kinds, pulled, on_stretched)


def _follow(
    controls: Controls, straight: Mask, kinds: Indices, pulled: Mask, swung: Mask | None = None
) -> None:
    """Bring smooth nodes back into line.

    `pulled` (k, 2) marks the handles that have moved against their nodes, and `swung` (k,) the
    nodes whose straight segment has turned.
    """
    around, smooth = sides(controls, straight), kinds != NodeKind.CORNER
    centres, lengths = controls.points[controls.nodes], norm(around.arms)
    pulled = pulled.copy()
    # A closed outline of one segment has both of its handles at the same node.
    pulled[pulled.all(axis=1), 0] = False
    for side, other in ((0, 1), (1, 0)):
        onward = -unit(around.arms[:, other])
        guided = smooth & around.curved[:, side] & onward.any(axis=1)
        length = np.where(kinds == NodeKind.SYMMETRIC, lengths[:, other], lengths[:, side])
        # Beside a straight segment, a handle can only slide along the line.
        slides = pulled[:, side] & around.straight[:, other]
        length = np.where(slides, (around.arms[:, side] * onward).sum(axis=1).clip(0), length)
        follows = pulled[:, other] | slides
        if swung is not None:
            follows |= swung & around.straight[:, other]
        mirrored = pulled[:, other] & (kinds == NodeKind.SYMMETRIC)
        follows = (follows & guided) | mirrored
        controls.points[around.neighbours[follows, side]] = (centres + length[:, None] * onward)[
            follows
        ]
    keep_kinds(controls, kinds)


def bend(shape: Shape, t: float, position: ArrayLike) -> Shape:
    """Move the handles of the segment at t as little as will take its point there to `position`.

    The point lags behind very near a node, and where straight neighbours hold both handles.
    """
    controls = Controls.of(shape)
    target, (segment, s) = controls.vector(position, "the position"), locate(shape, t)
    ends = np.array([segment, segment + 1]) % len(controls.nodes)
    if controls.degree != 2 or (kinds_of(controls)[ends] != NodeKind.CORNER).any():
        controls = controls.cubic()
    straight = controls.straight()
    around = sides(controls, straight)
    kinds = kinds_of(controls, around)
    own = controls.segments[segment]
    fractions = bernstein.basis(controls.degree, np.array([s]))[:, 0] * controls.weights[own]
    fractions /= fractions.sum()
    gap = target - fractions @ controls.points[own]
    if norm(gap) <= controls.rounding():
        return shape
    freedoms = [np.eye(len(gap)) for _ in own[1:-1]]
    for handle, (node, far_side) in enumerate(zip(ends, (0, 1))):
        if kinds[node] != NodeKind.CORNER and around.straight[node, far_side]:
            line = unit(around.arms[node, far_side])
            freedoms[handle] = np.outer(line, line)
    effect = np.hstack([fraction * freedom for fraction, freedom in zip(fractions[1:-1], freedoms)])
    left, gains, right = np.linalg.svd(effect, full_matrices=False)
    # Where the handles have little hold on the point, an exact answer would fling them far away.
    motion = (gap @ left * gains / np.maximum(gains, 0.08) ** 2) @ right
    controls.points[own[1:-1]] += motion.reshape(-1, len(gap))
    pulled = np.zeros(around.curved.shape, dtype=bool)
    pulled[ends[0], 1] = pulled[ends[1], 0] = True
    straight[segment] = False
    _follow(controls, straight, kinds, pulled)
    return controls.into(shape)


def straighten(shape: Shape, t: float) -> Shape:
    """Make the segment at t straight. Its neighbours stay, so its nodes may become corners."""
    controls, segment = Controls.of(shape), locate(shape, t)[0]
    if controls.straight()[segment]:
        return shape
    controls.lay_straight(np.array([segment]))
    controls.kinds[np.array([segment, segment + 1]) % len(controls.nodes)] = 0
    return controls.plainest().into(shape)


def set_kind(shape: Shape, index: ArrayLike, kind: NodeKind) -> Shape:
    """Give these nodes a kind, turning their handles to suit. Handles and open ends are skipped.

    The outline becomes cubic if a handle must move, which changes the indices of its points.
    """
    if kind not in list(NodeKind):
        raise CurveError(f"a node is a corner, smooth or symmetric, not {kind!r:.60}")
    controls = Controls.of(shape)
    around = sides(controls)
    chosen = np.isin(controls.nodes, controls.own(index))
    chosen &= (around.curved | around.straight).all(axis=1)
    if not chosen.any():
        return shape
    if kind != NodeKind.CORNER:
        raised = Controls.of(shape).cubic()
        if _align(raised, chosen, kind):
            controls = raised
    controls.kinds[chosen] = kind
    return controls.into(shape)


def _align(controls: Controls, chosen: Mask, kind: NodeKind) -> bool:
    """Put the handles of the chosen nodes in line; say whether any had to move."""
    kinds, straight = kinds_of(controls), controls.straight()
    around = sides(controls)
    # A smooth node keeps one straight segment. Otherwise a straight one bends, and gets handles.
    keeps_line = around.straight.any(axis=1) & around.curved.any(axis=1) & (kind == NodeKind.SMOOTH)
    bending = around.straight & (chosen & ~keeps_line)[:, None]
    asked = np.isin(controls.segments[:, 1:3], around.neighbours[bending])
    bent = asked[:, 0] | asked[:, 1]
    controls.lay_straight(bent)
    was_straight, around = around.straight, sides(controls, straight & ~bent)

    lengths = norm(around.arms)
    retracted = lengths <= controls.rounding()
    forward = unit(np.where(retracted[..., None], around.chords, around.arms)) * [[-1], [1]]
    lengths = np.where(retracted, norm(around.chords) / 3, lengths)
    # A line sets the direction; failing that, a lone handle does; otherwise they meet halfway.
    priority = np.select([was_straight, ~retracted], [2, 1], 0)
    direction = (forward * (priority == priority.max(axis=1, keepdims=True))[..., None]).sum(axis=1)
    doubled_back = norm(direction) < 1e-9
    direction[doubled_back] = _across(forward[doubled_back, 1])
    if kind == NodeKind.SYMMETRIC:
        lengths[:] = lengths.mean(axis=1, keepdims=True)
    arms = unit(direction)[:, None] * [[-1], [1]] * lengths[..., None]
    moves = chosen[:, None] & around.curved & (norm(arms - around.arms) > 1e-9 * lengths)
    centres = controls.points[controls.nodes, None]
    controls.points[around.neighbours[moves]] = (centres + arms)[moves]
    # Handles that land evenly on their chord would pass for a line, so the far one draws back.
    far = controls.segments[:, 1:3][(bent & controls.straight())[:, None] & ~asked]
    far_nodes = np.where(far % 3 == 1, far - 1, far + 1) % len(controls.points)
    controls.points[far] += (controls.points[far_nodes] - controls.points[far]) / 4
    keep_kinds(controls, np.where(chosen, kind, kinds))
    return bool(moves.any() or len(far))


def _across(directions: Array) -> Array:
    """A direction at right angles to each one."""
    axes = np.eye(directions.shape[1])[np.abs(directions).argmin(axis=1)]
    across: Array = axes - directions * (axes * directions).sum(axis=1, keepdims=True)
    return across
