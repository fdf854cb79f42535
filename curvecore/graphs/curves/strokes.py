"""The ink in a frame, with the grid and the boxes taken out and the rest joined into lines."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from curvecore.arrays import Array
from curvecore.graphs.axes.frames import PlotArea
from curvecore.graphs.axes.rules import LONGEST_TICK, SAME_PLACE
from curvecore.graphs.axes.scales import AxisScale
from curvecore.graphs.curves.joining import joined_strokes
from curvecore.graphs.pdf.page import WHITE, Ink, LineStyle, PageBox, enclosing
from curvecore.numerics.polylines import path_length, signed_area

# A line along an edge of the frame may lie this far to either side of it.
ON_EDGE = 0.6
# Shares of the frame: what a grid line spans, even where a label shortens it; what a whole one
# spans; and the least that a closed loop or a filled outline must span to be data.
_SPANNING, _RIGHT_ACROSS, _LARGE = 0.3, 0.9, 0.25
# No curve is drawn thicker, in points.
_THICKEST = 4.0


@dataclass(frozen=True, eq=False)
class DrawnLine:
    """A curve, an arrow's shaft or a legend's sample, not yet cut to the frame."""

    points: Array
    style: LineStyle

    @cached_property
    def box(self) -> PageBox:
        return PageBox.around(self.points)


def drawn_lines(inks: list[Ink], area: PlotArea) -> list[DrawnLine]:
    styles: dict[LineStyle, list[Ink]] = defaultdict(list)
    for ink in inks:
        if ink.line and not _is_figure(ink, area.box):
            styles[ink.line].append(ink)
    lines = []
    for style, own in styles.items():
        grid = _grid_places(own, area)
        kept = {
            (ink.points.tobytes(), ink.clip): ink
            for ink in own
            if not _is_ruling(ink, area.box, grid)
        }
        pieces = [piece for ink in kept.values() for piece in _unclipped(ink, area.box)]
        lines += [DrawnLine(points, style) for points in joined_strokes(pieces, style.width)]
    return lines


def _is_figure(ink: Ink, frame: PageBox) -> bool:
    """A box, an arrowhead, a letter, a shaded area or a ring around some curves."""
    if not ink.closed:
        return False
    return ink.fill is not None or ink.rectilinear or ink.box.size < _LARGE * frame.size


def _steps(ink: Ink) -> list[tuple[int, float, float, float]]:
    """For each level or upright step: the axis on which it marks a place, the place, its ends."""
    return [
        (0, x0, min(y0, y1), max(y0, y1))
        if abs(y1 - y0) > abs(x1 - x0)
        else (1, y0, min(x0, x1), max(x0, x1))
        for (x0, y0), (x1, y1) in pairwise(ink.points.tolist())
    ]


def _grid_places(inks: list[Ink], area: PlotArea) -> list[list[float]]:
    """Where lines of one style cross the frame as a grid does, and not as a few flat curves."""
    frame, inner = area.box, area.box.grown(-ON_EDGE)
    ends: dict[tuple[int, float], list[float]] = defaultdict(list)
    for ink in inks:
        for axis, place, start, end in _steps(ink) if ink.rectilinear else ():
            if inner[axis] < place < inner[axis + 2]:
                ends[axis, round(place, 1)] += start, end
    # In a style that curves use too, a long straight stretch may well be part of one.
    slanted = sum(path_length(ink.points) for ink in inks if not ink.rectilinear)
    share = _RIGHT_ACROSS if slanted > frame.size else _SPANNING
    spanning: list[list[float]] = [[], []]
    for (axis, place), own in sorted(ends.items()):
        reach, inked = max(own) - min(own), sum(own[1::2]) - sum(own[::2])
        # The dots of a grid line ink little of it, but are many.
        steady = inked > reach / 4 or len(own) > reach / 3
        if steady and reach > share * (frame.height, frame.width)[axis]:
            spanning[axis].append(place)
    scales = area.x, area.y
    if min(map(len, spanning)) >= 2 or any(map(_is_grid, spanning, scales, (inner, inner))):
        return spanning
    # An axis through zero may be drawn across the frame in a style of its own.
    return [
        [place for place in places if scale and scale.is_zero_at(place)]
        for places, scale in zip(spanning, scales)
    ]


def _is_grid(places: list[float], scale: AxisScale | None, inner: PageBox) -> bool:
    """Lines that run one way only are a grid if they are many, evenly spaced or at the numbers."""
    if len(places) > 7 or (len(places) > 3 and np.ptp(np.diff(places)) < 2 * SAME_PLACE):
        return True
    if not places or scale is None:
        return False
    low, high = inner.span(scale.axis)
    ticks = scale.ticks[(scale.ticks > low) & (scale.ticks < high)]
    met = np.abs(ticks[:, None] - places).min(axis=1) < 1
    return bool(met.sum() >= max(1, 0.7 * len(met)))


def _is_ruling(ink: Ink, frame: PageBox, grid: list[list[float]]) -> bool:
    """Whether it is part of the grid or the frame. Ticks drop out later, for being short."""
    if not ink.rectilinear:
        return False
    if len(ink.points) > 5 and ink.box.within(frame.grown(-LONGEST_TICK)).area == 0:
        return True  # An axis and its ticks in one stroke.
    ruled = total = 0.0
    for axis, place, start, end in _steps(ink):
        on_edge = min(abs(place - edge) for edge in frame.span(axis)) < ON_EDGE
        whole_edge = on_edge and end - start > _RIGHT_ACROSS * (frame.height, frame.width)[axis]
        total += end - start
        if whole_edge or any(abs(place - line) < SAME_PLACE for line in grid[axis]):
            ruled += end - start
    return ruled >= 0.7 * total


def _unclipped(ink: Ink, frame: PageBox) -> list[Array]:
    """Whole, unless its clip hides some of it inside the frame."""
    if ink.clip.grown(ON_EDGE).holds(ink.box.within(frame)):
        return [ink.points]
    return cut_to(ink.points, ink.clip)


def has_outlined_curves(inks: list[Ink], frame: PageBox) -> bool:
    """Whether thin filled outlines run through the frame, once each, as letters do not."""
    paths: dict[int, list[Ink]] = defaultdict(list)
    for ink in inks:
        if ink.fill not in (None, WHITE) and not ink.line:
            paths[ink.order].append(ink)
    reached = 0.0
    for own in paths.values():
        box = enclosing(ink.shown for ink in own)
        slanted = [ink for ink in own if not ink.rectilinear]
        if not slanted or box.size < 0.1 * frame.size or not frame.grown(5).holds(box):
            continue
        length = sum(path_length(ink.points) for ink in slanted) / 2
        thin = sum(abs(signed_area(ink.points)) for ink in slanted) < _THICKEST * length
        # An arrow is thin too, but straight, and so has few corners.
        if thin and sum(len(ink.points) for ink in own) > 16 and not _is_lettering(own, box):
            reached += min(length, box.size)
    return reached > 2 * _LARGE * frame.size


def _is_lettering(inks: list[Ink], box: PageBox) -> bool:
    """Each letter is about as tall as its whole line."""
    tall = sum(ink.box.height > 0.4 * box.height and ink.box.width < 2 * box.height for ink in inks)
    return box.height < 20 and tall > len(inks) / 2


def cut_to(points: Array, box: PageBox, slack: float = 0.0) -> list[Array]:
    """The parts inside the box. What strays out by no more than `slack` is put on its edge."""
    if box.holds(PageBox.around(points)):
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
