"""What the trusted points on either side of a place lead one to expect there."""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from curvecore.arrays import LARGEST, Array, Indices, Mask

# The median of |z|, for normal z.
_MEDIAN_SIZE = 0.6745
# Scatter is taken over so many points on either side, and the largest counts: the short reach
# sees a sharp feature, and the long one steadies the estimate where the scatter grows.
_REACHES = (4, 15)
# Points in a divided difference. Five would cancel more of the curve, but short tables have few.
_STENCIL = 4
# The largest share of a steady reading that one count is taken to be.
_COARSEST = 0.02
# A gap begins at so many mean steps. Across it, a curve may climb at this many times its mean rate.
_GAP_FROM, _STEEPEST = 2.0, 8.0


class Expected(NamedTuple):
    """For some places, or for one: the best guess, the span of all fair guesses, and the noise."""

    middle: Any
    low: Any
    high: Any
    noise: Any

    def miss(self, y: Any) -> Any:
        """How many standard deviations y lies outside the span; negative within it."""
        return np.maximum(self.low - y, y - self.high) / self.noise

    def at(self, index: Any) -> "Expected":
        return Expected(*(part[index] for part in self))


def guesses(x: Array, y: Array, at: Array, after: Indices) -> Array:
    """Three guesses (3, k) at places that stand before the points `after`.

    They are the chord between both neighbours, and the line from each side alone. So the two sides
    of a step or a corner each explain their own points. Beyond an end there is only one line, and
    the others are the end's value, and the line bent on as much again as it has just bent.
    """
    left, right = np.maximum(after - 1, 0), np.minimum(after, len(x) - 1)
    found = np.array(
        [_line(x, y, left, right, at), _onward(x, y, left, at, -1), _onward(x, y, right, at, 1)]
    )
    for beyond, end, inward in ((after == 0, right, 1), (after == len(x), left, -1)):
        near, place = end[beyond], at[beyond]
        far = _behind(x, near, place, inward)
        line = _line(x, y, near, far, place)
        bend = y[near] - _onward(x, y, far, x[near], inward)
        found[:, beyond] = line, y[near], line + bend
    return found


def guesses_by_ratio(x: Array, y: Array, at: Array, after: Indices) -> Array:
    """`guesses` on a logarithmic scale of y, for a table that runs over decades, as a diode's does.

    They are NaN beside a zero, and wherever y changes sign or turns more than once, since the ratio
    of two noisy values can be anything.
    """
    steps = np.sign(np.diff(y))
    turns = np.count_nonzero(np.diff(steps[steps != 0]))
    if turns > 1 or y.min() < 0 < y.max():
        return np.full((3, len(at)), np.nan)
    logs = guesses(x, np.log(np.where(y == 0, np.nan, np.abs(y))), at, after)
    found: Array = np.sign(y.sum()) * np.exp(np.minimum(logs, np.log(LARGEST)))
    return found


def unseen_turn(x: Array, y: Array, at: Array) -> Array:
    """How far the curve may have turned away across a gap beyond an end; 0 elsewhere."""
    steps = np.count_nonzero(np.diff(x))
    if not steps:
        return np.zeros(len(at))
    beyond = np.maximum(x[0] - at, at - x[-1]) / (x[-1] - x[0])
    turn: Array = _STEEPEST * np.ptp(y) * np.maximum(beyond - _GAP_FROM / steps, 0)
    return turn


def _behind(x: Array, near: Indices, at: Array, way: int) -> Indices:
    """A point about as far behind `near` as `at` is ahead, so that a line magnifies no noise."""
    mirrored = x[near] - (at - x[near]) / 2
    if way > 0:
        far = np.maximum(np.searchsorted(x, mirrored), near + 1)
    else:
        far = np.minimum(np.searchsorted(x, mirrored, side="right") - 1, near - 1)
    return np.clip(far, 0, len(x) - 1)


def _onward(x: Array, y: Array, near: Indices, at: Array, way: int) -> Array:
    return _line(x, y, near, _behind(x, near, at, way), at)


def _line(x: Array, y: Array, one: Indices, other: Indices, at: Array) -> Array:
    width = x[other] - x[one]
    share = np.divide(at - x[one], width, out=np.full(len(at), 0.5), where=width != 0)
    line: Array = y[one] + share * (y[other] - y[one])
    return line


def roughness(x: Array, y: Array, sigma: Array) -> Array:
    """Divided differences, each scaled to have the scatter of one point, in sigmas.

    This is Gasser, Sroka and Jennen-Steinmetz's estimate of noise, taken one order higher.
    """
    xs, ys, sigmas = (sliding_window_view(each, _STENCIL).T for each in (x, y, sigma))
    width = xs[-1] - xs[0]
    # Repeats are set a hair apart, and their difference is then what is measured.
    xs = (xs - xs[0]) / np.where(width > 0, width, 1) + 1e-9 * np.arange(_STENCIL)[:, None]
    factors = np.ones(xs.shape)
    for one in range(_STENCIL):
        for other in range(_STENCIL):
            if one != other:
                factors[one] /= xs[one] - xs[other]
    rough: Array = (factors * (ys - ys[0])).sum(axis=0) / np.hypot.reduce(factors * sigmas, axis=0)
    return np.abs(rough)


def usual_scatter(rough: Array) -> float:
    return float(np.median(rough)) / _MEDIAN_SIZE


def scatter_near(rough: Array, after: Indices) -> Array:
    """The scatter about places that stand before the points `after`; at least the usual one."""
    scatter = np.full(len(after), usual_scatter(rough))
    for reach in _REACHES:
        size = min(2 * reach + 1, len(rough))
        first = np.clip(after - _STENCIL // 2 - reach, 0, len(rough) - size)
        windows = sliding_window_view(rough, size)[first]
        scatter = np.maximum(scatter, np.hypot.reduce(windows, axis=1) / np.sqrt(size))
    return scatter


def resolution(y: Array, out: Mask, at: Array) -> Array:
    """The step to which values near `at` are rounded, in decimals or in significant digits."""
    sample = np.abs(y[~out & (y != 0)])
    sample = sample[:: len(sample) // 500 + 1]
    if not len(sample):
        return np.ones(len(at))
    leading = np.floor(np.log10(sample))
    mantissas = sample / 10.0**leading * 10.0 ** np.arange(12)[:, None]
    whole = np.abs(mantissas - np.round(mantissas)) <= 1e-14 * mantissas
    further = np.where(whole.any(axis=0), whole.argmax(axis=0), 12)
    last_decimal = (leading - further).min()
    last_digit = np.floor(np.log10(np.maximum(np.abs(at), sample.min()))) - further.max()
    step: Array = 10.0 ** np.maximum(last_decimal, last_digit)
    # A converter's counts are seldom round numbers, but are still the least gap between values.
    gaps = np.diff(np.unique(y))
    if not 0 < len(gaps) < len(y) / 2:
        return step
    # Where the others are all alike, that gap may be the error itself.
    most = _COARSEST * np.abs(at) if np.ptp(y[~out]) == 0 else np.inf
    coarser: Array = np.maximum(step, np.minimum(gaps.min(), most))
    return coarser
