"""Dates that are spread over several columns: year, month, day and so on."""

import re
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.document.dates import DAY
from curvecore.tables.finding.blocks import Block
from curvecore.tables.lines.dates import month_number
from curvecore.tables.lines.entries import CLOCK, NUMBER
from curvecore.tables.lines.numbers import rough_number
from curvecore.tables.names import stem

_SAMPLE = 2000


class _Part(NamedTuple):
    names: str
    least: int
    most: int


# From the coarsest to the finest. MM is the month where it comes first, and then the minute.
_PARTS = {
    "year": _Part("years?|yr|yy|yyyy|jahr|année|año", 1000, 2500),
    "month": _Part("months?|mon?|mm|mn|mth|monat|mois|mes", 1, 12),
    "day": _Part("days?|dd?|dy|da|tag|jour|día", 1, 31),
    "hour": _Part("hours?|hh|hr|stunde", 0, 24),
    "minute": _Part("minutes?|min?|mm|mn", 0, 59),
    "second": _Part("seconds?|sec|ss", 0, 60),
}
# What may follow a year in place of a month.
_DIVISIONS = {
    "quarter": _Part("quarter|qtr|q", 1, 4),
    "day of year": _Part("doy|day|jday|yday|day.?of.?(the.)?year", 1, 366),
}


class Calendar(NamedTuple):
    parts: dict[str, int]  # the column of each part
    decimal_year: int | None  # a column that gives the same dates as 2001.875
    doubtful: bool


def find_calendar(block: Block, names: list[str]) -> Calendar | None:
    if block.width < 3 or len(block.rows) < 2:
        return None
    rows = block.rows[:_SAMPLE]

    def sample(column: int) -> Array:
        return part_values(block.sheet.column(rows, column))

    parts: dict[str, int] = {}
    doubtful = False
    stems = [stem(name).lstrip("#") for name in names]
    for part, form in (_PARTS | _DIVISIONS).items():
        if part in _DIVISIONS and list(parts) != ["year"]:
            break
        named = (c for c, name in enumerate(stems) if re.fullmatch(form.names, name))
        column = next((c for c in named if c not in parts.values()), None)
        follows = part in _DIVISIONS or list(parts) == list(_PARTS)[: list(_PARTS).index(part)]
        if column is not None and follows and _fits(sample(column), form):
            parts[part] = column
    if len(parts) < 2:
        numbers = [column for column, kind in enumerate(block.kinds) if kind == NUMBER]
        start = next((c for c in numbers[:3] if _fits(sample(c), _PARTS["year"])), None)
        if start is None:
            return None
        parts = _unnamed_parts([sample(c) for c in range(start, min(start + 6, block.width - 1))])
        parts = {part: start + place for part, place in parts.items()}
        if len(parts) < 2:
            return None
        # The second column may as well count quarters, or repeats of a measurement.
        doubtful = len(parts) == 2 and float(np.nanmax(sample(parts["month"]))) <= 4
        # Days that the order of the rows does not need may be days all the same.
        if len(parts) == 2 and start + 3 < block.width and not names[start + 2]:
            doubtful |= _fits(sample(start + 2), _PARTS["day"])
    rest = [c for c, kind in enumerate(block.kinds) if kind == NUMBER and c not in parts.values()]
    if not rest:
        return None
    after = max(parts.values()) + 1
    if list(parts)[-1] == "day" and block.kinds[after : after + 1] == CLOCK:
        parts["time of day"] = after
    years = sample(parts["year"])
    decimal = (c for c in rest[:2] if len(rest) > 1 and _is_decimal_year(sample(c), years))
    return Calendar(parts, next(decimal, None), doubtful)


def part_values(entries: list[str]) -> Array:
    known = {entry: month_number(entry) or rough_number(entry) for entry in set(entries)}
    return np.array([known[entry] for entry in entries], dtype=np.float64)


def _fits(values: Array, part: _Part) -> bool:
    known = values[np.isfinite(values)]
    inside = (known >= part.least) & (known <= part.most)
    whole = part is _PARTS["second"] or not (known % 1).any()
    return bool(2 * len(known) > len(values) and inside.all() and whole)


def _unnamed_parts(columns: list[Array]) -> dict[str, int]:
    """Take columns until they tell the rows apart. They are a date if that puts them in order."""
    stamps = np.zeros(len(columns[0]) if columns else 0)
    for place, (values, part) in enumerate(zip(columns, _PARTS.values())):
        if not _fits(values, part):
            break
        stamps = stamps * 100 + values
        steps = np.diff(stamps[np.isfinite(stamps)])
        if steps.size and ((steps > 0).all() or (steps < 0).all()):
            return dict(zip(_PARTS, range(place + 1)))
    return {}


def _is_decimal_year(values: Array, years: Array) -> bool:
    within = (values - years)[np.isfinite(values - years)]
    return bool(within.any() and ((within >= 0) & (within <= 1)).all())


def calendar_seconds(parts: dict[str, Array]) -> Array:
    """Seconds since 1970; NaN where the parts make no date, as on 30 February."""
    known = np.ones(len(parts["year"]), dtype=bool)
    for name, part in (_PARTS | _DIVISIONS).items():
        if name in parts:
            known &= (parts[name] >= part.least) & (parts[name] <= part.most)

    def count(name: str, default: int) -> Array:
        return np.where(known, parts.get(name, default), default)

    months = 12 * (count("year", 1970) - 1970) + count("month", 1) + 3 * count("quarter", 1) - 4
    first, following = (
        (months + later).astype(np.int64).astype("datetime64[M]").astype("datetime64[D]")
        for later in (0, 1)
    )
    possible = known & (count("day", 1) <= (following - first).astype(np.int64))
    days = first.astype(np.int64) + count("day", 1) + count("day of year", 1) - 2
    clock = 3600 * count("hour", 0) + 60 * count("minute", 0) + count("second", 0)
    return np.where(possible, DAY * days + clock + count("time of day", 0), np.nan)
