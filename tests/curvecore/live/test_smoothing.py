"""The stand-in for a long smoothing spline, against a whole build with the same smoothing."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.document import edits
from curvecore.live.curves import LiveShape

COUNT, HELD = 3000, 1500
ROWS = np.arange(COUNT)
# Up, past hundreds of neighbours either way, and beyond the end.
MOVES = ((0, 1), (0.4, -0.5), (-2.5, 1), (4.5, 0.5))


def table(kind):
    random = np.random.default_rng(1)
    x = np.linspace(1, 9, COUNT)
    if kind == "repeats":
        x = random.permutation(x.round(2))
    if kind == "gaps":
        x = np.cumsum(random.lognormal(0, 2, COUNT))
        x = 1 + 8 * x / x[-1]
    y = 3 + np.sin(2 * x) + random.normal(0, 0.05, COUNT)
    if kind == "wrong":
        y[[1450, 1700]] = -999
    return np.c_[x, y][:: -1 if kind == "falling" else 1]


SIGMA = 0.03 + 0.01 * (ROWS % 5)
CASES = {
    "plain": {},
    "falling": {"weights": 1.0 + ROWS % 3},
    "repeats": {"weights": 1.0 + ROWS % 3},
    "gaps": {},
    "wrong": {"smoothing": 0.1},
    "straight": {"smoothing": 1e12},
    "weights": {"weights": np.where(ROWS % 500 == 0, 1e5, 1.0 + ROWS % 7), "smoothing": 1},
    "excluded": {"excluded": (ROWS % 7 == 0) | (ROWS > 2800) | (abs(ROWS - 1600) < 60)},
    "sigma": {"sigma": SIGMA},
    "pins": {"pinned": np.isin(ROWS, (0, 1400, 1640)), "smoothing": 1},
    "dragged pin": {"pinned": np.isin(ROWS, (HELD, 1640)), "smoothing": 1},
    "range": {"fit_range": (3, 8), "pinned": ROWS % 1000 == 500, "smoothing": 1},
    "log": {"space": "log-log", "sigma": SIGMA, "excluded": ROWS < 9, "smoothing": 30},
}


def shape_for(case):
    fields = dict(CASES[case])
    options = {name: fields.pop(name) for name in ("space", "smoothing") if name in fields}
    spec = cc.CurveSpec("smoothing-spline", options)
    return cc.Shape.of(table(case), [spec], mode="function", **fields)


@pytest.mark.parametrize("case", CASES)
def test_a_drag_is_true_to_a_tenth_of_a_pixel_in_a_thousand(case):
    shape, probe = shape_for(case), cc.Line((0, 3.1), (9, 3.3))
    live, mover = LiveShape.of(shape), edits.PointMover(shape, np.array([HELD]))
    start = live.curves[0].curve
    held = shape.curves[0].with_options(smoothing=start.options["smoothing"])
    for offset in MOVES:
        live = LiveShape.of(mover.to(mover.origins + offset)[0], live, in_gesture=True)
        shown, true = live.curves[0].curve, live.shape.build_curve(held)
        assert live.provisional and live.curves[0]._condensed is not None
        assert shown.domain == true.domain
        x = np.linspace(*true.domain, 4000)
        assert np.abs(shown(x) - true(x)).max() < 1e-4 * max(1, np.abs(true(x)[:, 1] - 3).max())
        counted = live.crossings(probe)[1][0]
        assert np.array_equal(counted.is_crossing, cc.crossings(shown, probe).is_crossing)
        assert counted.crossings == cc.crossings(true, probe).crossings
        if shape.sigma is not None:
            assert shown.fit.chi_squared == pytest.approx(true.fit.chi_squared, rel=1e-5)
    settled = LiveShape.of(live.shape, live).curves[0].curve
    assert np.array_equal(settled.net, live.shape.build()[0].net)


def test_the_error_shrinks_with_the_drag_so_that_it_holds_when_zoomed_in():
    shape = shape_for("straight")
    shape = replace(shape, curves=(cc.CurveSpec("smoothing-spline", {"smoothing": 0.1}),))
    row = np.array([HELD])
    on_curve = shape.build()[0](shape.points[row, 0])
    moved = edits.place_points(shape, row, on_curve + np.array([0, 1e-3]))
    shown = LiveShape.of(moved, LiveShape.of(shape), in_gesture=True).curves[0].curve
    x = np.linspace(1, 9, 4000)
    assert np.abs(shown(x) - moved.build()[0](x)).max() < 1e-4 * 1e-3


def test_another_point_or_a_weight_may_be_edited_in_the_same_gesture():
    shape = shape_for("pins")
    live, x = LiveShape.of(shape), np.linspace(1, 9, 500)
    for row in (np.array([700]), np.array([2000, 2001])):
        shape = edits.place_points(shape, row, shape.points[row] + (0, 2))
        live = LiveShape.of(shape, live, in_gesture=True)
        shape = edits.set_per_point(shape, "weights", row + 5, 300)
        live = LiveShape.of(shape, live, in_gesture=True)
        assert np.abs(live.curves[0].curve(x) - shape.build()[0](x)).max() < 1e-4


def test_a_point_without_a_logarithm_is_named():
    shape = shape_for("log")
    moved = edits.place_points(shape, np.array([HELD]), shape.points[[HELD]] - (0, 9))
    assert "point 1501 has y = -" in LiveShape.of(moved, LiveShape.of(shape), True).problems()[0]
