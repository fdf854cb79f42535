"""Akima's tangent rule."""

import numpy as np
import pytest
from scipy.interpolate import Akima1DInterpolator

import curvecore as cc
from curvecore.document import edits
from curvecore.live.curves import follow
from tests.curvecore.examples import close, graph, no_warnings

pytestmark = no_warnings


@pytest.mark.parametrize("method", ["akima", "makima"])
def test_it_agrees_with_scipy_on_ordinary_data(method):
    corner = np.column_stack([np.arange(9) / 10, np.abs(np.arange(9) - 3) * 0.7 + np.arange(9) / 3])
    for points in (corner, *(graph(count, count) for count in (3, 4, 5, 30))):
        x = np.linspace(points[0, 0], points[-1, 0], 101)
        curve = cc.build("akima", points, spacing="x", modified=method == "makima")
        close(curve(x)[:, 1], Akima1DInterpolator(*points.T, method=method)(x))


@pytest.mark.parametrize("modified", [False, True])
def test_a_huge_step_far_away_changes_nothing(modified):
    y = [0, 0, 0, 1, 1, 1, 1, 1, 1, 1e10, 1e10, 1e10]
    points = np.column_stack([np.arange(12), y])
    whole, near = (
        cc.build("akima", p, spacing="x", modified=modified) for p in (points, points[:9])
    )
    assert whole(0.5)[1] == 0
    assert np.array_equal(whole.pieces[:6], near.pieces[:6])


@pytest.mark.parametrize("moved", [0, 2, 3, 200, 496, 499])
def test_rebuilding_only_its_reach_gives_the_whole_curve(moved):
    shape = cc.Shape.of(graph(0, 500), ["akima"], mode="function")
    before = follow(shape, shape.curves[0])
    points = shape.points.copy()
    points[moved, 1] += 3
    shape = edits.place_points(shape, np.array([moved]), points[[moved]])
    after = follow(shape, shape.curves[0], before)
    assert len(after.parts) > 1
    close(after.curve.net, shape.build()[0].net)
