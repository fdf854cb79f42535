"""What the readers return and raise."""

from dataclasses import dataclass

from curvecore.arrays import Array
from curvecore.errors import CurveError


@dataclass(frozen=True, eq=False)
class Table:
    """The chosen columns of one table, with an account of how they were read."""

    points: Array  # (n, 2), or (n, 3) with z
    labels: tuple[str, ...]
    x_is_date: bool  # x is then in seconds since 1970, UTC
    extras: Array  # (n, k)
    extra_labels: tuple[str, ...]
    notes: tuple[str, ...]
    columns: tuple[str, ...]
    chosen: tuple[int, ...]  # from 1; an x of 0 is the row number, which no column holds
    tables: tuple[str, ...]
    table: int  # from 1
    clean: bool  # False when the user should check the reading
    looks_like_grid: bool
    has_z: bool


@dataclass(frozen=True, eq=False)
class Grid:
    """A matrix of heights: `values[i, j]` belongs to `(u[i], v[j])`."""

    u: Array
    v: Array
    values: Array
    notes: tuple[str, ...]


class AmbiguousTable(CurveError):
    """The text has several readings; pass one of `choices` as the keyword `option`."""

    def __init__(self, message: str, option: str, choices: tuple[str, ...]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices

    def __reduce__(self) -> tuple[type["AmbiguousTable"], tuple[object, ...]]:
        return type(self), (str(self), self.option, self.choices)
