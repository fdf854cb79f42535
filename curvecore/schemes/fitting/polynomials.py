"""Least squares with one polynomial.

It is solved in the Chebyshev basis, whichever basis its coefficients are asked in.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.polynomial import chebyshev

from curvecore.arrays import Array
from curvecore.curve import SMOOTH, Curve
from curvecore.curve.fit import Remark
from curvecore.errors import CurveError
from curvecore.numerics import bernstein
from curvecore.numerics.approximate import approximate
from curvecore.numerics.syntax import number_text
from curvecore.schemes.fitting.constraints import BasisPieces
from curvecore.schemes.fitting.data import Pins, Samples
from curvecore.schemes.fitting.linear import LinearFit, LinearProblem, is_stable, round_middle
from curvecore.schemes.fitting.precise import precise_coefficients
from curvecore.schemes.fitting.result import Expansion, shifted_text, sum_text

# Extended precision takes about 10 µs a point.
_MOST_PRECISE = 20_000


def fit_polynomial(
    samples: Samples, name: str, degree: int, pins: Pins, constraints: tuple[str, ...]
) -> Curve:
    if samples.closed:
        raise CurveError("one polynomial cannot close smoothly; choose the bspline basis")
    basis = PolynomialBasis(name, degree, samples.low, samples.high, samples.function)
    plain, null = samples.solve(basis.design(samples.t))
    if null is not None:
        distinct = len(np.unique(samples.t))
        remedy = f"degree {degree} needs {degree + 1} well spread, and {distinct} differ"
        raise samples.too_few(samples.low, samples.high, remedy)
    return basis.curve(LinearProblem.of(samples, basis, plain, pins, constraints))


@dataclass(frozen=True, eq=False)
class PolynomialBasis:
    """The Chebyshev polynomials of a domain. `name` is the basis that coefficients are given in."""

    name: str
    degree: int
    low: float
    high: float
    function: bool

    @property
    def variable(self) -> str:
        return "x" if self.function else "t"

    @property
    def breaks(self) -> Array:
        return np.array([self.low, self.high])

    def between(self, low: float, high: float) -> "PolynomialBasis":
        return replace(self, low=low, high=high)

    def design(self, t: Array) -> Array:
        return chebyshev.chebvander(self._unit(t), self.degree).astype(float, copy=False)

    def combine(self, coefficients: Array, t: Array) -> Array:
        return self.design(t) @ coefficients

    def pieces(self) -> BasisPieces:
        net = _to_bernstein(self.degree)[:, :, None]
        return BasisPieces(
            net, np.zeros(1, dtype=np.intp), np.diff(self.breaks), np.empty(0, np.intp)
        )

    def curve(self, problem: LinearProblem) -> Curve:
        def whole(t: Array) -> Array:
            values = problem.predict(t).T
            return np.vstack([t, values]) if self.function else values

        breaks, net = approximate(whole, self.breaks, self.degree, self.variable)
        return Curve(breaks, net, continuity=SMOOTH, fit=self._result(problem), whole=whole)

    def _unit(self, t: Array) -> Array:
        return 2 * (t - self.low) / (self.high - self.low) - 1

    def _result(self, problem: LinearProblem) -> LinearFit:
        own = cache(partial(self._in_basis, problem, self.name))
        in_powers = own if self.name == "power" else partial(self._in_basis, problem, "power")
        formula = cache(lambda: self._stable_formula(problem, in_powers()))

        def expansion() -> Expansion:
            sizes = np.full(self.degree + 1, 1 / (self.degree + 1))
            if self.name == "bernstein" and is_stable(sizes, own().coefficients, problem.solution):
                return own()
            return formula()

        def notes() -> tuple[str, ...]:
            if expansion().terms == self._terms(self.name):
                return problem.notes()
            return (
                Remark("The equation and exports are in a centred form, to keep their digits."),
                *problem.notes(),
            )

        return LinearFit(
            self._terms(self.name),
            lambda: own().coefficients,
            problem.predict,
            problem.samples,
            self.function and problem.plain.shape[1] == 1,
            problem.uncertainty(lambda: problem.gains(self._change(self.name))),
            lambda: sum_text(formula().terms, formula().coefficients[:, 0]),
            notes,
            design=problem.free_design,
            problem=problem,
            find_expansion=expansion,
            knots=np.repeat(self.breaks, self.degree + 1) if self.name == "bernstein" else None,
        )

    def _terms(self, name: str) -> tuple[str, ...]:
        if name == "bernstein":
            return tuple(f"B{k},{self.degree}" for k in range(self.degree + 1))
        return _powers(self.variable, self.degree)

    def _change(self, name: str) -> Array:
        """The matrix from Chebyshev coefficients to those of the power or Bernstein basis."""
        return _to_bernstein(self.degree) if name == "bernstein" else self._to_powers(0.0)

    def _to_powers(self, centre: float) -> Array:
        """Each Chebyshev polynomial (columns) in powers of t − centre, by their recurrence."""
        size, slope = self.degree + 1, 2 / (self.high - self.low)
        with np.errstate(all="ignore"):
            times_unit = self._unit(np.array(centre)) * np.eye(size) + slope * np.eye(size, k=-1)
            columns = [np.eye(size)[0], times_unit[:, 0]]
            while len(columns) < size:
                columns.append(2 * times_unit @ columns[-1] - columns[-2])
        return np.column_stack(columns[:size])

    def _in_basis(self, problem: LinearProblem, name: str) -> Expansion:
        change = self._change(name)
        with np.errstate(all="ignore"):
            if problem.is_restricted or problem.count > _MOST_PRECISE:
                coefficients = change @ problem.solution
            else:
                coefficients = precise_coefficients(problem.samples(), name, self.degree)
            return problem.expansion(self._terms(name), coefficients, change)

    def _stable_formula(self, problem: LinearProblem, in_powers: Expansion) -> Expansion:
        """The plainest of three forms that rebuilds the curve."""
        fitted = problem.predict(
            self.low + np.ptp(self.breaks) * bernstein.lobatto(self.degree + 1)
        )
        powers, centre = np.arange(self.degree + 1), round_middle(self.low, self.high)
        with np.errstate(all="ignore"):
            sizes = np.abs(self.breaks).max() ** powers
            if sizes[-1] > 1e-280 and is_stable(sizes, in_powers.coefficients, fitted):
                # Extended precision leaves traces where a coefficient is exactly zero.
                traces = np.abs(in_powers.coefficients) * sizes[:, None] < 1e-30 * np.abs(
                    fitted
                ).max(axis=0)
                return in_powers._replace(coefficients=np.where(traces, 0, in_powers.coefficients))
            change, sizes = self._to_powers(centre), np.abs(self.breaks - centre).max() ** powers
            centred = change @ problem.solution
        if sizes[-1] > 1e-280 and is_stable(sizes, centred, fitted):
            terms = _powers(shifted_text(self.variable, centre), self.degree)
            return problem.expansion(terms, centred, change)
        half = number_text((self.high - self.low) / 2)
        unit = f"{shifted_text(self.variable, self.low)}/{half} - 1"
        terms = ("1", *(f"cos({k}*acos({unit}))" for k in powers[1:]))
        return problem.expansion(terms, problem.solution, np.eye(self.degree + 1))


def _powers(base: str, degree: int) -> tuple[str, ...]:
    return ("1", base, *(f"{base}^{k}" for k in range(2, degree + 1)))[: degree + 1]


@cache
def _to_bernstein(degree: int) -> Array:
    """The Bernstein coefficients (rows) of each Chebyshev polynomial (columns), from exact sums."""

    def entry(i: int, k: int) -> float:
        terms = (
            (-1) ** (k - j) * math.comb(2 * k, 2 * j) * math.comb(degree - k, i - j)
            for j in range(min(i, k) + 1)
        )
        total: int = sum(terms)
        return total / math.comb(degree, i)

    return np.array([[entry(i, k) for k in range(degree + 1)] for i in range(degree + 1)])
