"""Naming the columns and choosing among them."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from curvecore.arrays import Array
from curvecore.document.dates import DAY, SPREADSHEET_EPOCH
from curvecore.errors import CurveError
from curvecore.tables.choosing.calendars import Calendar, find_calendar
from curvecore.tables.finding.blocks import Block
from curvecore.tables.lines.dates import to_dates
from curvecore.tables.lines.entries import CLOCK, DATE, EMPTY, NUMBER, TEXT, VALUES
from curvecore.tables.lines.numbers import rough_number
from curvecore.tables.lines.quantities import unit_sizes
from curvecore.tables.names import TIME_NAME, clean_name, is_unit, stem, with_unit
from curvecore.tables.notes import Notes, quoted, ranges

ROW_NUMBER = -1  # stands for x when there is no column to take it from

_INDEX_NAME = re.compile(
    r"#|№|i|id|idx|index|unnamed: 0|(row|point|pt|obs|sample)?[ _]?(#|n[or]\.?|num|number|names?)?"
    r"|\w+[ _](id|index|no\.?)|s\.? ?no\.?"
)
_SAMPLE = 200
_YEAR = 365.2425 * DAY


class Columns:
    """Columns count from 0 here, and from 1 in all that the user sees."""

    def __init__(self, block: Block, notes: Notes) -> None:
        self.block, self.notes, self.kinds = block, notes, block.kinds
        self.usable = [column for column, kind in enumerate(self.kinds) if kind in VALUES]
        # A date that is spread over several columns is offered as one more, after the last.
        self.date_column = len(self.kinds)

    @cached_property
    def calendar(self) -> Calendar | None:
        return None if self.block.turned else find_calendar(self.block, self.names)

    @cached_property
    def names(self) -> list[str]:
        names, width = list(self.block.header.names), self.block.width
        if self._first_name_is_left_out():
            names.insert(0, "")
        names += [""] * (width - len(names))
        for column, unit in (self._units_beside | self.block.units).items():
            if stem(names[column]) == names[column].casefold():
                names[column] = with_unit(names[column] or f"column {column + 1}", unit)
        return names

    @cached_property
    def _units_beside(self) -> dict[int, str]:
        """Between spaces, the unit in `10 mm` is an entry of its own."""
        units = {}
        for column in self.usable[:_SAMPLE]:
            if self.block.sheet.delimiter != " " or self.block.pattern[column + 1 :][:1] != TEXT:
                continue
            words = set(self.block.sheet.column(self.block.rows[:_SAMPLE], column + 1)) - {""}
            if len(words) == 1 and all(map(is_unit, words)):
                units[column] = words.pop()
            elif len(words) > 1 and unit_sizes(words):
                self.notes.add(
                    f"The units after column {column + 1} differ, and were not converted.",
                    doubtful=True,
                )
        return units

    def _first_name_is_left_out(self) -> bool:
        """R writes no name, not even an empty one, for the column that labels the rows."""
        block, names = self.block, self.block.header.names
        if not 1 < len(names) == block.width - 1 or block.width - 1 not in self.usable:
            return False
        if _INDEX_NAME.fullmatch(stem(names[0])) or stem(names[0]) in ("t", "time"):
            return False
        if len(block.sheet.entries(block.header.rows[-1])) >= block.width:
            return False
        if len(block.pattern) < block.width:
            return False  # the last column is a note beside a few rows
        return self.kinds[0] not in VALUES or self._counts_from(0) == 1

    @cached_property
    def labels(self) -> tuple[str, ...]:
        groups = self.block.header.groups
        labels = tuple(
            f"{groups[column]}: {name}"
            if column < len(groups) and groups[column] and self.names.count(name) > 1
            else name or f"column {column + 1}"
            for column, name in enumerate(self.names)
        )
        return (*labels, "date") if self.calendar else labels

    def describe(self, column: int) -> str:
        if column == self.date_column:
            return "the dates"
        return f"column {column + 1}" + (f" {quoted(n)}" if (n := self.names[column]) else "")

    def named(self, name: str) -> int | None:
        return next((c for c, other in enumerate(self.names) if stem(other) == name), None)

    def find(self, wanted: str | int, flag: str) -> int:
        column = self.look_up(wanted, flag)
        if column == self.date_column:
            if flag != "--x":
                raise CurveError("the date that is made from several columns can only be x")
        elif self.kinds[column] not in VALUES:
            raise CurveError(
                f"{self.describe(column)} holds no numbers", hint=f"give another {flag}"
            )
        return column

    def look_up(self, wanted: str | int, flag: str) -> int:
        if isinstance(wanted, str):
            name = clean_name(wanted)
            for key in (str, str.casefold, stem):
                target = name.casefold() if key is stem else key(name)
                for texts in (self.labels, self.names):
                    found = [c for c, text in enumerate(texts) if text and key(text) == target]
                    if len(found) > 1:
                        self.notes.add(
                            f"{len(found)} columns are named {quoted(name)}; took the first.",
                            doubtful=True,
                        )
                    if found:
                        return found[0]
            number = int(name) if name.isdecimal() else 0
        else:
            number = wanted if isinstance(wanted, int | np.integer) else 0
        if 1 <= number <= len(self.labels):
            return int(number) - 1
        listed = ", ".join(f"{c + 1} {quoted(text)}" for c, text in enumerate(self.labels[:12]))
        more = f" and {len(self.labels) - 12} more" if len(self.labels) > 12 else ""
        raise CurveError(f"{flag} {quoted(str(wanted))} is none of the columns: {listed}{more}")

    def choose(self, x: int | None, y: int | None, others: Sequence[int]) -> tuple[int, int]:
        """Fill in whichever of x and y was not asked for."""
        if x is not None and y is not None:
            return x, y
        if self.block.turned:
            return x or 0, self._choose_y(
                [c for c in self.usable[1:] if c != x], None
            ) if y is None else y
        taken = {x, y, *others}
        named_x, named_y = self.named("x"), self.named("y")
        if named_x is not None and named_y is not None:
            if x is None and named_x not in taken:
                x = self.find(named_x + 1, "--x")
            if y is None and named_y not in taken:
                # In a table of X, Y pairs, the partner of a chosen X is the Y beside it.
                ys = [c for c, name in enumerate(self.names) if stem(name) == "y"]
                y = self.find(next((c for c in ys if c - 1 == x), named_y) + 1, "--y")
            if x is not None and y is not None:
                return x, y
        taken = {x, y, *others}
        if self.calendar and x in (None, self.date_column):
            parts = self.calendar.parts.values()
            if taken.isdisjoint(parts):
                x = self._date_as_x(self.calendar, taken) if x is None else x
                taken.update(parts, [x, self.calendar.decimal_year])
        free = [column for column in self.usable if column not in taken]
        needed = [x, y].count(None)
        if len(free) > needed and free[0] == self.usable[0] and self._numbers_rows(free):
            self.notes.add(f"Skipped {self.describe(free.pop(0))}: it numbers the rows.")
        if x is None and len(free) >= needed:
            x = next((c for c in free[:2] if self.kinds[c] != NUMBER), free[0])
            free.remove(x)
            if y is not None:
                x = max((c for c in self._named_alike(x) if c < y), default=x)
        if y is None:
            y = self._choose_y(free, x)
        if x is None:
            self.notes.add(f"Only {self.describe(y)} holds numbers, so x is the row number.")
            x = ROW_NUMBER
        last = y if x == self.date_column else max(x, y)
        self._doubt_passed_over(len(self.kinds) if x == ROW_NUMBER else last)
        return x, y

    def _date_as_x(self, calendar: Calendar, taken: set[int | None]) -> int:
        parts = ranges([column + 1 for column in calendar.parts.values()], "column")
        if calendar.decimal_year is not None and calendar.decimal_year not in taken:
            self.notes.add(f"x is the decimal year, which repeats the date in {parts}.")
            return calendar.decimal_year
        self.notes.add(
            f"The date was put together from {parts}: {', '.join(calendar.parts)}.",
            doubtful=calendar.doubtful,
        )
        return self.date_column

    def _choose_y(self, free: list[int], x: int | None) -> int:
        free = [column for column in free if self.kinds[column] == NUMBER]
        if not free:
            first = quoted(self.block.sheet.lines[self.block.rows[0]])
            raise CurveError(
                f"no column of numbers is left for y; line {self.block.lines[0]} is {first}"
            )
        while len(free) > 1 and x is not None and self._repeats_date(free[0], x):
            self.notes.add(f"Skipped {self.describe(free.pop(0))}: it gives the date again.")
        return free[0]

    def _doubt_passed_over(self, last: int) -> None:
        """A column that was meant to be read must not give way to the next one unremarked."""
        for column, kind in enumerate(self.kinds[:last]):
            if kind == EMPTY and self.names[column]:
                self.notes.add(f"Skipped {self.describe(column)}: it is empty.", doubtful=True)
            elif kind not in VALUES + EMPTY:
                entries = self.block.sheet.column(self.block.rows[:_SAMPLE], column)
                numeric = [entry for entry in entries if re.match(r"\W*\d", entry)]
                if 2 * len(numeric) > len(entries):
                    self.notes.add(
                        f"Skipped {self.describe(column)}: {quoted(numeric[0])} is not a number.",
                        doubtful=True,
                    )

    def sample(self, column: int) -> Array:
        entries = self.block.sheet.column(self.block.rows[:_SAMPLE], column)
        return np.array([rough_number(entry) for entry in entries])

    def _counts_from(self, column: int) -> float | None:
        values = self.sample(column)
        counts = len(values) > 1 and np.array_equal(values, values[0] + np.arange(len(values)))
        return float(values[0]) if counts else None

    def is_time(self, column: int) -> bool:
        return TIME_NAME.fullmatch(stem(self.names[column])) is not None

    def is_index(self, column: int) -> bool:
        """Whether it numbers the rows. A quantity with a name does not, though it runs 1, 2, 3."""
        name = self.names[column]
        if not _INDEX_NAME.fullmatch(name.casefold().removesuffix(" (#)")):
            return False
        if not name and self.block.sheet.built:
            return False
        if not name:
            entries = self.block.sheet.column(self.block.rows[:_SAMPLE], column)
            whole = all(entry.strip().isdecimal() for entry in entries)
            return whole and self._counts_from(column) in (0, 1)
        # Rows may have been filtered or sorted since they were numbered.
        values = self.sample(column)
        return np.array_equal(values, np.round(values)) and len(np.unique(values)) == len(values)

    def _numbers_rows(self, free: list[int]) -> bool:
        """Whether to pass over the first of these columns. Without a header, it may yet be x."""
        if not self.is_index(free[0]):
            return False
        if not any(self.block.header.names):
            start, steps = self._counts_from(free[0]), np.diff(self.sample(free[1]))
            if start == 0 or ((steps > 0).any() and (steps < 0).any()):
                self.notes.add(
                    f"Column {free[0] + 1} counts from {start:g}.",
                    hint=f"if it is x, give --x {free[0] + 1} --y {free[1] + 1}",
                    doubtful=True,
                )
        return True

    def _repeats_date(self, column: int, date: int) -> bool:
        if self.kinds[date : date + 1] != DATE:
            return False
        rows = self.block.rows[:_SAMPLE]
        entries, values = self.block.sheet.column(rows, date), self.sample(column)
        # The order of day and month is not settled yet, and a year's slack covers both.
        seconds = to_dates(entries, rows, "dmy", Notes())
        known = np.isfinite(seconds) & (np.abs(values) < 1e20)
        seconds, values = seconds[known], values[known]
        readings = (
            (values - 1970) * _YEAR,
            (values - SPREADSHEET_EPOCH) * DAY,
            values,
            values / 1e3,
        )
        timely = re.search("date|time|year|epoch|unix|serial", self.names[column], re.I)
        if self.names[column] and not timely:
            return False
        return bool(known.any()) and any(np.abs(r - seconds).max() < 1.01 * _YEAR for r in readings)

    def clock_beside(self, column: int) -> int | None:
        """The column with the time of day for a column of dates."""
        return column + 1 if self.kinds[column : column + 2] == DATE + CLOCK else None

    def series(self, x: int) -> list[tuple[int, int]]:
        """Each column that could be y, with the x that goes with it."""
        taken: set[int | None] = {x}
        if self.calendar and x in (self.date_column, self.calendar.decimal_year):
            taken.update(
                self.calendar.parts.values(), [self.date_column, self.calendar.decimal_year]
            )
        xs = self._named_alike(x)
        numbers = [c for c in self.usable if self.kinds[c] == NUMBER and c not in {*taken, *xs}]
        if numbers[:1] == self.usable[:1] and len(numbers) > 1 and self.is_index(numbers[0]):
            numbers.pop(0)
        if len(numbers) > 1 and x < len(self.kinds) and self._repeats_date(numbers[0], x):
            numbers.pop(0)
        return [(max((c for c in xs if c < y), default=x), y) for y in numbers]

    def _named_alike(self, x: int) -> list[int]:
        """In series side by side, each y has its own x, and all of those have one name."""
        if not 0 <= x < len(self.names) or not self.names[x]:
            return []
        alike = [c for c in self.usable if self.names[c] == self.names[x]]
        return alike if len(alike) > 1 and np.diff(alike).min() > 1 else []
