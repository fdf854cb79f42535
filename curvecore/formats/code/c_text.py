"""The parts that both kinds of C file are made of."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from curvecore.analysis.lookup.arithmetic import FLOATS
from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.formats.code.outside import TINY, End, Outside
from curvecore.formats.code.subject import Fact, Subject, fact_lines, row_lines, wrapped
from curvecore.formats.format import WRITTEN_BY
from curvecore.numerics.syntax import Dialect

# Pairs that would open or close a comment, and the start of a trigraph.
_NOT_IN_A_COMMENT = re.compile(r"\*(?=/)|/(?=\*)|\?(?=\?)")
_FUNCTIONS = {"ln": "log", "abs": "fabs", "min": "fmin", "max": "fmax"}
# avr-libc's readers of flash memory. A double is left in RAM, since most AVR compilers have none.
_FLASH_READERS = {
    "float": "pgm_read_float",
    "int16_t": "(int16_t)pgm_read_word",
    "int32_t": "(int32_t)pgm_read_dword",
}
_NEEDS_DOUBLE = [
    "#if DBL_MANT_DIG < 53",
    '#error "double is too short on this target; export again with --numbers float"',
    "#endif",
]


@dataclass(frozen=True)
class Real:
    """The spelling of double or of float."""

    type: str

    @property
    def suffix(self) -> str:
        return "f" if self.type == "float" else ""

    def number(self, value: float) -> str:
        if math.isnan(value):
            return "NAN"
        with np.errstate(over="ignore"):
            stored = FLOATS[self.type](value + 0.0)
        if np.isinf(stored):
            raise CurveError(f"the curve's numbers are too large for {self.type}")
        return f"{stored!s}{self.suffix}"

    def brief(self, value: float) -> str:
        """For a comment: with only the digits that the type is sure to keep."""
        return f"{value:.{np.finfo(FLOATS[self.type]).precision}g}"

    def call(self, function: str, arguments: str) -> str:
        if function == "sign":
            return f"({self.type})((({arguments}) > 0) - (({arguments}) < 0))"
        if function == "sinc":
            angle = f"{self.number(math.pi)} * ({arguments})"
            return (
                f"(({arguments}) == 0 ? {self.number(1)} : {self.call('sin', angle)} / ({angle}))"
            )
        if function == "log2":  # avr-libc has none.
            return f"({self.call('ln', arguments)} / {self.number(math.log(2))})"
        return f"{_FUNCTIONS.get(function, function)}{self.suffix}({arguments})"

    @property
    def dialect(self) -> Dialect:
        return Dialect(self.number, self.call)

    def less(self, variable: str, value: float) -> str:
        """`variable` − `value`, as a factor."""
        if value == 0:
            return variable
        return f"({variable} {'-' if value > 0 else '+'} {self.number(abs(value))})"


def _opening_comment(name: str, facts: Sequence[Fact]) -> list[str]:
    lines = [f"/* {name}, {WRITTEN_BY}.", " *"]
    for line in fact_lines(facts):
        text = _NOT_IN_A_COMMENT.sub(r"\g<0> ", line)
        # A backslash at the end would join the next line to this one.
        lines.append(f" * {text} ." if text.endswith("\\") else f" * {text}")
    return [*lines, " */"]


def comment(text: str) -> list[str]:
    """For the program's own words; a user's belong in the opening comment."""
    lines = wrapped(text, "/* ", " * ", 89)
    return [*lines[:-1], f"{lines[-1]} */"]


class Arrays(NamedTuple):
    """The constant arrays of a function. An AVR has little RAM, so there they stay in flash."""

    name: str
    type: str

    def macros(self) -> list[str]:
        if self.type not in _FLASH_READERS:
            return []
        prefix = self.name.upper()
        return [
            "#ifdef __AVR__",
            "#include <avr/pgmspace.h>",
            f"#define {prefix}_IN_FLASH PROGMEM",
            f"#define {prefix}_ENTRY(entry) ({_FLASH_READERS[self.type]}(&(entry)))",
            "#else",
            f"#define {prefix}_IN_FLASH",
            f"#define {prefix}_ENTRY(entry) (entry)",
            "#endif",
        ]

    def define(self, array: str, values: Array, number: Callable[[float], str]) -> list[str]:
        sizes = "".join(f"[{size}]" for size in values.shape)
        place = f" {self.name.upper()}_IN_FLASH" if self.type in _FLASH_READERS else ""
        start = f"static const {self.type} {array}{sizes}{place} = {{"
        return [start, *row_lines(values, number, "{}"), "};"]

    def read(self, entry: str) -> str:
        return f"{self.name.upper()}_ENTRY({entry})" if self.type in _FLASH_READERS else entry

    def pair(self, names: tuple[str, str], entry: str) -> str:
        """Declares two constants: the `entry`, in which {} stands for the row, at i and i + 1."""
        first, second = (self.read(entry.format(row)) for row in ("i", "i + 1"))
        return f"const {self.type} {names[0]} = {first}, {names[1]} = {second};"


def function(signature: str, body: Iterable[str]) -> list[str]:
    return [signature, "{", *(f"    {line}" if line else "" for line in body), "}"]


def signature(subject: Subject, name: str, type: str) -> str:
    if subject.function:
        return f"{type} {name}({type} x)"
    return f"void {name}({type} t, {type} point[{subject.curve.dimension}])"


def index_type(count: int) -> str:
    """An int may have only 16 bits, and a search adds two indices."""
    return "int" if count < 2**14 else "long"


def interval_search(
    arrays: Arrays, keys: str, count: int, variable: str, last: str = ""
) -> list[str]:
    """Sets i to the interval between two of `count` keys that holds the variable.

    Where the code is told how many there are, `last` is its expression for the last index.
    """
    index = index_type(count)
    return [
        f"/* Binary search for the interval that holds {variable}. */",
        f"{index} i = 0, end = {last or count - 1};",
        "while (end - i > 1) {",
        f"    const {index} middle = (i + end) / 2;",
        f"    if ({variable} < {arrays.read(f'{keys}[middle]')}) end = middle;",
        "    else i = middle;",
        "}",
    ]


def guards(subject: Subject, outside: Outside, real: Real) -> list[str]:
    """The first lines of a function, which deal with what lies outside the curve."""
    below, above = outside.below, outside.above
    if not subject.function:
        low, high = real.number(below.x), real.number(above.x)
        lines = [f"if (!(t > {low})) t = {low};", f"if (t > {high}) t = {high};", ""]
        if outside.rule == "repeat":
            period = real.number(above.x - below.x)
            turns = real.call("floor", f"{real.less('t', below.x)} / {period}")
            lines.insert(0, f"t -= {period} * {turns};")
        return lines
    lines = ["if (isnan(x)) return NAN;"]
    for sign, end in (("<", below), (">", above)):
        if end.x == TINY[real.type] and math.isnan(end.y):
            lines.append("if (x <= 0) return NAN;")
        elif abs(end.x) < float(np.finfo(FLOATS[real.type]).max):
            lines.append(f"if (x {sign} {real.number(end.x)}) return {_beyond(end, real)};")
    return [*lines, ""]


def _beyond(end: End, real: Real) -> str:
    if end.slope == 0:
        return real.number(end.y)
    sign = "+" if end.slope > 0 else "-"
    return f"{real.number(end.y)} {sign} {real.number(abs(end.slope))} * {real.less('x', end.x)}"


class CFile(NamedTuple):
    """One function that computes in `type`. `public` has the macros that its callers need."""

    name: str
    type: str
    facts: Sequence[Fact]
    signature: str
    definitions: Sequence[Sequence[str]]
    public: Sequence[str] = ()

    def texts(self, with_header: bool) -> tuple[bytes, bytes | None]:
        """The source, which is whole without the header, and the header if one is wanted."""
        opening = _opening_comment(self.name, self.facts)
        includes = ["#include <math.h>" if self.type in FLOATS else "#include <stdint.h>"]
        declaration = [f"{self.signature};"]
        header = None
        if with_header:
            declaration = ["#ifdef __cplusplus", 'extern "C"', "#endif", *declaration]
            guard = f"BATTEN_{self.name.upper()}_H"
            start = [f"#ifndef {guard}", f"#define {guard}"]
            header = _joined(opening, start, includes, self.public, declaration, ["#endif"])
        if self.type == "double":
            includes = ["#include <float.h>", *includes, "", *_NEEDS_DOUBLE]
        return _joined(opening, includes, self.public, declaration, *self.definitions), header


def _joined(*blocks: Sequence[str]) -> bytes:
    """The blocks that are not empty, with a blank line between them."""
    return ("\n\n".join("\n".join(block) for block in blocks if block) + "\n").encode()
