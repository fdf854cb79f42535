"""The geometry of single DXF entities, exactly, in the coordinates of their block."""

import cmath
import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.spec import CurveSpec
from curvecore.formats.segments import Segment, ShapeControls, Subpath
from curvecore.schemes.build import build


class Flat(NamedTuple):
    """An outline, and the matrix (3, 3) that takes its (x, y, 1) to a point in space."""

    outline: Subpath
    frame: Array


# What does not lie in a plane by its nature is given as control points (n, 3).
Geometry = Flat | ShapeControls


def geometry_of(entity: Any) -> Geometry | None:
    """None for a kind that is no curve. Numbers that make no sense raise ValueError."""
    read = _READERS.get(entity.dxftype())
    return None if read is None else read(entity)


def _frame(entity: Any, elevation: float) -> Array:
    """The entity's own plane, which a mirrored entity sees from below."""
    axes = entity.ocs()
    corners = ((1, 0, 0), (0, 1, 0), (0, 0, elevation))
    return np.array([tuple(axes.to_wcs(corner)) for corner in corners], dtype=float).T


def _arc(centre: complex, radius: float, start: float, sweep: float) -> list[Segment]:
    """Conics of up to a quarter turn; the angles are in radians."""
    count = max(1, math.ceil(abs(sweep) / (math.pi / 2) - 1e-9))
    half = sweep / count / 2
    weight = math.cos(half)

    def place(step: int, reach: float) -> complex:
        spoke = cmath.rect(reach, start + step * half)
        # So that quarter turns land on round numbers.
        return centre + radius * complex(round(spoke.real, 15), round(spoke.imag, 15))

    return [
        Segment((place(k, 1), place(k + 1, 1 / weight), place(k + 2, 1)), weight)
        for k in range(0, 2 * count, 2)
    ]


def _round_outline(centre: complex, radius: float, start: float, end: float) -> Subpath:
    """Anticlockwise from one angle to the other."""
    if radius == 0 or start == end:
        return Subpath()
    sweep = (end - start) % math.tau
    # Files often give a full turn to only six or seven digits.
    whole = abs(end - start) > math.pi and min(sweep, math.tau - sweep) < 1e-6
    return Subpath(_arc(centre, abs(radius), start, math.tau if whole else sweep), whole)


def _circle(entity: Any) -> Flat:
    x, y, z = entity.dxf.center
    return Flat(_round_outline(complex(x, y), entity.dxf.radius, 0, math.tau), _frame(entity, z))


def _circular_arc(entity: Any) -> Flat:
    x, y, z = entity.dxf.center
    start, end = math.radians(entity.dxf.start_angle), math.radians(entity.dxf.end_angle)
    return Flat(_round_outline(complex(x, y), entity.dxf.radius, start, end), _frame(entity, z))


def _ellipse(entity: Any) -> Flat:
    axes = (entity.dxf.major_axis, entity.minor_axis, entity.dxf.center)
    outline = _round_outline(0, 1, entity.dxf.start_param, entity.dxf.end_param)
    return Flat(outline, np.array([tuple(axis) for axis in axes]).T)


def _line(entity: Any) -> Flat:
    start, end = np.array(tuple(entity.dxf.start)), np.array(tuple(entity.dxf.end))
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
    """Halved until it is within a quarter turn. A flat arc's centre would be too far to use."""
    angle, middle, sideways = 2 * math.atan(bulge), (start + end) / 2, (start - end) * 0.5j
    if not abs(angle) > math.pi / 4 + 1e-9:
        return [Segment((start, middle + sideways * math.tan(angle), end), math.cos(angle))]
    top, half = middle + sideways * bulge, math.tan(angle / 4)
    return _bulge_arc(start, top, half) + _bulge_arc(top, end, half)


def _light_polyline(entity: Any) -> Flat:
    outline = _bulged(list(entity.get_points("xyb")), entity.closed)
    return Flat(outline, _frame(entity, entity.dxf.elevation))


def _polyline(entity: Any) -> Geometry | None:
    # A smoothed polyline also lists the frame that it was made from, which is not drawn.
    drawn = [v.dxf for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
    if entity.is_2d_polyline:
        vertices = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in drawn]
        return Flat(_bulged(vertices, entity.is_closed), _frame(entity, entity.dxf.elevation.z))
    if not entity.is_3d_polyline:
        return None
    points = np.array([tuple(vertex.location) for vertex in drawn]).reshape(-1, 3)
    return ShapeControls(points, None, CurveSpec("linear"), entity.is_closed)


def _spline(entity: Any) -> ShapeControls:
    if len(entity.control_points):
        points = np.array([tuple(point) for point in entity.control_points])
        degree = entity.dxf.degree
        if len(points) <= degree:
            raise ValueError("too few control points")
        options = {"degree": degree, "knots": list(entity.knots) or None}
        weights = np.array(entity.weights) if len(entity.weights) else None
        return ShapeControls(points, weights, CurveSpec("bspline", options), False)
    spline = _through_fit_points(entity).to_bspline()
    spec = CurveSpec("bspline", {"degree": spline.degree, "knots": spline.knots})
    return ShapeControls(spline.points, None, spec, spline.closed)


def _through_fit_points(entity: Any) -> Curve:
    """As in CAD programs: a cubic spline by chord length, natural where no tangent is set."""
    points = np.array([tuple(point) for point in entity.fit_points])
    if len(points) < 2:
        raise ValueError("too few fit points")
    if entity.closed:
        once = points[:-1] if (points[0] == points[-1]).all() else points
        return build("cubic-spline", once, closed=True, spacing="chord")
    from scipy.interpolate import make_interp_spline

    ends: Any = []
    for tangent in (entity.dxf.get("start_tangent"), entity.dxf.get("end_tangent")):
        given = tangent is not None and not tangent.is_null
        ends.append([(1, np.array(tuple(tangent.normalize()))) if given else (2, np.zeros(3))])
    t = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    found = make_interp_spline(t, points, bc_type=ends)
    return build("bspline", found.c, degree=3, knots=found.t)


_READERS: dict[str, Callable[[Any], Geometry | None]] = {
    "LINE": _line,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "CIRCLE": _circle,
    "ARC": _circular_arc,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
}
