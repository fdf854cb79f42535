"""Tables of samples: even in t, x or arc length, or as few as meet a tolerance."""

from collections.abc import Callable

import numpy as np

from curvecore.analysis import measures, reading
from curvecore.arrays import Array, Indices
from curvecore.curve import Curve
from curvecore.errors import CurveError

MOST_ROWS = 2_000_000
# The candidate rows follow the curve to this share of the tolerance.
_FINE = 1 / 400
_FRONTIER = 24


def even_samples(curve: Curve, by: str, count: int) -> Array:
    """The t of `count` samples in equal steps of t, x or length."""
    if by not in ("t", "x", "length"):
        raise CurveError(f"even samples go by t, x or length, not {by!r:.40}")
    if not 2 <= count <= MOST_ROWS:
        raise CurveError(f"the number of samples must be from 2 to {MOST_ROWS:,}")
    if by == "length":
        return measures.at_lengths(curve, np.linspace(0, 1, count))
    if by == "t":
        return np.linspace(*curve.domain, count)
    if not reading.is_graph(curve):
        raise CurveError("the curve turns back in x, so sample it by t or by length")
    return reading.t_at_x(curve, np.linspace(*reading.x_range(curve), count))


def lookup_table(curve: Curve, tolerance: float, by_x: bool) -> Array:
    """The t of few rows on the curve between which linear interpolation stays within tolerance.

    The table is read by x, for y; or by t, for each coordinate.
    """
    if by_x and curve.dimension < 2:
        raise CurveError("the curve has no y")
    if not tolerance > 1e-12 * np.abs(curve.net[:, int(by_x) :]).max():
        raise CurveError("the tolerance must be above zero, and above the rounding of the values")
    if by_x and not reading.is_graph(curve):
        raise CurveError("the curve turns back in x, so it has no table of y by x")

    def parameter(keys: Array) -> Array:
        return reading.t_at_x(curve, keys) if by_x else keys

    t = curve.parameter(
        *curve.grid(1 if curve.degree == 1 else 2 * curve.degree + 1, 4 * MOST_ROWS)
    )
    seeds = np.unique(curve(t)[:, 0] if by_x else t)
    keys, values = _candidates(seeds, lambda at: curve(parameter(at))[:, int(by_x) :], tolerance)
    return parameter(keys[_shortest_chain(keys, values, tolerance * (1 - 2 * _FINE))])


def _candidates(
    keys: Array, read: Callable[[Array], Array], tolerance: float
) -> tuple[Array, Array]:
    values, unsure = read(keys), np.arange(len(keys) - 1)
    while len(unsure):
        middle = (keys[unsure] + keys[unsure + 1]) / 2
        found = read(middle)
        off = np.abs(found - (values[unsure] + values[unsure + 1]) / 2).max(axis=1)
        # About an inflection the middle is on the chord, however far the quarters are from it.
        quarter = (keys[unsure] + middle) / 2
        share = ((quarter - keys[unsure]) / (keys[unsure + 1] - keys[unsure]))[:, None]
        chord = values[unsure] + share * (values[unsure + 1] - values[unsure])
        off = np.maximum(off, np.abs(read(quarter) - chord).max(axis=1))
        split = (off > tolerance * _FINE) & (middle > keys[unsure]) & (middle < keys[unsure + 1])
        if len(keys) + split.sum() > 5 * MOST_ROWS:
            raise CurveError("that tolerance would need too many rows; choose a larger one")
        keys = np.insert(keys, unsure[split] + 1, middle[split])
        values = np.insert(values, unsure[split] + 1, found[split], axis=0)
        halves = unsure[split] + np.arange(split.sum())
        unsure = np.stack([halves, halves + 1], axis=1).ravel()
    return keys, values


def _shortest_chain(keys: Array, values: Array, tolerance: float) -> list[int]:
    """Breadth first over the chords that stay within tolerance, from the furthest rows reached."""
    last, came_from = len(keys) - 1, np.full(len(keys), -1)
    frontier, width = np.zeros(1, dtype=np.intp), _FRONTIER if len(keys) < 50_000 else 1
    while last and came_from[last] < 0:
        reached = []
        for start in frontier[::-1]:
            ends = _reachable(keys, values, int(start), tolerance)
            ends = ends[came_from[ends] < 0]
            came_from[ends] = start
            reached.append(ends)
        frontier = np.sort(np.concatenate(reached))[-width:]
    chain = [last]
    while chain[-1]:
        chain.append(int(came_from[chain[-1]]))
    return chain[::-1]


def _reachable(keys: Array, values: Array, start: int, tolerance: float) -> Indices:
    """Each row passed narrows the slopes that a chord from `start` may have."""
    ahead = 64
    while True:
        stop = start + 1 + ahead
        run = (keys[start + 1 : stop] - keys[start])[:, None]
        slopes = (values[start + 1 : stop] - values[start]) / run
        low = np.maximum.accumulate(slopes - tolerance / run)
        high = np.minimum.accumulate(slopes + tolerance / run)
        if stop >= len(keys) or (low[-1] > high[-1]).any():
            return start + 1 + np.flatnonzero(((slopes >= low) & (slopes <= high)).all(axis=1))
        ahead *= 4
