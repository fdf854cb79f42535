"""Entries that carry their unit, such as `2.5 mm` and `3 Mo`."""

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache

from curvecore.document.dates import DAY
from curvecore.tables.lines.entries import NUMBER, entry_kind, plain_entry
from curvecore.tables.names import BASE_UNIT, UNIT

_YEAR = Fraction(1461, 4) * DAY
# In seconds. A month is a twelfth of a year, as in the tenors of interest rates.
_DURATIONS = {
    "s|secs?|seconds?": Fraction(1),
    "mins?|minutes?": Fraction(60),
    "h|hrs?|hours?": Fraction(3600),
    "d|days?": Fraction(DAY),
    "w|wks?|weeks?": Fraction(7 * DAY),
    "m|mos?|mths?|months?": _YEAR / 12,
    "y|yrs?|years?": _YEAR,
}
_POWERS = {"p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "c": -2, "": 0, "k": 3, "M": 6, "G": 9}
_QUANTITY = re.compile(
    rf"(?P<number>\(?[-+]?[.,]?\d(?:[\d.,' ±]|\+/-|[eE][-+]?\d)*?\)?)[ -]?"
    rf"(?P<unit>{UNIT.pattern}|(?i:{'|'.join(_DURATIONS)}))"
)
_LONGEST = 60


def number_and_unit(entry: str) -> tuple[str, str]:
    """The unit is empty, and the entry whole, if it is no number with a unit."""
    match = _QUANTITY.fullmatch(plain_entry(entry)) if len(entry) <= _LONGEST else None
    if match is None or match["unit"] in ("%", "$", "€", "£"):
        return entry, ""
    number = match["number"].strip("()") if "±" in entry else match["number"]
    return (number, match["unit"]) if entry_kind(number) == NUMBER else (entry, "")


@lru_cache(maxsize=8192)
def is_quantity(entry: str) -> bool:
    return bool(number_and_unit(entry)[1])


def column_unit(entries: Iterable[str]) -> str:
    """The unit in which to give a column, if most entries have one and those can be compared."""
    units = [number_and_unit(entry)[1] for entry in entries if entry.strip()]
    given = [unit for unit in units if unit]
    if len(units) < 2 or 2 * len(given) <= len(units):
        return ""
    if sizes := unit_sizes(set(given)):
        return max(given, key=sizes.__getitem__)
    commonest = max(sorted(set(given)), key=given.count)
    return commonest if given.count(commonest) > 0.8 * len(units) else ""


def unit_sizes(units: Collection[str]) -> dict[str, Fraction]:
    """The size of each unit, if all measure the same thing; otherwise nothing."""
    if len(units) == 1:
        return dict.fromkeys(units, Fraction(1))
    return duration_sizes(units) or _prefixed_sizes(units)


def duration_sizes(units: Collection[str]) -> dict[str, Fraction]:
    sizes = {
        unit: size
        for unit in units
        for form, size in _DURATIONS.items()
        if re.fullmatch(form, unit, re.I)
    }
    # Beside seconds or hours, and no weeks or years, an m is a minute.
    others = [size for unit, size in sizes.items() if unit != "m"]
    if "m" in sizes and others and min(others) < DAY and max(others) <= DAY:
        sizes["m"] = Fraction(60)
    return sizes if len(sizes) == len(units) else {}


def _prefixed_sizes(units: Collection[str]) -> dict[str, Fraction]:
    form = re.compile(rf"([{''.join(_POWERS)}]?)({BASE_UNIT})")
    matches = [match for unit in units if (match := form.fullmatch(unit))]
    if len(matches) < len(units) or len({match[2] for match in matches}) > 1:
        return {}
    return {match[0]: Fraction(10) ** _POWERS[match[1]] for match in matches}
