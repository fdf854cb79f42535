"""Typed source curves, and Runge's phenomenon."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.analysis.source import Source
from tests.curvecore.examples import (
    close,
    no_warnings,
)

pytestmark = no_warnings


@pytest.mark.parametrize(
    ("count", "nodes", "error"),
    [
        (11, "even", 1.9157),
        (21, "even", 59.822),
        (11, "chebyshev", 0.10915),
        (21, "chebyshev", 0.015334),
    ],
)
def test_runge(count, nodes, error):
    source = Source("1/(1+25x^2)", count=count, nodes=nodes)
    curve = cc.build("lagrange", source.sample(), spacing="x")
    assert float(f"{source.largest_error(curve):.5g}") == error


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("sin(200x)", lambda x: np.sin(200 * x)),
        ("abs(x-0.3)", lambda x: abs(x - 0.3)),
        ("sqrt(1-x^2)", lambda x: np.sqrt(1 - x * x)),
        ("cbrt(x-0.123)", lambda x: np.cbrt(x - 0.123)),
        ("exp(-1e6(x-0.3)^2)", lambda x: np.exp(-1e6 * (x - 0.3) ** 2)),
        ("1+exp(-1e8(x-0.305)^2)", lambda x: 1 + np.exp(-1e8 * (x - 0.305) ** 2)),
        ("0", lambda x: 0 * x),
    ],
)
def test_the_curve_follows_the_formula(text, function):
    x = np.linspace(-1, 1, 401)
    close(Source(text).curve(x)[:, 1], function(x), 1e-11)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("1/x", "x = 0"),
        ("1/(x-0.3)", "x = 0.3"),
        ("1/(x-0.3)^2", "x = 0.3"),
        ("tan(2x)", "0.785"),
        ("ln(abs(x-0.3))", "x = 0.3"),
        ("abs(x-0.31)/(x-0.31)", "x = 0.31"),
        ("atan(1/(x-0.31))", "x = 0.31"),
        ("sqrt(x)", "undefined.* between x = -1 and"),
        ("sqrt(abs(x-0.3)-0.0001)", "undefined.* x = 0.[23]"),
        ("sin(1/(x-0.3))", "x = 0.[23]"),
        ("9^9^9^9", "too large"),
    ],
)
def test_poles_jumps_and_gaps_are_refused_with_their_place(text, place):
    with pytest.raises(cc.CurveError, match=place):
        Source(text)


def test_a_source_whose_joints_are_all_zeros_is_counted_rightly():
    axis = cc.Line((0, 0), (1, 0))
    for text, counts in (("sin(x)", (7, 2)), ("sin(x)^2", (0, 9))):
        hits = cc.crossings(Source(text, start=0, end=8 * np.pi).curve, axis)
        assert (hits.crossings, hits.touches) == counts


def test_a_source_that_returns_to_its_start_is_closed():
    source = Source("sin(t)", "cos(t)", 0, 2 * np.pi, count=7)
    hits = cc.crossings(source.curve, cc.Line((0, 0), (1, 0)))
    assert (hits.crossings, hits.touches) == (2, 0)
    close(source.largest_error(cc.build("linear", source.sample())), 1 - np.cos(np.pi / 6), 1e-9)


def test_noise_is_seeded_and_leaves_x_alone():
    first, again, other = (Source("0", count=4000, noise=0.5, seed=s).sample() for s in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).all(axis=0).tolist() == [False, True]
    assert first[:, 1].std() == pytest.approx(0.5, rel=0.05)


def test_errors_at_timestamps_lose_nothing():
    source = Source("sin(x)", start=1.6e9, end=1.6e9 + 10, count=31, nodes="chebyshev")
    assert source.largest_error(cc.build("lagrange", source.sample(), spacing="x")) < 1e-12
