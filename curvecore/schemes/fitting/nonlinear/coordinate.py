"""The fit of a model to one coordinate of the points, and how far it can be trusted."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Mask, norm
from curvecore.curve.fit import Remark
from curvecore.errors import listed
from curvecore.numerics.holes import Hole, find_holes, with_holes_filled
from curvecore.schemes.fitting.nonlinear.descent import linearise
from curvecore.schemes.fitting.nonlinear.problem import BLUR_MARGIN, ModelProblem
from curvecore.schemes.fitting.nonlinear.search import TWO_ERRORS
from curvecore.schemes.fitting.nonlinear.solve import Solution
from curvecore.schemes.fitting.uncertainty import Uncertainty

# Parameters whose effects cancel to this share cannot be told apart.
_DEPENDENT = 1e-12
# A parameter with more than this share in a direction that changes nothing is not determined.
_INVOLVED = 1e-4
# A further step that would lower χ² by this much moves the parameters a tenth of their errors.
_SETTLED = 0.01
# The formula is far from linear if a shift by one error has this many times more or less effect.
_FAR_FROM_LINEAR = 5


class _Directions(NamedTuple):
    """As columns, the directions that change some rows by `singular`, and those that do not."""

    singular: Array
    active: Array
    idle: Array


def _split(rows: Array) -> _Directions:
    size = rows.shape[1]
    if not rows.size:
        return _Directions(np.empty(0), np.empty((size, 0)), np.eye(size))
    _, singular, directions = np.linalg.svd(np.linalg.qr(rows, mode="r"))
    rank = np.count_nonzero(singular > _DEPENDENT * max(singular[0], 1))
    return _Directions(singular[:rank], directions[:rank].T, directions[rank:].T)


@dataclass(frozen=True, eq=False)
class CoordinateFit:
    """A solved problem, whose x is measured from `origin`. It knows only the free parameters.

    `conversion` (p, p) takes its parameters to those of the same curve with x measured from zero.
    It is None where those are too large to hold, and the parameters are reported as they are.
    """

    problem: ModelProblem
    solution: Solution
    origin: float
    conversion: Array | None

    @property
    def parameters(self) -> Array:
        return self._converted(self.solution.values)

    def predict(self, x: Array) -> Array:
        formula, values = self.problem.formula, self.solution.values
        return with_holes_filled(lambda at: formula(at, values), self.holes, x - self.origin)

    @cached_property
    def holes(self) -> list[Hole]:
        """The removable holes of the curve, in the x of the problem."""
        return find_holes(self.problem.formula.given(self.solution.values), *self.problem.domain)

    def _slopes(self, x: Array) -> Array:
        """The derivative by each parameter, at the x of the problem."""
        formula, values = self.problem.formula, self.solution.values
        return with_holes_filled(lambda at: formula.jacobian(at, values), self.holes, x)

    @cached_property
    def blur(self) -> float:
        """How far rounding can move the curve."""
        sites = self.problem.sites
        for hole in self.holes:
            sites = sites[~hole.covers(sites)]
        return float(self.problem.formula.rounding(sites, self.solution.values).max(initial=0))

    @property
    def freedom(self) -> int:
        return int(np.count_nonzero(~self.problem.held)) - int(self._spread.shape[1])

    def design(self, x: Array) -> Array:
        """The derivative (k, p) of the curve by each parameter."""
        return self._slopes(x - self.origin)

    @cached_property
    def uncertainty(self) -> Uncertainty | None:
        """None where there is no point to spare, and the noise is not known."""
        problem = self.problem
        if self.freedom <= 0 and problem.noise is None:
            return None

        def curve_gains(x: Array) -> Array:
            return norm(self.design(x) @ self._spread)

        return Uncertainty(
            self.freedom,
            lambda: np.array([self._misfit]),
            lambda: np.where(self._undetermined, np.inf, self._gains),
            curve_gains,
            problem.noise,
        )

    @cached_property
    def errors(self) -> Array | None:
        if self.uncertainty is None:
            return None
        return self.uncertainty.errors_from(self.uncertainty.coefficient_gains())[:, 0]

    def notes(self, variable: str) -> Iterator[str]:
        problem, values = self.problem, self.solution.values
        if self.conversion is None:
            yield Remark(
                f"The parameters are for {variable} measured from {self.origin:.15g}; "
                "from zero they would be too large to hold."
            )
        if not self._has_converged():
            yield (
                "The fit did not converge, so these may not be the best parameters. "
                "Try start values, bounds or a simpler formula."
            )
        if self._undetermined.any():
            yield (
                f"{self._subject(self._undetermined)} not determined by the data: "
                "other values give the same curve."
            )
        if (vague := self._vague() & ~self._undetermined).any():
            yield (
                f"{self._subject(vague)} barely determined by the data, "
                "so the standard errors are only a rough guide."
            )
        for side, bounds in (("lower", problem.lows), ("upper", problem.highs)):
            for number in np.flatnonzero(values == bounds):
                name = problem.formula.parameters[number]
                yield f"{name} is on its {side} bound, {bounds[number]:.12g}."
        if self.solution.outcome is not None:
            chosen, closest = self.solution.outcome
            two_errors = TWO_ERRORS * chosen.cost / len(problem.y)
            if chosen.cost - closest.cost > two_errors + problem.negligible:
                if closest.broken_at is None:
                    yield (
                        "A curve that swings far more between the points fits closer, "
                        "but no more than noise explains."
                    )
                else:
                    place = f"{variable} = {closest.broken_at + self.origin:.6g}"
                    yield f"A curve with a pole or a gap near {place} fits closer than this one."

    @cached_property
    def _misfit(self) -> float:
        """In extended precision where the machine has it, for data that is met almost exactly."""
        problem = self.problem
        values = list(self.solution.values.astype(np.longdouble))
        with np.errstate(all="ignore"):
            curve = problem.formula.program.run(problem.sites.astype(np.longdouble), values)[-1]
            rows = problem.rows(np.broadcast_to(curve, problem.sites.shape))
        residuals = problem.y.astype(np.longdouble) * problem.roots - rows
        return float((residuals[~problem.held] ** 2).sum())

    @cached_property
    def _decomposition(self) -> tuple[Array, Mask]:
        problem = self.problem
        size = len(problem.lows)
        if not size:
            return np.empty((0, 0)), np.zeros(0, dtype=bool)
        slopes = self._slopes(problem.sites)
        rows = problem.rows(np.where(np.isfinite(slopes), slopes, 0).T).T
        rows[problem.held] *= problem.roots.min() / problem.roots.max()
        scales = np.abs(rows).max(axis=0)
        scales[scales < 1e-300] = np.inf
        rows = rows / scales
        # A held row has no noise: it only limits the directions in which the parameters can move.
        allowed = _split(rows[problem.held]).idle
        singular, active, idle = _split(rows[~problem.held] @ allowed)
        spread = allowed @ active / singular / scales[:, None]
        return spread, np.abs(allowed @ idle).max(axis=1, initial=0) > _INVOLVED

    @property
    def _spread(self) -> Array:
        """S (p, rank), where S Sᵀ is the covariance of the parameters under noise of size 1."""
        return self._decomposition[0]

    @property
    def _undetermined(self) -> Mask:
        return self._decomposition[1]

    @property
    def _gains(self) -> Array:
        gains: Array = np.hypot.reduce(self._converted(self._spread), axis=1, initial=0)
        return gains

    def _converted(self, values: Array) -> Array:
        return values if self.conversion is None else self.conversion @ values

    def _has_converged(self) -> bool:
        """Whether another step would move the parameters by a small part of their errors."""
        problem, values = self.problem, self.solution.values
        if not problem.nonlinear or problem.held.any():
            return True
        at = problem.attempt(values[None])
        gain = linearise(problem.along_corners(values), at).gains[0]
        rounding = ((BLUR_MARGIN * problem.blur(values) * problem.roots) ** 2).sum()
        return bool(gain <= _SETTLED * at.costs[0] / len(problem.y) + rounding)

    def _vague(self) -> Mask:
        """Parameters with errors above their values, over which the formula is far from linear."""
        problem, values = self.problem, self.solution.values
        if self.uncertainty is None or self.errors is None or not problem.nonlinear:
            return np.zeros(len(values), dtype=bool)
        # If it were linear, each of these shifts would change the rows by just the noise.
        noise = self.uncertainty.noise[0]
        shifts = (self._spread / self._gains[:, None]) @ self._spread.T * noise
        here = problem.curves(values[None], problem.sites)
        vague = np.zeros(len(values), dtype=bool)
        for sign in (-1, 1):
            moved = problem.rows(problem.curves(values + sign * shifts, problem.sites) - here)
            change = norm(moved[:, ~problem.held])
            # Where the data is met exactly, a shift can be lost in rounding.
            margin = np.sqrt(problem.negligible / len(problem.y))
            least, most = noise / _FAR_FROM_LINEAR - margin, noise * _FAR_FROM_LINEAR + margin
            vague |= ~((least <= change) & (change <= most))
        return vague & (self.errors > np.abs(values))

    def _subject(self, chosen: Mask) -> str:
        names = np.array(self.problem.formula.parameters)[chosen]
        return f"{listed(names)} {'are' if len(names) > 1 else 'is'}"
