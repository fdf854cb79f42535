"""Small files of many kinds, against the readings in expected.tsv."""

import csv
from pathlib import Path

import pytest

from curvecore.errors import CurveError
from curvecore.formats.opening import open_file
from curvecore.tables.reader import read_table
from tests.curvecore.tables.pasting import parse_table

CASES = Path(__file__).parents[2] / "cases" / "tables"
with (CASES / "expected.tsv").open(encoding="utf-8") as stream:
    EXPECTED = list(csv.DictReader(stream, delimiter="\t", restval=""))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_case_opens_as_the_expected_curve(case):
    opened = open_file(CASES / case["file"])
    (shape,) = opened.document.shapes
    ends = [float(case[key]) for key in ("first x", "first y", "last x", "last y")]
    assert len(shape) == int(case["rows"])
    assert shape.points[[0, -1]].ravel().tolist() == ends
    assert opened.table.clean == ("doubt" not in case["note"]), opened.notes
    assert len(opened.table.tables) == (3 if case["note"] == "three tables" else 1)


@pytest.mark.parametrize(
    ("name", "labels", "title"),
    [
        ("percent_name.csv", ("% RH", "mass"), ""),
        ("units_in_all_cells.csv", ("L (mm)", "F (N)"), ""),
        ("labview_no_x.lvm", ("Time (s)", "U (Volts)"), ""),
        ("ltspice_ac.txt", ("Frequency (Hz)", "V(out) gain (dB)"), ""),
        ("airfoil_limits_line.dat", ("column 1", "column 2"), "TEST FOIL"),
        ("airfoil_title.dat", ("column 1", "column 2"), "XY 32 8.7%"),
    ],
)
def test_names_come_from_headers_and_not_from_titles(name, labels, title):
    table = read_table(CASES / name)
    assert (table.labels, table.title) == (labels, title)


def test_later_steps_share_the_header():
    table = read_table(CASES / "ltspice_steps.txt", table=3)
    assert (table.labels, table.points[-1].tolist()) == (("v1", "I(R1)"), [3, 4.5])
    assert table.clean and "R=250m" in table.tables[2]


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("gromacs.xvg", ("Time (ns)", "Drift (nm)")),
        ("gamry.dta", ("T (s)", "Vf (V vs. Ref.)")),
        ("motor.eng", ("Time (s)", "Thrust (N)")),
    ],
)
def test_names_that_stand_in_other_forms(name, labels):
    assert read_table(CASES / name).labels == labels


@pytest.mark.parametrize("row", ["{t} ({v} 7 0)", "{t}, [{v}, 7]", '{t},"({v}, 7)"', "({t} {v}) 7"])
def test_numbers_beside_brackets_are_columns(row):
    table = parse_table("\n".join(row.format(t=k / 2, v=k * k + 0.5) for k in range(3)))
    assert table.points.tolist() == [[0, 0.5], [0.5, 1.5], [1, 4.5]]


def test_numbers_outside_brackets_are_never_dropped_in_silence():
    assert not parse_table("at 0.5 (1.25, 2.5)\nat 0.7 (2.25, 3.5)\nat 0.9 (3.25, 4.5)").clean
    numbered = parse_table("1. (1.25, 2.5)\n2. (2.25, 3.5)\n3. (3.25, 4.5)")
    assert numbered.clean and numbered.points[0].tolist() == [1.25, 2.5]


@pytest.mark.parametrize("spans", [((0, 6), (2, 6)), ((3, 8), (0, 8)), ((0, 6), (0, 6), (4, 6))])
def test_x_that_starts_again_is_doubted_wherever_it_starts(spans):
    rows = [f"{x},{x + 50 * k}" for k, span in enumerate(spans) for x in range(*span)]
    table = parse_table("t,v\n" + "\n".join(rows))
    assert not table.clean and "x starts again" in table.notes[0]


def test_a_pointer_is_not_its_file():
    with pytest.raises(CurveError, match="git lfs pull"):
        parse_table("version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n")


@pytest.mark.parametrize(
    ("time", "hours"),
    [("12:30 AM", 0.5), ("1:30 AM", 1.5), ("12:30 PM", 12.5), ("1:30 pm", 13.5), ("12:30", 12.5)],
)
def test_the_twelve_hour_clock(time, hours):
    assert parse_table(f"t,v\n{time},1").points[0, 0] == 3600 * hours
    assert parse_table(f"t,v\n1970-01-02 {time},1").points[0, 0] == 3600 * (24 + hours)


@pytest.mark.parametrize(
    ("moment", "seconds"),
    [
        ("1970-01-01 06:00+05:30", 1800),
        ("1970-01-01 00:00-0330", 12_600),
        ("31 Dec 69", -86_400),
        ("1 Jan 68", 35_794 * 86_400),
        ("1 Jan 1970 00:00:01.25", 1.25),
    ],
)
def test_zones_centuries_and_fractions(moment, seconds):
    assert parse_table(f"t,v\n{moment},1").points[0, 0] == seconds
