"""Cutting a line into entries, and finding the delimiter that does it best."""

import csv
import re
from collections import Counter

from curvecore.tables.lines.entries import (
    COMMENT,
    EMPTY,
    JUMBLE,
    MONTH,
    NUMBER,
    TEXT,
    entry_kind,
    shapes_of,
    text_columns,
    value_columns,
)
from curvecore.tables.lines.quantities import is_quantity

# In order of preference: a tab is seldom anything but a delimiter, a space often is.
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}

_COMMENT_MARK = re.compile(r'\s*"?(#(?!N/A|[A-Z/0]+[!?])#*|%+|//+|!+|; (?=[a-zA-Z][^;]*$))')
_REMARK = re.compile(r"(?<=[\d.])\s+(#(?!N/A|[A-Z/0]+[!?])|//|!)[^\"]*$")
_WORD = re.compile(
    rf'"[^"]*"|\d\d? {MONTH} \d{{4}}\b|{MONTH} \d\d?, \d{{4}}\b|[\d:.]{{4,15}} [ap]m\b'
    r"|\d{1,3}(?:[\xa0\u202f\u2009]\d{3})+(?!\d)\S*"
    r"|[-+\d.,e]{1,40} ?(?:±|\+/-) ?\S+|[\d.]{1,8} (?:mo|yr|wk|day|week|month|year)s?(?!\S)|\S+",
    re.I,
)
_ONLY_NUMBERS = re.compile(r"[-+\d.,eEdD \t]*")
# In fixed-width output a minus sign may take the place of the space: 1.0E+00-2.0E+00.
_RUN_TOGETHER = re.compile(r"(\.\d+(?:[eEdD][-+]\d+)?)(?=-\d*\.\d)")
_SAMPLE = 300


def split(line: str, delimiter: str) -> list[str]:
    if ("#" in line or "/" in line or "!" in line) and line.lstrip(" +-.")[:1].isdigit():
        line = _REMARK.sub("", line)
    if delimiter == " ":
        if _ONLY_NUMBERS.fullmatch(line):
            return (_RUN_TOGETHER.sub(r"\1 ", line) if "." in line else line).split()
        return [word.strip('"') for word in _WORD.findall(line)]
    if delimiter == "|":
        line = line.strip()
        if line.startswith("|"):
            line = line[1:].removesuffix("|")
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            pass
    return line.split(delimiter)


def uncommented(line: str) -> str:
    mark = _COMMENT_MARK.match(line)
    return line[mark.end() :] if mark else line


def pattern_of(shape: str, delimiter: str, with_units: bool) -> str:
    if _COMMENT_MARK.match(shape):
        return COMMENT
    pattern = "".join(map(_kind_with_unit if with_units else entry_kind, split(shape, delimiter)))
    return pattern if pattern.strip(EMPTY) else ""


def _kind_with_unit(entry: str) -> str:
    kind = entry_kind(entry)
    return NUMBER if kind == TEXT and is_quantity(entry) else kind


def _sampled_shapes(lines: list[str]) -> Counter[str]:
    stride = max(len(lines) - _SAMPLE, 0) // _SAMPLE + 1
    return Counter(shapes_of(lines[:_SAMPLE] + lines[_SAMPLE::stride]))


def has_units_in_entries(lines: list[str]) -> bool:
    """Whether most rows hold the likes of `2.5 mm`. In a few lines only, those are names."""
    balance = 0
    for shape, count in _sampled_shapes(lines).items():
        if "0" in shape and not _COMMENT_MARK.match(shape):
            entries = (e for mark in DELIMITERS.values() for e in split(shape[:_SAMPLE], mark))
            balance += count if any(map(is_quantity, entries)) else -count
    return balance > 0


def find_delimiter(lines: list[str], decimal: str | None, with_units: bool) -> str:
    declared = re.fullmatch(r'"?sep=([,;|\t])"?[,;\s]*', lines[0], re.I)
    if declared:
        return declared[1]
    shapes = _sampled_shapes(lines)
    candidates = list(DELIMITERS.values())
    if decimal == "comma" and not any('"' in shape or ", " in shape for shape in shapes):
        candidates.remove(",")
    patterns: dict[str, Counter[str]] = {delimiter: Counter() for delimiter in candidates}
    for delimiter, counts in patterns.items():
        for shape, count in shapes.items():
            counts[pattern_of(shape, delimiter, with_units)] += count
    scores = {delimiter: _score(counts) for delimiter, counts in patterns.items()}
    best = max(candidates, key=scores.__getitem__)
    # Spaces cut whatever tabs cut, but lose the empty entries.
    if best in "\t " and scores["\t"] > 0.8 * scores[" "]:
        rows = [p for p in patterns["\t"] if len(value_columns(p)) > 1 and not text_columns(p)]
        if any(EMPTY in row.rstrip(EMPTY) for row in rows):
            padded = len({len(row) for row in rows}) > 1
            alike = len({len(row.replace(EMPTY, "")) for row in rows}) == 1
            return " " if padded and alike else "\t"
    return best


def _score(patterns: Counter[str]) -> int:
    """The weight of the largest family of rows that have text in the same columns."""
    families: Counter[frozenset[int]] = Counter()
    for pattern, count in patterns.items():
        values = value_columns(pattern)
        if not values or JUMBLE in pattern:
            continue
        texts = text_columns(pattern)
        if len(values) > 1:
            # Words after the last value are a remark, and vary from row to row.
            last = max(values)
            families[frozenset(c for c in texts if c < last)] += 10 * count
        else:
            families[texts] += (3 if len(pattern) <= 2 else 1) * count
    return max(families.values(), default=0)
