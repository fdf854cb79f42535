"""The cubic spline that minimises Σ w |P − f(t)|² + smoothing · ∫ |f″|² dt."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.schemes.cubic_spline import spline_through
from curvecore.schemes.fitting.data import Pins, Samples, is_spaced_by_distance
from curvecore.schemes.fitting.result import FitResult
from curvecore.schemes.fitting.smoothing import smoothed, with_pins
from curvecore.schemes.fitting.smoothing_level import cross_validated, effective_parameters
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.options import PINNED, SIGMA, WEIGHTS, Option
from curvecore.schemes.scheme import Scheme, always_spanned


def _make(
    nodes: Nodes,
    smoothing: float | None,
    weights: Array | None,
    pinned: Array | None,
    sigma: Array | None,
) -> Curve:
    samples = Samples.of(nodes, weights, sigma)
    merged = samples.merged()
    fewest = 3 if nodes.closed else 2
    if len(merged.t) < fewest:
        raise CurveError(f"smoothing needs {fewest} points that differ in {nodes.variable}")
    if smoothing is None:
        smoothing = cross_validated(samples.trimmed(), is_spaced_by_distance(nodes))
    merged, held = with_pins(merged, Pins.of(nodes, pinned, weights))
    t, values = merged.t, smoothed(merged, smoothing, held)
    if nodes.closed:
        t, values = np.append(t, t[0] + merged.high - merged.low), np.vstack([values, values[:1]])
    curve = _through(samples, t, values)
    if max(t[0] - samples.low, samples.high - t[-1]) > 1e-12 * np.ptp(t):
        curve = _over_all_points(samples, curve)
    fit = None
    if sigma is not None:
        count = cache(lambda: samples.values.shape[1] * effective_parameters(merged, smoothing))
        fit = fit_of(curve, smoothing, lambda: samples, count, samples.is_graph)
    return replace(curve, fit=fit, options={"smoothing": smoothing})


def fit_of(
    curve: Curve,
    smoothing: float,
    find_samples: Callable[[], Samples],
    count_parameters: Callable[[], float] | None,
    is_graph: bool = True,
) -> FitResult:
    """With known errors the spline has a χ² to report. Its one coefficient is the smoothing."""

    def predict(t: Array) -> Array:
        samples = find_samples()
        # A closed spline starts at its first point that is not excluded.
        t = np.where(t < curve.domain[0], t + (samples.high - samples.low), t)
        return curve(np.clip(t, *curve.domain))[:, 1 if samples.function else 0 :]

    return FitResult(
        ("smoothing",),
        lambda: np.full(find_samples().values.shape[1], smoothing),
        predict,
        find_samples,
        is_graph,
        count_parameters=count_parameters,
    )


def heights_and_slopes(curve: Curve, t: Array) -> tuple[Array, Array]:
    """An open spline's positions and derivatives. Beyond its ends it goes straight on."""
    held = np.clip(t, *curve.domain)
    slopes = curve(held, 1)
    return curve(held) + (t - held)[:, None] * slopes, slopes


def _through(samples: Samples, t: Array, values: Array) -> Curve:
    nodes = Nodes(samples.with_x(t, values), t, samples.closed, samples.function, len(t))
    return spline_through(nodes, "natural", None)


def _over_all_points(samples: Samples, curve: Curve) -> Curve:
    """Carry the spline on to excluded end points: straight if it is open, or round its loop."""
    t = np.unique(np.clip(np.r_[samples.low, curve.breaks, samples.high], None, samples.high))
    if samples.closed:
        values = curve(np.append(samples.high, t[1:]))
    else:
        values = heights_and_slopes(curve, t)[0]
    return _through(samples, t, values[:, 1:] if samples.function else values)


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
            high=1e300,
        ),
        WEIGHTS,
        PINNED,
        SIGMA,
    ),
    spanned=always_spanned,
)
