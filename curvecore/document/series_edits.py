"""Edits that several series undergo together. Each returns a new document."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from curvecore.document.document import Document
from curvecore.document.shape import Shape
from curvecore.document.typed import parse_number
from curvecore.errors import CurveError
from curvecore.numerics.syntax import number_text


def with_each(
    document: Document, indices: Sequence[int], change: Callable[[Shape], Shape]
) -> Document:
    shapes = list(document.shapes)
    for at in indices:
        shapes[at] = change(shapes[at])
    return replace(document, shapes=tuple(shapes))


def fitted_ends(shape: Shape) -> tuple[float, float]:
    """The range that is set, or else that of the points."""
    if shape.fit_range is not None:
        return shape.fit_range
    x = shape.points[:, 0]
    return float(x.min()), float(x.max())


def with_fit_range(
    document: Document, indices: Sequence[int], ends: tuple[float, float] | None
) -> Document:
    """The ends may come in either order. A range that holds every point is no range."""

    def narrowed(shape: Shape) -> Shape:
        whole = replace(shape, fit_range=None)
        if ends is None or not len(shape):
            return whole
        (low, high), (first, last) = sorted(ends), fitted_ends(whole)
        return whole if low <= first and last <= high else replace(shape, fit_range=(low, high))

    return with_each(document, indices, narrowed)


def with_axis_name(document: Document, indices: Sequence[int], axis: int, name: str) -> Document:
    def named(shape: Shape) -> Shape:
        names = list(shape.axis_names)
        names[axis] = name or shape.coordinate_names[axis]
        return replace(shape, labels=() if tuple(names) == shape.coordinate_names else tuple(names))

    return with_each(document, indices, named)


def values_text(shapes: Sequence[Shape]) -> str:
    """The numbers that place series in a family, with a dash for one that has none."""
    if all(shape.value is None for shape in shapes):
        return ""
    return ", ".join("-" if shape.value is None else number_text(shape.value) for shape in shapes)


def with_typed_values(document: Document, indices: Sequence[int], text: str) -> Document:
    """From text as `values_text` writes it."""
    words = re.findall(r"[^\s,;]+", text) or ["-"] * len(indices)
    if len(words) != len(indices):
        raise CurveError(f"type {len(indices)} numbers, one for each series, not {len(words)}")
    values = iter([None if word in ("-", "–") else parse_number(word) for word in words])
    return with_each(document, indices, lambda shape: replace(shape, value=next(values)))
