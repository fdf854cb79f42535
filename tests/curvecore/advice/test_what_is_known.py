"""The advice heeds what the user knows: exclusions, pins, noise and errors."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.advice import advise_shape
from curvecore.advice.applying import same_question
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
