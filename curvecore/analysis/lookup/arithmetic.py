"""The numbers that a table is kept in: double, float, or integers with their scales."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from curvecore.analysis.lookup.columns import KeyedValues, Tolerance
from curvecore.arrays import Array, Mask
from curvecore.errors import CurveError

FLOATS: dict[str, type[np.floating]] = {"double": np.float64, "float": np.float32}
INTEGER_BITS = {"int16": 16, "int32": 32}
# The result is rounded by up to half a count, however many rows there are.
_LEAST_TOLERANCE_IN_COUNTS = 0.5


class Scale(NamedTuple):
    """count = (value − offset) × factor."""

    factor: float = 1.0
    offset: float = 0.0

    def counts(self, values: ArrayLike) -> Array:
        counts: Array = (np.asarray(values, dtype=float) - self.offset) * self.factor
        return counts

    def values(self, counts: ArrayLike) -> Array:
        values: Array = np.asarray(counts, dtype=float) / self.factor + self.offset
        return values


@dataclass(frozen=True)
class Arithmetic:
    """`numbers` is a key of `FLOATS` or of `INTEGER_BITS`. Only integers have scales."""

    numbers: str = "double"
    x: Scale = Scale()  # noqa: RUF009
    y: Scale = Scale()  # noqa: RUF009

    @property
    def integer(self) -> bool:
        return self.numbers in INTEGER_BITS

    @property
    def largest(self) -> float:
        """The most negative integer is left over, to stand for no value."""
        if self.integer:
            return float(2 ** (INTEGER_BITS[self.numbers] - 1) - 1)
        return float(np.finfo(FLOATS[self.numbers]).max)

    @property
    def epsilon(self) -> float:
        return float(np.finfo(FLOATS[self.numbers]).eps)

    def stored(self, values: ArrayLike) -> Array:
        """The nearest numbers that the target can hold."""
        if self.integer:
            return np.asarray(np.rint(values), dtype=float)
        with np.errstate(over="ignore"):
            return np.asarray(values, dtype=FLOATS[self.numbers]).astype(float)

    def input_range(self, low: float, high: float) -> tuple[float, float]:
        """The first and the last input that lie on a curve from `low` to `high`."""
        ends = self.x.counts([low, high])
        first, last = self.stored(ends)
        if self.integer:
            # 0.07 × 100 is a little over 7, and is meant to be 7.
            slop = 4 * np.spacing(max(abs(low), abs(high))) * self.x.factor
            first, last = np.ceil(ends[0] - slop), np.floor(ends[1] + slop)
        return float(first) + 0.0, float(last) + 0.0

    def inputs_around(self, keys: Array, first: float, last: float) -> Array:
        """The possible inputs on both sides of each key, in order."""
        if self.integer:
            around = [np.floor(keys), np.ceil(keys)]
        else:
            near = keys.astype(FLOATS[self.numbers])
            toward = np.where(near < keys, np.inf, -np.inf).astype(near.dtype)
            around = [near, np.where(near == keys, near, np.nextafter(near, toward))]
        return np.unique(np.clip(np.concatenate([[first, last], *around]), first, last))


def fits_32_bits(rise: ArrayLike, width: ArrayLike) -> Mask:
    """Whether integers can interpolate along a chord without a 64-bit product."""
    size = np.abs(np.asarray(rise, dtype=float))
    fits: Mask = (size < 2**31) & ((size + 1) * np.asarray(width) < 2**32)
    return fits


def choose_arithmetic(
    numbers: str,
    fine: KeyedValues,
    tolerance: Tolerance,
    x_factor: float | None = None,
    y_factor: float | None = None,
) -> Arithmetic:
    """With scales that suit the curve, unless given; refused if rounding alone is too much."""
    allowed = tolerance.allowed(fine.values)
    if numbers in FLOATS:
        arithmetic = Arithmetic(numbers)
        if numbers != "double":
            _check_float(arithmetic, fine, tolerance)
        return arithmetic
    bits, largest = INTEGER_BITS[numbers], Arithmetic(numbers).largest
    # One count of x should change y by a small part of the tolerance.
    steepness = np.abs(np.diff(fine.values, axis=0)) / np.diff(fine.keys)[:, None] / allowed[1:]
    x_wanted = max(4 * steepness.max(), 1000 / np.ptp(fine.keys))
    x = _scale("x", fine.keys, 0, x_wanted, x_factor, largest)
    # Rows may lie off the curve by the tolerance, and must still fit.
    reach = np.concatenate([fine.values - allowed, fine.values + allowed])
    y = _scale("y", reach, 3 / allowed.min(), 10 / allowed.min(), y_factor, largest)
    if allowed.min() * y.factor < _LEAST_TOLERANCE_IN_COUNTS:
        remedy = "32 bits or a larger tolerance" if bits < 32 else "double or a larger tolerance"
        if y_factor is not None:
            remedy = "a larger y scale or tolerance"
        raise CurveError(
            f"{bits}-bit integers cannot meet {tolerance}: for values from "
            f"{fine.values.min():.6g} to {fine.values.max():.6g}, one count is {1 / y.factor:.3g}, "
            f"and the error may be only {allowed.min():.3g}; choose {remedy}"
        )
    return Arithmetic(numbers, x, y)


def _check_float(arithmetic: Arithmetic, fine: KeyedValues, tolerance: Tolerance) -> None:
    sizes = np.abs(fine.values)
    if max(sizes.max(), np.abs(fine.keys).max()) > arithmetic.largest / 4:
        raise CurveError("the numbers are too large for float; choose double")
    if (tolerance.allowed(sizes) < np.maximum(4 * arithmetic.epsilon * sizes, 1e-38)).any():
        raise CurveError(
            f"float keeps about 7 digits, too few to meet {tolerance} with values up to "
            f"{sizes.max():.6g}; choose double or a larger tolerance"
        )


def _scale(
    name: str, values: Array, needed: float, wanted: float, given: float | None, largest: float
) -> Scale:
    """The plainest scale with `wanted` counts to the unit or, failing that, a fine one that fits.

    A power of ten is plainer than any other factor, and no offset is plainer than one.
    """
    low, high = float(values.min()), float(values.max())
    unit = 10.0 ** math.floor(math.log10((high - low) / 10))
    middle = float(f"{round((low + high) / 2 / unit) * unit:.15g}")
    scales = []
    for offset in (0.0, middle):
        most = largest / max(high - offset, offset - low)
        if given is not None:
            factors = [given]
        else:
            decade = 10.0 ** math.floor(math.log10(most))
            plain = 10.0 ** math.ceil(math.log10(wanted))
            factors = [min(plain, decade), float(f"{math.floor(most / decade) * decade:.1g}")]
        scales += [Scale(factor, offset) for factor in factors if 0 < factor <= most]
    if not scales:
        raise CurveError(
            f"the {name} scale must be above zero and at most {most:.4g}, or {name} from "
            f"{low:.6g} to {high:.6g} would overflow"
        )
    finest = max(scale.factor for scale in scales)
    # An offset is a nuisance to the caller, so it must be needed or gain much.
    enough = min(wanted, max(finest / 4, min(needed, finest)))
    return next(scale for scale in scales if scale.factor >= enough)
