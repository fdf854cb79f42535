import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage
from scipy.interpolate import CubicSpline

import curvecore as cc
from batten.cli.main import main
from batten.resource_files import RESOURCES


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("x,y,w\n-2,1,9\n-1,-1,8\n0,2,7\n2,-2,6\n3,1,5\n")
    return path


def run(*words, **environment):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    bare = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "batten", *map(str, words)]
    return subprocess.run(
        command, env=bare | environment, capture_output=True, text=True, timeout=60
    )


def test_export_takes_curves_and_a_probe_with_a_negative_number(table, tmp_path):
    out = tmp_path / "out.svg"
    words = ["--curves", "linear,bspline:degree=2", "--probe", "-1,0,1,0"]
    assert main(["export", str(table), "-o", str(out), *words]) == 0
    elements = list(ElementTree.parse(out).iter())
    paths = {e.get("data-scheme"): e.get("d") for e in elements if e.get("data-scheme")}
    assert paths["linear"].count("L") == 4 and paths["bspline"].count("Q") == 3
    assert "4 crossings" in [element.text for element in elements]


def test_export_samples_of_a_chosen_column(table, tmp_path):
    out = tmp_path / "out.csv"
    words = ["--curves", "cubic-spline", "--samples", "11", "--x", "1", "--y", "y", "--extra", "w"]
    assert main(["export", str(table), "-o", str(out), *words]) == 0
    rows, data = (np.loadtxt(path, delimiter=",", skiprows=1) for path in (out, table))
    truth = CubicSpline(data[:, 0], data[:, 1:], bc_type="natural")
    assert rows[:, 1:] == pytest.approx(truth(np.linspace(-2, 3, 11)))


def test_png_and_pdf_need_no_display(table, tmp_path, home):
    for name in ("out.png", "out.pdf"):
        done = run(
            "export",
            table,
            "-o",
            tmp_path / name,
            "--curves",
            "cubic-spline",
            "--without",
            "legend",
        )
        assert done.returncode == 0, done.stderr
    image = QImage(str(tmp_path / "out.png"))
    pixels = np.frombuffer(image.constBits(), np.uint32)
    assert image.size().toTuple() == (1800, 1200) and (pixels == 0xFF0072B2).sum() > 3000
    if not shutil.which("pdftoppm"):
        pytest.skip("pdftoppm, from Poppler, is not installed")
    subprocess.run(
        ["pdftoppm", "-r", "192", "-png", "-singlefile", "out.pdf", "page"],
        cwd=tmp_path,
        check=True,
    )
    page = QImage(str(tmp_path / "page.png"))
    blue = np.frombuffer(page.constBits(), np.uint32) == 0xFF0072B2
    assert (
        page.size() == image.size()
        and (blue & (pixels == 0xFF0072B2)).sum() > 0.8 * blue.sum() > 2000
    )


def test_compare_prints_text_and_json(table, capsys):
    words = ["compare", str(table), "--curves", "linear,pchip", "--probe", "-1,0,1,0"]
    assert main([*words, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    linear = found["curves"][0]
    assert linear["length"] == pytest.approx(5**0.5 + 2 * 10**0.5 + 20**0.5)
    assert linear["crossings"] == found["polygon_crossings"] == [4]
    assert main(words) == 0
    assert capsys.readouterr().out.strip().endswith(found["best"])


@pytest.mark.parametrize(
    ("content", "words", "cause"),
    [
        (None, [], "No such file"),
        ("", [], "empty"),
        ("x,y\n1,2\n2,3\n", ["--y", "q"], "q"),
        ("d,y\n01/02/2024,1\n01/03/2024,2\n", [], "--dates"),
        ("x,y\n1,2\n1,3\n2,2\n", ["--mode", "function", "--curves", "pchip"], "points 1 and 2"),
        ("x,y\n1,2\n2,3\n", ["--probe", "0,0,0,0,0,1"], "4 numbers"),
    ],
)
def test_errors_name_the_file_and_exit_with_1(tmp_path, capsys, content, words, cause):
    path = tmp_path / "in.csv"
    if content is not None:
        path.write_text(content)
    for command in (["export", "-o", str(tmp_path / "out.svg")], ["compare"]):
        assert main([*command, str(path), *words]) == 1
        (line,) = capsys.readouterr().err.splitlines()
        assert line.startswith("batten: in.csv: ") and cause in line
    assert not (tmp_path / "out.svg").exists()


def test_export_never_overwrites_its_input(table, capsys):
    before = table.read_bytes()
    assert main(["export", str(table), "-o", str(table)]) == 1
    assert table.read_bytes() == before and "overwrite" in capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    [
        ["--curves", "nurbs"],
        ["--curves", "bezier:degree=2"],
        ["--probe", "1,2,3"],
        ["--probe", "1,1,1,1"],
        ["export", "a.csv", "-o", "b.doc"],
    ],
)
def test_bad_usage_exits_with_2(words):
    with pytest.raises(SystemExit) as stop:
        main(words)
    assert stop.value.code == 2


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_says_what_to_do(home):
    done = run()
    assert done.returncode == 1 and "no display" in done.stderr and "batten export" in done.stderr


def test_a_named_shape_is_exported_even_if_it_is_hidden(tmp_path):
    shapes = [
        cc.Shape.of([(0, 0), (1, 1)], ["linear"]),
        cc.Shape.of([(0, 0), (1, 2)], ["bezier"], visible=False),
    ]
    cc.save(cc.Document(shapes), tmp_path / "two.json")
    assert (
        main(["export", str(tmp_path / "two.json"), "--shape", "2", "-o", str(tmp_path / ".svg")])
        == 0
    )
    assert 'data-scheme="bezier"' in (tmp_path / ".svg").read_text()


def compare_elsewhere(tmp_path, **popen):
    (tmp_path / "d.csv").write_text("x,y\n0,0\n1,2\n2,3\n4,1\n")
    words = ["compare", str(tmp_path / "d.csv"), "--curves", "linear,lagrange"]
    return subprocess.Popen(
        [sys.executable, "-m", "batten", *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        **popen,
    )


def test_a_reader_that_stops_early_is_no_error(tmp_path):
    with compare_elsewhere(tmp_path) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_classes_differ_in_a_narrow_encoding(tmp_path):
    process = compare_elsewhere(tmp_path, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    words = process.communicate()[0].decode("cp1252").split()
    assert "C0" in words and "Cinf" in words


def test_advice_takes_unsorted_rows_and_its_curve_can_be_exported(tmp_path, capsys):
    x = np.array([5, 1, 20, 2, 100, 10, 50.0])
    table, out = tmp_path / "law.csv", tmp_path / "out.json"
    np.savetxt(table, np.c_[x, 3 / np.sqrt(x)], delimiter=",", header="f,gain", comments="")
    assert main(["advise", str(table), "--json", "--exact", "--monotone"]) == 0
    advice = json.loads(capsys.readouterr().out)
    assert "power law" in advice["reason"] and advice["exact"] and 1 < advice["next_x"] < 100
    assert main(["export", str(table), "-o", str(out), "--curves", "advised:outside=continue"]) == 0
    (shape,) = cc.load(out).shapes
    assert cc.y_at(shape.build()[0], [9, 400], shape.curves[0].outside) == pytest.approx([1, 0.15])
    assert main(["advise", str(table), "--mode", "parametric"]) == 1
    assert "path" in capsys.readouterr().err


@pytest.mark.parametrize(("content", "status"), [("0,0\n1,2\n2,1\n", 0), ("", 1)])
def test_a_slow_file_shows_progress_and_then_the_window_or_the_reason(
    tmp_path, home, content, status
):
    (tmp_path / "slow.csv").write_text(content)
    script = """
import sys, threading
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog
from batten.cli import main, subject
application, seen, real = QApplication([]), threading.Event(), subject.open_file
subject.open_file = lambda *given, **options: seen.wait(60) and real(*given, **options)
def look():
    for widget in filter(lambda each: each.isVisible(), application.topLevelWidgets()):
        if isinstance(widget, QProgressDialog):
            seen.set()
        elif hasattr(widget, "session"):
            print(seen.is_set(), len(widget.session.shape))
            widget.close()
timer = QTimer(interval=20)
timer.timeout.connect(look)
timer.start()
sys.exit(main.main(sys.argv[1:]))
"""
    command = [sys.executable, "-c", script, str(tmp_path / "slow.csv")]
    done = subprocess.run(command, capture_output=True, text=True, timeout=90)
    assert done.returncode == status and "Traceback" not in done.stderr
    assert done.stdout == "True 3\n" if status == 0 else "slow.csv: " in done.stderr


DATASHEET = str(RESOURCES / "examples" / "datasheet.pdf")


def test_a_pdfs_graphs_are_listed_and_one_is_exported(tmp_path, capsys):
    out, graphs = tmp_path / "out.json", cc.read_graphs(DATASHEET)
    assert main(["export", DATASHEET]) == 0
    listing = capsys.readouterr().out
    assert len(listing.splitlines()) == len(graphs) and graphs[0].title in listing
    assert main(["export", DATASHEET, "-o", str(out)]) == 1
    said = capsys.readouterr()
    assert said.out == listing and "--graph N" in said.err and not out.exists()
    assert main(["export", DATASHEET, "-o", str(out), "--graph", "1"]) == 0
    assert [s.points.tolist() for s in cc.load(out).shapes] == [
        shape.points.tolist() for shape in graphs[0].shapes
    ]
    assert main(["export", DATASHEET, "-o", str(out), "--graph", "0"]) == 1
    assert "no graph 0" in capsys.readouterr().err


def test_a_graphs_curves_export_as_a_family(tmp_path):
    out, family = tmp_path / "diode.py", cc.family(cc.read_graphs(DATASHEET)[0].shapes)
    words = ["--graph", "1", "--family", "--tolerance", "0.1%"]
    assert main(["export", DATASHEET, "-o", str(out), *words]) == 0
    value = family.values[:2].mean()
    x = np.linspace(*family.span(value), 50)
    assert runpy.run_path(str(out))["diode"](x, value) == pytest.approx(family(x, value), rel=1e-3)


def test_advise_finds_a_law(tmp_path, capsys):
    x, table = np.arange(1.0, 9), tmp_path / "rate.csv"
    np.savetxt(table, np.c_[x, 6 * x / (2 + x)], delimiter=",")
    assert main(["advise", str(table), "--laws", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["laws"][0]["formula"] == "a*x/(K+x)"


def test_a_suspect_is_named_and_kept(tmp_path, capsys):
    x, table, out = np.arange(15.0), tmp_path / "log.csv", tmp_path / "out.csv"
    np.savetxt(table, np.c_[x, np.where(x == 7, -999, np.sqrt(x + 1))], delimiter=",")
    assert main(["export", str(table), "-o", str(out), "--curves", "linear"]) == 0
    assert "log.csv: Point 8 looks wrong" in capsys.readouterr().err
    assert "7.0,-999.0" in out.read_text()


@pytest.fixture
def pump(tmp_path, monkeypatch):
    """Head = (speed / 1000)² × (10 − flow / 2), and a column of another quantity."""
    monkeypatch.chdir(tmp_path)
    rows = [[q, *(n * n * (10 - q / 2) for n in (1, 2, 3, 4)), 20 + q] for q in range(6)]
    header = "flow,1000 rpm,2000 rpm,3000 rpm,4000 rpm,T (K)"
    np.savetxt("pump.csv", rows, delimiter=",", header=header, comments="")


def exported_rows(file, flags):
    assert main(f"export {file} -o out.csv --curves linear --samples 2 {flags}".split()) == 0
    return [line.split(",") for line in Path("out.csv").read_text().splitlines()]


def test_a_table_gives_its_first_series_another_or_all(pump):
    assert exported_rows("pump.csv", "")[:2] == [["flow", "1000 rpm"], ["0.0", "10.0"]]
    assert exported_rows("pump.csv", "--shape 3")[1] == ["0.0", "90.0"]
    header, *rows = exported_rows("pump.csv", "--all-series")
    assert header == ["series", "flow", "y"]
    assert [row[2] for row in rows[::2]] == ["10.0", "40.0", "90.0", "160.0", "20.0"]


def test_a_tables_family_leaves_out_other_quantities(pump):
    assert main(["export", "pump.csv", "-o", "head.py", "--family"]) == 0
    assert runpy.run_path("head.py")["head"](2, 2500) == pytest.approx(2.5**2 * 9, rel=1e-3)


def test_every_group_is_exported_however_many(pump, capsys):
    rows = [f"g{k},{x},{k * x}" for k in range(20) for x in (1, 2, 4)]
    Path("long.csv").write_text("\n".join(["kind,x,y", *rows]))
    assert exported_rows("long.csv", "--group kind --all-series")[-1] == ["g19", "4.0", "76.0"]
    assert "are shown" not in capsys.readouterr().err
    assert len(exported_rows("long.csv", "--group kind")) == 3
    assert "“g0” is chosen, of 20 series" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["advise", "compare"])
def test_reports_on_all_series_are_a_list(pump, capsys, command):
    assert main([command, "pump.csv", "--all-series", "--json", "--curves", "linear"]) == 0
    names = [report["shape"] for report in json.loads(capsys.readouterr().out)]
    assert names[:4] == [f"{n}000 rpm" for n in (1, 2, 3, 4)] and len(names) == 5


def test_known_errors_weigh_a_fit_only_when_asked_for(pump):
    Path("errors.csv").write_text("x,y,sigma\n0,1,1\n1,4,0.5\n2,1,1\n")
    level = "--curves least-squares:basis=power:degree=0"
    assert float(exported_rows("errors.csv", level)[1][1]) == pytest.approx(2)
    assert float(exported_rows("errors.csv", f"{level} --sigma 3")[1][1]) == pytest.approx(3)


def test_series_of_an_unnamed_quantity_are_called_y(pump):
    assert exported_rows("pump.csv", "--shape 2")[0] == ["flow", "y"]
