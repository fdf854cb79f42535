"""Carrying a curve that was built on logarithms into Bézier pieces in the data's own units.

Each piece is divided into spans until a polynomial meets every span to about 1e-13 of each
value, however small that value is beside the others.
"""

from dataclasses import dataclass

import numpy as np

from curvecore.arrays import Array, Indices, Mask
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics import bernstein
from curvecore.numerics.carrier import Spans, evenly, subdivided

_ACCURACY = 1e-13
_DEGREES = (3, 5, 8, 12)
_CHECKS = np.array([0.11, 0.44, 0.56, 0.81])
_TRIAL_PIECES = 200
_MOST_WAYS = 8
# The most that the logarithm of a value may vary within one span.
_WIDEST_RANGE = 2.0
_MOST_SPANS = 3_000_000
_BLOCK = 1024


def exponentiated(
    curve: Curve, breaks: Array, joints: Array, log_t: bool, logged: Mask
) -> tuple[Array, Array]:
    """The breaks and net of `curve` with its logarithms undone.

    `breaks` (m + 1,) and `joints` (d, m + 1) are its breaks and its values there in data units.
    `log_t` says whether its parameter is a logarithm, and `logged` (d,) which coordinates are.
    """
    rises = Curve(curve.breaks, curve.net - curve.net[0], curve.weights)
    target = _Target(rises, breaks, joints, log_t, logged)
    # Two breaks that differ only in the last digit of a logarithm can become one.
    spans = Spans.between(breaks).take(np.diff(breaks) > 0)

    def attempt(spans: Spans) -> tuple[Array, Indices]:
        net, ways = _fitted(target, spans, degree)
        narrow = spans.end - spans.start <= 64 * np.spacing(np.abs(spans.end))
        return net, np.where(narrow, 1, np.minimum(ways, _MOST_WAYS)).astype(np.intp)

    def refusal(_: Spans) -> str:
        return "the curve swings over too many decades to follow"

    with np.errstate(all="ignore"):
        degree = _lowest_degree(target, spans)
        cut = _evenly_in_logarithms if log_t else evenly
        found, net = subdivided(spans, attempt, _MOST_SPANS, refusal, cut)
    net[-1, :, -1] = joints[:, -1]
    return found, net


@dataclass(frozen=True, eq=False)
class _Target:
    """The true curve. Each piece is measured from its start, which keeps a flat one flat."""

    rises: Curve
    breaks: Array
    joints: Array
    log_t: bool
    logged: Mask

    def values(self, spans: Spans, places: Array) -> Array:
        """At the same places (k,) from 0 to 1 in every span, as (k, d, spans)."""
        low, high = self.breaks[spans.piece], self.breaks[spans.piece + 1]
        # t itself is never formed: far from zero it would round off its place.
        onward = places[:, None] * (spans.end - spans.start)
        if self.log_t:
            s = _log_growth(low, spans.start - low) + _log_growth(spans.start, onward)
            s /= _log_growth(low, high - low)
        else:
            s = (spans.start - low + onward) / (high - low)
        rise = self.rises.on_pieces(np.tile(spans.piece, len(places)), s.ravel())
        rise = rise.reshape(-1, *s.shape).swapaxes(0, 1)
        first = self.joints[:, spans.piece]
        values: Array = first + rise
        # In two factors, since the whole one can overflow where the value does not.
        factor = np.exp(rise[:, self.logged] / 2)
        values[:, self.logged] = first[self.logged] * factor * factor
        if not np.abs(values).max() < 1e150:
            raise CurveError("the curve swings too far to compute on a logarithmic scale")
        return values

    def allowed_error(self, spans: Spans, values: Array) -> Array:
        size = np.abs(self.rises.net[:, :, spans.piece]).max(axis=0)
        relative = (_ACCURACY + 4e-15 * size) * np.abs(values)
        absolute = _ACCURACY * (size + np.abs(self.joints[:, spans.piece]))
        # Numbers below 1e-308 have lost digits already.
        allowed: Array = np.where(self.logged[:, None], relative, absolute) + 1e-318
        if self.rises.weights is not None:
            # Uneven weights make a piece so steep that the rounding of its parameter shows.
            fraction = (spans.end - spans.start) / np.diff(self.breaks)[spans.piece]
            allowed += 4e-15 * np.ptp(values, axis=0) / fraction
        return allowed


def _log_growth(start: Array, step: Array) -> Array:
    """ln((start + step) / start), accurate for a tiny step and finite for a huge one."""
    growth = np.log1p(step / start)
    if np.isfinite(growth).all():
        return growth
    return np.where(np.isfinite(growth), growth, np.log(step) - np.log(start))


def _fitted(target: _Target, spans: Spans, degree: int) -> tuple[Array, Array]:
    """A polynomial for each span, and about how many it would take to be accurate there."""
    places = np.append(bernstein.lobatto(degree), _CHECKS)
    at_checks = bernstein.basis(degree, _CHECKS).T
    nets, misses, ranges = [], [], []
    for first in range(0, len(spans.piece), _BLOCK):
        block = spans.take(slice(first, first + _BLOCK))
        samples, checks = np.split(target.values(block, places), [degree + 1])
        nets.append(bernstein.from_samples(samples))
        error = np.abs(bernstein.combine(at_checks, nets[-1]) - checks)
        miss = (error / target.allowed_error(block, checks)).max(axis=(0, 1))
        misses.append(np.minimum(miss, 1e300))
        logs = np.log(samples[:, target.logged] + 1e-300)
        ranges.append(np.ptp(logs, axis=0).max(axis=0, initial=0))
    # Halving a span divides its error by 2^(degree + 1).
    ways = np.ceil(np.concatenate(misses) ** (1 / (degree + 1)))
    # Beside a much larger value in the same span, a small one would drown in rounding.
    ways = np.maximum(ways, np.ceil(np.concatenate(ranges) / _WIDEST_RANGE))
    return np.concatenate(nets, axis=2), np.maximum(ways, 1)


def _lowest_degree(target: _Target, spans: Spans) -> int:
    """The lowest degree at which few pieces need dividing, judged on a sample of them."""
    sample = spans.take(slice(None, None, 1 + len(spans.piece) // _TRIAL_PIECES))
    for degree in _DEGREES[:-1]:
        _, ways = _fitted(target, sample, degree)
        if ways.mean() <= 1.5:
            return degree
    return _DEGREES[-1]


def _evenly_in_logarithms(spans: Spans, fraction: Array) -> Array:
    factor = np.exp(fraction * _log_growth(spans.start, spans.end - spans.start) / 2)
    places: Array = spans.start * factor * factor
    return places
