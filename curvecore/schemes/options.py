"""Typed options: what forms show, files store and `build` checks."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from curvecore.arrays import as_floats
from curvecore.errors import CurveError
from curvecore.numerics.formula import HasParametersError, parse_formula

OptionKind = Literal[
    "choice",
    "side",  # a choice between the two ends, which reversing a shape swaps
    "choices",  # any number of the choices at once
    "flag",
    "integer",
    "number",
    "value",  # any number; None is automatic
    "scale",  # a number from zero up that spans many decades; None is automatic
    "params",  # a number for each point
    "knot_vector",  # a list of numbers that grows with the points
    "knots",  # a count, a choice, or a list of numbers that has nothing to do with the points
    "basis",  # a choice or a list of formulas
    "formula",  # one formula, whose unknown names are parameters
    "start",  # a number for some of a formula's parameters
    "bounds",  # a least and a greatest value, either of which may be None, for some of them
    "derivatives",  # for each point, a list of vectors
    "tangents",  # this kind and the next four belong to the points, so a shape stores them
    "end_tangents",
    "weights",
    "pins",  # a flag for each point
    "sigma",  # the standard deviation of each point
]


@dataclass(frozen=True)
class Option:
    """One option of a scheme: its keyword, how a form shows it, and what it accepts.

    Attributes
    ----------
    name : str
        The keyword for `build`, and the key in a document.
    label, help : str
        The words that a form shows beside it, and in its tooltip.
    kind : str
        The kind of value, such as "choice", "flag", "integer" or "number".
    default : object
        The value when none is given. None leaves the choice to the scheme.
    choices : tuple of str
        The words that it accepts.
    low, high : float
        The range of a number.

    Examples
    --------
    >>> import curvecore as cc
    >>> tension = cc.SCHEMES["catmull-rom"].option("tension")
    >>> tension.default, tension.low, tension.check(1)
    (0.0, -1, 1.0)
    """

    name: str
    label: str
    kind: OptionKind
    help: str
    default: Any = None
    choices: tuple[str, ...] = ()
    low: float = 0
    high: float = 1
    # Another option and the values of it under which this one makes sense.
    when: tuple[str, tuple[str, ...]] | None = None
    # The words that a form shows for each of the choices.
    titles: tuple[str, ...] = ()
    # A rare option is folded away until it is asked for, or has a value.
    rare: bool = False
    # Whether it makes sense only for y(x). A shape that is a path leaves it out.
    function_only: bool = False
    # Whether it makes sense only for y(x) on dates. Any other shape leaves it out.
    dates_only: bool = False
    # Further pairs like `when`, any one of which is enough.
    or_when: tuple[tuple[str, tuple[str, ...]], ...] = ()
    # The same option for the other end of the curve. Reversing a shape swaps their values.
    twin: str = ""

    @property
    def from_shape(self) -> bool:
        return self.kind in ("tangents", "end_tangents", "weights", "pins", "sigma")

    def applies(self, options: Mapping[str, Any]) -> bool:
        """Whether the option makes sense, given the values of all the scheme's options."""
        if self.when is None:
            return True
        return any(options[other] in values for other, values in (self.when, *self.or_when))

    def check(self, value: Any) -> Any:
        """The value in its stored form: plain numbers, text and tuples, or a shape's array.

        Raises `CurveError` for a value that the option does not accept.
        """
        whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
        match self.kind:
            case "choices":
                return self._several(value)
            case _ if isinstance(value, str) and value in self.choices:
                return value
            case "formula":
                if not isinstance(value, str):
                    raise self._refusal("text such as a*exp(-b*x)+c", value)
                return parse_formula(value, parameters=True).text
            case "start" | "bounds":
                return self._by_parameter(value)
            case "basis" if isinstance(value, list | tuple) or _looks_like_formulas(value):
                return self._formulas(value.split(",") if isinstance(value, str) else value)
            case "choice" | "side" | "basis":
                others = ", or a list of formulas" if self.kind == "basis" else ""
                raise self._refusal(f"one of {', '.join(self.choices)}{others}", value)
            case "flag":
                if not isinstance(value, numbers.Real | np.bool_):
                    raise self._refusal("true or false", value)
                return bool(value)
            case "integer" | "knots" if whole and self.low <= value <= self.high:
                return int(value)
            case "integer":
                raise self._refusal(f"a whole number from {self.low:g} to {self.high:g}", value)
            case "number" | "scale" | "value":
                if not isinstance(value, numbers.Real) or not self.low <= value <= self.high:  # type: ignore[operator]
                    raise self._refusal(f"a number from {self.low:g} to {self.high:g}", value)
                return float(value)
            case "params" | "knot_vector" | "knots":
                array = as_floats(value, self.name)
                if array.ndim != 1:
                    raise self._refusal("a list of numbers", value)
                return tuple(array.tolist())
            case "derivatives":
                return self._derivatives(value)
        return as_floats(value, self.name, gaps=self.kind in ("tangents", "end_tangents"))

    def _several(self, value: Any) -> tuple[str, ...]:
        listed = value if isinstance(value, list | tuple | set | frozenset) else [value]
        for entry in listed:
            if not isinstance(entry, str) or entry not in self.choices:
                raise self._refusal(f"any of {', '.join(self.choices)}", entry)
        return tuple(choice for choice in self.choices if choice in listed)

    def _by_parameter(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping) or not all(isinstance(name, str) for name in value):
            raise self._refusal("a mapping from the names of parameters", value)
        if self.kind == "start":
            return {name: self._finite(name, number) for name, number in value.items()}
        return {name: self._interval(name, ends) for name, ends in value.items()}

    def _finite(self, name: str, number: Any) -> float:
        if isinstance(number, bool) or not isinstance(number, numbers.Real):
            raise self._refusal(f"a number for {name:.40}", number)
        return float(as_floats(number, f"{self.name} of {name:.40}", largest=1e300))

    def _interval(self, name: str, ends: Any) -> tuple[float | None, float | None]:
        """An open end is stored as None, since JSON has no infinity."""
        if not isinstance(ends, list | tuple | np.ndarray) or len(ends) != 2:
            raise self._refusal(f"a least and a greatest value for {name:.40}", ends)
        low = None if ends[0] in (None, -np.inf) else self._finite(name, ends[0])
        high = None if ends[1] in (None, np.inf) else self._finite(name, ends[1])
        if low is not None and high is not None and low > high:
            raise CurveError(f"the bounds of {name:.40} run backwards, from {low:g} to {high:g}")
        return low, high

    def _formulas(self, texts: Any) -> tuple[str, ...]:
        if not 0 < len(texts) <= 40:
            raise CurveError(f"a typed basis takes 1 to 40 formulas, not {len(texts)}")
        try:
            return tuple(parse_formula(str(text).strip()).text for text in texts)
        except HasParametersError as error:
            refusal = HasParametersError(
                f"“{error.formula}” has parameters, which a basis cannot; "
                "fit it with the Model scheme"
            )
            refusal.formula = error.formula
            raise refusal from None

    def _derivatives(self, value: Any) -> tuple[tuple[tuple[float, ...], ...], ...]:
        if isinstance(value, str | dict) or not hasattr(value, "__len__"):
            raise self._refusal("one list of vectors per point", value)
        lists = [as_floats([] if entry is None else entry, self.name) for entry in value]
        if any(entry.size and entry.ndim != 2 for entry in lists):
            raise CurveError("derivatives must hold, for each point, a list of vectors")
        return tuple(tuple(map(tuple, entry.tolist())) for entry in lists)

    def _refusal(self, wanted: str, value: Any) -> CurveError:
        return CurveError(f"{self.name} must be {wanted}, not {value!r:.60}")


def _looks_like_formulas(value: Any) -> bool:
    """A lone word is taken for a misspelt choice."""
    return isinstance(value, str) and any(sign in value for sign in ",(+-*/^")


SPACINGS = ("uniform", "chord", "centripetal", "chebyshev", "x")


def spacing_option(default: str) -> Option:
    explanation = (
        "How t advances from point to point: in equal steps (uniform), by distance (chord), "
        "by its square root (centripetal), or crowded towards the ends (chebyshev)"
    )
    return Option(
        "spacing",
        "Spacing",
        "choice",
        explanation,
        default,
        SPACINGS,
        titles=("Uniform", "Chord length", "Centripetal", "Chebyshev", "By x"),
    )


PARAMS = Option(
    "params", "t values", "params", "The t of each point, in place of the spacing", rare=True
)
TANGENTS = Option("tangents", "Tangents", "tangents", "dP/dt at each point; NaN is automatic")
END_TANGENTS = Option("end_tangents", "End tangents", "end_tangents", "dP/dt at both ends")
WEIGHTS = Option("weights", "Weights", "weights", "How strongly each point pulls the curve")
PINNED = Option("pinned", "Pinned", "pins", "The points that a fit must pass through")
SIGMA = Option("sigma", "Known errors", "sigma", "The standard deviation of each point, or of all")
