"""Random values for a formula's parameters, on the scales that the formula and the data imply.

A wanted size is handed down the syntax tree. The argument of `exp` should change by a few units
across the data, and that of `sin` by some periods. A term should matter beside the others of its
sum, which puts the `a` of `x - a` among the points. A factor makes up what the other one lacks.
So the guesses follow the units of x and y, whatever they are.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.numerics.evaluation import Program
from curvecore.numerics.syntax import (
    EXTREMES,
    Call,
    Node,
    Number,
    Operation,
    Parameter,
    has_variable,
    walk,
)
from curvecore.schemes.fitting.nonlinear.clues import Clues
from curvecore.schemes.fitting.nonlinear.problem import ModelProblem
from curvecore.schemes.fitting.nonlinear.structure import ROOTS, WAVES, growth, signed_terms

# A part of the formula is measured at so many of the points.
_PROBES = 9
# Ranges that guesses are drawn from, evenly in their decades. They need only be the right size
# to within a descent's reach.
_NEAR_ONE = (0.3, 3)
_ANY_CONSTANT = (0.1, 10)
_POWERS = (0.2, 6)
_RIVAL_SHARE = (0.1, 3)
_WIDTHS_BEYOND = (0.01, 10)
# The chances of a positive sign. People write formulas so that most parameters are positive, and
# most exponentials decay.
_POSITIVE = 0.7
_POSITIVE_POWER = 0.6
_GROWING = 0.3
# A feature's sharpness is raised to the power of x in its argument, but to no more than this.
_HIGHEST_GROWTH = 4
# Of the range of y. It lifts an aim off zero, which has no logarithm and no inverse.
_OFF_ZERO = 1e-3


class Aim(NamedTuple):
    """What a node should come to, for each guess.

    size   its value at `place`; or where `place` is NaN, how much it changes across the data
    level  the value that a sum should pass through among the points
    """

    size: Array
    place: Array
    level: Array | float = 0.0


def guess(problem: ModelProblem, clues: Clues, count: int, known: Mapping[int, Array]) -> Array:
    """Sets of parameters (count, p). Those `known`, by number, keep their values (count,)."""
    guesser = _Guesser(problem, clues, count, known)
    y = problem.y[: len(problem.x)]
    picks = clues.random.integers(len(y), size=count)
    guesser.settle(problem.formula.tree, Aim(y[picks] + _OFF_ZERO * np.ptp(y), problem.x[picks]))
    return np.column_stack([guesser.values[name] for name in problem.formula.parameters])


class _Guesser:
    def __init__(
        self, problem: ModelProblem, clues: Clues, count: int, known: Mapping[int, Array]
    ) -> None:
        self.problem, self.clues, self.count = problem, clues, count
        self.names = problem.formula.parameters
        self.values = {self.names[number]: column for number, column in known.items()}
        self.probes = problem.x[np.linspace(0, len(problem.x) - 1, _PROBES).astype(int)]
        self.everywhere = np.full(count, np.nan)

    def settle(self, node: Node, aim: Aim) -> None:
        """Give values to the parameters beneath a node that have none yet."""
        if self.is_settled(node):
            return
        if isinstance(node, Parameter):
            self.values[node.name] = self.within_bounds(node.name, aim.size)
        elif isinstance(node, Call):
            self.settle_call(node, aim)
        elif isinstance(node, Operation) and node.operator in "+-":
            self.settle_sum(node, aim)
        elif isinstance(node, Operation) and node.operator in "*/":
            self.settle_product(node, aim)
        elif isinstance(node, Operation) and node.operator in EXTREMES:
            # The corner should lie among the points, which is where the difference passes zero.
            self.settle_sum(Operation("-", node.left, node.right), aim._replace(level=0.0))
        elif isinstance(node, Operation):
            self.settle_power(node, aim)

    def settle_call(self, node: Call, aim: Aim) -> None:
        clues, count = self.clues, self.count
        if node.function in ROOTS:
            inner = Aim(np.abs(aim.size) ** (1 / ROOTS[node.function]), aim.place)
        elif node.function in WAVES and has_variable(node):
            phases = clues.random.uniform(-np.pi, np.pi, count)
            inner = Aim(2 * np.pi * clues.cycles(count), self.everywhere, phases)
        elif node.function in ("asin", "acos"):
            inner = Aim(clues.random.uniform(-1, 1, count), self.everywhere)
        elif node.function == "exp":
            inner = self.exponent_aim(node.argument, aim)
        else:
            inner = Aim(self.change(node.argument) * clues.signs(count, _POSITIVE), self.everywhere)
        self.settle(node.argument, inner)

    def exponent_aim(self, exponent: Node, aim: Aim) -> Aim:
        # With no factor in front, the exponent itself must bring the power to its size.
        level = self.clues.mix(np.zeros(self.count), np.log(np.abs(aim.size) + 1e-300))
        size = self.change(exponent) * self.clues.signs(self.count, _GROWING)
        return Aim(size, self.everywhere, level)

    def settle_power(self, node: Operation, aim: Aim) -> None:
        clues, count = self.clues, self.count
        base, exponent = node.left, node.right
        if not has_variable(exponent):
            sizes = clues.between(*_POWERS, count) * clues.signs(count, _POSITIVE_POWER)
            self.settle(exponent, Aim(sizes, aim.place))
            root = np.abs(aim.size) ** (1 / self.measure(exponent, aim.place))
            if isinstance(exponent, Number) and exponent.value % 2 == 1:
                root *= np.sign(aim.size)
            self.settle(base, Aim(root, aim.place))
            return
        inner = self.exponent_aim(exponent, aim)
        if self.is_settled(exponent):
            size = np.exp(inner.size / self.measure(exponent, self.everywhere))
            self.settle(base, Aim(size, clues.places(count)))
            return
        self.settle(base, Aim(clues.between(*_ANY_CONSTANT, count), clues.places(count)))
        logarithm = np.log(np.abs(self.measure(base, clues.places(count))))
        self.settle(exponent, Aim(inner.size / logarithm, inner.place, inner.level / logarithm))

    def settle_product(self, node: Operation, aim: Aim) -> None:
        """The factor that is freest to take any size goes last, and makes up the rest."""
        left_last = self.freedom(node.left) >= self.freedom(node.right)
        first, last = (node.right, node.left) if left_last else (node.left, node.right)
        self.settle(first, aim._replace(size=self.clues.between(*_NEAR_ONE, self.count)))
        factor = self.measure(first, aim.place)
        if node.operator == "*":
            self.settle(last, Aim(aim.size / factor, aim.place, aim.level / factor))
        elif left_last and has_variable(first) and not has_variable(last):
            reciprocal = self.measure(Operation("/", Number(1.0), first), aim.place)
            self.settle(last, Aim(aim.size / reciprocal, aim.place))
        elif left_last:
            self.settle(last, Aim(aim.size * factor, aim.place, aim.level * factor))
        else:
            self.settle(last, Aim(factor / aim.size, aim.place))

    def settle_sum(self, node: Operation, aim: Aim) -> None:
        """One term sets the scale, and the others are made to matter beside it."""
        terms = signed_terms(node)
        terms.sort(key=lambda term: (self.can_scale(term[1]), not has_variable(term[1])))
        lead_sign, lead = terms[0]
        self.settle(lead, Aim(lead_sign * aim.size, aim.place, lead_sign * aim.level))
        for sign, term in terms[1:]:
            if self.is_settled(term):
                continue
            if has_variable(lead) and not has_variable(term):
                offsets = self.offsets(lead, lead_sign * aim.level)
                self.settle(term, Aim(sign * lead_sign * offsets, aim.place))
            else:
                self.settle(term, self.rival_aim(term, lead, sign * lead_sign))

    def offsets(self, lead: Node, level: Array | float) -> Array:
        """Constants that bring `lead` to a level among the points, beyond them, or nowhere."""
        clues, count = self.clues, self.count
        among = level - self.measure(lead, clues.places(count))
        least, greatest = self.extremes(lead)
        reach = (greatest - least) * clues.between(*_WIDTHS_BEYOND, count)
        beyond = level - clues.mix(least - reach, greatest + reach)
        small = np.maximum(-least, greatest) / self.change(lead) * clues.signs(count, _POSITIVE)
        return clues.mix(among, among, among, beyond, small)

    def rival_aim(self, term: Node, lead: Node, sign: int) -> Aim:
        """As large as `lead` somewhere among the points, or on a scale of its own."""
        clues, count = self.clues, self.count
        places = clues.places(count)
        nearby = clues.random.random(count) < 0.5
        ratios = np.where(nearby, clues.between(*_RIVAL_SHARE, count), self.change(term))
        sizes = sign * clues.signs(count, _POSITIVE) * ratios * self.measure(lead, places)
        return Aim(sizes, np.where(nearby, places, np.nan))

    def change(self, node: Node) -> Array:
        """How much a node changes across the data, if it changes by 1 across a feature."""
        if not has_variable(node):
            return self.clues.between(*_ANY_CONSTANT, self.count)
        return self.clues.sharpness(self.count) ** min(max(abs(growth(node)), 1), _HIGHEST_GROWTH)

    def is_settled(self, node: Node) -> bool:
        return all(part.name in self.values for part in walk(node) if isinstance(part, Parameter))

    def can_scale(self, node: Node) -> bool:
        """Whether parameters that have no value yet can give the node any size."""
        if isinstance(node, Parameter):
            return node.name not in self.values
        if isinstance(node, Call):
            return node.function in ROOTS and self.can_scale(node.argument)
        if not isinstance(node, Operation):
            return False
        if node.operator in "+-":
            return all(self.can_scale(term) for _, term in signed_terms(node))
        if node.operator in EXTREMES:
            return self.can_scale(node.left) and self.can_scale(node.right)
        if node.operator == "^":
            return self.can_scale(node.left) and not has_variable(node.right)
        return self.can_scale(node.left) or self.can_scale(node.right)

    def freedom(self, node: Node) -> tuple[bool, bool, bool]:
        return self.can_scale(node), not self.is_settled(node), not has_variable(node)

    def evaluate(self, node: Node, x: Array) -> Array:
        columns = [self.values.get(name, self.everywhere)[:, None] for name in self.names]
        values = Program(node, self.names).run(x, columns)[-1]
        return np.broadcast_to(values, (self.count, x.shape[-1]))

    def extremes(self, node: Node) -> tuple[Array, Array]:
        values = self.evaluate(node, self.probes)
        values = np.where(np.isfinite(values), values, np.nan)
        return np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)

    def measure(self, node: Node, places: Array) -> Array:
        """The size of a settled node, in the sense of `Aim`."""
        values = self.evaluate(node, places[:, None])[:, 0]
        if not has_variable(node):
            return values
        least, greatest = self.extremes(node)
        return np.where(np.isnan(places), greatest - least, values)

    def within_bounds(self, name: str, values: Array) -> Array:
        number = self.names.index(name)
        low, high = self.problem.lows[number], self.problem.highs[number]
        values = np.where(np.isfinite(values) & (values != 0), values, 1.0)
        if np.isfinite(low) and np.isfinite(high):
            inside = self.clues.random.uniform(low, high, self.count)
        elif np.isfinite(low):
            inside = low + np.abs(values)
        else:
            inside = high - np.abs(values)
        return np.where((low <= values) & (values <= high), values, inside)
