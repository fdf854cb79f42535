"""Values and exact derivatives of a syntax tree. Only what is listed here can ever run."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from curvecore.numerics.syntax import Call, Node, Number, Operation, Parameter, Variable

# A NumPy number or an array. They broadcast, so one pass can try many sets of parameters.
Value: TypeAlias = Any


def _special(name: str) -> Callable[[Value], Value]:
    """A function of SciPy's, loaded when it is first used. It has no extended precision."""

    def function(u: Value) -> Value:
        from scipy import special

        u = np.asarray(u)
        return getattr(special, name)(u.astype(float)).astype(u.dtype)

    return function


def _sinc_slope(u: Value, f: Value) -> Value:
    """Near zero the exact form cancels, and the series takes over."""
    square = (np.pi * u) ** 2
    series = -(np.pi**2) * u / 3 * (1 - square / 10 + square**2 / 280)
    return np.where(square < 1e-3, series, (np.cos(np.pi * u) - f) / u)


# sinc is sin(πx)/(πx), as in NumPy and MATLAB.
FUNCTIONS: dict[str, Callable[[Value], Value]] = {
    "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "exp": np.exp, "ln": np.log, "log": np.log, "log10": np.log10, "log2": np.log2,
    "sqrt": np.sqrt, "cbrt": np.cbrt, "abs": np.abs, "sign": np.sign,
    "erf": _special("erf"), "erfc": _special("erfc"), "sinc": np.sinc,
}  # fmt: skip
OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "min": np.minimum, "max": np.maximum,
}  # fmt: skip

_HALF_STEP = 2.0**-53

# The slope of each function, given its argument u and its value f.
_SLOPES: dict[str, Callable[[Value, Value], Value]] = {
    "sin": lambda u, f: np.cos(u),
    "cos": lambda u, f: -np.sin(u),
    "tan": lambda u, f: 1 + f * f,
    "asin": lambda u, f: 1 / np.sqrt(1 - u * u),
    "acos": lambda u, f: -1 / np.sqrt(1 - u * u),
    "atan": lambda u, f: 1 / (1 + u * u),
    "sinh": lambda u, f: np.cosh(u),
    "cosh": lambda u, f: np.sinh(u),
    "tanh": lambda u, f: 1 / np.cosh(u) ** 2,
    "exp": lambda u, f: f,
    "ln": lambda u, f: 1 / u,
    "log": lambda u, f: 1 / u,
    "log10": lambda u, f: 1 / (u * np.log(10)),
    "log2": lambda u, f: 1 / (u * np.log(2)),
    "sqrt": lambda u, f: 0.5 / f,
    "cbrt": lambda u, f: 1 / (3 * f * f),
    "abs": lambda u, f: np.sign(u),
    "sign": lambda u, f: 0 * f,
    "erf": lambda u, f: 2 / np.sqrt(np.pi) * np.exp(-u * u),
    "erfc": lambda u, f: -2 / np.sqrt(np.pi) * np.exp(-u * u),
    "sinc": _sinc_slope,
}


class Step(NamedTuple):
    """One node of a tree. `inputs` are the numbers of the earlier steps that it works on."""

    node: Node
    inputs: tuple[int, ...]
    # The numbers of the parameters that its value depends on.
    parameters: frozenset[int]
    has_variable: bool


class Program:
    """A tree laid out as a list of steps, in which a repeated part is worked out once."""

    def __init__(self, tree: Node, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.steps: list[Step] = []
        self._known: dict[object, int] = {}
        self._add(tree)

    def _add(self, node: Node) -> int:
        inputs: tuple[int, ...] = ()
        key: object = node
        if isinstance(node, Call):
            inputs = (self._add(node.argument),)
            key = (node.function, inputs)
        elif isinstance(node, Operation):
            inputs = (self._add(node.left), self._add(node.right))
            key = (node.operator, inputs)
        if key not in self._known:
            below = [self.steps[number] for number in inputs]
            own = [self.names.index(node.name)] if isinstance(node, Parameter) else []
            parameters = frozenset(own).union(*(step.parameters for step in below))
            has_variable = isinstance(node, Variable) or any(step.has_variable for step in below)
            self._known[key] = len(self.steps)
            self.steps.append(Step(node, inputs, parameters, has_variable))
        return self._known[key]

    def run(self, x: Value, parameters: Sequence[Value]) -> list[Value]:
        """The value of every step; the last is the formula's. The caller silences warnings."""
        values: list[Value] = []
        for node, inputs, _, _ in self.steps:
            if isinstance(node, Operation):
                values.append(OPERATORS[node.operator](values[inputs[0]], values[inputs[1]]))
            elif isinstance(node, Call):
                values.append(FUNCTIONS[node.function](values[inputs[0]]))
            elif isinstance(node, Parameter):
                values.append(parameters[self.names.index(node.name)])
            elif isinstance(node, Number):
                # A double overflows at once, where an integer would work on 9^9^9^9 for ever.
                values.append(np.float64(node.value))
            else:
                values.append(x)
        return values

    def derivatives(self, values: list[Value], wanted: Sequence[int]) -> list[Value]:
        """The derivative by each wanted parameter, by the chain rule from the last step back."""
        needed = frozenset(wanted)
        slopes: dict[int, Value] = {len(self.steps) - 1: np.float64(1)}
        found: dict[int, Value] = {}
        for number in reversed(range(len(self.steps))):
            if (slope := slopes.pop(number, None)) is None:
                continue
            step = self.steps[number]
            if isinstance(step.node, Parameter):
                found[self.names.index(step.node.name)] = slope
            for side, source in enumerate(step.inputs):
                if not needed.isdisjoint(self.steps[source].parameters):
                    part = _chain(step, side, slope, values, values[number])
                    slopes[source] = slopes[source] + part if source in slopes else part
        return [found[number] for number in wanted]

    def rounding(self, values: list[Value]) -> Value:
        """A bound on the result's error, if x and the numbers are exact and each step rounds."""
        errors: list[Value] = []
        for step, value in zip(self.steps, values):
            error = _HALF_STEP * np.abs(value) if step.inputs else 0.0
            for side, source in enumerate(step.inputs):
                if self.steps[source].inputs:
                    carried = np.abs(_chain(step, side, errors[source], values, value))
                    error = error + np.where(np.isfinite(carried), carried, 0)
            errors.append(error)
        return errors[-1]


def _chain(step: Step, side: int, slope: Value, values: list[Value], result: Value) -> Value:
    """The formula's slope by one input of a step, given its `slope` by the step's result."""
    left, right = values[step.inputs[0]], values[step.inputs[-1]]
    if isinstance(step.node, Call):
        return slope * _SLOPES[step.node.function](left, result)
    assert isinstance(step.node, Operation)
    match step.node.operator, side:
        case ("+", _) | ("-", 0):
            return slope
        case "-", _:
            return -slope
        case "*", 0:
            return slope * right
        case "*", _:
            return slope * left
        case "/", 0:
            return slope / right
        case "/", _:
            return -slope * result / right
        case "min" | "max", 0:
            return np.where(result == left, slope, 0)
        case "min" | "max", _:
            return np.where(result == left, 0, slope)
        case "^", 0:
            return slope * right * left ** (right - 1)
    # 0^b is 0 for every positive b, though the logarithm of 0 is infinite.
    return slope * result * np.log(np.where(left == 0, 1.0, left))
