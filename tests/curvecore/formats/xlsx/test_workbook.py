"""The spreadsheet, read back and recalculated by a small stand-in for a spreadsheet program."""

import io
import math
import re
from dataclasses import replace
from datetime import date, time

import numpy as np
import openpyxl
import pytest
from scipy import special

import curvecore as cc
from curvecore.formats.export import Export
from tests.curvecore.formats.code.cases import (
    DECAY,
    assert_matches,
    encoded,
    export_of,
    functions,
    paths,
    trial_x,
)

comb = np.vectorize(lambda n, k: float(math.comb(int(n), int(k))))
# All that a formula may call. Excel and LibreOffice have each. An error is NaN here.
SHARED = {
    "IF": lambda test, yes, no: yes if test else no,
    "IFERROR": lambda value, other: value if np.isfinite(value) else other,
    "AND": lambda *tests: all(tests), "NA": lambda: np.nan,
    "ISNUMBER": lambda value: not isinstance(value, str) and np.isfinite(value),
    "FALSE": False, "MIN": min, "MAX": max, "ROUND": round, "SIGN": np.sign, "ABS": abs,
    "ERF": special.erf, "ERFC": special.erfc, "SIN": np.sin, "PI": lambda: np.pi,
    "EXP": np.exp, "LN": np.log, "POWER": np.power, "COMBIN": comb, "SUMPRODUCT": np.sum,
    "BINOMDIST": lambda k, n, p, _: comb(n, k) * p**k * (1 - p) ** (n - k),
    "LOG": math.log, "LEN": len, "VALUE": int, "MID": lambda text, at, n: text[at - 1 :][:n],
    "DATE": lambda *parts: (date(*parts) - date(1899, 12, 30)).days,
    "TIMEVALUE": lambda text: text and time.fromisoformat(text).hour / 24,
    "MATCH": lambda x, column, _: (column <= x).sum() or np.nan,
    "INDEX": lambda block, row, column: block[row - 1, column - 1 if column else slice(None)],
}  # fmt: skip


def recalculated(sheet, pieces, row, inputs):
    """Column B of the row, for each input in column A."""
    names = dict(SHARED)

    def block(found):
        name = f"block{len(names)}"
        names[name] = np.array(
            [[entry.value for entry in line] for line in pieces[found[1]]], float
        )
        return name

    def compiled(formula):
        text = re.sub(r"(?:Pieces\w*!)?(\$\w+\$\d+:\$\w+\$\d+)", block, formula.removeprefix("="))
        return compile(text.replace("^", "**"), "formula", "eval")

    _, result, *steps = (entry for entry in sheet[row] if entry.value is not None)
    program = [(entry.coordinate, compiled(entry.value)) for entry in (*steps, result)]
    results = []
    for value in inputs:
        names[f"A{row}"] = value
        with np.errstate(all="ignore"):
            for name, code in program:
                names[name] = eval(code, names)
        results.append(names[result.coordinate])
    return np.array(results)


def workbook(export, **options):
    return openpyxl.load_workbook(io.BytesIO(encoded("xlsx", export, **options).content))


@pytest.mark.parametrize(
    "case",
    [
        "spline-none", "falling-hold", "falling-rational-continue", "log-log-continue", "dates",
        "model-linear", "formulas", "polynomial-continue", "one-piece", "more-formulas",
    ],
)  # fmt: skip
def test_the_formulas_give_the_curve(case):
    export = functions()[case]
    book, x = workbook(export), trial_x(export, 11)
    inputs = x / 86400 + 25569 if export.shape.x_is_date else x
    sheet = book["Curve"]
    assert_matches(export, x, recalculated(sheet, book.worksheets[1], sheet.max_row, inputs))


def test_dates_before_1900_are_typed_as_text():
    seconds = np.array(["1850-01-01", "1950-01-01"], "datetime64[s]").astype(float)
    days = (date(1950, 1, 1) - date(1850, 1, 1)).days
    book = workbook(export_of(np.c_[seconds, [0, days]], "linear", fields={"x_is_date": True}))
    sheet = book["Curve"]
    typed = ["1850-01-11", "1851-01-01 06:00", "1950-01-01", "1849-12-31"]
    found = recalculated(sheet, book["Pieces"], sheet.max_row, typed)
    assert found == pytest.approx([10, 365.25, days, np.nan], nan_ok=True)
    assert date.fromisoformat(sheet.cell(sheet.max_row, 1).value).year in (1899, 1900)
    assert book["Chart data"]["A2"].value == pytest.approx(1850, abs=0.01)


def test_an_inverse_gives_dates():
    export = export_of([(0, 0), (86400, 1), (172800, 4)], "lagrange", fields={"x_is_date": True})
    book = workbook(export, inverse=True)
    sheet = book["Curve"]
    assert recalculated(sheet, book["Pieces"], sheet.max_row, [2.25]) == pytest.approx(
        25570.5, 1e-12
    )
    assert (
        "yyyy" in sheet.cell(sheet.max_row, 2).number_format
        and not sheet.cell(sheet.max_row, 1).is_date
    )


def test_each_series_has_its_own_sheets():
    names = ("a/b: 'c'", "Pieces_1", "a/b: 'c'")
    shapes = [
        cc.Shape.of([(0, 0), (1, k), (3, k)], ["linear"], mode="function", name=name)
        for k, name in enumerate(names, 1)
    ]
    book = workbook(Export(cc.Document(shapes)), all_series=True)
    assert book.sheetnames[0] == "a b c"
    for k, sheet in enumerate(book.worksheets[:3], 1):
        assert f"Pieces_{k}!" in sheet.cell(sheet.max_row, 2).value
        assert recalculated(sheet, book[f"Pieces_{k}"], sheet.max_row, [0.5]) == [k / 2]


def test_a_high_degree_goes_on_outside():
    rng = np.random.default_rng(1)
    export = export_of(np.column_stack([range(30), rng.normal(size=30)]), "bezier", "continue")
    book, x = workbook(export), trial_x(export, 11)
    sheet = book["Curve"]
    assert "BINOMDIST" in sheet.cell(sheet.max_row, 2).value
    assert_matches(export, x, recalculated(sheet, book["Pieces"], sheet.max_row, x))


def test_the_chart_has_the_curve_the_points_and_the_input():
    book = workbook(export_of(DECAY, "linear"))
    (chart,) = book["Curve"]._charts

    def numbers(source):
        title, place = source.numRef.f.split("!")
        return np.ravel([[entry.value for entry in row] for row in book[title.strip("'")][place]])

    curve, points, given = chart.series
    assert numbers(curve.yVal) == pytest.approx(np.interp(numbers(curve.xVal), *DECAY.T))
    assert [numbers(points.xVal).tolist(), numbers(points.yVal).tolist()] == DECAY.T.tolist()
    assert given.yVal.numRef.f == f"'Curve'!$B${book['Curve'].max_row}"


@pytest.mark.parametrize("text", ["=1+1", "@A1\x07\n\t=2", '"=1+1"', "#N/A"])
def test_names_stay_text(text):
    export = replace(export_of(DECAY, "pchip", fields={"labels": (text, text)}), title=text)
    book = workbook(export)
    special = [e for sheet in book for row in sheet for e in row if e.data_type in "fe"]
    assert {(entry.parent.title, entry.row) for entry in special} == {
        ("Curve", book["Curve"].max_row)
    }
    lines = encoded("xlsx", replace(export, clipboard=True)).content.decode().splitlines()
    assert sum(bool(re.search(r'(^|\t)[=@"]', line)) for line in lines) == 1


def test_the_copied_formulas_work_when_pasted_at_the_top_left():
    export = functions()["spline-linear"]
    sheet = openpyxl.Workbook().active
    text = encoded("xlsx", replace(export, clipboard=True)).content.decode()
    for line in text.splitlines():
        sheet.append([entry or None for entry in line.split("\t")])
    row, x = text[: text.index("\t=")].count("\n") + 1, trial_x(export, 11)
    assert_matches(export, x, recalculated(sheet, sheet, row, x))


def test_a_path_is_refused():
    with pytest.raises(cc.CurveError, match="needs a function"):
        encoded("xlsx", paths()["space"])
