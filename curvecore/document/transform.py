"""Affine maps of a shape."""

from dataclasses import dataclass, replace

import numpy as np

from curvecore.arrays import Array, Indices, Mask, as_floats
from curvecore.document.carrying import PointMap, carried, with_vectors_turned
from curvecore.document.outline.controls import Controls, is_outline
from curvecore.document.shape import Shape
from curvecore.errors import CurveError


@dataclass(frozen=True)
class Transform:
    """Scale, mirror, shear, rotate, then move, in the x–y plane.

    It works about zero, or about the points' centre. Unless `about_zero` says which, a function
    takes zero, as a change of unit does, and a path takes its centre.
    """

    move_x: float = 0.0
    move_y: float = 0.0
    degrees: float = 0.0
    scale_x: float = 1.0
    scale_y: float = 1.0
    shear: float = 0.0
    mirror_x: bool = False
    mirror_y: bool = False
    about_zero: bool | None = None

    @property
    def is_identity(self) -> bool:
        return replace(self, about_zero=None) == Transform()

    def is_about_zero(self, shape: Shape) -> bool:
        return shape.function if self.about_zero is None else self.about_zero

    def affine(self, shape: Shape, index: Indices | None = None) -> tuple[Array, Array]:
        """The matrix and offset of the map of these points, or of all."""
        points = shape.points if index is None else shape.rows.take(index)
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
        if self.is_about_zero(shape):
            centre[:] = 0
            if shape.x_is_date:
                # The zero of dates is in 1970, which means nothing to the data.
                centre[0] = points[:, 0].min()
        return matrix, offset + (centre - matrix @ centre)

    def apply(self, shape: Shape, index: Indices | None = None) -> Shape:
        """The shape with these points (all, if None) transformed, and what belongs to them."""
        return self.applied(shape, index)[0]

    def applied(self, shape: Shape, index: Indices | None = None) -> tuple[Shape, Indices]:
        """As `apply`, and the indices of those points in the new shape."""
        return mapped_points(shape, index, *self.affine(shape, index))


def mapped_points(
    shape: Shape, index: Indices | None, matrix: Array, offset: Array
) -> tuple[Shape, Indices]:
    """The shape with these points (all, if None) under an affine map, and their indices in it."""
    if index is None or len(index) == len(shape):
        whole = carried(shape, PointMap.affine(matrix, offset))
        return whole, np.arange(len(shape)) if index is None else index
    if is_outline(shape) and Controls.of(shape).degree > 1:
        return _with_handles(shape, index, matrix, offset)
    positions = as_floats(shape.rows.take(index) @ matrix.T + offset, "points")
    moved = replace(shape, rows=shape.rows.replaced(index, positions))
    return with_vectors_turned(moved, index, matrix), index


def _with_handles(
    shape: Shape, index: Indices, matrix: Array, offset: Array
) -> tuple[Shape, Indices]:
    """Some of an outline transformed. Nodes take their handles along, and lines stay straight."""
    controls = Controls.of(shape)
    chosen: Mask = np.isin(np.arange(len(shape)), controls.own(index))
    segments, straight = controls.segments, controls.straight()
    one_end = chosen[segments[:, 0]] != chosen[segments[:, -1]]
    if controls.degree == 2 and (one_end & ~straight).any():
        # A quadratic's handle belongs to two nodes, and cannot follow only one of them.
        controls, was_chosen = controls.cubic(), chosen[segments[:, [0, 1, 1, 2]]]
        segments, chosen = controls.segments, np.zeros(len(controls.points), dtype=bool)
        chosen[segments] = was_chosen
    moving = chosen.copy()
    moving[segments[:, 1]] |= chosen[segments[:, 0]]
    moving[segments[:, -2]] |= chosen[segments[:, -1]]
    controls.points[moving] = as_floats(controls.points[moving] @ matrix.T + offset, "points")
    stretched = straight & one_end
    controls.lay_straight(stretched)
    # A node whose two sides were not turned alike may be smooth no longer.
    torn = moving[segments[:, [0, -1]]] != moving[segments[:, [1, -2]]]
    controls.kinds[segments[:, [0, -1]][torn | stretched[:, None]] // controls.degree] = 0
    moved = controls.into(replace(shape, locked=None))
    if len(moved) == len(shape):
        moved = replace(moved, locked=shape.locked)
    return moved, controls.in_shape(np.flatnonzero(chosen))
