"""Hobby's spline against MetaPost's output and the equations of Hobby's paper."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.live.curves import follow
from tests.curvecore.examples import close, graph, no_warnings, scatter

pytestmark = no_warnings

# Figures 3 and 4a of the MetaPost manual, with the control points that MetaPost's `show` prints.
MANUAL = [(0, 0), (60, 40), (40, 90), (10, 70), (30, 50)]
OPEN = [
    [(26.76463, -1.84543), (51.4094, 14.58441)],
    [(67.09875, 61.00188), (59.76253, 84.57518)],
    [(25.35715, 94.01947), (10.48064, 84.5022)],
    [(9.62895, 58.80421), (18.80421, 49.62895)],
]
CYCLE = [
    [(5.18756, -26.8353), (60.36073, -18.40036)],
    [(59.87714, 59.88901), (57.33896, 81.64203)],
    [(22.39987, 98.48387), (4.72404, 84.46368)],
    [(13.38637, 60.71651), (26.35591, 59.1351)],
    [(39.19409, 26.95198), (-4.10555, 21.23804)],
]


@pytest.mark.parametrize(("closed", "handles"), [(False, OPEN), (True, CYCLE)])
def test_the_figures_of_the_metapost_manual(closed, handles):
    close(cc.build("hobby", MANUAL, closed=closed).pieces[:, 1:3], handles, 1e-4)


@pytest.mark.parametrize("tension", [0.75, 1, 2])
def test_four_points_give_the_usual_circle_and_tension_divides_its_handles(tension):
    curve = cc.build("hobby", [(1, 0), (0, 1), (-1, 0), (0, -1)], closed=True, tension=tension)
    handle = 4 * (np.sqrt(2) - 1) / 3 / tension
    close(curve.pieces[0], [(1, 0), (1, handle), (handle, 1), (0, 1)])


def test_two_points_closed_give_a_round_loop():
    curve = cc.build("hobby", [(1, 0), (-1, 0)], closed=True)
    close(curve.pieces[:, 1:3], [[(1, 4 / 3), (-1, 4 / 3)], [(-1, -4 / 3), (1, -4 / 3)]])


@pytest.mark.parametrize(("tension", "curl"), [(1, 0), (1.7, 3), (0.75, 0.5)])
def test_mock_curvature_is_continuous_and_curl_sets_it_at_the_ends(tension, curl):
    # Gentle turns, since an angle beyond a half turn cannot be read back from the handles.
    z = cc.build("hobby", graph(3) * (1, 0.2), tension=tension, curl=curl).pieces @ [1, 1j]
    chord = z[:, 3] - z[:, 0]
    theta, phi = np.angle((z[:, 1] - z[:, 0]) / chord), np.angle(chord / (z[:, 3] - z[:, 2]))
    start, end = ((2 * tension * (theta + phi) - 6 * tension**2 * own) for own in (theta, phi))
    close((start / abs(chord))[1:], (end / abs(chord))[:-1])
    close([start[0], end[-1]], [curl * end[0], curl * start[-1]])


@pytest.mark.parametrize("dimension", [2, 3, 4])
@pytest.mark.parametrize("closed", [False, True])
def test_the_direction_is_continuous_and_turns_with_the_points(dimension, closed):
    points, rotation = scatter(1, 9, dimension), np.linalg.qr(scatter(2, dimension, dimension))[0]
    curve = cc.build("hobby", points, closed=closed)
    pieces = np.concatenate([curve.pieces, curve.pieces[:1]]) if closed else curve.pieces
    sides = pieces[:-1, 3] - pieces[:-1, 2], pieces[1:, 1] - pieces[1:, 0]
    close(*(side / np.linalg.norm(side, axis=1)[:, None] for side in sides))
    close(cc.build("hobby", points @ rotation, closed=closed).pieces, curve.pieces @ rotation)


def test_a_plane_in_space_holds_the_plane_curve():
    frame = np.linalg.qr(scatter(5, 3, 3))[0][:2]
    close(cc.build("hobby", MANUAL @ frame).pieces, cc.build("hobby", MANUAL).pieces @ frame)


def test_a_point_given_twice_is_a_corner_where_spacing_keeps_it():
    curve = cc.build("hobby", [*MANUAL, MANUAL[-1], (0, 50)], spacing="uniform")
    close(curve.pieces[:4, 1:3], OPEN, 1e-4)
    close(curve.pieces[5], [(30, 50), (20, 50), (10, 50), (0, 50)])


def test_a_function_without_curl_is_the_natural_spline():
    natural = cc.build("cubic-spline", graph(2), spacing="x", ends="natural")
    close(cc.build("hobby", graph(2), spacing="x", curl=0).pieces, natural.pieces)


def test_a_drag_rebuilds_only_a_window():
    shape = cc.Shape.of(np.cumsum(scatter(6, 900), axis=0), ["hobby"])
    spec, index = shape.curves[0], np.array([450])
    moved = replace(shape, rows=shape.rows.replaced(index, shape.points[index] + 9))
    live = follow(moved, spec, follow(shape, spec))
    assert len(live.parts) == 3
    close(live.curve.pieces, moved.build()[0].pieces)


def test_a_lone_coordinate_is_a_spline_in_t():
    values, options = scatter(7, 8, 1), {"spacing": "uniform", "closed": True}
    periodic = cc.build("cubic-spline", values, **options)
    close(cc.build("hobby", values, **options).pieces, periodic.pieces)
