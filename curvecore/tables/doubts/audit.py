"""Accounting for every line that gives no point, and for signs of a wrong reading."""

import re

import numpy as np

from curvecore.arrays import LARGEST, Array, Mask
from curvecore.tables.doubts.rivals import note_numbers_passed_over
from curvecore.tables.finding.blocks import SUMMARY, Block
from curvecore.tables.lines.entries import (
    COMMENT,
    EMPTY,
    JUMBLE,
    MISSING,
    NUMBER,
    TEXT,
    entry_kind,
    value_columns,
)
from curvecore.tables.lines.numbers import rough_number
from curvecore.tables.notes import Notes, quoted, ranges
from curvecore.tables.results import AmbiguousTable

_PLACEHOLDERS = (-9.99, -99.9, -99.99, -999, -999.9, -999.25, -999.99, -9999, -9999.9, -99999)
_SAMPLE = 2000


def note_other_lines(block: Block, others: list[Block], notes: Notes) -> None:
    sheet, first, last = block.sheet, int(block.rows[0]), int(block.rows[-1])
    left = np.ones(len(sheet.lines), dtype=bool)
    for other in (block, *others):
        if other.sheet is sheet:
            left[other.rows] = False
            left[list(other.header.rows)] = False
            if other is not block:
                left[other.rows[0] : other.rows[-1]] = False
    note_numbers_passed_over(block, np.flatnonzero(left), notes)
    header = {sheet.lines[row] for row in block.header.rows}
    found: dict[tuple[str, bool], list[int]] = {}
    for row in np.flatnonzero(left).tolist():
        pattern = sheet.patterns[row]
        if not first < row < last:
            why = ("text above the table" if row < first else "text below the table", False)
            # Blank lines count only within a stretch of text, to keep the ranges few.
            if not pattern and found.get(why, [-2])[-1] != row - 1:
                continue
            if row in (first - 1, last + 1) and _resembles_data(block, row):
                why = (f"{quoted(sheet.lines[row])} is unlike the table's rows", True)
            elif pattern == block.pattern and _may_be_lost(block, row):
                why = ("numbers that stand apart from the table", True)
        elif not pattern:
            why = ("blank", False)
        elif pattern == COMMENT:
            why = ("comment", False)
        elif sheet.lines[row] in header:
            why = ("the header again", False)
        else:
            why = ("text among the table's rows", True)
        found.setdefault(why, []).append(row)
    for (reason, doubtful), rows in found.items():
        # A stretch of text ends at its last line that is not blank.
        while sheet.patterns[rows[0]] and not sheet.patterns[rows[-1]]:
            rows.pop()
        notes.skipped(sheet.numbers[rows], reason, doubtful=doubtful)


def _may_be_lost(block: Block, row: int) -> bool:
    """Rows like the table's own are safely no part of it only above its header."""
    return not block.labelled and (row > int(block.rows[0]) or not block.header.rows)


def _resembles_data(block: Block, row: int) -> bool:
    pattern, entries = block.sheet.patterns[row], block.sheet.entries(row)
    if pattern == COMMENT or any(map(SUMMARY.fullmatch, entries)):
        return False
    # Round an airfoil stand its title and remarks; four numbers over it are the limits of a plot.
    if block.airfoil and (pattern.startswith(TEXT) or (row < block.rows[0] and len(pattern) > 2)):
        return False
    if row == 0 and pattern.startswith(TEXT) and len(pattern) != len(block.pattern):
        return False  # a title, whatever numbers it holds
    values, wanted = len(value_columns(pattern)), len(value_columns(block.pattern))
    under_header = bool(block.header.rows) and block.header.rows[-1] < row < block.rows[0]
    return JUMBLE in pattern or values >= max(2, wanted) or (values > 0 and under_header)


def trusted_rows(block: Block, notes: Notes) -> Mask:
    """False for rows whose entries cannot be matched to columns. Ragged rows raise a doubt."""
    sheet, trusted = block.sheet, np.ones(len(block.rows), dtype=bool)
    if sheet.delimiter not in " ," or len(block.patterns) == 1:
        return trusted

    usual = _extent(block.pattern)
    if sheet.delimiter == " ":
        odd = {pattern for pattern in block.patterns if _extent(pattern) != usual}
    else:
        # A comma within a number, as in 1,234.5, makes its row longer than the rest.
        expected = max(len(block.pattern), len(block.header.names))
        odd = {p for p in block.patterns if _extent(p) > expected and TEXT not in p}
    if not odd:
        return trusted
    patterns = [sheet.patterns[row] for row in block.rows.tolist()]
    ragged = np.array([pattern in odd for pattern in patterns])
    if sheet.delimiter == " ":
        model = _spans(sheet.lines[block.rows[patterns.index(block.pattern)]])
        for index in np.flatnonzero(ragged):
            if 1 < len(patterns[index]) < usual:
                spans = _spans(sheet.lines[block.rows[index]])
                trusted[index] = all(a == c or b == d for (a, b), (c, d) in zip(spans, model))
        notes.skipped(block.lines[~trusted], "an entry is missing, but which?", doubtful=True)
    if (ragged & trusted).any():
        notes.add(
            f"The number of entries is unusual in {ranges(block.lines[ragged & trusted])}; "
            "they were counted from the left.",
            doubtful=True,
        )
    return trusted


def _extent(pattern: str) -> int:
    """The number of entries, less any remark at the end."""
    return len(pattern.rstrip(TEXT + JUMBLE + EMPTY))


def _spans(line: str) -> list[tuple[int, int]]:
    return [word.span() for word in re.finditer(r"\S+", line)]


def check_commas(block: Block, notes: Notes) -> None:
    """Whole numbers between commas may be the halves of numbers with decimal commas."""
    if block.sheet.delimiter != "," or len(block.header.names) >= block.width:
        return
    lines = [block.sheet.lines[row] for row in block.rows[:_SAMPLE]]
    if not all(re.fullmatch(r"[-\d,]+", line) for line in lines):
        return
    if block.header.names:
        notes.add(
            "There are more columns than names, and no decimal points: "
            "the commas may be both delimiters and decimal marks.",
            doubtful=True,
        )
    elif block.width == 2 and not any(",-" in line for line in lines):
        ragged = len(block.patterns) > 1
        for line, number in zip(lines, block.lines):
            if re.search(r",0\d|^-0,", line) or (ragged and "," in line and _has_lone_name(block)):
                raise AmbiguousTable(
                    f"line {number}: {quoted(line)} may be one number or two",
                    "decimal",
                    ("point", "comma"),
                    hint="give --decimal comma for one, --decimal point for two",
                )
        firsts = [rough_number(line.partition(",")[0]) for line in lines]
        if _has_lone_name(block) and not (np.diff(firsts) > 0).all():
            notes.add(
                f"Line {block.lines[0]}: {quoted(lines[0])} was read as two numbers.",
                hint="if it is one, give --decimal comma",
                doubtful=True,
            )


def _has_lone_name(block: Block) -> bool:
    return int(block.rows[0]) > 0 and block.sheet.patterns[block.rows[0] - 1] == TEXT


def complete_rows(
    block: Block, columns: list[int], values: Array, notes: Notes, *, may_end_early: bool = False
) -> Mask:
    """True for rows with a usable value in each of the columns.

    A series with an x of its own `may_end_early`, which is then not worth a note.
    """
    usable = np.abs(values) <= LARGEST
    complete: Mask = np.asarray(usable.all(axis=1))
    if complete.all():
        return complete
    if block.turned:
        # Gaps are usual in such tables, and their rows have no lines to be named by.
        for column, known in zip(columns, usable.T):
            entries = block.sheet.column(block.rows[~known], column)
            if odd := [entry for entry in entries if entry_kind(entry) not in EMPTY + MISSING]:
                name = quoted(block.header.names[column])
                notes.add(f"Skipped {quoted(odd[0])} in {name}: it is no number.", doubtful=True)
        notes.add("Entries without a value were skipped.")
        return complete
    last = np.flatnonzero(complete)[-1] if complete.any() else -1
    found: dict[tuple[int, str], list[int]] = {}
    doubtful = False
    for index in np.flatnonzero(~complete).tolist():
        pattern = block.sheet.patterns[block.rows[index]].ljust(block.width, EMPTY)
        column = columns[int(usable[index].argmin())]
        # Columns of unequal length end in empty entries, and nothing is lost there.
        unused = all(pattern[c] == EMPTY for c in columns)
        if unused and may_end_early:
            continue
        found.setdefault((column, pattern[column]), []).append(index)
        doubtful |= not (unused or (index > last and pattern[column] == EMPTY))
    for (column, kind), indices in found.items():
        entry = quoted(block.sheet.column(block.rows[indices[:1]], column)[0])
        if kind == EMPTY:
            why = "is empty"
        elif kind == MISSING:
            why = f"has no value ({entry})"
        else:
            why = f"holds {entry}, which is no usable "
            why += "number" if block.kinds[column] == NUMBER else "date or time"
        notes.skipped(block.lines[indices], f"column {column + 1} {why}", doubtful=doubtful)
    return complete


def note_placeholders(block: Block, column: int, values: Array, notes: Notes) -> None:
    """Loggers write -999 and the like for "no value". They are kept, since they may be real."""
    known = np.isfinite(values)
    lowest = values.min(where=known, initial=np.inf)
    if lowest not in _PLACEHOLDERS:
        return
    rest = values[known & (values != lowest)]
    if rest.size and rest.min() > lowest / 2:
        where = f"Column {column + 1} holds {lowest:g} in {ranges(block.lines[values == lowest])}"
        if block.turned:
            where = f"{quoted(block.header.names[column])} holds {lowest:g}"
        notes.add(
            f"{where}, which may stand for a missing value; it was kept.",
            doubtful=True,
            code=True,
        )
