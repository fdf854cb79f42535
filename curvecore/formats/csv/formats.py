"""The CSV exports: even samples, a lookup table, and coefficients."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from curvecore.analysis.reading import x_range
from curvecore.analysis.sampling import even_samples, even_steps
from curvecore.disk import one_line
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.formats import lookups
from curvecore.formats.csv.rows import as_text, curve_rows, sample_table, surface_rows
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.reports.coefficients import Row, coefficient_rows
from curvecore.schemes.options import Option


def _output(export: Export, rows: list[Row]) -> Output:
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


def _samples(export: Export) -> Output:
    shape, tables = export.shape, []
    by = export.options["by"] or ("x" if shape.function else "t")
    for spec, curve in export.curves():
        with _naming(spec):
            t = even_samples(curve, by, export.options["samples"])
            table = sample_table(shape, curve, t)
        if by == "x":
            # The x that was asked for, without the rounding of finding it on the curve.
            table[:, 0 if shape.function else 1] = even_steps(*x_range(curve), len(t))
        tables.append((spec, table))
    return _output(export, curve_rows(shape, tables))


def _grid(export: Export) -> Output:
    surface = next(each for each in export.document.surfaces if each is export.item)
    return _output(export, surface_rows(surface, export.options["samples"]))


def _lookup(export: Export) -> Output:
    shape, named = export.shape, lookups.shape_with_units(export)
    tables, found = [], []
    for spec, curve in export.curves():
        with _naming(spec):
            lookup = lookups.lookup_of(named, curve, export.options, extras=True)
            keys, values = lookup.table.keys, lookup.table.values
        if lookup.wishes.fewer_rows or lookup.wishes.short_digits:
            tables.append((spec, np.column_stack([keys, values])))
        else:
            tables.append((spec, sample_table(shape, curve, lookup.columns.parameter(keys))))
        found.append(lookup)
    output = _output(export, curve_rows(shape, tables))
    return replace(
        output,
        summary=f"{output.summary} The largest error is {lookups.error_text(found)}.",
        plot=lambda: lookups.error_figure(named, found, [spec.label for spec, _ in tables]),
    )


def _coefficients(export: Export) -> Output:
    curves = export.curves()
    rows: list[Row] = []
    for spec, curve in curves:
        if rows:
            rows.append([])
        if len(curves) > 1:
            rows.append([spec.label])
        rows += coefficient_rows(export.shape, curve)
    return _output(export, rows)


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
        (_BY, _SAMPLES),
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
        (lookups.TOLERANCE, lookups.FEWER_ROWS, lookups.SHORT_DIGITS),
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
        chooses_curve=True,
        suits=lambda export: export.has_curves,
        flag="coefficients",
        mime="text/plain",
        suffix="coefficients",
    ),
)
