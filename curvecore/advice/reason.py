"""The advice in words, with the user's own names and units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from curvecore.advice.choice import CurveWishes, is_formula
from curvecore.advice.trial import Trial
from curvecore.document.dates import date_text
from curvecore.document.shape import Shape
from curvecore.errors import listed
from curvecore.reports.rules import NEGLIGIBLE_DIP
from curvecore.reports.wording import Quantity, quantity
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


def summary(
    chosen: Trial, wishes: CurveWishes, words: Wording, error: float, error_text: str
) -> str:
    """One short line: the curve, why, and the error to expect."""
    name = words.curve(chosen).split(" (a straight line")[0]
    name = name[0].upper() + name[1:]
    if len(chosen.survey.rows) == 2:
        return f"{name}: two points show no more."
    if _is_right_to_rounding(chosen, error):
        return f"{name}: it meets every point exactly."
    if chosen.meets_points:
        why = "the points are exact" if wishes.exact else "the points show no noise"
    else:
        why = f"it smooths a scatter of {_noise_text(chosen, words)}"
    return f"{name}: {why}; good to about {error_text}."


def _is_right_to_rounding(chosen: Trial, error: float) -> bool:
    return is_formula(chosen) and error <= chosen.survey.negligible * chosen.survey.size


def _noise_text(chosen: Trial, words: Wording) -> str:
    if chosen.relative_noise is not None:
        return percentage(chosen.relative_noise)
    return words.height(chosen.noise * chosen.survey.size)


def reason(
    chosen: Trial,
    tied: Sequence[Trial],
    wishes: CurveWishes,
    words: Wording,
    *,
    error: float,
    error_text: str,
    next_x: float,
    could_be_noisy: bool,
) -> str:
    """What the points look like and the curve; then the error to expect and what is as good."""
    survey = chosen.survey
    if len(survey.rows) == 2:
        return (
            "Two points show neither bending nor noise, so the advice is a straight line. "
            f"Nothing can test it until there is a third, best near {words.place(next_x)}."
        )
    points = f"The {len(survey.rows):,} values of {words.y.name}"
    looks = _looks(chosen, wishes, words, could_be_noisy)
    first = f"{points} {looks}{_direction(chosen, wishes)}, so the advice is {words.curve(chosen)}."
    if _is_right_to_rounding(chosen, error):
        second = "It meets every point, so expect no error between them beyond rounding"
    else:
        second = (
            f"Expect it to be off by about {error_text} between the points, "
            f"with most doubt near {words.place(next_x)}"
        )
    if not tied:
        return f"{first} {second}."
    names = listed([words.curve(trial) for trial in tied])
    verb = "is" if len(tied) == 1 else "are"
    if all(chosen.complexity <= trial.complexity for trial in tied):
        return f"{first} {second}; {names} {verb} as good, but less simple."
    return f"{first} {second}; {names} {verb} as good at the points, but less sure between them."


def _looks(chosen: Trial, wishes: CurveWishes, words: Wording, could_be_noisy: bool) -> str:
    if wishes.exact:
        return "are exact, as you said"
    if chosen.meets_points:
        if wishes.exact is False:
            return "were said to be noisy but show no scatter"
        if could_be_noisy and not is_formula(chosen):
            return "are treated as exact, since noise cannot be told from detail"
        return "look exact"
    noise = _noise_text(chosen, words)
    if wishes.exact is None and chosen.noise < _ALL_BUT_EXACT:
        return f"look exact to within about {noise}"
    scatter = f"with a scatter of about {noise}"
    return (
        f"are noisy, as you said, {scatter}" if wishes.exact is False else f"look noisy, {scatter}"
    )


def _direction(chosen: Trial, wishes: CurveWishes) -> str:
    verb = "rise" if wishes.direction > 0 else "fall"
    if wishes.strict:
        return f", and the curve must only {verb}"
    if not wishes.direction or chosen.setback(wishes.direction) > NEGLIGIBLE_DIP:
        return ""
    return f", and they {verb} monotonically"
