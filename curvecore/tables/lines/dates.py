"""Reading entries as dates and times, in seconds."""

import math
import re
from datetime import UTC, datetime
from itertools import pairwise

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.document.dates import DAY, SPREADSHEET_EPOCH
from curvecore.tables.lines.entries import (
    CLOCK_FORM,
    DATE_FORMS,
    MONTH,
    distinct_shapes,
    plain_entry,
)
from curvecore.tables.notes import Notes, quoted
from curvecore.tables.results import AmbiguousTable

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ISO = re.compile(r"0000-00(-00([T ]00:00(:00(\.0{1,6})?)?Z?)?)?")
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first"}


def to_dates(entries: list[str], lines: Indices, order: str | None, notes: Notes) -> Array:
    """Seconds since 1970, with UTC for times that name no zone; NaN for what is no date."""
    shapes = distinct_shapes(entries)
    if all(map(_ISO.fullmatch, shapes)):
        try:
            moments = np.array([entry.rstrip("Z") for entry in entries], dtype="datetime64[us]")
            return moments.astype(np.int64) / 1e6
        except ValueError:
            pass  # an impossible day, which the loop below singles out
    forms = [parts for shape in shapes if (parts := _parts(shape))]
    if order is None and any("first" in parts for parts in forms):
        order = _find_order(entries, lines, notes)
    if any(len(parts["year"]) == 2 for parts in forms):
        notes.add("Years of two digits were read as 1969 to 2068.")
        _doubt_short_years([_parts(entry) for entry in entries], notes)
    return np.array([_seconds(_parts(entry), order) for entry in entries])


def _doubt_short_years(dates: list[dict[str, str]], notes: Notes) -> None:
    short = [parts for parts in dates if len(parts.get("year", "")) == 2]
    years = {int(parts["year"]) for parts in short}
    if {68, 69} <= years:
        notes.add("The years run through 68 and 69, so their century is unsure.", doubtful=True)
    months = [parts for parts in short if "day" not in parts and "first" not in parts]
    if months and max(years) <= 31:
        pairs = pairwise(months)
        if any(a["month"] == b["month"] and a["year"] != b["year"] for a, b in pairs):
            notes.add("The number after the month was read as a year, not a day.", doubtful=True)


def month_number(entry: str) -> int | None:
    name = entry.strip(" .").lower()
    return _MONTHS.index(name[:3]) + 1 if re.fullmatch(MONTH, name) else None


def _parts(entry: str) -> dict[str, str]:
    entry = plain_entry(entry)
    for form in DATE_FORMS:
        if match := form.fullmatch(entry):
            return match.groupdict("")
    return {}


def _find_order(entries: list[str], lines: Indices, notes: Notes) -> str:
    open_case = None
    for entry, line in zip(entries, lines):
        parts = _parts(entry)
        if "first" not in parts:
            continue
        first, other = int(parts["first"]), int(parts["other"])
        if (first > 12) != (other > 12):
            order = "dmy" if first > 12 else "mdy"
            notes.add(f"Dates were read {_ORDER_NAMES[order]}, as {quoted(entry)} in line {line}.")
            return order
        # Nobody writes the month first with dots.
        if open_case is None and first != other and parts["mark"] != ".":
            open_case = f"line {line}: {quoted(entry)}"
    if open_case:
        raise AmbiguousTable(
            f"{open_case} may have the day or the month first",
            "dates",
            ("dmy", "mdy"),
            hint="give --dates dmy or --dates mdy",
        )
    notes.add("Dates were read day first.")
    return "dmy"


def _seconds(parts: dict[str, str], order: str | None) -> float:
    if not parts:
        return math.nan
    if "first" in parts:
        day, month = parts["first"], parts["other"]
        if order == "mdy":
            day, month = month, day
    else:
        day, month = parts.get("day", "1"), parts["month"]
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 1900 if year >= 69 else 2000
    hour = _hour(int(parts["hour"] or 0), parts["half"])
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
        moment = datetime(year, number, int(day), hour, int(parts["minute"] or 0), tzinfo=UTC)
    except ValueError:
        return math.nan
    seconds = moment.timestamp() + float(parts["second"].replace(",", ".") or 0)
    if zone := parts["zone"].replace(":", ""):
        seconds -= int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[3:] or 0))
    return seconds


def _hour(hour: int, half: str | None) -> int:
    return hour % 12 + (12 if half.lower() == "pm" else 0) if half else hour


def clock_seconds(entry: str) -> float:
    """h:mm and h:mm:ss; m:ss.f is a stopwatch's reading."""
    match = CLOCK_FORM.fullmatch(plain_entry(entry))
    if not match:
        return math.nan
    first, second, third, fraction, half = match.groups()
    part = float(fraction.replace(",", ".")) if fraction else 0.0
    if fraction and not third:
        return 60 * int(first) + int(second) + part
    return 3600 * _hour(int(first), half) + 60 * int(second) + int(third or 0) + part


def past_midnight(seconds: Array) -> Array:
    """The whole days to add to times of day, for a log that runs through midnight."""
    days = np.zeros(len(seconds))
    known = np.flatnonzero(np.isfinite(seconds))
    steps = np.diff(seconds[known])
    if not steps.size or seconds[known].max() > DAY:
        return days
    leaps = np.abs(steps) > DAY / 2
    # The short steps show whether the newest row comes first or last.
    if (steps[~leaps] >= 0).all():
        days[known[1:]] = np.cumsum(steps < -DAY / 2)
    elif (steps[~leaps] <= 0).all():
        days[known[1:]] -= np.cumsum(steps > DAY / 2)
        days -= days.min()
    return days


def dates_from_numbers(numbers: Array) -> tuple[Array, str] | None:
    """The dates in a column that is named as dates but holds numbers, and the form they have."""
    known = numbers[np.isfinite(numbers)]
    if known.size and known.min() >= 20_000 and known.max() <= 55_000:
        return (numbers - SPREADSHEET_EPOCH) * DAY, "a spreadsheet's serial numbers"
    if known.size and known.min() >= 1800_01_01 and known.max() <= 2200_12_31:
        texts = (f"{number:.10g}" for number in numbers)
        dates = np.array([_seconds(_parts(f"{t[:4]}-{t[4:6]}-{t[6:]}"), None) for t in texts])
        if np.isfinite(dates).sum() == known.size:
            return dates, "YYYYMMDD"
    return None
