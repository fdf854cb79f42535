"""From a datasheet or a screenshot to curves, and the picture that stays behind them."""

import ctypes
import shutil
import subprocess

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter, QPen
from PySide6.QtTest import QTest

import curvecore as cc
from batten.resource_files import RESOURCES
from curvecore.formats.opening import open_file
from scripts.pdf_writer import Sheet, pdf_of
from tests.app.driver import PLAIN, settle, wait_for

DATASHEET = RESOURCES / "examples" / "datasheet.pdf"
LOCK = f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'ab' * 32}> /U <{'cd' * 32}> >>"
# Where the screenshot has a green square, clear of its curves and its grid.
SPOT = (7, 7)


def forward_voltage(current, celsius):
    return 1.25 + 1.6 * 8.617e-5 * (celsius + 273.15) * np.log(current / 40) + 0.03 * current


def decay(x):
    return 8 * np.exp(-x / 3) + 1


def rise(x):
    return 1 + 0.4 * x


def place(x, y):
    return np.array([60.5 + 40 * x, 330.5 - 30 * y])


def screenshot():
    """Both axes run from 0 to 10."""
    image = QImage(500, 380, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for k in range(0, 11, 2):
            painter.setPen(QColor("#c0c0c0" if 0 < k < 10 else "black"))
            painter.drawLine(QPointF(*place(k, 0)), QPointF(*place(k, 10)))
            painter.drawLine(QPointF(*place(0, k)), QPointF(*place(10, k)))
        for law, color in ((decay, "#c02020"), (rise, "#2020c0")):
            painter.setPen(QPen(QColor(color), 2))
            painter.drawPolyline([QPointF(*place(x, law(x))) for x in np.linspace(0, 10, 200)])
        painter.fillRect(QRectF(*place(*SPOT) - 3, 6, 6), QColor("#00ff00"))
    return image


def click_in(user, tracer, x, y):
    user.click(tracer.view.on_screen(place(x, y)), tracer.view)
    wait_for(lambda: not tracer.background.busy)


def type_axes(user):
    for value in ("0", "10", "0", "10"):
        user.type(value)
        user.keys("Return")


def paste_and_trace(user):
    def answer(tracer):
        assert "Type the values" in tracer.step.text()
        type_axes(user)
        click_in(user, tracer, 5, 9)
        assert "no line" in tracer.step.text() and not tracer.picks.curves
        click_in(user, tracer, 1, decay(1))
        user.button("Done", tracer)

    QGuiApplication.clipboard().setImage(screenshot())
    user.with_dialogs("Ctrl+V", answer)


def by_command(user, words, *answers):
    user.with_dialogs("F1", lambda _: (user.type(words), user.keys("Return")), *answers)


def is_green(user, position):
    x, y = np.round(user.pixel(position)).astype(int)
    red, green, blue = user.picture()[y, x]
    return green > max(red, blue) + 50


def take(user, index):
    def answer(chooser):
        wait_for(lambda: not chooser.background.busy)
        chooser.list.scrollToItem(chooser.list.item(index))
        tile = chooser.list.visualItemRect(chooser.list.item(index))
        assert chooser.list.viewport().grab(tile).toImage().allGray() is False
        user.click(tile.center().toTuple(), chooser.list)

    return answer


def test_a_datasheet_gives_a_value_between_two_temperatures_and_a_family_in_c(user, tmp_path):
    user.answering(take(user, 0))
    user.drop(DATASHEET)
    user.activate()
    shapes = user.session.document.shapes
    assert [(s.value, s.choice) for s in shapes] == [(t, "through") for t in (-40, 25, 85, 150)]
    assert user.canvas.figure.log == (False, True) and user.session.workspace == "data"
    assert user.canvas.figure.labels == ("Forward voltage (V)", "Forward current (A)")

    user.button("Between the curves")
    panel = user.window.sidebar.shape.family
    wait_for(lambda: not panel.background.busy)
    user.enter(panel.form, "value", "60")
    voltage = round(forward_voltage(0.1, 60), 4)
    user.enter(user.tab("Read").form, "at", str(voltage))
    assert float(user.caught_up().table.texts()[1][1]) == pytest.approx(0.1, rel=0.03)

    user.export("C: the family", tmp_path / "diode.c")
    if shutil.which("cc"):
        command = ["cc", "-shared", "-fPIC", "diode.c", "-o", "diode.so", "-lm"]
        subprocess.run(command, cwd=tmp_path, check=True)
        diode = ctypes.CDLL(str(tmp_path / "diode.so")).diode
        diode.restype, diode.argtypes = ctypes.c_double, [ctypes.c_double] * 2
        assert diode(voltage, 60) == pytest.approx(0.1, rel=0.03)

    user.with_dialogs("Ctrl+Shift+G", take(user, 3))
    assert "derating" in user.said and user.canvas.figure.log == (False, False)


def test_a_screenshot_is_traced_fitted_and_copied_as_a_titled_figure(user):
    paste_and_trace(user)
    x, y = user.shape.points.T
    assert len(x) < 15 and y == pytest.approx(decay(x), abs=0.04)
    assert not user.session.history.isClean()

    user.button("Formula")
    user.button("Find a formula", user.window.sidebar)
    tab = user.caught_up()
    user.click(tab.list.visualItemRect(tab.list.item(0)).center().toTuple(), tab.list)
    x = np.linspace(0.2, 9.8, 9)
    assert cc.y_at(user.session.live_curve.curve, x) == pytest.approx(decay(x), abs=0.04)
    assert "exp" in user.session.spec.options["formula"]

    copies = []

    def copy_both_ways(dialog):
        user.enter(dialog.form, "title", "Cooling")
        for _ in range(2):
            wait_for(lambda: not dialog.background.busy)
            user.button("Copy", dialog)
            copies.append(QGuiApplication.clipboard().text())
            dialog.form.fields["underlay"].widget.click()
        user.button("Close", dialog)

    user.with_dialogs("Ctrl+E", copy_both_ways)
    assert ">Cooling</text>" in copies[0] and "<image" not in copies[0]
    assert copies[1].index("<image") < copies[1].index("data-scheme")


def test_the_picture_stays_registered_and_can_be_traced_again_after_saving(user, tmp_path):
    paste_and_trace(user)
    assert is_green(user, SPOT)
    user.drag(user.pixel((5, 9)), (-33, 21))
    assert is_green(user, SPOT)
    user.wheel(user.pixel((6, 6)), 3)
    assert is_green(user, SPOT)
    user.button("Log y")
    assert is_green(user, SPOT)
    user.command("the picture behind hide")
    assert not is_green(user, SPOT)
    user.keys("Ctrl+Z", "Ctrl+Z")
    by_command(user, "convert x", lambda _: (user.type("2*x"), user.keys("Return")))
    assert is_green(user, (14, 7))

    user.with_dialogs("Ctrl+S", user.naming(tmp_path / "cooling.json"))
    user.export("SVG figure", tmp_path / "cooling.svg")
    assert open_file(tmp_path / "cooling.svg").document.underlay == user.session.document.underlay
    assert (tmp_path / "cooling.json").stat().st_size < 50_000
    user.keys("Ctrl+N")
    user.drop(tmp_path / "cooling.json")

    def trace_more(tracer):
        assert [field.text() for field in tracer.form.ends] == ["0", "20", "0", "10"]
        # The end of x goes to the tick at 8, and y turns out to be in thousands.
        user.drag(tracer.view.on_screen(place(10, 0)), (-80 * tracer.view.zoom, 0), tracer.view)
        for field, text in ((1, "8"), (3, "10k")):
            user.click_on(tracer.form.ends[field])
            user.keys("Ctrl+A")
            user.type(text)
        click_in(user, tracer, 1, decay(1))
        user.keys("Ctrl+Z")
        click_in(user, tracer, 7, rise(7))
        at = tracer.view.mapTo(tracer, QPointF(*tracer.view.on_screen(place(9, rise(9)))).toPoint())
        QTest.mouseClick(tracer.windowHandle(), Qt.MouseButton.RightButton, PLAIN, at)
        wait_for(lambda: not tracer.background.busy)
        user.button("Place a point", tracer)
        for point in ((3, 8), (1, 9)):
            click_in(user, tracer, *point)
        user.button("Done", tracer)

    by_command(user, "trace more", trace_more)
    first, second, by_hand = (shape.points / (1, 1000) for shape in user.session.document.shapes)
    assert first[:, 1] == pytest.approx(decay(first[:, 0]), abs=0.05)
    assert second[[0, -1]] == pytest.approx(np.array([(0, 1), (9, rise(9))]), abs=0.1)
    assert by_hand == pytest.approx(np.array([(1, 9), (3, 8)]), abs=0.05)
    user.command("remove the picture")
    assert user.session.document.underlay is None


def test_a_picture_lies_behind_a_drawing(user, tmp_path):
    screenshot().save(str(tmp_path / "sketch.png"))
    user.answering(lambda tracer: user.button("Just draw over it", tracer))
    user.drop(tmp_path / "sketch.png")
    user.activate()
    x, y = place(*SPOT)
    assert user.session.workspace == "drawing" and is_green(user, (x, 380 - y))
    user.keys("Shift+D")
    for corner in ((100, 100), (300, 200)):
        user.click(user.pixel(corner))
    assert user.shape.points[-1] == pytest.approx((300, 200), abs=2)
    assert is_green(user, (x, 380 - y))


def test_files_that_cannot_be_used_are_refused_by_name(user, tmp_path):
    document = user.session.document
    QImage(8000, 6000, QImage.Format.Format_Mono).save(str(tmp_path / "huge.bmp"))
    (tmp_path / "cut.pdf").write_bytes(DATASHEET.read_bytes()[:300])
    (tmp_path / "blank.pdf").write_bytes(pdf_of(Sheet()))
    (tmp_path / "text.png").write_text("not a picture")
    causes = {"huge.bmp": "40 million", "cut.pdf": "damaged", "blank.pdf": "no graph"}
    for name, cause in (causes | {"text.png": "damaged"}).items():
        user.drop(tmp_path / name)
        assert name in user.said and cause in user.said

    def try_a_password(dialog):
        user.type("guess")
        user.keys("Return")

    asked = []
    (tmp_path / "locked.pdf").write_bytes(pdf_of(Sheet(), trailer=f"{LOCK} /ID [<00> <00>]"))
    user.answering(
        try_a_password, lambda dialog: (asked.append(dialog.labelText()), dialog.reject())
    )
    user.drop(tmp_path / "locked.pdf")
    settle()
    assert "did not open" in asked[0] and user.session.document is document


def test_the_command_list_finds_graphs_by_the_usual_words(user):
    def search(finder):
        for word in ("image", "picture", "screenshot", "pdf", "datasheet", "digitize", "trace"):
            finder.search.setText(word)
            found = finder.list.findItems("Take curves from", Qt.MatchFlag.MatchStartsWith)
            assert not found[0].isHidden()
        finder.reject()

    user.with_dialogs("F1", search)
