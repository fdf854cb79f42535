"""The search for the best fit: many guesses, descents from the best, and new guesses for parts.

The random numbers are seeded and the effort is counted, never timed, so every run is the same.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from curvecore import progress
from curvecore.arrays import Array
from curvecore.schemes.fitting.nonlinear.calm import find_break, fine_grid, travel
from curvecore.schemes.fitting.nonlinear.clues import Clues
from curvecore.schemes.fitting.nonlinear.descent import descend
from curvecore.schemes.fitting.nonlinear.guesses import guess
from curvecore.schemes.fitting.nonlinear.problem import ModelProblem
from curvecore.schemes.fitting.nonlinear.structure import term_groups

# A long table is searched on so many of its points, and the best fits are refined on so many.
_SEARCH_POINTS = 300
_REFINING_POINTS = 3000
# A fit that leaves this share of the variance may have missed what the noise hides.
_NOISY = 0.3
# The effort of a round. benchmarks/models.py shows whether it is enough.
_DESCENTS = 32
_GUESSES_PER_DESCENT = 16
_KEPT = 6
# Costs within this share of each other are the same minimum, as far as a short descent can tell.
_ALIKE = 1e-4
# Curves whose travel is within this share of each other are equally calm.
_AS_CALM = 1e-3
# The steps of each heat of a round's descents, and how many descents go on after it.
_HEATS = ((7, _DESCENTS // 2), (8, _KEPT), (20, _KEPT))
# Which of the three best fits lends its parameters to a new guess: mostly the very best.
_PARENTS = (0, 0, 0, 1, 2)
_MOST_IDLE_ROUNDS = 4
# The steps of refining on the few points and on the many, and the share of the cost left to gain.
_REFINING_STEPS = (100, 12)
_REFINED = 1e-10
# Costs within this share of each other are equal, once refined.
_EQUAL = 1e-8
# Guesses are tried on so many values at a time, which stay in the processor's cache.
_BLOCK = 16_000
# A curve with this share of another's travel is preferred wherever chance explains its misfit.
_FAR_CALMER = 0.6
# Two standard errors, as a rise in χ².
TWO_ERRORS = 4
# The further rise in χ² for each factor e of wildness: there are more wild curves to be lucky.
_PRICE_OF_WILDNESS = 3
# Weighted values are near 1, so costs that differ by less than this differ only by rounding.
_NO_COST = 1e-25


class Candidate(NamedTuple):
    """A fit, how far its curve goes up and down, and where it has a pole or gap, if anywhere."""

    values: Array
    cost: float
    travel: float
    broken_at: float | None


class Outcome(NamedTuple):
    """The chosen fit, and the one of least cost, which may be wilder or broken."""

    chosen: Candidate
    closest: Candidate


def search(problem: ModelProblem, start: Mapping[int, float], seed: int = 0) -> Outcome | None:
    """The best fit from guesses that all begin at `start`; None if no guess has a value."""
    random = np.random.default_rng(seed)
    small = problem.thinned(_SEARCH_POINTS)
    pool = _explore(problem, small, start, random)
    values = _refined(pool, small, problem.thinned(_REFINING_POINTS))
    if small is not problem and pool and pool[0].cost > _NOISY * small.variance:
        means = problem.averaged(_SEARCH_POINTS)
        pool = _explore(means, means, start, random)
        values += _refined(pool, means, problem.averaged(_REFINING_POINTS))
    grid = fine_grid(problem)
    # One at a time, since all the points may be very many.
    return _choose(problem, [each for row in values for each in _judged(problem, row[None], grid)])


def _explore(
    problem: ModelProblem,
    small: ModelProblem,
    start: Mapping[int, float],
    random: np.random.Generator,
) -> list[Candidate]:
    """The best fits to the `small` stand-in for a problem, whose own points guide the guesses."""
    grid = fine_grid(small)
    pool: list[Candidate] = []
    # The more parameters, the more rounds must bring nothing before the search ends.
    most_idle_rounds, idle_rounds = min(len(problem.nonlinear), _MOST_IDLE_ROUNDS), 0
    for number in range(problem.rounds):
        progress.report("Fitting the model", number / problem.rounds)
        before = pool[0].cost if pool else np.inf
        guesses = _guesses(problem, pool, start, random)
        pool = _ranked(pool + _judged(small, _improved(small, guesses), grid))
        if not pool:
            continue
        gained = pool[0].cost < before * (1 - _ALIKE) - small.negligible
        idle_rounds = 0 if gained else idle_rounds + 1
        if idle_rounds >= most_idle_rounds or (idle_rounds and pool[0].cost <= small.negligible):
            break
    return pool


def _refined(pool: list[Candidate], small: ModelProblem, larger: ModelProblem) -> list[Array]:
    if not pool:
        return []
    on_few, on_many = _REFINING_STEPS
    values = descend(small, np.array([each.values for each in pool]), on_few, _REFINED).values
    if larger is not small:
        values = descend(larger, values, on_many, _REFINED).values
    return list(values)


def _guesses(
    problem: ModelProblem,
    pool: list[Candidate],
    start: Mapping[int, float],
    random: np.random.Generator,
) -> Array:
    """Guesses that are wholly new, and others that keep all but a part of a good fit."""
    total = _DESCENTS * _GUESSES_PER_DESCENT
    y = problem.y[: len(problem.x)]
    free = [number for number in problem.nonlinear if number not in start]
    parts = term_groups(problem.formula, free) if pool and len(free) > 1 else []
    if len(parts) == 1:
        parts = [(number,) for number in free]
    count = total // (len(parts) + 1)
    batches = []
    if parts:
        unexplained = y - problem.formula(problem.x, pool[0].values)
        clues = Clues(problem.x, unexplained, random)
        best = np.array([each.values for each in pool[:3]])
        for part in parts:
            parents = best[random.choice(_PARENTS, count) % len(best)]
            known = {k: parents[:, k] for k in problem.nonlinear if k not in part}
            batches.append(guess(problem, clues, count, known))
    count = total - count * len(parts)
    known = {number: np.full(count, value) for number, value in start.items()}
    batches.append(guess(problem, Clues(problem.x, y - np.median(y), random), count, known))
    return np.concatenate(batches)


def _improved(problem: ModelProblem, guesses: Array) -> Array:
    """Descend from the best guess of each lot, dropping the worse descents on the way.

    The best of each lot are more varied than the best of all, which tend to share one valley.
    """
    blocks = np.array_split(guesses, max(1, len(guesses) * len(problem.x) // _BLOCK))
    costs = np.concatenate([problem.attempt(block).costs for block in blocks])
    winners = costs.reshape(_DESCENTS, -1).argmin(axis=1)
    values: Array = guesses[np.arange(_DESCENTS) * _GUESSES_PER_DESCENT + winners]
    for steps, survivors in _HEATS:
        found = descend(problem, values, steps, _ALIKE / 100)
        order = np.argsort(found.costs, kind="stable")
        # Descents that have reached the same cost would crowd out slower ones.
        costs = found.costs[order]
        repeated = np.append(False, np.diff(costs) < _ALIKE / 100 * costs[1:])
        values = found.values[order[np.argsort(repeated, kind="stable")][:survivors]]
        if not problem.nonlinear:
            break
    return values


def _judged(problem: ModelProblem, values: Array, grid: Array) -> list[Candidate]:
    trials = problem.attempt(values)
    distances = travel(problem, trials.values, grid)
    return [
        Candidate(row, float(cost), float(distance), find_break(problem, row, grid))
        for row, cost, distance in zip(trials.values, trials.costs, distances)
        if np.isfinite(cost)
    ]


def _ranked(candidates: list[Candidate]) -> list[Candidate]:
    """The best few whole curves that differ, the calmest, and last the best broken one."""
    distinct: list[Candidate] = []
    for each in sorted(candidates, key=lambda each: each.cost):
        if not any(_are_alike(each, other) for other in distinct):
            distinct.append(each)
    whole = [each for each in distinct if each.broken_at is None]
    broken = [each for each in distinct if each.broken_at is not None]
    calmest = sorted(whole[_KEPT:], key=lambda each: each.travel)[:1]
    return whole[:_KEPT] + calmest + broken[:1]


def _are_alike(one: Candidate, other: Candidate) -> bool:
    return (
        abs(one.cost - other.cost) <= _ALIKE * one.cost + _NO_COST
        and abs(one.travel - other.travel) <= _AS_CALM * one.travel
        and (one.broken_at is None) == (other.broken_at is None)
    )


def _choose(problem: ModelProblem, candidates: list[Candidate]) -> Outcome | None:
    if not candidates:
        return None
    candidates = sorted(_without_flukes(problem, candidates), key=lambda each: each.cost)
    whole = [each for each in candidates if each.broken_at is None]
    if not whole:
        return Outcome(candidates[0], candidates[0])
    chosen = best = whole[0]
    for each in whole[1:]:
        equal = each.cost - problem.negligible <= best.cost * (1 + _EQUAL)
        calmer = each.travel < (1 - _AS_CALM) * chosen.travel
        far_calmer = each.travel < _FAR_CALMER * chosen.travel
        if (equal and calmer) or (far_calmer and _is_chance(problem, chosen, each)):
            chosen = each
    return Outcome(chosen, candidates[0])


def _without_flukes(problem: ModelProblem, candidates: list[Candidate]) -> list[Candidate]:
    """Without those that fit closest only by the luck of their rounding.

    Over timestamps, a very fast wave through the points has a phase of 1e12 or so. Its rounding is
    a noise of its own, which now and then resembles that of the data.
    """

    def at_worst(each: Candidate) -> float:
        rounding = problem.rows(problem.formula.rounding(problem.sites, each.values))
        return float(np.sqrt(each.cost) + np.linalg.norm(rounding[~problem.held]))

    surest = min(candidates, key=at_worst)
    least = surest.cost * (1 - _ALIKE) - problem.negligible
    return [each for each in candidates if each.cost >= least]


def _is_chance(problem: ModelProblem, wild: Candidate, calm: Candidate) -> bool:
    """Whether noise explains how much closer a wild curve fits than a calm one.

    Two standard errors are allowed, and more for a wilder curve: there are more such curves to
    choose from, so with few points to spare one of them fits well by luck.
    """
    freedom = max(len(problem.y) - len(problem.lows), 1)
    height = np.ptp(problem.y)
    wildness = (wild.travel + height) / (calm.travel + height)
    allowed = np.exp((TWO_ERRORS + _PRICE_OF_WILDNESS * np.log(wildness)) / freedom)
    return bool(calm.cost - problem.negligible <= wild.cost * allowed)
