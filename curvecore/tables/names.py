"""Column names and their units."""

import re
import unicodedata
from collections import Counter

BASE_UNIT = "m|s|g|A|V|W|J|N|K|T|H|F|C|S|l|L|Hz|Pa|Wb|eV|Wh|Ah|Nm|Ω|[Oo]hms?|mol|bar|rad"
_SYMBOL = (
    rf"(?:[pnuµμmcdhkMG]?(?:{BASE_UNIT})"
    r"|°[CF]?|deg ?[CF]?|%|‰|dB\w?|ppm|ppb|rpm|psi|ksi|ft|in|lbf?|kgf|Oe|min|h|a\.u\.|mph"
    r"|[$€£]|USD|EUR|(?i:(?:sec|second|minute|hour|day|year|volt|amp|ampere|watt|newton|degree"
    r"|metre|meter|count|unit)s?|yr|mo|dy|hr|mn|percent|celsius|kelvin))(?:\^?-?\d|[²³])?"
)
UNIT = re.compile(rf"(?:1/)?{_SYMBOL}(?:[ ·*/.]{_SYMBOL}){{0,4}}")
TIME_NAME = re.compile(r"t|time|date|zeit|(second|minute|hour|day|week|month|year)s?")
_BRACKETED = re.compile(r"\(.*\)|\[.*\]")
_UNIT_IN_BRACKETS = re.compile(r"(.+?) ?(?:\(.*\)|\[.*\])")
_UNIT_AFTER_MARK = re.compile(r"(.+?)(?:_| ?/ ?|, | in | )(.+)")
_LONGEST_NAME = 200


def clean_name(entry: str) -> str:
    name = " ".join(entry.replace("（", " (").replace("）", ")").split())
    return unicodedata.normalize("NFC", name)[:_LONGEST_NAME]


def is_unit(entry: str) -> bool:
    return bool(_BRACKETED.fullmatch(entry) or UNIT.fullmatch(entry))


def with_unit(name: str, unit: str) -> str:
    if not unit.strip("-–()[]"):
        return name
    return f"{name} {unit if _BRACKETED.fullmatch(unit) else f'({unit})'}".strip()


def name_and_unit(name: str) -> tuple[str, str]:
    """ "X" and "m" for "X (m)", "X [m]", "X/m" and "X_m"."""
    if bracketed := _UNIT_IN_BRACKETS.fullmatch(name):
        return bracketed[1], name[bracketed.end(1) :].strip()[1:-1]
    if (marked := _UNIT_AFTER_MARK.fullmatch(name)) and is_unit(marked[2]):
        return marked[1], marked[2]
    return name, ""


def stem(name: str) -> str:
    """The name in lower case without its unit."""
    return name_and_unit(name)[0].casefold()


def numbered(name: str, taken: Counter[str]) -> str:
    """The name, with a number after it from its second use on."""
    taken[name] += 1
    return name if taken[name] == 1 else f"{name} ({taken[name]})"
