"""Probes as things to see and to handle."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from curvecore.analysis.hyperplanes import Line, Plane, Probe
from curvecore.arrays import Array, norm
from curvecore.document.document import Document
from curvecore.document.ruler import ruler_for
from curvecore.document.shape import Shape
from curvecore.figure.marks import Fill, Mark, Plain, Stroke
from curvecore.figure.picking import dragged, settle
from curvecore.figure.viewport import Camera, Viewport, box_around

_SAMPLE = 2000


def extent(shape: Shape) -> tuple[Array, float]:
    """The middle of a shape's points and their radius about it, from a sample if they are many."""
    if not len(shape):
        return np.zeros(shape.dimension), 1.0
    points = shape.rows.take(np.arange(0, len(shape), -(-len(shape) // _SAMPLE)))
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    return centre, float(norm(points - centre).max()) or 1.0


def probe_radius(shape: Shape) -> float:
    """How large a plane is drawn; a line has no size."""
    return 0.0 if shape.dimension == 2 else extent(shape)[1]


def camera_on(shape: Shape, camera: Camera) -> Camera:
    """Turned as it is, but circling this shape."""
    if shape.dimension < 3:
        return camera
    return replace(camera, centre=tuple(extent(shape)[0][:3].tolist()))


def new_probe(shape: Shape, existing: int = 0) -> Probe:
    """A level probe through the shape, clear of those that are there already."""
    height = (0.53 + 0.618 * existing) % 1 * 0.7 + 0.16
    if shape.dimension != 2:
        centre, radius = extent(shape)
        up = np.eye(shape.dimension)[min(shape.dimension, 3) - 1]
        return Plane(centre + up * radius * (height - 0.5), up)
    view = Viewport(box_around(shape.bent.points), 600, 1200)
    pixels = np.array([(90, 1200 * (1 - height)), (510, 1200 * (1 - height))])
    return Line(*(settle(point, view, snap=True) for point in view.to_model(pixels)))


@lru_cache(maxsize=8)
def probe_handles(probe: Probe, viewport: Viewport, radius: float) -> Array | None:
    """Two places (2, d) to hold a probe by; None for a line that is out of view.

    A plane has its point and the tip of its normal. A line has its two points, or places in
    view that stand in for them.
    """
    if isinstance(probe, Plane):
        return np.array([probe.point, probe.point + probe.equation[0] * radius * 0.6])
    points = np.array([probe.start, probe.end])
    pixels = viewport.to_pixels(points)
    if viewport.shows(pixels).all() and norm(pixels[1] - pixels[0]) > 20:
        return points
    trace = viewport.trace(probe)
    if trace is None:
        return None
    if (trace[-1] - trace[0]) @ (pixels[1] - pixels[0]) < 0:
        trace = trace[::-1]
    if len(trace) == 2:
        trace = np.linspace(trace[0], trace[1], 6)
    stand_ins = viewport.to_model(trace[[len(trace) // 5, -1 - len(trace) // 5]])
    # A level or upright line stays exactly so.
    stand_ins = np.where(points[0] == points[1], points, stand_ins)
    shown = viewport.shows(pixels)
    return np.where((shown & ~shown[::-1])[:, None], points, stand_ins)


def _held_points(line: Line, viewport: Viewport) -> Array:
    """Its own two points, unless log axes cannot show them."""
    handles = probe_handles(line, viewport, 0.0) if any(viewport.log) else None
    return np.array([line.start, line.end]) if handles is None else handles


def dragged_probe(probe: Probe, pixels: Array, viewport: Viewport, snap: bool) -> Probe:
    if isinstance(probe, Plane):
        point = np.array(probe.point)
        return Plane(dragged(point, point, pixels, viewport, snap), probe.normal)
    points = _held_points(probe, viewport)
    return Line(*dragged(points, points[0], pixels, viewport, snap))


def turned_probe(probe: Probe, handles: Array, which: int, to: Array) -> Probe:
    """With one of its handles at a new place."""
    if isinstance(probe, Plane):
        return Plane(to, probe.normal) if which == 0 else Plane(probe.point, to - probe.point)
    return Line(to, handles[1]) if which == 0 else Line(handles[0], to)


def rotated_probe(probe: Probe, viewport: Viewport, degrees: float) -> Probe:
    """Turned anticlockwise on the screen, about its middle."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn = np.array([[cos, -sin], [sin, cos]])
    if isinstance(probe, Plane):
        across = viewport.camera.projection(len(probe.point))[0]
        seen = across @ probe.normal
        return Plane(probe.point, probe.normal + (turn @ seen - seen) @ across)
    if any(viewport.log):
        pixels = viewport.to_pixels(_held_points(probe, viewport))
        middle = pixels.mean(axis=0)
        return Line(*viewport.to_model(middle + (pixels - middle) @ turn))
    middle, half = np.add(probe.end, probe.start) / 2, np.subtract(probe.end, probe.start) / 2
    half = turn @ (half * viewport.scale) / viewport.scale
    return Line(middle - half, middle + half)


def _patch(plane: Plane, radius: float) -> Array:
    """The corners of a square in the plane, the first one again at the end."""
    normal = np.pad(plane.equation[0], (0, 2))[:3]
    first = np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
    first /= norm(first) or 1
    spans = np.pad([first, np.cross(normal, first)], ((0, 0), (0, len(plane.point))))
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * radius * 0.8
    patch: Array = plane.point + corners @ spans[:, : len(plane.point)]
    return patch


def probe_outline(probe: Probe, viewport: Viewport, radius: float) -> Array | None:
    """In pixels: a line's stretch within the view, or the border of a plane's patch."""
    if isinstance(probe, Line):
        return viewport.trace(probe)
    return np.clip(viewport.to_pixels(_patch(probe, radius)), -1e6, 1e6)


def probe_mark(probe: Probe, radius: float, active: bool) -> Mark:
    opacity = 1.0 if active else 0.45

    def marks(viewport: Viewport) -> Iterator[Plain]:
        outline = probe_outline(probe, viewport, radius)
        if outline is not None:
            if isinstance(probe, Plane):
                yield Fill(outline, "probe", opacity=0.12 * opacity, pixels=True)
            yield Stroke(outline, "probe", 1.5, opacity=opacity, pixels=True)

    return marks


def next_probe_for(document: Document, shape: Shape) -> Probe:
    """At numbers that are round in the unit that is shown."""
    ruler = ruler_for(document, shape)
    return ruler.stored_probe(new_probe(ruler.shown_shape(shape), len(document.probes_for(shape))))


def with_a_probe(document: Document, index: int = 0) -> Document:
    """With one through shape `index`, unless it has one, so that there is something to count."""
    shape = document.shapes[index] if index < len(document.shapes) else None
    if shape is None or not len(shape) or document.probes_for(shape):
        return document
    return replace(document, probes=(*document.probes, next_probe_for(document, shape)))
