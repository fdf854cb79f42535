"""What the data suggests about where a formula's features lie, and how fine they are."""

from functools import cached_property

import numpy as np

from curvecore.arrays import Array

# So many peaks of the periodogram are tried. Its length is bounded by the most cycles.
_PEAKS = 6
_MOST_CYCLES = 50_000
# A peak is off by about this much of a cycle, since the periodogram has four bins to each.
_PEAK_SCATTER = 0.1
# The slowest wave that is tried, in cycles across the data.
_FEWEST_CYCLES = 0.05
# Most features are up to 30 times narrower than the data, or up to 10 times wider. A third of the
# guesses go further: from 50 times wider down to the closest two points.
_USUAL_SHARPNESS = (0.1, 30)
_BLUNTEST = 0.02
_SHARPEST = 1e6
# Uneven x are put on a grid with so many bins for each wave; padding refines the spectrum's peaks.
_BINS_PER_WAVE, _PADDING = 8, 4


class Clues:
    """Random places, sharpnesses and frequencies, drawn towards what is `unexplained` at each x."""

    def __init__(self, x: Array, unexplained: Array, random: np.random.Generator) -> None:
        self.x, self.random = x, random
        self.unexplained = np.nan_to_num(unexplained / np.abs(unexplained).max())
        self.span = float(x[-1] - x[0]) or 1.0
        gaps = np.diff(x)
        gaps = gaps[gaps > 0] if gaps.any() else np.array([self.span])
        self.finest = min(self.span / gaps.min(), _SHARPEST)
        self.usual = self.span / float(np.median(gaps))
        self.cumulative_chances = np.cumsum(
            self.unexplained**2 + np.mean(self.unexplained**2) + 1e-300
        )

    def between(self, low: float, high: float, count: int) -> Array:
        """Spread evenly over the decades from low to high."""
        return np.exp(self.random.uniform(np.log(low), np.log(high), count))

    def signs(self, count: int, positive: float = 0.5) -> Array:
        return np.where(self.random.random(count) < positive, 1.0, -1.0)

    def mix(self, *choices: Array) -> Array:
        """For each guess, one of the choices."""
        count = len(choices[0])
        return np.array(choices)[self.random.integers(len(choices), size=count), np.arange(count)]

    def places(self, count: int) -> Array:
        """Near points of the data: half of them anywhere, half where much is unexplained."""
        picks = np.searchsorted(
            self.cumulative_chances, self.random.random(count) * self.cumulative_chances[-1]
        )
        # Exactly on a point, a divisor such as x − a would be zero.
        beside = picks + self.random.uniform(-0.5, 0.5, count)
        places: Array = np.interp(beside, np.arange(len(self.x)), self.x)
        return places

    def sharpness(self, count: int) -> Array:
        """How many times narrower than the data a feature is."""
        blunt, sharp = _USUAL_SHARPNESS
        return self.mix(
            self.between(blunt, sharp, count),
            self.between(1, sharp, count),
            self.between(_BLUNTEST, max(2 * self.finest, sharp), count),
        )

    def cycles(self, count: int) -> Array:
        """How many periods of a wave the data spans, up to one for every two points."""
        most = max(self.usual / 2, 1)
        strong = self.random.choice(self._strong_cycles, count)
        strong += self.random.normal(0, _PEAK_SCATTER, count)
        # The square of a sine, and its absolute value, repeat twice as often as it does.
        cycles = self.mix(
            strong,
            self.mix(strong, strong / 2),
            self.between(_FEWEST_CYCLES, most, count),
            self.random.uniform(0, most, count),
        )
        return np.minimum(np.abs(cycles), most)

    @cached_property
    def _strong_cycles(self) -> Array:
        """The highest peaks of the periodogram, from an FFT of the points on a fine even grid."""
        most = int(np.clip(self.usual / 2, 2, _MOST_CYCLES))
        along = (self.x - self.x[0]) / self.span
        centred = along - along.mean()
        trend = centred * (centred @ self.unexplained) / max(centred @ centred, 1e-300)
        level = self.unexplained - self.unexplained.mean() - trend
        bins = 1 << (_BINS_PER_WAVE * most).bit_length()
        gridded = np.bincount(np.rint(along * bins).astype(int), level)
        power = np.abs(np.fft.rfft(gridded, bins * _PADDING))[: most * _PADDING + 2]
        peaks = 1 + np.flatnonzero((power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:]))
        highest = peaks[np.argsort(-power[peaks])[:_PEAKS]]
        if not len(highest):
            return np.ones(1)
        # The highest is listed more than once, so that it is tried with many phases.
        return np.append(highest, [highest[0]] * 3) / _PADDING
