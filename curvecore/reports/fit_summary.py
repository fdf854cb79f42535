"""A fit as a small table, to stand beside its options."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.choices import SUGGESTION, choice_of
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.numerics.formula import parse_formula
from curvecore.reports.coefficients import r_squared_text, reported_terms
from curvecore.schemes.fitting.linear import LinearFit
from curvecore.schemes.fitting.result import Expansion, FitResult

# More terms than these are no longer a small table; the Points tab has them all.
_MOST_ROWS = 12
_MOST_MORE_DIGITS = 8
_PLACES_COMPARED = 20


class FitRow(NamedTuple):
    """A line of a fit's table: in full, and with the digits that mean something.

    `error` is None where there is none, and infinite where the data does not determine the value.
    """

    name: str
    value: float
    error: float | None
    value_text: str
    error_text: str = ""


def fit_table(shape: Shape, curve: Curve) -> list[FitRow]:
    """A few parameters with their errors, or the number of knots; then R² and any χ²."""
    # A suggested curve that has no equation was not chosen for its parameters.
    with_terms = choice_of(shape) != SUGGESTION or bool(curve.fit and curve.fit.equation)
    fit, rows = curve.as_built.fit, []
    if fit is None:
        return []
    if isinstance(knots := curve.options.get("knots"), tuple):
        rows.append(FitRow("inner knots", len(knots), None, f"{len(knots):,}"))
    elif with_terms and len(fit.terms) <= _MOST_ROWS and fit.coefficients.size == len(fit.terms):
        (terms, values, errors), _ = reported_terms(shape, curve)
        more = digits_lost_to_cancelling(shape, curve)
        for k, term in enumerate(terms):
            value, error = float(values[k, 0]), None if errors is None else float(errors[k, 0])
            name = "constant" if term == "1" else term
            rows.append(FitRow(name, value, error, *meaningful_digits(value, error, more)))
    of_logs = " of ln(y)" if curve.logarithms and curve.logarithms.space.log_y else ""
    rows.append(FitRow(f"R²{of_logs}", fit.r_squared, None, r_squared_text(fit.r_squared)))
    if fit.chi_squared is not None and fit.degrees_of_freedom >= 1:
        ratio = fit.chi_squared / fit.degrees_of_freedom
        rows.append(FitRow(f"χ² / dof{of_logs}", ratio, None, f"{ratio:.3g}"))
    return rows


def digits_lost_to_cancelling(shape: Shape, curve: Curve) -> int:
    """How many more digits the parameters need, so that typed again they give the same curve.

    Those of a parabola over the years are each uncertain, but their errors cancel, and their
    roundings do not.
    """
    built = curve.as_built
    fit = built.fit
    # On dates x counts from a start near the points, so the terms do not cancel.
    if shape.x_is_date or not isinstance(fit, FitResult) or not fit.is_graph:
        return 0
    samples = fit.find_samples()
    places = np.linspace(samples.t[0], samples.t[-1], _PLACES_COMPARED)
    try:
        formula = _of_parameters(built, places)
    except CurveError:
        return 0  # Terms such as B2,3, or a process, are no formula to type again.
    _, values, errors = fit.expansion if isinstance(fit, LinearFit) else Expansion.of(fit)
    pairs = list(zip(values[:, 0], [None] * len(values) if errors is None else errors[:, 0]))
    unexplained = max((1 - fit.r_squared) / len(samples.t), 1e-12)
    error_of_curve, exact = np.sqrt(unexplained * samples.values.var()), formula(values[:, 0])
    for more in range(_MOST_MORE_DIGITS):
        shown = np.array([float(meaningful_digits(*pair, more)[0]) for pair in pairs])
        with np.errstate(all="ignore"):
            if not (np.abs(formula(shown) - exact) > error_of_curve).any():
                return more
    return _MOST_MORE_DIGITS


def _of_parameters(built: Curve, t: Array) -> Callable[[Array], Array]:
    """A fit's values at t, as a function of its parameters."""
    if isinstance(built.fit, LinearFit):
        terms = np.column_stack([parse_formula(term)(t) for term in built.fit.expansion.terms])
        return terms.dot
    model = parse_formula(built.options.get("formula", ""), parameters=True)
    return lambda values: model(t, values)


def meaningful_digits(value: float, error: float | None, more: int = 0) -> tuple[str, str]:
    """The error to two digits, and the value to the same place and `more` digits beyond."""
    if error is None or np.isnan(error):
        return f"{value:.{6 + more}g}", ""
    if np.isinf(error):
        return f"{value:.{6 + more}g}", "not determined"
    if error <= 1e-9 * abs(value):
        return f"{value:.{9 + more}g}", ""
    place = int(f"{error:.1e}".partition("e")[2]) - 1
    places = ((value, place - more), (error, place))
    size = max(abs(value), error)
    if place <= 3 and 1e-3 <= size < 1e10:
        texts = [f"{round(each, -last) + 0.0:.{max(-last, 0)}f}" for each, last in places]
    else:
        power = int(np.floor(np.log10(size)))
        texts = [f"{each / 10.0**power:z.{power - last}f}e{power}" for each, last in places]
    return texts[0], texts[1]
