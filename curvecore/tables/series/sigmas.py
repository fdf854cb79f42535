"""Known errors: in a column of their own, or written beside each value."""

import re
from decimal import Decimal

import numpy as np

from curvecore.arrays import Array
from curvecore.tables.choosing.columns import Columns
from curvecore.tables.lines.entries import NUMBER, plain_entry
from curvecore.tables.lines.numbers import rough_number
from curvecore.tables.lines.quantities import number_and_unit, unit_sizes
from curvecore.tables.names import is_unit, name_and_unit, stem

_ERROR_WORD = re.compile(
    r"±|\+/?-|σ|(?<![a-z])(?:sigma|errors?|err|uncertainty|uncert|unc|sd|sem?|fehler"
    r"|(?:standard|std?)[ ._]*(?:deviation|dev|error|err)|std)(?![a-z])|(?<=^[xy])err(?:or)?"
)
_FILLER = re.compile(r"\b(?:of|in|on|the|bars?|abs|absolute|rel|relative|standard|mean|avg|1)\b")
_PLUS_MINUS = re.compile(r"(?:±|\+/-|\+-) ?([\d.,]+(?:[eE][-+]?\d+)?) ?(%?)")
_IN_LAST_DIGITS = re.compile(r"\d*(?:[.,](\d*))?\((\d+)\)(?:[eE]([-+]?\d{1,3}))?")


def _words(name: str) -> str:
    return " ".join(_FILLER.sub(" ", re.sub(r"[\W_]+", " ", name)).split())


def _subject(name: str) -> str | None:
    """What a column is the error of: "r" for "R_err", "" for "sigma"; None if it is no error."""
    of = re.fullmatch(r"(?:u|σ|[Ss]igma|err|std|sd)\((.+?)\).*", name)
    if of and not is_unit(of[1]):
        return _words(of[1].casefold())
    name = stem(name)
    if name in ("dy", "δy"):
        return "y"
    return _words(_ERROR_WORD.sub(" ", name)) if _ERROR_WORD.search(name) else None


def error_columns(columns: Columns) -> dict[int, int]:
    """Each column that is named as an error, with the column whose error it is."""
    if columns.block.turned:
        return {}
    subjects = {column: _subject(columns.names[column]) for column in columns.usable}
    plain = [column for column, subject in subjects.items() if subject is None]
    owners = {}
    for column, subject in subjects.items():
        if subject is None or columns.kinds[column] != NUMBER or len(plain) < 2:
            continue
        before = [other for other in plain if other < column]
        nearest_first = [*reversed(before), *(other for other in plain if other > column)]
        names = {other: _words(stem(columns.names[other])) for other in nearest_first}
        fitting = [other for other in names if subject and names[other] == subject]
        fitting += [other for other in names if subject and names[other].startswith(subject)]
        if subject == "x":
            fitting += plain[:1]
        elif subject in ("", "y") and stem(columns.names[column]) not in ("dy", "δy"):
            fitting += before[1:][-1:]
        # A controller's error has either sign, and a stress called sigma has a unit of its own.
        if not fitting or (columns.sample(column) < 0).any():
            continue
        if _in_percent(columns, column, fitting[0]) or _scale(columns, column, fitting[0]):
            owners[column] = fitting[0]
    return owners


def _unit(columns: Columns, column: int) -> str:
    name, unit = name_and_unit(columns.names[column])
    if "%" in name or "%" in columns.block.sheet.column(columns.block.rows[:1], column)[0]:
        return "%"
    return "" if unit.casefold() == _subject(columns.names[column]) else unit


def _in_percent(columns: Columns, column: int, y: int) -> bool:
    return _unit(columns, column) == "%" and _unit(columns, y) != "%"


def _scale(columns: Columns, column: int, y: int) -> float | None:
    """From the unit of the errors to that of y; None if they cannot be compared."""
    own, wanted = _unit(columns, column), _unit(columns, y)
    if not own or not wanted:
        return 1.0
    sizes = unit_sizes({own, wanted})
    return float(sizes[own] / sizes[wanted]) if sizes else None


def in_unit_of_y(columns: Columns, column: int, errors: Array, y: int, values: Array) -> Array:
    if _in_percent(columns, column, y):
        return errors / 100 * np.abs(values)
    if re.search(r"(?<![a-z])rel(ative)?(?![a-z])", stem(columns.names[column])):
        return errors * np.abs(values)
    return errors * (_scale(columns, column, y) or 1.0)


def written_errors(columns: Columns, y: int, values: Array) -> Array | None:
    """The errors in entries such as `2.5 ± 0.1`, `2.5 ± 4%` and `2.5(1)`; NaN where none is."""
    block = columns.block
    text = "".join(block.sheet.take(block.rows))
    if not any(mark in text for mark in ("±", "+/-", "+-", "(")):
        return None
    entries = block.sheet.column(block.rows, y)
    errors = np.array(
        [_written(plain_entry(entry), value) for entry, value in zip(entries, values)]
    )
    return None if np.isnan(errors).all() else errors


def _written(entry: str, value: float) -> float:
    number, unit = number_and_unit(entry)
    if found := _PLUS_MINUS.search(number):
        error = rough_number(found[1])
        if found[2]:
            return error / 100 * abs(value)
    elif (found := _IN_LAST_DIGITS.search(number)) and found.start(2) > 1:
        error = float(Decimal(found[2]).scaleb(int(found[3] or 0) - len(found[1] or "")))
    else:
        return np.nan
    # Where the value was converted to the column's unit, its error goes with it.
    written = rough_number(number)
    return error * (value / written) if unit and written else error
