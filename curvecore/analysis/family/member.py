"""A member of a family: a table or a curve as a fine polyline."""

from typing import NamedTuple

import numpy as np

from curvecore.analysis.reading import y_at
from curvecore.arrays import Array, rms
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics.suspects.neighbours import roughness, usual_scatter
from curvecore.schemes.build import build

# A member is sampled at its own points, and between them to make at least so many in all.
_SAMPLES = 400
# A table is taken for a sweep in decades if its steps are this many times more even in ln x.
_MORE_EVEN = 5.0
# With fewer points than this, noise cannot be told from the curve's own bends.
_FEWEST_TO_SMOOTH = 16
# Every other point of a smooth curve is 8 times as rough as all are. Of noise, it is the same.
_ROUGHER = 2.5
# The error of a cubic through every other point, over that of one through all: 16 at best.
_HALVING = 10.0
# That of a 95% band, in standard errors.
_BAND_WIDTH = 4.0


class Member(NamedTuple):
    """`doubt` is the RMS error of reading between its points, which no other member shows."""

    polyline: Array
    doubt: float = 0.0
    smoothed: bool = False


def is_sweep(x: Array) -> bool:
    """Whether x is spaced by its logarithm, as the frequencies of a Bode plot are."""
    x = np.unique(x)
    if len(x) < 4 or x[0] <= 0:
        return False
    plain, logged = np.diff(x), np.diff(np.log(x))
    return bool(plain.max() * logged.min() > _MORE_EVEN * logged.max() * plain.min())


def curve_member(curve: Curve, x: Array) -> Member:
    """Over these rising x, which are among its points."""
    between = -(-_SAMPLES // (len(x) - 1))
    x = np.unique(np.interp(np.arange((len(x) - 1) * between + 1) / between, np.arange(len(x)), x))
    polyline = np.column_stack([x, y_at(curve, x)])
    polyline = polyline[np.isfinite(polyline[:, 1])]
    if len(polyline) < 2:
        raise CurveError("its curve does not reach its points")
    middles = (polyline[:-1] + polyline[1:]) / 2
    doubt = rms(y_at(curve, middles[:, 0]) - middles[:, 1])
    if curve.fit is not None and curve.fit.has_band:
        # Fits that are all a little off can still predict each other by luck.
        low, high = curve.fit.band(polyline[:: 1 + len(polyline) // _SAMPLES, 0])
        widths = (high - low)[np.isfinite(high - low)]
        doubt = float(np.hypot(doubt, rms(widths) / _BAND_WIDTH)) if len(widths) else doubt
    return Member(polyline, doubt)


def table_member(points: Array, weights: Array | None, log_x: bool) -> Member:
    """For points in strict order of x. They are smoothed only if they plainly scatter."""
    x, y = points.T
    space = "log-x" if log_x else "linear"
    if _scatters(np.log(x) if log_x else x, y):
        fit = build("smoothing-spline", points, spacing="x", weights=weights, space=space)
        return curve_member(fit, x)._replace(smoothed=True)
    member = _interpolated(points, space)
    if len(x) < 5:
        return member
    coarse = _interpolated(points[np.r_[: len(x) - 1 : 2, -1]], space).polyline
    misses = (np.interp(x, *coarse.T) - y)[1:-1:2]
    return member._replace(doubt=float(np.hypot(member.doubt, rms(misses) / _HALVING)))


def _scatters(x: Array, y: Array) -> bool:
    if len(x) < _FEWEST_TO_SMOOTH:
        return False
    ones = np.ones(len(x))
    halves = [roughness(x[first::2], y[first::2], ones[first::2]) for first in (0, 1)]
    scatter = usual_scatter(roughness(x, y, ones))
    beyond_rounding = scatter > 1e-9 * np.ptp(y)
    return bool(beyond_rounding and usual_scatter(np.concatenate(halves)) < _ROUGHER * scatter)


def _interpolated(points: Array, space: str) -> Member:
    """By a spline, or by PCHIP where the spline would ring, and so turn more than the points do."""
    spline = build("cubic-spline", points, spacing="x", space=space, ends="not-a-knot")
    member = curve_member(spline, points[:, 0])
    if _turns(member.polyline[:, 1]) <= _turns(points[:, 1]):
        return member
    return curve_member(build("pchip", points, spacing="x", space=space), points[:, 0])


def _turns(y: Array) -> int:
    steps = np.diff(y)
    return int(np.count_nonzero(np.diff(np.sign(steps[np.abs(steps) > 1e-9 * np.ptp(y)]))))
