"""Removable holes, such as that of sin(x)/x at 0.

On a hole a formula has no value, and beside it rounding can leave it no digits. Both are mended by
interpolating from places far enough away to be sound.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from curvecore.arrays import Array, Mask
from curvecore.numerics.formula import Formula
from curvecore.numerics.landmarks import divisors, zeros_of

_GRID = 1001
_MARGIN = 0.01
# An even number of Chebyshev points, so that none is on the hole.
_NODES = chebyshev.chebpts1(16)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
# The share of the radius within which the interpolant stands in: up to the nearest nodes.
_MENDED = np.abs(_NODES).min()
# The interpolant is checked at these shares of the radius, so that no narrow feature is paved over.
_CHECKS = np.outer([-1, 1], np.r_[0.9, 0.55, 0.3 * 0.25 ** np.arange(22)]).ravel()
_RADII = 0.5 ** np.arange(1, 40)
_ACCURACY = 1e-13
# Rounding above this share of a value is no longer rounding: the value is lost.
_MOST_ROUNDING = 1e-9
# A limit such as that of x*ln(x) at 0 is taken at these shares of the domain, which must agree.
_BESIDE = np.array([1e-100, 1e-80])
_STEPS_BESIDE = np.array([1, 16])


class Hole(NamedTuple):
    """A place, and the radius to interpolate over. Where that is 0, the limit is at `beside`."""

    place: float
    radius: float
    beside: float = 0.0

    def covers(self, t: Array) -> Mask:
        covered: Mask = np.abs(t - self.place) <= _MENDED * self.radius
        return covered

    def values(self, function: Callable[[Array], Array], t: Array) -> Array:
        if not self.radius:
            return function(np.full(len(t), self.beside))
        # Far from zero the nodes round off their places, so the places reached are used.
        nodes = self.place + self.radius * _NODES
        known = chebyshev.chebvander((nodes - self.place) / self.radius, len(nodes) - 1)
        wanted = chebyshev.chebvander((t - self.place) / self.radius, len(nodes) - 1)
        values: Array = wanted @ np.linalg.solve(known, function(nodes))
        return values


def find_holes(formula: Formula, low: float, high: float) -> list[Hole]:
    """The holes from `low` to `high` of a formula without parameters."""
    parts = divisors(formula.tree)
    if not parts:
        return []
    # A hole just beyond an end spoils the values at that end too.
    margin = _MARGIN * (high - low)
    grid = np.r_[low - margin, np.linspace(low, high, _GRID), high + margin]
    if grid[0] < 0 < grid[-1]:
        grid = np.union1d(grid, [0.0])
    holes = (hole_at(formula, place, high - low) for place in zeros_of(parts, grid, touching=True))
    return [hole for hole in holes if hole is not None]


def with_holes_filled(function: Callable[[Array], Array], holes: list[Hole], t: Array) -> Array:
    """function(t), (k,) or (k, m), mended at the holes."""
    values = function(t)
    for hole in holes:
        if (covered := hole.covers(t)).any():
            values = values.copy()
            values[covered] = hole.values(function, t[covered])
    return values


def without_holes(formula: Formula, low: float, high: float) -> Callable[[Array], Array]:
    """A formula without parameters as a function of t (k,), mended from `low` to `high`."""
    holes = find_holes(formula, low, high)
    return lambda t: with_holes_filled(formula, holes, t)


def hole_at(formula: Formula, place: float, span: float) -> Hole | None:
    """None at a pole, a jump or a corner, and where nothing is amiss. `span` is the domain's."""
    radii = span * _RADII
    radii = radii[radii > 1e4 * np.spacing(abs(place))]
    shares = np.append(_NODES, _CHECKS)
    t = place + radii[:, None] * shares
    count = len(_NODES)
    with np.errstate(all="ignore"):
        values, rounding = formula(t), formula.rounding(t)
        at_nodes = values[:, :count]
        reached = at_nodes @ (chebyshev.chebvander(_CHECKS, count - 1) @ _TO_SERIES).T
        sizes = np.abs(at_nodes).max(axis=1, initial=0)
        blur = rounding[:, :count].max(axis=1, initial=0)
        blur += np.ptp(at_nodes, axis=1) * np.spacing(abs(place)) / radii
        allowed = (_ACCURACY * sizes + 8 * blur)[:, None] + 4 * rounding[:, count:]
        missed = np.abs(reached - values[:, count:]) > allowed
        # Very near the hole there may be no value to check, and then no bound on the rounding.
        missed &= np.isfinite(values[:, count:])
        sound = np.isfinite(sizes) & (blur <= _MOST_ROUNDING * sizes) & ~missed.any(axis=1)
    if not sound.any():
        return _slow_hole(formula, place, span)
    widest = sound.argmax()
    has_value = np.isfinite(formula(np.array([place]))[0])
    if has_value and rounding[widest].max() <= _ACCURACY * sizes[widest]:
        return None
    return Hole(place, float(radii[widest]))


def _slow_hole(formula: Formula, place: float, span: float) -> Hole | None:
    """A hole with a limit but no Taylor series, as (1-x)*ln(1-x) has at 1."""
    if not np.isnan(formula(np.array([place]))[0]):
        return None
    distances, accuracy = span * _BESIDE, _ACCURACY
    if place != 0:
        # Anywhere else, the nearest numbers are a step of rounding away.
        distances, accuracy = np.spacing(abs(place)) * _STEPS_BESIDE, _MOST_ROUNDING
    t = place + np.append(distances, -distances)
    t = t[~np.isnan(formula(t))]
    around = np.abs(formula(place + span * np.array([-0.3, -0.03, 0.03, 0.3])))
    allowed = accuracy * around[np.isfinite(around)].max(initial=0)
    with np.errstate(all="ignore"):
        if len(t) > 1 and np.ptp(formula(t)) + formula.rounding(t).max() <= allowed:
            return Hole(place, 0.0, float(t[0]))
    return None
