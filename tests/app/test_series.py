"""Several series at once, the curve between them, suspect points, and finding a formula."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication
from scipy.optimize import curve_fit

import curvecore as cc
from curvecore.document.workspaces import as_data
from tests.app.driver import settle, wait_for

FLOW, SPEEDS = np.linspace(0, 50, 11), (1000, 1500, 2000, 3000)
X = np.linspace(0, 10, 25)
DECAY = 8 * np.exp(-X / 3) + 2 + np.random.default_rng(1).normal(0, 0.03, 25)


def head(flow, speed):
    return speed / 50 - 0.004 * flow**2


def start(user, *shapes):
    user.session.start(as_data(cc.Document(shapes)), "test")
    user.advised()


@pytest.fixture
def pump(user):
    names = {"mode": "function", "labels": ("Flow", "Head")}
    start(
        user,
        *(
            cc.Shape.of(np.c_[FLOW, head(FLOW, n)], name=f"{n} rpm", value=n, **names)
            for n in SPEEDS
        ),
    )
    return user


def blended(user):
    panel = user.window.sidebar.shape.family
    wait_for(lambda: not panel.background.busy)
    settle()
    return panel


def inspected(user):
    wait_for(lambda: not user.window.inspector.background.busy)
    settle()
    return user.said


def test_one_formula_serves_all_series_and_one_table_lists_them(pump):
    user = pump
    assert [key.texts[0] for key in user.canvas.figure.legend] == [f"{n} rpm" for n in SPEEDS]
    user.button("Formula")
    user.enter(user.window.sidebar.shape.options.form, "formula", "a-b*x^2")
    user.button("Copy", user.tab("Parameters"))
    header, *rows = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert header[:4] == ["Series", "a", "error of a", "b"]
    assert [float(row[1]) for row in rows] == pytest.approx([n / 50 for n in SPEEDS])
    user.enter(user.tab("Read").form, "at", "25")
    readings = [float(row[1]) for row in user.caught_up().table.texts()[1:]]
    assert readings == pytest.approx([head(25, n) for n in SPEEDS])
    user.button("All series")
    user.button("Through points")
    assert [shape.choice for shape in user.session.document.shapes] == ["through"] + 3 * ["formula"]


def test_each_series_keeps_its_exclusions_and_any_point_can_be_dragged(pump):
    user = pump
    user.right_click(user.pixel(user.shape.points[3]), "Exclude")
    other = user.session.document.shapes[2]
    user.drag(user.pixel(other.points[5]), (0, -20))
    assert user.session.focus.item == 2 and user.shape.points[5, 1] > other.points[5, 1]
    assert np.flatnonzero(user.session.document.shapes[0].excluded).tolist() == [3]


def test_the_curve_between_is_drawn_read_and_kept(pump):
    user = pump
    user.button("Between the curves")
    panel = blended(user)
    user.enter(panel.form, "value", "2500")
    assert panel.reason.text() == panel.family.reason
    user.enter(user.tab("Read").form, "at", "20")
    name, value, *_ = user.caught_up().table.texts()[1]
    assert (name, float(value)) == ("2500 rpm", pytest.approx(head(20, 2500), abs=1e-2))
    user.enter(panel.form, "value", "5000")
    assert "from 1000 to 3000" in panel.form.refusal.text()
    user.keys("Esc")
    user.canvas.setFocus()
    user.button("Keep it")
    kept = user.session.document.shapes[-1]
    assert cc.y_at(kept.build()[0], 20) == pytest.approx(head(20, 2500), abs=1e-2)
    assert len(blended(user).family.values) == 4


def test_series_without_numbers_take_typed_ones(pump):
    user, shapes = pump, pump.session.document.shapes
    start(user, *(replace(shape, value=None, name="pump") for shape in shapes))
    user.button("Between the curves")
    user.enter(blended(user).form, "values", "2, 3, -, 6")
    assert blended(user).family(10, 4) == pytest.approx(head(10, 2000), abs=1e-2)


def test_a_search_picks_among_many_series(user):
    line = np.c_[FLOW, FLOW]
    start(user, *(cc.Shape.of(line, name=f"Land {k}", visible=k < 1) for k in range(200)))
    user.click_on(user.window.sidebar.search)
    user.type("land 17")
    user.keys("Return")
    assert sum(shape.visible for shape in user.session.document.shapes) == 11


def test_error_bars_are_drawn_and_make_the_errors_absolute(user):
    start(user, cc.Shape.of([(0, 0), (1, 1), (2, 2), (3, 3)], mode="function", sigma=[0.5] * 4))
    user.button("Formula")
    user.canvas.setFocus()
    user.keys("G")
    user.command("bands")
    x, y = np.round(user.pixel((1, 1.4))).astype(int)
    assert user.picture()[y, x - 1 : x + 1].min() < 200 and user.picture()[y, x + 9].min() == 255
    table = user.window.sidebar.shape.options.results.table.texts()
    assert table[1][2] == f"± {0.5 / 5**0.5:.2f}" and table[-1][0].startswith("χ²")


def test_suspects_are_ringed_and_dealt_with_in_one_step_when_asked(user):
    y = DECAY.round(3)
    y[6], y[15] = -999, 10 * y[15]
    start(user, cc.Shape.of(np.c_[X, y], mode="function"))
    assert "7 (" in inspected(user) and len(user.canvas.rings[0].points) == 2
    assert user.shape.excluded is None
    user.button("Correct")
    assert user.shape.points[15, 1] == pytest.approx(y[15] / 10) and user.shape.excluded[6]
    assert not inspected(user) and not user.canvas.rings and user.canvas.view.limits[0, 1] > 0
    user.keys("Ctrl+Z")
    assert "look wrong" in inspected(user)
    user.keys("Esc", "Esc")
    user.drag(user.pixel(user.shape.points[0]), (4, 0))
    assert not inspected(user) and user.shape.excluded is None


def test_a_click_on_a_law_fits_it(user):
    start(user, cc.Shape.of(np.c_[X, DECAY], mode="function"))
    user.button("Formula")
    assert "pattern" in user.window.sidebar.shape.options.results.warning.text()
    user.button("Find a formula", user.window.sidebar)
    tab = user.caught_up()
    laws = tab.laws
    user.click(tab.list.visualItemRect(tab.list.item(0)).center().toTuple(), tab.list)
    fitted = user.session.live_curve.curve
    assert fitted(X)[:, 1] == pytest.approx(8 * np.exp(-X / 3) + 2, abs=0.1)
    assert len(fitted.fit.terms) == 3 and user.caught_up().laws is laws


def test_scatter_that_grows_with_y_offers_relative_weights(user):
    x = np.linspace(1, 100, 120)
    y = 3 * x * (1 + np.random.default_rng(0).normal(0, 0.05, 120))
    user.load(np.c_[x, y], [cc.CurveSpec("model")], workspace="data", mode="function")
    user.button("Use relative weights")
    assert user.shape.weights[20] / user.shape.weights[100] == pytest.approx(
        (x[100] / x[20]) ** 2, 0.1
    )
    assert not user.window.sidebar.shape.options.results.weigh.isVisible()


def write_log(path, y):
    rows = "".join(f"{t:.3f},{value:.4f},0.03\n" for t, value in zip(X, y))
    path.write_text(f"t (s),U (V),sigma\n{rows}")


def test_a_log_with_errors_and_a_code_is_fitted_changed_and_reloaded(user, tmp_path):
    y, path = DECAY.copy(), tmp_path / "log.csv"
    y[6] = -999
    write_log(path, y[:20])
    user.drop(path)
    assert "missing" in inspected(user) and len(user.session.document.shapes) == 1
    user.button("Exclude")
    user.button("Formula")
    user.enter(user.window.sidebar.shape.options.form, "formula", "a*exp(-x/tau)+c")
    before, steps = user.shape, user.session.history.count()
    write_log(path, y)
    wait_for(lambda: "log.csv has changed" in user.said)
    assert user.shape is before
    user.button("Reload")
    assert np.flatnonzero(user.shape.excluded).tolist() == [6] and "5 points added" in user.said
    x, y = np.delete(user.shape.points, 6, axis=0).T
    best, spread = curve_fit(
        lambda x, a, tau, c: a * np.exp(-x / tau) + c, x, y, (8, 3, 2), 0.03, absolute_sigma=True
    )
    fit = user.session.live_curve.curve.fit
    assert fit.coefficients == pytest.approx(best) and len(x) == 24
    assert fit.errors == pytest.approx(np.diag(spread) ** 0.5, rel=1e-4)
    assert user.session.history.count() == steps + 1


def test_a_reload_repeats_a_conversion_unless_it_was_undone(user, tmp_path):
    path = tmp_path / "log.csv"
    write_log(path, DECAY[:20])
    user.drop(path)
    user.with_dialogs(
        "F1",
        lambda _: (user.type("convert y"), user.keys("Return")),
        lambda _: (user.type("1000*y"), user.keys("Return")),
    )
    write_log(path, DECAY)
    user.keys("F5")
    assert user.shape.points[:, 1] == pytest.approx(1000 * DECAY.round(4))
    assert user.shape.sigma == pytest.approx(30)
    user.keys("Ctrl+Z", "Ctrl+Z", "F5")
    assert user.shape.points[:, 1] == pytest.approx(DECAY.round(4))


def test_another_quantity_is_one_tick_away_and_each_keeps_its_exclusions(user):
    QGuiApplication.clipboard().setText(
        "t (s),level (m),flow (l/s)\n0,1,50\n1,2,70\n2,4,60\n3,5,90"
    )
    user.keys("Ctrl+V")
    assert [shape.visible for shape in user.session.document.shapes] == [True, False]
    user.right_click(user.pixel((1, 2)), "Exclude")
    rows = user.window.sidebar.items
    for row in (1, 0, 0):
        user.click((10, rows.visualRect(rows.model().index(row, 0)).center().y()), rows)
    level, flow = user.session.document.shapes
    assert level.excluded[1] and flow.excluded is None and level.visible and flow.visible
    assert user.canvas.view.shows(user.pixel(flow.points)).all()
