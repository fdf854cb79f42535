"""The options of the model scheme, and what its fit reports."""

import numpy as np
import pytest
from scipy import optimize, stats

import curvecore as cc
from curvecore.numerics.formula import parse_formula
from tests.curvecore.examples import close, no_warnings

pytestmark = no_warnings

X = np.linspace(0, 10, 30)
NOISE = 0.02 * np.random.default_rng(1).normal(size=30)
Y = 3 * np.exp(-0.5 * X) + 1 + NOISE
DECAY = "a*exp(-b*x)+c"


def decay(x, a, b, c):
    return a * np.exp(-b * x) + c


def fitted(formula=DECAY, x=X, y=Y, **options):
    return cc.build("model", np.column_stack([x, y]), spacing="x", formula=formula, **options)


def by_scipy(function, start, x=X, y=Y, **options):
    values, covariance = optimize.curve_fit(function, x, y, start, ftol=1e-14, **options)
    return values, np.sqrt(np.diag(covariance)), covariance


def flags(*numbers):
    return np.isin(np.arange(30), numbers)


def test_weighted_values_errors_and_band_agree_with_scipy():
    weights = np.linspace(0.5, 4, 30)
    values, errors, covariance = by_scipy(decay, [3, 0.5, 1], sigma=weights**-0.5)
    fit = fitted(x=X[::-1], y=Y[::-1], weights=weights[::-1]).fit
    assert fit.terms == ("a", "b", "c")
    close(fit.coefficients, values, 1e-7)
    close(fit.errors, errors, 1e-7)
    slopes = np.array([1, -4 * values[0], np.exp(4 * values[1])]) * np.exp(-4 * values[1])
    half = stats.t.ppf(0.975, 27) * np.sqrt(slopes @ covariance @ slopes)
    close(fit.band(4), decay(4, *values) + np.array([-half, half]), 1e-7)
    total = weights @ (Y - np.average(Y, weights=weights)) ** 2
    close(fit.r_squared, 1 - weights @ (Y - decay(X, *values)) ** 2 / total)


def test_a_point_of_no_weight_has_no_say():
    fit = fitted(y=np.where(flags(4), 100, Y), weights=np.where(flags(4), 0, 1)).fit
    close(fit.errors, by_scipy(decay, [3, 0.5, 1], np.delete(X, 4), np.delete(Y, 4))[1], 1e-7)


@pytest.mark.parametrize("formula", cc.SCHEMES["model"].option("formula").choices[::6])
def test_the_equation_of_a_usual_formula_rebuilds_its_curve(formula):
    curve, x = fitted(formula, x=X + 1), np.linspace(1, 11, 77)
    close(parse_formula(curve.fit.equation)(x), curve(x)[:, 1], 1e-6)
    close(fitted(curve.fit.equation, x=X + 1)(x), curve(x), 1e-6)


@pytest.mark.parametrize(
    ("bounds", "note"),
    [
        ({"b": (None, 0.3)}, "b is on its upper bound, 0.3."),
        ({"c": (1.2, 5), "a": (0, None)}, "c is on its lower bound, 1.2."),
    ],
)
def test_bounds_hold_and_are_noted(bounds, note):
    ends = np.array([bounds.get(name, (None, None)) for name in "abc"], dtype=float)
    lows, highs = np.nan_to_num(ends[:, 0], nan=-np.inf), np.nan_to_num(ends[:, 1], nan=np.inf)
    fit = fitted(bounds=bounds).fit
    close(fit.coefficients, by_scipy(decay, [3, 0.2, 2], bounds=(lows, highs))[0], 1e-5)
    assert fit.notes[0] == note


def test_equal_bounds_fix_a_parameter():
    values, errors, _ = by_scipy(lambda x, a, c: decay(x, a, 0.4, c), [3, 1])
    fit = fitted(bounds={"b": (0.4, 0.4)}).fit
    close(fit.coefficients, np.insert(values, 1, 0.4), 1e-7)
    close(fit.errors, np.insert(errors, 1, 0), 1e-7)


def test_a_pin_is_the_same_as_eliminating_a_parameter():
    def through(x, a, b):
        return decay(x, a, b, 0) - decay(X[9], a, b, 0) + Y[9]

    values, errors, _ = by_scipy(through, [3, 0.5], X[~flags(4, 9)], Y[~flags(4, 9)])
    curve = fitted(pinned=flags(4, 9), weights=np.where(flags(4), 0, 1))
    close(curve(X[9])[1], Y[9])
    close(curve.fit.coefficients[:2], values, 1e-6)
    close(curve.fit.errors[:2], errors, 1e-6)


def test_pins_hold_where_no_parameter_is_linear():
    close(fitted("exp(a-b*x)+1", pinned=flags(7))(X[7])[1], Y[7], 1e-10)


@pytest.mark.parametrize(
    ("formula", "options", "note"),
    [
        ("a*b*x+c", {}, "a and b are not determined"),
        (DECAY, {"y": 2 * X + 5 * NOISE}, "a, b and c are barely determined"),
        ("a*x^b", {"x": 1.7e9 + X}, "did not converge"),
        ("a*x^2+bx", {}, "write b*x"),
        ("a*x+e", {}, "Euler"),
    ],
)
def test_notes_warn(formula, options, note):
    assert note in " ".join(fitted(formula, **options).fit.notes)


def test_only_undetermined_parameters_have_infinite_errors():
    errors = fitted("a*b*x+c").fit.errors
    close(errors, [np.inf, np.inf, stats.linregress(X, Y).intercept_stderr])


def test_a_start_that_leads_nowhere_is_set_aside():
    close(fitted(start={"a": 1, "b": -1e4, "c": 1}).fit.coefficients, fitted().fit.coefficients)


def test_a_polynomial_over_timestamps_keeps_its_digits():
    x = np.arange(30.0)
    curve = fitted("a*x^2-b*x+c", x=1e9 + x, y=(x - 10) ** 2)
    np.testing.assert_allclose(curve.fit.coefficients, [1, 2e9 + 20, (1e9 + 10) ** 2], rtol=1e-12)
    close(curve(1e9 + x)[:, 1], (x - 10) ** 2, 1e-9)
    close(parse_formula(curve.fit.equation)(1e9 + x), (x - 10) ** 2, 1e-9)


def test_an_exponential_over_timestamps_is_measured_from_the_first():
    late = fitted(x=1.7e9 + X)
    close(late.fit.coefficients, fitted().fit.coefficients, 1e-6)
    close(parse_formula(late.fit.equation)(1.7e9 + X), late(1.7e9 + X)[:, 1], 1e-6)
    assert "measured from 1700000000" in late.fit.notes[0]


@pytest.mark.parametrize(
    ("formula", "shift", "options"),
    [("a*x^2+b*x+c", 2000, {}), (DECAY, 1.7e9, {}), (DECAY, 1.7e9, {"origin": 1.7e9})],
)
def test_the_band_does_not_depend_on_where_x_is_measured_from(formula, shift, options):
    function = decay if formula == DECAY else lambda x, a, b, c: a * x**2 + b * x + c
    values, _, covariance = by_scipy(function, [3, 0.5, 1])
    slopes = optimize.approx_fprime(values, lambda values: function(X, *values))
    half = stats.t.ppf(0.975, 27) * np.sqrt(((slopes @ covariance) * slopes).sum(axis=1))
    low, high = fitted(formula, x=X + shift, **options).fit.band(X + shift)
    np.testing.assert_allclose((high - low) / 2, half, rtol=1e-4)


def test_terms_that_nearly_cancel_still_give_a_curve():
    close(fitted(y=2 * X + 1)(X)[:, 1], 2 * X + 1, 1e-5)


def test_each_coordinate_of_a_closed_path_has_its_own_parameters():
    t = np.arange(12) * np.pi / 6
    points = np.column_stack([3 * np.cos(t), 2 * np.sin(t) + 1])
    curve = cc.build("model", points, spacing="uniform", closed=True, formula="a*sin(b*t+c)+d")
    close(curve.fit.coefficients.T, [[3, np.pi / 6, np.pi / 2, 0], [2, np.pi / 6, 0, 1]], 1e-8)
    assert curve.fit.errors.shape == (4, 2)
    assert curve.options["start"]["a[2]"] == pytest.approx(2)
    close(cc.build("model", points, closed=True, **curve.options).net, curve.net, 1e-8)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"start": {"q": 1}}, "start names “q”.*it has a, b, c"),
        ({"bounds": {"x": (0, 1)}}, "bounds names “x”"),
        ({"x": [0, 1, 1], "y": [1, 2, 3]}, "3 different x; there are 2"),
        ({"formula": "a*ln(x)+b"}, "undefined at x = 0"),
        ({"formula": "a*x*exp(-b*x)", "x": 1e9 + X, "y": X / np.exp(X)}, r"write \(x - 1000000000"),
        ({"pinned": flags(0, 9, 20, 25)}, "pinned points 1, 10, 21, 26"),
        ({"pinned": [True]}, "one per point"),
    ],
)
def test_refusals_say_why(options, reason):
    with pytest.raises(cc.CurveError, match=reason):
        fitted(**options)
