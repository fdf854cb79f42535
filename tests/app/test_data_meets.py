"""Where the features of the Data workspace meet: units, reloading, order and exclusions."""

import runpy

import numpy as np
import pytest

import curvecore as cc
from curvecore.figure.layout import legend_place
from curvecore.figure.residuals import HANDLE_HEIGHT
from curvecore.formats.export import Export
from curvecore.formats.lookups import first_options
from scripts.pdf_writer import Axes, Sheet, pdf_of
from tests.app.driver import settle
from tests.app.test_series import blended, inspected, start

X = np.arange(8.0)


def write(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), "%.10g", ",", header=header, comments="")
    return path


def convert(user, axis, formula):
    user.with_dialogs(
        "F1",
        lambda _: (user.type(f"convert {axis} by"), user.keys("Return")),
        lambda _: (user.type(formula), user.keys("Return")),
    )


def test_a_conversion_reaches_its_quantity_in_every_series_and_no_other(user, tmp_path):
    header = "T (C),level (m),flow (l/s)"
    user.drop(write(tmp_path / "tank.csv", header, X, X**2, 50 + X))
    convert(user, "x", "x+273")
    write(tmp_path / "tank.csv", f"{header},p (bar)", X, X**2, 50 + X, 900 - X)
    user.keys("F5")
    assert [shape.points[0, 0] for shape in user.session.document.shapes] == [273] * 3
    rows = user.window.sidebar.items
    user.click((10, rows.visualRect(rows.model().index(1, 0)).center().y()), rows)
    assert user.canvas.figure.labels[1] == "level (m), flow (l/s)"
    convert(user, "y", "60*y")
    assert [shape.points[1, 1] for shape in user.session.document.shapes] == [1, 60 * 51, 899]
    assert legend_place(user.canvas.view, (80, 40), 0)[1] > user.canvas.view.top + HANDLE_HEIGHT


def test_any_unsorted_series_is_offered_order_and_is_not_squashed(user, tmp_path):
    path = tmp_path / "traced.csv"
    path.write_text("a,,b,\nX,Y,X,Y\n0,0,0,0\n10,1,30,2\n20,3,10,1\n30,4,40,3\n,,20,1.5\n")
    user.drop(path)
    assert "out of order" in user.said and "Skipped" not in user.said
    user.session.select(item=1)
    assert not user.canvas.figure.equal_aspect
    user.button("Fit y(x)")
    assert all(shape.function for shape in user.session.document.shapes) and not user.said


def test_a_suggestion_that_meets_its_points_leaves_no_empty_strip(user, tmp_path):
    user.drop(write(tmp_path / "exact.csv", "x,y", X, X**2))
    user.advised()
    assert not user.window.panels.residuals.isVisible()
    user.button("Formula")
    settle()
    assert user.window.panels.residuals.isVisible()


@pytest.mark.parametrize(
    ("space", "formula"),
    [("log-y", "ln(y) = 0.693147"), ("log-log", "ln(y) = 1ln(x)")],
)
def test_a_piece_in_logarithms_is_read_in_them(user, space, formula):
    spec = cc.CurveSpec("linear", {"space": space})
    user.load([(1, 1), (2, 2), (4, 32)], [spec], workspace="data", mode="function")
    user.enter(user.tab("Read").form, "at", "1.5")
    text = user.caught_up().formula.toPlainText()
    assert "piece 1 of 2" in text and formula in text


@pytest.mark.parametrize("kind", ["PCHIP", "Hermite", "B-spline"])
def test_a_curve_through_the_points_skips_an_excluded_one_everywhere(user, tmp_path, kind):
    y = 2 * X + 1
    y[3] = -999
    shape = cc.Shape.of(np.c_[X, y], mode="function", extras=X[:, None], extra_labels=("w",))
    start(user, shape)
    user.button("Through points")
    user.choose(user.window.sidebar.shape.choices.form, "scheme", kind)
    inspected(user)
    user.button("Exclude")
    assert cc.y_at(user.session.live_curve.curve, 3) == pytest.approx(7)
    user.session.select(np.array([7]))
    for title in ("Points", "Compare", "Basis", "Construct", "Read"):
        tab = user.tab(title)
    assert tab.table.texts()[1]
    user.export("CSV: lookup", tmp_path / "table.csv")
    x, y, _ = np.loadtxt(tmp_path / "table.csv", delimiter=",", skiprows=1).T
    assert y == pytest.approx(2 * x + 1)
    assert first_options(Export(user.session.document)) == {"tolerance": 0.01}


def test_the_preview_can_refuse_a_column_of_errors(user, tmp_path):
    user.drop(write(tmp_path / "load.csv", "strain,force,sigma", X, X**2, X + 1))
    assert user.shape.sigma is not None
    user.answering(
        lambda dialog: (user.choose(dialog.form, "sigma", "none"), user.button("Open", dialog))
    )
    user.button("Read differently")
    assert [shape.sigma for shape in user.session.document.shapes] == [None, None]


def test_a_lone_series_survives_its_file_gaining_a_column(user, tmp_path):
    user.drop(write(tmp_path / "log.csv", "t,U (V)", X, X**2))
    write(tmp_path / "log.csv", "t,U (V),W (V)", X, X**2, X**2 + 3)
    user.keys("F5")
    assert [shape.points[1, 1] for shape in user.session.document.shapes] == [1, 4]


def test_a_graphs_line_reaches_its_frame_and_its_loose_markers_are_not_joined(user, tmp_path):
    axes = Axes(Sheet(), (100, 400, 320, 580), range(0, 11, 2), range(0, 101, 20))
    axes.grid().numbers(0).numbers(1)
    axes.plot([0.001, 5, 9.999], [50, 80, 90])
    axes.squares(X + 1, 4 * X + 5 + X % 2)
    (tmp_path / "sheet.pdf").write_bytes(pdf_of(axes.sheet))
    user.window.files.graphs.open(tmp_path / "sheet.pdf", adding=False, number=1)
    line, markers = user.session.document.shapes
    assert line.points[[0, -1], 0].tolist() == [0, 10]
    assert (line.choice, markers.choice) == ("through", "suggestion")


def test_the_curve_between_leaves_as_a_table_alone_or_with_the_series(user, tmp_path):
    user.drop(write(tmp_path / "fan.csv", "x,10 Hz,20 Hz,40 Hz", X, *np.outer((10, 20, 40), X + 1)))
    user.advised()
    user.button("Between the curves")
    blended(user)

    def every_series(dialog):
        user.choose(dialog.form, "curve", "Between")
        user.button("All series", dialog)

    user.export("CSV: even", tmp_path / "one.csv", lambda d: user.choose(d.form, "curve", "15 Hz"))
    x, y = np.loadtxt(tmp_path / "one.csv", delimiter=",", skiprows=1).T
    assert y == pytest.approx(15 * (x + 1))
    user.export("CSV: even", tmp_path / "all.csv", every_series)
    assert [shape.value for shape in cc.read_series(tmp_path / "all.csv")] == [10, 20, 40, 15]

    def no_tolerance_is_claimed(dialog):
        assert dialog.options.fields["tolerance"].line.text() == ""

    user.button("Keep it")
    user.export("Python: the family", tmp_path / "fan.py", no_tolerance_is_claimed)
    assert runpy.run_path(str(tmp_path / "fan.py"))["fan"](1, 30) == pytest.approx(60, rel=1e-3)


def test_a_family_of_fits_is_no_surer_than_they_are():
    noise = np.random.default_rng(0).normal(0, 0.1, 8)
    line = [cc.CurveSpec("least-squares", {"basis": "power", "degree": 1})]
    shapes = [cc.Shape.of(np.c_[X, n * X + noise], line, mode="function") for n in range(4)]
    off = np.polyval(np.polyfit(X, noise, 1), X)
    assert 0.5 < cc.family(shapes, range(4)).error / np.sqrt(np.mean(off**2)) < 6
