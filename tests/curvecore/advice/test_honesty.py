"""The stated error and the band agree with the truth, and with points that were held back."""

import numpy as np
import pytest

import curvecore as cc
from tests.curvecore.examples import no_warnings

pytestmark = no_warnings


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.mark.parametrize("count", [220, 221])
def test_the_stated_error_does_not_collapse_in_a_long_table(count):
    x, fine = np.linspace(0.2, 10, count), np.linspace(0.2, 10, 2001)
    advice = cc.advise(np.c_[x, np.tanh(3 * (x - 5)).round(4)])
    assert 1 / 3 < advice.error / rms(cc.y_at(advice.curve, fine) - np.tanh(3 * (fine - 5))) < 3


@pytest.mark.parametrize("sums", [1, 2, 3])
def test_the_stated_error_agrees_with_points_that_were_held_back(sums):
    y = np.random.default_rng(sums).normal(size=601)
    for _ in range(sums):
        y = np.cumsum(y - y.mean())
    x = np.arange(601.0)
    advice = cc.advise(np.c_[x, y][::2])
    miss = rms(cc.y_at(advice.curve, x[1::2]) - y[1::2])
    assert 1 / 3 < np.hypot(advice.error, advice.noise) / miss < 3


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (lambda y: float(f"{y:.2g}"), "2 significant digits"),
        (lambda y: round(y, 1), "1 decimal"),
        (round, "whole numbers"),
        (lambda y: round(4 * y) / 4, "steps of 0.25"),
    ],
)
def test_rounding_is_named_and_counted_in_the_band(written, words):
    def truth(x):
        return 2 + 30 * x / (1 + x)

    x, fine = np.linspace(0, 4, 16), np.linspace(0, 4, 501)
    advice = cc.advise([(at, written(truth(at))) for at in x])
    low, high = advice.band(fine)
    assert f"rounded to {words}" in advice.reason and words in advice.summary
    assert np.mean((low <= truth(fine)) & (truth(fine) <= high)) > 0.9
    assert 1 / 4 < advice.error / rms(cc.y_at(advice.curve, fine) - truth(fine)) < 4


@pytest.mark.parametrize("count", [120, 3000])
@pytest.mark.parametrize("function", [np.sin, np.arctan])
def test_a_dense_staircase_is_smoothed_unless_it_is_said_to_be_exact(function, count):
    x = np.linspace(-2, 4, count)
    points = np.c_[x, function(x).round(1)]
    advice = cc.advise(points)
    errors = cc.y_at(advice.curve, x) - function(x)
    assert not advice.exact and rms(errors) < rms(points[:, 1] - function(x)) / 2
    assert cc.y_at(cc.advise(points, exact=True).curve, x) == pytest.approx(points[:, 1], abs=1e-9)


@pytest.mark.parametrize("function", [np.square, np.abs, np.sign])
def test_whole_numbers_that_are_exact_are_not_taken_for_rounded(function):
    x = np.arange(-15.0, 16)
    advice = cc.advise(np.c_[x, function(x)])
    assert advice.exact and "rounded" not in advice.reason
