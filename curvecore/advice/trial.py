"""A candidate curve, and how it did on the points."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from curvecore.advice.survey import SpaceView, Survey
from curvecore.arrays import Array
from curvecore.document.spec import CurveSpec
from curvecore.reports.rules import setback, swings
from curvecore.schemes.space import SPACE, SPACES

# A curve in log y whose values differ by this factor has its errors given as fractions of y.
_DECADE = 10
# How much of a repeated row's squared error comes from leaving out its whole site.
_SHARE_OF_SITE = 0.25
# As a share of the range of y. A candidate holds a pin by weight, and so not to the last digit.
_MISS_OF_PIN = 1e-7
# A curve that goes so many ranges of y astray has overflowed, in effect.
_ASTRAY = 1e6
# A mean miss below this share of the known errors is luck, and earns nothing more.
_LUCKY = 0.5
# What each logarithmic axis adds to a curve's complexity: enough to settle a tie, and no more.
_COMPLEXITY_OF_LOG = 0.3


@dataclass(frozen=True)
class CandidateKind:
    """What a candidate is, apart from its space. Two schemes that draw one curve are one kind.

    name        for a sentence, with its article
    complexity  how much there is to explain: where curves are as good, the least is preferred
    family      curves of one family are named as a tie only once
    degree      of a least-squares polynomial; None for any other curve
    """

    name: str
    complexity: float
    scheme: str = field(compare=False)
    options: dict[str, Any] = field(compare=False)
    family: str
    degree: int | None = None


@dataclass(frozen=True, eq=False)
class Trial:
    """Every y here but `heights` is a share of the survey's `size`.

    residuals  (m,) each site's y less the curve's
    misses     (m,) the same for the curve that was not given that site
    values     on the survey's grid, measured from the first site's y
    heights    the same in the data's units, which keeps the digits of a y near zero
    doubt      on the grid, the standard deviation that the candidate itself claims, if any
    freedom    the number of parameters, in effect
    smooths    whether it may miss the points
    """

    survey: Survey
    kind: CandidateKind
    space: str
    residuals: Array
    misses: Array
    values: Array
    heights: Array
    doubt: Array | None
    freedom: float
    smooths: bool

    @classmethod
    def of(
        cls,
        view: SpaceView,
        kind: CandidateKind,
        *,
        fitted: Array,
        left_out: Array,
        values: Array,
        freedom: float,
        smooths: bool,
        doubt: Array | None = None,
    ) -> Self:
        """From y in the view's own space: at the sites, with each left out, and on the grid."""
        survey, size = view.survey, view.survey.size
        heights = view.in_data_units(values)
        # A pin is given to every curve, so it is never left out.
        left_out = np.where(survey.pinned, fitted, left_out)
        return cls(
            survey,
            kind,
            view.space,
            (survey.y - view.in_data_units(fitted)) / size,
            (survey.y - view.in_data_units(left_out)) / size,
            (heights - survey.y[0]) / size,
            heights,
            None if doubt is None else doubt * view.rate(values) / size,
            freedom,
            smooths,
        )

    @property
    def spec(self) -> CurveSpec:
        space = None if self.space == SPACE.default else self.space
        return CurveSpec(self.kind.scheme, {**self.kind.options, SPACE.name: space})

    @property
    def complexity(self) -> float:
        space = SPACES[self.space]
        return self.kind.complexity + _COMPLEXITY_OF_LOG * (space.log_x + space.log_y)

    @property
    def can_be_built(self) -> bool:
        """An interpolant through the means of repeated rows has a say, but cannot be the advice."""
        return not (self.survey.needs_a_fit and CurveSpec(self.kind.scheme).entry.interpolates)

    @property
    def stops_short(self) -> bool:
        """Whether it is in log x, and so cannot reach an excluded point at an x of 0 or less."""
        return SPACES[self.space].log_x and self.survey.low < self.survey.low_in_log_x

    @property
    def allows_for_noise(self) -> bool:
        """Whether it smooths, or else has the noise of repeats or known errors in its band."""
        return self.smooths or self.survey.has_noise

    @cached_property
    def is_proportional(self) -> bool:
        """Whether its errors are better given as fractions of y than in the units of y."""
        y = self.survey.y
        return SPACES[self.space].log_y and bool(y.max() > _DECADE * y.min())

    @cached_property
    def errors(self) -> Array:
        """The size of the leave-one-out miss of each row that tests interpolation."""
        survey = self.survey
        site, misses = survey.site, self.misses
        inner = (site > 0) & (site < len(survey) - 1)
        alone = np.ones(len(site), dtype=bool)
        if survey.repeats_differ:
            alone = np.bincount(site)[site] == 1
            # A row's influence on its own prediction is its share of its site's.
            ratio = np.divide(self.residuals, misses, out=np.zeros(len(misses)), where=misses != 0)
            influence = np.clip(1 - np.nan_to_num(ratio), 0, 1)[site]
            influence *= survey.row_weights / survey.weights[site]
            among_others = (survey.scatter + self.residuals[site]) / (1 - influence)
            # Its twins give a row away, so only leaving them out too tests the curve between sites.
            without_site = survey.scatter + misses[site]
            both = np.sqrt(
                (1 - _SHARE_OF_SITE) * among_others**2 + _SHARE_OF_SITE * without_site**2
            )
            by_row = np.where(alone, misses[site], np.where(inner, both, among_others))
        else:
            by_row = misses[site]
        tested = ~alone | (inner & ~survey.pinned[site])
        weights = survey.row_weights / survey.row_weights.mean()
        errors: Array = (np.abs(by_row) * np.sqrt(weights))[tested]
        return errors

    @cached_property
    def score(self) -> float:
        """The mean absolute leave-one-out error."""
        least = max(self.survey.rounding, _LUCKY * (self.survey.known_noise or 0))
        return max(float(self.errors.mean()), least) if len(self.errors) else least

    @cached_property
    def relative_score(self) -> float:
        """The mean leave-one-out miss of the inner points, each as a fraction of its own y."""
        fractions = np.abs(self.misses * self.survey.size / self.survey.y)[1:-1]
        return float(fractions.mean()) if len(fractions) else 0.0

    @cached_property
    def is_sound(self) -> bool:
        """Whether it meets the pins, and has not overflowed."""
        if (np.abs(self.residuals[self.survey.pinned]) > _MISS_OF_PIN).any():
            return False
        return bool(self.score < _ASTRAY and np.abs(self.values).max() < _ASTRAY)

    @cached_property
    def swings(self) -> bool:
        """Whether it goes far beyond the range of y, as it can in a wide gap."""
        survey = self.survey
        return swings(self.heights[survey.inside], survey.rows[:, 1], survey.rounding * survey.size)

    @cached_property
    def meets_points(self) -> bool:
        survey = self.survey
        return not survey.repeats_differ and bool(np.abs(self.residuals).max() <= survey.rounding)

    @cached_property
    def noise(self) -> float:
        """The standard deviation of a row of average weight about the curve."""
        survey = self.survey
        weights = survey.row_weights / survey.row_weights.mean()
        squares = weights @ (survey.scatter + self.residuals[survey.site]) ** 2
        return float(np.sqrt(squares / max(self.spare_rows, 1)))

    @property
    def spare_rows(self) -> float:
        """The degrees of freedom that are left to test it."""
        return len(self.survey.rows) - self.freedom

    @property
    def reduced_chi_squared(self) -> float | None:
        """χ² per degree of freedom, if the errors are known and there is one to spare."""
        known = self.survey.known_noise
        return None if known is None or self.spare_rows < 1 else (self.noise / known) ** 2

    @cached_property
    def relative_noise(self) -> float | None:
        """`noise` as a fraction of y, if that describes the scatter better than one size does."""
        if not self.is_proportional:
            return None
        survey = self.survey
        y, weights = survey.rows[:, 1], survey.row_weights / survey.row_weights.mean()
        fractions = (survey.scatter + self.residuals[survey.site]) * survey.size / y
        noise = float(np.sqrt(weights @ fractions**2 / max(self.spare_rows, 1)))
        # The likelier of the two is the one that is smaller at the geometric mean of y.
        if noise * np.exp(np.log(y).mean()) < self.noise * survey.size:
            return noise
        return None

    def setback(self, direction: int) -> float:
        """How far, on the grid, the curve goes back against a direction of 1 or -1."""
        return setback(direction * self.values)
