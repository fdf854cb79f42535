"""Finding the law that a table follows."""

import json

import numpy as np
import pytest

import curvecore as cc
from curvecore.laws import search
from curvecore.laws.output import laws_json, laws_text, laws_verdict
from curvecore.laws.search import find_laws, laws_in_steps, laws_of
from curvecore.schemes.named_laws import NAMED_LAWS
from tests.curvecore.examples import close, no_warnings

pytestmark = no_warnings

X = np.linspace(0.5, 10, 30)
NOISE = np.random.default_rng(0).normal(size=30)


@pytest.fixture
def few_laws(monkeypatch):
    names = ("Straight line", "Parabola", "Power", "Logarithm", "Exponential")
    monkeypatch.setattr(search, "NAMED_LAWS", {name: NAMED_LAWS[name] for name in names})


def table(x, y, **fields):
    return cc.Shape.of(np.column_stack([x, y]), mode="function", **fields)


def test_the_law_that_made_the_points_is_first_among_all():
    laws = find_laws(np.column_stack([X, 10 * np.exp(-6 * np.exp(-0.6 * X)) + 0.03 * NOISE]))
    assert laws[0].name == "Gompertz"
    assert len(laws) > 40
    fit = laws[0].curve.fit
    assert (np.abs(fit.coefficients - [10, 6, 0.6]) < 3 * fit.errors).all()


def test_a_term_that_only_meets_the_last_point_does_not_win(monkeypatch):
    names = ("Exponential", "Two exponentials with offset")
    monkeypatch.setattr(search, "NAMED_LAWS", {name: NAMED_LAWS[name] for name in names})
    x = np.linspace(0, 10, 25)
    y = 8 * np.exp(-x / 3) + 2 + np.random.default_rng(1).normal(0, 0.03, 25)
    assert find_laws(np.column_stack([x, y]))[0].name == "Exponential"


def test_laws_that_the_data_cannot_tell_apart_are_tied(few_laws):
    x = 100 + X
    shape = table(x, 3 * x**0.5 + 0.05 * NOISE)
    laws = laws_of(shape)
    tied = {law.name for law in laws[:3] if law.tied}
    assert tied == {"Straight line", "Power", "Logarithm"}
    assert "cannot tell" in laws_verdict(shape, laws, None)


def test_exclusions_pins_dates_and_sigma_are_heeded(few_laws):
    y = 5 * np.exp(-0.4 * X) + 1 + 0.01 * NOISE
    y[4], flags = -999, np.eye(30, dtype=bool)
    fields = {"excluded": flags[4], "pinned": flags[9], "sigma": np.full(30, 0.01)}
    shape = table(86400 * (20_000 + X), y, x_is_date=True, **fields)
    best = laws_of(shape)[0]
    assert (best.name, best.tied) == ("Exponential", False)
    close(best.curve.fit.coefficients, [5, 0.4, 1], 0.03)
    close(best.curve(shape.points[9, 0])[1], y[9], 1e-8)
    assert 10 < best.curve.fit.chi_squared < 80
    close(cc.build("model", shape.points, **shape.options_for(best.spec)).net, best.curve.net, 1e-6)


def test_a_long_table_is_ranked_and_fitted_on_all_its_points(few_laws):
    rng = np.random.default_rng(1)
    x = rng.uniform(1, 10, 20_000)
    y = x + 0.005 * x**2 + 0.5 * rng.normal(size=len(x))
    laws = {law.name: law for law in find_laws(np.column_stack([x, y]))}
    assert not laws["Straight line"].tied
    assert next(iter(laws)) != "Straight line"
    close(laws["Parabola"].curve.fit.coefficients, np.polyfit(x, y, 2), 1e-9)


def test_laws_arrive_one_by_one(few_laws):
    steps = list(laws_in_steps(table(X - 5, X)))
    assert [step.progress for step in steps] == [0.2, 0.4, 0.6, 0.8, 1]
    assert [law.name for law in steps[0].laws] == ["Straight line"]
    assert "Logarithm" not in [law.name for law in steps[-1].laws]


def test_the_output_says_when_no_law_will_do(few_laws):
    for y, verdict in (
        (np.sin(X), "No law fits as well"),
        (2 * np.log(X), "“Logarithm” fits best"),
    ):
        shape = table(X, y + 0.02 * NOISE)
        laws, advice = laws_of(shape), cc.advise(shape.points)
        assert laws_text(shape, laws, advice).startswith(verdict)
    first = json.loads(laws_json(shape, laws, advice))["laws"][0]
    assert first["formula"] == "a*ln(x)+b"
    assert first["parameters"]["a"] == pytest.approx(2, abs=3 * first["errors"]["a"])


@pytest.mark.parametrize(
    ("xy", "reason"), [([(0, 1), (1, 2), (1, 3)], "3 points"), (np.eye(3), "two columns")]
)
def test_refusals_say_why(xy, reason):
    with pytest.raises(cc.CurveError, match=reason):
        find_laws(xy)
