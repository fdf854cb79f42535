"""Finding the frames of the graphs in a picture.

The picture is straightened, and long thin lines are picked out, level and upright. Lines that
touch make a graph. Each side of its frame is its outermost line, or else where its lines end.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, Mask
from curvecore.graphs.pictures.pixels import (
    Levels,
    as_picture,
    ruling_slope,
    sheared,
    shrunk,
)

# The rows and the columns of a part of the picture.
Slices: TypeAlias = tuple[slice, slice]

# A picture with more pixels is shrunk by a whole factor first. The lengths below are in its pixels.
SEARCH_PIXELS = 2_500_000
# The steepest tilt that is looked for, about 3°.
STEEPEST = 0.055
# A line has paper within this distance on both sides.
THICKEST = 5
# The least contrast of a line, of 255: a pale grid has about 20.
PALEST = 9.0
# Lines are longer than any letter, and go on across breaks such as those of a dotted grid.
SHORTEST = 41
BREAK = 5
# The least side of a frame.
SMALLEST = 60
# Ticks stick out of a frame by no more than this.
TICK = 12
# Legends and insets cover less than this share of a graph. A box with more in it is a border.
LEGENDS = 0.25


def find_frames(picture: ArrayLike) -> list[Array]:
    """The frames of the graphs in a picture, in reading order: boxes, pairs of axes, or grids.

    Each is the origin, the end of x and the end of y, in pixels. The picture may be tilted by up
    to 3°. A ruled table passes for a frame too.
    """
    picture = as_picture(picture)
    factor = math.ceil(math.sqrt(picture.shape[0] * picture.shape[1] / SEARCH_PIXELS))
    if min(picture.shape[:2]) < SMALLEST * factor:
        return []
    grey = shrunk(picture, factor).mean(axis=0)
    slope = _tilt(grey)
    grey = sheared(sheared(grey, slope).T, -slope).T
    paper = _paper(grey)
    marks = np.abs(grey - paper)
    palest = PALEST + 2 * float(np.median(marks[::3, ::3]))
    level, upright = _lines(grey, marks, palest), _lines(grey.T, marks.T, palest).T
    # The edge of a shaded panel counts as a line where none is drawn.
    _add_edges(level, marks, grey, paper, palest)
    _add_edges(upright.T, marks.T, grey.T, paper.T, palest)

    sides = []
    for box, own in _groups(level, upright):
        across, down = level[box] & own, upright[box] & own
        left, right = _sides(marks[box], across, down) + box[1].start
        top, bottom = _sides(marks[box].T, down.T, across.T) + box[0].start
        if right - left >= SMALLEST and bottom - top >= SMALLEST:
            sides.append(np.array([left, top, right, bottom]))

    middle = (np.array(grey.shape[::-1]) - 1) / 2
    frames = []
    for left, top, right, bottom in _in_reading_order(_outermost(sides)):
        corners = np.array([(left, bottom), (right, bottom), (left, top)])
        corners[:, 0] -= slope * (corners[:, 1] - middle[1])
        corners[:, 1] += slope * (corners[:, 0] - middle[0])
        frames.append((corners + 0.5) * factor)
    return frames


def _ridges(grey: Levels) -> Levels:
    """How much darker or lighter each pixel is than both those `THICKEST` above and below it."""
    padded = np.pad(grey, ((THICKEST, THICKEST), (0, 0)), mode="edge")
    ridges = np.zeros_like(grey)
    # The nearer pair serves lines that are crowded, as on a log axis.
    for reach in (THICKEST // 2, THICKEST):
        above, below = (grey - padded[THICKEST + k :][: len(grey)] for k in (-reach, reach))
        ridges = np.maximum(ridges, np.maximum(np.minimum(above, below), -np.maximum(above, below)))
    return ridges


def _tilt(grey: Levels) -> float:
    """The slope of the level lines. A straight curve may mislead one direction, but not both."""
    rows = ruling_slope(_ridges(grey), 0, STEEPEST)
    columns = -ruling_slope(_ridges(grey.T), 0, STEEPEST)
    if abs(rows - columns) * min(grey.shape) < 2:
        return rows if grey.shape[1] >= grey.shape[0] else columns
    return min(rows, columns, key=abs)


def _paper(grey: Levels) -> Levels:
    """The background near each pixel, which differs between a panel and its page."""
    from scipy import ndimage

    # A median along each axis in turn keeps a panel's edges and corners sharp.
    for _ in range(2):
        padded = np.pad(grey, ((0, 0), (SMALLEST, SMALLEST)), mode="edge")
        # SciPy's median is much quicker on one long row.
        median = ndimage.median_filter(padded.ravel(), 2 * SMALLEST + 1)
        grey = median.reshape(padded.shape)[:, SMALLEST:-SMALLEST].T
    return grey


def _add_edges(lines: Mask, marks: Levels, grey: Levels, paper: Levels, palest: float) -> None:
    """Rule a level line, in `lines` and `marks`, along each long step in the paper's shade."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    steps = 2 * np.abs(np.gradient(paper, axis=0))
    edges = maximum_filter1d(minimum_filter1d(steps > palest, SMALLEST + 1), SMALLEST + 1)
    near = maximum_filter1d(edges, 2 * THICKEST + 1, axis=0)
    near &= ~maximum_filter1d(lines, 4 * THICKEST + 1, axis=0)
    # The grid's lines push the median's edge inwards, so the picture's own step is used.
    steps = 2 * np.abs(np.gradient(grey, axis=0))
    marks[near] = steps[near]
    lines |= near & (steps > palest)


def _lines(grey: Levels, marks: Levels, palest: float) -> Mask:
    """The pixels of long level lines."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

    thin = (_ridges(uniform_filter1d(grey, 3)) > palest) & (marks > palest)
    joined = minimum_filter1d(maximum_filter1d(thin, BREAK), BREAK)
    # A line stays a line where others cross it, though it is not thin there.
    inked = joined | (marks > palest)
    long = minimum_filter1d(inked, SHORTEST, mode="constant")
    long &= uniform_filter1d(joined.astype(np.float32), SHORTEST) > 0.6
    lines: Mask = maximum_filter1d(long, SHORTEST)
    return lines


def _groups(level: Mask, upright: Mask) -> list[tuple[Slices, Mask]]:
    """Each set of lines that touch: its box, and its pixels in that."""
    from scipy import ndimage

    linked = ndimage.maximum_filter(level | upright, BREAK + 2)
    # A grid may have level lines only. Three or more with the same ends belong together.
    lone = [
        box
        for box in ndimage.find_objects(ndimage.label(linked)[0])
        if box[0].stop - box[0].start < SMALLEST and box[1].stop - box[1].start > 2 * SMALLEST
    ]
    spans = np.array([(columns.start, columns.stop) for _, columns in lone])
    for span in spans:
        alike = np.flatnonzero(np.abs(spans - span).max(axis=1) <= BREAK)
        if len(alike) >= 3:
            linked[lone[alike[0]][0].start : lone[alike[-1]][0].stop, span[0] + 2 * BREAK] = True
    labels = ndimage.label(linked)[0]
    return [
        ((box[0], box[1]), labels[box] == number)
        for number, box in enumerate(ndimage.find_objects(labels), 1)
        if min(labels[box].shape) >= SMALLEST and level[box].any()
    ]


def _sides(marks: Levels, across: Mask, down: Mask) -> Array:
    """The left and right of a frame, from the lines that run across it and down it."""
    right = marks.shape[1] - 1 - _left(marks[:, ::-1], across[:, ::-1], down[:, ::-1])
    return np.array([_left(marks, across, down), right])


def _left(marks: Levels, across: Mask, down: Mask) -> float:
    widths, heights = across.sum(axis=1), down.sum(axis=0)
    rows = np.flatnonzero(widths > max(0.6 * widths.max(), SMALLEST))
    columns = np.flatnonzero(heights > 0.5 * len(down))
    if len(rows):
        # A caption can pass for a line, but none of the lines across reaches it.
        columns = columns[columns >= across[rows].argmax(axis=1).min() - BREAK]
    if not len(rows) and not len(columns):
        return math.nan
    start = int(np.median(across[rows].argmax(axis=1))) if len(rows) else columns[0]
    if len(columns) and not _overhangs(marks[rows], start, columns[0]):
        return _middle(np.median(marks[down[:, columns[0]]], axis=0), columns[0])
    # No line closes this side, so it lies where the ink of those across falls to half.
    ink = marks[rows[across[rows].argmax(axis=1) <= start + 1]].mean(axis=0)
    first, inside = max(start - 3, 0), start + 3
    full = max(float(np.median(ink[inside : inside + SHORTEST])), 1.0)
    return float(inside - 0.5 - np.minimum(ink[first:inside] / full, 1).sum())


def _overhangs(rows: Levels, start: int, column: int) -> bool:
    """Whether these rows' lines run on past a column. A tick with its number beside it does not."""
    if column <= start + TICK:
        return False
    inked = rows[:, start:column] > 0.5 * np.median(rows, axis=1, keepdims=True)
    return bool(np.median(inked.mean(axis=1)) > 0.9)


def _middle(profile: Levels, first: int) -> float:
    """The centroid of the line that begins at `first`, without its neighbour."""
    last = len(profile) - 1
    peak = reached = first
    # An enlarged picture rises in flat steps.
    while reached < last and profile[reached + 1] > 0.95 * profile[peak]:
        reached += 1
        if profile[reached] > profile[peak]:
            peak = reached
    low, high = peak, peak
    floor, slack = 0.15 * profile[peak], 0.05 * profile[peak]
    while low > 0 and floor < profile[low] >= profile[low - 1] - slack:
        low -= 1
    while high < last and floor < profile[high] >= profile[high + 1] - slack:
        high += 1
    return float(np.average(np.arange(low, high + 1), weights=profile[low : high + 1] + 1e-6))


def _outermost(boxes: list[Array]) -> list[Array]:
    """The boxes (left, top, right, bottom) less legends, and less borders round graphs."""

    def area(box: Array) -> float:
        return float(np.prod(box[2:] - box[:2]))

    def holds(outer: Array, inner: Array) -> bool:
        return bool((outer[:2] < inner[:2]).all() and (outer[2:] > inner[2:]).all())

    kept: list[Array] = []
    for box in sorted(boxes, key=area):
        if sum(area(inner) for inner in kept if holds(box, inner)) < LEGENDS * area(box):
            kept = [other for other in kept if not holds(box, other)] + [box]
    return kept


def _in_reading_order(boxes: list[Array]) -> list[Array]:
    ordered: list[Array] = []
    while boxes:
        highest = min(boxes, key=lambda box: box[1])
        halfway = (highest[1] + highest[3]) / 2
        ordered += sorted((box for box in boxes if box[1] < halfway), key=lambda box: box[0])
        boxes = [box for box in boxes if box[1] >= halfway]
    return ordered
