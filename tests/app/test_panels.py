import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QTextDocument
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QSlider,
    QTabBar,
    QWidget,
)

import curvecore as cc
from batten.commands.command import Command, Menu
from batten.commands.menus import MENUS
from batten.tabs.dock import TABS
from curvecore.figure.palette import DARK
from tests.app.driver import settle

WAVE = [(0, 0), (1, 2), (3, 3), (4, 1), (6, 0), (7, 2), (9, 3), (10, 1)]


def cell(table, row, column):
    centre = table.visualRect(table.model().index(row, column)).center()
    return centre.x(), centre.y()


def test_the_same_scheme_twice_with_different_options(user):
    user.load(WAVE)
    user.keys("Ctrl+D")
    user.choose(user.window.sidebar.shape.options.form, "spacing", "uniform")
    assert [(s.label, s.color) for s in user.shape.curves] == [
        ("Cubic spline", 0),
        ("Cubic spline 2", 1),
    ]
    assert [curve.options["spacing"] for curve in user.shape.build()] == ["chord", "uniform"]
    user.curve_row("Cubic spline", tick=True)
    assert [spec.visible for spec in user.shape.curves] == [False, True]
    user.keys("Del")
    assert [spec.label for spec in user.shape.curves] == ["Cubic spline 2"] and len(user.shape) == 8


@pytest.mark.parametrize("scheme", cc.SCHEMES.values(), ids=list(cc.SCHEMES))
def test_every_scheme_can_be_added_and_has_its_options_in_the_form(user, scheme):
    user.load(WAVE, [], [cc.Line((0, 1.5), (1, 1.5))])
    user.window.commands[f"add {scheme.id}"].trigger()
    panel = user.window.sidebar.shape
    assert " vs 4" in panel.curves.lines[0].counts
    assert {o.name for o in scheme.options if not o.from_shape} < set(panel.options.form.fields)


def test_a_bad_formula_is_named_and_stays_to_be_corrected(user):
    user.load(WAVE, ["least-squares"], mode="function")
    form = user.window.sidebar.shape.options.form
    user.enter(form, "basis", "1, x, exp(-x")
    assert "position 7" in form.refusal.text() and user.session.history.count() == 0
    assert form.fields["basis"].line.text() == "1, x, exp(-x"
    user.enter(form, "basis", "1, x, exp(-x)")
    assert user.shape.build()[0].fit.terms == ("1", "x", "exp(-x)") and not form.refusal.isVisible()


def test_dragging_the_smoothing_slider_is_live_and_one_step(user):
    user.load(WAVE, ["smoothing-spline"], mode="function")
    automatic = user.shape.build()[0].options["smoothing"]
    slider = user.window.sidebar.shape.options.form.fields["smoothing"].slider
    user.drag((slider.width() / 2, slider.height() / 2), (20, 0), slider)
    assert user.shape.curves[0].options["smoothing"] > 10 * automatic
    assert user.session.history.count() == 1


def test_the_table_takes_exact_values_and_refuses_others(user):
    user.load(WAVE, ["least-squares", "hermite"], mode="function")
    table = user.tab("Points").table
    user.click(cell(table, 2, 1), table)
    assert user.session.selection.tolist() == [2]
    user.type("1/3")
    user.keys("Return")
    assert user.shape.points[2].tolist() == [3, 1 / 3]
    user.type("1x")
    user.keys("Return")
    assert "“1x” is not a number" in user.said and user.shape.points[2, 1] == 1 / 3
    user.keys("Esc", "Esc", "Esc")
    user.click(cell(table, 2, 2), table)
    user.type("-2")
    user.keys("Return", "Up", "Esc", "X")
    assert user.shape.build()[1](3, 1)[1] == pytest.approx(-2)
    assert np.flatnonzero(user.shape.excluded).tolist() == [2]


def test_shapes_are_added_renamed_hidden_and_deleted(user):
    user.load(WAVE)
    user.keys("Ctrl+Shift+N", "A", "A")
    user.command("rename shape")
    user.type("Second")
    user.keys("Return")
    shapes = user.window.sidebar.items
    user.click((10, shapes.visualItemRect(shapes.item(0)).center().y()), shapes)
    assert [(s.name, s.visible) for s in user.session.document.shapes] == [
        ("Shape", False),
        ("Second", True),
    ]
    user.keys("Down", "Del")
    assert [len(shape) for shape in user.session.document.shapes] == [8]


def test_markup_in_names_stays_text(user):
    name = "<b>&amp;[*]"
    user.load(
        WAVE, [cc.CurveSpec("pchip", name=name)], mode="function", name=name, labels=("=1+1", name)
    )
    compare = user.tab("Compare")
    assert compare.best.text().startswith(name)
    tip = QTextDocument()
    tip.setHtml(compare.table.item(0, 0).toolTip())
    assert tip.toPlainText() == name
    for label in user.window.findChildren(QLabel):
        assert label.textFormat() == Qt.TextFormat.PlainText or not label.text()
    user.canvas.setFocus()
    user.keys("Ctrl+C")
    assert QGuiApplication.clipboard().text().startswith("'=1+1\t")


def is_part_of_another_control(widget):
    parent = widget.parentWidget()
    if isinstance(widget, QHeaderView) or widget.objectName().startswith("qt_"):
        return True
    return isinstance(parent, QComboBox | QAbstractSpinBox | QTabBar | QAbstractItemView)


# Between them they have every panel: a path, a source, fits, space, a lattice, cells and series.
UNLIKE = ["Variation diminishing", "Runge and Chebyshev", "Titanium heat fit", "Space curve"]
UNLIKE += ["Lattice deformation", "Cells", "Surface", "Pump family"]


@pytest.mark.parametrize("example", UNLIKE)
def test_every_control_is_explained_and_fits_a_small_screen(user, example):
    user.window.files.open_example(example)
    kinds = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QSlider)
    for entry in TABS:
        if not entry.kind.suits(user.session):
            continue
        user.tab(entry.title)
        assert user.window.size().toTuple() == (1366, 740)
        for widget in user.window.findChildren(QWidget):
            if (
                isinstance(widget, kinds)
                and widget.isVisible()
                and not is_part_of_another_control(widget)
            ):
                assert widget.toolTip() and widget.accessibleName(), widget
                assert widget.visibleRegion().boundingRect() == widget.rect(), (
                    widget.accessibleName()
                )
                if isinstance(widget, QAbstractButton):
                    assert widget.width() >= widget.minimumSizeHint().width(), widget.text()


def test_no_shortcut_or_menu_letter_is_used_twice(user):
    keys = [k.toString() for action in user.window.commands.values() for k in action.shortcuts()]
    assert len(keys) == len(set(keys))
    menus = [Menu("", MENUS)]
    for menu in menus:
        menus += [entry for entry in menu.entries if isinstance(entry, Menu)]
        texts = [
            e.text if isinstance(e, Command) else e.title
            for e in menu.entries
            if isinstance(e, Command | Menu)
        ]
        letters = [text.partition("&")[2][0].lower() for text in texts if "&" in text]
        assert len(letters) == len(set(letters)), (menu.title, sorted(letters))


def test_layout_and_theme_are_remembered_and_the_layout_can_be_reset(open_window):
    first = open_window()
    first.keys("F9")
    first.command("dark theme")
    first.window.close()
    second = open_window()
    assert second.window.sidebar.isHidden()
    assert second.has_color_near((3, 3), DARK["paper"])
    second.command("reset the layout")
    settle()
    assert second.window.sidebar.isVisible()


def test_the_table_has_room_for_a_long_number_with_its_exponent(user):
    user.load([(-1.2345678901234568e-05, 0), (1, -1.2345678901e-300)])
    table = user.tab("Points").table
    assert table.model().index(0, 0).data() == "-1.235e-05"
    assert table.model().index(1, 1).data() == "-1.2345678901e-300"
    assert table.sizeHintForColumn(1) <= table.columnWidth(1)
