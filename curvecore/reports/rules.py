"""The rules by which the advice and the comparison both recommend a curve.

1. A curve that `swings` is out.
2. For monotone data, so is one whose `setback` is more than a `NEGLIGIBLE_DIP`.
3. Of the rest, the one that best predicts points left out wins, unless a simpler one is `as_good`.
"""

import numpy as np

from curvecore.arrays import Array, rms

# A dip of this share of the data's range is under half a pixel in a plot of the whole.
NEGLIGIBLE_DIP = 5e-4
# Errors within this factor of each other are alike, however steadily one is the smaller.
ALIKE = 1.05
# Mean squared errors beyond this factor differ, however few points show it.
_UNALIKE = 1.5
# Straying by this share of the range of y, or of a polygon's longest side, is swinging.
# A circle through three even points leaves their triangle by 0.29 of a side.
FAR = 0.4


def swings(heights: Array, y: Array, rounding: float) -> bool:
    """Whether a function that takes these heights goes far beyond the range of the points' y."""
    beyond = max(y.min() - heights.min(), heights.max() - y.max())
    return bool(beyond > FAR * np.ptp(y) + rounding)


def setback(values: Array) -> float:
    """The greatest fall from any value to a later one."""
    return float((np.maximum.accumulate(values) - values).max())


def as_good(errors: Array, best: Array, rounding: float) -> bool:
    """Whether a curve's errors cannot be told from those of the best curve at the same points.

    They cannot if their root mean square is higher by rounding or by a few percent, or if their
    squares are higher by less than the standard error of the differences.
    """
    if not len(errors) or rms(errors) <= ALIKE * rms(best) + rounding:
        return True
    squares, best_squares = (errors / rms(errors)) ** 2, (best / rms(errors)) ** 2
    if squares.mean() > _UNALIKE * best_squares.mean():
        return False
    differences = squares - best_squares
    return bool(differences.mean() <= differences.std() / np.sqrt(max(len(errors) - 1, 1)))
