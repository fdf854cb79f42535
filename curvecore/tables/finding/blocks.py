"""Finding the tables among the lines of a sheet.

The largest run of like rows seeds a table, which grows up and down over the rows that fit it.
Starting from the bulk of the data keeps an odd first row or a numeric preamble from setting
the standard.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from curvecore.arrays import Indices
from curvecore.errors import CurveError
from curvecore.tables.finding.header import Header, find_header, names_in
from curvecore.tables.lines.entries import (
    COMMENT,
    EMPTY,
    MISSING,
    NUMBER,
    TEXT,
    VALUES,
    text_columns,
    value_columns,
)
from curvecore.tables.lines.numbers import rough_number
from curvecore.tables.lines.quantities import column_unit, is_quantity
from curvecore.tables.lines.sheet import Sheet
from curvecore.tables.notes import Note

MOST_BLOCKS = 10_000
SUMMARY = re.compile(r"\W*((grand |sub)?totals?|sum|summe|mean|average)\W*", re.I)
_LONGEST_INTERRUPTION = 20
_SAMPLE = 50


@dataclass(frozen=True, eq=False)
class Block:
    """The data rows of one table."""

    sheet: Sheet
    rows: Indices
    pattern: str  # of its typical row
    header: Header = Header()  # noqa: RUF009
    title: str = ""
    airfoil: bool = False
    # For a table that had its series in rows, the notes on turning it.
    turned: tuple[Note, ...] = ()
    mixed: bool = False  # whether those rows are said to hold different quantities

    @cached_property
    def patterns(self) -> Counter[str]:
        first, last = self.rows[0], self.rows[-1]
        if self.sheet.patterns[first : last + 1].count(self.pattern) == len(self.rows):
            return Counter({self.pattern: len(self.rows)})
        return Counter(map(self.sheet.patterns.__getitem__, self.rows.tolist()))

    @cached_property
    def width(self) -> int:
        widest = max(len(pattern.rstrip(EMPTY)) for pattern in self.patterns)
        if self.sheet.delimiter == " ":
            # The words of a remark beside the data are not columns.
            widest = max(max(value_columns(p), default=0) + 1 for p in self.patterns)
        return max(widest, len(self.header.names))

    @cached_property
    def kinds(self) -> str:
        """For each column, what it holds."""
        kinds = list(self._commonest)
        for column, entries in self._unit_samples.items():
            # Labels such as 1A, 2C and 3F only look like quantities.
            if column in self.units:
                kinds[column] = NUMBER
            elif len(entries) > 1 and 2 * sum(map(is_quantity, entries)) > len(entries):
                kinds[column] = TEXT
        return "".join(kinds)

    @cached_property
    def units(self) -> dict[int, str]:
        """The columns whose entries carry a unit each, and the unit in which they are given."""
        units = {column: column_unit(entries) for column, entries in self._unit_samples.items()}
        return {column: unit for column, unit in units.items() if unit}

    @cached_property
    def _unit_samples(self) -> dict[int, list[str]]:
        kinds = TEXT + NUMBER if self.sheet.with_units else TEXT
        columns = [column for column, kind in enumerate(self._commonest) if kind in kinds]
        rows = np.union1d(self.rows[:: len(self.rows) // _SAMPLE + 1], self.rows[-1:])
        return {column: self.sheet.column(rows, column) for column in columns[:_SAMPLE]}

    @cached_property
    def _commonest(self) -> str:
        """For each column, the commonest kind of entry that is not a gap."""
        counts: list[Counter[str]] = [Counter() for _ in range(self.width)]
        for pattern, count in self.patterns.items():
            for column, kind in zip(counts, pattern):
                if kind not in EMPTY + MISSING:
                    column[kind] += count
        return "".join(
            max(column, key=lambda kind: (column[kind], kind in VALUES), default=EMPTY)
            for column in counts
        )

    @property
    def lines(self) -> Indices:
        return self.sheet.numbers[self.rows]

    @property
    def labelled(self) -> bool:
        return self.pattern.lstrip(EMPTY + MISSING)[0] not in VALUES


@dataclass
class _LineRun:
    pattern: str
    start: int
    stop: int
    taken: bool = False


def find_blocks(sheet: Sheet) -> list[Block]:
    runs: list[_LineRun] = []
    for pattern, group in groupby(sheet.patterns):
        start = runs[-1].stop if runs else 0
        runs.append(_LineRun(pattern, start, start + len(list(group))))
    weights = [(run.stop - run.start) * len(value_columns(run.pattern)) for run in runs]
    blocks: list[Block] = []
    for seed in sorted(range(len(runs)), key=lambda index: -weights[index]):
        if weights[seed] and not runs[seed].taken:
            if len(blocks) == MOST_BLOCKS:
                raise CurveError(f"the numbers lie in more than {MOST_BLOCKS:,} separate groups")
            blocks.append(_Growth(sheet, runs, seed).block())
    return _with_headers(_tables_among(sorted(blocks, key=lambda block: block.rows[0])))


class _Growth:
    def __init__(self, sheet: Sheet, runs: list[_LineRun], seed: int) -> None:
        self.sheet, self.runs, self.seed = sheet, runs, seed
        self.pattern = runs[seed].pattern
        self.values = value_columns(self.pattern)
        self.key = min(self.values)
        self.spaced = sheet.delimiter == " "
        self.top = runs[seed].start

    def block(self) -> Block:
        self.runs[self.seed].taken = True
        members = [*reversed(self._grow(-1)), self.runs[self.seed], *self._grow(1)]
        rows = np.concatenate([np.arange(run.start, run.stop) for run in members])
        while len(rows) > 1 and self._is_summary(rows[-1]):
            rows = rows[:-1]
        return Block(self.sheet, rows, self.pattern)

    def _grow(self, step: int) -> list[_LineRun]:
        members: list[_LineRun] = []
        between: list[_LineRun] = []
        edge = self.runs[self.seed]
        for index in range(self.seed + step, len(self.runs) if step > 0 else -1, step):
            run = self.runs[index]
            if run.taken or len(between) > _LONGEST_INTERRUPTION:
                break
            if not self._fits(run, step, adjoins=not between):
                between.append(run)
                continue
            upper, lower = (edge, run) if step > 0 else (run, edge)
            if between and self._separates(upper, lower, run):
                break
            for passed in (*between, run):
                passed.taken = True
            members.append(run)
            self.top = min(self.top, run.start)
            between, edge = [], run
        return members

    def _fits(self, run: _LineRun, step: int, *, adjoins: bool) -> bool:
        values, pattern = value_columns(run.pattern), run.pattern
        spoilt = text_columns(pattern) & self.values
        if not values:
            return adjoins and step > 0 and MISSING in pattern and not text_columns(pattern)
        if len(pattern) == 1 and len(self.pattern) > 1:
            return adjoins and step > 0  # a row cut short; above the data it is a count
        shared = sum(pattern[column] == self.pattern[column] for column in values & self.values)
        if not spoilt:
            return shared > 0 or (adjoins and not self.spaced and not values & self.values)
        if self.spaced:
            return self.key in values and (shared > 1 or (step > 0 and pattern == "nt"))
        if not shared or len(pattern) < max(self.values) + 1:
            return False
        # Where the first value should be, "ca. 5" is a spoilt number and "Total" a label.
        return self.key in values or bool(
            re.search(r"(?<![^\W\d])\d", self.sheet.entries(run.start)[self.key])
        )

    def _separates(self, upper: _LineRun, lower: _LineRun, new: _LineRun) -> bool:
        """Whether the lines between two runs end one table and begin another."""
        sheet = self.sheet
        rows = range(upper.stop, lower.start)
        blank = any(not sheet.patterns[row] for row in rows)
        remarks = [row for row in rows if sheet.patterns[row]]
        texts = [row for row in remarks if sheet.patterns[row] != COMMENT]
        if value_columns(new.pattern) != self.values:
            other_width = len(new.pattern.rstrip(TEXT)) != len(self.pattern.rstrip(TEXT))
            if other_width and (texts or new is upper or new.stop - new.start > 1):
                return True
        if not remarks:
            return False
        lead = self._lead(upper)
        echoed = [row for row in remarks if _wording(sheet.lines[row]) in lead]
        headed = any(names_in(sheet, row, lower.pattern) for row in texts[-3:])
        if self._continues(upper, lower):
            return headed and not echoed and (blank or not self.spaced)
        if not texts:
            return blank and bool(echoed)
        return headed or bool(echoed) or (blank and len(texts) > 1)

    def _lead(self, upper: _LineRun) -> set[str]:
        """The wording of the lines over the table, which a next table is likely to repeat."""
        top = min(self.top, upper.start)
        return {
            _wording(self.sheet.lines[row])
            for row in range(max(0, top - 4), top)
            if self.sheet.patterns[row] and self.sheet.patterns[row] != self.pattern
        }

    def _continues(self, upper: _LineRun, lower: _LineRun) -> bool:
        """Whether the first column carries on across the gap at about its pace."""
        if upper.stop - upper.start > 1:
            rows, gap = [upper.stop - 2, upper.stop - 1, lower.start], 1
        elif lower.stop - lower.start > 1:
            rows, gap = [upper.start, lower.start, lower.start + 1], 0
        else:
            return False
        a, b, c = map(rough_number, self.sheet.column(np.array(rows), self.key))
        steps = (b - a, c - b)
        return steps[1 - gap] != 0 and 0 < steps[gap] / steps[1 - gap] <= 5

    def _is_summary(self, row: int) -> bool:
        return any(map(SUMMARY.fullmatch, self.sheet.entries(row)[: self.key]))


def _wording(line: str) -> str:
    return re.sub(r"[\d\s.,;]+", "", line)


def _with_headers(blocks: list[Block]) -> list[Block]:
    tops = [0, *(int(block.rows[-1]) + 1 for block in blocks)]
    return [_with_header(block, top) for block, top in zip(blocks, tops)]


def _with_header(block: Block, top: int) -> Block:
    sheet, first = block.sheet, int(block.rows[0])
    header = find_header(sheet, top, first, block.pattern)
    if header.names or len(block.rows) < 2:
        return replace(block, header=header)
    # Numbers beside an empty corner, over a full first column, are names or coordinates.
    body, pattern = replace(block, rows=block.rows[1:]), sheet.patterns[first]
    if pattern.startswith(EMPTY) and not any(p.startswith(EMPTY) for p in body.patterns):
        names = [entry.strip() for entry in sheet.entries(first)]
    elif sheet.delimiter == " " and len(pattern) > 1 and set(body.patterns) == {NUMBER + pattern}:
        names = ["", *sheet.entries(first)]
    elif sheet.delimiter == " " and len(body.patterns) == 1 and len(body.rows) > 2:
        # A first row with more numbers than any other holds settings, such as a plot's limits.
        longer = len(value_columns(pattern)) > body.width and block.pattern in body.patterns
        return body if longer else block
    else:
        return block
    return replace(body, header=Header(tuple(names[: body.width]), (first,)))


def _tables_among(blocks: list[Block]) -> list[Block]:
    """Leave out the settings and statistics of a preamble or footer, though they hold numbers."""
    if len(blocks) < 2:
        return blocks

    def weight(block: Block) -> int:
        values = len(value_columns(block.pattern))
        return len(block.rows) * min(values, 2) ** 2 * (1 if block.labelled else 4)

    main = max(blocks, key=weight)

    def is_table(block: Block, top: int) -> bool:
        if len(block.rows) < 2 or len(value_columns(block.pattern)) < 2:
            return False
        headed = bool(find_header(block.sheet, top, int(block.rows[0]), block.pattern).names)
        if block.labelled:
            return len(block.rows) >= len(main.rows) or (headed and block.sheet.delimiter != " ")
        return headed or len(block.rows) > 3 or 3 * len(block.rows) > len(main.rows)

    tops = [0, *(int(block.rows[-1]) + 1 for block in blocks)]
    return [block for block, top in zip(blocks, tops) if block is main or is_table(block, top)]
