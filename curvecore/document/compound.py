"""Outlines that one element of a drawing holds together, such as a shape and its holes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from curvecore.arrays import Array
from curvecore.document.document import Document
from curvecore.document.operations import reverse
from curvecore.document.origin import Origin
from curvecore.document.outline.anatomy import outline_of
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


def with_holes_of(document: Document, index: int) -> list[int]:
    """This outline, and those of its element that lie within the box round its points."""
    element, shape = with_companions(document, [index]), document.shapes[index]
    if len(element) == 1 or not len(shape):
        return [index]
    return [at for at in element if at == index or _is_within(document.shapes[at], shape)]


def _is_within(inner: Shape, outer: Shape) -> bool:
    """By its nodes, since the handles of a hole can reach beyond the outline round it."""
    outline = outline_of(inner) if inner.dimension == outer.dimension and len(outer) else None
    if outline is None:
        return False
    nodes, points = inner.points[outline.nodes], outer.points
    return bool(((nodes >= points.min(axis=0)) & (nodes <= points.max(axis=0))).all())


def origins_for_holes(document: Document, pasted: Sequence[Shape]) -> list[Origin | None]:
    """Holes that are pasted without the outline round them are holes in that outline again.

    None for the other shapes.
    """
    paths = {shape.origin.path for shape in pasted if shape.origin}
    places = {(shape.origin.path, shape.origin.subpath) for shape in pasted if shape.origin}
    left, last = defaultdict[object, list[Shape]](list), 0
    for shape in document.shapes:
        if (origin := shape.origin) and origin.path in paths:
            last = max(last, origin.subpath)
            if (origin.path, origin.subpath) not in places:
                left[origin.path].append(shape)
    for shape in pasted:
        if shape.origin and not any(_is_within(shape, each) for each in left[shape.origin.path]):
            paths.discard(shape.origin.path)
    unused = count(1 + max([last, *(subpath for _, subpath in places)]))
    return [
        replace(origin, subpath=next(unused)) if origin and origin.path in paths else None
        for origin in (shape.origin for shape in pasted)
    ]


def with_origins(document: Document, origins: Sequence[Origin | None]) -> Document:
    """The last shapes take these origins, where there is one."""
    first = len(document.shapes) - len(origins)
    pairs = zip(document.shapes[first:], origins)
    joined = (replace(shape, origin=origin) if origin else shape for shape, origin in pairs)
    return replace(document, shapes=(*document.shapes[:first], *joined))


def origins_for_copies(document: Document, indices: Sequence[int]) -> list[Origin | None]:
    """A copy of part of an element is one more outline of it, so a hole's copy is a hole too.

    None for the other shapes, whose copies stand alone.
    """
    element = {at: document.shapes[at].origin for at in with_companions(document, indices)}
    chosen = set(indices)
    partly = {origin.path for at, origin in element.items() if origin and at not in chosen}
    unused = count(1 + max((origin.subpath for origin in element.values() if origin), default=0))
    return [
        replace(origin, subpath=next(unused)) if origin and origin.path in partly else None
        for origin in map(element.get, indices)
    ]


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
