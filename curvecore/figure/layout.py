"""What surrounds the marks: grid, axes, legend and colour bar, on screen and on a page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from curvecore.arrays import Array
from curvecore.figure.marks import (
    TEXT_SIZE,
    ColorBar,
    Dots,
    Figure,
    Fill,
    Key,
    Picture,
    Plain,
    Stroke,
    Text,
    resolve,
    segments,
)
from curvecore.figure.palette import shade
from curvecore.figure.ticks import date_ticks, log_ticks, number_ticks, snap_steps
from curvecore.figure.viewport import Box, Camera, Viewport

# How far across and down a legend may stand, in order of preference: the corners, then midway.
_LEGEND_PLACES = ((0, 0), (1, 0), (0, 1), (1, 1), (0.5, 0), (0.5, 1))
# Room for the flags of the fitted range, which hang from the top.
_ABOVE_LEGEND = 19

Measure = Callable[[str], float]
_ROW, _PAD, _SAMPLE, _GAP = 17.0, 7.0, 26.0, 12.0
COLORBAR_WIDTH, TITLE_HEIGHT = 92, 20


def estimated_width(text: str) -> float:
    """A generous guess, for a page whose font is the reader's to choose."""
    return 0.6 * TEXT_SIZE * len(text)


def _ticks(figure: Figure, viewport: Viewport, axis: int) -> list[tuple[float, str]]:
    """The pixel and the label of each tick."""
    low, high = viewport.box[axis], viewport.box[axis + 2]
    length = (viewport.width, viewport.height)[axis]
    if figure.log[axis]:
        ticks = log_ticks(low, high, length, across=axis == 0)
    elif axis == 0 and figure.x_is_date:
        ticks = date_ticks(low, high, length)
    else:
        # With equal units both axes take the same step, so that the grid is square.
        unit = figure.units[axis]
        low, high = sorted((low * unit, high * unit))
        shown = number_ticks(low, high, length, across=axis == 0 or figure.equal_aspect)
        ticks = {value / unit: text for value, text in shown.items()}
    return list(zip(_along(viewport, axis, np.array(list(ticks))).tolist(), ticks.values()))


def _along(viewport: Viewport, axis: int, values: Array) -> Array:
    return viewport.to_pixels(np.repeat(values[:, None], 2, axis=1))[:, axis]


def grid_marks(figure: Figure, viewport: Viewport) -> list[Plain]:
    if figure.camera is not None:
        return []
    marks: list[Plain] = []
    if figure.snap and not any(figure.log):
        counts = np.reshape(viewport.box, (2, 2)) / (
            steps := snap_steps(viewport, viewport.limits[0])
        )
        fine = (np.arange(np.ceil(counts[0, k]), counts[1, k]) * steps[k] for k in (0, 1))
        marks.append(_rules(viewport, [_along(viewport, k, at) for k, at in enumerate(fine)], 0.55))
    if figure.grid:
        ticks = [_ticks(figure, viewport, axis) for axis in (0, 1)]
        if any(figure.log):
            minor = [np.array([at for at, text in along if not text]) for along in ticks]
            marks.append(_rules(viewport, minor, 0.5))
        major = [np.array([at for at, text in along if text]) for along in ticks]
        marks.append(_rules(viewport, major, 1.0))
    return marks


def _rules(viewport: Viewport, places: list[Array], opacity: float) -> Stroke:
    (left, top), (right, bottom) = viewport.corner, viewport.far_corner
    xs, ys = (np.floor(at) + 0.5 for at in places)
    lines = [[(x, top), (x, bottom)] for x in xs] + [[(left, y), (right, y)] for y in ys]
    ends = np.array(lines).reshape(-1, 2, 2)
    return Stroke(segments(ends[:, 0], ends[:, 1]), "grid", opacity=opacity, pixels=True)


def rectangle(left: float, top: float, width: float, height: float) -> Array:
    right, bottom = left + width, top + height
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])


def _columns(keys: Sequence[Key], measure: Measure) -> list[float]:
    """Where each column starts. The last text of a row may run on across later columns."""
    starts = [0.0]
    for at in range(max((len(key.texts) for key in keys), default=1) - 1):
        widest = max(measure(key.texts[at]) for key in keys if at < len(key.texts) - 1)
        starts.append(starts[-1] + widest + _GAP)
    return starts


def legend_size(keys: Sequence[Key], measure: Measure) -> tuple[float, float]:
    starts = _columns(keys, measure)
    ends = (starts[len(key.texts) - 1] + measure(key.texts[-1]) for key in keys)
    return 2 * _PAD + _SAMPLE + max(ends, default=0), _PAD + _ROW * len(keys)


def legend_marks(keys: Sequence[Key], left: float, top: float, measure: Measure) -> list[Plain]:
    border = rectangle(left + 0.5, top + 0.5, *np.round(legend_size(keys, measure)))
    marks: list[Plain] = [
        Fill(border, "paper", opacity=0.88, pixels=True),
        Stroke(border, "grid", pixels=True),
    ]
    starts = left + _PAD + _SAMPLE + np.array(_columns(keys, measure))
    for row, key in enumerate(keys):
        y = top + _PAD / 2 + _ROW * (row + 0.5)
        sample = np.array([(left + _PAD, y), (left + _PAD + _SAMPLE - 8, y)])
        if key.symbol == "line" or key.symbol == "dashes":
            dashed = key.symbol == "dashes"
            marks.append(Stroke(sample, key.color, 1.0 if dashed else 2.5, dashed, pixels=True))
        else:
            marks.append(Dots(sample.mean(axis=0)[None], key.color, key.symbol, 9, pixels=True))
        for at, (x, text) in enumerate(zip(starts, key.texts), 1):
            color = "warning" if key.alarming and at == len(key.texts) else "ink"
            marks.append(Text(np.array([x, y]), text, color, pixels=True))
    return marks


def colorbar_marks(bar: ColorBar, viewport: Viewport) -> list[Plain]:
    """To the right of the viewport, within `COLORBAR_WIDTH`."""
    left, top, height = viewport.far_corner[0] + 10, viewport.top + 10, viewport.height - 20
    shades = shade(np.linspace(1, 0, 128)[:, None], 0, 1, bar.colormap)
    border = rectangle(left, top, 12, height)
    marks: list[Plain] = [
        Picture(shades, border[[0, 2]], pixels=True),
        Stroke(border, "faint", pixels=True),
        Text(
            np.array([left + 72, top + height / 2]),
            bar.label,
            anchor="middle",
            upright=True,
            pixels=True,
        ),
    ]
    ticks = number_ticks(bar.low, bar.high, height, across=False) or {bar.low: f"{bar.low:.4g}"}
    for value, text in ticks.items():
        fraction = (value - bar.low) / (bar.high - bar.low) if bar.high > bar.low else 0.5
        marks.append(
            Text(np.array([left + 16, top + height * (1 - fraction)]), text, "muted", pixels=True)
        )
    return marks


@dataclass(frozen=True, eq=False)
class Page:
    """A figure laid out: marks clipped to the viewport, and marks round it."""

    width: int
    height: int
    viewport: Viewport
    inside: list[Plain]
    around: list[Plain]


def frame(
    figure: Figure,
    size: tuple[int, int],
    box: Box,
    measure: Measure,
    axes: bool = True,
    above: Viewport | None = None,
) -> Viewport:
    """The viewport that leaves room, within `size`, for the title, the axes and the colour bar.

    A strip takes the left and right edges of the plot `above` it.
    """
    axes = axes and figure.camera is None
    top, bottom = (8, 38 if figure.x_axis else 8) if axes else (0, 0)
    top += TITLE_HEIGHT if figure.title else 0
    margin = 10 if axes else 0
    right = COLORBAR_WIDTH if figure.colorbar else margin

    def leaving(left: float) -> Viewport:
        width, height = max(size[0] - left - right, 20), max(size[1] - top - bottom, 20)
        camera = figure.camera or Camera()
        viewport = Viewport(box, width, height, left, top, camera, figure.log, figure.units)
        return viewport.with_equal_aspect() if figure.equal_aspect else viewport

    if not axes:
        return leaving(0)
    if above is not None:
        return replace(leaving(above.left), width=above.width)
    widest = max((measure(text) for _, text in _ticks(figure, leaving(60), 1)), default=0)
    # In coarse steps, so that the plot does not twitch as the labels change.
    return leaving(30 + 16 * max(2, np.ceil(widest / 16)))


def lay_out(
    figure: Figure, size: tuple[int, int], box: Box | None = None, axes: bool = True
) -> Page:
    """`size` is that of the plot with its axes; a legend makes the page taller."""
    width, height = size
    viewport = frame(figure, size, box or figure.box(), estimated_width, axes)
    inside = [*(grid_marks(figure, viewport) if axes else ()), *resolve(figure.marks, viewport)]
    inside.sort(key=lambda mark: not (isinstance(mark, Picture) and mark.behind))
    around = axes_marks(figure, viewport, estimated_width, axes)
    around += note_marks(figure, viewport) if axes else []
    if figure.legend:
        left = max(viewport.left, 8)
        legend_width, legend_height = legend_size(figure.legend, estimated_width)
        around += legend_marks(figure.legend, left, height + 4, estimated_width)
        width, height = max(width, int(left + legend_width + 12)), int(height + legend_height + 14)
    return Page(width, height, viewport, inside, around)


def axes_marks(
    figure: Figure, viewport: Viewport, measure: Measure, axes: bool = True
) -> list[Plain]:
    """The frame, tick labels and titles, and the colour bar."""
    marks = colorbar_marks(figure.colorbar, viewport) if figure.colorbar else []
    if figure.title:
        middle = np.array([viewport.left + viewport.width / 2, TITLE_HEIGHT / 2 + 3])
        marks.append(Text(middle, figure.title, anchor="middle", bold=True, pixels=True))
    if not axes or figure.camera is not None:
        return marks
    (left, top), (right, bottom) = viewport.corner, viewport.far_corner
    border = rectangle(left - 0.5, top - 0.5, viewport.width + 1, viewport.height + 1)
    x_title, y_title = np.array([((left + right) / 2, bottom + 28), (12, (top + bottom) / 2)])
    marks += [
        Stroke(border, "faint", pixels=True),
        Text(y_title, figure.labels[1], anchor="middle", upright=True, pixels=True),
    ]
    if figure.x_axis:
        marks.append(Text(x_title, figure.labels[0], anchor="middle", pixels=True))
        for x, text in _ticks(figure, viewport, 0):
            if x + measure(text) / 2 <= right + 10:
                at = np.array([x, bottom + 11])
                marks.append(Text(at, text, "muted", "middle", pixels=True))
    for y, text in _ticks(figure, viewport, 1):
        marks.append(Text(np.array([left - 6, y]), text, "muted", "end", pixels=True))
    return marks


def name_at(figure: Figure, viewport: Viewport, pixel: Array, measure: Measure) -> int | None:
    """Which name is under a pixel: 0 or 1 for that of an axis, or 2 for the title."""
    middle = (viewport.corner + viewport.far_corner) / 2
    names = (*figure.labels, figure.title)
    across = (pixel[1] > viewport.far_corner[1] + 19, pixel[0] < 22, pixel[1] < viewport.top)
    for which, (name, along) in enumerate(zip(names, (0, 1, 0))):
        if across[which] and name and abs(pixel[along] - middle[along]) < measure(name) / 2 + 24:
            return which
    return None


def note_marks(figure: Figure, viewport: Viewport) -> list[Plain]:
    """To be drawn over the curves."""
    at = viewport.far_corner - (8, 12)
    return (
        [Text(at, figure.note, "warning", "end", backed=True, pixels=True)] if figure.note else []
    )


def hidden_by_place(viewport: Viewport, size: tuple[float, float], marks: list[Plain]) -> Array:
    """How much a legend would hide in each of its places."""
    hidden = np.zeros(len(_LEGEND_PLACES))
    for mark in marks:
        if isinstance(mark, Dots):
            pixels, cost = mark.place(mark.points[:: 1 + len(mark.points) // 200], viewport), 1.0
        elif isinstance(mark, Stroke) and not mark.still and not mark.pixels:
            # A long straight stretch has no vertex of its own under the legend.
            pixels = mark.polyline(viewport)
            pixels, cost = np.linspace(pixels[:-1], pixels[1:], 8).reshape(-1, 2), 1e-5
        elif isinstance(mark, Picture) and not mark.behind:
            return np.ones(len(_LEGEND_PLACES))
        else:
            continue
        for place in range(len(_LEGEND_PLACES)):
            at = np.array(legend_place(viewport, size, place))
            under = ((pixels > at - 12) & (pixels < at + size + 12)).all(axis=1)
            hidden[place] += cost * under.sum()
    return hidden


def legend_place(viewport: Viewport, size: tuple[float, float], place: int) -> tuple[int, int]:
    rightwards, downwards = _LEGEND_PLACES[place]
    across = max(viewport.width - size[0] - 12, 0) * rightwards
    down = max(viewport.height - size[1] - 6 - _ABOVE_LEGEND, 0) * downwards
    return int(viewport.left + 6 + across), int(viewport.top + _ABOVE_LEGEND + down)
