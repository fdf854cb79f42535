"""The names above a table's rows."""

import re
from dataclasses import dataclass

from curvecore.tables.lines.entries import (
    CLOCK,
    DATE,
    NUMBER,
    TEXT,
    VALUES,
    entry_kind,
    value_columns,
)
from curvecore.tables.lines.quantities import is_quantity
from curvecore.tables.lines.sheet import Sheet
from curvecore.tables.lines.splitting import split, uncommented
from curvecore.tables.names import TIME_NAME, clean_name, is_unit, stem, with_unit

_RULE = re.compile(r"[-=+_*~:|#,;\s]*")
_REACH = 12


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...] = ()  # with units; there may be fewer than columns
    rows: tuple[int, ...] = ()
    groups: tuple[str, ...] = ()  # from a row that names sets of columns


def find_header(sheet: Sheet, top: int, first: int, pattern: str) -> Header:
    """The header of the rows that begin at `first`, looked for no higher than `top`."""
    reach = range(first - 1, max(top, first - _REACH) - 1, -1)
    above = [row for row in reach if not _RULE.fullmatch(sheet.lines[row])]
    found = [(row, names) for row in above[:4] if (names := names_in(sheet, row, pattern))]
    # A remark above a line of settings is not about the columns.
    settings = [row for row in above if len(value_columns(sheet.patterns[row])) > len(pattern)]
    found = [(row, names) for row, names in found if row >= max(settings, default=0)]
    if not found:
        return Header()
    # A comment between the header and the data may happen to have the right number of words.
    written = [entry for entry in found if not _is_comment(sheet, entry[0])]
    if written and all(_is_comment(sheet, row) for row in above if row > written[0][0]):
        found = written
    row, names = found[0]
    if row != above[0] and len(pattern) == 1:
        return Header()
    rows = [row]
    if len(found) > 1 and found[1][0] == above[above.index(row) + 1] and _are_units(names):
        row, upper = found[1]
        names = [with_unit(name, unit) for name, unit in zip(upper, names + [""] * len(upper))]
        rows.append(row)
    elif row != above[0] and (units := _sparse_units(sheet, row + 1, first)):
        names = [with_unit(name, unit) for name, unit in zip(names, units + [""] * len(names))]
        rows.append(row + 1)
    groups = _groups(sheet, row - 1, names) if row > top else []
    if groups:
        rows.append(row - 1)
    return Header(tuple(names), tuple(sorted(rows)), tuple(groups))


def names_in(sheet: Sheet, row: int, pattern: str) -> list[str]:
    """The row's entries if they can name columns of this pattern, otherwise nothing."""
    line = sheet.lines[row]
    if _is_comment(sheet, row) and not _begins_with_percent(sheet, row):
        line = uncommented(line)
    if line.lower().lstrip('"').startswith(("sep=", "```")):
        return []
    if sheet.delimiter == " ":
        return _spaced_names(line, pattern)
    names = [clean_name(entry) for entry in split(line, sheet.delimiter)]
    values = value_columns(pattern)
    if len(names) == 1 and len(values) > 1:
        return _spaced_names(line, pattern) if _is_comment(sheet, row) else []
    while names and not names[-1]:
        names.pop()
    named = [name for column, name in enumerate(names) if name and column in values]
    if not named or names[0].endswith((":", "=")):
        return []
    if len(named) < min(2, len(values)) and (names[0] or len(names) < len(pattern)):
        return []
    numbers = sum(
        entry_kind(name) in VALUES or (sheet.with_units and is_quantity(name)) for name in named
    )
    # Numbers name columns in "wavelength, 20, 30", but not in "points, 100".
    if numbers and (entry_kind(names[0]) in VALUES or len(names) < max(3, max(values) + 1)):
        return []
    return names


def _begins_with_percent(sheet: Sheet, row: int) -> bool:
    """Whether a % begins a name, as in `% RH`, and not a comment, as in `% time`."""
    line = sheet.lines[row].lstrip(' "')
    if not re.match(r"%[^%]" if sheet.delimiter != " " else r"%\w", line):
        return False
    if any(other.lstrip().startswith("%") for other in sheet.lines[max(row - 3, 0) : row]):
        return False
    name = stem(clean_name(split(line[1:], sheet.delimiter)[0]))
    return len(name) > 1 and not TIME_NAME.fullmatch(name) and not name.startswith("freq")


def _spaced_names(line: str, pattern: str) -> list[str]:
    """Names may hold spaces, so try each way of cutting the line for one that fits."""
    line = re.sub(r"^\s*\w+ ?[:=]\s", "", line).strip()
    words: list[str] = []
    for word in split(line, " "):
        unclosed = words and words[-1].count("(") + words[-1].count("[") > sum(
            map(words[-1].count, ")]")
        )
        if unclosed or (words and word[:1] in "([" and words[-1][:1] not in "(["):
            words[-1] += " " + word
        else:
            words.append(word)
    cuts = [re.split(r"\s{2,}|\t", line), words, split(line, ",")]
    for names in cuts:
        if len(names) == len(pattern) - 1 and DATE + CLOCK in pattern:
            names.insert(pattern.index(DATE + CLOCK) + 1, "time of day")
    width = len(pattern.rstrip(TEXT))
    fitting = [names for names in cuts if width <= len(names) <= len(pattern)]
    # R writes quoted names, and none for its column of row names.
    if line.startswith('"') and len(words) == width - 1:
        fitting.append(["", *words])
    for names in fitting:
        numbers = [entry_kind(name) == NUMBER for name in names]
        if not any(numbers) or (len(names) > 3 and not numbers[0] and all(numbers[1:])):
            return [clean_name(name.strip('",')) for name in names]
    return []


def _is_comment(sheet: Sheet, row: int) -> bool:
    line = sheet.lines[row]
    # After an empty first entry, a lone # is the name or the unit of a column that counts.
    return uncommented(line) != line and not (sheet.delimiter == "\t" and line.startswith("\t#\t"))


def _are_units(entries: list[str]) -> bool:
    given = [entry for entry in entries if entry]
    units = sum(is_unit(entry) or entry == "-" for entry in given)
    return 2 * units > len(given)


def _sparse_units(sheet: Sheet, row: int, first: int) -> list[str]:
    """A row of units with too many empty entries to pass for names."""
    if row >= first or sheet.delimiter == " ":
        return []
    entries = [clean_name(entry) for entry in sheet.entries(row)]
    return entries if _are_units(entries) else []


def _groups(sheet: Sheet, row: int, names: list[str]) -> list[str]:
    """What tells repeated names apart: the entries above them, each spanning to the next."""
    if sheet.delimiter == " " or len(set(names)) == len(names):
        return []
    entries = [clean_name(entry) for entry in sheet.entries(row)][: len(names)]
    if sum(map(bool, entries)) < 2:
        return []
    groups: list[str] = []
    for entry in entries + [""] * (len(names) - len(entries)):
        groups.append(entry or (groups[-1] if groups else ""))
    return groups
