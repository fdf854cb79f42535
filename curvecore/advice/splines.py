"""Spline fits as candidates: for many points with sharp detail, and for monotone curves."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from curvecore.advice.candidates import SMOOTHING_SPLINE_RANK, SPLINE_FIT_RANK, left_out_in_turn
from curvecore.advice.survey import SpaceView
from curvecore.advice.trial import CandidateKind, Trial
from curvecore.arrays import Array, Indices, Mask
from curvecore.curve import Curve
from curvecore.progress import report
from curvecore.schemes.build import build

# These three bound the time: of a fit, of a constrained one, and of the search for a smoothing.
_MOST_KNOTS = 1000
_MOST_MONOTONE_KNOTS = 150
_STRETCH = 1500
# Above this leverage a spline all but meets a site, and has too few others to do without it.
_MOST_LEVERAGE = 0.9
# Numbers of pieces for even knots, each about 1.6 times the last; a long table tries fewer.
_PIECES, _PIECES_IF_LONG, _LONG = (1, 2, 3, 5, 8, 13, 21, 34), (3, 8, 21), 5000
# In extreme units of x the smoothing passes this, or its inverse, and would soon overflow.
_MOST_SMOOTHING = 1e280


def needed_knots(view: SpaceView, unexplained: Callable[[Array], Mask]) -> Indices:
    """The sites at which a cubic spline needs knots to leave no residual `unexplained`.

    A span is halved for as long as it leaves one, so knots gather at a step or a spike.
    """
    from scipy.interpolate import make_lsq_spline

    survey, count = view.survey, len(view.x)
    u, root = _unit(view, view.x), np.sqrt(view.weights / view.weights.mean())
    low, size = view.y.min(), np.ptp(view.y) or 1.0
    knots = np.linspace(0, count - 1, 5).astype(np.intp)[1:-1]
    while True:
        report("Placing knots")
        y, vector = (view.y - low) / size, _clamped(u[knots])
        try:
            spline = make_lsq_spline(u, y, vector, w=root, method="norm-eq")
        except np.linalg.LinAlgError:
            # The normal equations are several times quicker, but fail on very uneven x.
            spline = make_lsq_spline(u, y, vector, w=root)
        residuals = (survey.y - view.in_data_units(low + size * spline(u))) / survey.size
        edges = np.concatenate([[0], knots, [count - 1]])
        wanting = np.add.reduceat(unexplained(residuals), edges[:-1]) > 0
        # With the sites beside the ends left free, no choice of knots lacks points.
        halves = np.clip((edges[:-1] + edges[1:])[wanting] // 2, 2, count - 3)
        more = np.union1d(knots, halves)
        if len(more) == len(knots):
            # The spans at fault cannot be halved, so it is their neighbours that hold them back.
            beside = np.convolve(wanting, np.ones(5))[2:-2] > 0
            more = np.union1d(knots, np.clip((edges[:-1] + edges[1:])[beside] // 2, 2, count - 3))
        if len(more) == len(knots) or len(more) > _MOST_KNOTS:
            return knots
        knots = more


def fitted_spline(view: SpaceView, knots: Indices, direction: int = 0) -> Iterator[Trial]:
    """A cubic spline with knots at these sites; with a direction of 1 or -1, a monotone one."""
    survey = view.survey
    u, grid = _unit(view, view.x), _unit(view, view.grid)
    options: dict[str, Any] = {}
    name = f"a least-squares spline of {len(knots) + 1} pieces" if len(knots) else "a cubic"
    if direction:
        options["constraints"] = ["increasing" if direction > 0 else "decreasing"]
        name += " that only rises" if direction > 0 else " that only falls"
    curve = _built(view, "least-squares", view.y, knots=u[knots], **options)
    fitted = curve(u)[:, 1]
    at_sites, on_grid = _variances(u, view.holding_weights, u[knots], np.clip(grid, 0, 1))
    freedom = len(knots) + 4
    residuals = view.y - fitted
    leverage = at_sites * view.holding_weights
    left_out = view.y - residuals / (1 - np.minimum(leverage, _MOST_LEVERAGE))
    # There, as at a step, the chord between the neighbours shows what leaving it out would cost.
    chords = left_out_in_turn(
        view, fitted, lambda kept, out: np.interp(u[out], u[kept], fitted[kept])
    )
    left_out = np.where(leverage > _MOST_LEVERAGE, chords, left_out)
    scale = np.ptp(view.row_y) or 1.0
    variance = view.variance(residuals, freedom, scale)
    options["knots"] = survey.x[knots]
    yield Trial.of(
        view,
        CandidateKind(name, SPLINE_FIT_RANK, "least-squares", options, "spline fit"),
        fitted=fitted,
        left_out=left_out,
        values=curve(np.clip(grid, 0, 1))[:, 1],
        doubt=scale * np.sqrt(variance * on_grid),
        freedom=freedom,
        smooths=True,
    )


def even_knots(count: int, needed: Indices | None) -> Iterator[Indices]:
    """Sets of knots for splines through `count` sites, from few to many."""
    for pieces in _PIECES if count < _LONG else _PIECES_IF_LONG:
        if count >= 2 * pieces + 3:
            yield np.linspace(0, count - 1, pieces + 1).round().astype(np.intp)[1:-1]
    if needed is not None and len(needed) <= _MOST_MONOTONE_KNOTS:
        yield needed


def smoothing_spline(view: SpaceView) -> Iterator[Trial]:
    u = _unit(view, view.x)
    # The search for the smoothing is slow, so it is made on the stretch where y varies most.
    stretches = np.array_split(np.arange(len(u)), max(len(u) // _STRETCH, 1))
    stretch = max(stretches, key=lambda sites: np.ptp(view.y[sites]))
    smoothing = _built(view, "smoothing-spline", view.y, stretch).options["smoothing"]
    # The option is in the units of x and of any known errors, and is kept short enough to read.
    unit = np.ptp(view.x) ** 3 / np.float64(view.sigma or 1) ** 2
    options = {"smoothing": float(f"{smoothing * unit:.3g}")}
    if not 1 / _MOST_SMOOTHING < options["smoothing"] < _MOST_SMOOTHING:
        return
    smoothing = options["smoothing"] / unit
    curve = _built(view, "smoothing-spline", view.y, smoothing=smoothing)
    fitted = curve(u)[:, 1]

    def predict(kept: Indices, out: Indices) -> Array:
        return _built(view, "smoothing-spline", view.y, kept, smoothing=smoothing)(u[out])[:, 1]

    left_out = left_out_in_turn(view, fitted, predict)
    residuals, misses = view.y - fitted, view.y - left_out
    # Each residual is its miss times one less its leverage, which gives the typical leverage.
    scale = np.abs(misses).max() or 1.0
    kept_share = (
        (residuals / scale) @ (misses / scale) / ((misses / scale) @ (misses / scale) or 1.0)
    )
    leverage = float(np.clip(1 - kept_share, 2 / len(u), 1 - 1e-9))
    size = np.ptp(view.row_y) or 1.0
    variances = view.variance(residuals, leverage * len(u), size) * leverage / view.holding_weights
    yield Trial.of(
        view,
        CandidateKind(
            "a smoothing spline", SMOOTHING_SPLINE_RANK, "smoothing-spline", options, "spline fit"
        ),
        fitted=fitted,
        left_out=left_out,
        values=curve(np.clip(_unit(view, view.grid), 0, 1))[:, 1],
        doubt=size * np.interp(view.grid, view.x, np.sqrt(variances)),
        freedom=leverage * len(u),
        smooths=True,
    )


def _unit(view: SpaceView, x: Array) -> Array:
    unit: Array = (x - view.x[0]) / np.ptp(view.x)
    return unit


def _built(
    view: SpaceView, scheme: str, y: Array, sites: Indices | slice = slice(None), **options: Any
) -> Curve:
    points = np.column_stack([_unit(view, view.x), y])[sites]
    weights, pinned = view.weights[sites], view.survey.pinned[sites]
    return build(scheme, points, spacing="x", weights=weights, pinned=pinned, **options)


def _clamped(knots: Array) -> Array:
    return np.concatenate([np.zeros(4), knots, np.ones(4)])


def _variances(u: Array, weights: Array, knots: Array, grid: Array) -> tuple[Array, Array]:
    """The variance of an unconstrained fit at the sites and on the grid, for a noise of 1."""
    from scipy.interpolate import BSpline
    from scipy.sparse import diags_array

    design = BSpline.design_matrix(u, _clamped(knots), 3)
    covariance = np.linalg.inv((design.T @ diags_array(weights) @ design).toarray())

    def at(places: Array) -> Array:
        rows = BSpline.design_matrix(places, _clamped(knots), 3)
        entries, columns = rows.data.reshape(-1, 4), rows.indices.reshape(-1, 4)
        blocks = covariance[columns[:, :, None], columns[:, None, :]]
        variances: Array = np.abs(np.einsum("ki,kij,kj->k", entries, blocks, entries))
        return variances

    return at(u), at(grid)
