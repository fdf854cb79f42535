"""The mean of a Gaussian process about a straight trend, with a band for its doubt.

This file is the scheme. `sites` prepares the points, `likelihood` chooses the length and noise for
one of the `kernels`, and `posterior` gives the mean and the doubt.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, as_floats, frozen
from curvecore.curve import Curve, Remark
from curvecore.errors import CurveError
from curvecore.schemes.fitting.data import Samples
from curvecore.schemes.gaussian_process.kernels import KERNELS
from curvecore.schemes.gaussian_process.likelihood import Tuning, tuned
from curvecore.schemes.gaussian_process.posterior import Posterior
from curvecore.schemes.gaussian_process.sites import MOST_SITES, Sites
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.options import WEIGHTS, Option
from curvecore.schemes.scheme import Scheme, always_spanned


@dataclass(frozen=True, eq=False)
class ProcessFit:
    """What a Gaussian process found. Its coefficients are its three scales, in the data's units."""

    coefficients: Array
    r_squared: float
    notes: tuple[str, ...]
    has_band: bool
    _posterior: Posterior

    terms = ("length", "noise", "amplitude")
    errors = None
    equation = ""

    def band(self, x: ArrayLike) -> tuple[Array, Array]:
        """The low and high y between which the process puts the curve with 95% probability."""
        from scipy.special import stdtrit

        if not self.has_band:
            raise CurveError("a band needs a function y(x) of three or more points")
        at, sites = as_floats(x, "x"), self._posterior.sites
        if not at.size:
            return at, at
        u = (at.ravel() - sites.low) / sites.span
        y = sites.centre[0] + sites.size * self._posterior.mean(u)[:, 0]
        # Student's t, since the amplitude was estimated from the same points.
        quantile = stdtrit(len(sites.t) + sites.repeats - 2, 0.975)
        half = quantile * sites.size * self._posterior.deviation(u)
        return (y - half).reshape(at.shape), (y + half).reshape(at.shape)


def _make(
    nodes: Nodes, kernel: str, length: float | None, noise: float | None, weights: Array | None
) -> Curve:
    if length == 0:
        raise CurveError("length must be above zero")
    samples = Samples.of(nodes, weights)
    sites = Sites.of(samples)

    def meets_points(tuning: Tuning) -> bool:
        return Posterior(sites, kernel, tuning).meets_points

    # At a long length, rounding acts as noise, and would smooth over a point that was moved.
    will_do = meets_points if noise == 0 and not sites.pooled else None

    def tuning_at(length: float | None, noise: float | None) -> Tuning:
        scaled_length = None if length is None else float(np.clip(length / sites.span, 1e-9, 1e9))
        scaled = None if noise is None else noise / sites.noise_unit
        return tuned(sites, kernel, scaled_length, scaled, will_do)

    if length is None or noise is None:
        # Built from the values as they are reported, so that they give the very same curve again.
        found = tuning_at(length, noise)
        length = found.length * sites.span if length is None else length
        noise = found.noise * sites.noise_unit if noise is None else noise
    posterior = Posterior(sites, kernel, tuning_at(length, noise))
    scaled = posterior.curve()
    breaks, net = scaled.breaks, sites.centre[:, None] + sites.size * scaled.net
    curve = Curve(breaks, net, continuity=2)
    amplitude = sites.size * np.sqrt(posterior.tuning.variance)
    scales = np.array([length, noise, amplitude])
    if not nodes.function or net.shape[1] > 1:
        scales = np.repeat(scales[:, None], net.shape[1], axis=1)
    fit = ProcessFit(
        frozen(scales),
        _r_squared(samples, curve, sites.size),
        _notes(posterior),
        nodes.function and net.shape[1] == 1 and len(sites.t) + sites.repeats > 2,
        posterior,
    )
    if nodes.function:
        x = breaks[:-1] + np.linspace(0, 1, len(net))[:, None] * np.diff(breaks)
        curve = Curve(breaks, np.concatenate([x[:, None], net], axis=1), continuity=2)
    return replace(curve, fit=fit, options={"length": length, "noise": noise})


def _r_squared(samples: Samples, curve: Curve, size: float) -> float:
    weights = samples.weights / samples.weights.sum()
    missed = (weights @ ((samples.values - curve(samples.t)) / size) ** 2).sum()
    spread = (weights @ ((samples.values - weights @ samples.values) / size) ** 2).sum()
    return float(1 - missed / spread) if np.ptp(samples.values, axis=0).any() else 1.0


def _notes(posterior: Posterior) -> tuple[str, ...]:
    sites = posterior.sites
    if sites.blurred:
        return (
            f"The points hold more detail than {MOST_SITES:,} means of neighbours can keep; "
            "a smoothing spline will follow them more closely.",
        )
    if sites.pooled:
        return (Remark(f"The curve is fitted to {MOST_SITES:,} means of neighbouring points."),)
    if posterior.tuning.noise == 0 and not posterior.meets_points:
        return ("At this length the curve cannot reach every point; choose a shorter one.",)
    return ()


SCHEME = Scheme(
    "gaussian-process",
    "Gaussian process",
    "The most probable smooth curve, with its smoothness and the noise judged from the points",
    _make,
    "fit",
    "chord",
    (
        Option(
            "kernel",
            "Kernel",
            "choice",
            "How smooth the curve is taken to be. A rough kernel suits sudden bends, and a very "
            "smooth one suits waves and values of a formula",
            "matern-5/2",
            tuple(KERNELS),
            titles=(
                "Rough (Matérn 3/2)",
                "Fairly smooth (Matérn 5/2)",
                "Smooth (rational quadratic)",
                "Very smooth (squared exponential)",
            ),
        ),
        Option(
            "length",
            "Length",
            "scale",
            "How far along the curve one point has a say, in the units of x or t. "
            "Automatic is the most likely value",
            high=1e300,
        ),
        Option(
            "noise",
            "Noise",
            "scale",
            "The standard deviation of a point of weight 1: 0 meets every point. "
            "Automatic is the most likely value",
            high=1e300,
        ),
        WEIGHTS,
    ),
    linear=False,
    spanned=always_spanned,
)
