"""Smoothed values of the cubic smoothing spline.

SciPy's `make_smoothing_spline` cannot close a curve, needs five points, and searches a range of
smoothing that depends on the units of x, so the system is set up here.
"""

from dataclasses import replace

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.numerics.banded import solve_nearly_banded
from curvecore.schemes.fitting.data import Pins, Samples


def smoothed(samples: Samples, smoothing: float, held: Indices | None = None) -> Array:
    """The spline's values at the samples, whose t must be distinct. It meets those that are `held`.

    Values and second derivatives are solved for together: eliminating the values, as Reinsch
    did, squares the condition number and fails on dense data.
    """
    count, closed = len(samples.t), samples.closed
    if smoothing == 0 or count == 2:
        return samples.values
    unit, mean_weight = (samples.high - samples.low) / count, samples.weights.mean()
    # At this price the spline is straight to rounding, and a higher one could overflow.
    price = min(np.sqrt(smoothing) / np.sqrt(mean_weight) / np.float64(unit) ** 1.5, 1e30)
    widths = np.diff(samples.t, append=samples.t[0] + samples.high - samples.low) / unit
    own = np.arange(count)
    bent = own if closed else own[1:-1]
    before, after = widths[bent - 1], widths[bent]
    around = 2 * (np.stack([bent - 1, bent, bent + 1]) % count).ravel()
    middle = np.tile(2 * bent + 1, 3)
    second = price * np.concatenate([1 / before, -1 / before - 1 / after, 1 / after])
    overlap = -np.concatenate([before / 6, (before + after) / 3, after / 6])
    ends = own[:0] if closed else 2 * own[[0, -1]] + 1
    overlap[np.isin(around + 1, ends)] = 0
    rows = np.concatenate([2 * own, around, middle, middle, ends])
    columns = np.concatenate([2 * own, middle, around, around + 1, ends])
    # A held value does not give way to the pull of bending.
    pull = second if held is None else np.where(np.isin(around // 2, held), 0, second)
    entries = np.concatenate(
        [samples.weights / mean_weight, pull, second, overlap, np.ones(len(ends))]
    )
    centre = samples.values.mean(axis=0)
    right = np.zeros((2 * count, samples.values.shape[1]))
    right[::2] = (samples.values - centre) * (samples.weights / mean_weight)[:, None]
    values: Array = solve_nearly_banded(rows, columns, entries, right, closed)[::2] + centre
    if held is not None:
        values[held] = samples.values[held]
    return values


def with_pins(merged: Samples, pins: Pins) -> tuple[Samples, Indices]:
    """Merged samples with each pin in place of the mean at its t, and which those are."""
    t = np.where(pins.t == merged.high, merged.low, pins.t) if merged.closed else pins.t
    held = np.searchsorted(merged.t, t, side="right") - 1
    # Pins that only rounding or the seam keeps apart are at one place, and must agree.
    pins = Pins.at(pins.rows, merged.t[held], pins.values, merged.variable)
    held, values = np.unique(held), merged.values.copy()
    values[held] = pins.values
    return replace(merged, values=values), held
