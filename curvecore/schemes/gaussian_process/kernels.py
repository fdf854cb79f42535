"""Correlation functions of a Gaussian process, with their first two derivatives."""

from collections.abc import Callable

import numpy as np

from curvecore.arrays import Array

# Takes signed distances in units of the length, and the order of derivative (0, 1 or 2).
Kernel = Callable[[Array, int], Array]


def _decay(exponent: Array) -> Array:
    # Numbers near underflow make every later multiplication many times slower.
    return np.exp(-np.minimum(exponent, 100.0))


def _matern_3_2(distance: Array, order: int) -> Array:
    r = 3**0.5 * np.abs(distance)
    if order == 0:
        return (1 + r) * _decay(r)
    if order == 1:
        return -3 * distance * _decay(r)
    return 3 * (r - 1) * _decay(r)


def _matern_5_2(distance: Array, order: int) -> Array:
    r = 5**0.5 * np.abs(distance)
    if order == 0:
        return (1 + r * (1 + r / 3)) * _decay(r)
    if order == 1:
        return -5 / 3 * distance * (1 + r) * _decay(r)
    return 5 / 3 * (r * r - r - 1) * _decay(r)


def _rational_quadratic(distance: Array, order: int) -> Array:
    value = 1 / (1 + distance * distance / 2)
    if order == 0:
        return value
    if order == 1:
        return -distance * value * value
    return (2 * distance * distance * value - 1) * value * value


def _squared_exponential(distance: Array, order: int) -> Array:
    value = _decay(distance * distance / 2)
    if order == 0:
        return value
    if order == 1:
        return -distance * value
    return (distance * distance - 1) * value


# From the roughest to the smoothest.
KERNELS: dict[str, Kernel] = {
    "matern-3/2": _matern_3_2,
    "matern-5/2": _matern_5_2,
    "rational-quadratic": _rational_quadratic,
    "squared-exponential": _squared_exponential,
}


def correlations(
    kernel: str, length: float, at: Array, sites: Array, closed: bool, order: int = 0
) -> Array:
    """Each of `at` (rows) with each site, or a derivative by `at`. A closed curve has period 1."""
    function, gaps = KERNELS[kernel], np.subtract.outer(at, sites)
    if not closed:
        gaps /= length
        return function(gaps, order) / length**order if order else function(gaps, 0)
    # Chords of a circle are distances in the plane, so every kernel stays positive definite.
    chords = np.sin(np.pi * gaps) / (np.pi * length)
    if order == 0:
        return function(chords, 0)
    rate = np.cos(np.pi * gaps) / length
    if order == 1:
        return function(chords, 1) * rate
    return function(chords, 2) * rate**2 - np.pi**2 * chords * function(chords, 1)
