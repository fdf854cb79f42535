"""The graph without its curves: its paper, and the lines ruled on it."""

from dataclasses import dataclass

import numpy as np

from curvecore.arrays import Array, Mask
from curvecore.graphs.pictures.pixels import (
    FAINTEST,
    Levels,
    ruling_slope,
    sheared,
    strength,
)

# Pixels by which a corner that was placed by hand may miss the frame.
SLIP = 3.0
# The share of a line, at each end, that shows whether it reaches the frame.
END_SHARE = 0.04
# A broken line with this many times the ink of the usual grid line is a flat curve.
HEAVY = 1.35


@dataclass(frozen=True, eq=False)
class Ruling:
    """One family of parallel grid lines, seen as rows.

    `profile` is (3, height): the colour of each row at the middle column, less the paper's.
    """

    profile: Levels
    slope: float

    def drawn(self, width: int) -> Levels:
        rows = np.broadcast_to(self.profile[..., None], (*self.profile.shape, width))
        return sheared(rows, -self.slope)

    def without(self, place: Array, width: int) -> "Ruling":
        """The same, less the line that is nearest to a place."""
        row = place[1] - self.slope * (place[0] - (width - 1) / 2)
        profile = self.profile.copy()
        if lines := _lines(strength(profile)):
            line = min(lines, key=lambda line: abs((line.start + line.stop - 1) / 2 - row))
            profile[:, line] = 0
        return Ruling(profile, self.slope)


def find_rulings(marks: Levels, frame: Array) -> tuple[Ruling, Ruling]:
    """The rows and the columns of the grid, in `marks`: the picture less its paper's colour.

    A grid line is what most of a row holds. So is a flat curve, but that is heavier than the grid
    and seldom runs from side to side.
    """
    sides = frame[1:] - frame[0]
    level, upright = sides if abs(sides[0, 0]) >= abs(sides[0, 1]) else sides[::-1]
    middle = frame[0] + sides.sum(axis=0) / 2
    views = [
        _profiles(marks, middle, level, upright),
        _profiles(marks.swapaxes(1, 2), middle[::-1], upright[::-1], level[::-1]),
    ]
    weights = []
    for _, _, whole, inside in views:
        sizes = strength(whole)
        weights += [sizes[line].sum() for line in _lines(sizes) if inside[line].all()]
    heaviest = HEAVY * np.median(weights) if weights else 0.0
    rulings = []
    for slope, most, whole, inside in views:
        sizes = strength(most)
        for line in _lines(sizes):
            if inside[line].all() and sizes[line].sum() > heaviest:
                most[:, line] = whole[:, line]
        rulings.append(Ruling(most, slope))
    return rulings[0], rulings[1]


def _profiles(
    marks: Levels, middle: Array, along: Array, across: Array
) -> tuple[float, Levels, Levels, Mask]:
    """The rows' slope; what most of each holds; what all of it holds; which are off the frame."""
    height, width = marks.shape[1:]
    slope = ruling_slope(strength(marks), along[1] / along[0], SLIP / abs(along[0]))
    first, last = middle[0] + np.array([-1, 1]) * (abs(along[0]) / 2 - SLIP)
    rows = sheared(marks, slope)[..., max(int(first), 0) : int(last) + 1]
    end = max(int(END_SHARE * rows.shape[2]), 1)
    most = np.median(rows, axis=2)
    parts = np.array(
        [most, np.median(rows[..., :end], axis=2), np.median(rows[..., -end:], axis=2)]
    )
    faintest = strength(parts.swapaxes(0, 1)).argmin(axis=0)
    whole = parts[faintest, :, np.arange(height)].T
    centre = middle[1] - slope * (middle[0] - (width - 1) / 2)
    inside = np.abs(np.arange(height) - centre) < abs(across[1]) / 2 - 1
    return slope, most, whole, inside


def _lines(sizes: Levels) -> list[slice]:
    """Each run of inked rows, with the faint row on either side."""
    edges = np.flatnonzero(np.diff(np.r_[False, sizes > FAINTEST, False])).reshape(-1, 2)
    return [slice(max(start - 1, 0), stop + 1) for start, stop in edges]
