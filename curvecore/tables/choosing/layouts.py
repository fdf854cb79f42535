"""Tables whose rows are not simply one point after another."""

import numpy as np

from curvecore.tables.finding.blocks import Block, find_blocks
from curvecore.tables.lines.entries import value_columns
from curvecore.tables.lines.quantities import is_quantity
from curvecore.tables.lines.sheet import Sheet
from curvecore.tables.names import stem
from curvecore.tables.notes import Notes, ranges


def upright(block: Block, notes: Notes) -> Block:
    """The table turned, if it is a row of x over a row of y."""
    if len(block.rows) == 1:
        return _one_row_upright(block, notes)
    if (
        block.sheet.built
        or block.header.names
        or len(block.rows) not in (2, 3)
        or len(block.patterns) > 1
    ):
        return block
    rows = [block.sheet.entries(row) for row in block.rows]
    named = [stem(row[0].strip(" :=")) for row in rows[:2]] == ["x", "y"]
    if not named and (len(rows) > 2 or len(value_columns(block.pattern)) < 5):
        return block
    lines = ["\t".join(entry.strip().rstrip(":=") for entry in entries) for entries in zip(*rows)]
    turned = find_blocks(Sheet(lines, np.full(len(lines), block.lines[0]), "\t"))
    if len(turned) != 1:
        return block
    notes.add(f"Each of {ranges(block.lines)} was read as a column.", doubtful=not named)
    return turned[0]


def _one_row_upright(block: Block, notes: Notes) -> Block:
    """One row under names such as `3 Mo` and `1 Yr` is a curve over those names."""
    names, entries = block.header.names, block.sheet.entries(block.rows[0])
    pairs = [(name, entry) for name, entry in zip(names, entries) if is_quantity(name)]
    if len(pairs) < max(3, len(names) - 1):
        return block
    lines = [f"{name}\t{entry}" for name, entry in pairs]
    turned = find_blocks(Sheet(lines, np.full(len(lines), block.lines[0]), "\t"))
    if len(turned) != 1 or 0 not in turned[0].units:
        return block
    notes.add(f"The names over line {block.lines[0]} were read as x.")
    return turned[0]
