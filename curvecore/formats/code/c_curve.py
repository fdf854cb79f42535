"""C that computes the curve itself."""

from curvecore.analysis.lookup.arithmetic import FLOATS
from curvecore.formats.code import c_text
from curvecore.formats.code.c_text import Arrays, CFile, Real
from curvecore.formats.code.expressions import Steps
from curvecore.formats.code.names import c_name, renaming_notes
from curvecore.formats.code.pieces import CodePieces, halvings
from curvecore.formats.code.recipe import recipe_for
from curvecore.formats.code.subject import Fact, Subject, wrapped
from curvecore.formats.export import Export
from curvecore.formats.format import Output


def write_curve(export: Export) -> Output:
    subject, name, real = Subject.of(export), c_name(export.name), Real(export.options["numbers"])
    recipe = recipe_for(subject, real.type)
    body, error = recipe.body, subject.error_text(recipe.errors)
    cause = "rounding, that of the input included" if real.type == "float" else "rounding"
    facts = subject.facts(recipe.outside.sentence("NAN"), body.method, f"{error}, from {cause}")
    facts += [Fact("Note", note) for note in recipe.notes]
    lines = c_text.guards(subject, recipe.outside, real)
    blocks = []
    if isinstance(body, Steps):
        lines += _assignments(body, real)
    else:
        blocks = [*_tables(subject, name, body, real), _polynomial(name, body, real)]
        lines += _piece_lines(subject, name, body, real)
    if subject.function:
        if recipe.outside.rule == "continue":
            lines.append("if (!isfinite(y)) return NAN;")
        lines.append("return y;")
    signature = c_text.signature(subject, name, real.type)
    file = CFile(name, real.type, facts, signature, [*blocks, c_text.function(signature, lines)])
    content, header = file.texts(export.options["header"])
    notes = (*subject.notes, *recipe.notes, *renaming_notes(export.name, name))
    return Output(content, f"{body.method}. The largest error is {error}.", notes, header=header)


def _assignments(steps: Steps, real: Real) -> list[str]:
    lines, names = [], {"x": "x"}
    for name, value in steps.assignments:
        start = f"{name} = " if name in names else f"{real.type} {name} = "
        lines += wrapped(f"{real.dialect.spell(value, names)};", start, "    ", 88)
        names[name] = name
    return lines


def _tables(subject: Subject, name: str, pieces: CodePieces, real: Real) -> list[list[str]]:
    arrays = Arrays(name, real.type)
    return [
        arrays.macros(),
        [
            *c_text.comment(pieces.about_breaks(subject.variable)),
            *arrays.define(f"{name}_breaks", pieces.breaks, real.number),
        ],
        [
            *c_text.comment(pieces.about_table(subject.function)),
            *arrays.define(f"{name}_pieces", pieces.table, real.number),
        ],
    ]


def _polynomial(name: str, pieces: CodePieces, real: Real) -> list[str]:
    type, degree, read = real.type, pieces.degree, Arrays(name, real.type).read
    if pieces.bernstein:
        about = "De Casteljau's algorithm, which keeps its digits at any degree."
        body = [
            f"{type} b[{degree + 1}];",
            f"for (int k = 0; k <= {degree}; k++) b[k] = {read('c[k]')};",
            f"for (int n = {degree}; n > 0; n--)",
            "    for (int k = 0; k < n; k++) b[k] = (1 - s) * b[k] + s * b[k + 1];",
            "return b[0];",
        ]
    else:
        about = "Horner's rule."
        body = [
            f"{type} sum = {read(f'c[{degree}]')};",
            f"for (int k = {degree - 1}; k >= 0; k--) sum = sum * s + {read('c[k]')};",
            "return sum;",
        ]
    signature = f"static {type} {name}_polynomial(const {type} *c, {type} s)"
    return [*c_text.comment(about), *c_text.function(signature, body)]


def _piece_lines(subject: Subject, name: str, pieces: CodePieces, real: Real) -> list[str]:
    """Sets y, or fills in the point."""
    type, breaks, at = real.type, f"{name}_breaks", subject.variable
    arrays = Arrays(name, type)
    last = arrays.read(f"{breaks}[{pieces.count}]")

    def row(index: int | str) -> str:
        which = "" if pieces.row_count == 1 else f"[{index}]"
        return f"{name}_polynomial({name}_pieces[i]{which}, s)"

    lines = []
    if pieces.space.log_x:
        at = "ln_x"
        lines.append(f"const {type} ln_x = {real.call('ln', 'x')};")
    lines += c_text.interval_search(arrays, breaks, len(pieces.breaks), at)
    denominator = row(pieces.row_count - 1)
    if pieces.solved:
        goal = f"along * {denominator}" if pieces.rational else "along"
        lower, upper = "0", "1"
        back, on = pieces.reach
        if back < 0:
            lower = f"(along < 0 ? {real.number(back)} : 0)"
        if on > 1:
            upper = f"{at} > {last} ? {real.number(on)} : 1"
        lines += [
            "",
            f"/* Bisection for the s at which the piece reaches {at}. */",
            f"const {type} along = {at} - {arrays.read(f'{breaks}[i]')};",
            f"{type} lower = {at} >= {last} ? 1 : {lower};",
            f"{type} upper = {upper};",
            f"for (int k = 0; k < {halvings(FLOATS[type])}; k++) {{",
            f"    const {type} s = (lower + upper) / 2;",
            f"    const {type} reached = {row(0)};",
            f"    if (reached < {goal}) lower = s;",
            "    else upper = s;",
            "}",
            f"const {type} s = lower;",
        ]
    else:
        lines.append(arrays.pair(("start", "stop"), breaks + "[{}]"))
        lines.append(f"const {type} s = ({at} - start) / (stop - start);")
    value = row(pieces.value_rows[0] if subject.function else "k")
    if pieces.rational:
        value += f" / {denominator}"
    if not subject.function:
        loop = f"for (int k = 0; k < {len(pieces.value_rows)}; k++)"
        return [*lines, loop, f"    point[k] = {value};"]
    return [*lines, f"const {type} y = {real.call('exp', value) if pieces.space.log_y else value};"]
