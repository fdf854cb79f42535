"""What the shape of a formula says about its parameters."""

from collections.abc import Collection
from functools import lru_cache

from curvecore.numerics.formula import Formula
from curvecore.numerics.syntax import (
    Call,
    Node,
    Number,
    Operation,
    Parameter,
    Variable,
    has_variable,
    parameter_names,
    walk,
)

WAVES = ("sin", "cos", "tan")
# The power of its argument's size that each of these functions has.
ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3, "abs": 1.0}
_CONSTANT, _LINEAR, _NONLINEAR = range(3)


def signed_terms(node: Node, sign: int = 1) -> list[tuple[int, Node]]:
    """The terms of a sum, each with its sign. Anything else is a sum of one term."""
    if not isinstance(node, Operation) or node.operator not in "+-":
        return [(sign, node)]
    right = signed_terms(node.right, sign if node.operator == "+" else -sign)
    return right if node.is_negation else signed_terms(node.left, sign) + right


def growth(node: Node) -> float:
    """The power of x that a node grows as; 1 for a function of x that is no power."""
    if isinstance(node, Call):
        if node.function in ROOTS:
            return growth(node.argument) * ROOTS[node.function]
        return 1 if has_variable(node) else 0
    if not isinstance(node, Operation):
        return 1 if isinstance(node, Variable) else 0
    left, right = growth(node.left), growth(node.right)
    match node.operator:
        case "*":
            return left + right
        case "/":
            return left - right
        case "^" if isinstance(node.right, Number):
            return left * node.right.value
    return max(left, right, key=abs)


@lru_cache(maxsize=64)
def linear_parameters(formula: Formula) -> tuple[int, ...]:
    """The numbers of a large set of parameters that one linear solve can find together."""
    names = formula.parameters
    alone = [name for name in names if _dependence(formula.tree, {name}) == _LINEAR]
    largest: set[str] = set()
    for first in alone:
        if first in largest:
            continue
        chosen = {first}
        for name in alone:
            if _dependence(formula.tree, chosen | {name}) == _LINEAR:
                chosen.add(name)
        largest = max(largest, chosen, key=len)
    return tuple(number for number, name in enumerate(names) if name in largest)


def _dependence(node: Node, names: Collection[str]) -> int:
    if isinstance(node, Call):
        return _CONSTANT if _dependence(node.argument, names) == _CONSTANT else _NONLINEAR
    if not isinstance(node, Operation):
        return _LINEAR if isinstance(node, Parameter) and node.name in names else _CONSTANT
    left, right = _dependence(node.left, names), _dependence(node.right, names)
    if node.operator in "+-":
        return max(left, right)
    if node.operator == "*":
        return min(left + right, _NONLINEAR)
    if node.operator == "/":
        return left if right == _CONSTANT else _NONLINEAR
    return _CONSTANT if left == right == _CONSTANT else _NONLINEAR


def term_groups(formula: Formula, among: Collection[int]) -> list[tuple[int, ...]]:
    """For each term of the formula, such as one peak of several, its parameters `among` these."""
    groups = []
    for term in _outer_terms(formula.tree):
        numbers = [formula.parameters.index(name) for name in parameter_names(term)]
        groups.append(tuple(number for number in numbers if number in among))
    return [group for group in dict.fromkeys(groups) if group]


def _outer_terms(node: Node) -> list[Node]:
    """The terms of a sum, looking through a constant factor in front of it."""
    if isinstance(node, Operation):
        if node.operator in "+-":
            return _outer_terms(node.left) + _outer_terms(node.right)
        if node.operator == "*" and not has_variable(node.left):
            inner = _outer_terms(node.right)
            if len(inner) > 1:
                return [node.left, *inner]
    return [node]


def positions(tree: Node) -> list[str]:
    """The parameters that are added to x or taken from it."""
    found = []
    for node in walk(tree):
        if isinstance(node, Operation) and node.operator in "+-":
            for one, other in ((node.left, node.right), (node.right, node.left)):
                if isinstance(one, Variable) and isinstance(other, Parameter):
                    found.append(other.name)
    return found


def wave_arguments(tree: Node) -> list[Node]:
    calls = [node for node in walk(tree) if isinstance(node, Call)]
    return [call.argument for call in calls if call.function in WAVES]
