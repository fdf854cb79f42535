"""A family of curves as C and as Python: one function of x and of the value."""

from dataclasses import replace
from typing import NamedTuple

from curvecore.analysis.lookup.family import FamilyTable, family_table, usual_tolerance
from curvecore.arrays import Array
from curvecore.document.shape import Shape
from curvecore.errors import listed
from curvecore.formats import lookups
from curvecore.formats.code import c_text, python
from curvecore.formats.code.c import HEADER, REALS
from curvecore.formats.code.c_text import Arrays, CFile, Real
from curvecore.formats.code.names import c_name, python_name, renaming_notes
from curvecore.formats.code.subject import Fact, printable, wrapped
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.series import shown_series
from curvecore.numerics.syntax import number_text
from curvecore.reports.family import family
from curvecore.schemes.options import Option

_LAYOUT = (
    "For each interval between two values there are polynomials in the distance into it, from the "
    "highest power down. They give the curve's two ends, the marks that align it with the others, "
    "and its height at each station. Station 0 is at the first mark, 1 at the next, and so on."
)


class _FamilyCode(NamedTuple):
    """What both languages write. `first` is the series that names the axes."""

    table: FamilyTable
    first: Shape
    facts: list[Fact]
    summary: str

    @classmethod
    def of(cls, export: Export, numbers: str) -> "_FamilyCode":
        shapes = [export.document.shapes[index] for index in shown_series(export.document)]
        valued = [shape for shape in shapes if shape.value is not None]
        # As in the window, a series without a value, such as a curve that was kept, is no member.
        if export.options[_VALUES.name] is None and len(valued) > 1:
            shapes = valued
        found = family(shapes, export.options[_VALUES.name])
        setting = export.options[_TOLERANCE.name]
        tolerance = usual_tolerance(found) if setting is None else lookups.tolerance_of(setting)
        table, largest = family_table(found, tolerance, numbers)
        x_name = printable(shapes[0].axis_names[0])
        if shapes[0].x_is_date:
            x_name += ", in seconds since 1970 (UTC)"
        y_names = {shape.axis_names[1] for shape in shapes}
        y_name = printable(y_names.pop()) if len(y_names) == 1 else "y"
        error = lookups.amount_text(largest, y_name, tolerance.relative)
        low, high = map(number_text, found.values[[0, -1]])
        names = printable(listed([shape.name for shape in shapes]))
        facts = [
            Fact("Data", f"{printable(export.title)}: {names}" if export.title else names),
            Fact("Input", f"{x_name}; and the value, from {low} to {high}"),
            Fact("Result", y_name),
            Fact("Outside", "Beyond those values, or the ends of a value's curve, it is NaN."),
            Fact("Method", found.reason),
            Fact(
                "Error",
                f"The code keeps to that family within {error}; the tolerance was {tolerance}.",
            ),
        ]
        size = sum(array.size for array in _arrays(table).values())
        summary = f"{len(shapes)} curves in {size:,} numbers, true to the family within {error}."
        return cls(table, shapes[0], facts, summary)


def _arrays(table: FamilyTable) -> dict[str, Array]:
    names = ("values", "ends", "marks", "stations", "heights")
    return {name: getattr(table, name) for name in names}


def _write_c(export: Export) -> Output:
    name, real = c_name(export.name), Real(export.options[REALS.name])
    code, arrays = _FamilyCode.of(export, real.type), Arrays(name, real.type)
    data = c_text.comment(_LAYOUT)
    for ending, numbers in _arrays(code.table).items():
        data += arrays.define(f"{name}_{ending}", numbers, real.number)
    signature = f"{real.type} {name}({real.type} x, {real.type} value)"
    longest = max(len(code.table.values), len(code.table.stations))
    search = [*c_text.interval_search(arrays, "keys", longest, "at", last="count - 1"), "return i;"]
    index = c_text.index_type(longest)
    horner = [
        f"{real.type} sum = 0;",
        f"for (int k = 0; k < {code.table.heights.shape[2]}; k++) "
        f"sum = sum * d + {arrays.read('c[k]')};",
        "return sum;",
    ]
    start = f"(const {real.type} *"
    definitions = [
        arrays.macros(),
        data,
        c_text.function(
            f"static {index} {name}_find{start}keys, {index} count, {real.type} at)", search
        ),
        c_text.function(f"static {real.type} {name}_polynomial{start}c, {real.type} d)", horner),
        c_text.function(signature, _c_lines(name, code.table, real, index)),
    ]
    file = CFile(name, real.type, code.facts, signature, definitions)
    content, header = file.texts(export.options[HEADER.name])
    return Output(content, code.summary, renaming_notes(export.name, name), header=header)


def _c_lines(name: str, table: FamilyTable, real: Real, index: str) -> list[str]:
    found, number, read = table.family, real.number, Arrays(name, real.type).read
    const, last_mark = f"const {real.type}", table.marks.shape[1] - 1

    def polynomial(array: str, k: int | str) -> str:
        return f"{name}_polynomial({name}_{array}[i][{k}], d)"

    low, high, slack = map(number, (table.values[0], table.values[-1], table.slack))
    start = read(f"{name}_values[i]")
    into = real.call("ln", f"value / {start}") if found.log_value else f"value - {start}"
    y = "from + (s - start) / (stop - start) * (to - from)"
    return [
        f"if (!(value >= {low} && value <= {high})) return NAN;",
        f"const {index} i = {name}_find({name}_values, {len(table.values)}, value);",
        f"{const} d = {into};",
        f"{const} at = {real.call('ln', 'x') if found.log_x else 'x'};",
        f"if (!(at >= {polynomial('ends', 0)} - {slack})) return NAN;",
        f"if (at > {polynomial('ends', 1)} + {slack}) return NAN;",
        "",
        "/* The station s, from the two marks that x lies between. */",
        f"const int j = {'0' if last_mark == 1 else 'at > ' + polynomial('marks', 1)};",
        f"{const} before = {polynomial('marks', 'j')};",
        f"{const} after = {polynomial('marks', 'j + 1')};",
        f"{real.type} s = ({real.type})j + (at - before) / (after - before);",
        "if (s < 0) s = 0;",
        f"if (s > {last_mark}) s = {last_mark};",
        "",
        f"const {index} k = {name}_find({name}_stations, {len(table.stations)}, s);",
        f"{const} start = {read(f'{name}_stations[k]')};",
        f"{const} stop = {read(f'{name}_stations[k + 1]')};",
        f"{const} from = {polynomial('heights', 'k')};",
        f"{const} to = {polynomial('heights', 'k + 1')};",
        f"return {real.call('exp', y) if found.log_y else y};",
    ]


def _write_python(export: Export) -> Output:
    name, code = python_name(export.name), _FamilyCode.of(export, "double")
    lines = [
        *python.opening_comment(f"{name}(x, value)", code.facts),
        "",
        "import numpy as np",
        "",
        *wrapped(_LAYOUT, "# ", "# "),
    ]
    for ending, numbers in _arrays(code.table).items():
        lines += python.array(f"_{ending.upper()}", numbers)
    lines += ["", "", '@np.errstate(all="ignore")', f"def {name}(x, value):"]
    lines += python.indented(_python_lines(code.table, code.first.x_is_date))
    notes = (*renaming_notes(export.name, name), *python.shadowing_notes(export.name))
    return Output("\n".join([*lines, ""]).encode(), code.summary, notes)


def _python_lines(table: FamilyTable, dates: bool) -> list[str]:
    found, last_mark = table.family, table.marks.shape[1] - 1
    y = "left + (s - _STATIONS[k]) / (_STATIONS[k + 1] - _STATIONS[k]) * (right - left)"
    return [
        '"""y at x on the curve for a value. Both are numbers, or arrays that broadcast."""',
        *python.as_numbers("x", dates),
        *python.as_numbers("value", dates=False),
        "x, value = np.broadcast_arrays(x, value)",
        'i = np.searchsorted(_VALUES[1:-1], value, side="right")',
        f"d = {'np.log(value / _VALUES[i])' if found.log_value else 'value - _VALUES[i]'}",
        f"at = {'np.log(x)' if found.log_x else 'x'}",
        "",
        "def polynomial(table, k):",
        "    return np.polyval(np.moveaxis(table[i, k], -1, 0), d)",
        "",
        "# The station s, from the two marks that x lies between.",
        f"j = {'0' if last_mark == 1 else 'np.where(at > polynomial(_MARKS, 1), 1, 0)'}",
        "before, after = polynomial(_MARKS, j), polynomial(_MARKS, j + 1)",
        f"s = np.clip(j + (at - before) / (after - before), 0, {last_mark})",
        'k = np.searchsorted(_STATIONS[1:-1], s, side="right")',
        "left, right = polynomial(_HEIGHTS, k), polynomial(_HEIGHTS, k + 1)",
        f"y = {y}",
        "inside = (value >= _VALUES[0]) & (value <= _VALUES[-1])",
        f"inside &= at >= polynomial(_ENDS, 0) - {table.slack!r}",
        f"inside &= at <= polynomial(_ENDS, 1) + {table.slack!r}",
        f"return np.where(inside, {'np.exp(y)' if found.log_y else 'y'}, np.nan)[()]",
    ]


def _has_family(export: Export) -> bool:
    shapes = [export.document.shapes[index] for index in shown_series(export.document)]
    return len(shapes) > 1 and all(shape.function for shape in shapes)


_TOLERANCE = replace(
    lookups.TOLERANCE,
    help="How far the code may be from the family: a number in the units of y, or a percentage of "
    "each y. By default at most a ten-thousandth of the range",
    default=None,
)
_VALUES = Option(
    "values",
    "Values",
    "params",
    "A number for each series of a family, such as its speed; by default those in their names",
)
_ABOUT = "One function of x and of a value, such as a speed, for the curves between the series."

FORMATS = (
    Format(
        "c-family",
        "C: the family, by x and a value",
        ".c",
        _write_c,
        (_TOLERANCE, _VALUES, REALS, HEADER),
        suits=_has_family,
        flag="family",
        mime="text/plain",
        suffix="family",
        about=_ABOUT,
    ),
    Format(
        "python-family",
        "Python: the family, by x and a value",
        ".py",
        _write_python,
        (_TOLERANCE, _VALUES),
        suits=_has_family,
        flag="family",
        mime="text/plain",
        suffix="family",
        about=_ABOUT,
    ),
)
