"""Lines of text with their delimiter, and the kinds of entry in each."""

import re
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.progress import report, tracked
from curvecore.tables.lines.entries import CHUNK, NUMBER, line_shapes, value_columns
from curvecore.tables.lines.splitting import find_delimiter, has_units_in_entries, pattern_of, split

_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"(?:[,;\t]|$)')
_MOST_LINES_IN_AN_ENTRY = 10
LONG_SHEET = 100_000  # rows, from which the time for each one counts
_STRETCH = 5000  # rows
_MANY_COLUMNS = 20  # from here on, cutting each line again for each column costs too much


@dataclass(frozen=True, eq=False)
class Sheet:
    """A text file or a worksheet. A row is an index into `lines`."""

    lines: list[str]
    numbers: Indices  # each row's line number in the file
    delimiter: str
    name: str = ""
    # Whether a format's own reader wrote the lines: one table, with tabs and decimal points.
    built: bool = False

    @classmethod
    def of_text(
        cls, lines: list[str], delimiter: str | None, decimal: str | None, name: str = ""
    ) -> "Sheet":
        lines, numbers = _join_quoted(lines)
        delimiter = delimiter or find_delimiter(lines, decimal, has_units_in_entries(lines))
        return cls(lines, numbers, delimiter, name)

    @cached_property
    def with_units(self) -> bool:
        return has_units_in_entries(self.lines)

    def entries(self, row: int) -> list[str]:
        return split(self.lines[row], self.delimiter)

    def take(self, rows: Indices) -> list[str]:
        """The lines of these rows, which ascend."""
        if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
            return self.lines[rows[0] : rows[-1] + 1]
        return [self.lines[row] for row in rows.tolist()]

    def column(self, rows: Indices, column: int) -> list[str]:
        lines, delimiter = self.lines, self.delimiter
        if column >= _MANY_COLUMNS and len(lines) <= _STRETCH:
            kept = (self._all_entries[row] for row in rows.tolist())
            return [entries[column] if column < len(entries) else "" for entries in kept]
        return [
            entries[column] if column < len(entries := split(lines[row], delimiter)) else ""
            for row in tracked(f"Reading column {column + 1}", map(int, rows), len(rows))
        ]

    @cached_property
    def _all_entries(self) -> list[list[str]]:
        return [split(line, self.delimiter) for line in self.lines]

    @cached_property
    def plain_stretches(self) -> dict[int, Array]:
        """The numbers in each stretch of rows that holds nothing else, by its first row.

        NumPy reads such rows faster than their patterns can be found, and they need no more.
        """
        stretches: dict[int, Array] = {}
        if self.delimiter == "|" or len(self.lines) < LONG_SHEET:
            return stretches
        for start in range(_STRETCH, len(self.lines) - _STRETCH, _STRETCH):
            report("Reading the rows", start / len(self.lines))
            lines = self.lines[start : start + _STRETCH]
            if not lines[0].strip() or not "".join(lines).isascii():
                continue
            try:
                values = np.loadtxt(
                    lines, delimiter=self.delimiter.strip(" ") or None, comments=None, ndmin=2
                )
            except ValueError:
                continue
            if len(values) == len(lines) and np.isfinite(values).all():
                stretches[start] = values
        return stretches

    @cached_property
    def patterns(self) -> list[str]:
        """For each row, the kinds of its entries, one letter each."""
        patterns: list[str] = []
        for start in range(0, len(self.lines), _STRETCH):
            if (values := self.plain_stretches.get(start)) is not None:
                patterns += [sys.intern(NUMBER * values.shape[1])] * len(values)
                continue
            report("Finding the tables", start / len(self.lines))
            shapes = line_shapes(self.lines[start : start + _STRETCH], self.delimiter)
            patterns += map(self._pattern_of_shape, shapes)
        return patterns

    @property
    def usual_pattern(self) -> str:
        """The commonest among the rows that hold values; empty if none does."""
        return next((p for p, _ in Counter(self.patterns).most_common() if value_columns(p)), "")

    @cached_property
    def _pattern_of_shape(self) -> Callable[[str], str]:
        delimiter, with_units = self.delimiter, self.with_units
        return lru_cache(CHUNK)(lambda shape: sys.intern(pattern_of(shape, delimiter, with_units)))


def _join_quoted(lines: list[str]) -> tuple[list[str], Indices]:
    """One line for each row, though a quoted entry may hold line ends."""
    numbers = np.arange(1, len(lines) + 1)
    if '"' not in "".join(lines):
        return lines, numbers
    odd = [row for row, line in enumerate(lines) if '"' in line and line.count('"') % 2]
    if len(odd) < 2:
        return lines, numbers
    lines = list(lines)
    keep = np.ones(len(lines), dtype=bool)
    start = odd[0]
    for end in odd[1:]:
        if (
            end - start < _MOST_LINES_IN_AN_ENTRY
            and _OPEN_QUOTE.search(lines[start])
            and _CLOSING_QUOTE.match(lines[end])
            and lines[start].count('"') % 2
        ):
            lines[start] = " ".join(lines[start : end + 1])
            keep[start + 1 : end + 1] = False
        else:
            start = end
    return [line for line, kept in zip(lines, keep) if kept], numbers[keep]
