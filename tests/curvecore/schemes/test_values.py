"""Each scheme against closed forms, exact fractions and SciPy."""

from fractions import Fraction
from math import prod

import numpy as np
import pytest
from scipy import interpolate

import curvecore as cc
from curvecore.analysis.measures import largest_curvature
from tests.curvecore import exact
from tests.curvecore.examples import (
    RPN14,
    along,
    circle,
    close,
    graph,
    no_warnings,
    scatter,
)

pytestmark = no_warnings


@pytest.mark.parametrize(
    ("spacing", "expected"),
    [
        ("uniform", [0, 1, 2]),
        ("chord", [0, 5, 14]),
        ("centripetal", [0, 5**0.5, 5**0.5 + 3]),
        ("chebyshev", [1 - 0.75**0.5, 1, 1 + 0.75**0.5]),
        ("x", [1, 4, 13]),
    ],
)
def test_spacings(spacing, expected):
    close(cc.build("linear", [(1, 0), (4, 4), (13, 4)], spacing=spacing).params, expected)


def test_chords_too_short_to_square_are_still_measured():
    curve = cc.build("linear", np.array([(0, 0), (3, 4), (3, 5)]) * 1e-200)
    close(curve.params * 1e200, [0, 5, 6])


@pytest.mark.parametrize("spacing", ["chord", "centripetal"])
def test_a_loop_whose_last_point_misses_the_first_by_rounding_has_no_kink(spacing):
    angles = np.linspace(0, 2 * np.pi, 25)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    points[-1, 0] -= 4e-16
    curve = cc.build("cubic-spline", points, closed=True, spacing=spacing)
    assert largest_curvature(curve) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("count", [2, 3, 4, 9, 50])
def test_cubics_agree_with_scipy(count):
    points = graph(count, count)
    x, y = points.T
    at, slopes = np.linspace(x[0], x[-1], 77), np.cos(x)
    tangents, ends = np.column_stack([x, x * slopes]), ((1, slopes[0]), (1, slopes[-1]))
    clamped = interpolate.CubicSpline(x, y, bc_type=ends)
    for scheme, options, expected in [
        ("cubic-spline", {}, interpolate.CubicSpline(x, y, bc_type="natural")),
        ("cubic-spline", {"ends": "not-a-knot"}, interpolate.CubicSpline(x, y)),
        ("cubic-spline", {"ends": "clamped", "end_tangents": ends}, clamped),
        ("bspline-interpolation", {"end_tangents": ends}, clamped),
        ("hermite", {"tangents": tangents}, interpolate.CubicHermiteSpline(x, y, slopes)),
        ("pchip", {}, interpolate.PchipInterpolator(x, y)),
        ("akima", {}, interpolate.Akima1DInterpolator(x, y)),
        ("akima", {"modified": True}, interpolate.Akima1DInterpolator(x, y, method="makima")),
    ]:
        curve = cc.build(scheme, points, spacing="x", **options)
        for order in (0, 1, 2):
            close(curve(at, order)[:, 1], expected(at, order), 1e-10)


@pytest.mark.parametrize("count", [2, 3, 8, 51])
def test_the_closed_spline_is_scipys_periodic_one(count):
    points = scatter(count, count, 3)
    curve = cc.build("cubic-spline", points, closed=True)
    expected = interpolate.CubicSpline(curve.breaks, [*points, points[0]], bc_type="periodic")
    close(along(curve), expected(np.linspace(*curve.domain, 101)))


def test_automatic_hermite_tangents_reproduce_a_parabola():
    x = graph(0)[:, 0]
    found = along(cc.build("hermite", np.column_stack([x, x * x]), spacing="x"))
    close(found[:, 1], found[:, 0] ** 2)


def test_catmull_rom_has_the_textbook_tangents_and_natural_ends():
    points = scatter(1)
    curve = cc.build("catmull-rom", points, spacing="uniform", tension=0.25)
    close(curve(np.arange(1, 8), 1), 0.75 * (points[2:] - points[:-2]) / 2)
    close(curve(curve.domain, 2), 0)
    close(along(cc.build("catmull-rom", points[:2])), np.linspace(*points[:2], 101))


def test_pchip_on_rpn14():
    assert cc.build("pchip", RPN14, spacing="x")(9.191)[1] == pytest.approx(0.4640, abs=5e-5)


def test_the_nine_point_circle_is_round():
    close(np.hypot(*along(circle(), 1001).T), 1, 1e-14)


def test_the_complete_interpolant_has_two_more_control_points_on_clamped_knots():
    curve = cc.build("bspline-interpolation", scatter(2, 6), spacing="uniform")
    assert len(curve.spline.points) == 8
    close(curve.spline.knots, [0, 0, 0, 0, 1, 2, 3, 4, 5, 5, 5, 5])


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 7])
def test_nurbs_and_their_derivatives_agree_with_scipy(degree):
    rng, points = np.random.default_rng(degree), scatter(degree, 11)
    knots, weights = np.sort(rng.uniform(0, 20, 12 + degree)), rng.uniform(0.2, 5, 11)
    curve = cc.build("bspline", points, degree=degree, knots=knots, weights=weights)
    top, bottom = (interpolate.BSpline(knots, c * weights[:, None], degree) for c in (points, 1))
    t = np.linspace(knots[degree], knots[11], 50)
    close(curve(t), top(t) / bottom(t))
    close(curve(t, 1), (top(t, 1) * bottom(t) - top(t) * bottom(t, 1)) / bottom(t) ** 2, 1e-9)


def test_the_bspline_degree_drops_when_points_are_few():
    assert [cc.build("bspline", scatter(0, n)).degree for n in (2, 3, 4, 5)] == [1, 2, 3, 3]


@pytest.mark.parametrize("count", [40, 80])
def test_lagrange_on_many_even_nodes_keeps_twelve_digits(count):
    values = np.random.default_rng(count).integers(-9, 10, count).tolist()
    curve = cc.build("lagrange", np.array(values)[:, None])
    for t in map(Fraction, (0.375, 5.25, count / 2 + 0.375, count - 1.25)):
        shares = (prod((t - k) / (j - k) for k in range(count) if k != j) for j in range(count))
        expected = float(sum(value * share for value, share in zip(values, shares)))
        assert curve(float(t))[0] == pytest.approx(expected, rel=1e-12, abs=1e-12)


def test_lagrange_on_200_chebyshev_nodes():
    x = np.cos(np.pi * (np.arange(200) + 0.5) / 200)
    curve = cc.build("lagrange", np.column_stack([x, np.sin(30 * x)]), spacing="x")
    found = along(curve, 999)
    close(found[:, 1], np.sin(30 * found[:, 0]), 1e-12)
    close(cc.SCHEMES["lagrange"].construction(curve, 0.3).apex, (0.3, np.sin(9)))


@pytest.mark.parametrize(
    ("scheme", "options"), [("lagrange", {}), ("least-squares", {"basis": "power", "degree": 24})]
)
def test_high_degree_loses_nothing_at_timestamps_a_millisecond_apart(scheme, options):
    points = np.column_stack([np.arange(25 if scheme == "lagrange" else 200) / 1024] * 2)
    points[:, 1] = np.random.default_rng(0).normal(size=len(points))
    x = np.arange(0, points[-1, 0], 2.0**-13)
    expected = cc.build(scheme, points, spacing="x", **options)(x)[:, 1]
    late = cc.build(scheme, np.add(points, (1.6e9, 0)), spacing="x", **options)
    close(late(x + 1.6e9)[:, 1], expected, 1e-11 * np.abs(expected).max())


def test_a_bezier_curve_of_200_points():
    values = np.random.default_rng(0).integers(-9, 10, 200).tolist()
    ((polynomial, _, _),) = exact.bezier(values)
    t = np.arange(2**14 + 1) / 2**14
    found = cc.build("bezier", np.array(values)[:, None])(t)[::2048, 0]
    close(found, [float(exact.value(polynomial, s)) for s in t[::2048]], 1e-13)


def test_global_hermite_agrees_with_krogh():
    points, t = scatter(0, 4), [0, 1, 2.5, 3]
    derivatives = [scatter(k, count) for k, count in enumerate([2, 0, 3, 1])]
    rows = np.vstack([[point, *own] for point, own in zip(points, derivatives)])
    expected = interpolate.KroghInterpolator(np.repeat(t, [3, 1, 4, 2]), rows)
    curve = cc.build("hermite-global", points, params=t, derivatives=derivatives)
    close(along(curve), expected(np.linspace(0, 3, 101)), 1e-9)
    curve = cc.build("hermite-global", points, params=t, tangents=scatter(5, 4))
    assert curve.degree == 7
    close(curve(t, 1), scatter(5, 4), 1e-10)


@pytest.mark.parametrize(
    ("leftover", "firsts"), [("end", [0, 0, 0, 3, 3, 3, 5, 5]), ("start", [0, 0, 2, 2, 2, 5, 5, 5])]
)
def test_leftover_intervals_take_the_polynomial_through_the_points_at_that_end(leftover, firsts):
    x, y = graph(3).T
    curve = cc.build("piecewise-lagrange", graph(3), spacing="x", leftover=leftover)
    for middle, first in zip((x[1:] + x[:-1]) / 2, firsts):
        cubic = np.polynomial.Polynomial.fit(x[first : first + 4], y[first : first + 4], 3)
        close(curve(middle)[1], cubic(middle))
