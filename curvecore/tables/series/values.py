"""The number in the name of a series, which places it in its family."""

import re
from decimal import Decimal

_POWERS = {"p": -12, "n": -9, "µ": -6, "u": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9}
# A number that is not part of a symbol, as the 2 is in "CO2" and "R2 = 5".
_QUANTITY = re.compile(
    r"(?<![\w.,])(?P<sign>[-+]?) ?(?P<digits>\d+(?:[.,]\d+)?|\.\d+)(?P<exponent>[eE][-+]?\d\d?)?"
    r" ?(?P<prefix>[pnµumkKMG](?=(?:Hz|Ω|[AVWFHJs])\b))?"
)


def _quantities(name: str) -> list[tuple[float, int]]:
    found = []
    # "(2)" counts the curves, and measures nothing.
    for match in _QUANTITY.finditer(re.sub(r"\(\d\)", "", name)):
        digits = re.sub(r"(?<=[1-9]),(?=\d{3}$)|(?<=[1-9]0),(?=000$)", "", match["digits"])
        number = float(match["sign"] + digits.replace(",", ".") + (match["exponent"] or ""))
        found.append((number, _POWERS.get(match["prefix"], 0)))
    return found


def values_in_names(names: list[str]) -> list[float | None]:
    """The one number in each name, or among several the one that differs between the names.

    "10 mA" and "20 mA" give 10 and 20, but "10 mA" and "1 A" give 0.01 and 1.
    """
    quantities = [_quantities(name) for name in names]
    several = [own for own in quantities if len(own) > 1]
    if len(several) > 1 and len({len(own) for own in several}) == 1:
        varies = [len(set(column)) > 1 for column in zip(*several)]
        for own in several:
            own[:] = [quantity for quantity, kept in zip(own, varies) if kept]
    mixed = len({own[0][1] for own in quantities if len(own) == 1}) > 1
    return [
        float(Decimal(repr(own[0][0])).scaleb(own[0][1] * mixed)) if len(own) == 1 else None
        for own in quantities
    ]
