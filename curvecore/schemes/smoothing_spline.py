"""The cubic spline that minimises Σ w |P − f(t)|² + smoothing · ∫ |f″|² dt."""

from dataclasses import replace

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.fitting.data import Samples
from curvecore.fitting.smoothing import cross_validated, smoothed
from curvecore.schemes.cubic_spline import spline_through
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.options import WEIGHTS, Option
from curvecore.schemes.scheme import Scheme


def _make(nodes: Nodes, smoothing: float | None, weights: Array | None) -> Curve:
    samples = Samples.of(nodes, weights)
    merged = samples.merged()
    if len(merged.t) < 2 + nodes.closed:
        raise CurveError(
            f"smoothing needs {2 + nodes.closed} points that differ in {nodes.variable}"
        )
    if smoothing is None:
        smoothing = cross_validated(samples)
    t, values = merged.t, smoothed(merged, smoothing)
    if nodes.closed:
        t, values = np.append(t, t[0] + merged.high - merged.low), np.vstack([values, values[:1]])
    through = Nodes(samples.with_x(t, values), t, nodes.closed, nodes.function, len(t))
    return replace(spline_through(through, "natural", None), options={"smoothing": smoothing})


SCHEME = Scheme(
    "smoothing-spline",
    "Smoothing spline",
    "A cubic spline that trades closeness to noisy points against bending",
    _make,
    "fit",
    "chord",
    (
        Option(
            "smoothing",
            "Smoothing",
            "scale",
            "The price of bending: 0 meets every point, a large one gives a straight line. "
            "Automatic is the value that best predicts points left out",
            high=1e100,
        ),
        WEIGHTS,
    ),
)
