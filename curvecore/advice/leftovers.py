"""Whether what a curve leaves of many points is only noise.

A mean error barely notices one spike among 100,000 points, so every point is looked at here.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from curvecore.advice.survey import Survey
from curvecore.arrays import Array, Mask

# The noise is judged in runs of so many sites, since it may change along the table.
_RUN = 100
# In standard deviations. Normal noise reaches this about once in ten thousand million tries.
_TOO_FAR = 6.5
# As shares of the range of y: the least level given, and the most that counts as no noise.
_LEAST_NOISE, _NO_NOISE = 1e-7, 1e-6
# Nine in ten normal values are within this many deviations; a step spoils only a few others.
_NINE_IN_TEN = 1.645


@dataclass(frozen=True, eq=False)
class Noise:
    """The standard deviation at each site, as a share of the range of y."""

    levels: Array

    @classmethod
    def of(cls, survey: Survey) -> Self:
        """From each site's distance to the cubic through its four neighbours, in runs of sites."""
        count = len(survey)
        x, y = survey.x, (survey.y - survey.y[0]) / survey.size
        weights = survey.weights / survey.weights.mean()
        middle = slice(2, count - 2)
        neighbours = [slice(start, count - 4 + start) for start in (0, 1, 3, 4)]
        misses, variances = y[middle].copy(), 1 / weights[middle]
        for one in neighbours:
            cardinal = np.ones(count - 4)
            for other in neighbours:
                if other != one:
                    cardinal *= (x[middle] - x[other]) / (x[one] - x[other])
            misses -= cardinal * y[one]
            variances += cardinal**2 / weights[one]
        sizes = np.abs(misses) / np.sqrt(variances)
        runs = sizes[: len(sizes) // _RUN * _RUN].reshape(-1, _RUN)
        by_run = np.quantile(runs, 0.9, axis=1) / _NINE_IN_TEN
        # One run gives a rough figure, and too low a figure would turn noise into detail.
        padded = np.pad(by_run, 1, mode="edge")
        by_run = np.maximum((padded[:-2] + padded[1:-1] + padded[2:]) / 3, by_run)
        by_run = np.maximum(by_run, np.median(by_run))
        levels = by_run[np.minimum(np.arange(count) // _RUN, len(by_run) - 1)]
        return cls(np.maximum(levels, max(_LEAST_NOISE, survey.rounding)) / np.sqrt(weights))

    @property
    def is_absent(self) -> bool:
        return bool(np.median(self.levels) < _NO_NOISE)

    def unexplained(self, residuals: Array, limit: float = _TOO_FAR) -> Mask:
        """The sites in runs of 1, 2, 4… whose residuals add up to more than noise would."""
        scaled = residuals / self.levels
        found = np.zeros(len(scaled), dtype=bool)
        width, sums = 1, np.append(0, np.cumsum(scaled))
        while width < len(scaled):
            starts = np.arange(0, len(scaled) - width + 1, max(width // 2, 1))
            starts = starts[np.abs(sums[starts + width] - sums[starts]) > limit * width**0.5]
            if len(starts):
                edges = np.bincount(starts, minlength=len(sums))
                edges[starts + width] -= 1
                found |= np.cumsum(edges[:-1]) > 0
                # Otherwise a narrow feature would also mark every wider run that holds it.
                scaled[found] = 0
                sums = np.append(0, np.cumsum(scaled))
            width *= 2
        return found
