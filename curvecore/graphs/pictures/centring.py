"""Moving a path onto the middle of its line, to a fraction of a pixel."""

import numpy as np

from curvecore.arrays import Array, unit
from curvecore.graphs.pictures.ink import Coverage
from curvecore.graphs.pictures.pixels import sample
from curvecore.numerics.polylines import resampled

# The blur of a line's edge in pixels, from antialiasing and from reading between pixels.
SOFTNESS = 0.5
# A misfit of this share of the pen's colour halves a reading's weight.
MISFIT = 0.1
# The weight of a place where the line cannot be read, against 1 where it is clear.
UNREAD = 0.02
# Readings are averaged over about this many pixels to either side.
SMOOTHING = 2.0
ROUNDS = 4


def normals_of(path: Array) -> Array:
    normals: Array = unit(np.gradient(path, axis=0))[:, ::-1] * (1, -1)
    return normals


def centred(path: Array, coverage: Coverage, width: float) -> Array:
    """Points a pixel apart along the middle of the line that `path` roughly follows.

    At each, the pen's cross-section is laid over the grid and fitted to the picture by a step of
    Gauss and Newton. Where it fits badly, as at crossings, labels and gaps, the neighbours decide.
    """
    from scipy.special import ndtr

    path = resampled(path)
    if len(path) < 4:
        return path
    path = _smoothed(path, np.ones(len(path)))
    offsets = np.linspace(-1, 1, 17) * (width / 2 + 1.5)
    section = ndtr((offsets + width / 2) / SOFTNESS) - ndtr((offsets - width / 2) / SOFTNESS)
    section /= section.max()
    slope = np.gradient(section, offsets)
    for _ in range(ROUNDS):
        normals = normals_of(path)
        places = path[:, None] + offsets[:, None] * normals[:, None]
        grid = sample(coverage.grid, places)
        misfit = np.minimum(sample(coverage.total, places), 1) - grid - (1 - grid) * section
        change = -(1 - grid) * slope
        clarity = (change**2).sum(axis=1) / (slope**2).sum()
        shifts = ((misfit * change).sum(axis=1) / (slope**2).sum() / (clarity + 0.01)).clip(-1, 1)
        left = ((misfit - shifts[:, None] * change) ** 2).mean(axis=1)
        weights = clarity / (1 + (left / MISFIT**2) ** 2)
        shifts *= weights / (weights + UNREAD)
        path = _smoothed(path + shifts[:, None] * normals, weights + UNREAD)
    return resampled(path)


def _smoothed(path: Array, weights: Array) -> Array:
    """Whittaker's smoother, with second differences."""
    from scipy.linalg import solveh_banded

    ones = np.ones(len(path) - 2)
    bands = np.zeros((3, len(path)))
    bands[0] = np.convolve(ones, [1, 4, 1])
    bands[1, :-1] = np.convolve(ones, [-2, -2])
    bands[2, :-2] = ones
    bands *= SMOOTHING**4
    bands[0] += weights
    result: Array = solveh_banded(bands, weights[:, None] * path, lower=True)
    return result
