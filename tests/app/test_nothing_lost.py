"""What is on the screen is what is saved, exported and acted on."""

import os
import shutil
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

import curvecore as cc
from batten.files import documents
from batten.tabs import all_lines
from curvecore import progress
from curvecore.document import edits
from curvecore.document.typed import parse_number
from curvecore.formats.opening import open_file, with_curves
from curvecore.formats.snapshot import Snapshot, encode_snapshot
from tests.app.driver import SHIFT, wait_for

WAVE = [(0, 0), (1, 2), (3, 3), (4, 1), (6, 0)]
LEVEL = cc.Line((0, 1.5), (6, 1.5))


@pytest.fixture
def saved(user, tmp_path):
    path = tmp_path / "work.json"
    cc.save(cc.Document([cc.Shape.of(WAVE, ["catmull-rom", "bezier"])], [LEVEL]), path)
    user.drop(path)
    return path


def start_typing(user, line, text):
    user.click_on(line)
    user.keys("Ctrl+A")
    user.type(text)


def test_save_takes_in_what_is_half_typed(user, saved):
    user.keys("N", "Return")
    user.type("-77")
    user.keys("Ctrl+S")
    start_typing(user, user.window.sidebar.shape.probe.fields["probe"].line, "1, 2, 3, 4")
    user.keys("Ctrl+S")
    document = cc.load(saved)
    assert document.shapes[0].points[0, 0] == -77 and document.probes == (cc.Line((1, 2), (3, 4)),)


def test_closing_asks_about_what_is_half_typed_and_escape_drops_it(user, saved):
    line = user.window.sidebar.shape.probe.fields["probe"].line
    start_typing(user, line, "9, 9, 8, 8")
    user.keys("Esc", "Esc")
    assert line.text() == "level at y = 1.5" and user.session.history.count() == 0
    start_typing(user, line, "1, 2, 3, 4")
    user.answering(lambda dialog: user.button("Cancel", dialog))
    assert not user.window.close()


def test_export_opens_from_a_text_field(user, saved):
    user.click_on(user.window.sidebar.shape.probe.fields["probe"].line)
    opened = []
    user.with_dialogs(
        "Ctrl+E", lambda dialog: (opened.append(dialog.windowTitle()), dialog.reject())
    )
    assert opened == ["Export"]


def test_command_line_options_on_a_document_are_an_edit(user, saved):
    opened = open_file(saved)
    user.window.files.begin(opened, with_curves(opened.document, [cc.CurveSpec("bezier")]), saved)
    assert len(user.shape.curves) == 1 and user.window.isWindowModified()
    user.keys("Ctrl+Z")
    assert len(user.shape.curves) == 2


def test_a_file_that_changed_on_disk_is_not_replaced_unasked(user, saved):
    saved.write_text("someone else's")
    os.utime(saved, (1, 1))
    user.keys("A")
    user.with_dialogs("Ctrl+S", lambda dialog: user.button("No", dialog))
    assert saved.read_text() == "someone else's" and user.window.isWindowModified()


def test_export_refuses_the_opened_table_and_a_refused_field(user, tmp_path):
    table, said = tmp_path / "d.csv", []
    table.write_text("x,y\n0,0\n1,2\n2,3\n")
    user.drop(table)

    def answer(dialog):
        user.choose(dialog.form, "kind", "lookup")
        for tolerance in ("1e-6 T", "0.01"):
            user.enter(dialog.options, "tolerance", tolerance)
            wait_for(lambda: not dialog.background.busy)
            if tolerance == "0.01":
                user.answering(user.naming(table), lambda box: user.button("Yes", box))
            user.button("Export", dialog)
            said.append(dialog.summary.text())
        dialog.reject()

    user.with_dialogs("Ctrl+E", answer)
    assert "Correct" in said[0] and "overwrite" in said[1] and table.read_text().count("\n") == 4


def test_what_changes_nothing_is_no_undo_step(user, saved):
    form = user.window.sidebar.shape.options.form
    user.enter(form, "tension", "0.123456")
    slider = form.fields["tension"].slider
    user.click((slider.width() * 0.56, slider.height() / 2), slider)
    user.canvas.setFocus()
    user.keys("Shift+A")
    user.command("sort by x")
    assert user.session.history.count() == 1 and user.shape.curves[0].options["tension"] == 0.123456


def test_a_slider_released_on_a_refused_value_keeps_its_last_good_stage(user, monkeypatch):
    def all_but_13(shape, source, sample=edits.sample_source):
        if source.count == 13:
            raise cc.CurveError("not 13")
        return sample(shape, source)

    monkeypatch.setattr(edits, "sample_source", all_but_13)
    tab = user.tab("Source")
    for name, text in (("count", "3"), ("start", "0"), ("end", "3"), ("y", "sin(x)")):
        user.enter(tab.form, name, text)
    user.button("Sample points")
    slider = tab.form.fields["count"].slider
    slider.setSliderDown(True)
    for count in (12, 13):
        slider.setValue(count - 2)
    slider.setSliderDown(False)
    assert tab.form.refusal.isVisible() and not user.session.in_gesture
    assert len(user.shape) == 12 and user.session.history.count() == 2


def test_refused_text_does_not_outlive_its_document(user):
    user.window.files.open_example("Runge and Chebyshev")
    tab, probe = user.tab("Source"), user.window.sidebar.shape.probe
    user.enter(tab.form, "y", "1/x")
    user.enter(probe, "probe", "1 1 1 1")
    user.window.files.open_example("Runge and Chebyshev")
    assert tab.form.fields["y"].line.text() == "1/(1+25x^2)" and not tab.form.refusal.isVisible()
    assert (
        probe.fields["probe"].line.text() == "level at y = 0.16" and not probe.refusal.isVisible()
    )


def test_a_result_that_is_overdue_is_taken_away(user, saved, monkeypatch):
    tab, gate, real = user.tab("All lines"), threading.Event(), all_lines.line_map
    assert "Catmull" in tab.verdict.text()
    monkeypatch.setattr(all_lines, "line_map", lambda *a, **k: gate.wait(30) and real(*a, **k))
    user.curve_row("Bézier")
    wait_for(lambda: not tab.verdict.text())
    gate.set()
    assert "Bézier" in user.caught_up().verdict.text()


def test_a_point_added_to_dense_data_keeps_it_a_function(user):
    x = np.arange(5000.0)
    user.load(np.column_stack([x, np.sin(x / 300)]), mode="function")
    user.double_click(user.pixel((1561, 0.6)))
    assert len(user.shape) == 5001 and (np.diff(user.shape.points[:, 0]) > 0).all()


def test_the_offer_to_sort_goes_with_its_shape(user, saved):
    QGuiApplication.clipboard().setText("3\t1\n1\t2\n9\t2\n2\t0\n")
    user.keys("Ctrl+V")
    assert "out of order" in user.said
    user.keys("Ctrl+Z")
    assert "out of order" not in user.said


def test_a_finer_lattice_keeps_the_bend(user):
    user.window.files.open_example("Lattice deformation")
    bent = user.shape.bent.points
    user.enter(user.window.sidebar.shape.lattice, "columns", "12")
    assert (
        np.abs(user.shape.bent.points - bent).max() < 0.6 * np.abs(bent - user.shape.points).max()
    )


def test_one_typed_component_leaves_the_rest_of_a_tangent(user):
    user.load(WAVE, ["hermite"])
    before = user.shape.build()[0]
    user.keys("N", "N", "Return", "Tab", "Tab")
    user.type("1")
    user.keys("Return")
    assert user.shape.tangents[1] == pytest.approx((1, before(before.params[1], 1)[1]))


@pytest.mark.parametrize("size", [1e-310, 5e99])
def test_extreme_coordinates_still_draw(user, size):
    user.load([(0, 0), (1, size), (2, -size), (3, size), (4, 0)], ["hermite"], mode="function")
    user.keys("Y", "D")
    assert len(np.unique(user.picture().reshape(-1, 3), axis=0)) > 10


def test_a_slow_open_shows_progress_and_cancel_stops_it(user, saved, monkeypatch):
    document, ended = user.session.document, threading.Event()

    def endless(path, **options):
        try:
            while not ended.wait(0.005):
                progress.report("Reading the numbers", 0.4)
        finally:
            ended.set()

    def cancel(dialog):
        wait_for(lambda: dialog.value() == 40)
        user.button("Cancel", dialog)

    monkeypatch.setattr(documents, "open_file", endless)
    user.answering(cancel, progress=True)
    user.drop(saved)
    assert ended.wait(30) and QApplication.activeModalWidget() is None
    assert "cancelled" in user.said and user.session.document is document


def test_the_table_reader_reports_its_progress(tmp_path):
    path, shares = tmp_path / "long.csv", []
    np.savetxt(path, np.arange(100_000).reshape(-1, 2), delimiter=",", fmt="%d")
    token = progress.listener.set(lambda stage, share: shares.append((stage, share)))
    try:
        assert len(cc.read_table(path).points) == 50_000
    finally:
        progress.listener.reset(token)
    assert [share for stage, share in shares if "numbers" in stage] == [0, 0.4, 0.8]


def test_opening_the_same_file_and_saving_shows_what_was_saved(user, saved):
    user.keys("A")
    user.answering(lambda box: user.button("Save", box))
    user.drop(saved)
    user.activate()
    assert len(user.shape) == 6 and not user.window.isWindowModified()
    user.keys("Ctrl+S")
    assert len(cc.load(saved).shapes[0]) == 6


def test_a_file_that_changes_during_the_prompt_is_read_again(user, saved, tmp_path):
    other = tmp_path / "other.json"
    cc.save(cc.Document([cc.Shape.of(WAVE[:2])]), other)
    user.keys("A")

    def change_it_and_discard(box):
        cc.save(cc.Document([cc.Shape.of(WAVE[:3])]), other)
        buttons = box.StandardButton
        user.click_on(box.button(buttons.Discard))

    user.answering(change_it_and_discard)
    user.drop(other)
    assert len(user.shape) == 3


def test_a_typed_character_never_runs_a_command(user):
    user.load(WAVE, ["hermite", "bezier"], closed=True)
    user.entry(1, 1)
    user.type("cos(1)")
    user.keys("Return")
    assert user.shape.points[1].tolist() == [1, np.cos(1)] and user.session.history.count() == 1
    sidebar, table = user.window.sidebar, user.tab("Compare").table
    user.session.select(curve=0)
    spacing = sidebar.shape.options.form.fields["spacing"].widget
    for widget in (table, user.tab("Read").formula, spacing):
        widget.setFocus()
        user.type("ysglxp" if widget.isVisible() else "")
        user.keys("Backspace", "Esc")
    user.session.select(np.array([1]))
    for rows in (sidebar.items, sidebar.shape.curves):
        rows.setFocus()
        user.keys("Backspace")
    assert user.session.history.count() == 1
    user.canvas.setFocus()
    user.type("c")
    assert not user.shape.closed


@pytest.mark.parametrize("name", ["work.json", "missing.csv"])
def test_a_drop_is_only_ever_a_copy(user, saved, name):
    actions = Qt.DropAction
    both = actions.MoveAction | actions.CopyAction
    assert user.drop(saved.with_name(name), keys=SHIFT, offered=both) == actions.CopyAction
    assert user.drop(saved.with_name(name), keys=SHIFT, offered=actions.MoveAction) is None


def exporting_over(user, path):
    said = []

    def answer(dialog):
        user.choose(dialog.form, "kind", "even samples")
        wait_for(lambda: not dialog.background.busy)
        user.answering(user.naming(path), lambda box: user.button("Yes", box))
        user.button("Export", dialog)
        said.append(dialog.summary.text())
        dialog.reject()

    user.with_dialogs("Ctrl+E", answer)
    return said[0]


def test_every_source_is_protected_and_a_recovery_returns_to_the_shape(open_window, tmp_path):
    tables = [tmp_path / f"{name}.csv" for name in ("first", "second", "imported")]
    for table in tables:
        table.write_text("x,y\n0,0\n1,2\n2,3\n")
    user = open_window()
    user.drop(*tables[:2])
    user.with_dialogs("Ctrl+I", user.naming(tables[2]))
    user.session.select(item=1)
    user.keys("A")
    assert all("overwrite" in exporting_over(user, table) for table in tables)
    assert user.window.journal.flush()
    shutil.copy(user.window.journal.path, user.window.journal.path.with_stem("crashed"))
    later = open_window()
    assert later.window.recovery.offer()
    later.button("Restore")
    assert later.session.focus.item == 1 and len(later.shape) == 4
    assert all("overwrite" in exporting_over(later, table) for table in tables)
    assert {table.read_text() for table in tables} == {"x,y\n0,0\n1,2\n2,3\n"}


@pytest.mark.parametrize("lock", ["", "1\nbatten\nelsewhere\n0123\n4567\n"])
def test_a_journal_is_offered_whatever_its_lock_holds(user, lock):
    journal = user.window.journal.path.with_stem("crashed")
    journal.parent.mkdir(parents=True)
    journal.write_bytes(encode_snapshot(Snapshot(cc.Document([cc.Shape.of(WAVE)]), "Wave")))
    journal.with_suffix(".lock").write_text(lock)
    assert user.window.recovery.offer() and "Wave" in user.said


def test_save_waits_for_an_entry_that_is_refused(user, saved):
    user.keys("A")
    table = user.entry(1, 1)
    user.type("1.2.3")
    for _ in range(2):
        user.keys("Ctrl+S")
        assert "not a number" in user.said and len(cc.load(saved).shapes[0]) == 5
        assert table.indexWidget(table.currentIndex()).text() == "1.2.3"
    user.keys("Esc", "Esc", "Esc")
    start_typing(user, user.window.sidebar.shape.probe.fields["probe"].line, "1, 2, oops")
    user.keys("Ctrl+S", "Ctrl+S")
    assert "oops" in user.said and len(cc.load(saved).shapes[0]) == 5
    user.keys("Esc", "Ctrl+S")
    assert len(cc.load(saved).shapes[0]) == 6


@pytest.mark.parametrize("touched", [False, True])
def test_only_an_untouched_example_makes_way_for_pasted_data(user, touched):
    user.window.files.open_example("Variation diminishing")
    if touched:
        user.drag(user.pixel(user.shape.points[3]), (0, 20))
    before = user.session.document
    QGuiApplication.clipboard().setText("0\t1\n1\t3\n2\t2\n")
    user.keys("Ctrl+V")
    assert [shape.visible for shape in user.session.document.shapes] == [touched, True]
    user.keys("Ctrl+Z")
    assert user.session.document is before


@pytest.mark.parametrize("text", ["4.7e", "4.7E-", "4.7e -3", "1.e+"])
def test_a_half_typed_exponent_is_no_number(text):
    with pytest.raises(cc.CurveError, match="exponent"):
        parse_number(text)
    assert parse_number("2exp(0)") == 2 and parse_number("2*e") == 2 * np.e
