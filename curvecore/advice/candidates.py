"""Interpolants, polynomials and Gaussian processes, each tried on one view of the points."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from curvecore.advice.survey import SpaceView
from curvecore.advice.trial import CandidateKind, Trial
from curvecore.arrays import Array, Indices
from curvecore.schemes.build import build
from curvecore.schemes.gaussian_process.likelihood import tuned
from curvecore.schemes.gaussian_process.posterior import Posterior
from curvecore.schemes.gaussian_process.sites import MOST_IN_BLOCK

# The numbers only rank the kinds by complexity. Polynomials up to a cubic come first, at 0 to 3.
LINEAR = CandidateKind("linear interpolation", 5, "linear", {}, "linear")
PCHIP = CandidateKind("PCHIP", 6, "pchip", {}, "pchip")
NOT_A_KNOT = CandidateKind(
    "a not-a-knot cubic spline", 7, "cubic-spline", {"ends": "not-a-knot"}, "spline"
)
NATURAL = CandidateKind("a natural cubic spline", 6.9, "cubic-spline", {}, "spline")
AKIMA = CandidateKind("a modified Akima curve", 8, "akima", {"modified": True}, "akima")
PLAIN_AKIMA = CandidateKind("an Akima curve", 7.9, "akima", {}, "akima")
LAGRANGE = CandidateKind("one polynomial through all the points", 12, "lagrange", {}, "polynomial")
SMOOTHING_SPLINE_RANK, SPLINE_FIT_RANK, _PROCESS_RANK = 9.5, 10, 10.5

HIGHEST_DEGREE = 12
_POLYNOMIALS = ("a constant", "a straight line", "a parabola", "a cubic polynomial")
_PROCESSES = {
    "matern-3/2": "a rough Gaussian process",
    "matern-5/2": "a fairly smooth Gaussian process",
    "rational-quadratic": "a smooth Gaussian process",
    "squared-exponential": "a very smooth Gaussian process",
}
# As shares of half the range of y, from heavy noise down to next to none.
_NOISES = (0.3 * 0.5 ** np.arange(24)).tolist()
# The log-likelihood falls by this much at one standard error from its best.
_ONE_DEVIATION = 0.5
# Points this far apart barely affect each other's pieces, so they are left out together.
# A long table affords fewer rebuilds.
_STRIDE, _STRIDE_IF_LONG, _LONG = 8, 4, 2000
# A column whose pivot is below this share of a plain one's depends on those before it.
_LEAST_PIVOT = 1e-8
# A process's deviation is slow to compute, and among many points varies little, so it is sampled.
_DOUBT_STRIDE = 5
# A point with a leverage of 1 would otherwise have an infinite leave-one-out error.
_LEAST_LEFT = 1e-12


def interpolant(view: SpaceView, kind: CandidateKind) -> Iterator[Trial]:
    """Where the rows need a fit, it is the fit that draws the same curve.

    If there is none, it is still tried on the means of repeats that differ, for the consensus.
    """
    given = _as_a_fit(view, kind) if view.survey.needs_a_fit else kind
    if given is None and not view.survey.repeats_differ:
        return
    given = given or kind
    # On a unit square, where no scheme can overflow.
    span, size = np.ptp(view.x), np.ptp(view.y) or 1.0
    points = np.column_stack([(view.x - view.x[0]) / span, (view.y - view.y[0]) / size])
    count = len(points)

    def through(kept: Indices, u: Array) -> Array:
        curve = build(kind.scheme, points[kept], spacing="x", **kind.options)
        y: Array = curve(u)[:, 1] * size + view.y[0]
        return y

    left_out = left_out_in_turn(view, view.y, lambda kept, out: through(kept, points[out, 0]))
    values = through(np.arange(count), np.clip((view.grid - view.x[0]) / span, 0, 1))
    yield Trial.of(
        view,
        given,
        fitted=view.y,
        left_out=left_out,
        values=values,
        doubt=_doubt_of_means(view) if view.survey.has_noise else None,
        freedom=count,
        smooths=False,
    )


def left_out_in_turn(
    view: SpaceView, fitted: Array, predict: Callable[[Indices, Indices], Array]
) -> Array:
    """At each inner site, the y that `predict(kept, out)` gives without it; elsewhere, `fitted`."""
    sites, count = np.arange(len(fitted)), len(fitted)
    stride = _STRIDE if count < _LONG else _STRIDE_IF_LONG
    if count <= 2 * _STRIDE:
        stride = count
    left_out = fitted.copy()
    for first in range(1, min(stride + 1, count - 1)):
        out = sites[first:-1:stride]
        out = out[~view.survey.pinned[out]]
        if len(out):
            left_out[out] = predict(np.delete(sites, out), out)
    return left_out


def _doubt_of_means(view: SpaceView) -> Array:
    """On the grid, the standard error of the means nearby."""
    count, size = len(view.x), np.ptp(view.row_y) or 1.0
    variances = view.variance(np.zeros(count), count, size) * view.weights.mean() / view.weights
    doubt: Array = size * np.interp(view.grid, view.x, np.sqrt(variances))
    return doubt


def _as_a_fit(view: SpaceView, kind: CandidateKind) -> CandidateKind | None:
    """The fit that draws the same curve through the sites, if there is one."""
    x = view.survey.x
    if kind is NATURAL:
        return replace(kind, scheme="smoothing-spline", options={"smoothing": 0.0})
    if kind is LINEAR:
        return replace(kind, scheme="least-squares", options={"degree": 1, "knots": x[1:-1]})
    if kind is NOT_A_KNOT and len(x) > 4:
        return replace(kind, scheme="least-squares", options={"knots": x[2:-2]})
    if kind is LAGRANGE:
        options = {"basis": "power", "degree": len(x) - 1}
        return replace(kind, scheme="least-squares", options=options)
    return None


def polynomials(view: SpaceView) -> Iterator[Trial]:
    """Every degree from one factorisation, since each basis holds those before it."""
    survey = view.survey
    # Enough sites must be left over to test the fit. Repeated rows do some of that testing.
    margin = 2 if survey.repeats_differ else 3
    highest = int(np.clip(len(survey) - margin, 1, HIGHEST_DEGREE))

    def design(x: Array) -> Array:
        centred = 2 * (x - view.x[0]) / np.ptp(view.x) - 1
        return np.polynomial.chebyshev.chebvander(centred, highest).astype(float)

    root, size = np.sqrt(view.holding_weights), np.ptp(view.row_y) or 1.0
    basis, factor = np.linalg.qr(design(view.x) * root[:, None])
    pivots = np.abs(np.diag(factor))
    usable = int(np.cumprod(pivots > _LEAST_PIVOT * np.sqrt(len(survey))).sum())
    on_grid = np.linalg.solve(factor[:usable, :usable].T, design(view.grid)[:, :usable].T)
    residuals, leverage = view.y - view.y[0], np.zeros(len(survey))
    values, spread = np.full(len(view.grid), view.y[0]), np.zeros(len(view.grid))
    for degree, (column, across) in enumerate(zip(basis.T, on_grid)):
        coefficient = column @ (root * residuals)
        residuals = residuals - coefficient * column / root
        values = values + coefficient * across
        leverage += column**2
        spread += across**2
        if degree == 0 and view.space != "linear":
            continue
        variance = view.variance(residuals, degree + 1, size)
        yield Trial.of(
            view,
            _polynomial(degree),
            fitted=view.y - residuals,
            left_out=view.y - residuals / np.maximum(1 - leverage, _LEAST_LEFT),
            values=values,
            doubt=size * np.sqrt(variance * spread),
            freedom=degree + 1,
            smooths=True,
        )


def _polynomial(degree: int) -> CandidateKind:
    options = {"basis": "power", "degree": degree}
    if degree < len(_POLYNOMIALS):
        return CandidateKind(
            _POLYNOMIALS[degree], degree, "least-squares", options, "polynomial", degree
        )
    return CandidateKind(
        f"a polynomial of degree {degree}",
        LINEAR.complexity + degree,
        "least-squares",
        options,
        "polynomial",
        degree,
    )


def process(view: SpaceView, kernel: str, noise: float | None) -> Iterator[Trial]:
    """`noise` is that of a row of weight 1 in the view's units, or None to leave it automatic."""
    sites = view.sites
    fixed = view.sigma if noise is None else noise
    tuning = tuned(sites, kernel, None, None if fixed is None else fixed / sites.noise_unit)
    if fixed is None and tuning.noise == 0:
        # The curve will be saved with a noise of 0, which can make another length the most likely.
        noise, tuning = 0.0, tuned(sites, kernel, None, 0.0)
    posterior = Posterior(sites, kernel, tuning)
    if tuning.noise == 0 and not (posterior.meets_points and len(sites.t) == len(view.x)):
        return
    # What is left automatic is found again when the points are edited.
    options = {"kernel": kernel} if noise is None else {"kernel": kernel, "noise": noise}
    kind = CandidateKind(_PROCESSES[kernel], _PROCESS_RANK, "gaussian-process", options, "process")
    u = (view.grid - sites.low) / sites.span
    doubted = u if len(sites.t) <= MOST_IN_BLOCK else np.append(u[:-1:_DOUBT_STRIDE], u[-1])
    if len(sites.t) == len(view.x):
        residuals = sites.size * posterior.residuals[:, 0]
        misses = sites.size * posterior.left_out[:, 0]
    else:
        residuals = view.y - sites.centre[0] - sites.size * posterior.curve()(view.x)[:, 0]
        misses = residuals / (1 - posterior.freedom / len(view.x))
    yield Trial.of(
        view,
        kind,
        fitted=view.y - residuals if tuning.noise else view.y,
        left_out=view.y - misses,
        values=sites.centre[0] + sites.size * posterior.mean(u)[:, 0],
        doubt=sites.size * np.interp(u, doubted, posterior.deviation(doubted)),
        freedom=posterior.freedom,
        smooths=tuning.noise > 0,
    )


def most_noise(view: SpaceView, kernel: str) -> float:
    """The most noise that a process finds about as likely as none."""
    sites = view.sites
    best = tuned(sites, kernel, None, 0.0)
    for noise in _NOISES:
        if tuned(sites, kernel, best.length, noise).cost <= best.cost + _ONE_DEVIATION:
            break
    return float(f"{noise * sites.noise_unit:.2g}")
