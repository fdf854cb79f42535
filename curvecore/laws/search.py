"""Fitting every named law, and ranking them by the Bayesian information criterion."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from curvecore import progress
from curvecore.advice.adviser import checked_weights
from curvecore.arrays import Array, Indices, as_floats, as_points, frozen
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.numerics.formula import parse_formula
from curvecore.schemes import model
from curvecore.schemes.build import build_checked, checked_settings
from curvecore.schemes.fitting.data import with_sigma
from curvecore.schemes.fitting.nonlinear.structure import linear_parameters
from curvecore.schemes.named_laws import NAMED_LAWS

# A difference of scores below this is under odds of e² to 1, or two standard errors.
_TIE = 4.0
# Every law is tried on so many points of a long table. The best few are then ranked on more.
_TRIED_POINTS = 280
_RANKED_POINTS = 100_000
_FINALISTS = 6
# More points only widen so large a gap in score.
_HOPELESS = 30.0
# Residuals below this share of the range of y are the arithmetic's, and tell no laws apart.
_EXACT = 1e-9
# This share of the largest y is added to its range, so that a level table still has a unit.
_LEAST_RANGE = 1e-4


@dataclass(frozen=True, eq=False)
class Law:
    """A named formula, fitted to a table by `find_laws`.

    Attributes
    ----------
    name : str
        Such as "Arrhenius".
    formula : str
        As the `model` scheme takes it.
    curve : Curve
        The fit to all the points. `curve.fit` has the parameters and their errors.
    tied : bool
        Whether it is one of several best laws that the data cannot tell apart.
    scatter : float
        The standard deviation of the points about it, in the units of y.
    sketch : Curve
        `curve`, or for a long table the fit to a sample of it, which is at hand at once.

    Examples
    --------
    >>> import curvecore as cc
    >>> x = np.arange(1.0, 9)
    >>> best = cc.find_laws(np.column_stack([x, 6 * x / (2 + x)]))[0]
    >>> best.formula, best.curve.fit.coefficients.round(6)
    ('a*x/(K+x)', array([6., 2.]))
    """

    name: str
    formula: str
    scatter: float
    sketch: Curve = field(repr=False)
    _score: float = field(repr=False)
    _shape: Shape = field(repr=False)
    tied: bool = False

    @property
    def spec(self) -> CurveSpec:
        """The curve to put on a shape."""
        return _spec(self.formula)

    @cached_property
    def curve(self) -> Curve:
        """The fit to all the points."""
        if len(self.sketch.points) == len(self._shape):
            return self.sketch
        return _fitted(self._shape, np.arange(len(self._shape)), self.formula, self.sketch)


class LawRanking(NamedTuple):
    """The laws that have been fitted so far, best first, and the share of the work that is done."""

    laws: list[Law]
    progress: float


def find_laws(
    xy: ArrayLike, *, weights: ArrayLike | None = None, sigma: ArrayLike | None = None
) -> list[Law]:
    """Fit about fifty laws from science and engineering to a table, and rank them.

    Parameters
    ----------
    xy : array_like, shape (n, 2)
        The points, in any order. An x may repeat.
    weights : array_like, shape (n,), optional
        One over the variance of each point, up to a common factor; 0 excludes a point.
    sigma : float or array_like of shape (n,), optional
        The known standard deviation of y.

    Returns
    -------
    list of Law
        The best first; among those that are tied, the simplest. A law is left out if it has no
        value or a pole among the points, or as many parameters as there are different x.

    Raises
    ------
    CurveError
        If fewer than three points differ in x.

    Examples
    --------
    >>> import curvecore as cc
    >>> x = np.linspace(280, 400, 9)
    >>> cc.find_laws(np.column_stack([x, 1e5 * np.exp(-3000 / x)]))[0].name
    'Arrhenius'
    """
    points = as_points(xy, "xy")
    if points.shape[1] != 2:
        raise CurveError(f"finding a formula needs two columns, x and y, not {points.shape[1]}")
    if sigma is not None and np.ndim(sigma) == 0:
        sigma = np.full(len(points), as_floats(sigma, "sigma"))
    return laws_of(Shape.of(points, mode="function", weights=weights, sigma=sigma))


def laws_of(shape: Shape) -> list[Law]:
    """`find_laws` for a shape, with its weights, known errors, exclusions, pins and dates."""
    *_, last = laws_in_steps(shape)
    return last.laws


def laws_in_steps(shape: Shape) -> Iterator[LawRanking]:
    """The ranking anew after each law, from the simplest on. Stop asking to cancel the search."""
    shape = shape.bent
    if not shape.function:
        raise CurveError("a formula can be found only for a function y(x), not for a path")
    used = np.flatnonzero(_weights(shape))
    distinct = len(np.unique(shape.points[used, 0]))
    if distinct < 3:
        raise CurveError(f"finding a formula needs 3 points that differ in x; there are {distinct}")
    names = sorted(NAMED_LAWS, key=lambda name: _size(NAMED_LAWS[name]))
    names = [name for name in names if _size(NAMED_LAWS[name]) < distinct]
    rows = _sample(shape, _TRIED_POINTS)
    steps = len(names) + (_FINALISTS if len(rows) < len(shape) else 0)
    laws: list[Law] = []
    for done, name in enumerate(names, 1):
        progress.report("Finding a formula", done / steps)
        laws = _ranked([*laws, *_tried(shape, rows, name)])
        yield LawRanking(laws, done / steps)
    if len(rows) == len(shape):
        return
    rows, finalists = _sample(shape, _RANKED_POINTS), []
    hopeful = [law for law in laws[:_FINALISTS] if law._score < laws[0]._score + _HOPELESS]
    for done, law in enumerate(hopeful, len(names)):
        finalists += _tried(shape, rows, law.name, law.sketch)
        yield LawRanking(laws, done / steps)
    others = [replace(law, tied=False) for law in laws[len(hopeful) :]]
    yield LawRanking(_ranked(finalists) + others, 1.0)


def _spec(formula: str) -> CurveSpec:
    return CurveSpec(model.SCHEME.id, {"formula": formula})


def _size(formula: str) -> int:
    return len(parse_formula(formula, parameters=True).parameters)


def _weights(shape: Shape) -> Array:
    return with_sigma(checked_weights(shape), shape.sigma)


def _sample(shape: Shape, most: int) -> Indices:
    """All the rows if they are few. Otherwise the ends, the pins, and one from each run in x."""
    if len(shape) <= most:
        return np.arange(len(shape))
    used = np.flatnonzero(_weights(shape))
    used = used[np.argsort(shape.points[used, 0], kind="stable")]
    # Uneven, so that no fast wave looks like a slow one.
    places = (np.arange(most) + np.random.default_rng(0).random(most)) / most
    rows = np.union1d(used[(places * len(used)).astype(np.intp)], used[[0, -1]])
    return rows if shape.fit_pins is None else np.union1d(rows, np.flatnonzero(shape.fit_pins))


def _fitted(shape: Shape, rows: Indices, formula: str, near: Curve | None) -> Curve:
    """The formula fitted to some rows: by a short search, or from the answer that is `near`."""
    options: dict[str, Any] = shape.options_for(_spec(formula))
    for option in model.SCHEME.options:
        if option.from_shape and options.get(option.name) is not None:
            options[option.name] = options[option.name][rows]
    if near is not None:
        options["start"] = near.options["start"]
    parsed = parse_formula(formula, parameters=True)
    # One round of guesses covers two nonlinear parameters well.
    nonlinear = len(parsed.parameters) - len(linear_parameters(parsed))
    scheme = model.hurried(rounds=1 if nonlinear <= 2 else 2)
    settings = checked_settings(scheme, options)
    return build_checked(scheme, frozen(shape.points[rows]), settings, closed=False)


def _tried(shape: Shape, rows: Indices, name: str, near: Curve | None = None) -> list[Law]:
    """The law, or nothing if it cannot be fitted."""
    formula, weights = NAMED_LAWS[name], _weights(shape)[rows]
    try:
        curve = _fitted(shape, rows, formula, near)
    except CurveError:
        return []
    x, y = shape.points[rows][weights > 0].T
    weights = weights[weights > 0] / weights.max()
    unit = np.ptp(y) + _LEAST_RANGE * np.abs(y).max() or 1.0
    squares = ((y - curve(x)[:, 1]) / unit) ** 2
    count, size = len(x), _size(formula)
    # The worst miss counts only as much as the next. Otherwise a law could win with a term that
    # does nothing but meet one stray point, as a steep exponential does at an end.
    misses = np.sort(weights * squares)
    misfit = (misses[:-1].sum() + misses[-2]) / weights.sum() + _EXACT**2
    # Schwarz's price of a parameter, raised for few points as Hurvich and Tsai raise Akaike's.
    price = np.log(count) * count / max(count - size - 1, 0.5)
    score = count * np.log(misfit) + size * price
    scatter = unit * np.sqrt(squares.sum() / max(count - size, 1))
    return [Law(name, formula, float(scatter), curve, float(score), shape)]


def _ranked(laws: list[Law]) -> list[Law]:
    laws = sorted(laws, key=lambda law: law._score)
    count = sum(law._score <= laws[0]._score + _TIE for law in laws)
    best = sorted(laws[:count], key=lambda law: _size(law.formula))
    return [replace(law, tied=k < count and count > 1) for k, law in enumerate(best + laws[count:])]
