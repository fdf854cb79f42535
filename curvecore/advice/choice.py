"""From trials to one curve: weigh them, find their consensus, and take the nearest to it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from curvecore.advice.candidates import LINEAR, PLAIN_AKIMA
from curvecore.advice.digits import FEWEST_TO_SMOOTH, TableRounding
from curvecore.advice.survey import Survey
from curvecore.advice.trial import Trial
from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.reports.rules import NEGLIGIBLE_DIP, as_good
from curvecore.schemes.space import SPACE, SPACES

# The mean error, as a share of the range of y, of a curve that explains nothing.
_BLIND_ERROR = 0.2
# Polynomials up to a cubic are laws that points really follow. Closeness to one counts as much as
# this many further points would, shared among its coefficients.
_HIGHEST_LAW = 3
_CREDIT_OF_LAW = 6
# Fewer rows than this show no noise.
_FEWEST_FOR_NOISE = 5
# Among fewer rows, scatter above this share of the range is more likely detail, thinly sampled.
_FEWEST_FOR_HEAVY_NOISE = 12
_HEAVY_NOISE = 0.12
# These keep plainly noisy points from being called exact: if a fit's cost is close to the least,
# the curves that meet every point are charged.
_CLOSE_COST = 2.0
_COST_OF_FOLLOWING_NOISE = 3.0
# Known errors are seldom understated fivefold, so a larger χ² per degree of freedom is a misfit.
# Few rows show their noise too poorly to doubt the errors by more than twofold.
_MISFIT, _MISFIT_IF_FEW = 25, 4
# Giving up part of the table's range must halve the error, which luck seldom does.
_WORTH_STOPPING_SHORT = 0.5
_MOST_TIES = 3
# People judge a y that varies by this factor by relative error. A curve in log y may then
# miss by a quarter more in the units of y, if it halves that error.
_WIDE_RATIO = 100
_PRICE_OF_LOG_Y = 1.25
_GAIN_OF_LOG_Y = 0.5
# The points are said to "look exact" only if they are predicted to this share of the range of y,
# and fits that find more than slight noise have no more than a slight weight.
_WELL_PREDICTED = 3e-3
_SLIGHT_NOISE = 1e-4
_SLIGHT_WEIGHT = 0.05


@dataclass(frozen=True)
class CurveWishes:
    """What the curve must be.

    exact      True to meet the points, False to smooth them, None for whichever predicts best
    direction  1 to rise, -1 to fall, 0 for neither
    strict     whether the user asked for the direction, so that not even a slight dip will do
    """

    exact: bool | None
    direction: int
    strict: bool

    @classmethod
    def of(cls, survey: Survey, exact: bool | None, monotone: bool | None) -> Self:
        if monotone:
            return cls(exact, survey.direction or survey.trend, True)
        return cls(exact, survey.direction if monotone is None else 0, False)

    def allow_dip(self, trial: Trial, dip: float) -> bool:
        if self.strict:
            return dip <= trial.survey.rounding
        # Points that obey a formula to the last digit show where it turns between two of them.
        return dip <= NEGLIGIBLE_DIP or is_formula(trial)

    def allow(self, trial: Trial) -> bool:
        if not trial.can_be_built:
            return False
        if self.exact and not trial.meets_points:
            return False
        if self.exact is False and not trial.allows_for_noise:
            return False
        return not self.direction or self.allow_dip(trial, trial.setback(self.direction))


def is_formula(trial: Trial) -> bool:
    """Whether it is a polynomial that meets more points than it has coefficients."""
    surplus_points = len(trial.survey) - trial.freedom
    return trial.kind.degree is not None and trial.meets_points and surplus_points > 0


def cost(trial: Trial) -> float:
    """Minus the logarithm of a trial's weight. More points make the same lead count for more."""
    # The two ends are never left out, but count as points.
    total = (len(trial.errors) + 2) / 2 * np.log(trial.score)
    degree = trial.kind.degree
    if degree is None:
        return float(total)
    # Of so many degrees, one is likely to score well by luck.
    total += degree + 1
    # But points seldom lie close to a line, a parabola or a cubic by chance.
    # In log y the largest values alone decide the score, and a curve that bends meets those easily.
    if degree <= (1 if SPACES[trial.space].log_y else _HIGHEST_LAW):
        closeness = max(np.log(_BLIND_ERROR / trial.score), 0)
        total -= _CREDIT_OF_LAW / max(degree + 1, 2) * closeness
    return float(total)


def weights_of(trials: Sequence[Trial], sharpness: float = 1.0) -> Array:
    """Each trial's weight in the consensus. A sharpness below 1 makes them more even."""
    costs = np.array([cost(trial) for trial in trials])
    if _shows_noise(trials, costs):
        follows = [trial.meets_points or not trial.smooths for trial in trials]
        costs[follows] += _COST_OF_FOLLOWING_NOISE
    weights: Array = np.exp(sharpness * (costs.min() - costs))
    weights /= weights.sum()
    return weights


def _shows_noise(trials: Sequence[Trial], costs: Array) -> bool:
    """Whether noise is certain, or the points go up and down and a far simpler curve does as well.

    Leave-one-out errors are mostly noise then, and barely show how much better that curve is.
    """
    survey = trials[0].survey
    if survey.has_noise:
        return True
    if survey.direction or len(survey) < _FEWEST_FOR_HEAVY_NOISE:
        return False
    return any(
        not trial.meets_points and trial.freedom <= len(survey) / 2
        for trial, own in zip(trials, costs)
        if own <= costs.min() + _CLOSE_COST
    )


def credible(
    trials: Sequence[Trial],
    lacking: Collection[Trial],
    wishes: CurveWishes,
    rounding: TableRounding | None,
) -> list[Trial]:
    """The trials that have a say in the consensus and the band."""
    calm = [trial for trial in trials if not trial.swings]
    if rounding is not None and len(rounding.survey) >= FEWEST_TO_SMOOTH:
        # The treads of a staircase predict each other, which would favour curves that follow it.
        smooth = [trial for trial in calm if rounding.is_all_that_is_left_by(trial)]
        if any(map(wishes.allow, smooth)):
            return smooth

    def is_credible(trial: Trial) -> bool:
        if trial in lacking or (wishes.exact and not trial.meets_points):
            return False
        if wishes.exact is False and not trial.allows_for_noise:
            return False
        if trial.swings and not is_formula(trial):
            return False
        survey = trial.survey
        if survey.known_noise is not None and trial.smooths:
            few = len(survey.rows) < _FEWEST_FOR_HEAVY_NOISE
            return (trial.noise / survey.known_noise) ** 2 <= (_MISFIT_IF_FEW if few else _MISFIT)
        if trial.meets_points or wishes.exact is False or survey.has_noise:
            return True
        if wishes.direction and not survey.direction:
            # No curve through the points can be monotone.
            return True
        fewest = _FEWEST_FOR_HEAVY_NOISE if trial.noise > _HEAVY_NOISE else _FEWEST_FOR_NOISE
        return len(survey.rows) >= fewest

    return _reaching([trial for trial in trials if is_credible(trial)] or calm or list(trials))


def _reaching(trials: list[Trial]) -> list[Trial]:
    """Without those that stop short of the first x, unless far better or a law rising from it."""
    whole = [trial for trial in trials if not trial.stops_short]
    if len(whole) in (0, len(trials)):
        return trials
    best = min(whole, key=lambda trial: trial.score)
    return [
        trial
        for trial in trials
        if not trial.stops_short
        or (trial.kind.degree == 1 and trial.survey.trend > 0)
        or trial.score < _WORTH_STOPPING_SHORT * best.score
    ]


def ranked(trials: Sequence[Trial], voters: Sequence[Trial], wishes: CurveWishes) -> list[Trial]:
    """The trials that the wishes allow, from the most advisable down."""
    allowed = [trial for trial in trials if wishes.allow(trial)]
    if not allowed:
        raise CurveError("no curve does all that was asked; leave exact or monotone open")
    survey, weights = trials[0].survey, weights_of(voters)
    inside = survey.inside
    values = np.array([trial.values[inside] for trial in voters])
    consensus = weighted_median(values, weights)

    def distance(one: Array, other: Array) -> float:
        return float(np.sqrt(np.mean((one - other) ** 2)))

    allowed.sort(key=lambda trial: (trial not in voters, distance(trial.values[inside], consensus)))
    nearest = allowed[0]
    spread = np.sqrt(weights @ ((values - consensus) ** 2).mean(axis=1))

    def will_do(trial: Trial) -> bool:
        if trial not in voters or not as_good(trial.errors, nearest.errors, survey.rounding):
            return False
        # Two curves are the same answer if they differ no more than the good ones do anyway.
        return bool(distance(trial.values, nearest.values) <= spread + survey.negligible)

    alike = [nearest, *filter(will_do, allowed)]
    # Over decades, an error that is slight beside the largest y can swamp the smallest.
    if survey.y.min() > 0 and survey.y.max() > _WIDE_RATIO * survey.y.min():
        alike = _in_log_y(nearest, [trial for trial in allowed if trial in voters]) or alike
    formulas = [trial for trial in allowed if is_formula(trial)]
    first = min(
        formulas or _for_straight_runs(nearest, allowed) or alike,
        key=lambda trial: trial.complexity,
    )
    return [first, *(trial for trial in allowed if trial is not first)]


def _in_log_y(nearest: Trial, others: Sequence[Trial]) -> list[Trial]:
    """Those in log y that predict nearly as well, and miss by a far smaller fraction of each y."""
    if SPACES[nearest.space].log_y:
        return []
    return [
        trial
        for trial in others
        if SPACES[trial.space].log_y
        and trial.score <= _PRICE_OF_LOG_Y * nearest.score
        and trial.relative_score < _GAIN_OF_LOG_Y * nearest.relative_score
    ]


def _for_straight_runs(nearest: Trial, allowed: Sequence[Trial]) -> list[Trial]:
    """The curve that keeps exact straight runs straight, if the points have them.

    Leaving out a corner spoils every curve alike, so the scores cannot show what it is worth.
    """
    survey = nearest.survey
    if survey.has_noise or not nearest.meets_points or not survey.has_straight_runs:
        return []
    wanted = LINEAR if survey.is_broken_line else PLAIN_AKIMA
    plain = [trial for trial in allowed if trial.space == SPACE.default]
    return [trial for trial in plain if trial.kind == wanted and not trial.swings]


def ties(chosen: Trial, others: Sequence[Trial]) -> list[Trial]:
    """The simplest trial of each other family that predicts as well as the chosen one."""
    if not chosen.meets_points:
        others = [trial for trial in others if not _follows_noise(trial, chosen)]
    found: dict[str, Trial] = {}
    for trial in sorted(others, key=lambda trial: trial.complexity):
        if trial.kind.family != chosen.kind.family and as_good(
            trial.errors, chosen.errors, chosen.survey.rounding
        ):
            found.setdefault(trial.kind.family, trial)
    return list(found.values())[:_MOST_TIES]


def _follows_noise(trial: Trial, chosen: Trial) -> bool:
    """Whether it meets every site, or leaves far less scatter than the chosen curve found."""
    return not trial.smooths or trial.noise < chosen.noise / 2


def could_be_noisy(chosen: Trial, voters: Sequence[Trial], wishes: CurveWishes) -> bool:
    """Whether the points are too few or too ill predicted to rule noise out, or fits find some."""
    smoothing = [trial.noise > _SLIGHT_NOISE and wishes.allow(trial) for trial in voters]
    if len(chosen.survey) < _FEWEST_FOR_NOISE or np.median(chosen.errors) > _WELL_PREDICTED:
        return True
    return bool(weights_of(voters)[smoothing].sum() > _SLIGHT_WEIGHT)


def weighted_median(values: Array, weights: Array) -> Array:
    """Of each column."""
    order = np.argsort(values, axis=0)
    middle = (np.cumsum(weights[order], axis=0) < 0.5).sum(axis=0)
    columns = np.arange(values.shape[1])
    median: Array = values[order[middle, columns], columns]
    return median
