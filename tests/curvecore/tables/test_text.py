import numpy as np
import pytest

from curvecore.errors import CurveError
from curvecore.tables.results import AmbiguousTable
from tests.curvecore.tables.mutating import assert_read_or_refused
from tests.curvecore.tables.pasting import parse_table

POINTS = [[0.5, 10], [1.5, -20], [2.5, 40], [3.5, 35]]
ROWS = "0.5,10\n1.5,-20\n2.5,40\n3.5,35\n"
SPACED = ROWS.replace(",", "  ")


def said(table):
    return " ".join(table.notes)


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        ROWS.replace("\n", "\r"),
        ROWS.replace("\n", "\r\r\n"),
        ROWS.replace(",", ", "),
        ROWS.replace(",", "\t"),
        ROWS.replace(",", ";").replace(".", ","),
        SPACED.replace(".", ","),
        SPACED.replace("  ", "\xa0"),
        ROWS.replace("\n", ",\n") + ",,\n",
        ROWS.replace("\n", " # checked\n"),
        "0.5\t\t10\n1.5\t-20\n2.5\t\t40\n3.5\t35\n",
        "0.5\t10\n1.5 -20\n2.5\t40\n3.5   35\n",
        "| a | b |\n|---|---|\n| 0.5 | 10 |\n| 1.5 | -20 |\n| 2.5 | 40 |\n| 3.5 | 35 |\n",
        "sep=,\n" + ROWS,
        "Run 7 of 12\nGain,3\nRange,1,5\n\nt,v\n" + ROWS + "Total,65\nEnd of run 7\n",
        "4\n" + SPACED,
        "4 2 1\n\n" + SPACED,
        ",0,1\n0,0.5,10\n1,1.5,-20\n2,2.5,40\n3,3.5,35\n",
        "t,v\n0.5,10\n\n1.5,-20\n# pause\n2.5,40\n3.5,35\n",
        "t,v\n0.5,10\n1.5,-20\nt,v\n2.5,40\n3.5,35\n",
        't,v\n0.5,10,"first,\nand 2,3"\n1.5,-20\n2.5,40,peak\n3.5,35\n',
        "t v\n0.5 10 first try\n1.5 -20\n2.5 40 peak\n3.5 35\n",
        "name,t,v\nA,0.5,10\nB,1.5,-20\nC,2.5,40\nD,3.5,35\nTotal,8,65\n",
        ",,\n,t,v\n,0.5,10\n,1.5,-20\n,2.5,40\n,3.5,35\n",
        "No.,t,v\n1,0.5,10\n2,1.5,-20\n4,2.5,40\n7,3.5,35\n",
        "1 0.5 10\n2 1.5 -20\n3 2.5 40\n4 3.5 35\n",
        "y,w,x\n10,1,0.5\n-20,1,1.5\n40,1,2.5\n35,1,3.5\n",
        "x,0.5,1.5,2.5,3.5\ny,10,-20,40,35\n",
    ],
)
def test_layouts_give_the_same_points(text):
    table = parse_table(text)
    assert table.points.tolist() == POINTS
    assert table.clean, table.notes
    assert not table.points.flags.writeable


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (".5", 0.5),
        ("5.", 5),
        ("+5", 5),
        ("1.0D+03", 1000),
        ("−2.5e−1", -0.25),
        ("１２.５", 12.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1,234,567", 1234567),
        ("0,125", 0.125),
        ("2.5-", -2.5),
        ("(2.5)", -2.5),
        ("-$3.50", -3.5),
        ("12.5 %", 12.5),
    ],
)
def test_spellings_of_a_number(cell, value):
    assert parse_table(f"a\tb\n1\t7\n2\t{cell}\n3\t9\n").points[:, 1].tolist() == [7, value, 9]


@pytest.mark.parametrize("cell", ["", "NaN", "inf", "1e999", "#DIV/0!", "ca. 3", "1_0", "10²"])
@pytest.mark.parametrize("row", [0, 2])
@pytest.mark.parametrize("column", [0, 1])
def test_a_spoilt_cell_drops_its_row_and_says_so(cell, row, column):
    rows = [[str(value) for value in point] for point in POINTS]
    rows[row][column] = cell
    table = parse_table("t,v\n" + "\n".join(map(",".join, rows)))
    assert table.points.tolist() == POINTS[:row] + POINTS[row + 1 :]
    assert table.labels == ("t", "v")
    assert f"Skipped line {row + 2}:" in said(table)
    assert not table.clean


def test_a_spoilt_cell_in_another_column_costs_nothing():
    table = parse_table("a,b,c\n0.5,10,broken\n1.5,-20,1\n2.5,40,2\n3.5,35,\n")
    assert table.points.tolist() == POINTS
    assert table.clean


def test_an_empty_cell_between_tabs_keeps_its_place():
    assert parse_table("1.5\t2\t3\n4\t\t6\n7\t8\t9\n").points.tolist() == [[1.5, 2], [7, 8]]


def test_a_short_row_among_spaces_is_not_shifted():
    table = parse_table("1.5   20   300\n2.5        310\n3.5   22   320\n4.5   23   330\n")
    assert table.points[:, 1].tolist() == [20, 22, 23]
    assert not table.clean


@pytest.mark.parametrize(
    "text",
    [
        "t v\n0.5 10\n1.5 -20\nsensor reset\n2.5 40\n3.5 35\n",
        ROWS + "4.5;12\n",
        "a,b\n1,5,2,25\n2,5,3,75\n",
        "a,b,c\n1.5,2 mm,3\n2.5,3 cm,4\n",
        "a,b,c\n1.5,,3\n2.5,,4\n",
        "a,b\n1,2.5\n2,1,234.5\n3,4.5\n4,5.5\n",
        "a,b\n1,2.5\n2,-999\n3,4.5\n",
        "a;b\n1;2.5\n2;3,5\n",
    ],
)
def test_doubtful_readings_are_not_clean(text):
    table = parse_table(text)
    assert not table.clean
    assert table.notes


@pytest.mark.parametrize(
    ("header", "delimiter", "labels"),
    [
        ("Time,Force\ns,kN", ",", ("Time (s)", "Force (kN)")),
        ("Strain,Force\n,kN", ",", ("Strain", "Force (kN)")),
        ("Time Force\n[s] [kN]\n---- ----", " ", ("Time [s]", "Force [kN]")),
        ("# Time (s) Force (kN)", " ", ("Time (s)", "Force (kN)")),
        ("Lap time   Mean force", " ", ("Lap time", "Mean force")),
        ("Operator,Smith\nt,V", ",", ("t", "V")),
        ("t,v\n# checked, twice", ",", ("t", "v")),
        ("Points,4", ",", ("column 1", "column 2")),
        ("NACA 2412", " ", ("column 1", "column 2")),
    ],
)
def test_labels(header, delimiter, labels):
    table = parse_table(header + "\n" + ROWS.replace(",", delimiter))
    assert table.labels == labels
    assert table.points.tolist() == POINTS


def test_a_header_without_a_name_for_the_row_numbers():
    table = parse_table('"a" "b"\n"1" 0.5 10\n"2" 1.5 -20\n"3" 2.5 40\n"4" 3.5 35\n')
    assert (table.labels, table.points.tolist()) == (("a", "b"), POINTS)


def test_columns_by_name_and_number():
    text = "Time (s),b,B,2,w_m\n0,1,2,3,4\n5,6,7,8,9\n"
    table = parse_table(text, "time", "B", z="2", extras=[2, "W", "1"])
    assert table.chosen == (1, 3, 4)
    assert table.points.tolist() == [[0, 2, 3], [5, 7, 8]]
    assert table.extras.tolist() == [[1, 4, 0], [6, 9, 5]]
    assert table.extra_labels == ("b", "w_m", "Time (s)")
    with pytest.raises(CurveError, match=r'--y "speed" is none of the columns: 1 "Time \(s\)"'):
        parse_table(text, y="speed")


def test_a_counting_column_with_a_unit_is_x():
    assert parse_table("t (s),a,b\n1,5,7\n2,6,9\n3,4,2\n").chosen == (1, 2)


def test_one_column_is_y_against_the_row_number():
    table = parse_table("Level (m)\n4.5\n6\n5.25\n")
    assert table.points.tolist() == [[1, 4.5], [2, 6], [3, 5.25]]
    assert (table.labels, table.chosen) == (("row", "Level (m)"), (0, 1))
    assert "row number" in said(table)


def test_pairs_of_unequal_length():
    text = "cold,,hot,\nX,Y,X,Y\n1.5,2,3,4\n2.5,3,5,6\n,,7,8\n"
    assert parse_table(text).points.tolist() == [[1.5, 2], [2.5, 3]]
    table = parse_table(text, x=3)
    assert (table.labels, table.points[-1].tolist()) == (("hot: X", "hot: Y"), [7, 8])


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a,b\n", "\nc,d\n"),
        ("a,b\n", "a,b\n"),
        ("Run 1\n", "Run 2\n"),
        ("# run 1\n", "\n# run 2\n"),
    ],
)
def test_several_tables(first, second):
    text = first + ROWS + second + "0,1\n1,2\n2,3\n3,4\n4,5\n5,6\n"
    table = parse_table(text)
    assert (table.points.tolist(), len(table.tables), table.clean) == (POINTS, 2, True)
    assert parse_table(text, table=2).points[-1].tolist() == [5, 6]
    with pytest.raises(CurveError, match="no table 3; there are 2"):
        parse_table(text, table=3)


@pytest.mark.parametrize(
    ("text", "option", "where", "readings"),
    [
        ("a\tb\n1\t12\n2\t1,250\n", "decimal", 'line 3: "1,250"', [1250, 1.25]),
        ("a;b\n1;12\n2;1.250\n", "decimal", 'line 3: "1.250"', [1.25, 1250]),
        ("3,5\n4,05\n", "decimal", 'line 2: "4,05"', [5, 4.05]),
    ],
)
def test_ambiguous_numbers_are_refused_until_settled(text, option, where, readings):
    with pytest.raises(AmbiguousTable, match=f"{where}.*--{option}") as caught:
        parse_table(text)
    assert caught.value.option == option
    found = [parse_table(text, **{option: choice}).points[-1, 1] for choice in caught.value.choices]
    assert found == readings


def test_another_column_settles_the_decimal_mark():
    assert parse_table("0,5\t1,250\n1,5\t2,500\n").points[:, 1].tolist() == [1.25, 2.5]


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2024-03", "2024-03-01"),
        ("2024/03/31", "2024-03-31"),
        ("31.03.2024", "2024-03-31"),
        ("3/31/24 1:05 PM", "2024-03-31T13:05"),
        ("31 Mar 2024", "2024-03-31"),
        ("Mar 31, 2024", "2024-03-31"),
        ("2024-03-31 12:30:15.5", "2024-03-31T12:30:15.5"),
        ("2024-03-31T12:30:00-02:30", "2024-03-31T15:00"),
    ],
)
@pytest.mark.parametrize("delimiter", "; ")
def test_dates(cell, moment, delimiter):
    table = parse_table(f"when{delimiter}level\n" + f"{cell}{delimiter}4.5\n" * 2)
    assert (table.x_is_date, table.labels) == (True, ("when", "level"))
    assert table.points[0].tolist() == [np.datetime64(moment, "ms").astype(int) / 1000, 4.5]


def test_day_and_month_in_either_order():
    text = "01/02/1970,5\n02/02/1970,6\n"
    with pytest.raises(AmbiguousTable, match=r'line 1: "01/02/1970".*--dates'):
        parse_table(text)
    assert parse_table(text, dates="dmy").points[0, 0] == 31 * 86400
    assert parse_table(text, dates="mdy").points[0, 0] == 86400


def test_an_impossible_date_is_skipped():
    table = parse_table("2023-02-28,1\n2023-02-30,2\n2023-03-01,3\n")
    assert table.points[:, 1].tolist() == [1, 3]
    assert "line 2" in said(table)


def test_a_decimal_year_after_the_date_is_not_y():
    assert parse_table("2001-01,2001.04,7\n2001-02,2001.12,9\n").chosen == (1, 3)
    assert parse_table("day,wait time,n\n2001-01-01,3,7\n2001-01-02,4,9\n").chosen == (1, 2)


def test_both_airfoil_layouts_give_one_outline():
    outline = [[1, 0.01], [0.4, 0.1], [0, 0], [0.5, -0.05], [1, -0.01]]
    lednicer = "Foil 12\n3. 3.\n\n0 0\n.4 .1\n1 .01\n\n0 0\n.5 -.05\n1 -.01\n"
    selig = "Foil 12\n1 .01\n.4 .1\n0 0\n0 0\n.5 -.05\n1 -.01\n"
    for text in (lednicer, selig):
        table = parse_table(text)
        assert (table.points.tolist(), table.clean) == (outline, True)
    assert not parse_table(lednicer.replace("3. 3.", "3. 4.")).clean


def test_the_fast_path_agrees_with_the_general_one():
    random = np.random.default_rng(1)
    points = random.normal(size=(500, 2)) * 10.0 ** random.integers(-30, 30, (500, 2))
    for form in ("{!r},{!r}", '"{!r}","{!r}"', "{!r};{!r}", "{!r} {!r}"):
        text = "\n".join(form.format(*point) for point in points.tolist())
        assert np.array_equal(parse_table(text).points, points)


@pytest.mark.parametrize("delimiter", ",; \t")
def test_a_long_table_with_faults_between_plain_stretches(delimiter, monkeypatch):
    monkeypatch.setattr("curvecore.tables.lines.sheet.LONG_SHEET", 1000)
    points = np.c_[np.arange(26_000) / 8, np.arange(26_000) % 97 - 5.5]
    rows = [f"{x}{delimiter}{y}" for x, y in points.tolist()]
    rows[12_000], rows[12_001] = "", f"1500.125{delimiter}nan"
    table = parse_table("\n".join([f"t{delimiter}v", *rows]))
    assert np.array_equal(table.points, np.delete(points, [12_000, 12_001], axis=0))
    assert "line 12003" in said(table) and not table.clean


def test_mutated_text_gives_a_table_or_a_refusal():
    random = np.random.default_rng(2)
    seeds = [
        "Title 3\nt,v,w\ns,m,m\n1,2.5,3\n2,3.5,4\n\na,b\n1,2\n3,4\n",
        "Date;Time;v\n31.01.2024;12:00;1,5\n01.02.2024;13:00;2,5\n",
        "Foil\n3 3\n\n0 0\n.4 .1\n1 0\n\n0 0\n.5 -.1\n1 0\n",
        'a\t\tb\t\nX\tY\tX\tY\n1\t2\t"3"\t4\n\t\t5\t6\n',
    ]
    pieces = [*'\n\n\t ,;|"#.-e09x(:/\0−', "nan", "1e999", "2024-01-01", ""]
    assert_read_or_refused(seeds, pieces, random, trials=800, most_changes=7)


def test_units_in_the_cells_move_to_the_label():
    table = parse_table("t,Length\n1,2.5 mm\n2,3 mm\n3,4mm\n")
    assert (table.labels, table.points[:, 1].tolist()) == (("t", "Length (mm)"), [2.5, 3, 4])


def test_fixed_width_numbers_that_touch():
    table = parse_table(" 1.0E+00-2.0E+00\n 2.0E+00 3.0E+00\n 3.0D+00-1.0D+00\n")
    assert table.points.tolist() == [[1, -2], [2, 3], [3, -1]]


def test_a_longer_first_row_is_no_point():
    table = parse_table("Foil\n-2 3 -2.5 3.5\n" + SPACED)
    assert table.points.tolist() == POINTS
    assert "line 2" in said(table)
