import datetime
import subprocess
import sys

import openpyxl
import pytest

from curvecore.errors import CurveError
from curvecore.tables.choosing import points
from curvecore.tables.reader import read_grid, read_table
from curvecore.tables.results import AmbiguousTable

TEXT = "T (°C),R (µΩ)\r\n1.5,2\r\n3,4\r\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "data.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Report", 2024])
    levels = book.create_sheet("Levels")
    for row in (
        ["Gauge 7"],
        [],
        [None, "Day", "Level\n(m)"],
        [None, datetime.date(1970, 1, 2), 1.234],
        [None, datetime.datetime(1970, 1, 3, 12), "2,5", 'a "note"'],
    ):
        levels.append(row)
    unsplit = book.create_sheet("Unsplit")
    for line in ("a;b", "1;2", "3;4"):
        unsplit.append([line])
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_encodings(saved, encoding):
    table = read_table(saved(TEXT.encode(encoding)))
    assert (table.labels, table.points.tolist()) == (("T (°C)", "R (µΩ)"), [[1.5, 2], [3, 4]])


def test_code_pages(saved):
    table = read_table(saved("T (°C),é\n1,2\n".encode("cp1252")))
    assert table.labels == ("T (°C)", "é")
    assert "--encoding" in table.notes[0]
    path = saved("Время,Сила\n1,2\n".encode("cp1251"))
    assert read_table(path, encoding="cp1251").labels == ("Время", "Сила")


def test_stray_nul_bytes(saved):
    table = read_table(saved(b"1,2\0\n3,4\n" + b"\0" * 500))
    assert (table.points.tolist(), table.clean) == ([[1, 2], [3, 4]], True)
    assert not read_table(saved(b"1,2\n3,4\0\0005\n")).clean


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", {}, "empty"),
        ("x,y\n", {}, "no rows of numbers"),
        (bytes(range(256)) * 4, {}, "binary"),
        (b"\xd0\xcf\x11\xe0" + bytes(40), {}, "old .xls"),
        ('{"x": [\n1,\n2]}', {}, "JSON"),
        (TEXT.encode("utf-16")[:-1], {}, "cut off"),
        ("x,y,w\n1,,2\n3,,4\n", {}, '"y" holds no numbers'),
        (TEXT, {"encoding": "runes"}, "not a known text encoding"),
        (TEXT, {"delimiter": "dash"}, "--delimiter must be"),
        (TEXT, {"x": 0}, "none of the columns"),
    ],
)
def test_refusals_name_the_file_and_the_cause(saved, content, options, cause):
    with pytest.raises(CurveError, match=f"^data.txt: .*{cause}.*$"):
        read_table(saved(content), **options)


def test_a_missing_file(tmp_path):
    with pytest.raises(CurveError, match=r"^gone\.csv: cannot be read"):
        read_table(tmp_path / "gone.csv")


def test_an_ambiguity_keeps_its_choices(saved):
    with pytest.raises(AmbiguousTable, match=r"^data\.txt: line 1") as caught:
        read_table(saved("01/02/2024,5\n"))
    assert (caught.value.option, caught.value.choices) == ("dates", ("dmy", "mdy"))


def test_limits(saved, monkeypatch):
    monkeypatch.setattr(points, "MOST_POINTS", 1)
    with pytest.raises(CurveError, match="2 rows; the limit is 1"):
        read_table(saved(TEXT))
    monkeypatch.setattr("curvecore.disk.MOST_BYTES", 10)
    with pytest.raises(CurveError, match="larger than"):
        read_table(saved(TEXT))


def test_workbook(workbook):
    table = read_table(workbook)
    assert table.points.tolist() == [[86400, 1.234], [2.5 * 86400, 2.5]]
    assert (table.labels, table.x_is_date, table.table) == (("Day", "Level (m)"), True, 2)
    assert 'sheet "Levels", lines 4-5' in table.tables[1]
    assert read_table(workbook, table=3).points.tolist() == [[1, 2], [3, 4]]


def test_a_cut_off_workbook(workbook):
    workbook.write_bytes(workbook.read_bytes()[:-200])
    with pytest.raises(CurveError, match=r"^book\.xlsx: .*cut off or corrupt"):
        read_table(workbook)


def test_importing_leaves_openpyxl_for_later():
    code = "import sys, curvecore.tables; print('openpyxl' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize(
    ("text", "u", "v"),
    [
        ("1 2 3\n4 5 6\n", [0, 1], [0, 1, 2]),
        ("V1,V2,V3\n1,2,3\n4,5,6\n", [0, 1], [0, 1, 2]),
        ('"",V1,V2,V3\n1,1,2,3\n2,4,5,6\n', [0, 1], [0, 1, 2]),
        (",10,20,30\n5,1,2,3\n7,4,5,6\n", [5, 7], [10, 20, 30]),
        ("Map\nu\\v;0,5;1;1,5\n5;1;2;3\n7;4;5;6\n", [5, 7], [0.5, 1, 1.5]),
        ("u/v 10 20 30\n5 1 2 3\n7 4 5 6\n", [5, 7], [10, 20, 30]),
        ("   10 20 30\n5   1  2  3\n7   4  5  6\n", [5, 7], [10, 20, 30]),
    ],
)
def test_grids(saved, text, u, v):
    grid = read_grid(saved(text))
    assert (grid.u.tolist(), grid.v.tolist()) == (u, v)
    assert grid.values.tolist() == [[1, 2, 3], [4, 5, 6]]


def test_a_grid_with_a_hole(saved):
    with pytest.raises(CurveError, match=r"line 2, column 2: .* is empty"):
        read_grid(saved("1,2,3\n4,,6\n7,8,9\n"))
