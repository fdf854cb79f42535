"""The Data workspace: the suggestion, the other choices, the residuals and the fitted range."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.figure.marks import Text, resolve
from tests.app.driver import settle

X = np.linspace(0, 6, 40)
NOISY = np.column_stack([X, np.sin(X) + np.random.default_rng(3).normal(0, 0.1, 40)])


def shown(user):
    return [spec for spec in user.shape.curves if spec.visible]


def curve(user):
    return user.session.live_curve.curve


@pytest.fixture
def opened(user, tmp_path):
    np.savetxt(tmp_path / "wave.csv", NOISY, delimiter=",", header="t (s),U (V)", comments="")
    user.drop(tmp_path / "wave.csv")
    user.advised()
    return user


def test_a_table_opens_on_its_suggestion_with_nothing_to_undo_or_dismiss(opened):
    user, advice = opened, cc.advise(NOISY, labels=("t (s)", "U (V)"))
    assert len(shown(user)) == 1 and curve(user)(X) == pytest.approx(advice.curve(X))
    assert user.window.sidebar.shape.choices.summary.text() == advice.summary
    assert user.session.probe is None and not user.said
    assert user.session.history.count() == 0 and user.session.history.isClean()


def test_the_band_is_shaded_and_goes_while_the_points_move(opened):
    user = opened
    user.keys("G")
    low, high = user.advised().band(5.95)
    x, y = np.round(user.pixel((5.95, 0.1 * low + 0.9 * high))).astype(int)
    with_band = user.picture()[y, x]
    user.command("bands")
    assert (with_band < 255).any() and (user.picture()[y, x] == 255).all()
    user.command("bands")
    user.drag(user.pixel(NOISY[20]), (0, 60), release=False)
    assert not user.window.adviser.marks()


def test_the_suggestion_follows_a_pin_and_is_undone_with_it(opened):
    user, before = opened, opened.shape
    user.right_click(user.pixel(NOISY[9]), "Pin")
    user.advised()
    assert curve(user)(X[9]) == pytest.approx(NOISY[9]) and user.session.history.count() == 1
    pinned = user.shape
    user.keys("Ctrl+Z")
    assert user.shape is before
    user.keys("Ctrl+Y")
    assert user.shape is pinned


def test_an_export_waits_for_the_suggestion(user, tmp_path):
    np.savetxt(tmp_path / "wave.csv", NOISY)
    user.drop(tmp_path / "wave.csv")
    user.export("Python", tmp_path / "wave.py")
    module = {}
    exec((tmp_path / "wave.py").read_text("utf-8"), module)
    assert module["wave"](X) == pytest.approx(cc.advise(NOISY).curve(X)[:, 1], abs=1e-9)


def test_a_saved_suggestion_stands_until_its_points_change(user):
    old = cc.CurveSpec("least-squares", {"basis": "power", "degree": 1}, role="suggestion")
    user.load(NOISY, [old], workspace="data", mode="function", choice="suggestion")
    user.advised()
    assert shown(user) == [old] and not user.window.adviser.marks()
    user.drag(user.pixel(NOISY[5]), (0, 5))
    assert user.advised().spec.options == user.session.spec.options != old.options


def test_each_choice_is_found_again_as_it_was_left(opened):
    user = opened
    user.button("Formula")
    user.enter(user.window.sidebar.shape.options.form, "formula", "a*sin(x)")
    user.button("Through points")
    assert curve(user)(X) == pytest.approx(NOISY)
    user.choose(user.window.sidebar.shape.choices.form, "scheme", "Linear")
    user.button("Spline fit")
    assert [spec.scheme for spec in shown(user)] == ["smoothing-spline"]
    user.button("Formula")
    amplitude = np.sin(X) @ NOISY[:, 1] / (np.sin(X) @ np.sin(X))
    assert curve(user).fit.coefficients == pytest.approx([amplitude])
    user.button("Through points")
    assert [spec.scheme for spec in shown(user)] == ["linear"]


def test_compare_gives_one_verdict_and_a_row_takes_its_curve(opened):
    user, tab = opened, opened.tab("Compare")
    assert tab.reason.text() == user.advised().reason and not tab.best.isVisible()
    texts = [m.text for m in resolve(user.canvas.figure.marks, user.canvas.view) if type(m) is Text]
    assert texts == ["measure here next"]
    row = [cells[0] for cells in tab.table.texts()[1:]].index("PCHIP")
    user.click(tab.table.visualItemRect(tab.table.item(row, 0)).center().toTuple(), tab.table)
    assert [spec.scheme for spec in shown(user)] == ["pchip"]


def test_the_suggestion_heeds_what_the_user_knows(opened):
    opened.choose(opened.window.sidebar.shape.choices.form, "exact", "Exact points")
    opened.advised()
    assert curve(opened)(X) == pytest.approx(NOISY, abs=1e-6)


def test_a_residual_lies_under_its_point_and_selects_it(opened):
    user, strip = opened, opened.window.panels.residuals
    user.wheel(user.pixel(NOISY[12]), 2)
    at = user.pixel((X[12], NOISY[12, 1] - curve(user)(X[12])[1]), strip)
    assert at[0] == pytest.approx(user.pixel(NOISY[12])[0])
    assert (user.picture(strip)[round(at[1]), round(at[0])] < 250).any()
    user.click(at, strip)
    user.keys("X")
    assert np.flatnonzero(user.shape.excluded).tolist() == [12]


def test_dragging_a_flag_fits_only_part_of_the_data(opened):
    user = opened
    user.button("Formula")
    user.enter(user.window.sidebar.shape.options.form, "formula", "a*x+b")
    flag = np.array([user.pixel((6, 0))[0], user.canvas.view.top + 5])
    user.drag(flag, (user.pixel((1.45, 0))[0] - flag[0], 0))
    line = np.polyfit(*NOISY[X < 1.45].T, 1)
    assert curve(user).fit.coefficients == pytest.approx(line)
    user.keys("Ctrl+Z")
    assert curve(user).fit.coefficients == pytest.approx(np.polyfit(*NOISY.T, 1))


def test_a_path_gets_no_advice_but_still_a_comparison(user):
    user.load([(0, 0), (2, 1), (1, 3), (0, 1), (3, 0)], ["linear", "cubic-spline"])
    tab = user.tab("Compare")
    assert not tab.reason.isVisible() and tab.table.rowCount() == 2


def test_residuals_take_the_place_of_the_table(user):
    user.load(NOISY, ["smoothing-spline"], mode="function")
    tab = user.tab("Compare")
    user.button("Residuals", tab)
    assert tab.residuals.isVisible() and not tab.table.isVisible()
    user.load(NOISY, ["linear"], mode="function")
    assert user.caught_up().table.isVisible() and not tab.show_residuals.isVisible()


@pytest.mark.parametrize("example", ["Variation diminishing", "Constrained fit on log axes"])
def test_no_column_is_clipped_on_a_small_screen(user, example):
    user.window.files.open_example(example)
    user.keys("Shift+A", "P")
    table = user.tab("Compare").table
    assert table.columnCount() > 10 and table.horizontalScrollBar().maximum() == 0


def test_a_table_with_repeated_x_gets_a_suggestion_once_it_is_a_function(user, tmp_path):
    rows = np.concatenate([NOISY, NOISY + (0, 0.1)])
    np.savetxt(tmp_path / "twice.csv", rows[np.random.default_rng(0).permutation(80)])
    user.drop(tmp_path / "twice.csv")
    user.button("Fit y(x)")
    assert [user.advised().spec.scheme] == [spec.scheme for spec in shown(user)]


def test_a_very_long_table_is_searched_only_when_asked(user, tmp_path, monkeypatch):
    monkeypatch.setattr("curvecore.document.workspaces.MOST_UNASKED", 30)
    np.savetxt(tmp_path / "long.csv", NOISY)
    user.drop(tmp_path / "long.csv")
    assert user.advised() is None
    user.button("Suggestion")
    assert [user.advised().spec.scheme] == [spec.scheme for spec in shown(user)]


def test_the_rows_of_compare_stay_put_when_the_advice_arrives(user):
    labels = ("t", "a long name " * 20)
    user.load(NOISY, ["linear"], workspace="data", mode="function", labels=labels)
    tab = user.tab("Compare")
    waiting = tab.results.y()
    user.advised()
    settle()
    assert len(tab.reason.text()) > 300 and tab.results.y() == waiting
