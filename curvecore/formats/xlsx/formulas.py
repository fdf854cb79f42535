"""A recipe as spreadsheet formulas, in functions that Excel and LibreOffice share."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from curvecore.formats.code.expressions import Steps
from curvecore.formats.code.outside import line_beyond
from curvecore.formats.code.pieces import CodePieces, halvings
from curvecore.formats.code.recipe import Recipe
from curvecore.formats.xlsx.dates import days_of_text, seconds_of_days
from curvecore.numerics.syntax import Dialect, number_text

_CALLS = {
    "pow": "POWER({0})",
    "sinc": "IF(ABS({0})<1E-9,1,SIN(PI()*({0}))/(PI()*({0})))",
    "log": "LN({0})",
    "log2": "LOG({0},2)",
    "cbrt": "(SIGN({0})*POWER(ABS({0}),1/3))",
}


class SheetFormula(NamedTuple):
    """Without its equals sign. Any plain `str` is text, whatever it starts with."""

    text: str


SheetEntry: TypeAlias = SheetFormula | str | float | None


def _number(value: float) -> str:
    return "NA()" if math.isnan(value) else number_text(value).upper()


def _call(name: str, argument: str) -> str:
    return _CALLS.get(name, f"{name.upper()}({{0}})").format(argument)


_DIALECT = Dialect(_number, _call)


def letters(column: int) -> str:
    """The name of a column, counted from 1."""
    from openpyxl.utils import get_column_letter

    return get_column_letter(column)


def piece_rows(pieces: CodePieces) -> list[list[SheetEntry]]:
    """Two rows of headings, of which the second has each coefficient's k; then the pieces."""
    key = "ln(x)" if pieces.space.log_x else "x"
    names = ["ln(y)" if pieces.space.log_y else "y"]
    if pieces.solved:
        names.insert(0, f"{key} − start")
    if pieces.rational:
        names.append("denominator")
    term = "control k" if pieces.bernstein else "s^k"
    orders = range(pieces.degree + 1)
    titles: list[SheetEntry] = [f"{name}: {term}" for name in names for _ in orders]
    table = np.column_stack(
        [pieces.breaks[:-1], pieces.breaks[1:], pieces.coefficients.reshape(pieces.count, -1)]
    )
    return [
        [f"start in {key}", f"end in {key}", *titles],
        [None, "k =", *(k for _ in names for k in orders)],
        *table.tolist(),
    ]


@dataclass
class Working:
    """One row that leads from x, in column A, to y, in column B, through steps to their right.

    `sheet` prefixes references to the pieces, whose headings start in row `top`.
    """

    row: int
    sheet: str
    top: int
    titles: list[str] = field(default_factory=list)
    steps: list[SheetFormula] = field(default_factory=list)

    def result(self, recipe: Recipe, dates: bool, as_text: bool) -> SheetFormula:
        """Adds the steps, and gives the formula for y. Dates may be typed `as_text`."""
        given = f"A{self.row}"
        if as_text:
            given = self._step("days", days_of_text(given))
        x = self._step("seconds since 1970", seconds_of_days(given)) if dates else given
        below, above = recipe.outside.below, recipe.outside.above
        at = x
        if math.isfinite(above.x):
            at = f"MIN({at},{_number(above.x)})"
        if math.isfinite(below.x):
            at = f"MAX({at},{_number(below.x)})"
        if at != x:
            at = self._step("x within range", at)
        if isinstance(recipe.body, Steps):
            y = self._assigned(recipe.body, at)
        else:
            y = self._from_pieces(recipe.body, at)
        if recipe.outside.rule == "continue":
            y = f"IFERROR({y},NA())"
        for sign, end in ((">", above), ("<", below)):
            if math.isfinite(end.x):
                beyond = _compact(_DIALECT.spell(line_beyond(end), {"x": x}))
                y = f"IF({x}{sign}{_number(end.x)},{beyond},{y})"
        return SheetFormula(f"IF(ISNUMBER({given}),{y},NA())")

    def _step(self, title: str, formula: str) -> str:
        """Adds a step, and gives the reference to it."""
        self.titles.append(title)
        self.steps.append(SheetFormula(formula))
        return f"{letters(2 + len(self.steps))}{self.row}"

    def _assigned(self, steps: Steps, x: str) -> str:
        names = {"x": x}
        *earlier, last = steps.assignments
        for name, value in earlier:
            title = "y so far" if name == "y" else name
            names[name] = self._step(title, _compact(_DIALECT.spell(value, names)))
        return _compact(_DIALECT.spell(last.value, names))

    def _block(self, first: int, last: int, top: int, bottom: int) -> str:
        return f"{self.sheet}${letters(first)}${top}:${letters(last)}${bottom}"

    def _of_piece(self, pieces: CodePieces, piece: str, first: int, last: int) -> str:
        """The entries of one piece in these columns."""
        block = self._block(first, last, self.top + 2, self.top + 1 + pieces.count)
        return f"INDEX({block},{piece},{1 if first == last else 0})"

    def _polynomial(self, pieces: CodePieces, piece: str, row: int, s: str) -> str:
        """The end terms stand apart, since Excel has no value for 0^0."""
        degree = pieces.degree
        first = 3 + row * (degree + 1)
        last = first + degree
        start = self._of_piece(pieces, piece, first, first)
        if not pieces.bernstein:
            k = self._block(first + 1, last, self.top + 1, self.top + 1)
            return f"({start}+SUMPRODUCT({self._of_piece(pieces, piece, first + 1, last)}*{s}^{k}))"
        every_k = self._block(first, last, self.top + 1, self.top + 1)
        values = self._of_piece(pieces, piece, first, last)
        # These binomial probabilities are the Bernstein polynomials, and do not underflow.
        inside = f"SUMPRODUCT({values}*BINOMDIST({every_k},{degree},{s},FALSE))"
        weights = f"COMBIN({degree},{every_k})*({s}/(1-{s}))^{every_k}"
        return f"IF(AND({s}>=0,{s}<=1),{inside},SUMPRODUCT({values}*{weights})*(1-{s})^{degree})"

    def _from_pieces(self, pieces: CodePieces, x: str) -> str:
        if pieces.space.log_x:
            x = self._step("ln(x)", f"LN({x})")
        starts = self._block(1, 1, self.top + 2, self.top + 1 + pieces.count)
        piece = self._step("piece", f"IFERROR(MATCH({x},{starts},1),1)")
        start, end = (self._of_piece(pieces, piece, column, column) for column in (1, 2))
        if pieces.solved:
            s = self._bisected(pieces, piece, x, start, end)
        else:
            s = self._step("s", f"({x}-{start})/({end}-{start})")
        y = self._polynomial(pieces, piece, pieces.value_rows[0], s)
        if pieces.rational:
            y += f"/{self._polynomial(pieces, piece, pieces.row_count - 1, s)}"
        return f"EXP({y})" if pieces.space.log_y else y

    def _bisected(self, pieces: CodePieces, piece: str, x: str, start: str, end: str) -> str:
        """Each step moves s half as far as the one before, towards where the piece reaches x."""
        back, on = map(_number, pieces.reach)
        along = self._step("x − start", f"{x}-{start}")
        lower = self._step("least s", f"IF({x}>={end},1,IF({along}<0,{back},0))")
        upper = f"IF({x}>{end},{on},IF({along}<=0,0,1))"
        width = self._step("range of s", f"{upper}-{lower}")
        s = self._step("s", f"{lower}+{width}/2")
        for halving in range(2, halvings(np.float64) - 10):
            goal = along
            if pieces.rational:
                goal += f"*{self._polynomial(pieces, piece, pieces.row_count - 1, s)}"
            sign = f"SIGN({goal}-{self._polynomial(pieces, piece, 0, s)})"
            s = self._step("s", f"{s}+{sign}*{width}/2^{halving}")
        return s


def _compact(formula: str) -> str:
    """A space between references is an operator."""
    return formula.replace(" ", "")
