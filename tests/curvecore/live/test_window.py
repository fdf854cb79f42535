"""A curve that is rebuilt in a window is the one that a whole build gives."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import curvecore as cc
from curvecore.document import edits
from curvecore.live.curves import LiveShape

COUNT = 701
KINDS = ("rising", "falling", "open", "closed", "space")
# Every other scheme must be local, so a new one is either tested here or named here.
GLOBAL = {"lagrange", "bezier", "hermite-global"}
LOCAL = [id for id, entry in cc.SCHEMES.items() if entry.family != "fit" and id not in GLOBAL]


def variants(kind, random):
    """Each local scheme as it comes, and the options that change how it is cut."""
    closed, function = kind == "closed", kind in ("rising", "falling")
    t = np.cumsum(random.uniform(0.5, 2, COUNT + 4))
    knots = t[: COUNT + 1].copy() if closed else t.copy()
    knots[350:352], knots[5] = knots[352], knots[4]
    specs = [(id, {}) for id in LOCAL] + [
        ("bspline", {"degree": 2}),
        ("bspline", {"knots": knots}),
        ("piecewise-lagrange", {"degree": 6, "leftover": "start"}),
    ]
    if not closed:
        specs += [
            ("cubic-spline", {"start_condition": "clamped", "end_condition": "not-a-knot"}),
            ("cubic-spline", {"ends": "periodic"}),
        ]
    if function:
        return [
            *specs,
            ("pchip", {"space": "log-log"}),
            ("hermite", {"space": "log-x"}),
            ("bspline", {"space": "log-y"}),
        ]
    return [
        *specs,
        ("hermite", {"spacing": "chebyshev"}),
        ("akima", {"spacing": "uniform", "modified": True}),
        ("catmull-rom", {"params": t[: COUNT + closed], "tension": 0.3}),
    ]


def long_shape(kind, random):
    # Whole heights put many points exactly on a level probe.
    points = np.column_stack(
        [np.cumsum(random.uniform(1, 2, COUNT)), random.integers(7, 14, COUNT)]
    )
    points[-1, 1] = points[0, 1]
    if kind == "space":
        points = np.column_stack([points, random.normal(size=COUNT)])
    function = kind in ("rising", "falling")
    if not function:
        points[341:348], points[353], points[-1] = points[348], points[354], points[-2]
    if kind == "closed":
        points[-2:] = points[0]
    tangents, weights = np.full(points.shape, np.nan), np.ones(COUNT)
    tangents[[0, 3, 349, -2], :], weights[[2, 351]] = 1, 3
    return cc.Shape.of(
        points[::-1] if kind == "falling" else points,
        [cc.CurveSpec(*spec) for spec in variants(kind, random)],
        mode="function" if function else "parametric",
        closed=kind == "closed",
        tangents=tangents,
        weights=weights,
    )


def assert_as_built(live, probe):
    for index, (followed, fresh) in enumerate(zip(live.curves, live.shape.build())):
        ours, truth = live.crossings(probe)[1][index], cc.crossings(fresh, probe)
        assert np.array_equal(ours.is_crossing, truth.is_crossing), followed.spec
        assert_allclose(ours.runs.start, truth.runs.start, rtol=0, atol=1e-3)
        # The parts are what is drawn; each must begin where the last ended and follow the curve.
        reached = fresh.domain[0]
        for part in followed.parts:
            low, high = part.curve.domain
            t = np.linspace(low, high, 2 * part.curve.piece_count)
            true = fresh(np.minimum(t - low + reached, fresh.domain[1]))
            close = 1e-10 * np.abs(true).max()
            assert_allclose(part.curve(t), true, rtol=0, atol=close, err_msg=str(followed.spec))
            reached += high - low
        assert reached == pytest.approx(fresh.domain[1], rel=1e-12)
        if fresh.spline is None and fresh.logarithms is None:
            sizes = np.abs(fresh.net).max(axis=(0, 1))
            assert_allclose(followed.curve.net / sizes, fresh.net / sizes, rtol=0, atol=1e-10)
            assert_allclose(followed.curve.breaks, fresh.breaks, rtol=1e-12)
            assert_allclose(followed.curve.params, fresh.params, rtol=1e-12)
    assert np.array_equal(np.vstack([p.points for p in live.polygon.parts]), live.shape.points)


def assert_local(live):
    for curve in (live.polygon, *live.curves):
        lengths = [(np.ptp(part.curve.domain), part.still) for part in curve.parts]
        assert any(still for _, still in lengths) and len(lengths) > 1, curve.spec


def level(shape):
    if shape.dimension == 3:
        return cc.Plane((0, 10, 0), (0, 1, 0.3))
    return cc.Line((0, 10), (1, 10))


@pytest.mark.parametrize("kind", KINDS)
def test_every_local_scheme_follows_a_drag_in_a_window(kind):
    random = np.random.default_rng(len(kind))
    shape = long_shape(kind, random)
    live = LiveShape.of(shape)
    # In the middle beside repeated points and knots, past neighbours, and near each end.
    for held, steps in (([350], (0.3, 4, 13)), ([1], (0.3,)), ([COUNT - 4, COUNT - 3], (-0.3,))):
        mover = edits.PointMover(shape, np.array(held))
        for step in steps:
            offset = random.uniform(-2, 2, mover.origins.shape)
            offset[:, 0] = step
            shape, _ = mover.to(mover.origins + offset)
            live = LiveShape.of(shape, live, in_gesture=True)
            assert_local(live)
        assert_as_built(live, level(shape))


@pytest.mark.parametrize("kind", ["falling", "closed"])
def test_a_tangent_or_a_weight_is_dragged_in_a_window(kind):
    shape = replace(long_shape(kind, np.random.default_rng(1)), tangents=None, weights=None)
    specs = [spec for spec in shape.curves if spec.uses("tangents", "end_tangents", "weights")]
    shape = replace(
        shape, curves=tuple(s for s in specs if not s.uses("end_tangents") or not shape.closed)
    )
    live = LiveShape.of(edits.place_points(shape, np.array([9]), shape.points[[9]] + 0.1))
    for tangent, weight in (((1, 2), 4), ((2, -1), 0.2)):
        shape = edits.set_per_point(shape, "tangents", np.array([0]), tangent)
        shape = edits.set_per_point(shape, "weights", np.array([0]), weight)
        live = LiveShape.of(shape, live)
        assert_local(live)
    assert_as_built(live, level(shape))


@pytest.mark.parametrize("kind", ["open", "closed"])
def test_points_that_part_and_meet_at_the_ends(kind):
    shape = long_shape(kind, np.random.default_rng(2))
    kept = ("hermite", "cubic-spline", "piecewise-lagrange")
    shape = replace(shape, curves=tuple(cc.CurveSpec(id) for id in kept))
    live, points = LiveShape.of(shape), shape.points
    for row, place in ((0, (3, 4)), (COUNT - 1, (5, 5)), (0, points[1]), (344, (510, 2))):
        shape = edits.place_points(shape, np.array([row]), np.array([place]))
        live = LiveShape.of(shape, live)
        assert_as_built(live, level(shape))
        # A node more or fewer regroups all of a piecewise Lagrange curve.
        assert_local(replace(live, curves=live.curves[:2]))


def test_points_far_apart_get_a_window_each():
    shape = long_shape("open", np.random.default_rng(3))
    shape = replace(shape, curves=(cc.CurveSpec("akima"),))
    before, rows = LiveShape.of(shape), np.array([100, 600])
    assert before.curves[0].curve.boxes
    live = LiveShape.of(edits.place_points(shape, rows, shape.points[rows] + 5), before)
    followed = live.curves[0]
    assert [part.still for part in followed.parts] == [True, False, True, False, True]
    assert followed.moves_at(followed.curve.params[[100, 300, 600]]).tolist() == [1, 0, 1]
    assert_as_built(live, level(shape))
    assert_allclose(followed.curve.boxes, live.shape.build()[0].boxes, rtol=0, atol=1e-9)


def test_a_loop_whose_last_point_is_its_first_but_for_rounding():
    turn = np.linspace(0, 2 * np.pi, 2000)
    shape = cc.Shape.of(np.c_[np.cos(turn), np.sin(turn)], ["catmull-rom"], closed=True)
    moved = edits.place_points(shape, np.array([2]), np.array([[1.1, 0.01]]))
    live = LiveShape.of(moved, LiveShape.of(shape))
    assert_local(live)
    assert_as_built(live, cc.Line((1.05, 0), (1.05, 1)))


def test_points_dragged_along_their_line_stay_one_contact():
    x = np.cumsum(np.random.default_rng(4).lognormal(0, 2, 600))
    spec = cc.CurveSpec("piecewise-lagrange", {"degree": 16})
    shape = cc.Shape.of(np.c_[x, x / 3], [spec], mode="function")
    moved = edits.place_points(shape, np.array([300]), shape.points[300:302].mean(axis=0)[None])
    live = LiveShape.of(moved, LiveShape.of(shape))
    assert_local(live)
    found = live.crossings(cc.Line((0, 0), (3, 1)))[1][0]
    assert (found.crossings, found.touches) == (0, 1)


@pytest.mark.parametrize("kind", ["rising", "falling"])
def test_the_neighbours_that_a_point_has_passed_stand_still(kind):
    random = np.random.default_rng(5)
    points = np.c_[np.cumsum(random.uniform(1, 2, 2000)), random.integers(7, 14, 2000)]
    tangents = np.where(random.random((2000, 1)) < 0.1, (1.0, 2.0), np.nan)
    specs = ["cubic-spline", "hermite", cc.CurveSpec("pchip", {"space": "log-log"})]
    order = slice(None, None, 1 if kind == "rising" else -1)
    shape = cc.Shape.of(points[order], specs, mode="function", tangents=tangents)
    live, probes = LiveShape.of(shape), (level(shape), cc.Line((0, 9.2), (3000, 10.7)))
    # Straight up, far out, straight up there, back past its place, and beyond each end.
    for held, steps in (([1000], (0, 700, 700, -900, 1600)), ([0, 800], (1, 400, -3500))):
        mover = edits.PointMover(shape, np.array(held))
        for step in steps:
            places = np.abs(mover.origins + (step, random.uniform(-2, 2)))
            shape, _ = mover.to(places)
            live = LiveShape.of(shape, live, in_gesture=True)
            for curve in (live.polygon, live.curves[0]):
                moving = sum(part.curve.piece_count for part in curve.parts if not part.still)
                assert moving < 280 * len(held)
            for probe in probes:
                assert_as_built(live, probe)
                polygon = cc.crossings(cc.build("linear", shape.points, spacing="uniform"), probe)
                assert_allclose(live.crossings(probe)[0].runs.start, polygon.runs.start, atol=1e-6)
            sizes = np.max([part.magnitudes for part in live.polygon.parts], axis=0)
            assert np.array_equal(sizes, np.abs(shape.points).max(axis=0))
