"""The CSV exports: even samples, a lookup table, and coefficients."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from curvecore.analysis.inverted import in_polynomials
from curvecore.analysis.lookup.design import Lookup
from curvecore.analysis.reading import x_range
from curvecore.analysis.sampling import even_samples, even_steps
from curvecore.disk import one_line
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.formats import lookups
from curvecore.formats.csv.rows import CurveTable, as_text, curve_rows, sample_table, surface_rows
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.inverse import INVERSE, inverse_curve, inverse_shape, wants_inverse
from curvecore.formats.series import ALL_SERIES, for_each, series_exports, wants_all
from curvecore.reports.coefficients import TableRow, coefficient_rows
from curvecore.schemes.options import Option

T = TypeVar("T")


def _output(export: Export, rows: list[TableRow]) -> Output:
    text = as_text(rows, "\t" if export.clipboard else ",")
    # Without a mark, Excel reads anything beyond ASCII in the local code page.
    encoding = "utf-8" if text.isascii() or export.clipboard else "utf-8-sig"
    return Output(text.encode(encoding, "replace"), f"{len(rows) - 1:,} rows.")


@contextmanager
def _naming(spec: CurveSpec) -> Iterator[None]:
    """Say which curve a refusal is about."""
    try:
        yield
    except CurveError as refusal:
        raise CurveError(one_line(f"{spec.label}: {refusal}")) from None


def _each_series(export: Export, work: Callable[[Export], T]) -> list[T]:
    return for_each(series_exports(export), work) if wants_all(export) else [work(export)]


def _samples(export: Export) -> Output:
    return _output(export, curve_rows(_each_series(export, _sampled), wants_all(export)))


def _sampled(export: Export) -> list[CurveTable]:
    shape, inverse, tables = export.shape, wants_inverse(export), []
    by = export.options["by"] or ("x" if shape.function else "t")
    for spec, curve in export.curves():
        with _naming(spec):
            stepped = inverse_curve(shape, curve) if inverse else curve
            t = even_samples(stepped, by, export.options["samples"])
            numbers = sample_table(shape, curve, t)
        if inverse:
            numbers[:, [0, 1]] = numbers[:, [1, 0]]
        if by == "x":
            # The steps that were asked for, without the rounding of finding them on the curve.
            numbers[:, 0 if shape.function else 1] = even_steps(*x_range(stepped), len(t))
        tables.append(CurveTable(shape, spec, numbers, inverse))
    return tables


def _grid(export: Export) -> Output:
    surface = next(each for each in export.document.surfaces if each is export.item)
    return _output(export, surface_rows(surface, export.options["samples"]))


class _Lookups(NamedTuple):
    """Those of one series' curves. `shape` names their columns."""

    shape: Shape
    tables: list[CurveTable]
    found: list[Lookup]


def _lookup(export: Export) -> Output:
    series = _each_series(export, _looked_up)
    output = _output(export, curve_rows([each.tables for each in series], wants_all(export)))
    found = [lookup for each in series for lookup in each.found]
    tables = [table for each in series for table in each.tables]
    labels = [table.shape.name if wants_all(export) else table.spec.label for table in tables]
    return replace(
        output,
        summary=f"{output.summary} The largest error is {lookups.error_text(found)}.",
        plot=lambda: lookups.lookup_error_figure(series[0].shape, found, labels),
    )


def _looked_up(export: Export) -> _Lookups:
    shape, named, inverse = export.shape, lookups.shape_with_units(export), wants_inverse(export)
    result = _Lookups(inverse_shape(named) if inverse else named, [], [])
    for spec, curve in export.curves():
        with _naming(spec):
            keyed = inverse_curve(shape, curve) if inverse else curve
            lookup = lookups.lookup_of(result.shape, keyed, export.options, shape.riders(curve))
            keys, values = lookup.table.keys, lookup.table.values
        if inverse or lookup.wishes.fewer_rows or lookup.wishes.short_digits:
            numbers = np.column_stack([keys, values])
        else:
            numbers = sample_table(shape, curve, lookup.columns.parameter(keys))
        result.tables.append(CurveTable(shape, spec, numbers, inverse))
        result.found.append(lookup)
    return result


def _coefficients(export: Export) -> Output:
    blocks = [block for each in _each_series(export, _coefficient_blocks) for block in each]
    rows = [row for block in blocks for row in [[], *block]]
    return _output(export, rows[1:])


def _coefficient_blocks(export: Export) -> list[list[TableRow]]:
    shape, curves, blocks = export.shape, export.curves(), []
    for spec, curve in curves:
        title: TableRow = [shape.name] if wants_all(export) else []
        if len(curves) > 1:
            title.append(spec.label)
        if wants_inverse(export):
            with _naming(spec):
                pieces = in_polynomials(inverse_curve(shape, curve))
            rows = coefficient_rows(inverse_shape(shape), pieces)
        else:
            rows = coefficient_rows(shape, curve)
        blocks.append([title, *rows] if title else rows)
    return blocks


_BY = Option(
    "by",
    "Even in",
    "choice",
    "What grows by the same step from row to row; by default x for a function, else t",
    None,
    ("x", "t", "length"),
    titles=("x", "t", "arc length"),
)
_SAMPLES = Option("samples", "Samples", "integer", "How many rows", 201, low=2, high=2_000_000)

FORMATS = (
    Format(
        "samples",
        "CSV: even samples",
        ".csv",
        _samples,
        (_BY, _SAMPLES, INVERSE, ALL_SERIES),
        chooses_curve=True,
        suits=lambda export: export.has_curves,
        dialog_options=lambda export: {"samples": 101, "by": "x" if export.shape.function else "t"},
        mime="text/plain",
        suffix="samples",
    ),
    Format(
        "grid",
        "CSV: grid of fitted heights",
        ".csv",
        _grid,
        (_SAMPLES,),
        suits=lambda export: bool(export.item in export.document.surfaces),
        dialog_options=lambda _: {"samples": 101},
        mime="text/plain",
        suffix="grid",
    ),
    Format(
        "lookup",
        "CSV: lookup table to a tolerance",
        ".csv",
        _lookup,
        (lookups.TOLERANCE, lookups.FEWER_ROWS, lookups.SHORT_DIGITS, INVERSE, ALL_SERIES),
        chooses_curve=True,
        suits=lambda export: export.has_curves,
        dialog_options=lookups.first_options,
        flag="tolerance",
        mime="text/plain",
        suffix="lookup",
        about=f"Rows to be read by linear interpolation. {lookups.ABOUT_TOLERANCE}",
    ),
    Format(
        "coefficients",
        "CSV: coefficients",
        ".csv",
        _coefficients,
        (INVERSE, ALL_SERIES),
        chooses_curve=True,
        suits=lambda export: export.has_curves,
        flag="coefficients",
        mime="text/plain",
        suffix="coefficients",
    ),
)
