"""A large array whose edited versions share its memory."""

import weakref
from collections import deque
from collections.abc import Callable

import numpy as np

from curvecore.arrays import Array, Indices, Mask, frozen

_SHARED_FROM = 256
# Beyond so many replaced rows, comparing the stretch that holds them is quicker than finding each.
_MOST_LOOKED_UP = 1000
# The last whole arrays are kept here. Rows hold theirs weakly, so the undo history stays small.
_recent: deque[Array] = deque(maxlen=2)


class Rows:
    """Immutable rows: a base array with a few rows replaced."""

    def __init__(self, base: Array, index: Indices | None = None, values: Array | None = None):
        self._base = base
        self._index = np.empty(0, dtype=np.intp) if index is None else index
        self._values = base[:0] if values is None else values
        self._whole = weakref.ref(base) if index is None else lambda: None

    def __len__(self) -> int:
        return len(self._base)

    @property
    def width(self) -> int:
        return int(self._base.shape[1])

    @property
    def array(self) -> Array:
        whole = self._whole()
        if whole is None:
            whole = self._stretch(0, len(self))
            self._whole = weakref.ref(frozen(whole))
            _recent.append(whole)
        return whole

    def take(self, index: Indices) -> Array:
        """Some rows, by indices from 0 up, without putting the whole array together."""
        whole = self._whole()
        if whole is not None:
            return whole.take(index, axis=0)
        rows = self._base.take(index, axis=0)
        if len(self._index):
            at = np.minimum(np.searchsorted(self._index, index), len(self._index) - 1)
            replaced = self._index[at] == index
            rows[replaced] = self._values[at[replaced]]
        return rows

    def flags(self, test: Callable[[Array], Mask]) -> Mask:
        """What a test of rows says of each, without putting the whole array together."""
        flags = test(self._base)
        flags[self._index] = test(self._values)
        return flags

    def replaced(self, index: Indices, values: Array) -> "Rows":
        if len(self) < _SHARED_FROM or len(index) + len(self._index) > len(self) // 4:
            whole = self.array.copy()
            _put(whole, index, values)
            return Rows(frozen(whole))
        merged, first = np.unique(np.concatenate([index, self._index]), return_index=True)
        return Rows(self._base, merged, np.concatenate([values, self._values]).take(first, axis=0))

    def _stretch(self, first: int, beyond: int) -> Array:
        """Consecutive rows, among which are all the replaced ones."""
        rows = self._base[first:beyond].copy()
        _put(rows, self._index - first, self._values)
        return rows

    def shares_base(self, other: "Rows") -> bool:
        return self._base is other._base

    def changed_from(self, other: "Rows") -> Indices:
        """The rows that differ from another's, of the same shape. Shared ones are not read."""
        if not self.shares_base(other):
            return differing_rows(self.array != other.array)
        if len(self._index) + len(other._index) > _MOST_LOOKED_UP:
            ends = np.concatenate(
                [rows._index[[0, -1]] for rows in (self, other) if len(rows._index)]
            )
            first, beyond = ends.min(), ends.max() + 1
            differs = self._stretch(first, beyond) != other._stretch(first, beyond)
            return differing_rows(differs) + int(first)
        if np.array_equal(self._index, other._index):
            index, differs = self._index, self._values != other._values
        else:
            index = np.union1d(self._index, other._index)
            differs = self.take(index) != other.take(index)
        changed: Indices = index[differs.any(axis=1)]
        return changed


def _put(array: Array, index: Indices, rows: Array) -> None:
    """Column by column, which is several times as quick as row by row when rows are short."""
    for column, values in zip(array.T, np.broadcast_to(rows, (len(index), array.shape[1])).T):
        column[index] = values


def differing_rows(differs: Mask) -> Indices:
    """The rows in which any entry is flagged; far quicker than `any` along short rows."""
    rows = np.flatnonzero(differs) // max(differs[:1].size, 1)
    return rows[np.diff(rows, prepend=-1) > 0]
