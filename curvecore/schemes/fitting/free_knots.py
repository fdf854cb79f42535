"""Knots moved to where they fit best.

The misfit has many local minima. Each is reached by Levenberg–Marquardt steps in the logarithms of
the gaps between knots (Jupp), with the coefficients solved exactly at each step. The search hops
between minima by moving one knot to where the fit is poor. It is seeded, and limited by a count of
solves rather than by the clock, so it ends in the same place on every run.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, norm
from curvecore.curve import Curve
from curvecore.curve.fit import Remark
from curvecore.errors import CurveError
from curvecore.numerics import bspline
from curvecore.schemes.fitting.data import Samples
from curvecore.schemes.fitting.knot_count import quantile_knots, validation_score
from curvecore.schemes.fitting.linear import LinearFit, LinearProblem
from curvecore.schemes.fitting.splines import SplineBasis
from curvecore.schemes.fitting.uncertainty import Spread, Uncertainty

MOST_FREE = 40
_MOST_CHOSEN = 12
_SEARCHED_POINTS = 500
_POLISHED_POINTS = 10_000
_SOLVES = 1500
_HOPS_PER_KNOT = 14


class _Trial(NamedTuple):
    """The fit on one set of knots. `span` is an orthonormal basis of its weighted design."""

    misfit: float
    basis: SplineBasis
    coefficients: Array
    residuals: Array
    span: Array


class _KnotSearch:
    def __init__(self, samples: Samples, basis: SplineBasis) -> None:
        # On a domain from 0 to 1 with centred values, so that units do not matter.
        t = (samples.t - samples.low) / (samples.high - samples.low)
        values = samples.values - (samples.values.min(axis=0) + samples.values.max(axis=0)) / 2
        values = values / (np.abs(values).max() or 1)
        self.samples = replace(samples, t=t, values=values, low=0.0, high=1.0)
        self.basis, self.sites = basis.between(0.0, 1.0), np.unique(t)
        self.root = np.sqrt(samples.weights / samples.weights.mean())[:, None]
        self.least_gap = max(1e-3 * np.diff(self.sites).min(initial=1), 1e-9)
        self.solves = 0

    def trial(self, inner: Array) -> _Trial | None:
        """None for knots that the data cannot fix, or that let the curve swing between points."""
        self.solves += 1
        if np.diff(inner, prepend=0, append=1).min() < self.least_gap / 2:
            return None
        basis = self.basis.on(inner)
        if basis.size > len(self.sites):
            return None
        span, triangle = np.linalg.qr(basis.design(self.samples.t) * self.root)
        pivots = np.abs(np.diag(triangle))
        if pivots.min() <= 1e-6 * pivots.max():
            return None
        weighted = self.samples.values * self.root
        projected = span.T @ weighted
        coefficients = np.linalg.solve(triangle, projected)
        # A spline's coefficients exceed its values by a factor that doubles with each degree.
        if np.abs(coefficients).max() > 2 ** (basis.degree + 1):
            return None
        residuals = weighted - span @ projected
        return _Trial(float((residuals**2).sum()), basis, coefficients, residuals, span)

    def descend(self, inner: Array, tolerance: float, most_steps: int = 25) -> _Trial | None:
        """The local minimum below these knots."""
        best, damping = self.trial(inner), 1e-2
        if best is None or not len(inner):
            return best
        for _ in range(most_steps):
            gaps = np.diff(best.basis.inner, prepend=0, append=1)
            logs = np.log(np.maximum(gaps - self.least_gap, 1e-3 * self.least_gap))
            jacobian = self._jacobian(best, gaps)
            normal, slope = jacobian.T @ jacobian, jacobian.T @ best.residuals.ravel()
            unit = (np.trace(normal) / len(logs) + 1e-300) * np.eye(len(logs))
            for _ in range(7):
                step = np.linalg.solve(normal + damping * unit, slope)
                found = self.trial(self._knots(logs + step / max(1, np.abs(step).max())))
                if found is not None and found.misfit < best.misfit:
                    break
                damping *= 8
            else:
                return best
            gain, best, damping = 1 - found.misfit / best.misfit, found, max(damping / 8, 1e-12)
            if gain < tolerance:
                break
        return best

    def _knots(self, logs: Array) -> Array:
        fractions = np.exp(logs - logs.max())
        gaps = self.least_gap + fractions / fractions.sum() * (1 - len(logs) * self.least_gap)
        return np.cumsum(gaps)[:-1]

    def _jacobian(self, trial: _Trial, gaps: Array) -> Array:
        """By the log of each gap: the change in the fit that no new coefficients make up for."""
        by_knot = knot_derivatives(trial.basis, trial.coefficients, self.samples.t)
        flat = (by_knot * self.root[:, :, None]).reshape(len(self.root), -1)
        flat -= trial.span @ (trial.span.T @ flat)
        inner = trial.basis.inner
        moves = (np.tri(len(inner), len(gaps)) - inner[:, None]) * gaps
        jacobian: Array = flat.reshape(-1, len(inner)) @ moves
        return jacobian

    def minima(self, start: Array, solves: int, hops: int) -> list[_Trial]:
        """The minima that were reached, best first."""
        rng, count, last = np.random.default_rng(0), len(start), self.solves + solves
        ranks = np.linspace(0, 1, len(self.sites))
        found = [self.descend(start, 1e-4), self.descend(np.linspace(0, 1, count + 2)[1:-1], 1e-4)]
        minima = [trial for trial in found if trial is not None]
        for hop in range(hops):
            best = min(minima, key=lambda trial: trial.misfit, default=None)
            if self.solves > last or (best and best.misfit < 1e-24 * len(self.root)):
                break
            inner = np.interp(rng.random(count), ranks, self.sites)
            if best is not None and hop % 4 != 3:
                poor = norm(best.residuals) ** 2
                near = np.searchsorted(self.sites, rng.choice(self.samples.t, p=poor / poor.sum()))
                inner = best.basis.inner.copy()
                rank = (near + rng.uniform(-1, 1)) / (len(self.sites) - 1)
                inner[rng.integers(count)] = np.interp(rank, ranks, self.sites)
            if trial := self.descend(np.sort(inner), 1e-3):
                minima.append(trial)
        return sorted(minima, key=lambda trial: trial.misfit)


def knot_derivatives(basis: SplineBasis, coefficients: Array, t: Array) -> Array:
    """How the spline at each t changes with each inner knot, (k, d, knots), by differences."""
    gaps = np.diff(basis.inner, prepend=basis.low, append=basis.high)
    fitted = basis.combine(coefficients, t)
    derivatives = np.zeros((*fitted.shape, len(basis.inner)))
    first = basis.repeats if basis.closed else basis.degree + 1
    for k, knot in enumerate(basis.inner):
        # Into the wider gap, since a knot may be next to another.
        wider = gaps[k + 1] if gaps[k + 1] > gaps[k] else -gaps[k]
        moved = knot + np.copysign(max(1e-6 * abs(wider), np.spacing(abs(knot))), wider)
        knots = basis.knots.copy()
        knots[first + k * basis.repeats : first + (k + 1) * basis.repeats] = moved
        knots = bspline.unroll(knots, basis.degree)[0] if basis.closed else knots
        changed = bspline.evaluate(knots, coefficients[basis.unrolled[1]], basis.degree, t)
        derivatives[:, :, k] = (changed - fitted) / (moved - knot)
    return derivatives


def free_knot_count(samples: Samples, basis: SplineBasis) -> int:
    """The number of free knots that cross-validates best, by a short search at each number."""
    search = _KnotSearch(samples.pooled(_SEARCHED_POINTS), basis)
    scores: dict[int, float] = {}
    for count in range(basis.fewest_knots, basis.fewest_knots + _MOST_CHOSEN + 1):
        start = quantile_knots(search.basis, search.sites, count)
        minima = search.minima(start.inner, _SOLVES // 10, 3 * count)
        # A knot that is searched for follows the noise about as much as two coefficients do.
        freedom, misfit = start.size + 2 * count, minima[0].misfit if minima else np.inf
        scores[count] = validation_score(search.samples, misfit, freedom, len(search.root))
        if count >= min(scores, key=scores.__getitem__) + 4:
            break
    return min(scores, key=scores.__getitem__)


def free_knots(
    samples: Samples, start: SplineBasis, restricted: Callable[[Samples, SplineBasis], float] | None
) -> tuple[float, ...]:
    """As many knots as `start` has, where they fit best.

    For a fit with pins or constraints, `restricted` gives its misfit, or inf where it has none.
    """
    count, width = len(start.inner), start.high - start.low
    if count > MOST_FREE:
        raise CurveError(f"at most {MOST_FREE} knots can be free, not {count}")
    if not count:
        return ()
    coarse = samples.pooled(max(_SEARCHED_POINTS, 30 * count))
    solves = _SOLVES * 10 // max(count, 10)
    minima = _KnotSearch(coarse, start).minima(
        (start.inner - start.low) / width, solves, _HOPS_PER_KNOT * count
    )
    found = [trial.basis.inner for trial in minima]
    if found:
        fine = _KnotSearch(samples.pooled(_POLISHED_POINTS), start)
        if polished := fine.descend(found[0], 1e-10, most_steps=50):
            found[0] = polished.basis.inner
    places = [*(start.low + width * inner for inner in found), start.inner]
    if restricted is None:
        return tuple(places[0].tolist())
    best = _compass_search(lambda inner: restricted(coarse, start.on(inner)), places, start)
    return tuple(best.tolist())


def _compass_search(
    misfit: Callable[[Array], float], starts: list[Array], basis: SplineBasis
) -> Array:
    """From the best of a few starts, move one knot at a time by ever smaller parts of its gap."""
    tried = [*starts[: -1 : 1 + len(starts) // 12], starts[-1]]
    least, best = min(((misfit(inner), inner) for inner in tried), key=lambda pair: pair[0])
    fraction, solves = 0.4, 0
    while fraction > 1e-3 and solves < 200:
        before = least
        for k in range(len(best)):
            ends = np.r_[basis.low, best, basis.high]
            for neighbour in ends[[k, k + 2]]:
                moved = best.copy()
                moved[k] += fraction * (neighbour - best[k])
                solves += 1
                if (found := misfit(moved)) < least:
                    least, best = found, moved
                    break
        if not least < 0.999 * before:
            fraction /= 3
    return best


def with_knot_uncertainty(curve: Curve, problem: LinearProblem, basis: SplineBasis) -> Curve:
    """The curve with errors and a band that allow for its knots having been fitted too."""
    fit, count = curve.fit, len(basis.inner)
    assert isinstance(fit, LinearFit)
    fit = replace(fit, count_parameters=lambda: problem.plain.size + count)
    if fit.uncertainty is None or not count:
        return replace(curve, fit=fit)
    spare = fit.uncertainty.freedom - count
    if not fit.is_graph or spare < (0 if problem.absolute else 1):
        note = Remark("Free knots have errors only for one y against x, with points to spare.")
        return replace(curve, fit=replace(fit, uncertainty=None, find_notes=lambda: (note,)))

    def gradient(x: Array) -> Array:
        by_knot = knot_derivatives(basis, problem.solution - problem.solution[0], x)[:, 0]
        return np.hstack([basis.design(x), by_knot])

    @cache
    def spread() -> Spread:
        samples = problem.samples()
        return Spread.of(gradient(samples.t) * np.sqrt(samples.weights)[:, None])

    def coefficient_gains() -> Array:
        return norm(basis.reported(spread().root[: basis.size]))

    uncertainty = Uncertainty(
        spare,
        problem.misfit,
        coefficient_gains,
        lambda x: norm(gradient(x) @ spread().root),
        fit.uncertainty.known_noise,
    )

    def knot_errors() -> Array:
        gains = spread().gains[basis.size :]
        return uncertainty.errors_from(gains)[:, 0]

    return replace(
        curve, fit=replace(fit, uncertainty=uncertainty, design=gradient, knot_errors=knot_errors)
    )
