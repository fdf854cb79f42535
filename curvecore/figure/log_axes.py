"""When log axes apply, when they are worth offering, and what they cannot show."""

import numpy as np

from curvecore.arrays import Array
from curvecore.document.document import View
from curvecore.document.shape import Shape
from curvecore.figure.viewport import LINEAR, LogAxes
from curvecore.live.curves import LiveShape
from curvecore.reports.wording import counted


def log_axes(view: View, shape: Shape) -> LogAxes:
    """Space has no axes to bend, and dates have no zero to measure from."""
    if shape.dimension != 2:
        return LINEAR
    return view.log_x and not shape.x_is_date, view.log_y


def axes_that_span_decades(shape: Shape) -> LogAxes:
    if not shape.function or len(shape) < 5:
        return LINEAR
    x, y = shape.points.T
    return _spans_decades(x) and not shape.x_is_date, _spans_decades(y)


def _spans_decades(values: Array) -> bool:
    """Positive but for a zero or so, over two decades or more, and crowded at the low end."""
    positive = values[values > 0]
    if values.min() < 0 or len(positive) < 0.8 * len(values):
        return False
    low, middle, high = np.quantile(positive, [0.05, 0.5, 1])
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
