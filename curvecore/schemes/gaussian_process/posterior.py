"""A Gaussian process given its points: the mean, the doubt about it, and the mean as pieces."""

from functools import cached_property

import numpy as np

from curvecore.arrays import Array, Indices, Mask
from curvecore.curve import Curve
from curvecore.numerics.bernstein import basis
from curvecore.numerics.carrier import Spans, subdivided
from curvecore.schemes.gaussian_process.kernels import correlations
from curvecore.schemes.gaussian_process.likelihood import Tuning
from curvecore.schemes.gaussian_process.sites import MOST_IN_BLOCK, Sites

_CHECKS = np.array([0.2, 0.5, 0.8])
_MOST_PIECES = 20_000
# Places are taken so many at a time, which bounds the size of the matrices.
_BATCH = 500


class Posterior:
    """Universal kriging (Rasmussen and Williams 2006, section 2.7), in the sites' scaled units."""

    def __init__(self, sites: Sites, kernel: str, tuning: Tuning) -> None:
        from scipy.linalg import lapack

        self.sites, self.kernel, self.tuning = sites, kernel, tuning
        u, values, weights = sites.whole
        matrix = self._correlations(u)
        self._ratios: Array = np.maximum(tuning.ratio / weights, 2e-15 * len(u))
        while True:
            self._factor, failed = lapack.dpotrf(matrix + np.diag(self._ratios), lower=1)
            if not failed:
                break
            self._ratios *= 4
        self._trend_basis, self._trend_factor = np.linalg.qr(self._whitened(sites.trend(u)))
        whitened = self._whitened(values)
        in_trend = self._trend_basis.T @ whitened
        self._trend = np.linalg.solve(self._trend_factor, in_trend)
        rest = whitened - self._trend_basis @ in_trend
        # How strongly each site's kernel counts in the mean.
        self._pulls: Array = lapack.dtrtrs(self._factor, rest, lower=1, trans=1)[0]

    def _correlations(self, u: Array, order: int = 0) -> Array:
        sites = self.sites
        return correlations(self.kernel, self.tuning.length, u, sites.whole.u, sites.closed, order)

    def _whitened(self, columns: Array) -> Array:
        from scipy.linalg import lapack

        whitened: Array = lapack.dtrtrs(self._factor, columns, lower=1)[0]
        return whitened

    def mean(self, u: Array, order: int = 0) -> Array:
        """The mean (k, d) at places (k,), or its first or second derivative."""
        parts = [self._correlations(part, order) @ self._pulls for part in _batches(u)]
        mean: Array = np.concatenate(parts) + self.sites.trend(u, order) @ self._trend
        return mean

    def deviation(self, u: Array) -> Array:
        """The standard deviation of the curve, without the noise of a new point."""
        variances = []
        for part in _batches(u):
            known = self._whitened(self._correlations(part).T)
            trend = np.linalg.solve(self._trend_factor.T, self.sites.trend(part).T)
            trend -= self._trend_basis.T @ known
            variances.append(1 - (known**2).sum(axis=0) + (trend**2).sum(axis=0))
        deviation: Array = np.sqrt(self.tuning.variance * np.maximum(np.concatenate(variances), 0))
        return deviation

    @property
    def residuals(self) -> Array:
        """Each site's value less the mean there."""
        return self._pulls * self._ratios[:, None]

    @cached_property
    def _precisions(self) -> Array:
        from scipy.linalg import lapack

        inverse = lapack.dtrtri(self._factor, lower=1)[0]
        inverse -= self._trend_basis @ (self._trend_basis.T @ inverse)
        precisions: Array = (inverse**2).sum(axis=0)
        return precisions

    @property
    def left_out(self) -> Array:
        """Each site's value less the mean that the other sites give there (Dubrule 1983)."""
        return self._pulls / self._precisions[:, None]

    @property
    def freedom(self) -> float:
        """The effective number of parameters."""
        return float((1 - self._ratios * self._precisions).sum())

    @property
    def meets_points(self) -> bool:
        """Whether no noise was allowed, and only rounding keeps the mean from the points."""
        exact = self.tuning.noise == 0 and not self.sites.pooled
        return exact and bool(np.abs(self.residuals).max() < 1e-4)

    def curve(self) -> Curve:
        """The scaled mean over the given t, as C² quintic pieces.

        The kernels are least smooth at the sites, so a piece is cut at a site if it holds any.
        """
        sites, knots, tolerance = self.sites, self.sites.t, self._tolerance()
        breaks = np.array([sites.low, sites.high])
        if self.meets_points:
            breaks = np.union1d(breaks, knots)
        # A jet costs three sums over the sites, so that of each break is worked out once.
        known: dict[float, Array] = {}

        def scaled(t: Array) -> Array:
            return (t - sites.low) / sites.span

        def jets(t: Array) -> Array:
            if new := [place for place in t.tolist() if place not in known]:
                known.update(zip(new, self._jets(scaled(np.array(new))).T))
            return np.array([known[place] for place in t.tolist()]).T

        def attempt(spans: Spans) -> tuple[Array, Indices]:
            _, start, end = spans
            widths = scaled(end) - scaled(start)
            net = _quintics(jets(start), jets(end), widths)
            checks = scaled(start) + _CHECKS[:, None] * widths
            wanted = self.mean(checks.ravel()).reshape(len(_CHECKS), len(widths), -1)
            errors = np.abs(np.einsum("kc,kdm->cmd", basis(5, _CHECKS), net) - wanted)
            middle, is_site = _middles(knots, spans)
            # A bump at a site could lie between the checks of a piece that is wider than it.
            wide = is_site & (widths > self.tuning.length)
            missed = wide | (errors.max(axis=(0, 2)) > tolerance)
            return net, np.where(missed & (start < middle) & (middle < end), 2, 1)

        def cut(spans: Spans, fraction: Array) -> Array:
            return np.where(fraction == 0, spans.start, _middles(knots, spans)[0])

        breaks, _ = subdivided(Spans.between(breaks), attempt, _MOST_PIECES, None, cut)
        joints = jets(breaks)
        if self.meets_points:
            joints[0][:, breaks.searchsorted(knots)] = sites.whole.values.T
        if sites.closed:
            joints[..., -1] = joints[..., 0]
        net = _quintics(joints[..., :-1], joints[..., 1:], np.diff(scaled(breaks)))
        return Curve(breaks, np.ascontiguousarray(net), continuity=2)

    def _tolerance(self) -> float:
        """Far below the noise, but never below what rounding does to the mean."""
        rounding = 2e-15 * float(np.abs(self._pulls).sum(axis=0).max())
        noise = min(self.tuning.noise, 1.0)
        # Each value costs a sum over the sites, so many sites are followed less closely.
        if len(self.sites.t) > MOST_IN_BLOCK:
            return max(1e-6, 1e-2 * noise, rounding)
        return max(1e-8, 1e-5 * noise, rounding)

    def _jets(self, u: Array) -> Array:
        """Value, slope and second derivative, as (3, d, k)."""
        return np.array([self.mean(u, order).T for order in range(3)])


def _middles(knots: Array, spans: Spans) -> tuple[Array, Mask]:
    """The middle knot within each span, or its midpoint if it has none; and which are knots."""
    after, before = knots.searchsorted(spans.start, side="right"), knots.searchsorted(spans.end)
    is_knot = after < before
    middle = (spans.start + spans.end) / 2
    middle[is_knot] = knots[(after + before - 1)[is_knot] // 2]
    return middle, is_knot


def _batches(u: Array) -> list[Array]:
    return np.array_split(u, len(u) // _BATCH + 1)


def _quintics(first: Array, last: Array, widths: Array) -> Array:
    """The Bézier net of the quintics that have these jets at their ends."""

    def three_from(jets: Array, step: Array) -> list[Array]:
        value, slope, bend = jets
        return [value, value + slope * step / 5, value + slope * step * 0.4 + bend * step**2 / 20]

    return np.array(three_from(first, widths) + three_from(last, -widths)[::-1])
