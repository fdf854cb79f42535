"""Where x is measured from, for models that cannot be worked out far from zero.

A polynomial is the same family of curves wherever x is measured from, so it is fitted about the
middle of the data, which keeps its digits when x is a year. So is a*exp(-b*x), whose a is beyond
the range of a double when x is a timestamp.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.numerics.formula import Formula
from curvecore.numerics.syntax import Call, Node, Number, Operation, Parameter, Variable, walk
from curvecore.schemes.fitting.nonlinear.descent import descend
from curvecore.schemes.fitting.nonlinear.problem import ModelProblem
from curvecore.schemes.fitting.nonlinear.structure import growth, signed_terms

# A double has 308 decades either way; the rest are left for the factor in front.
_MOST_DECADES = 250
# Points are far from zero if it is this many of their spans away.
_FAR = 5
# The trial of another origin is kept cheap: few points and steps, and a shift by a fiftieth of the
# span. It succeeds at this many times a negligible cost, since so short a descent stops early.
_TRIAL_POINTS, _TRIAL_STEPS, _SHIFTS_IN_SPAN, _SAME_CURVE = 300, 50, 50, 1e4


class Polynomial(NamedTuple):
    """For each parameter, the power of x that it multiplies and the sign of its term."""

    powers: list[int]
    signs: list[int]

    def conversion(self, origin: float) -> Array:
        """The matrix that takes its parameters in x − origin to those in x."""
        shift, powers = np.float64(-origin), self.powers
        binomial_terms = [
            [math.comb(k, j) * shift ** max(k - j, 0) for k in powers] for j in powers
        ]
        matrix: Array = np.array(binomial_terms) * np.outer(self.signs, self.signs)
        return matrix


def as_polynomial(formula: Formula) -> Polynomial | None:
    """None unless every power of x up to the highest has a parameter of its own."""
    terms = signed_terms(formula.tree)
    if len(terms) != len(formula.parameters):
        return None
    powers = []
    for _, term in terms:
        factors = _factors(term)
        others = [_power(factor) for factor in factors if not isinstance(factor, Parameter)]
        if len(others) != len(factors) - 1 or None in others:
            return None
        powers.append(sum(power for power in others if power is not None))
    if sorted(powers) != list(range(len(powers))):
        return None
    return Polynomial(powers, [sign for sign, _ in terms])


def _factors(node: Node) -> list[Node]:
    if isinstance(node, Operation) and node.operator == "*":
        return _factors(node.left) + _factors(node.right)
    return [node]


def _power(node: Node) -> int | None:
    match node:
        case Variable():
            return 1
        case Operation("^", Variable(), Number(value)) if value.is_integer() and value >= 0:
            return int(value)
    return None


def may_overflow(problem: ModelProblem) -> bool:
    """Whether the points lie far from zero, and the formula has a part such as exp(-b*x)."""
    low, high = problem.domain
    return min(abs(low), abs(high)) > _FAR * (high - low) and bool(_exponentials(problem.formula))


def overflows(problem: ModelProblem, values: Array) -> bool:
    """Whether such a part is too large or too small to be made up for by a factor."""
    steps = problem.formula.program.run(np.array(problem.domain), list(values))
    exponents = [np.abs(np.log10(steps[number])) for number in _exponentials(problem.formula)]
    return bool(np.max(exponents) > _MOST_DECADES)


def _exponentials(formula: Formula) -> list[int]:
    """The numbers of the steps that raise something to a multiple of x."""
    found = []
    for number, step in enumerate(formula.program.steps):
        match step.node:
            case Call("exp", exponent) | Operation("^", _, exponent):
                parts = list(walk(exponent))
                plain = all(len(signed_terms(part)) == 1 for part in parts)
                has_call = any(isinstance(part, Call) for part in parts)
                if growth(exponent) == 1 and plain and not has_call:
                    found.append(number)
    return found


def measured_from(problem: ModelProblem, origin: float) -> ModelProblem:
    low, high = problem.domain
    return replace(problem, x=problem.x - origin, domain=(low - origin, high - origin))


def has_free_origin(problem: ModelProblem, values: Array) -> bool:
    """Whether other parameters give the same curve when x is measured from a little further on."""
    problem = problem.thinned(_TRIAL_POINTS)
    curve = problem.formula(problem.x, values)
    low, high = problem.domain
    moved = measured_from(problem, (low - high) / _SHIFTS_IN_SPAN)
    goals = np.append(curve, 0) if problem.closed else curve
    moved = replace(moved, y=goals)
    cost = descend(moved, values[None], _TRIAL_STEPS, 0).costs[0]
    return bool(cost <= _SAME_CURVE * moved.negligible)
