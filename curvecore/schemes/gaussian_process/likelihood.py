"""The length and noise of a Gaussian process, by restricted maximum likelihood.

The covariance is variance · (correlations + ratio / weights). For one length, a reduction to
tridiagonal form gives the likelihood at every ratio for little more than the price of one.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.progress import report
from curvecore.schemes.gaussian_process.kernels import correlations
from curvecore.schemes.gaussian_process.sites import Observations, Sites

_LONGEST = 16.0
# Noise must raise the log-likelihood by this much before the points count as noisy.
_EVIDENCE_OF_NOISE = 1.0


class Tuning(NamedTuple):
    """In the scaled units of the sites. `cost` is minus the log-likelihood, but for a constant."""

    length: float
    noise: float
    ratio: float
    variance: float
    cost: float


def tuned(
    sites: Sites,
    kernel: str,
    length: float | None,
    noise: float | None,
    will_do: Callable[[Tuning], bool] | None = None,
) -> Tuning:
    """The most likely values of those that are None, and the variance that goes with them.

    If the most likely length fails `will_do`, the likeliest shorter one that passes is taken.
    """
    if length is not None:
        return _at_length(sites, kernel, length, noise)
    gaps = np.diff(sites.whole.u)
    shortest = np.log2(max(np.median(gaps), 0.25 / len(gaps)) * 0.7)

    @cache
    def at(octave: float) -> Tuning:
        report("Tuning the Gaussian process")
        return _at_length(sites, kernel, 2.0**octave, noise)

    def cost(octave: float) -> float:
        # A slight leaning to lengths near the span settles what the points leave open.
        return at(octave).cost + (octave + 1.1) ** 2 / 32

    # Lengths lie on a fixed lattice, so that rounding in the points cannot move the choice.
    longest = np.log2(_LONGEST)
    best = min(np.arange(longest - 1, shortest, -1.5).tolist(), key=cost)
    for step in (0.75, 0.375, 0.1875):
        for trial in (best - step, best + step):
            if shortest <= trial <= longest and cost(trial) < cost(best):
                best = trial
                break
    if will_do is None or will_do(at(best)):
        return at(best)
    shorter = sorted(np.arange(shortest, best, 0.75).tolist(), key=cost)
    return next(filter(will_do, map(at, shorter)), at(best))


def _at_length(sites: Sites, kernel: str, length: float, noise: float | None) -> Tuning:
    # The least ratio just outweighs the rounding of the correlations.
    least = 2e-15 * max(16, *(len(block.u) for block in sites.blocks))
    ratios = least * 10 ** np.arange(0, 4 - np.log10(least), 0.25)
    if noise == 0:
        ratios = ratios[:1]
    squares, logs, count = np.full(len(ratios), 1e-30), np.zeros(len(ratios)), 0
    for block in sites.blocks:
        terms = _terms(sites, block, kernel, length, ratios)
        squares, logs, count = squares + terms.squares, logs + terms.logs, count + terms.freedom
    if noise != 0:
        squares += sites.scatter / ratios
        logs += sites.repeats * np.log(ratios)
        count += sites.repeats
    width = sites.whole.values.shape[1]
    variances = squares / max(count * width, 1)
    if noise:
        fixed = np.clip(noise, 1e-100, 1e100) ** 2 / ratios
        # A noise below the rounding of the correlations is as good as none.
        variances = np.append(max(variances[0], fixed[0]), fixed[1:])
    costs = (squares / variances + width * (logs + count * np.log(variances))) / 2
    best = int(costs.argmin())
    cost = float(costs[best])
    if noise is None:
        if costs[0] <= cost + _EVIDENCE_OF_NOISE and not sites.repeats:
            best, noise = 0, 0.0
        else:
            noise = float(np.sqrt(ratios[best] * variances[best]))
    return Tuning(length, noise, float(ratios[best]), float(variances[best]), cost)


class _LikelihoodTerms(NamedTuple):
    """At each ratio, the quadratic form and the log-determinant; and their degrees of freedom."""

    squares: Array
    logs: Array
    freedom: int


def _terms(
    sites: Sites, block: Observations, kernel: str, length: float, ratios: Array
) -> _LikelihoodTerms:
    from scipy.linalg import lapack

    root = np.sqrt(block.weights)[:, None]
    trend = sites.trend(block.u) * root
    free = trend.shape[1]
    count = len(root) - free
    if count < 1:
        return _LikelihoodTerms(np.zeros(len(ratios)), np.zeros(len(ratios)), 0)
    matrix = correlations(kernel, length, block.u, block.u, sites.closed)
    matrix *= root * root.T
    # Turn to coordinates in which the trend takes the first places, and drop those.
    mirrors, scales = lapack.dgeqrf(trend)[:2]
    matrix = lapack.dormqr("L", "T", mirrors, scales, matrix.T, len(root))[0]
    matrix = lapack.dormqr("R", "N", mirrors, scales, matrix, len(root))[0][free:, free:]
    width = block.values.shape[1]
    values = lapack.dormqr("L", "T", mirrors, scales, block.values * root, width)[0][free:]
    diagonal, beside = matrix[0], np.zeros(0)
    if count > 1:
        mirrors, diagonal, beside, scales, _ = lapack.dsytrd(matrix, lower=1, lwork=32 * count)
        values[1:] = lapack.dormqr("L", "T", mirrors[1:, :-1], scales, values[1:], width)[0]
    # One long system holds the tridiagonal systems of all the ratios, uncoupled.
    diagonals = np.append((diagonal + ratios[:, None]).ravel(), 1.0)
    besides = np.tile(np.append(beside, 0.0), len(ratios))
    right = np.vstack([np.tile(values, (len(ratios), 1)), np.zeros(width)])
    pivots, _, solved, failed = lapack.dptsv(diagonals, besides, right)
    if failed:
        return _terms(sites, block, kernel, length, np.maximum(ratios, 4 * ratios.min()))
    squares = (solved * right)[:-1].reshape(len(ratios), -1).sum(axis=1)
    return _LikelihoodTerms(
        squares, np.log(pivots[:-1]).reshape(len(ratios), -1).sum(axis=1), count
    )
