"""A stand-in for a long smoothing spline y(x), of which a few points are being dragged.

The spline is linear in its data. So it is the spline of the points that stand still, which is
solved once, plus a correction: the spline of the dragged points' residuals, with every still point
at zero. There the still points only add weight, and the correction is too smooth to tell a short
run of them from two points with the same moments (Gauss's rule). That leaves a small system.

Its error is a share of the correction, which the pointer keeps in view, so it holds at any zoom.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Indices, frozen
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.live.change import RowChange
from curvecore.schemes.build import build_checked
from curvecore.schemes.fitting.data import Samples, with_sigma
from curvecore.schemes.fitting.result import FitResult
from curvecore.schemes.scheme import Settings
from curvecore.schemes.smoothing_spline import SCHEME, fit_of, heights_and_slopes
from curvecore.schemes.space import SPACES, in_data_units, log_points

# With fewer points than this, solving for them all is as quick.
_CONDENSED_FROM = 2000
# The longest run, in widths of the spline's kernel, (smoothing / weight per unit of x) ** (1/4).
# At this length the stand-in is within 1e-4 of the drag, or 0.1 pixel in 1,000.
_LONGEST_RUN = 1 / 3


def can_condense(shape: Shape, spec: CurveSpec) -> bool:
    return spec.entry is SCHEME and shape.function and len(shape) >= _CONDENSED_FROM


class _WeightedPoints(NamedTuple):
    """Points in the space that the spline works in. The weights allow for known errors."""

    x: Array
    y: Array
    weights: Array
    pinned: Array

    @classmethod
    def of(cls, shape: Shape, settings: Settings, rows: Indices) -> "_WeightedPoints":
        """Those of the rows that the fit sees."""
        given, sigma, pinned = settings["weights"], settings["sigma"], settings["pinned"]
        if given is not None:
            rows = rows[given[rows] != 0]
        space, points = SPACES[settings["space"]], shape.rows.take(rows)
        x, y = log_points(points, space).T
        weights = np.ones(len(rows)) if given is None else given[rows]
        if sigma is not None:
            weights = with_sigma(weights, sigma[rows] / (points[:, 1] if space.log_y else 1))
        return cls(x, y, weights, np.zeros(len(rows)) if pinned is None else pinned[rows])

    @classmethod
    def zeros(cls, x: Array, weights: Array | float, pinned: float = 0.0) -> "_WeightedPoints":
        return cls(*np.broadcast_arrays(x, 0.0, weights, pinned))

    def joined(self, *others: "_WeightedPoints") -> "_WeightedPoints":
        return _WeightedPoints(*map(np.concatenate, zip(self, *others)))

    def spline(self, smoothing: float) -> Curve:
        own = {"smoothing": smoothing, "weights": self.weights, "pinned": self.pinned}
        points = frozen(np.column_stack([self.x, self.y]))
        return build_checked(SCHEME, points, SCHEME.with_defaults({"spacing": "x", **own}), False)


@dataclass(frozen=True, eq=False)
class CondensedSpline:
    """What stays the same from frame to frame, for as long as only the `free` rows are edited."""

    free: Indices
    smoothing: float
    # The spline of the still points, and the few points at zero that stand for them.
    base: Curve
    still: _WeightedPoints
    # The least and the greatest x of the still points, with those that are left out.
    ends: Array
    # How many parameters the spline was worth when the gesture began, if it reports that.
    count_parameters: Callable[[], float] | None

    @classmethod
    def of(
        cls, before: Curve, shape: Shape, settings: Settings, free: Indices
    ) -> "CondensedSpline | None":
        """With the smoothing that `before` has; None if it would save little."""
        smoothing, rows = before.options["smoothing"], np.delete(np.arange(len(shape)), free)
        if len(free) > len(shape) // 4:
            return None
        data = _WeightedPoints.of(shape, settings, rows)
        loose = np.flatnonzero(data.pinned == 0)
        if not len(loose):
            return None
        loose = loose[np.argsort(data.x[loose], kind="stable")]
        x, weights = data.x[loose], data.weights[loose]
        starts = _short_runs(x, weights, smoothing)
        if 2 * len(starts) > len(shape) // 2:
            return None
        pins = _WeightedPoints.zeros(data.x[data.pinned != 0], data.weights[data.pinned != 0], 1.0)
        still = _WeightedPoints.zeros(*_gauss_points(x, weights, starts)).joined(pins)
        fit = before.as_built.fit
        count = fit.count_parameters if isinstance(fit, FitResult) else None
        ends = _ends(shape.points[rows, 0], settings)
        return cls(free, smoothing, data.spline(smoothing), still, ends, count)

    def after(self, change: RowChange) -> "CondensedSpline | None":
        """For the next frame; None unless the points that it edits are the free ones."""
        if not np.isin(change.came_from(change.edited), self.free).all():
            return None
        return replace(self, free=change.went_to(self.free))

    def curve(self, shape: Shape, settings: Settings) -> Curve:
        space, moved = SPACES[settings["space"]], _WeightedPoints.of(shape, settings, self.free)
        ends = _ends(np.append(self.ends, shape.rows.take(self.free)[:, 0]), settings)
        pulling = moved._replace(y=moved.y - heights_and_slopes(self.base, moved.x)[0][:, 1])
        # The curve runs on to the outermost points, even if they are left out.
        reach = _WeightedPoints.zeros(np.log(ends) if space.log_x else ends, 0.0)
        correction = self.still.joined(pulling, reach).spline(self.smoothing)
        heights, slopes = (both[:, 1] for both in heights_and_slopes(self.base, correction.breaks))
        net, third = correction.net.copy(), correction.widths / 3
        net[:2, 1] += heights[:-1]
        net[2:, 1] += heights[1:]
        net[1, 1] += third * slopes[:-1]
        net[2, 1] -= third * slopes[1:]
        curve = replace(correction, net=net, spanned=False)
        if settings["sigma"] is not None:
            samples = cache(partial(_samples, shape, settings, curve.domain))
            curve = replace(
                curve, fit=fit_of(curve, self.smoothing, samples, self.count_parameters)
            )
        if space.log_x or space.log_y:
            curve = in_data_units(curve, space, np.column_stack([ends, np.ones(2)]))
        options, points = {**settings, "smoothing": self.smoothing}, shape.points
        return replace(curve, points=points, params=points[:, 0], scheme=SCHEME.id, options=options)


def _samples(shape: Shape, settings: Settings, domain: tuple[float, float]) -> Samples:
    """All that a spline with known errors is fitted to."""
    x, y, weights, _ = _WeightedPoints.of(shape, settings, np.arange(len(shape)))
    order, log_y = np.argsort(x, kind="stable"), SPACES[settings["space"]].log_y
    return Samples(x[order], y[order, None], weights[order], *domain, False, True, True, log_y)


def _ends(x: Array, settings: Settings) -> Array:
    """The least and the greatest x that the curve can reach."""
    reached = x[x > 0] if SPACES[settings["space"]].log_x else x
    return np.array([reached.min(), reached.max()])


def _short_runs(x: Array, weights: Array, smoothing: float) -> Indices:
    """Where each run of rising x starts, after halving those that the spline can bend within."""
    starts = np.zeros(1, dtype=np.intp)
    while True:
        sizes = np.diff(starts, append=len(x))
        lengths = x[starts + sizes - 1] - x[starts]
        stiffness = np.add.reduceat(weights, starts) * lengths**3
        long = (stiffness > smoothing * _LONGEST_RUN**4) & (sizes > 2)
        if not long.any():
            return starts
        starts = np.sort(np.append(starts, (starts + sizes // 2)[long]))


def _gauss_points(x: Array, weights: Array, starts: Indices) -> tuple[Array, Array]:
    """For each run, two places and weights that have its moments up to the third."""
    sizes, total = np.diff(starts, append=len(x)), np.add.reduceat(weights, starts)
    first, last = x[starts], x[starts + sizes - 1]

    def mean(values: Array) -> Array:
        means: Array = np.add.reduceat(weights * values, starts) / total
        return means

    offsets = x - np.repeat(first, sizes)
    centre = mean(offsets)
    offsets -= np.repeat(centre, sizes)
    variance = mean(offsets * offsets)
    # A run at a single x has no spread, and gives its whole weight to the second place.
    lean = mean(offsets * offsets * offsets) / np.where(variance > 0, 2 * variance, 1)
    half = np.sqrt(lean**2 + variance)
    share = (half + lean) / np.where(half > 0, 2 * half, 1)
    places = np.clip(first + (centre + lean + np.array([-half, half])), first, last)
    return places.T.ravel(), (total * np.array([share, 1 - share])).T.ravel()
