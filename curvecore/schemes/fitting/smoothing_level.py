"""The smoothing that cross-validates best: a minimum of the score of Craven and Wahba."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.schemes.fitting.data import Samples, zigzags
from curvecore.schemes.fitting.knot_count import CAUTION
from curvecore.schemes.fitting.memory import remembered
from curvecore.schemes.fitting.smoothing import smoothed

_EXACT_TRACE = 64
_PROBES = 16
# So few residuals cannot show whether they are noise, and following their noise does little harm.
_FEW_SITES = 9
_MOST_SITES = 2500


def cross_validated(samples: Samples, by_distance: bool) -> float:
    """`by_distance` says that t was measured along the points."""
    return remembered(samples, ("smoothing", by_distance), lambda: _choose(samples, by_distance))


def effective_parameters(merged: Samples, smoothing: float) -> float:
    """The trace of the smoother: how many parameters the spline is worth."""
    probes = _probes(len(merged.t), _PROBES if len(merged.t) <= _MOST_SITES else 2)
    root = np.sqrt(merged.weights)[:, None]
    return float((probes * smoothed(replace(merged, values=probes / root), smoothing) * root).sum())


def _probes(count: int, probe_count: int) -> Array:
    """Columns that give a trace: exactly for few points, and as a seeded estimate for many."""
    if count <= _EXACT_TRACE:
        return np.eye(count)
    signs: Array = np.random.default_rng(0).choice([-1.0, 1.0], (count, probe_count))
    return signs / float(np.sqrt(probe_count))


def _choose(samples: Samples, by_distance: bool) -> float:
    scores, decade = _searched(samples)
    if by_distance and len(samples.t) > 4:
        # A t that was measured along noisy points makes their zigzag look like detail. Even steps
        # carry no noise, so they are asked how many degrees of freedom the curve should have.
        even = samples.evenly_spaced()
        even_scores, even_decade = _searched(even)
        freedom = even_scores.at(even_decade).freedom
        if freedom < scores.at(decade).freedom and zigzags(
            even.values, smoothed(even, even_scores.smoothing(even_decade))
        ):
            decade = scores.decade_with(freedom, decade)
    return scores.smoothing(decade)


class _Level(NamedTuple):
    """The spline at one smoothing: its weighted residuals and its degrees of freedom."""

    residuals: Array
    freedom: float


class _Repeats(NamedTuple):
    """What merging hides: the sum of squares about each site's mean, and its degrees of freedom."""

    scatter: float = 0.0
    freedom: int = 0

    @classmethod
    def of(cls, samples: Samples, merged: Samples) -> "_Repeats":
        _, order, starts = samples.sites()
        sizes, values = np.diff(starts, append=len(order)), samples.values[order]
        scatter = samples.weights[order] @ (values - np.repeat(merged.values, sizes, axis=0)) ** 2
        # Rows that are mere copies of each other are no evidence that the noise is small.
        differ = np.maximum.reduceat(values, starts) > np.minimum.reduceat(values, starts)
        return cls(float(scatter.sum()), int((sizes - 1)[differ.any(axis=1)].sum()))


class _Scores:
    """The splines of merged samples. Smoothing is counted in decades from the mean gap cubed."""

    def __init__(self, samples: Samples, repeats: _Repeats, probe_count: int) -> None:
        self.samples, self.repeats, count = samples, repeats, len(samples.t)
        gap = np.float64((samples.high - samples.low) / count)
        self.unit = samples.weights.mean() * gap**3
        if not 1e-240 < self.unit < 1e280:
            raise CurveError(
                f"the range of {samples.variable} is too extreme to smooth; rescale it"
            )
        # From a spline that meets even the closest and lightest points, to a straight line.
        lighter = np.minimum(samples.weights[:-1], samples.weights[1:]) / samples.weights.mean()
        finest = max((lighter * (np.diff(samples.t) / gap) ** 3).min(initial=1), 1e-45)
        self.decades = np.arange(np.floor(np.log10(finest)) - 4, 4 * np.log10(count) + 1)
        self.probes = _probes(count, probe_count)
        self.root = np.sqrt(samples.weights)[:, None]
        self.stacked = replace(samples, values=np.hstack([samples.values, self.probes / self.root]))
        self.levels: dict[float, _Level] = {}

    def smoothing(self, decade: float) -> float:
        return float(self.unit * 10**decade)

    def at(self, decade: float) -> _Level:
        if decade not in self.levels:
            count, width = self.samples.values.shape
            left = (
                self.stacked.values - smoothed(self.stacked, self.smoothing(decade))
            ) * self.root
            freedom = count - (self.probes * left[:, width:]).sum()
            self.levels[decade] = _Level(left[:, :width].copy(), freedom)
        return self.levels[decade]

    def score(self, decade: float, caution: float = 1.0) -> float:
        residuals, freedom = self.at(decade)
        left_over = len(residuals) + self.repeats.freedom - caution * freedom
        misfit = (residuals**2).sum() + self.repeats.scatter
        return float(misfit / left_over**2) if left_over > 0 else np.inf

    def best(self) -> float:
        """The decade of the smoothest dip in the score whose residuals look like noise."""
        if len(self.samples.t) < 4 and not self.repeats.freedom:
            return float(self.decades[0])
        if len(self.samples.t) <= _FEW_SITES:
            return self._floor(min(self.decades[::-1].tolist(), key=self.score))
        # By chance the score often has a second dip, at a curve that follows the noise. Charging
        # more for freedom finds the right valley, and the plain score then finds its floor.
        cautious: dict[float, float] = {}
        for decade in self.decades[::-1].tolist():
            cautious[decade] = self.score(decade, CAUTION)
            if cautious[decade] == np.inf:
                break
        best = self._floor(min(cautious, key=cautious.__getitem__))
        for decade in self.decades[self.decades < best][::-1].tolist():
            if not self._leaves_signal(best):
                break
            if self.score(decade) < self.score(best):
                best = self._floor(decade)
        return best

    def decade_with(self, freedom: float, roughest: float) -> float:
        """The decade, from `roughest` up, at which the spline has so many degrees of freedom."""
        low, high = roughest, float(self.decades[-1])
        while high - low > 0.05:
            middle = (low + high) / 2
            if self.at(middle).freedom > freedom:
                low = middle
            else:
                high = middle
        return high

    def _floor(self, decade: float) -> float:
        for step in (0.5, 0.25, 0.125, 0.0625):
            for way in (-step, step):
                while self.decades[0] <= decade + way <= self.decades[-1] and (
                    self.score(decade + way) < self.score(decade)
                ):
                    decade += way
        return decade

    def _leaves_signal(self, decade: float) -> bool:
        """Whether the residuals are of another size than their second differences say.

        For noise the two estimates of its variance agree to within about 1/√n.
        """
        residuals, freedom = self.at(decade)
        count = len(residuals)
        variance = (residuals**2).sum() / max(count - freedom, 1e-300)
        for lag in (1, 2):
            bends = residuals[2 * lag :] - 2 * residuals[lag:-lag] + residuals[: -2 * lag]
            local = (bends**2).sum() / (6 * len(bends))
            limit = np.exp(2.5 / np.sqrt(len(bends) + 2))
            if not variance / limit <= local <= variance * limit:
                return True
        return False


def _searched(samples: Samples) -> tuple[_Scores, float]:
    """The scores of the samples, and the best decade."""
    merged = samples.merged()
    if len(merged.t) <= _MOST_SITES:
        scores = _Scores(merged, _Repeats.of(samples, merged), _PROBES)
        return scores, scores.best()
    # Summed weights keep the scale of the smoothing.
    scores = _Scores(merged.pooled(_MOST_SITES).merged(), _Repeats(), _PROBES)
    decade = scores.best()
    # Residuals that follow each other are detail which the pooling averaged away, not noise.
    left = merged.values - smoothed(merged, scores.smoothing(decade))
    size = (left**2).sum()
    correlation = max(abs((left[lag:] * left[:-lag]).sum()) for lag in (1, 2))
    if correlation > 0.45 * size and size > 1e-6 * len(left) * merged.values.var(axis=0).sum():
        scores = _Scores(merged, _Repeats.of(samples, merged), 2)
        decade = scores.best()
    return scores, decade
