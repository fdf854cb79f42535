"""A shape's points and their error bars, drawn smaller as they crowd together."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from curvecore.arrays import Array
from curvecore.document.shape import Shape
from curvecore.figure.marks import Dots, Mark, Plain, Stroke, segments
from curvecore.figure.viewport import Viewport
from curvecore.live.curves import LiveShape
from curvecore.live.parts import Part

# Up to here crowded points are drawn wide enough to show on both sides of a curve.
_MOST_WIDE = 5000
# Of more error bars than this, an even sample is drawn; they would merge into a band anyway.
_MOST_BARS = 2000
# Up to here an error bar has caps, of this many pixels to either side.
_MOST_CAPPED, _CAP = 150, 3.0
_bars_of: WeakKeyDictionary[Part, tuple[Array, Viewport, Stroke]] = WeakKeyDictionary()


class _PointStyle(NamedTuple):
    size: float
    faint: bool = False
    # Whether the points lie beneath the curves, which they would otherwise hide.
    beneath: bool = False


def _point_style(shape: Shape, viewport: Viewport) -> _PointStyle:
    if len(shape) < 40:
        return _PointStyle(9.0)
    first = np.arange(0, len(shape) - 1, max(1, len(shape) // 32))
    pixels = viewport.to_pixels(shape.rows.take(np.concatenate([first, first + 1])))
    steps = np.abs(pixels[len(first) :] - pixels[: len(first)])
    across, apart = np.sort([steps[:, 0], steps.sum(axis=1)])[:, len(first) // 2]
    if (room := across if shape.function else apart) > 5:
        return _PointStyle(9.0 if room > 14 else 6.0)
    if len(shape) > _MOST_WIDE:
        return _PointStyle(3.0, faint=True, beneath=True)
    # Scattered points leave gaps through which the curves show.
    return _PointStyle(3.5) if apart > 5 else _PointStyle(5.5, beneath=True)


def point_marks(live: LiveShape, beneath: bool, color: str, small: bool = False) -> Mark:
    """Asked for twice, `beneath` the curves and above them; one of the two is empty."""
    shape = live.shape.bent

    def marks(viewport: Viewport) -> list[Plain]:
        size, faint, lie_beneath = _point_style(shape, viewport)
        if beneath != lie_beneath:
            return []
        size = min(size, 6.0) if small else size
        tint = "muted" if faint and color == "ink" else color
        found: list[Plain] = [
            Dots(part.points, tint, size=size, still=part.still) for part in live.polygon.parts
        ]
        if shape.excluded is not None:
            excluded = shape.rows.take(np.flatnonzero(shape.excluded))
            found.append(Dots(excluded, "paper", size=size + 1))
            found.append(Dots(excluded, "muted", "ring", size))
        if shape.pinned is not None:
            pinned = shape.rows.take(np.flatnonzero(shape.pinned))
            found.append(Dots(pinned, color, "square", size + 5))
        return found

    return marks


def error_bars(live: LiveShape, color: str) -> Mark:
    shape = live.shape.bent

    def marks(viewport: Viewport) -> list[Plain]:
        if shape.sigma is None or shape.dimension != 2 or not len(shape):
            return []
        found: list[Plain] = []
        first_row = 0
        for part in live.polygon.parts:
            found.append(_kept_bars(part, shape.sigma, first_row, color, viewport))
            first_row += len(part.points)
        return found

    return marks


def _kept_bars(part: Part, sigma: Array, first_row: int, color: str, viewport: Viewport) -> Stroke:
    """The bars of a part whose points begin at this row, made once for as long as it stands."""
    if part in _bars_of:
        known_sigma, known_viewport, bars = _bars_of[part]
        if known_sigma is sigma and known_viewport == viewport and bars.color == color:
            return bars
    # A still part keeps its t when its rows shift, and so keeps the same points' bars.
    step = -(-len(sigma) // _MOST_BARS)
    own = slice(-round(part.curve.domain[0]) % step, len(part.points), step)
    points, reach = part.points[own], np.outer(sigma[first_row:][own], (0, 1))
    edges = viewport.corner - 9, viewport.far_corner + 9
    low, high = (np.clip(viewport.to_pixels(points + way * reach), *edges) for way in (-1, 1))
    lines = [segments(low, high)]
    if len(sigma) <= _MOST_CAPPED:
        cap = np.array([_CAP, 0])
        lines += [segments(end - cap, end + cap) for end in (low, high)]
    bars = Stroke(np.concatenate(lines), color, opacity=0.6, pixels=True, still=part.still)
    _bars_of[part] = sigma, viewport, bars
    return bars
