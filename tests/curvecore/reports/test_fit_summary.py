"""A fit's table, the notes that say when it is wrong, and the weights that are offered."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.curve.fit import PatternNote, ScatterNote, SuspectNote
from curvecore.reports.fit_summary import fit_table, meaningful_digits
from curvecore.reports.formula_meaning import formula_meaning
from curvecore.reports.relative_weights import relative_weights
from tests.curvecore.examples import no_warnings

pytestmark = no_warnings


def fitted(x, y, formula="a*x+b", **options):
    return cc.build("model", np.column_stack([x, y]), spacing="x", formula=formula, **options)


def kinds(curve):
    return [type(note) for note in curve.fit.notes]


def test_the_table_shows_few_digits_and_keeps_all():
    spec = cc.CurveSpec("least-squares", {"basis": "power", "degree": 1})
    shape = cc.Shape.of([(0, 0), (1, 2), (2, 1), (3, 5)], [spec], mode="function", sigma=[2] * 4)
    rows = fit_table(shape, shape.build()[0])
    assert [(row.name, row.value_text, row.error_text) for row in rows] == [
        ("constant", "-0.1", "1.7"),
        ("x", "1.40", "0.89"),
        ("R²", "0.7", ""),
        ("χ² / dof", "0.525", ""),
    ]
    assert rows[1].error == pytest.approx(0.8**0.5, rel=1e-14)


@pytest.mark.parametrize(
    ("value", "error", "texts"),
    [
        (3.2312, 0.0996, ("3.23", "0.10")),
        (0.004, 0.52, ("0.00", "0.52")),
        (31416, 271, ("31420", "270")),
        (-1.23456e-9, 2.1e-12, ("-1.2346e-9", "0.0021e-9")),
        (-1040, 3.4e11, ("0.0e11", "3.4e11")),
        (2, np.inf, ("2", "not determined")),
        (0, 0, ("0", "")),
    ],
)
def test_a_value_is_shown_to_the_place_of_its_error(value, error, texts):
    assert meaningful_digits(value, error) == texts


@pytest.mark.parametrize("count", [8, 30, 3000])
def test_a_line_through_a_decay_leaves_a_pattern(count):
    x = np.linspace(0, 10, count)
    y = 70 * np.exp(-0.3 * x) + 20 + 0.3 * np.random.default_rng(0).normal(size=count)
    assert kinds(fitted(x, y)) == [PatternNote]


def test_sound_fits_get_no_note():
    rng = np.random.default_rng(0)
    for count in [6, 12, 30, 200] * 10:
        x = rng.uniform(0, 10, count)
        assert not fitted(x, 2 * x + 1 + rng.normal(size=count)).fit.notes
    x = np.linspace(0, 10, 500)
    assert not fitted(x, (0.2 * x + 1).round(1)).fit.notes
    x = np.repeat(np.arange(5.0), 20)
    assert not fitted(x, x + np.sort(rng.normal(size=(5, 20))).ravel()).fit.quick_notes


def test_relative_weights_mend_a_scatter_that_grows():
    x, rng = np.linspace(0, 10, 80), np.random.default_rng(0)
    y = 2 * np.exp(0.4 * x) * (1 + 0.05 * rng.normal(size=80))
    y[3], kept = -999, np.arange(80) != 3
    curve = fitted(x, y, "a*exp(b*x)", weights=kept)
    assert kinds(curve) == [ScatterNote]
    weights = relative_weights(curve)
    assert np.ptp(np.log(weights * np.exp(0.8 * x))) < 0.5
    assert not fitted(x, y, "a*exp(b*x)", weights=weights * kept).fit.notes


@pytest.mark.parametrize("space", ["linear", "log-log"])
def test_the_notes_name_a_suspect_until_it_is_excluded(space):
    x = np.arange(15.0, 0, -1)
    y = 3 * x + 0.05 * np.sin(7 * x)
    y[3] *= 10
    fit = fitted(x, y, space=space).fit
    (note,) = (note for note in fit.notes if isinstance(note, SuspectNote))
    assert "point 4 (a slipped decimal point)" in note
    assert note not in fit.quick_notes
    assert SuspectNote not in kinds(fitted(x, y, space=space, weights=x != 12))


def test_a_polynomial_on_dates_says_what_its_x_is():
    spec = cc.CurveSpec("least-squares", {"basis": "power", "degree": 1})
    days = [(86400 * (19_358 + day), 3 * day + 1) for day in range(5)]
    shape = cc.Shape.of(days, [spec], mode="function", x_is_date=True)
    (curve,) = shape.build()
    assert [row.value for row in fit_table(shape, curve)[:2]] == pytest.approx([1, 3])
    assert "days since 2023-01-01" in formula_meaning(shape, spec, curve)


def test_a_formula_without_parameters_is_judged_too():
    spec = cc.CurveSpec("model", {"formula": "2*x"})
    shape = cc.Shape.of([(0, 1), (1, 2), (2, 6)], [spec], mode="function", sigma=[1] * 3)
    rows = fit_table(shape, shape.build()[0])
    assert [row.value for row in rows] == pytest.approx([1 - 5 / 14, 5 / 3])


def test_a_missed_peak_is_a_pattern_and_not_a_scatter_that_grows():
    x = np.linspace(0, 48, 49)
    y = 0.6 + 1.6 / (1 + ((x - 30) / 2.2) ** 4) + np.random.default_rng(0).normal(0, 0.005, 49)
    fit = cc.build("least-squares", np.c_[x, y], spacing="x", basis="bspline", knots=5).fit
    assert [note[:28] for note in fit.quick_notes] == ["The residuals keep a pattern"]


@pytest.mark.parametrize("pinned", [None, np.arange(31) == 3])
@pytest.mark.parametrize(
    "spec",
    [
        cc.CurveSpec("least-squares", {"basis": "power", "degree": 2}),
        cc.CurveSpec("model", {"formula": "a+b*x+c*x^2"}),
    ],
)
def test_the_digits_shown_of_a_parabola_over_the_years_give_its_curve(spec, pinned):
    x = np.arange(1990.0, 2021)
    y = 5 + 0.3 * (x - 2000) + 0.02 * (x - 2000) ** 2 + np.random.default_rng(0).normal(0, 0.3, 31)
    shape = cc.Shape.of(np.c_[x, y], [spec], mode="function", pinned=pinned)
    (curve,) = shape.build()
    a, b, c = (float(row.value_text) for row in fit_table(shape, curve)[:3])
    assert a + b * x + c * x**2 == pytest.approx(curve(x)[:, 1], abs=0.1)


def test_a_constant_explains_nothing():
    x = np.linspace(1, 10, 31)
    spec = cc.CurveSpec("least-squares", {"basis": "power", "degree": 0})
    for y in np.random.default_rng(0).normal(8, 3, (10, 31)):
        shape = cc.Shape.of(np.c_[x, y], [spec], mode="function")
        assert fit_table(shape, shape.build()[0])[-1].value_text == "0"
