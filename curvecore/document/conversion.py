"""Converting a column of a shape by a formula, such as `x+273.15`, `1000/x` or `ln(y)`."""

import re
from dataclasses import replace

import numpy as np

from curvecore.arrays import LARGEST, Array
from curvecore.document import edits, operations
from curvecore.document.carrying import PointMap, carried
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.numerics.formula import Formula
from curvecore.numerics.parser import Parser
from curvecore.numerics.syntax import has_variable
from curvecore.schemes.timeline import SECONDS_IN

_COORDINATE = re.compile(r"(?<![^\W\d])[xyz](?![A-Za-z_0-9])")
_LEFT_SIDE = re.compile(r"\s*[xyz]\s*=")


def convert_column(shape: Shape, axis: int, formula: str, name: str = "") -> Shape:
    """The shape with one coordinate replaced by a formula in x and y (and z, in space).

    Known errors, exclusions, pins, the fit's range and the curves' options follow, and a function
    stays in order of x. The column is called `name`, or else by the formula. Dates are seconds
    since 1970; they stay dates if they are only shifted by a year or less, as for a time zone.
    Raises `CurveError`, with the row, where the formula has no value.
    """
    if not 0 <= axis < shape.dimension or not len(shape):
        raise CurveError(f"{shape.name} has no such column to convert")
    shape, formula = shape.bent, _LEFT_SIDE.sub("", formula, count=1).strip()
    change = _point_map(shape, axis, formula)
    values = change.image(shape.points)[:, axis]
    _refuse_gaps(shape, formula, values)
    labels = list(shape.axis_names)
    labels[axis] = name.strip() or _named_after(shape, formula)
    converted = replace(carried(shape, change), labels=tuple(labels))
    if axis == 0 and shape.x_is_date:
        shifted = change.is_affine and (change.jacobians[0] == np.eye(shape.dimension)).all()
        near = abs(values[0] - shape.points[0, 0]) <= SECONDS_IN["year"]
        converted = replace(converted, x_is_date=bool(shifted and near))
    return _in_order(shape, converted) if axis == 0 else converted


def _parsed(shape: Shape, text: str) -> Formula:
    """The parser knows one variable, so the coordinates go in as the parameters X, Y and Z."""
    capitals = _COORDINATE.sub(lambda found: found[0].upper(), text)
    try:
        formula = Formula(text, Parser(capitals, True).parse())
    except CurveError as error:
        raise CurveError(str(error).replace(capitals, text)) from None
    known = shape.coordinate_names[:3]
    unknown = [name for name in formula.parameters if name.lower() not in known]
    if unknown or has_variable(formula.tree):
        word = unknown[0].replace("Z", "z") if unknown else "t"
        raise CurveError(f"unknown name “{word}” in “{text}”; call the columns {', '.join(known)}")
    return formula


def _point_map(shape: Shape, axis: int, text: str) -> PointMap:
    formula = _parsed(shape, text)
    used = ["xyz".index(name.lower()) for name in formula.parameters]

    def image(points: Array) -> Array:
        mapped = points.copy()
        mapped[:, axis] = formula(points[:, 0], points.T[used])
        return mapped

    jacobians = np.tile(np.eye(shape.dimension), (len(shape), 1, 1))
    jacobians[:, axis] = 0
    slopes = formula.jacobian(shape.points[:, 0], shape.points.T[used])
    for column, slope in zip(used, slopes.T):
        jacobians[:, axis, column] += slope
    return PointMap(image, jacobians[:1] if (jacobians == jacobians[0]).all() else jacobians)


def _refuse_gaps(shape: Shape, formula: str, values: Array) -> None:
    gaps = np.flatnonzero(~(np.abs(values) <= LARGEST))
    if not len(gaps):
        return
    row = gaps[0]
    place = ", ".join(f"{n} = {v:.12g}" for n, v in zip(shape.coordinate_names, shape.points[row]))
    problem = "is too large" if np.isfinite(values[row]) else "has no value"
    others = f", and in {len(gaps) - 1:,} more" if len(gaps) > 1 else ""
    raise CurveError(f"“{formula}” {problem} in row {row + 1} ({place}){others}")


def _named_after(shape: Shape, formula: str) -> str:
    """Such as "1000/T". The old unit is left out, since it no longer holds."""

    def name(found: re.Match[str]) -> str:
        label = shape.axis_names["xyz".index(found[0])]
        return re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", label) or found[0]

    return _COORDINATE.sub(name, formula)


def _in_order(old: Shape, new: Shape) -> Shape:
    """A function's x rises or falls as it did. One that was in no order is left so."""
    steps = np.diff(old.points[:, 0])
    sense = 1 if (steps >= 0).all() else -1
    if (sense * steps < 0).any() or not edits.is_kept_in_order(old):
        return new
    if edits.x_order(new.points) == -sense:
        # This also swaps the conditions at the two ends, so that each stays with its point.
        return operations.reverse(new)
    return edits.select_points(new, np.argsort(sense * new.points[:, 0], kind="stable"))
