"""From one table to all its series."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from curvecore.arrays import LARGEST, Array, Indices, Mask
from curvecore.errors import CurveError
from curvecore.tables.choosing.columns import ROW_NUMBER, Columns
from curvecore.tables.choosing.points import TableRequest, note_columns, read_x, take_points
from curvecore.tables.choosing.values import ColumnReader
from curvecore.tables.doubts import audit, rivals
from curvecore.tables.doubts.restarts import note_restarts
from curvecore.tables.names import is_unit, name_and_unit, numbered
from curvecore.tables.notes import Notes, quoted, ranges
from curvecore.tables.results import AmbiguousTable, Table
from curvecore.tables.series.groups import Grouping, find_grouping, group_name, grouped
from curvecore.tables.series.likeness import own_x_columns, same_quantity, shared_label
from curvecore.tables.series.sigmas import error_columns, in_unit_of_y, written_errors
from curvecore.tables.series.values import values_in_names

MOST_SERIES = 5000  # each becomes a shape, and a row of the window's list
NO_COLUMN = 0  # as the group or the sigma: none, whatever the names suggest


@dataclass(frozen=True, eq=False)
class TableSeries:
    name: str
    points: Array
    labels: tuple[str, ...]
    x_is_date: bool
    sigma: Array | None = None
    value: float | None = None
    leading: bool = True  # whether it holds the same quantity as the first


def take_series(
    columns: Columns,
    request: TableRequest,
    group: str | int | None,
    sigma: str | int | None,
    tables: tuple[str, ...],
    number: int,
) -> tuple[Table, list[TableSeries]]:
    """The table of the first series, with the notes on all of them; and the series.

    A path, which has a z or further columns riding along, is the table itself and no series.
    """
    if request.z is not None or request.extras:
        if group or sigma:
            raise CurveError("a group or a sigma cannot be read together with z or extra columns")
        return take_points(columns, request, tables, number), []
    before = Notes(columns.notes.account, columns.notes.row_noun)
    reading = _SeriesReading(columns, request, group, sigma)
    if reading.is_plain():
        table = take_points(Columns(columns.block, before), request, tables, number)
        name = columns.labels[table.chosen[1] - 1]
        (value,) = _values([columns.names[table.chosen[1] - 1]])
        return table, [TableSeries(name, table.points, table.labels, table.x_is_date, value=value)]
    series = reading.series()
    x, y = reading.first_read
    first = replace(request, x=x + 1 or None, y=y + 1)
    table, notes = take_points(Columns(columns.block, before), first, tables, number), columns.notes
    return replace(
        table, notes=notes.texts, account=notes.account, clean=not notes.doubtful
    ), series


class _SeriesReading:
    def __init__(
        self,
        columns: Columns,
        request: TableRequest,
        group: str | int | None,
        sigma: str | int | None,
    ) -> None:
        self.columns, self.request = columns, request
        self.block, self.notes = columns.block, columns.notes
        x = None if request.x is None else columns.find(request.x, "--x")
        y = None if request.y is None else columns.find(request.y, "--y")
        self.sigma = columns.find(sigma, "--sigma") if sigma else None
        named = {} if sigma == NO_COLUMN else error_columns(columns)
        self.owners = {c: of for c, of in named.items() if c not in (x, y)}
        spare = [*self.owners] if self.sigma is None else [*self.owners, self.sigma]
        self.grouping: Grouping | None
        if group is None:
            self.grouping = find_grouping(columns, request, spare)
        elif group == NO_COLUMN:
            self.grouping = None
        else:
            by = columns.look_up(group, "--group")
            if by == columns.date_column:
                raise CurveError("the date that is made from several columns can only be x")
            self.grouping = grouped(columns, [by])
        if self.grouping:
            spare += self.grouping.by + self.grouping.constant
        x, first = columns.choose(x, y, spare)
        self.pairs = [(x, first)] + (self._further(x, first, spare) if y is None else [])
        self.first_read = self.pairs[0]
        self._x_columns = sorted({own for own, _ in self.pairs})
        self.used: list[int] = list(self.grouping.by) if self.grouping else []
        self._xs: dict[int, tuple[Array, bool]] = {}
        self._values: dict[int, float | None] = {}
        self._titles: dict[int, str] = {}

    def _further(self, x: int, first: int, spare: list[int]) -> list[tuple[int, int]]:
        columns = self.columns
        xs = own_x_columns(columns, x, [c for c in columns.usable if c not in spare])
        return [
            (max((c for c in xs if c < y), default=x) if len(xs) > 1 else own_x, y)
            for own_x, y in columns.series(x)
            if y != first and y not in spare and y not in xs
        ]

    def is_plain(self) -> bool:
        """Whether there is just one x and one y, which `take_points` reads best."""
        if len(self.pairs) > 1 or self.grouping or self.owners or self.sigma is not None:
            return False
        ones = np.ones(len(self.block.rows))
        return written_errors(self.columns, self.pairs[0][1], ones) is None

    def series(self) -> list[TableSeries]:
        columns, notes, first = self.columns, self.notes, self.pairs[0][1]
        trusted = audit.trusted_rows(self.block, notes)
        pairs = self.pairs[:MOST_SERIES]
        leading = [(x, y) for x, y in pairs if y == first or same_quantity(columns, first, y)]
        others = sorted(set(pairs) - set(leading), key=lambda pair: pair[1])
        label = shared_label([columns.names[y] for _, y in leading])
        if self.block.turned:
            label = self.block.title or (label if len(leading) == 1 else "")
        titles = [self._title(y) for _, y in leading]
        self._values = dict(zip((y for _, y in leading), _values(titles)))
        if len({columns.names[y] for _, y in leading}) == 1:
            self._titles = {y: title for (_, y), title in zip(leading, titles) if title}
        found: list[TableSeries] = []
        for x, y in leading:
            if not found:
                self.first_read = (x, y)
            found += self._column(x, y, label, trusted, notes, leading=True)
        if not found:
            raise CurveError(f"no row has a value in each chosen column. {notes.account[-1].text}")
        for x, y in others:
            # What is not shown at first is no reason to stop and look.
            aside = Notes(row_noun=notes.row_noun)
            try:
                found += self._column(x, y, columns.labels[y], trusted, aside, leading=False)
            except AmbiguousTable as question:
                aside.add(f"Skipped {columns.describe(y)}: {question.reason}.")
            for note in aside.account:
                notes.add(note.text, hint=note.hint)
        if len(found) > MOST_SERIES or len(self.pairs) > MOST_SERIES:
            notes.add(f"Only the first {MOST_SERIES:,} series were read.", doubtful=True)
        if self.grouping:
            by = " and ".join(map(columns.describe, self.grouping.by))
            notes.add(f"The rows were parted into series by {by}.")
            lone = [name for name, rows in self.grouping.rows.items() if len(rows) == 1]
            if lone:
                notes.add(f"{quoted(lone[0])} has only one row; is it misspelt?", doubtful=True)
        note_columns(columns, self.pairs[0][0], self.used)
        taken: Counter[str] = Counter()
        return [replace(each, name=numbered(each.name, taken)) for each in found[:MOST_SERIES]]

    def _title(self, y: int) -> str:
        """The title over a pair of columns, or else the column's own name."""
        groups = self.block.header.groups
        return groups[y] if y < len(groups) and groups[y] else self.columns.names[y]

    def _x_label(self, x: int) -> str:
        """Series side by side share one axis, whatever title stands over each."""
        if x == ROW_NUMBER:
            return "row"
        if x == self.columns.date_column:
            return self.columns.labels[x]
        names = [self.columns.names[own] for own in self._x_columns]
        return shared_label(names) or self.columns.labels[self.pairs[0][0]]

    def _doubt(self, x: int, points: Array, lines: Indices, notes: Notes) -> None:
        columns = self.columns
        if self.grouping:
            note_restarts(points, lines, notes)
        elif not rivals.looks_like_grid(columns):
            note_restarts(points, lines, notes)
            if self.request.x is None and x != ROW_NUMBER and len(self._x_columns) == 1:
                rivals.note_unlikely_points(columns, x, points, lines)

    def _reader(self, notes: Notes) -> ColumnReader:
        return ColumnReader(self.block, self.request.decimal, self.request.dates, notes)

    def _column(
        self, x: int, y: int, label: str, trusted: Mask, notes: Notes, *, leading: bool
    ) -> list[TableSeries]:
        """The series of one column of y: one for each group."""
        columns, block, reader = self.columns, self.block, self._reader(notes)
        if x not in self._xs:
            self._xs[x] = read_x(columns, self._reader(self.notes), x)
        xs, x_is_date = self._xs[x]
        reader.keeps_uncertainties = True
        points = np.column_stack([xs, reader.read([y])[:, 0]])
        audit.note_placeholders(block, y, points[:, 1], notes)
        if x in (ROW_NUMBER, columns.date_column):
            keep = audit.complete_rows(block, [y], points[:, 1:], notes) & ~np.isnan(xs)
            notes.skipped(block.lines[np.isnan(xs)], "the date is no possible one", doubtful=True)
        else:
            uneven = len(self._x_columns) > 1
            keep = audit.complete_rows(block, [x, y], points, notes, may_end_early=uneven)
        keep &= trusted
        errors = self._errors(y, points[:, 1], keep, notes, leading=leading)
        self.used += [x, y]
        labels = (self._x_label(x), label)
        found = []
        for name, value, rows in self._parts(y):
            rows = rows[keep[rows]]
            if not len(rows):
                continue
            if y == self.pairs[0][1]:
                self._doubt(x, points[rows], block.lines[rows], notes)
            sigma = None if errors is None else _completed(errors[rows], block.lines[rows], notes)
            found.append(TableSeries(name, points[rows], labels, x_is_date, sigma, value, leading))
        return found

    def _parts(self, y: int) -> list[tuple[str, float | None, Indices]]:
        """The name, the value and the rows of each series in a column."""
        columns, grouping = self.columns, self.grouping
        if grouping is None:
            return [
                (
                    self._titles.get(y, columns.labels[y]),
                    self._values.get(y),
                    np.arange(len(self.block.rows)),
                )
            ]
        suffix = f": {columns.labels[y]}" if len(self.pairs) > 1 else ""
        return [
            (group_name(columns, grouping, key) + suffix, value, rows)
            for (key, rows), value in zip(grouping.rows.items(), _values(list(grouping.rows)))
        ]

    def _errors(
        self, y: int, values: Array, keep: Mask, notes: Notes, *, leading: bool
    ) -> Array | None:
        columns = self.columns
        column = next((c for c, owner in self.owners.items() if owner == y), None)
        if self.sigma is not None and leading:
            column = self.sigma
        if column is None:
            return written_errors(columns, y, values)
        errors = self._reader(notes).read([column])[:, 0]
        if (negative := keep & (errors < 0)).any():
            where = (
                f"{columns.describe(column)} is negative in {ranges(self.block.lines[negative])}"
            )
            if column == self.sigma:
                raise CurveError(f"{where}, so it holds no standard errors")
            notes.add(f"No errors were read: {where}.", doubtful=True)
            return None
        self.used.append(column)
        notes.add(f"The errors of {quoted(columns.labels[y])} are in {columns.describe(column)}.")
        return in_unit_of_y(columns, column, errors, y, values)


def _completed(errors: Array, lines: Indices, notes: Notes) -> Array | None:
    """An error of zero would give its point all the weight, so it counts as unknown."""
    known = (errors > 0) & (errors <= LARGEST)
    if not known.any():
        return None
    if not known.all():
        notes.add(
            f"The error is missing or zero in {ranges(lines[~known], notes.row_noun)}; "
            "the largest of the series stands in for it.",
            doubtful=True,
        )
    return np.where(known, errors, errors[known].max())


def _values(names: list[str]) -> list[float | None]:
    """The digits of a unit, as in "(1/s)", are no value, and "T_25" holds 25."""
    parts = [name_and_unit(name) for name in names]
    bare = [
        own if is_unit(unit) and name[-1] in ")]" else name
        for name, (own, unit) in zip(names, parts)
    ]
    return values_in_names([name.replace("_", " ") for name in bare])
