"""What a fitted formula does between the points."""

from functools import lru_cache

import numpy as np

from curvecore.arrays import Array
from curvecore.numerics.evaluation import Program
from curvecore.numerics.formula import Formula
from curvecore.numerics.holes import hole_at
from curvecore.numerics.landmarks import divisors, is_continuous_at
from curvecore.schemes.fitting.nonlinear.problem import ModelProblem
from curvecore.schemes.fitting.nonlinear.structure import positions

# A curve is looked at in three places between each two points, within these totals.
_FEWEST_PLACES, _MOST_PLACES = 600, 6000
# So many zeros of each divisor are looked into, each by five divisions into 256.
_MOST_ZEROS = 8
_DIVISIONS = 5
_SPLITS = np.linspace(0, 1, 257)
# A peak this many times higher than any point counts as a pole.
_TOWERING = 1e4


def fine_grid(problem: ModelProblem) -> Array:
    """Ascending places between the points; uneven, so that no wave can hide among them."""
    knots = np.unique(np.append(problem.x, problem.domain))
    count = int(np.clip(3 * len(knots), _FEWEST_PLACES, _MOST_PLACES))
    steps = (np.arange(count) + np.random.default_rng(0).random(count)) / count
    grid: Array = np.interp(np.r_[0, steps, 1], np.linspace(0, 1, len(knots)), knots)
    return grid


def travel(problem: ModelProblem, values: Array, grid: Array) -> Array:
    """How far each curve goes up and down in all; infinite where it has a gap."""
    distances = np.abs(np.diff(problem.curves(values, grid))).sum(axis=1)
    return np.where(np.isnan(distances), np.inf, distances)


def find_break(problem: ModelProblem, values: Array, grid: Array) -> float | None:
    """A place where the curve has a pole, a jump or no value; None if it is whole."""
    formula = problem.formula
    curve = formula(grid, values)
    if not np.isfinite(curve).all():
        return float(grid[~np.isfinite(curve)][0])
    # A peak that the points see only the far tails of is a pole in all but name.
    for name in positions(formula.tree):
        centre = values[[formula.parameters.index(name)]]
        among = problem.x[0] < centre[0] < problem.x[-1]
        if among and abs(formula(centre, values)[0]) > _TOWERING * np.abs(problem.y).max() > 0:
            return float(centre[0])
    for divisor in _divisor_programs(formula):
        signs = np.sign(divisor.run(grid, list(values))[-1])
        for k in np.flatnonzero(signs[:-1] * signs[1:] < 0)[:_MOST_ZEROS]:
            low, high = grid[k], grid[k + 1]
            for _ in range(_DIVISIONS):
                places = low + (high - low) * _SPLITS
                changed = np.sign(divisor.run(places, list(values))[-1]) != signs[k]
                after = max(int(np.argmax(changed)), 1)
                low, high = places[after - 1], places[after]
            if not _is_harmless(problem, values, low, max(high - low, 4 * np.spacing(abs(low)))):
                return float(low)
    return None


def _is_harmless(problem: ModelProblem, values: Array, place: float, doubt: float) -> bool:
    """Whether a zero of a divisor is a hole, as in sin(x)/x, or a cusp, as in abs(x)^b."""
    formula, (low, high) = problem.formula.given(values), problem.domain
    if is_continuous_at(lambda x: formula(x)[None], place, doubt, low, high):
        return True
    # Rounding can hide that the curve settles down.
    return hole_at(formula, place, high - low) is not None


@lru_cache(maxsize=64)
def _divisor_programs(formula: Formula) -> list[Program]:
    return [Program(node, formula.parameters) for node in divisors(formula.tree)]
