"""Finding a model's parameters with no start values."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import curvecore as cc
from curvecore.curve.fit import PatternNote, ScatterNote
from curvecore.numerics.formula import parse_formula
from curvecore.schemes.fitting.nonlinear import search, solve
from tests.curvecore.examples import close, no_warnings

pytestmark = no_warnings

EVEN = np.linspace(0, 1, 60)
NOW = 1.7e9
# The residuals of NIST's own certified fits bear these out. Durbin and Watson's statistic, which
# is near 2 without a pattern, is 1.41, 0.05 and 0.56. Chwirut1's scatter grows 1.8-fold.
NIST_NOTES = {
    "Bennett5": [PatternNote],
    "Kirby2": [PatternNote],
    "Misra1a": [PatternNote],
    "Chwirut1": [ScatterNote],
}


def fitted(x, y, formula, **options):
    return cc.build("model", np.column_stack([x, y]), spacing="x", formula=formula, **options)


def test_nist_certified_values_and_errors(public_data):
    benchmark = runpy.run_path(Path(__file__).parents[5] / "benchmarks" / "models.py")
    paths = sorted((public_data / "nist-nonlinear").glob("*.dat"))
    assert paths
    for path in paths:
        curve, values, errors, _, notes = benchmark["score"](benchmark["read_reference"](path))
        assert min(curve, values) >= 4, path.name
        assert errors >= 3, path.name
        assert list(map(type, notes)) == NIST_NOTES.get(path.stem, []), path.name


# The values are the tidy ones: positive widths and amplitudes, small phases, terms in order.
@pytest.mark.parametrize(
    ("formula", "x", "values"),
    [
        ("a*exp(-b*x)+c", 1e-6 * EVEN, [3e-9, 4e6, -1e-9]),
        ("a*exp(-x/p)+b*exp(-x/q)", 1e5 * EVEN, [2e8, 5e4, 1e8, 4e3]),
        ("a*x^b", np.geomspace(1e-3, 1e3, 30), [7, -1.5]),
        ("a/(1+exp(-k*(x-x0)))+c", NOW + 1e4 * EVEN, [-5, 2e-3, NOW + 7e3, 100]),
        ("a*exp(-(x-mu)^2/(2*sigma^2))+c", 500 + EVEN, [-2, 500.8, 0.02, 1e3]),
        ("a/(1+((x-p)/v)^2)+b/(1+((x-q)/w)^2)", EVEN, [1, 0.3, 0.05, 3, 0.5, 0.1]),
        ("a*sin(omega*x+phi)+c", EVEN, [2, 150, -3, 1]),
        ("a*exp(-x/tau)*cos(2*pi*f*x+p)", 1e-3 * EVEN, [5, 4e-4, 9e3, 1]),
        ("(a+b*x)/(1+c*x)", 40 * EVEN, [1, -2, 0.3]),
        ("top*x^n/(K^n+x^n)", np.geomspace(1e-9, 1e-4, 20), [80, 1.7, 3e-8]),
        ("Vmax*x/(Km+x)", np.tile([8, 1, 4, 0.5, 2], 3), [12, 1.5]),
        ("A*exp(-E/(8.314*x))", 280 + 100 * EVEN, [1e13, 9e4]),
        ("exp(a+b*x)", EVEN, [-20, 3]),
        ("a*erf((x-m)/s)+c", 50 + EVEN, [2, 50.4, 0.1, 1]),
        ("min(a*x+b,c)", 100 * EVEN, [0.2, 1, 9]),
        ("a+b*max(x-k,0)", 100 * EVEN, [1, 3, 71]),
        ("a*sign(x)*abs(x)^p", EVEN - 0.4, [2, 0.6]),
        ("a*ln(x-b)", 10 + EVEN, [2, 9.9]),
    ],
)
def test_the_parameters_that_made_the_data_are_found(formula, x, values):
    fit = fitted(x, parse_formula(formula, parameters=True)(x, values), formula).fit
    np.testing.assert_allclose(fit.coefficients, values, rtol=1e-6)
    assert not fit.notes


def test_the_slowest_of_the_waves_through_the_points_is_chosen():
    x = np.arange(12.0)
    y = 2 * np.sin((0.7 + 4 * np.pi) * x + 0.4)
    close(fitted(x, y, "a*sin(b*x+c)").fit.coefficients, [2, 0.7, 0.4], 1e-8)
    chosen = fitted(x, y, "a*sin(b*x+c)", start={"b": 7})
    close(chosen.fit.coefficients, [2, 0.7 + 2 * np.pi, 0.4], 1e-8)


@pytest.mark.parametrize("seed", [5, 9, 15])
def test_a_fast_wave_that_fits_few_points_by_luck_is_passed_over(seed):
    rng = np.random.default_rng(seed)
    x = np.sort(rng.uniform(0, 10, 6))
    y = 2 * np.sin(0.8 * x + 1) + 1 + 0.15 * rng.normal(size=6)
    assert fitted(x, y, "a*sin(b*x+c)+d").fit.coefficients[1] == pytest.approx(0.8, abs=0.2)


def test_a_wave_over_timestamps_is_followed_to_its_minimum():
    x = NOW + 1e4 * np.linspace(0, 1, 300)
    truth = np.sin(1.9e-3 * (x - NOW) + 1)
    for seed in range(3):
        y = truth + 1e-3 * np.random.default_rng(seed).normal(size=len(x))
        late, early = (fitted(at, y, "a*sin(b*x+c)+d") for at in (x, x - NOW))
        close(late(x)[:, 1], early(x - NOW)[:, 1], 1e-5)
        assert not late.fit.notes


def test_a_fit_that_is_closer_only_by_its_rounding_is_not_weighed(monkeypatch):
    x = NOW + 1e4 * np.linspace(0, 1, 300)
    y = np.sin(1.9e-3 * (x - NOW) + 1) + 1e-3 * np.random.default_rng(0).normal(size=len(x))
    choose = search._choose

    def with_a_lucky_alias(problem, candidates):
        best = min(candidates, key=lambda each: each.cost)
        alias = search.Candidate(np.array([1, 770, -1.3e12, 0]), 0.9 * best.cost, 700, None)
        return choose(problem, [*candidates, alias])

    monkeypatch.setattr(search, "_choose", with_a_lucky_alias)
    fit = fitted(x, y, "a*sin(w*x+c)+d").fit
    assert fit.coefficients[1] == pytest.approx(1.9e-3, rel=1e-4)
    assert not fit.notes


def test_a_pole_that_fits_only_noise_is_passed_over():
    y = EVEN + np.where(np.arange(60) == 30, 0.5, 0.02 * np.random.default_rng(0).normal(size=60))
    curve = fitted(EVEN, y, "(a+b*x+c*x^2)/(1+d*x)")
    assert 1 + curve.fit.coefficients[3] > 0
    assert "pole" in " ".join(curve.fit.notes)


@pytest.mark.parametrize("formula", ["a/(x-b)", "a/(x-b)^2"])
def test_a_pole_in_the_data_is_refused_by_place(formula):
    y = parse_formula(formula, parameters=True)(EVEN, [1, 0.43])
    with pytest.raises(cc.CurveError, match=r"pole.*near x = 0\.43"):
        fitted(EVEN, y, formula)


@pytest.mark.parametrize(
    ("formula", "values"),
    [("a*exp(-((x-m)/s)^2)", [20, 61, 0.05]), ("a*sin(b*x+c)", [0.15, 3, 1])],
)
def test_a_narrow_or_faint_feature_is_found_among_many_points(formula, values):
    rng = np.random.default_rng(1)
    x = rng.uniform(0, 100, 20_000)
    y = parse_formula(formula, parameters=True)(x, values) + rng.normal(size=len(x))
    fit = fitted(x, y, formula).fit
    assert (np.abs(fit.coefficients - values) < 4 * fit.errors).all()
    assert (fit.errors < 0.2 * np.array(values)).all()


def test_a_search_is_repeatable_and_is_made_only_when_needed(monkeypatch):
    searches = []
    monkeypatch.setattr(solve, "search", lambda *given: searches.append(1) or search.search(*given))
    y, formula = np.exp(-3 * EVEN) + 0.01 * np.sin(40 * EVEN), "a*exp(-b*x)+c"
    first = fitted(EVEN, y, formula)
    fitted(EVEN, y, formula)
    dragged = fitted(EVEN, y + 0.1 * (EVEN == 1), formula, start=first.options["start"])
    assert len(searches) == 1
    close(dragged.net, fitted(EVEN, y + 0.1 * (EVEN == 1), formula).net, 1e-7)
    solve._searched.cache_clear()
    assert fitted(EVEN, y, formula).options["start"] == first.options["start"]
    assert len(searches) == 3
