import json
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import curvecore as cc
from curvecore.analysis.crossings import find_runs_together, join, magnitudes, tolerance
from curvecore.document import edits
from curvecore.live.curves import LiveShape


def test_a_moved_point_can_widen_the_band_of_the_parts_that_stand_still():
    points = np.column_stack([np.arange(1000.0), np.ones(1000)])
    points[100, 1] = 1e-9
    shape, level = cc.Shape.of(points, ["linear"], mode="function"), cc.Line((0, 0), (1, 0))
    live = LiveShape.of(shape)
    for height, touches in ((2, 0), (1e5, 1), (3, 0)):
        shape = edits.place_points(shape, np.array([800]), np.array([(800.0, height)]))
        live = LiveShape.of(shape, live)
        assert live.crossings(level)[1][0].touches == touches


def test_a_window_that_cannot_be_built_gives_the_whole_curves_reason():
    shape = cc.Shape.of([(x, x % 3) for x in range(600)], ["pchip"], mode="function")
    clash = edits.place_points(shape, np.array([300]), np.array([(301.0, 5)]))
    assert "points 301 and 302" in LiveShape.of(clash, LiveShape.of(shape)).curves[0].problem


def test_an_unchanged_curve_is_not_built_again():
    shape = cc.Shape.of([(0, 0), (1, 2), (3, 1)], ["lagrange", "bezier"])
    first = LiveShape.of(shape)
    second = LiveShape.of(replace(shape, name="other", curves=shape.curves[::-1]), first)
    assert second.curves == first.curves[::-1]


def test_a_thousand_drags_share_their_points():
    points = np.random.default_rng(0).normal(size=(200_000, 2))
    history = [cc.Shape.of(points)]
    tracemalloc.start()
    for step in range(1000):
        history.append(edits.place_points(history[-1], np.array([step * 7]), np.full((1, 2), step)))
        if step % 50 == 0:
            assert history[-1].points[step * 7, 0] == step
    used = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert used < 10 * points.nbytes
    assert history[3].points[[0, 7, 14, 21], 1].tolist() == [0, 1, 2, points[21, 1]]


def test_curves_counted_together_agree_with_the_exact_counts():
    for line in (Path(__file__).parents[2] / "cases" / "crossings.jsonl").read_text().splitlines():
        case = json.loads(line)
        curve, probe = (
            cc.build(case["scheme"], case["points"], **case["options"]),
            cc.Line(*case["line"]),
        )
        others = [cc.build(scheme, curve.points) for scheme in ("linear", "bezier")]
        band = tolerance(probe, magnitudes(curve.points))
        runs = find_runs_together([others[0], curve, others[1]], probe, band)[1]
        hits = join([runs], curve.closed)
        assert (hits.crossings, hits.touches) == (case["crossings"], case["touches"])


@pytest.mark.parametrize(
    ("scheme", "name", "value"),
    [
        ("least-squares", "excluded", True),
        ("smoothing-spline", "excluded", True),
        ("least-squares", "weights", 9),
        ("bspline", "weights", 9),
        ("hermite", "tangents", (1, 9)),
    ],
)
def test_a_curve_follows_what_belongs_to_its_points(scheme, name, value):
    shape = cc.Shape.of([(x, x % 3 + x * x / 9) for x in range(12)], [scheme], mode="function")
    changed = edits.set_per_point(shape, name, np.array([4]), value)
    before = LiveShape.of(shape)
    shown = LiveShape.of(changed, before).curves[0].curve
    assert np.array_equal(shown.net, changed.build()[0].net)
    assert not np.array_equal(shown.homogeneous(), before.curves[0].curve.homogeneous())
