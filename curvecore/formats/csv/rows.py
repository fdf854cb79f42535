"""Tables out: points, samples, coefficients and surface grids, as CSV or for the clipboard."""

import csv
import io
import re
from collections.abc import Iterable

import numpy as np

from curvecore.analysis.sampling import even_steps
from curvecore.arrays import Array, Indices
from curvecore.curve import Curve
from curvecore.document.dates import date_text
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.surface import SurfaceSpec
from curvecore.errors import CurveError
from curvecore.reports.coefficients import Row

_CONTROL = re.compile("[\x00-\x1f\ufeff]")


def as_text(rows: Iterable[Row], delimiter: str = ",") -> str:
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


def _dated(shape: Shape, table: Array, column: int = 0) -> list[Row]:
    rows: list[Row] = table.tolist()
    if shape.x_is_date:
        for row, x in zip(rows, table[:, column].tolist()):
            row[column] = date_text(x)
    return rows


def _column_names(shape: Shape) -> Row:
    return [*shape.axis_names, *(() if shape.extras is None else shape.extra_labels)]


def point_rows(shape: Shape, index: Indices) -> list[Row]:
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


def curve_rows(shape: Shape, tables: list[tuple[CurveSpec, Array]]) -> list[Row]:
    """Tables like `sample_table`'s, under one header. With several, a first column names each."""
    header = _column_names(shape) if shape.function else ["t", *_column_names(shape)]
    x_column = 0 if shape.function else 1
    if len(tables) == 1:
        return [header, *_dated(shape, tables[0][1], x_column)]
    rows: list[Row] = [["curve", *header]]
    for spec, table in tables:
        rows += ([spec.label, *row] for row in _dated(shape, table, x_column))
    return rows


def surface_rows(spec: SurfaceSpec, count: int) -> list[Row]:
    """The fitted heights, with the first coordinate down the side and the second along the top."""
    if not 2 <= count <= 2000:
        raise CurveError("a surface's grid takes 2 to 2000 samples along each side")
    surface = spec.fit()
    u, v = (even_steps(low, high, count) for low, high in surface.domain)
    heights = surface.grid(u, v)
    corner = f"{spec.labels[0]} \\ {spec.labels[1]}"
    return [[corner, *v.tolist()], *np.column_stack([u, heights]).tolist()]
