"""The advice heeds what the user knows: exclusions, pins, noise and errors."""

import json
from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.advice.adviser import advise_shape
from curvecore.advice.applying import same_question
from curvecore.advice.output import advice_json, advice_text
from tests.curvecore.examples import close, no_warnings

pytestmark = no_warnings


def noise(size, count, seed=0):
    return np.random.default_rng(seed).normal(0, size, count)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def table(x, y, **more):
    return cc.Shape.of(np.c_[x, y], mode="function", **more)


@pytest.mark.parametrize("seed", [5, 7, 21])
def test_points_said_to_be_noisy_keep_their_wave(seed):
    x = np.linspace(0, 10, 21)
    truth = np.exp(-x / 3) * np.cos(2.5 * x)
    advice = cc.advise(np.c_[x, truth + noise(0.05, 21, seed)], exact=False)
    assert not advice.exact and rms(cc.y_at(advice.curve, x) - truth) < 0.07


@pytest.mark.parametrize("excluded", [(0, 0), (-3, 5), (4, -999)])
def test_an_excluded_point_needs_no_logarithm(excluded):
    x = np.array([1, 2, 5, 10, 20, 50, 100])
    advice = cc.advise([excluded, *np.c_[x, 3 * x**0.4]], weights=[0, *np.ones(7)])
    assert advice.name.startswith("a power law") and advice.error < 1e-6
    assert cc.y_at(advice.curve, 1.4) == pytest.approx(3 * 1.4**0.4, rel=1e-8)
    assert 1 < advice.next_x < 100


@pytest.mark.parametrize("seed", range(4))
def test_the_curve_reaches_an_excluded_zero_unless_log_x_is_clearly_better(seed):
    x = np.linspace(0, 1, 15)
    y = np.where(x == 0, 0, 20 + 70 * np.exp(-3 * x) + noise(1.4, 15, seed))
    assert cc.advise(np.c_[x, y], weights=x > 0).curve.domain == (0, 1)


def test_points_outside_the_fit_range_have_no_say():
    x = np.arange(12.0)
    advice = advise_shape(table(x, np.minimum(2 * x - 1, 13), fit_range=(0, 7)))
    assert advice.name == "a straight line" and advice.error < 1e-6


@pytest.mark.parametrize(("count", "repeats"), [(20, 1), (8, 3), (300, 1)])
@pytest.mark.parametrize("function", [np.sqrt, lambda x: 2 + np.sin(2 * x)])
def test_the_advised_curve_meets_the_pins_and_smooths_the_rest(function, count, repeats):
    x = np.repeat(np.linspace(0.5, 5, count), repeats)
    y, pins = function(x) + noise(0.1, len(x)), [0, len(x) // 2]
    advice = advise_shape(table(x, y, pinned=np.isin(np.arange(len(x)), pins)))
    close(cc.y_at(advice.curve, x[pins]), y[pins], 1e-9)
    close(*advice.band(x[pins]), 1e-9)
    assert not advice.exact and rms(cc.y_at(advice.curve, x) - function(x)) < 0.1


def test_a_pin_off_the_line_is_part_of_the_search():
    x = np.linspace(0, 10, 30)
    y = np.where(x == 0, 4, x + noise(0.1, 30))
    advice = advise_shape(table(x, y, pinned=x == 0))
    # A line forced through the pin would miss the others by about 2.
    close(cc.y_at(advice.curve, 0), 4, 1e-9)
    assert rms(cc.y_at(advice.curve, x[4:]) - x[4:]) < 0.15


def test_pins_that_contradict_each_other_are_refused():
    with pytest.raises(cc.CurveError, match="pinned points 2 and 3 differ"):
        advise_shape(table([0, 1, 1, 2], [0, 1, 2, 3], pinned=[0, 1, 1, 0]))


@pytest.mark.parametrize(
    "change",
    [
        {"pinned": np.array([True, False, False])},
        {"excluded": np.array([True, False, False])},
        {"weights": np.arange(3.0)},
        {"sigma": np.ones(3)},
        {"fit_range": (0, 1)},
        {"labels": ("t", "U [V]")},
    ],
)
def test_whatever_the_advice_heeds_asks_for_it_anew(change):
    shape = table([0, 1, 2], [0, 1, 4])
    assert same_question(shape, replace(shape, name="Other", curves=(cc.CurveSpec("linear"),)))
    assert not same_question(shape, replace(shape, **change))


def test_known_errors_give_the_textbook_line_chi_squared_and_band():
    x = np.linspace(-5, 5, 30)
    sigma = np.linspace(0.1, 0.5, 30)
    y = 2 * x + sigma * noise(1, 30)
    advice = cc.advise(np.c_[x, y], sigma=sigma)
    line, covariance = np.polyfit(x, y, 1, w=1 / sigma, cov="unscaled")
    assert advice.name == "a straight line" and advice.degrees_of_freedom == 28
    close(cc.y_at(advice.curve, x), np.polyval(line, x), 1e-9)
    assert advice.chi_squared == pytest.approx((((y - np.polyval(line, x)) / sigma) ** 2).sum())
    low, high = advice.band(0)
    assert 1.9 < (high - low) / 2 / np.sqrt(covariance[1, 1]) < 3.5
    assert "agrees with the known errors" in advice.summary and "far" not in advice.reason


def test_with_known_errors_the_band_does_not_follow_the_scatter():
    x = np.arange(20.0)
    small, large = (cc.advise(np.c_[x, 2 * x - 7], sigma=sigma) for sigma in (0.01, 0.1))
    assert large.name == "a straight line" and not large.exact
    assert large.error / small.error == pytest.approx(10, rel=0.2)
    assert 0.5 < large.error / (0.1 * np.sqrt(2 / 20)) < 2 and "far below 1" in large.reason
    assert "far above 1" in cc.advise(np.c_[x, x + noise(0.3, 20)], sigma=0.1).reason


def test_small_known_errors_show_that_a_zigzag_is_real():
    points = np.c_[np.arange(8.0), [0, 1, 0.1, 0.9, 0, 1.1, 0.2, 1]]
    close(cc.y_at(cc.advise(points, sigma=0.01).curve, points[:, 0]), points[:, 1], 0.03)
    assert cc.advise(points, sigma=0.5).name in ("a constant", "a straight line")


@pytest.mark.parametrize("count", [25, 300])
@pytest.mark.parametrize(
    "function", [np.exp, lambda x: np.sin(2 * x) + 2, lambda x: abs(x - 2) + 1]
)
def test_the_curve_that_is_built_is_the_one_that_was_tried_with_known_errors(function, count):
    x = np.linspace(0.5, 5, count)
    sigma = 0.03 * function(x)
    y = function(x) + sigma * noise(1, count)
    advice = advise_shape(table(x, y, sigma=sigma))
    squares = (((y - cc.y_at(advice.curve, x)) / sigma) ** 2).sum()
    assert advice.chi_squared == pytest.approx(squares, rel=1e-3)
    assert 0.5 < squares / advice.degrees_of_freedom < 1.6
    low, high = advice.band(x)
    assert np.mean((low < function(x)) & (function(x) < high)) > 0.85


@pytest.mark.parametrize("sigma", [0, [1, 2], [1, -1, 1], "small"])
def test_errors_that_cannot_be_are_refused(sigma):
    with pytest.raises(cc.CurveError, match="sigma"):
        cc.advise([(0, 0), (1, 1), (2, 4)], sigma=sigma)


def test_a_wrong_point_is_named_until_it_is_excluded():
    x = np.arange(15.0)
    shape = table(x, np.where(x == 6, -999, 20 + x + noise(0.2, 15)))
    advice = advise_shape(shape)
    assert [suspect.row for suspect in advice.suspects] == [6]
    assert "Point 7 looks wrong" in advice.reason and "Point 7" in advice_text(shape, advice)
    assert json.loads(advice_json(shape, advice))["suspects"][0]["row"] == 6
    mended = advise_shape(replace(shape, excluded=x == 6))
    assert not mended.suspects and "wrong" not in mended.reason
