"""Quick stand-ins for a fit while a gesture is under way.

They keep what the fit last chose for itself, so they can differ from the curve that `build` gives.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.curve import Curve, Logarithms
from curvecore.document.rows import Rows
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.live.change import change_between
from curvecore.schemes.fitting.refit import refit
from curvecore.schemes.nodes import BY_DISTANCE, parameters
from curvecore.schemes.scheme import Scheme, Settings
from curvecore.schemes.space import in_data_units, log_points


class WholeFit(NamedTuple):
    """A fit that was solved with all its rows, from which updates start."""

    curve: Curve
    rows: Rows


def updated(whole: WholeFit, shape: Shape, scheme: Scheme, settings: Settings) -> Curve | None:
    """The fit corrected for the rows that have moved; None if it must be solved again."""
    curve, change = whole.curve, change_between(whole.rows, shape.rows)
    if len(change.reattached(scheme, curve.options, settings, len(shape))):
        return None
    if change.reorders and not curve.function:
        return None
    gone, moved = change.came_from(change.edited), shape.rows.take(change.edited)
    if curve.logarithms is not None:
        fresh = _refit_logarithms(curve.logarithms, gone, moved, shape.points)
    else:
        fresh = refit(curve, gone, moved, None if change.reorders else shape.points)
    if fresh is None or not curve.function:
        return fresh
    options = {
        **curve.options,
        **{o.name: settings[o.name] for o in scheme.options if o.from_shape},
    }
    points = shape.points
    return replace(fresh, points=points, params=points[:, 0], scheme=scheme.id, options=options)


def _refit_logarithms(logs: Logarithms, index: Indices, rows: Array, points: Array) -> Curve | None:
    try:
        moved, sigma = log_points(rows, logs.space), None
        if logs.space.log_y and logs.curve.options.get("sigma") is not None:
            # The error of a logarithm is sigma / y, so a point weighs more as it rises.
            sigma = logs.curve.options["sigma"].copy()
            sigma[index] *= np.exp(logs.curve.points[index, 1] - moved[:, 1])
        fresh = refit(logs.curve, index, moved, sigma=sigma)
        # The outermost points give the domain its very digits; a fit need not meet the others.
        ends = points[[points[:, 0].argmin(), points[:, 0].argmax()]]
        if (ends[:, logs.space.logged(ends.shape[1])] <= 0).any():
            return None
        return None if fresh is None else in_data_units(fresh, logs.space, ends)
    except CurveError:
        return None


def held_choices(before: Curve, shape: Shape, scheme: Scheme, settings: Settings) -> dict[str, Any]:
    """The options that spare a fit its searches, with the values that it found for `before`."""
    chosen = before.options
    # A fit turns off a flag, such as that for free knots, once it has done what the flag asks.
    # Start values hold only for the origin and unit of time in which they were found.
    held = {
        option.name: chosen[option.name]
        for option in scheme.own_options
        if (option.kind in ("scale", "start", "flag") or option.dates_only)
        and chosen[option.name] != settings[option.name]
    }
    for option in scheme.own_options:
        searched = bool(held) or isinstance(settings[option.name], str)
        if option.kind == "knots" and searched and isinstance(chosen[option.name], tuple):
            stretch = 1.0
            if settings["spacing"] in BY_DISTANCE:
                end = parameters(shape.points, settings["spacing"], shape.closed)[-1]
                stretch = float(end) / before.domain[1]
            held[option.name] = tuple(stretch * knot for knot in chosen[option.name])
    return held
