"""`advise`, and the `Advice` that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from curvecore.advice import choice
from curvecore.advice.band import DoubtBand, expected_error, next_x
from curvecore.advice.choice import CurveWishes
from curvecore.advice.reason import Findings, Wording, percentage
from curvecore.advice.search import CandidateSearch
from curvecore.advice.survey import Survey
from curvecore.advice.trial import Trial
from curvecore.analysis.measures import turning_points
from curvecore.analysis.reading import y_at
from curvecore.arrays import Array, Indices, as_floats, as_points
from curvecore.curve import Curve
from curvecore.document.edits import x_order
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.numerics.suspects import Suspect
from curvecore.progress import report
from curvecore.reports.rules import NEGLIGIBLE_DIP, setback
from curvecore.reports.suspects import suspects_of, suspects_sentence


@dataclass(frozen=True, eq=False)
class Advice:
    """The curve that `advise` recommends for y(x), why, and how sure it is.

    Attributes
    ----------
    curve : Curve
        The recommended curve, in the data's units.
    spec : CurveSpec
        Its scheme and options. A shape in function mode with the same points and weights builds
        `curve` from it, after sorting them if `needs_sorting`.
    name : str
        The curve in words, such as "a parabola".
    reason : str
        Two sentences: what the points look like, the curve, the error to expect, and what is as
        good. Others follow for χ², if the errors are known, and for any `suspects`.
    ties : tuple of str
        Up to three other kinds of curve that predict the points as well, in words.
    tied_specs : tuple of CurveSpec
        The scheme and options of each tie.
    next_x : float
        Where one more measurement would help most.
    exact : bool
        Whether the points were taken as exact, so that the curve passes through them.
    monotone : bool
        Whether the curve was kept from turning back.
    noise : float
        The standard deviation of the points about the curve; 0 if `exact`.
    error : float
        The root-mean-square error to expect of the curve between the points.
    relative_error : float or None
        That error as a fraction of y, for a curve in log y whose values span more than a decade.
    error_text : str
        The error to two digits: a percentage if there is a `relative_error`, or else with its unit.
    order : ndarray of int, shape (n,), or None
        The rows in order of x, if `spec` needs them so and they are not.
    summary : str
        One short line: the curve, why, and the error to expect.
    suspects : tuple of Suspect
        The points that look wrong. They count like any other until they are excluded.
    chi_squared, degrees_of_freedom : float or None
        With `sigma`, the sum of the squared residuals in units of it, and what that should be near.

    Examples
    --------
    >>> import curvecore as cc
    >>> advice = cc.advise([(0, 1), (1, 3), (2, 5), (4, 9), (5, 11)])
    >>> advice.name, advice.exact, advice.monotone, advice.next_x
    ('a straight line', True, True, 3.0)
    """

    curve: Curve
    spec: CurveSpec
    name: str
    reason: str
    ties: tuple[str, ...]
    tied_specs: tuple[CurveSpec, ...] = field(repr=False)
    next_x: float
    exact: bool
    monotone: bool
    noise: float
    error: float
    relative_error: float | None
    error_text: str = field(repr=False)
    order: Indices | None = field(repr=False)
    _band: DoubtBand = field(repr=False)
    summary: str = field(default="", repr=False)
    suspects: tuple[Suspect, ...] = ()
    chi_squared: float | None = None
    degrees_of_freedom: float | None = None

    @property
    def needs_sorting(self) -> bool:
        """Whether `spec` is an interpolant, and the rows must first be put in `order`."""
        return self.order is not None

    def band(self, x: ArrayLike) -> tuple[Array, Array]:
        """The range of y that the points leave undecided.

        It is meant to hold about 95% of the true curve. It leaves out the noise of a new point.
        With a `relative_error` it is in proportion to y, and stays above zero. Around a `monotone`
        curve it holds only what such a curve could do.

        Parameters
        ----------
        x : array_like, any shape

        Returns
        -------
        low, high : ndarray, each of the shape of `x`
            NaN outside the range of the points.

        Raises
        ------
        CurveError
            If `x` is not finite numbers.

        Examples
        --------
        >>> import curvecore as cc
        >>> x = np.linspace(0, 3, 7)
        >>> low, high = cc.advise(np.column_stack([x, np.sin(x)])).band(1.25)
        >>> bool(low < np.sin(1.25) < high)
        True
        """
        at = as_floats(x, "x")
        return self._band.around(at, y_at(self.curve, at))


def advise(
    xy: ArrayLike,
    exact: bool | None = None,
    monotone: bool | None = None,
    *,
    weights: ArrayLike | None = None,
    labels: Sequence[str] = (),
    x_is_date: bool = False,
    sigma: ArrayLike | None = None,
) -> Advice:
    """Recommend a curve y(x) for a table, by trying schemes, options and logarithmic axes.

    Parameters
    ----------
    xy : array_like, shape (n, 2)
        The points, in any order. An x may repeat.
    exact : bool, optional
        True if the curve must pass through the points, False if they are noisy. By default the
        points decide.
    monotone : bool, optional
        True if the curve must only rise or only fall, False if it need not. By default, points
        that only rise or only fall get a curve that does so to the eye.
    weights : array_like, shape (n,), optional
        One over the variance of each point, up to a common factor; 0 excludes a point.
    labels : pair of str, optional
        The names of x and y for the reason. A unit in brackets, as in "Voltage [V]", is used too.
    x_is_date : bool
        Whether x is seconds since 1970, which the reason then gives as a date.
    sigma : float or array_like, shape (n,), optional
        The known standard error of each y. The band then follows from it, not from the scatter.

    Returns
    -------
    Advice

    Raises
    ------
    CurveError
        If fewer than two points differ in x, or if `exact` is asked of points that share an x but
        not a y, or together with `monotone` of points that both rise and fall.

    Examples
    --------
    >>> import curvecore as cc
    >>> x = np.array([1, 2, 5, 10, 20, 50, 100])
    >>> advice = cc.advise(np.column_stack([x, 3 * x**-0.5]))
    >>> advice.name
    'a power law (a straight line on log-log axes)'
    >>> round(float(cc.y_at(advice.curve, 9)), 9)
    1.0
    """
    points = as_points(xy, "xy")
    if points.shape[1] != 2:
        raise CurveError(f"advice needs two columns, x and y, not {points.shape[1]}")
    if isinstance(labels, str) or not all(isinstance(label, str) for label in labels):
        raise CurveError("labels must be two names, one for x and one for y")
    if sigma is not None and as_floats(sigma, "sigma").ndim == 0:
        sigma = np.full(len(points), sigma)
    shape = Shape.of(
        points,
        mode="function",
        weights=weights,
        sigma=sigma,
        labels=tuple(labels),
        x_is_date=x_is_date,
    )
    return advise_shape(shape, exact, monotone)


def advise_shape(shape: Shape, exact: bool | None = None, monotone: bool | None = None) -> Advice:
    """`advise` for a shape in function mode, with all that the shape knows of its points."""
    if not shape.function:
        raise CurveError("advice is for a function y(x), and these points are read as a path")
    shape = shape.bent
    weights = checked_weights(shape)
    words = Wording.of(shape)
    # Candidates that overflow are expected, and are dropped.
    with np.errstate(all="ignore"):
        survey = Survey.of(shape.points, weights, shape.fit_pins, shape.sigma)
        wishes = CurveWishes.of(survey, _answer(exact, "exact"), _answer(monotone, "monotone"))
        _check_possible(survey, wishes, words)
        search = CandidateSearch(survey, wishes)
        search.run()
        voters = choice.credible(search.trials, search.lacking, wishes, search.rounding)
        ranking = choice.ranked(search.trials, voters, wishes)
        chosen, curve, order = _first_that_holds(shape, ranking, wishes)
        dips = bool(wishes.direction) and chosen.setback(wishes.direction) > NEGLIGIBLE_DIP
        band = DoubtBand.of(chosen, voters, 0 if dips else wishes.direction, search.rounding)
    later = ranking[ranking.index(chosen) + 1 :] if len(survey.rows) > 2 else []
    tied = choice.ties(chosen, [trial for trial in later if trial in voters])
    best_x = next_x(chosen, band, shape.x_is_date)
    error = max(expected_error(band.widths[survey.inside]), survey.size * survey.rounding)
    relative_error, error_text = None, words.height(error)
    if band.proportional:
        relative_error = max(expected_error(band.relative_widths[survey.inside]), survey.rounding)
        error_text = percentage(relative_error)
    rounding = search.rounding if search.rounding and search.rounding.explains(chosen) else None
    doubtful = choice.could_be_noisy(chosen, voters, wishes)
    findings = Findings(chosen, tied, wishes, words, error, error_text, best_x, rounding, doubtful)
    suspects = suspects_of(shape)
    ratio = chosen.reduced_chi_squared
    return Advice(
        curve=curve,
        spec=chosen.spec,
        name=words.curve(chosen),
        reason=f"{findings.reason} {suspects_sentence(suspects)}".rstrip(),
        ties=tuple(map(words.curve, tied)),
        tied_specs=tuple(trial.spec for trial in tied),
        next_x=best_x,
        exact=chosen.meets_points and (shape.sigma is None or bool(wishes.exact)),
        monotone=bool(wishes.direction) and not dips,
        noise=0.0 if chosen.meets_points else chosen.noise * survey.size,
        error=error,
        relative_error=relative_error,
        error_text=error_text,
        order=order,
        _band=band,
        summary=findings.summary,
        suspects=tuple(suspects),
        chi_squared=None if ratio is None else ratio * chosen.spare_rows,
        degrees_of_freedom=None if ratio is None else chosen.spare_rows,
    )


def _answer(given: object, name: str) -> bool | None:
    if given is None:
        return None
    if not isinstance(given, bool | np.bool_):
        raise CurveError(f"{name} must be True, False or None, not {given!r:.40}")
    return bool(given)


def _check_possible(survey: Survey, wishes: CurveWishes, words: Wording) -> None:
    if not wishes.exact:
        return
    if survey.repeats_differ:
        place = words.place(survey.rows[np.abs(survey.scatter).argmax(), 0])
        raise CurveError(f"the points cannot be exact: they have more than one y at {place}")
    against = -wishes.direction * np.diff(survey.y) / survey.size
    if wishes.strict and against.max() > survey.rounding:
        raise CurveError(
            "no monotone curve passes through points that both rise and fall, as these do after "
            + words.place(survey.x[against.argmax()])
        )


def _first_that_holds(
    shape: Shape, ranking: Sequence[Trial], wishes: CurveWishes
) -> tuple[Trial, Curve, Indices | None]:
    """The best trial whose real curve can be built, and does what the trial promised."""
    in_order = x_order(shape.points) != 0
    problem = "no curve does all that was asked; leave exact or monotone open"
    for trial in ranking:
        report("Building the curve", 0.95)
        try:
            spec, order = trial.spec, None
            if spec.entry.interpolates and not in_order:
                order = np.argsort(shape.points[:, 0], kind="stable")
            curve = (shape if order is None else shape.subset(order)).build_curve(spec)
        except CurveError as refusal:
            problem = str(refusal)
            continue
        if _holds(trial, curve, wishes):
            return trial, curve, order
    raise CurveError(problem)


def _holds(trial: Trial, curve: Curve, wishes: CurveWishes) -> bool:
    survey = trial.survey
    if trial.meets_points:
        misses = np.abs(curve(survey.x)[:, 1] - survey.y) / survey.size
        # Where points all but share an x, rounding can keep a fit from them.
        if misses.max() > survey.negligible:
            return False
    if not wishes.direction:
        return True
    dip = setback(wishes.direction * curve(turning_points(curve, 1))[:, 1])
    return wishes.allow_dip(trial, dip / survey.size)


def checked_weights(shape: Shape) -> Array:
    """Each point's weight in a fit."""
    weights = np.ones(len(shape)) if shape.fit_weights is None else shape.fit_weights
    if (negative := np.flatnonzero(weights < 0)).size:
        raise CurveError(f"the weight of point {negative[0] + 1} must be zero or more")
    return weights
