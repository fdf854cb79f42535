"""A fit as a small table, to stand beside its options."""

from typing import NamedTuple

import numpy as np

from curvecore.curve import Curve
from curvecore.document.choices import SUGGESTION, choice_of
from curvecore.document.shape import Shape
from curvecore.reports.coefficients import r_squared_text, reported_terms

# More terms than these are no longer a small table; the Points tab has them all.
_MOST_ROWS = 12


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
        for k, term in enumerate(terms):
            value, error = float(values[k, 0]), None if errors is None else float(errors[k, 0])
            name = "constant" if term == "1" else term
            rows.append(FitRow(name, value, error, *meaningful_digits(value, error)))
    of_logs = " of ln(y)" if curve.logarithms and curve.logarithms.space.log_y else ""
    rows.append(FitRow(f"R²{of_logs}", fit.r_squared, None, r_squared_text(fit.r_squared)))
    if fit.chi_squared is not None and fit.degrees_of_freedom >= 1:
        ratio = fit.chi_squared / fit.degrees_of_freedom
        rows.append(FitRow(f"χ² / dof{of_logs}", ratio, None, f"{ratio:.3g}"))
    return rows


def meaningful_digits(value: float, error: float | None) -> tuple[str, str]:
    """The error to two digits, and the value to the same place."""
    if error is None or np.isnan(error):
        return f"{value:.6g}", ""
    if np.isinf(error):
        return f"{value:.6g}", "not determined"
    if error <= 1e-9 * abs(value):
        return f"{value:.9g}", ""
    place = int(f"{error:.1e}".partition("e")[2]) - 1
    size = max(abs(value), error)
    if place <= 3 and 1e-3 <= size < 1e10:
        texts = [f"{round(each, -place) + 0.0:.{max(-place, 0)}f}" for each in (value, error)]
    else:
        power = int(np.floor(np.log10(size)))
        texts = [f"{each / 10.0**power:z.{power - place}f}e{power}" for each in (value, error)]
    return texts[0], texts[1]
