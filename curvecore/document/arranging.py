"""Whole shapes in the plane, several at a time: framing, mapping, duplicating, breaking, joining.

Indices are those of `Document.shapes`. In a drag, call `mapped_shapes` each time on the document
as it was when the drag began.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, Indices, Mask, norm
from curvecore.disk import one_line
from curvecore.document.carrying import PointMap, carried
from curvecore.document.compound import origins_for_copies, with_holes_kept, with_origins
from curvecore.document.document import Document
from curvecore.document.importing import with_appended
from curvecore.document.outline.controls import as_vector, is_outline
from curvecore.document.outline.dragging import translate
from curvecore.document.outline.ends import break_at, close_ends, join_ends
from curvecore.document.shape import Shape
from curvecore.errors import CurveError

# A side this short, beside the coordinates, is a straight line's rounding and no size to scale.
_FLAT = 1e-12


class AffineMap(NamedTuple):
    """It takes a point p to `matrix @ p + offset`."""

    matrix: Array
    offset: Array


class BoundingFrame(NamedTuple):
    """The lowest and highest corner of a selection, and the maps of its handles and fields."""

    low: Array
    high: Array

    @property
    def size(self) -> Array:
        return self.high - self.low

    @property
    def centre(self) -> Array:
        return (self.low + self.high) / 2

    def placed(self, low: ArrayLike | None = None, size: ArrayLike | None = None) -> AffineMap:
        """To a typed position, or size, or both. A side of no length stays so."""
        corner = self.low if low is None else as_vector(low, "the position", 2)
        wanted = self.size if size is None else as_vector(size, "the size", 2)
        matrix = np.diag(self._factors(wanted))
        return AffineMap(matrix, corner - matrix @ self.low)

    def stretched(self, grip: tuple[int, int], to: ArrayLike, evenly: bool = False) -> AffineMap:
        """By a handle dragged to a place, while the opposite one stays. Past that, it mirrors.

        `grip` is -1, 0 or 1 for x and for y: (1, 1) is the top right, and (-1, 0) the left side.
        """
        side = np.array(grip)
        anchor = np.select([side > 0, side < 0], [self.low, self.high], self.centre)
        reach = (as_vector(to, "the position", 2) - anchor) * side
        factors = self._factors(np.where(side, reach, self.size))
        pulled = factors[(side != 0) & self.has_length]
        if evenly and len(pulled):
            factors = np.sign(factors) * np.abs(pulled).max()
        return _about(anchor, np.diag(factors))

    def turned(self, degrees: float) -> AffineMap:
        """Anticlockwise about the centre."""
        angle = math.radians(degrees)
        # Quarter turns should be exact, as they are on paper.
        cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)
        return _about(self.centre, np.array([[cos, -sin], [sin, cos]]))

    def degrees_between(self, start: ArrayLike, end: ArrayLike) -> float:
        """How far a drag from one place to another turns about the centre, from -180 to 180."""
        first, last = (complex(*(np.asarray(place) - self.centre)) for place in (start, end))
        return float(np.angle(last * first.conjugate(), deg=True))

    def mirrored(self, axis: int) -> AffineMap:
        """In place: 0 swaps left and right, and 1 top and bottom."""
        return _about(self.centre, np.diag(np.where(np.arange(2) == axis, -1.0, 1.0)))

    @property
    def has_length(self) -> Mask:
        long: Mask = self.size > _FLAT * max(self.size.max(), np.abs(self.centre).max())
        return long

    def _factors(self, size: Array) -> Array:
        factors: Array = np.divide(size, self.size, out=np.ones(2), where=self.has_length)
        if not factors.all():
            raise CurveError("a width or height of 0 would flatten the shape for good")
        return factors


def _about(centre: Array, matrix: Array) -> AffineMap:
    return AffineMap(matrix, centre - matrix @ centre)


def shift(offset: ArrayLike) -> AffineMap:
    """The map that only moves."""
    return AffineMap(np.eye(2), as_vector(offset, "the offset", 2))


_frames: WeakKeyDictionary[Shape, BoundingFrame] = WeakKeyDictionary()
_hulls: WeakKeyDictionary[Shape, list[float]] = WeakKeyDictionary()


def frame_of_shapes(document: Document, indices: Iterable[int]) -> BoundingFrame | None:
    """Round their curves, not their handles. None if none of them has points in the plane."""
    chosen = (document.shapes[at] for at in indices)
    shapes = [shape for shape in chosen if shape.dimension == 2 and len(shape)]
    if not shapes:
        return None
    # With the low corner negated, further out is greater on all four sides.
    outward, reached = np.array([-1, -1, 1, 1]), np.full(4, -np.inf)
    hulls = np.array([_hull(shape) for shape in shapes]) * outward
    for side, column in enumerate(hulls.T):
        # Only the few shapes that may reach furthest need their curves built.
        for at in np.argsort(-column).tolist():
            if column[at] <= reached[side]:
                break
            reached = np.maximum(reached, np.concatenate(_frame(shapes[at])) * outward)
    return BoundingFrame(-reached[:2], reached[2:])


def frame_of_points(shape: Shape, index: Indices) -> BoundingFrame | None:
    """Round some nodes or points. None if there are none in the plane."""
    return _around(shape.rows.take(index)) if len(index) and shape.dimension == 2 else None


def _frame(shape: Shape) -> BoundingFrame:
    """A shape that shows no curve is framed by its points."""
    if shape not in _frames:
        try:
            corners = [shape.build_curve(spec).bounds for spec in shape.curves if spec.visible]
        except CurveError:
            corners = []
        _frames[shape] = _around(np.concatenate(corners) if corners else shape.bent.points)
    return _frames[shape]


def _hull(shape: Shape) -> list[float]:
    """Left, bottom, right and top of a box that holds the frame. An outline's points give one."""
    if shape not in _hulls:
        box = _around(shape.points) if is_outline(shape) else _frame(shape)
        _hulls[shape] = np.concatenate(box).tolist()
    return _hulls[shape]


def _around(points: Array) -> BoundingFrame:
    return BoundingFrame(points.min(axis=0), points.max(axis=0))


def shapes_in_box(document: Document, corner: ArrayLike, opposite: ArrayLike) -> list[int]:
    """The shown shapes that lie wholly in the box between two corners."""
    low, high = _around(np.array([corner, opposite], dtype=float))

    def inside(boxes: Array) -> Mask:
        return np.asarray(((boxes[..., :2] >= low) & (boxes[..., 2:] <= high)).all(axis=-1))

    shapes = {
        at: shape
        for at, shape in enumerate(document.shapes)
        if shape.visible and not shape.reference and shape.dimension == 2 and len(shape)
    }
    # The hulls decide most of a large drawing, without building its curves.
    hulls = np.array([_hull(shape) for shape in shapes.values()]).reshape(-1, 4)
    near = np.asarray(((hulls[:, 2:] >= low) & (hulls[:, :2] <= high)).all(axis=1))
    return [
        at
        for (at, shape), surely, perhaps in zip(shapes.items(), inside(hulls), near)
        if surely or (perhaps and inside(np.concatenate(_frame(shape))))
    ]


def mapped_shapes(document: Document, indices: Iterable[int], by: AffineMap) -> Document:
    """A lattice goes along with a move; any other map applies its bend first."""
    mapped, only_moves = {}, np.array_equal(by.matrix, np.eye(2))
    for at in indices:
        shape = document.shapes[at]
        if shape.dimension != 2:
            raise CurveError(f"“{one_line(shape.name)}” does not lie in the plane")
        if only_moves:
            mapped[at] = translate(shape, by.offset)
        else:
            mapped[at] = carried(shape.bent, PointMap.affine(*by))
    return with_holes_kept(document, mapped, by.matrix)


def without_shapes(document: Document, indices: Iterable[int]) -> Document:
    """It may be left with none."""
    gone = set(indices)
    return replace(
        document, shapes=tuple(s for at, s in enumerate(document.shapes) if at not in gone)
    )


def with_duplicates(
    document: Document, indices: Iterable[int], offset: ArrayLike = (0, 0)
) -> tuple[Document, list[int]]:
    """Copies at the end of the list, and their indices. The offset moves those in the plane."""
    chosen = sorted(set(indices))
    shapes = [document.shapes[at] for at in chosen]
    moved = [translate(shape, offset) if shape.dimension == 2 else shape for shape in shapes]
    grown, added = with_appended(document, moved)
    return with_origins(grown, origins_for_copies(document, chosen)), added


def with_broken(document: Document, index: int, nodes: ArrayLike) -> tuple[Document, list[int]]:
    """An outline cut at these nodes, and the indices of its parts. Each part moves on its own."""
    first, *rest = break_at(document.shapes[index], nodes)
    document, indices = document.with_item(index, first), [index]
    for part in rest:
        document, added = with_appended(document, [part])
        indices += added
    return document, indices


def nearest_open_outline(document: Document, index: int, node: int) -> int:
    """The open outline that has an end nearest to this end of outline `index`; it may be itself."""
    shape = document.shapes[index]
    if shape.closed or node not in (0, len(shape) - 1):
        raise CurveError("only the ends of outlines can be joined")
    gaps = {index: norm(shape.points[0] - shape.points[-1])}
    for at, other in enumerate(document.shapes):
        is_open = other.visible and not other.closed and len(other) > 1
        if is_open and at != index and other.dimension == shape.dimension and is_outline(other):
            gaps[at] = norm(other.points[[0, -1]] - shape.points[node]).min()
    if len(shape) < 3 and len(gaps) > 1:
        del gaps[index]  # A single line encloses nothing.
    return min(gaps, key=lambda at: float(gaps[at]))


def with_joined(
    document: Document, indices: Sequence[int], within: float = 0.0, node: int | None = None
) -> tuple[Document, int]:
    """One outline closed, or two made one at their nearest ends; and the index of the result.

    Ends no further apart than `within` become one node, and others get a straight segment. The
    first outline gives its name and paint. If `node` is one of its ends, that end is joined.
    """
    chosen = list(dict.fromkeys(indices))
    if len(chosen) not in (1, 2):
        raise CurveError("choose one open outline to close, or two to join")
    first, second = document.shapes[chosen[0]], document.shapes[chosen[-1]]
    if len(chosen) == 1:
        return document.with_item(chosen[0], close_ends(first, within)), chosen[0]
    if not (len(first) and len(second)) or first.dimension != second.dimension:
        raise CurveError("both outlines need nodes, with the same number of coordinates")
    own = [node] if node in (0, len(first) - 1) else [0, len(first) - 1]
    end, other_end = min(
        product(own, (0, len(second) - 1)),
        key=lambda ends: float(norm(first.points[ends[0]] - second.points[ends[1]])),
    )
    document = document.with_item(chosen[0], join_ends(first, end, second, other_end, within))
    return without_shapes(document, chosen[1:]), chosen[0] - (chosen[1] < chosen[0])
