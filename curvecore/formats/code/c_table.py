"""C that reads a lookup table."""

import numpy as np

from curvecore.analysis.lookup.design import Lookup
from curvecore.analysis.lookup.table import LookupTable
from curvecore.formats import lookups
from curvecore.formats.code import c_text
from curvecore.formats.code.c_integers import IntegerCode
from curvecore.formats.code.c_text import Real
from curvecore.formats.code.names import c_name, renaming_notes
from curvecore.formats.code.outside import Outside, path_outside, straight_outside
from curvecore.formats.code.subject import Fact, Subject, printable
from curvecore.formats.export import Export
from curvecore.formats.format import Output

_BYTES = {"double": 8, "float": 4, "int32": 4, "int16": 2}


def write_table(export: Export) -> Output:
    subject, name = Subject.of(export), c_name(export.name)
    lookup = lookups.lookup_of(subject.shape, subject.curve, export.options, extras=False)
    table, notes = lookup.table, _notes(subject, lookup)
    outside, error = _outside(subject, table), lookups.error_text([lookup])
    if table.arithmetic.integer:
        code = IntegerCode(subject, name, table, outside)
        blocks, beyond, more = code.blocks(), code.outside_sentence(), code.facts()
    else:
        blocks = _real_blocks(subject, name, table, outside)
        beyond, more = outside.sentence("NAN"), []
    steps = "equal steps" if table.step else "free steps"
    method = f"Linear interpolation in a table of {len(table.keys):,} rows with {steps}"
    reached = f"{printable(error)}, rounding included; the tolerance was {lookup.tolerance}"
    facts = [*subject.facts(beyond, method, reached), *more, *(Fact("Note", n) for n in notes)]
    entries = table.values.size if table.step else table.values.size + len(table.keys)
    size = entries * _BYTES[table.arithmetic.numbers]
    return Output(
        c_text.source(c_text.header(name, facts), *blocks),
        f"{len(table.keys):,} rows in {size:,} bytes. The largest error is {error}.",
        (*subject.notes, *notes, *renaming_notes(export.name, name)),
        plot=lambda: lookups.error_figure(subject.shape, [lookup], [subject.spec.label]),
    )


def _notes(subject: Subject, lookup: Lookup) -> list[str]:
    notes, tolerance = [], lookup.tolerance
    if subject.function and subject.spec.outside == "continue":
        notes.append("A table cannot continue the curve's formula, so it follows the end tangents.")
    if lookup.input_rounding > tolerance.amount / 4:
        name = subject.value_names[0] if subject.function else "a coordinate"
        amount = lookups.amount_text(lookup.input_rounding, name, tolerance.relative)
        notes.append(f"Rounding {subject.variable} to an input can add {amount}.")
    return notes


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
    type, keys, values = real.type, f"{name}_{at}", f"{name}_values"
    lines = c_text.guards(subject, outside, real)
    if table.step:
        index, last = c_text.index_type(len(table.keys)), len(table.keys) - 2
        arrays = c_text.comment(
            f"The first row is at {at} = {table.first:.15g}, and the step is {table.step:.15g}."
        )
        lines += [
            f"const {type} place = {real.less(at, table.first)} * {real.number(1 / table.step)};",
            f"const {index} i = place < {last} ? ({index})place : {last};",
            f"const {type} s = place - ({type})i;",
        ]
    else:
        arrays = c_text.comment(f"The {at} of each row, and then its values.")
        arrays += c_text.array(type, keys, table.keys, real.number)
        lines += c_text.search(keys, len(table.keys), at)
        lines.append(f"const {type} s = ({at} - {keys}[i]) / ({keys}[i + 1] - {keys}[i]);")
    if subject.function:
        arrays += c_text.array(type, values, table.values[:, 0], real.number)
        lines.append(f"return {values}[i] + s * ({values}[i + 1] - {values}[i]);")
    else:
        arrays += c_text.array(type, values, table.values, real.number)
        lines += [
            f"for (int k = 0; k < {table.values.shape[1]}; k++)",
            f"    point[k] = {values}[i][k] + s * ({values}[i + 1][k] - {values}[i][k]);",
        ]
    signature = c_text.signature(subject, name, type)
    return [["#include <math.h>"], [f"{signature};"], arrays, c_text.function(signature, lines)]
