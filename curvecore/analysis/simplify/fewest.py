"""`simplify`: checking the arguments, and scaling the source so that the tolerance is 1."""

import numbers
from dataclasses import replace

import numpy as np

from curvecore.analysis.simplify.search import CubicSearch, as_cubics, is_cubic
from curvecore.analysis.simplify.stretches import (
    cut_at_cusps,
    find_stretches,
    without_idle_pieces,
)
from curvecore.analysis.simplify.trace import (
    STAGE,
    TooFineError,
    Trace,
)
from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.progress import report


def simplify(curve: Curve, tolerance: float) -> Curve:
    """A curve of few polynomial cubic pieces that stays within a tolerance of another.

    No point of either curve is further than `tolerance` from the other curve. Ends, corners,
    cusps, straight stretches and closure are kept, and the tangent is continuous elsewhere.
    A polynomial source of degree 3 or less never gains pieces.

    Parameters
    ----------
    curve : Curve
        Any curve, in any dimension. A function y(x) is taken as its graph in the plane.
    tolerance : float
        The greatest distance allowed, in the unit of the coordinates.

    Returns
    -------
    Curve
        A parametric curve whose piece k runs from t = k to k + 1. Its `pieces` has
        shape (m, 4, d).

    Raises
    ------
    CurveError
        If the tolerance is not a positive number, or is too fine to be proven for a curve
        that is not cubic already (below about 1e-10 of its size).

    Examples
    --------
    >>> import curvecore as cc
    >>> x = np.linspace(-1, 1, 200)
    >>> parabola = cc.build("cubic-spline", np.column_stack([x, x**2]))
    >>> parabola.piece_count, cc.simplify(parabola, 0.001).piece_count
    (199, 1)
    """
    if not isinstance(curve, Curve):
        raise CurveError(f"simplify takes a Curve, not {type(curve).__name__}; build one first")
    if isinstance(tolerance, bool) or not isinstance(tolerance, numbers.Real):
        raise CurveError(f"the tolerance must be a number, not {tolerance!r:.60}")
    if not 0 < float(tolerance) < np.inf:
        raise CurveError(f"the tolerance must be finite and above zero, not {tolerance}")
    report(STAGE, 0.0)
    try:
        net = _fewest(curve, float(tolerance))
    except TooFineError:
        if not is_cubic(curve):
            raise
        net = None
    if net is None or (is_cubic(curve) and net.shape[2] > curve.piece_count):
        net = as_cubics(curve.net)
    return Curve(np.arange(net.shape[2] + 1.0), np.ascontiguousarray(net), closed=curve.closed)


def _fewest(curve: Curve, tolerance: float) -> Array:
    origin, size = curve.net[0, :, :1], float(np.ptp(curve.net, axis=(0, 2)).max())
    rounding = 4 * float(np.spacing(np.abs(curve.net).max()))
    source = without_idle_pieces(curve.evenly_weighted()[0], min(rounding, 1e-9 * tolerance))
    if source is None:
        return as_cubics(np.array([origin, curve.net[-1, :, -1:]]))
    # Storing the result rounds it, which takes its share of the tolerance.
    scale = min(tolerance - rounding, 1000 * size)
    if scale < max(tolerance / 2 if tolerance < size else 0, 1e-13 * size):
        raise TooFineError
    source = cut_at_cusps(source)
    scaled = replace(source, net=(source.net - origin) / scale)
    trace = Trace.of(scaled)
    stretches = find_stretches(scaled, trace, curve.closed, rounding / scale)
    paths = CubicSearch(scaled, trace, stretches).run()
    net = np.concatenate([path.nets for path in paths]).transpose(1, 2, 0) * scale + origin
    # Ends and corners are the source's own numbers, not those numbers scaled and scaled back.
    firsts = np.cumsum([0] + [len(path.nets) for path in paths[:-1]])
    net[0][:, firsts] = source.net[0][:, stretches.cuts[:-1]]
    net[0, :, 0], net[-1, :, -1] = curve.net[0, :, 0], curve.net[-1, :, -1]
    net[-1, :, :-1] = net[0, :, 1:]
    return net
