"""A curve as a table of polynomial pieces, each in its own variable s from 0 to 1."""

from dataclasses import dataclass, replace

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve, Space
from curvecore.numerics.bernstein import binomials

_DEGREES = {1: "straight", 2: "quadratic", 3: "cubic"}


@dataclass(frozen=True, eq=False)
class CodePieces:
    """Piece i runs from breaks[i] to breaks[i + 1], in x or in a path's t.

    coefficients  (m, rows, degree + 1). A piece's rows are: x − breaks[i] if `solved`; the values;
                  and, if `rational`, the denominator of all the others.
    bernstein     whether they are control values, which keep their digits at any degree, or
                  multiply rising powers of s
    solved        whether x is not proportional to s, so that s must be found by bisection
    space         whether the pieces hold the logarithm of x or of y
    reach         the least and the greatest s that bisection may find beyond the two ends
    """

    breaks: Array
    coefficients: Array
    bernstein: bool
    rational: bool
    solved: bool
    space: Space
    reach: tuple[float, float] = (0.0, 1.0)

    @property
    def count(self) -> int:
        return len(self.coefficients)

    @property
    def degree(self) -> int:
        return int(self.coefficients.shape[2]) - 1

    @property
    def row_count(self) -> int:
        return int(self.coefficients.shape[1])

    @property
    def value_rows(self) -> range:
        first = 1 if self.solved else 0
        return range(first, self.row_count - 1 if self.rational else self.row_count)

    @property
    def method(self) -> str:
        noun = "piece" if self.count == 1 else "pieces"
        count = f"{self.count:,} rational" if self.rational else f"{self.count:,}"
        if self.degree in _DEGREES:
            text = f"{count} {_DEGREES[self.degree]} {noun}"
        else:
            text = f"{count} {noun} of degree {self.degree}"
        return f"{text} of {self.space.description}" if any(self.space) else text

    @property
    def table(self) -> Array:
        """The coefficients as the code holds them: without an axis of rows if there is one row."""
        return self.coefficients[:, 0] if self.row_count == 1 else self.coefficients

    def about_breaks(self, variable: str) -> str:
        key = "ln(x)" if self.space.log_x else variable
        return f"The values of {key} at which the pieces start and end."

    def about_table(self, function: bool) -> str:
        rows = ["each coordinate"]
        if function:
            rows = ["ln(y)" if self.space.log_y else "y"]
        if self.solved:
            rows.insert(0, f"{'ln(x)' if self.space.log_x else 'x'} less the piece's start")
        if self.rational:
            rows.append("a denominator by which to divide")
        form = "Bezier control values" if self.bernstein else "coefficients of 1, s, s^2, ..."
        listed = ", then ".join(rows)
        return f"Within each piece, s runs from 0 to 1. Each has the {form} for {listed}."

    def in_powers(self) -> "CodePieces":
        differences = [self.coefficients]
        for _ in range(self.degree):
            differences.append(np.diff(differences[-1]))
        firsts = np.stack([each[..., 0] for each in differences], axis=-1)
        return replace(self, coefficients=firsts * binomials(self.degree).ravel(), bernstein=False)

    def in_precision(self, real: type[np.floating]) -> "CodePieces":
        """With rounded numbers, and without the pieces that are then left no width."""
        breaks = self.breaks.astype(real)
        kept = np.diff(breaks) > 0
        return replace(
            self, breaks=np.unique(breaks), coefficients=self.coefficients[kept].astype(real)
        )

    def __call__(self, x: Array) -> Array:
        """Values (k, columns) within the range, computed as the code does in the precision of x."""
        at = np.log(x) if self.space.log_x else x
        piece = np.searchsorted(self.breaks[1:-1], at, side="right")
        rows, along = self.coefficients[piece], at - self.breaks[piece]
        if self.solved:
            lower, upper = (at >= self.breaks[-1]).astype(x.dtype), np.ones_like(x)
            for _ in range(halvings(x.dtype.type)):
                s = (lower + upper) / 2
                goal = along * self._polynomial(rows[:, -1], s) if self.rational else along
                short = self._polynomial(rows[:, 0], s) < goal
                lower, upper = np.where(short, s, lower), np.where(short, upper, s)
            s = lower
        else:
            s = along / (self.breaks[piece + 1] - self.breaks[piece])
        values = np.column_stack([self._polynomial(rows[:, k], s) for k in self.value_rows])
        if self.rational:
            values /= self._polynomial(rows[:, -1], s)[:, None]
        return np.exp(values) if self.space.log_y else values

    def _polynomial(self, coefficients: Array, s: Array) -> Array:
        terms = np.ascontiguousarray(coefficients.T)
        if self.bernstein:
            for _ in range(self.degree):
                terms = (1 - s) * terms[:-1] + s * terms[1:]
            return np.asarray(terms[0])
        total: Array = terms[-1]
        for term in terms[-2::-1]:
            total = total * s + term
        return total


def halvings(real: type[np.floating]) -> int:
    """Enough steps of bisection for every digit, also from the widest reach."""
    return int(np.finfo(real).nmant) + 12


def path_pieces(curve: Curve) -> CodePieces:
    """Every coordinate, by t."""
    coefficients = curve.homogeneous().transpose(2, 1, 0)
    return CodePieces(curve.breaks, coefficients, True, curve.weights is not None, False, Space())


def graph_pieces(curve: Curve, space: Space) -> CodePieces:
    """y by rising x, of a curve that does not turn back."""
    net, weights = curve.net, curve.weights
    if curve.function:
        breaks = curve.breaks
    else:
        if net[0, 0, 0] > net[-1, 0, -1]:
            net = net[::-1, :, ::-1]
            weights = None if weights is None else weights[::-1, ::-1]
        breaks = np.maximum.accumulate(np.append(net[0, 0], net[-1, 0, -1]))
    along, y = net[:, 0] - breaks[:-1], net[:, 1]
    evenly = np.linspace(0, np.diff(breaks), len(net))
    proportional = weights is None and (np.abs(along - evenly) <= 1e-14 * np.diff(breaks)).all()
    solved = not (curve.function or proportional)
    rows = [along, y] if solved else [y]
    if weights is not None:
        rows = [*(row * weights for row in rows), weights]
    coefficients = np.array(rows).transpose(2, 0, 1)
    return CodePieces(breaks, coefficients, True, weights is not None, solved, space)
