"""Formulas as a short list of assignments, and their spelling in each language."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve, Space
from curvecore.numerics.evaluation import FUNCTIONS, OPERATORS
from curvecore.numerics.syntax import Call, Node, Number, Operation, Parameter, Variable

_HIGHEST_DEGREE = 200
_U, _Y = Parameter("u"), Parameter("y")


class Assignment(NamedTuple):
    """`name` is u or y. In `value`, a `Parameter` stands for what was last given that name."""

    name: str
    value: Node


@dataclass(frozen=True)
class Steps:
    """Assignments, of which the last gives y. `method` describes them for the header."""

    assignments: tuple[Assignment, ...]
    method: str

    def __call__(self, x: Array) -> Array:
        """Values (k, 1), computed in the precision of x."""
        known: dict[str, Any] = {}

        def value(node: Node) -> Any:
            if isinstance(node, Number):
                return x.dtype.type(node.value)
            if isinstance(node, Variable):
                return x
            if isinstance(node, Parameter):
                return known[node.name]
            if isinstance(node, Call):
                return FUNCTIONS[node.function](value(node.argument))
            return OPERATORS[node.operator](value(node.left), value(node.right))

        for name, node in self.assignments:
            known[name] = value(node)
        return np.broadcast_to(known["y"], x.shape)[:, None]


def plus(node: Node, number: float) -> Node:
    if number == 0:
        return node
    return Operation("+" if number > 0 else "-", node, Number(abs(float(number))))


def polynomial_steps(curve: Curve, space: Space) -> Iterator[Steps]:
    """Ways to write a function that may be one polynomial, plainest first. Check them before use.

    The variable runs from −2 to 2, where products of many differences stay near 1.
    """
    low, high = curve.domain
    middle, unit = (low + high) / 2, (high - low) / 4
    x: Node = Call("ln", Variable()) if space.log_x else Variable()
    start = Assignment("u", Operation("/", plus(x, -middle), Number(unit)))
    finish = [Assignment("y", Call("exp", _Y))] if space.log_y else []

    def steps(coefficients: Array, nodes: Array, form: str) -> Steps:
        logs = f" of {space.description}" if any(space) else ""
        method = f"A polynomial of degree {len(nodes) - 1}{logs}, {form}"
        return Steps((start, *_nested(coefficients, nodes), *finish), method)

    def crowded(degree: int) -> Array:
        """Chebyshev's points."""
        return np.clip(middle + 2 * unit * np.cos(np.linspace(0, np.pi, degree + 1)), low, high)

    # Pieces of a lower degree may stand in for a polynomial through many points.
    most = min(max(curve.degree, 2 * len(curve.points)), _HIGHEST_DEGREE)
    at = crowded(2 * most)
    y = curve(at)[:, 1]
    series = np.abs(np.polynomial.chebyshev.chebfit((at - middle) / unit / 2, y - y[0], most))
    noise = 2e-14 * np.ptp(y) + 4 * np.spacing(np.abs(y).max())
    at = crowded(int(np.flatnonzero(series > noise).max(initial=1)))
    differences, nodes = _newton((at - middle) / unit, curve(at)[:, 1])
    powers = differences[-1:]
    for node, difference in zip(nodes[-2::-1], differences[-2::-1]):
        powers = np.r_[difference, powers] - node * np.r_[powers, 0]
    yield steps(powers, np.zeros(len(nodes)), "by Horner's rule")
    yield steps(differences, nodes, "in Newton's form")
    # One that swings widely is known best at its own points.
    at = np.unique(np.clip(curve.points[:, 0], low, high))
    if 1 < len(at) <= _HIGHEST_DEGREE:
        yield steps(*_newton((at - middle) / unit, curve(at)[:, 1]), "in Newton's form")


def _newton(nodes: Array, values: Array) -> tuple[Array, Array]:
    """The divided differences, and the nodes in their order."""
    order = _leja_order(nodes)
    nodes, differences = nodes[order], values[order]
    for k in range(1, len(nodes)):
        differences[k:] = (differences[k:] - differences[k - 1]) / (nodes[k:] - nodes[k - 1])
    return differences, nodes


def _leja_order(nodes: Array) -> list[int]:
    """Each node as far as can be from those before it, which keeps Newton's form stable."""
    order, distances = [0], np.abs(nodes - nodes[0])
    for _ in nodes[1:]:
        order.append(int(distances.argmax()))
        distances *= np.abs(nodes - nodes[order[-1]])
    return order


def _nested(coefficients: Array, nodes: Array) -> list[Assignment]:
    steps = [Assignment("y", Number(float(coefficients[-1])))]
    for coefficient, node in zip(coefficients[-2::-1], nodes[-2::-1]):
        steps.append(Assignment("y", plus(Operation("*", _Y, plus(_U, -node)), coefficient)))
    return steps
