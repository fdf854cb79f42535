"""From the text of a formula to its syntax tree."""

import difflib
import math
import re
from typing import NoReturn

from curvecore.errors import CurveError
from curvecore.numerics.evaluation import FUNCTIONS
from curvecore.numerics.syntax import (
    EXTREMES,
    ZERO,
    Call,
    Node,
    Number,
    Operation,
    Parameter,
    Variable,
)
from curvecore.numerics.tokens import BRACKETS, CALLS_ONLY, Token, tokens_of

_CONSTANTS = {"pi": Number(math.pi, "pi"), "e": Number(math.e, "e")}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
# Before a bracket, a name such as a, b1 or k_on multiplies. A word is taken for a function.
_SYMBOL = re.compile(r".[0-9]*(?:_.*)?")
_DEEPEST = 40


class Parser:
    """Recursive descent. With `parameters`, a name that means nothing else is a parameter."""

    def __init__(self, text: str, parameters: bool) -> None:
        self.text, self.parameters = text, parameters
        self.tokens, self.result, variable = tokens_of(text, parameters)
        self.names = {token.text for token in self.tokens if token.kind == "name"}
        # Beside x, a model's t is a parameter, as in exp(-x/t).
        self.variables = ("x",) if parameters and "x" in self.names else ("x", "t")
        if variable in self.names and variable not in self.variables and "x" not in self.names:
            self.variables = (variable,)
        self.index, self.depth = 0, 0

    def parse(self) -> Node:
        tree = self.sum()
        if self.token.text:
            self.fail(f"unexpected “{self.token.text}”")
        return tree

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    def advance(self) -> str:
        self.index += 1
        return self.tokens[self.index - 1].text

    def fail(self, problem: str, advice: str = "") -> NoReturn:
        raise CurveError(
            f"{problem} at position {self.token.position + 1} of “{self.text}”{advice}"
        )

    def sum(self) -> Node:
        node = self.term()
        while self.token.text in ("+", "-"):
            node = Operation(self.advance(), node, self.term())
        return node

    def term(self) -> Node:
        node = self.signed()
        while self.token.text in ("*", "/", "(") or self.token.kind == "name":
            operator = self.advance() if self.token.text in ("*", "/") else "*"
            node = Operation(operator, node, self.signed())
        return node

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > _DEEPEST:
            self.fail("too deep a nesting")
        node: Node
        if self.token.text == "-":
            node = Operation(self.advance(), ZERO, self.signed())
        elif self.token.text == "+":
            self.advance()
            node = self.signed()
        else:
            node = self.atom()
            if self.token.kind == "raised":
                node = Operation("^", node, Number(float(self.advance().translate(_SUPERSCRIPTS))))
            if self.token.text == "^":
                node = Operation(self.advance(), node, self.signed())
        self.depth -= 1
        return node

    def atom(self) -> Node:
        kind, text, _ = self.token
        if kind == "number":
            return Number(float(self.advance()))
        if text in self.variables:
            self.advance()
            return Variable()
        if text in _CONSTANTS and not self.is_fifth_letter():
            return _CONSTANTS[self.advance()]
        if self.is_call():
            return self.call()
        if text in BRACKETS:
            return self.bracketed()
        if kind == "name":
            return self.parameter()
        self.fail(f"unexpected “{text}”" if text else "a value is missing")

    def is_call(self) -> bool:
        if self.token.text in CALLS_ONLY:
            return self.tokens[self.index + 1].text in BRACKETS
        return self.token.text in FUNCTIONS

    def call(self) -> Node:
        name = self.advance()
        if name in FUNCTIONS:
            return Call(name, self.bracketed())
        closing, node = BRACKETS[self.advance()], self.sum()
        self.expect(",")
        node = Operation("^" if name == "pow" else name, node, self.sum())
        while name in EXTREMES and self.token.text == ",":
            self.advance()
            node = Operation(name, node, self.sum())
        self.expect(closing)
        return node

    def expect(self, text: str) -> None:
        if self.token.text != text:
            self.fail(f"expected “{text}”")
        self.advance()

    def is_fifth_letter(self) -> bool:
        """Whether this is an e that goes on from a, b, c, d, and is not raised to a power."""
        if not self.parameters or self.token.text != "e":
            return False
        return "d" in self.names and self.tokens[self.index + 1].text != "^"

    def parameter(self) -> Parameter:
        name = self.token.text
        if self.tokens[self.index + 1].text in BRACKETS and not _SYMBOL.fullmatch(name):
            if similar := difflib.get_close_matches(
                name.lower(), [*FUNCTIONS, *CALLS_ONLY], 1, 0.7
            ):
                self.fail(f"unknown name “{name}”", f"; did you mean {similar[0]}?")
            advice = f"; it is no function, and a product needs a sign: {name}*(…)"
            self.fail(f"unknown name “{name}”", advice if self.parameters else "")
        if not self.parameters:
            self.fail(f"unknown name “{name}”")
        if name in ("y", self.result):
            self.fail(f"{name} is what the formula gives, so it cannot stand")
        return Parameter(self.advance())

    def bracketed(self) -> Node:
        if self.token.text not in BRACKETS:
            self.fail("expected “(”")
        closing = BRACKETS[self.advance()]
        node = self.sum()
        self.expect(closing)
        return node
