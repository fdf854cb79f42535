"""Editing and drawing paths by their nodes."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.document.outline.anatomy import NodeKind, outline_of
from curvecore.figure.palette import LIGHT
from tests.app.driver import SHIFT, wait_for

DROP = "M12 2C16 8 19 11 19 15C19 19 16 22 12 22C8 22 5 20 5 15C5 11 8 8 12 2Z"
TIP, RIGHT, BOTTOM, LEFT = (12, -2), (19, -15), (12, -22), (5, -15)


@pytest.fixture
def drop(user, tmp_path):
    path = tmp_path / "drop.svg"
    path.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">'
        f'<path fill="teal" d="{DROP}"/></svg>'
    )
    user.drop(path)
    return user.shape


def kinds(user):
    return [NodeKind(kind).name.lower() for kind in outline_of(user.shape).kinds]


def gap(one, other):
    curve = one.build()[0]
    return cc.nearest(other.build()[0], curve(np.linspace(*curve.domain, 300)))[1].max()


def test_a_node_carries_its_handles_and_a_smooth_nodes_handles_stay_in_line(user, drop):
    assert kinds(user) == ["corner", "symmetric", "symmetric", "smooth"]
    assert user.has_color_near(user.pixel(RIGHT) + (3, 0), LIGHT["ink"], 0)
    assert user.has_color_near(user.pixel((19, -11)), LIGHT["accent"], 3)
    user.drag(user.pixel(RIGHT), (30, 0))
    moved = user.shape.points - drop.points
    assert np.flatnonzero(moved[:, 0]).tolist() == [2, 3, 4] and np.ptp(moved[2:5, 0]) < 1e-12
    user.drag(user.pixel((5, -11)), (-25, 0))
    before, after = user.shape.points[[8, 10]] - LEFT
    assert np.linalg.det([before, after]) == pytest.approx(0, abs=1e-9)
    assert np.hypot(*before) == pytest.approx(5) and before[0] > 0


def test_right_click_changes_a_nodes_kind(user, drop):
    user.right_click(user.pixel(RIGHT), "Corner")
    user.click(user.pixel((0, -2)))
    user.drag(user.pixel((19, -11)), (25, 0))
    assert kinds(user)[1] == "corner" and user.shape.points[4].tolist() == [19, -19]
    user.right_click(user.pixel(TIP), "Symmetric")
    assert user.shape.points[[1, -1]].mean(axis=0) == pytest.approx(TIP)


def test_adding_a_node_keeps_the_shape_and_deleting_it_restores_the_segment(user, drop):
    user.double_click(user.pixel(drop.build()[0](1.5)))
    assert len(kinds(user)) == 5 and gap(user.shape, drop) < 1e-9
    user.keys("Del")
    assert user.shape.points == pytest.approx(drop.points)
    user.click(user.pixel(RIGHT))
    user.keys("A")
    assert len(kinds(user)) == 5 and gap(user.shape, drop) < 1e-9


def test_a_segment_bends_and_the_whole_shape_moves(user, drop):
    start = user.pixel(drop.build()[0](0.5))
    user.drag(start, (30, -10))
    assert user.pixel(user.shape.build()[0](0.5)) == pytest.approx(start + (30, -10), abs=1.5)
    assert np.array_equal(user.shape.points[::3], drop.points[::3])
    for held, keys in (((12, -14), {}), (user.shape.build()[0](2.5), {"keys": SHIFT})):
        before = user.pixel(user.shape.points)
        user.drag(user.pixel(held), (-4, 0), **keys)
        assert user.pixel(user.shape.points) - before == pytest.approx(
            np.tile((-4, 0), (12, 1)), abs=0.3
        )


def test_drawing_a_path(user):
    user.keys("Shift+D", "Return", "Shift+D")
    user.click((300, 100))
    user.click((900, 50))
    user.keys("Ctrl+Z")
    user.drag((500, 200), (0, 60))
    user.click((300, 300))
    user.click((300, 100))
    assert user.shape.closed and kinds(user) == ["corner", "symmetric", "corner"]
    assert user.pixel(user.shape.points[4]) == pytest.approx((500, 260), abs=0.5)
    assert len(user.session.document.shapes) == 1 and not user.window.commands["draw"].isChecked()
    user.keys("Shift+D")
    for pixel in ((600, 100), (700, 200)):
        user.click(pixel)
    user.keys("Return")
    user.click((800, 300))
    assert user.pixel(user.shape.points) == pytest.approx(
        np.array([(600, 100), (700, 200)]), abs=0.5
    )


def test_simplify_counts_live_and_keeps_the_original_in_view(user):
    turn = np.linspace(0, 5, 60)
    user.load(np.c_[np.cos(turn), np.sin(turn)] * (1 + turn[:, None]))
    original, counts = user.shape, []

    def answer(dialog):
        for tolerance in ("0.001", "0.1"):
            user.enter(dialog.form, "tolerance", tolerance)
            wait_for(lambda: not dialog.background.busy)
            counts.append(int(dialog.count.text().split()[0]))
        user.button("OK", dialog)

    user.with_dialogs("Ctrl+Shift+L", answer)
    assert counts[0] > counts[1] == len(kinds(user)) - 1 and gap(original, user.shape) <= 0.1
    assert user.has_color_near(user.pixel(original.points[30]), LIGHT["faint"], 3)
    user.keys("Ctrl+Z")
    assert user.session.document.shapes == (original,)
    user.with_dialogs(
        "Ctrl+Shift+L", lambda d: (wait_for(lambda: not d.background.busy), d.reject())
    )
    assert user.session.document.shapes == (original,) and not user.session.in_gesture


def test_a_typed_node_carries_its_handles(user, drop):
    user.click(user.pixel(RIGHT))
    user.keys("Return")
    user.type("20.1")
    user.keys("Return")
    assert user.shape.points[3, 0] == 20.1 and kinds(user)[1] == "symmetric"
    assert user.shape.points[2:5, 0] == pytest.approx(20.1)


def test_a_hole_moves_with_its_shape(user, tmp_path):
    (tmp_path / "washer.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0H9V9H0ZM3 3V6H6V3Z"/>'
        '<path d="M12 0H14V2Z"/></svg>'
    )
    user.drop(tmp_path / "washer.svg")
    before = user.session.document.shapes
    user.drag(user.pixel((1.5, -4.5)), (30, 0))
    after = user.session.document.shapes
    outer, hole, other = (new.points - old.points for old, new in zip(before, after))
    assert outer[0, 0] > 0 and hole == pytest.approx(outer) and not other.any()
    assert user.canvas.figure.labels[0].startswith("x (px")
