"""x as a function of y, in every code and table format."""

import csv
import io
import re
from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from tests.curvecore.examples import no_warnings
from tests.curvecore.formats.code.cases import (
    DECAY,
    THERMISTOR,
    curve_of,
    encoded,
    export_of,
    imported,
    x_range,
)
from tests.curvecore.formats.code.compiling import Program

pytestmark = no_warnings
NTC = export_of(THERMISTOR, "pchip", space="log-y", fields={"labels": ("T (°C)", "R (Ω)")})
SQUARES = [(0, 0), (1, 1), (2, 4)]
RISING = np.array([(0, 0), (0.2, 1), (1.5, 1.2), (1.8, 3), (4, 3.5), (4.4, 6)])
CASES = {
    "ntc": NTC,
    "spline": export_of(RISING, "pchip"),
    "polygon": export_of(RISING[::-1], "linear"),
    "rational": export_of(RISING, "bspline", fields={"weights": [1, 3, 0.5, 2, 1, 1]}),
    "decay": export_of(DECAY, "model", formula="a*exp(-b*x)+c"),
    "beta": export_of(THERMISTOR, "model", formula="a*exp(b/(x+273.15))"),
    "twice": export_of(DECAY, "model", formula="a*exp(-b*x)+c*x"),
    "other_branch": export_of([(x, x * x) for x in range(-5, 0)], "model", formula="a*x^2"),
    "log_x": export_of(DECAY, "pchip", space="log-x"),
}


def along(export):
    x = np.linspace(*x_range(export), 203)[1:-1]
    return x, cc.y_at(curve_of(export), x)


def table(format, export, **options):
    text = encoded(format, export, inverse=True, **options).content.decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))


def test_code_undoes_the_curve(tmp_path):
    program = Program()
    for name, export in CASES.items():
        x, y = along(export)
        assert imported(export, inverse=True)(y) == pytest.approx(x, abs=1e-9), name
        program.add(name, encoded("c", export, name, inverse=True).content, y)
        rows = encoded("c-table", export, f"{name}_table", inverse=True, tolerance=0.01)
        program.add(f"{name}_table", rows.content, y)
    results = program.run(tmp_path)
    for name, export in CASES.items():
        assert results[name] == pytest.approx(along(export)[0], abs=1e-9), name
        assert results[f"{name}_table"] == pytest.approx(along(export)[0], abs=0.01), name


def test_a_formula_is_solved_where_that_is_right():
    solved = {n for n, e in CASES.items() if "solved" in encoded("c", e, inverse=True).summary}
    assert solved == {"decay", "beta"}


@pytest.mark.parametrize(
    ("rule", "beyond"), [("none", np.nan), ("hold", 2), ("linear", 3.25), ("continue", 3)]
)
def test_a_square_root_from_zero_and_beyond_its_end(rule, beyond):
    root = imported(export_of(SQUARES, "lagrange", rule), inverse=True)
    assert root([0, 1e-6, 2, 4, 9]) == pytest.approx([0, 1e-3, 2**0.5, 2, beyond], nan_ok=True)
    assert root(-1) == 0 if rule == "hold" else np.isnan(root(-1))


@pytest.mark.parametrize("case", ["ntc", "rational", "decay", "polygon"])
def test_a_continued_inverse_follows_the_continued_curve(case):
    (shape,) = CASES[case].document.shapes
    shape = replace(shape, curves=(replace(shape.curves[0], outside="continue"),))
    export = replace(CASES[case], document=cc.Document([shape]))
    low, high = x_range(export)
    x = low + (high - low) * np.array([-0.002, 0.4, 1.002])
    y = cc.y_at(curve_of(export), x, "continue")
    assert imported(export, inverse=True)(y) == pytest.approx(x, abs=1e-7)


def test_a_lookup_table_keeps_its_tolerance_where_the_inverse_is_upright():
    header, *rows = table("lookup", export_of(SQUARES, "lagrange"), tolerance=1e-3)
    x = np.linspace(0, 2, 20_001)
    assert header == ["y", "x"]
    assert np.abs(np.interp(x * x, *np.array(rows, float).T) - x).max() <= 1e-3


def test_samples_are_even_in_y_and_keep_dates_and_further_columns():
    fields = {"x_is_date": True, "extras": [[0], [10]], "extra_labels": ("w",)}
    export = export_of([(0, 6), (2 * 86400, 2)], "linear", fields=fields)
    assert table("samples", export, samples=3) == [
        ["y", "x", "w"],
        ["2.0", "1970-01-03", "10.0"],
        ["4.0", "1970-01-02", "5.0"],
        ["6.0", "1970-01-01", "0.0"],
    ]


@pytest.mark.parametrize("case", ["ntc", "polygon"])
def test_coefficients_rebuild_the_inverse(case):
    rows = table("coefficients", CASES[case])[1:]
    starts = [float(row[1]) for row in rows]
    for x, y in zip(*along(CASES[case])):
        _, start, _, _, *powers = rows[np.searchsorted(starts, y) - 1]
        assert np.polyval(np.array(powers, float)[::-1], y - float(start)) == pytest.approx(x)


def test_the_header_names_the_input_and_the_tolerance_in_x():
    text = encoded("c-table", NTC, inverse=True, tolerance=0.05).content.decode()
    assert "Input:   R (Ω)" in text and re.search(r"largest is 0\.0\d+ °C in T", text)


@pytest.mark.parametrize(
    "format", ["c", "c-table", "python", "xlsx", "samples", "lookup", "coefficients"]
)
def test_a_curve_without_an_inverse_is_refused_with_the_place(format):
    for export, why in (
        (
            export_of([(0, 0), (1, 5), (3, 3)], "lagrange"),
            "turns back at x = 1.75, where y = 6.125",
        ),
        (export_of([(0, 0), (1, 2), (2, 2), (3, 2), (4, 5)], "pchip"), "level from x = 1 to 3"),
        (export_of([(0, 2), (4, 2)], "linear"), "level from x = 0 to 4"),
        (export_of(SQUARES, "linear", mode="parametric"), "path"),
    ):
        with pytest.raises(cc.CurveError, match=why):
            encoded(format, export, inverse=True)
