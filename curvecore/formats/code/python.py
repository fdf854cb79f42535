"""A Python function that needs only NumPy."""

import math
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from curvecore.arrays import Array
from curvecore.formats.code.expressions import Steps
from curvecore.formats.code.names import python_name, renaming_notes
from curvecore.formats.code.outside import Outside, line_beyond
from curvecore.formats.code.pieces import CodePieces, halvings
from curvecore.formats.code.recipe import recipe_for
from curvecore.formats.code.subject import (
    Fact,
    Subject,
    fact_lines,
    function_exports,
    printable,
    row_lines,
    wrapped,
)
from curvecore.formats.export import Export
from curvecore.formats.format import WRITTEN_BY, Format, Output
from curvecore.formats.inverse import INVERSE
from curvecore.formats.series import ALL_SERIES, for_each, joined_output, wants_all
from curvecore.numerics.evaluation import FUNCTIONS, OPERATORS
from curvecore.numerics.syntax import Dialect, has_variable

_TABLE_NAME = re.compile("_BREAKS|_PIECES")
# NumPy does not have these.
_FROM_MATH = ("erf", "erfc")


def _number(value: float) -> str:
    return "np.nan" if math.isnan(value) else repr(float(value) + 0.0)


def _call(name: str, arguments: str) -> str:
    if name in _FROM_MATH:
        return f"np.vectorize(math.{name}, otypes=[float])({arguments})"
    return f"np.{(FUNCTIONS | OPERATORS)[name].__name__}({arguments})"


_DIALECT = Dialect(_number, _call, power=" ** ")


def _write(export: Export) -> Output:
    if wants_all(export):
        exports = function_exports(export)
        outputs = for_each(exports, partial(_function, alone=False))
        start = f"# A function for each series, {WRITTEN_BY}.\n\nimport numpy as np\n".encode()
        output = joined_output(
            exports, outputs, b"\n\n".join([start, *(o.content for o in outputs)])
        )
    else:
        output = _function(export, alone=True)
    return replace(output, notes=(*output.notes, *shadowing_notes(export.name)))


def shadowing_notes(stem: str) -> tuple[str, ...]:
    if stem == "numpy" or stem in sys.stdlib_module_names:
        return (f"Python has a module named {printable(stem)} too; rename the file.",)
    return ()


def _function(export: Export, alone: bool) -> Output:
    """Unless it is `alone` in its file, it imports nothing and its tables bear its name."""
    subject, name = Subject.of(export), python_name(export.name)
    recipe = recipe_for(subject)
    body, error, at = recipe.body, subject.error_text(recipe.errors), subject.variable
    facts = subject.facts(recipe.outside.sentence("NaN"), body.method, f"{error}, from rounding")
    facts += [Fact("Note", note) for note in recipe.notes]
    if subject.function:
        about = "The curve at x, which is a number or an array of any shape."
    else:
        shape = f"t.shape + ({subject.curve.dimension},)"
        about = f"The points at t, which is a number or an array, with the shape {shape}."
    lines = [f'"""{about}"""', *as_numbers(at, subject.function and subject.shape.x_is_date)]
    prefix = "" if alone else f"_{name.upper()}"
    lines += _held(subject, recipe.outside)
    if isinstance(body, Steps):
        tables = []
        lines += _assignments(body)
    else:
        tables = _tables(subject, body, prefix)
        lines += [_TABLE_NAME.sub(rf"{prefix}\g<0>", line) for line in _piece_lines(subject, body)]
    if subject.function:
        lines += _outside_lines(recipe.outside)
    text = [
        *opening_comment(f"{name}({at})", facts),
        *(["", "import numpy as np"] if alone else []),
        *tables,
        "",
        "",
        *(['@np.errstate(all="ignore")'] if recipe.outside.rule == "continue" else []),
        f"def {name}({at}):",
        *indented(lines),
        "",
    ]
    notes = (*subject.notes, *recipe.notes, *renaming_notes(export.name, name))
    return Output("\n".join(text).encode(), f"{body.method}. The largest error is {error}.", notes)


def opening_comment(call: str, facts: Sequence[Fact]) -> list[str]:
    """Python reads an encoding from the first two lines, so they hold no user's text."""
    return [f"# {call}, {WRITTEN_BY}.", "#", *(f"# {line}" for line in fact_lines(facts))]


def indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def as_numbers(name: str, dates: bool) -> list[str]:
    """NumPy would turn a date or a duration into a count of whatever unit it happens to have."""
    lines = [f"{name} = np.asarray({name})"]
    if dates:
        lines += [
            f'if {name}.dtype.kind == "M":',
            f'    {name} = ({name} - np.datetime64(0, "s")) / np.timedelta64(1, "s")',
        ]
    wanted = "datetime64 or seconds since 1970" if dates else "plain numbers"
    return [
        *lines,
        f'if {name}.dtype.kind in "Mm":',
        f'    raise TypeError(f"{name} must be {wanted}, not {{{name}.dtype}}")',
        f"{name} = {name}.astype(float)",
    ]


def _held(subject: Subject, outside: Outside) -> list[str]:
    """Sets `at` to the variable, within the range that the curve is computed on."""
    low, high = outside.below.x, outside.above.x
    if outside.rule == "repeat":
        if low == 0:
            return [f"at = t % {_number(high)}"]
        return [f"at = {_number(low)} + (t - {_number(low)}) % {_number(high - low)}"]
    if math.isinf(low) and math.isinf(high):
        return ["at = x"]
    ends = ", ".join("None" if math.isinf(end) else _number(end) for end in (low, high))
    return [f"at = np.clip({subject.variable}, {ends})"]


def _assignments(steps: Steps) -> list[str]:
    lines = []
    for name, value in steps.assignments:
        text = _DIALECT.spell(value, {"x": "at", "u": "u", "y": "y"})
        if len(steps.assignments) == 1 and not has_variable(value):
            text += " + 0 * at"
        if len(text) <= 84:
            lines.append(f"{name} = {text}")
        else:
            lines += [f"{name} = (", *wrapped(text, "    ", "    ", 88), ")"]
    return ["import math", "", *lines] if any("math." in line for line in lines) else lines


def array(name: str, values: Array) -> list[str]:
    return [f"{name} = np.array([", *row_lines(values, _number, "[]"), "])"]


def _tables(subject: Subject, pieces: CodePieces, prefix: str) -> list[str]:
    return [
        "",
        f"# {pieces.about_breaks(subject.variable)}",
        *array(f"{prefix}_BREAKS", pieces.breaks),
        "",
        *wrapped(pieces.about_table(subject.function), "# ", "# "),
        *array(f"{prefix}_PIECES", pieces.table),
    ]


def _piece_lines(subject: Subject, pieces: CodePieces) -> list[str]:
    """Sets y, or returns the points."""
    lines = ["at = np.log(at)"] if pieces.space.log_x else []
    lines.append('i = np.searchsorted(_BREAKS[1:-1], at, side="right")')
    fraction = "s = (at - _BREAKS[i]) / (_BREAKS[i + 1] - _BREAKS[i])"
    if pieces.row_count == 1 and subject.function:
        lines += [fraction, *_polynomial(pieces, "_PIECES[i]")]
    else:
        rows = "_PIECES[i]" if pieces.row_count == 1 else "_PIECES[i, row]"
        helper = indented([*_polynomial(pieces, rows), "return y"])
        lines += ["", "def polynomial(row, s):", *helper, ""]
        lines += _bisection(pieces) if pieces.solved else [fraction]
        divided = " / polynomial(-1, s)" if pieces.rational else ""
        if not subject.function:
            each = f"[polynomial(row, s){divided} for row in range({len(pieces.value_rows)})]"
            return [*lines, f"return np.stack({each}, axis=-1)"]
        lines.append(f"y = polynomial({pieces.value_rows[0]}, s){divided}")
    return [*lines, "y = np.exp(y)"] if pieces.space.log_y else lines


def _polynomial(pieces: CodePieces, coefficients: str) -> list[str]:
    start = f"c = np.moveaxis({coefficients}, -1, 0)"
    if pieces.bernstein:
        return [
            start,
            f"for _ in range({pieces.degree}):  # De Casteljau's algorithm",
            "    c = (1 - s) * c[:-1] + s * c[1:]",
            "y = c[0]",
        ]
    return [start, "y = c[-1]", "for term in c[-2::-1]:  # Horner's rule", "    y = y * s + term"]


def _bisection(pieces: CodePieces) -> list[str]:
    back, on = pieces.reach
    lower = f"np.where(at < _BREAKS[0], {_number(back)}, 0.0)" if back < 0 else "0.0"
    upper = f"np.where(at > _BREAKS[-1], {_number(on)}, 1.0)" if on > 1 else "1.0"
    goal = "(at - _BREAKS[i]) * polynomial(-1, s)" if pieces.rational else "at - _BREAKS[i]"
    return [
        "# Bisection for the s at which the piece reaches x.",
        f"lower = np.where(at >= _BREAKS[-1], 1.0, {lower})",
        f"upper = {upper}",
        f"for _ in range({halvings(np.float64)}):",
        "    s = (lower + upper) / 2",
        f"    short = polynomial(0, s) < {goal}",
        "    lower, upper = np.where(short, s, lower), np.where(short, upper, s)",
        "s = np.where(np.isnan(at), np.nan, lower)",
    ]


def _outside_lines(outside: Outside) -> list[str]:
    lines = []
    for sign, end in (("<", outside.below), (">", outside.above)):
        # Holding x within the range has held y already.
        if outside.rule != "hold" and math.isfinite(end.x):
            beyond = _DIALECT.spell(line_beyond(end), {"x": "x"})
            lines.append(f"y = np.where(x {sign} {_number(end.x)}, {beyond}, y)")
    if outside.rule == "continue":
        lines.append("y = np.where(np.isfinite(y), y, np.nan)")
    return [*lines, "return y[()]  # A number for a number, and an array for an array."]


FORMATS = (
    Format(
        "python",
        "Python: a function",
        ".py",
        _write,
        (INVERSE, ALL_SERIES),
        chooses_curve=True,
        one_curve=True,
        suits=lambda export: export.has_curves,
        mime="text/plain",
        suffix="curve",
        about="One function for numbers and arrays that needs only NumPy. It is named after the "
        "file: gain.py gives gain().",
    ),
)
