"""Series one below another, with a column that names the group of each row."""

from dataclasses import dataclass

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.errors import CurveError
from curvecore.tables.choosing.columns import ROW_NUMBER, Columns
from curvecore.tables.choosing.points import TableRequest, read_x
from curvecore.tables.choosing.values import ColumnReader
from curvecore.tables.lines.entries import NUMBER, TEXT
from curvecore.tables.lines.numbers import runs_one_way
from curvecore.tables.names import clean_name
from curvecore.tables.notes import Notes

_MOST_TRIED = 12  # columns; each trial reads the whole table
# Series that share their x have at most this many distinct x for each row. A log in which a few
# times repeat has more.
_SHARED_X = 0.75


@dataclass(frozen=True)
class Grouping:
    by: list[int]  # the columns that name the groups
    rows: dict[str, Indices]
    constant: list[int]  # columns of values that never change within a group, such as a code


def grouped(columns: Columns, by: list[int]) -> Grouping:
    """An empty entry continues the group above it, as under merged cells."""
    block = columns.block
    found: dict[str, list[int]] = {}
    latest = [""] * len(by)
    for index, entries in enumerate(zip(*(block.sheet.column(block.rows, c) for c in by))):
        latest = [clean_name(entry) or above for entry, above in zip(entries, latest)]
        found.setdefault(", ".join(latest), []).append(index)
    rows = {name: np.array(indices) for name, indices in found.items()}

    def is_constant(column: int) -> bool:
        ends = (block.rows[own[[0, len(own) // 2, -1]]] for own in rows.values())
        if any(len(set(block.sheet.column(three, column))) > 1 for three in ends):
            return False
        return all(
            len(set(block.sheet.column(block.rows[own], column))) == 1 for own in rows.values()
        )

    constant = [c for c in columns.usable if c not in by and is_constant(c)]
    enough_left = len(set(columns.usable) - {*by, *constant}) >= 2
    return Grouping(by, rows, constant if enough_left else [])


def group_name(columns: Columns, grouping: Grouping, key: str) -> str:
    """A bare number gets the name of its column: "speed = 1450"."""
    first = grouping.by[0]
    if columns.kinds[first] == NUMBER and columns.names[first]:
        return f"{columns.names[first]} = {clean_name(key)}"
    return clean_name(key) or "unnamed"


def find_grouping(columns: Columns, request: TableRequest, errors: list[int]) -> Grouping | None:
    """The column within whose groups x runs one way, where over the whole table it does not."""
    if columns.block.turned or all(columns.named(name) is not None for name in "xyz"):
        return None
    quiet = Columns(columns.block, Notes())
    reader = ColumnReader(columns.block, request.decimal, request.dates, quiet.notes)
    asked = [None if each is None else quiet.find(each, "--x") for each in (request.x, request.y)]

    def x_without(spare: list[int]) -> Array | None:
        try:
            x, _ = quiet.choose(asked[0], asked[1], [*spare, *errors])
            return None if x == ROW_NUMBER else read_x(quiet, reader, x)[0]
        except CurveError:
            return None  # the reading proper says why, if it matters

    whole = x_without([])
    if whole is not None and runs_one_way(whole[np.isfinite(whole)]):
        return None
    texts = [column for column, kind in enumerate(columns.kinds) if kind == TEXT][:_MOST_TRIED]
    texts = [c for c in texts if len(set(columns.block.sheet.column(columns.block.rows, c))) > 1]
    dated = columns.calendar.parts.values() if columns.calendar else ()
    numbers = [
        column
        for column in columns.usable[:_MOST_TRIED]
        if columns.kinds[column] == NUMBER
        and column not in (*asked, *errors, *dated)
        and _repeats(columns.sample(column))
    ]
    several = [texts[:count] for count in range(2, len(texts) + 1)]
    for trials in ([[c] for c in texts], several, [[c] for c in numbers]):
        fitting = []
        for by in trials:
            grouping = grouped(quiet, by)
            x = x_without([*by, *grouping.constant])
            if x is not None and _parts_sweeps(grouping, x, by[0] in texts):
                fitting.append(grouping)
        if fitting:
            return _likeliest(fitting)
    return None


def _likeliest(groupings: list[Grouping]) -> Grouping:
    """In a full grid either coordinate parts the rows. The one that changes seldom is the group."""

    def changes(grouping: Grouping) -> int:
        return sum(1 + int((np.diff(rows) > 1).sum()) for rows in grouping.rows.values())

    return min(groupings, key=lambda grouping: (len(grouping.rows), changes(grouping)))


def _repeats(values: Array) -> bool:
    return len(np.unique(values)) <= _SHARED_X * len(values)


def _parts_sweeps(grouping: Grouping, x: Array, named: bool) -> bool:
    sweeps = [own[np.isfinite(own)] for own in (x[rows] for rows in grouping.rows.values())]
    x = x[np.isfinite(x)]
    if len(sweeps) < 2 or len(x) < (2 if named else 3) * len(sweeps):
        return False
    shared = _repeats(x)
    if not shared and _never_turns(x):
        return False
    if shared and all(len(np.unique(sweep)) == len(sweep) for sweep in sweeps):
        return True
    if named:
        # Repeated measurements may share an x, but a group that holds one x is no sweep.
        return (
            all(map(_never_turns, sweeps))
            and sum(len(set(own)) > 1 for own in sweeps) > 1
            and not _never_turns(x)
        )
    # Three values are in order by chance too often.
    return all(len(sweep) > 3 and runs_one_way(sweep) for sweep in sweeps)


def _never_turns(x: Array) -> bool:
    steps = np.diff(x)
    return bool((steps >= 0).all() or (steps <= 0).all())
