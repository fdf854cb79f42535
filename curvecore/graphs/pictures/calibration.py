"""The map between a picture's pixels and its graph's values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, as_floats, norm
from curvecore.curve import Space
from curvecore.errors import CurveError

# In pixels. Nothing can be read from a shorter axis.
SHORTEST_AXIS = 10
# The sine of the least angle between the axes, 30°.
LEAST_SINE = 0.5


def as_pixels(values: ArrayLike, name: str) -> Array:
    """Places (n, 2) in a picture. A lone pair is one place."""
    places = as_floats(values, name)
    if places.shape in ((0,), (2,)):
        places = places.reshape(-1, 2)
    if places.ndim != 2 or places.shape[1] != 2:
        raise CurveError(f"{name} must be pairs of x and y, not shape {places.shape}")
    return places


def as_frame(values: ArrayLike) -> Array:
    """The origin, the end of x and the end of y, as (3, 2)."""
    frame = as_pixels(values, "the frame's corners")
    if len(frame) != 3:
        raise CurveError("a frame needs three corners: the origin, the end of x and the end of y")
    sides = frame[1:] - frame[0]
    for axis, length in zip("xy", norm(sides)):
        if length < SHORTEST_AXIS:
            raise CurveError(f"the end of {axis} is within {SHORTEST_AXIS} pixels of the origin")
    if abs(np.linalg.det(sides)) < LEAST_SINE * norm(sides).prod():
        raise CurveError("the frame's axes are nearly in line; move its corners onto the graph's")
    return frame


@dataclass(frozen=True, eq=False, init=False)
class Calibration:
    """Where a graph's values lie in its picture. The axes may be turned, skewed or reversed.

    `frame` is the origin, the end of x and the end of y, in pixels. `x` and `y` are each axis's
    value at the origin and at its end.
    """

    frame: Array
    x: tuple[float, float]
    y: tuple[float, float]
    log_x: bool
    log_y: bool

    def __init__(
        self, frame: ArrayLike, x: ArrayLike, y: ArrayLike, log_x: bool = False, log_y: bool = False
    ) -> None:
        vars(self).update(
            frame=as_frame(frame),
            x=_as_ends(x, "x", log_x),
            y=_as_ends(y, "y", log_y),
            log_x=bool(log_x),
            log_y=bool(log_y),
        )

    @property
    def space(self) -> Space:
        return Space(self.log_x, self.log_y)

    def fractions(self, pixels: ArrayLike) -> Array:
        """How far pixels (n, 2) lie along each axis, from 0 at the origin to 1 at its end."""
        offsets = as_pixels(pixels, "pixels") - self.frame[0]
        fractions: Array = offsets @ np.linalg.inv(self.frame[1:] - self.frame[0])
        return fractions

    def values(self, pixels: ArrayLike) -> Array:
        """The graph's values at pixels (n, 2)."""
        return self.values_along(self.fractions(pixels))

    def values_along(self, fractions: Array) -> Array:
        """The graph's values at fractions (n, 2) of its axes."""
        first, last = self._plotted(np.column_stack([self.x, self.y]))
        values: Array = first + fractions * (last - first)
        logged = self.space.logged(2)
        with np.errstate(over="ignore"):
            values[:, logged] = 10 ** values[:, logged]
        return values

    def pixels(self, values: ArrayLike) -> Array:
        """Where values (n, 2) lie in the picture. One that a log axis cannot show gives NaN."""
        first, last = self._plotted(np.column_stack([self.x, self.y]))
        fractions = (self._plotted(as_pixels(values, "values")) - first) / (last - first)
        pixels: Array = self.frame[0] + fractions @ (self.frame[1:] - self.frame[0])
        return pixels

    def _plotted(self, values: Array) -> Array:
        return np.where(
            self.space.logged(2), np.log10(np.where(values > 0, values, np.nan)), values
        )


def _as_ends(values: ArrayLike, axis: str, log: bool) -> tuple[float, float]:
    ends = as_floats(values, f"the ends of {axis}")
    if ends.shape != (2,):
        raise CurveError(f"{axis} needs two values: one at the origin and one at its end")
    if ends[0] == ends[1]:
        raise CurveError(f"{axis} is {ends[0]:g} at both ends; give the value at each")
    if log and ends.min() <= 0:
        raise CurveError(f"a logarithmic {axis} axis needs values above zero, not {ends.min():g}")
    return float(ends[0]), float(ends[1])
