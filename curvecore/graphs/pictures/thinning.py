"""From a trace, with a point at every pixel, to a shape with few enough points to edit."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, norm
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.graphs.pictures.calibration import Calibration, as_pixels
from curvecore.numerics.polylines import needed_points, resampled
from curvecore.schemes.space import space_option

# Pixels by which the shape's curve may miss the trace.
TOLERANCE = 0.5
# A trace that turns back in x by no more pixels than this is a function with an upright stretch.
WOBBLE = 1.0
# Such a stretch advances by this many pixels in x for each of its own, since x must rise.
LEAN = 1e-3


def traced_shape(pixels: ArrayLike, calibration: Calibration, **attributes: Any) -> Shape:
    """A shape in the graph's units, whose curve follows a trace to `TOLERANCE`.

    It is a function unless the trace turns back in x, and then works in logarithms where the axes
    do. The curve is PCHIP, which overshoots at no knee and which a drag changes only nearby.
    `attributes` go to the `Shape`.
    """
    path = as_pixels(pixels, "a trace")
    if len(path) < 2 or not np.ptp(path, axis=0).any():
        raise CurveError("a trace needs at least two different points")
    fractions = calibration.fractions(resampled(path))
    if (fractions[-1, 0] > fractions[0, 0]) != (calibration.x[1] > calibration.x[0]):
        fractions = fractions[::-1]
    length = norm(calibration.frame[1:2] - calibration.frame[0])[0]
    scale = length * np.sign(calibration.x[1] - calibration.x[0])
    rising = _rising(fractions[:, 0] * scale)
    spec = CurveSpec("pchip")
    if rising is not None:
        fractions[:, 0] = rising / scale
        spec = spec.with_options(space=space_option(calibration.space))
    mode = "parametric" if rising is None else "function"
    values = calibration.values_along(fractions)
    path = calibration.pixels(values)

    def misses(kept: list[int]) -> Array:
        (curve,) = Shape.of(values[kept], [spec], mode=mode).build()
        if rising is None:
            t = np.interp(np.arange(len(values)), kept, curve.breaks)
        else:
            t = values[:, 0]
        return _apart(path, calibration.pixels(curve(t)))

    kept = _fewest(misses, len(values), TOLERANCE)
    return Shape.of(values[kept], [spec], mode=mode, **attributes)


def _rising(x: Array) -> Array | None:
    """Pixels along x, made to rise strictly, or None if the trace is no function."""
    highest, lowest = np.maximum.accumulate(x), np.minimum.accumulate(x[::-1])[::-1]
    if (highest - x).max() > WOBBLE or x[-1] - x[0] <= WOBBLE:
        return None
    lean = LEAN * np.arange(len(x))
    rising: Array = np.maximum.accumulate((highest + lowest) / 2 - lean) + lean
    return rising


def _apart(path: Array, drawn: Array) -> Array:
    """How far each point of either polyline lies from the other one."""
    from scipy.spatial import KDTree

    there, back = (KDTree(resampled(a, 0.2)).query(b)[0] for a, b in ((path, drawn), (drawn, path)))
    return np.maximum(there, back)


def _fewest(misses: Callable[[list[int]], Array], count: int, tolerance: float) -> list[int]:
    """Add points where the curve misses most, then drop the spare."""
    kept = needed_points(misses, count, tolerance)
    # A point moves the curve over two stretches to each side, so every fourth is tried at once.
    for phase in range(4):
        tried = set(kept[1 + phase : -1 : 4])
        missed = misses([index for index in kept if index not in tried])
        spare = {
            index
            for k, index in enumerate(kept)
            if index in tried
            and missed[kept[max(k - 2, 0)] : kept[min(k + 2, len(kept) - 1)]].max() <= tolerance
        }
        kept = [index for index in kept if index not in spare]
    return kept
