"""Curves as polylines for one view, and as cubics for one page."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from curvecore.analysis.bundle import Bundle, can_bundle
from curvecore.arrays import Array, Indices, Mask, norm
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.figure.viewport import Viewport
from curvecore.numerics import bernstein

# How far outside the view a curve is still followed, so that wide pens do not show an edge.
_MARGIN = 8.0
_DENSE_FROM = 2000
# The pieces of several curves in one pass. It stays below `_DENSE_FROM`, which would merge them.
_MOST_IN_A_BATCH = 1500
_MOST_STEPS = 200
_FAR = 1e6


def flatten(curve: Curve, viewport: Viewport, tolerance: float = 0.25) -> tuple[Array, Indices]:
    """Pixels (k, 2) of a polyline within `tolerance` pixels of the curve wherever it is in view,
    and the piece of each. Stretches out of view are cut short and kept close to the view.
    """
    if not tolerance >= 1e-6:
        raise CurveError("the tolerance must be a millionth of a pixel or more")
    curve = viewport.camera.flat_curve(curve)
    low, high = (viewport.corner - _MARGIN)[:, None], (viewport.far_corner + _MARGIN)[:, None]
    room = 2 * float((high - low).max())
    chosen: Indices = np.arange(curve.piece_count)
    dense = None
    if curve.piece_count >= _DENSE_FROM:
        chosen, dense = _summarise(curve, viewport, low, high, tolerance)
    net, piece = _pixel_net(curve, viewport, tolerance, None if dense is None else chosen)
    vertices, part = _trace(net, low, high, room, tolerance)
    owner = chosen[piece[part]]
    if dense is not None:
        owner = np.concatenate([owner, dense[1]])
        order = np.argsort(owner, kind="stable")
        vertices, owner = np.concatenate([vertices, dense[0]], axis=1)[:, order], owner[order]
    vertices = np.concatenate([vertices, viewport.rows_to_pixels(curve.net[-1, :, -1:])], axis=1)
    np.clip(vertices, low - room, high + room, out=vertices)
    return vertices.T, np.append(owner, curve.piece_count - 1)


def flatten_together(curves: Sequence[Curve], viewport: Viewport) -> dict[Curve, Array]:
    """The polyline of each curve, sharing the work among the short ones."""
    short, found = [curve for curve in curves if can_bundle(curve)], {}
    if len(short) > 1:
        bundle = Bundle.of(short)
        pixels, piece = flatten(bundle.joined, viewport)
        found = {c: pixels[own] for c, own in zip(short, bundle.slices(piece, with_end=True))}
    return found | {curve: flatten(curve, viewport)[0] for curve in curves if curve not in found}


def flatten_each(
    curves: Sequence[Curve], viewport: Viewport, tolerance: float = 0.25
) -> list[Array]:
    """The polyline of each of very many curves, which are taken in batches of one degree."""
    forms: dict[tuple[int, bool], list[list[Curve]]] = defaultdict(list)
    room: dict[tuple[int, bool], int] = defaultdict(int)
    for curve in curves:
        form, pieces = (curve.degree, curve.weights is None), curve.piece_count
        if pieces > room[form]:
            forms[form].append([])
            room[form] = _MOST_IN_A_BATCH
        forms[form][-1].append(curve)
        room[form] -= pieces
    found: dict[Curve, Array] = {}
    for batches in forms.values():
        for batch in batches:
            found.update(zip(batch, _flatten_batch(batch, viewport, tolerance)))
    return [found[curve] for curve in curves]


def _flatten_batch(curves: list[Curve], viewport: Viewport, tolerance: float) -> list[Array]:
    net = np.concatenate([curve.net for curve in curves], axis=2)
    weights = [curve.weights for curve in curves if curve.weights is not None]
    joined = Curve(np.arange(net.shape[2] + 1.0), net, np.hstack(weights) if weights else None)
    pixels, piece = flatten(joined, viewport, tolerance)
    # Each piece gives all its vertices but the last, so each curve still needs its end.
    beyond = np.cumsum([curve.piece_count for curve in curves[:-1]], dtype=np.intp)
    cuts = piece.searchsorted(beyond)
    ends = viewport.to_pixels(net[-1].T[beyond - 1]).clip(-_FAR, _FAR)
    pixels = np.insert(pixels, cuts, ends, axis=0)
    edges = [0, *(cuts + np.arange(1, len(curves))).tolist(), len(pixels)]
    return [pixels[first:last] for first, last in pairwise(edges)]


def _pixel_net(
    curve: Curve, viewport: Viewport, tolerance: float, chosen: Indices | None = None
) -> tuple[Array, Indices]:
    """The picture of some or all pieces as a homogeneous net, and which of them each part is of.

    On linear axes that is exact. For log axes the pieces are first cut so short that the logarithm
    is as good as straight along each, and their control points can then be mapped like any others.
    """
    net, weights = curve.net, curve.weights
    if chosen is not None:
        net, weights = net[:, :, chosen], None if weights is None else weights[:, chosen]
    piece = np.arange(net.shape[2])
    if any(viewport.log):
        lifted = bernstein.homogeneous(net, weights)
        parts, piece = bernstein.refine(lifted, _bent_by(viewport, tolerance), 8)
        net, weights = _plain(parts), None if weights is None else parts[:, 2]
    return bernstein.homogeneous(viewport.rows_to_pixels(net), weights), piece


def _bent_by(viewport: Viewport, tolerance: float) -> Callable[[Array], Mask]:
    # Over L pixels, with D pixels to the decade, the logarithm leaves its chord by L² ln 10 / 8D.
    longest = np.where(viewport.log, np.sqrt(8 * tolerance * viewport.scale / np.log(10)), np.inf)
    low, high = (viewport.corner - _MARGIN)[:, None], (viewport.far_corner + _MARGIN)[:, None]

    def too_long(parts: Array) -> Mask:
        points = _plain(parts)
        corners = viewport.rows_to_pixels(np.array([points.min(axis=0), points.max(axis=0)]))
        least, most = corners.min(axis=0), corners.max(axis=0)
        hidden = ((most < low) | (least > high)).any(axis=0)
        long: Mask = (most - least > longest[:, None]).any(axis=0) & ~hidden
        return long

    return too_long


def in_pixels(curve: Curve, viewport: Viewport) -> Curve:
    """A plane curve's picture as a curve over the same t, for measuring what is seen."""
    net, breaks = curve.homogeneous(), curve.breaks
    if any(viewport.log):
        t = breaks[:-1] + np.linspace(0, 1, len(net))[:, None] * curve.widths
        bent = _bent_by(viewport, 0.01)
        parts = bernstein.refine(
            np.concatenate([t[:, None], net], axis=1), lambda p: bent(p[:, 1:]), 8
        )[0]
        # Next to a zero of the curve, parts can be too short for t to tell apart.
        parts = parts[:, :, parts[-1, 0] > parts[0, 0]]
        net, breaks = parts[:, 1:], np.append(parts[0, 0], breaks[-1])
    pixels = np.clip(viewport.rows_to_pixels(_plain(net)), -1e90, 1e90)
    return Curve(breaks, pixels, None if curve.weights is None else net[:, 2])


def _plain(net: Array) -> Array:
    return net if net.shape[1] == 2 else net[:, :2] / net[:, 2:]


def _trace(
    net: Array, low: Array, high: Array, room: float, tolerance: float
) -> tuple[Array, Indices]:
    """Every vertex but the last of each piece."""
    degree, rational = len(net) - 1, net.shape[1] == 3

    def steps(parts: Array) -> Array:
        """How many equal steps each part needs; infinity where it must be divided first."""
        points = _plain(parts)
        least, most = points.min(axis=0), points.max(axis=0)
        needed: Array
        if degree == 1:
            needed = np.ones(parts.shape[2])
        elif rational:
            needed = np.where(bernstein.distance_from_chord(points) > tolerance, np.inf, 1)
        else:
            # Wang's bound on the distance between a Bézier curve and its even chords.
            bends = points[2:] - 2 * points[1:-1] + points[:-2]
            bend = np.hypot(bends[:, 0], bends[:, 1]).max(axis=0)
            needed = np.ceil(np.sqrt(bend * (degree * (degree - 1) / (8 * tolerance))) + 1e-9)
        needed[(most - least).max(axis=0) > room] = np.inf
        needed[((most < low) | (least > high)).any(axis=0)] = 1
        return needed

    counts = steps(net)
    owner = np.arange(len(counts))
    if counts.max(initial=0) > _MOST_STEPS:
        net, owner = bernstein.refine(
            net, lambda parts: steps(parts) > _MOST_STEPS, 2 if rational else 4
        )
        counts = steps(net)
    if counts.max(initial=0) <= 1:
        return _plain(net)[0], owner
    whole = counts.astype(np.intp)
    part = np.repeat(np.arange(len(whole)), whole)
    s = (np.arange(len(part)) - (np.cumsum(whole) - whole)[part]) / counts[part]
    return bernstein.evaluate(net.take(part, axis=2), s), owner[part]


def _summarise(
    curve: Curve, viewport: Viewport, low: Array, high: Array, tolerance: float
) -> tuple[Indices, tuple[Array, Indices]]:
    """Of very many pieces, those to trace one by one, and vertices that stand for the rest.

    A run of pieces within one narrow column is one vertical stroke; a run beyond one edge of the
    view is one vertex.
    """
    (left, bottom), (right, top) = map(viewport.rows_to_pixels, curve.boxes)
    side = (right < low[0]) * np.int8(1) + (left > high[0]) * np.int8(2)
    side += (bottom < low[1]) * np.int8(4) + (top > high[1]) * np.int8(8)
    column = 1.5 * tolerance
    narrow = (right - left <= tolerance / 2) & (side == 0)
    key = np.where(narrow, np.floor(left / column), -1e6 * side - 1e6)
    traced = ~narrow & (side == 0)
    starts = np.flatnonzero(np.append(True, (key[1:] != key[:-1]) | traced[1:]))
    tops, bottoms = np.minimum.reduceat(top, starts), np.maximum.reduceat(bottom, starts)
    kept = ~traced[starts]
    ends = np.append(starts[1:], len(key))[kept] - 1
    starts, tops, bottoms = starts[kept], tops[kept], bottoms[kept]
    entry = viewport.rows_to_pixels(curve.net[0][:, starts])
    leaving = viewport.rows_to_pixels(curve.net[-1][:, ends])[1]
    stroke, downward = narrow[starts], leaving >= entry[1]
    x = np.where(stroke, key[starts] * column + tolerance, entry[0])
    extremes = np.where(downward, tops, bottoms), np.where(downward, bottoms, tops)
    vertices = np.stack([np.column_stack([x] * 4), np.column_stack([entry[1], *extremes, leaving])])
    # A stroke enters and leaves where the curve does; where that is its end, once is enough.
    used = np.column_stack([np.ones_like(stroke), (np.diff(vertices[1]) != 0) & stroke[:, None]])
    return np.flatnonzero(traced), (vertices[:, used], np.repeat(starts, used.sum(axis=1)))


def cubics(curve: Curve, viewport: Viewport, tolerance: float = 0.05) -> Array:
    """A net (at most 4, 2, k) in pixels: pieces up to cubic as they are, others within tolerance.

    Whatever lies a million pixels from the page is drawn in, since renderers fail on it.
    """
    curve = viewport.camera.flat_curve(curve)
    net = _pixel_net(curve, viewport, tolerance)[0]
    rational = curve.weights is not None
    exact = curve.degree <= 3 and not rational
    low, high = (viewport.corner - 2000)[:, None], (viewport.far_corner + 2000)[:, None]

    def hidden(points: Array) -> Mask:
        beyond: Mask = ((points.max(axis=0) < low) | (points.min(axis=0) > high)).any(axis=0)
        return beyond

    def too_coarse(parts: Array) -> Mask:
        points = _plain(parts)
        coarse: Mask = np.abs(points).max(axis=(0, 1)) > _FAR
        if not exact:
            coarse |= too_far_from_cubic(parts, rational, tolerance)
        return coarse & ~hidden(points)

    parts = bernstein.refine(net, too_coarse, 2)[0]
    if exact:
        return np.clip(parts, -_FAR, _FAR)
    result, points = bernstein.hermite_cubics(parts, rational), _plain(parts)
    away = hidden(points)
    result[1:3, :, away] = result[[0, 3]][:, :, away]
    return np.clip(result, -_FAR, _FAR)


def too_far_from_cubic(parts: Array, rational: bool, tolerance: float) -> Mask:
    """Which parts of a net are missed by the cubic that has their ends and end derivatives."""
    degree = len(parts) - 1
    s = np.linspace(0, 1, 4 * degree + 13)
    true = bernstein.combine(bernstein.basis(degree, s).T, parts)
    if rational:
        true = true[:, :-1] / true[:, -1:]
    near = bernstein.combine(bernstein.basis(3, s).T, bernstein.hermite_cubics(parts, rational))
    # The samples can miss the peak of the error by a few per cent.
    too_far: Mask = norm(true - near, axis=1).max(axis=0) > 0.9 * tolerance
    return too_far
