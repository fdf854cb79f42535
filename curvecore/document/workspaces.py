"""The three jobs that the window serves, and what is shown of a document in each.

Changing the workspace ticks and unticks curves. It changes no point and removes no curve.
"""

from dataclasses import replace

from curvecore.document import choices
from curvecore.document.additions import MANY_POINTS, looks_unsorted, starting_curves
from curvecore.document.document import Document
from curvecore.document.outline.controls import is_outline
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.schemes.registry import SCHEMES

SCHEMES_WORKSPACE, DATA, DRAWING = "schemes", "data", "drawing"
_SIX = tuple(SCHEMES)[:6]
# Among more points the search for a suggestion takes so long that it waits to be asked for.
MOST_UNASKED = 200_000


def workspace_of(document: Document) -> str:
    """The one that the document names, or else the one that suits what it holds."""
    if document.workspace:
        return document.workspace
    if document.probes:
        return SCHEMES_WORKSPACE
    if document.drawing or document.unit:
        return DRAWING
    shown = [shape for shape in document.shapes if shape.visible]
    if (shown or document.surfaces) and all(map(_has_one_curve_of_y, shown)):
        return DATA
    return SCHEMES_WORKSPACE


def _has_one_curve_of_y(shape: Shape) -> bool:
    count = sum(spec.visible for spec in shape.curves)
    return shape.function and shape.source is None and count == 1


def as_series(shape: Shape, color: int) -> Shape:
    """A shape that was just read from a table, with the choice that it starts on."""
    shape = replace(shape, curves=(), color=color)
    measured = shape.function or looks_unsorted(shape)
    if measured and 2 < len(shape) <= MOST_UNASKED:
        return choices.choose(shape, choices.SUGGESTION)
    return choices.choose(shape, choices.THROUGH)


def as_data(document: Document, first_color: int = 0) -> Document:
    """A document that was just read from a table, as the window opens it."""
    shapes = (as_series(shape, first_color + at) for at, shape in enumerate(document.shapes))
    view = replace(document.view, polygon=False)
    return replace(document, shapes=tuple(shapes), view=view, workspace=DATA)


def joined_by_lines(document: Document) -> Document:
    """A table's series for a preview: lines show the order of the rows, and cost no search."""
    document, line = as_data(document), CurveSpec("linear")
    shapes = (choices.choose(shape, choices.THROUGH, line) for shape in document.shapes)
    return replace(document, shapes=tuple(shapes))


def sharing_axis(document: Document, index: int, axis: int) -> list[int]:
    """Shape `index`, and in Data the series, shown or not, with its quantity on an axis."""
    own, in_data = document.shapes[index], workspace_of(document) == DATA

    def shares(shape: Shape) -> bool:
        is_series = bool(shape.choice) or (shape.visible and shape.function)
        return in_data and is_series and shape.axis_names[axis] == own.axis_names[axis]

    return [at for at, shape in enumerate(document.shapes) if at == index or shares(shape)]


def switched(document: Document, index: int, workspace: str) -> Document:
    """The document in another workspace, while item `index` is being edited."""
    shapes, polygon = list(document.shapes), document.view.polygon
    current = shapes[index] if index < len(shapes) else None
    if workspace == SCHEMES_WORKSPACE and current is not None:
        shapes[index] = _with_six_schemes(current)
        polygon = len(current) <= MANY_POINTS
    elif workspace == DATA:
        for at, shape in enumerate(shapes):
            if shape.choice or at == index:
                shapes[at] = _with_its_choice(shape)
        polygon = False
    view = replace(document.view, polygon=polygon)
    return replace(document, shapes=tuple(shapes), view=view, workspace=workspace)


def _with_six_schemes(shape: Shape) -> Shape:
    """Unless it shows schemes of its own already."""
    if any(spec.visible and not spec.role for spec in shape.curves):
        return shape
    own = [spec for spec in shape.curves if not spec.role]
    listed = {spec.scheme for spec in own}
    usual = [spec for spec in starting_curves(len(shape)) if spec.scheme in _SIX]
    own += [spec for spec in usual if spec.scheme not in listed]
    few = len(shape) <= MANY_POINTS
    wanted = {spec.scheme for spec in usual if few or spec.visible}
    curves = [replace(spec, visible=spec.scheme in wanted) for spec in own]
    curves += [replace(spec, visible=False) for spec in shape.curves if spec.role]
    return replace(shape, curves=tuple(curves))


def _with_its_choice(shape: Shape) -> Shape:
    if shape.choice:
        return choices.choose(shape, shape.choice)
    if sum(spec.visible for spec in shape.curves) == 1 or is_outline(shape):
        return shape
    return choices.choose(shape, choices.SUGGESTION if shape.function else choices.THROUGH)
