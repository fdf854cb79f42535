"""Small helpers for sentences."""

import re
from typing import NamedTuple

import numpy as np

from curvecore.document.dates import TimeUnit, time_unit
from curvecore.document.shape import Shape

# "Voltage [V]" or "H (A/m)". "f(x)" and "log(p)" are names, though "B(T)" has a unit.
_WITH_UNIT = re.compile(r"(?!(?:log\d*|ln|exp|sin|cos)\()(.*\S)\s*[(\[](?![xt]\))([^()\[\]]+)[)\]]")


def counted(count: int, noun: str, plural: str = "") -> str:
    """Such as "1 point" or "2,000 points"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or noun + 's'}"


def unit_of_x(shape: Shape) -> TimeUnit:
    """What rates are given per: a unit that suits the span of dates, or else x's own."""
    if not shape.x_is_date or not len(shape):
        return TimeUnit("unit of x", 1)
    return time_unit(float(np.ptp(shape.points[:, 0])))


class Quantity(NamedTuple):
    name: str
    unit: str

    def amount(self, number: str) -> str:
        return f"{number} {self.unit}".rstrip()


def quantity(label: str, default: str = "") -> Quantity:
    """A column's label as a name and a unit. The unit is empty if the label gives none."""
    label = " ".join(label.split())
    if found := _WITH_UNIT.fullmatch(label):
        return Quantity(found[1], found[2].strip())
    return Quantity(label or default, "")
