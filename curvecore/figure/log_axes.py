"""When log axes apply, when they are worth starting on, and what they cannot show."""

from dataclasses import replace

import numpy as np

from curvecore.arrays import Array
from curvecore.document.document import Document, View
from curvecore.document.shape import Shape
from curvecore.figure.viewport import LINEAR, LogAxes
from curvecore.live.curves import LiveShape
from curvecore.reports.wording import counted


def log_axes(view: View, shape: Shape) -> LogAxes:
    """Space has no axes to bend, and dates have no zero to measure from."""
    if shape.dimension != 2:
        return LINEAR
    return view.log_x and not shape.x_is_date, view.log_y


def with_suitable_axes(document: Document) -> Document:
    """On log axes where every series that is shown spans decades, and no point would be lost."""
    spans = [_axes_that_span_decades(shape) for shape in document.shapes if shape.visible]
    if not spans:
        return document
    log_x, log_y = (all(along) for along in zip(*spans))
    return replace(document, view=replace(document.view, log_x=log_x, log_y=log_y))


def _axes_that_span_decades(shape: Shape) -> LogAxes:
    if not shape.function or len(shape) < 5:
        return LINEAR
    x, y = shape.points.T
    return _spans_decades(x) and not shape.x_is_date, _spans_decades(y)


def _spans_decades(values: Array) -> bool:
    """Positive, over two decades or more, and crowded at the low end."""
    if values.min() <= 0:
        return False
    low, middle, high = np.quantile(values, [0.05, 0.5, 1])
    return bool(high > 100 * low and middle < 0.15 * high)


def hidden_points_note(live: LiveShape, log: LogAxes) -> str:
    sentences = []
    for axis in np.flatnonzero(log):
        count = sum(part.not_positive[axis] for part in live.polygon.parts)
        if count:
            rows = np.flatnonzero(live.shape.bent.points[:, axis] <= 0) + 1
            listed = ", ".join(map(str, rows[:4])) + ("…" if len(rows) > 4 else "")
            where = f"row {listed}" if count == 1 else f"rows {listed}"
            name = live.shape.coordinate_names[axis]
            sentences.append(f"{counted(count, 'point')} with {name} ≤ 0 ({where})")
    return f"Kept, but off the log axis: {'; '.join(sentences)}" if sentences else ""
