"""The points as the advice looks at them: in order of x, with what can be seen without a curve."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from curvecore.arrays import Array, Indices, Mask
from curvecore.errors import CurveError
from curvecore.schemes.fitting.data import Pins, Samples, with_sigma
from curvecore.schemes.gaussian_process.sites import Sites
from curvecore.schemes.space import SPACES

# A logarithm bends an axis enough to matter when its values differ by this factor.
_INVITING_RATIO = 2.5
# The grid has about so many parts in all, and covers at most so many intervals.
_GRID_SIZE = 600
_FEWEST_PARTS, _MOST_PARTS = 4, 32
# Of more intervals it takes an even sample, those beside the most abrupt changes, and the widest.
_EVEN, _ABRUPT, _WIDEST = 400, 100, 20
# A gap whose ends differ by this factor spans several octaves.
_OCTAVES = 5
# What double precision leaves unsure in one number, and in a share of the range after a fit.
_LAST_DIGIT = 1e-15
_LEAST_ROUNDING = 1e-10
# So many sites on the line through their neighbours are no accident.
_SHARE_STRAIGHT = 0.3
# Solving for a curve can lose about three digits.
_GROWTH_OF_ROUNDING = 1e3
# A site this many times heavier than all the others together is as good as pinned.
_WEIGHT_OF_PIN = 1e9


@dataclass(frozen=True, eq=False)
class Survey:
    """Rows of positive weight in order of x. A *site* is one x, and the mean of the rows there.

    rows, row_weights  (n, 2) and (n,)
    row_sigma          (n,) the known errors, if any; the weights then include them
    site               (n,) the site of each row
    x, y, weights      (m,) for each site; at a pinned site, y is that of the pin
    pinned             (m,) the sites that the curve must meet
    spaces             the values of the option `space` that are worth trying
    low, high          the range of x, excluded rows included, which is that of the curve
    low_in_log_x       where a curve in log x starts, since an excluded x may have no logarithm
    given              the number of rows, excluded ones included
    """

    rows: Array
    row_weights: Array
    row_sigma: Array | None
    site: Indices
    x: Array
    y: Array
    weights: Array
    pinned: Mask
    spaces: tuple[str, ...]
    low: float
    high: float
    low_in_log_x: float
    given: int

    @classmethod
    def of(
        cls, points: Array, weights: Array, pins: Mask | None = None, sigma: Array | None = None
    ) -> Self:
        weights = with_sigma(weights, sigma)
        used = np.flatnonzero(weights)
        used = used[np.lexsort((points[used, 1], points[used, 0]))]
        rows, row_weights = points[used], weights[used]
        x, firsts, site = np.unique(rows[:, 0], return_index=True, return_inverse=True)
        if len(x) < 2:
            raise CurveError("advice needs at least two points that differ in x")
        row_sigma = None if sigma is None else sigma[used]
        if row_sigma is not None:
            # As in a Gaussian process, a row with the median sigma keeps its weight.
            row_weights = row_weights * np.median(row_sigma) ** 2
        totals = np.bincount(site, row_weights).astype(float)
        rises = row_weights / totals[site] * (rows[:, 1] - rows[firsts, 1][site])
        y = rows[firsts, 1] + np.bincount(site, rises)
        pinned = np.zeros(len(x), dtype=bool)
        if pins is not None:
            at = np.flatnonzero(pins & (weights > 0))
            held = Pins.at(at, points[at, 0], points[at, 1], "x")
            sites = x.searchsorted(held.t)
            pinned[sites], y[sites] = True, held.values
        least, most = rows.min(axis=0), rows.max(axis=0)
        log_x, log_y = (least > 0) & (most >= _INVITING_RATIO * least)
        spaces = tuple(
            name
            for name, space in SPACES.items()
            if (log_x or not space.log_x) and (log_y or not space.log_y)
        )
        every_x = points[:, 0]
        return cls(
            rows,
            row_weights,
            row_sigma,
            site,
            x,
            y,
            totals,
            pinned,
            spaces,
            low=float(every_x.min()),
            high=float(every_x.max()),
            low_in_log_x=float(every_x[every_x > 0].min(initial=np.inf)),
            given=len(points),
        )

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def size(self) -> float:
        """The range of y, which is the unit of every error. Rounding alone is no range."""
        y = self.rows[:, 1]
        spread, largest = float(np.ptp(y)), float(np.abs(y).max())
        return spread if spread > 10 * _LAST_DIGIT * largest else largest or 1.0

    @cached_property
    def rounding(self) -> float:
        """The share of `size` below which a difference means nothing."""
        return max(_LEAST_ROUNDING, _LAST_DIGIT * float(np.abs(self.y).max()) / self.size)

    @property
    def negligible(self) -> float:
        """The share of `size` that rounding can add up to in building a curve."""
        return _GROWTH_OF_ROUNDING * self.rounding

    @cached_property
    def scatter(self) -> Array:
        """Each row's y less the mean at its x, as a share of `size`."""
        return (self.rows[:, 1] - self.y[self.site]) / self.size

    @property
    def needs_a_fit(self) -> bool:
        """Whether x repeats or rows are excluded, neither of which an interpolant allows."""
        return self.given > len(self.x)

    @cached_property
    def repeats_differ(self) -> bool:
        return bool(np.abs(self.scatter).max() > self.rounding)

    @cached_property
    def known_noise(self) -> float | None:
        """The known error of a row of average weight, as a share of `size`."""
        if self.row_sigma is None:
            return None
        return float(np.median(self.row_sigma) / np.sqrt(self.row_weights.mean()) / self.size)

    @property
    def has_noise(self) -> bool:
        """Whether noise is certain, from repeats or from known errors."""
        return self.repeats_differ or self.row_sigma is not None

    @cached_property
    def direction(self) -> int:
        """1 if y never falls, -1 if it never rises, and 0 if it does both or neither."""
        steps, rounding = np.diff(self.y), _LAST_DIGIT * np.abs(self.y).max()
        rises, falls = steps.max() > rounding, steps.min() < -rounding
        if rises == falls:
            return 0
        return 1 if rises else -1

    @cached_property
    def straight(self) -> Mask:
        """(m - 2,) which inner sites lie on the line through their neighbours, to rounding."""
        x, y = self.x, self.y
        fraction = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
        offsets = y[1:-1] - y[:-2] - fraction * (y[2:] - y[:-2])
        return np.abs(offsets) <= self.rounding * self.size

    @property
    def has_straight_runs(self) -> bool:
        """Whether the points are largely on straight lines, and not only on level ones."""
        sloping = np.abs(np.diff(self.y))[1:] > self.negligible * self.size
        return bool((self.straight & sloping).any() and self.straight.mean() >= _SHARE_STRAIGHT)

    @property
    def is_broken_line(self) -> bool:
        """Whether every interval is part of a straight run, so that all corners are at points."""
        ends = np.concatenate([[False], self.straight, [False]])
        return self.has_straight_runs and bool((ends[:-1] | ends[1:]).all())

    @property
    def trend(self) -> int:
        """1 or -1: whether later sites are on the whole higher or lower."""
        rank = np.arange(len(self)) - np.average(np.arange(len(self)), weights=self.weights)
        return -1 if (self.weights * rank) @ (self.y - self.y[0]) < 0 else 1

    @cached_property
    def grid(self) -> Array:
        """The x at which candidates are compared: the sites, and even steps between them."""
        edges = np.union1d(self.x, [self.low, self.high])
        chosen = np.arange(len(edges) - 1)
        if len(chosen) > _GRID_SIZE:
            steps = np.diff(np.interp(edges, self.x, self.y))
            abrupt = np.argsort(np.abs(np.diff(steps)))[-_ABRUPT:]
            widest = np.argsort(np.diff(edges))[-_WIDEST:]
            even = np.linspace(0, len(chosen) - 1, _EVEN).astype(np.intp)
            chosen = np.unique(np.concatenate([even, abrupt, abrupt + 1, widest]))
        # An even number, so that the middle of each interval is on the grid.
        parts = int(np.clip(_GRID_SIZE // len(chosen), _FEWEST_PARTS, _MOST_PARTS)) // 2 * 2
        inner = np.linspace(edges[chosen], edges[chosen + 1], parts + 1)
        # A gap of several octaves needs even steps of log x too, or a swing in it could be missed.
        wide = chosen[(edges[chosen] > 0) & (edges[chosen + 1] > _OCTAVES * edges[chosen])]
        octaves = np.geomspace(edges[wide], edges[wide + 1], parts + 1)[1:-1]
        return np.unique(np.concatenate([inner.ravel(), octaves.ravel(), self.x[self.pinned]]))

    @cached_property
    def inside(self) -> Mask:
        """Which of the grid is not out beyond the sites, towards an excluded end."""
        inside: Mask = (self.grid >= self.x[0]) & (self.grid <= self.x[-1])
        return inside


@dataclass(frozen=True, eq=False)
class SpaceView:
    """A survey in one space: what a scheme with that option is given."""

    survey: Survey
    space: str

    def across(self, x: Array) -> Array:
        if not SPACES[self.space].log_x:
            return x
        return np.log(np.maximum(x, self.survey.low_in_log_x))

    @cached_property
    def x(self) -> Array:
        return self.across(self.survey.x)

    @cached_property
    def grid(self) -> Array:
        return self.across(self.survey.grid)

    @cached_property
    def row_y(self) -> Array:
        y = self.survey.rows[:, 1]
        return np.log(y) if SPACES[self.space].log_y else y

    @cached_property
    def sigma(self) -> float | None:
        """The known error of a row of weight 1, in this view's y."""
        sigma = self.survey.row_sigma
        return None if sigma is None else float(np.median(sigma / self.rate(self.row_y)))

    @cached_property
    def row_weights(self) -> Array:
        """A known error is in the data's units, so a logarithm changes the weights too."""
        survey = self.survey
        if survey.row_sigma is None or self.sigma is None:
            return survey.row_weights
        gains = self.sigma * self.rate(self.row_y) / np.median(survey.row_sigma)
        weights: Array = survey.row_weights * gains**2
        return weights

    @cached_property
    def weights(self) -> Array:
        return np.bincount(self.survey.site, self.row_weights).astype(float)

    def variance(self, residuals: Array, freedom: float, unit: float) -> float:
        """Of a site of average weight, in squares of `unit`: known, or from a fit's residuals."""
        if self.sigma is not None:
            return float((self.sigma / unit) ** 2 / self.weights.mean())
        site = self.survey.site
        squares = self.row_weights @ ((self.row_y - self.y[site] + residuals[site]) / unit) ** 2
        return float(squares / self.weights.mean() / max(len(site) - freedom, 1))

    @cached_property
    def y(self) -> Array:
        survey = self.survey
        if not SPACES[self.space].log_y:
            return survey.y
        means = np.bincount(survey.site, self.row_weights * self.row_y) / self.weights
        return np.where(survey.pinned, np.log(survey.y), means)

    @cached_property
    def holding_weights(self) -> Array:
        """The sites' weights over their mean, but so heavy at a pin that a fit meets it."""
        weights = self.weights
        return np.where(self.survey.pinned, _WEIGHT_OF_PIN * len(weights), weights / weights.mean())

    @cached_property
    def sites(self) -> Sites:
        """The rows as a Gaussian process takes them."""
        survey = self.survey
        low, high = self.across(np.array([survey.low, survey.high])).tolist()
        x, y = self.x[survey.site], self.row_y[:, None]
        return Sites.of(Samples(x, y, self.row_weights, low, high, closed=False, function=True))

    def in_data_units(self, y: Array) -> Array:
        return np.exp(y) if SPACES[self.space].log_y else y

    def rate(self, y: Array) -> Array:
        """How much the data's y changes for each unit of this view's."""
        return np.exp(y) if SPACES[self.space].log_y else np.ones(len(y))
