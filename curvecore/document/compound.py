"""Outlines that one element of a drawing holds together, such as a shape and its holes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from curvecore.arrays import Array
from curvecore.document.document import Document
from curvecore.document.operations import reverse
from curvecore.document.outline.dragging import translate
from curvecore.document.shape import Shape


def with_companions(document: Document, indices: Iterable[int]) -> list[int]:
    """These shapes and the others of their elements, in the document's order."""
    chosen = set(indices)
    paths = {origin.path for at in chosen if (origin := document.shapes[at].origin)}
    # The element's number rules out most of a large drawing at once.
    elements = {path[1] for path in paths}
    chosen.update(
        at
        for at, shape in enumerate(document.shapes if paths else ())
        if shape.origin and shape.origin.element in elements
        if shape.origin.path in paths and not shape.reference
    )
    return sorted(chosen)


def moved_together(document: Document, index: int, offset: Array) -> Document:
    """The document with shape `index` moved, and with it the others of its element."""
    shapes = list(document.shapes)
    for at in with_companions(document, [index]):
        shapes[at] = translate(shapes[at], offset)
    return replace(document, shapes=tuple(shapes))


def with_holes_kept(document: Document, mapped: Mapping[int, Shape], matrix: Array) -> Document:
    """The document with some shapes replaced by their images under this matrix.

    A hole runs the other way round from the outline about it, and a mirror turns that way round.
    So a filled outline that is mirrored without the rest of its element is also reversed.
    """
    shapes, left_behind = list(document.shapes), set()
    if np.linalg.det(matrix[:2, :2]) < 0:
        others = (shapes[at].origin for at in with_companions(document, mapped) if at not in mapped)
        left_behind = {origin.path for origin in others if origin and origin.fill}
    for at, shape in mapped.items():
        parted = shape.origin is not None and shape.origin.path in left_behind
        shapes[at] = reverse(shape) if parted else shape
    return replace(document, shapes=tuple(shapes))


def as_duplicates(document: Document, shapes: Sequence[Shape]) -> list[Shape]:
    """Shapes to add to the document, which keep their paint and holes but join no path in it."""
    origins = (shape.origin for shape in document.shapes if shape.origin)
    unused = 1 + max((origin.duplicate for origin in origins), default=0)
    # Shapes that were apart stay apart.
    numbers = sorted({shape.origin.duplicate for shape in shapes if shape.origin})
    fresh = {number: unused + rank for rank, number in enumerate(numbers)}
    return [
        replace(shape, origin=replace(origin, duplicate=fresh[origin.duplicate]))
        if (origin := shape.origin)
        else shape
        for shape in shapes
    ]
