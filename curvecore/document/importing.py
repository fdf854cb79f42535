"""The items of one document added to another, at their real size."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecore.document.additions import name_not_in, with_added
from curvecore.document.carrying import PointMap, carried
from curvecore.document.choices import recolored
from curvecore.document.compound import as_duplicates
from curvecore.document.document import Document, View
from curvecore.document.easing import is_easing
from curvecore.document.shape import Shape
from curvecore.document.units import conversion
from curvecore.document.workspaces import SCHEMES_WORKSPACE


def with_imported(document: Document, other: Document) -> tuple[Document, int]:
    """The document with the other's items, and the index of the first.

    One that holds nothing yet also takes over the other's unit and drawing.
    """
    blank = document.items == document.shapes and not any(map(len, document.shapes))
    if blank and not document.drawing:
        taken_over = replace(document, unit=other.unit or document.unit, drawing=other.drawing)
        return with_added(taken_over, other.items)
    factor = conversion(other.unit, document.unit)
    shapes = _as_newcomers(document, [_scaled(shape, factor) for shape in other.shapes])
    return with_added(document, replace(other, shapes=shapes).items)


def with_appended(document: Document, shapes: Sequence[Shape]) -> tuple[Document, list[int]]:
    """The document with copies or parts of its own shapes at the end, and their indices."""
    grown = replace(document, shapes=document.shapes + _as_newcomers(document, shapes))
    return grown, list(range(len(document.shapes), len(grown.shapes)))


def _as_newcomers(document: Document, shapes: Sequence[Shape]) -> tuple[Shape, ...]:
    """With names and paths of their own, and each series in a colour of its own."""
    taken = {shape.name for shape in document.shapes if len(shape)}
    colors = {shape.color for shape in document.shapes if shape.choice}
    named = []
    for shape in as_duplicates(document, shapes):
        if shape.name in taken:
            shape = replace(shape, name=name_not_in(taken, shape.name))
        if shape.choice and shape.color in colors:
            shape = recolored(shape, max(colors) + 1)
        colors.update([shape.color] if shape.choice else [])
        taken.add(shape.name)
        named.append(shape)
    return tuple(named)


def in_unit(document: Document, unit: str) -> Document:
    """In another unit, at the same real size. To or from no unit, the numbers stay."""
    factor = conversion(document.unit, unit)
    shapes = tuple(_scaled(shape, factor) for shape in document.shapes)
    return replace(document, shapes=shapes, unit=unit)


def with_easing(document: Document, easing: Shape) -> tuple[Document, int]:
    """With an easing in view among the schemes, and its index. Only other easings stay shown."""
    if not all(is_easing(shape) for shape in document.shapes if shape.visible):
        document = set_aside(document)
    document, index = with_added(document, [easing])
    return replace(document, workspace=SCHEMES_WORKSPACE), index


def set_aside(document: Document) -> Document:
    """Its shapes hidden, and its probes, note and view settings dropped, to make way for others."""
    hidden = tuple(replace(shape, visible=False) for shape in document.shapes)
    return replace(document, shapes=hidden, probes=(), note="", view=View())


def _scaled(shape: Shape, factor: float) -> Shape:
    """A graph's axes are not lengths, so it keeps its numbers."""
    if shape.function or factor == 1:
        return shape
    size, origin = shape.dimension, shape.origin
    scaled = carried(shape.bent, PointMap.affine(factor * np.eye(size), np.zeros(size)))
    return replace(
        scaled, origin=origin and replace(origin, stroke_width=origin.stroke_width * factor)
    )
