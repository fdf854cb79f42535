"""What a lookup table must follow, and how closely."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecore.analysis import reading
from curvecore.analysis.sampling import MOST_ROWS
from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.errors import CurveError

# The fine samples follow the curve to this share of the tolerance.
FINE = 1 / 400


class Tolerance(NamedTuple):
    """An amount in the units of the values or, if `relative`, a fraction of each value."""

    amount: float
    relative: bool = False

    def allowed(self, values: Array) -> Array:
        if self.relative:
            return self.amount * np.abs(values)
        return np.full(values.shape, self.amount)

    def __str__(self) -> str:
        return f"{100 * self.amount:.12g}%" if self.relative else f"{self.amount:.12g}"


class KeyedValues(NamedTuple):
    """Rising keys (k,), and the values (k, columns) there."""

    keys: Array
    values: Array


@dataclass(frozen=True, eq=False)
class KeyedColumns:
    """A table's columns as a function of its key: y of x, or each coordinate of t.

    `riders` are further columns over the same t. `names` has a name for each column, for messages.
    """

    curve: Curve
    by_x: bool
    riders: Curve | None = None
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.by_x and self.curve.dimension < 2:
            raise CurveError("the curve has no y")
        if self.by_x and not reading.is_graph(self.curve):
            raise CurveError("the curve turns back in x, so it has no table of y by x")

    @property
    def range(self) -> tuple[float, float]:
        return reading.x_range(self.curve) if self.by_x else self.curve.domain

    @property
    def _first(self) -> int:
        """The first of the curve's coordinates that is a column and not the key."""
        return 1 if self.by_x else 0

    @property
    def _curves(self) -> list[Curve]:
        return [self.curve] if self.riders is None else [self.curve, self.riders]

    def parameter(self, keys: Array) -> Array:
        """The curve's t at each key, which is held within the range."""
        return reading.t_at_x(self.curve, keys) if self.by_x else np.clip(keys, *self.range)

    def __call__(self, keys: Array) -> Array:
        t = self.parameter(keys)
        return np.hstack([curve(t) for curve in self._curves])[:, self._first :]

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """The least and the greatest value of each column."""
        lows, highs = np.hstack([curve.bounds for curve in self._curves])[:, self._first :]
        return lows, highs

    def fine_samples(self, tolerance: Tolerance) -> KeyedValues:
        """So many samples that the polygon through them can stand in for the curve."""
        self._check(tolerance)
        keys = self._seeds()
        values, unsure = self(keys), np.arange(len(keys) - 1)
        while len(unsure):
            start, end = keys[unsure], keys[unsure + 1]
            first, last = values[unsure], values[unsure + 1]
            middle = (start + end) / 2
            found = self(middle)
            # About an inflection the middle is on the chord, however far the quarters are from it.
            quarter = (start + middle) / 2
            chord = first + ((quarter - start) / (end - start))[:, None] * (last - first)
            off = np.maximum(np.abs(found - (first + last) / 2), np.abs(self(quarter) - chord))
            allowed = np.minimum(tolerance.allowed(first), tolerance.allowed(last))
            split = (off > allowed * FINE).any(axis=1) & (middle > start) & (middle < end)
            if len(keys) + split.sum() > 5 * MOST_ROWS:
                raise CurveError("that tolerance would need too many rows; choose a larger one")
            keys = np.insert(keys, unsure[split] + 1, middle[split])
            values = np.insert(values, unsure[split] + 1, found[split], axis=0)
            halves = unsure[split] + np.arange(split.sum())
            unsure = np.stack([halves, halves + 1], axis=1).ravel()
        return KeyedValues(keys, values)

    def _seeds(self) -> Array:
        """Enough keys in each piece that no wiggle can hide between them."""
        grids = []
        for curve in self._curves:
            per_piece = 1 if curve.degree == 1 else 2 * curve.degree + 1
            grids.append(curve.parameter(*curve.grid(per_piece, 4 * MOST_ROWS)))
        t = np.concatenate(grids)
        return np.unique(self.curve(t)[:, 0] if self.by_x else t)

    def _check(self, tolerance: Tolerance) -> None:
        sizes = np.hstack([np.abs(curve.net).max(axis=(0, 2)) for curve in self._curves])
        rounding = 1e-12 if tolerance.relative else 1e-12 * sizes[self._first :].max()
        if not tolerance.amount > rounding:
            raise CurveError(
                "the tolerance must be above zero, and above the rounding of the values"
            )
        if tolerance.relative:
            lows, highs = self.bounds
            for column in np.flatnonzero((lows <= 0) & (highs >= 0)):
                name = self.names[column] if self.names else "the curve"
                raise CurveError(
                    f"{name} reaches zero, where {tolerance} of it allows no error at all; "
                    "give the tolerance as a plain number"
                )
