"""A linear least-squares problem in any basis, from its plain solution to its curve and result."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Protocol

import numpy as np

from curvecore.arrays import Array, Indices, norm, rounded_by
from curvecore.curve import Curve
from curvecore.curve.fit import Remark
from curvecore.schemes.fitting.constraints import BasisPieces, restricted
from curvecore.schemes.fitting.data import Pins, Samples
from curvecore.schemes.fitting.factors import DenseFactor, Factor
from curvecore.schemes.fitting.result import Expansion, FitResult
from curvecore.schemes.fitting.uncertainty import Uncertainty

_MOST_ENTRIES = 1_000_000


class FitBasis(Protocol):
    """The functions that a fit combines."""

    def design(self, t: Array) -> Array:
        """Every function (columns) at every t (rows)."""

    def combine(self, coefficients: Array, t: Array) -> Array:
        """The design times coefficients (p, d)."""

    def pieces(self) -> BasisPieces:
        """The functions as Bézier pieces, for constraints; refused where there are none."""

    def curve(self, problem: "LinearProblem") -> Curve:
        """The curve of the problem's solution, with its result."""


@dataclass(frozen=True, eq=False)
class LinearProblem:
    """The callables cost a pass over the data, so each is called only when needed, and caches.

    plain     (p, d) the coefficients that fit best with no pins or constraints
    count     the number of samples
    absolute  whether the weights come from known errors
    misfit    gives the weighted sum of squared residuals of `plain`, (d,)
    """

    basis: FitBasis
    plain: Array
    count: int
    samples: Callable[[], Samples]
    factor: Callable[[], Factor]
    misfit: Callable[[], Array]
    pins: Pins
    constraints: tuple[str, ...]
    absolute: bool

    @classmethod
    def of(
        cls,
        samples: Samples,
        basis: FitBasis,
        plain: Array,
        pins: Pins,
        constraints: tuple[str, ...],
        factor: Callable[[], Factor] | None = None,
    ) -> "LinearProblem":
        def dense() -> Factor:
            return DenseFactor.of(basis.design(samples.t) * np.sqrt(samples.weights)[:, None])

        misfit = cache(lambda: samples.misfit(lambda t: basis.combine(plain, t)))
        count, find_factor = len(samples.t), cache(factor or dense)
        return cls(
            basis,
            plain,
            count,
            lambda: samples,
            find_factor,
            misfit,
            pins,
            constraints,
            samples.absolute,
        )

    @property
    def is_restricted(self) -> bool:
        return bool(self.constraints) or len(self.pins.t) > 0

    @cached_property
    def solution(self) -> Array:
        if not self.is_restricted:
            return self.plain
        pieces = self.basis.pieces() if self.constraints else None
        pin_rows = np.empty((0, len(self.plain)))
        if len(self.pins.t):
            pin_rows = self.basis.design(self.pins.t)
        return restricted(self.plain, self.factor(), self.pins, pin_rows, self.constraints, pieces)

    def predict(self, t: Array) -> Array:
        return self.basis.combine(self.solution, t)

    @property
    def free_design(self) -> Callable[[Array], Array] | None:
        """The design, if no pin or constraint holds the coefficients."""
        return None if self.is_restricted else self.basis.design

    def gains(self, rows: Array) -> Array:
        """The standard error of each rows · solution, for noise of size 1."""
        whitened = self.factor().whiten(rows)
        # Coefficients of high powers can be too small or too large to square.
        scales = np.maximum(np.abs(whitened).max(axis=1), 1e-300)
        with np.errstate(all="ignore"):
            gains: Array = norm(whitened / scales[:, None]) * scales
        return gains

    def gains_at(self, design: Callable[[Array], Array], t: Array) -> Array:
        """`gains` of design(t), without ever holding all of it."""
        blocks = np.array_split(t, min(len(t), 1 + len(t) * len(self.plain) // _MOST_ENTRIES))
        return np.concatenate([self.gains(design(block)) for block in blocks])

    def uncertainty(self, coefficient_gains: Callable[[], Array]) -> Uncertainty | None:
        freedom = self.count - len(self.plain)
        if self.is_restricted or (freedom < 1 and not self.absolute):
            return None
        return Uncertainty(
            freedom,
            self.misfit,
            coefficient_gains,
            lambda x: self.gains_at(self.basis.design, x),
            1.0 if self.absolute else None,
        )

    def expansion(self, terms: tuple[str, ...], coefficients: Array, change: Array) -> Expansion:
        """Other terms for the same fit, whose coefficients are `change` times the solution."""
        uncertainty = self.uncertainty(lambda: self.gains(change))
        if uncertainty is None:
            return Expansion(terms, coefficients, None)
        return Expansion(terms, coefficients, uncertainty.errors_from(self.gains(change)))

    def notes(self) -> tuple[str, ...]:
        if self.is_restricted:
            return (Remark("Constraints and pins allow no errors or band."),)
        if self.count <= len(self.plain) and not self.absolute:
            return ("There are as many coefficients as points, so no errors can be estimated.",)
        return ()


@dataclass(frozen=True, eq=False)
class LinearFit(FitResult):
    """The result of least squares over a basis.

    find_expansion  gives the terms whose sum rebuilds the curve to rounding, where the fit's own
                    terms may not do so
    knots           the knots that the terms are defined on, if any
    knot_errors     gives the standard errors of inner knots that were fitted
    refitted        in a drag, the whole fit that this one came from, and the rows moved since
    """

    problem: LinearProblem = field(kw_only=True)
    find_expansion: Callable[[], Expansion] | None = None
    knots: Array | None = None
    knot_errors: Callable[[], Array] | None = None
    refitted: tuple[Curve, Indices] | None = None

    @cached_property
    def expansion(self) -> Expansion:
        if self.find_expansion is not None:
            return self.find_expansion()
        return Expansion.of(self)


def is_stable(sizes: Array, coefficients: Array, fitted: Array) -> bool:
    """Whether terms of these greatest sizes (p,) add up to the fitted values within 1e-10."""
    with np.errstate(all="ignore"):
        total = sizes @ np.abs(coefficients)
    return bool((total <= 1e5 * np.abs(fitted).max(axis=0)).all())


def round_middle(low: float, high: float) -> float:
    """A number of few digits near the middle of a range."""
    return rounded_by((low + high) / 2, high - low, 1) + 0.0
