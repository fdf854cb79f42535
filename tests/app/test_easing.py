"""Designing an easing curve, and locking points."""

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication

import curvecore as cc
from curvecore.figure.palette import LIGHT
from tests.app.driver import wait_for

TUPLES = "(0,0), (0.87,0), (0.13,1), (1,1)"


@pytest.mark.parametrize("text", ["0\t0\n0.87\t0\n0.13\t1\n1\t1", TUPLES, f"[{TUPLES}]"])
def test_control_points_that_are_pasted_into_the_table_keep_their_order(user, text):
    user.load([(0, 0), (0.2, 0), (0.8, 1), (1, 1)], ["bezier"], mode="function")
    QGuiApplication.clipboard().setText(text)
    user.entry(0, 0)
    user.keys("Ctrl+V")
    assert user.shape.points[:, 0].tolist() == [0, 0.87, 0.13, 1]


def css(user):
    panel = user.window.sidebar.shape.easing
    wait_for(lambda: not panel.background.busy)
    assert panel.isVisible()
    return panel.css.text()


def test_an_easing_is_shaped_played_and_exported(user, tmp_path):
    user.command("new easing")
    assert css(user) == "cubic-bezier(0.42, 0, 0.58, 1)"
    user.drag(user.pixel((1, 1)), (-40, 40))
    assert not user.session.history.count()
    user.keys("S")
    user.drag(user.pixel((0.42, 0)), user.pixel((-0.08, 0.5)) - user.pixel((0.42, 0)))
    assert css(user) == "cubic-bezier(0, 0.5, 0.58, 1)"
    user.keys("Space")
    user.canvas.motion.setCurrentTime(user.canvas.motion.duration() // 4)
    # x(t) = 1.74 t² − 0.74 t³ is a quarter at t = 0.418, where y = 0.590.
    dot = user.canvas.view.to_pixels(np.array([1.05, 0.590]))
    assert user.has_color_near(dot + (4, 0), LIGHT["accent"], 1)
    user.export("CSS", tmp_path / "snap.css")
    assert "--snap: cubic-bezier(0, 0.5, 0.58, 1);" in (tmp_path / "snap.css").read_text()


def test_a_pasted_easing_opens_in_one_step(user):
    user.load([(0, 0), (5, 3), (9, 1)])
    before = user.session.document
    QGuiApplication.clipboard().setText("transition: top 1s cubic-bezier(.87, 0, .13, 1);")
    user.keys("Ctrl+V")
    assert css(user) == "cubic-bezier(0.87, 0, 0.13, 1)"
    user.keys("Ctrl+Z")
    assert user.session.document is before


def test_four_points_that_are_pasted_beside_an_easing_are_another(user):
    user.command("new easing")
    QGuiApplication.clipboard().setText(TUPLES)
    user.keys("Ctrl+V")
    assert css(user) == "cubic-bezier(0.87, 0, 0.13, 1)"
    user.window.commands["add linear"].trigger()
    assert user.session.spec.scheme == "linear" and user.session.spec.outside == "hold"


def test_enter_types_the_first_coordinate_that_is_free(user):
    user.load([(0, 0), (5, 3), (9, 1)], locked=[(True, False), (True, True), (False, False)])
    user.keys("N", "Return")
    user.type("2")
    user.keys("Return")
    assert user.shape.points[0].tolist() == [0, 2]
    user.keys("Esc")
    user.session.select(np.array([1]))
    user.keys("Return")
    assert "locked" in user.said


def test_a_lock_shows_holds_and_is_saved(user, tmp_path):
    user.load([(0, 0), (5, 3), (9, 1)])
    wall = user.pixel((5, 3)) + (9, -7)
    assert not user.has_color_near(wall, LIGHT["ink"], 1)
    user.right_click(user.pixel((5, 3)), "Lock x")
    assert np.abs(user.picture()[round(wall[1]), round(wall[0]) - 1 :][:3]).min() < 110
    user.drag(user.pixel((5, 3)), (30, 30))
    x, y = user.shape.points[1]
    assert x == 5 and y < 3
    user.command("lock y")
    user.keys("Up", "Left")
    cc.save(user.session.document, tmp_path / "locked.json")
    saved = cc.load(tmp_path / "locked.json").shapes[0]
    assert saved.points[1].tolist() == [x, y] and saved.locked.sum(axis=1).tolist() == [0, 2, 0]
    user.keys("Alt+3", "V", "Shift+H")
    assert user.shape.points[1].tolist() == [x, y] and "locked in x" in user.said
    user.keys("E")
    user.right_click(user.pixel((x, y)), "Lock in place")
    assert user.shape.locked is None
