"""The option that exports x as a function of y, which every code and table format has."""

from dataclasses import replace

from curvecore.analysis import reading
from curvecore.analysis.inverted import first_reversal, inverted
from curvecore.arrays import as_points
from curvecore.curve import Curve
from curvecore.disk import one_line
from curvecore.document.dates import date_text
from curvecore.document.rows import Rows
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.formats.export import Export
from curvecore.formats.format import ExportOption

INVERSE = ExportOption(
    "inverse",
    "The inverse: x from y",
    "flag",
    "Give x as a function of y, such as temperature from resistance; a tolerance is then one of x",
    False,
    suits=lambda export: export.has_curves and export.shape.function,
)


def wants_inverse(export: Export) -> bool:
    return bool(export.options.get(INVERSE.name))


def _need_function(shape: Shape) -> None:
    if not shape.function:
        raise CurveError("only a function y(x) has an inverse, and these points are a path")


def inverse_shape(shape: Shape) -> Shape:
    """The points and their names, turned round. Dates become plain seconds."""
    _need_function(shape)
    x_name, y_name = shape.axis_names
    labels = (y_name, f"{x_name} (s)" if shape.x_is_date else x_name)
    points = as_points(shape.bent.points[:, ::-1])
    return replace(shape.bent, rows=Rows(points), labels=labels, x_is_date=False)


def inverse_curve(shape: Shape, curve: Curve) -> Curve:
    """The inverse of one of the shape's curves, or a refusal that names the place."""
    _need_function(shape)
    if not reading.is_graph(curve):
        raise CurveError("the curve turns back in x, so it is no function of x")
    reversal = first_reversal(curve)
    if reversal is None:
        return inverted(curve)

    def text(x: float) -> str:
        return date_text(round(x)) if shape.x_is_date else f"{x:.6g}"

    x_name, y_name = shape.axis_names
    place = f"turns back at {x_name} = {text(reversal.x)}"
    if reversal.flat_to is not None:
        place = f"is level from {x_name} = {text(reversal.x)} to {text(reversal.flat_to)}"
    raise CurveError(
        one_line(f"the curve has no inverse: it {place}, where {y_name} = {reversal.y:.6g}")
    )
