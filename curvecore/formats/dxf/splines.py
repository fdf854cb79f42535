"""A SPLINE entity as control points in space, in the forms that CAD programs really write."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.spec import CurveSpec
from curvecore.formats.dxf.records import DxfRecord
from curvecore.formats.segments import ShapeControls
from curvecore.numerics.bspline import BSpline, clamped_knots
from curvecore.schemes.build import build

_CLOSED = 1
# Points this near, as a share of the spline's size, differ only by a file's rounding.
_SAME_PLACE = 1e-5
# The ends of a closed spline are computed from rounded knots too, and so may miss by more.
_ENDS_MEET = 1e-3


def spline_parts(entity: DxfRecord) -> list[ShapeControls]:
    """One for each stretch between jumps; nearly every spline has one."""
    points = entity.points(10)
    if not len(points):
        return [_controls(_through_fit_points(entity).to_bspline())]
    degree, knots, weights = int(entity.number(71, 3)), entity.numbers(40), entity.numbers(41)
    if len(weights) not in (0, len(points)) or degree < 1:
        raise ValueError("the weights or the degree do not fit the points")
    spline = BSpline(degree, knots, points, weights if len(weights) else None)
    if entity.has_flag(_CLOSED) and _is_left_to_wrap(spline):
        return [_controls(_periodic(spline))]
    return [_controls(part) for part in _between_jumps(_with_all_knots(spline))]


def _controls(spline: BSpline) -> ShapeControls:
    spec = CurveSpec("bspline", {"degree": spline.degree, "knots": spline.knots})
    return ShapeControls(spline.points, spline.weights, spec, spline.closed)


def _with_all_knots(spline: BSpline) -> BSpline:
    """Some programs write no knots, and some leave out the outer two, which have no effect."""
    count, degree, knots = len(spline.points), spline.degree, spline.knots
    if count <= degree:
        raise ValueError("too few control points")
    if not len(knots):
        knots = clamped_knots(count, degree)
    elif len(knots) == count + degree - 1:
        knots = np.pad(knots, 1, mode="edge")
    if len(knots) != count + degree + 1 or not (np.diff(knots) >= 0).all():
        raise ValueError("the knots do not fit the points")
    return replace(spline, knots=knots)


def _near(one: Array, other: Array, spline: BSpline, share: float) -> bool:
    return bool(np.abs(one - other).max() <= share * np.ptp(spline.points, axis=0).max())


def _is_left_to_wrap(spline: BSpline) -> bool:
    """Whether a spline that is flagged as closed has even knots that do not close it.

    LibreCAD writes the knots of an open spline, and means the periodic one on the same points.
    """
    steps = np.diff(np.trim_zeros(np.diff(spline.knots)))
    if len(steps) and np.abs(steps).max() > _SAME_PLACE * np.ptp(spline.knots):
        return False
    try:
        curve = Curve.from_bspline(_with_all_knots(spline))
    except ValueError:
        return True
    return not _near(curve.net[0, :, 0], curve.net[-1, :, -1], spline, _ENDS_MEET)


def _periodic(spline: BSpline) -> BSpline:
    """The uniform closed spline. Its first points may have been written again at the end."""
    degree, points, count = spline.degree, spline.points, len(spline.points)
    if count > degree + 1 and _near(points[:degree], points[-degree:], spline, _SAME_PLACE):
        count -= degree
    if count < 3:
        raise ValueError("too few control points")
    if count > degree:
        return replace(_part(spline, np.arange(count), np.arange(count + 1.0)), closed=True)
    # A closed shape needs more points than its degree, so these few are wrapped by hand.
    return _part(spline, np.arange(count + degree) % count, np.arange(count + 2 * degree + 1.0))


def _part(spline: BSpline, chosen: Any, knots: Array) -> BSpline:
    weights = None if spline.weights is None else spline.weights[chosen]
    return BSpline(spline.degree, knots, spline.points[chosen], weights)


def _between_jumps(spline: BSpline) -> list[BSpline]:
    """A knot that is repeated more often than the degree cuts the spline there.

    Chains of Bézier curves are written so, and their parts are joined again where they meet.
    """
    degree, knots, count = spline.degree, spline.knots, len(spline.points)
    cuts = 1 + np.flatnonzero(knots[1:count] == knots[1 + degree : count + degree])
    parts: list[BSpline] = []
    for first, beyond in pairwise([0, *cuts, count]):
        if beyond - first <= degree:
            continue
        part = _part(spline, slice(first, beyond), knots[first : beyond + degree + 1])
        if parts and _near(parts[-1].points[-1], part.points[0], spline, _SAME_PLACE):
            part = _chained(parts.pop(), part)
        parts.append(part)
    if not parts:
        raise ValueError("the knots leave no interval")
    return parts


def _chained(first: BSpline, second: BSpline) -> BSpline:
    """The second starts at the point and the knot where the first ends."""
    knots = np.concatenate([first.knots[:-1], second.knots[first.degree + 1 :]])
    weights = None
    if first.weights is not None and second.weights is not None:
        scaled = second.weights * first.weights[-1] / second.weights[0]
        weights = np.concatenate([first.weights, scaled[1:]])
    return BSpline(first.degree, knots, np.vstack([first.points, second.points[1:]]), weights)


def _through_fit_points(entity: DxfRecord) -> Curve:
    """As in CAD programs: a cubic spline by chord length, natural where no tangent is set."""
    points = entity.points(11)
    if len(points) < 2:
        raise ValueError("too few fit points")
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    if entity.has_flag(_CLOSED):
        once = points[:-1] if (points[0] == points[-1]).all() else points
        return build("cubic-spline", once, closed=True, spacing="chord")
    from scipy.interpolate import make_interp_spline

    ends: Any = []
    for tangent in (entity.point(12, (0, 0, 0)), entity.point(13, (0, 0, 0))):
        ends.append([(1, tangent / np.linalg.norm(tangent)) if tangent.any() else (2, tangent)])
    t = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    found = make_interp_spline(t, points, bc_type=ends)
    return build("bspline", found.c, degree=3, knots=found.t)
