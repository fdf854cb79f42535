"""What a frame and its fields act on: whole shapes, or some points of one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.disk import one_line
from curvecore.document.arranging import (
    AffineMap,
    BoundingFrame,
    frame_of_points,
    frame_of_shapes,
    mapped_shapes,
    shift,
)
from curvecore.document.document import Document
from curvecore.document.edits import back_in_order
from curvecore.document.outline.anatomy import outline_of
from curvecore.document.ruler import Ruler
from curvecore.document.shape import Shape
from curvecore.document.transform import mapped_points
from curvecore.errors import CurveError

# A difference this small, beside the numbers it comes from, is only rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Selected:
    document: Document
    shapes: Sequence[int]
    # Rows of the one shape, or None if the shapes are meant whole.
    points: Indices | None
    frame: BoundingFrame

    @classmethod
    def of_shapes(cls, document: Document, indices: Sequence[int]) -> "Selected | None":
        """None if there is nothing in the plane to frame."""
        plane = [at for at in indices if document.shapes[at].dimension == 2]
        frame = frame_of_shapes(document, plane)
        return None if frame is None else cls(document, plane, None, frame)

    @classmethod
    def of_points(cls, document: Document, index: int, points: Indices) -> "Selected | None":
        """Every node of an outline stands for that outline, without the others of its element."""
        shape = document.shapes[index]
        # At least every third point is a node, so a long shape need not be looked at for a few.
        outline = outline_of(shape) if 3 * len(points) >= len(shape) else None
        if outline is not None and np.isin(outline.nodes, points).all():
            return cls.of_shapes(document, [index])
        frame = None if shape.lattice is not None else frame_of_points(shape, points)
        return None if frame is None else cls(document, [index], points, frame)

    def mapped(self, by: AffineMap) -> tuple[Document, Indices | None]:
        """The document after the map, and where the points are in it. A lock refuses the map."""
        for at in self.shapes:
            _check_locks(self.document.shapes[at], self.points, by)
        if self.points is None:
            return mapped_shapes(self.document, self.shapes, by), None
        before = self.document.shapes[self.shapes[0]]
        after, points = back_in_order(before, *mapped_points(before, self.points, *by))
        return self.document.with_item(self.shapes[0], after), points


@dataclass(frozen=True, eq=False)
class Placement:
    """A frame's position and size as people read and type them, in the ruler's unit and direction.

    The position is that of the centre, or else of the corner whose shown x and y are least.
    """

    frame: BoundingFrame
    ruler: Ruler
    by_centre: bool

    @property
    def _anchor(self) -> Array:
        corner = np.where(np.array(self.ruler.factors) > 0, self.frame.low, self.frame.high)
        return self.frame.centre if self.by_centre else corner

    @property
    def position(self) -> list[float]:
        # The centre of a circle about the origin is 0, though its bounds are found by rounding.
        anchor = np.where(abs(self._anchor) < _ROUNDING * self.frame.size, 0.0, self._anchor)
        return [self.ruler.shown(value, axis) for axis, value in enumerate(anchor.tolist())]

    @property
    def size(self) -> list[float]:
        size = np.where(self.frame.has_length, self.frame.size, 0.0)
        return [abs(self.ruler.shown(value, axis)) for axis, value in enumerate(size.tolist())]

    def moved(self, axis: int, position: float) -> AffineMap:
        return shift(np.eye(2)[axis] * (position / self.ruler.factor(axis) - self._anchor[axis]))

    def resized(self, axis: int, size: float, evenly: bool) -> AffineMap:
        """The position stays as it is."""
        if size <= 0:
            raise CurveError("a width or height must be above zero")
        if not self.frame.has_length[axis]:
            raise CurveError(f"the selection has no {('width', 'height')[axis]} to scale")
        factor = size / abs(self.ruler.factor(axis)) / self.frame.size[axis]
        matrix = np.diag(np.where((np.arange(2) == axis) | evenly, factor, 1.0))
        return AffineMap(matrix, self._anchor - matrix @ self._anchor)


def _check_locks(shape: Shape, points: Indices | None, by: AffineMap) -> None:
    if shape.locked is None:
        return
    rows = np.arange(len(shape)) if points is None else points
    old = shape.rows.take(rows)
    stays = np.isclose(old @ by.matrix.T + by.offset, old, rtol=_ROUNDING, atol=0)
    if (held := np.argwhere(shape.locked[rows] & ~stays)).size:
        row, axis = held[0]
        raise CurveError(
            f"point {rows[row] + 1} of “{one_line(shape.name)}” is locked in {'xy'[axis]}"
        )
