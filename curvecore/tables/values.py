"""Turning a table's columns into arrays."""

import re
from functools import cached_property

import numpy as np

from curvecore.arrays import Array
from curvecore.tables.blocks import Block
from curvecore.tables.cells import CLOCK, DATE, NUMBER, decimals_of, shapes_of
from curvecore.tables.dates import clock_seconds, to_dates
from curvecore.tables.notes import Notes, quoted
from curvecore.tables.numbers import is_two_faced, proven_decimals, to_numbers
from curvecore.tables.results import AmbiguousTable

_SAMPLE = 2000


class ColumnReader:
    def __init__(self, block: Block, decimal: str | None, dates: str | None, notes: Notes) -> None:
        self.block, self.decimal, self.dates, self.notes = block, decimal, dates, notes

    def read(self, columns: list[int]) -> Array:
        """One row for each of the table's, with NaN where a cell holds no value."""
        plain = [column for column in columns if self.block.kinds[column] == NUMBER]
        read = self._read_plain(plain)
        return np.column_stack([read[c] if c in read else self._read_cells(c) for c in columns])

    def _read_plain(self, columns: list[int]) -> dict[int, Array]:
        """NumPy's reader, where it must agree with the general one; otherwise nothing."""
        block, delimiter = self.block, self.block.sheet.delimiter
        if not columns or self.decimal == "comma" or delimiter in ";|":
            return {}
        if delimiter == " " and any(pattern.strip(NUMBER) for pattern in block.patterns):
            return {}
        first, last = block.rows[0], block.rows[-1]
        lines = block.sheet.lines[first : last + 1]
        if len(lines) != len(block.rows):
            lines = [block.sheet.lines[row] for row in block.rows.tolist()]
        text = "".join(lines)
        if '"' in text or "_" in text or (delimiter != "," and "," in text):
            return {}
        if delimiter == " " and not text.isascii():
            return {}
        del text
        try:
            values = np.loadtxt(
                lines,
                delimiter=None if delimiter == " " else delimiter,
                usecols=columns,
                comments=None,
                ndmin=2,
            )
        except ValueError:
            return {}
        return dict(zip(columns, values.T))

    def _read_cells(self, column: int) -> Array:
        block = self.block
        cells = block.sheet.column(block.rows, column)
        if block.kinds[column] == DATE:
            return to_dates(cells, block.lines, self.dates, self.notes)
        if block.kinds[column] == CLOCK:
            return np.array([clock_seconds(cell) for cell in cells])
        shapes = [shape for shape in set(shapes_of(cells)) if decimals_of(shape)]
        if any("(" in shape for shape in shapes):
            self.notes.add(
                f"Numbers in brackets in column {column + 1} were read as negative.", doubtful=True
            )
        if signs := set(re.findall("[%$€£¥]", "".join(shapes))):
            self.notes.add(f"Ignored the sign {' '.join(sorted(signs))} in column {column + 1}.")
        decimal = self.decimal or self._find_decimal(column, cells, shapes)
        return to_numbers(cells, decimal, strict=self.decimal is not None)

    def _find_decimal(self, column: int, cells: list[str], shapes: list[str]) -> str:
        proven = proven_decimals(cells)
        two_faced = any(map(is_two_faced, shapes))
        if two_faced and not proven:
            proven = self._proven_in_table
        if two_faced and len(proven) != 1:
            return self._settle_two_faced(cells, shapes, mixed=bool(proven))
        if len(proven) == 2:
            self.notes.add(
                f"Column {column + 1} mixes decimal points and decimal commas; both were read.",
                doubtful=True,
            )
        elif proven == {"comma"}:
            # Next to decimal commas, a column that is all like 1.234 may yet be from elsewhere.
            dotted = all("." in shape and "," not in shape for shape in shapes)
            self.notes.add("Commas were read as decimal marks.")
            if any("." in shape for shape in shapes):
                self.notes.add("Points were read as thousands separators.", doubtful=dotted)
            return "comma"
        elif any("," in shape for shape in shapes):
            grouped = all("," in shape and "." not in shape for shape in shapes)
            self.notes.add("Commas were read as thousands separators.", doubtful=grouped)
        return "point"

    @cached_property
    def _proven_in_table(self) -> set[str]:
        rows = self.block.rows[:: len(self.block.rows) // _SAMPLE + 1]
        return proven_decimals([cell for row in rows for cell in self.block.sheet.cells(row)])

    def _settle_two_faced(self, cells: list[str], shapes: list[str], *, mixed: bool) -> str:
        """Follow the custom of the delimiter where there is one; otherwise ask."""
        index = next(i for i, cell in enumerate(cells) if is_two_faced(cell))
        where = f"line {self.block.lines[index]}: {quoted(cells[index])}"
        commas = any("," in shape for shape in shapes)
        points = any("." in shape for shape in shapes)
        semicolons = self.block.sheet.delimiter == ";"
        if not commas and not (semicolons and any("." not in shape for shape in shapes)):
            return "point"
        if semicolons and not points and not mixed:
            self.notes.add(f"Commas were read as decimal marks, as is usual with ';' ({where}).")
            return "comma"
        raise AmbiguousTable(
            f"{where} may have a decimal mark or a thousands separator; "
            "give --decimal point or --decimal comma",
            "decimal",
            ("point", "comma"),
        )
