"""From a problem and any start values to its solution: by one descent, or by a search."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.schemes.fitting.nonlinear.calm import find_break, fine_grid
from curvecore.schemes.fitting.nonlinear.descent import descend
from curvecore.schemes.fitting.nonlinear.problem import ModelProblem
from curvecore.schemes.fitting.nonlinear.search import Outcome, search
from curvecore.schemes.fitting.nonlinear.tidy import tidy

# The last descent ends when this share of the cost is left to gain, or after a number of steps
# that keeps a long table quick.
_TOLERANCE = 1e-13
_STEPS_TIMES_POINTS = 3_000_000
_FEWEST_STEPS, _MOST_STEPS = 20, 300
_TIDYING_POINTS = 1000
# Held rows weigh this much more again while they are made exact, in at most so many rounds.
_STIFFENING = 100
_HOLDING_ROUNDS = 6
_CORNER_ROUNDS = 2
# A held row is met once it misses by this share of the largest goal, which is rounding.
_EXACT = 1e-14


class Solution(NamedTuple):
    """The parameters, and what the search passed over for them; None where there was no search."""

    values: Array
    outcome: Outcome | None = None


def solve(problem: ModelProblem, start: Mapping[int, float]) -> Solution | None:
    """None if no parameters were found with which the formula has a value at every point."""
    lows, highs = problem.lows, problem.highs
    start = {
        k: float(np.clip(start[k], lows[k], highs[k])) for k in start if k in problem.nonlinear
    }
    if len(start) == len(problem.nonlinear):
        values = finished(problem, np.array([start.get(k, 0.0) for k in range(len(lows))]))
        if not start:
            return None if values is None else Solution(values)
        if values is not None and find_break(problem, values, fine_grid(problem)) is None:
            return Solution(values)
    elif start:
        found = _searched(_Inputs.of(problem, start))
        if found and found.outcome and found.outcome.chosen.broken_at is None:
            return found
    # Start values that lead to no curve are set aside.
    return _searched(_Inputs.of(problem, {}))


@dataclass(frozen=True)
class _Inputs:
    """What a search depends on, in a form that can be the key of a cache."""

    digest: bytes
    problem: ModelProblem = field(compare=False)
    start: Mapping[int, float] = field(compare=False)

    @staticmethod
    def of(problem: ModelProblem, start: Mapping[int, float]) -> "_Inputs":
        settings = (problem.formula.text, problem.domain, problem.closed, problem.rounds)
        digest = hashlib.sha256(repr((settings, sorted(start.items()))).encode())
        for array in (
            problem.x,
            problem.y,
            problem.roots,
            problem.held,
            problem.lows,
            problem.highs,
        ):
            digest.update(array.tobytes())
        return _Inputs(digest.digest(), problem, start)


@lru_cache(maxsize=24)
def _searched(inputs: _Inputs) -> Solution | None:
    problem = inputs.problem
    outcome = search(problem, inputs.start)
    if outcome is None:
        return None
    values = tidy(problem.thinned(_TIDYING_POINTS), outcome.chosen.values, inputs.start)
    settled = finished(problem, values)
    return None if settled is None else Solution(settled, outcome)


def finished(problem: ModelProblem, start: Array) -> Array | None:
    """The nearest minimum on all the points, with the held rows met if they can be."""
    if not len(start):
        return start if np.isfinite(problem.attempt(start[None]).costs[0]) else None
    most_steps = int(np.clip(_STEPS_TIMES_POINTS / len(problem.x), _FEWEST_STEPS, _MOST_STEPS))
    found = descend(problem, start[None], most_steps, _TOLERANCE)
    if not np.isfinite(found.costs[0]):
        return None
    values = found.values
    for _ in range(_CORNER_ROUNDS):
        if (creased := problem.along_corners(values[0])) is problem:
            break
        # Stalled at a corner, the other parameters have yet to settle. Then it may be left.
        values = descend(creased, values, most_steps, _TOLERANCE).values
        values = descend(problem, values, most_steps, _TOLERANCE).values
    linear = np.array(problem.linear, dtype=int)
    at_bound = ((values[0] == problem.lows) | (values[0] == problem.highs))[linear]
    if at_bound.any() or problem.held.any():
        # The linear solve never lets go of a bound that it has met, but a descent does.
        problem = replace(problem, linear=tuple(linear[~at_bound].tolist()))
        values = descend(problem, values, most_steps, _TOLERANCE).values
    if problem.held.any():
        values = _held_exactly(problem, values, most_steps)
    return np.array(values[0])


def _held_exactly(problem: ModelProblem, values: Array, most_steps: int) -> Array:
    """The method of multipliers: aim each held row past its goal by as much as it falls short."""
    goals = aims = problem.y
    roots = np.where(problem.held, _STIFFENING * problem.roots, problem.roots)
    for _ in range(_HOLDING_ROUNDS):
        values = descend(replace(problem, y=aims, roots=roots), values, most_steps, 0).values
        shortfall = np.where(problem.held, problem.misses(values[0]), 0)
        if np.abs(shortfall).max() <= _EXACT * np.abs(goals).max():
            break
        aims = aims + shortfall
    return values
