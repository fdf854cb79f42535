"""How a curve behaves between its points: overshoot, dips, swings, and following noise."""

from typing import NamedTuple

import numpy as np

from curvecore.analysis import measures
from curvecore.analysis.proximity import nearest
from curvecore.arrays import Array, norm, offsets_from_segments
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.reports.leave_one_out import kept_points
from curvecore.reports.rules import FAR, NEGLIGIBLE_DIP, setback, swings

_FEWEST_TO_SHOW_NOISE = 15
# Among dense points, a path that strays by less than this share of its extent is not seen to.
_SEEN = 0.05
# The offsets of pure noise correlate at -2/3 with the next and at 1/6 with the one after. Those of
# a bend are positive at the first, and those of a drawn zigzag near 1 at the second.
_MOST_BESIDE, _MOST_BEYOND = -0.25, 0.7
# Below this share of the spacing, noise on a path is the rounding of a table, and bends no curve
# visibly. Above this share of the extent, the points were scattered on purpose.
_LEAST_NOISE, _MOST_NOISE = 0.03, 0.1


class Turns(NamedTuple):
    """What a curve's peaks and dips show. The last three are None unless the data is monotone."""

    overshoot: float | None = None
    overshoot_to: float | None = None
    monotone: bool | None = None
    dip: float | None = None
    nearly_monotone: bool | None = None


def turns_of(shape: Shape, curve: Curve) -> Turns:
    kept = kept_points(shape)
    if len(kept) < 2 or (not shape.function and curve.params is None):
        return Turns()
    keys = shape.points[:, 0] if shape.function or curve.params is None else curve.params
    order = kept[np.argsort(keys[kept], kind="stable")]
    keys, starts = np.unique(keys[order], return_index=True)
    axes = range(1 if shape.function else 0, shape.dimension)
    worst, reached = 0.0, None
    dips, strictly, nearly = [], True, True
    for axis in axes:
        data = shape.points[order, axis]
        lows, highs = np.minimum.reduceat(data, starts), np.maximum.reduceat(data, starts)
        t = measures.turning_points(curve, axis)
        position = curve(t)
        values, rounding = position[:, axis], 1e-12 * np.abs(data).max()
        steps = np.sign(np.diff(values))
        turns = np.flatnonzero(steps[:-1] * steps[1:] <= 0) + 1
        at = position[turns, 0] if shape.function else t[turns]
        after = np.searchsorted(keys, at)
        after = after % len(keys) if shape.closed else np.clip(after, 1, len(keys) - 1)
        over = values[turns] - np.maximum(highs[after - 1], highs[after])
        under = np.minimum(lows[after - 1], lows[after]) - values[turns]
        beyond = np.maximum(over, under)
        if len(turns) and beyond.max() > max(worst, rounding):
            worst, reached = float(beyond.max()), float(values[turns[beyond.argmax()]])
        rises = np.diff(np.add.reduceat(data, starts) / np.diff(starts, append=len(data)))
        along = values[::-1] if shape.function and position[0, 0] > position[-1, 0] else values
        directions = [direction for direction in (1, -1) if (direction * rises >= 0).all()]
        if directions and not shape.closed:
            dip = setback(directions[0] * along)
            dips.append(dip if dip > rounding else 0.0)
            strictly = strictly and bool(dip <= rounding)
            nearly = nearly and bool(dip <= rounding + NEGLIGIBLE_DIP * np.ptp(data))
    # A path counts as monotone data only if every coordinate is.
    if len(dips) < len(axes):
        return Turns(worst, reached)
    return Turns(worst, reached, strictly, max(dips), nearly)


def swings_far(shape: Shape, curve: Curve) -> bool:
    """Whether a path strays far from its polygon, or y(x) far beyond the range of y."""
    points = shape.points
    if len(points) < 3:
        return False
    rounding = 1e-9 * np.abs(points[:, 1] if shape.function else points).max()
    if shape.function:
        return swings(np.array(curve.bounds)[:, 1], points[:, 1], rounding)
    polygon = Curve.polyline(points, shape.closed)
    longest = norm(polygon.net[1] - polygon.net[0], axis=0).max()
    limit = max(FAR * longest, _SEEN * norm(np.ptp(points, axis=0)[None])[0]) + rounding
    outside = np.maximum(points.min(axis=0) - curve.bounds[0], curve.bounds[1] - points.max(axis=0))
    if outside.max() > limit:
        return True
    places = curve(np.linspace(*curve.domain, 400))
    return bool(nearest(polygon, places)[1].max() > limit)


def noise_in(shape: Shape) -> float:
    """The size of the noise that makes the points zigzag; 0 if they show none.

    Where a path bends, neighbouring points lie on the same side of their own neighbours' chords.
    Noise tends to put them on opposite sides, though not in strict turns as a drawn zigzag does.
    """
    points = shape.points[kept_points(shape)]
    if len(points) < _FEWEST_TO_SHOW_NOISE:
        return 0.0
    if shape.function:
        offsets, extent = _offsets_in_y(points), float(np.ptp(points[:, 1]))
    else:
        offsets = offsets_from_segments(points[1:-1], points[:-2], points[2:])
        extent = float(norm(np.ptp(points, axis=0)[None])[0])
    sizes = norm(offsets)
    if np.median(sizes) <= 1e-6 * extent:
        return 0.0
    # No corner or outlier may outvote the rest.
    most = np.quantile(sizes, 0.9)
    offsets = offsets / np.maximum(sizes, most)[:, None]
    power = (offsets**2).sum()
    beside, beyond = ((offsets[lag:] * offsets[:-lag]).sum() / power for lag in (1, 2))
    # The offset of a point with noise σ has the size √1.5 σ.
    noise = float(most * np.sqrt(power / len(offsets) / 1.5))
    if beside > _MOST_BESIDE or beyond > _MOST_BEYOND:
        return 0.0
    if shape.function:
        return noise
    spacing = np.median(norm(np.diff(points, axis=0)))
    return noise if _LEAST_NOISE * spacing < noise < _MOST_NOISE * extent else 0.0


def _offsets_in_y(points: Array) -> Array:
    x, y = points[np.argsort(points[:, 0], kind="stable")].T
    widths = x[2:] - x[:-2]
    fraction = np.divide(x[1:-1] - x[:-2], widths, out=np.full(len(widths), 0.5), where=widths > 0)
    offsets: Array = y[1:-1] - y[:-2] - fraction * (y[2:] - y[:-2])
    return offsets[:, None]
