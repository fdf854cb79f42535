"""A triangle or quadrilateral. Its vertices are its corners, and then its point."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.document.cell import Cell
from curvecore.document.ruler import PLAIN, Ruler
from curvecore.document.typed import parse_number
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure
from curvecore.figure.surfaces import (
    CORNER_NAMES,
    cell_figure,
)
from curvecore.kinds.column import Column, coordinate_column, with_entries
from curvecore.kinds.kind import Kind, Scene
from curvecore.kinds.records import (
    NAMED,
    NUMBERS,
    Record,
    attributes,
    checked,
)

_CELL = NAMED | dict.fromkeys(("corners", "values", "point"), NUMBERS)


class CellKind(Kind[Cell]):
    key = Cell.key

    def vertices(self, item: Cell, index: Indices | None = None) -> Array:
        positions = np.vstack([item.corners, item.point])
        return positions if index is None else positions[index]

    def vertex_name(self, item: Cell, index: int) -> str:
        return CORNER_NAMES[index] if index < len(item.corners) else "point"

    def vertex_hint(self, item: Cell, index: int) -> str:
        if index == len(item.corners):
            return "Drag this point to see each corner's weight in it"
        return f"Corner {CORNER_NAMES[index]}: drag to move it; its value is in the Points tab"

    def placed(self, item: Cell, index: Indices, positions: Array) -> Cell:
        every = with_entries(self.vertices(item), index, positions)
        return replace(item, corners=every[:-1], point=every[-1])

    def columns(self, item: Cell, ruler: Ruler = PLAIN) -> list[Column]:
        x, y = (
            coordinate_column(name, axis, item, self.vertices, self.placed)
            for axis, name in enumerate("xy")
        )
        return [x, y, _cell_values(item)]

    def figure(self, item: Cell, scene: Scene) -> Figure:
        return cell_figure(item)

    def to_record(self, item: Cell) -> Record:
        return attributes(item, _CELL)

    def from_record(self, record: object) -> Cell:
        return Cell(**checked(record, _CELL, "corners", "values", "point"))


def _cell_values(cell: Cell) -> Column:
    def read(row: int) -> float | str:
        try:
            return float(cell.values[row] if row < len(cell.values) else cell.value(cell.point))
        except CurveError:
            return ""

    def write(cell: Cell, rows: Indices, texts: Sequence[str]) -> Cell:
        if rows.max() == len(cell.values):
            raise CurveError("the point's value follows from the corners; change theirs")
        return replace(cell, values=with_entries(cell.values, rows, list(map(parse_number, texts))))

    return Column("value", "The value at each corner, and the result at the point", read, write)
