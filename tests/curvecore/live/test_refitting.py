"""Fits during a gesture, and when it ends."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import curvecore as cc
from curvecore.document import edits
from curvecore.live import curves as live_module
from curvecore.live.curves import LiveShape

FITS = [id for id, entry in cc.SCHEMES.items() if entry.family == "fit"]


def decay(spec, count, mode="function", **fields):
    x = np.linspace(1, 9, count)
    y = 3 * np.exp(-x / 2) + 1 + np.random.default_rng(0).normal(0, 0.05, count)
    return cc.Shape.of(np.c_[x, y], [spec], mode=mode, **fields)


def dragged(shape, *offsets):
    """Each stage of a drag of the middle point."""
    live, mover = LiveShape.of(shape), edits.PointMover(shape, np.array([len(shape) // 2]))
    for offset in offsets:
        live = LiveShape.of(mover.to(mover.origins + offset)[0], live, in_gesture=True)
        yield live


def built_with(shape, **options):
    return shape.build_curve(shape.curves[0].with_options(**options))


@pytest.mark.parametrize("mode", ["function", "parametric"])
@pytest.mark.parametrize("scheme", FITS)
def test_when_the_gesture_ends_a_fit_is_exactly_what_is_built(scheme, mode):
    *_, last = dragged(decay(cc.CurveSpec(scheme), 24, mode), (0, 0.2), (0.5, 0.6))
    assert not last.problems()
    settled, fresh = LiveShape.of(last.shape, last), last.shape.build()[0]
    assert not settled.provisional
    assert np.array_equal(settled.curves[0].curve.net, fresh.net)
    assert settled.curves[0].curve.options == fresh.options


@pytest.mark.parametrize(
    ("scheme", "options", "name"),
    [
        ("smoothing-spline", {}, "smoothing"),
        ("smoothing-spline", {"space": "log-log"}, "smoothing"),
        ("least-squares", {"knots": "auto", "degree": 1}, "knots"),
        ("least-squares", {"knots": 1, "free_knots": True, "degree": 1}, "knots"),
    ],
)
def test_automatic_choices_are_held_during_a_gesture(scheme, options, name):
    shape = decay(cc.CurveSpec(scheme, options), 30)
    held = {name: shape.build()[0].options[name]}
    if "free_knots" in options:
        held["free_knots"] = False
    for live in dragged(shape, (0, 0.5), (0.1, 2)):
        assert live.provisional
        assert np.array_equal(live.curves[0].curve.net, built_with(live.shape, **held).net)
    settled = LiveShape.of(live.shape, live).curves[0].curve
    assert settled.options[name] == live.shape.build()[0].options[name] != held[name]


def test_held_knots_stretch_with_a_path():
    shape = decay(cc.CurveSpec("least-squares", {"knots": 2, "free_knots": True}), 20, "parametric")
    (live,) = dragged(shape, (0, 1))
    old, new = shape.build()[0], live.curves[0].curve
    assert live.provisional and new.domain[1] > old.domain[1] + 1
    assert_allclose(new.breaks / new.domain[1], old.breaks / old.domain[1])


def test_a_model_starts_from_its_last_answer():
    shape = decay(cc.CurveSpec("model", {"formula": "a*exp(-b*x)+c"}), 30)
    start = shape.build()[0].options["start"]
    for live in dragged(shape, (0, 0.2), (0, 0.4)):
        shown = live.curves[0].curve
        assert live.provisional
        assert np.array_equal(shown.net, built_with(live.shape, start=start).net)
        assert_allclose(shown.fit.coefficients, live.shape.build()[0].fit.coefficients, rtol=1e-6)
        start = shown.options["start"]


@pytest.mark.parametrize("attached", [False, True])
@pytest.mark.parametrize("options", [{}, {"basis": "power"}, {"space": "log-log"}])
def test_least_squares_is_updated_by_the_row_that_moved(options, attached, monkeypatch):
    count, fields = 2000, {}
    if attached:
        fields = {"weights": 1.0 + np.arange(count) % 5, "excluded": np.arange(count) % 7 == 0}
        fields["sigma"] = 0.05 + 0.01 * (np.arange(count) % 3)
    shape = decay(cc.CurveSpec("least-squares", options), count, **fields)
    held = {} if "basis" in options else {"knots": shape.build()[0].options["knots"]}
    # The last moves take the point past hundreds of others, and beyond the end.
    stages = dragged(shape, (0, 1), (0.001, 2), (0.1, 2), (-3, 1), (4.1, 0))
    next(stages)
    monkeypatch.setattr(live_module, "build_checked", only_polygons(live_module.build_checked))
    for live in stages:
        shown, fresh = live.curves[0].curve, built_with(live.shape, **held)
        x = np.linspace(*fresh.domain, 50)
        assert_allclose(shown(x), fresh(x), rtol=1e-9)
        assert_allclose(shown.fit.band(x), fresh.fit.band(x), rtol=1e-9)
        assert shown.fit.r_squared == pytest.approx(fresh.fit.r_squared)
        assert np.array_equal(shown.points, fresh.points)
        assert np.array_equal(shown.options["weights"], fresh.options["weights"])
        assert not live.curves[0].parts[0].still


def only_polygons(build):
    def checked(scheme, *arguments):
        assert scheme.family != "fit", "the fit was solved again"
        return build(scheme, *arguments)

    return checked


def test_a_long_fit_follows_a_dragged_weight():
    shape = decay(cc.CurveSpec("least-squares"), 500)
    heavy = edits.set_per_point(shape, "weights", np.array([7]), 900)
    heavier = edits.set_per_point(shape, "weights", np.array([7]), 9000)
    live = LiveShape.of(shape)
    for stage in (heavy, heavier):
        live = LiveShape.of(stage, live, in_gesture=True)
        assert np.array_equal(live.curves[0].curve.net, stage.build()[0].net)
    assert LiveShape.of(heavier, live).curves[0].parts[0].still


def test_a_fit_that_nothing_changed_is_not_a_stand_in():
    shape = decay(cc.CurveSpec("smoothing-spline"), 20)
    before = LiveShape.of(shape)
    assert LiveShape.of(replace(shape, name="other"), before, True).curves == before.curves


def test_a_stand_in_gives_way_to_the_reason_why_there_is_no_fit():
    (live,) = dragged(decay(cc.CurveSpec("least-squares", {"space": "log-y"}), 500), (0, -9))
    assert "point 251 has y = -" in live.problems()[0]


@pytest.mark.parametrize("count", [30, 600])
@pytest.mark.parametrize("scheme", ["least-squares", "smoothing-spline"])
def test_a_point_that_is_dragged_over_the_end_of_the_range_leaves_the_fit(scheme, count):
    shape = decay(cc.CurveSpec(scheme), count, fit_range=(2, 6))
    *_, last = dragged(shape, (0, 1), (2.01, 5))
    inside = (last.shape.points[:, 0] >= 2) & (last.shape.points[:, 0] <= 6)
    assert np.array_equal(last.curves[0].curve.options["weights"], inside)
    settled = LiveShape.of(last.shape, last).curves[0].curve
    assert np.array_equal(settled.net, last.shape.build()[0].net)
