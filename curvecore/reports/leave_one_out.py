"""How far a curve misses points that it was not given."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from curvecore.analysis import reading
from curvecore.arrays import Array, Indices, norm, offsets_from_segments
from curvecore.curve import Curve
from curvecore.document import edits
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.numerics import bspline

# The points left out, times all the points, are held near the work, to bound the time.
_MOST_LEFT_OUT = 200
_FEWEST_LEFT_OUT = 20
_LEFT_OUT_WORK = 400_000
# Above so many points, a fit that makes choices of its own is rebuilt only so many times.
_MOST_ONE_BY_ONE = 100
_REBUILDS = 20


def kept_points(shape: Shape) -> Indices:
    """Those that are neither excluded nor outside the range of the fits."""
    left_out = shape.left_out
    return np.arange(len(shape)) if left_out is None else np.flatnonzero(~left_out)


def points_to_leave_out(shape: Shape) -> tuple[Indices, str]:
    """The points, and a sentence on the method. Never an end, which would test extrapolation."""
    inner = kept_points(shape)
    if shape.function and len(inner):
        x = shape.points[inner, 0]
        inner = inner[(x > x.min()) & (x < x.max())]
    elif not shape.closed:
        inner = inner[1:-1]
    most = int(np.clip(_LEFT_OUT_WORK // max(len(shape), 1), _FEWEST_LEFT_OUT, _MOST_LEFT_OUT))
    measure = "in y" if shape.function else "as distance to the curve between the neighbours,"
    if len(inner) <= most:
        return inner, f"Leave-one-out: RMS error {measure} over all {len(inner)} inner points."
    return inner[np.linspace(0, len(inner) - 1, most).round().astype(np.intp)], (
        f"Leave-one-out: RMS error {measure} over an even subsample of {most} "
        f"of the {len(inner):,} inner points."
    )


def left_out_errors(
    shape: Shape, spec: CurveSpec, curve: Curve, points: Indices
) -> Iterator[tuple[Indices, Array]]:
    """After each rebuild, some places in `points` and the size of the miss at each."""
    # What the fit chose on all the points is the model that is being tested.
    choices = _choices(spec, curve)
    shape = replace(shape, curves=(spec.with_options(**choices),))
    has_fixed_knots = any(o.kind == "knots" and o.name in choices for o in spec.entry.options)
    places = np.arange(len(points))
    groups = [places[place : place + 1] for place in places]
    if choices and len(shape) > _MOST_ONE_BY_ONE:
        if shape.function:
            places = np.argsort(shape.points[points, 0], kind="stable")
        groups = [places[first::_REBUILDS] for first in range(min(_REBUILDS, len(places)))]
    for group in groups:
        if shape.function:
            yield group, _misses_in_y(shape, curve, points[group])
        else:
            yield group, _misses_on_path(shape, points[group], keep_t=has_fixed_knots)


def _choices(spec: CurveSpec, curve: Curve) -> dict[str, Any]:
    """The options that the fit searched for, as it found them."""
    settings = spec.entry.with_defaults(spec.options)
    options = [option for option in spec.entry.options if option.applies(settings)]
    # A flag that comes back changed had asked for a search, which is now done.
    done = [o for o in options if o.kind == "flag" and curve.options[o.name] != settings[o.name]]
    searched = [
        option
        for option in options
        if option.kind in ("scale", "start")
        or (option.kind == "knots" and (done or settings[option.name] in option.choices))
    ]
    return {option.name: curve.options[option.name] for option in done + searched}


def _misses_in_y(shape: Shape, curve: Curve, out: Indices) -> Array:
    index, reach = np.arange(len(shape)), shape.curves[0].entry.reach(curve.options)
    if reach is not None:
        index = index[max(out.min() - 2 * reach, 0) : out.max() + 2 * reach + 1]
    (rebuilt,) = edits.select_points(shape, np.setdiff1d(index, out, assume_unique=True)).build()
    return np.abs(gaps_in_y(rebuilt, shape.rows.take(out)))


def gaps_in_y(curve: Curve, points: Array) -> Array:
    """The y of each point less the curve's at its x."""
    if not reading.is_graph(curve):
        raise CurveError("it turns back in x")
    return points[:, 1] - curve(reading.t_at_x(curve, points[:, 0]))[:, 1]


def _misses_on_path(shape: Shape, out: Indices, keep_t: bool) -> Array:
    """Distances to the stretch between each point's neighbours.

    The whole curve would not do, since the more it wanders, the nearer it is to everything.
    """
    index = np.arange(len(shape))
    rest = np.setdiff1d(index, out)
    if not len(rest):
        raise CurveError("no point is left")
    if keep_t:
        # Without the points t would shrink under the knots, so they only lose their weight.
        excluded = ~np.isin(index, np.setdiff1d(kept_points(shape), out))
        (rebuilt,) = replace(shape, excluded=excluded).build()
        t = _places(rebuilt, len(shape))[rest]
    else:
        (rebuilt,) = edits.select_points(shape, rest).build()
        t = _places(rebuilt, len(rest))
    after = np.searchsorted(rest, out)
    starts, ends = t[after - 1], t[after % len(rest)]
    if shape.closed:
        ends = np.where(after % len(rest) == 0, ends + np.ptp(rebuilt.domain), ends)
    stretches = zip(shape.rows.take(out), starts, ends)
    return np.array([_distance_to_stretch(rebuilt, *stretch) for stretch in stretches])


def _places(curve: Curve, count: int) -> Array:
    """The t of each point; for a control point, where its pull is centred."""
    if curve.params is not None:
        return curve.params
    spline = curve.spline
    if spline is not None and not curve.closed and len(spline.points) == count:
        return np.clip(bspline.greville(spline.knots, spline.degree), *curve.domain)
    if curve.closed and curve.piece_count == count:
        return curve.breaks[:-1]
    return np.linspace(*curve.domain, count, endpoint=not curve.closed)


def _distance_to_stretch(curve: Curve, point: Array, start: float, end: float) -> float:
    low, high = curve.domain
    for _ in range(4):
        t = np.linspace(start, end, 65)
        positions = curve(np.clip(np.where(t > high, t - (high - low), t), low, high))
        distances = norm(offsets_from_segments(point, positions[:-1], positions[1:]))
        nearest = int(distances.argmin())
        start, end = t[max(nearest - 1, 0)], t[min(nearest + 2, len(t) - 1)]
    return float(distances[nearest])
