import errno
import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

import curvecore as cc
from tests.app.driver import wait_for

POINTS = [(0, 0), (2, 3), (4, 0)]


def changed(user):
    user.load(POINTS)
    user.keys("A")
    return user.session.document


def pressing(user, text):
    return lambda dialog: user.button(text, dialog)


def test_saving_after_opening_a_table_never_overwrites_it(user, tmp_path):
    table = tmp_path / "data.csv"
    table.write_text("H (A/m),B (T)\n0,0\n1,2\n3,3\n")
    user.with_dialogs("Ctrl+O", user.naming(table))
    assert user.shape.function and user.canvas.figure.labels == ("H (A/m)", "B (T)")
    user.keys("A")
    user.with_dialogs("Ctrl+S", user.naming(table), pressing(user, "Yes"))
    assert table.read_text().startswith("H (A/m)") and not user.window.isWindowModified()
    assert len(cc.load(tmp_path / "data.csv.json").shapes[0]) == 4
    user.keys("A", "Ctrl+S")
    assert len(cc.load(tmp_path / "data.csv.json").shapes[0]) == 5
    recent: QMenu = user.window.commands.submenus["Open recent"]
    recent.aboutToShow.emit()
    recent.actions()[1].trigger()
    assert user.session.title == "data.csv" and len(user.shape) == 3


@pytest.mark.parametrize("keys", ["Ctrl+N", "Ctrl+Q"])
def test_changes_are_not_lost_without_asking(user, tmp_path, keys):
    document = changed(user)
    user.with_dialogs(keys, pressing(user, "Cancel"))
    assert user.session.document is document and user.window.isVisible()
    user.with_dialogs(keys, pressing(user, "Save"), lambda dialog: dialog.reject())
    assert user.session.document is document and user.window.isVisible()
    user.with_dialogs(keys, pressing(user, "Save"), user.naming(tmp_path / "kept"))
    assert len(cc.load(tmp_path / "kept.json").shapes[0]) == 4
    assert not user.window.isVisible() or len(user.shape) == 0


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("empty.json", b"", "empty"),
        ("cut.json", b'{"format": "batten", "version": 1, "shapes": [{"poi', "cut off"),
        ("deep.json", b"[" * 100_000, "nested"),
        ("new.json", b'{"format": "batten", "version": 99}', "newer"),
        ("binary.csv", bytes(range(256)) * 9, "binary"),
    ],
    ids=["empty", "cut", "deep", "newer", "binary"],
)
def test_a_failed_open_names_the_cause_and_leaves_the_document(
    user, tmp_path, name, content, cause
):
    document = changed(user)
    (tmp_path / name).write_bytes(content)
    user.drop(tmp_path / name)
    assert name in user.said and cause in user.said and user.session.document is document


def test_a_full_disk_leaves_the_old_file_whole(user, tmp_path, monkeypatch):
    changed(user)
    path = tmp_path / "out" / "work.json"
    path.parent.mkdir()
    user.with_dialogs("Ctrl+S", user.naming(path))
    old = path.read_bytes()

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    user.keys("A", "Ctrl+S")
    assert "No space left" in user.said and user.window.isWindowModified()
    assert path.read_bytes() == old and list(path.parent.iterdir()) == [path]
    wait_for(lambda: "cannot be kept safe" in user.said)


def test_pasted_cells_become_a_shape_and_unsorted_x_gets_an_offer(user):
    QGuiApplication.clipboard().setText("x\ty\n3\t1,5\n1\t2,5\n3\t2,5\n2\t0,5\n")
    user.keys("Ctrl+V")
    assert not user.shape.function and "x repeats" in user.said
    user.button("Average repeats")
    assert user.shape.function and user.shape.points.tolist() == [[1, 2.5], [2, 0.5], [3, 2]]
    assert len(user.session.document.shapes) == 1


def test_an_ambiguous_table_opens_the_preview(user, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("day,level,flow\n01/02/2024,5,50\n01/03/2024,6,60\n01/04/2024,8,70\n")

    def settle_it(dialog):
        assert "day or the month" in dialog.notes.toPlainText() and dialog.opened is None
        user.choose(dialog.form, "dates", "day first")
        user.choose(dialog.form, "y", "flow")
        user.button("Open", dialog)

    user.with_dialogs("Ctrl+O", user.naming(path), settle_it)
    assert user.shape.points[:, 1].tolist() == [50, 60, 70] and user.canvas.figure.x_is_date
    model = user.tab("Points").model
    assert model.data(model.index(1, 0)) == "2024-03-01"


def test_the_other_tables_of_a_file_are_offered(user, tmp_path):
    path = tmp_path / "two.txt"
    path.write_text("a b\n1 2\n2 3\n3 5\n\nSecond run\nc d\n1 7\n2 8\n4 9\n")
    user.drop(path)
    assert "table 1 of 2" in user.said and "--" not in user.said

    def second(dialog):
        user.choose(dialog.form, "table", "c, d")
        user.button("Open", dialog)

    user.answering(second)
    user.button("Read differently")
    assert user.shape.points[:, 1].tolist() == [7, 8, 9]


def test_an_exported_svg_reopens_as_its_document_and_copy_gives_svg(user, tmp_path):
    document = changed(user)
    user.export("SVG", tmp_path / "figure.svg")
    user.keys("Ctrl+Shift+C")
    assert (
        b'data-scheme="cubic-spline"'
        in QGuiApplication.clipboard().mimeData().data("image/svg+xml").data()
    )
    QGuiApplication.clipboard().clear()
    user.session.history.setClean()
    user.drop(tmp_path / "figure.svg")
    assert user.session.document is not document and user.session.path is None
    assert np.array_equal(user.shape.points, document.shapes[0].points)


EDIT_AND_WAIT = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from batten.cli.main import main

def act():
    window = next(w for w in QApplication.topLevelWidgets() if hasattr(w, "commands"))
    window.commands["add-point"].trigger()
    {then}

application = QApplication([])
QTimer.singleShot(0, act)
raise SystemExit(main([]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the child finds its folders by XDG variables")
def test_work_survives_a_kill_and_a_running_copy_is_left_alone(open_window, home):
    child = subprocess.Popen([sys.executable, "-c", EDIT_AND_WAIT.format(then="")])
    try:
        wait_for(lambda: list(home.rglob("*.journal")))
        user = open_window()
        assert not user.window.recovery.offer()
    finally:
        child.kill()
        child.wait()
    user.command("recover unsaved")
    user.button("Restore")
    assert len(user.shape) == 9 and user.window.isWindowModified()
    assert list(home.rglob("*.journal")) == [user.window.journal.path]
    # It has an example's title, but it is the user's work, and does not make way for a paste.
    QGuiApplication.clipboard().setText("0\t1\n1\t3\n2\t2\n")
    user.canvas.setFocus()
    user.keys("Ctrl+V")
    document = user.session.document
    assert [shape.visible for shape in document.shapes] == [True, True] and document.probes
    user.with_dialogs("Ctrl+Q", lambda dialog: dialog.button(dialog.StandardButton.Discard).click())
    assert not list(home.rglob("*.journal"))


def test_an_unexpected_error_is_shown_the_document_is_kept_and_closing_exits_with_0(home):
    then = """
    def check():
        print(window.notices.texts["error"])
        print(len(window.session.shape), window.journal.path.exists())
        window.session.history.setClean()
        window.close()
    QTimer.singleShot(0, check)
    raise RuntimeError("boom")
    """
    script = EDIT_AND_WAIT.format(then=then)
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script], capture_output=True, timeout=60
    )
    assert done.returncode == 0 and b"RuntimeError: boom" in done.stdout
    assert done.stdout.split()[-2:] == [b"9", b"True"]
