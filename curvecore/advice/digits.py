"""How a table was rounded, as its digits show."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from curvecore.advice.survey import Survey
from curvecore.advice.trial import Trial
from curvecore.arrays import Array, rms
from curvecore.reports.wording import counted

# Values of up to this many digits come back from binary as whole numbers, to within `_WHOLE`.
_MOST_DIGITS = 10
_WHOLE = 1e-5
# Fewer values, or fewer steps from the least to the greatest, are more likely counts or levels.
_FEWEST_VALUES = 5
_FEWEST_STEPS = 8
# One value may end in a zero by chance, as 1.000 does in a table of three decimals.
_FEWEST_COARSER = 2
# The standard deviation of a rounding error, in steps.
DEVIATION = 12**-0.5
# Fewer sites cannot show that a fit leaves only their rounding.
FEWEST_TO_SMOOTH = 20
# In steps: the true curve is within a half of each value, and a fit may be a quarter off that.
FARTHEST = 0.75
# A fit whose residuals are below this share of `DEVIATION` follows the rounding.
_FOLLOWING = 0.8
# Steps differ by powers of ten, so any factor between 1 and 10 tells a coarser one from rounding.
_COARSER = 1.5


@dataclass(frozen=True, eq=False)
class TableRounding:
    """`steps` (m,) is the last digit's worth at each site, as a share of the range of y."""

    survey: Survey
    steps: Array
    words: str

    @classmethod
    def of(cls, survey: Survey) -> Self | None:
        """None if y shows no rounding to decimals, to significant digits or to an even step."""
        y = survey.y
        if len(np.unique(y)) < _FEWEST_VALUES:
            return None
        sizes = np.abs(y)
        decades = 10 ** np.floor(np.log10(np.where(sizes > 0, sizes, sizes[sizes > 0].min())))
        digits = _digits_of(y / decades)
        if digits is None:
            return None
        step, own_steps = _even_step(y, decades.max()), decades / 10 ** (digits - 1)
        if len(np.unique(sizes[own_steps > _COARSER * step])) >= _FEWEST_COARSER:
            steps, words = np.maximum(own_steps, step), counted(digits, "significant digit")
        else:
            steps, words = np.full(len(y), step), _step_text(step)
        if survey.size < _FEWEST_STEPS * steps.max():
            return None
        return cls(survey, steps / survey.size, words)

    @cached_property
    def treads(self) -> Array:
        """(m,) the number of each site's run of equal values, which all say one thing."""
        return np.append(0, np.cumsum(np.diff(self.survey.y) != 0))

    def explains(self, trial: Trial) -> bool:
        """Whether rounding accounts for a curve's mean miss, which is then within half a step."""
        return bool(trial.score <= self.steps.mean() / 2)

    def is_all_that_is_left_by(self, trial: Trial) -> bool:
        """Whether a fit misses the points as the true curve would: no more, and not much less."""
        if not trial.smooths or trial.freedom > self.treads[-1] / 2:
            return False
        misses = trial.residuals / self.steps
        # A level stretch may be exactly level, so it has no say in how large the misses are.
        sloping = (self.treads > 0) & (self.treads < self.treads[-1])
        return np.abs(misses).max() <= FARTHEST and rms(misses[sloping]) >= _FOLLOWING * DEVIATION

    def doubt(self, trial: Trial) -> Array:
        """(m,) the standard deviation that the rounding gives a curve.

        A curve averages over the sites that it has for each parameter, but a tread counts once.
        """
        sites = np.arange(len(self.steps))
        reach = (len(sites) / trial.freedom - 1) / 2
        after, before = (np.interp(sites + way * reach, sites, self.treads) for way in (1, -1))
        doubt: Array = DEVIATION * self.steps / np.sqrt(1 + after - before)
        return doubt


def _step_text(step: float) -> str:
    decimals = round(-np.log10(step))
    if decimals < 0 or not np.isclose(step * 10.0**decimals, 1):
        return f"steps of {step:.10g}"
    return counted(decimals, "decimal") if decimals else "whole numbers"


def _digits_of(mantissas: Array) -> int | None:
    """The fewest digits, one of them before the point, that write all these numbers."""
    for digits in range(1, _MOST_DIGITS + 1):
        scaled = mantissas * 10.0 ** (digits - 1)
        if np.abs(scaled - scaled.round()).max() < _WHOLE:
            return digits
    return None


def _even_step(y: Array, decade: float) -> float:
    """The greatest step of which every y is a multiple, such as 0.01 or 0.25; or else 0."""
    digits = _digits_of(y / decade)
    if digits is None:
        return 0.0
    unit = decade / 10 ** (digits - 1)
    return float(unit * np.gcd.reduce((y / unit).round().astype(np.int64)))
