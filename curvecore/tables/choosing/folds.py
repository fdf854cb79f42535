"""A long table that was folded into parts side by side, as datasheets print them."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from curvecore.tables.choosing.values import ColumnReader
from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.header import Header
from curvecore.tables.lines.entries import EMPTY, VALUES
from curvecore.tables.lines.numbers import runs_one_way


def repeated_parts(block: Block) -> list[list[int]]:
    """The columns of each part, if the header is one run of names several times over."""
    header = block.header
    columns = [c for c, name in enumerate(header.names) if name or block.kinds[c] != EMPTY]
    names = [header.names[column] for column in columns]
    # Parts with titles of their own are different series.
    if not names or not all(names) or len(set(header.groups) - {""}) > 1:
        return []
    width = len(set(names))
    count = len(names) // width
    if width < 2 or count < 2 or names != names[:width] * count:
        return []
    return [columns[start : start + width] for start in range(0, len(columns), width)]


def unfolded(reader: ColumnReader, parts: list[list[int]]) -> Block | None:
    """The parts beneath each other if x goes on from each to the next; otherwise None."""
    block = reader.block
    place = next((k for k, column in enumerate(parts[0]) if block.kinds[column] in VALUES), 0)
    x_columns = [part[place] for part in parts]
    if any(block.kinds[column] not in VALUES for column in x_columns):
        return None
    xs = [x[~np.isnan(x)] for x in reader.read(x_columns).T]
    # A part may begin with the row that ended the one before it.
    fresh = [
        xs[0],
        *(x[1:] if np.array_equal(x[:1], before[-1:]) else x for before, x in pairwise(xs)),
    ]
    if len(xs[0]) < 2 or not runs_one_way(np.concatenate(fresh)):
        return None
    return _stacked(block, parts)


def _stacked(block: Block, parts: list[list[int]]) -> Block:
    # Semicolons hint at decimal commas. Any other delimiter may stand within an entry.
    delimiter = ";" if block.sheet.delimiter == ";" else "\t"
    lines: list[str] = []
    numbers = []
    for part in parts:
        rows = zip(*(block.sheet.column(block.rows, column) for column in part))
        for number, entries in zip(block.lines, rows):
            line = delimiter.join(entry.replace(delimiter, " ").strip() for entry in entries)
            if line.strip(delimiter) and [line] != lines[-1:]:
                lines.append(line)
                numbers.append(number)
    sheet = replace(block.sheet, lines=lines, numbers=np.array(numbers), delimiter=delimiter)
    pattern = sheet.usual_pattern
    header = Header(tuple(block.header.names[column] for column in parts[0]))
    return Block(sheet, np.arange(len(lines)), pattern, header, block.title)
