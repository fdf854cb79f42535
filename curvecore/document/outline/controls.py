"""Recognising an outline, and its points as Bézier segments that an edit can work on."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import MOST_POINTS, Array, Indices, Mask, as_floats, frozen, norm
from curvecore.document import edits
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.numerics import bernstein
from curvecore.numerics.bspline import bezier_knots


class Layout(NamedTuple):
    """The degree of the segments, and the index of the node at which the curve starts."""

    degree: int
    start: int = 0


def is_outline(shape: Shape) -> bool:
    """Whether the shape is one path of straight, quadratic or cubic segments. It is cheap."""
    return layout_of(shape) is not None


def layout_of(shape: Shape) -> Layout | None:
    # Further columns, a formula and a lattice all belong to the points as they are now.
    tied = shape.extras is not None or shape.source is not None or shape.lattice is not None
    if len(shape.curves) != 1 or shape.function or tied:
        return None
    spec = shape.curves[0]
    if not spec.entry.bends:
        return Layout(1)
    if spec.entry.family != "control":
        return None
    if not spec.uses("knot_vector"):
        degree = len(shape) if shape.closed else len(shape) - 1
        return Layout(degree) if degree in (2, 3) else None
    settings = spec.entry.with_defaults(spec.options)
    if settings["degree"] not in (2, 3) or not settings["knots"]:
        return None
    return _spline_layout(settings["knots"], settings["degree"], len(shape), shape.closed)


@lru_cache(maxsize=64)
def _spline_layout(
    knots: tuple[float, ...], degree: int, count: int, closed: bool
) -> Layout | None:
    """The layout of a B-spline whose knots are all repeated `degree` times."""
    if count <= degree or (np.diff(knots) < 0).any():
        return None
    repeats = np.unique(knots, return_counts=True)[1]
    if len(repeats) < 2 or (repeats[1:-1] != degree).any():
        return None
    first, last = int(repeats[0]), int(repeats[-1])
    if not closed:
        clamped = first == last == degree + 1 and len(knots) == count + degree + 1
        return Layout(degree) if clamped else None
    if first + last != degree + 1 or len(knots) != count + 1:
        return None
    # The period may be cut anywhere among the copies of its first knot.
    return Layout(degree, (first - degree + (degree - 1) // 2) % count)


@dataclass(eq=False)
class Controls:
    """A working copy of an outline. Node k is point k * degree, and segment k starts there.

    points   (n, d)
    weights  (n,)
    kinds    (nodes,) as `Shape.node_kinds` stores them
    """

    degree: int
    points: Array
    weights: Array
    kinds: Array
    closed: bool
    # The shape's index of point 0.
    start: int = 0

    @classmethod
    def of(cls, shape: Shape) -> "Controls":
        layout = layout_of(shape)
        if layout is None:
            raise CurveError(f"{shape.name} is not an outline of nodes and handles")
        degree, start = layout
        weights, kinds = np.ones(len(shape)), np.zeros(len(shape))
        if shape.weights is not None and degree > 1:
            weights = np.roll(shape.weights, -start)
        if shape.node_kinds is not None:
            kinds = np.roll(shape.node_kinds, -start)
        points = np.roll(shape.points, -start, axis=0)
        return cls(degree, points, weights, kinds[::degree], shape.closed, start)

    @classmethod
    def from_segments(cls, nets: Array, weights: Array, kinds: Array, closed: bool) -> "Controls":
        """From one or more segments (m, degree + 1, d) and their weights (m, degree + 1)."""
        points, flat = nets[:, :-1].reshape(-1, nets.shape[2]), weights[:, :-1].ravel()
        if not closed:
            points, flat = np.vstack([points, nets[-1, -1]]), np.append(flat, weights[-1, -1])
        return cls(nets.shape[1] - 1, points.copy(), flat.copy(), kinds, closed)

    @property
    def nodes(self) -> Indices:
        return np.arange(0, len(self.points), self.degree)

    @property
    def segments(self) -> Indices:
        """The points of each segment, (m, degree + 1)."""
        count = len(self.points)
        starts = self.nodes if self.closed and count > 1 else self.nodes[:-1]
        segments = starts[:, None] + np.arange(self.degree + 1)
        if self.closed:
            segments[-1:, -1] = 0
        return segments

    def own(self, index: ArrayLike) -> Indices:
        """The shape's indices as indices here."""
        given = np.atleast_1d(np.asarray(index))
        if not given.size:
            return np.empty(0, dtype=np.intp)
        if given.dtype.kind not in "iu" or given.min() < 0 or given.max() >= len(self.points):
            raise CurveError(f"the outline has {len(self.points)} points, and no {index!r:.60}")
        return (given.astype(np.intp).ravel() - self.start) % len(self.points)

    def in_shape(self, own: Indices) -> Indices:
        """The inverse of `own`."""
        return (own + self.start) % max(len(self.points), 1)

    def vector(self, given: ArrayLike, name: str) -> Array:
        return as_vector(given, name, self.points.shape[1])

    def rounding(self) -> float:
        """Points that are nearer than this count as one."""
        return 16 * float(np.spacing(np.abs(self.points).max(initial=0)))

    def straight(self) -> Mask:
        """The segments whose inner points are evenly along the chord, or retracted onto its ends.

        Other handles that happen to lie on the chord were put there, and stay handles.
        """
        segments = self.segments
        if self.degree == 1:
            return np.ones(len(segments), dtype=bool)
        start, *inner, end = self.points.take(segments.T, axis=0)
        chord, first, last = end - start, inner[0] - start, end - inner[-1]
        slack, step = 1e-9 * norm(chord) + self.rounding(), chord / self.degree
        even = np.maximum(norm(first - step), norm(last - step)) <= slack
        retracted = norm(first) <= slack, norm(last) <= slack
        if self.degree == 2:
            straight: Mask = even | retracted[0] | retracted[1]
        else:
            straight = even | (retracted[0] & retracted[1])
        return straight

    def lay_straight(self, which: Mask | Indices) -> None:
        segments = self.segments[which]
        self.points[segments[:, 1:-1]] = _lines(self.points[segments])[:, 1:-1]
        self.weights[segments[:, 1:-1]] = self.weights[segments[:, [0, -1]]].mean(axis=1)[:, None]

    def cubic(self) -> "Controls":
        """The same outline in cubic segments; itself, if it is that already."""
        segments = self.segments
        if self.degree == 3:
            return self
        if not len(segments):
            return replace(self, degree=3)
        nets, weights = self.points[segments], self.weights[segments]
        lifted = bernstein.elevate(lift(nets, weights).swapaxes(0, 1), 3).swapaxes(0, 1)
        new_nets, new_weights = drop(lifted)
        new_nets[:, [0, -1]], new_weights[:, [0, -1]] = nets[:, [0, -1]], weights[:, [0, -1]]
        new_weights[np.ptp(weights, axis=1) == 0] = weights[np.ptp(weights, axis=1) == 0, :1]
        raised = Controls.from_segments(new_nets, new_weights, self.kinds.copy(), self.closed)
        raised.lay_straight(self.straight())
        return raised

    def plainest(self) -> "Controls":
        """As a polyline if every segment is straight; otherwise itself."""
        if self.degree == 1 or not self.straight().all():
            return self
        nodes = self.points[self.nodes]
        return Controls(1, nodes, np.ones(len(nodes)), self.kinds, self.closed)

    def into(self, shape: Shape) -> Shape:
        """The shape with these points. Its knots stay if its points keep their roles."""
        weights = None if self._is_polynomial() else frozen(np.roll(self.weights, self.start))
        kinds = None
        if self.kinds.any():
            kinds = np.zeros(len(self.points))
            kinds[self.in_shape(self.nodes)] = self.kinds
        points = np.roll(self.points, self.start, axis=0)
        alike = (len(shape), shape.closed) == (len(points), self.closed)
        if alike and layout_of(shape) == (self.degree, self.start):
            changed = np.unique(np.flatnonzero(points != shape.points) // shape.dimension)
            if len(changed):
                shape = edits.place_points(shape, changed, points[changed])
            if self.degree == 1 or np.array_equal(weights, shape.weights):  # type: ignore[arg-type]
                weights = shape.weights
            return replace(shape, weights=weights, node_kinds=kinds)
        if len(points) > MOST_POINTS:
            raise CurveError(f"a shape holds at most {MOST_POINTS:,} points")
        attributes = {"weights": weights, "node_kinds": kinds, "closed": self.closed}
        return edits.with_new_points(shape, points, curves=(self._spec(shape),), **attributes)

    def _is_polynomial(self) -> bool:
        return not len(self.weights) or bool(np.ptp(self.weights) <= 1e-13 * self.weights[0])

    def _spec(self, shape: Shape) -> CurveSpec:
        """Segment k runs from t = k to k + 1, as in an outline that was read from a drawing."""
        spec, count = shape.curves[0], len(self.segments)
        if self.degree == 1:
            if not spec.entry.bends:
                return edits.without_sized_options(spec)
            return replace(spec, scheme="linear", options={})
        if count == 1:
            return replace(spec, scheme="bezier", options={})
        knots = bezier_knots(count, self.degree, self.closed)
        return replace(spec, scheme="bspline", options={"degree": self.degree, "knots": knots})


def _lines(nets: Array) -> Array:
    fractions = np.linspace(0, 1, nets.shape[1])[:, None]
    lines: Array = nets[:, :1] + fractions * (nets[:, -1:] - nets[:, :1])
    return lines


def lift(points: Array, weights: Array) -> Array:
    """Homogeneous coordinates, in which a rational segment divides like a polynomial one."""
    return np.concatenate([points * weights[..., None], weights[..., None]], axis=-1)


def drop(lifted: Array) -> tuple[Array, Array]:
    """The points and weights that homogeneous coordinates stand for."""
    return lifted[..., :-1] / lifted[..., -1:], lifted[..., -1].copy()


def as_vector(given: ArrayLike, name: str, dimension: int) -> Array:
    vector = as_floats(given, name)
    if vector.shape != (dimension,):
        raise CurveError(f"{name} must have {dimension} coordinates, like the shape")
    return vector


def locate(shape: Shape, t: float) -> tuple[int, float]:
    """The segment of an outline that holds t, and the place in it from 0 to 1."""
    if len(shape) < 2:
        raise CurveError("the outline has no segment yet")
    curve = shape.build_curve(shape.curves[0])
    piece, s = curve.locate(as_floats([t], "t"))
    segment = int(piece[0])
    if curve.params is not None:
        # A polyline's coincident points share a piece, so pieces and segments can differ.
        segment = int(curve.params.searchsorted(curve.breaks[segment], side="right")) - 1
        segment = min(segment, len(shape) - 1 if shape.closed else len(shape) - 2)
    return segment, float(np.clip(s[0], 0, 1))
