"""Fits with sigma: absolute errors and bands, and χ²."""

import numpy as np
import pytest
from scipy import optimize, stats

import curvecore as cc
from curvecore.curve.fit import ChiSquaredNote
from curvecore.schemes.fitting.refit import refit
from tests.curvecore.examples import close, no_warnings

pytestmark = no_warnings

X = np.linspace(0, 6, 30)
SIGMA = np.linspace(0.02, 0.1, 30)
Y = 3 * np.exp(-0.5 * X) + 1 + SIGMA * np.random.default_rng(2).normal(size=30)
DECAY = "a*exp(-b*x)+c"
FITS = [
    ("model", {"formula": DECAY}),
    ("least-squares", {}),
    ("least-squares", {"basis": "power", "degree": 4}),
    ("least-squares", {"basis": "1, exp(-x/2)"}),
    ("least-squares", {"knots": 1, "free_knots": True}),
    ("least-squares", {"constraints": "decreasing", "pinned": X == 0}),
    ("smoothing-spline", {}),
    ("gaussian-process", {}),
]


def built(scheme, x=X, y=Y, **options):
    return cc.build(scheme, np.column_stack([x, y]), spacing="x", **options)


def decay(x, a, b, c):
    return a * np.exp(-b * x) + c


def test_a_model_agrees_with_scipy():
    values, covariance = optimize.curve_fit(decay, X, Y, [3, 1, 1], 3 * SIGMA, True, ftol=1e-14)
    fit = built("model", formula=DECAY, sigma=3 * SIGMA).fit
    close(fit.coefficients, values, 1e-6)
    close(fit.errors, np.sqrt(np.diag(covariance)), 1e-6)
    close(fit.chi_squared, (((Y - decay(X, *values)) / 3 / SIGMA) ** 2).sum(), 1e-8)
    assert fit.degrees_of_freedom == 27
    half = stats.norm.ppf(0.975) * np.sqrt(covariance[::2, ::2].sum())
    close(np.ptp(fit.band(0)) / 2, half, 1e-6)


@pytest.mark.parametrize(
    ("scheme", "options"), [("model", {}), ("least-squares", {"basis": "power", "degree": 1})]
)
def test_a_line_through_two_known_points_has_errors(scheme, options):
    fit = built(scheme, [0, 2], [1, 5], sigma=[0.3, 0.4], **options).fit
    close(np.sort(fit.errors), [0.25, 0.3])
    close(fit.band(2), 5 + 0.4 * stats.norm.ppf([0.025, 0.975]))
    assert not fit.notes


@pytest.mark.parametrize(("scheme", "options"), FITS)
def test_every_fit_weighs_by_sigma_and_gives_chi_squared(scheme, options):
    weights, y = np.where(np.arange(30) == 7, 0, 1.0), np.where(np.arange(30) == 7, 50, Y)
    curve = built(scheme, y=y, sigma=SIGMA * weights, weights=weights, **options)
    close(curve.fit.chi_squared, weights @ ((y - curve(X)[:, 1]) / SIGMA) ** 2, 1e-6)
    assert 15 < curve.fit.degrees_of_freedom < 28
    assert not [note for note in curve.fit.notes if isinstance(note, ChiSquaredNote)]
    relative = built(scheme, y=y, weights=weights / SIGMA**2, **options)
    close(curve(X), relative(X), 0.02 if scheme == "gaussian-process" else 1e-6)
    assert relative.fit is None or relative.fit.chi_squared is None


@pytest.mark.parametrize(("scheme", "options"), FITS[:4])
def test_errors_and_bands_grow_with_sigma(scheme, options):
    small, large = (built(scheme, sigma=k * SIGMA, **options).fit for k in (0.2, 5))
    np.testing.assert_allclose(large.errors, 25 * small.errors, rtol=1e-6)
    close(np.ptp(large.band(3)), 25 * np.ptp(small.band(3)), 1e-6)
    assert "far above 1" in small.notes[-1]
    assert "far below 1" in large.notes[-1]


def test_a_gaussian_process_takes_its_noise_from_sigma():
    curve = built("gaussian-process", sigma=0.3)
    assert curve.options["noise"] == 0.3
    assert np.ptp(curve.fit.band(3)) > 3 * np.ptp(built("gaussian-process").fit.band(3))
    close(cc.build("gaussian-process", curve.points, **curve.options).net, curve.net)


def test_in_log_y_sigma_is_still_in_the_units_of_y():
    curve = built("model", space="log-y", sigma=SIGMA)
    values, covariance = np.polyfit(X, np.log(Y), 1, w=Y / SIGMA, cov="unscaled")
    close(curve.fit.coefficients, values)
    close(curve.fit.errors, np.sqrt(np.diag(covariance)))
    close(curve.options["sigma"], SIGMA)


def test_dates_keep_the_errors():
    plain = built("model", formula=DECAY, sigma=SIGMA).fit
    dated = built("model", 1.7e9 + 86400 * X, formula=DECAY, sigma=SIGMA, origin=1.7e9, unit="day")
    close(dated.fit.errors, plain.errors, 1e-8)
    close(dated.fit.chi_squared, plain.chi_squared, 1e-8)


@pytest.mark.parametrize("sigma", [SIGMA, 0.05])
def test_the_refit_of_a_drag_keeps_sigma(sigma):
    moved = refit(built("least-squares", sigma=sigma, knots=[2, 4]), [5], [[1.1, 4]])
    whole = built("least-squares", *moved.points.T, sigma=sigma, knots=[2, 4]).fit
    close(moved.fit.errors, whole.errors, 1e-9)
    close(moved.fit.chi_squared, whole.chi_squared, 1e-8)


@pytest.mark.parametrize(
    ("sigma", "reason"),
    [([1, 2], "one per point"), (X, "point 1 must be above"), (1e-200, "small")],
)
def test_a_bad_sigma_is_refused(sigma, reason):
    with pytest.raises(cc.CurveError, match=reason):
        built("model", sigma=sigma)
