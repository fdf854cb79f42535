"""Every series in one file."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.document.focus import Focus
from curvecore.formats.export import Export
from curvecore.formats.registry import FORMATS
from tests.curvecore.formats.code.cases import encoded, imported
from tests.curvecore.formats.code.compiling import Program

FUNCTIONS = {"cell_minus_10_C": 1, "cell_10_C": 2, "cell_10_c_2": 3}


def series(name, gain, curves=("linear",), **fields):
    points = [(0, 0), (1, gain), (2, 4 * gain)]
    return cc.Shape.of(points, curves, mode="function", name=name, labels=("t", name), **fields)


SHAPES = (
    series("-10 °C", 1),
    series("10 °C", 2),
    series("10 c", 3),
    series("no", 4, visible=False),
)
CELLS = Export(cc.Document(SHAPES))


def lines(format, export=CELLS, **options):
    content = encoded(format, export, all_series=True, **options).content
    return content.decode("utf-8-sig").splitlines()


@pytest.mark.parametrize("format", ["c", "c-table"])
def test_c_has_a_function_for_each(format, tmp_path):
    output, program = encoded(format, CELLS, "cell", all_series=True, header=True), Program()
    for number, name in enumerate(FUNCTIONS):
        program.add(name, b"" if number else output.header + output.content, np.array([0.5]))
    assert {name: 2 * y for name, (y,) in program.run(tmp_path).items()} == FUNCTIONS
    assert b"cell_no" not in output.content


def test_python_has_a_function_for_each():
    for name, gain in FUNCTIONS.items():
        assert imported(CELLS, "cell", name, all_series=True)(0.5) == gain / 2


def test_a_table_names_the_series_of_each_row():
    assert lines("samples", samples=2)[:4] == [
        "series,t,y", "'-10 °C,0.0,0.0", "'-10 °C,2.0,4.0", "10 °C,0.0,0.0",
    ]  # fmt: skip
    assert lines("lookup", inverse=True)[-1] == "10 c,12.0,2.0"
    assert [line for line in lines("coefficients") if "," not in line][1:3] == ["", "10 °C"]


def test_a_chosen_curve_stands_for_its_like():
    shapes = [series("a", 1, ["linear", "lagrange"]), series("b", 2, ["lagrange", "linear"])]
    export = Export(cc.Document(shapes), Focus(0, 1), one_curve=True)
    assert imported(export, "f", "f_b", all_series=True)(0.5) == pytest.approx(0.5)
    assert lines("samples", replace(export, one_curve=False))[0] == "series,curve,t,y"


def test_a_refusal_names_the_series():
    export = Export(cc.Document([series("a", 1), series("flat", 0)]))
    with pytest.raises(cc.CurveError, match=r"^flat: .*level"):
        encoded("python", export, all_series=True, inverse=True)


def test_only_options_that_make_sense_are_offered():
    def offered(export):
        return [option.name for option in FORMATS["python"].offered(export)]

    assert offered(CELLS) == ["inverse", "all_series"]
    assert offered(Export(cc.Document([cc.Shape.of([(0, 0), (1, 1)])]))) == []
