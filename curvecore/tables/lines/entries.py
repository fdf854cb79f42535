"""What one entry holds, judged by its shape: its text with every digit made 0.

A million entries have a few dozen shapes, so each question is asked only a few dozen times.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

NUMBER, DATE, CLOCK = "n", "d", "c"
EMPTY, MISSING, TEXT = "e", "m", "t"
JUMBLE = "j"  # numbers run together, the sign of a wrong delimiter
COMMENT = "#"  # the pattern of a comment line; that of a blank line is empty
VALUES = NUMBER + DATE + CLOCK

CHUNK = 50_000  # texts whose shapes are held at once

MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_TIME = (
    r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|gmt)?(?P<zone>[+-]\d\d(?::?\d\d)?)?"
)
_DAYS = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4})[-/](?P<month>\d\d)",
    r"(?P<month>\d\d?)/(?P<year>\d{4})",
    r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<other>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)",
    rf"(?P<day>\d\d?)\.?[- /]?(?P<month>{MONTH})\.?,?[- /]?(?P<year>\d{{4}}|\d\d)",
    rf"(?P<month>{MONTH})\.? (?P<day>\d\d?),? (?P<year>\d{{4}})",
    rf"(?P<month>{MONTH})\.?[-/ ]?(?P<year>\d{{4}})",
    rf"(?P<month>{MONTH})\.?(?:[-/ ]| ?')(?P<year>\d\d)",
    rf"(?P<year>\d{{4}})[-/ ](?P<month>{MONTH})(?:[-/ ](?P<day>\d\d?))?",
)
DATE_FORMS = tuple(re.compile(rf"{day}(?:(?:t|,? +){_TIME})?", re.I) for day in _DAYS)
CLOCK_FORM = re.compile(r"(\d{1,4}):(\d\d)(?::(\d\d))?([.,]\d+)? ?([ap]m)?", re.I)

_MISSING = re.compile(
    r"[+-]?(nan|inf|infinity|∞)|n/?a|n\.a\.|null|none|-{1,3}|[.?*]|#n/a|#[a-z/0]+[!?]", re.I
)
_JUMBLE = re.compile(r"(?=.*\d)(?=.*[,;|\s])[-+\d.,;|:/\seE\"]+")
# 2.5 ± 0.1, and 2.5(1), whose brackets give the uncertainty of the last digit.
UNCERTAINTY = re.compile(
    r"(?<=[\d.])(?: ?(?:±|\+/-|\+-) ?[\d.,]+(?:[eE][-+]?\d+)?%?$|\(\d+\)(?=$|[eE]))"
)
_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_SIGNS = str.maketrans("−–—‐‒’", "-----'")
_CURRENCY = "$€£¥"
_LONGEST_NUMBER = 400


def _number_form(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|\d{{1,3}}(?P<group>[{thousands} '])(?:\d{{2,3}}(?P=group))*\d{{3}})"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eEdD][+-]?\d+)?")


NUMBER_FORMS = {"point": _number_form(".", ","), "comma": _number_form(",", ".")}


def shapes_of(texts: Sequence[str]) -> list[str]:
    return _zeroed(texts).split("\n") if texts else []


def line_shapes(lines: Sequence[str], delimiter: str) -> list[str]:
    """Without the entries' minus signs, each of which would double the number of shapes."""
    return _zeroed(lines).replace(f"{delimiter}-0", f"{delimiter}0").split("\n")


def _zeroed(texts: Sequence[str]) -> str:
    return "\n".join(texts).encode(errors="replace").translate(_ZEROS).decode()


def distinct_shapes(texts: Sequence[str]) -> set[str]:
    shapes: set[str] = set()
    for start in range(0, len(texts), CHUNK):
        shapes.update(shapes_of(texts[start : start + CHUNK]))
    return shapes


def plain_entry(entry: str) -> str:
    """The entry with ordinary digits, signs and spaces."""
    if not entry.isascii():
        # Normalising would turn 10² into 102.
        entry = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c)
            for c in entry
        ).translate(_SIGNS)
    return entry.strip()


def bare_number(entry: str) -> str:
    """The entry without an uncertainty, a currency or a percent sign, and with any minus first."""
    entry = UNCERTAINTY.sub("", plain_entry(entry).removeprefix("'"))
    if entry.startswith("(") and entry.endswith(")"):
        entry = "-" + entry[1:-1].removeprefix("-")
    elif entry.endswith("-"):
        entry = "-" + entry[:-1]
    sign = "-" if entry.startswith("-") else ""
    return sign + entry.removeprefix("-").lstrip(_CURRENCY).rstrip(_CURRENCY + "%").strip()


def decimals_of(entry: str) -> list[str]:
    """The decimal marks under which the entry is a number."""
    bare = bare_number(entry)
    return [decimal for decimal, form in NUMBER_FORMS.items() if form.fullmatch(bare)]


@lru_cache(maxsize=8192)
def entry_kind(entry: str) -> str:
    if len(entry) > _LONGEST_NUMBER:
        return TEXT
    entry = plain_entry(entry)
    if not entry:
        return EMPTY
    if decimals_of(entry):
        return NUMBER
    if _MISSING.fullmatch(entry):
        return MISSING
    if CLOCK_FORM.fullmatch(entry):
        return CLOCK
    if any(form.fullmatch(entry) for form in DATE_FORMS):
        return DATE
    return JUMBLE if _JUMBLE.fullmatch(entry) else TEXT


@lru_cache(maxsize=8192)
def value_columns(pattern: str) -> frozenset[int]:
    """Where a row has values, given its pattern: the kinds of its entries, one letter each."""
    return frozenset(column for column, kind in enumerate(pattern) if kind in VALUES)


@lru_cache(maxsize=8192)
def text_columns(pattern: str) -> frozenset[int]:
    return frozenset(column for column, kind in enumerate(pattern) if kind in TEXT + JUMBLE)
