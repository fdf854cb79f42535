"""The syntax tree of a formula, and how to write one out as text."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias


@dataclass(frozen=True)
class Number:
    """A constant. `name` is "pi" or "e" where it was typed so, and empty otherwise."""

    value: float
    name: str = ""


@dataclass(frozen=True)
class Variable:
    """The x, or t, that the formula is a function of."""


@dataclass(frozen=True)
class Parameter:
    """A name whose value a fit is to find."""

    name: str


@dataclass(frozen=True)
class Call:
    """`function` is a key of `FUNCTIONS`."""

    function: str
    argument: "Node"


@dataclass(frozen=True)
class Operation:
    """`operator` is one of + - * / ^ min max. A leading minus is a subtraction from zero."""

    operator: str
    left: "Node"
    right: "Node"

    @property
    def is_negation(self) -> bool:
        return self.operator == "-" and self.left == ZERO


Node: TypeAlias = Number | Variable | Parameter | Call | Operation
ZERO = Number(0.0)

# How tightly each kind of node binds, which decides where brackets are needed.
_SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(5)
_RANKS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
# The operators that are written as calls.
EXTREMES = ("min", "max")


def walk(node: Node) -> Iterator[Node]:
    """The node and all beneath it, from left to right."""
    waiting = [node]
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, Call):
            waiting.append(node.argument)
        elif isinstance(node, Operation):
            waiting += [node.right, node.left]


def parameter_names(node: Node) -> tuple[str, ...]:
    """In order of first appearance."""
    return tuple(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Parameter)))


def has_variable(node: Node) -> bool:
    return any(isinstance(part, Variable) for part in walk(node))


def substitute(node: Node, values: Mapping[str, float], x: Node | None = None) -> Node:
    """The tree with numbers for the named parameters, and no doubled signs such as `+ -2`.

    If `x` is given, it takes the place of the variable.
    """
    if isinstance(node, Variable) and x is not None:
        return x
    if isinstance(node, Parameter) and node.name in values:
        return Number(float(values[node.name]))
    if isinstance(node, Call):
        return Call(node.function, substitute(node.argument, values, x))
    if not isinstance(node, Operation):
        return node
    left, right = substitute(node.left, values, x), substitute(node.right, values, x)
    if node.operator in "+-" and (positive := _without_minus(right)) is not None:
        if node.is_negation:
            return positive
        return Operation("-" if node.operator == "+" else "+", left, positive)
    return Operation(node.operator, left, right)


def _without_minus(node: Node) -> Node | None:
    """The negative of a term that is written with a leading minus; None for any other."""
    if isinstance(node, Number) and node.value < 0:
        return Number(-node.value)
    if not isinstance(node, Operation):
        return None
    if node.is_negation:
        return node.right
    if node.operator in "*/" and (first := _without_minus(node.left)) is not None:
        return Operation(node.operator, first, node.right)
    return None


class Dialect(NamedTuple):
    """How a language writes a number, a call and a power, and how it spaces a product.

    `call` takes the name of a function and the text of its arguments. Where `power` is None, a
    power is a call of "pow".
    """

    number: Callable[[float], str]
    call: Callable[[str, str], str]
    power: str | None = None
    gap: str = " "

    def spell(self, node: Node, names: Mapping[str, str]) -> str:
        """`names` has the text for x, and for any parameter or constant that is to have its own."""

        def write(node: Node, least_rank: int = _SUM) -> str:
            rank = _rank(node)
            if isinstance(node, Number):
                text = names.get(node.name) or self.number(node.value)
            elif isinstance(node, Variable):
                text = names["x"]
            elif isinstance(node, Parameter):
                text = names.get(node.name, node.name)
            elif isinstance(node, Call):
                text = self.call(node.function, write(node.argument))
            elif node.is_negation:
                text = f"-{write(node.right, _POWER)}"
            elif node.operator in EXTREMES or (node.operator == "^" and self.power is None):
                function = "pow" if node.operator == "^" else node.operator
                text, rank = self.call(function, f"{write(node.left)}, {write(node.right)}"), _ATOM
            elif node.operator == "^":
                text = f"{write(node.left, _ATOM)}{self.power}{write(node.right, _ATOM)}"
            else:
                gap, right_rank = (" ", _PRODUCT) if rank == _SUM else (self.gap, _POWER)
                left, right = write(node.left, rank), write(node.right, right_rank)
                text = f"{left}{gap}{node.operator}{gap}{right}"
            return f"({text})" if rank < least_rank else text

        return write(node)


def spell(node: Node, variable: str = "x") -> str:
    """Text that parses to the same values."""

    def number(value: float) -> str:
        # "inf" would be read back as a name.
        return number_text(value).replace("inf", "1e999")

    typed = Dialect(number, "{}({})".format, power="^", gap="")
    return typed.spell(node, {"x": variable, "pi": "pi", "e": "e"})


def _rank(node: Node) -> int:
    if isinstance(node, Operation):
        return _SIGN if node.is_negation else _RANKS.get(node.operator, _ATOM)
    return _SIGN if isinstance(node, Number) and node.value < 0 else _ATOM


def number_text(value: float) -> str:
    """The fewest digits that read back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")
