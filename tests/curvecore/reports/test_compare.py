"""The comparison table."""

import json
from itertools import permutations

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import curvecore as cc
from curvecore.reports.compare import compare_in_steps
from curvecore.reports.comparison_table import comparison_json, entries
from curvecore.reports.conduct import noise_in
from tests.curvecore.examples import (
    RPN14,
    by_x,
    close,
    graph,
    no_warnings,
    scatter,
    variants,
)

pytestmark = no_warnings


def test_rpn14():
    shape = cc.Shape.of(RPN14, ["cubic-spline", "pchip", "linear", "lagrange"], mode="function")
    found = cc.compare(shape, [cc.Line((0, 1), (1, 1))])
    spline, pchip, linear, _ = found.rows
    assert [row.continuity for row in found.rows] == ["C²", "C¹", "C⁰", "C∞"]
    assert [row.monotone for row in found.rows] == [False, True, True, False]
    assert round(spline.overshoot_to, 4) == 1.1012
    close(spline.overshoot, spline.overshoot_to - 0.998636)
    assert pchip.overshoot == linear.overshoot == 0
    close(linear.length, np.hypot(*np.diff(RPN14, axis=0).T).sum())
    roots = CubicSpline(*RPN14.T, bc_type="natural").solve(1, extrapolate=False)
    assert (spline.crossings, pchip.crossings, found.polygon_crossings) == (
        (len(roots),),
        (0,),
        (0,),
    )
    assert found.best == "PCHIP: lowest leave-one-out error among the curves that stay monotone."


def chosen_options(shape):
    """The options of the one curve, with the scales and start values that all the points gave."""
    (spec,), (curve,) = shape.curves, shape.build()
    kept = [option.name for option in spec.entry.options if option.kind in ("scale", "start")]
    return {**spec.options, **{name: curve.options[name] for name in kept}}


@variants()
def test_leave_one_out_is_what_a_plain_loop_gives(scheme, options):
    points = graph(0, 32 if cc.SCHEMES[scheme].reach({"knots": None, "degree": 3}) else 9)
    shape = cc.Shape.of(points, [cc.CurveSpec(scheme, options)], mode="function")
    options = by_x(scheme, chosen_options(shape))
    errors = [
        cc.y_at(cc.build(scheme, np.delete(points, index, axis=0), **options), x) - y
        for index, (x, y) in list(enumerate(points))[1:-1]
    ]
    (row,) = cc.compare(shape).rows
    assert row.leave_one_out == pytest.approx(np.sqrt(np.mean(np.square(errors))), rel=1e-9)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("scheme", ["linear", "cubic-spline", "smoothing-spline"])
def test_a_point_of_a_path_is_measured_against_the_stretch_between_its_neighbours(scheme, closed):
    points = scatter(0)
    shape = cc.Shape.of(points, [scheme], closed=closed)
    options, expected, anywhere = chosen_options(shape), [], []
    for index in range(9) if closed else range(1, 8):
        curve = cc.build(scheme, np.delete(points, index, axis=0), closed=closed, **options)
        t, before = np.append(curve.params, curve.domain[1]), (index - 1) % 8
        stretch = curve(np.linspace(t[before], t[before + 1], 5001))
        expected.append(np.linalg.norm(stretch - points[index], axis=1).min())
        anywhere.append(cc.nearest(curve, points[index])[1])
    close(cc.compare(shape).rows[0].left_out_errors, expected, 1e-4)
    assert np.sum(anywhere) < 0.99 * np.sum(expected)


@pytest.mark.parametrize("closed", [False, True])
def test_a_control_point_is_measured_between_its_neighbours_too(closed):
    points, spec = scatter(0), cc.CurveSpec("bspline", {"degree": 1})
    polygon, control = cc.compare(cc.Shape.of(points, ["linear", spec], closed=closed)).rows
    close(control.left_out_errors, polygon.left_out_errors, 1e-9)


def test_a_swinging_lagrange_curve_is_not_recommended():
    points = [
        (0, 2.2),
        (2.2, 4.2),
        (3.1, 1.43),
        (6.5, 1.5),
        (9, 0),
        (11.5, 2.2),
        (13, 4.6),
        (16, 3),
    ]
    found = cc.compare(cc.Shape.of(points, ["lagrange", "cubic-spline", "bezier"]))
    assert [row.swings for row in found.rows] == [True, False, False]
    assert found.best.startswith("Cubic spline: ties with Bézier")
    assert "keep near the points" in found.best
    assert cc.compare(cc.Shape.of(points, ["lagrange"])).best.startswith("No recommendation")


def test_neither_rounding_nor_the_order_of_the_list_names_a_winner():
    x = np.array([0.1, 0.7, 1.3, 2.9, 3.3, 4.7])
    for schemes in permutations(["pchip", "linear", "cubic-spline"]):
        found = cc.compare(cc.Shape.of(np.c_[x, x / 3 + 0.1], schemes, mode="function"))
        assert found.best == (
            "Linear: ties with Cubic spline and PCHIP for the lowest leave-one-out error, "
            "and is the simplest."
        )
    record = json.loads(comparison_json(cc.Shape.of([]), found))
    assert record["ties"] == ["Cubic spline", "PCHIP"]


def test_a_single_curve_wins_nothing():
    found = cc.compare(cc.Shape.of(RPN14, ["pchip"], mode="function"))
    assert found.best == "PCHIP: the only curve shown, so there is nothing to compare it with."
    assert found.winner is None


def test_a_dip_too_small_to_see_is_no_veto():
    x = np.linspace(0, 1, 41)
    spec = cc.CurveSpec("cubic-spline", {"ends": "not-a-knot"})
    found = cc.compare(cc.Shape.of(np.c_[x, x**5], ["linear", spec], mode="function"))
    linear, spline = found.rows
    assert spline.monotone is False and 0 < spline.dip < 1e-5
    assert linear.leave_one_out > 10 * spline.leave_one_out
    assert found.best == "Cubic spline: lowest leave-one-out error."
    assert "nearly" in [entry.text for entry in entries(spline, found)]


def test_a_visible_dip_beats_a_monotone_curve_that_is_far_off():
    x = np.linspace(0, 1, 11)
    spec = cc.CurveSpec("cubic-spline", {"ends": "not-a-knot"})
    found = cc.compare(cc.Shape.of(np.c_[x, (x - 0.04) ** 2], ["linear", spec], mode="function"))
    close(found.rows[1].dip, 0.04**2)
    assert found.rows[1].nearly_monotone is False
    assert found.best.startswith("Cubic spline: ") and "not quite monotone" in found.best


@pytest.mark.parametrize("noise", [0.02, 0.08])
def test_a_scribble_through_a_noisy_arc_is_not_recommended(noise):
    angles = np.linspace(0, 2.5, 40)
    arc = np.c_[np.cos(angles), np.sin(angles)]
    noisy = arc + np.random.default_rng(1).normal(0, noise, arc.shape)
    fit = cc.CurveSpec("least-squares", {"knots": 1})
    found = cc.compare(cc.Shape.of(noisy, ["cubic-spline", "linear", fit]))
    assert [row.follows_noise for row in found.rows] == [True, True, False]
    assert found.winner is found.rows[2]
    assert "try a fit" in cc.compare(cc.Shape.of(noisy, ["cubic-spline", "linear"])).best


def test_a_clean_arc_and_a_drawn_zigzag_are_not_noise():
    angles = np.sort(np.random.default_rng(0).uniform(0, 5, 30))
    zigzag = np.c_[np.arange(30), np.arange(30) % 2]
    for points in (np.c_[np.cos(angles), np.sin(angles)], zigzag):
        assert noise_in(cc.Shape.of(points)) == 0


@pytest.mark.parametrize("mode", ["function", "parametric"])
def test_what_a_fit_searched_for_is_kept_while_points_are_left_out(mode):
    x = np.linspace(0, 6, 120)
    points = np.c_[x, np.sin(x) + np.random.default_rng(0).normal(0, 0.02, 120)]
    shape = cc.Shape.of(points, [cc.CurveSpec("least-squares", {"knots": "auto"})], mode=mode)
    steps = list(compare_in_steps(shape, []))
    (row,) = steps[-1].rows
    assert len(steps) == 22 and len(row.left_out_errors) == 118
    assert 0.015 < row.leave_one_out < 0.03
    if mode == "function":
        knots, out = shape.build()[0].options["knots"], np.arange(1, 119, 20)
        rest = cc.build("least-squares", np.delete(points, out, axis=0), spacing="x", knots=knots)
        close(row.left_out_errors[::20], np.abs(cc.y_at(rest, x[out]) - points[out, 1]))


def test_continuity_sorts_by_its_order():
    found = cc.compare(cc.Shape.of(RPN14, ["lagrange", "linear", "cubic-spline"], mode="function"))
    classes = [entries(row, found)[1] for row in found.rows]
    assert classes == [("C∞", np.inf), ("C⁰", 0), ("C²", 2)]


def test_residuals_leave_excluded_points_out_of_their_summary():
    points, excluded = graph(1), np.arange(9) == 4
    line = cc.CurveSpec("least-squares", {"basis": "power", "degree": 1})
    (row,) = cc.compare(cc.Shape.of(points, [line], mode="function", excluded=excluded)).rows
    expected = points[:, 1] - np.polyval(np.polyfit(*points[~excluded].T, 1), points[:, 0])
    close(row.residuals, expected)
    close(row.rms, np.sqrt(np.mean(expected[~excluded] ** 2)))
    close(row.largest_residual, np.abs(expected[~excluded]).max())
    assert row.monotone is None


@pytest.mark.parametrize("sense", [1, -1])
def test_overshoot_agrees_with_dense_samples(sense):
    points = graph(2)
    shape = cc.Shape.of(points[::sense], ["lagrange", "akima", "cubic-spline"], mode="function")
    for row, curve in zip(cc.compare(shape).rows, shape.build()):
        y = curve(np.linspace(points[:-1, 0], points[1:, 0], 2000))[:, :, 1]
        ends = y[[0, -1]]
        close(row.overshoot, np.maximum(y - ends.max(axis=0), ends.min(axis=0) - y).max(), 1e-5)


def test_a_curve_that_cannot_be_built_says_why_and_the_others_are_measured():
    shape = cc.Shape.of(
        [(0, 0), (1, 1), (1, 2), (2, 2)], ["pchip", "smoothing-spline"], mode="function"
    )
    steps = list(compare_in_steps(shape, []))
    refused, measured = steps[-1].rows
    assert "points 2 and 3" in refused.problem
    assert measured.rms >= 0.125**0.5
    progress = [step.progress for step in steps]
    assert progress == sorted(progress)
    assert progress[-1] == 1


def test_large_data_states_its_subsample():
    x = np.linspace(0, 1, 100_000)
    found = cc.compare(cc.Shape.of(np.column_stack([x, x * x]), ["linear"], mode="function"))
    assert "20 of the 99,998" in found.method
    assert found.rows[0].leave_one_out == pytest.approx(x[1] ** 2, rel=1e-4)


def test_a_loop_of_one_point_is_compared_without_leaving_it_out():
    fit = cc.CurveSpec("least-squares", {"knots": "auto"})
    (row,) = cc.compare(cc.Shape.of([(1, 2)], [fit], closed=True)).rows
    assert row.leave_one_out is None
