"""Tables out: points, samples, coefficients and surface grids, as CSV or for the clipboard."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from curvecore.analysis import reading, sampling
from curvecore.arrays import Array, Indices
from curvecore.curve import Curve
from curvecore.document.fields import SurfaceSpec
from curvecore.document.shape import CurveSpec, Shape
from curvecore.errors import CurveError
from curvecore.figure.fields import surface_grid
from curvecore.figure.ticks import date_text
from curvecore.formats.disk import one_line

Row: TypeAlias = list[str | float]
_CONTROL = re.compile("[\x00-\x1f\ufeff]")


def as_text(rows: Iterable[Row], delimiter: str = ",") -> str:
    """Numbers keep every digit. Text that a spreadsheet would run gets an apostrophe first."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(
        [_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return stream.getvalue()


def _inert(text: str) -> str:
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


@dataclass(frozen=True)
class Sampling:
    """`by` is t, x, length or tolerance; empty means x for a function and t otherwise."""

    by: str = ""
    count: int = 201
    tolerance: float = 1e-3


def sample_rows(
    shape: Shape, curves: list[tuple[CurveSpec, Curve]], how: Sampling
) -> Iterator[Row]:
    """With several curves, a first column names the one that each row belongs to."""
    named, with_t = len(curves) > 1, not shape.function
    yield [*["curve"] * named, *["t"] * with_t, *_column_names(shape)]
    for spec, curve in curves:
        try:
            if how.by == "tolerance":
                t = sampling.lookup_table(curve, how.tolerance, by_x=shape.function)
            else:
                t = sampling.even_samples(curve, how.by or ("t" if with_t else "x"), how.count)
            riders = shape.riders(curve)
        except CurveError as refusal:
            raise CurveError(one_line(f"{spec.label}: {refusal}")) from None
        table = np.column_stack([*[t] * with_t, curve(t), *([riders(t)] if riders else [])])
        for row in _dated(shape, table, int(with_t)):
            yield [spec.label, *row] if named else row


def coefficient_rows(shape: Shape, curve: Curve) -> list[Row]:
    """A fit's own coefficients; for any other curve, each piece's in powers of t − start."""
    names = shape.axis_names[int(curve.function) :]
    if curve.fit is not None:
        table = curve.fit.coefficients.reshape(len(curve.fit.terms), -1).tolist()
        found: list[Row] = [[term, *row] for term, row in zip(curve.fit.terms, table)]
        return [["term", *names], *found]
    variable = "x" if curve.function else "t"
    columns = [*names, "denominator"] if curve.weights is not None else names
    powers = [f"({variable}-start)^{power}" for power in range(curve.degree + 1)]
    rows: list[Row] = [["piece", "start", "end", "of", *powers]]
    coefficients = reading.power_coefficients(curve)[:, :, int(curve.function) :]
    for number, piece in enumerate(coefficients):
        span = curve.breaks[number : number + 2].tolist()
        rows += [[number + 1, *span, name, *row] for name, row in zip(columns, piece.T.tolist())]
    return rows


def piece_formulas(shape: Shape, curve: Curve, piece: int) -> list[str]:
    """One piece written out, such as `y = 0.75(x-1)^3 - …`."""
    part, skip = curve.part(piece, piece + 1), int(curve.function)
    names = list(shape.coordinate_names)
    if curve.weights is not None:
        names = [*(f"{name}·w" for name in names), "w"]
    columns = reading.power_coefficients(part)[0].T
    return [
        f"{name} = {reading.polynomial_text(column, 'tx'[skip], part.domain[0], part.widths[0])}"
        for name, column in zip(names[skip:], columns[skip:])
    ]


def surface_rows(spec: SurfaceSpec, count: int) -> list[Row]:
    """The fitted heights, with the first coordinate down the side and the second along the top."""
    if not 2 <= count <= 2000:
        raise CurveError("a surface's grid takes 2 to 2000 samples along each side")
    u, v, heights = surface_grid(spec, count)
    corner = f"{spec.labels[0]} \\ {spec.labels[1]}"
    return [[corner, *v.tolist()], *np.column_stack([u, heights]).tolist()]
