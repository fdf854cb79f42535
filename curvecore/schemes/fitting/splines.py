"""Least squares over bases of pieces between knots.

Piecewise Lagrange (C⁰) and cubic Hermite (C¹) span the B-spline spaces with repeated knots, so
all three are solved in the B-spline basis and differ in the coefficients that they report.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics import bspline
from curvecore.schemes.fitting.constraints import BasisPieces
from curvecore.schemes.fitting.data import Pins, Samples, least_squares
from curvecore.schemes.fitting.factors import BandedFactor, DenseFactor
from curvecore.schemes.fitting.linear import LinearFit, LinearProblem

_MOST_CLOSED_COEFFICIENTS = 1500
# SciPy's solver is quicker for few points, but its time grows as points times knots.
_MOST_FOR_SCIPY = 10_000
_REMEDY = "use fewer knots there, or a lower degree"


@dataclass(frozen=True, eq=False)
class SplineBasis:
    """The B-splines on inner knots. `name` is the basis that coefficients are given in."""

    name: str
    degree: int
    inner: Array
    low: float
    high: float
    closed: bool
    function: bool

    @classmethod
    def over(cls, samples: Samples, name: str, degree: int) -> "SplineBasis":
        """The basis with no inner knots yet."""
        if name == "hermite" and degree != 3:
            raise CurveError(f"the hermite basis is cubic, so its degree cannot be {degree}")
        if degree < 1:
            raise CurveError(f"the {name} basis needs a degree of 1 or more")
        low, high = samples.low, samples.high
        return cls(name, degree, np.empty(0), low, high, samples.closed, samples.function)

    def on(self, inner: Array) -> "SplineBasis":
        """With these ascending knots, less any that are not inside the domain."""
        return replace(self, inner=inner[(inner > self.low) & (inner < self.high)])

    def between(self, low: float, high: float) -> "SplineBasis":
        return replace(self, low=low, high=high)

    @property
    def repeats(self) -> int:
        """How many B-spline knots each inner knot stands for."""
        return {"bspline": 1, "hermite": 2, "lagrange": self.degree}[self.name]

    @property
    def fewest_knots(self) -> int:
        return self.degree // self.repeats if self.closed else 0

    @property
    def size(self) -> int:
        return len(self.inner) * self.repeats + (self.repeats if self.closed else self.degree + 1)

    @cached_property
    def breaks(self) -> Array:
        return np.unique(np.concatenate([[self.low], self.inner, [self.high]]))

    @cached_property
    def knots(self) -> Array:
        """All the B-spline knots; of one period, if closed."""
        start, end = (self.repeats, 1) if self.closed else (self.degree + 1, self.degree + 1)
        inner = np.repeat(self.inner, self.repeats)
        return np.concatenate([[self.low] * start, inner, [self.high] * end])

    def spline(self, coefficients: Array) -> bspline.BSpline:
        return bspline.BSpline(self.degree, self.knots, coefficients, closed=self.closed)

    @cached_property
    def unrolled(self) -> tuple[Array, Indices]:
        """The full knot vector, and the coefficient that each of its B-splines takes."""
        return self.spline(np.empty((self.size, 0))).unrolled()

    def nonzero_values(self, t: Array) -> tuple[Array, Indices]:
        """At each t, the degree + 1 unrolled B-splines that are not zero, and the first of them."""
        matrix = bspline.design_matrix(t, self.unrolled[0], self.degree, extrapolate=True)
        width = self.degree + 1
        return matrix.data.reshape(-1, width), matrix.indices[::width].astype(np.intp)

    def design(self, t: Array, derivative: int = 0) -> Array:
        knots, owners = self.unrolled
        width = self.degree + 1
        span = np.searchsorted(knots[width : len(owners)], t, side="right")
        # Functions that are `width` apart never overlap, so one spline can hold all such.
        combs = np.eye(width)[np.arange(len(owners)) % width]
        values = bspline.evaluate(knots, combs, self.degree, t, derivative)
        functions = span[:, None] + np.arange(width)
        design, rows = np.zeros((len(t), self.size)), np.arange(len(t))[:, None]
        design[rows, owners[functions]] = values[rows, functions % width]
        return design

    def combine(self, coefficients: Array, t: Array, derivative: int = 0) -> Array:
        knots, owners = self.unrolled
        return bspline.evaluate(knots, coefficients[owners], self.degree, t, derivative)

    def pieces(self) -> BasisPieces:
        width = self.degree + 1
        breaks, net = bspline.bezier_pieces(
            self.spline(np.eye(width)[np.arange(self.size) % width])
        )
        first = np.searchsorted(self.knots, breaks[:-1], side="right") - width
        combs = (first + np.arange(width)[:, None]) % width
        corners = 1 + np.flatnonzero(np.diff(first) >= self.degree)
        return BasisPieces(
            np.take_along_axis(net, combs[None], axis=1), first, np.diff(breaks), corners
        )

    def solve(self, samples: Samples, pins: Pins, constraints: tuple[str, ...]) -> LinearProblem:
        repeated = np.unique(self.inner, return_counts=True)[1].max(initial=0)
        if repeated * self.repeats > self.degree:
            raise CurveError("a knot is repeated so often that it would tear the curve apart")
        if self.closed:
            system, values = self._condensed(samples)
            plain = self._solve_closed(samples, system, values)
            return LinearProblem.of(samples, self, plain, pins, (), partial(DenseFactor.of, system))
        plain, factor = self._solve_open(samples)
        return LinearProblem.of(samples, self, plain, pins, constraints, factor)

    def curve(self, problem: LinearProblem) -> Curve:
        points = problem.solution
        if self.function:
            x = self.low + bspline.greville(self.knots - self.low, self.degree)
            points = np.column_stack([x, points])
        curve = Curve.from_bspline(self.spline(points))
        options = {"knots": tuple(self.inner.tolist())}
        return replace(curve, fit=self._result(problem), options=options)

    def reported(self, coefficients: Array) -> Array:
        """B-spline coefficients (p, d) as those of the named basis."""
        if self.name == "bspline":
            return coefficients
        each = [self.combine(coefficients, self._nodes, order) for order in self._orders]
        interleaved: Array = np.stack(each, axis=1).reshape(-1, coefficients.shape[1])
        return interleaved

    @property
    def _orders(self) -> range:
        """The derivatives that are coefficients at each node."""
        return range(2 if self.name == "hermite" else 1)

    @cached_property
    def _nodes(self) -> Array:
        nodes = self.breaks
        if self.name == "lagrange":
            steps = np.arange((len(nodes) - 1) * self.degree + 1) / self.degree
            nodes = np.interp(steps, np.arange(len(nodes)), nodes)
        return nodes[:-1] if self.closed else nodes

    def _terms(self) -> tuple[str, ...]:
        if self.name == "bspline":
            return tuple(f"N{k},{self.degree}" for k in range(self.size))
        variable = "x" if self.function else "t"
        kinds = ("value", "slope")[: len(self._orders)]
        return tuple(f"{kind} at {variable} = {t:.15g}" for t in self._nodes for kind in kinds)

    def _result(self, problem: LinearProblem) -> LinearFit:
        def unit_rows(which: Array) -> Array:
            return np.asarray(which[:, None] == np.arange(self.size), dtype=float)

        def gains() -> Array:
            if self.name == "bspline":
                return problem.gains_at(unit_rows, np.arange(float(self.size)))
            designs = (partial(self.design, derivative=order) for order in self._orders)
            return np.column_stack(
                [problem.gains_at(each, self._nodes) for each in designs]
            ).ravel()

        return LinearFit(
            self._terms(),
            lambda: self.reported(problem.solution),
            problem.predict,
            problem.samples,
            self.function and problem.plain.shape[1] == 1,
            problem.uncertainty(gains),
            find_notes=problem.notes,
            design=problem.free_design,
            problem=problem,
            knots=self.unrolled[0] if self.name == "bspline" else self.breaks,
        )

    def _solve_open(self, samples: Samples) -> tuple[Array, Callable[[], BandedFactor]]:
        from scipy.interpolate import make_interp_spline, make_lsq_spline

        if span := bspline.starved_span(samples.t, self.knots, self.degree):
            raise samples.too_few(*span, _REMEDY)
        t, root = samples.t, np.sqrt(samples.weights)

        def factored() -> tuple[BandedFactor, Array]:
            nonzero_values, first = self.nonzero_values(t)
            scale = root[:, None]
            return BandedFactor.of(nonzero_values * scale, first, samples.values * scale, self.size)

        if len(t) > _MOST_FOR_SCIPY:
            if len((merged := samples.merged()).t) == self.size:
                # With a coefficient for each t, the fit meets every mean, and that is quick.
                spline = make_interp_spline(merged.t, merged.values, self.degree, self.knots)
                return np.asarray(spline.c, dtype=float), lambda: factored()[0]
            factor, reduced = factored()
            return factor.unwhiten(reduced), lambda: factor
        spline = make_lsq_spline(t, samples.values, self.knots, self.degree, root, method="qr")
        return np.asarray(spline.c, dtype=float), lambda: factored()[0]

    def _solve_closed(self, samples: Samples, system: Array, values: Array) -> Array:
        points, null = least_squares(system, values)
        if null is not None:
            knots, owners = self.unrolled
            loosest = int(np.flatnonzero(owners == np.abs(null).argmax())[0])
            low, high = np.clip(knots[[loosest, loosest + self.degree + 1]], self.low, self.high)
            raise samples.too_few(low, high, _REMEDY)
        return points

    def _condensed(self, samples: Samples) -> tuple[Array, Array]:
        """A small system with the same solution: QR leaves each span a row per basis function."""
        if self.size <= self.degree:
            raise CurveError(
                f"a closed fit of degree {self.degree} needs {self.fewest_knots} knots or more"
            )
        if self.size > _MOST_CLOSED_COEFFICIENTS:
            most = _MOST_CLOSED_COEFFICIENTS // self.repeats - 1
            raise CurveError(f"a closed fit in this basis takes at most {most} knots")
        owners, width = self.unrolled[1], self.degree + 1
        nonzero_values, first = self.nonzero_values(samples.t)
        rows = np.hstack([nonzero_values, samples.values]) * np.sqrt(samples.weights)[:, None]
        spans, starts = np.unique(first, return_index=True)
        blocks = []
        for span, own in zip(spans, np.split(rows, starts[1:])):
            triangle = np.asarray(np.linalg.qr(own, mode="r"))[:width]
            block = np.zeros((len(triangle), self.size))
            block[:, owners[span : span + width]] = triangle[:, :width]
            blocks.append(np.hstack([block, triangle[:, width:]]))
        system = np.vstack(blocks)
        return system[:, : self.size], system[:, self.size :]
