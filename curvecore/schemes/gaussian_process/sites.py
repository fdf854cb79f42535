"""The points as a Gaussian process sees them: scaled to 0…1, distinct, and few enough to solve."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.errors import CurveError
from curvecore.schemes.fitting.data import Samples

# The work grows as the cube of the sites: once for the curve, and at every length that is tried.
MOST_SITES = 1000
MOST_IN_BLOCK = 220


class Observations(NamedTuple):
    """Places (n,) in rising order, values (n, d) and weights (n,)."""

    u: Array
    values: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class Sites:
    """t = low + span · u, and a coordinate = centre + size · value.

    t          the t of each site of `whole`
    whole      what the curve is solved from
    blocks     what the likelihood is summed over
    heaviest   the given weight that counts as 1 here
    scatter    the weighted sum of squares among points that share a t
    repeats    the degrees of freedom of that sum
    pooled     whether runs of neighbours were replaced by their means
    blurred    whether that averaged away more than noise
    """

    t: Array
    whole: Observations
    blocks: tuple[Observations, ...]
    closed: bool
    low: float
    high: float
    centre: Array
    size: float
    heaviest: float
    scatter: float
    repeats: int
    pooled: bool
    blurred: bool

    @classmethod
    def of(cls, samples: Samples) -> Self:
        span = samples.high - samples.low
        centre = (samples.values.max(axis=0) + samples.values.min(axis=0)) / 2
        size = float(np.abs(samples.values - centre).max()) or 1.0
        largest = float(samples.weights.max())
        scaled = replace(
            samples, values=(samples.values - centre) / size, weights=samples.weights / largest
        )
        merged = scaled.merged()
        if len(merged.t) < 2:
            raise CurveError(f"a Gaussian process needs 2 points that differ in {samples.variable}")
        scatter, repeats = _scatter(scaled, merged)
        distinct = Observations((merged.t - samples.low) / span, merged.values, merged.weights)
        variance = _noise_variance(distinct) if len(distinct.u) > MOST_IN_BLOCK else 0.0
        whole, blurred = _pooled(distinct, MOST_SITES, variance)
        coarse, too_coarse = _pooled(distinct, MOST_IN_BLOCK, variance)
        blocks = [coarse]
        if too_coarse:
            count = -(-len(whole.u) // MOST_IN_BLOCK)
            blocks = [
                Observations(*part) for part in zip(*(np.array_split(a, count) for a in whole))
            ]
        elif variance:
            # The means no longer show the scatter within their runs, which says most about noise.
            within_runs = len(distinct.u) - len(coarse.u)
            scatter, repeats = scatter + variance * within_runs, repeats + within_runs
        heaviest = float(max(block.weights.max() for block in blocks))
        whole, *blocks = (b._replace(weights=b.weights / heaviest) for b in (whole, *blocks))
        pooled = len(whole.u) < len(distinct.u)
        return cls(
            t=samples.low + span * whole.u if pooled else merged.t,
            whole=whole,
            blocks=tuple(blocks),
            closed=samples.closed,
            low=samples.low,
            high=samples.high,
            centre=centre,
            size=size,
            heaviest=heaviest * largest,
            scatter=scatter / heaviest,
            repeats=repeats,
            pooled=pooled,
            blurred=blurred,
        )

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def noise_unit(self) -> float:
        """What turns a scaled noise into that of a given point of weight 1."""
        return float(self.size * np.sqrt(self.heaviest))

    def trend(self, u: Array, order: int = 0) -> Array:
        """The basis of the trend, or its derivatives: a line, or a constant if closed."""
        ones, zeros = np.ones(len(u)), np.zeros(len(u))
        columns = ([ones, u - 0.5], [zeros, ones], [zeros, zeros])[order]
        return np.column_stack(columns[:1] if self.closed else columns)


def _scatter(samples: Samples, merged: Samples) -> tuple[float, int]:
    if len(merged.t) == len(samples.t):
        return 0.0, 0
    t = np.where(samples.t == samples.high, samples.low, samples.t) if samples.closed else samples.t
    site = np.searchsorted(merged.t, t, side="right") - 1
    squares = ((samples.values - merged.values[site]) ** 2).sum(axis=1)
    # A row that was entered twice is no evidence that the points are exact.
    differing = np.bincount(site, squares) > 1e-28
    return float(samples.weights @ squares), int((np.bincount(site) - 1)[differing].sum())


def _pooled(block: Observations, most: int, variance: float) -> tuple[Observations, bool]:
    """The means of at most `most` runs, and whether they lose more than noise.

    Runs are halved where the points stray most from a straight line, so a step or a spike ends
    up among short runs.
    """
    count = len(block.u)
    if count <= most:
        return block, False
    starts = np.arange(most // 2) * count // (most // 2)
    while True:
        means, misfit = _runs(block, starts)
        sizes = np.diff(starts, append=count)
        excess = misfit - variance * np.maximum(sizes - 2, 0)
        room = most - len(starts)
        if not room:
            if not variance:
                # With no noise to average away, a mean would only cut the corner of its run.
                means = Observations(*(column[starts + sizes // 2] for column in block))
            spread = (block.weights @ (block.values - block.values.mean(axis=0)) ** 2).sum()
            return means, bool(excess.sum() > max(count * variance, 1e-4 * spread))
        # Where noise explains the misfit, the longest runs go first.
        urgency = np.where(excess > 6 * variance * np.sqrt(sizes), excess, -1 / sizes)
        urgency[sizes == 1] = -np.inf
        halved = np.argsort(-urgency, kind="stable")[: min(room, most // 24)]
        starts = np.union1d(starts, starts[halved] + sizes[halved] // 2)


def _runs(block: Observations, starts: Indices) -> tuple[Observations, Array]:
    """The mean of each run, and its sum of squares about its own straight line."""
    u, values, weights = block
    sizes, totals = np.diff(starts, append=len(u)), np.add.reduceat(weights, starts)
    middles = np.add.reduceat(weights * u, starts) / totals
    means = np.add.reduceat(weights[:, None] * values, starts) / totals[:, None]
    along, rises = u - np.repeat(middles, sizes), values - np.repeat(means, sizes, axis=0)
    moments = np.add.reduceat((weights * along)[:, None] * rises, starts)
    widths = np.maximum(np.add.reduceat(weights * along**2, starts), 1e-300)
    squares = np.add.reduceat(weights[:, None] * rises**2, starts)
    return Observations(middles, means, totals), (squares - moments**2 / widths[:, None]).sum(
        axis=1
    )


def _noise_variance(block: Observations) -> float:
    """Summed over the coordinates, from how far points lie off the chords of their neighbours.

    It is zero where that distance changes smoothly from point to point, as it does with bending.
    """
    u, values, weights = block
    fraction = (u[1:-1] - u[:-2]) / (u[2:] - u[:-2])
    misses = values[1:-1] - values[:-2] - fraction[:, None] * (values[2:] - values[:-2])
    bends = misses / ((u[1:-1] - u[:-2]) * (u[2:] - u[1:-1]))[:, None]
    if np.median(np.abs(np.diff(bends, axis=0)).max(axis=1)) <= 0.3 * np.median(np.abs(bends)):
        return 0.0
    spread = 1 / weights[1:-1] + (1 - fraction) ** 2 / weights[:-2] + fraction**2 / weights[2:]
    # The median of a squared standard normal variable is 0.455.
    variance = float(np.median(misses**2 / spread[:, None], axis=0).sum() / 0.455)
    return variance if variance > 1e-26 else 0.0
