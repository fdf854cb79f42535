"""Every layout of several series, and their errors."""

from pathlib import Path

import numpy as np
import pytest

from curvecore.errors import CurveError
from curvecore.formats.opening import open_file
from curvecore.formats.table_shapes import read_series
from curvecore.tables.reader import HeldFile, read_table

CASES = Path(__file__).parents[2] / "cases" / "series"


def held(text):
    return HeldFile("table.csv", text.encode())


def points(text, **options):
    return {shape.name: shape.points.tolist() for shape in read_series(held(text), **options)}


def test_columns_of_one_quantity():
    opened = open_file(CASES / "pump_speeds.csv", series=True)
    shapes = opened.document.shapes
    assert [(s.column, s.value, s.color) for s in shapes] == [
        (f"{speed} rpm", speed, at) for at, speed in enumerate((1450, 1750, 2400, 2900))
    ]
    assert all(s.visible and s.labels == ("Flow (m3/h)", "") for s in shapes)
    assert shapes[3].points[1].tolist() == [5, 60.01]
    assert opened.notes == () and not opened.doubtful
    assert len(open_file(CASES / "pump_speeds.csv", **opened.options).document.shapes) == 4
    assert len(open_file(CASES / "pump_speeds.csv").document.shapes) == 1


@pytest.mark.parametrize(
    ("header", "visible", "label"),
    [
        ("t,U (V),I (A)", [True, False], "U (V)"),
        ("t,temperature,humidity", [True, False], "temperature"),
        ("t,Head at 10 Hz (m),Head at 20 Hz (m)", [True, True], "Head (m)"),
        ("t,Aland,Borea", [True, True], ""),
        ("t,strain (%),sigma (MPa)", [True, False], "strain (%)"),
    ],
)
def test_other_quantities_start_hidden(header, visible, label):
    shapes = read_series(held(f"{header}\n0,1,2\n1,2,3\n2,4,5\n"))
    assert [s.visible for s in shapes] == visible and shapes[0].labels[1] == label


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("2.0,,1.5,\nX,Y,X,Y", ["2.0", "1.5"]),
        ("x1,y1,x2,y2", ["y1", "y2"]),
        ("X,Y,X,Y", ["Y", "Y (2)"]),
        ("t_a,U_a,t_b,U_b", ["U_a", "U_b"]),
    ],
)
def test_side_by_side(header, names):
    found = points(f"{header}\n0,1,0.5,7\n1,2,1.5,8\n2,4,,\n")
    assert found == dict(zip(names, [[[0, 1], [1, 2], [2, 4]], [[0.5, 7], [1.5, 8]]]))


def test_groups_of_rows():
    opened = open_file(CASES / "long_groups.csv", series=True)
    assert [(s.name, len(s)) for s in opened.document.shapes] == [
        ("Aland", 6),
        ("Borea", 6),
        ("Corin", 4),
    ]
    assert not opened.doubtful and not any("Not used" in note for note in opened.notes)


@pytest.mark.parametrize("interleaved", [False, True])
def test_groups_named_by_a_number(interleaved):
    rows = [(n, q, n / 100 - q) for n in (1450, 2900) for q in range(4)]
    rows.sort(key=lambda row: row[interleaved])
    text = "speed,flow,head\n" + "".join(f"{n},{q},{h}\n" for n, q, h in rows)
    for options in ({}, {"group": "speed"}):
        slow, fast = read_series(held(text), **options)
        assert (slow.value, fast.value, fast.points[3].tolist()) == (1450, 2900, [3, 26])


def test_a_status_column_parts_nothing():
    assert len(points("t,state,v\n0,on,1\n1,off,2\n2,on,3\n3,off,4\n4,on,5\n5,off,7\n")) == 1


WORLD_BANK = """\ufeff"Data Source","World Development Indicators",

"Last Updated Date","2024-06-28",

"Country Name","Country Code","Indicator Name","Indicator Code","1960","1961","1962","1963",
"Nowhere","NOW","Rain (mm a year)","R.MM","","","","",
"Aland, The","ALA","Rain (mm a year)","R.MM","","2.5","3","",
"Borea","BOR","Rain (mm a year)","R.MM","7","","8","9",
"""
EUROSTAT = (
    "freq,unit,geo\\TIME_PERIOD\t1960 \t1961 \t1962 \t1963 \n"
    "A,PC,AT\t: \t2.5 p\t3 bd\t: c\nA,PC,BE\t7 \t: \t8 d\t9 \n"
)
DATABANK = (
    "Country Name,Code,1960 [YR1960],1961 [YR1961],1962 [YR1962],1963 [YR1963]\n"
    "Aland,ALA,..,2.5,3,..\nBorea,BOR,7,..,8,9\n,,,,,\nLast Updated: 06/28/2024,,,,,\n"
)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (WORLD_BANK, ["Aland, The", "Borea"]),
        (EUROSTAT, ["AT", "BE"]),
        (DATABANK, ["Aland", "Borea"]),
    ],
)
def test_rows_under_years(text, names):
    expected = [[[1961, 2.5], [1962, 3]], [[1960, 7], [1962, 8], [1963, 9]]]
    assert points(text) == dict(zip(names, expected))
    table = read_table(held(text))
    assert table.points.tolist() == expected[0] and table.clean


def test_rows_under_other_numbers_and_quarters():
    assert points("sample,400,450,550\nA,0.1,0.2,0.4\nB,0.3,0.1,0.2\n")["B"][2] == [550, 0.2]
    shape, _ = read_series(held("geo,1970-Q1,1970-Q2,1970-Q3\nAT,1,2,3\nBE,4,5,6\n"))
    assert shape.x_is_date and shape.points[1].tolist() == [90 * 86400, 2]
    assert read_table(held("A,1,2,3\nB,2,4,7\nC,3,5,9\n")).points[0].tolist() == [1, 2]


def test_of_many_series_the_first_are_shown(tmp_path):
    rows = "".join(f"land {k},{k},{k + 2},{k + 7}\n" for k in range(40))
    (tmp_path / "w.csv").write_text("Country,2000,2001,2002\n" + rows)
    shapes = open_file(tmp_path / "w.csv", series=True).document.shapes
    assert [s.visible for s in shapes] == [True] * 5 + [False] * 35
    assert shapes[39].points[:, 1].tolist() == [39, 41, 46]


@pytest.mark.parametrize(
    "text",
    [
        "x,y,sigma\n0,2,0.1\n1,4,0.2\n",
        "x,xerr,y,yerr\n0,9,2,0.1\n1,9,4,0.2\n",
        "t,U (V),U_err (mV)\n0,2,100\n1,4,200\n",
        "t,U (V),error (%)\n0,2,5\n1,4,5\n",
        "t,U,±\n0,2,0.1\n1,4,0.2\n",
        "t;U\n0;2,0 ± 0,1\n1;4,0 +/- 5%\n",
        "t,U\n0,2.0(1)\n1,0.40(2)e1\n",
    ],
)
def test_known_errors(text):
    (shape,) = read_series(held(text))
    assert shape.points.tolist() == [[0, 2], [1, 4]]
    np.testing.assert_allclose(shape.sigma, [0.1, 0.2])


def test_errors_that_are_asked_for_missing_or_negative():
    (shape,) = read_series(held("t,U,q\n0,2,0.1\n1,4,0\n2,5,0.3\n"), sigma="q")
    assert shape.sigma.tolist() == [0.1, 0.3, 0.3]
    signed = held("t,U,error\n0,2,0.1\n1,4,-0.2\n")
    assert [shape.sigma for shape in read_series(signed)] == [None, None]
    with pytest.raises(CurveError, match="negative in line 3"):
        read_series(signed, sigma="error")
    assert open_file(CASES / "with_sigma.csv").document.shapes[0].sigma is None


def test_rows_named_by_a_condition_or_by_their_quantity():
    slow, fast = read_series(held("Flow,0,10,20,30\n1450 rpm,15,14,13,11\n2900 rpm,60,59,58,56\n"))
    assert (slow.value, fast.labels[0], fast.points[3].tolist()) == (1450, "Flow", [30, 56])
    text = "Country,Indicator Name,2000,2005\nAland,Rain (mm),1,2\nAland,People,3,5\n"
    assert [(s.name, s.visible) for s in read_series(held(text))] == [
        ("Rain (mm)", True),
        ("People", False),
    ]


def test_unsure_layouts_are_doubted_or_asked_about():
    assert not read_table(held("2001,Country,2000,2002\n5,A,4,7\n6,B,3,9\n8,C,2,1\n")).clean
    with pytest.raises(CurveError, match="thousands separator"):
        read_series(held("Land;2000;2001;2002\nA;510;520;535\nB;9.100;9.150;9.230\n"))


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("a,1800,1900\nb,2400,2950\nc,3000,3100\n", [1800, 1900]),
        ("Range,1999,2005\nname,t,v\na,0,1\nb,1,2\nc,2,5\n", [0, 1]),
        ("Period,2020-01-01,2020-12-31\nname,t,v\na,0,1\nb,1,2\nc,2,5\n", [0, 1]),
        ("name,t,v,w\na,2000,2001,2002\nb,2400,2950,3000\nc,3000,3100,3500\n", [2000, 2001]),
    ],
)
def test_numbers_that_only_look_like_a_header_of_years(text, first):
    assert read_table(held(text)).points[0].tolist() == first
