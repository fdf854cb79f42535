"""Why a number is wrong, as far as the number itself tells."""

import math
from decimal import Decimal

import numpy as np

from curvecore.arrays import Array, Mask
from curvecore.numerics.suspects.neighbours import Expected

MISSING, SLIPPED, SIGN, FAR = (
    "a code for “missing”",
    "a slipped decimal point",
    "a wrong sign",
    "far off",
)

# Rows of nines, the limits of 16- and 32-bit integers, and the fill values of SCPI and netCDF.
_NINES = [float("9" * whole + "." + "9" * part) for whole in range(3, 10) for part in range(4)]
_LIMITS = [32767, -32768, -32767, 65535, 2**31 - 1, -(2**31), 2**32 - 1]
_CODES = [*_NINES, *(-nines for nines in _NINES), -99, -99.9, -99.99, -999.25, *_LIMITS]
_FILL_FROM = 1e30
# A corrected value must come within this many standard deviations of what is expected.
_CLOSE = 3.0
# More places than these are a change of unit or a fill value, and no slip of the hand.
_MOST_PLACES = 3


def is_code(y: Array) -> Mask:
    """Whether each is a number that loggers and archives write where they have no value."""
    huge = np.abs(y) >= _FILL_FROM
    # A table of stars' masses holds nothing but huge numbers.
    mostly_huge = 2 * np.count_nonzero(huge) > len(y)
    return np.isin(y, _CODES) | (huge & (not mostly_huge))


def cause(y: float, expected: Expected) -> tuple[str, float | None]:
    """The reason for an unexplained y, and the value that was probably meant."""
    if y == 0 or y in _CODES or (abs(y) >= _FILL_FROM > abs(expected.middle)):
        return MISSING, None
    # Where noise hides even the size of the expected value, any slip would seem to fit.
    if abs(expected.middle) <= _CLOSE * expected.noise:
        return FAR, None
    places = round(math.log10(abs(expected.middle)) - math.log10(abs(y)))
    if y * np.sign(expected.middle) < 0:
        reason, likely = SIGN, -y
    elif 0 < abs(places) <= _MOST_PLACES:
        reason, likely = SLIPPED, float(Decimal(repr(y)).scaleb(places))
    else:
        return FAR, None
    return (reason, likely) if expected.miss(likely) <= _CLOSE else (FAR, None)
