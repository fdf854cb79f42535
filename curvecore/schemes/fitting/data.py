"""The samples that a fit sees."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from curvecore.arrays import Array, Indices, norm
from curvecore.errors import CurveError
from curvecore.schemes.nodes import BY_DISTANCE, Nodes, parameters

_LEAST_SIGMA = 1e-100


@dataclass(frozen=True, eq=False)
class Samples:
    """Points of positive weight in order of t. In function mode `values` leaves x out.

    absolute  whether each weight is one over a known variance, and not merely relative
    log_y     whether the values are logarithms of the data
    """

    t: Array
    values: Array
    weights: Array
    low: float
    high: float
    closed: bool
    function: bool
    absolute: bool = False
    log_y: bool = False

    @classmethod
    def of(cls, nodes: Nodes, weights: Array | None, sigma: Array | None = None) -> Self:
        given = with_sigma(nodes.weights(weights, zero=True), sigma)
        used = np.flatnonzero(given)
        used = used[np.argsort(nodes.t[used], kind="stable")]
        low, high = float(nodes.t.min()), nodes.end if nodes.closed else float(nodes.t.max())
        if not len(used):
            raise CurveError("every point is excluded from the fit")
        if low == high:
            raise CurveError(f"all the points are at {nodes.variable} = {low:.12g}")
        if nodes.function and nodes.points.shape[1] == 1:
            raise CurveError("a fit of y(x) needs points with a y")
        values = nodes.points[used, nodes.free]
        kind = (nodes.closed, nodes.function, sigma is not None, nodes.space.log_y)
        return cls(nodes.t[used], values, given[used], low, high, *kind)

    @property
    def variable(self) -> str:
        return "x" if self.function else "t"

    @property
    def is_graph(self) -> bool:
        """Whether they are of one y against x."""
        return self.function and self.values.shape[1] == 1

    def misfit(self, predict: Callable[[Array], Array]) -> Array:
        """The weighted sum of squared residuals of each coordinate."""
        return self.weights @ (self.values - predict(self.t).reshape(self.values.shape)) ** 2

    def r_squared(self, misfit: float) -> float:
        """The share of the weighted variance about the mean that a fit accounts for."""
        mean = np.average(self.values, axis=0, weights=self.weights)
        total = (self.weights @ (self.values - mean) ** 2).sum()
        if np.ptp(self.values, axis=0).any() and total > 0:
            return float(1 - misfit / total)
        # Level data has no variance to account for: the fit either meets it or does not.
        return 1.0 if misfit <= 1e-24 * self.weights.sum() * (mean @ mean) else 0.0

    def with_x(self, x: Array, values: Array) -> Array:
        return np.column_stack([x, values]) if self.function else values

    @cached_property
    def fingerprint(self) -> bytes:
        """Equal for equal samples, so that a slow search can be remembered without them."""
        frame = np.array([self.low, self.high, self.closed, self.function, *self.values.shape])
        digest = hashlib.sha256()
        for array in (frame, self.t, self.values, self.weights):
            digest.update(array.tobytes())
        return digest.digest()

    def sites(self) -> tuple[Array, Indices, Indices]:
        """t within one period, its order, and where in that order each distinct t starts."""
        t = np.where(self.t == self.high, self.low, self.t) if self.closed else self.t
        order = np.argsort(t, kind="stable")
        apart = np.diff(t[order]) > 1e-13 * (self.high - self.low)
        return t, order, np.flatnonzero(np.append(True, apart))

    def pooled(self, most: int) -> Self:
        """Dense data as the means of at most so many runs of neighbours, with summed weights."""
        if len(self.t) <= most:
            return self
        starts = np.arange(0, len(self.t), -(-len(self.t) // most))
        weights = np.add.reduceat(self.weights, starts)
        t = self.low + np.add.reduceat(self.weights * (self.t - self.low), starts) / weights
        values = np.add.reduceat(self.values * self.weights[:, None], starts) / weights[:, None]
        t = np.minimum(np.maximum.accumulate(t), self.high)
        return replace(self, t=t, values=values, weights=weights)

    def trimmed(self) -> Self:
        """For y(x), the same samples on a domain that does not reach out to excluded points."""
        if not self.function or self.t[0] == self.t[-1]:
            return self
        return replace(self, low=float(self.t[0]), high=float(self.t[-1]))

    def evenly_spaced(self) -> Self:
        """The same points at t = 0, 1, 2…"""
        count = len(self.t)
        high = count if self.closed else count - 1
        return replace(self, t=np.arange(float(count)), low=0.0, high=float(high))

    def merged(self) -> Self:
        """Samples that share a t, to rounding, as one: their weighted mean."""
        t, order, starts = self.sites()
        weights = np.add.reduceat(self.weights[order], starts)
        sums = np.add.reduceat((self.values * self.weights[:, None])[order], starts)
        return replace(self, t=t[order][starts], values=sums / weights[:, None], weights=weights)

    def too_few(self, low: float, high: float, remedy: str) -> CurveError:
        return CurveError(
            f"too few points between {self.variable} = {low:.12g} and {high:.12g} "
            f"to fix the fit; {remedy}"
        )

    def solve(self, design: Array) -> tuple[Array, Array | None]:
        root = np.sqrt(self.weights)[:, None]
        return least_squares(design * root, self.values * root)


class Pins(NamedTuple):
    """The points that a fit must pass through: their rows among the given points, t and values."""

    rows: Indices
    t: Array
    values: Array

    @classmethod
    def of(cls, nodes: Nodes, pinned: Array | None, weights: Array | None) -> "Pins":
        """A point that is excluded, by a weight of zero, does not hold the fit either."""
        rows = np.empty(0, dtype=np.intp)
        if pinned is not None:
            if pinned.shape != (nodes.given,):
                raise CurveError(f"pinned must be {nodes.given} flags, one per point")
            rows = np.flatnonzero((pinned != 0) & (nodes.weights(weights, zero=True) > 0))
        return cls.at(rows, nodes.t[rows], nodes.points[rows, nodes.free], nodes.variable)

    @classmethod
    def at(cls, rows: Indices, t: Array, values: Array, variable: str) -> "Pins":
        """In order of t, and each place once."""
        order = np.argsort(t, kind="stable")
        rows, t, values = rows[order], t[order], values[order]
        repeated = np.flatnonzero(np.diff(t) == 0)
        for k in repeated:
            if (values[k] != values[k + 1]).any():
                raise CurveError(
                    f"pinned points {rows[k] + 1} and {rows[k + 1] + 1} differ, but are both at "
                    f"{variable} = {t[k]:.12g}"
                )
        kept = np.delete(np.arange(len(t)), repeated + 1)
        return cls(rows[kept], t[kept], values[kept])


def with_sigma(weights: Array, sigma: Array | None) -> Array:
    """Each weight over its point's variance. The sigma of an excluded point does not matter."""
    if sigma is None:
        return weights
    if sigma.shape not in ((), weights.shape):
        raise CurveError(f"sigma must be one number, or {len(weights)} with one per point")
    used = weights > 0
    if (bad := np.flatnonzero(used & (sigma <= 0))).size:
        raise CurveError(f"the sigma of point {bad[0] + 1} must be above zero")
    if (bad := np.flatnonzero(used & (sigma < _LEAST_SIGMA))).size:
        raise CurveError(f"the sigma of point {bad[0] + 1} is too small to square; rescale y")
    precisions: Array = weights / np.where(used, sigma, 1) ** 2
    return precisions


def is_spaced_by_distance(nodes: Nodes) -> bool:
    """Whether t was measured along the points, and so carries their noise."""
    return not nodes.function and any(
        np.array_equal(nodes.t, parameters(nodes.points, spacing, closed=False))
        for spacing in BY_DISTANCE
    )


def zigzags(points: Array, smoothed: Array) -> bool:
    """Whether noise makes the polygon of the points clearly longer than that of their fit."""
    rough, smooth = (norm(np.diff(path, axis=0)).sum() for path in (points, smoothed))
    return bool(rough > 1.03 * smooth)


def least_squares(design: Array, values: Array) -> tuple[Array, Array | None]:
    """Coefficients by SVD; and if the columns depend on each other, a mix that vanishes."""
    scales = np.abs(design).max(axis=0)
    scales[scales == 0] = 1
    matrix = design / scales
    solution, _, rank, _ = np.linalg.lstsq(matrix, values, rcond=1e-13)
    null = None
    if rank < design.shape[1]:
        null = np.linalg.svd(np.linalg.qr(matrix, mode="r"))[2][-1]
    return solution / scales[:, None], null
