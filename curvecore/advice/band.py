"""What the points leave undecided, and where one more would decide most."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from curvecore.advice.choice import weighted_median, weights_of
from curvecore.advice.digits import TableRounding
from curvecore.advice.survey import SpaceView, Survey
from curvecore.advice.trial import Trial
from curvecore.arrays import Array, rms, rounded_by
from curvecore.document.dates import DAY

# The half-width is typically this many times the curve's error; see benchmarks/advice.py.
_WIDTH_OVER_ERROR = 2.5
_ROUND_TIMES = (DAY, 3600, 600, 60, 10)
# No fit's own doubt counts for more than this many times the median of them all.
_WILDEST_CLAIM = 3
# A proportional band heeds the curves whose relative misses are within this factor of the advice's.
_RELATIVELY_GOOD = 3
# Curves that are not quite the best still show what is possible, so their weights are evened out.
_SHARPNESS = 0.5
# Two deviations of a rounding error are a little over half a step.
_ROUNDED = 2


class _Factors(NamedTuple):
    """What each doubt is multiplied by, so that the band holds about 95% of known functions."""

    disagreement: float
    claimed: float
    missed: float = 0.0


_WITH_KNOWN_NOISE = _Factors(1.5, 2.2)
_FOR_A_FIT = _Factors(2.5, 2.8)
_FOR_AN_INTERPOLANT = _Factors(2.2, 1.2, 0.8)


@dataclass(frozen=True, eq=False)
class DoubtBand:
    """The doubt about a curve, in the data's units.

    grid, heights   the survey's grid, and the curve's y on it
    half            on the grid, the half-width; if `proportional`, as a fraction of y
    sites           the x that bound the gaps
    floor, ceiling  (m + 1,) before, between and after the sites, the y that it may not pass
    """

    grid: Array
    heights: Array
    half: Array
    proportional: bool
    sites: Array
    floor: Array
    ceiling: Array

    @classmethod
    def of(
        cls, chosen: Trial, voters: Sequence[Trial], direction: int, rounding: TableRounding | None
    ) -> Self:
        """`direction` is 1 or -1 if the curve only rises or only falls, and otherwise 0."""
        survey, heights = chosen.survey, chosen.heights
        rounded = np.zeros(len(survey)) if rounding is None else _ROUNDED * rounding.doubt(chosen)
        half = _half_widths(chosen, voters, rounding is not None and rounding.explains(chosen))
        # The other doubts may already hold the rounding, so it is a floor and no further term.
        half = np.maximum(half, np.interp(survey.grid, survey.x, rounded))
        half[np.isin(survey.grid, survey.x[survey.pinned])] = 0
        half *= survey.size
        margins = survey.size * rounded
        if not chosen.meets_points or survey.has_noise:
            margins = np.interp(survey.x, survey.grid, half)
        at_sites = survey.y - survey.size * chosen.residuals
        floor, ceiling = _limits(at_sites - margins, at_sites + margins, direction)
        if chosen.is_proportional:
            heights = np.maximum(heights, np.finfo(float).tiny)
            half /= heights
        return cls(survey.grid, heights, half, chosen.is_proportional, survey.x, floor, ceiling)

    def around(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The low and high edges, given the curve's y at each x."""
        half = np.interp(x, self.grid, self.half)
        if self.proportional:
            low, high = y / (1 + half), y * (1 + half)
        else:
            low, high = y - half, y + half
        # A site itself belongs to the gaps on both sides.
        for gap in (self.sites.searchsorted(x, "left"), self.sites.searchsorted(x, "right")):
            low, high = np.maximum(low, self.floor[gap]), np.minimum(high, self.ceiling[gap])
        return np.minimum(low, y), np.maximum(high, y)

    @property
    def widths(self) -> Array:
        """From edge to edge, on the grid."""
        low, high = self.around(self.grid, self.heights)
        return high - low

    @property
    def relative_widths(self) -> Array:
        """The same in log y, which is nearly as a fraction of y. The band must be proportional."""
        low, high = self.around(self.grid, self.heights)
        return np.log(high / low)


def expected_error(widths: Array) -> float:
    """The root-mean-square error that goes with a band of these widths."""
    return rms(widths) / 2 / _WIDTH_OVER_ERROR


def _limits(low: Array, high: Array, direction: int) -> tuple[Array, Array]:
    """How low and high a monotone curve can go in each gap, if it is within these at the sites."""
    if direction < 0:
        floor, ceiling = _limits(low[::-1], high[::-1], 1)
        return floor[::-1], ceiling[::-1]
    if direction == 0:
        return np.full(len(low) + 1, -np.inf), np.full(len(low) + 1, np.inf)
    return np.append(-np.inf, low), np.append(high, np.inf)


def _half_widths(chosen: Trial, voters: Sequence[Trial], only_rounded: bool) -> Array:
    """On the survey's grid, as a share of the range of y.

    Three doubts add in squares: how far the other good candidates lie from this one, what the
    fits among them say of their own error, and for an interpolant the leave-one-out misses nearby.
    """
    survey = chosen.survey
    between = _between(survey)
    if len(survey.rows) == 2:
        # Nothing can be tested. This allows any parabola that does not turn between the two.
        bend = between * float(np.abs(chosen.values).max()) / 4
        if survey.known_noise is None or chosen.doubt is None:
            return bend
        return np.hypot(bend, _WITH_KNOWN_NOISE.claimed * chosen.doubt)
    if chosen.is_proportional:
        # A curve that is good only at the large values would swamp the band at the small ones.
        worst = _RELATIVELY_GOOD * chosen.relative_score
        voters = [trial for trial in voters if trial.relative_score <= worst] or [chosen]
    gaps = (np.array([trial.heights for trial in voters]) - chosen.heights) / survey.size
    disagreement = weights_of(voters, _SHARPNESS) @ gaps**2
    fits = [trial for trial in voters if trial.doubt is not None]
    claimed = np.zeros(len(survey.grid))
    if fits:
        doubts, weights = np.array([trial.doubt for trial in fits]), weights_of(fits)
        # In a wide gap, one unlikely fit can claim many times the range of y.
        most = _WILDEST_CLAIM * weighted_median(doubts, weights)
        claimed = weights @ np.minimum(doubts, most) ** 2
    missed = np.zeros(len(survey.grid))
    if survey.has_noise or (chosen.smooths and only_rounded):
        factors = _WITH_KNOWN_NOISE
    elif chosen.smooths:
        factors = _FOR_A_FIT
    else:
        factors, (missed, share) = _FOR_AN_INTERPOLANT, _misses_nearby(chosen)
        # A fit claims one roughness throughout; it counts for less where the misses are small.
        claimed *= share
    half: Array = np.sqrt(np.square(factors) @ [disagreement, claimed, missed])
    return half


def _misses_nearby(chosen: Trial) -> tuple[Array, Array]:
    """On the grid: the squared leave-one-out miss, and its share of the mean one, at most 1."""
    survey = chosen.survey
    # In a proportional band each miss is a fraction of its own y.
    at_sites, on_grid = np.ones(len(survey)), np.ones(len(survey.grid))
    if chosen.is_proportional:
        at_sites, on_grid = survey.y / survey.size, chosen.heights / survey.size
    misses = chosen.misses / at_sites
    # Misses that alternate in sign show detail as fine as the spacing, which a gap half as wide
    # does little to resolve. A curve with a doubt of its own has allowed for that.
    alternation = 0.0
    if chosen.doubt is None:
        alternation = max(-float(misses[1:] @ misses[:-1]) / float(misses @ misses or 1.0), 0.0)
    misses = np.abs(misses)
    misses[[0, -1]] = misses[[1, -2]]
    around = np.convolve(np.pad(misses**2, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid")
    share = np.interp(survey.grid, survey.x, np.minimum(around / (around.mean() or 1.0), 1))
    nearby = (1 + alternation) * on_grid * np.interp(survey.grid, survey.x, misses)
    return nearby**2 * np.sqrt(_between(survey)), share


def _between(survey: Survey) -> Array:
    """On the grid: 0 at each site, and rising to 1 halfway to the next."""
    fraction = np.interp(survey.grid, survey.x, np.arange(len(survey))) % 1
    return 4 * fraction * (1 - fraction)


def next_x(chosen: Trial, band: DoubtBand, x_is_date: bool) -> float:
    """A round x inside the gap that holds the most doubt: the widest band, in a wide gap."""
    survey = chosen.survey
    gaps = np.diff(SpaceView(survey, chosen.space).x)
    gap = np.clip(survey.x.searchsorted(survey.grid) - 1, 0, len(gaps) - 1)
    widths = band.relative_widths if band.proportional else band.widths / survey.size
    doubt = np.maximum(widths, survey.negligible) ** 2 * np.sqrt(_between(survey))
    best = int(np.argmax(doubt * np.sqrt(gaps / gaps.max())[gap]))
    x = float(survey.grid[best])
    slack = min(x - survey.x[gap[best]], survey.x[gap[best] + 1] - x) / 2
    if slack <= 0:
        return x
    for step in _ROUND_TIMES if x_is_date else ():
        if step <= slack:
            return float(round(x / step) * step)
    return rounded_by(x, slack)
