"""What the residuals say against a fit: a pattern, a scatter that grows with y, or an odd χ².

Each test is set so that chance alone trips it only a few times in a thousand fits.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from curvecore.arrays import Array
from curvecore.curve.fit import ChiSquaredNote, PatternNote, ScatterNote, SuspectNote
from curvecore.errors import listed
from curvecore.numerics.suspects import suspects
from curvecore.schemes.fitting.data import Samples

_CHANCE = 1e-3
# The standard normal deviates with a chance of `_CHANCE`, and of one in twenty.
_RARE, _UNLIKELY = 3.09, 1.645
# Residuals below this share of the range of y are a twentieth of a pixel, whatever their pattern.
_NEGLIGIBLE = 1e-4
# Among many points a slight departure is certain, and yet of no concern. So χ² per degree of
# freedom must be this many times off, and the scatter must grow this many times.
_FAR_FROM_ONE = 1.5
_GROWTH = 2.0
_ABSORBED = 4
# Scatter that only grows with y gives neighbours this correlation in under 1% of tables.
_ALIKE = 0.5
# Longer tables are thinned or pooled to so many points, and wider designs are not decomposed.
_MOST_POINTS = 2000
_MOST_PARAMETERS = 20
_MOST_NAMED = 3
# The noise that is left where y is zero, as a share of that at the largest y.
_FLOORS = np.array([1e-12, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3])


def residual_notes(
    samples: Samples, residuals: Array, design: Callable[[Array], Array] | None
) -> tuple[str, ...]:
    """For one y against x. `design` takes t (k,) to the effect (k, p) of each parameter."""
    y = samples.values[:, 0]
    if _are_negligible(y, residuals):
        return ()
    left = replace(samples, values=residuals[:, None] / np.abs(residuals).max())
    left = replace(left, weights=samples.weights / samples.weights.max())
    pattern = PatternNote(
        "The residuals keep a pattern, so the curve misses something in the data, "
        "and its errors and band are too small."
    )
    if _follow_each_other(left):
        return (pattern,)
    # This comes before the test for bends, which takes the scatter to be even.
    if not (samples.absolute or samples.log_y) and _scatter_grows(left, y - residuals):
        # A peak that is missed leaves its largest residuals where y is large, too.
        if _follow_each_other(left, _UNLIKELY, _ALIKE):
            return (pattern,)
        return (
            ScatterNote(
                "The scatter grows with y, so the band is too narrow where y is large. "
                "Relative weights would allow for that."
            ),
        )
    return (pattern,) if design is not None and _bend(left, design) else ()


def chi_squared_notes(chi_squared: float, freedom: float) -> tuple[str, ...]:
    from scipy.special import chdtr

    if freedom < 1:
        return ()
    ratio, below = chi_squared / freedom, chdtr(freedom, chi_squared)
    if ratio > _FAR_FROM_ONE and below > 1 - _CHANCE:
        verdict = "far above 1: the curve does not describe the data, or the errors are understated"
    elif ratio < 1 / _FAR_FROM_ONE and below < _CHANCE:
        verdict = "far below 1: the errors are overstated, or the curve follows the noise"
    else:
        return ()
    return (ChiSquaredNote(f"χ² per degree of freedom is {ratio:.3g}, {verdict}."),)


def suspect_notes(points: Array, settings: Mapping[str, Any]) -> tuple[str, ...]:
    """For the points (n, 2) of a fit with these settings. Pinned points are trusted."""
    weights, sigma, pinned = (settings.get(name) for name in ("weights", "sigma", "pinned"))
    if sigma is not None:
        # An excluded point may have any sigma.
        sigma = np.where(sigma > 0, sigma, 1)
    found = suspects(points, sigma=sigma, weights=weights)
    names = [f"{s.row + 1} ({s.reason})" for s in found if pinned is None or not pinned[s.row]]
    if not names:
        return ()
    noun = "point" if len(names) == 1 else "points"
    return (SuspectNote(f"The fit includes the suspect {noun} {listed(names, _MOST_NAMED)}."),)


def scatter_like(fitted: Array, residuals: Array) -> tuple[Array, float]:
    """The likeliest scatter that grows with |y| above some floor, as a share of the largest.

    With it comes twice the log of how much likelier that is than an even scatter.
    """
    sizes = np.hypot(fitted / np.abs(fitted).max(), _FLOORS[:, None])
    sizes = np.vstack([sizes, np.ones(len(fitted))])
    costs = len(fitted) * np.log(((residuals / sizes) ** 2).sum(axis=1))
    costs += 2 * np.log(sizes).sum(axis=1)
    best = costs[:-1].argmin()
    return sizes[best], float(costs[-1] - costs[best])


def _are_negligible(y: Array, residuals: Array) -> bool:
    """Whether they are tiny, or within the last decimal of the table. Rounding has patterns too."""
    largest = np.abs(residuals).max()
    least = _NEGLIGIBLE * np.ptp(y) + 1e3 * np.spacing(np.abs(y).max())
    if not np.sqrt(np.mean(residuals**2)) > least:
        return True
    # Rounding leaves half a step, and the fit's own error adds a little.
    steps = y[:: 1 + len(y) // _MOST_POINTS] / 10 ** np.ceil(np.log10(largest / 0.7))
    return bool(np.abs(steps - np.rint(steps)).max() < 1e-6)


def _follow_each_other(left: Samples, deviate: float = _RARE, correlation: float = 0.0) -> bool:
    """Whether neighbouring residuals are alike, by a test that allows an uneven scatter."""
    if not np.diff(left.t).all():
        # The order among repeats means nothing, and may be that of their size.
        left = left.merged()
    residuals = left.values[:, 0] * np.sqrt(left.weights)
    products = residuals[1:] * residuals[:-1]
    least = max(deviate * np.linalg.norm(products), correlation * (residuals @ residuals))
    return bool(products.sum() > least)


def _scatter_grows(left: Samples, fitted: Array) -> bool:
    some = slice(None, None, 1 + len(fitted) // _MOST_POINTS)
    residuals, fitted = left.values[some, 0] * np.sqrt(left.weights[some]), fitted[some]
    sizes, evidence = scatter_like(fitted, residuals)
    # Among few points, a fit can absorb several of the residuals and so make them look small.
    evidence *= 1 - _ABSORBED / len(fitted)
    # A likelihood ratio of k comes by chance at most once in k, and in practice far less often.
    if not (evidence > 2 * np.log(0.1 / _CHANCE) and sizes.max() > _GROWTH * sizes.min()):
        return False
    # One wild point is evidence too, but does not put the others in order.
    ranks = [np.abs(each).argsort().argsort() for each in (fitted, residuals)]
    return bool(np.corrcoef(ranks[0], ranks[1])[0, 1] * np.sqrt(len(fitted) - 1) > _UNLIKELY)


def _bend(left: Samples, design: Callable[[Array], Array]) -> bool:
    """Whether two more smooth terms would explain the residuals: an F test for lack of fit.

    It needs fewer points than `_follow_each_other`, and sees a fainter pattern among many.
    """
    from scipy.special import fdtrc

    if not 0 < design(left.t[:1]).shape[1] <= _MOST_PARAMETERS:
        return False
    left = left.pooled(_MOST_POINTS)
    roots = np.sqrt(left.weights)[:, None]
    columns, residuals = design(left.t) * roots, left.values * roots
    if not np.isfinite(columns).all() or left.t[0] == left.t[-1]:
        return False
    own = _span(columns / np.maximum(np.abs(columns).max(axis=0), 1e-300), np.inf)
    # Polynomials in the rank of x suit points that crowd at one end as well as even ones.
    even = np.searchsorted(left.t, left.t) / (len(left.t) - 1)
    for along in (even, (left.t - left.t[0]) / np.ptp(left.t)):
        smooth = np.polynomial.chebyshev.chebvander(2 * along - 1, own.shape[1] + 1) * roots
        more = _span(smooth - own @ (own.T @ smooth), 2)
        rest = residuals - own @ (own.T @ residuals)
        added, spare = more.shape[1], len(rest) - own.shape[1] - more.shape[1]
        if added and spare > 0:
            explained = more @ (more.T @ rest)
            ratio = (explained**2).sum() / added / (((rest - explained) ** 2).sum() / spare)
            if fdtrc(added, spare, ratio) < _CHANCE / 2:
                return True
    return False


def _span(columns: Array, most: float) -> Array:
    """An orthonormal basis of at most so many of the chief directions of columns of size near 1."""
    directions, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    basis: Array = directions[:, (sizes > 1e-9) & (np.arange(len(sizes)) < most)]
    return basis
