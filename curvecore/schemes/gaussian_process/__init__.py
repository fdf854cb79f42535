"""The mean of a Gaussian process about a straight trend, with a band for its doubt.

This file is the scheme. `sites` prepares the points, `likelihood` chooses the length and noise for
one of the `kernels`, and `posterior` gives the mean and the doubt.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, as_floats
from curvecore.curve import Curve
from curvecore.curve.fit import Remark
from curvecore.errors import CurveError
from curvecore.schemes.fitting.data import Samples
from curvecore.schemes.fitting.result import FitResult
from curvecore.schemes.gaussian_process.kernels import KERNELS
from curvecore.schemes.gaussian_process.likelihood import Tuning, tuned
from curvecore.schemes.gaussian_process.posterior import Posterior
from curvecore.schemes.gaussian_process.sites import MOST_SITES, Sites
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.options import SIGMA, WEIGHTS, Option
from curvecore.schemes.scheme import Scheme, always_spanned


@dataclass(frozen=True, eq=False)
class ProcessFit(FitResult):
    """What a Gaussian process found. Its coefficients are its three scales, in the data's units."""

    posterior: Posterior = field(kw_only=True)

    @property
    def has_band(self) -> bool:
        sites = self.posterior.sites
        return self.is_graph and len(sites.t) + sites.repeats > 2

    def band(self, x: ArrayLike) -> tuple[Array, Array]:
        """The low and high y between which the process puts the curve with 95% probability."""
        from scipy.special import stdtrit

        if not self.has_band:
            raise CurveError("a band needs a function y(x) of three or more points")
        at, sites = as_floats(x, "x"), self.posterior.sites
        if not at.size:
            return at, at
        u = (at.ravel() - sites.low) / sites.span
        y = sites.centre[0] + sites.size * self.posterior.mean(u)[:, 0]
        # Student's t, since the amplitude was estimated from the same points.
        quantile = stdtrit(len(sites.t) + sites.repeats - 2, 0.975)
        half = quantile * sites.size * self.posterior.deviation(u)
        return (y - half).reshape(at.shape), (y + half).reshape(at.shape)


def _make(
    nodes: Nodes,
    kernel: str,
    length: float | None,
    noise: float | None,
    weights: Array | None,
    sigma: Array | None,
) -> Curve:
    if length == 0:
        raise CurveError("length must be above zero")
    samples = relative = Samples.of(nodes, weights, sigma)
    if sigma is not None:
        # `noise` stays in the units of y: it is that of a point with the median sigma.
        used = nodes.weights(weights, zero=True) > 0
        typical = float(np.median(np.broadcast_to(sigma, used.shape)[used]))
        relative = replace(samples, weights=samples.weights * typical**2)
        noise = typical if noise is None else noise
    sites = Sites.of(relative)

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
    width = net.shape[1]
    fit = ProcessFit(
        ("length", "noise", "amplitude"),
        lambda: np.outer(np.array([length, noise, amplitude]), np.ones(width)),
        curve,
        lambda: samples,
        samples.is_graph,
        find_notes=lambda: _notes(posterior),
        count_parameters=lambda: width * posterior.freedom,
        posterior=posterior,
    )
    if nodes.function:
        x = breaks[:-1] + np.linspace(0, 1, len(net))[:, None] * np.diff(breaks)
        curve = Curve(breaks, np.concatenate([x[:, None], net], axis=1), continuity=2)
    return replace(curve, fit=fit, options={"length": length, "noise": noise})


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
            "Automatic is the most likely value, or the median of any known errors",
            high=1e300,
        ),
        WEIGHTS,
        SIGMA,
    ),
    linear=False,
    spanned=always_spanned,
)
