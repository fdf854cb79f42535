"""Solving a formula for x, by undoing its operations from the outside in."""

from collections.abc import Callable

from curvecore.numerics.syntax import (
    Call,
    Node,
    Number,
    Operation,
    Variable,
    has_variable,
    substitute,
)

_UNDONE: dict[str, Callable[[Node], Node]] = {
    "exp": lambda y: Call("ln", y),
    "ln": lambda y: Call("exp", y),
    "log": lambda y: Call("exp", y),
    "log10": lambda y: Operation("^", Number(10.0), y),
    "log2": lambda y: Operation("^", Number(2.0), y),
    "sqrt": lambda y: Operation("^", y, Number(2.0)),
    "cbrt": lambda y: Operation("^", y, Number(3.0)),
    "sin": lambda y: Call("asin", y),
    "cos": lambda y: Call("acos", y),
    "tan": lambda y: Call("atan", y),
    "atan": lambda y: Call("tan", y),
}


def solved_for_x(formula: Node) -> Node | None:
    """x as a formula whose variable is the value; None unless x stands once and can be freed.

    It takes each principal branch, which may be the wrong one, so check it before use.
    """
    solution: Node | None = Variable()
    while solution is not None and not isinstance(formula, Variable):
        if isinstance(formula, Call) and formula.function in _UNDONE:
            solution, formula = _UNDONE[formula.function](solution), formula.argument
        elif not isinstance(formula, Operation):
            return None
        elif not has_variable(formula.right):
            solution, formula = _left_operand(formula, solution), formula.left
        elif not has_variable(formula.left):
            solution, formula = _right_operand(formula, solution), formula.right
        else:
            return None
    # This clears doubled signs.
    return None if solution is None else substitute(solution, {})


def _left_operand(operation: Operation, value: Node) -> Node | None:
    if operation.operator == "^":
        return Operation("^", value, Operation("/", Number(1.0), operation.right))
    opposite = {"+": "-", "-": "+", "*": "/", "/": "*"}.get(operation.operator)
    return None if opposite is None else Operation(opposite, value, operation.right)


def _right_operand(operation: Operation, value: Node) -> Node | None:
    left = operation.left
    match operation.operator:
        case "+":
            return Operation("-", value, left)
        case "*":
            return Operation("/", value, left)
        case "-" | "/":
            return Operation(operation.operator, left, value)
        case "^":
            return Operation("/", Call("ln", value), Call("ln", left))
    return None
