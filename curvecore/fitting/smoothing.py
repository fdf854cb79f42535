"""Smoothed values of the cubic smoothing spline, and the smoothing that cross-validates best.

SciPy's `make_smoothing_spline` cannot close a curve, needs five points, and searches a range of
smoothing that depends on the units of x, so the system is set up here.
"""

from dataclasses import replace

import numpy as np

from curvecore.arrays import Array
from curvecore.fitting.data import Samples
from curvecore.schemes.banded import solve_nearly_banded

_EXACT_TRACE = 64
_PROBES = 16
_MOST_SITES = 2500


def smoothed(samples: Samples, smoothing: float) -> Array:
    """The spline's values at the samples, whose t must be distinct.

    Values and second derivatives are solved for together: eliminating the values, as Reinsch
    did, squares the condition number and fails on dense data.
    """
    count, closed = len(samples.t), samples.closed
    if smoothing == 0 or count == 2:
        return samples.values
    unit, heft = (samples.high - samples.low) / count, samples.weights.mean()
    price = np.sqrt(smoothing / heft) / unit**1.5
    widths = np.diff(samples.t, append=samples.t[0] + samples.high - samples.low) / unit
    own = np.arange(count)
    bent = own if closed else own[1:-1]
    before, after = widths[bent - 1], widths[bent]
    around = 2 * (np.stack([bent - 1, bent, bent + 1]) % count).ravel()
    middle = np.tile(2 * bent + 1, 3)
    second = price * np.concatenate([1 / before, -1 / before - 1 / after, 1 / after])
    overlap = -np.concatenate([before / 6, (before + after) / 3, after / 6])
    ends = np.setdiff1d(own[[0, -1]], bent) * 2 + 1
    overlap[np.isin(around + 1, ends)] = 0
    rows = np.concatenate([2 * own, around, middle, middle, ends])
    columns = np.concatenate([2 * own, middle, around, around + 1, ends])
    entries = np.concatenate([samples.weights / heft, second, second, overlap, np.ones(len(ends))])
    centre = samples.values.mean(axis=0)
    right = np.zeros((2 * count, samples.values.shape[1]))
    right[::2] = (samples.values - centre) * (samples.weights / heft)[:, None]
    values: Array = solve_nearly_banded(rows, columns, entries, right, closed)[::2] + centre
    return values


def cross_validated(samples: Samples) -> float:
    """The smoothing with the least generalised cross-validation score (Craven and Wahba)."""
    # Dense data is pooled into runs of neighbours; summed weights keep the scale of the answer.
    merged = samples.merged()
    run = -(-len(merged.t) // _MOST_SITES)
    starts = np.arange(0, len(merged.t), run)
    pooled = replace(merged, t=np.repeat(merged.t[starts], run)[: len(merged.t)]).merged()
    count, width = pooled.values.shape
    natural = pooled.weights.mean() * ((pooled.high - pooled.low) / count) ** 3
    if count < 4:
        return float(natural * 1e-4)
    # The trace of the smoother is exact for few points, and a seeded estimate for many.
    if count <= _EXACT_TRACE:
        probes = np.eye(count)
    else:
        probes = np.random.default_rng(0).choice([-1.0, 1.0], (count, _PROBES)) / np.sqrt(_PROBES)
    root = np.sqrt(pooled.weights)[:, None]
    stacked = replace(pooled, values=np.hstack([pooled.values, probes / root]))

    def score(decade: float) -> float:
        left = (stacked.values - smoothed(stacked, natural * 10**decade)) * root
        return float((left[:, :width] ** 2).sum() / (probes * left[:, width:]).sum() ** 2)

    best = min(np.arange(-4, 4 * np.log10(count) + 1), key=score)
    for step in 0.5 ** np.arange(1, 5):
        best = min((best - step, best, best + step), key=score)
    return float(natural * 10**best)
