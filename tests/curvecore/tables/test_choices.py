"""Which columns and rows are taken, and when that is doubtful."""

import pickle

import numpy as np
import pytest

from curvecore.errors import CurveError
from curvecore.tables.reader import HeldFile, read_table
from curvecore.tables.results import AmbiguousTable
from tests.curvecore.tables.pasting import parse_table


@pytest.mark.parametrize(
    ("text", "moments"),
    [
        ("2001 12 7\n2002 1 8\n2002 5 9\n", ["2001-12", "2002-01", "2002-05"]),
        ("1974 5 31 7\n1974 6 1 8\n1974 6 2 9\n", ["1974-05-31", "1974-06-01", "1974-06-02"]),
        ("v,Day,Month,Year\n7,29,Feb,2020\n8,1,Mar,2020\n", ["2020-02-29", "2020-03-01"]),
        ("Year,Quarter,v\n2020,4,7\n2021,1,8\n", ["2020-10", "2021-01"]),
        ("year,doy,v\n2020,366,7\n2021,1,8\n", ["2020-12-31", "2021-01-01"]),
        (
            "#YY  MM DD hh mm WSPD\n#yr  mo dy hr mn m/s\n2020 01 02 03 50 7\n2020 01 02 04 50 8\n",
            ["2020-01-02T03:50", "2020-01-02T04:50"],
        ),
        ("m,v\nDec-99,7\nJan-00,8\n", ["1999-12", "2000-01"]),
    ],
)
def test_dates_in_parts(text, moments):
    table = parse_table(text)
    assert table.points[:, 0].tolist() == np.array(moments, "datetime64[s]").astype(int).tolist()
    assert table.points[:, 1].tolist() == [7, 8, 9][: len(moments)]
    assert table.x_is_date and table.clean
    assert np.array_equal(parse_table(text, *table.chosen).points, table.points)


def test_the_parts_of_a_date_can_still_be_chosen():
    text = "year,month,v\n2020,1,7\n2020,2,8\n"
    assert parse_table(text, x="month", y="v").points.tolist() == [[1, 7], [2, 8]]
    assert parse_table("year,n,v\n2001,3,1\n2002,5,3\n2003,7,3\n").chosen == (1, 2)


def test_a_log_with_the_newest_row_first_runs_back_through_midnight():
    table = parse_table("00:01,1\n00:00,2\n23:59,3\n")
    assert table.points[:, 0].tolist() == [86460, 86400, 86340]


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("1,2.5 ± 0.1\n2,3.5±0.2\n", [[1, 2.5], [2, 3.5]]),
        ("1 +/- 0.1 2.5 +/- 0.1 7\n2 +/- 0.1 3.5 +/- 0.2 8\n", [[1, 2.5], [2, 3.5]]),
        ("1;2,5 ± 0,1 mm\n2;3,5 ± 0,2 mm\n", [[1, 2.5], [2, 3.5]]),
        ("1 2.5(1)\n2 3.50(12)\n", [[1, 2.5], [2, 3.5]]),
        ("-10 °C\t5,5 kΩ\n20 °C\t3 kΩ\n", [[-10, 5.5], [20, 3]]),
        ("3 Mo 5.5\n6 Mo 5.3\n2 Yr 5\n", [[0.25, 5.5], [0.5, 5.3], [2, 5]]),
        ("3M,5.5%\n18M,5.3%\n2Y,5%\n", [[0.25, 5.5], [1.5, 5.3], [2, 5]]),
        ("30s,1\n15m,2\n2h,3\n", [[1 / 120, 1], [0.25, 2], [2, 3]]),
        ("Date,3 Mo,6 Mo,2 Yr\n10/20/2023,5.5,5.3,5\n", [[0.25, 5.5], [0.5, 5.3], [2, 5]]),
        ("t,5V\n0,1\n1,3\n", [[0, 1], [1, 3]]),
    ],
)
def test_entries_with_units_and_uncertainties(text, points):
    table = parse_table(text)
    assert (table.points.tolist(), table.clean) == (points, True)


def test_a_spoilt_first_row_with_units_is_no_header():
    table = parse_table("L,F\nbroken,0 N\n10 mm,2.5 N\n20 mm,3 N\n")
    assert table.labels == ("L (mm)", "F (N)") and not table.clean


def test_prefixes_are_converted():
    table = parse_table("f,U\n500 Hz,250 mV\n2 kHz,1.5 V\n")
    assert table.points.tolist() == [[0.5, 0.25], [2, 1.5]]
    assert table.labels == ("f (kHz)", "U (V)")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("x,y\n0,0\n1,1\n2,2\n0,0\n1,2\n2,4\n", "starts again in line 5"),
        ("a,b\n1,2\n2,3\n\nt,v,w\n" + "".join(f"{k}.5,1,2\n" for k in range(40)), "only 2 of"),
        ("a,b\n1,2\n2,3\n" + "7;8;9;10\n" * 2, "outside the table"),
        ("0,0\n.5,.001\n1,.002\n0,0\n.5,.002\n1,.004\n", "several tables"),
        ("a,b\n1,2\n2,3\n3,\n4,\n5,\n", "Only 2 of 5"),
        ("site,t,v\n7,0,1\n7,1,2\n7,2,4\n", "the same in every row"),
        ("1 5.5 3\n2 4.5 4\n3 6.5 5\n", "counts from 1"),
        ("1,2,3,4,5,6\n", "one row"),
        ("1 500 mV\n2 1.5 V\n3 2 V\n", "not converted"),
        ("2020 3 7\n2020 4 8\n2021 1 9\n", "put together"),
        ("Jan-24,1\nJan-25,2\n", "not a day"),
        ("Dec-68,1\nJan-69,2\n", "century"),
        ("y,m,d,v\n2020,1,30,1\n2020,2,29,2\n2020,2,30,4\n", "no possible one"),
    ],
)
def test_a_rival_reading_is_a_doubt(text, doubt):
    table = parse_table(text)
    assert any(doubt in note.text for note in table.account if note.doubtful), table.notes
    assert not table.clean


def test_repeats_of_one_measurement_and_loops_are_clean():
    assert parse_table("0,0\n1,10\n2,20\n0,0.1\n1,10.1\n2,19.9\n").clean
    t = np.linspace(0, 6 * np.pi, 50)
    assert parse_table("\n".join(f"{x:.3f},{y:.3f}" for x, y in zip(np.cos(t), t))).clean


def test_a_blank_line_parts_sweeps_but_not_the_rows_of_a_grid():
    assert len(parse_table("0 0\n1 1\n2 2\n\n0 0\n1 2\n2 4\n").tables) == 2
    grid = "\n".join("".join(f"{x} {y} {x * y}\n" for x in (2, 4, 6)) for y in (1, 2, 3))
    assert len(parse_table("x y z\n" + grid).points) == 9


@pytest.mark.parametrize(
    ("header", "grid"),
    [("x,ch1,ch2,ch3,ch4", False), ("time,1,2,3,4", False), ("", False), ("u,1,2,3,4", True)],
)
def test_channels_are_no_grid(header, grid):
    rows = "".join(f"{k / 2},{k + 5},{k + 5.1},{k + 5.2},{k + 5.3}\n" for k in range(5))
    assert parse_table(f"{header}\n{rows}").looks_like_grid == grid


@pytest.mark.parametrize("title", ["CLARK Y", "HN-1\tglider", "NACA 63,3-418", "20-32C 12 %"])
@pytest.mark.parametrize("chord", [1, 100])
def test_an_airfoil_has_a_title_and_may_have_remarks(title, chord):
    outline = chord * np.array([[1, 0], [0.5, 0.125], [0, 0], [0.5, -0.0625], [1, 0]])
    mark = "\t" if "\t" in title else " "
    rows = "".join(f"{x}{mark}{y}\n" for x, y in outline)
    table = parse_table(f"{title}\n{rows}p= 9.5 a0= -2.1\n")
    assert np.array_equal(table.points, outline) and table.clean
    assert (table.title, table.labels) == (" ".join(title.split()), ("column 1", "column 2"))
    assert parse_table(f"{title}\nx/c{mark}y/c\n{rows}").labels == ("x/c", "y/c")


def test_sides_without_counts_are_joined_with_a_doubt():
    table = parse_table("Foil\n0 0\n.4 .1\n1 .01\n\n0 0\n.5 -.05\n1 -.01\n")
    assert table.points[:, 0].tolist() == [1, 0.4, 0, 0.5, 1] and not table.clean


@pytest.mark.parametrize(
    ("text", "series"),
    [
        ("No.,t,a,note,b\n1,0,1,x,2\n2,5,3,y,4\n", ((2, 3), (2, 5))),
        ("X,Y,X,Y\n0,1,2,3\n4,5,6,7\n", ((1, 2), (3, 4))),
        ("year,month,a,b\n2020,1,5,6\n2020,2,7,8\n", ((5, 3), (5, 4))),
    ],
)
def test_the_series_on_offer(text, series):
    assert parse_table(text).series == series


def test_advice_on_flags_is_kept_apart():
    with pytest.raises(AmbiguousTable) as caught:
        read_table(HeldFile("a.csv", b"01/02/2024,5\n"))
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.reason == 'a.csv: line 1: "01/02/2024" may have the day or the month first'
    assert str(error) == f"{error.reason}; give --dates dmy or --dates mdy"
    assert (error.option, CurveError("plain").reason) == ("dates", "plain")
    table = parse_table("a,b\n1,2\n2,3\n\nc,d\n1,5\n2,6\n")
    assert table.notes == ("Read table 1 of 2 (lines 2-3); --table chooses another.",)
    assert table.account[0].text == "Read table 1 of 2 (lines 2-3)."
