"""Length, curvature, turning points, inflections and nearest points of any curve."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from curvecore import bernstein
from curvecore.arrays import Array, Indices, Mask, as_floats, norm
from curvecore.curve import Curve
from curvecore.errors import CurveError

_GAUSS_AT, _GAUSS_WEIGHT = np.polynomial.legendre.leggauss(8)
_BATCH = 50_000


def length(curve: Curve) -> float:
    """Arc length, to about 1e-10 of itself."""
    return sum(
        float(_measured_spans(curve.part(first, first + _BATCH))[3].sum())
        for first in range(0, curve.piece_count, _BATCH)
    )


def at_lengths(curve: Curve, shares: Array) -> Array:
    """The t at which these shares (0 to 1) of the arc length have been run."""
    piece, start, end, lengths = _measured_spans(curve)
    run = np.append(0, np.cumsum(lengths))
    span = np.searchsorted(run[1:-1], shares * run[-1], side="right")
    wanted, piece, start = shares * run[-1] - run[span], piece[span], start[span]
    low, high = start, end[span]
    for _ in range(44):
        middle = (low + high) / 2
        short = _arc(curve, piece, start, middle) < wanted
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.where(shares >= 1, curve.breaks[-1], curve.parameter(piece, low))


def _arc(curve: Curve, piece: Indices, start: Array, end: Array) -> Array:
    s = start[:, None] + (end - start)[:, None] * (_GAUSS_AT + 1) / 2
    speed = norm(curve.on_pieces(np.repeat(piece, s.shape[1]), s.ravel(), 1), axis=0)
    arc: Array = speed.reshape(s.shape) @ _GAUSS_WEIGHT * (end - start) * curve.widths[piece] / 2
    return arc


def _measured_spans(curve: Curve) -> tuple[Indices, Array, Array, Array]:
    """Spans, in order, on which Gauss's rule has converged: piece, start, end and length."""
    piece = np.arange(curve.piece_count)
    start, end = np.zeros(len(piece)), np.ones(len(piece))
    coarse = _arc(curve, piece, start, end)
    allowed = 1e-12 * norm(np.diff(curve.net, axis=0), axis=1).sum(axis=0)
    allowed += 1e-15 * curve.degree * np.abs(curve.net).max(axis=(0, 1))
    found = []
    while len(piece):
        middle = (start + end) / 2
        left, right = _arc(curve, piece, start, middle), _arc(curve, piece, middle, end)
        done = np.abs(left + right - coarse) <= allowed[piece]
        found.append((piece[done], start[done], end[done], (left + right)[done]))
        piece, coarse = np.tile(piece[~done], 2), np.append(left[~done], right[~done])
        start, end = np.append(start[~done], middle[~done]), np.append(middle[~done], end[~done])
    piece, start, end, lengths = map(np.concatenate, zip(*found))
    order = np.lexsort((start, piece))
    return piece[order], start[order], end[order], lengths[order]


def bend(curve: Curve, piece: Indices, s: Array) -> tuple[Array, Array]:
    """Curvature, signed in the plane, and the curvature vector (d, k). NaN where speed is zero."""
    velocity, change = curve.on_pieces(piece, s, 1), curve.on_pieces(piece, s, 2)
    speed = norm(velocity, axis=0)
    with np.errstate(all="ignore"):
        along = velocity / np.where(speed > 1e-13 * speed.max(initial=0), speed, np.nan)
        vector = (change - along * (along * change).sum(axis=0)) / speed**2
        if curve.dimension == 2:
            return (along[0] * change[1] - along[1] * change[0]) / speed**2, vector
    return norm(vector, axis=0), vector


def curvature(curve: Curve, t: ArrayLike) -> Array:
    """Curvature at t: positive turning left in the plane, never negative in space."""
    at = as_floats(t, "t")
    return bend(curve, *curve.locate(at.ravel()))[0].reshape(at.shape)


def peak(curve: Curve, measure: Callable[[Indices, Array], Array]) -> float:
    """The greatest value of a measure along a curve: a grid, then a zoom on its best places."""
    piece, s = curve.grid(max(32, 8 * curve.degree))
    radius, values = s[1], np.nan_to_num(measure(piece, s), nan=0)
    padded = np.pad(values, 1)
    tops = np.where((values >= padded[:-2]) & (values >= padded[2:]), values, 0)
    best = np.argsort(tops)[-12:]
    piece, s, top = piece[best], s[best], values.max()
    for _ in range(7):
        around = np.clip(s[:, None] + radius * np.linspace(-1, 1, 17), 0, 1)
        values = np.nan_to_num(measure(np.repeat(piece, 17), around.ravel()), nan=0)
        s = around[np.arange(len(s)), values.reshape(around.shape).argmax(axis=1)]
        radius, top = radius / 8, max(top, values.max())
    return float(top)


def largest_curvature(curve: Curve) -> float:
    """Within the pieces; a corner between two of them is not counted."""
    return peak(curve, lambda piece, s: np.abs(bend(curve, piece, s)[0]))


def _simple_parts(polynomials: Array, noise: Array) -> tuple[Array, Array, Indices]:
    """Parts that change sign at most once: coefficients less noise, s at the ends, and piece."""
    s = np.broadcast_to(np.linspace(0, 1, len(polynomials))[:, None], polynomials.shape)
    net = np.stack([polynomials, s, np.broadcast_to(noise, polynomials.shape)], axis=1)

    def cleaned(parts: Array) -> Array:
        return np.where(np.abs(parts[:, 0]) > parts[0, 2], parts[:, 0], 0)

    def tangled(parts: Array) -> Mask:
        values = cleaned(parts)
        rose, fell = (np.logical_or.accumulate(side) for side in (values > 0, values < 0))
        twice = (rose & (values < 0)).any(axis=0) & (fell & (values > 0)).any(axis=0)
        wide: Mask = twice & (parts[-1, 1] - parts[0, 1] > 1e-9)
        return wide

    parts, piece = bernstein.refine(net, tangled, 4)
    return cleaned(parts), parts[[0, -1], 1], piece


def _noise(curve: Curve) -> Array:
    """How far rounding can have moved the differences of each piece's coordinates, (d, m)."""
    noise: Array = 4e-16 * curve.degree**2 * 2 ** min(curve.degree, 16) * np.abs(curve.net).max(0)
    return noise


def turning_points(curve: Curve, axis: int) -> Array:
    """In order, every t at which one coordinate can turn: the joints and where its slope is 0."""
    values = curve.net[:, axis] - curve.net[0, axis]
    slopes = bernstein.derivative(values)
    if curve.weights is not None:
        weights = curve.weights / curve.weights.max(axis=0)
        slopes = bernstein.product(bernstein.derivative(values * weights), weights)
        slopes -= bernstein.product(values * weights, bernstein.derivative(weights))
    if len(slopes) == 1:
        return curve.breaks
    parts, ends, piece = _simple_parts(slopes, 1e-15 * np.abs(slopes).max(axis=0))
    turns = (parts.min(axis=0) < 0) & (parts.max(axis=0) > 0)
    found = [curve.breaks, curve.parameter(piece, ends[0])]
    if turns.any():
        parts, ends = parts[:, turns], ends[:, turns]
        # An end that is exactly zero takes its neighbour's sign, so that the root is bracketed.
        for end, inward in ((0, parts), (-1, parts[::-1])):
            nearest = inward[(inward != 0).argmax(axis=0), np.arange(parts.shape[1])]
            parts[end] = np.where(parts[end] == 0, nearest * 1e-3, parts[end])
        s = ends[0] + np.clip(bernstein.root(parts), 0, 1) * (ends[1] - ends[0])
        found.append(curve.parameter(piece[turns], s))
    return np.unique(np.concatenate(found))


def inflections(curve: Curve) -> int:
    """How often a plane curve changes from bending one way to the other, within its pieces."""
    if curve.dimension != 2:
        raise CurveError("only a curve in the plane has inflections")
    if curve.degree < 2:
        return 0
    net, noise = curve.net - curve.net[0], _noise(curve)
    weights = None if curve.weights is None else curve.weights / curve.weights.max(axis=0)
    place = net if weights is None else net * weights[:, None]
    first = bernstein.derivative(place)
    second = bernstein.derivative(first)

    def cross(a: Array, b: Array) -> Array:
        return bernstein.product(a[:, 0], b[:, 1]) - bernstein.product(a[:, 1], b[:, 0])

    if curve.function:
        turning, floor = second[:, 1], noise[1]
    else:
        turning, floor = cross(first, second), (np.abs(first).max(axis=0) * noise[::-1]).sum(axis=0)
    if weights is not None:
        rate = bernstein.derivative(weights)
        turning = bernstein.product(weights, turning)
        turning -= bernstein.product(rate, cross(place, second))
        turning += bernstein.product(bernstein.derivative(rate), cross(place, first))
    if len(turning) > 1:
        turning = _simple_parts(turning, floor)[0]
    else:
        turning = np.where(np.abs(turning) > floor, turning, 0)
    signs = np.sign(turning.T[turning.T != 0])
    if curve.closed:
        signs = np.append(signs, signs[:1])
    return int(np.count_nonzero(np.diff(signs)))


def nearest(curve: Curve, points: ArrayLike) -> tuple[Array, Array]:
    """For points (..., d): the t of the nearest position on the curve, and the distance."""
    from scipy.spatial import KDTree

    targets = as_floats(points, "points")
    if targets.shape[-1:] != (curve.dimension,):
        raise CurveError(f"the points must have {curve.dimension} coordinates, like the curve")
    flat = targets.reshape(-1, curve.dimension)
    # Short spans of like length, so that the nearest middles belong to the nearest spans.
    sizes = norm(np.diff(curve.net, axis=0), axis=1).sum(axis=0)
    typical = max(float(np.median(sizes)), float(sizes.sum()) / 1e5, 1e-300)
    each = max(1, min(8 * curve.degree, 100_000 // curve.piece_count))
    counts = np.clip(np.ceil(each * sizes / typical), each, 64 * each).astype(np.intp)
    piece = np.repeat(np.arange(curve.piece_count), counts)
    radius = 0.5 / counts[piece]
    middle = (2 * (np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]) + 1) * radius
    tries = min(8, len(piece))
    span = np.ravel(KDTree(curve.on_pieces(piece, middle).T).query(flat, tries)[1]).astype(np.intp)
    piece, s, radius = piece[span], middle[span], radius[span]
    low, high, goal = s - radius, s + radius, np.repeat(flat, tries, axis=0).T
    for _ in range(6):
        gap = curve.on_pieces(piece, s) - goal
        velocity, change = curve.on_pieces(piece, s, 1), curve.on_pieces(piece, s, 2)
        square = (velocity**2).sum(axis=0)
        steep = np.maximum(square + (gap * change).sum(axis=0), 0.01 * square) + 1e-300
        s = np.clip(s - (gap * velocity).sum(axis=0) / steep / curve.widths[piece], low, high)
    distance = norm(curve.on_pieces(piece, s) - goal, axis=0).reshape(-1, tries)
    best = np.arange(len(flat)) * tries + distance.argmin(axis=1)
    t = curve.parameter(piece[best], np.clip(s[best], 0, 1))
    return t.reshape(targets.shape[:-1]), distance.min(axis=1).reshape(targets.shape[:-1])
