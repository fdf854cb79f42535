"""From one table to its points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from curvecore.arrays import MOST_POINTS, Array, Indices, frozen
from curvecore.document.dates import DAY
from curvecore.errors import CurveError
from curvecore.tables.choosing.calendars import calendar_seconds, part_values
from curvecore.tables.choosing.columns import ROW_NUMBER, Columns
from curvecore.tables.choosing.folds import repeated_parts, unfolded
from curvecore.tables.choosing.values import ColumnReader
from curvecore.tables.doubts import audit, rivals
from curvecore.tables.doubts.restarts import note_restarts
from curvecore.tables.finding.airfoils import airfoil_order, joined_sides
from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.sideways import upright
from curvecore.tables.lines.dates import dates_from_numbers, past_midnight
from curvecore.tables.lines.entries import CLOCK, DATE, EMPTY, NUMBER
from curvecore.tables.names import stem
from curvecore.tables.notes import Notes, quoted
from curvecore.tables.results import Table


@dataclass(frozen=True)
class TableRequest:
    x: str | int | None
    y: str | int | None
    z: str | int | None
    extras: Sequence[str | int]
    decimal: str | None
    dates: str | None
    all_series: bool = False


def table_columns(block: Block, request: TableRequest, notes: Notes) -> Columns:
    """The columns of the table, once it stands upright and unfolded."""
    if len(block.rows) > MOST_POINTS:
        raise CurveError(f"the table has {len(block.rows):,} rows; the limit is {MOST_POINTS:,}")
    if not block.turned:
        block = _joined_if_folded(upright(block, notes), request, notes)
    columns = Columns(block, notes)
    if not columns.usable:
        first = quoted(block.sheet.lines[block.rows[0]])
        raise CurveError(f"found no column of numbers; line {block.lines[0]} is {first}")
    return columns


def take_points(
    columns: Columns, request: TableRequest, tables: tuple[str, ...], number: int
) -> Table:
    block, notes = columns.block, columns.notes
    chosen, extras = _choose(columns, request)
    reader = ColumnReader(block, request.decimal, request.dates, notes)
    x = chosen[0]
    stored = [
        column for column in chosen + extras if column not in (ROW_NUMBER, columns.date_column)
    ]
    values = reader.read(stored)
    for column, series in zip(stored, values.T):
        audit.note_placeholders(block, column, series, notes)
    keep = audit.complete_rows(block, stored, values, notes) & audit.trusted_rows(block, notes)
    if x in (ROW_NUMBER, columns.date_column):
        made, x_is_date = read_x(columns, reader, x)
        values = np.column_stack([made, values])
    else:
        x_is_date = _complete_x(columns, reader, x, values[:, 0])
    undated = keep & np.isnan(values[:, 0])
    notes.skipped(block.lines[undated], "the date or time is no possible one", doubtful=True)
    keep &= ~undated
    if not keep.any():
        raise CurveError(f"no row has a value in each chosen column. {notes.account[-1].text}")
    lines = block.lines
    if not keep.all():
        values, lines = values[keep], lines[keep]
    has_z = all(columns.named(name) in columns.usable for name in "xyz")
    is_grid = rivals.looks_like_grid(columns)
    order = _outline_order(columns, chosen, values, lines)
    if order is not None:
        values = values[order]
    elif not (has_z or is_grid or request.z is not None):
        note_restarts(values, lines, notes)
        if request.x is None and x != ROW_NUMBER:
            rivals.note_unlikely_points(columns, x, values, lines)
    note_columns(columns, x, stored)

    return Table(
        points=frozen(values[:, : len(chosen)].copy()),
        labels=tuple("row" if c == ROW_NUMBER else columns.labels[c] for c in chosen),
        x_is_date=x_is_date,
        extras=frozen(values[:, len(chosen) :].copy()),
        extra_labels=tuple(columns.labels[column] for column in extras),
        notes=notes.texts,
        account=notes.account,
        columns=columns.labels,
        chosen=tuple(column + 1 for column in chosen),
        tables=tables,
        table=number,
        clean=not notes.doubtful,
        looks_like_grid=is_grid,
        has_z=has_z,
        title=block.title,
        series=tuple((own_x + 1, y + 1) for own_x, y in columns.series(x)),
    )


def _joined_if_folded(block: Block, request: TableRequest, notes: Notes) -> Block:
    parts = repeated_parts(block)
    if not parts:
        return block
    wanted = [request.x, request.y, request.z, *request.extras]
    # Whoever asks for a column of a later part means the table as it is printed.
    if any(str(column).isdecimal() and int(str(column)) > len(parts[0]) for column in wanted):
        return block
    joined = unfolded(ColumnReader(block, request.decimal, request.dates, Notes()), parts)
    if joined is not None:
        notes.add(
            f"The {len(parts)} sets of columns with the same names were joined, "
            "since x goes on from each to the next."
        )
    elif request.x is None and request.y is None and not request.all_series:
        notes.add(
            f"The same names head {len(parts)} sets of columns, and only the first was read.",
            hint="--x and --y choose another",
            doubtful=True,
        )
    return joined or block


def _outline_order(
    columns: Columns, chosen: list[int], values: Array, lines: Indices
) -> Indices | None:
    """The rows to keep of a plain list of x and y, in order; None if nothing need change."""
    block, notes, points = columns.block, columns.notes, values[:, :2]
    if block.turned or len(columns.usable) != 2 or chosen != columns.usable:
        return None
    order = airfoil_order(points, lines, notes)
    if order is None and block.airfoil:
        order = joined_sides(points, notes)
    if order is None and lines[0] == block.lines[0] and rivals.begins_with_setting(block, points):
        notes.skipped(lines[:1], "it seems to be a setting, not a point", doubtful=True)
        order = np.arange(1, len(points))
    return order


def read_x(columns: Columns, reader: ColumnReader, x: int) -> tuple[Array, bool]:
    """The x of every row, and whether it is a date."""
    if x == ROW_NUMBER:
        return np.arange(1.0, len(columns.block.rows) + 1), False
    if x == columns.date_column:
        return _calendar_x(columns, reader), True
    values = reader.read([x])[:, 0]
    return values, _complete_x(columns, reader, x, values)


def _calendar_x(columns: Columns, reader: ColumnReader) -> Array:
    assert columns.calendar is not None
    block = columns.block
    return calendar_seconds(
        {
            name: reader.read([column])[:, 0]
            if column in columns.usable
            else part_values(block.sheet.column(block.rows, column))
            for name, column in columns.calendar.parts.items()
        }
    )


def _choose(columns: Columns, request: TableRequest) -> tuple[list[int], list[int]]:
    x = None if request.x is None else columns.find(request.x, "--x")
    y = None if request.y is None else columns.find(request.y, "--y")
    z = [] if request.z is None else [columns.find(request.z, "--z")]
    extras = [columns.find(extra, "--extra") for extra in request.extras]
    # An extra may repeat x or y when the table has nothing else to offer for them.
    enough_left = len(set(columns.usable) - {*z, *extras}) >= 2
    named = {columns.named("x"), columns.named("y")}
    others = z + [column for column in extras if enough_left and column not in named]
    return [*columns.choose(x, y, others), *z], extras


def _complete_x(columns: Columns, reader: ColumnReader, column: int, x: Array) -> bool:
    """Finish a column of times in place, and say whether it holds dates."""
    kind, notes = columns.kinds[column], columns.notes
    if (clock := columns.clock_beside(column)) is not None:
        x += reader.read([clock])[:, 0]
        notes.add(f"The time of day in {columns.describe(clock)} was added to the date.")
    elif kind == CLOCK:
        notes.add(f"The times in {columns.describe(column)} were read as seconds from 0:00.")
        if (days := past_midnight(x)).any():
            x += DAY * days
            notes.add("The clock runs through midnight, and the seconds count on.")
    elif kind == NUMBER and stem(columns.names[column]) in ("date", "datum", "datetime"):
        found = dates_from_numbers(x)
        if found:
            x[:] = found[0]
            notes.add(f"The dates in column {column + 1} were read as {found[1]}.", doubtful=True)
            return True
    return kind == DATE


def note_columns(columns: Columns, x: int, stored: list[int]) -> None:
    used = {*stored, columns.clock_beside(x)}
    if columns.calendar and x in (columns.date_column, columns.calendar.decimal_year):
        used.update(columns.calendar.parts.values())
    names, usable = columns.block.header.names, columns.usable
    if names and len(names) <= usable[-1] and not columns.names[usable[-1]]:
        columns.notes.add(
            f"The header has {len(names)} names for {usable[-1] + 1} columns; "
            "they were matched from the left."
        )
    unused = [c + 1 for c, kind in enumerate(columns.kinds) if c not in used and kind != EMPTY]
    columns.notes.unused(unused)
