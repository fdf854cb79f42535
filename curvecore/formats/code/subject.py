"""The one curve that a piece of code is written for, and what its header says of it."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from curvecore.analysis import reading
from curvecore.analysis.inverted import continued_one_way, inverted
from curvecore.analysis.lookup.table import rounded_up
from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.dates import date_text
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.typed import option_text
from curvecore.errors import CurveError
from curvecore.formats.code.names import series_stems
from curvecore.formats.export import Export
from curvecore.formats.inverse import inverse_curve, inverse_shape, wants_inverse
from curvecore.formats.lookups import amount_text, shape_with_units, value_names
from curvecore.formats.series import series_exports
from curvecore.numerics.syntax import number_text
from curvecore.reports.formula_meaning import formula_meaning

_LONGEST_TEXT = 200
_LABEL_WIDTH = 9


class Fact(NamedTuple):
    """An entry of the header."""

    label: str
    text: str


class Subject(NamedTuple):
    """`title` is the name of the data's file. `notes` say what the code goes without.

    For an inverse, `shape` and `curve` are turned round, and `forward` has them as they were.
    """

    shape: Shape
    spec: CurveSpec
    curve: Curve
    title: str
    notes: tuple[str, ...]
    forward: tuple[Shape, Curve] | None = None

    @classmethod
    def of(cls, export: Export, can_continue: bool = True) -> "Subject":
        """Without `can_continue`, the caller deals with a curve whose formula goes on."""
        shape, ((spec, curve), *others) = shape_with_units(export), export.curves()
        name = printable(spec.label)
        if shape.function and not reading.is_graph(curve):
            raise CurveError(f"{name} turns back in x, so it is no function of x")
        notes = []
        if others:
            notes.append(f"It holds one curve, {name}, the first of {len(others) + 1} shown.")
        if shape.extras is not None:
            notes.append("It goes without the further columns, which a CSV table has.")
        subject = cls(shape, spec, curve, export.title, tuple(notes))
        low, high = subject.range
        if low == high:
            raise CurveError(f"{name} is a single point, so there is nothing to compute")
        return subject._inverse(can_continue) if wants_inverse(export) else subject

    def _inverse(self, can_continue: bool) -> "Subject":
        shape, curve = inverse_shape(self.shape), inverse_curve(self.shape, self.curve)
        spec, notes = self.spec, self.notes
        if can_continue and spec.outside == "continue":
            curve, spec = inverted(continued_one_way(self.curve)), replace(spec, outside="none")
            low, high = reading.x_range(curve)
            notes += (f"The inverse is continued only for inputs from {low:.6g} to {high:.6g}.",)
        return Subject(shape, spec, curve, self.title, notes, (self.shape, self.curve))

    @property
    def gives_dates(self) -> bool:
        return self.forward is not None and self.forward[0].x_is_date

    @property
    def _original(self) -> Shape:
        return self.shape if self.forward is None else self.forward[0]

    @property
    def function(self) -> bool:
        """Whether the code gives y of x, and not the points of a path."""
        return self.shape.function

    @property
    def variable(self) -> str:
        return "x" if self.function else "t"

    @property
    def range(self) -> tuple[float, float]:
        return reading.x_range(self.curve) if self.function else self.curve.domain

    @property
    def value_names(self) -> list[str]:
        return [printable(name) for name in value_names(self.shape)]

    def error_text(self, errors: Iterable[float]) -> str:
        """Of rounding, which was sampled, so that one digit is all that it deserves."""
        amounts = (amount_text(rounded_up(e, 1), name) for e, name in zip(errors, self.value_names))
        return f"about {', '.join(amounts)}"

    def facts(self, outside: str, method: str, error: str, seconds: bool = True) -> list[Fact]:
        """With `seconds`, dates are given to the code as seconds since 1970."""
        names = [printable(self.title)] if self.title else []
        if not self.title.startswith(self.shape.name):
            names.append(printable(self.shape.name))
        low, high = map(number_text, self.range)
        given, results = f"t, from {low} to {high}", ", ".join(self.value_names)
        if self.function:
            name, span = printable(self.shape.axis_names[0]), f"from {low} to {high}"
            if self.shape.x_is_date:
                dates = "from {} to {}".format(*map(date_text, self.range))
                span = (
                    f"in seconds since 1970 (UTC), {span}, which is {dates}" if seconds else dates
                )
            given = f"{name}, {span}"
        elif self.shape.x_is_date:
            results += "; the first is in seconds since 1970 (UTC)"
        if self.gives_dates:
            results = printable(self._original.axis_names[0])
            results += ", in seconds since 1970 (UTC)" if seconds else ""
        meaning = formula_meaning(self._original, self.spec)
        turned = "This gives the data's x from its y. The code calls its input x all the same."
        return [
            Fact("Data", ", ".join([*names, f"{len(self.shape):,} points"])),
            Fact("Scheme", self._scheme()),
            *([Fact("", meaning)] if meaning else []),
            *([Fact("Inverse", turned)] if self.forward else []),
            Fact("Input", given),
            Fact("Result", results),
            Fact("Outside", outside),
            Fact("Method", f"{method}."),
            Fact("Error", f"The largest is {error}."),
        ]

    def _scheme(self) -> str:
        spec = self.spec
        words = [f"{spec.entry.label} ({spec.name})" if spec.name else spec.entry.label]
        used = self._original.options_for(spec)
        for option in spec.entry.options:
            if option.dates_only:
                continue  # The formula's meaning gives these in words.
            if option.name not in spec.options or used.get(option.name) is None:
                continue
            value = spec.options[option.name]
            text = " and ".join(value) if option.kind == "choices" else option_text(option, value)
            words.append(f"{option.name} = {text}")
        return printable(", ".join(words))


def function_exports(export: Export) -> list[Export]:
    """One for each series, named after the file and the series."""
    exports = series_exports(export)
    stems = series_stems(export.name, [each.shape.name for each in exports])
    return [replace(each, name=stem) for each, stem in zip(exports, stems)]


def printable(text: str) -> str:
    """One line of limited length, without control characters or marks that reorder text."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return line if len(line) <= _LONGEST_TEXT else f"{line[:_LONGEST_TEXT]}..."


def fact_lines(facts: Sequence[Fact]) -> list[str]:
    lines = []
    for label, text in facts:
        start = f"{label}:".ljust(_LABEL_WIDTH) if label else " " * _LABEL_WIDTH
        lines += wrapped(text, start, " " * _LABEL_WIDTH, 88)
    return lines


def row_lines(values: Array, number: Callable[[float], str], brackets: str) -> list[str]:
    """The inside of an array's literal, with each innermost list on a line of its own."""
    if values.ndim == 1:
        return wrapped(", ".join(map(number, values.tolist())) + ",", "    ", "    ", 100)
    lines = []
    for row in values:
        inner = [line.removeprefix("    ") for line in row_lines(row, number, brackets)]
        inner[-1] = f"{inner[-1].removesuffix(',')}{brackets[1]},"
        lines += [f"    {brackets[0]}{inner[0]}", *(f"     {line}" for line in inner[1:])]
    return lines


def wrapped(text: str, first: str, rest: str, width: int = 92) -> list[str]:
    """Lines that start with `first`, then with `rest`, and are broken only at spaces."""
    return textwrap.wrap(
        text,
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )
