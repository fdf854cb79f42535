"""Measuring, cutting and thinning polylines, each an array of shape (n, 2)."""

import numpy as np

from curvecore.arrays import Array, norm, offsets_from_segments
from curvecore.graphs.pdf.page import Box


def path_length(points: Array) -> float:
    return float(np.hypot(*np.diff(points, axis=0).T).sum())


def enclosed_area(points: Array) -> float:
    x, y = (points - points[0]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def evenly(points: Array, step: float) -> Array:
    """Points along it that are at most `step` apart, or a few thousand of them."""
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    at = np.linspace(0, along[-1], min(int(along[-1] / step) + 2, 5000))
    return np.column_stack([np.interp(at, along, column) for column in points.T])


def cut_to(points: Array, box: Box, slack: float = 0.0) -> list[Array]:
    """The parts inside the box. What strays out by no more than `slack` is put on its edge."""
    if box.holds(Box.around(points)):
        return [points]
    for side, edge in enumerate(box):
        offset = points[:, side % 2] - edge
        k = np.flatnonzero(offset[:-1] * offset[1:] < 0)
        share = offset[k] / (offset[k] - offset[k + 1])
        crossings = points[k] + share[:, None] * (points[k + 1] - points[k])
        crossings[:, side % 2] = edge
        points = np.insert(points, k + 1, crossings, axis=0)
    clamped = np.clip(points, box[:2], box[2:])
    stray = np.abs(clamped - points).max(axis=1)
    parts = []
    for run in np.split(np.arange(len(points)), np.flatnonzero(stray > slack + 1e-9)):
        inside = run[stray[run] <= 1e-9]
        if len(inside) == 0:
            continue
        # Where it goes on outwards, it ends on the edge.
        first = inside[0] if stray[run[0]] > slack + 1e-9 else run[0]
        last = inside[-1] if run[-1] < len(points) - 1 else run[-1]
        if last > first:
            parts.append(clamped[first : last + 1])
    return parts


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
