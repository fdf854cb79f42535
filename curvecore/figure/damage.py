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

# How far a pen or a dot reaches beyond its place, in pixels; the largest still dot is 16 across.
_BLEED = 10
# Of more pieces or dots than this, only those in one memory are known to be the same.
_MOST_COMPARED = 20_000
# Painters draw a crowd in another way than a few. So many keep a strip in the look of the rest.
_CROWD = 2600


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
        for mark, other in ((old, new), (new, old)):
            if mark is None:
                continue
            x = _x_not_in(mark, other)
            if x is None:
                return None
            if not np.isnan(x).all():
                ends = np.array([np.nanmin(x), np.nanmax(x)])
                columns += (ends if mark.pixels else _columns(ends, viewport)).tolist()
    return (min(columns) - _BLEED, max(columns) + _BLEED) if columns else (0, 0)


def _x_not_in(mark: Plain, other: Plain | None) -> Array | None:
    """The x of a mark's items, less those at each end that the other has too; None if unknown."""
    own = _items(mark)
    if own is None:
        return None
    others = None if other is None or _style(other) != _style(mark) else _items(other)
    if others is None or len(others) != len(own):
        return own[:, 0]
    head = _alike_at_start(own, others)
    tail = _alike_at_start(own[..., head:][..., ::-1], others[..., head:][..., ::-1])
    # A polyline's first new vertex also changes the line that leads to it.
    more = int(isinstance(mark, Stroke) and not isinstance(mark.path, Curve))
    return own[:, 0, max(head - more, 0) : own.shape[-1] - tail + more]


def cropped(marks: Sequence[Plain], left: float, right: float, viewport: Viewport) -> list[Plain]:
    """Marks that look the same between two columns of pixels, without most of what is outside."""
    low, high = (viewport.to_model(np.array([x, 0]))[0] for x in (left - _BLEED, right + _BLEED))
    found: list[Plain] = []
    for mark in marks:
        if mark.pixels or _items(mark) is None:
            found.append(mark)
        elif isinstance(mark, Dots):
            x = mark.points[:, 0]
            if kept := _span((x >= low) & (x <= high)):
                found.append(replace(mark, points=mark.points[slice(*kept)]))
        elif isinstance(mark, Stroke) and isinstance(mark.path, Curve):
            lows, highs = mark.path.boxes
            if kept := _span((highs[0] >= low) & (lows[0] <= high)):
                found.append(replace(mark, path=mark.path.part(*kept)))
        else:
            found.append(mark)
    return found


def _span(inside: Mask) -> tuple[int, int] | None:
    """The first flagged item and the one beyond the last, widened to a crowd if there is one."""
    if not inside.any():
        return None
    first, beyond = int(inside.argmax()), len(inside) - int(inside[::-1].argmax())
    if len(inside) >= _CROWD:
        first = max(min(first, beyond - _CROWD), 0)
        beyond = max(beyond, first + _CROWD)
    return first, beyond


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


def _alike_at_start(one: Array, other: Array) -> int:
    """How many items from the start are known to be the same."""
    count: int = min(one.shape[-1], other.shape[-1])
    if one.ctypes.data == other.ctypes.data and one.strides == other.strides:
        return count
    if count > _MOST_COMPARED:
        return 0
    one, other = one[..., :count], other[..., :count]
    differs = ((one != other) & ~(np.isnan(one) & np.isnan(other))).any(axis=(0, 1))
    return int(differs.argmax()) if differs.any() else count


def _columns(x: Array, viewport: Viewport) -> Array:
    columns: Array = viewport.rows_to_pixels(np.array([x, x]))[0]
    return columns
