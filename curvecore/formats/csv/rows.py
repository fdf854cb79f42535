"""Tables out: points, samples, coefficients and surface grids, as CSV or for the clipboard."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from curvecore.analysis.sampling import even_steps
from curvecore.arrays import Array, Indices
from curvecore.curve import Curve
from curvecore.document.dates import date_text
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.surface import SurfaceSpec
from curvecore.errors import CurveError
from curvecore.reports.coefficients import TableRow

_CONTROL = re.compile("[\x00-\x1f\ufeff]")


def as_text(rows: Iterable[TableRow], delimiter: str = ",") -> str:
    """Numbers keep every digit. Text that a spreadsheet would run gets an apostrophe first."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(
        [inert(entry) if isinstance(entry, str) else entry for entry in row] for row in rows
    )
    return stream.getvalue()


def inert(text: str) -> str:
    """One line that no spreadsheet takes for a formula."""
    text = " ".join(_CONTROL.sub(" ", text).split())
    return "'" + text if text.startswith(("=", "+", "-", "@")) else text


def _dated(shape: Shape, table: Array, column: int = 0) -> list[TableRow]:
    rows: list[TableRow] = table.tolist()
    if shape.x_is_date:
        for row, x in zip(rows, table[:, column].tolist()):
            row[column] = date_text(x)
    return rows


def _column_names(shape: Shape) -> TableRow:
    return [*shape.axis_names, *(() if shape.extras is None else shape.extra_labels)]


def point_rows(shape: Shape, index: Indices) -> list[TableRow]:
    table = shape.bent.rows.take(index)
    if shape.extras is not None:
        table = np.hstack([table, shape.extras[index]])
    return [_column_names(shape), *_dated(shape, table)]


def sample_table(shape: Shape, curve: Curve, t: Array) -> Array:
    """The coordinates and any further columns at each t, which comes first unless y is of x."""
    columns = [curve(t)] if shape.function else [t, curve(t)]
    if (riders := shape.riders(curve)) is not None:
        columns.append(riders(t))
    return np.column_stack(columns)


class CurveTable(NamedTuple):
    """Numbers like `sample_table`'s. For an inverse, y comes before x."""

    shape: Shape
    spec: CurveSpec
    numbers: Array
    inverse: bool = False

    @property
    def header(self) -> TableRow:
        names = _column_names(self.shape)
        if self.inverse:
            return [names[1], names[0], *names[2:]]
        return names if self.shape.function else ["t", *names]

    @property
    def rows(self) -> list[TableRow]:
        x_column = 0 if self.shape.function and not self.inverse else 1
        return _dated(self.shape, self.numbers, x_column)


def curve_rows(series: Sequence[Sequence[CurveTable]], name_series: bool) -> list[TableRow]:
    """Each series' tables under one header. First columns name the series and the curve."""
    name_curves = any(len(tables) > 1 for tables in series)
    tables = [table for tables in series for table in tables]
    if len({(table.shape.mode, table.shape.dimension, len(table.header)) for table in tables}) > 1:
        raise CurveError("the series have different columns, so export them one at a time")

    def labels(of_series: str, of_curve: str) -> TableRow:
        return [*[of_series] * name_series, *[of_curve] * name_curves]

    # A column that each series names differently gets its plain name.
    first = tables[0]
    extras = tuple(f"column {k + 1}" for k in range(len(first.shape.extra_labels)))
    plain = first._replace(shape=replace(first.shape, labels=(), extra_labels=extras)).header
    columns = zip(plain, *(table.header for table in tables))
    header = [names[0] if len(set(names)) == 1 else name for name, *names in columns]
    rows = [labels("series", "curve") + header]
    for table in tables:
        start = labels(table.shape.name, table.spec.label)
        rows += (start + row for row in table.rows)
    return rows


def surface_rows(spec: SurfaceSpec, count: int) -> list[TableRow]:
    """The fitted heights, with the first coordinate down the side and the second along the top."""
    if not 2 <= count <= 2000:
        raise CurveError("a surface's grid takes 2 to 2000 samples along each side")
    surface = spec.fit()
    u, v = (even_steps(low, high, count) for low, high in surface.domain)
    heights = surface.grid(u, v)
    corner = f"{spec.labels[0]} \\ {spec.labels[1]}"
    return [[corner, *v.tolist()], *np.column_stack([u, heights]).tolist()]
