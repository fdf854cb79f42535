"""Of the sets of parameters that give one curve, the set that a person would write down.

Widths and frequencies are positive, then amplitudes. A phase lies within half a turn of zero. Like
terms stand from left to right, or from slow to fast. Each change is kept only if trying it leaves
the curve as it was, so no rule needs to know the formula.
"""

from collections.abc import Collection
from itertools import combinations
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.numerics.evaluation import Program
from curvecore.numerics.syntax import Operation, parameter_names, walk
from curvecore.schemes.fitting.nonlinear.calm import fine_grid
from curvecore.schemes.fitting.nonlinear.problem import ModelProblem
from curvecore.schemes.fitting.nonlinear.structure import positions, term_groups, wave_arguments

# Curves are the same to this share of their range, which is about what a search leaves unsettled.
_SAME = 1e-6
# A level curve has no range, and is compared to this share of its height.
_ROUNDING = 1e-13


class Phase(NamedTuple):
    """A parameter that only shifts a wave, the change that makes a turn, and its tidiest value."""

    number: int
    turn: float
    home: float


def tidy(problem: ModelProblem, values: Array, untouched: Collection[int]) -> Array:
    """The nonlinear parameters whose numbers are in `untouched` keep their values."""
    tidier = _Tidier(problem, values, untouched)
    tidier.make_positive()
    tidier.wrap_phases()
    tidier.order_terms()
    return tidier.values


class _Tidier:
    def __init__(self, problem: ModelProblem, values: Array, untouched: Collection[int]) -> None:
        self.problem, self.formula = problem, problem.formula
        self.values: Array = problem.attempt(values[None]).values[0]
        self.free = [number for number in problem.nonlinear if number not in untouched]
        self.grid = fine_grid(problem)
        self.curve = self.formula(self.grid, self.values)
        self.positions = {self.formula.parameters.index(n) for n in positions(self.formula.tree)}

    def same_curve(self, changed: Array) -> Array | None:
        """The changed values with their linear parameters, if they give the curve again."""
        if (changed < self.problem.lows).any() or (changed > self.problem.highs).any():
            return None
        values: Array = self.problem.attempt(changed[None]).values[0]
        gap = np.abs(self.formula(self.grid, values) - self.curve).max()
        allowed = _SAME * np.ptp(self.curve) + _ROUNDING * np.abs(self.curve).max()
        return values if gap <= allowed else None

    def make_positive(self) -> None:
        phases = [phase.number for phase in self.phases()]
        for number in self.free:
            if self.values[number] >= 0 or number in phases or number in self.positions:
                continue
            # A sign may be free only together with another, as in sin(-b*x - c).
            partners = [k for k in self.free if k != number and (k in phases or self.values[k] < 0)]
            for flipped in ([number], *([number, partner] for partner in partners)):
                changed = self.values.copy()
                changed[flipped] *= -1
                if (found := self.same_curve(changed)) is not None:
                    self.values = found
                    break

    def wrap_phases(self) -> None:
        linear = list(self.problem.linear)
        for number, turn, home in self.phases():
            options = []
            for shift in (0, turn / 2):
                changed = self.values.copy()
                changed[number] += shift
                changed[number] -= turn * np.round((changed[number] - home) / turn)
                if (found := self.same_curve(changed)) is not None:
                    options.append(found)
            self.values = min(
                options,
                key=lambda found: (np.count_nonzero(found[linear] < 0), abs(found[number] - home)),
                default=self.values,
            )

    def phases(self) -> list[Phase]:
        found = []
        for argument in wave_arguments(self.formula.tree):
            program = Program(argument, self.formula.parameters)
            steps = program.run(np.array(self.problem.domain), list(self.values))
            for name in parameter_names(argument):
                number = self.formula.parameters.index(name)
                slopes = np.ravel(program.derivatives(steps, [number])[0])
                if number in self.free and slopes[0] == slopes[-1] != 0:
                    home = self.problem.domain[0] if number in self.positions else 0.0
                    found.append(Phase(number, 2 * np.pi / abs(slopes[0]), home))
        return found

    def order_terms(self) -> None:
        for first, second in combinations(term_groups(self.formula, self.free), 2):
            if len(first) != len(second) or set(first) & set(second):
                continue
            if self.rank(first) > self.rank(second):
                changed = self.values.copy()
                changed[[*first, *second]] = self.values[[*second, *first]]
                if (found := self.same_curve(changed)) is not None:
                    self.values = found

    def rank(self, group: tuple[int, ...]) -> float:
        """A term's position if it has one, or else its rate."""
        phases = [phase.number for phase in self.phases()]
        for number in group:
            if number in self.positions and number not in phases:
                return float(self.values[number])
        number = min(group, key=lambda number: number in phases)
        divides = any(
            self.formula.parameters[number] in parameter_names(node.right)
            for node in walk(self.formula.tree)
            if isinstance(node, Operation) and node.operator == "/"
        )
        return float(1 / self.values[number] if divides else self.values[number])
