"""Holes, cusps and corners, which are no faults."""

import numpy as np
import pytest
from scipy import optimize, special

import curvecore as cc
from curvecore.analysis.source import Source
from tests.curvecore.examples import close, no_warnings

pytestmark = no_warnings

X = np.arange(41) / 4


def fitted(x, y, formula, **options):
    return cc.build("model", np.column_stack([x, y]), spacing="x", formula=formula, **options)


def slit(x, a, b, centre=0.0):
    return a * np.sinc(b * (x - centre) / np.pi) ** 2


@pytest.mark.parametrize(
    ("formula", "x", "truth", "hole"),
    [
        ("a*(sin(b*x+c)/(b*x+c))^2+d", X, lambda x: slit(x, 2, 2, 4.5) + 0.03, 4.5),
        ("a*(sin(b*x)/(b*x))^2", np.linspace(-5, 5, 40), lambda x: slit(x, 2, 1.3), 0),
        ("a*(sin(b*x)/(b*x))^2", X - 5, lambda x: slit(x, 2, 1.3), 0),
        ("a*(1-cos(b*x))/x^2", X - 10, lambda x: slit(x, 1, 0.5), 0),
        ("a*(x-k)/(1-exp(-(x-k)/s))", X, lambda x: 3 / special.exprel((4 - x) / 1.5), 4),
        ("a*x*ln(x)+b*x", X, lambda x: 2 * special.xlogy(x, x) + x, 0),
        ("a*(x*ln(x)+(1-x)*ln(1-x))", X / 10, lambda x: special.entr(x) + special.entr(1 - x), 1),
        ("a*(x-2)*ln(x-2)+b", X + 2, lambda x: 3 * special.entr(x - 2) + 1, 2),
    ],
)
def test_a_removable_hole_is_filled(formula, x, truth, hole):
    curve = fitted(x, truth(x), formula)
    beside = hole + np.outer([-1, 1], 10.0 ** -np.arange(1, 16)).ravel()
    at = np.clip(np.r_[x, hole, beside, x + 0.1], x[0], x[-1])
    close(curve(at)[:, 1], truth(at), 1e-9)
    close(curve.fit.band(at), [truth(at)] * 2, 1e-8)
    close(curve.fit.r_squared, 1)


def test_a_noisy_point_on_a_hole_counts_like_any_other():
    x = X - 5
    y = slit(x, 2, 1.3) + 0.05 * np.random.default_rng(0).normal(size=len(x))
    values, covariance = optimize.curve_fit(slit, x, y, [2, 1.3], ftol=1e-14)
    fit = fitted(x, y, "a*(sin(b*x)/(b*x))^2").fit
    close(fit.coefficients, values, 1e-6)
    close(fit.errors, np.sqrt(np.diag(covariance)), 1e-6)
    close(fitted(x, y, "a*(sin(b*x)/(b*x))^2", pinned=x == 0)(0)[1], y[20], 1e-9)


def test_typed_bases_and_sources_fill_holes_too():
    points = np.column_stack([X, 1 + 3 * special.exprel(-X)])
    curve = cc.build("least-squares", points, spacing="x", basis="1, (1-exp(-x))/x")
    close(curve.fit.coefficients, [1, 3])
    source = Source("sin(x)/x", count=3)
    close(source.sample()[1], [0, 1])
    close(source.curve(0), [0, 1])


@pytest.mark.parametrize("formula", ["a*sin(x)/x^2", "a*abs(x)/x", "a*ln(abs(x))*sin(x)/x"])
def test_a_pole_or_a_jump_is_no_hole(formula):
    with pytest.raises(cc.CurveError, match="x = 0"):
        fitted(X - 5, np.cos(X), formula)


@pytest.mark.parametrize(
    ("formula", "x", "truth"),
    [
        ("a*x^b", np.arange(9.0), lambda x: 2 * x**0.2),
        ("a*x^b", np.arange(9.0), lambda x: 2 * x**0.02),
        ("a*x^b", np.r_[0, np.geomspace(1e-20, 1, 11)], lambda x: 2 * x**0.1),
        ("a*(8-x)^b", np.arange(9.0), lambda x: 2 * (8 - x) ** 0.1),
        ("a*abs(x-k)^b", np.arange(9.0), lambda x: 2 * np.abs(x - 3.3) ** 0.4),
    ],
)
def test_a_cusp_is_no_pole(formula, x, truth):
    curve, at = fitted(x, truth(x), formula), np.r_[x, (x[:-1] + x[1:]) / 2]
    close(curve(at)[:, 1], truth(at), 1e-9)
    assert curve.bounds[0][1] >= -1e-12


@pytest.mark.parametrize("formula", ["a+c*abs(x-k)", "a+c*abs(x-k)+exp(w*x)"])
def test_a_corner_on_a_point_is_a_minimum(formula):
    x = np.arange(9.0)
    y = 1 + 2 * np.abs(x - 4) + 0.02 * np.random.default_rng(0).normal(size=9) - (x == 4)
    y += np.exp(0.3 * x) if "w" in formula else 0
    free, held = (fitted(x, y, formula, bounds=bounds).fit for bounds in (None, {"k": (4, 4)}))
    close(free.coefficients, held.coefficients, 1e-6)
    assert not [note for note in free.notes if "converge" in note]
