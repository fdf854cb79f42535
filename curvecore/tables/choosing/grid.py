"""From one table to a matrix of heights."""

import numpy as np

from curvecore.arrays import LARGEST, Array, frozen
from curvecore.errors import CurveError
from curvecore.tables.choosing.values import ColumnReader
from curvecore.tables.finding.blocks import Block
from curvecore.tables.lines.entries import EMPTY, NUMBER, entry_kind
from curvecore.tables.lines.numbers import proven_decimals, to_numbers
from curvecore.tables.notes import Notes, quoted
from curvecore.tables.results import Grid

MOST_HEIGHTS = 1_000_000


def take_grid(block: Block, decimal: str | None, notes: Notes) -> Grid:
    columns = [column for column, kind in enumerate(block.kinds) if kind == NUMBER]
    if len(columns) < 2 or len(block.rows) < 2:
        raise CurveError("a grid needs at least two rows and two columns of numbers")
    if len(block.rows) * (len(columns) - 1) > MOST_HEIGHTS:
        raise CurveError(f"the grid has more than {MOST_HEIGHTS:,} heights")
    columns = list(range(columns[0], columns[-1] + 1))
    others = [c + 1 for c, kind in enumerate(block.kinds) if c not in columns and kind != EMPTY]
    notes.unused(others)
    values = ColumnReader(block, decimal, None, notes).read(columns)
    gaps = np.argwhere(~(np.abs(values) <= LARGEST))
    if len(gaps):
        index, column = gaps[0][0], columns[gaps[0][1]]
        entry = block.sheet.column(block.rows[index : index + 1], column)[0]
        raise CurveError(
            f"line {block.lines[index]}, column {column + 1}: a grid needs a number in every "
            f"entry, but this {f'holds {quoted(entry)}' if entry.strip() else 'is empty'}"
        )
    u, v, values = _take_coordinates(block, columns, values, decimal, notes)
    return Grid(
        frozen(u.copy()), frozen(v.copy()), frozen(values.copy()), notes.texts, notes.account
    )


def _take_coordinates(
    block: Block, columns: list[int], values: Array, decimal: str | None, notes: Notes
) -> tuple[Array, Array, Array]:
    names = list(block.header.names[columns[0] : columns[-1] + 1])
    counted = np.arange(len(values), dtype=np.float64)
    if len(names) == len(columns) and all(entry_kind(name) == NUMBER for name in names[1:]):
        entries = names[1:] + block.sheet.entries(block.rows[0])
        mark = decimal or ("comma" if proven_decimals(entries) == {"comma"} else "point")
        v = to_numbers(names[1:], mark, strict=False)
        if entry_kind(names[0]) != NUMBER and (np.abs(v) <= LARGEST).all():
            line = block.sheet.numbers[block.header.rows[-1]]
            notes.add(f"Column {columns[0] + 1} gives u, and line {line} gives v.")
            return values[:, 0], v, values[:, 1:]
    unnamed = bool(names) and names[0].casefold() in ("", "rownames")
    if unnamed and any(np.array_equal(values[:, 0], counted + start) for start in (0, 1)):
        notes.add(f"Skipped column {columns[0] + 1}: it numbers the rows.")
        values = values[:, 1:]
    notes.add("The file gives no coordinates, so rows and columns count 0, 1, 2…")
    return counted, np.arange(values.shape[1], dtype=np.float64), values
