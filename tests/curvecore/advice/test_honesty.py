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
