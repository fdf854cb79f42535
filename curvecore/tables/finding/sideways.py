"""Tables that lie on their side: series in rows under years or other numbers, or x over y."""

import re
from functools import lru_cache

import numpy as np

from curvecore.arrays import Array
from curvecore.tables.finding.blocks import Block, find_blocks
from curvecore.tables.finding.header import Header
from curvecore.tables.lines.entries import DATE, NUMBER, TEXT, VALUES, entry_kind, value_columns
from curvecore.tables.lines.numbers import rough_number, runs_one_way
from curvecore.tables.lines.quantities import is_quantity, number_and_unit
from curvecore.tables.lines.sheet import Sheet
from curvecore.tables.names import clean_name, stem
from curvecore.tables.notes import Note, Notes, ranges

_LONGEST_PREAMBLE = 30  # lines; Eurostat's workbooks have about ten
_DECADE = 10
_SAMPLE = 200  # rows
# 2020, and as R, the FAO and the World Bank's DataBank write it: X2020, Y2020, 2020 [YR2020].
_YEAR = re.compile(r"(?:[XY]|YR|FY ?)?(1[5-9]\d\d|2[01]\d\d)(?:\.0| \[YR\d{4}\])?")
_PART_OF_YEAR = re.compile(r"(\d{4})[- ]?([SQM])(\d\d?)")
_MONTHS_IN = {"S": 6, "Q": 3, "M": 1}
_FLAGGED = re.compile(r"(.*\d) +(?:[a-z]{1,3}|\([a-z]{1,3}\))")  # "12.5 p" is provisional
_NAMES_QUANTITIES = re.compile(
    r"(?i)indicator( name)?|series name|variable|parameter|quantity|units?"
)
_GAP = re.compile(r"(?::|\.{2,3}|…)(?: *@?[a-zA-Z]{1,3})?")


def with_sideways_turned(blocks: list[Block]) -> list[Block]:
    """The tables of a file, with any that lies on its side stood upright."""
    tables: list[Block] = []
    for sheet in dict.fromkeys(block.sheet for block in blocks):
        own = [block for block in blocks if block.sheet is sheet]
        if not sheet.built and (found := _sideways(sheet)):
            turned, top, last = found
            above = [block for block in own if block.rows[-1] < top and not block.labelled]
            own = [*above, turned, *(block for block in own if block.rows[0] > last)]
        tables += own
    return tables


def _sideways(sheet: Sheet) -> tuple[Block, int, int] | None:
    """The turned table, and the first and the last row that it had."""
    for top in range(min(_LONGEST_PREAMBLE, len(sheet.lines) - 1)):
        header = [clean_name(entry) for entry in sheet.entries(top)]
        columns = _x_columns(header)
        if not columns:
            continue
        sample = _rows_below(sheet, top, columns, _SAMPLE)
        if sample and _has_names_beside(sheet, top, min(sample), columns):
            return None  # a setting above an ordinary header, or the first row under one
        if sample and _holds_series(header, columns, list(sample.values())):
            rows = _rows_below(sheet, top, columns, len(sheet.lines))
            return _turned(sheet, top, header, columns, rows), top, max(rows)
        if sample:
            return None  # the rows of an ordinary table have begun
    return None


def _has_names_beside(sheet: Sheet, top: int, first: int, columns: list[int]) -> bool:
    """Whether words name the same columns, just above the row of x or between it and the rest."""
    for row in range(max(top - 1, 0), first):
        entries = sheet.entries(row)
        names = [entries[c].strip() for c in columns if c < len(entries)]
        words = {name for name in names if _is_name(_value(name)) and not _as_x(name)}
        if len(words) == len(columns):
            return True
    return False


def _as_x(name: str) -> str:
    """The name as an entry of a column of x; empty if it is no number, period or date."""
    if year := _YEAR.fullmatch(name):
        return year[1]
    if part := _PART_OF_YEAR.fullmatch(name):
        return f"{part[1]}-{(int(part[3]) - 1) * _MONTHS_IN[part[2]] + 1:02}"
    return name if entry_kind(name) in (NUMBER, DATE) or is_quantity(name) else ""


def _x_columns(header: list[str]) -> list[int]:
    """Those of a run of x after the names. Flags may stand between, unnamed."""
    columns = [column for column, name in enumerate(header) if _as_x(name)]
    fewest = 2 if _are_periods([header[column] for column in columns]) else 3
    if len(columns) < fewest or columns[0] == 0:
        return []
    between = sum(map(bool, header[columns[0] : columns[-1] + 1]))
    return columns if between == len(columns) else []


@lru_cache(maxsize=8192)
def _value(entry: str) -> str:
    entry = entry.strip()
    if _GAP.fullmatch(entry):
        return ""
    flagged = _FLAGGED.fullmatch(entry)
    # Of Eurostat's flags, d and s are also units; they are far likelier to be flags here.
    is_flag = flagged and (not is_quantity(entry) or entry[-2:] in (" d", " s"))
    return flagged[1] if flagged and is_flag else entry


def _rows_below(sheet: Sheet, top: int, columns: list[int], most: int) -> dict[int, list[str]]:
    """The entries of each row that holds a value, down to the next such header."""
    rows: dict[int, list[str]] = {}
    for row in range(top + 1, min(top + 1 + most, len(sheet.lines))):
        entries = sheet.entries(row)
        entries += [""] * (columns[-1] + 1 - len(entries))
        xs = [entries[column].strip() for column in columns]
        if rows and all(map(_YEAR.fullmatch, xs)) and (np.abs(np.diff(_numbers(xs))) == 1).all():
            break
        if any(_holds_number(_value(entry)) for entry in xs):
            rows[row] = entries
    return rows


def _holds_number(entry: str) -> bool:
    return entry_kind(entry) == NUMBER or is_quantity(entry)


def _numbers(entries: list[str]) -> Array:
    return np.array([rough_number(number_and_unit(_value(entry))[0]) for entry in entries])


def _is_name(entry: str) -> bool:
    return entry_kind(entry) == TEXT and not is_quantity(entry)


def _are_periods(names: list[str]) -> bool:
    years = [int(year[1]) for name in names if (year := _YEAR.fullmatch(name))]
    if 1 < len(years) < 4 and np.abs(np.diff(years)).max() > _DECADE:
        return False  # a few such numbers may be anything
    return all(_YEAR.fullmatch(name) or entry_kind(_as_x(name)) == DATE for name in names)


def _holds_series(header: list[str], columns: list[int], rows: list[list[str]]) -> bool:
    """Whether the rows are named, and the header is not merely the first of them."""
    first, names = columns[0], [header[column] for column in columns]
    # "1450 rpm" names a row only where the rows are few; a long column of such is an x.
    few = len(rows) + 1 < len(columns)
    if not all(any(_is_name(e) or (few and is_quantity(e)) for e in row[:first]) for row in rows):
        return False
    x = _numbers([_as_x(name) for name in names])
    if all(entry_kind(_as_x(name)) == DATE for name in names):
        return not any(entry_kind(row[first]) == DATE for row in rows)
    if not runs_one_way(x) and not all(map(is_quantity, names)):
        return False
    if first == 1 and len(rows) < 3 and (stem(header[0].strip(" :=")) == "x"):
        return False  # a row of x over a row of y, which `upright` turns
    # Numbers just before the header's own are the x of an ordinary table.
    before = [row[first - 1] for row in rows]
    beside_x = any(entry_kind(e) in VALUES or (is_quantity(e) and not few) for e in before)
    if beside_x and not _are_periods(names):
        return False
    if not header[0] or all(map(is_quantity, names)):
        return True
    values = np.array([_numbers([row[column] for column in columns]) for row in rows])
    if _are_periods(names) and not all(_YEAR.fullmatch(row[first].strip()) for row in rows):
        return True
    if len(x) > 3 and _is_even(x) and not _is_even(values[0]):
        return True
    # Otherwise the header must lie further from the rows than they lie from each other.
    spread = np.fmax.reduce(values) - np.fmin.reduce(values)
    apart = np.fmin.reduce(np.abs(values - x)) > spread
    return bool(len(rows) > 1 and 2 * apart.sum() > len(x))


def _is_even(values: Array) -> bool:
    steps = np.diff(values)
    return bool(np.allclose(steps, steps[0], atol=0))


def _row_names(rows: list[list[str]], width: int) -> tuple[list[str], str]:
    """What tells the rows apart, and the quantity that all of them name."""
    labels = [[clean_name(row[column]) for row in rows] for column in range(width)]
    labels = [column for column in labels if TEXT in map(entry_kind, column)]
    # Eurostat packs its labels into one entry, as in "A,PC_GDP,AT".
    packed = len(labels) == 1 and all(re.fullmatch(r"[\w-]+(,[\w-]+)+", name) for name in labels[0])
    if packed and len({name.count(",") for name in labels[0]}) == 1 and len(rows) > 1:
        labels = [list(part) for part in zip(*(name.split(",") for name in labels[0]))]
    telling: list[list[str]] = []
    for column in labels:
        # A code says no more than the name before it.
        if len(set(zip(*telling, column))) > max(len(set(zip(*telling))), 1):
            telling.append(column)
    telling = telling or labels[:1]
    shared = [c[0] for c in labels if len(set(c)) == 1 and c not in telling and " " in c[0]]
    names = [", ".join(filter(None, parts)) for parts in zip(*telling)]
    return names, max(shared, key=len, default="")


def _turned(
    sheet: Sheet, top: int, header: list[str], columns: list[int], rows: dict[int, list[str]]
) -> Block:
    names, quantity = _row_names(list(rows.values()), columns[0])
    xs = [_as_x(header[column]) for column in columns]
    periods = _are_periods([header[column] for column in columns])
    if periods:
        x_name = "Date" if entry_kind(xs[0]) == DATE else "Year"
    else:
        # Over names such as "A" and "B", the corner says what those are, and not what x is.
        names_x = columns[0] == 1 and (len(rows) == 1 or all(map(is_quantity, names)))
        x_name = header[0] if names_x and header[0] else "x"
    # Semicolons hint at decimal commas. Any other delimiter may stand within an entry.
    delimiter = ";" if sheet.delimiter == ";" else "\t"
    lines = [
        delimiter.join([x, *(_value(row[column]).replace(delimiter, " ") for row in rows.values())])
        for x, column in zip(xs, columns)
    ]
    stood = Sheet(lines, np.full(len(lines), sheet.numbers[top]), delimiter, sheet.name)
    pattern = stood.usual_pattern
    said = f"Line {sheet.numbers[top]} gives x, and each row under it was read as a column."
    remarks = [Note(said, doubtful=not periods)]
    flagged = [
        row
        for row, entries in rows.items()
        if any(_value(entries[c]) not in ("", entries[c].strip()) for c in columns)
    ]
    if flagged:
        remarks.append(Note(f"Ignored the flags in {ranges(sheet.numbers[flagged])}."))
    empty = [row for row in range(top + 1, max(rows)) if row not in rows and sheet.patterns[row]]
    if empty:
        remarks.append(Note(f"Skipped {ranges(sheet.numbers[empty])}: no values."))
    mixed = any(
        _NAMES_QUANTITIES.fullmatch(name) and len({row[column] for row in rows.values()}) > 1
        for column, name in enumerate(header[: columns[0]])
    )
    turned = Header((x_name, *names))
    return Block(
        stood,
        np.arange(len(lines)),
        pattern,
        turned,
        quantity,
        turned=tuple(remarks),
        mixed=mixed,
    )


def upright(block: Block, notes: Notes) -> Block:
    """The table turned, if it is a row of x over a row of y."""
    if len(block.rows) == 1:
        return _one_row_upright(block, notes)
    if (
        block.sheet.built
        or block.header.names
        or len(block.rows) not in (2, 3)
        or len(block.patterns) > 1
    ):
        return block
    rows = [block.sheet.entries(row) for row in block.rows]
    named = [stem(row[0].strip(" :=")) for row in rows[:2]] == ["x", "y"]
    if not named and (len(rows) > 2 or len(value_columns(block.pattern)) < 5):
        return block
    lines = ["\t".join(entry.strip().rstrip(":=") for entry in entries) for entries in zip(*rows)]
    turned = _tables_in(lines, block)
    if len(turned) != 1:
        return block
    notes.add(f"Each of {ranges(block.lines)} was read as a column.", doubtful=not named)
    return turned[0]


def _one_row_upright(block: Block, notes: Notes) -> Block:
    """One row under names such as `3 Mo` and `1 Yr` is a curve over those names."""
    names, entries = block.header.names, block.sheet.entries(block.rows[0])
    pairs = [(name, entry) for name, entry in zip(names, entries) if is_quantity(name)]
    if len(pairs) < max(3, len(names) - 1):
        return block
    lines = [f"{name}\t{entry}" for name, entry in pairs]
    turned = _tables_in(lines, block)
    if len(turned) != 1 or 0 not in turned[0].units:
        return block
    notes.add(f"The names over line {block.lines[0]} were read as x.")
    return turned[0]


def _tables_in(lines: list[str], block: Block) -> list[Block]:
    return find_blocks(Sheet(lines, np.full(len(lines), block.lines[0]), "\t"))
