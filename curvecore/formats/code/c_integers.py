"""C that reads a lookup table with integers alone.

Every sum and product is done in a type of stated width, since an int may have only 16 bits.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from curvecore.analysis.lookup.arithmetic import INTEGER_BITS, fits_32_bits
from curvecore.analysis.lookup.table import LookupTable
from curvecore.formats.code import c_text
from curvecore.formats.code.c_text import Arrays
from curvecore.formats.code.outside import End, Outside
from curvecore.formats.code.subject import Fact, Subject


class _Ramp(NamedTuple):
    """A tangent that rises by `rise` in `width` inputs, where the inputs or the results run out."""

    rise: int
    width: int


@dataclass(frozen=True, eq=False)
class IntegerCode:
    subject: Subject
    name: str
    table: LookupTable
    outside: Outside

    @property
    def _bits(self) -> int:
        return INTEGER_BITS[self.table.arithmetic.numbers]

    @property
    def type(self) -> str:
        return f"int{self._bits}_t"

    @property
    def _arrays(self) -> Arrays:
        return Arrays(self.name, self.type)

    def _macro(self, ending: str) -> str:
        return f"{self.name.upper()}_{ending}"

    @property
    def _input(self) -> str:
        return self.subject.variable.upper()

    @property
    def _may_have_no_value(self) -> bool:
        ends = self.outside.below, self.outside.above
        return self.subject.function and any(math.isnan(end.y) for end in ends)

    def outside_sentence(self) -> str:
        sentence = self.outside.sentence(self._macro("NO_VALUE"))
        if self.outside.rule == "linear":
            return f"{sentence} It levels off where the integers run out."
        return sentence

    def facts(self) -> list[Fact]:
        x, y = self.table.arithmetic.x, self.table.arithmetic.y
        given = self.subject.variable
        if x.offset:
            given = f"({given} - {self._macro(f'{self._input}_OFFSET')})"
        result = f"result / {self._macro('Y_SCALE')}"
        if y.offset:
            result += f" + {self._macro('Y_OFFSET')}"
        return [
            Fact(
                "Scales",
                f"Pass {given} * {self._macro(f'{self._input}_SCALE')}, rounded: from "
                f"{self.table.first:.0f} to {self.table.last:.0f}.",
            ),
            Fact("", f"The value is {result}."),
            Fact("", f"It computes in {self._wide_bits} bits, and no input can overflow them."),
        ]

    def blocks(self) -> list[list[str]]:
        signature = c_text.signature(self.subject, self.name, self.type)
        return [
            self._arrays.macros(),
            self._data(),
            self._between(),
            c_text.function(signature, [*self._guards(), "", *self._reading()]),
        ]

    def macros(self) -> list[str]:
        lines = []
        arithmetic = self.table.arithmetic
        for letter, scale in ((self._input, arithmetic.x), ("Y", arithmetic.y)):
            lines.append(f"#define {self._macro(f'{letter}_SCALE')} {scale.factor!r}")
            if scale.offset:
                lines.append(f"#define {self._macro(f'{letter}_OFFSET')} ({scale.offset!r})")
        if self._may_have_no_value:
            # Older C++ compilers have no INT16_MIN.
            lines.append(f"#define {self._macro('NO_VALUE')} (-{arithmetic.largest:.0f} - 1)")
        return lines

    def _data(self) -> list[str]:
        table, at = self.table, self.subject.variable
        if table.step:
            lines = c_text.comment(
                f"The first row is at {at} = {table.first:.0f}, and the step is {table.step:.0f}."
            )
        else:
            lines = c_text.comment(f"The {at} of each row, and then its values, in counts.")
            lines += self._arrays.define(f"{self.name}_keys", table.keys, _whole)
        values = table.values[:, 0] if self.subject.function else table.values
        return lines + self._arrays.define(f"{self.name}_values", values, _whole)

    def _ramp(self, end: End, direction: int) -> _Ramp:
        """`direction` is −1 below the table and 1 above it."""
        largest, slope = self.table.arithmetic.largest, end.slope * direction
        inputs_left = largest + 1 - direction * end.x
        results_left = largest - math.copysign(1, slope) * end.y
        width = max(1, math.floor(min(inputs_left, results_left / abs(slope))))
        return _Ramp(round(min(max(slope * width, -results_left), results_left)), width)

    @cached_property
    def _wide_bits(self) -> int:
        """32 if that holds every difference, and every product of a rise and a width."""
        ramps = []
        for end, direction in ((self.outside.below, -1), (self.outside.above, 1)):
            if end.slope:
                ramps.append(self._ramp(end, direction))
        fits = all(fits_32_bits(*ramp) for ramp in ramps) and self.table.fits_32_bits
        return 32 if fits else 64

    @property
    def _shift(self) -> int | None:
        """Where every division is by one power of two, its exponent."""
        step = int(self.table.step)
        return step.bit_length() - 1 if step.bit_count() == 1 else None

    @property
    def _has_ramps(self) -> bool:
        return bool(self.outside.below.slope or self.outside.above.slope)

    def _between(self) -> list[str]:
        type, signed, unsigned = self.type, f"int{self._wide_bits}_t", f"uint{self._wide_bits}_t"
        parameters = f"{type} from, {type} to, {unsigned} along"
        if self._shift is None or self._has_ramps:
            parameters += f", {unsigned} width"
            width, quotient = "width", "(size * along + width / 2) / width"
        else:
            width = f"{self.table.step:.0f}"
            quotient = f"(size * along + {int(self.table.step) // 2}u) >> {self._shift}"
        body = [
            f"const {signed} rise = ({signed})to - from;",
            f"const {unsigned} size = ({unsigned})(rise < 0 ? -rise : rise);",
            f"const {signed} change = ({signed})({quotient});",
            f"return ({type})(rise < 0 ? from - change : from + change);",
        ]
        return [
            *c_text.comment(f"from + (to - from) * along / {width}, to the nearest integer."),
            *c_text.function(f"static {type} {self.name}_between({parameters})", body),
        ]

    def _guards(self) -> list[str]:
        below, above = self.outside.below, self.outside.above
        at, lines = self.subject.variable, []
        for end, sign, direction in ((below, "<", -1), (above, ">", 1)):
            if end.x == self.table.arithmetic.largest:
                continue  # No input is greater, and compilers warn of a test that cannot pass.
            test = f"if ({at} {sign} {_whole(end.x)})"
            if not self.subject.function:
                lines.append(f"{test} t = {_whole(end.x)};")
            elif math.isnan(end.y):
                lines.append(f"{test} return {self._macro('NO_VALUE')};")
            elif not end.slope:
                lines.append(f"{test} return {_whole(end.y)};")
            else:
                rise, width = self._ramp(end, direction)
                ends = (_whole(end.x), "x") if direction < 0 else ("x", _whole(end.x))
                limit = math.copysign(self.table.arithmetic.largest, end.slope * direction)
                lines += [
                    f"{test} {{",
                    f"    const uint32_t beyond = {_distance(*ends)};",
                    f"    if (beyond > {width}u) return {_whole(limit)};",
                    f"    return {self.name}_between({_whole(end.y)}, {_whole(end.y + rise)}, "
                    f"beyond, {width}u);",
                    "}",
                ]
        return lines

    def _reading(self) -> list[str]:
        table, at = self.table, self.subject.variable
        keys, values = f"{self.name}_keys", f"{self.name}_values"
        if table.step:
            step, last = int(table.step), len(table.keys) - 2
            row = f"offset / {step}u" if self._shift is None else f"offset >> {self._shift}"
            start = f"i * {step}u" if self._shift is None else f"(i << {self._shift})"
            if len(table.keys) == 2:
                # One step can be wider than 32 bits may be shifted by.
                row, start = "0", "i"
            lines = [
                f"const uint32_t offset = {_distance(at, _whole(table.first))};",
                f"uint32_t i = {row};",
                f"if (i > {last}u) i = {last}u;",
                f"const uint32_t along = offset - {start};",
            ]
            rest = f"along, {step}u" if self._shift is None or self._has_ramps else "along"
        else:
            lines = [
                *c_text.interval_search(self._arrays, keys, len(table.keys), at),
                self._arrays.pair(("start", "stop"), keys + "[{}]"),
                f"const uint32_t along = {_distance(at, 'start')};",
                f"const uint32_t width = {_distance('stop', 'start')};",
            ]
            rest = "along, width"
        between = f"{self.name}_between(from, to, {rest})"
        if self.subject.function:
            pair = self._arrays.pair(("from", "to"), values + "[{}]")
            return [*lines, pair, f"return {between};"]
        return [
            *lines,
            f"for (int k = 0; k < {table.values.shape[1]}; k++) {{",
            f"    {self._arrays.pair(('from', 'to'), values + '[{}][k]')}",
            f"    point[k] = {between};",
            "}",
        ]


def _whole(value: float) -> str:
    return str(int(value))


def _distance(greater: str, lesser: str) -> str:
    """Unsigned subtraction gives the right distance for any two 32-bit numbers."""
    if lesser == "0":
        return f"(uint32_t){greater}"
    if lesser.startswith("-"):
        return f"(uint32_t){greater} + {lesser[1:]}u"
    return f"(uint32_t){greater} - (uint32_t){lesser}"
