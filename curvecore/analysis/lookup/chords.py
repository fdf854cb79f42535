"""The fewest straight chords that stay within a band round a polygon."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Indices, Mask
from curvecore.progress import report

# How many of the furthest rows the search goes on from.
_FRONTIER = 24


class Corridor(NamedTuple):
    """At each of the rising keys (k,), a chord may be `allowed` (k, c) from `values` (k, c)."""

    keys: Array
    values: Array
    allowed: Array
    # Whether a chord may have such rises (..., c) over such runs.
    permits: Callable[[Array, Array], Mask] | None = None


def shortest_chain(band: Corridor, choices: Array) -> tuple[Indices, Array] | None:
    """The index of each row's key, and its values; None if no chain was found.

    `choices` (k, ways, c) has the values that a row may take at each key, or NaN for none. The
    chain runs from the first choice at the first key to the first choice at the last. The search
    is breadth first, from the furthest rows reached. A row is numbered key × ways + way.
    """
    count, ways, _ = choices.shape
    last, came_from = (count - 1) * ways, np.full(count * ways, -1)
    frontier = np.zeros(1, dtype=np.intp)
    width = _FRONTIER if count < 50_000 else 1
    while last and came_from[last] < 0:
        if not len(frontier):
            return None
        report("Choosing rows", frontier[-1] / last)
        reached = []
        for start in frontier[::-1]:
            ends = _reachable(band, choices, *divmod(int(start), ways))
            ends = ends[(came_from[ends] < 0) & (ends <= last)]
            came_from[ends] = start
            reached.append(ends)
        frontier = np.sort(np.concatenate(reached))[-width * ways :]
    chain = [last]
    while chain[-1]:
        chain.append(int(came_from[chain[-1]]))
    index, way = np.divmod(chain[::-1], ways)
    return index, choices[index, way]


def _reachable(band: Corridor, choices: Array, start: int, way: int) -> Indices:
    """Each key passed narrows the slopes that a chord from this row may have."""
    origin, count = choices[start, way], 64
    while True:
        ahead = slice(start + 1, start + 1 + count)
        run = (band.keys[ahead] - band.keys[start])[:, None]
        middle, leeway = (band.values[ahead] - origin) / run, band.allowed[ahead] / run
        low = np.maximum.accumulate(middle - leeway)
        high = np.minimum.accumulate(middle + leeway)
        if ahead.stop >= len(band.keys) or (low[-1] > high[-1]).any():
            rises = choices[ahead] - origin
            slopes = rises / run[:, None]
            within = (slopes >= low[:, None]) & (slopes <= high[:, None])
            if band.permits is not None:
                within &= band.permits(rises, run[:, None])
            ends: Indices = (start + 1) * choices.shape[1] + np.flatnonzero(within.all(axis=2))
            return ends
        count *= 4
