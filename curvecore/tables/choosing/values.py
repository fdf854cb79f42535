"""Turning a table's columns into arrays."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import compress

import numpy as np

from curvecore.arrays import Array, Mask
from curvecore.progress import tracked
from curvecore.tables.finding.blocks import Block
from curvecore.tables.lines.dates import clock_seconds, to_dates
from curvecore.tables.lines.entries import (
    CLOCK,
    DATE,
    NUMBER,
    UNCERTAINTY,
    decimals_of,
    distinct_shapes,
)
from curvecore.tables.lines.numbers import is_ambiguous, proven_decimals, to_numbers
from curvecore.tables.lines.quantities import duration_sizes, number_and_unit, unit_sizes
from curvecore.tables.notes import Notes, quoted
from curvecore.tables.results import AmbiguousTable

_SAMPLE = 2000
_DECIMAL_COMMAS = "Commas were read as decimal marks."


class ColumnReader:
    keeps_uncertainties = False  # whether the caller reads the 0.1 of 2.5 ± 0.1 itself

    def __init__(self, block: Block, decimal: str | None, dates: str | None, notes: Notes) -> None:
        self.block, self.dates, self.notes = block, dates, notes
        self.decimal = "point" if block.sheet.built else decimal

    def read(self, columns: list[int]) -> Array:
        """One row for each of the table's, with NaN where an entry holds no value."""
        block = self.block
        plain = [c for c in columns if block.kinds[c] == NUMBER and c not in block.units]
        read = self._read_plain(plain) if plain else {}
        return np.column_stack([read[c] if c in read else self._read_entries(c) for c in columns])

    def _read_plain(self, columns: list[int]) -> dict[int, Array]:
        """NumPy's reader, where it must agree with the general one; otherwise nothing."""
        block, sheet = self.block, self.block.sheet
        values, unread = self._from_plain_stretches(columns)
        lines = sheet.take(block.rows[unread])
        # Plain stretches hold no marks but points, and only beside semicolons are those in doubt.
        in_doubt = sheet.take(block.rows) if sheet.delimiter == ";" else lines
        decimal = self._only_decimal("".join(in_doubt))
        if decimal is None or (decimal == "comma" and not unread.all()):
            return {}
        regular = self._regular_rows(columns) & unread
        irregular = unread & ~regular
        if not regular.any():
            return {}
        chosen: Iterable[str] = compress(lines, regular[unread].tolist())
        chosen = tracked("Reading the numbers", chosen, len(lines))
        try:
            values[regular] = np.loadtxt(
                chosen if decimal == "point" else (line.replace(",", ".") for line in chosen),
                delimiter=None if sheet.delimiter == " " else sheet.delimiter,
                usecols=columns,
                comments=None,
                ndmin=2,
            )
        except ValueError:
            return {}
        if irregular.any():
            for index, column in enumerate(columns):
                entries = sheet.column(block.rows[irregular], column)
                values[irregular, index] = to_numbers(entries, decimal, strict=True)
        if decimal == "comma" and not self.decimal:
            self.notes.add(_DECIMAL_COMMAS)
        return dict(zip(columns, values.T))

    def _from_plain_stretches(self, columns: list[int]) -> tuple[Array, Mask]:
        """The values that the sheet has already read, and which rows are still to be read."""
        rows = self.block.rows
        values, unread = np.empty((len(rows), len(columns))), np.ones(len(rows), dtype=bool)
        for start, stretch in self.block.sheet.plain_stretches.items():
            first, stop = np.searchsorted(rows, [start, start + len(stretch)])
            if stop - first == len(stretch) and max(columns) < stretch.shape[1]:
                values[first:stop], unread[first:stop] = stretch[:, columns], False
        return values, unread

    def _only_decimal(self, text: str) -> str | None:
        """The decimal mark, if the rows allow no other and hold nothing that needs a note."""
        delimiter = self.block.sheet.delimiter
        if delimiter == "|" or not text.isascii() or any(sign in text for sign in '"(%$'):
            return None
        # NumPy would cut "2.5 +/- 0.1" and "3 Mo" at their spaces.
        if delimiter == " " and ("/" in text or self.block.sheet.with_units):
            return None
        if delimiter != "," and "," in text:
            settled = self.decimal == "comma" or (
                self.decimal is None and self._proven_in_table == {"comma"}
            )
            return "comma" if settled and "." not in text else None
        # With semicolons, 1.250 may be a thousand unless some entry proves otherwise.
        if delimiter == ";" and not self.decimal and "." in text and not self._proven_in_table:
            return None
        return None if self.decimal == "comma" else "point"

    def _regular_rows(self, columns: list[int]) -> Mask:
        block = self.block
        spaced = block.sheet.delimiter == " "
        # Between spaces, a date or time before a column may count as several entries.
        needed = range(max(columns) + 1) if spaced else columns
        odd = {p for p in block.patterns if any(p[c : c + 1] != NUMBER for c in needed)}
        if not odd:
            return np.ones(len(block.rows), dtype=bool)
        return np.array([block.sheet.patterns[row] not in odd for row in block.rows.tolist()])

    def _read_entries(self, column: int) -> Array:
        block = self.block
        entries = block.sheet.column(block.rows, column)
        if block.kinds[column] == DATE:
            return to_dates(entries, block.lines, self.dates, self.notes)
        if block.kinds[column] == CLOCK:
            return np.array([clock_seconds(entry) for entry in entries])
        if column in block.units:
            return self._read_quantities(column, entries)
        return self._read_numbers(column, entries)

    def _read_quantities(self, column: int, entries: list[str]) -> Array:
        wanted = self.block.units[column]
        numbers, units = zip(*map(number_and_unit, entries))
        values = self._read_numbers(column, list(numbers))
        given = set(units) - {""}
        if given == {wanted}:
            self.notes.add(f"The entries of column {column + 1} are in {wanted}.")
            return values
        sizes = unit_sizes(given) or unit_sizes([wanted])
        self.notes.add(
            f"Column {column + 1} mixes units; it is given in {wanted}.",
            doubtful=not duration_sizes(given),
        )
        # An entry without a unit, or with one of another kind, is unknown, unless it is 0.
        converted, unit_of_row = np.where(values == 0, 0.0, np.nan), np.array(units)
        for unit, size in sizes.items():
            ratio, rows = size / sizes[wanted], unit_of_row == unit
            converted[rows] = values[rows] * float(ratio.numerator) / float(ratio.denominator)
        return converted

    def _read_numbers(self, column: int, entries: list[str]) -> Array:
        shapes = [shape.strip() for shape in distinct_shapes(entries) if decimals_of(shape)]
        if any(map(UNCERTAINTY.search, shapes)) and not self.keeps_uncertainties:
            self.notes.add(f"Ignored the uncertainties in column {column + 1}.")
        if bracketed := [shape for shape in shapes if shape.startswith("(")]:
            # Accountants bracket losses, but then write no minus inside.
            if self.block.airfoil or any("-" in shape[:2] for shape in bracketed):
                self.notes.add(f"Ignored the brackets round numbers in column {column + 1}.")
                entries = [re.sub(r"^\s*\((.*)\)\s*$", r"\1", entry) for entry in entries]
            else:
                self.notes.add(
                    f"Numbers in brackets in column {column + 1} were read as negative.",
                    doubtful=True,
                )
        if signs := set(re.findall("[%$€£¥]", "".join(shapes))):
            self.notes.add(f"Ignored the sign {' '.join(sorted(signs))} in column {column + 1}.")
        decimal = self.decimal or self._find_decimal(column, entries, shapes)
        return to_numbers(entries, decimal, strict=self.decimal is not None)

    def _find_decimal(self, column: int, entries: list[str], shapes: list[str]) -> str:
        proven = proven_decimals(entries)
        ambiguous = any(map(is_ambiguous, shapes))
        if ambiguous and not proven:
            proven = self._proven_in_table
        if ambiguous and len(proven) != 1:
            return self._settle_ambiguous(entries, shapes, mixed=bool(proven))
        if len(proven) == 2:
            self.notes.add(
                f"Column {column + 1} mixes decimal points and decimal commas; both were read.",
                doubtful=True,
            )
        elif proven == {"comma"}:
            # Next to decimal commas, a column that is all like 1.234 may yet be from elsewhere.
            dotted = all("." in shape and "," not in shape for shape in shapes)
            self.notes.add(_DECIMAL_COMMAS)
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
        return proven_decimals([entry for row in rows for entry in self.block.sheet.entries(row)])

    def _settle_ambiguous(self, entries: list[str], shapes: list[str], *, mixed: bool) -> str:
        """Follow the custom of the delimiter where there is one; otherwise ask."""
        index = next(i for i, entry in enumerate(entries) if is_ambiguous(entry))
        where = f"line {self.block.lines[index]}: {quoted(entries[index])}"
        if self.block.turned:
            # Its lines are not the file's, and all its columns are written alike.
            where = quoted(entries[index])
            rows = self.block.sheet.take(self.block.rows)
            shapes = shapes + [e for row in rows for e in row.split(";")[1:] if e.isdecimal()]
        commas = any("," in shape for shape in shapes)
        points = any("." in shape for shape in shapes)
        semicolons = self.block.sheet.delimiter == ";"
        if not commas and not (semicolons and any("." not in shape for shape in shapes)):
            return "point"
        if semicolons and not points and not mixed:
            self.notes.add(f"Commas were read as decimal marks, as is usual with ';' ({where}).")
            return "comma"
        raise AmbiguousTable(
            f"{where} may have a decimal mark or a thousands separator",
            "decimal",
            ("point", "comma"),
            hint="give --decimal point or --decimal comma",
        )
