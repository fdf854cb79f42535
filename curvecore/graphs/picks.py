"""What a user has picked in a picture of a graph: its frame, and the clicks for each curve."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.figure.ticks import log_ticks, number_ticks
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.pixels import Raster
from curvecore.graphs.pictures.tracing import trace

Click = Literal["through", "end", "point"]
Clicks = tuple[tuple[float, float], ...]
# Corners that were moved onto numbered ticks leave at most this share of an axis outside them.
_MOST_BEYOND = 0.6


@dataclass(frozen=True, eq=False)
class Pick:
    """One curve: clicks on a line and the `path` that follows from them, or points set by hand."""

    name: str = ""
    through: Clicks = ()
    ends: Clicks = ()
    points: Clicks = ()
    path: Array | None = None

    @property
    def awaited(self) -> bool:
        return bool(self.through) and self.path is None


@dataclass(frozen=True, eq=False)
class Picks:
    """`current` is the curve that the next click is for; None starts another."""

    frame: Array
    curves: tuple[Pick, ...] = ()
    current: int | None = None

    @property
    def curve(self) -> Pick | None:
        return None if self.current is None else self.curves[self.current]

    def with_curve(self, index: int, *new: Pick) -> Self:
        curves = (*self.curves[:index], *new, *self.curves[index + 1 :])
        return replace(self, curves=curves, current=index if new else None)

    def clicked(self, kind: Click, pixel: Array) -> Self:
        """A click of another kind than the current curve's starts a new one."""
        place, curve, index = (float(pixel[0]), float(pixel[1])), self.curve, self.current
        if curve is None or index is None or bool(curve.points) != (kind == "point"):
            curve, index = Pick(), len(self.curves)
        if kind == "point":
            return self.with_curve(index, replace(curve, points=(*curve.points, place)))
        if kind == "through":
            return self.with_curve(
                index, replace(curve, through=(*curve.through, place), path=None)
            )
        if not curve.through:
            raise CurveError("click on a curve first, and then where it ends")
        ends = curve.ends
        if len(ends) == 2:
            # A third click moves the nearer end.
            ends = (max(ends, key=lambda end: float(np.hypot(*(pixel - end)))),)
        return self.with_curve(index, replace(curve, ends=(*ends, place), path=None))


def followed(picture: Raster, frame: Array, pick: Pick) -> Array:
    return trace(picture, frame, pick.through, pick.ends)


def outline(frame: Array) -> Array:
    """A frame's four corners, in order round it."""
    return np.array([frame[0], frame[1], frame[1] + frame[2] - frame[0], frame[2]])


def _shares(frame: Array, pixels: Array) -> Array:
    return Calibration(frame, (0, 1), (0, 1)).fractions(pixels)


def holds(frame: Array, pixel: Array) -> bool:
    return bool((np.abs(_shares(frame, pixel) - 0.5) <= 0.5).all())


def with_corner(frame: Array, corner: int, pixel: Array, square: bool) -> Array:
    """If the frame is kept `square`, its sides follow the corner and keep their directions."""
    moved = frame.copy()
    moved[corner] = pixel
    if square:
        shares = _shares(frame, pixel)[0]
        left, right = (0.0, shares[0]) if corner == 1 else (shares[0], 1.0)
        bottom, top = (0.0, shares[1]) if corner == 2 else (shares[1], 1.0)
        corners = np.array([(left, bottom), (right, bottom), (left, top)])
        moved = frame[0] + corners @ (frame[1:] - frame[0])
    return Calibration(moved, (0, 1), (0, 1)).frame


def reach(frame: Array, found: list[Array]) -> Array:
    """The frame to trace in: curves go on to the printed one where the corners lie inside that."""
    for printed in found:
        shares = _shares(frame, outline(printed))
        low, high = np.minimum(shares.min(axis=0), 0), np.maximum(shares.max(axis=0), 1)
        if holds(printed, frame[1:].mean(axis=0)) and (high - low).max() <= 1 + _MOST_BEYOND:
            corners = np.array([low, (high[0], low[1]), (low[0], high[1])])
            widened: Array = frame[0] + corners @ (frame[1:] - frame[0])
            return widened
    return frame


def largest(frames: list[Array]) -> Array:
    return max(frames, key=lambda frame: abs(float(np.linalg.det(frame[1:] - frame[0]))))


def guessed_frame(picture: Raster) -> Array:
    """For a picture in which none was found, to be dragged into place."""
    height, width = picture.shape[:2]
    return np.array([(x * width, y * height) for x, y in ((0.15, 0.85), (0.9, 0.85), (0.15, 0.1))])


def looks_logarithmic(start: float, end: float) -> bool:
    """A linear axis over two decades or more would start at zero. 1 to 100 may be either."""
    low, high = sorted((start, end))
    return low > 0 and high >= 100 * low and (low, high) != (1, 100)


def ticks_of(axes: Calibration, axis: int, zoom: float) -> list[tuple[Array, str]]:
    """Pixels and labels of round values along an axis, to check against those that are printed."""
    low, high = sorted((axes.x, axes.y)[axis])
    length = zoom * float(np.hypot(*(axes.frame[axis + 1] - axes.frame[0])))
    if (axes.log_x, axes.log_y)[axis]:
        ticks = log_ticks(np.log10(low), np.log10(high), length, across=axis == 0)
    else:
        ticks = number_ticks(low, high, length, across=axis == 0)
    values = np.tile([axes.x[0], axes.y[0]], (len(ticks), 1))
    values[:, axis] = list(ticks)
    return list(zip(axes.pixels(values), ticks.values()))
