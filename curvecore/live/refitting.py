"""Quick stand-ins for a fit while a gesture is under way.

They keep what the fit last chose for itself, so they can differ from the curve that `build` gives.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from curvecore.arrays import Array, Indices, Mask
from curvecore.curve import Curve, Logarithms
from curvecore.document.rows import Rows
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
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
    curve, changed = whole.curve, shape.rows.changed_from(whole.rows)
    names = [option.name for option in scheme.options if option.from_shape]
    gone, came = _moved(whole.rows.take(changed), shape.rows.take(changed))
    # The row of the whole fit that each changed row of the shape stands for.
    source = np.empty_like(changed)
    source[came], source[~came] = changed[gone], changed[~gone]
    for name in names:
        if not _follows(curve.options[name], settings[name], changed, source):
            return None
    in_place = np.array_equal(source, changed)
    if not in_place and not curve.function:
        return None
    moved = shape.rows.take(changed[came])
    if curve.logarithms is not None:
        fresh = _refit_logarithms(curve.logarithms, changed[gone], moved, shape.points)
    else:
        fresh = refit(curve, changed[gone], moved, shape.points if in_place else None)
    if fresh is None or not curve.function:
        return fresh
    options = {**curve.options, **{name: settings[name] for name in names}}
    points = shape.points
    return replace(fresh, points=points, params=points[:, 0], scheme=scheme.id, options=options)


def _refit_logarithms(logs: Logarithms, index: Indices, rows: Array, points: Array) -> Curve | None:
    try:
        fresh = refit(logs.curve, index, log_points(rows, logs.space))
        # The outermost points give the domain its very digits; a fit need not meet the others.
        ends = points[[points[:, 0].argmin(), points[:, 0].argmax()]]
        if (ends[:, logs.space.logged(ends.shape[1])] <= 0).any():
            return None
        return None if fresh is None else in_data_units(fresh, logs.space, ends)
    except CurveError:
        return None


def _moved(old: Array, new: Array) -> tuple[Mask, Mask]:
    """Flags for the old rows that went and the new ones that came.

    A point that passes its neighbours shifts them all by a row, which is nothing to a fit.
    """
    if len(old) > 1:
        gone, came = ~np.isin(old[:, 0], new[:, 0]), ~np.isin(new[:, 0], old[:, 0])
        if np.array_equal(old[~gone], new[~came]):
            return gone, came
    return np.ones(len(old), dtype=bool), np.ones(len(new), dtype=bool)


def _follows(old: Array | None, new: Array | None, changed: Indices, source: Indices) -> bool:
    """Whether each point still has the weight, or the pin, that it had."""
    if old is None or new is None:
        return old is new
    if old is new:
        return np.array_equal(old[source], new[changed])
    expected = old.copy()
    expected[changed] = old[source]
    return np.array_equal(expected, new)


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
