"""From a formula as it is typed, or pasted from another program, to plain tokens."""

import re
from typing import NamedTuple

from curvecore.errors import CurveError
from curvecore.numerics.evaluation import FUNCTIONS
from curvecore.numerics.syntax import EXTREMES

# Formulas were stored with these as the names of parameters, so only a bracket makes one a call.
CALLS_ONLY = ("erf", "erfc", "sinc", "sign", "pow", *EXTREMES)
BRACKETS = {"(": ")", "[": "]"}
_SPELLINGS = {
    "**": "^", "−": "-", "×": "*", "·": "*", "π": "pi", ".*": "*", "./": "/", ".^": "^",
    "arcsin": "asin", "arccos": "acos", "arctan": "atan",
}  # fmt: skip
_OTHER_CALLS = {
    "power": "pow", "minimum": "min", "maximum": "max", "fmin": "min", "fmax": "max",
    "fabs": "abs", "absolute": "abs",
}  # fmt: skip
# Latin and Greek letters and the micro sign, but not π, which is a name by itself.
_LETTERS = "A-Za-z_\u0391-\u03a9\u03b1-\u03bf\u03c1-\u03c9\u00b5"
_NAME = f"[{_LETTERS}][{_LETTERS}0-9]*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<module>(?:(?:np|numpy|[Mm]ath|scipy|special)\.|(?:TMath|std)::)*)(?P<name>{_NAME}|π)"
    r"|(?P<raised>[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<sign>\*\*|\.[*/^]|\S)"
)
# Such as `V =`, `y ~`, `V(I) =` and `f(x, a, b) =`.
_LEFT_SIDE = re.compile(
    rf"\s*(?P<result>{_NAME})\s*(?:\(\s*(?P<variable>{_NAME})\s*(?:[,;]\s*{_NAME}\s*)*\)\s*)?[=~]"
)
_LONGEST = 500
_LONGEST_WITH_DIGITS = 10_000


class Token(NamedTuple):
    kind: str
    text: str
    position: int


class Tokens(NamedTuple):
    """The right side, with an empty token to mark its end, and the names that a left side gives."""

    right: list[Token]
    result: str = ""
    variable: str = ""


def tokens_of(text: str, parameters: bool) -> Tokens:
    """`parameters` says whether the formula may have any."""
    shortened = text[:_LONGEST_WITH_DIGITS]
    left = _LEFT_SIDE.match(shortened)
    # `ln(y) =` is more than a name for the result, and dropping it would change the formula.
    if left and left["variable"] and (left["result"] in FUNCTIONS or left["variable"] == "y"):
        raise CurveError(f"“{text}” must give y itself; to fit ln(y), work in log y")
    tokens = [_token(match) for match in _TOKEN.finditer(shortened, left.end() if left else 0)]
    # A number counts once, so that a fitted equation is no longer than its model.
    length = sum(1 if token.kind == "number" else len(token.text) for token in tokens)
    if length > _LONGEST or len(text) > _LONGEST_WITH_DIGITS:
        raise CurveError(f"a formula may have {_LONGEST} characters; this one has {len(text)}")
    tokens.append(Token("", "", len(text)))
    tokens = _with_numbered_parameters(_with_usual_calls(tokens), parameters, text)
    if left is None:
        return Tokens(tokens)
    return Tokens(tokens, "" if left["variable"] else left["result"], left["variable"] or "")


def _token(match: re.Match[str]) -> Token:
    text = match["name"] or match[0]
    if match["module"] == "TMath::":
        text = text.lower()
    return Token(match.lastgroup or "", _SPELLINGS.get(text, text), match.start())


def _with_usual_calls(tokens: list[Token]) -> list[Token]:
    renamed = list(tokens)
    for k, token in enumerate(tokens):
        if token.text in _OTHER_CALLS and tokens[k + 1].text in BRACKETS:
            renamed[k] = token._replace(text=_OTHER_CALLS[token.text])
    return renamed


def _with_numbered_parameters(tokens: list[Token], parameters: bool, text: str) -> list[Token]:
    """MATLAB's b(1) as b1, Python's p[0] as p0, and ROOT's [0] as p0.

    A name that also stands without a number is a factor, as in a(2) + a*x, and so is the a of a
    textbook's a(2)^x. Among named parameters, and in a formula that may have none, [2] is the
    number 2 unless there is a [0] too.
    """

    def index_at(k: int) -> str:
        """The whole number that stands alone in brackets from token k on, if any."""
        if k + 2 < len(tokens) and BRACKETS.get(tokens[k].text) == tokens[k + 2].text:
            return tokens[k + 1].text if re.fullmatch("[0-9]+", tokens[k + 1].text) else ""
        return ""

    def is_list(name: str) -> bool:
        """Whether the numbers after a name count its entries, and do not multiply it."""
        places = [k + 1 for k, token in enumerate(tokens) if token.text == name]
        indices = {index_at(k) for k in places}
        if indices & {"0", "1"} or any(tokens[k].text == "[" for k in places):
            return True
        return len(indices) > 1 and any(tokens[k + 3].text != "^" for k in places)

    known = {*FUNCTIONS, *CALLS_ONLY, "pi"}
    names = [(k, t.text) for k, t in enumerate(tokens) if t.kind == "name" and t.text not in known]
    plain = {name for k, name in names if not index_at(k + 1)}
    plain |= {name for _, name in names if name not in plain and not is_list(name)}
    numbered = {name for _, name in names} - plain
    # Alone, x(1) can only be x itself.
    if numbered & {"x", "t"} and not plain - {"e"}:
        numbered -= {"x", "t"}
    if "x" in numbered:
        raise CurveError(f"x is the variable of “{text}”, so call its parameters b(1), b(2)…")
    bare = [
        k
        for k, token in enumerate(tokens)
        if token.text == "[" and index_at(k) and (k == 0 or tokens[k - 1].kind != "name")
    ]
    is_root = "0" in map(index_at, bare) or (parameters and not plain - {"x", "t", "e"})
    joined, k = [], 0
    while k < len(tokens):
        token = tokens[k]
        if token.text in numbered:
            token, k = token._replace(text=token.text + index_at(k + 1)), k + 3
        elif is_root and k in bare:
            token, k = Token("name", f"p{index_at(k)}", token.position), k + 2
        joined.append(token)
        k += 1
    return joined
