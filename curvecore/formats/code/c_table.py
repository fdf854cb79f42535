"""C that reads a lookup table."""

import numpy as np

from curvecore.analysis.lookup.design import Lookup
from curvecore.analysis.lookup.table import LookupTable
from curvecore.formats import lookups
from curvecore.formats.code import c_text
from curvecore.formats.code.c_integers import IntegerCode
from curvecore.formats.code.c_text import Arrays, CFile, Real
from curvecore.formats.code.names import c_name, renaming_notes
from curvecore.formats.code.outside import Outside, path_outside, straight_outside
from curvecore.formats.code.subject import Fact, Subject, printable
from curvecore.formats.export import Export
from curvecore.formats.format import Output

_BYTES = {"double": 8, "float": 4, "int32": 4, "int16": 2}


def write_table(export: Export) -> Output:
    subject, name = Subject.of(export, can_continue=False), c_name(export.name)
    lookup = lookups.lookup_of(subject.shape, subject.curve, export.options)
    table, notes = lookup.table, _notes(subject, lookup)
    outside, error = _outside(subject, table), lookups.error_text([lookup])
    if table.arithmetic.integer:
        code = IntegerCode(subject, name, table, outside)
        type, blocks, macros = code.type, code.blocks(), code.macros()
        beyond, more = code.outside_sentence(), code.facts()
    else:
        type, macros = table.arithmetic.numbers, []
        blocks = _real_blocks(subject, name, table, outside)
        beyond, more = outside.sentence("NAN"), []
    steps = "equal steps" if table.step else "free steps"
    method = f"Linear interpolation in a table of {len(table.keys):,} rows with {steps}"
    reached = f"{printable(error)}, rounding included; the tolerance was {lookup.tolerance}"
    if type == "float" and _input_rounding(subject, lookup) not in notes:
        more.append(Fact("", _input_rounding(subject, lookup)))
    facts = [*subject.facts(beyond, method, reached), *more, *(Fact("Note", n) for n in notes)]
    entries = table.values.size if table.step else table.values.size + len(table.keys)
    size = entries * _BYTES[table.arithmetic.numbers]
    file = CFile(name, type, facts, c_text.signature(subject, name, type), blocks, macros)
    content, header = file.texts(export.options["header"])
    return Output(
        content,
        f"{len(table.keys):,} rows in {size:,} bytes. The largest error is {error}.",
        (*subject.notes, *notes, *renaming_notes(export.name, name)),
        plot=lambda: lookups.lookup_error_figure(subject.shape, [lookup], [subject.spec.label]),
        header=header,
    )


def _notes(subject: Subject, lookup: Lookup) -> list[str]:
    notes, tolerance = [], lookup.tolerance
    if subject.function and subject.spec.outside == "continue":
        notes.append("A table cannot continue the curve's formula, so it follows the end tangents.")
    if lookup.input_rounding > tolerance.amount / 4:
        notes.append(_input_rounding(subject, lookup))
    return notes


def _input_rounding(subject: Subject, lookup: Lookup) -> str:
    name = subject.value_names[0] if subject.function else "a coordinate"
    amount = lookups.amount_text(lookup.input_rounding, name, lookup.tolerance.relative)
    return f"Rounding {subject.variable} to an input can add {amount}."


def _outside(subject: Subject, table: LookupTable) -> Outside:
    """In the table's own units, and from its own end values, so that the result has no jump."""
    if not subject.function:
        repeats = subject.curve.closed and not table.arithmetic.integer
        return path_outside(table.first, table.last, repeats)
    rule = "linear" if subject.spec.outside == "continue" else subject.spec.outside
    x = np.array([table.first, table.last])
    _, *ends = straight_outside(subject.curve, rule, x, table.computed(x)[:, 0])
    factor = table.arithmetic.y.factor / table.arithmetic.x.factor
    return Outside(rule, *(end._replace(slope=end.slope * factor) for end in ends))


def _real_blocks(
    subject: Subject, name: str, table: LookupTable, outside: Outside
) -> list[list[str]]:
    real, at = Real(table.arithmetic.numbers), subject.variable
    type, keys, values = real.type, f"{name}_keys", f"{name}_values"
    arrays = Arrays(name, type)
    lines = c_text.guards(subject, outside, real)
    if table.step:
        index, last = c_text.index_type(len(table.keys)), len(table.keys) - 2
        # The step is the reciprocal of a stored number, so its last digits are rounding.
        first, step = real.brief(table.first), real.brief(table.step)
        data = c_text.comment(f"The first row is at {at} = {first}, and the step is {step}.")
        lines += [
            f"const {type} place = {real.less(at, table.first)} * {real.number(1 / table.step)};",
            f"const {index} i = place < {last} ? ({index})place : {last};",
            f"const {type} s = place - ({type})i;",
        ]
    else:
        data = c_text.comment(f"The {at} of each row, and then its values.")
        data += arrays.define(keys, table.keys, real.number)
        lines += c_text.interval_search(arrays, keys, len(table.keys), at)
        lines.append(arrays.pair(("start", "stop"), keys + "[{}]"))
        lines.append(f"const {type} s = ({at} - start) / (stop - start);")
    if subject.function:
        data += arrays.define(values, table.values[:, 0], real.number)
        lines += [arrays.pair(("from", "to"), values + "[{}]"), "return from + s * (to - from);"]
    else:
        data += arrays.define(values, table.values, real.number)
        lines += [
            f"for (int k = 0; k < {table.values.shape[1]}; k++) {{",
            f"    {arrays.pair(('from', 'to'), values + '[{}][k]')}",
            "    point[k] = from + s * (to - from);",
            "}",
        ]
    return [arrays.macros(), data, c_text.function(c_text.signature(subject, name, type), lines)]
