"""How a shape's points differ from those of the frame before.

A function's points are kept in order of x, so one that passes its neighbours shifts them all by a
row. They have not moved, and what was worked out for them still holds:

    before     a P b c d e          rows     1 2 3 4
    after      a b c d P e          source   2 3 4 1          edited   4
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from curvecore.arrays import Array, Indices, Mask
from curvecore.document.rows import Rows, differing_rows
from curvecore.schemes.scheme import Scheme, Settings

# What each point has while an option is None; NaN for the other kinds.
_PLAIN = {"weights": 1.0, "pins": 0.0}


class RowChange(NamedTuple):
    """The rising `rows` that hold other values, and the `source` row that each point was in.

    `edited` are the rows whose points have really moved, or have another tangent, weight or pin.
    """

    rows: Indices
    source: Indices
    edited: Indices

    @property
    def reorders(self) -> bool:
        return len(self.rows) > 1 and not np.array_equal(self.rows, self.source)

    def came_from(self, rows: Indices) -> Indices:
        """The rows in which the points of these rows were."""
        if not self.reorders:
            return rows
        at = np.searchsorted(self.rows[:-1], rows)
        return np.where(self.rows[at] == rows, self.source[at], rows)

    def went_to(self, rows: Indices) -> Indices:
        """The rows in which the points of these old rows are now, in rising order."""
        if not self.reorders:
            return rows
        return np.union1d(rows[~np.isin(rows, self.rows)], self.rows[np.isin(self.source, rows)])

    def carried(self, entries: NDArray[Any]) -> NDArray[Any]:
        """An array with an entry for each point, in the new order."""
        if not self.reorders:
            return entries
        moved = entries.copy()
        moved[self.rows] = entries[self.source]
        return moved

    def reattached(self, scheme: Scheme, old: Settings, new: Settings, count: int) -> Indices:
        """The rows whose points have another tangent, weight, pin or known error than they had."""
        found = np.empty(0, dtype=np.intp)
        for option in scheme.options:
            if not option.from_shape:
                continue
            was, now = old[option.name], new[option.name]
            if was is not None and option.kind != "end_tangents":
                was = self.carried(was)
            if was is not now:
                rows = _differing(was, now, _PLAIN.get(option.kind, np.nan))
                if option.kind == "end_tangents":
                    rows = np.array([0, count - 1])[rows]
                found = np.union1d(found, rows)
        return found


# The polygon and each curve of a shape ask in turn.
@lru_cache(maxsize=1)
def change_between(old: Rows, new: Rows) -> RowChange:
    rows = new.changed_from(old)
    gone, came = _gone_and_came(old.take(rows), new.take(rows))
    source = np.empty_like(rows)
    source[came], source[~came] = rows[gone], rows[~gone]
    return RowChange(rows, source, rows[came])


def _gone_and_came(old: Array, new: Array) -> tuple[Mask, Mask]:
    """Flags for the old rows that went and the new ones that came; all, unless x is in order."""
    gone, came = np.ones(len(old), dtype=bool), np.ones(len(new), dtype=bool)
    if len(old) < 2:
        return gone, came
    sense = 1 if old[0, 0] < old[-1, 0] else -1
    match = np.searchsorted(sense * old[:-1, 0], sense * new[:, 0])
    stays = np.ones(len(new), dtype=bool)
    stays[differing_rows(old.take(match, axis=0) != new)] = False
    if (np.diff(match[stays]) > 0).all():
        gone[match[stays]], came = False, ~stays
    return gone, came


def _differing(one: Array | None, other: Array | None, plain: float) -> Indices:
    """The rows in which two arrays differ, where None stands for `plain` throughout."""
    first, second = (plain if array is None else array for array in (one, other))
    return differing_rows(np.atleast_1d((first != second) & ~(np.isnan(first) & np.isnan(second))))
