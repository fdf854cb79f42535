"""What exported code gives beyond the ends of the curve."""

import math
from typing import NamedTuple

from curvecore.analysis import reading
from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.formats.code.expressions import plus
from curvecore.numerics.syntax import Node, Number, Operation, Variable

# Stands for zero as the least x, where its logarithm is taken.
TINY = {"double": 1e-300, "float": 1e-37}
_SENTENCES = {
    "none": "There is no value: the result is {nothing}.",
    "hold": "The value at the nearer end is held.",
    "linear": "A straight line goes on along the tangent at the nearer end.",
    "continue": "The curve's own formula goes on; where it has no value the result is {nothing}.",
    "repeat": "The closed path repeats.",
}


class End(NamedTuple):
    """Beyond `x` the result is y + slope × the distance from it, or nothing if `y` is NaN."""

    x: float
    y: float = math.nan
    slope: float = 0.0


class Outside(NamedTuple):
    """`rule` is one of the curve's, or "repeat". An end at infinity is never passed.

    A path has only the x of its ends, which is its t.
    """

    rule: str
    below: End
    above: End

    def sentence(self, nothing: str) -> str:
        return _SENTENCES[self.rule].format(nothing=nothing)


def path_outside(low: float, high: float, repeats: bool) -> Outside:
    return Outside("repeat" if repeats else "hold", End(low), End(high))


def straight_outside(curve: Curve, rule: str, x: Array, y: Array) -> Outside:
    """The rule none, hold or linear, from two ends at `x` (2,) with the values `y` (2,)."""
    if rule == "none":
        return Outside(rule, End(x[0]), End(x[1]))
    if rule == "hold":
        return Outside(rule, End(x[0], y[0]), End(x[1], y[1]))
    slopes = reading.slope(curve, curve.domain)
    if curve.net[0, 0, 0] > curve.net[-1, 0, -1]:
        slopes = slopes[::-1]
    # An upright tangent leads to no other x.
    below, above = (
        End(*end) if math.isfinite(end[2]) else End(end[0]) for end in zip(x, y, slopes)
    )
    return Outside(rule, below, above)


def line_beyond(end: End) -> Node:
    """What lies beyond an end, as a formula in x."""
    if end.slope == 0:
        return Number(end.y)
    return plus(Operation("*", Number(end.slope), plus(Variable(), -end.x)), end.y)
