"""`build`: checking the points and options, and handing them to a scheme."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, Mask, as_points, frozen
from curvecore.curve import SMOOTH, Curve, Space
from curvecore.errors import CurveError
from curvecore.schemes.fitting.diagnosis import suspect_notes
from curvecore.schemes.fitting.result import FitResult
from curvecore.schemes.nodes import BY_DISTANCE, Nodes, interpolation_nodes, parameters
from curvecore.schemes.registry import find_scheme
from curvecore.schemes.scheme import Scheme, Settings
from curvecore.schemes.space import (
    SPACE,
    SPACES,
    LogFit,
    data_options,
    in_data_units,
    log_points,
    log_settings,
)


def build(scheme: str, points: ArrayLike, *, closed: bool = False, **options: Any) -> Curve:
    """The curve that a scheme lays over points.

    Parameters
    ----------
    scheme : str
        An id in `SCHEMES`, such as "cubic-spline".
    points : array_like, shape (n, d)
        One row for each point. One point gives the curve that stays there.
    closed : bool
        Whether the curve returns to its first point.
    **options
        Any of `SCHEMES[scheme].options`; None leaves one at its default. `spacing="x"` makes a
        function y(x), and `space` lets a function work in "log-x", "log-y" or "log-log".

    Returns
    -------
    Curve
        In the units of the points.

    Raises
    ------
    CurveError
        If the scheme, an option or the points will not do. The message names the cause.

    Examples
    --------
    >>> import curvecore as cc
    >>> power_law = cc.build("linear", [(1, 1), (100, 10)], spacing="x", space="log-log")
    >>> power_law(49).round(9)
    array([49.,  7.])
    """
    entry, given = find_scheme(scheme), as_points(points)
    return build_checked(entry, given, checked_settings(entry, options), bool(closed))


def build_checked(entry: Scheme, given: Array, settings: Settings, closed: bool) -> Curve:
    """`build`, for points from `as_points` and settings from `checked_settings`."""
    if not len(given):
        raise CurveError("there are no points yet")
    if entry.most_points is not None and len(given) > entry.most_points:
        raise CurveError(
            f"{entry.label} takes at most {entry.most_points} points; there are {len(given):,}"
        )
    curve = _built_despite_exclusions(entry, given, settings, closed)
    if isinstance(curve.fit, FitResult | LogFit) and curve.function and curve.dimension == 2:
        find = cache(partial(suspect_notes, given, settings))
        return replace(curve, fit=replace(curve.fit, find_suspect_notes=find))
    return curve


def _built_despite_exclusions(
    entry: Scheme, given: Array, settings: Settings, closed: bool
) -> Curve:
    space = SPACES[settings[SPACE.name]]
    excluded = _excluded_rows(entry, settings, len(given))
    if excluded is None:
        return _built_in(entry, given, settings, closed, space)
    # Points that a fit leaves out get stand-ins, so that none of them can make it fail.
    usable = _with_logarithms(given, excluded, space)
    try:
        curve = _built_in(entry, usable, settings, closed, space)
    except CurveError:
        # The fit may have no value as far out as an excluded point. It then stops short of it.
        near = _drawn_in(usable, excluded)
        if np.array_equal(near, usable) or np.ptp(near[:, 0]) == 0:
            raise
        curve = _built_in(entry, near, settings, closed, space)
    return replace(curve, points=given)


def _built_in(entry: Scheme, given: Array, settings: Settings, closed: bool, space: Space) -> Curve:
    if space.log_x or space.log_y:
        return _built_on_logarithms(entry, given, settings, closed, space)
    return _built(entry, given, settings, closed, space)


def _built_on_logarithms(
    entry: Scheme, given: Array, settings: Settings, closed: bool, space: Space
) -> Curve:
    takes_spacing = entry.spacing is not None
    if closed or given.shape[1] < 2 or (takes_spacing and settings["spacing"] != "x"):
        hint = ' with spacing="x"' if takes_spacing else ""
        raise CurveError(
            f"space {settings[SPACE.name]} is for a function y(x){hint}, not for a path"
        )
    logs = frozen(log_points(given, space))
    # Points that are out of order are named here, with the numbers that the user knows.
    params = _nodes(entry, given, settings, closed)[1]
    seen = log_settings(entry.options, settings, given, space)
    try:
        built = _built(entry, logs, seen, closed, space)
    except CurveError as refusal:
        raise CurveError(f"{refusal} (working in {space.description})") from None
    return replace(
        in_data_units(built, space, given),
        params=None if params is None else frozen(params),
        scheme=entry.id,
        options=data_options(entry.options, settings, built, space),
    )


def _built(entry: Scheme, given: Array, settings: Settings, closed: bool, space: Space) -> Curve:
    nodes, params = _nodes(entry, given, settings, closed)
    measured = settings.get("spacing") in BY_DISTANCE
    if len(nodes.points) == 1 or (measured and params is not None and params[-1] == 0):
        breaks = np.array([0.0, 1.0]) if params is None else params[[0, 0]]
        curve = Curve(breaks, np.array([given[0], given[0]])[:, :, None], continuity=SMOOTH)
    else:
        curve = _made(
            entry, nodes if nodes.space == space else replace(nodes, space=space), settings
        )
    net = curve.net
    if nodes.function:
        # Only y is the scheme's to decide.
        net.flags.writeable = True
        x, degree = net[:, 0], len(net) - 1
        x[0], x[-1] = curve.breaks[:-1], curve.breaks[1:]
        if degree > 1:
            x[1:-1] = x[0] + (np.arange(1, degree) / degree)[:, None] * (x[-1] - x[0])
    return replace(
        curve,
        points=given,
        params=None if params is None else frozen(params[: len(given)]),
        closed=closed,
        function=nodes.function,
        scheme=entry.id,
        spanned=_is_spanned(entry, settings, nodes),
        options={**settings, **curve.options},
    )


def _made(entry: Scheme, nodes: Nodes, settings: Settings) -> Curve:
    with np.errstate(all="ignore"):
        try:
            curve = entry.make(nodes, **{o.name: settings[o.name] for o in entry.own_options})
            if -1e150 < curve.net.min() <= curve.net.max() < 1e150:
                return curve
        except np.linalg.LinAlgError:
            pass
    raise CurveError("the curve swings too far to compute; some points are too close together")


def checked_settings(entry: Scheme, options: Settings) -> Settings:
    """A value for every option of the scheme, in its stored form."""
    checked = entry.check(options)
    if "params" in checked and "spacing" in checked:
        raise CurveError("give spacing or params, not both")
    settings = entry.with_defaults(checked)
    for option in entry.options:
        if option.when and option.name in checked and not option.applies(settings):
            other, values = option.when
            raise CurveError(
                f"{option.name} makes sense only when {other} is {' or '.join(values)}"
            )
    if "params" in checked:
        settings["spacing"] = None
    return settings


def _is_spanned(entry: Scheme, settings: Settings, nodes: Nodes) -> bool:
    """Whether the curve stays in every line or plane that holds all its points."""
    # A scheme that is not linear can keep to a line and still leave a plane.
    declaration_holds = entry.linear or nodes.points.shape[1] <= 2
    return declaration_holds and entry.spanned(settings, nodes.function)


def _nodes(
    entry: Scheme, points: Array, settings: Settings, closed: bool
) -> tuple[Nodes, Array | None]:
    count = len(points)
    if entry.family == "control":
        return Nodes(points, np.empty(0), closed, False, count), None
    # Part of a longer curve comes with both: the t that it has there, and the rule behind that t.
    spacing, params = settings["spacing"], settings["params"]
    t = parameters(points, spacing, closed) if params is None else np.array(params)
    wanted = count + 1 if closed else count
    if len(t) != wanted:
        extra = ", and one for the return to the first" if closed else ""
        raise CurveError(f"params needs one value per point{extra}: {wanted}, not {len(t)}")
    if entry.interpolates:
        return interpolation_nodes(points, t, spacing, closed), t
    if closed and t[-1] < t.max():
        raise CurveError("the last of a closed curve's params must be the largest")
    return Nodes(points, t[:count], closed, spacing == "x", count, end=float(t[-1])), t


def _excluded_rows(scheme: Scheme, settings: Settings, count: int) -> Mask | None:
    """The points of weight zero in a fit of y(x); None unless there are some, and others too."""
    if scheme.family != "fit" or settings.get("spacing") != "x":
        return None
    weights = next((settings[o.name] for o in scheme.options if o.kind == "weights"), None)
    if weights is None or weights.shape != (count,):
        return None
    excluded: Mask = weights == 0
    return excluded if excluded.any() and not excluded.all() else None


def _with_logarithms(points: Array, excluded: Mask, space: Space) -> Array:
    """The points, where an excluded value that has no logarithm gives way to a fitted point's."""
    unusable = (points <= 0) & space.logged(points.shape[1]) & excluded[:, None]
    if not unusable.any():
        return points
    return frozen(np.where(unusable, points[~excluded].max(axis=0), points))


def _drawn_in(points: Array, excluded: Mask) -> Array:
    """The points, with each x brought within the range of those that are fitted."""
    fitted, near = points[~excluded, 0], points.copy()
    near[:, 0] = np.clip(points[:, 0], fitted.min(), fitted.max())
    return frozen(near)
