"""The map between a model's coordinates and pixels."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self, TypeAlias

import numpy as np

from curvecore.analysis.hyperplanes import Line
from curvecore.arrays import Array, Mask, frozen
from curvecore.curve import Curve

# Left, bottom, right, top. Along a log axis these are powers of ten.
Box: TypeAlias = tuple[float, float, float, float]
# Whether x, and whether y, is a log axis.
LogAxes: TypeAlias = tuple[bool, bool]
LINEAR: LogAxes = (False, False)
# A log axis shows no more than this power of ten either way. Values of zero or less lie beyond.
MOST_DECADES = 120.0

_PLANE = frozen(np.eye(2)), frozen(np.zeros(2))
CAMERA_PRESETS = {
    "top": (0.0, 90.0),
    "front": (0.0, 0.0),
    "side": (90.0, 0.0),
    "oblique": (35.0, 25.0),
}


@dataclass(frozen=True)
class Camera:
    """An orthographic view of space, in degrees; at yaw 0 and pitch 0 it looks along y."""

    yaw: float = CAMERA_PRESETS["oblique"][0]
    pitch: float = CAMERA_PRESETS["oblique"][1]
    centre: tuple[float, ...] = (0.0, 0.0, 0.0)

    @property
    def matrix(self) -> Array:
        """Rows: the directions of right and of up."""
        yaw, pitch = np.radians([self.yaw, self.pitch])
        right = [np.cos(yaw), np.sin(yaw), 0]
        up = [-np.sin(yaw) * np.sin(pitch), np.cos(yaw) * np.sin(pitch), np.cos(pitch)]
        return np.round([right, up], 15)

    def projection(self, dimension: int) -> tuple[Array, Array]:
        """Matrix (2, d) and origin (d,) that flatten a model onto the plane of the view."""
        if dimension == 2:
            return _PLANE
        if dimension == 1:
            return np.eye(2, dimension), np.zeros(dimension)
        padding = (0, dimension - 3)
        return np.pad(self.matrix, ((0, 0), padding)), np.pad(self.centre, padding)

    def flat(self, points: Array) -> Array:
        if points.shape[-1] == 2:
            return points
        matrix, origin = self.projection(points.shape[-1])
        return (points - origin) @ matrix.T

    def flat_curve(self, curve: Curve) -> Curve:
        if curve.dimension == 2:
            return curve
        matrix, origin = self.projection(curve.dimension)
        return curve.transformed(matrix, -matrix @ origin)

    def orbited(self, right: float, down: float) -> Self:
        pitch = min(90.0, max(-90.0, self.pitch + down))
        return replace(self, yaw=(self.yaw - right) % 360, pitch=pitch)


def box_around(points: Array, margin: float = 0.08, log: LogAxes = LINEAR) -> Box:
    """A padded box round the points (n, 2) that the axes can show, never of no width."""
    if any(log):
        with np.errstate(all="ignore"):
            points = np.where(log, np.log10(points), points)
    points = points[np.isfinite(points[:, 0] + points[:, 1])]
    if not len(points):
        return (-0.5, -0.5, 10.5, 7.5)
    low, high = (np.array([end(column) for column in points.T]) for end in (np.min, np.max))
    size = np.maximum(np.abs(low), np.abs(high))
    # Below this, pixels per unit would overflow.
    size[size < 1e-200] = 0
    pad = np.where(
        high - low > 1e-13 * size + 1e-210, (high - low) * margin, np.where(size > 0, size / 2, 1)
    )
    return (*(low - pad).tolist(), *(high + pad).tolist())


@dataclass(frozen=True)
class Viewport:
    """`box` shown in a rectangle of pixels, y down. Points in space are projected first."""

    box: Box
    width: float
    height: float
    left: float = 0.0
    top: float = 0.0
    camera: Camera = Camera()
    log: LogAxes = LINEAR
    # As in `Figure`. Round values are round in these units.
    units: tuple[float, float] = (1.0, 1.0)

    @cached_property
    def scale(self) -> Array:
        """Pixels per unit along x and y; on a log axis, per decade."""
        left, bottom, right, top = self.box
        return np.array([self.width / (right - left), self.height / (top - bottom)])

    @cached_property
    def corner(self) -> Array:
        return np.array([self.left, self.top])

    @cached_property
    def far_corner(self) -> Array:
        return np.array([self.left + self.width, self.top + self.height])

    def with_equal_aspect(self) -> Self:
        """Widened along one axis until a unit is as long on both."""
        middle = np.reshape(self.box, (2, 2)).mean(axis=0)
        half = np.array([self.width, self.height]) / self.scale.min() / 2
        return replace(self, box=(*(middle - half).tolist(), *(middle + half).tolist()))

    def panned(self, pixels: Array) -> Box:
        """The box that shows everything moved by so many pixels."""
        across, up = self.step(pixels).tolist()
        left, bottom, right, top = self.box
        return (left - across, bottom - up, right - across, top - up)

    def rows_to_pixels(self, rows: Array) -> Array:
        """For coordinates laid out (..., 2, m), as in a curve's net."""
        if any(self.log):
            rows = rows.copy()
            for axis in np.flatnonzero(self.log):
                rows[..., axis, :] = np.log10(np.maximum(rows[..., axis, :], 1e-300))
        origin, factor, corner = self._columns
        pixels: Array = np.subtract(rows, origin, order="C")
        pixels *= factor
        pixels += corner
        return pixels

    @cached_property
    def _columns(self) -> tuple[Array, ...]:
        return tuple(np.array([self.box[::3], self.scale * (1, -1), self.corner])[:, :, None])

    def to_pixels(self, points: Array) -> Array:
        """Points (n, d), or one point."""
        flat = self.camera.flat(points)
        return self.rows_to_pixels(flat.reshape(-1, 2).T).T.reshape(flat.shape)

    def to_axes(self, pixel: Array) -> Array:
        """In the units of `box`."""
        place: Array = (pixel - self.corner) / self.scale * (1, -1) + (self.box[0], self.box[3])
        return place

    def _from_axes(self, place: Array) -> Array:
        if not any(self.log):
            return place
        return np.where(self.log, 10 ** np.clip(place, -300, 300), place)

    @cached_property
    def limits(self) -> Array:
        """The model's lowest and highest values in view, as rows of x and y."""
        return self._from_axes(np.reshape(self.box, (2, 2)))

    def pixel_size(self, position: Array) -> Array:
        """How much of x and of y one pixel is at a position."""
        if not any(self.log):
            return 1 / self.scale
        within = np.clip(position, *self.limits)
        return np.where(self.log, np.log(10) * within, 1) / self.scale

    def moved(self, points: Array, pixels: Array) -> Array:
        """Points (..., d) where they show as moved by so many pixels."""
        step = self.step(pixels, points.shape[-1])
        if not any(self.log):
            return points + step
        return np.where(self.log, points * self._from_axes(step), points + step)

    def to_model(self, pixel: Array, dimension: int = 2) -> Array:
        """In space, the point on the view's plane through the camera's centre."""
        flat = self._from_axes(self.to_axes(pixel))
        matrix, origin = self.camera.projection(dimension)
        point: Array = origin + flat @ matrix
        return point

    def step(self, pixels: Array, dimension: int = 2) -> Array:
        """The move along the axes that shows as this move in pixels."""
        move: Array = (pixels / self.scale * (1, -1)) @ self.camera.projection(dimension)[0]
        return move

    def shows(self, pixels: Array, margin: float = 0.0) -> Mask:
        x, y = pixels[..., 0], pixels[..., 1]
        left, right = self.left - margin, self.left + self.width + margin
        top, bottom = self.top - margin, self.top + self.height + margin
        return np.asarray((x >= left) & (x <= right) & (y >= top) & (y <= bottom))

    def holding(self, pixel: Array, margin: float = 24.0) -> Box:
        """The box moved just far enough to show a pixel."""
        return self.panned(np.clip(pixel, self.corner + margin, self.far_corner - margin) - pixel)

    def near(self, pixel: Array, radius: float) -> "Viewport":
        """The small square round a pixel, at the same scale and place."""
        left, top = self.to_axes(pixel - radius).tolist()
        right, bottom = self.to_axes(pixel + radius).tolist()
        x, y = (pixel - radius).tolist()
        return Viewport(
            (left, bottom, right, top), 2 * radius, 2 * radius, x, y, self.camera, self.log
        )

    @lru_cache(maxsize=32)  # noqa: B019 (a viewport is a few numbers, cheap to keep)
    def trace(self, line: Line) -> Array | None:
        """The pixels of a line's stretch in view: its two ends, or many where log axes bend it."""
        if not any(self.log):
            return self._chord(line)
        # It is met at even steps along each axis, so that steep and flat parts both look smooth.
        normal, offset = line.equation
        steps = self.to_model(np.linspace(self.corner, self.far_corner, 160))
        with np.errstate(all="ignore"):
            crossings = (offset - steps * normal) / normal[::-1]
        points = np.vstack(
            [np.c_[steps[:, 0], crossings[:, 0]], np.c_[crossings[:, 1], steps[:, 1]]]
        )
        pixels = self.to_pixels(points[np.isfinite(points).all(axis=1)])
        pixels = pixels[self.shows(pixels, 1e-6)]
        if len(pixels) < 2:
            return None
        in_order: Array = pixels[np.argsort(pixels[:, np.ptp(pixels, axis=0).argmax()])]
        return in_order

    def _chord(self, line: Line) -> Array | None:
        normal, offset = line.equation
        middle = (self.corner + self.far_corner) / 2
        gradient = normal / self.scale * (1, -1)
        steep = np.hypot(*gradient)
        foot = middle - gradient / steep * (normal @ self.to_model(middle) - offset) / steep
        along = np.array([-gradient[1], gradient[0]]) / steep
        with np.errstate(all="ignore"):
            cuts = np.sort([(self.corner - foot) / along, (self.far_corner - foot) / along], axis=0)
        enter, leave = cuts[0].max(), cuts[1].min()
        return foot + np.array([[enter], [leave]]) * along if enter < leave else None
