"""Affine maps of a shape."""

from dataclasses import dataclass, replace

import numpy as np

from curvecore.arrays import Array, Indices, as_floats
from curvecore.document import edits
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError


@dataclass(frozen=True)
class Transform:
    """Scale, mirror, shear, rotate, then move, in the x–y plane about the points' centre."""

    move_x: float = 0.0
    move_y: float = 0.0
    degrees: float = 0.0
    scale_x: float = 1.0
    scale_y: float = 1.0
    shear: float = 0.0
    mirror_x: bool = False
    mirror_y: bool = False

    def about(self, points: Array) -> tuple[Array, Array]:
        """The matrix and offset of the map."""
        if points.shape[1] < 2 or not len(points):
            raise CurveError("a transform needs points with an x and a y")
        turn = np.radians(self.degrees)
        # Quarter turns should be exact, as they are on paper.
        cos, sin = np.round([np.cos(turn), np.sin(turn)], 15)
        signs = np.where([self.mirror_x, self.mirror_y], -1, 1)
        matrix, offset = np.eye(points.shape[1]), np.zeros(points.shape[1])
        matrix[:2, :2] = np.array([[cos, -sin], [sin, cos]]) @ [[1, self.shear], [0, 1]]
        matrix[:2, :2] *= signs * (self.scale_x, self.scale_y)
        offset[:2] = self.move_x, self.move_y
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        return matrix, offset + (centre - matrix @ centre)

    def apply(self, shape: Shape, index: Indices | None = None) -> Shape:
        """The shape with these points (all, if None) and their tangents transformed."""
        index = np.arange(len(shape)) if index is None else index
        points = shape.rows.take(index)
        matrix, offset = self.about(points)
        moved = edits.place_points(shape, index, as_floats(points @ matrix.T + offset, "points"))
        if shape.tangents is not None:
            moved = edits.set_per_point(moved, "tangents", index, shape.tangents[index] @ matrix.T)
        curves = tuple(_with_mapped_derivatives(spec, index, matrix) for spec in shape.curves)
        return replace(moved, curves=curves)


def _with_mapped_derivatives(spec: CurveSpec, index: Indices, matrix: Array) -> CurveSpec:
    lists = list(spec.options.get("derivatives", ()))
    if not lists or any(len(vector) != len(matrix) for own in lists for vector in own):
        return spec
    for at in index[index < len(lists)]:
        lists[at] = [matrix @ vector for vector in lists[at]]
    return spec.with_options(derivatives=lists)
