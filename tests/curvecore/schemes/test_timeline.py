"""A model on dates sees the time since a start, wherever its numbers appear."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.document import edits
from curvecore.document.dates import date_seconds
from curvecore.formats.export import Export
from curvecore.formats.registry import FORMATS
from curvecore.live.curves import follow
from curvecore.numerics.formula import parse_formula
from curvecore.reports.coefficients import coefficient_rows, equation_text
from curvecore.reports.formula_meaning import formula_meaning
from tests.curvecore.examples import close, no_warnings

pytestmark = no_warnings

STEPS = np.arange(0.25, 20)
Y = 30 * np.exp(-STEPS / 6) + 5


def decay(first="2023-05-07", seconds=86400, y=Y, **options):
    spec = cc.CurveSpec("model", {"formula": "a*exp(-x/tau)+c", **options})
    points = np.c_[date_seconds(first) + seconds * STEPS, y]
    return cc.Shape.of(points, [spec], mode="function", x_is_date=True)


@pytest.mark.parametrize(
    ("start", "seconds", "unit"),
    [
        ("2023-05-07", 86400, "days"),
        ("2023-05-07 14:00:00", 3600, "hours"),
        ("2023-05-07 14:03:09", 1, "seconds"),
    ],
)
def test_parameters_count_from_a_round_start(start, seconds, unit):
    shape = decay(start, seconds)
    (curve,), x = shape.build(), shape.points[:, 0]
    close(curve.fit.coefficients, [30, 6, 5], 1e-7)
    assert not curve.fit.notes and curve.domain == (x[0], x[-1])
    close(curve(x)[:, 1], Y, 1e-5)
    close(parse_formula(curve.fit.equation)(x), Y, 1e-7)
    formula, meaning = equation_text(shape, curve).removeprefix("y = ").split(", with x in ")
    close(parse_formula(formula)(STEPS), Y, 1e-7)
    assert meaning == f"{unit} since {start}"
    assert formula_meaning(shape, shape.curves[0]) == f"In the formula, x is in {meaning}."
    *_, equation, last = coefficient_rows(shape, curve)
    assert equation[1] == f"y = {formula}" and last[:2] == ["x is in", meaning]


@pytest.mark.parametrize("space", ["linear", "log-y"])
def test_bounds_errors_and_the_band_are_those_of_plain_days(space):
    y = Y + np.random.default_rng(0).normal(0, 0.2, len(Y))
    options = {"space": space, "bounds": {"tau": (0, 5)}, "start": {"tau": 4}}
    shape = decay(y=y, **options)
    plain = cc.build("model", np.c_[STEPS, y], spacing="x", **shape.curves[0].options).fit
    fit = shape.build()[0].fit
    assert fit.coefficients[1] == 5
    close(fit.errors, plain.errors)
    close(fit.band(shape.points[:, 0]), plain.band(STEPS))


def test_a_chosen_start_and_unit_are_saved_and_exported(tmp_path):
    shape = decay(origin=date_seconds("2023-05-13"), unit="hour")
    cc.save(cc.Document(shapes=(shape,)), tmp_path / "decay.json")
    document = cc.load(tmp_path / "decay.json")
    close(document.shapes[0].build()[0].fit.coefficients, [30 / np.e, 144, 5], 1e-6)
    code, names = FORMATS["python"].encode(Export(document, name="level")).content.decode(), {}
    exec(code, names)
    close(names["level"](shape.points[:, 0]), Y, 1e-7)
    assert "x is in hours since 2023-05-13" in code


def test_the_start_holds_through_a_drag_and_then_follows_the_points():
    shape = decay()
    spec, earlier = shape.curves[0], (date_seconds("2023-05-01"), 30 * np.e + 5)
    moved = edits.place_points(shape, np.array([0]), np.array([earlier]))
    dragged = follow(moved, spec, follow(shape, spec), in_gesture=True)
    close(dragged.curve.fit.coefficients, [30, 6, 5], 1e-6)
    assert "2023-05-07" in formula_meaning(moved, spec, dragged.curve)
    close(follow(moved, spec, dragged).curve.fit.coefficients, [30 * np.e, 6, 5], 1e-6)


def test_other_shapes_and_a_typed_basis_keep_their_own_x():
    shape = replace(decay(formula="a*x+b", unit="day"), x_is_date=False)
    assert shape.build()[0].options["unit"] is None
    basis = cc.CurveSpec("least-squares", {"basis": "1, x"})
    assert formula_meaning(decay(), basis) == "In the formula, x is in seconds since 1970-01-01."
