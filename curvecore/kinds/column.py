"""A column of an item's table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.document.dates import date_text
from curvecore.document.ruler import PLAIN, Ruler
from curvecore.document.typed import parse_coordinate


@dataclass(frozen=True)
class Column:
    """`read` gives a row's number or word. `write(item, rows, texts)` gives the changed item."""

    title: str
    help: str
    read: Callable[[int], float | str]
    write: Callable[[Any, Indices, Sequence[str]], Any] | None = None
    # A tick box, which reads and takes "1" or "0".
    ticked: bool = False


def coordinate_column(
    title: str,
    axis: int,
    item: Any,
    vertices: Callable[[Any, Indices], Array],
    place: Callable[[Any, Indices, Array], Any],
    date: bool = False,
    ruler: Ruler = PLAIN,
) -> Column:
    """One coordinate of the vertices, given the kind's ways to read and to place them."""

    def write(item: Any, rows: Indices, texts: Sequence[str]) -> Any:
        values = [parse_coordinate(t, date) if date else ruler.parse(t, axis) for t in texts]
        return place(item, rows, with_entries(vertices(item, rows), np.s_[:, axis], values))

    def read(row: int) -> float | str:
        value = float(vertices(item, np.array([row]))[0, axis])
        return date_text(value) if date else ruler.shown(value, axis)

    examples = "12mm, 0.5in or 1/3" if ruler.unit else "1/3"
    return Column(ruler.titled(title), f"The exact coordinate; {examples} is fine", read, write)


def with_entries(array: Array, where: Any, values: Any) -> Array:
    changed = array.copy()
    changed[where] = values
    return changed
