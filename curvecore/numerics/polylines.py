"""Measuring, resampling and thinning polylines in the plane, each an array of shape (n, 2)."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from curvecore.arrays import Array, norm, offsets_from_segments


def path_length(points: Array) -> float:
    return float(np.hypot(*np.diff(points, axis=0).T).sum())


def distances_along(points: Array) -> Array:
    return np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))


def signed_area(ring: Array) -> float:
    """Above zero if it runs anticlockwise."""
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def resampled(points: Array, step: float = 1.0, most: float = np.inf) -> Array:
    """Even points from end to end, no further apart than `step` unless `most` would be passed."""
    along = distances_along(points)
    at = np.linspace(0, along[-1], int(min(along[-1] / step + 2, most)))
    return np.column_stack([np.interp(at, along, column) for column in points.T])


def thinned(points: Array, tolerance: float) -> Array:
    """The points that Douglas and Peucker's method keeps."""
    keep = np.zeros(len(points), bool)
    keep[[0, -1]] = True
    stretches = [(0, len(points) - 1)]
    while stretches:
        first, last = stretches.pop()
        if last - first < 2:
            continue
        between = points[first + 1 : last]
        away = norm(offsets_from_segments(between, points[[first]], points[[last]]))
        if away.max() > tolerance:
            middle = first + 1 + int(away.argmax())
            keep[middle] = True
            stretches += [(first, middle), (middle, last)]
    return points[keep]


def needed_points(misses: Callable[[list[int]], Array], count: int, tolerance: float) -> list[int]:
    """As `thinned`, for a curve that each point bends beyond its own stretches.

    `misses` says how far the curve through some of the points lies from each of them all.
    """
    kept = [0, count - 1]
    while True:
        missed = misses(kept)
        stretches = [(a + 1, missed[a + 1 : b]) for a, b in pairwise(kept) if b > a + 1]
        added = [first + int(part.argmax()) for first, part in stretches if part.max() > tolerance]
        if not added:
            return kept
        kept = sorted(kept + added)
