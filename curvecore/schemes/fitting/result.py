"""What a fit reports."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, as_floats, frozen
from curvecore.curve.fit import Fit
from curvecore.errors import CurveError
from curvecore.numerics.syntax import number_text
from curvecore.schemes.fitting.data import Samples
from curvecore.schemes.fitting.diagnosis import chi_squared_notes, residual_notes
from curvecore.schemes.fitting.uncertainty import Uncertainty


@dataclass(frozen=True, eq=False)
class FitResult:
    """The `Fit` of a curve. Each figure is worked out when it is first asked for.

    terms              the name of each coefficient
    find_coefficients  gives the coefficients, (p,) or (p, d)
    predict            takes t (k,) to the fitted values (k, d), which leave out the x of y(x)
    find_samples       gives what was fitted
    is_graph           whether the fit is of one y against x
    uncertainty        None where the fit has no standard errors
    find_equation      gives the right-hand side of y = …; asked only of a graph
    find_notes         gives the notes of the method, to which `diagnosis` adds its own
    count_parameters   gives how many numbers were free, in all; by default, the coefficients
    design             takes t (k,) to the effect (k, p) of each parameter, if nothing holds them
    find_suspect_notes names the wrong points; `build` gives it, since it knows their rows
    """

    terms: tuple[str, ...]
    find_coefficients: Callable[[], Array]
    predict: Callable[[Array], Array]
    find_samples: Callable[[], Samples]
    is_graph: bool
    uncertainty: Uncertainty | None = None
    find_equation: Callable[[], str] = str
    find_notes: Callable[[], tuple[str, ...]] = tuple
    count_parameters: Callable[[], float] | None = None
    design: Callable[[Array], Array] | None = None
    find_suspect_notes: Callable[[], tuple[str, ...]] = field(default=tuple, kw_only=True)

    @cached_property
    def coefficients(self) -> Array:
        return self._shaped(self.find_coefficients())

    @cached_property
    def errors(self) -> Array | None:
        if self.uncertainty is None:
            return None
        return self._shaped(self.uncertainty.errors_from(self.uncertainty.coefficient_gains()))

    @cached_property
    def r_squared(self) -> float:
        return self.find_samples().r_squared(self._misfit)

    @property
    def chi_squared(self) -> float | None:
        return self._misfit if self.find_samples().absolute else None

    @cached_property
    def degrees_of_freedom(self) -> float:
        values = self.find_samples().values
        if self.count_parameters is None:
            return values.size - len(self.terms) * int(values.shape[1])
        return values.size - self.count_parameters()

    @cached_property
    def _residuals(self) -> Array:
        samples = self.find_samples()
        return samples.values - self.predict(samples.t).reshape(samples.values.shape)

    @cached_property
    def _misfit(self) -> float:
        return float((self.find_samples().weights @ self._residuals**2).sum())

    @cached_property
    def equation(self) -> str:
        return self.find_equation() if self.is_graph else ""

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return self.quick_notes + self.find_suspect_notes()

    @cached_property
    def quick_notes(self) -> tuple[str, ...]:
        notes = self.find_notes()
        with np.errstate(all="ignore"):
            if self.is_graph:
                notes += residual_notes(self.find_samples(), self._residuals[:, 0], self.design)
            if self.chi_squared is not None:
                notes += chi_squared_notes(self.chi_squared, self.degrees_of_freedom)
        return notes

    @property
    def has_band(self) -> bool:
        return self.is_graph and self.uncertainty is not None

    def band(self, x: ArrayLike) -> tuple[Array, Array]:
        if not self.is_graph:
            raise CurveError("only a fit of one y against x has a confidence band")
        if self.uncertainty is None:
            raise CurveError(
                "this fit has no confidence band, which needs more points than parameters, "
                "and no constraints or pins"
            )
        at = as_floats(x, "x")
        if not at.size:
            return np.empty(at.shape), np.empty(at.shape)
        with np.errstate(all="ignore"):
            middle = self.predict(at.ravel()).reshape(at.shape)
            half = self.uncertainty.half_width(at.ravel()).reshape(at.shape)
            return middle - half, middle + half

    def _shaped(self, table: Array) -> Array:
        rows = np.array(table).reshape(len(self.terms), -1)
        return frozen(rows[:, 0] if self.is_graph else rows)


class Expansion(NamedTuple):
    """A fit as a sum of coefficients (p, d) times terms, with their standard errors if any."""

    terms: tuple[str, ...]
    coefficients: Array
    errors: Array | None

    @classmethod
    def of(cls, fit: Fit) -> "Expansion":
        """A fit in its own terms."""
        # Not -1, since a model may have no parameters at all.
        shape = (len(fit.terms), 1 if fit.coefficients.ndim == 1 else fit.coefficients.shape[1])
        errors = None if fit.errors is None else fit.errors.reshape(shape)
        return cls(fit.terms, fit.coefficients.reshape(shape), errors)


def shifted_text(text: str, centre: float) -> str:
    """`text` less `centre`, as a factor: such as `(x - 5)`."""
    if centre == 0:
        return text
    return f"({text} {'-' if centre > 0 else '+'} {number_text(abs(centre))})"


def sum_text(terms: tuple[str, ...], coefficients: Array) -> str:
    """Such as `3 - 2*x + 0.5*(1 + exp(x))`."""
    text = ""
    for term, value in zip(terms, coefficients):
        if value != 0:
            factor = "" if term == "1" else f"*{_as_factor(term)}"
            text += f" {'-' if value < 0 else '+'} {number_text(abs(value))}{factor}"
    if text.startswith(" - "):
        return "-" + text[3:]
    return text[3:] or "0"


def _as_factor(term: str) -> str:
    """The term, in brackets if it has a sign outside any."""
    depth = 0
    for character in term:
        depth += {"(": 1, ")": -1}.get(character, 0)
        if depth == 0 and character in "+-−":
            return f"({term})"
    return term
