"""What lies under a pixel, and where a dragged thing lands."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecore.analysis.proximity import nearest
from curvecore.analysis.reading import fraction_at
from curvecore.arrays import Array, Indices, norm, offsets_from_segments
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.figure.flatten import flatten, flatten_each, in_pixels
from curvecore.figure.nodes import winding_number
from curvecore.figure.ticks import snap_steps
from curvecore.figure.viewport import Box, Viewport, box_around
from curvecore.live.curves import LiveShape

REACH = 9.0


def points_within(points: Array, viewport: Viewport, one: Array, other: Array) -> Indices:
    """The points inside the rectangle between two pixels."""
    low, high = np.sort([viewport.to_model(one), viewport.to_model(other)], axis=0)
    x, y = viewport.camera.flat(points).T
    column = np.flatnonzero((x >= low[0]) & (x <= high[0]))
    inside: Indices = column[(y[column] >= low[1]) & (y[column] <= high[1])]
    return inside


def point_at(points: Array, viewport: Viewport, pixel: Array) -> int | None:
    close = points_within(points, viewport, pixel - REACH, pixel + REACH)
    if not len(close):
        return None
    return int(close[norm(viewport.to_pixels(points[close]) - pixel).argmin()])


def nearest_segment(polyline: Array, pixel: Array) -> tuple[int, float]:
    """Its index and its distance."""
    distances = norm(offsets_from_segments(pixel, polyline[:-1], polyline[1:]))
    return int(distances.argmin()), float(distances.min())


def pixels_from_level(viewport: Viewport, axis: int, value: float, pixel: Array) -> float:
    """How far a pixel is from the line on which one coordinate has this value."""
    return float(abs(viewport.to_pixels(np.full(2, value))[axis] - pixel[axis]))


def piece_at(curve: Curve, viewport: Viewport, pixel: Array) -> tuple[int, float] | None:
    """The piece that passes within reach of a pixel, and how near."""
    vertices, pieces = flatten(curve, viewport.near(pixel, REACH))
    index, distance = nearest_segment(vertices, pixel)
    return (int(pieces[index]), distance) if distance <= REACH * 0.7 else None


def is_filled(shape: Shape) -> bool:
    return shape.origin is not None and bool(shape.origin.fill)


def shape_around(
    lives: Sequence[LiveShape], among: Sequence[int], viewport: Viewport, pixel: Array
) -> int | None:
    """The smallest closed shape round a pixel that no fill covers; else the topmost fill there."""
    curves = {
        at: built[0][2].curve
        for at in sorted(among)
        if (lives[at].shape.closed or is_filled(lives[at].shape)) and (built := lives[at].built())
    }
    rings = dict(zip(curves, flatten_each(list(curves.values()), viewport)))
    turns = {at: count for at, ring in rings.items() if (count := winding_number(ring, pixel))}
    origins = {at: lives[at].shape.origin for at in turns}
    fills = {at: origin for at, origin in origins.items() if origin and origin.fill}
    totals = Counter[object]()
    for at, origin in fills.items():
        totals[origin.path] += turns[at]
    painted = [
        at for at, o in fills.items() if (totals[o.path] % 2 if o.even_odd else totals[o.path])
    ]
    top = max(painted, default=None)
    bare = [at for at in turns if at not in fills and (top is None or at > top)]
    # Of equal ones the later, so that a copy that lies on its original is the one that is taken.
    return min(bare[::-1], key=lambda at: np.ptp(rings[at], axis=0).prod(), default=top)


def t_near(curve: Curve, viewport: Viewport, pixel: Array) -> float:
    """The t of the place that looks nearest to a pixel."""
    vertices, pieces = flatten(curve, viewport)
    piece = int(pieces[nearest_segment(vertices, pixel)[0]])
    part = viewport.camera.flat_curve(curve.part(max(piece - 1, 0), piece + 2))
    return float(nearest(in_pixels(part, viewport), pixel)[0])


def fraction_near(curve: Curve, viewport: Viewport, pixel: Array) -> float:
    return fraction_at(curve, t_near(curve, viewport, pixel))


def insertion(shape: Shape, curve: Curve, viewport: Viewport, pixel: Array) -> tuple[int, Array]:
    """For a click on a curve: the index that a new point takes, and its position."""
    t = t_near(curve, viewport, pixel)
    position = curve(t)
    position = viewport.moved(position, pixel - viewport.to_pixels(position))
    if curve.params is not None:
        return int(np.count_nonzero(curve.params <= t)), position
    # A control curve's piece is steered by degree + 1 points; the nearest leg among them wins.
    legs = np.arange(len(shape) + 1 if shape.closed else len(shape))
    if curve.spline is not None:
        knots, owners = curve.spline.unrolled()
        last = min(int(np.searchsorted(knots, t, side="right")), len(owners))
        legs = owners[last - curve.degree - 1 : last]
    if len(legs) < 2:
        return len(shape), position
    leg = nearest_segment(viewport.to_pixels(shape.rows.take(legs % len(shape))), pixel)[0]
    return int(legs[leg]) + 1, position


def settle(position: Array, viewport: Viewport, snap: bool) -> Array:
    """On the grid; or else with no more digits than the pointer could have meant."""
    if viewport.units != (1, 1) and len(position) == 2:
        units = np.abs(viewport.units)
        left, bottom, right, top = (np.tile(units, 2) * viewport.box).tolist()
        shown = replace(viewport, box=(left, bottom, right, top), units=(1.0, 1.0))
        settled: Array = settle(position * units, shown, snap) / units
        return settled
    steps = [10.0 ** math.floor(math.log10(0.2 * size)) for size in viewport.pixel_size(position)]
    steps = snap_steps(viewport, position).tolist() if snap else steps
    steps = steps if len(position) == 2 else steps[:1] * len(position)
    return np.array(
        [
            round(round(value / step) * step, 1 - math.floor(math.log10(step)))
            for value, step in zip(position.tolist(), steps)
        ]
    )


def dragged(origins: Array, held: Array, pixels: Array, viewport: Viewport, snap: bool) -> Array:
    """Where points go when the one at `held` is moved by so many pixels.

    A coordinate that the move does not touch keeps every digit.
    """
    step = viewport.step(pixels, len(held))
    free = viewport.camera.projection(len(held))[0].any(axis=0) if snap else step != 0
    landing = np.where(free, settle(viewport.moved(held, pixels), viewport, snap), held)
    moved = origins + (landing - held)
    if any(viewport.log):
        # On a log axis the others keep their distance in the picture, which is a ratio.
        ratios = np.divide(landing, held, out=np.ones(2), where=held > 0)
        moved = np.where(viewport.log, origins * ratios, moved)
    return np.where(origins == held, landing, moved)


def box_showing(viewport: Viewport, places: Array, points: Array) -> Box:
    """The box round all the `points`, and those `places` that are not absurdly far from them."""
    around = replace(viewport, box=box_around(points, log=viewport.log))
    near = places[around.shows(around.to_pixels(places), 2 * viewport.height)]
    return box_around(np.vstack([points, near]), log=viewport.log)


def nudge_pixels(viewport: Viewport, direction: tuple[int, int], snap: bool) -> Array:
    """One pixel, or one step of the grid."""
    pixels = np.ones(2)
    if snap:
        # A log axis has no even grid, and its coarsest step is about 30 pixels.
        pixels = np.where(
            viewport.log, 20, snap_steps(viewport, viewport.limits[0]) * viewport.scale
        )
    return np.asarray(pixels * direction, dtype=float)
