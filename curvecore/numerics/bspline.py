"""B-spline knots, bases, and conversion to and from Bézier pieces."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.numerics import bernstein

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class BSpline:
    """Control points with their knots.

    Attributes
    ----------
    degree : int
    knots : ndarray
        An open spline has n + degree + 1. A closed one has the n + 1 of one period.
    points : ndarray, shape (n, d)
    weights : ndarray, shape (n,), or None
    closed : bool

    Examples
    --------
    >>> import curvecore as cc
    >>> spline = cc.build("bezier", [(0, 0), (1, 2), (2, 0)]).to_bspline()
    >>> spline.degree, spline.knots.tolist()
    (2, [0.0, 0.0, 0.0, 1.0, 1.0, 1.0])
    """

    degree: int
    knots: Array
    points: Array
    weights: Array | None = None
    closed: bool = False

    def unrolled(self) -> tuple[Array, Indices]:
        """The full knot vector, and the control point that each of its basis functions takes."""
        if self.closed:
            return unroll(self.knots, self.degree)
        return self.knots, np.arange(len(self.points))

    def homogeneous(self) -> Array:
        if self.weights is None:
            return self.points
        return np.column_stack([self.points * self.weights[:, None], self.weights])


def clamped_knots(count: int, degree: int, low: float = 0.0, high: float = 1.0) -> Array:
    """Even knots for `count` control points, with each end repeated degree + 1 times."""
    return clamp(np.linspace(low, high, count - degree + 1), degree)


def bezier_knots(count: int, degree: int, closed: bool) -> Array:
    """The knots of `count` Bézier segments, of which segment k runs from t = k to k + 1."""
    joints = np.repeat(np.arange(count + 1.0), degree)
    if closed:
        # The period is cut so that the first control point is where the curve starts.
        return joints[(degree - 1) // 2 :][: count * degree + 1]
    return np.concatenate([[0], joints, [count]])


def clamp(breaks: Array, degree: int) -> Array:
    return np.concatenate([[breaks[0]] * degree, breaks, [breaks[-1]] * degree])


def unroll(period: Array, degree: int) -> tuple[Array, Indices]:
    """Extend one period of knots both ways; control point i sits near knot i."""
    count = len(period) - 1
    turns, within = np.divmod(np.arange(-degree, count + degree + 1), count)
    knots = period[within] + turns * (period[-1] - period[0])
    knots[degree : degree + count + 1] = period
    return knots, (np.arange(count + degree) - degree // 2) % count


def greville(knots: Array, degree: int) -> Array:
    """The abscissae at which control values reproduce a straight line."""
    means: Array = np.lib.stride_tricks.sliding_window_view(knots[1:-1], degree).mean(axis=1)
    return means


def design_matrix(t: Array, knots: Array, degree: int, extrapolate: bool = False) -> "csr_array":
    """Every basis function (columns) at every t (rows)."""
    from scipy import interpolate

    matrix: csr_array = interpolate.BSpline.design_matrix(
        np.array(t), np.array(knots), degree, extrapolate=extrapolate
    )
    return matrix


def evaluate(
    knots: Array, coefficients: Array, degree: int, t: Array, derivative: int = 0
) -> Array:
    """Values (k, d) of the spline with coefficients (n, d); its end pieces run on beyond it."""
    from scipy import interpolate

    # SciPy's compiled code takes only arrays that are contiguous and writeable.
    spline = interpolate.BSpline.construct_fast(
        np.array(knots), np.array(coefficients, order="C"), degree
    )
    return np.asarray(spline(np.array(t), derivative), dtype=float)


def starved_span(t: Array, knots: Array, degree: int) -> tuple[float, float] | None:
    """A span with fewer distinct t than basis functions (Schoenberg–Whitney), if there is one."""
    sites = np.unique(t)
    count = len(knots) - degree - 1
    first = np.searchsorted(sites, knots[:count], side="right")
    beyond = np.searchsorted(sites, knots[degree + 1 :], side="left")
    first[0], beyond[-1] = 0, len(sites)
    # Give each function in turn the earliest site that is still free.
    order = np.arange(count)
    slack = first - order
    short = np.flatnonzero(np.maximum.accumulate(slack) + order >= beyond)
    if not len(short):
        return None
    last = int(short[0])
    start = last - int(np.argmax(slack[last::-1]))
    return float(knots[start]), float(knots[last + degree + 1])


def bezier_pieces(spline: BSpline) -> tuple[Array, Array]:
    """Breaks (m + 1,) and the homogeneous Bézier net (degree + 1, coordinates, m)."""
    degree = spline.degree
    knots, owners = spline.unrolled()
    spans = degree + np.flatnonzero(np.diff(knots[degree : len(owners) + 1]) > 0)
    net = spline.homogeneous().T[:, owners[spans + np.arange(-degree, 1)[:, None]]]
    net = np.ascontiguousarray(net.swapaxes(0, 1))
    before = knots[spans + np.arange(1 - degree, 1)[:, None]][:, None]
    after = knots[spans + np.arange(1, degree + 1)[:, None]][:, None]
    start, end = before[-1], after[0]
    # Insert each span's first knot until it has full multiplicity, then its last knot.
    for kept in range(degree - 1, 0, -1):
        left = before[degree - 1 - kept : degree - 1]
        fraction = (start - left) / (after[:kept] - left)
        net[:kept] = (1 - fraction) * net[:kept] + fraction * net[1 : kept + 1]
    for done in range(1, degree):
        fraction = (end - start) / (after[1 : degree - done + 1] - start)
        net[done + 1 :] = (1 - fraction) * net[done:-1] + fraction * net[done + 1 :]
    net[-1, :, :-1] = net[0, :, 1:]
    if spline.closed:
        net[-1, :, -1] = net[0, :, 0]
    return np.append(start[0], end[0, -1]), net


def from_pieces(breaks: Array, net: Array, knots: Array, closed: bool, rational: bool) -> BSpline:
    """The B-spline on `knots` whose homogeneous Bézier pieces are `net`."""
    degree = len(net) - 1
    if not closed:
        return _from_homogeneous(degree, knots, _blossom(breaks, net, knots), False, rational)
    full, owners = unroll(knots, degree)
    # Of a function that wraps round, take the copy with most of its support inside the period.
    inside = np.clip(full, breaks[0], breaks[-1])
    order = np.lexsort((inside[: -degree - 1] - inside[degree + 1 :], owners))
    points = _blossom(breaks, net, full)[order[np.unique(owners[order], return_index=True)[1]]]
    return _from_homogeneous(degree, knots, points, True, rational)


def _from_homogeneous(
    degree: int, knots: Array, points: Array, closed: bool, rational: bool
) -> BSpline:
    if rational:
        return BSpline(degree, knots, points[:, :-1] / points[:, -1:], points[:, -1], closed)
    return BSpline(degree, knots, points, None, closed)


def insert_knot(spline: BSpline, t: float) -> BSpline:
    """The same curve with one more knot and control point (Boehm); t is inside the domain."""
    degree, rational = spline.degree, spline.weights is not None
    at = int(np.searchsorted(spline.knots, t, side="right"))
    knots = np.insert(spline.knots, at, t)
    if spline.closed:
        rows = _supports(knots, degree, closed=True)
        points = _refined_points(spline, rows[:, 0], rows[:, 1:-1])
        return _from_homogeneous(degree, knots, points, True, rational)
    old, points = spline.knots, spline.homogeneous()
    fraction = ((t - old[at - degree : at]) / (old[at : at + degree] - old[at - degree : at]))[
        :, None
    ]
    blended = (1 - fraction) * points[at - degree - 1 : at - 1] + fraction * points[
        at - degree : at
    ]
    points = np.concatenate([points[: at - degree], blended, points[at - 1 :]])
    return _from_homogeneous(degree, knots, points, False, rational)


def remove_knot(spline: BSpline, which: int, t: Array) -> BSpline:
    """The spline without one knot that is nearest to this one at t, by least squares."""
    from scipy.sparse import block_array, diags_array, eye_array
    from scipy.sparse.linalg import spsolve

    fewer = replace(spline, knots=np.delete(spline.knots, which), points=spline.points[1:])
    design, wanted = point_matrix(fewer, t), point_matrix(spline, t) @ spline.homogeneous()
    # Residuals and points are solved for together; normal equations fail at a high degree.
    scales = 1 / np.sqrt(design.power(2).sum(axis=0))
    design = design @ diags_array(scales)
    system = block_array([[1e-6 * eye_array(len(t)), design], [design.T, None]], format="csc")
    right = np.vstack([wanted, np.zeros((len(scales), wanted.shape[1]))])
    points = np.reshape(spsolve(system, right), right.shape)[len(t) :] * scales[:, None]
    rational = spline.weights is not None
    return _from_homogeneous(spline.degree, fewer.knots, points, spline.closed, rational)


def point_matrix(spline: BSpline, t: Array) -> "csr_array":
    """The share of each control point (columns) at each t, wrapping round if closed."""
    from scipy.sparse import csr_array

    knots, owners = spline.unrolled()
    entries = design_matrix(t, knots, spline.degree, extrapolate=True).tocoo()
    shape = (len(t), len(spline.points))
    return csr_array((entries.data, (entries.row, owners[entries.col])), shape=shape)


def elevate(spline: BSpline) -> BSpline:
    """The same curve in the next higher degree."""
    breaks, net = bezier_pieces(spline)
    values, repeats = multiplicities(spline)
    inner = np.repeat(values, repeats + 1)
    if spline.closed:
        knots = np.append(inner, breaks[-1])
    else:
        knots = clamp(np.r_[breaks[0], inner, breaks[-1]], spline.degree + 1)
    degree, rational = spline.degree + 1, spline.weights is not None
    if len(breaks) == 2 and not spline.closed:
        return from_pieces(breaks, bernstein.elevate(net, degree), knots, False, rational)
    # The raised blossom is the mean of the old one over its arguments with each left out in turn.
    rows = _supports(knots, degree, spline.closed)
    each = (np.delete(rows[:, 1:-1], k, axis=1) for k in range(degree))
    points = np.mean([_refined_points(spline, rows[:, 0], rest) for rest in each], axis=0)
    return _from_homogeneous(degree, knots, points, spline.closed, rational)


def _supports(knots: Array, degree: int, closed: bool) -> Array:
    """For each control point, the degree + 2 knots of its function, which starts in the domain."""
    if not closed:
        return np.lib.stride_tricks.sliding_window_view(knots, degree + 2)
    count, seam = len(knots) - 1, np.count_nonzero(knots[:-1] == knots[-1])
    first = degree + (np.arange(count) + degree // 2 - degree + seam) % count - seam
    rows: Array = unroll(knots, degree)[0][first[:, None] + np.arange(degree + 2)]
    return rows


def _refined_points(spline: BSpline, starts: Array, arguments: Array) -> Array:
    """Control points on finer knots by the Oslo algorithm, whose blends never extrapolate."""
    degree, (knots, owners) = spline.degree, spline.unrolled()
    span = np.searchsorted(knots, np.maximum(starts, knots[degree]), side="right") - 1
    level: Array = spline.homogeneous()[owners[span + np.arange(-degree, 1)[:, None]]]
    for size in range(degree, 0, -1):
        upper = span + np.arange(1, size + 1)[:, None]
        low, high = knots[upper - size], knots[upper]
        fraction = ((arguments[:, size - 1] - low) / (high - low))[:, :, None]
        level = (1 - fraction) * level[:-1] + fraction * level[1:]
    return level.reshape(len(span), -1)


def _blossom(breaks: Array, net: Array, knots: Array) -> Array:
    degree = len(net) - 1
    count = len(knots) - degree - 1
    support = np.lib.stride_tricks.sliding_window_view(knots, degree + 2)
    # Any piece under a basis function gives its point; the widest extrapolates least.
    inside = np.clip(support, breaks[0], breaks[-1])
    widest = inside[np.arange(count), np.diff(inside, axis=1).argmax(axis=1)]
    piece = np.clip(np.searchsorted(breaks, widest, side="right") - 1, 0, len(breaks) - 2)
    level = net[:, :, piece]
    for argument in support.T[1:-1]:
        s = (argument - breaks[piece]) / (breaks[piece + 1] - breaks[piece])
        level = (1 - s) * level[:-1] + s * level[1:]
    points: Array = level[0].T
    return points


def multiplicities(spline: BSpline) -> tuple[Array, Indices]:
    """The distinct knots at which two pieces meet, and how often each is repeated."""
    if spline.closed:
        period = spline.knots[:-1]
        return np.unique(
            np.where(period == spline.knots[-1], period[0], period), return_counts=True
        )
    low, high = spline.knots[spline.degree], spline.knots[-spline.degree - 1]
    return np.unique(spline.knots[(spline.knots > low) & (spline.knots < high)], return_counts=True)


def spline_of(
    breaks: Array, net: Array, continuity: float, closed: bool, rational: bool
) -> BSpline:
    """Pieces with as few knots as the continuity allows. A rational `net` is homogeneous."""
    degree = len(net) - 1
    # Joining pieces of high degree smoothly would extrapolate them and lose digits.
    repeats = degree if degree > 5 else int(max(degree - continuity, 1))
    if breaks[-1] == breaks[0]:
        breaks = np.array([0.0, 1.0])
    closed = closed and (len(breaks) - 1) * repeats > degree
    if closed:
        knots = np.append(np.repeat(breaks[:-1], repeats), breaks[-1])
    else:
        inner = np.repeat(breaks[1:-1], repeats)
        knots = clamp(np.r_[breaks[0], inner, breaks[-1]], degree)
    return from_pieces(breaks, net, knots, closed, rational)
