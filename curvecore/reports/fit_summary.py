"""A fit as a small table and a few short lines, to stand beside its options."""

from typing import NamedTuple

import numpy as np

from curvecore.curve import Curve, Remark
from curvecore.document.shape import Shape
from curvecore.numerics.syntax import number_text
from curvecore.reports.coefficients import r_squared_text, reported_terms
from curvecore.reports.wording import counted

_MOST_TERMS = 5
# More terms than these are no longer a small table; the Points tab has them all.
_MOST_ROWS = 12


class FitSummary(NamedTuple):
    """What was found, what is merely good to know, and the reasons to doubt it."""

    results: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def fit_summary(curve: Curve) -> FitSummary:
    """The results are a few parameters with their errors, or the number of knots; then R²."""
    # The note that a fit was made in logarithms is left out, since the line of R² says so.
    fit, results = curve.as_built.fit, []
    if fit is None:
        return FitSummary()
    if isinstance(knots := curve.options.get("knots"), tuple):
        results.append(counted(len(knots), "inner knot"))
    elif curve.options.get("formula") and curve.function and len(fit.terms) <= _MOST_TERMS:
        errors = np.full(len(fit.terms), np.nan) if fit.errors is None else fit.errors
        for term, value, error in zip(fit.terms, fit.coefficients, errors):
            results.append(f"{term} = {with_error(value, error)}")
    r_squared = f"R² = {r_squared_text(fit.r_squared)}"
    if curve.logarithms is not None:
        r_squared += f" for {curve.logarithms.space.description}"
    return FitSummary(
        (*results, r_squared),
        tuple(note for note in fit.notes if isinstance(note, Remark)),
        tuple(note for note in fit.notes if not isinstance(note, Remark)),
    )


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
    fit, rows = curve.as_built.fit, []
    if fit is None:
        return []
    if isinstance(knots := curve.options.get("knots"), tuple):
        rows.append(FitRow("inner knots", len(knots), None, f"{len(knots):,}"))
    elif len(fit.terms) <= _MOST_ROWS and fit.coefficients.size == len(fit.terms):
        (terms, values, errors), _ = reported_terms(shape, curve)
        for k, term in enumerate(terms):
            value, error = float(values[k, 0]), None if errors is None else float(errors[k, 0])
            rows.append(FitRow(term, value, error, *meaningful_digits(value, error)))
    of_logs = " of ln(y)" if curve.logarithms and curve.logarithms.space.log_y else ""
    rows.append(FitRow(f"R²{of_logs}", fit.r_squared, None, r_squared_text(fit.r_squared)))
    if fit.chi_squared is not None and fit.degrees_of_freedom >= 1:
        ratio = fit.chi_squared / fit.degrees_of_freedom
        rows.append(FitRow("χ² per degree of freedom", ratio, None, f"{ratio:.3g}"))
    return rows


def fit_table_text(rows: list[FitRow]) -> str:
    """With every digit and a header, parted by tabs, as a spreadsheet pastes it."""
    lines = ["term\tvalue\tstandard error"]
    for name, value, error, _, error_text in rows:
        full = number_text(error) if error is not None and np.isfinite(error) else error_text
        # A term such as -x would be pasted as a formula.
        name = f"({name})" if name.startswith(("+", "-")) else name
        lines.append(f"{' '.join(name.split())}\t{number_text(value)}\t{full}")
    return "\n".join(lines) + "\n"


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
        texts = [f"{each / 10.0**power:.{power - place}f}e{power}" for each in (value, error)]
    return texts[0], texts[1]


def with_error(value: float, error: float) -> str:
    """Such as "3.230 ± 0.031"."""
    value_text, error_text = meaningful_digits(value, error)
    return f"{value_text} ± {error_text}" if 0 < error < np.inf and error_text else value_text
