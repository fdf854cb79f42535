"""Levenberg–Marquardt from many starts at once."""

from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.schemes.fitting.nonlinear.problem import ModelProblem, Trials, without

# Marquardt's start. The damping then falls after a gain, and rises ever faster after failures.
_FIRST_DAMPING = 1e-3
_EASING, _STIFFENING = 1 / 6, 3
# With more damping than this, a step is too short to lower the cost.
_MOST_DAMPING = 1e8
# A direction this much weaker than the strongest is only rounding.
_SINGULAR = 1e-13
_FAILURES_BEFORE_FULL_STEP = 3


class Linearised(NamedTuple):
    """The singular value decomposition of each scaled Jacobian, and the residual's parts in it."""

    singular: Array
    directions: Array
    parts: Array
    scales: Array

    @property
    def gains(self) -> Array:
        """How much an undamped step would lower each cost, if the formula were linear."""
        gains: Array = (self.parts**2).sum(axis=1)
        return gains

    def steps(self, damping: Array) -> Array:
        softened = self.singular**2 + damping[:, None] * self.singular[:, :1] ** 2
        along = self.parts * self.singular / np.maximum(softened, 1e-300)
        steps: Array = (along[:, None] @ self.directions)[:, 0] / self.scales
        return steps


def descend(problem: ModelProblem, starts: Array, most_steps: int, tolerance: float) -> Trials:
    """Improve each start until less than `tolerance` of its cost is left to gain."""
    best = problem.attempt(starts)
    free = problem.nonlinear
    if not free:
        return best
    damping, failures = np.full(len(starts), _FIRST_DAMPING), np.zeros(len(starts))
    scales = np.zeros((len(starts), len(free)))
    going = np.flatnonzero(np.isfinite(best.costs))
    for _ in range(most_steps):
        if not len(going):
            break
        now = Trials(*(part[going] for part in best))
        # A scale shrinks only slowly, or a parameter whose effect fades would be flung far away.
        local = linearise(problem, now, scales[going] / 2)
        scales[going] = local.scales
        moved = now.values.copy()
        # Along a very narrow valley a damped step gains less than rounding, but a full one works.
        bold = failures[going] == _FAILURES_BEFORE_FULL_STEP
        moved[:, free] += local.steps(np.where(bold, 0, damping[going]))
        tried = problem.attempt(np.clip(moved, problem.lows, problem.highs))
        better = tried.costs < now.costs
        for kept, new in zip(best, tried):
            kept[going[better]] = new[better]
        damping[going] *= np.where(better, _EASING, _STIFFENING * 2 ** failures[going])
        damping[going[better & bold]] = _SINGULAR**2
        failures[going] = np.where(better, 0, failures[going] + 1)
        unfinished = local.gains > tolerance * now.costs + problem.rounding / len(problem.y)
        going = going[unfinished & (damping[going] < _MOST_DAMPING)]
    return best


def linearise(problem: ModelProblem, at: Trials, least_scales: Array | float = 0.0) -> Linearised:
    """The problem near each trial, without the parameters that are pressed against a bound."""
    free = problem.nonlinear
    jacobians = problem.jacobians(at.values)
    scales = np.maximum(np.abs(jacobians).max(axis=2), np.maximum(least_scales, 1e-300))
    jacobians = without(at.basis, jacobians / scales[:, :, None])
    if problem.walls is not None:
        normals = problem.walls / scales[:, None]
        jacobians = jacobians - np.linalg.pinv(normals) @ (normals @ jacobians)
    values, residuals = at.values[:, free], at.residuals[:, None]
    pull = (residuals @ jacobians.mT)[:, 0]
    jacobians[np.where(pull > 0, values >= problem.highs[free], values <= problem.lows[free])] = 0
    columns = np.concatenate([jacobians, residuals], axis=1).mT
    triangle = np.asarray(np.linalg.qr(columns, mode="r"))
    left, singular, directions = np.linalg.svd(triangle[:, :, :-1], full_matrices=False)
    parts = (triangle[:, None, :, -1] @ left)[:, 0]
    parts[singular < _SINGULAR * np.maximum(singular[:, :1], 1)] = 0
    return Linearised(singular, directions, parts, scales)
