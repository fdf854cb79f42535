"""What surrounds the marks: grid, axes, legend and colour bar, on screen and on a page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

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
from curvecore.figure.ticks import date_ticks, log_ticks, number_ticks
from curvecore.figure.viewport import Box, Camera, Viewport

Measure = Callable[[str], float]
_ROW, _PAD, _SAMPLE, _GAP = 17.0, 7.0, 26.0, 12.0
COLORBAR_WIDTH = 92


def estimated_width(text: str) -> float:
    """A generous guess, for a page whose font is the reader's to choose."""
    return 0.6 * TEXT_SIZE * len(text)


def axis_ticks(
    figure: Figure, axis: int, low: float, high: float, pixels: float
) -> dict[float, str]:
    if axis == 0:
        return (date_ticks if figure.x_is_date else number_ticks)(low, high, pixels)
    return log_ticks(low, high, pixels) if figure.log_y else number_ticks(low, high, pixels, False)


def _tick_pixels(figure: Figure, viewport: Viewport, axis: int) -> list[tuple[float, str]]:
    low, high = viewport.box[axis], viewport.box[axis + 2]
    ticks = axis_ticks(figure, axis, low, high, (viewport.width, viewport.height)[axis])
    places = viewport.to_pixels(np.repeat(np.array(list(ticks))[:, None], 2, axis=1))[:, axis]
    return list(zip(places.tolist(), ticks.values()))


def grid_marks(figure: Figure, viewport: Viewport) -> list[Plain]:
    if not figure.grid or figure.camera is not None:
        return []
    (left, top), (right, bottom) = viewport.corner, viewport.far_corner
    xs, ys = ([np.floor(at) + 0.5 for at, _ in _tick_pixels(figure, viewport, k)] for k in (0, 1))
    lines = np.array(
        [[(x, top), (x, bottom)] for x in xs] + [[(left, y), (right, y)] for y in ys]
    ).reshape(-1, 2, 2)
    return [Stroke(segments(lines[:, 0], lines[:, 1]), "grid", pixels=True)]


def rectangle(left: float, top: float, width: float, height: float) -> Array:
    right, bottom = left + width, top + height
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])


def _columns(keys: Sequence[Key], measure: Measure) -> list[float]:
    """A row of one text may run across the columns, so it sets none of their widths."""
    count = max((len(key.texts) for key in keys), default=0)
    rows = [key.texts for key in keys if len(key.texts) > 1]
    return [
        max((measure(row[k]) for row in rows if k < len(row)), default=0) + _GAP
        for k in range(count)
    ]


def legend_size(keys: Sequence[Key], measure: Measure) -> tuple[float, float]:
    single = max((measure(key.texts[0]) + _GAP for key in keys), default=0)
    width = max(sum(_columns(keys, measure)), single) - _GAP
    return 2 * _PAD + _SAMPLE + width, _PAD + _ROW * len(keys)


def legend_marks(keys: Sequence[Key], left: float, top: float, measure: Measure) -> list[Plain]:
    frame = rectangle(left + 0.5, top + 0.5, *np.round(legend_size(keys, measure)))
    marks: list[Plain] = [
        Fill(frame, "paper", opacity=0.88, pixels=True),
        Stroke(frame, "grid", pixels=True),
    ]
    starts = left + _PAD + _SAMPLE + np.cumsum([0, *_columns(keys, measure)])
    for row, key in enumerate(keys):
        y = top + _PAD / 2 + _ROW * (row + 0.5)
        sample = np.array([(left + _PAD, y), (left + _PAD + _SAMPLE - 8, y)])
        if key.symbol == "line" or key.symbol == "dashes":
            dashed = key.symbol == "dashes"
            marks.append(Stroke(sample, key.color, 1.0 if dashed else 2.5, dashed, pixels=True))
        else:
            marks.append(Dots(sample.mean(axis=0)[None], key.color, key.symbol, 9, pixels=True))
        for x, text in zip(starts, key.texts):
            color = "warning" if text.startswith("▲") else "ink"
            marks.append(Text(np.array([x, y]), text, color, pixels=True))
    return marks


def colorbar_marks(bar: ColorBar, viewport: Viewport) -> list[Plain]:
    """To the right of the viewport, within `COLORBAR_WIDTH`."""
    left, top, height = viewport.far_corner[0] + 10, viewport.top + 10, viewport.height - 20
    shades = shade(np.linspace(1, 0, 128)[:, None], 0, 1, bar.colormap)
    frame = rectangle(left, top, 12, height)
    marks: list[Plain] = [
        Picture(shades, frame[[0, 2]], pixels=True),
        Stroke(frame, "faint", pixels=True),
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
        share = (value - bar.low) / (bar.high - bar.low) if bar.high > bar.low else 0.5
        marks.append(
            Text(np.array([left + 16, top + height * (1 - share)]), text, "muted", pixels=True)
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


def lay_out(
    figure: Figure, size: tuple[int, int], box: Box | None = None, axes: bool = True
) -> Page:
    """`size` is that of the plot with its axes; a legend makes the page taller."""
    box, (width, height) = box or figure.box(), size
    axes = axes and figure.camera is None
    legend_width, legend_height = legend_size(figure.legend, estimated_width)
    left, bottom = 12.0, 12.0
    if axes:
        labels = axis_ticks(figure, 1, box[1], box[3], height).values()
        left, bottom = 42 + max(map(estimated_width, labels), default=0), 46
    right = COLORBAR_WIDTH if figure.colorbar else 30 if axes else 12
    camera = figure.camera or Camera()
    viewport = Viewport(box, max(width - left - right, 20), height - 12 - bottom, left, 12, camera)
    if figure.equal_aspect:
        viewport = viewport.with_equal_aspect()
    inside = [*(grid_marks(figure, viewport) if axes else ()), *resolve(figure.marks, viewport)]
    around = _axes_marks(figure, viewport) if axes else []
    if figure.colorbar:
        around += colorbar_marks(figure.colorbar, viewport)
    if figure.legend:
        around += legend_marks(figure.legend, left, height, estimated_width)
        width, height = max(width, int(left + legend_width + 12)), int(height + legend_height + 12)
    return Page(width, height, viewport, inside, around)


def _axes_marks(figure: Figure, viewport: Viewport) -> list[Plain]:
    (left, top), (right, bottom) = viewport.corner, viewport.far_corner
    frame = rectangle(left, top, viewport.width, viewport.height)
    x_title, y_title = np.array([((left + right) / 2, bottom + 32), (14, (top + bottom) / 2)])
    marks: list[Plain] = [
        Stroke(frame, "muted", pixels=True),
        Text(x_title, figure.labels[0], anchor="middle", pixels=True),
        Text(y_title, figure.labels[1], anchor="middle", upright=True, pixels=True),
    ]
    for x, text in _tick_pixels(figure, viewport, 0):
        marks.append(Text(np.array([x, bottom + 13]), text, "muted", "middle", pixels=True))
    for y, text in _tick_pixels(figure, viewport, 1):
        marks.append(Text(np.array([left - 6, y]), text, "muted", "end", pixels=True))
    return marks
