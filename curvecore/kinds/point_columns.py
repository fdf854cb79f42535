"""The columns of a shape's table beside its coordinates: tangents, weights and so on."""

from collections.abc import Sequence

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.document import edits
from curvecore.document.ruler import Ruler
from curvecore.document.shape import Shape
from curvecore.document.typed import parse_number
from curvecore.errors import CurveError
from curvecore.kinds.column import Column, with_entries


def point_columns(shape: Shape, ruler: Ruler) -> list[Column]:
    """Those that a shown curve has a use for."""
    columns = [_extra(shape, at) for at in range(len(shape.extra_labels))]
    if shape.sigma is not None:
        columns.append(_sigma(shape.sigma))
    shown = [spec for spec in shape.curves if spec.visible]
    if any(spec.uses("tangents", "end_tangents") for spec in shown):
        first_axis = 1 if shape.function else 0
        columns += [_tangent(shape, axis, ruler) for axis in range(first_axis, shape.dimension)]
    if any(spec.uses("weights") for spec in shown):
        columns.append(_weights(shape))
    if shape.excluded is not None or any(spec.entry.family == "fit" for spec in shown):
        columns.append(_included(shape))
    return columns


def _extra(shape: Shape, at: int) -> Column:
    def write(shape: Shape, rows: Indices, texts: Sequence[str]) -> Shape:
        assert shape.extras is not None
        values = with_entries(shape.extras[rows], np.s_[:, at], list(map(parse_number, texts)))
        return edits.set_per_point(shape, "extras", rows, values)

    extras, help = shape.extras, "A further column, which rides along the curves"
    assert extras is not None
    return Column(shape.extra_labels[at], help, lambda row: float(extras[row, at]), write)


def _tangents_in_force(shape: Shape, rows: Indices) -> Array:
    """The given tangents, and for the rest those that the first curve to take them has chosen."""
    given = np.full((len(rows), shape.dimension), np.nan)
    if shape.tangents is not None:
        given = shape.tangents[rows]
    automatic = np.isnan(given).any(axis=1)
    if automatic.any():
        spec = next(s for s in shape.curves if s.visible and s.uses("tangents", "end_tangents"))
        curve = shape.build_curve(spec)
        assert curve.params is not None
        # A function's curve may skip excluded points, and then has no t of theirs.
        t = shape.points[:, 0] if shape.function else curve.params
        given[automatic] = curve(np.clip(t[rows[automatic]], *curve.domain), 1)
    return given


def _tangent(shape: Shape, axis: int, ruler: Ruler) -> Column:
    factor = ruler.tangent_factor(shape, axis)

    def read(row: int) -> float | str:
        if shape.tangents is None or np.isnan(shape.tangents[row]).any():
            return "auto"
        tangent = shape.tangents[row]
        with np.errstate(all="ignore"):
            return float(tangent[1] / tangent[0] if shape.function else tangent[axis] * factor)

    def write(shape: Shape, rows: Indices, texts: Sequence[str]) -> Shape:
        typed = np.array([text.strip().lower() not in ("", "auto") for text in texts])
        tangents = np.full((len(rows), shape.dimension), np.nan)
        tangents[typed] = 1 if shape.function else _tangents_in_force(shape, rows[typed])
        tangents[typed, axis] = [parse_number(text) for text, given in zip(texts, typed) if given]
        tangents[typed, axis] /= factor
        return edits.set_per_point(shape, "tangents", rows, tangents)

    title = "slope" if shape.function else f"tangent d{shape.coordinate_names[axis]}/dt"
    help = "For curves that take tangents. Empty or “auto” lets the neighbours decide"
    return Column(title, help, read, write)


def _sigma(sigma: Array) -> Column:
    def write(shape: Shape, rows: Indices, texts: Sequence[str]) -> Shape:
        values = list(map(parse_number, texts))
        if min(values) <= 0:
            raise CurveError("a point's error must be above zero")
        return edits.set_per_point(shape, "sigma", rows, values)

    return Column("± error", "The known standard error of y", lambda row: float(sigma[row]), write)


def _weights(shape: Shape) -> Column:
    def write(shape: Shape, rows: Indices, texts: Sequence[str]) -> Shape:
        return edits.set_per_point(shape, "weights", rows, list(map(parse_number, texts)))

    help = "How strongly the point pulls a Bézier curve, a B-spline or a fit"
    weights = shape.weights
    return Column("weight", help, lambda row: 1 if weights is None else float(weights[row]), write)


def _included(shape: Shape) -> Column:
    def read(row: int) -> str:
        return "0" if shape.excluded is not None and shape.excluded[row] else "1"

    def write(shape: Shape, rows: Indices, texts: Sequence[str]) -> Shape:
        return edits.set_per_point(shape, "excluded", rows, [parse_number(t) == 0 for t in texts])

    return Column("in fits", "Untick to leave the point out of fits", read, write, ticked=True)
