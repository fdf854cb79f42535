"""The three workspaces, names and titles, and a drawing's own unit."""

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication

import curvecore as cc
from tests.app.driver import settle

POINTS = np.array([(0, 1), (10, 2), (20, 4), (30, 5), (40, 5.5)])
PLATE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 0 100 50">'
    '<rect id="plate" x="10" y="10" width="80" height="30" fill="none" stroke="red"/></svg>'
)


def titles(user):
    tabs = user.window.tabs
    listed = range(tabs.count()) if tabs.isVisible() else ()
    return [tabs.tabText(at) for at in listed if tabs.isTabVisible(at)]


@pytest.fixture
def table(user, tmp_path):
    np.savetxt(tmp_path / "t.csv", POINTS, delimiter=",", header="T (°C),U (V)", comments="")
    user.drop(tmp_path / "t.csv")
    user.button("Through points")
    user.canvas.setFocus()
    return user


@pytest.fixture
def plate(user, tmp_path):
    (tmp_path / "plate.svg").write_text(PLATE)
    user.drop(tmp_path / "plate.svg")
    return user


def test_one_click_shows_the_six_schemes_and_another_the_chosen_curve(table, tmp_path):
    user, chosen = table, table.session.spec
    assert titles(user) == ["Points", "Compare", "Read"]
    user.button("Schemes")
    assert [spec.scheme for spec in user.shape.curves if spec.visible] == list(cc.SCHEMES)[:6]
    assert titles(user) == ["Points", "Compare", "All lines", "Explain", "Source"]
    assert user.session.probe is not None and np.array_equal(user.shape.points, POINTS)
    user.button("Data")
    assert [spec for spec in user.shape.curves if spec.visible] == [chosen]
    assert user.session.probe is None
    user.with_dialogs("Ctrl+S", user.naming(tmp_path / "t.json"))
    assert cc.load(tmp_path / "t.json").workspace == "data"


def test_a_probe_brings_its_workspace_and_undo_takes_both_back(table):
    table.keys("P")
    assert table.session.workspace == "schemes" and table.session.probe is not None
    table.keys("Ctrl+Z")
    assert table.session.workspace == "data" and not table.session.document.probes


def test_explain_holds_four_pages_and_any_tab_comes_when_asked_for(user):
    user.load(POINTS)
    user.tab("Basis")
    user.button("Derivatives")
    assert user.caught_up().titles[0].text() == "First derivative of Cubic spline"
    assert len(titles(user)) == 5
    user.tab("Read")
    assert len(titles(user)) == 6


def test_an_axis_is_named_where_it_stands_and_the_title_reaches_the_figure(table, tmp_path):
    user, view = table, table.canvas.view
    user.double_click((view.left + view.width / 2, view.far_corner[1] + 28))
    user.type("Heat <b>")
    user.keys("Return")
    user.command("title")
    user.type("R & D")
    user.keys("Return")
    user.tab("Read")
    user.export("SVG", tmp_path / "t.svg", lambda d: user.click_on(d.form.fields["embed"].widget))
    text = (tmp_path / "t.svg").read_text("utf-8")
    assert ">Heat &lt;b&gt;<" in text and ">R &amp; D<" in text
    assert "dasharray" not in text


def test_a_column_is_converted_in_one_step_and_stays_in_view(table):
    user, steps = table, table.session.history.count()

    def convert(_):
        user.type("1000/(x+273.15)")
        user.keys("Tab")
        user.type("1000/T")
        user.keys("Return")

    user.with_dialogs("F1", lambda _: (user.type("convert x"), user.keys("Return")), convert)
    assert user.shape.points[:, 0] == pytest.approx(1000 / (POINTS[::-1, 0] + 273.15))
    assert user.shape.labels[0] == "1000/T" and user.session.history.count() == steps + 1
    assert user.canvas.view.shows(user.pixel(user.shape.points)).all()


def test_everything_holds_a_curve_that_overshoots_but_not_one_that_leaves(user):
    user.load([(0, 0), (1, 0), (1.5, 1), (4, 1)], mode="function")
    top = user.session.live_curve.curve(np.linspace(0, 4, 400))[:, 1].max()
    assert 1.3 < top < user.canvas.view.limits[1, 1]
    user.load([(0, 0), (1, 0), (1.001, 1), (4, 1)], mode="function")
    assert user.canvas.view.limits[1, 1] < 2


def test_a_drawing_is_read_and_typed_in_its_own_unit_and_direction(plate):
    user = plate
    assert titles(user) == [] and not user.canvas.figure.legend
    assert not user.window.sidebar.shape.options.isVisible()
    assert user.canvas.figure.labels == ("x (mm)", "y (mm)")
    user.click(user.pixel(user.shape.points[2]))
    assert list(map(float, user.window.place.text().split()[1::2])) == pytest.approx([90, 40], 0.01)
    user.keys("Return")
    model = user.window.tabs.active.model
    assert [model.index(2, at).data() for at in (0, 1)] == ["90", "40"]
    user.type("3in")
    user.keys("Tab")
    user.type("25.4mm")
    user.keys("Return")
    assert user.shape.points[2] == pytest.approx((288, -96))


def test_a_drag_in_a_drawing_snaps_to_round_millimetres(plate):
    plate.keys("S")
    start = plate.pixel(plate.shape.points[0])
    plate.drag(start, plate.pixel(np.array([20.2, -19.9]) * 96 / 25.4) - start)
    plate.command("copy points as a table")
    assert QGuiApplication.clipboard().text().split("\n")[:2] == ["x (mm)\ty (mm)", "20.0\t20.0"]


@pytest.mark.parametrize("text", ["level at y = 2.5", "upright at x = 3", "from (0, 1) to (2, 4)"])
def test_a_probe_is_typed_as_it_is_shown(user, text):
    user.load(POINTS, probes=[cc.Line((0, 0), (1, 1))])
    form = user.window.sidebar.shape.probe
    user.enter(form, "probe", text)
    user.keys("Ctrl+Z", "Ctrl+Y")
    assert user.session.history.count() == 1 and form.fields["probe"].line.text() == text


def test_the_worst_line_leaves_every_point_in_view(user):
    user.window.files.open_example("Variation diminishing")
    user.wheel(user.pixel(user.shape.points[1]), 6)
    user.button("Find the worst line")
    assert user.canvas.view.shows(user.pixel(user.shape.points)).all()


def test_o_works_from_the_list_and_enter_types_a_point_just_added(user):
    user.load(POINTS, ["linear", "bezier"])
    user.curve_row("Bézier")
    user.keys("O")
    assert [spec.visible for spec in user.shape.curves] == [False, True]
    user.tab("Points")
    user.button("Add point")
    user.keys("Return")
    user.type("77")
    user.keys("Tab")
    assert user.shape.points[-1, 0] == 77


@pytest.mark.parametrize(
    "word", ["residual", "label", "title", "unit", "inverse", "reload", "image"]
)
def test_commands_are_found_by_the_words_that_people_try(table, word):
    def search(dialog):
        table.type(word)
        assert dialog.list.selectedItems()
        dialog.reject()

    table.with_dialogs("F1", search)


def test_the_plot_keeps_half_of_a_small_window(table):
    table.button("Spline fit")
    table.window.resize(1024, 576)
    for title in ("Points", "Compare", "Read"):
        table.tab(title)
        settle()
        assert table.window.height() == 576 and table.canvas.view.height >= 288
