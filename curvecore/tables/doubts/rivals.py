"""Signs that another reading of the file is as likely as the one that was taken."""

import re

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.tables.choosing.columns import Columns
from curvecore.tables.finding.blocks import Block
from curvecore.tables.lines.entries import COMMENT, NUMBER, value_columns
from curvecore.tables.lines.numbers import runs_one_way
from curvecore.tables.notes import Notes, quoted, ranges

_SAMPLE = 2000
_YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?![\d.])")
_NUMBER_OR_WORD = re.compile(r"([-+]?\.?\d[\d.]*(?:[eEdD][-+]?\d+)?)|[^\W\d]+")


def note_numbers_passed_over(block: Block, outside: Indices, notes: Notes) -> None:
    """Doubt a table that holds fewer numbers than the rows which belong to no table."""
    sheet, stride = block.sheet, len(outside) // _SAMPLE + 1
    count, rows, bare = 0, [], []
    for row in outside[::stride].tolist():
        if sheet.patterns[row] == COMMENT:
            continue
        found = _NUMBER_OR_WORD.findall(sheet.lines[row])
        numbers = len(found) - found.count("")
        # A setting or a sentence has about as many words as numbers.
        if 3 * numbers >= 2 * len(found) > 0:
            count += numbers * stride
            rows.append(row)
        if numbers == len(found) > 1:
            bare.append(numbers * stride)
    inside = len(block.rows) * len(value_columns(block.pattern))
    # Rows of nothing but numbers may be a table with another delimiter, so fewer are a rival.
    if count > inside or (len(bare) > 1 and 2 * sum(bare) >= inside):
        notes.add(
            f"Many numbers lie outside the table, from line {sheet.numbers[rows[0]]} on.",
            doubtful=True,
        )


def begins_with_setting(block: Block, points: Array) -> bool:
    """Whether the first row is a count or the like: written as a whole number, and out of line."""
    if block.header.names or block.sheet.built or len(points) < 5:
        return False
    first, *others = block.sheet.column(block.rows[:50], min(value_columns(block.pattern)))
    if not first.strip().isdecimal() or not all(re.search("[.,]", entry) for entry in others):
        return False
    x, rest = points[0, 0], points[1:, 0]
    if runs_one_way(rest):
        return bool((rest[0] - x) * (rest[-1] - rest[0]) < 0)
    return bool(x > rest.max() + np.ptp(rest))


def note_unlikely_points(columns: Columns, x: int, points: Array, lines: Indices) -> None:
    """Doubt a choice of columns that gives few points, or ones that make no curve."""
    block, notes = columns.block, columns.notes
    # Series that stand side by side, each with its own x, may well differ in length.
    side_by_side = len({x for x, _ in columns.series(x)}) > 1
    if 2 * len(points) < len(block.rows) and not side_by_side and not block.turned:
        notes.add(f"Only {len(points):,} of {len(block.rows):,} rows were read.", doubtful=True)
    if len(points) == 1 and not any(columns.names) and len(columns.usable) > 3:
        line = quoted(block.sheet.lines[block.rows[0]])
        notes.add(f"All the numbers are in one row, {line}.", doubtful=True)
    if len(points) > 2 and len(columns.usable) > 2 and points[:, 0].min() == points[:, 0].max():
        notes.add(f"x is the same in every row of {columns.describe(x)}.", doubtful=True)
    if not any(columns.names) and _begins_with_years(block):
        notes.add(f"Line {block.lines[0]} may be a header of years.", doubtful=True)
    # Files with several airfoils part them by a row of 999.
    marks = (points[:, 0] == 999) & (points[:, 1] == 999)
    if marks.any() and np.abs(points[~marks]).max(initial=0) < 500:
        notes.add(f"The 999 in {ranges(lines[marks])} may part two outlines.", doubtful=True)


def _begins_with_years(block: Block) -> bool:
    counts = [len(_YEAR.findall(line)) for line in block.sheet.take(block.rows[:2])]
    return len(counts) == 2 and counts[0] >= 3 and counts[1] == 0


def looks_like_grid(columns: Columns) -> bool:
    """Many columns of one quantity: alike in size, and unnamed or named in series."""
    inner, names = columns.usable[1:], columns.names
    if columns.block.turned:
        return False
    if len(inner) < 4 or len(columns.block.rows) < 4 or set(columns.kinds[1:]) != {NUMBER}:
        return False
    series = {re.sub(r"[-+\d.,]+", "", names[column]) for column in inner}
    if len(series) > 1 or columns.calendar is not None:
        return False
    values = np.array([columns.sample(column) for column in inner[:30]])
    if not (np.abs(values) < 1e100).all():
        return False
    if _first_column_is_an_axis(columns, series.pop(), values):
        return False
    jumps = np.abs(np.diff(values.mean(axis=1)))
    return bool(jumps.max() <= 0.5 * np.ptp(values))


def _first_column_is_an_axis(columns: Columns, series: str, others: Array) -> bool:
    """As time is, beside its channels."""
    first = columns.usable[0]
    name = columns.names[first]
    if columns.kinds[first] != NUMBER or columns.is_time(first):
        return True
    if series:
        return (
            bool(name) and re.sub(r"[-+\d.,]+", "", name) != series and not columns.is_index(first)
        )
    if any(columns.names):
        return False  # numbers over the columns are the grid's other coordinate
    values = columns.sample(first)
    neighbours = np.abs(np.diff(others, axis=0)).mean(axis=1).max()
    return runs_one_way(values) and bool(np.abs(values - others[0]).mean() > 3 * neighbours)
