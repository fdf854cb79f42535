"""A fitted tensor-product surface, and the two ways to fit one."""

from __future__ import annotations

from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, as_floats, as_points, frozen, rounded_by
from curvecore.errors import CurveError
from curvecore.numerics.bspline import clamped_knots, starved_span
from curvecore.surfaces.solvers import UndeterminedError, solve_grid, solve_scattered
from curvecore.surfaces.tensor import (
    HIGHEST_DEGREE,
    PerAxis,
    as_pair,
    basis_at,
    sum_at_points,
    sum_on_grid,
)

if TYPE_CHECKING:
    from scipy.sparse import csr_array

BASES = ("bspline", "bernstein")

# Above this degree the basis itself is so ill-conditioned that more samples seldom help.
_HIGH_DEGREE = 20


@dataclass(frozen=True, eq=False)
class Surface:
    """Σ coefficients[i, j] · Bᵢ(u) · Bⱼ(v). Beyond the domain its outermost patches continue.

    Call it as `surface(u, v)`.

    Attributes
    ----------
    coefficients : ndarray, shape size + value shape
    knots : pair of ndarray
    degree : pair of int
    residuals : ndarray, of the shape of the values that were fitted
        The samples less the surface.

    Examples
    --------
    >>> import curvecore as cc
    >>> surface = cc.fit_grid([0, 1, 2], [0, 1], [[0, 0], [1, 2], [2, 4]], size=2, degree=1)
    >>> surface.domain, surface.coefficients.shape
    (((0.0, 2.0), (0.0, 1.0)), (2, 2))
    """

    coefficients: Array
    knots: tuple[Array, Array]
    degree: tuple[int, int]
    residuals: Array

    @property
    def domain(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """((least u, greatest u), (least v, greatest v)) of the samples."""
        u, v = self.knots
        return (float(u[0]), float(u[-1])), (float(v[0]), float(v[-1]))

    @property
    def rms(self) -> float:
        """The root mean square of every entry of `residuals`."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    def __call__(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The values at (u, v), of their broadcast shape + value shape."""
        us, vs = as_floats(u, "u"), as_floats(v, "v")
        try:
            us, vs = np.broadcast_arrays(us, vs)
        except ValueError:
            raise CurveError(f"u of shape {us.shape} does not match v of {vs.shape}") from None
        values = sum_at_points(*self._bases(us.ravel(), vs.ravel()), self.coefficients)
        return values.reshape(us.shape + self.coefficients.shape[2:])[()]

    def grid(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The values at every (u[i], v[j]), of shape (len(u), len(v)) + value shape."""
        return sum_on_grid(*self._bases(_as_axis(u, "u"), _as_axis(v, "v")), self.coefficients)

    def _bases(self, u: Array, v: Array) -> tuple[csr_array, csr_array]:
        return _bases((u, v), self.knots, self.degree)


def fit_surface(
    uv: ArrayLike,
    values: ArrayLike,
    basis: str = "bspline",
    size: PerAxis = (4, 4),
    degree: PerAxis = 3,
) -> Surface:
    """The least-squares surface through scattered samples.

    Parameters
    ----------
    uv : array_like, shape (n, 2)
    values : array_like, shape (n,) + value shape
    basis : {"bspline", "bernstein"}
        B-splines on even knots over the samples' range, or one polynomial of degree size - 1.
    size : int or pair of int
        The number of coefficients along each axis.
    degree : int or pair of int
        Of the B-splines.

    Returns
    -------
    Surface

    Raises
    ------
    CurveError
        If a region has too few samples to settle the surface; the message names the region.

    Examples
    --------
    >>> import curvecore as cc
    >>> uv = [(0, 0), (1, 0), (0, 1), (1, 1), (0.5, 0.5)]
    >>> plane = cc.fit_surface(uv, [0, 1, 2, 3, 1.5], size=2, degree=1)
    >>> round(float(plane(0.5, 1)), 12)
    2.5
    """
    sites = as_points(uv, "uv")
    if sites.shape[1] != 2:
        raise CurveError(f"uv must have two columns, not {sites.shape[1]}")
    samples = _as_samples(values, (len(sites),))
    axes = sites[:, 0], sites[:, 1]
    knots, degrees = _even_knots(axes, basis, size, degree)
    bases = _bases(axes, knots, degrees)
    try:
        solution = solve_scattered(*bases, degrees, samples.reshape(len(sites), -1))
    except UndeterminedError as error:
        raise _too_little_data(_support(error.index, knots, degrees), max(degrees)) from None
    coefficients = solution.reshape(solution.shape[:2] + samples.shape[1:]).copy()
    residuals = samples - sum_at_points(*bases, coefficients)
    return Surface(frozen(coefficients), knots, degrees, frozen(residuals))


def fit_grid(
    u: ArrayLike,
    v: ArrayLike,
    values: ArrayLike,
    basis: str = "bspline",
    size: PerAxis = (4, 4),
    degree: PerAxis = 3,
) -> Surface:
    """What `fit_surface` gives for samples on a grid, but much sooner.

    Parameters
    ----------
    u, v : array_like, shapes (m,) and (n,)
        They may be uneven and in any order.
    values : array_like, shape (m, n) + value shape
        `values[i, j]` belongs to (u[i], v[j]).
    basis : {"bspline", "bernstein"}
        B-splines on even knots over the samples' range, or one polynomial of degree size - 1.
    size : int or pair of int
        The number of coefficients along each axis.
    degree : int or pair of int
        Of the B-splines.

    Returns
    -------
    Surface

    Raises
    ------
    CurveError
        If a region has too few samples to settle the surface; the message names the region.

    Examples
    --------
    >>> import curvecore as cc
    >>> surface = cc.fit_grid([0, 1, 2], [0, 1], [[0, 0], [1, 2], [2, 4]], size=2, degree=1)
    >>> round(float(surface(1, 0.5)), 12)
    1.5
    """
    axes = _as_axis(u, "u"), _as_axis(v, "v")
    samples = _as_samples(values, (len(axes[0]), len(axes[1])))
    knots, degrees = _even_knots(axes, basis, size, degree)
    bases = _bases(axes, knots, degrees)
    try:
        solution = solve_grid(*bases, samples.reshape(*samples.shape[:2], -1))
    except UndeterminedError as error:
        raise _too_little_data(_support(error.index, knots, degrees), max(degrees)) from None
    coefficients = solution.reshape(solution.shape[:2] + samples.shape[2:]).copy()
    residuals = samples - sum_on_grid(*bases, coefficients)
    return Surface(frozen(coefficients), knots, degrees, frozen(residuals))


def _as_axis(values: ArrayLike, name: str) -> Array:
    axis = as_floats(values, name)
    if axis.ndim != 1:
        raise CurveError(f"{name} must be one list of numbers, not shape {axis.shape}")
    return axis


def _as_samples(values: ArrayLike, leading: tuple[int, ...]) -> Array:
    samples = as_floats(values, "values")
    if prod(leading) == 0:
        raise CurveError("there are no samples to fit a surface to")
    if samples.shape[: len(leading)] != leading or samples.size == 0:
        counts = " by ".join(map(str, leading))
        raise CurveError(f"{counts} samples need one value each, not shape {samples.shape}")
    return samples


def _bases(
    axes: tuple[Array, Array], knots: tuple[Array, Array], degrees: tuple[int, int]
) -> tuple[csr_array, csr_array]:
    u, v = (basis_at(*axis) for axis in zip(axes, knots, degrees))
    return u, v


def _degrees(basis: str, sizes: tuple[int, int], degree: PerAxis) -> tuple[int, int]:
    if basis not in BASES:
        raise CurveError(f"a surface's basis is {' or '.join(BASES)}, not {basis!r}")
    degrees = (sizes[0] - 1, sizes[1] - 1) if basis == "bernstein" else as_pair(degree, "degree", 0)
    for name, count, power in zip("uv", sizes, degrees):
        if power > HIGHEST_DEGREE:
            raise CurveError(
                f"degree {power} along {name} is above the limit of {HIGHEST_DEGREE}; "
                "use B-splines of a low degree"
            )
        if count <= power:
            raise CurveError(
                f"degree {power} along {name} needs a size of at least {power + 1}, not {count}"
            )
    return degrees


def _even_knots(
    axes: tuple[Array, Array], basis: str, size: PerAxis, degree: PerAxis
) -> tuple[tuple[Array, Array], tuple[int, int]]:
    """The knots and degree of each axis, provided that each, taken alone, has enough data."""
    sizes = as_pair(size, "size", 1)
    degrees = _degrees(basis, sizes, degree)
    knots = []
    for name, axis, count, power in zip("uv", axes, sizes, degrees):
        distinct = np.unique(axis)
        low, high = float(distinct[0]), float(distinct[-1])
        if low == high:
            raise CurveError(f"too little data: every sample has {name} = {low:.10g}")
        if len(distinct) < count:
            raise CurveError(
                f"too little data where {_between(name, low, high)}: a size of {count} needs as "
                f"many different values of {name}, not {len(distinct)}"
            )
        knots.append(frozen(clamped_knots(count, power, low, high)))
        if span := starved_span(distinct, knots[-1], power):
            raise _too_little_data(_between(name, *span), power)
    return (knots[0], knots[1]), degrees


def _support(
    index: tuple[int | None, int | None], knots: tuple[Array, Array], degrees: tuple[int, int]
) -> str:
    """The region in which a coefficient, or a whole row of them, acts."""
    return " and ".join(
        _between(name, breaks[first], breaks[first + power + 1])
        for name, first, breaks, power in zip("uv", index, knots, degrees)
        if first is not None
    )


def _between(name: str, low: float, high: float) -> str:
    # Rounding by the span's width keeps its ends apart however far from zero it lies.
    start, end = (rounded_by(float(bound), high - low or 1.0, 3) for bound in (low, high))
    return f"{name} is from {start:.15g} to {end:.15g}"


def _too_little_data(region: str, degree: int) -> CurveError:
    advice = "add samples there, or choose a smaller size"
    if degree > _HIGH_DEGREE:
        advice = f"degree {degree} is too high for these samples; use B-splines of a low degree"
    return CurveError(f"too little data where {region}: {advice}")
