"""Each kind of user, from launch to result, with mouse and keys alone."""

import subprocess
from xml.etree import ElementTree

import ezdxf
import ezdxf.bbox
import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication
from scipy.interpolate import PchipInterpolator
from scipy.optimize import curve_fit

import curvecore as cc
from batten.resource_files import examples
from curvecore.formats.opening import open_file
from tests.app.driver import wait_for


def launch(user):
    opened = open_file(next(iter(examples().values())))
    user.window.files.begin(opened, opened.document, None)
    user.activate()


def schemes_in(path):
    return [e.get("data-scheme") for e in ElementTree.parse(path).iter() if e.get("data-scheme")]


def test_a_student_sees_why_lagrange_wiggles_and_bezier_does_not(user, tmp_path):
    launch(user)
    assert "Drag a point" in user.said
    user.drag(user.pixel(user.shape.points[3]), (10, 30))
    for label in ("Linear", "Hermite", "B-spline"):
        user.curve_row(label, tick=True)
    user.curve_row("Lagrange")
    user.button("Find the worst line")
    lines = {line.name: line for line in user.window.sidebar.shape.curves.lines}
    assert "more than the polygon" in lines["Lagrange"].remark and not lines["Bézier"].alarming
    user.curve_row("Bézier")
    assert "theorem" in user.tab("All lines").verdict.text()
    construct, share = user.tab("Construct"), user.session.cursor
    user.button("Play")
    wait_for(lambda: user.session.cursor > share + 0.02)
    user.button("Pause")
    assert construct.title.text() == "Bézier: de Casteljau" and not construct.playing
    user.export("SVG", tmp_path / "report.svg")
    assert sorted(schemes_in(tmp_path / "report.svg")) == sorted(list(cc.SCHEMES)[:6])
    user.export("PDF", tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_an_engineer_takes_away_a_lookup_table(user, tmp_path):
    launch(user)
    # Fröhlich's law of saturation, as a steel maker's sheet would list it.
    field = np.geomspace(30, 20_000, 15).round()
    rows = "".join(f"{h:g}\t{1.9 * h / (160 + h):.3f}\r\n" for h in (0, *field))
    sheet = f"Stahl für Bleche\r\nDicke 0.65 mm\r\n\r\nH(A/m)\tB(T)\r\n{rows}"
    (tmp_path / "steel.txt").write_bytes(sheet.encode("latin-1"))
    user.drop(tmp_path / "steel.txt")
    assert len(user.shape) == 16 and user.canvas.figure.labels == ("H(A/m)", "B(T)")
    user.button("Schemes")
    user.command("pchip")
    table = user.tab("Compare").table
    rows = {row[0]: dict(zip(table.texts()[0], row)) for row in table.texts()[1:]}
    assert rows["PCHIP"]["Overshoot"] == "0" and rows["PCHIP"]["Monotone"] == "yes"
    assert rows["Lagrange"]["Monotone"] == "no" and rows["Lagrange"]["Overshoot"] != "0"
    table.scrollToBottom()
    centre = table.visualItemRect(table.item(list(rows).index("PCHIP"), 0)).center()
    user.click((centre.x(), centre.y()), table)
    user.enter(user.tab("Read").form, "at", "750")
    truth = PchipInterpolator(*user.shape.points.T)
    readings = {row[0]: float(row[1]) for row in user.caught_up().table.texts()[1:]}
    assert readings["PCHIP"] == pytest.approx(truth(750), abs=1e-5)
    user.export(
        "lookup", tmp_path / "bh.csv", lambda d: user.enter(d.options, "tolerance", "0.001")
    )
    lookup, h = (
        np.loadtxt(tmp_path / "bh.csv", delimiter=",", skiprows=1),
        np.arange(0, 20_000, 0.1),
    )
    assert np.abs(np.interp(h, *lookup.T) - truth(h)).max() <= 0.001 and len(lookup) < 60


def test_a_programmer_shapes_a_track_and_evaluates_it_from_python(open_window, tmp_path):
    user = open_window()
    launch(user)
    turn = np.linspace(0, 2 * np.pi, 900, endpoint=False)
    radius = 600 + 200 * np.cos(2 * turn) + 90 * np.exp(-(((turn - 2) / 0.12) ** 2))
    lap = np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])
    lap += np.random.default_rng(0).normal(0, 0.3, lap.shape)
    np.savetxt(tmp_path / "lap.csv", lap, "%.3f", ",", header="x_m,y_m")
    user.with_dialogs("Ctrl+O", user.naming(tmp_path / "lap.csv"))
    track = user.shape.points
    user.button("Closed loop")
    user.command("least squares")
    user.command("convert to control")
    user.keys("K")
    fitted = user.shape.build()[0]
    assert user.shape.closed and len(user.shape) < len(track) / 4
    assert cc.nearest(fitted, track)[1].max() < 10
    t = np.linspace(*fitted.domain, 20_000)
    corner = fitted(t[np.abs(cc.curvature(fitted, t)).argmax()])
    for _ in range(2):
        user.wheel(user.pixel(corner), 6)
    at = int(np.linalg.norm(user.shape.points - corner, axis=1).argmin())
    before, point, after = user.pixel(user.shape.points[at - 1 : at + 2])
    user.drag(point, ((before + after) / 2 - point) / 2)
    near = t[np.linalg.norm(fitted(t) - corner, axis=1) < 5]
    smoothed = user.shape.build()[0]
    assert np.abs(cc.curvature(smoothed, near)).max() < np.abs(cc.curvature(fitted, near)).max()
    user.keys("F")
    user.export("SVG", tmp_path / "track.svg")
    user.export("DXF", tmp_path / "track.dxf")
    assert schemes_in(tmp_path / "track.svg") == ["bspline"]
    splines = ezdxf.readfile(tmp_path / "track.dxf").modelspace().query("SPLINE")
    drawn = [point for each in splines for point in each.construction_tool().approximate(50)]
    assert cc.nearest(smoothed, np.array(drawn)[:, :2])[1].max() < 1e-6
    user.with_dialogs(
        "Ctrl+Q", lambda d: user.button("Save", d), user.naming(tmp_path / "track.json")
    )
    again = open_window()
    again.with_dialogs("Ctrl+O", again.naming(tmp_path / "track.json"))
    assert np.array_equal(again.shape.points, smoothed.points) and again.session.document.view.comb
    assert np.array_equal(cc.load(tmp_path / "track.json").shapes[0].build()[0](t), smoothed(t))


def test_everything_can_be_edited_with_the_keyboard_alone(user, tmp_path):
    launch(user)
    user.keys("Ctrl+N", "A", "A", "A", "A", "B", "Return")
    user.type("2.5")
    user.keys("Tab")
    user.type("4")
    user.keys("Shift+Return", "Esc", "Shift+Up")
    assert user.shape.points[2].tolist() == [2.5, 4] and user.shape.points[1, 1] > 0
    user.keys("N", "N", "Del", "P", "Up", ",")
    assert len(user.shape) == 3 and user.session.probe.end[1] > user.session.probe.start[1]
    user.keys("F6", "Home", "Down", "Space")
    assert user.session.spec.scheme == "lagrange" and user.session.spec.visible
    user.keys("Tab", "Down", "Esc", "C")
    assert user.session.spec.options["spacing"] == "chord" and user.shape.closed
    user.command("catmull")
    user.with_dialogs("Ctrl+S", user.naming(tmp_path / "keys.json"))
    assert cc.load(tmp_path / "keys.json").shapes[0].curves[-1].scheme == "catmull-rom"


def test_a_thermistor_table_becomes_an_integer_table_in_c(user, tmp_path):
    def ohms(celsius):
        return 1e4 * np.exp(3950 * (1 / (celsius + 273.15) - 1 / 298.15))

    celsius = np.arange(-40.0, 126, 5)
    rows = "".join(f"{t:g},{ohms(t):.5g}\n" for t in celsius)
    (tmp_path / "ntc.csv").write_text(f"T (°C),R (Ω)\n{rows}", "utf-8")
    user.drop(tmp_path / "ntc.csv")
    user.advised()
    heights = user.pixel([(0, 1e3), (0, 1e4), (0, 1e5)])[:, 1]
    assert np.diff(heights, 2) == pytest.approx(0, abs=1e-6) and user.window.adviser.marks()

    def adjust(dialog):
        user.enter(dialog.options, "tolerance", "0.1%")
        user.choose(dialog.options, "numbers", "32-bit")

    user.export("C: lookup", tmp_path / "ntc.c", adjust)
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "ntc.c"\n'
        'int main(void) { for (int t = -400; t <= 1250; t++) printf("%.9g\\n", '
        "ntc((int32_t)(t / 10.0 * NTC_X_SCALE)) / NTC_Y_SCALE); }"
    )
    subprocess.run(["cc", "main.c", "-o", "ntc"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "ntc"], capture_output=True, check=True).stdout
    found, at = np.array(printed.split(), dtype=float), np.arange(-400, 1251) / 10
    assert found == pytest.approx(user.session.live_curve.curve(at)[:, 1], rel=1e-3)
    assert found == pytest.approx(ohms(at), rel=1.2e-3)


def test_a_pasted_decay_gives_a_rate_with_its_error_and_an_area(user, tmp_path):
    x = np.linspace(0, 5, 26)
    y = 3 * np.exp(-1.2 * x) + 0.5 + np.random.default_rng(2).normal(0, 0.03, 26)
    y[9] += 1.5
    QGuiApplication.clipboard().setText("".join(f"{a:.2f}\t{b:.4f}\n" for a, b in zip(x, y)))
    user.keys("Ctrl+V")
    user.command("model")
    options = user.window.sidebar.shape.options
    user.enter(options.form, "formula", "a*exp(-b*x)+c")
    user.right_click(user.pixel(user.shape.points[9]), "Exclude")
    kept = np.delete(user.shape.points, 9, axis=0).T
    (a, b, c), spread = curve_fit(lambda x, a, b, c: a * np.exp(-b * x) + c, *kept, (3, 1, 0))
    user.button("Copy", options)
    name, *rate = QGuiApplication.clipboard().text().splitlines()[2].split("\t")
    assert name == "b" and list(map(float, rate)) == pytest.approx([b, spread[1, 1] ** 0.5], 1e-5)
    user.choose(user.tab("Read").form, "by", "integral")
    areas = {row[0]: row[1] for row in user.caught_up().table.texts()}
    assert float(areas["Model"]) == pytest.approx(a / b * (1 - np.exp(-5 * b)) + 5 * c, rel=1e-5)
    user.export("SVG figure", tmp_path / "decay.svg")
    assert "model" in schemes_in(tmp_path / "decay.svg")


def test_an_icon_is_edited_and_leaves_as_a_drawing_and_for_cad(user, tmp_path):
    (tmp_path / "drop.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="48mm" height="48mm" viewBox="0 0 24 24">'
        '<path id="drop" fill="teal" d="M12 2C16 8 19 11 19 15C19 19 16 22 12 22'
        'C8 22 5 19 5 15C5 11 8 8 12 2Z"/><circle cx="3" cy="3" r="2"/></svg>'
    )
    user.drop(tmp_path / "drop.svg")
    user.drag(user.pixel(user.shape.points[3]), (20, 0))
    user.double_click(user.pixel(user.shape.build()[0](1.5)))
    user.double_click(user.pixel(user.shape.build()[0](3.5)))
    user.keys("Del")
    assert len(user.shape) == 15

    def simplify(dialog):
        user.enter(dialog.form, "tolerance", "0.01")
        wait_for(lambda: not dialog.background.busy)
        user.button("OK", dialog)

    user.with_dialogs("Ctrl+Shift+L", simplify)
    assert len(user.shape) == 12
    user.export("SVG drawing", tmp_path / "edited.svg")
    root = ElementTree.parse(tmp_path / "edited.svg").getroot()
    assert (root.get("width"), root[0].get("fill"), root[1].get("r")) == ("48mm", "teal", "2")
    edited = cc.read_svg(tmp_path / "edited.svg")[0]
    assert len(root) == 2 and edited.points == pytest.approx(user.shape.points, abs=1e-3)
    user.export("DXF", tmp_path / "drop.dxf", lambda d: user.choose(d.options, "units", "Milli"))
    plan = ezdxf.readfile(tmp_path / "drop.dxf")
    (circle,) = plan.modelspace().query("CIRCLE")
    assert plan.units == ezdxf.units.MM and circle.dxf.radius == pytest.approx(4)
    assert ezdxf.bbox.extents(plan.modelspace().query('*[layer=="drop"]')).size.y == (
        pytest.approx(40, abs=0.05)
    )
