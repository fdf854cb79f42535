"""A curve's coefficients, as rows of a table and as text."""

from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from curvecore.analysis import reading
from curvecore.arrays import Array
from curvecore.curve import Curve, Space
from curvecore.document.dates import date_text, elapsed_text, round_start
from curvecore.document.shape import Shape
from curvecore.reports.wording import unit_of_x
from curvecore.schemes.build import build
from curvecore.schemes.fitting.free_knots import MOST_FREE
from curvecore.schemes.fitting.linear import LinearFit
from curvecore.schemes.fitting.nonlinear.fit import ModelResult
from curvecore.schemes.fitting.result import Expansion
from curvecore.schemes.registry import SCHEMES
from curvecore.schemes.space import formula_in_data_units, in_data_x
from curvecore.schemes.timeline import ORIGIN, UNIT

TableRow: TypeAlias = list[str | float]

_MOST_LISTED = 60


def coefficient_rows(shape: Shape, curve: Curve) -> list[TableRow]:
    """Numbers that rebuild the curve: the terms of a sum or a model, or else each piece's."""
    if isinstance(curve.as_built.fit, LinearFit | ModelResult):
        return _fit_rows(shape, curve)
    first_axis, ends = 1 if curve.function else 0, curve.breaks.tolist()
    names = shape.axis_names[first_axis:]
    columns = [*names, "denominator"] if curve.weights is not None else names
    variable, degree = "x" if curve.function else "t", curve.degree
    terms = [f"({variable}-start)^{power}" for power in range(degree + 1)]
    if shape.x_is_date and curve.function:
        unit, ends = unit_of_x(shape), list(map(date_text, ends))
        terms = [f"({unit.name}s since start)^{power}" for power in range(degree + 1)]
        curve = replace(curve, breaks=(curve.breaks - curve.breaks[0]) / unit.seconds)
    with np.errstate(all="ignore"):
        coefficients = reading.power_coefficients(curve)
        sizes = np.abs(coefficients) * (curve.widths[:, None] ** np.arange(degree + 1))[..., None]
        net = curve.homogeneous()
        if not (sizes.sum(axis=1) <= 1e6 * np.abs(net).max(axis=(0, 2))).all():
            # At a high degree the powers cancel; the Bernstein polynomials of the piece do not.
            terms = [f"B{k},{degree}" for k in range(degree + 1)]
            coefficients = net.transpose(2, 0, 1)
    rows: list[TableRow] = [["piece", "start", "end", "of", *terms]]
    for number, piece in enumerate(coefficients[:, :, first_axis:]):
        span = ends[number : number + 2]
        rows += [[number + 1, *span, name, *row] for name, row in zip(columns, piece.T.tolist())]
    return rows


class _Terms(NamedTuple):
    """A fit as it is reported. Terms and knots are in ln(x) where the fit was made in it."""

    expansion: Expansion
    knots: list[float]
    degree: int
    space: Space

    @classmethod
    def of(cls, curve: Curve) -> "_Terms":
        built, space = curve.logarithms or (curve, Space())
        fit = built.fit
        assert fit is not None
        expansion, knots, degree = Expansion.of(fit), [], 0
        if isinstance(fit, LinearFit):
            expansion = fit.expansion
            if fit.knots is not None and expansion.terms == fit.terms:
                knots, degree = fit.knots.tolist(), built.options["degree"]
        terms = tuple(in_data_x(term, space) for term in expansion.terms)
        return cls(expansion._replace(terms=terms), knots, degree, space)


def _in_time_units(shape: Shape, curve: Curve) -> tuple[Curve, str]:
    """A fit on dates as the same fit on the time since a round start, and what its x then means.

    A typed formula, or a fit in ln(x), would be another curve with another x, so it keeps its own.
    """
    if not (shape.x_is_date and curve.function):
        return curve, ""
    options = {name: value for name, value in curve.options.items() if value is not None}
    in_log_x = curve.logarithms is not None and curve.logarithms.space.log_x
    if not isinstance(options.get("basis"), str) or in_log_x:
        return curve, elapsed_text(options.get(ORIGIN.name, 0), options.get(UNIT.name, "second"))
    unit, origin = unit_of_x(shape), round_start(*curve.domain)
    if "knots" in options:
        options["knots"] = (np.array(options["knots"]) - origin) / unit.seconds
    applying: dict[str, Any] = {
        o.name: options.get(o.name)
        for o in SCHEMES[curve.scheme].options
        if o.applies(curve.options)
    }
    points = (curve.points - (origin, 0)) / (unit.seconds, 1)
    return build(curve.scheme, points, **applying), elapsed_text(origin, unit.name)


def reported_terms(shape: Shape, curve: Curve) -> tuple[Expansion, str]:
    """A fit's terms as they are exported, and on dates what the x in them means."""
    timed, meaning_of_x = _in_time_units(shape, curve)
    return _Terms.of(timed).expansion, meaning_of_x


def _equations(shape: Shape, curve: Curve) -> list[str]:
    """One for each fitted coordinate, in the same x as the coefficients; pieces have none."""
    built, space = curve.logarithms or (curve, Space())
    if not isinstance(built.fit, ModelResult):
        return [f"y = {curve.fit.equation}"] if curve.fit and curve.fit.equation else []
    names = shape.coordinate_names[1:] if curve.function else shape.coordinate_names
    return [
        f"{name} = {formula_in_data_units(formula, space)}"
        for name, formula in zip(names, built.fit.find_formulas())
    ]


def equation_text(shape: Shape, curve: Curve) -> str:
    """A fit's equation, with what x means where that is a date; empty if it has none."""
    if curve.fit is None or not curve.fit.equation:
        return ""
    curve, meaning_of_x = _in_time_units(shape, curve)
    (equation,) = _equations(shape, curve)
    return f"{equation}, with x in {meaning_of_x}" if meaning_of_x else equation


def _fit_rows(shape: Shape, curve: Curve) -> list[TableRow]:
    """A row for each term, and then rows for whatever else is needed to make sense of them."""
    curve, meaning_of_x = _in_time_units(shape, curve)
    assert curve.fit is not None
    (terms, table, errors), knots, degree, space = _Terms.of(curve)
    built = curve.as_built
    is_sum, chi_squared = isinstance(built.fit, LinearFit), curve.fit.chi_squared
    names = list(shape.axis_names[1:] if curve.function else shape.axis_names)
    if space.log_y:
        names = [f"ln({name})" for name in names]
    header: TableRow = ["term", *names]
    # A sum of terms that meets its points has errors that are only rounding, unless known.
    if errors is not None and not (is_sum and curve.fit.r_squared == 1 and chi_squared is None):
        several = [f"standard error of {name}" for name in names]
        header += several if len(names) > 1 else ["standard error"]
        table = np.hstack([table, errors])
    rows: list[TableRow] = [[term, *row] for term, row in zip(terms, table.tolist())]
    if curve.closed and built.spline is not None and len(knots) > len(built.breaks):
        # With its first terms repeated, a closed B-spline is an ordinary one on these knots.
        rows = [rows[owner] for owner in built.spline.unrolled()[1]]
    if knots:
        label = "knot in ln(x)" if space.log_x else "knot"
        rows.append(["degree", degree])
        rows += [[label, knot] for knot in knots]
    if not is_sum:
        rows += [["equation", equation] for equation in _equations(shape, curve)]
    if curve.logarithms:
        rows.append(["fitted as", space.description])
    if meaning_of_x:
        rows.append(["x is in", meaning_of_x])
    return [header, *([*row, *[""] * (len(header) - len(row))] for row in rows)]


def fit_lines(shape: Shape, curve: Curve) -> list[str]:
    """What there is to read about a fit: equation, terms with errors, R², knots and notes.

    A curve with an equation needs no `piece_formulas` beside these; its pieces only carry it.
    """
    fit = curve.fit
    if fit is None:
        smoothing = curve.options.get("smoothing")
        return [] if smoothing is None else [f"Smoothing: {smoothing:.4g}"]
    timed, meaning_of_x = _in_time_units(shape, curve)
    terms, coefficients, errors = _Terms.of(timed).expansion
    lines = [equation_text(shape, curve), ""] if fit.equation else []
    lines.append(f"R² = {r_squared_text(fit.r_squared)}")
    if fit.chi_squared is not None:
        lines.append(f"χ² = {fit.chi_squared:.6g}, with {freedom_text(fit.degrees_of_freedom)}")
    lines += _knot_lines(shape, curve)
    lines += (timed.fit or fit).notes
    if meaning_of_x and not fit.equation:
        lines.append(f"In the terms, x is in {meaning_of_x}.")
    lines += ["", "Coefficients:" if errors is None else "Coefficients ± standard errors:"]
    for k, term in enumerate(terms[:_MOST_LISTED]):
        entries = [f"{value:.12g}" for value in coefficients[k]]
        if errors is not None:
            entries = [entry + _error_text(error) for entry, error in zip(entries, errors[k])]
        lines.append(f"{term}:  {', '.join(entries)}")
    if len(terms) > _MOST_LISTED:
        lines.append("… “Copy all” has the rest.")
    return lines


def r_squared_text(value: float) -> str:
    """With enough digits that a fit which is not exact does not read as 1."""
    if abs(value) < 1e-12:
        return "0"  # That of a constant, but for rounding.
    nines = int(-np.log10(1 - value)) if 0 < value < 1 else 0
    return f"{value:.{min(max(nines + 3, 6), 16)}g}"


def freedom_text(freedom: float) -> str:
    """A smoother's degrees of freedom are not whole."""
    number = f"{max(freedom, 0):,.1f}".removesuffix(".0")
    return f"{number} degree{'' if number == '1' else 's'} of freedom"


def _error_text(error: float) -> str:
    return f" ± {error:.4g}" if np.isfinite(error) else " (not determined)"


def _knot_lines(shape: Shape, curve: Curve) -> list[str]:
    built, space = curve.logarithms or (curve, Space())
    if not isinstance(built.fit, LinearFit) or built.spline is None:
        return []
    knots, find_errors = np.array(curve.options["knots"]), built.fit.knot_errors
    if not len(knots):
        return ["No inner knots"]
    count = "1 inner knot" if len(knots) == 1 else f"{len(knots):,} inner knots"
    if len(knots) > MOST_FREE or (len(knots) > 12 and find_errors is None):
        return [count]
    if shape.x_is_date and curve.function:
        return [f"{count} at {', '.join(map(date_text, knots))}"]
    places = [f"{knot:.8g}" for knot in knots]
    if find_errors is not None:
        # A small step in ln(x) is that fraction of x.
        errors = find_errors() * knots if space.log_x else find_errors()
        places = [place + _error_text(error) for place, error in zip(places, errors)]
    return [f"{count} at {'x' if curve.function else 't'} = {', '.join(places)}"]


def piece_formulas(shape: Shape, curve: Curve, piece: int) -> list[str]:
    """One piece written out, such as `y = 0.75(x-1)^3 - …`."""
    part, skip = curve.part(piece, piece + 1), 1 if curve.function else 0
    variable = "x" if curve.function else "t"
    names = list(shape.coordinate_names)
    if curve.weights is not None:
        names = [*(f"{name}·w" for name in names), "w"]
    columns = reading.power_coefficients(part)[0].T
    return [
        f"{name} = {polynomial_text(column, variable, part.domain[0], part.widths[0])}"
        for name, column in zip(names[skip:], columns[skip:])
    ]


def polynomial_text(coefficients: Array, variable: str, origin: float, width: float) -> str:
    """Such as `0.75(x-1)^3 - 2.25(x-1)^2 + 0.5(x-1) + 3`, without terms that are only rounding."""
    shifted = f"({variable}{-origin:+.17g})" if origin else variable
    if origin and float(f"{origin:.15g}") == origin:
        shifted = f"({variable}{-origin:+.15g})"
    with np.errstate(all="ignore"):
        sizes = np.abs(coefficients) * width ** np.arange(len(coefficients))
    text = ""
    for power in np.flatnonzero(sizes > 1e-14 * np.nanmax(sizes))[::-1]:
        factor = ("", shifted, f"{shifted}^{power}")[min(power, 2)]
        value = coefficients[power]
        text += f" {'-' if value < 0 else '+'} {abs(value):.12g}{factor}"
    return ("-" if text.startswith(" - ") else "") + text[3:] or "0"
