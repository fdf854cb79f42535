import numpy as np
import pytest

import curvecore as cc
from curvecore.figure.palette import LIGHT
from tests.app.driver import SHIFT

ZIGZAG = [(0, 0), (2, 3), (4, 0), (6, 3), (8, 0)]
SIX = ("linear", "lagrange", "hermite", "cubic-spline", "bezier", "bspline")
LEVEL = cc.Line((-0.5, 1), (8.5, 1))


def test_a_drag_moves_the_point_and_the_drawn_curve_in_one_undo_step(user):
    user.load(ZIGZAG)
    box, start = user.canvas.view.box, user.pixel(ZIGZAG[2])
    user.drag(start, (20, -60), release=False)
    assert user.pixel(user.shape.points[2]) == pytest.approx(start + np.array((20, -60)), abs=0.2)
    curve = cc.build("cubic-spline", user.shape.points)
    assert user.has_color_near(user.pixel(curve(0.44 * curve.domain[1])), LIGHT["curve0"])
    user.release(np.round(start) + np.array((20, -60)))
    assert user.canvas.view.box == box
    assert user.session.history.count() == 1 and user.window.isWindowModified()
    moved = user.shape.points
    user.keys("Ctrl+Z")
    assert np.array_equal(user.shape.points, ZIGZAG) and not user.window.isWindowModified()
    user.keys("Ctrl+Shift+Z")
    assert np.array_equal(user.shape.points, moved)


def test_escape_aborts_a_drag_and_other_keys_wait(user):
    user.load(ZIGZAG)
    user.drag(user.pixel(ZIGZAG[1]), (40, 40), release=False)
    user.keys("Del")
    assert len(user.shape) == 5
    user.keys("Esc")
    user.release((500, 200))
    assert np.array_equal(user.shape.points, ZIGZAG) and user.session.history.count() == 0


def test_a_click_selects_without_moving(user):
    user.load(ZIGZAG)
    user.click(user.pixel(ZIGZAG[1]) + 4)
    user.click(user.pixel(ZIGZAG[3]), keys=SHIFT)
    assert user.session.selection.tolist() == [1, 3] and user.session.history.count() == 0
    rows = user.tab("Points").table.selectionModel().selectedRows()
    assert sorted(index.row() for index in rows) == [1, 3]


def test_a_band_selects_and_the_selection_moves_and_is_deleted_together(user):
    user.load(ZIGZAG)
    corner = user.pixel((1, 3.2))
    user.drag(corner, user.pixel((7, 2)) - corner, keys=SHIFT)
    user.drag(user.pixel(ZIGZAG[1]), (0, 30))
    drops = (user.shape.points - ZIGZAG)[:, 1]
    assert drops[1] == drops[3] < 0 and not drops[::2].any()
    user.keys("Del")
    assert user.shape.points.tolist() == [[0, 0], [4, 0], [8, 0]]


@pytest.mark.parametrize("scheme", ["cubic-spline", "bezier", "bspline"])
def test_a_double_click_inserts_on_a_curve_or_the_polygon_and_appends_elsewhere(user, scheme):
    user.load(ZIGZAG, [scheme])
    curve = user.shape.build()[0]
    user.double_click(user.pixel(curve(0.1 * curve.domain[1])))
    assert user.session.selection.tolist() == [1] and len(user.shape) == 6
    user.keys("Ctrl+Z")
    user.double_click(user.pixel((5.5, 2.25)))
    assert user.shape.points[3] == pytest.approx((5.5, 2.25), abs=0.03)
    user.double_click(user.pixel((4, 2.9)))
    assert user.shape.points[-1] == pytest.approx((4, 2.9), abs=0.03)


def test_a_function_keeps_its_points_in_order(user):
    user.load(ZIGZAG, mode="function", weights=[1, 2, 3, 4, 5])
    start = user.pixel(ZIGZAG[1])
    user.drag(start, user.pixel((5, 2)) - start)
    assert user.shape.points[:, 0] == pytest.approx([0, 4, 5, 6, 8], abs=0.02)
    assert user.shape.weights.tolist() == [1, 3, 2, 4, 5] and user.session.selection.tolist() == [2]
    user.double_click(user.pixel((1, 2.5)))
    assert user.session.selection.tolist() == [1]


def test_equal_x_stops_interpolants_by_name_while_the_others_draw(user):
    user.load(ZIGZAG, ["cubic-spline", "bezier"], mode="function")
    user.keys("S")
    start = user.pixel(ZIGZAG[1])
    user.drag(start, user.pixel((4, 2)) - start, release=False)
    spline, bezier = user.window.sidebar.shape.curves.lines
    assert "points 2 and 3 have the same x" in spline.remark and not bezier.remark
    assert user.has_color_near(
        user.pixel(cc.build("bezier", user.shape.points)(0.2)), LIGHT["curve1"]
    )


@pytest.mark.parametrize("count", [0, 1, 2])
def test_every_scheme_survives_few_and_coincident_points(user, count):
    user.load(ZIGZAG[:count], list(cc.SCHEMES), [LEVEL])
    user.keys("S", "K", "D", "H")
    if count == 2:
        start = user.pixel(ZIGZAG[1])
        user.drag(start, user.pixel(ZIGZAG[0]) - start)
        assert not user.shape.points.any()
    assert len(np.unique(user.picture().reshape(-1, 3), axis=0)) > 10
    assert "nan" not in str(user.window.sidebar.shape.curves.lines)


def test_snap_and_nudge_land_on_round_values(user):
    user.load(ZIGZAG)
    user.keys("S")
    user.drag(user.pixel(ZIGZAG[2]), (33, -47))
    snapped = user.shape.points[2]
    assert (snapped == np.round(snapped, 1)).all() and snapped[1] > 0
    user.keys("Up", "Down")
    assert np.array_equal(user.shape.points[2], snapped)
    user.keys("S", "Shift+Right")
    assert (user.pixel(user.shape.points[2]) - user.pixel(snapped)) == pytest.approx(
        (10, 0), abs=0.2
    )


def test_wheel_zooms_about_the_pointer_a_drag_pans_and_f_fits(user):
    user.load(ZIGZAG)
    fitted, anchor = user.canvas.view, user.pixel(ZIGZAG[1])
    assert fitted.scale[0] == pytest.approx(fitted.scale[1])
    user.wheel(anchor, 3)
    assert user.canvas.view.scale == pytest.approx(fitted.scale * 1.2**3)
    assert user.pixel(ZIGZAG[1]) == pytest.approx(anchor)
    user.drag(anchor + np.array((0, 150)), (50, 20))
    assert user.pixel(ZIGZAG[1]) == pytest.approx(anchor + np.array((50, 20)))
    user.keys("F")
    assert user.canvas.view == fitted and user.session.history.count() == 0


def test_zooming_never_runs_out_of_numbers(user):
    user.load(ZIGZAG, SIX, [LEVEL])
    for notches in (40, -40):
        for _ in range(45):
            user.wheel(user.pixel(ZIGZAG[1]), notches)
        left, _, right, _ = user.canvas.view.box
        assert 1e-13 < right - left < 1e-6 if notches > 0 else 1e90 < right - left < 1e102
        # Zoomed out, all the points are in one place, beneath the last curve's crossings.
        on_top = "ink" if notches > 0 else f"curve{len(SIX) - 1}"
        assert user.has_color_near(user.pixel(ZIGZAG[1]), LIGHT[on_top])


def test_a_lagrange_curve_that_leaves_by_1e20_still_draws(user):
    x = np.arange(90.0)
    user.load(np.column_stack([x, x % 2]), ["lagrange"], mode="function")
    curve = user.shape.build()[0]
    assert np.abs(curve(0.3)[1]) > 1e20
    assert user.has_color_near(user.pixel(curve(44.5)), LIGHT["curve0"])
    assert user.has_color_near(user.pixel((2, 0.5)), LIGHT["curve0"])


def test_hover_shows_what_can_be_grabbed(user):
    user.load(ZIGZAG, probes=[LEVEL])
    for position, words in ((ZIGZAG[1], "Point 2"), ((2, 1), "Probe 1"), ((4, 2.8), "pan")):
        user.move(user.pixel(position))
        assert words in user.window.hint.text()
    assert user.window.place.text().startswith(("x 4", "x 3.99"))


def test_counts_follow_a_probe_while_it_is_dragged(user):
    user.load(ZIGZAG, SIX, [LEVEL])
    rows = user.window.sidebar.shape.curves
    assert rows.lines[0].counts == "4 vs 4"
    start = user.pixel((2, 1))
    user.drag(start, (0, user.pixel((2, 3.1))[1] - start[1]), release=False)
    for line, curve in zip(rows.lines, user.shape.build()):
        assert line.counts == f"{cc.crossings(curve, user.session.probe).crossings} vs 0"
    assert rows.lines[1].remark == "▲ 4 more than the polygon"
    user.release(user.pixel((2, 3.1)))
    assert not user.canvas.figure.legend
    user.keys("F9")
    assert ("Lagrange", "4 vs 0", "▲ 4 more") in [key.texts for key in user.canvas.figure.legend]


def test_probes_are_turned_added_and_removed_and_a_touch_is_a_ring(user):
    user.load(ZIGZAG, ["linear"], [cc.Line((0.5, 3), (7.5, 3))])
    assert "2 touches" in user.window.sidebar.shape.curves.lines[0].remark
    assert user.has_color_near(user.pixel(ZIGZAG[1]) - (0, 8), LIGHT["curve0"], 1)
    user.drag(user.pixel((7.5, 3)), (0, 150))
    assert user.session.probe.start == (0.5, 3) and user.session.probe.end[1] < 2
    user.keys("P")
    assert user.session.probe_index == 1
    user.command("remove probe")
    assert len(user.session.document.probes) == 1


def test_a_tangent_handle_sets_the_tangent_and_goes_back_to_automatic(user):
    user.load(ZIGZAG, ["hermite"])
    handle = user.shape.build()[0].pieces[1, 1]
    user.drag(user.pixel(handle), (10, 50))
    moved = user.shape.build()[0].pieces[1, 1]
    assert user.pixel(moved) - user.pixel(handle) == pytest.approx((10, 50), abs=0.2)
    user.double_click(user.pixel(moved))
    assert user.shape.tangents is None


def test_clamped_ends_have_handles(user):
    user.load(ZIGZAG)
    user.choose(user.window.sidebar.shape.options.form, "ends", "clamped")
    user.drag(user.pixel(user.shape.build()[0].pieces[-1, 2]), (-30, 30))
    assert np.isnan(user.shape.tangents[:, 0]).tolist() == [True] * 4 + [False]


def test_a_weight_is_dragged_on_the_canvas(user):
    user.load(ZIGZAG, ["bezier"])
    user.click(user.pixel(ZIGZAG[1]))
    user.drag(user.pixel(ZIGZAG[1]) + 26 / np.sqrt(2), (18, 18))
    assert user.shape.weights[1] == pytest.approx(4, abs=0.2)
    assert user.shape.build()[0].weights is not None


def test_a_long_curve_shows_the_same_picture_in_a_drag_as_built_afresh(user):
    x = np.linspace(0, 10, 20_001)
    points = np.column_stack([x, np.sin(x)])
    points[10_000, 1] = 1.5
    user.load(points, probes=[cc.Line((0, 0.2), (10, 0.2))], mode="function")
    user.window.commands["legend"].trigger()
    user.drag(user.pixel(points[10_000]), (25, 60), release=False)
    assert len(user.session.live.curves[0].parts) == 5
    during, counts = user.picture(), user.window.sidebar.shape.curves.lines[0].counts
    state, box = user.session.state, user.canvas.view.box
    user.release((0, 0))
    user.load(state.document.shapes[0].points, probes=state.document.probes, mode="function")
    user.window.commands["legend"].trigger()
    user.session.select(state.selection)
    user.canvas.show_box(box)
    assert user.window.sidebar.shape.curves.lines[0].counts == counts and counts.endswith("vs 6")
    assert (np.abs(during - user.picture()).max(axis=2) > 100).sum() < 150
