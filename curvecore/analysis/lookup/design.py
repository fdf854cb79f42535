"""Choosing the rows of a lookup table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecore.analysis.lookup.arithmetic import Arithmetic, choose_arithmetic, fits_32_bits
from curvecore.analysis.lookup.chords import Corridor, shortest_chain
from curvecore.analysis.lookup.columns import FINE, KeyedColumns, KeyedValues, Tolerance
from curvecore.analysis.lookup.table import MOST_INPUTS, Errors, LookupTable, measure
from curvecore.arrays import Array, Mask
from curvecore.errors import CurveError
from curvecore.progress import report

STEPS = ("free", "even", "power-of-two")
MOST_EVEN_ROWS = 2**16 + 1
# In counts, a tolerance that leaves room to round a row by half a count, and the result too.
_ROOMY = 1.05
# In counts, what keeps the rounding of doubles from deciding a tie.
_HAIR = 1e-9


class TableWishes(NamedTuple):
    """What kind of table is wanted.

    numbers           double, float, int16 or int32
    steps             one of `STEPS`
    fewer_rows        whether rows may lie off the curve, by up to the tolerance
    short_digits      whether numbers have no more digits than the tolerance needs
    x_scale, y_scale  counts to the unit, for integers; None is automatic
    """

    numbers: str = "double"
    steps: str = "free"
    fewer_rows: bool = False
    short_digits: bool = False
    x_scale: float | None = None
    y_scale: float | None = None


class _Attempt(NamedTuple):
    """The share of the tolerance to use, and how far keys may move to lose digits."""

    fraction: float
    key_freedom: float


# The first nearly always meets the tolerance. The others leave more room for rounding.
_ATTEMPTS = (_Attempt(1, 1), _Attempt(0.98, 0.1), _Attempt(0.8, 0.01), _Attempt(0.5, 0))


@dataclass(frozen=True, eq=False)
class Lookup:
    """The `table` that meets a tolerance on some columns, and its `errors`."""

    columns: KeyedColumns
    tolerance: Tolerance
    wishes: TableWishes = TableWishes()  # noqa: RUF009

    @cached_property
    def table(self) -> LookupTable:
        low, high = self.columns.range
        if low == high:
            return LookupTable(self.fine.keys, self.fine.values, high, Arithmetic())
        if self.wishes.steps == "free":
            return self._free_table()
        return self._even_table()

    @cached_property
    def errors(self) -> Errors:
        if len(self.table.keys) == 1:
            none = np.zeros_like(self.fine.values)
            return Errors(self.fine.keys, none, none[0])
        return measure(self.table, self.columns, self.tolerance, self.fine.keys)

    @cached_property
    def fine(self) -> KeyedValues:
        return self.columns.fine_samples(self.tolerance)

    @cached_property
    def arithmetic(self) -> Arithmetic:
        wishes = self.wishes
        return choose_arithmetic(
            wishes.numbers, self.fine, self.tolerance, wishes.x_scale, wishes.y_scale
        )

    @cached_property
    def input_rounding(self) -> float:
        """The most that a value changes, in the tolerance's units, as x is rounded to an input."""
        keys, values = self.fine
        if self.arithmetic.integer:
            shift = np.full(len(keys), 0.5 / self.arithmetic.x.factor)
        else:
            shift = np.abs(keys) * self.arithmetic.epsilon / 2
        changes = np.abs([self.columns(keys + side) - values for side in (-shift, shift)])
        return float((changes / self.tolerance.allowed(values)).max() * self.tolerance.amount)

    @cached_property
    def _tight(self) -> bool:
        """Whether only trying every input can show that integers meet the tolerance."""
        first, last = self.arithmetic.input_range(*self.columns.range)
        counts = self.tolerance.allowed(self.fine.values).min() * self.arithmetic.y.factor
        return bool(self.arithmetic.integer and counts < _ROOMY and last - first < MOST_INPUTS)

    @cached_property
    def _band(self) -> Corridor:
        """The band at the possible inputs that are next to the fine samples, or at all of them."""
        first, last = self.arithmetic.input_range(*self.columns.range)
        if first >= last:
            remedy = "a larger x scale" if self.arithmetic.integer else "double"
            raise CurveError(f"the whole curve lies within one step of the input; choose {remedy}")
        if self._tight:
            return self._band_at(np.arange(first, last + 1))
        keys = self.arithmetic.x.counts(self.fine.keys)
        return self._band_at(self.arithmetic.inputs_around(keys, first, last))

    def _band_at(self, inputs: Array) -> Corridor:
        """In the table's own units."""
        x, y = self.arithmetic.x, self.arithmetic.y
        values = self.columns(x.values(inputs))
        return Corridor(inputs, y.counts(values), self.tolerance.allowed(values) * y.factor)

    def _meets(self, table: LookupTable) -> bool:
        """Between the fine samples and the rows, both the table and the curve are straight."""
        if not np.abs(table.values).max() <= self.arithmetic.largest:
            return False
        if self._tight:
            off = np.abs(table.computed(self._band.keys) - self._band.values)
            return bool((off <= self._band.allowed + _HAIR).all())
        at_rows = self.arithmetic.inputs_around(table.keys, table.first, table.last)
        return self._within(table, self._band) and self._within(table, self._band_at(at_rows))

    def _within(self, table: LookupTable, band: Corridor) -> bool:
        off = np.abs(table.line(band.keys) - band.values) + table.rounding(band.keys)
        return bool((off <= band.allowed * (1 - FINE)).all())

    def _written(self, values: Array, allowed: Array) -> Array:
        if self.wishes.short_digits and not self.arithmetic.integer:
            values = _to_decimals(values, allowed / 2)
        return self.arithmetic.stored(values)

    def _free_table(self) -> LookupTable:
        table = self._chain()
        if table is None:
            remedy = "y scale or tolerance" if self.wishes.y_scale else "tolerance"
            raise CurveError(
                f"no table of {self.wishes.numbers} meets {self.tolerance}, since rounding alone "
                f"takes up so much of it; choose a larger {remedy}"
            )
        if self.arithmetic.integer and not table.fits_32_bits:
            # A few more rows are a fair price for sparing a small processor 64-bit division.
            narrow = self._chain(fits_32_bits)
            if narrow is not None and len(narrow.keys) <= 1.25 * len(table.keys):
                return narrow
        return table

    def _chain(self, permits: Callable[[Array, Array], Mask] | None = None) -> LookupTable | None:
        for attempt in _ATTEMPTS:
            band, usable = self._band, self._band.keys
            if self.wishes.short_digits and not self.arithmetic.integer:
                usable = self.arithmetic.stored(_short_keys(band, attempt.key_freedom))
                band = self._band_at(np.union1d(band.keys, usable))
            allowed = band.allowed * (attempt.fraction * (1 - 2 * FINE))
            if self._tight:
                # A chord may pass wherever it is rounded to a count that is close enough.
                least = np.ceil(band.values - band.allowed - _HAIR)
                most = np.floor(band.values + band.allowed + _HAIR)
                allowed = (most - least + 1) / 2 - _HAIR
            elif self.arithmetic.integer:
                allowed = allowed - 0.5
            elif self.arithmetic.numbers != "double":
                allowed = allowed - self.arithmetic.epsilon * np.abs(band.values)
            band = band._replace(allowed=allowed, permits=permits)
            choices = self._choices(band)
            if self._tight:
                choices = np.stack([choices[:, 0], least, most], axis=1)
                band = band._replace(values=(least + most) / 2)
            choices[~np.isin(band.keys, usable)] = np.nan
            if (chain := shortest_chain(band, choices)) is not None:
                index, values = chain
                table = LookupTable(band.keys[index], values, band.keys[-1], self.arithmetic)
                if self._meets(table):
                    return table
        return None

    def _choices(self, band: Corridor) -> Array:
        """The values (k, ways, c) that a row may have at each key. The first is on the curve."""
        on_curve = self._written(band.values, band.allowed)
        if not self.wishes.fewer_rows:
            return on_curve[:, None].copy()
        # A chord cuts inside a bend, so rows on the outside let it be longer.
        outward = -np.sign(_slope_changes(band)) * band.allowed * (1 - 1e-6)
        furthest = band.values + outward
        edge = self._written(furthest, band.allowed)
        # Where rounding took a row out of the band, go one whole step of rounding back.
        if self.arithmetic.integer:
            back = edge - np.sign(outward)
        elif self.wishes.short_digits:
            back = edge - np.sign(outward) * _decimal_step(band.allowed / 2)
        else:
            back = edge - np.sign(outward) * np.abs(edge) * self.arithmetic.epsilon
        beyond = np.abs(edge - band.values) > np.abs(outward)
        edge = np.where(beyond, self._written(back, band.allowed), edge)
        halfway = self._written(band.values + outward / 2, band.allowed)
        return np.stack([on_curve, halfway, edge], axis=1)

    def _even_table(self) -> LookupTable:
        span = float(self._band.keys[-1] - self._band.keys[0])
        if self.wishes.steps == "even":
            table = _fewest(lambda count: self._with_step(span / count))
        else:
            widest = 2.0 ** math.ceil(math.log2(span))
            steps = (widest / 2**k for k in range(18) if span * 2**k / widest < MOST_EVEN_ROWS)
            table = next(filter(None, map(self._with_step, steps)), None)
        if table is None:
            raise CurveError(
                f"with equal steps, even {MOST_EVEN_ROWS:,} rows of {self.wishes.numbers} do not "
                f"meet {self.tolerance}, since the sharpest bend sets the step for all; choose "
                "free steps or a larger tolerance"
            )
        return table

    def _with_step(self, step: float) -> LookupTable | None:
        """The table with about this step, if that meets the tolerance."""
        report("Choosing rows")
        first, last = self._band.keys[[0, -1]].tolist()
        if self.arithmetic.integer:
            step = float(math.ceil(step))
            count = math.ceil((last - first) / step)
        else:
            # The code multiplies by the rows to the unit, as the target holds that number.
            per_unit = float(self.arithmetic.stored(1 / step))
            if not 0 < per_unit < math.inf:
                return None
            step = 1 / per_unit
            count = max(1, math.ceil((last - first) * per_unit * (1 - 2 * self.arithmetic.epsilon)))
        keys = first + step * np.arange(count + 1.0)
        inside = np.minimum(keys, last)
        if inside[-1] <= inside[-2]:
            return None
        _, values, allowed, _ = self._band_at(inside)
        # A last row beyond the range is set so that the table ends on the curve.
        values[-1] += (values[-1] - values[-2]) * (keys[-1] - inside[-1]) / (last - inside[-2])
        ways = [values]
        if self.wishes.fewer_rows:
            ways.append(
                _centred(LookupTable(keys, values, last, self.arithmetic, step), self._band)
            )
        tables = (
            LookupTable(keys, self._written(way, allowed), last, self.arithmetic, step)
            for way in ways
        )
        return next(filter(self._meets, tables), None)


def _fewest(with_steps: Callable[[int], LookupTable | None]) -> LookupTable | None:
    """Doubles the number of steps until a table serves, then halves the gap to the last failure."""
    too_few, enough = 0, 1
    while (best := with_steps(enough)) is None:
        too_few, enough = enough, 2 * enough
        if enough >= MOST_EVEN_ROWS:
            return None
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if table := with_steps(middle):
            enough, best = middle, table
        else:
            too_few = middle
    return best


def _centred(table: LookupTable, band: Corridor) -> Array:
    """The rows, moved so that the chords beside each err about equally on both sides."""
    off = band.values - table.line(band.keys)
    chord = np.searchsorted(table.keys[1:-1], band.keys, side="right")
    above, below = np.zeros((2, len(table.keys) - 1, off.shape[1]))
    np.maximum.at(above, chord, off)
    np.minimum.at(below, chord, off)
    shifts = np.pad((above + below) / 2, ((1, 1), (0, 0)), mode="edge")
    centred: Array = table.values + (shifts[:-1] + shifts[1:]) / 2
    return centred


def _slope_changes(band: Corridor) -> Array:
    """How much the polygon turns at each key; zero at the ends."""
    slopes = np.diff(band.values, axis=0) / np.diff(band.keys)[:, None]
    return np.pad(np.diff(slopes, axis=0), ((1, 1), (0, 0)))


def _short_keys(band: Corridor, freedom: float) -> Array:
    """Keys of few digits near the band's own. One at a corner must stay close to it."""
    if not freedom:
        return band.keys
    gaps = np.diff(band.keys)
    with np.errstate(divide="ignore", over="ignore"):
        harmless = (band.allowed / np.abs(_slope_changes(band))).min(axis=1)[1:-1] / 2
    reach = freedom * np.minimum(harmless, 4 * np.maximum(gaps[:-1], gaps[1:]))
    first, last = band.keys[[0, -1]]
    inner = np.clip(_to_decimals(band.keys[1:-1], reach), first, last)
    return np.concatenate([[first], inner, [last]])


def _decimal_step(most: Array) -> Array:
    step: Array = 10.0 ** np.floor(np.log10(most))
    return step


def _to_decimals(values: Array, most: Array) -> Array:
    """Each value rounded to the largest power of ten that is at most `most`."""
    decimals = -np.floor(np.log10(most))
    # Powers of ten up to 1e22 are exact, so the result is the double nearest to the decimal.
    up, down = 10.0 ** np.clip([decimals, -decimals], 0, 22)
    rounded: Array = np.rint(values * up / down) * down / up
    for index in zip(*np.nonzero(np.abs(decimals) > 22)):
        rounded[index] = round(float(values[index]), int(decimals[index]))
    return rounded + 0.0
