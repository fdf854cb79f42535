"""Records, the plain dictionaries that files hold, and the checks of their keys.

A table of keys gives the type of each key's value.
"""

from collections.abc import Callable
from itertools import chain
from typing import Any, TypeAlias, TypeVar

import numpy as np

from curvecore.disk import one_line
from curvecore.document.shape import FLAGS
from curvecore.errors import CurveError

Record: TypeAlias = dict[str, Any]
T = TypeVar("T")
NUMBERS = (list, np.ndarray)
NUMBER = (int, float)
NAMED = {"name": str, "visible": bool}
_TYPE_NAMES = {
    str: "text",
    bool: "true or false",
    int: "a whole number",
    dict: "an object",
    NUMBER: "a number",
}


def attributes(value: object, kinds: Any) -> Record:
    found = {name: getattr(value, name) for name in kinds}
    return {name: _plain(entry, kinds[name]) for name, entry in found.items() if entry is not None}


def _plain(value: Any, kind: Any) -> Any:
    """In the type that loading will ask for, whatever NumPy or a script put there."""
    if kind is list:
        return [entry.item() if isinstance(entry, np.generic) else entry for entry in value]
    if kind is NUMBER:
        return float(value)
    return kind(value) if kind in (bool, int, str) else value


def checked(record: object, kinds: Any, *required: str) -> Record:
    """Only known keys with values of the right type; null stands for a missing key."""
    if not isinstance(record, dict):
        raise CurveError("must be an object")
    given = {key: value for key, value in record.items() if value is not None and key != "geometry"}
    for key, value in given.items():
        if key not in kinds:
            # Skipping it would lose it at the next save.
            raise CurveError(f"unknown key {key!r:.40}")
        kind = kinds[key]
        if kind is int:
            value = given[key] = as_whole(value)
        if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
            raise CurveError(f'"{key}" must be {_TYPE_NAMES.get(kind, "a list")}')
        if kind is NUMBERS:
            check_numbers(key, value)
    for key in required:
        if key not in given:
            raise CurveError(f'"{key}" is missing')
    return given


def as_whole(value: Any) -> Any:
    """JSON has one kind of number, so other programs may write 3 as 3.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def check_numbers(key: str, value: Any) -> None:
    """NumPy would take "1" and true for numbers."""
    level = [value]
    while (found := set(map(type, level))) == {list}:
        level = list(chain.from_iterable(level))
    if str in found or (bool in found and key not in FLAGS):
        raise CurveError(f'"{key}" must hold numbers')


def read_each(record: Record, key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
    entries = enumerate(record.get(key, []), 1)
    return tuple(within(f"{key[:-1]} {number}", read, entry) for number, entry in entries)


def within(place: str, read: Callable[[Any], T], entry: object) -> T:
    try:
        return read(entry)
    except CurveError as refusal:
        raise CurveError(f"{place}: {one_line(refusal)}") from None


def make_tuples(record: Record, kind: type, *keys: str) -> None:
    for key in keys:
        if key in record:
            record[key] = tuple(map(as_whole, record[key]))
            if any(type(entry) is not kind for entry in record[key]):
                raise CurveError(f'each entry of "{key}" must be {_TYPE_NAMES[kind]}')
