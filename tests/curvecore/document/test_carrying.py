"""What is measured like the points follows them through every edit."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.analysis.source import Source
from curvecore.document import edits
from curvecore.document.carrying import not_carried
from curvecore.document.conversion import convert_column
from curvecore.document.outline.controls import is_outline
from curvecore.document.shape import PER_POINT
from curvecore.document.transform import Transform
from curvecore.reports.invariance import invariance

X = np.linspace(1, 9, 17)
TABLE = np.column_stack([X, 2 + X + np.sin(2 * X)])
SPECS = [
    cc.CurveSpec("least-squares", {"knots": [3.2, 5.1, 5.1, 7]}),
    cc.CurveSpec("least-squares", {"knots": [4.0], "constraints": ["increasing", "convex"]}),
    cc.CurveSpec("smoothing-spline", {"smoothing": 0.3}),
    cc.CurveSpec("gaussian-process", {"length": 1.5, "noise": 0.2}),
    cc.CurveSpec("cubic-spline", {"start_second_derivative": 3, "end_condition": "not-a-knot"}),
    cc.CurveSpec("hermite"),
]
TANGENTS = np.where(X[:, None] == 3, [1, 4], np.nan)


def function(curves=(), points=TABLE, **fields):
    return cc.Shape.of(points, curves, mode="function", **fields)


def heights(shape, x):
    return shape.build()[0](x)[:, 1]


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.scheme)
@pytest.mark.parametrize("sigma", [None, 0.1 + X / 50], ids=["plain", "sigma"])
@pytest.mark.parametrize(("sx", "sy"), [(60, 1000), (-2, 3), (2, -0.5)])
def test_a_change_of_units_gives_the_same_curve(spec, sigma, sx, sy):
    shape = function([spec], tangents=TANGENTS, fit_range=(1.2, 8.7), sigma=sigma)
    at = np.linspace(1.5, 8.5, 23)
    expected = pytest.approx(sy * heights(shape, at) + 7, abs=1e-5 * abs(sy))
    moved = Transform(move_x=100, move_y=7, scale_x=sx, scale_y=sy).apply(shape)
    assert heights(moved, sx * at + 100) == expected
    converted = convert_column(convert_column(shape, 0, f"{sx}x+100"), 1, f"{sy}y+7")
    assert heights(converted, sx * at + 100) == expected
    assert edits.x_order(converted.points) == 1 and not not_carried(shape, converted)


@pytest.mark.parametrize("spec", [SPECS[0], SPECS[2], SPECS[3], SPECS[5]], ids=lambda s: s.scheme)
def test_a_path_keeps_its_curve_when_it_is_enlarged(spec):
    shape = cc.Shape.of(TABLE, [spec], tangents=TANGENTS)
    assert invariance(shape, spec, Transform(scale_x=25.4, scale_y=25.4, degrees=30)).gap == 0


def test_options_in_logarithms_follow_as_logarithms():
    spec = cc.CurveSpec("gaussian-process", {"length": 0.5, "noise": 0.05, "space": "log-log"})
    scaled = Transform(scale_x=1000, scale_y=1000).apply(function([spec]))
    assert dict(scaled.curves[0].options) == pytest.approx(dict(spec.options))


def test_a_function_scales_about_zero_and_dates_about_their_first():
    shape = function(points=[(0, 2.53), (1, 10.86)], sigma=[0.01, 0.02])
    scaled = Transform(scale_y=1000).apply(shape)
    assert scaled.points[:, 1] == pytest.approx([2530, 10860]) and scaled.sigma.tolist() == [10, 20]
    assert Transform(scale_x=3, about_zero=False).apply(shape).points[:, 0].tolist() == [-1, 2]
    origin = cc.CurveSpec("model", {"origin": 1.7e9})
    dated = function([origin], [(1.7e9, 0), (1.7e9 + 60, 1)], x_is_date=True)
    later = Transform(scale_x=2, move_x=5).apply(dated)
    assert later.points[:, 0].tolist() == [1.7e9 + 5, 1.7e9 + 125]
    assert later.curves[0].options["origin"] == 1.7e9 + 5


def test_dragging_every_point_takes_the_knots_and_the_range_along():
    shape = function(SPECS[:1], fit_range=(2, 8))
    moved, _ = edits.PointMover(shape, np.arange(17)).to(TABLE + (20.1, 1))
    assert moved.curves[0].options["knots"] == pytest.approx((23.3, 25.2, 25.2, 27.1))
    assert moved.fit_range == pytest.approx((22.1, 28.1))
    some, _ = edits.PointMover(shape, np.arange(3)).to(TABLE[:3] - 1)
    assert some.curves == shape.curves and some.fit_range == (2, 8)


@pytest.mark.parametrize("source", [Source("1/(1+25x^2)"), Source("sin(t)", "cos(t)", 0, 3)])
def test_the_source_formula_follows(source):
    shape = edits.sample_source(cc.Shape.of([]), source)
    moved = Transform(move_x=3, move_y=-1, scale_x=2, scale_y=-5).apply(shape)
    assert moved.source.sample() == pytest.approx(moved.points)


def test_rounding_is_no_gap_but_a_small_axis_is_still_judged():
    for scheme in ("lagrange", "smoothing-spline", "gaussian-process", "model", "least-squares"):
        spec = cc.CurveSpec(scheme)
        assert invariance(function([spec]), spec, Transform(scale_y=1000)).gap == 0
    spec = cc.CurveSpec("cubic-spline")
    assert invariance(cc.Shape.of(TABLE, [spec]), spec, Transform(scale_y=1e-9)).gap > 0


def test_turned_nodes_take_their_handles_and_lines_stay_straight():
    points = [(0, 0), (1, 1), (2, 1), (3, 0), (4, -1), (5, -1), (6, 0), (7, 0), (8, 0), (9, 0)]
    knots = [0] * 4 + [1] * 3 + [2] * 3 + [3] * 4
    shape = cc.Shape.of(points, [cc.CurveSpec("bspline", {"knots": knots})])
    turned = Transform(degrees=90).apply(shape, np.array([3]))
    assert turned.points[1:6].tolist() == [[1, 1], [2, -1], [3, 0], [4, 1], [5, -1]]
    raised = Transform(move_y=3).apply(shape, np.array([6]))
    assert raised.points[5:].tolist() == [[5, 2], [6, 3], [7, 2], [8, 1], [9, 0]]
    arch = cc.Shape.of([(0, 0), (3, 3), (6, 0)], ["bezier"])
    lifted, rows = Transform(move_y=1).applied(arch, np.array([2]))
    assert lifted.points == pytest.approx(np.array([(0, 0), (2, 2), (4, 3), (6, 1)]))
    assert rows.tolist() == [3] and is_outline(lifted)


@pytest.mark.parametrize("weights", [None, [1] * 6, [1, 2, 3, 1, 2, 5]])
@pytest.mark.parametrize("sigma", [None, [1, 2, 1, 3, 1, 0.5]])
def test_averaging_keeps_the_weighted_line(weights, sigma):
    points = np.array([(0, 0), (0, 1), (0, -1), (0, 0.4), (1, 3), (2, 2)])

    def line(shape):
        pull = np.ones(len(shape)) if shape.weights is None else shape.weights
        pull = pull if shape.sigma is None else pull / shape.sigma**2
        return np.polyfit(*shape.points.T, 1, w=np.sqrt(pull))

    shape = function(points=points, weights=weights, sigma=sigma)
    assert line(edits.average_repeats(shape)) == pytest.approx(line(shape))


def test_averaging_keeps_pins_locks_and_the_range():
    points = [(0, 0), (0, 2), (1, 5), (1, 7), (2, 1), (2, 3)]
    locked = np.arange(12).reshape(6, 2) == 6
    flags = {"pinned": [0, 1, 0, 1, 0, 0], "excluded": [0, 0, 0, 1, 0, 0], "locked": locked}
    averaged = edits.average_repeats(
        function(points=points, fit_range=(0, 1), sigma=[2] * 6, **flags)
    )
    assert averaged.points[:, 1].tolist() == [2, 5, 2] and averaged.excluded is None
    assert averaged.pinned.tolist() == [True, False, False] and averaged.locked[1, 0]
    assert averaged.sigma == pytest.approx([2**0.5, 2, 2**0.5]) and averaged.fit_range == (0, 1)


def test_a_new_point_has_every_attribute():
    full = {name: np.full(2, 3.0) for name in PER_POINT}
    full |= {"tangents": np.ones((2, 2)), "locked": np.ones((2, 2)), "extras": np.ones((2, 1))}
    shape = function(points=TABLE[:2], extra_labels=("w",), value=4, **full | {"sigma": [1, 3]})
    grown = edits.append_points(edits.insert_point(shape, 1, np.array([1.2, 0])), 2)
    assert grown.sigma.tolist() == [1, 2, 3, 3, 3] and grown.value == 4
    assert grown.locked[:, 0].tolist() == grown.pinned.tolist() == [True, False, True, False, False]
    assert edits.x_order(grown.points) == 1


def test_a_locked_coordinate_stays_in_a_drag_and_keeps_its_row():
    shape = edits.set_per_point(function(), "locked", np.array([2]), (True, False))
    moved, rows = edits.PointMover(shape, np.array([2])).to(np.array([[7.2, 9]]))
    assert moved.points[2].tolist() == [2, 9] and rows.tolist() == [2]
    passed, _ = edits.PointMover(shape, np.array([0])).to(np.array([[7.2, 9]]))
    assert passed.points[passed.locked].tolist() == [2]
    assert edits.set_per_point(shape, "locked", np.array([2]), False).locked is None


def test_an_arrhenius_plot_keeps_all_that_belongs_to_its_points():
    shape = function(
        [cc.CurveSpec("least-squares", {"knots": [4.0], "constraints": ["increasing", "convex"]})],
        labels=("T (K)", "k [1/s]"),
        sigma=np.full(17, 0.1),
        excluded=X == 2,
        pinned=X == 3,
        fit_range=(0, 8),
    )
    made = convert_column(convert_column(shape, 0, "1000/x"), 1, "y = ln(y)", "ln k")
    assert made.labels == ("1000/T", "ln k")
    assert made.points == pytest.approx(np.column_stack([1000 / X, np.log(TABLE[:, 1])])[::-1])
    assert made.sigma == pytest.approx(0.1 / TABLE[::-1, 1])
    assert (made.left_out == shape.left_out[::-1]).all() and made.fit_range == (125, 1000)
    assert made.points[made.pinned, 0] == pytest.approx([1000 / 3])
    assert dict(made.curves[0].options) == {"knots": (250,), "constraints": ("decreasing",)}
    assert "Keep it" in not_carried(shape, made)


def test_a_formula_may_use_both_columns_or_fold_x():
    shape = function(points=[(-2, 0), (1, 3), (3, 4)], sigma=[0.5] * 3, fit_range=(0, 5))
    power = convert_column(shape, 1, "x*y²")
    assert power.points[:, 1].tolist() == [0, 9, 48] and power.sigma.tolist() == [0.5, 3, 12]
    folded = convert_column(shape, 0, "x^2")
    assert folded.points.tolist() == [[1, 3], [4, 0], [9, 4]]
    assert folded.left_out.tolist() == [False, True, False]


def test_dates_stay_dates_only_under_a_small_shift():
    shape = replace(function(points=[(1.7e9, 1), (1.8e9, 2)]), x_is_date=True)
    stays = [convert_column(shape, 0, f).x_is_date for f in ("x+3600", "x-1.7e9", "x/86400")]
    assert stays == [True, False, False]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("ln(y)", r"no value in row 2 \(x = 1, y = 0\), and in 1 more"),
        ("1e200*y", "too large in row 1"),
        ("y*T", "unknown name “T”"),
        ("y*t", "unknown name “t”"),
        ("z", "unknown name “z”"),
        ("y+", "missing at position 3 of “y\\+”"),
        ("", "missing"),
    ],
)
def test_a_conversion_is_refused_with_its_cause(formula, words):
    with pytest.raises(cc.CurveError, match=words):
        convert_column(function(points=[(0, 1), (1, 0), (2, -1)]), 1, formula)
