import json

import numpy as np
import pytest

from curvecore.errors import CurveError
from tests.curvecore.tables.pasting import parse_table

POINTS = [[0, 1], [1, 2.5], [2, -4], [3, 9]]
ARRAY = np.array(POINTS)


@pytest.mark.parametrize(
    "text",
    [
        repr([tuple(point) for point in POINTS]),
        repr(list(zip(*ARRAY.T))),
        repr(ARRAY),
        repr(ARRAY.T.astype(np.float32)),
        repr(tuple(ARRAY.T)),
        str(ARRAY),
        repr(dict(POINTS)),
        json.dumps({"name": "run 7", "data": POINTS}, indent=2),
        json.dumps([{"y": y, "note": "a, b", "x": x} for x, y in POINTS]),
        json.dumps({"columns": ["t", "v"], "data": POINTS}),
        json.dumps({"t": dict(enumerate(ARRAY[:, 0])), "v": dict(enumerate(ARRAY[:, 1]))}),
        "\n".join(json.dumps({"t": x, "v": y}) for x, y in POINTS),
        "import numpy as np\ny = np.array([1, 2.5, -4, 9])  # 4 [V]\nx: list[int] = [0, 1,\n 2, 3]",
        "x = 0, 1, 2, 3\ny = 1, 2.5, -4, 9",
        "x: [0, 1, 2, 3]\ny: [1, 2.5, -4, 9]",
        "A = [0 1; 1 2.5; 2 -4; 3 9];",
        "A = [\n0 1\n1 2.5\n2 -4\n3 9\n];",
        "x = [0 1 ...\n 2 3]';\ny = [1 2.5 -4 9]'; % run 2",
        "x <- c(0, 1, 2, 3)\ny <- c(1, 2.5, -4, 9)",
        "const float t[4] = {0.f, 1.f, 2.f, 3.f};\nconst float v[4] =\n{1, 2.5f, /* 7 */ -4, 9};",
        "{0, 1},\n{1, 2.5},\n{2, -4},\n{3, 9},",
        "P p[] = {{.x=0, .y=1}, {.x=1, .y=2.5}, {.x=2, .y=-4}, {.x=3, .y=9}};",
        "[Point(0, 1), Point(1, 2.5), Point(2, -4), Point(3, 9)]",
        "(0; 1)\n(1; 2,5)\n(2; -4)\n(3; 9)",
        "\\addplot coordinates {(0,1) (1,2.5) (2,-4) (3,9)};",
        "\\begin{tabular}{|c|p{2cm}|}\\hline\nt & \\textbf{v} \\\\ \\hline\n0 & $1 \\pm 0.1$ \\\\\n"
        "1 & $25\\times10^{-1}$ \\\\ 2 & $-$4 \\\\ % 5 & 6\n3 & \\num{9}\n\\end{tabular}",
    ],
)
def test_program_text_gives_the_same_points(text):
    table = parse_table(text)
    assert table.points.tolist() == POINTS
    assert table.clean, table.notes


def test_long_numpy_rows_that_wrap():
    x = np.arange(60) / 8
    assert np.array_equal(parse_table(f"{x}\n{-x}").points, np.c_[x, -x])


@pytest.mark.parametrize(
    "text",
    [
        "x = np.linspace(0, 1, 3)\ny = [1.5, 2.5, 5.5]",
        "x = [0, 1, 2] * 1e-3\ny = [1.5, 2.5, 5.5]",
        "x = [0, 1, 2, 3]\ny = [1, sqrt(2), 2, 4]",
        "x = [0, 1, 2, 3]\ny = [1, 1/3, 2, 4]",
        "[[0, 1, 2], [1, 3, 4]]",
        "[(0, 1), (1, 2, 3), (2, 4), (3, 5)]",
        "int lut[] = {0, 100, 1, 200};",
    ],
)
def test_formulas_and_rival_shapes_are_doubtful(text):
    assert not parse_table(text).clean


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (repr(np.ones((2000, 2))), "shortened"),
        (str(np.ones((2000, 2))), "shortened"),
        ("x = [0, 1, 2]\ny = [1, 2]", '"x" has 3 values, and "y" has 2'),
        ("[[0, 1], [1, 2], [2", "cut off"),
        ("[" * 5000, "nested"),
        ('{"a": 1}', "no pairs"),
    ],
    ids=["repr", "print", "unequal", "cut", "deep", "empty"],
)
def test_refusals(text, cause):
    with pytest.raises(CurveError, match=cause):
        parse_table(text)


@pytest.mark.parametrize("top", ["[Data]", "Range = [1, 2]", "Run (3", "R&D"])
def test_brackets_in_a_preamble_make_no_code(top):
    assert parse_table(f"{top}\nt,v\n0,1\n1,2.5\n2,-4\n3,9\n").points.tolist() == POINTS


@pytest.mark.parametrize(
    "text",
    [
        '"x = [0"," 1"," 2"," 3]"\n"y = [1"," 2.5"," -4"," 9]"\n',
        '"x = [0";1;2;"3]";;\n"y = [1";2.5;-4;"9]";;\n',
        '"x = [0, 1, 2, 3]"\n"y = np.array([1, 2.5, -4, 9])"\n',
        '"(0"," 1)"\n"(1"," 2.5)"\n"(2"," -4)"\n"(3"," 9)"\n',
        "（0，1）\n(1, 2.5)\n(2, -4)\n(3, 9)\n",
    ],
)
def test_code_that_was_saved_as_csv_or_typed_in_wide_brackets(text):
    table = parse_table(text)
    assert table.points.tolist() == POINTS and table.clean


def test_quoted_labels_in_brackets_are_not_code():
    table = parse_table('bin,x,y\n"(0, 5]",0,1\n"(5, 10]",1,2.5\n"(10, 15]",2,-4\n"(15, 20]",3,9\n')
    assert table.points.tolist() == POINTS
