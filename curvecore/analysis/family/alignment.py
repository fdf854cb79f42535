"""Ways to say which x on one member of a family answers to which on another.

Each gives every member two or three *marks* on x. A *station* is a place between them: 0 at the
first mark, 1 at the second, and evenly between. Members are blended at equal stations.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Mask

# Members are compared at so many places.
_SAMPLES = 120
# One member is laid on the next by a grid of so many slides and stretches, which then closes in.
_GRID, _ZOOMS = 21, 5
# The most that a member is taken to slide, in widths, and to stretch, against its neighbour.
_MOST_SLIDE, _MOST_STRETCH = 0.5, 3.0
# Two members that share less than this of both their widths could match by chance.
_LEAST_OVERLAP = 0.6
# A member that ends early goes on by the trend of this share of it.
_TREND = 0.12
# A place this share of the width beyond an end is at that end, but for rounding.
SLACK = 1e-9


class Alignment(NamedTuple):
    """`marks` is (members, 2 or 3). With `by_ends`, the outer ones are the members' own ends.

    `steps` is how far it is from the plainest: the more it may adjust, the more it must earn.
    """

    words: str
    marks: Array
    steps: int
    by_ends: bool = False


def ends_of(members: Sequence[Array]) -> Array:
    return np.array([member[[0, -1], 0] for member in members])


def alignments(members: Sequence[Array]) -> Iterator[Alignment]:
    """From the plainest on."""
    ends = ends_of(members)
    yield Alignment("at fixed x", np.tile([ends.min(), ends.max()], (len(ends), 1)), 0)
    if np.ptp(ends, axis=0).any():
        yield Alignment("with their ends aligned", ends, 1, True)
    yield Alignment("slid along x onto each other", _laid(members, True, False), 2)
    if ends.min() >= 0:
        yield Alignment("stretched along x onto each other", _laid(members, False, True), 2)
    yield Alignment("slid and stretched along x onto each other", _laid(members, True, True), 3)
    for side in (1, -1):
        marks = np.insert(ends, 1, [_knee(member, side) for member in members], axis=1)
        if (np.diff(marks) > 0).all():
            yield Alignment("with their ends and their knees or peaks aligned", marks, 2, True)


def stations_of(x: Array, marks: Array) -> Array:
    return np.interp(x, marks, np.arange(len(marks)))


def x_of(stations: Array, marks: Array) -> Array:
    return np.interp(stations, np.arange(len(marks)), marks)


def heights_at(members: Sequence[Array], marks: Array, stations: Array) -> Array:
    """Each member's y at the stations, (members, stations).

    One that stops short goes on like the nearest that reaches further, and the difference between
    the two keeps its trend.
    """
    heights = np.array([np.interp(x_of(stations, m), *own.T) for own, m in zip(members, marks)])
    reach = np.array([stations_of(ends, m) for ends, m in zip(ends_of(members), marks)])
    for way, along in ((1, stations), (-1, -stations)):
        first, last = np.sort(way * reach).T
        done: list[int] = []
        for k in np.argsort(-last, kind="stable").tolist():
            beyond = along > last[k] + SLACK
            near = ~beyond & (along >= last[k] - _TREND * (last[k] - first[k]))
            if done and beyond.any() and near.sum() > 1:
                guide = heights[min(done, key=lambda other: abs(other - k))]
                past, apart = along - last[k], heights[k] - guide
                slope = np.polyfit(past[near], apart[near], 1)[0]
                start = apart[near][past[near].argmax()]
                heights[k, beyond] = guide[beyond] + start + slope * past[beyond]
            done.append(k)
    return heights


def _knee(member: Array, side: int) -> float:
    """The x at which a member is furthest above its chord, or below it."""
    x, y = member.T
    return float(x[np.argmax(side * (y - np.interp(x, x[[0, -1]], y[[0, -1]])))])


def _laid(members: Sequence[Array], slide: bool, stretch: bool) -> Array:
    """The marks that lay each member on the next, and that hold all the members between them."""
    lines = [(1.0, 0.0)]
    for one, other in pairwise(members):
        factor, shift = _best_match(one, other, slide, stretch)
        lines.append((factor * lines[-1][0], factor * lines[-1][1] + shift))
    factors, shifts = np.array(lines).T[..., None]
    on_first = (ends_of(members) - shifts) / factors
    marks: Array = factors * [on_first.min(), on_first.max()] + shifts
    return marks


def _best_match(one: Array, other: Array, slide: bool, stretch: bool) -> tuple[float, float]:
    """The factor and shift of x that make `other` most like `one`, whatever their scales of y.

    This is curve registration, as in Ramsay and Silverman's Functional Data Analysis.
    """
    x = np.linspace(one[0, 0], one[-1, 0], _SAMPLES)
    y, (start, end) = np.interp(x, *one.T), other[[0, -1], 0]
    pivot, target = (x.mean(), (start + end) / 2) if slide else (0.0, 0.0)
    best = np.zeros(2)
    reach = np.array([np.log(_MOST_STRETCH) * stretch, _MOST_SLIDE * (end - start) * slide])
    for zoom in range(_ZOOMS):
        # With one unknown there is time for a finer grid, which a narrow peak needs.
        grid = np.linspace(-1, 1, _GRID if zoom or (slide and stretch) else 5 * _GRID)
        logs, slides = np.meshgrid(*(np.unique(b + r * grid) for b, r in zip(best, reach)))
        logs, slides = logs.ravel(), slides.ravel()
        there = np.exp(logs)[:, None] * (x - pivot) + target + slides[:, None]
        shared = (there >= start) & (there <= end)
        misfit = unlikeness(y, np.interp(there, *other.T), shared)
        of_one = shared.mean(axis=1)
        of_other = of_one * np.exp(logs) * (x[-1] - x[0]) / (end - start)
        misfit[np.maximum(of_one, of_other) < _LEAST_OVERLAP] = np.inf
        # Of matches that only rounding tells apart, as for straight lines, take the least move.
        at = np.argmin(misfit + 1e-9 * (logs**2 + (slides / (end - start)) ** 2))
        best, reach = np.array([logs[at], slides[at]]), reach * 6 / len(grid)
    factor = float(np.exp(best[0]))
    return factor, float(target + best[1] - factor * pivot)


def unlikeness(one: Array, others: Array, shared: Mask) -> Array:
    """1 − r² over the shared places, for each row of `others`; 1 if it is the other way up."""
    count = np.maximum(shared.sum(axis=1, keepdims=True), 1)
    a, b = ((y - (y * shared).sum(axis=1, keepdims=True) / count) * shared for y in (one, others))
    sizes = np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1)
    r = (a * b).sum(axis=1) / np.where(sizes > 0, sizes, 1)
    unlike: Array = 1 - np.clip(r, 0, 1) ** 2
    return unlike
