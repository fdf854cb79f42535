"""Where the graphs on a page are, and which scales belong to each."""

from dataclasses import dataclass, field

import numpy as np

from curvecore.graphs.axes.rules import LONGEST_TICK, Rules
from curvecore.graphs.axes.scales import AxisScale
from curvecore.graphs.pdf.page import PageBox, enclosing

# No side of a graph that can be read is shorter, in points.
SMALLEST_FRAME = 30.0
# How far a scale's numbers may stand from their frame, in font sizes.
_LABEL_GAP = 3.0


@dataclass(eq=False)
class PlotArea:
    box: PageBox
    x: AxisScale | None = None
    y: AxisScale | None = None
    # Further scales along its edges, such as a second y axis.
    further: list[AxisScale] = field(default_factory=list)

    @property
    def scales(self) -> list[AxisScale]:
        return [scale for scale in (self.x, self.y, *self.further) if scale]

    @property
    def turns(self) -> int:
        """The quarter turns anticlockwise by which the whole graph is printed."""
        turns = {scale.labels[0].word.turns for scale in (self.x, self.y) if scale}
        return min(turns) if self.x and self.y and len(turns) == 1 else 0


def plot_areas(scales: list[AxisScale], rules: tuple[Rules, Rules]) -> list[PlotArea]:
    """Each row of numbers with its nearest column, and then the ruled boxes that lack either."""
    pairs = [
        (_corner_gap(row, column, box), row, column, box)
        for row in scales
        for column in scales
        if (row.axis, column.axis) == (0, 1) and (box := _frame_of(row, column, rules))
    ]
    areas: list[PlotArea] = []
    free = list(scales)
    for _, row, column, box in sorted(pairs, key=lambda pair: pair[0]):
        if row in free and column in free and not any(_same(box, area.box) for area in areas):
            areas.append(PlotArea(box, row, column))
            free = [scale for scale in free if scale not in (row, column)]
    for box in _ruled_boxes(rules, free):
        if not any(_same(box, area.box) or box.holds(area.box) for area in areas):
            areas.append(PlotArea(box))
    for scale in sorted(free, key=lambda scale: -len(scale.labels)):
        beside = [area for area in areas if _belongs(scale, area.box)]
        if beside:
            _attach(scale, min(beside, key=lambda area: _edge_gap(scale, area.box)))
    for area in areas:
        _share_scales(area, areas, rules)
    return areas


def _same(one: PageBox, other: PageBox) -> bool:
    return one.within(other).area > 0.6 * max(one.area, other.area)


def _edge_gap(scale: AxisScale, box: PageBox) -> float:
    """From the numbers to the nearer edge. They are usually below a frame or left of it."""
    low, high = scale.box.span(1 - scale.axis)
    first, last = box.span(1 - scale.axis)
    return min(abs(first - high), abs(low - last) + scale.size)


def _corner_gap(row: AxisScale, column: AxisScale, box: PageBox) -> tuple[int, float]:
    """Longer scales go first, and among them those beside the bottom left corner."""
    doubtful = sum((len(scale.labels) < 3) + (not scale.snapped) for scale in (row, column))
    covered = np.ptp(row.ticks) / box.width + np.ptp(column.ticks) / box.height
    gap = abs(box.bottom - row.box.top) / box.height + abs(box.left - column.box.right) / box.width
    return doubtful, float(gap - covered)


def _belongs(scale: AxisScale, box: PageBox) -> bool:
    """Whether the numbers run along the frame: beside it, or on an axis that crosses it."""
    (low, high), (first, last) = scale.span, box.span(scale.axis)
    along = low > first - scale.size and high < last + scale.size
    near = scale.box.gap(box, 1 - scale.axis) < _LABEL_GAP * scale.size
    return along and near and high - low > 0.3 * (last - first)


def _frame_of(row: AxisScale, column: AxisScale, rules: tuple[Rules, Rules]) -> PageBox | None:
    inner = PageBox(row.span[0], column.span[0], row.span[1], column.span[1])
    if min(inner.width, inner.height) < SMALLEST_FRAME / 2:
        return None
    if row.box.gap(inner, 1) > inner.height + 3 * row.size:
        return None
    if column.box.gap(inner, 0) > inner.width + 3 * column.size:
        return None
    left, right = _extent(row, column, rules)
    bottom, top = _extent(column, row, rules)
    box = PageBox(left, bottom, right, top)
    fits = _belongs(row, box) and _belongs(column, box)
    return box if fits and min(box.width, box.height) >= SMALLEST_FRAME else None


def _extent(scale: AxisScale, other: AxisScale, rules: tuple[Rules, Rules]) -> tuple[float, float]:
    """How far the frame reaches along a scale: as far as the lines that run beside it."""
    axis, (low, high) = scale.axis, scale.span
    reach = _LABEL_GAP * scale.size
    own_low, own_high = scale.box.span(1 - axis)
    lines = rules[1 - axis].covering(low, high)
    lines = lines.between(min(other.span[0], own_low - reach), max(other.span[1], own_high + reach))
    # A line that runs on past the other scale's numbers is a border, or an outer graph's grid.
    other_low, other_high = other.box.span(axis)
    if other_high < low:
        lines = lines.where(lines.start > other_low)
    elif other_low > high:
        lines = lines.where(lines.end < other_high)
    if not len(lines.place):
        return low, high
    edges = rules[axis].covering(*other.span).place
    ends = []
    for end in (np.median(lines.start), np.median(lines.end)):
        close = edges[np.abs(edges - end) < LONGEST_TICK]
        end = close[np.abs(close - end).argmin()] if len(close) else end
        ends.append(float(end))
    if scale.snapped:
        return min(ends[0], low), max(ends[1], high)
    return min(ends[0], low + scale.size), max(ends[1], high - scale.size)


def corner_boxes(rules: tuple[Rules, Rules]) -> list[PageBox]:
    """The boxes of which an upright and a level line that start together are two sides."""
    upright, level = (own.where(own.end - own.start >= SMALLEST_FRAME) for own in rules)
    boxes = []
    for x, bottom, top in zip(*upright):
        meeting = (np.abs(level.start - x) < LONGEST_TICK) & (level.start < x + 1)
        for y, _, right in zip(*level.where(meeting).between(bottom - 1, bottom + LONGEST_TICK)):
            box = PageBox(float(x), float(y), float(right), float(top))
            if min(box.width, box.height) >= SMALLEST_FRAME:
                boxes.append(box)
    return boxes


def _ruled_boxes(rules: tuple[Rules, Rules], scales: list[AxisScale]) -> list[PageBox]:
    """Those with ticks, a grid or one of the scales along both sides."""
    kept: list[PageBox] = []
    for box in sorted(corner_boxes(rules), key=lambda box: -box.area):
        if any(_same(box, other) for other in kept):
            continue
        numbered = {scale.axis for scale in scales if scale.snapped and _belongs(scale, box)}
        if all(k in numbered or _is_graduated(ticks_along(box, rules, k)) for k in (0, 1)):
            kept.append(box)
    return kept


def ticks_along(box: PageBox, rules: tuple[Rules, Rules], axis: int) -> np.ndarray:
    """The places of the lines that meet the bottom edge (for x) or the left edge (for y)."""
    own, edge = rules[axis].between(*box.grown(1).span(axis)), box[1 - axis]
    return np.unique(own.where((own.start < edge + 1) & (own.end > edge - 1)).place.round(1))


def _is_graduated(ticks: np.ndarray) -> bool:
    """Whether steps between the ticks repeat: the next step, or on a log axis the ninth."""
    steps = np.diff(ticks)
    for lag in (1, 9):
        repeats = np.abs(steps[lag:] - steps[:-lag]) < 0.15 * steps[lag:]
        if repeats.sum() >= max(2, len(repeats) / 2):
            return True
    # A single decade, in which each step is shorter than the one before.
    return len(steps) >= 8 and bool(np.mean(np.diff(steps) < 0) > 0.8)


def _attach(scale: AxisScale, area: PlotArea) -> None:
    main = (area.x, area.y)[scale.axis]
    if main is None:
        area.x, area.y = (area.x, scale) if scale.axis else (scale, area.y)
        return
    outside = scale.box.gap(area.box, 1 - scale.axis) > -1
    in_line = scale.box.gap(main.box, 1 - scale.axis) < 0
    places = np.array(scale.span)
    apart = np.abs(main.values(places) - scale.values(places))
    repeats = (apart < 0.02 * np.abs(scale.values(places)).max()).all()
    # Curves are often labelled at their right ends, but such labels stand on no ticks.
    convincing = scale.snapped or (len(scale.labels) > 3 and np.ptp(np.diff(scale.levels)) < 1e-9)
    if outside and convincing and not in_line and not repeats:
        area.further.append(scale)


def _share_scales(area: PlotArea, areas: list[PlotArea], rules: tuple[Rules, Rules]) -> None:
    """Graphs that are stacked, as in a Bode plot, often write a common scale only once."""
    for axis in (0, 1):
        if (area.x, area.y)[axis]:
            continue
        ticks = ticks_along(area.box, rules, axis)
        for other in sorted(areas, key=lambda other: other.box.apart(area.box)):
            scale = (other.x, other.y)[axis]
            if not scale or not np.allclose(other.box.span(axis), area.box.span(axis), atol=0.5):
                continue
            # The scale is written below a stack, or left of a row.
            if scale.box[1 - axis] > area.box[1 - axis] or not len(ticks):
                continue
            on_ticks = np.abs(scale.ticks[:, None] - ticks).min(axis=1).max() < 0.5
            if on_ticks and any(a.scales for a in areas if a.box.gap(area.box, 1 - axis) < 0):
                area.x, area.y = (area.x, scale) if axis else (scale, area.y)
            break


def picture_areas(pictures: list[PageBox]) -> list[PageBox]:
    """The pictures that are large enough to be graphs. A scan may come in abutting strips."""
    merged: list[PageBox] = []
    for box in pictures:
        if box.area > 0:
            touching = [other for other in merged if other.apart(box) < 0.5]
            merged = [other for other in merged if other not in touching]
            merged.append(enclosing([box, *touching]))
    return [box for box in merged if min(box.width, box.height) > 3 * SMALLEST_FRAME]
