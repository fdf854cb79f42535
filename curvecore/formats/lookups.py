"""What the lookup tables of every format share: options, and the error in words and as a plot."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from curvecore.analysis.lookup.columns import KeyedColumns, Tolerance
from curvecore.analysis.lookup.design import Lookup, TableWishes
from curvecore.analysis.lookup.table import rounded_up
from curvecore.curve import Curve
from curvecore.disk import one_line
from curvecore.document.shape import Shape
from curvecore.document.typed import parse_number
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure, Key, Mark, Stroke
from curvecore.figure.palette import curve_color
from curvecore.figure.plots import thinned_graph
from curvecore.formats.export import Export
from curvecore.formats.inverse import inverse_shape, wants_inverse
from curvecore.numerics.syntax import number_text
from curvecore.reports.wording import quantity
from curvecore.schemes.options import Option


class _ToleranceOption(Option):
    """A number, or a percentage, which is stored as text such as `0.1%`."""

    def check(self, value: Any) -> Any:
        if not isinstance(value, str) or not value.endswith("%"):
            return super().check(value)
        percent = parse_number(value.removesuffix("%").strip())
        if not 0 < percent < 100:
            raise CurveError(f"a tolerance must be above 0% and below 100%, not {value:.40}")
        return f"{number_text(percent)}%"


TOLERANCE = _ToleranceOption(
    "tolerance",
    "Tolerance",
    "value",
    "The largest error of a lookup table that is read by linear interpolation: a number in the "
    "units of each column, or a percentage of each value, such as 0.1%",
    0.001,
    # The dialog suggests these.
    choices=("1%", "0.1%", "0.01%"),
    high=1e100,
)
FEWER_ROWS = Option(
    "fewer_rows",
    "Fewer rows, which may lie off the curve",
    "flag",
    "Let the rows of a lookup table lie off the curve by up to the tolerance, which saves about "
    "a quarter of them",
    False,
)
SHORT_DIGITS = Option(
    "short_digits",
    "Only the digits that are needed",
    "flag",
    "Round the numbers of a lookup table as far as the tolerance allows; it holds after rounding",
    False,
)
ABOUT_TOLERANCE = (
    "Type the tolerance in the units of the values, such as 0.01, or as a percentage of each "
    "value, such as 0.1%."
)


def first_options(export: Export) -> dict[str, Any]:
    """The dialog starts with about a thousandth: of the range, or of values that span decades."""
    shape = inverse_shape(export.shape) if wants_inverse(export) else export.shape
    # An excluded point may be a code such as −999.
    values = shape.without_excluded.points[:, 1:] if shape.function else shape.points
    spread = float(np.ptp(values, axis=0).max()) if len(values) else 0.0
    if not spread:
        return {}
    if shape.function and shape.extras is None and 0 < 100 * values.min() < values.max():
        return {TOLERANCE.name: "0.1%"}
    return {TOLERANCE.name: float(f"1e{round(math.log10(spread)) - 3}")}


def shape_with_units(export: Export) -> Shape:
    """The shape, with the unit of its drawing in the names of coordinates that have no others."""
    shape, unit = export.shape, export.document.unit
    if shape.labels or not unit:
        return shape
    return replace(shape, labels=tuple(f"{name} ({unit})" for name in shape.coordinate_names))


def value_names(shape: Shape) -> tuple[str, ...]:
    """The coordinates that a table or a function gives: y, or all those of a path."""
    return shape.axis_names[1:] if shape.function else shape.axis_names


def lookup_of(
    shape: Shape, curve: Curve, options: Mapping[str, Any], riders: Curve | None = None
) -> Lookup:
    """The table that a format's options ask for. `riders` are the shape's further columns."""
    names = (*value_names(shape), *(() if riders is None else shape.extra_labels))
    columns = KeyedColumns(curve, shape.function, riders, tuple(map(one_line, names)))
    wishes = TableWishes(**{name: options[name] for name in TableWishes._fields if name in options})
    return Lookup(columns, tolerance_of(options[TOLERANCE.name]), wishes)


def tolerance_of(setting: float | str) -> Tolerance:
    if isinstance(setting, str):
        return Tolerance(float(setting.removesuffix("%")) / 100, relative=True)
    return Tolerance(setting)


def amount_text(error: float, name: str, relative: bool = False) -> str:
    """Such as `0.002 mV in U` for a column named `U (mV)`, or `0.1% of U (mV)`."""
    if relative:
        return f"{rounded_up(100 * error):g}% of {name}"
    column = quantity(name)
    if column.unit:
        return f"{rounded_up(error):g} {column.unit} in {column.name}"
    return f"{rounded_up(error):g} in the units of {name}"


def error_text(lookups: Sequence[Lookup]) -> str:
    """The largest error of each column, over tables with the same tolerance."""
    largest: dict[str, float] = {}
    for lookup in lookups:
        for name, error in zip(lookup.columns.names, lookup.errors.largest):
            largest[name] = max(error, largest.get(name, 0))
    relative = lookups[0].tolerance.relative
    return ", ".join(amount_text(error, name, relative) for name, error in largest.items())


def lookup_error_figure(shape: Shape, lookups: Sequence[Lookup], labels: Sequence[str]) -> Figure:
    """The table less the curve, between dashed lines at the tolerance."""
    tolerance, names = lookups[0].tolerance, lookups[0].columns.names
    factor = 100 if tolerance.relative else 1
    marks: list[Mark] = []
    legend = []
    for lookup, label in zip(lookups, labels):
        for name, errors in zip(lookup.columns.names, lookup.errors.errors.T):
            color = curve_color(len(marks))
            marks.append(Stroke(thinned_graph(lookup.errors.keys, factor * errors), color))
            legend.append(Key(color, (name if len(lookups) == 1 else f"{label}: {name}",)))
    low = min(lookup.columns.range[0] for lookup in lookups)
    high = max(lookup.columns.range[1] for lookup in lookups)
    limit, margin = factor * tolerance.amount, (high - low) / 50 or 1.0
    for level in (-limit, limit):
        marks.append(Stroke(np.array([(low, level), (high, level)]), "muted", dashed=True))
    unit = quantity(names[0]).unit if len(names) == 1 else ""
    y_label = f"error ({unit})" if unit else "error"
    return Figure(
        tuple(marks),
        lambda: (low - margin, -1.25 * limit, high + margin, 1.25 * limit),
        (shape.axis_names[0] if shape.function else "t", "error (%)" if factor > 1 else y_label),
        legend=tuple(legend) if len(legend) > 1 else (),
        x_is_date=shape.x_is_date and shape.function,
    )
