"""The geometry of single DXF entities, exactly, in the coordinates of their block."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.document.spec import CurveSpec
from curvecore.formats.dxf.records import DxfRecord, real
from curvecore.formats.dxf.splines import spline_parts
from curvecore.formats.segments import Segment, ShapeControls, Subpath, arc_segments, direction

# Flags of a polyline, and of a vertex.
_CLOSED, _IN_SPACE, _MESH = 1, 8, 16 | 64
_FRAME_POINT = 16


class Flat(NamedTuple):
    """An outline, and the matrix (3, 3) that takes its (x, y, 1) to a point in space."""

    outline: Subpath
    frame: Array


# What does not lie in a plane by its nature is given as control points (n, 3).
Geometry = Flat | ShapeControls


def geometry_of(entity: DxfRecord) -> list[Geometry]:
    """Nothing for a kind that is no curve. Numbers that make no sense raise ValueError."""
    if entity.kind == "SPLINE":
        return [*spline_parts(entity)]
    found = _READERS[entity.kind](entity) if entity.kind in _READERS else None
    return [] if found is None else [found]


def axes_of(entity: DxfRecord) -> Array:
    """As columns, the axes of the entity's own plane, which a mirrored entity sees from below."""
    normal = entity.point(210, (0, 0, 1))
    if not normal[:2].any() and normal[2] >= 0:
        return np.eye(3)
    from ezdxf.math import OCS

    axes = OCS(normal)
    return np.array([axes.ux.xyz, axes.uy.xyz, axes.uz.xyz]).T


def _frame(entity: DxfRecord, elevation: float) -> Array:
    frame: Array = axes_of(entity) * (1, 1, elevation)
    return frame


def _round_outline(centre: complex, radius: float, start: float, end: float) -> Subpath:
    """Anticlockwise from one angle to the other."""
    if radius == 0 or start == end:
        return Subpath()
    sweep = (end - start) % math.tau
    # Files often give a full turn to only six or seven digits.
    whole = abs(end - start) > math.pi and min(sweep, math.tau - sweep) < 1e-6
    sweep = math.tau if whole else sweep
    first, last = (abs(radius) * direction(angle) for angle in (start, start + sweep))
    ends = centre + first, centre + last
    return Subpath(arc_segments(ends, centre, (first, first * 1j), sweep) if sweep else [], whole)


def _circle(entity: DxfRecord) -> Flat:
    x, y, z = entity.point(10)
    return Flat(_round_outline(complex(x, y), entity.number(40), 0, math.tau), _frame(entity, z))


def _circular_arc(entity: DxfRecord) -> Flat:
    x, y, z = entity.point(10)
    start, end = math.radians(entity.number(50, 0)), math.radians(entity.number(51, 360))
    return Flat(_round_outline(complex(x, y), entity.number(40), start, end), _frame(entity, z))


def _ellipse(entity: DxfRecord) -> Flat:
    major = entity.point(11)
    minor = np.cross(axes_of(entity)[:, 2], major)
    minor *= entity.number(40, 1) * np.linalg.norm(major) / np.linalg.norm(minor)
    outline = _round_outline(0, 1, entity.number(41, 0), entity.number(42, math.tau))
    return Flat(outline, np.column_stack([major, minor, entity.point(10)]))


def _line(entity: DxfRecord) -> Flat:
    start, end = entity.point(10), entity.point(11)
    if start[2] == end[2]:
        ends, frame = (complex(*start[:2]), complex(*end[:2])), np.diag([1, 1, start[2]])
    else:
        ends, frame = (0j, 1 + 0j), np.column_stack([end - start, np.zeros(3), start])
    return Flat(Subpath([Segment(ends)] if ends[0] != ends[1] else []), frame)


def _bulged(vertices: list[tuple[float, float, float]], closed: bool) -> Subpath:
    """A vertex's bulge is the tangent of a quarter of the angle of the arc that leaves it."""
    segments: list[Segment] = []
    for (x, y, bulge), (next_x, next_y, _) in pairwise(
        vertices + vertices[:1] if closed else vertices
    ):
        start, end = complex(x, y), complex(next_x, next_y)
        if start == end:
            continue
        if abs(bulge) < 1e-9:
            segments.append(Segment((start, end)))
        else:
            segments += _bulge_arc(start, end, float(bulge))
    return Subpath(segments, closed)


def _bulge_arc(start: complex, end: complex, bulge: float) -> list[Segment]:
    outward = (start - end) / 2 * complex(1, (1 - bulge**2) / (2 * bulge))
    spokes = outward, outward * (1j if bulge > 0 else -1j)
    return arc_segments((start, end), start - outward, spokes, 4 * math.atan(abs(bulge)))


def _light_polyline(entity: DxfRecord) -> Flat:
    xs, ys, bulges = list[float](), list[float](), dict[int, float]()
    for code, value in entity.pairs():
        if code in (10, 20):
            (xs if code == 10 else ys).append(real(value))
        elif code == 42:
            # Only a vertex that starts an arc has one.
            bulges[len(xs) - 1] = real(value)
    vertices = [(x, y, bulges.get(at, 0)) for at, (x, y) in enumerate(zip(xs, ys, strict=True))]
    return Flat(_bulged(vertices, entity.has_flag(_CLOSED)), _frame(entity, entity.number(38, 0)))


def _polyline(entity: DxfRecord) -> Geometry | None:
    if entity.has_flag(_MESH):
        return None
    # A smoothed polyline also lists the frame that it was made from, which is not drawn.
    drawn = [vertex for vertex in entity.followers if not vertex.has_flag(_FRAME_POINT)]
    closed = entity.has_flag(_CLOSED)
    if entity.has_flag(_IN_SPACE):
        points = np.array([vertex.point(10) for vertex in drawn]).reshape(-1, 3)
        return ShapeControls(points, None, CurveSpec("linear"), closed)
    vertices = [(vertex.number(10), vertex.number(20), vertex.number(42, 0)) for vertex in drawn]
    return Flat(_bulged(vertices, closed), _frame(entity, entity.number(30, 0)))


_READERS: dict[str, Callable[[DxfRecord], Geometry | None]] = {
    "LINE": _line,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "CIRCLE": _circle,
    "ARC": _circular_arc,
    "ELLIPSE": _ellipse,
}
CURVE_KINDS = frozenset((*_READERS, "SPLINE"))
