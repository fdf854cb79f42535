"""Outlines as drawing files hold them: chains of lines, conics and cubics. A point is x + iy."""

import cmath
import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from curvecore.arrays import MOST_POINTS, Array, Indices, Mask
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.figure.flatten import too_far_from_cubic
from curvecore.numerics import bernstein
from curvecore.numerics.bspline import bezier_knots

MOST_SHAPES = 100_000
MOST_POINTS_IN_ALL = 5 * MOST_POINTS


class Segment(NamedTuple):
    """Two to four control points; the weight is that of a conic's middle one."""

    points: tuple[complex, ...]
    weight: float = 1.0
    # Whether it ends inside an arc that the file gave as one, and so at no vertex of the file's.
    continues: bool = False

    @property
    def is_line(self) -> bool:
        return len(self.points) == 2

    @property
    def is_arc(self) -> bool:
        """Whether it is part of an ellipse or a circle."""
        return self.weight < 1

    def reversed(self) -> "Segment":
        return Segment(self.points[::-1], self.weight)


@dataclass(slots=True)
class Subpath:
    segments: list[Segment] = field(default_factory=list)
    closed: bool = False


def arc_segments(
    ends: tuple[complex, complex], centre: complex, spokes: tuple[complex, complex], sweep: float
) -> list[Segment]:
    """An arc of an ellipse as conics of up to a quarter turn. The sweep is in radians, above 0.

    The spokes lead from the centre to the arc's start, and to the place a quarter turn further on.
    A flat arc's centre is too far away to be exact, but such an arc is one conic and needs none.
    """
    count = max(1, math.ceil(sweep / (math.pi / 2) - 1e-9))
    step, (outward, onward) = sweep / count, spokes
    turns = [direction(k * step) for k in range(count + 1)]
    joints = [ends[0], *(centre + outward * z.real + onward * z.imag for z in turns[1:-1]), ends[1]]
    # The tangent of half a step.
    reach = turns[1].imag / (1 + turns[1].real)
    middles = [at + (onward * z.real - outward * z.imag) * reach for at, z in zip(joints, turns)]
    return [
        Segment((joints[k], middles[k], joints[k + 1]), math.cos(step / 2), k < count - 1)
        for k in range(count)
    ]


def direction(angle: float) -> complex:
    """Cosine and sine, exact at right angles so that quarter turns land on round numbers."""
    if not math.isfinite(angle):
        raise ValueError("the angle is no number")
    quarters = round(angle / (math.pi / 2))
    if math.isclose(angle, quarters * math.pi / 2, rel_tol=1e-15):
        return (1, 1j, -1, -1j)[quarters % 4]
    return cmath.rect(1, angle)


def check_totals(shapes: int, points: int) -> None:
    if shapes > MOST_SHAPES:
        raise CurveError(f"it has more than the limit of {MOST_SHAPES:,} shapes")
    if points > MOST_POINTS_IN_ALL:
        raise CurveError(f"it has more than the limit of {MOST_POINTS_IN_ALL:,} points in all")


@dataclass(frozen=True, eq=False)
class ShapeControls:
    """An outline as the points and the curve of a shape."""

    points: Array
    weights: Array | None
    spec: CurveSpec
    closed: bool

    def shape(self, points: Array, **attributes: Any) -> Shape:
        """`points` are its own after any transform. Adding zero turns -0 into 0."""
        return Shape.of(
            points + 0.0, [self.spec], closed=self.closed, weights=self.weights, **attributes
        )


def controls_of(outline: Subpath) -> ShapeControls:
    """Segment k runs from t = k to k + 1, and knots of full multiplicity keep the corners."""
    segments, closed = outline.segments, outline.closed
    degree = max(len(segment.points) for segment in segments) - 1
    weighted = [entry for segment in segments for entry in _raised(segment, degree)]
    if not closed:
        weighted.append((segments[-1].points[-1], 1.0))
    if len(weighted) > MOST_POINTS:
        raise CurveError(f"a path has more than the limit of {MOST_POINTS:,} points")
    points, weights = zip(*weighted)
    plane = np.array(points, dtype=complex).view(float).reshape(-1, 2)
    rational = min(weights) != max(weights)
    spec = _spec_of(len(segments), degree, closed)
    return ShapeControls(plane, np.array(weights) if rational else None, spec, closed)


@lru_cache(maxsize=256)
def _spec_of(count: int, degree: int, closed: bool) -> CurveSpec:
    """The many outlines of a drawing share a few."""
    if degree == 1 or count == 1:
        return CurveSpec("linear" if degree == 1 else "bezier")
    return CurveSpec("bspline", {"degree": degree, "knots": bezier_knots(count, degree, closed)})


def _raised(segment: Segment, degree: int) -> list[tuple[complex, float]]:
    """The same segment in this degree: points with their weights, all but the last."""
    if len(segment.points) == degree + 1 and segment.weight == 1:
        return [(point, 1.0) for point in segment.points[:-1]]
    (start, *inner, end), weight = segment.points, segment.weight
    if not inner:
        return [(start + (end - start) * k / degree if k else start, 1.0) for k in range(degree)]
    if len(inner) == degree - 1:
        return [(start, 1.0), *((point, weight) for point in inner)]
    fraction, raised = 2 * weight / (1 + 2 * weight), (1 + 2 * weight) / 3
    return [(start, 1.0), *((side + (inner[0] - side) * fraction, raised) for side in (start, end))]


def subpath_of(curve: Curve, tolerance: float) -> Subpath:
    """A plane curve with each piece in the simplest form that is exact.

    A piece that has none becomes cubics within the tolerance. Pieces of no length are dropped.
    """
    forms = _exact_forms(curve)
    rest = np.array([at for at, form in enumerate(forms) if form is None], dtype=np.intp)
    parts = [[] if form is None else [form] for form in forms]
    if len(rest):
        net, owner = cubic_pieces(curve, tolerance, rest)
        for at, points in zip(owner.tolist(), _complex_rows(net)):
            parts[at].append(Segment(tuple(points)))
    segments = [segment for part in parts for segment in part if len(set(segment.points)) > 1]
    return Subpath(segments, curve.closed)


def exact_segments(curve: Curve) -> list[Segment] | None:
    """A plane curve as segments, or None if some piece has no exact form."""
    forms = _exact_forms(curve)
    if None in forms:
        return None
    return [form for form in forms if form is not None and len(set(form.points)) > 1]


def _complex_rows(net: Array) -> list[list[complex]]:
    rows: list[list[complex]] = (net[:, 0] + 1j * net[:, 1]).T.tolist()
    return rows


def _exact_forms(curve: Curve) -> list[Segment | None]:
    net, degree = curve.net, curve.degree
    weights = np.ones_like(net[:, 0]) if curve.weights is None else curve.weights / curve.weights[0]
    offsets = net - net[0]
    # For each coordinate by itself, since a table's x and y may differ by many powers of ten.
    rounding = 1e-11 * np.abs(offsets).max(axis=0) + 32 * np.spacing(np.abs(net).max(axis=0))
    straight = bernstein.distance_from_chord(offsets / np.maximum(rounding, 1e-300)) <= 1
    conic, middles, middle_weights = np.zeros_like(straight), net[0], weights[0]
    if degree >= 2:
        conic, middles, middle_weights = _as_conics(offsets, weights, rounding)
    cubic = (np.abs(weights - 1).max(axis=0) < 1e-12) & (degree == 3)
    forms: list[Segment | None] = []
    for at, points in enumerate(_complex_rows(net)):
        start, end = points[0], points[-1]
        if straight[at]:
            forms.append(Segment((start, end)))
        elif conic[at]:
            middle = points[1] if degree == 2 else start + complex(*middles[:, at])
            forms.append(Segment((start, middle, end), float(middle_weights[at])))
        else:
            forms.append(Segment(tuple(points)) if cubic[at] else None)
    return forms


def _as_conics(offsets: Array, weights: Array, rounding: Array) -> tuple[Mask, Array, Array]:
    """Which pieces are parabolas or arcs of ellipses, with their middle points and weights."""
    degree = len(offsets) - 1
    lifted = bernstein.homogeneous(offsets, weights)
    # The only quadratic that can match has the same ends and the same first derivative.
    middle = lifted[0] + (lifted[1] - lifted[0]) * degree / 2
    error = np.abs(bernstein.elevate(np.array([lifted[0], middle, lifted[-1]]), degree) - lifted)
    matches = (error[:, :2] <= rounding * weights.min(axis=0)).all(axis=(0, 1))
    matches &= error[:, 2].max(axis=0) <= 1e-11
    weight = middle[2] / np.sqrt(weights[-1])
    weight[np.abs(weight - 1) < 1e-12] = 1
    conic = matches & (weight > 1e-3) & (weight <= 1)
    return conic, middle[:2] / np.where(conic, middle[2], 1), weight


def cubic_pieces(curve: Curve, tolerance: float, chosen: Indices) -> tuple[Array, Indices]:
    """Cubics (4, d, k) within the tolerance of the chosen pieces, and the piece of each."""
    if curve.degree <= 3 and curve.weights is None:
        return bernstein.elevate(curve.net[:, :, chosen], 3), chosen
    net = curve.net[:, :, chosen]
    weights = np.ones_like(net[:, 0]) if curve.weights is None else curve.weights[:, chosen]
    if tolerance < 1e-13 * np.abs(net).max():
        raise CurveError(f"the tolerance {tolerance:g} is too fine for numbers of this size")

    def too_coarse(parts: Array) -> Mask:
        if parts.shape[2] > MOST_POINTS // 3:
            raise CurveError(f"the tolerance {tolerance:g} needs too many pieces")
        return too_far_from_cubic(parts, True, tolerance)

    parts, owner = bernstein.refine(bernstein.homogeneous(net, weights), too_coarse, 2)
    return bernstein.hermite_cubics(parts, rational=True), chosen[owner]
