"""Reading entries as numbers, with either decimal mark."""

import math
import re
from collections.abc import Iterable

import numpy as np

from curvecore.arrays import Array
from curvecore.tables.lines.entries import (
    NUMBER,
    NUMBER_FORMS,
    bare_number,
    decimals_of,
    entry_kind,
    shapes_of,
)

_PLAIN = {
    "point": re.compile(r" *[+-]?(0+\.?0*|\.0+)([eE][+-]?0+)? *"),
    "comma": re.compile(r" *[+-]?(0+,?0*|,0+)([eE][+-]?0+)? *"),
}
_FOR_FLOAT = {
    "point": str.maketrans("dD", "ee", ", '"),
    "comma": str.maketrans("dD,", "ee.", ". '"),
}
_LEADING_ZERO = re.compile(r"[+-]?0")


def to_numbers(entries: list[str], decimal: str, *, strict: bool) -> Array:
    """NaN for what is no number. Unless `strict`, an entry may use the other decimal mark."""
    shapes = shapes_of(entries)
    odd = {s for s in set(shapes) if entry_kind(s) != NUMBER or not _PLAIN[decimal].fullmatch(s)}
    return np.fromiter(
        (
            _number(entry, decimal, strict) if shape in odd else float(entry.replace(",", "."))
            for entry, shape in zip(entries, shapes)
        ),
        dtype=np.float64,
        count=len(entries),
    )


def _number(entry: str, decimal: str, strict: bool) -> float:
    bare = bare_number(entry)
    for mark in [decimal] if strict else [decimal, *NUMBER_FORMS]:
        if NUMBER_FORMS[mark].fullmatch(bare):
            return float(bare.translate(_FOR_FLOAT[mark]))
    return math.nan


def rough_number(entry: str) -> float:
    """A value good enough to see a trend, before the decimal mark is known."""
    return _number(entry, "comma" if "," in entry and "." not in entry else "point", strict=False)


def proven_decimals(entries: list[str]) -> set[str]:
    """The decimal marks that some entry cannot be read without."""
    shapes = shapes_of(entries)
    readings = {shape: decimals_of(shape) for shape in set(shapes)}
    proven = {marks[0] for marks in readings.values() if len(marks) == 1}
    # No group of thousands starts with a zero, as 0,125 does.
    open_shapes = {shape for shape in readings if is_ambiguous(shape)}
    for mark, character in (("point", "."), ("comma", ",")):
        if mark not in proven and _any_leading_zero(
            entry
            for entry, shape in zip(entries, shapes)
            if shape in open_shapes and character in entry
        ):
            proven.add(mark)
    return proven


def _any_leading_zero(entries: Iterable[str]) -> bool:
    return any(_LEADING_ZERO.match(bare_number(entry)) for entry in entries)


def is_ambiguous(entry: str) -> bool:
    """Whether the entry, like 1,234, is one number or another according to the decimal mark."""
    return ("," in entry or "." in entry) and len(decimals_of(entry)) == 2


def runs_one_way(values: Array) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())
