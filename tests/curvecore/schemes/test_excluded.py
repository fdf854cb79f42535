"""A point of weight zero changes no fit of y(x), and makes none fail."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.live.curves import follow
from curvecore.reports.coefficients import coefficient_rows
from tests.curvecore.examples import close, no_warnings

pytestmark = no_warnings

X = np.linspace(2, 9, 15)
POINTS = np.c_[X, 3 * X**0.5 + np.random.default_rng(0).normal(0, 0.05, 15)]
FITS = [scheme.id for scheme in cc.SCHEMES.values() if scheme.family == "fit"]


def with_excluded(scheme, point, **options):
    weights = np.r_[0, np.ones(len(POINTS))]
    return cc.build(scheme, np.vstack([point, POINTS]), spacing="x", weights=weights, **options)


@pytest.mark.parametrize("point", [(4.2, -1), (0, 0), (-3, 5)])
@pytest.mark.parametrize("space", ["linear", "log-x", "log-y", "log-log"])
@pytest.mark.parametrize("scheme", FITS)
def test_the_fit_is_that_of_the_other_points(scheme, space, point):
    curve = with_excluded(scheme, point, space=space)
    # A search for a smoothing or a length ends within a tolerance.
    close(curve(X), cc.build(scheme, POINTS, spacing="x", space=space)(X), 1e-3)
    assert curve.points[0].tolist() == list(point)


@pytest.mark.parametrize(
    ("scheme", "options"),
    [
        ("model", {"formula": "a*ln(x)+b"}),
        ("model", {"formula": "a*x^b"}),
        ("model", {"formula": "a/(x-b)+c"}),
        ("least-squares", {"basis": "1, ln(x)"}),
        ("least-squares", {"basis": "power", "degree": 6, "space": "log-y"}),
    ],
)
def test_a_fit_stops_short_of_an_excluded_point_where_it_has_no_value(scheme, options):
    curve = with_excluded(scheme, (-500, 1), **options)
    close(curve(X), cc.build(scheme, POINTS, spacing="x", **options)(X), 1e-6)
    assert curve.domain == (2, 9)


def test_a_point_that_is_fitted_is_still_refused_by_its_own_number():
    with pytest.raises(cc.CurveError, match="point 3 has y = -2"):
        points = [(1, -1), (2, 1), (3, -2), (4, 1)]
        cc.build("model", points, spacing="x", space="log-y", weights=[0, 1, 1, 1])


def test_a_long_fit_follows_a_drag_beside_such_a_point():
    x = np.arange(500.0)
    points, spec = np.c_[x, x**2], cc.CurveSpec("least-squares", {"space": "log-log", "knots": 2})
    shape = cc.Shape.of(points, [spec], mode="function", excluded=x == 0)
    points[200, 1] *= 2
    moved = cc.Shape.of(points, [spec], mode="function", excluded=x == 0)
    live = follow(moved, spec, follow(shape, spec), in_gesture=True)
    close(live.curve(x[1:]) / moved.build()[0](x[1:]), np.ones((499, 2)), 1e-9)
    assert coefficient_rows(moved, live.curve)[0][1] == "ln(y)"
