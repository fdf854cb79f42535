"""A least-squares fit again after a few points have moved, without a pass over the others.

Taking rows out of the design and putting others in changes RᵀR by a matrix of low rank, so the
new solution is the old one plus a small correction. Every refit of a drag starts from the last
whole fit, with all the rows that have moved since, so rounding does not build up.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Indices, frozen
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics import bernstein
from curvecore.schemes.fitting.data import Pins, Samples, with_sigma
from curvecore.schemes.fitting.factors import Factor
from curvecore.schemes.fitting.linear import LinearFit, LinearProblem
from curvecore.schemes.fitting.polynomials import PolynomialBasis
from curvecore.schemes.fitting.splines import SplineBasis
from curvecore.schemes.nodes import BY_DISTANCE, Nodes

_MOST_MOVED = 500
# A move that changes what the data says of some coefficient by more than this costs digits.
_MOST_CHANGE = 1e5


def refit(
    curve: Curve,
    index: Indices,
    rows: Array,
    points: Array | None = None,
    sigma: Array | None = None,
) -> Curve | None:
    """The fit with its points `index` (k,) moved to `rows` (k, d), on the knots that it has.

    `curve` comes from `build` or from here. `points` are all the points after the move, if the
    caller has them; it saves a copy. `sigma` is that of all points, if the move changes theirs.

    None means that the curve must be built whole: it is no least-squares spline or polynomial, it
    is in a log space, its t is measured along the points, or the move would cost digits.
    """
    fit, index = curve.fit, np.asarray(index, dtype=np.intp)
    if not isinstance(fit, LinearFit) or curve.options.get("space", "linear") != "linear":
        return None
    if curve.options.get("spacing") in BY_DISTANCE:
        return None
    if not len(index):
        return curve
    origin, moved = fit.refitted or (curve, index)
    moved = np.union1d(moved, index)
    if len(moved) > _MOST_MOVED or not isinstance(fit.problem.basis, SplineBasis | PolynomialBasis):
        return None
    if points is None:
        points = curve.points.copy()
        points[index] = rows
        frozen(points)
    options = curve.options if sigma is None else {**curve.options, "sigma": sigma}
    try:
        with np.errstate(all="ignore"):
            problem = _moved_problem(origin, moved, points, options.get("sigma"))
            fresh = None if problem is None else problem.basis.curve(problem)
    except (CurveError, np.linalg.LinAlgError):
        return None
    if fresh is None or not np.abs(fresh.net).max() < 1e150:
        return None
    assert isinstance(fresh.fit, LinearFit)
    net = fresh.net.copy()
    if curve.function:
        steps = np.linspace(0, 1, len(net))[:, None]
        net[:, 0] = fresh.breaks[:-1] + steps * np.diff(fresh.breaks)
        net[-1, 0] = fresh.breaks[1:]
    return replace(
        origin,
        breaks=fresh.breaks,
        net=net,
        spline=fresh.spline,
        whole=fresh.whole,
        fit=replace(fresh.fit, refitted=(origin, moved)),
        points=points,
        options=options,
        params=points[:, 0] if curve.function else origin.params,
    )


def _moved_problem(
    origin: Curve, moved: Indices, points: Array, sigma: Array | None
) -> LinearProblem | None:
    assert isinstance(origin.fit, LinearFit) and origin.params is not None
    old, given = origin.fit.problem, origin.options.get("weights")
    # A function's x is its parameter, and no value to fit.
    skip = 1 if origin.function else 0
    basis = old.basis
    assert isinstance(basis, SplineBasis | PolynomialBasis)
    t = points[:, 0] if origin.function else origin.params
    weights = np.ones(len(moved)) if given is None else given[moved]
    # The new rows, which count positively, and then the old ones, which are taken away.
    signs, own_sigma = np.repeat([1.0, -1.0], len(moved)), None
    if sigma is not None:
        both = (sigma, origin.options["sigma"])
        own_sigma = np.concatenate([np.broadcast_to(each, len(points))[moved] for each in both])
    roots = np.sqrt(with_sigma(np.tile(weights, 2), own_sigma))[:, None]
    design = basis.design(np.concatenate([t[moved], origin.params[moved]])) * roots
    values = np.vstack([points[moved, skip:], origin.points[moved, skip:]]) * roots
    residuals = values - design @ old.plain
    whitened = old.factor().whiten(design)
    if not np.isfinite(whitened).all():
        return None
    span, triangle = np.linalg.qr(whitened.T)
    changes, axes = np.linalg.eigh(np.eye(len(triangle)) + (triangle * signs) @ triangle.T)
    if not 1 / _MOST_CHANGE < changes[0] <= changes[-1] < _MOST_CHANGE:
        return None
    updated = _Updated(old.factor(), span @ axes, 1 / np.sqrt(changes) - 1)
    step = updated.stretch(whitened.T @ (residuals * signs[:, None]))
    plain = old.plain + updated.unwhiten(step)
    factor: Factor = updated
    if origin.function:
        for low, high in _domain_steps(origin, moved, t):
            if not (low < basis.breaks[1] and basis.breaks[-2] < high):
                return None
            basis, change = _rebased(basis, low, high)
            plain, factor = change.apply(plain), _Rebased(factor, change)

    @cache
    def samples() -> Samples:
        nodes = Nodes(points, t, origin.closed, origin.function, len(t), end=origin.domain[1])
        return Samples.of(nodes, given, sigma)

    @cache
    def misfit() -> Array:
        added = residuals[: len(moved)]
        found: Array = old.misfit() + signs @ residuals**2 - (step**2).sum(axis=0)
        # Where the difference has lost its digits, as when an outlier is put right, count afresh.
        if (found < 1e-6 * (old.misfit() + (added**2).sum(axis=0))).any():
            return samples().misfit(lambda at: basis.combine(plain, at))
        return found

    pins = old.pins
    if len(pins.rows):
        flags = origin.options["pinned"] != 0
        held = np.flatnonzero(flags if given is None else flags & (given > 0))
        pins = Pins.at(held, t[held], points[held, skip:], "x" if origin.function else "t")
    return LinearProblem(
        basis,
        plain,
        old.count,
        samples,
        lambda: factor,
        misfit,
        pins,
        old.constraints,
        old.absolute,
    )


def _domain_steps(origin: Curve, moved: Indices, x: Array) -> list[tuple[float, float]]:
    """The domains that lead to the new one, each with one end changed."""
    low, high = origin.domain
    places = np.concatenate([x[moved], origin.points[moved, 0]])
    if low < places.min() and places.max() < high:
        return []
    new_low, new_high = float(x.min()), float(x.max())
    steps = []
    if new_low != low:
        steps.append((new_low, high))
    if new_high != high:
        steps.append((new_low, new_high))
    return steps


class _EndChange(NamedTuple):
    """Moving an end of the domain multiplies the coefficients `which` by a matrix."""

    which: slice
    matrix: Array

    def apply(self, coefficients: Array) -> Array:
        changed = coefficients.copy()
        changed[self.which] = self.matrix @ coefficients[self.which]
        return changed


def _rebased(
    basis: SplineBasis | PolynomialBasis, low: float, high: float
) -> tuple[SplineBasis | PolynomialBasis, _EndChange]:
    """The basis of the same curves on a domain with one end moved."""
    new, width = basis.between(low, high), basis.degree + 1
    if low != basis.low:
        which, (start, end) = slice(None, width), new.breaks[:2]
    else:
        which, (start, end) = slice(-width, None), new.breaks[-2:]
    # Both bases span the same polynomials on the end piece, so matching values there converts them.
    t = start + (end - start) * bernstein.lobatto(width + 1)[1:-1]
    matrix = np.linalg.solve(new.design(t)[:, which], basis.design(t)[:, which])
    if not np.abs(matrix).max() < _MOST_CHANGE:
        raise np.linalg.LinAlgError
    return new, _EndChange(which, np.asarray(matrix))


@dataclass(frozen=True, eq=False)
class _Updated:
    """A factor whose whitened space is stretched by 1 + `extra` along orthonormal `axes` (p, r)."""

    before: Factor
    axes: Array
    extra: Array

    def stretch(self, vectors: Array) -> Array:
        stretched: Array = vectors + self.axes @ (self.extra[:, None] * (self.axes.T @ vectors))
        return stretched

    def whiten(self, rows: Array) -> Array:
        return self.stretch(self.before.whiten(rows).T).T

    def unwhiten(self, step: Array) -> Array:
        return self.before.unwhiten(self.stretch(step))


@dataclass(frozen=True, eq=False)
class _Rebased:
    """A factor for the coefficients after an end of the domain has moved."""

    before: Factor
    change: _EndChange

    def whiten(self, rows: Array) -> Array:
        transposed = self.change._replace(matrix=self.change.matrix.T)
        return self.before.whiten(transposed.apply(rows.T).T)

    def unwhiten(self, step: Array) -> Array:
        return self.change.apply(self.before.unwhiten(step))
