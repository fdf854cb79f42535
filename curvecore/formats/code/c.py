"""The two C formats: the curve itself, and a lookup table."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from curvecore.analysis.lookup.arithmetic import FLOATS, INTEGER_BITS
from curvecore.analysis.lookup.design import STEPS
from curvecore.formats import lookups
from curvecore.formats.code.c_curve import write_curve
from curvecore.formats.code.c_table import write_table
from curvecore.formats.code.subject import function_exports
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.inverse import INVERSE
from curvecore.formats.series import ALL_SERIES, for_each, joined_output, wants_all
from curvecore.schemes.options import Option

REALS = Option(
    "numbers",
    "Numbers",
    "choice",
    "The type that the C function takes, computes in and returns; integers are for a lookup "
    "table, which needs a tolerance",
    "double",
    tuple(FLOATS),
)
_NUMBERS = replace(
    REALS,
    choices=(*FLOATS, *INTEGER_BITS),
    titles=(*FLOATS, *(f"{bits}-bit integers" for bits in INTEGER_BITS.values())),
)
_STEPS = Option(
    "steps",
    "Steps",
    "choice",
    "Free steps need the fewest rows, and a search. Even steps need no search and no column of "
    "x. With a power of two, integers need no division either",
    "free",
    STEPS,
    titles=("Free: fewest rows", "Even: no search", "Power of two: no division"),
)
_SCALES = tuple(
    Option(
        f"{axis}_scale",
        f"Counts per {axis}",
        "value",
        f"For integers, how many counts make one unit of {what}: 100 gives hundredths. By default "
        "a round number that is fine enough for the tolerance",
        high=1e100,
        when=(_NUMBERS.name, tuple(INTEGER_BITS)),
    )
    for axis, what in (("x", "x, or of a path's t"), ("y", "y, or of a path's coordinates"))
)
_SHORT_DIGITS = replace(lookups.SHORT_DIGITS, when=(_NUMBERS.name, tuple(FLOATS)))
HEADER = Option(
    "header",
    "Also write a header",
    "flag",
    "Write a .h file beside the .c file, with the scales and a declaration for C and C++",
    False,
)


def _write(write_one: Callable[[Export], Output], export: Export) -> Output:
    if not wants_all(export):
        return write_one(export)
    exports = function_exports(export)
    outputs = for_each(exports, write_one)
    whole = joined_output(exports, outputs, b"\n".join(output.content for output in outputs))
    headers = [output.header for output in outputs if output.header is not None]
    return replace(whole, header=b"\n".join(headers) or None)


FORMATS = (
    Format(
        "c",
        "C: the curve itself",
        ".c",
        partial(_write, write_curve),
        (REALS, HEADER, INVERSE, ALL_SERIES),
        chooses_curve=True,
        one_curve=True,
        suits=lambda export: export.has_curves,
        mime="text/plain",
        suffix="curve",
        about="One C99 function that needs only libm, and also compiles as C++. It is named "
        "after the file: gain.c gives gain().",
    ),
    Format(
        "c-table",
        "C: lookup table to a tolerance",
        ".c",
        partial(_write, write_table),
        (
            lookups.TOLERANCE,
            _NUMBERS,
            _STEPS,
            *_SCALES,
            lookups.FEWER_ROWS,
            _SHORT_DIGITS,
            HEADER,
            INVERSE,
            ALL_SERIES,
        ),
        chooses_curve=True,
        one_curve=True,
        suits=lambda export: export.has_curves,
        dialog_options=lookups.first_options,
        flag=lookups.TOLERANCE.name,
        mime="text/plain",
        suffix="table",
        about=f"A table and a function that reads it, named after the file. "
        f"{lookups.ABOUT_TOLERANCE} The plot shows the error as the C computes it, rounding "
        "included.",
    ),
)
