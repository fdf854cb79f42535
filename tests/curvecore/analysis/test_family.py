"""The curves between a family's members, against the formulas that made them."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.reports.family import family, shape_between
from tests.curvecore.examples import no_warnings

pytestmark = no_warnings

T = np.linspace(0, 1, 41)


def pump(speed, t=T):
    return np.column_stack([speed * t, speed**2 * (1 + 0.15 * t - 0.8 * t**2)])


def peak(place, t=T):
    return np.column_stack([10 * t, place * np.exp(-((10 * t - place) ** 2))])


def filter_gain(corner, t=T):
    return np.column_stack([10 ** (4 * t), 1 / np.hypot(1, 10 ** (4 * t) / corner)])


def viscosity(kelvin, t=T):
    return np.column_stack([t, (1 + t) * np.exp(-kelvin / 20)])


def knee(limit, t=T):
    return np.column_stack([t, np.interp(t, [0, limit, 1], [0, 1, 0.7])])


def misses(found, curve_at, value):
    x, y = curve_at(value, np.linspace(0.01, 0.99, 57)).T
    return np.abs(found(x, value) - y).max() / np.ptp(y)


@pytest.mark.parametrize(
    ("curve_at", "values", "between", "allowed"),
    [
        (pump, [1, 1.5, 2.5, 3], 2, 1e-5),
        (pump, [1, 2, 3], 2.5, 1e-5),
        (peak, [3, 4.5, 6, 7], 5.2, 2e-3),
        (peak, [3, 6], 4, 2e-2),
        (filter_gain, [10, 50, 200, 1000], 100, 2e-3),
        (viscosity, [280, 320, 360, 400], 300, 1e-4),
        (knee, [0.2, 0.4, 0.6, 0.8], 0.5, 1e-2),
    ],
)
def test_a_curve_between_is_the_formulas(curve_at, values, between, allowed):
    found = family([curve_at(value) for value in values], values)
    assert misses(found, curve_at, between) < allowed
    for value in values:
        x, y = curve_at(value).T
        assert found(x, value) == pytest.approx(y, abs=1e-8 * np.ptp(y))
    curve = found.curve(between)
    assert curve.domain == pytest.approx(found.span(between))
    x = np.linspace(*curve.domain, 50)
    assert cc.y_at(curve, x) == pytest.approx(found(x, between), abs=1e-3 * np.ptp(y))


def test_the_stated_error_is_near_the_true_one():
    random, values = np.random.default_rng(0), np.linspace(3, 7, 5)
    found = family([peak(v) + (0, 1) * random.normal(0, 0.02, (41, 1)) for v in values], values)
    errors = [found(peak(v)[:, 0], v) - peak(v)[:, 1] for v in values[1:] - 0.5]
    assert 0.5 < found.error / np.sqrt(np.mean(np.square(errors))) < 6
    assert "slid" in found.reason and f"{found.error:.2g}" in found.reason
    assert np.isnan(family([pump(1), pump(2)], [1, 2]).error)


def test_a_member_that_stops_short_spoils_no_neighbour():
    tables = [
        np.column_stack([T, np.sin(4 * T) + v * T])[:n] for v, n in enumerate([41, 30, 41, 35])
    ]
    found = family(tables, range(4))
    assert found.span(0.5) == pytest.approx((0, 0.8625))
    assert found(0.85, 0.5) == pytest.approx(np.sin(3.4) + 0.425, abs=1e-4)


def test_order_repeats_dates_and_scale_do_not_matter():
    def disguised(speed):
        return np.vstack([pump(speed)[::-1], pump(speed)[:5]]) * (86400, 1e-30) + (1.7e9, 0)

    found = family([disguised(v) for v in (3, 1, 4, 2)], [3, 1, 4, 2])
    assert found(1.7e9 + 86400 * 1.25, 2.5) * 1e30 == pytest.approx(6.25 * 0.875, rel=1e-5)
    assert found.values.tolist() == [1, 2, 3, 4]


def test_it_has_no_value_off_the_family():
    found = family([pump(v) for v in (1, 2, 3)], [1, 2, 3])
    x, value = [-0.1, 1.6, 0.5, 0.5, np.nan, 0.5], [2, 1.5, 0.9, 3.1, 2, np.nan]
    assert np.isnan(found(x, value)).all() and found(T[:, None], [1, 2]).shape == (41, 2)
    with pytest.raises(cc.CurveError, match="outside the family"):
        found.curve(3.5)
    assert family([[(0, 5), (1, 5)]] * 4, range(4))(0.5, 1.5) == pytest.approx(5)


@pytest.mark.parametrize("curves", [[], ["cubic-spline"], ["least-squares"]])
def test_shapes_give_their_values_and_leave_excluded_points_out(curves):
    shapes = []
    for speed in (1, 2, 3, 4):
        points = pump(speed)
        points[7, 1] = -999
        fields = {"name": f"{speed} rps", "value": speed, "excluded": T[7] == T}
        shapes.append(cc.Shape.of(points, curves, mode="function", labels=("Q", "H"), **fields))
    found = family(shapes)
    assert misses(found, pump, 2.5) < 1e-3
    kept = shape_between(found, 2.5, shapes[0])
    assert (kept.name, kept.value, kept.labels) == ("2.5 rps", 2.5, ("Q", "H")) and len(kept) < 60
    assert cc.y_at(kept.build()[0], pump(2.5)[1:-1, 0]) == pytest.approx(pump(2.5)[1:-1, 1], 1e-3)
    ranged = family([replace(shape, fit_range=(0, shape.value / 2)) for shape in shapes])
    assert ranged.span(3) == pytest.approx((0, 1.5))


def test_shapes_in_logarithms_are_blended_in_them():
    spec = cc.CurveSpec("linear", {"space": "log-log"})
    shapes = [cc.Shape.of([(1, 1), (100, 100**n)], [spec], mode="function") for n in (1, 3)]
    assert family(shapes, [1, 3])(10, 2) == pytest.approx(100)


@pytest.mark.parametrize(
    ("tables", "values", "words"),
    [
        ([pump(1)], [1], "two or more curves"),
        ([pump(1), pump(2)], [1], "2 numbers"),
        ([pump(1), pump(2)], None, "table 1 has no value"),
        ([pump(1), pump(2)], [5, 5], "table 1 and table 2 have the same value"),
        ([pump(1), pump(2)], [1, np.nan], "finite"),
        ([pump(1), [(1, 2), (1, 3)]], [1, 2], "table 2: .* two or more x"),
        ([pump(1), np.ones((4, 3))], [1, 2], "table 2 is no function"),
    ],
)
def test_what_is_no_family_is_refused(tables, values, words):
    with pytest.raises(cc.CurveError, match=words):
        family(tables, values)
