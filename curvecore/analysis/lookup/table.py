"""A lookup table, and its error as the target computes it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from curvecore.analysis.lookup.arithmetic import FLOATS, Arithmetic, fits_32_bits
from curvecore.analysis.lookup.columns import FINE, KeyedColumns, Tolerance
from curvecore.arrays import Array, Indices

# Up to this many integer inputs are all tried.
MOST_INPUTS = 2**17


@dataclass(frozen=True, eq=False)
class LookupTable:
    """Rows of `keys` (n,) and `values` (n, c), in counts where the arithmetic has scales.

    It serves inputs from the first key to `last`. `step` is the distance between rows if that is
    always the same, and otherwise zero. With such steps the last row may lie beyond `last`.
    """

    keys: Array
    values: Array
    last: float
    arithmetic: Arithmetic
    step: float = 0

    @property
    def first(self) -> float:
        return float(self.keys[0])

    @property
    def fits_32_bits(self) -> bool:
        return bool(fits_32_bits(np.diff(self.values, axis=0), np.diff(self.keys)[:, None]).all())

    def line(self, inputs: Array) -> Array:
        """The interpolated values (k, c), without the target's rounding."""
        row, fraction = self._locate(inputs, np.float64)
        line: Array = self.values[row] + fraction[:, None] * self._rises(row)
        return line

    def computed(self, inputs: Array) -> Array:
        """The values (k, c) by the very operations of the exported code."""
        if self.arithmetic.integer:
            row = self._row_by_search(inputs)
            along = (inputs - self.keys[row]).astype(np.uint64)[:, None]
            width = np.diff(self.keys)[row].astype(np.uint64)[:, None]
            rise = self._rises(row)
            change = (np.abs(rise).astype(np.uint64) * along + width // 2) // width
            whole: Array = self.values[row] + np.sign(rise) * change
            return whole
        real = FLOATS[self.arithmetic.numbers]
        row, fraction = self._locate(inputs, real)
        start, end = self.values[row].astype(real), self.values[row + 1].astype(real)
        return np.asarray(start + fraction[:, None] * (end - start), dtype=float)

    def rounding(self, inputs: Array) -> Array:
        """The most (k, c) by which `computed` can differ from `line` near these inputs."""
        if self.arithmetic.integer:
            return np.full((len(inputs), self.values.shape[1]), 0.5)
        row, fraction = self._locate(inputs, np.float64)
        # Each operation is off by half an epsilon at most. With even steps, the share comes from
        # the place in the whole table, so its error grows with the row.
        roundings = 2 * row + 4 * fraction if self.step else 5 * fraction
        sizes = np.abs(self.line(inputs)) + roundings[:, None] * np.abs(self._rises(row))
        bound: Array = self.arithmetic.epsilon / 2 * sizes
        return bound

    def _rises(self, row: Indices) -> Array:
        rises: Array = self.values[row + 1] - self.values[row]
        return rises

    def _row_by_search(self, inputs: Array) -> Indices:
        return np.searchsorted(self.keys[1:-1], inputs, side="right")

    def _locate(self, inputs: Array, real: type[np.floating]) -> tuple[Indices, Array]:
        """The row before each input, and how far the input is towards the next, from 0 to 1."""
        at, keys = inputs.astype(real), self.keys.astype(real)
        if not self.step:
            row = self._row_by_search(inputs)
            return row, (at - keys[row]) / (keys[row + 1] - keys[row])
        place = (at - keys[0]) * real(1 / self.step)
        row = np.minimum(place.astype(np.intp), len(keys) - 2)
        return row, place - row.astype(real)


class Errors(NamedTuple):
    """A table less its curve, in the units of the tolerance.

    `errors` (k, c) are those at `keys` (k,). No input has more than `largest` (c,).
    """

    keys: Array
    errors: Array
    largest: Array


def measure(
    table: LookupTable, columns: KeyedColumns, tolerance: Tolerance, fine_keys: Array
) -> Errors:
    """At every input if they are few enough; otherwise at many, with a bound on the rounding."""
    arithmetic = table.arithmetic
    every_input = arithmetic.integer and table.last - table.first < MOST_INPUTS
    if every_input:
        inputs = np.arange(table.first, table.last + 1)
    else:
        keys = np.union1d(arithmetic.x.counts(fine_keys), table.keys)
        # A peak between two samples is missed by the square of their distance.
        parts = int(np.clip(100_000 // len(keys), 1, 8))
        keys = np.linspace(keys[:-1], keys[1:], parts, endpoint=False).ravel()
        inputs = arithmetic.inputs_around(keys, table.first, table.last)
    keys = arithmetic.x.values(inputs)
    wanted = columns(keys)
    unit = np.abs(wanted) if tolerance.relative else 1.0
    errors = (arithmetic.y.values(table.computed(inputs)) - wanted) / unit
    if every_input:
        return Errors(keys, errors, np.abs(errors).max(axis=0))
    off = np.abs(arithmetic.y.values(table.line(inputs)) - wanted)
    bound = (off + table.rounding(inputs) / arithmetic.y.factor) / unit
    missed = 1 + FINE / parts**2
    return Errors(keys, errors, np.minimum(bound.max(axis=0) * missed, tolerance.amount))


def rounded_up(error: float, digits: int = 3) -> float:
    """An error to a few digits, which must not claim less than there is."""
    nearest = float(f"{error:.{digits}g}")
    if nearest >= error * (1 - 1e-12):
        return nearest
    unit = 10.0 ** (math.floor(math.log10(error)) - digits + 1)
    return float(f"{nearest + unit:.{digits}g}")
