"""An edit in the window changes what was asked, and keeps the rest."""

import shutil

import pytest
from PySide6.QtGui import QGuiApplication

import curvecore as cc

EASING = [[0, 0], [0.87, 0], [0.13, 1], [1, 1]]
LINE = [(0, 0), (1, 1), (2, 2), (3, 3)]


def paste(user, rows):
    user.entry(0, 0)
    QGuiApplication.clipboard().setText("\n".join(f"{x}\t{y}" for x, y in rows))
    user.keys("Ctrl+V")


def test_a_paste_says_that_it_sorted(user):
    user.load(LINE, ["pchip"], mode="function")
    paste(user, EASING)
    assert user.shape.points.tolist() == sorted(EASING) and "sorted by x" in user.said


def test_locked_coordinates_stay_through_dragging_nudging_typing_and_pasting(user):
    user.load(LINE, ["pchip"], mode="function", locked=[(0, 0), (1, 0), (0, 0), (0, 0)])
    user.drag(user.pixel((1, 1)), (25, -25))
    user.keys("Right")
    assert user.shape.points[1, 0] == 1 and user.shape.points[1, 1] > 1
    user.entry(1, 0)
    user.type("9")
    user.keys("Return")
    paste(user, [(0, 5), (1.5, 6)])
    assert user.shape.points[:2].tolist() == [[0, 5], [1, 6]] and "Locked" in user.said


def test_scaling_a_function_changes_its_unit(user):
    user.load([(0, 2.53), (1, 5), (2, 10.86)], mode="function")
    user.enter(user.tab("Transform").form, "scale_y", "1000")
    user.button("Apply to all")
    assert user.shape.points[:, 1] == pytest.approx([2530, 5000, 10860])


@pytest.mark.parametrize("changed_since", [False, True])
def test_recovered_work_saves_to_its_own_file(user, open_window, tmp_path, changed_since):
    path = tmp_path / "work.json"
    cc.save(cc.Document([cc.Shape.of(LINE, ["linear"])]), path)
    user.window.files.open(path)
    user.canvas.setFocus()
    user.keys("A")
    journal = user.window.journal
    assert journal.flush()
    shutil.copy(journal.path, journal.path.with_stem("crashed"))
    if changed_since:
        cc.save(cc.Document([cc.Shape.of(LINE[:2], ["linear"])]), path)
    later = open_window()
    later.window.recovery.offer()
    later.button("Restore")
    if changed_since:
        later.with_dialogs("Ctrl+S", lambda dialog: dialog.reject())
    else:
        later.keys("Ctrl+S")
    assert len(cc.load(path).shapes[0]) == (2 if changed_since else 5)


def test_the_control_points_of_an_easing_keep_their_order(user):
    user.load(LINE, ["bezier"], mode="function")
    paste(user, EASING)
    assert user.shape.points.tolist() == EASING
    user.load(sorted(EASING), ["bezier"], mode="function")
    user.drag(user.pixel((0.13, 1)), user.pixel((0.95, 0.8)) - user.pixel((0.13, 1)))
    assert user.shape.points[1] == pytest.approx([0.95, 0.8], abs=0.02)
