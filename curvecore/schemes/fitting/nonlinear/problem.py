"""One least-squares problem, and its residuals for many sets of parameters at once.

Sets of parameters are the rows of an array (k, p). Callers silence NumPy's warnings, since most
guesses overflow somewhere.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from curvecore.arrays import Array, Mask
from curvecore.numerics.evaluation import Program, Value
from curvecore.numerics.formula import Formula
from curvecore.numerics.landmarks import corners
from curvecore.schemes.fitting.nonlinear.structure import term_groups

MOST_ROUNDS = 12
# A column with no more than this outside the span of the others is taken to depend on them.
_DEPENDENT = 1e-13
_LARGEST = 1e300
# Terms this much larger than the data cancel so nearly that their rounding would be fitted too.
_MOST_CANCELLING = 1e8
# A descent that stalls at a corner has come at least this close to it, as a share of the range.
_ON_CORNER = 1e-5
# The share of a thinned table that goes to points far from the median.
_FOR_UNUSUAL = 0.3
# The rounding of a double, as a share of its value.
_LAST_DIGIT = 2e-16
# Costs are alike to this share of the variation of y, or to this many times the rounding's cost.
_ALIKE_SHARE, _ALIKE_ROUNDINGS = 1e-20, 1e3
# `blur` is an estimate, so a miss counts only beyond this many times as much.
BLUR_MARGIN = 10


class Trials(NamedTuple):
    """Sets of parameters (k, p), their weighted residuals (k, n) and sums of squares (k,).

    `basis` (k, linear, n) is orthonormal, and spans what the linear parameters can change.
    """

    values: Array
    residuals: Array
    costs: Array
    basis: Array


@dataclass(frozen=True, eq=False)
class ModelProblem:
    """Make the sum of (roots × (y − formula(x)))² least, with parameters from `lows` to `highs`.

    x       ascending
    roots   the square roots of the weights
    held    the rows that must be met exactly, whose roots are very large
    linear  the numbers of the parameters that are solved for exactly, given the others
    domain  where the curve must exist
    closed  whether y, roots and held have one more row, for the gap between the curve's ends
    noise   the standard deviation of each weighted row, where the errors are known
    rounds  the most rounds that a search may take
    walls   directions (m, nonlinear) in which a descent may not move, if any
    """

    formula: Formula
    x: Array
    y: Array
    roots: Array
    held: Mask
    lows: Array
    highs: Array
    linear: tuple[int, ...]
    domain: tuple[float, float]
    closed: bool = False
    noise: float | None = None
    rounds: int = MOST_ROUNDS
    walls: Array | None = None

    @cached_property
    def nonlinear(self) -> list[int]:
        return [number for number in range(len(self.lows)) if number not in self.linear]

    @cached_property
    def _bending(self) -> list[int]:
        """The places in `linear` of the parameters whose terms the nonlinear ones reshape."""
        groups = term_groups(self.formula, range(len(self.lows)))
        mixed = {k for group in groups if not set(group) <= set(self.linear) for k in group}
        return [place for place, number in enumerate(self.linear) if number in mixed]

    @cached_property
    def sites(self) -> Array:
        return np.append(self.x, self.domain) if self.closed else self.x

    @cached_property
    def rounding(self) -> float:
        """The cost that the rounding of y alone can cause."""
        return float(((_LAST_DIGIT * self.roots * self.y) ** 2).sum())

    @cached_property
    def negligible(self) -> float:
        """A difference of cost too small to tell two fits apart."""
        y = self.y[: len(self.x)]
        spread = np.median(self.roots) * (y - y.mean())
        return float(_ALIKE_SHARE * (spread @ spread) + _ALIKE_ROUNDINGS * self.rounding)

    @cached_property
    def variance(self) -> float:
        """The cost of a level line, without the held rows."""
        y, weights = self.y[~self.held], self.roots[~self.held] ** 2
        return float(weights @ (y - weights @ y / weights.sum()) ** 2)

    def rows(self, at_sites: Array) -> Array:
        """Values at the sites (..., sites) as weighted rows (..., n)."""
        if self.closed:
            gap = at_sites[..., -1:] - at_sites[..., -2:-1]
            at_sites = np.concatenate([at_sites[..., :-2], gap], axis=-1)
        return at_sites * self.roots

    def curves(self, values: Array, x: Array) -> Array:
        """The formula at x for each set of parameters, (k, len(x))."""
        return np.broadcast_to(self._run(values, x)[-1], (len(values), len(x)))

    def misses(self, values: Array) -> Array:
        """The unweighted residuals (n,) of one set of parameters."""
        return self.y - self.rows(self.formula(self.sites, values)) / self.roots

    def blur(self, values: Array) -> Array:
        """How far the rounding of the parameters and of each step can move the curve, by site."""
        effects = np.nan_to_num(self.formula.jacobian(self.sites, values), posinf=0, neginf=0)
        own = np.abs(effects) @ np.spacing(np.abs(values))
        blur: Array = own + self.formula.rounding(self.sites, values)
        return blur

    def jacobians(self, values: Array) -> Array:
        """The weighted derivatives by the nonlinear parameters, (k, nonlinear, n)."""
        columns = self._columns(self._run(values, self.sites), self.nonlinear, len(values))
        # 0 times infinity, where a part of the formula is stuck at a limit.
        columns[~np.isfinite(columns)] = 0
        return columns

    def attempt(self, values: Array) -> Trials:
        """The residuals once the linear parameters have their best values (variable projection)."""
        values, linear = values.copy(), list(self.linear)
        values[:, linear] = 0
        steps = self._run(values, self.sites)
        rest = np.broadcast_to(steps[-1], (len(values), len(self.sites)))
        residuals = self.y * self.roots - self.rows(rest)
        basis = columns = self._columns(steps, linear, len(values))
        if linear:
            values[:, linear], residuals, basis = _solve_within(
                columns, residuals, self.lows[linear], self.highs[linear]
            )
        costs = np.einsum("kn,kn->k", residuals, residuals)
        costs[np.isnan(costs) | ~(np.abs(values) < _LARGEST).all(axis=1)] = np.inf
        if self._bending:
            sizes = np.abs(values[:, linear] * np.abs(columns).max(axis=2))[:, self._bending]
            largest = _MOST_CANCELLING * np.abs(self.y * self.roots).max()
            costs[sizes.max(axis=1) > (largest or np.inf)] = np.inf
        return Trials(values, residuals, costs, basis)

    def along_corners(self, values: Array) -> Self:
        """The problem in which each corner of the curve that lies on a point must stay on it.

        There the cost has a crease, across which its slope says nothing of a better fit.
        """
        walls = []
        for part in corners(self.formula.tree):
            program = Program(part, self.formula.parameters)
            steps = program.run(self.x, list(values))
            sizes = np.abs(steps[-1])
            if sizes.min() <= _ON_CORNER * sizes.max():
                moving = [k for k in self.nonlinear if k in program.steps[-1].parameters]
                normal = np.zeros(len(values))
                for number, slopes in zip(moving, program.derivatives(steps, moving)):
                    normal[number] = np.broadcast_to(slopes, sizes.shape)[sizes.argmin()]
                if normal.any() and np.isfinite(normal).all():
                    walls.append(normal[self.nonlinear])
        return replace(self, walls=np.array(walls)) if walls else self

    def thinned(self, most: int) -> Self:
        """About `most` of the points, weighted so that they stand for all.

        Points far from the median are likelier to be kept, so that a narrow peak survives. The
        choice is uneven, so that no fast wave looks like a slow one.
        """
        count = len(self.x)
        if count <= most:
            return self
        y, weights = self.y[:count], np.where(self.held, 0, self.roots**2)[:count]
        unusual = weights * (y - np.median(y)) ** 2
        chances = (1 - _FOR_UNUSUAL) / count + _FOR_UNUSUAL * unusual / max(unusual.sum(), 1e-300)
        marks = (np.arange(most) + np.random.default_rng(0).random(most)) / most
        picks = np.searchsorted(np.cumsum(chances), marks * chances.sum()).clip(max=count - 1)
        kept = np.union1d(picks, [0, count - 1, *np.flatnonzero(self.held[:count])])
        roots = self.roots.copy()
        roots[:count] /= np.sqrt(np.minimum(most * chances, 1))
        rows = np.append(kept, count) if self.closed else kept
        return replace(
            self, x=self.x[kept], y=self.y[rows], roots=roots[rows], held=self.held[rows]
        )

    def averaged(self, most: int) -> Self:
        """The means of about `most` runs of neighbours, in which a trend stands above noise."""
        count = len(self.x)
        if count <= most:
            return self
        held = np.flatnonzero(self.held[:count])
        starts = np.unique([*(np.arange(most) * count // most), *held, *(held + 1)]).astype(int)
        starts = starts[starts < count]
        weights = self.roots[:count] ** 2
        totals = np.add.reduceat(weights, starts)
        return replace(
            self,
            x=np.add.reduceat(weights * self.x, starts) / totals,
            y=np.append(np.add.reduceat(weights * self.y[:count], starts) / totals, self.y[count:]),
            roots=np.append(np.sqrt(totals), self.roots[count:]),
            held=np.append(self.held[starts], self.held[count:]),
        )

    def _run(self, values: Array, x: Array) -> list[Value]:
        return self.formula.program.run(x, list(values.T[:, :, None]))

    def _columns(self, steps: list[Value], wanted: list[int], count: int) -> Array:
        columns = np.empty((count, len(wanted), len(self.sites)))
        if wanted:
            for number, column in enumerate(self.formula.program.derivatives(steps, wanted)):
                columns[:, number] = column
        return self.rows(columns)


def without(basis: Array, vectors: Array) -> Array:
    """The vectors (k, m, n) less their parts along an orthonormal basis (k, l, n)."""
    return vectors - (vectors @ basis.mT) @ basis if basis.shape[1] else vectors


def _solve_within(
    columns: Array, targets: Array, lows: Array, highs: Array
) -> tuple[Array, Array, Array]:
    """`_solve`, with any coefficient that passes a bound held there and the rest solved again."""
    found, residuals, basis = _solve(columns, targets)
    stuck = np.zeros(found.shape, dtype=bool)
    while (outside := (found < lows) | (found > highs)).any():
        stuck |= outside
        ends = np.where(stuck, np.clip(found, lows, highs), 0)
        rest = targets - (ends[:, None] @ columns)[:, 0]
        found, residuals, basis = _solve(np.where(stuck[:, :, None], 0, columns), rest)
        found = np.where(stuck, ends, found)
    return found, residuals, basis


def _solve(columns: Array, targets: Array) -> tuple[Array, Array, Array]:
    """Coefficients, residuals and an orthonormal basis, by Gram–Schmidt done twice.

    A column that depends on those before it gets the coefficient zero.
    """
    count, size, _ = columns.shape
    scales = np.abs(columns).max(axis=2)
    scales[scales < 1 / _LARGEST] = np.inf
    basis = columns / scales[:, :, None]
    triangle = np.zeros((count, size, size))
    for j in range(size):
        column, earlier = basis[:, j : j + 1], basis[:, :j]
        for _ in range(2 if j else 0):
            parts = column @ earlier.mT
            column -= parts @ earlier
            triangle[:, :j, j] += parts[:, 0]
        length = np.sqrt(column @ column.mT)
        length[length < _DEPENDENT] = np.inf
        column /= length
        triangle[:, j, j] = length[:, 0, 0]
    parts = targets[:, None] @ basis.mT
    residuals = targets - (parts @ basis)[:, 0]
    found = np.zeros((count, size))
    for j in reversed(range(size)):
        known = (triangle[:, j, j + 1 :] * found[:, j + 1 :]).sum(axis=1)
        found[:, j] = (parts[:, 0, j] - known) / triangle[:, j, j]
    return found / scales, residuals, basis
