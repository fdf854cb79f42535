"""The advice in words, with the user's own names and units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from curvecore.advice.choice import CurveWishes, is_formula
from curvecore.advice.digits import TableRounding
from curvecore.advice.trial import Trial
from curvecore.document.dates import date_text
from curvecore.document.shape import Shape
from curvecore.errors import listed
from curvecore.reports.rules import NEGLIGIBLE_DIP
from curvecore.reports.wording import Quantity, quantity
from curvecore.schemes.fitting.diagnosis import chi_squared_notes
from curvecore.schemes.space import SPACES

# As a share of the range of y.
_ALL_BUT_EXACT = 1e-6


@dataclass(frozen=True)
class Wording:
    """Names for the two axes."""

    x: Quantity
    y: Quantity
    x_is_date: bool

    @classmethod
    def of(cls, shape: Shape) -> Self:
        x, y = shape.labels or ("", "")
        return cls(quantity(x, "x"), quantity(y, "y"), shape.x_is_date)

    def place(self, x: float) -> str:
        if self.x_is_date:
            return date_text(x)
        return f"{self.x.name} = {self.x.amount(f'{x:.12g}')}"

    def height(self, y: float) -> str:
        """An error in y, which deserves two digits."""
        return self.y.amount(f"{float(f'{y:.2g}'):g}")

    def curve(self, trial: Trial) -> str:
        space = SPACES[trial.space]
        if not space.log_x and not space.log_y:
            return trial.kind.name
        if space.log_x and space.log_y:
            axes, law = "on log-log axes", "a power law"
        elif space.log_x:
            axes, law = f"in log {self.x.name}", "a logarithm"
        else:
            axes, law = f"in log {self.y.name}", "an exponential"
        name = f"{trial.kind.name} {axes}"
        return f"{law} ({name})" if trial.kind.degree == 1 else name


def percentage(fraction: float) -> str:
    return f"{float(f'{100 * fraction:.2g}'):g}%"


@dataclass(frozen=True)
class Findings:
    """What there is to say of the chosen curve.

    rounding        how the table was rounded, if that is what limits the curve
    could_be_noisy  whether points that the curve meets may yet hold noise
    """

    chosen: Trial
    tied: Sequence[Trial]
    wishes: CurveWishes
    words: Wording
    error: float
    error_text: str
    next_x: float
    rounding: TableRounding | None
    could_be_noisy: bool

    @property
    def summary(self) -> str:
        """One short line: the curve, why, and the error to expect."""
        chosen = self.chosen
        name = self.words.curve(chosen).split(" (a straight line")[0]
        name = name[0].upper() + name[1:]
        if len(chosen.survey.rows) == 2:
            return f"{name}: two points show no more."
        if self._is_right_to_rounding:
            return f"{name}: it meets every point exactly."
        if (ratio := chosen.reduced_chi_squared) is not None:
            why = "it agrees with the known errors"
            if chi_squared_notes(ratio * chosen.spare_rows, chosen.spare_rows):
                amount = "more" if ratio > 1 else "less"
                why = f"it misses the points by far {amount} than their errors"
        elif self.wishes.exact:
            why = "the points are exact"
        elif chosen.survey.known_noise is not None:
            why = "the known errors leave nothing to smooth"
        elif self.rounding is not None:
            why = f"the points are rounded to {self.rounding.words}"
        elif chosen.meets_points:
            why = "the points show no noise"
        else:
            why = f"it smooths a scatter of {self._noise_text}"
        return f"{name}: {why}; good to about {self.error_text}."

    @property
    def reason(self) -> str:
        """What the points look like and the curve; then the error to expect and what is as good."""
        chosen, words, count = self.chosen, self.words, len(self.chosen.survey.rows)
        if count == 2:
            return (
                "Two points show neither bending nor noise, so the advice is a straight line. "
                f"Nothing can test it until there is a third, best near {words.place(self.next_x)}."
            )
        points = f"The {count:,} values of {words.y.name} {self._looks}{self._direction}"
        if self._is_right_to_rounding:
            expect = "It meets every point, so expect no error between them beyond rounding"
        else:
            expect = (
                f"Expect it to be off by about {self.error_text} between the points, "
                f"with most doubt near {words.place(self.next_x)}"
            )
        sentences = [f"{points}, so the advice is {words.curve(chosen)}.", f"{expect}{self._ties}."]
        if (ratio := chosen.reduced_chi_squared) is not None:
            warnings = chi_squared_notes(ratio * chosen.spare_rows, chosen.spare_rows)
            sentences += warnings or [f"χ² per degree of freedom is {ratio:.3g}."]
        return " ".join(sentences)

    @property
    def _is_right_to_rounding(self) -> bool:
        survey = self.chosen.survey
        return is_formula(self.chosen) and self.error <= survey.negligible * survey.size

    @property
    def _noise_text(self) -> str:
        if self.chosen.relative_noise is not None:
            return percentage(self.chosen.relative_noise)
        return self.words.height(self.chosen.noise * self.chosen.survey.size)

    @property
    def _looks(self) -> str:
        chosen, exact = self.chosen, self.wishes.exact
        if exact:
            return "are exact, as you said"
        if (sigma := chosen.survey.row_sigma) is not None:
            return f"have known errors of about {self.words.height(float(np.median(sigma)))}"
        if self.rounding is not None and exact is None:
            return f"look rounded to {self.rounding.words}, with little other noise"
        if chosen.meets_points:
            if exact is False:
                return "were said to be noisy but show no scatter"
            if self.could_be_noisy and not is_formula(chosen):
                return "are treated as exact, since noise cannot be told from detail"
            return "look exact"
        if exact is False:
            return f"are noisy, as you said, with a scatter of about {self._noise_text}"
        if chosen.noise < _ALL_BUT_EXACT:
            return f"look exact to within about {self._noise_text}"
        return f"look noisy, with a scatter of about {self._noise_text}"

    @property
    def _direction(self) -> str:
        direction = self.wishes.direction
        verb = "rise" if direction > 0 else "fall"
        if self.wishes.strict:
            return f", and the curve must only {verb}"
        if not direction or self.chosen.setback(direction) > NEGLIGIBLE_DIP:
            return ""
        return f", and they {verb} monotonically"

    @property
    def _ties(self) -> str:
        if not self.tied:
            return ""
        names = listed([self.words.curve(trial) for trial in self.tied])
        verb = "is" if len(self.tied) == 1 else "are"
        if all(self.chosen.complexity <= trial.complexity for trial in self.tied):
            return f"; {names} {verb} as good, but less simple"
        return f"; {names} {verb} as good at the points, but less sure between them"
