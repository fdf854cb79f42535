"""JCAMP-DX spectra: records that begin with ##LABEL=, some of which hold a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from curvecore.arrays import MOST_POINTS
from curvecore.errors import CurveError
from curvecore.progress import tracked
from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.built import Draft, as_blocks, first_row, setting
from curvecore.tables.notes import Notes, quoted, ranges
from curvecore.tables.text.decoding import MOST_LINES

_TABLE_LABELS = ("XYDATA", "XYPOINTS", "PEAKTABLE", "DATATABLE")
_EVEN_FORM = re.compile(r"\((\w+)\+\+\((\w+)\.\.\w+\)")  # (X++(Y..Y))
_LISTED_FORM = re.compile(r"\(([A-Z]{2,})(?:\.\.\1)?\)")  # (XY..XY)

# In the compressed forms a letter stands for the sign and the first digit of a number, and its
# set says whether that is a value, a difference from the last value, or a count of repeats.
_DIGITS = [*"0123456789", *(f"-{digit}" for digit in range(1, 10))]
_VALUE = dict(zip("@ABCDEFGHIabcdefghi", _DIGITS))
_DIFFERENCE = dict(zip("%JKLMNOPQRjklmnopqr", _DIGITS))
_REPEAT = dict(zip("STUVWXYZs", "123456789"))
_COMPRESSED = re.compile(r"[@%A-DF-Za-df-s]|(?<![\d.])\d+[Ee]\d")
_COMPRESSED_WORD = re.compile(r"[@%A-Za-s+-]?[\d.]+|[^\s,;]")
_DECIMAL_COMMA = re.compile(r"([-+]?\d+),(\d+)")
_PLAIN_WORD = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?|[^\s,;]")


@dataclass
class _Data:
    """One table, with the records that came before it in its block."""

    form: str
    records: dict[str, str]
    lines: list[tuple[int, str]] = field(default_factory=list)


class _Variable(NamedTuple):
    name: str
    factor: Decimal
    first: str
    last: str
    size: str


def read_jcamp(lines: list[str], notes: Notes) -> list[Block]:
    if first_row(lines, "##TITLE") is None:
        return []
    drafts: list[Draft] = []
    room = MOST_LINES  # a few bytes of repeats can stand for any number of points
    for data in _tables(lines):
        if _has_decimal_commas(data):
            notes.add("Commas were read as decimal marks.")
            data.lines = [(n, _DECIMAL_COMMA.sub(r"\1.\2", line)) for n, line in data.lines]
        if even := _EVEN_FORM.match(data.form):
            x, y = _variable(data, even[1]), _variable(data, even[2])
            draft = _evenly_spaced(data, x, y, min(room, MOST_POINTS), notes)
        elif listed := _LISTED_FORM.match(data.form):
            draft = _listed(data, [_variable(data, symbol) for symbol in listed[1]])
        else:
            notes.add(f"Skipped a table of the unknown form {quoted(data.form)}.", doubtful=True)
            continue
        draft.title = f"{data.records.get('TITLE', '')} {data.records.get('PAGE', '')}"
        promised = _variable(data, "X").size
        if promised and setting(promised, "NPOINTS") != len(draft.rows):
            notes.add(
                f"{quoted(draft.title)} promises {promised} points, "
                f"but there are {len(draft.rows)}.",
                doubtful=True,
            )
        room -= len(draft.rows)
        drafts.append(draft)
    blocks = as_blocks(drafts)
    if not blocks and first_row(lines, "##JCAMP") is not None:
        raise CurveError("this JCAMP-DX file holds no spectrum or peak table")
    return blocks


def _tables(lines: list[str]) -> list[_Data]:
    tables: list[_Data] = []
    records: dict[str, str] = {}
    data = None
    for number, line in enumerate(lines, 1):
        line = line.partition("$$")[0].strip()
        if line.startswith("##"):
            label, _, value = line[2:].partition("=")
            label, data = re.sub(r"[-\s_/]", "", label).upper(), None
            if label in _TABLE_LABELS:
                data = _Data("".join(value.split()).upper(), dict(records))
                tables.append(data)
                records.pop("NPOINTS", None)
            elif label == "TITLE":
                records = {}
            records[label] = value.strip()
        elif line and data is not None:
            data.lines.append((number, line))
    return tables


def _has_decimal_commas(data: _Data) -> bool:
    """Whether the header has them, or the rows part their numbers as in `400,25, 12,5`."""
    rows = [line for _, line in data.lines]
    if any("." in row for row in rows) or not any(map(_DECIMAL_COMMA.search, rows)):
        return False
    settings = (data.records.get(key, "") for key in ("FIRSTX", "LASTX", "DELTAX", "FIRSTY"))
    if any(map(_DECIMAL_COMMA.fullmatch, settings)):
        return True
    return all(re.fullmatch(r"[-+\d,eE]+, +[-+\d,eE]*\d;?", row) for row in rows)


def _variable(data: _Data, symbol: str) -> _Variable:
    records = data.records
    symbols = [each.strip().upper() for each in records.get("SYMBOL", "").split(",")]
    if symbol not in symbols:
        return _Variable(
            records.get(f"{symbol}LABEL") or records.get(f"{symbol}UNITS") or symbol.lower(),
            setting(records.get(f"{symbol}FACTOR") or "1", f"{symbol}FACTOR"),
            records.get(f"FIRST{symbol}", ""),
            records.get(f"LAST{symbol}", ""),
            records.get("NPOINTS", ""),
        )

    # In an NTUPLES block each record lists one value for every variable.
    def own(label: str) -> str:
        values, place = records.get(label, "").split(","), symbols.index(symbol)
        return values[place].strip() if place < len(values) else ""

    name = f"{own('VARNAME')} ({own('UNITS')})".removesuffix(" ()")
    factor = setting(own("FACTOR") or "1", "FACTOR")
    return _Variable(name, factor, own("FIRST"), own("LAST"), records.get("NPOINTS", own("VARDIM")))


def _listed(data: _Data, variables: list[_Variable]) -> Draft:
    """Commas part the members of a group, and spaces or semicolons part the groups."""
    draft = Draft([variable.name for variable in variables])
    for number, line in tracked("Reading the spectrum", data.lines, len(data.lines)):
        line = re.sub(r"<[^>]*>", "", line)  # the assignment of a peak
        words = re.split(r"\s*[,;]\s*|\s+", re.sub(r"[()]", " ", line).strip(" ;"))
        for start in range(0, len(words), len(variables)):
            group = words[start : start + len(variables)]
            if any(group):
                draft.add(map(_scaled, group, variables), number)
    return draft


def _scaled(word: str, variable: _Variable) -> str:
    try:
        return str(setting(word, "a value") * variable.factor)
    except CurveError:
        return word  # its row is skipped later, with a note


def _evenly_spaced(data: _Data, x: _Variable, y: _Variable, most: int, notes: Notes) -> Draft:
    """Each line gives one x, to a few digits, and then the y of many points."""
    compressed = any(_COMPRESSED.search(line) for _, line in data.lines)
    word_form = _COMPRESSED_WORD if compressed else _PLAIN_WORD
    heights: list[Decimal] = []
    lines: list[int] = []
    marks: list[tuple[int, Decimal]] = []  # the index and the x of each line's first point
    failed, repeats_last = [], False
    for number, line in tracked("Reading the spectrum", data.lines, len(data.lines)):
        words = word_form.findall(line)
        if len(words) < 2:
            continue
        values, by_difference = _expanded(words[1:], number, most - len(heights) + 1)
        place = setting(words[0], f"x in line {number}") * x.factor
        # After a line that ends in a difference, the next repeats its last value as a check.
        if repeats_last and heights:
            marks.append((len(heights) - 1, place))
            if values.pop(0) != heights[-1] and values:
                failed.append(number)
        else:
            marks.append((len(heights), place))
        heights += values
        lines += [number] * len(values)
        repeats_last = by_difference
    if failed:
        notes.add(f"The check value is wrong in {ranges(failed)}.", doubtful=True)
    draft = Draft([x.name, y.name])
    if heights:
        places = _places(data, x, marks, len(heights), notes)
        for place, height, number in zip(places, heights, lines):
            draft.add((str(place), str(height * y.factor)), number)
    return draft


def _expanded(words: list[str], line: int, most: int) -> tuple[list[Decimal], bool]:
    """The values of one line, and whether the last was given as a difference."""
    values: list[Decimal] = []
    difference = None
    for word in words:
        letter, rest, what = word[0], word[1:], f"a value in line {line}"
        if letter in _REPEAT and values:
            count = setting(_REPEAT[letter] + rest, what)
            if len(values) + count > most + 1:
                raise CurveError(f"line {line} repeats a value beyond the limit on points")
            for _ in range(int(count) - 1):
                values.append(values[-1] + (difference or 0))
        elif letter in _DIFFERENCE and values:
            difference = setting(_DIFFERENCE[letter] + rest, what)
            values.append(values[-1] + difference)
        elif word == "?":
            difference = None
            values.append(Decimal("NaN"))
        else:
            difference = None
            values.append(setting(_VALUE.get(letter, letter) + rest, what))
    return values, difference is not None


def _places(
    data: _Data, x: _Variable, marks: list[tuple[int, Decimal]], count: int, notes: Notes
) -> Iterator[Decimal]:
    """The x of every point. FIRSTX and LASTX hold more digits than DELTAX or the lines do."""
    start = setting(x.first, "FIRSTX") if x.first else marks[0][1]
    if x.last:
        span = setting(x.last, "LASTX") - start
        steps = (setting(x.size, "NPOINTS") if x.size else Decimal(count)) - 1
    elif delta := data.records.get("DELTAX"):
        span, steps = setting(delta, "DELTAX"), Decimal(1)
    elif marks[-1][0]:
        span, steps = marks[-1][1] - start, Decimal(marks[-1][0])
    else:
        raise CurveError("the spectrum gives neither LASTX nor DELTAX, so its x is unknown")
    steps = max(steps, Decimal(1))
    slack = 2 * abs(span / steps) + abs(x.factor)
    if any(abs(start + span * index / steps - place) > slack for index, place in marks):
        notes.add("The x at the start of some lines disagrees with the header.", doubtful=True)
    return (start + span * index / steps for index in range(count))
