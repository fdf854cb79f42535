"""Models, constraints, pins, integrals and dates in the window."""

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication

import curvecore as cc

X = np.linspace(0, 5, 30)
DECAY = np.column_stack(
    [X, 3 * np.exp(-1.2 * X) + 0.5 + np.random.default_rng(1).normal(0, 0.1, 30)]
)


def options(user):
    return user.window.sidebar.shape.options


def is_paper(user, position):
    x, y = np.round(user.pixel(position)).astype(int)
    return (user.picture()[y, x] == 255).all()


def results(user):
    return " ".join(text for row in options(user).results.table.texts() for text in row)


def test_a_model_typed_as_a_basis_becomes_one_with_errors_and_a_band(user):
    user.load(DECAY, ["least-squares"], mode="function")
    user.keys("G", "L")
    user.enter(options(user).form, "basis", "a*exp(-b*x)+c")
    (curve,) = user.shape.build()
    assert curve.scheme == "model" and curve.fit.coefficients[1] == pytest.approx(1.2, abs=0.15)
    assert f"± {curve.fit.errors[1]:#.2g}" in results(user)
    low, high = curve.fit.band(4.9)
    assert not is_paper(user, (4.9, 0.15 * low + 0.85 * high)) and is_paper(user, (4.9, high + 0.5))
    user.button("Copy", user.tab("Read"))
    assert QGuiApplication.clipboard().text().startswith(f"y = {curve.fit.equation}")
    user.button("Copy equation")
    assert QGuiApplication.clipboard().text() == f"y = {curve.fit.equation}"


def test_rare_options_fold_away_until_they_have_a_value(user):
    user.load(DECAY, ["model"], mode="function")
    form = options(user).form
    user.choose(form, "formula", "Exponential")
    assert user.shape.curves[0].options["formula"] == "a*exp(-b*x)+c"
    assert not form.fields["bounds"].widget.isVisible()
    user.button("More options")
    user.enter(form, "bounds", "b = 2.., c = 0")
    user.button("Fewer options")
    assert form.fields["bounds"].widget.isVisible() and not form.fields["start"].widget.isVisible()
    assert user.shape.build()[0].fit.coefficients[1:] == pytest.approx([2, 0])
    assert "bound" in options(user).results.warning.text()


def test_a_new_fit_chooses_its_knots_and_takes_constraints_and_pins(user):
    user.load(DECAY, [], mode="function")
    user.command("least squares")
    assert user.shape.curves[0].options == {"knots": "auto"}
    assert f"inner knots {len(user.shape.build()[0].options['knots'])} " in results(user)
    if not options(user).form.fields["constraints"].widget.isVisible():
        user.button("More options")
    user.click_on(options(user).form.fields["constraints"].widget)
    user.pick("Decreasing")
    user.right_click(user.pixel(DECAY[5]), "Pin")
    (curve,) = user.shape.build()
    assert (
        curve(X[5]) == pytest.approx(DECAY[5])
        and curve(np.linspace(0, 5, 999), 1)[:, 1].max() < 1e-9
    )
    user.right_click(user.pixel(DECAY[22 + DECAY[22:, 1].argmax()]), "Pin")
    user.right_click(user.pixel(DECAY[12 + DECAY[12:22, 1].argmin()]), "Pin")
    assert "decreasing" in options(user).results.warning.text().lower()


def test_the_integral_is_shaded_between_two_lines_that_can_be_dragged(user):
    user.load([(x, x * x) for x in range(5)], ["lagrange"], mode="function")
    user.keys("G")
    tab = user.tab("Read")
    user.choose(tab.form, "by", "integral")
    assert user.caught_up().table.texts()[1][1] == "21.3333"
    tab.table.setFocus()
    user.keys("Ctrl+C")
    copied = QGuiApplication.clipboard().text().splitlines()[1].split("\t")
    assert float(copied[1]) == pytest.approx(64 / 3, rel=1e-14)
    user.enter(tab.form, "to", "3")
    start = user.pixel((0, 10))
    user.drag(start, user.pixel((1.5, 10)) - start)
    assert float(user.caught_up().table.texts()[1][1]) == pytest.approx((27 - 1.5**3) / 3, rel=0.01)
    assert [is_paper(user, (x, 0.5)) for x in (1.2, 2.5, 3.5)] == [True, False, True]


def test_a_closed_curve_gives_its_area(user):
    user.load([(0, 0), (4, 0), (4, 3)], ["linear"], closed=True)
    user.choose(user.tab("Read").form, "by", "area")
    assert user.caught_up().table.texts()[1] == ["Linear", "6", "anticlockwise"]


@pytest.mark.parametrize(("days", "unit", "slope"), [(10, "day", 0.5), (1461, "year", 1.25)])
def test_dates_stay_dates(user, days, unit, slope):
    start = 1704067200
    points, probe = (
        [(start, 0), (start + days * 86400, 5)],
        cc.Line((start, 1), (start + 864000, 2)),
    )
    user.load(points, ["linear"], [probe], mode="function", x_is_date=True)
    form = user.window.sidebar.shape.probe
    assert form.fields["probe"].line.text() == "from (2024-01-01, 1) to (2024-01-11, 2)"
    user.enter(form, "probe", "from (2024-01-02 12:00, 2) to (2024-01-03, 2)")
    assert user.session.probe == cc.Line((start + 129600, 2), (start + 172800, 2))
    tab = user.tab("Read")
    header, row = tab.table.texts()
    assert (header[-1], float(row[-1])) == (f"Slope per {unit}", slope)
    assert f"x in {unit}s since its start:\ny = {slope}x" in tab.formula.toPlainText()
    assert "from 2024-01-01" in tab.formula.toPlainText()


def test_information_is_not_shown_as_a_warning(user):
    spec = cc.CurveSpec("least-squares", {"space": "log-y", "constraints": ["decreasing"]})
    user.load(DECAY, [spec], mode="function")
    panel = options(user)
    assert not panel.results.warning.isVisible() and "R² of ln(y)" in results(user)
    assert panel.results.remarks.text() == "Constraints and pins allow no errors or band."


def test_a_model_says_what_its_names_stand_for(user):
    spec = cc.CurveSpec("model", {"formula": "a*x+b", "space": "log-log", "bounds": {"a": (0, 1)}})
    user.load(DECAY[1:], [spec], mode="function")
    assert options(user).results.warning.text().startswith("⚠ a is on its lower bound, 0.")
    assert "x stands for ln(x) and the value is ln(y)" in options(user).results.remarks.text()


def test_a_model_on_dates_keeps_the_start_that_it_was_typed_for(user):
    user.load(DECAY * (86400, 1) + (1704067200, 0), ["model"], mode="function", x_is_date=True)
    panel = options(user)
    user.choose(panel.form, "formula", "Exponential")
    assert panel.results.remarks.text() == "In the formula, x is in days since 2024-01-01."
    assert user.shape.curves[0].options["origin"] == 1704067200
    a, b, _ = user.shape.build()[0].fit.coefficients
    assert b == pytest.approx(1.2, abs=0.15)
    user.button("More options")
    user.enter(panel.form, "origin", "2024-01-02")
    assert user.shape.build()[0].fit.coefficients[0] == pytest.approx(a * np.exp(-b), rel=1e-5)


@pytest.mark.parametrize("value", [1.23456789012e-5, 123456.789012, 1.23456789e13])
def test_a_long_number_fits_its_field(user, value):
    user.load(DECAY, [cc.CurveSpec("gaussian-process", {"length": value})], mode="function")
    line = options(user).form.fields["length"].typed.line
    assert float(line.text()) == pytest.approx(value, rel=1e-3)
    assert line.fontMetrics().horizontalAdvance(line.text()) < line.width() - 8
    assert user.shape.curves[0].options["length"] == value
