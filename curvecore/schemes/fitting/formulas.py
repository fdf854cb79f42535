"""Least squares over a basis of typed formulas."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics.formula import parse_formula
from curvecore.numerics.holes import without_holes
from curvecore.schemes.fitting.carrying import formula_curve
from curvecore.schemes.fitting.constraints import BasisPieces
from curvecore.schemes.fitting.data import Pins, Samples
from curvecore.schemes.fitting.linear import LinearFit, LinearProblem, is_stable, round_middle
from curvecore.schemes.fitting.polynomials import fit_polynomial
from curvecore.schemes.fitting.result import Expansion, shifted_text, sum_text


def fit_formulas(
    samples: Samples, texts: tuple[str, ...], pins: Pins, constraints: tuple[str, ...]
) -> Curve:
    if _are_powers(texts) and not samples.closed:
        return fit_polynomial(samples, "power", len(texts) - 1, pins, constraints)
    functions = [without_holes(parse_formula(text), samples.low, samples.high) for text in texts]
    columns = np.column_stack([function(samples.t) for function in functions])
    for text, column in zip(texts, columns.T):
        if (bad := ~(np.abs(column) < 1e150)).any():
            place = f"{samples.variable} = {samples.t[bad][0]:.12g}"
            raise CurveError(f"“{text}” is undefined or too large at {place}")
    basis = FormulaBasis.centred(texts, functions, columns)
    plain, null = samples.solve(columns - basis.centres)
    if len(np.unique(samples.t)) < len(texts):
        raise samples.too_few(samples.low, samples.high, f"{len(texts)} formulas need as many")
    if null is not None:
        tangled = ", ".join(text for text, part in zip(texts, null) if abs(part) > 1e-3)
        raise CurveError(
            f"these formulas cannot be told apart between {samples.variable} = "
            f"{samples.low:.12g} and {samples.high:.12g}: {tangled}"
        )
    # Large terms that cancel leave their rounding in the curve. x itself has none.
    rounded = [text not in ("x", "t") for text in texts] & (np.ptp(columns, axis=0) > 0)
    blur = 2e-16 * np.where(rounded, basis.sizes, 0) @ np.abs(plain)
    if (blur > 1e-7 * np.abs(samples.values).max(axis=0)).any():
        raise CurveError(
            f"these formulas cancel so nearly that rounding would spoil the fit; write them in "
            f"({samples.variable}{-samples.low:+.12g}), or choose the power basis"
        )
    problem = LinearProblem.of(samples, basis, plain, pins, constraints)
    if samples.closed:
        gap = np.ptp(problem.predict(np.array([samples.low, samples.high])), axis=0)
        if not (gap <= 1e-13 * np.abs(samples.values).max(axis=0)).all():
            raise CurveError("these formulas do not close the curve; choose the bspline basis")
    return basis.curve(problem)


@dataclass(frozen=True, eq=False)
class FormulaBasis:
    """Formulas less their centres. Beside a constant term, centring keeps the digits of a large x.

    sizes   the greatest size of each formula at the samples
    change  the matrix that takes coefficients of this basis to those of the formulas as typed
    """

    texts: tuple[str, ...]
    functions: list[Callable[[Array], Array]]
    centres: Array
    sizes: Array
    change: Array

    @classmethod
    def centred(
        cls, texts: tuple[str, ...], functions: list[Callable[[Array], Array]], columns: Array
    ) -> "FormulaBasis":
        lows, highs = columns.min(axis=0), columns.max(axis=0)
        centres, change = np.zeros(len(texts)), np.eye(len(texts))
        # A formula that only happens to be level at the samples would not do.
        constants = [
            k
            for k, function in enumerate(functions)
            if lows[k] != 0 and (function(np.array([0.3, 1.7])) == lows[k]).all()
        ]
        if constants:
            spreads = highs - lows
            far_from_zero = (spreads > 1e-300) & (np.maximum(lows, -highs) > spreads)
            for k in np.flatnonzero(far_from_zero):
                centres[k] = round_middle(float(lows[k]), float(highs[k]))
            change[constants[0]] -= centres / lows[constants[0]]
        return cls(texts, functions, centres, np.maximum(-lows, highs), change)

    def design(self, t: Array) -> Array:
        return np.column_stack([function(t) for function in self.functions]) - self.centres

    def combine(self, coefficients: Array, t: Array) -> Array:
        return self.design(t) @ coefficients

    def pieces(self) -> BasisPieces:
        raise CurveError("constraints need a spline or a polynomial basis, not typed formulas")

    def curve(self, problem: LinearProblem) -> Curve:
        samples, typed = problem.samples(), self.change @ problem.solution

        @cache
        def expansion() -> Expansion:
            if is_stable(self.sizes, typed, samples.values):
                return problem.expansion(self.texts, typed, self.change)
            terms = tuple(map(shifted_text, self.texts, self.centres))
            return problem.expansion(terms, problem.solution, np.eye(len(terms)))

        fit = LinearFit(
            self.texts,
            lambda: typed,
            problem.predict,
            problem.samples,
            samples.is_graph,
            problem.uncertainty(lambda: problem.gains(self.change)),
            lambda: sum_text(expansion().terms, expansion().coefficients[:, 0]),
            problem.notes,
            design=problem.free_design,
            problem=problem,
            find_expansion=expansion,
        )
        return formula_curve(samples, problem.predict, list(map(parse_formula, self.texts)), fit)


def _are_powers(texts: tuple[str, ...]) -> bool:
    """Whether the formulas spell 1, x, x^2…, which the power basis fits without loss."""
    spelled = ",".join(texts).replace(" ", "").replace("t", "x").replace("**", "^")
    powers = ["1", "x", *(f"x^{k}" for k in range(2, len(texts)))][: len(texts)]
    return spelled.replace("²", "^2").replace("³", "^3") == ",".join(powers)
