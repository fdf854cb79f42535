"""A whole curve turned round, so that it gives x as a function of y."""

from typing import NamedTuple

import numpy as np

from curvecore.analysis import reading
from curvecore.analysis.measures import turning_points
from curvecore.arrays import Array
from curvecore.curve import Curve, Logarithms, Space
from curvecore.numerics import bernstein
from curvecore.numerics.approximate import approximate

# How often a continuation is halved in search of a stretch that does not turn back.
_HALVINGS = 10
# As a share of the slope at the curve's ends: nearer to an asymptote, y no longer tells x.
_LEAST_SLOPE = 0.01
# Of the pieces of an inverse: low enough that their powers do not cancel.
_DEGREE = 7


class Reversal(NamedTuple):
    """Where a curve turns back, or else the run from `x` to `flat_to` on which it is level."""

    x: float
    y: float
    flat_to: float | None = None


def inverted(curve: Curve) -> Curve:
    """The same curve over the same t, with x and y exchanged. No digit is lost."""
    logarithms = None
    if curve.logarithms is not None:
        built, space = curve.logarithms
        logarithms = Logarithms(inverted(built), Space(space.log_y, space.log_x))
    net, points = np.ascontiguousarray(curve.net[:, ::-1]), curve.points[:, ::-1]
    return Curve(curve.breaks, net, curve.weights, curve.continuity, points, logarithms=logarithms)


def first_reversal(curve: Curve) -> Reversal | None:
    """The first place that keeps a y from having a single x; None if the inverse is a function."""
    if reading.is_graph(inverted(curve)):
        return None
    x, y = curve(turning_points(curve, 1)).T
    rises = np.diff(y)
    moving = np.flatnonzero(np.abs(rises) > 4 * np.spacing(np.maximum(abs(y[:-1]), abs(y[1:]))))
    if not len(moving):
        return Reversal(x[0], y[0], x[-1])
    back = moving[np.sign(rises[moving]) != np.sign(rises[moving[0]])]
    if len(back):
        return Reversal(x[back[0]], y[back[0]])
    start = int(np.abs(rises).argmin())
    later = moving[moving > start]
    return Reversal(x[start], y[start], x[later[0]] if len(later) else x[-1])


def in_polynomials(graph: Curve) -> Curve:
    """A curve along which x only rises or only falls, as polynomial pieces in x, to rounding."""
    breaks = np.unique(graph(graph.breaks)[:, 0])
    straight = graph.degree == 1 and graph.weights is None
    breaks, net = approximate(
        lambda x: np.array([x, reading.y_at(graph, x.clip(*reading.x_range(graph)))]),
        breaks,
        1 if straight else np.inf,
        variable="y",
        highest=_DEGREE,
    )
    return Curve(breaks, net, function=True)


def continued_one_way(curve: Curve) -> Curve:
    """A function whose formula goes on at each end, at most for its own length.

    Each continuation stops short of any turn, so that the whole still has an inverse.
    """
    first, last = curve(curve.domain)
    before, after = _beyond(curve, first, first - last), _beyond(curve, last, last - first)
    parts = [part for part in (before, curve, after) if part is not None]
    degree, rational = max(part.degree for part in parts), curve.weights is not None
    nets = [bernstein.elevate(part.homogeneous(), degree) for part in parts]
    net = np.concatenate(nets, axis=2)
    return Curve.from_homogeneous(np.arange(net.shape[2] + 1.0), net, rational)


def _beyond(curve: Curve, end: Array, onward: Array) -> Curve | None:
    """The continuation from the position `end`, along which y must move as `onward` does."""
    for halving in range(_HALVINGS):
        stretch = reading.extension(curve, "continue", end[0] + onward[0] / 2**halving)
        if stretch is None or first_reversal(stretch) is not None:
            continue
        slopes = np.abs(reading.slope(stretch, stretch.domain))
        if slopes.min() < _LEAST_SLOPE * np.abs(reading.slope(curve, curve.domain)).min():
            continue
        # Both run in the order of t, so their chords must agree in both coordinates.
        chords = [np.sign(np.diff(each(each.domain), axis=0)) for each in (curve, stretch)]
        if (chords[0] == chords[1]).all():
            return stretch
    return None
