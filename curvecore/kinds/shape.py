"""A shape. Its vertices are its points or, while it has a lattice, the lattice's nodes."""

from dataclasses import replace

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.document import edits
from curvecore.document.easing import is_easing
from curvecore.document.outline import dragging
from curvecore.document.ruler import PLAIN, Ruler
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure
from curvecore.figure.nodes import editable_outline
from curvecore.figure.shapes import shapes_figure
from curvecore.kinds.column import Column, coordinate_column, with_entries
from curvecore.kinds.kind import Kind, Mover, Scene
from curvecore.kinds.point_columns import point_columns
from curvecore.kinds.records import (
    Record,
)
from curvecore.kinds.shape_record import curve_geometry, read_shape, shape_record


class ShapeKind(Kind[Shape]):
    key = Shape.key
    has_curves = True

    def curves(self, item: Shape) -> tuple[CurveSpec, ...]:
        return item.curves

    def with_visible(self, item: Shape, visible: bool) -> Shape:
        """A reference that is shown again is an ordinary shape."""
        return replace(item, visible=visible, reference=item.reference and not visible)

    def dimension(self, item: Shape) -> int:
        return item.dimension

    def vertices(self, item: Shape, index: Indices | None = None) -> Array:
        if item.lattice is None:
            return item.points if index is None else item.rows.take(index)
        nodes = item.lattice.nodes.reshape(-1, 2)
        return nodes if index is None else nodes[index]

    def vertex_count(self, item: Shape) -> int:
        # Asking for the points would put a long, edited array together.
        return len(item) if item.lattice is None else super().vertex_count(item)

    def selectable(self, item: Shape) -> Indices | None:
        """The inner points of an outline's straight segments are not shown."""
        nodes = editable_outline(item)
        return None if nodes is None else np.union1d(nodes.nodes, nodes.handles)

    def vertex_name(self, item: Shape, index: int) -> str:
        nodes = editable_outline(item)
        if nodes is not None and len(nodes.handles) and nodes.kind_at(index) is not None:
            return f"{index + 1}  node"
        return str(index + 1)

    def vertex_noun(self, item: Shape) -> str:
        return "point" if item.lattice is None else "node"

    def vertex_hint(self, item: Shape, index: int) -> str:
        if item.lattice is not None:
            return "Lattice node: drag to bend the shape"
        if item.locked is not None and item.locked[index].any():
            axes = " and ".join(np.array(item.coordinate_names)[item.locked[index]])
            return f"Point {index + 1} is locked in {axes}: right-click to free it"
        if (nodes := editable_outline(item)) is not None:
            if (kind := nodes.kind_at(index)) is None:
                return "Handle: drag to shape the curve · Delete retracts it"
            return f"{kind.name.capitalize()} node: drag to move · right-click to change its kind"
        return f"Point {index + 1}: drag to move · Shift-click to select more · Delete removes it"

    def placed(self, item: Shape, index: Indices, positions: Array) -> Shape:
        if item.lattice is None:
            return edits.place_points(item, index, positions)
        nodes = with_entries(self.vertices(item), index, positions)
        return replace(
            item, lattice=replace(item.lattice, nodes=nodes.reshape(*item.lattice.size, 2))
        )

    def _typed(self, item: Shape, index: Indices, positions: Array) -> Shape:
        """One node or handle moves as it would in a drag. Several go just where they are told."""
        among = self.selectable(item)
        if among is not None and len(index) == 1 and index[0] in among:
            moved = dragging.move(item, index, positions[0] - item.points[index[0]])[0]
            # A quadratic outline that had to become cubic would have other rows.
            if len(moved) == len(item):
                item = moved
        return self.placed(item, index, positions)

    def mover(self, item: Shape, index: Indices, apart: bool = False) -> Mover:
        if editable_outline(item) is not None:
            first = item.points[index[0]]
            return lambda positions: dragging.move(item, index, positions[0] - first)
        if item.lattice is not None:
            return super().mover(item, index)
        move = edits.PointMover(item, index, apart).to
        if item.locked is not None and is_easing(item):
            # An easing's time cannot run backwards, so no point leaves the square sideways.
            return lambda positions: move(positions.clip((0, -np.inf), (1, np.inf)))
        return move

    def grown(self, item: Shape, count: int) -> Shape:
        if editable_outline(item) is not None and item.curves[0].uses("knot_vector"):
            raise CurveError("a single point is neither node nor handle; add a node on the canvas")
        if item.lattice is None:
            return edits.append_points(item, count)
        return super().grown(item, count)

    def reordered(self, before: Shape, after: Shape, rows: Indices) -> tuple[Shape, Indices]:
        return edits.back_in_order(before, after, rows)

    def columns(self, item: Shape, ruler: Ruler = PLAIN) -> list[Column]:
        coordinates = [
            coordinate_column(
                name, axis, item, self.vertices, self._typed, axis == 0 and item.x_is_date, ruler
            )
            for axis, name in enumerate(item.axis_names)
        ]
        return coordinates if item.lattice is not None else coordinates + point_columns(item, ruler)

    def figure(self, item: Shape, scene: Scene) -> Figure:
        return shapes_figure(
            scene.document,
            scene.live_shapes,
            scene.focus,
            scene.contents,
            scene.camera,
            scene.editing,
        )

    def to_record(self, item: Shape) -> Record:
        return shape_record(item)

    def from_record(self, record: object) -> Shape:
        return read_shape(record)

    def add_geometry(self, item: Shape, record: Record) -> None:
        for spec, curve in zip(item.curves, record["curves"]):
            curve["geometry"] = curve_geometry(item, spec)
