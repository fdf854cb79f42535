"""Which columns of a kept picture must be painted again, and with what.

When a point passes its neighbours, the still parts beside it grow and shrink at their ends. All
that differs lies between where the point was and where it is, which is a narrow strip.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, zip_longest

import numpy as np

from curvecore.arrays import Array, Mask
from curvecore.curve import Curve
from curvecore.figure.marks import Dots, Plain, Stroke
from curvecore.figure.viewport import Viewport

# How far smoothing, a ring's pen and a pen's square cap spill beyond a mark's size, in pixels.
_SPILL = 3
# Of more pieces or dots than this, only those in one memory are known to be the same.
_MOST_COMPARED = 20_000
# Painters draw a crowd in another way than a few. So many keep a strip in the look of the rest.
_CROWD = 2600
# A curve looks the same either way, and so few pieces are quicker one by one.
_MOST_TRACED = 300


def paired(old: Sequence[Plain], new: Sequence[Plain]) -> list[tuple[Plain | None, Plain | None]]:
    """Each mark with the one that it has become; None for one that has come or gone."""
    pairs: list[tuple[Plain | None, Plain | None]] = []
    groups = ([list(group) for _, group in groupby(marks, _style)] for marks in (old, new))
    for before, after in zip_longest(*groups, fillvalue=list[Plain]()):
        # The parts of one curve have one style. A new one comes between the first and the last.
        pairs += zip_longest(before[:-1], after[:-1])
        pairs += zip_longest(before[-1:], after[-1:])
    return pairs


def changed_columns(
    changes: Sequence[tuple[Plain | None, Plain | None]], viewport: Viewport
) -> tuple[float, float] | None:
    """The pixel columns within which all these pairs differ; None if it could be anywhere."""
    columns = []
    for old, new in changes:
        marks = [mark for mark in (old, new) if mark is not None]
        each = [items for items in map(_items, marks) if items is not None]
        if len(each) < len(marks):
            return None
        head = tail = 0
        if len(marks) == 2 and _style(marks[0]) == _style(marks[1]):
            head = _alike_at_start(*each)
            tail = _alike_at_start(*(items[..., head:][..., ::-1] for items in each))
        for mark, items in zip(marks, each):
            # A polyline's first new vertex also changes the line that leads to it.
            more = int(isinstance(mark, Stroke) and not isinstance(mark.path, Curve))
            x = items[:, 0, max(head - more, 0) : items.shape[-1] - tail + more]
            if x.size and not np.isnan(least := np.fmin.reduce(x, axis=None)):
                ends = np.array([least, np.fmax.reduce(x, axis=None)])
                left, right = (ends if mark.pixels else _columns(ends, viewport)).tolist()
                columns += [left - _reach(mark), right + _reach(mark)]
    return (min(columns), max(columns)) if columns else (0, 0)


def cropped(marks: Sequence[Plain], left: float, right: float, viewport: Viewport) -> list[Plain]:
    """Marks that look the same between two columns of pixels, without most of what is outside."""
    found: list[Plain] = []
    for mark in marks:
        if mark.pixels or _items(mark) is None:
            found.append(mark)
            continue
        low, high = _span_of_x(left - _reach(mark), right + _reach(mark), viewport)
        if isinstance(mark, Dots):
            x = np.ascontiguousarray(mark.points[:, 0])
            first, beyond = _flagged((x >= low) & (x <= high))
            if first < beyond:
                kept = slice(*_as_crowd(first, beyond, len(x)))
                found.append(replace(mark, points=mark.points[kept]))
        elif isinstance(mark, Stroke) and isinstance(curve := mark.path, Curve):
            first, beyond = _pieces_between(curve, low, high)
            if beyond - first > _MOST_TRACED:
                first, beyond = _as_crowd(first, beyond, curve.piece_count)
            if first < beyond:
                found.append(replace(mark, path=curve.part(first, beyond)))
        else:
            found.append(mark)
    return found


def _reach(mark: Plain) -> float:
    """How many pixels a mark covers to either side of its places."""
    if isinstance(mark, Dots):
        return mark.size / 2 + _SPILL
    return mark.width / 2 + _SPILL if isinstance(mark, Stroke) else _SPILL


def _span_of_x(left: float, right: float, viewport: Viewport) -> list[float]:
    x: list[float] = viewport.to_model(np.array([(left, 0), (right, 0)]))[:, 0].tolist()
    return x


def _pieces_between(curve: Curve, low: float, high: float) -> tuple[int, int]:
    """The first piece that reaches into a range of x, and the one beyond the last."""
    if curve.function:
        return int(curve.breaks[1:].searchsorted(low)), int(curve.breaks[:-1].searchsorted(high))
    lows, highs = curve.boxes
    return _flagged((highs[0] >= low) & (lows[0] <= high))


def _flagged(flags: Mask) -> tuple[int, int]:
    """The first flagged index, and the one beyond the last."""
    index = np.flatnonzero(flags)
    return (int(index[0]), int(index[-1]) + 1) if len(index) else (0, 0)


def _as_crowd(first: int, beyond: int, count: int) -> tuple[int, int]:
    """A range of items, widened to a crowd if there is one."""
    if count < _CROWD:
        return first, beyond
    first = max(min(first, beyond - _CROWD), 0)
    return first, max(beyond, first + _CROWD)


def _items(mark: Plain) -> Array | None:
    """A plane mark's pieces, vertices or dots, as (points of each, 2, count); None for others."""
    items = None
    if isinstance(mark, Dots):
        items = mark.points.T[None]
    elif isinstance(mark, Stroke) and not mark.dashed:
        # A dashed line is left out, since its dashes depend on where it starts.
        if not isinstance(mark.path, Curve):
            items = mark.path.T[None]
        elif mark.path.weights is None:
            items = mark.path.net
    return items if items is not None and items.shape[1] == 2 else None


def _style(mark: Plain) -> object:
    """Equal for strokes, or dots, that differ only in where they lie."""
    if not isinstance(mark, Stroke | Dots):
        return type(mark)
    return {name: value for name, value in vars(mark).items() if name not in ("points", "path")}


def start_together(one: Array, other: Array) -> bool:
    """Whether two arrays are views that run from one place in memory in the same steps."""
    return one.ctypes.data == other.ctypes.data and one.strides == other.strides


def _alike_at_start(one: Array, other: Array) -> int:
    """How many items from the start are known to be the same."""
    count: int = min(one.shape[-1], other.shape[-1])
    if len(one) == len(other) and start_together(one, other):
        return count
    if count > _MOST_COMPARED or len(one) != len(other):
        return 0
    one, other = one[..., :count], other[..., :count]
    differs = ((one != other) & ~(np.isnan(one) & np.isnan(other))).any(axis=(0, 1))
    return int(differs.argmax()) if differs.any() else count


def _columns(x: Array, viewport: Viewport) -> Array:
    columns: Array = viewport.rows_to_pixels(np.array([x, x]))[0]
    return columns
