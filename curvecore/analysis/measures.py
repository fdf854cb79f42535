"""Length, curvature, turning points and inflections of any curve."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from curvecore.analysis.halts import limiting_curvature
from curvecore.analysis.proximity import nearest as nearest
from curvecore.arrays import Array, Indices, Mask, as_floats, norm
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics import bernstein

_GAUSS_AT, _GAUSS_WEIGHT = np.polynomial.legendre.leggauss(8)
_BATCH = 10_000


class _MeasuredSpans(NamedTuple):
    """Stretches of pieces, each from s = start to s = end, with their arc lengths."""

    piece: Indices
    start: Array
    end: Array
    lengths: Array


def _batches(curve: Curve) -> Iterator[Curve]:
    tame = curve.evenly_weighted()[0]
    return (tame.part(first, first + _BATCH) for first in range(0, tame.piece_count, _BATCH))


def length(curve: Curve) -> float:
    """The arc length of a curve, to about 1e-10 of itself.

    Parameters
    ----------
    curve : Curve

    Returns
    -------
    float
        In the units of the curve's points.

    Examples
    --------
    >>> import curvecore as cc
    >>> round(cc.length(cc.build("linear", [(0, 0), (3, 0), (3, 4)], closed=True)), 9)
    12.0
    """
    return sum(float(_measured_spans(part).lengths.sum()) for part in _batches(curve))


def at_lengths(curve: Curve, fractions: Array) -> Array:
    """The t at which these fractions (0 to 1) of the arc length have been run."""
    tame, t = curve.evenly_weighted()
    piece, start, end, lengths = _measured_spans(tame)
    run = np.append(0, np.cumsum(lengths))
    span = np.searchsorted(run[1:-1], fractions * run[-1], side="right")
    wanted, piece, start, end = fractions * run[-1] - run[span], piece[span], start[span], end[span]
    s = start + (end - start) * np.minimum(wanted / np.maximum(lengths[span], 1e-300), 1)
    low, high, going = start.copy(), end, np.arange(len(s))
    # Newton's method, which falls back on halving; 60 halvings would exhaust a double.
    for _ in range(60):
        miss = _arc(tame, piece[going], start[going], s[going]) - wanted[going]
        off = np.abs(miss) > 1e-14 * run[-1]
        going, miss = going[off], miss[off]
        if not len(going):
            break
        own, here = piece[going], s[going]
        low[going[miss < 0]], high[going[miss > 0]] = here[miss < 0], here[miss > 0]
        with np.errstate(all="ignore"):
            here -= miss / (norm(tame.on_pieces(own, here, 1), axis=0) * tame.widths[own])
        inside = (here > low[going]) & (here < high[going])
        s[going] = np.where(inside, here, (low[going] + high[going]) / 2)
    found: Array = np.minimum(t[piece] + s * np.diff(t)[piece], t[-1])
    found[fractions <= 0], found[fractions >= 1] = t[0], t[-1]
    return found


def _arc(curve: Curve, piece: Indices, start: Array, end: Array) -> Array:
    s = start[:, None] + (end - start)[:, None] * (_GAUSS_AT + 1) / 2
    speed = norm(curve.on_pieces(np.repeat(piece, s.shape[1]), s.ravel(), 1), axis=0)
    arc: Array = speed.reshape(s.shape) @ _GAUSS_WEIGHT * (end - start) * curve.widths[piece] / 2
    return arc


def _measured_spans(curve: Curve) -> _MeasuredSpans:
    """Spans, in order, on which Gauss's rule has converged."""
    # Where a coordinate turns the speed can have a kink, which the rule misses near a span's end.
    piece, start = _turning_places(curve)
    end = np.where(np.diff(piece, append=-1) == 0, np.roll(start, -1), 1)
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
    return _MeasuredSpans(piece[order], start[order], end[order], lengths[order])


def _turning_places(curve: Curve) -> tuple[Indices, Array]:
    """In order, as piece and s: the start of each piece, and where any coordinate turns."""
    found = [(np.arange(curve.piece_count), np.zeros(curve.piece_count))]
    first_axis = 1 if curve.function else 0
    found += [turns(curve, axis) for axis in range(first_axis, curve.dimension)]
    piece, s = map(np.concatenate, zip(*found))
    order = np.lexsort((s, piece))
    return piece[order], s[order]


def bending(curve: Curve, piece: Indices, s: Array) -> tuple[Array, Array]:
    """Curvature, signed in the plane, and the curvature vector (d, k). NaN where speed is zero."""
    velocity, change = curve.on_pieces(piece, s, 1), curve.on_pieces(piece, s, 2)
    # What rounding of the net does to each derivative. Near a halt, dividing by the speed would
    # turn it into a large curvature on a straight stretch.
    rate = 2 * curve.degree / curve.widths[piece]
    blur = 4e-16 * np.abs(curve.net).max(axis=0)[:, piece] * rate
    if curve.function:
        blur[0] = 0
    vector, signed = np.zeros_like(velocity), np.zeros(len(s))
    with np.errstate(all="ignore"):
        speed = np.where((np.abs(velocity) > blur).any(axis=0), norm(velocity, axis=0), np.nan)
        along, doubt = velocity / speed, (np.abs(velocity) * rate + np.abs(change)) / speed
        for i, j in combinations(range(curve.dimension), 2):
            turn = along[i] * change[j] - along[j] * change[i]
            rounding = blur[i] * doubt[j] + blur[j] * doubt[i]
            signed = np.where(np.abs(turn) > rounding, turn, 0) / speed / speed
            vector[i] -= signed * along[j]
            vector[j] += signed * along[i]
    return signed if curve.dimension == 2 else norm(vector, axis=0), vector


def curvature(curve: Curve, t: ArrayLike) -> Array:
    """The curvature at each t: one over the radius of the circle that fits the curve there.

    Parameters
    ----------
    curve : Curve
    t : array_like
        Parameter values of any shape. A joint belongs to the piece that starts there.

    Returns
    -------
    ndarray, shape of t
        In the plane it is positive turning left; in space it is never negative. Where the speed
        is zero it is the limit along the piece, or NaN if that is unbounded, as at a cusp.

    Raises
    ------
    CurveError
        If a t lies outside the curve's domain.

    Examples
    --------
    >>> import curvecore as cc
    >>> parabola = cc.build("lagrange", [(-1, 1), (0, 0), (1, 1)], spacing="x")
    >>> float(cc.curvature(parabola, 0).round(9))
    2.0
    """
    at = as_floats(t, "t")
    piece, s = curve.locate(at.ravel())
    values = bending(curve, piece, s)[0]
    for halt in np.flatnonzero(np.isnan(values)):
        values[halt] = limiting_curvature(curve, int(piece[halt]), float(s[halt]))
    return values.reshape(at.shape)


def peak(curve: Curve, measure: Callable[[Indices, Array], Array], budget: int = 400_000) -> float:
    """The greatest value of a measure along a curve: a grid, then a zoom on its best places."""
    return _zoom(measure, *curve.grid(max(32, 8 * curve.degree), budget))[0]


def _zoom(
    measure: Callable[[Indices, Array], Array], piece: Indices, s: Array
) -> tuple[float, Indices, Array]:
    """From places in order along a curve: the greatest value near them, and its piece and s."""
    radius, values = np.diff(s).max(), np.nan_to_num(measure(piece, s), nan=0)
    padded = np.pad(values, 1)
    tops = np.where((values >= padded[:-2]) & (values >= padded[2:]), values, 0)
    best = np.argsort(tops)[-12:]
    piece, s = piece[best], s[best]
    for _ in range(7):
        around = np.clip(s[:, None] + radius * np.linspace(-1, 1, 17), 0, 1)
        values = np.nan_to_num(measure(np.repeat(piece, 17), around.ravel()), nan=0)
        values = values.reshape(around.shape)
        s, radius = around[np.arange(len(s)), values.argmax(axis=1)], radius / 8
    top = [values.max(axis=1).argmax()]
    return float(values.max()), piece[top], s[top]


def largest_curvature(curve: Curve) -> float:
    """Within the pieces, and infinite at a cusp; a corner between two pieces is not counted."""
    return max(map(_largest_curvature, _batches(curve)))


def _largest_curvature(curve: Curve) -> float:
    # The sharpest bends are too narrow for any grid, but a coordinate turns in each of them.
    even_piece, even_s = curve.grid(max(16, 8 * curve.degree))
    turn_piece, turn_s = _turning_places(curve)
    piece, s = np.append(even_piece, turn_piece), np.append(even_s, turn_s)
    order = np.lexsort((s, piece))
    top, piece, s = _zoom(lambda *at: np.abs(bending(curve, *at)[0]), piece[order], s[order])
    legs = np.abs(np.diff(curve.net[:, :, piece], axis=0)).max(axis=0)
    halts = (np.abs(curve.on_pieces(piece, s, 1)) * curve.widths[piece] <= 1e-5 * legs).all()
    return math.inf if halts and top * legs.max() > 1e4 else top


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
    return np.unique(np.append(curve.breaks, curve.parameter(*turns(curve, axis))))


def turns(curve: Curve, axis: int) -> tuple[Indices, Array]:
    """As piece and s, places inside the pieces that include every turn of one coordinate."""
    values = curve.net[:, axis] - curve.net[0, axis]
    slopes = bernstein.derivative(values)
    if curve.weights is not None:
        weights = curve.weights / curve.weights.max(axis=0)
        slopes = bernstein.product(bernstein.derivative(values * weights), weights)
        slopes -= bernstein.product(values * weights, bernstein.derivative(weights))
    if len(slopes) == 1:
        return np.empty(0, dtype=np.intp), np.empty(0)
    parts, ends, piece = _simple_parts(slopes, 1e-15 * np.abs(slopes).max(axis=0))
    turning = (parts.min(axis=0) < 0) & (parts.max(axis=0) > 0)
    inner = ends[0] > 0
    ends_of_parts = ends[0, inner]
    if turning.any():
        parts, ends = parts[:, turning], ends[:, turning]
        # An end that is exactly zero takes its neighbour's sign, so that the root is bracketed.
        for end, inward in ((0, parts), (-1, parts[::-1])):
            nearest = inward[(inward != 0).argmax(axis=0), np.arange(parts.shape[1])]
            parts[end] = np.where(parts[end] == 0, nearest * 1e-3, parts[end])
        s = ends[0] + np.clip(bernstein.root(parts), 0, 1) * (ends[1] - ends[0])
        return np.append(piece[inner], piece[turning]), np.append(ends_of_parts, s)
    return piece[inner], ends_of_parts


def _is_straight(curve: Curve) -> bool:
    """Whether the points are collinear, so that any bend in the curve is magnified rounding."""
    if not curve.spanned:
        return False
    unit = np.abs(curve.points).max(axis=0) + 1e-300
    x, y = ((curve.points - curve.points[0]) / unit).T
    far = np.hypot(x, y).argmax()
    return bool(np.abs(x * y[far] - y * x[far]).max() <= 1e-15 * np.hypot(x[far], y[far]))


def inflections(curve: Curve) -> int:
    """How often a plane curve changes from bending one way to the other, within its pieces."""
    if curve.dimension != 2:
        raise CurveError("only a curve in the plane has inflections")
    if curve.degree < 2 or _is_straight(curve):
        return 0
    net, noise = curve.net - curve.net[0], _noise(curve)
    # Inflections do not depend on the units, and in these ones no product overflows.
    unit = np.abs(curve.net).max(axis=0) + 1e-300
    net, noise = net / unit, noise / unit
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
