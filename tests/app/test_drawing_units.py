"""Every number of a drawing is in its own unit and direction, in any workspace."""

import math
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication

from curvecore.document.spec import CurveSpec

PART = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 0 100 50">'
    '<circle id="hole" cx="50" cy="25" r="10" fill="none" stroke="red"/>'
    '<polyline id="wire" points="10,10 20,20 30,15" fill="none" stroke="red"/></svg>'
)
PX = 96 / 25.4


@pytest.fixture
def part(user, tmp_path):
    (tmp_path / "part.svg").write_text(PART)
    user.drop(tmp_path / "part.svg")
    return user


def test_the_analyses_of_a_circle_and_its_probe(part):
    part.keys("Alt+1")
    form = part.window.sidebar.shape.probe
    assert len(form.fields["probe"].line.text()) <= len("level at y = 24.5")
    part.enter(form, "probe", "y = 1in")
    assert part.session.probe.start[1] == pytest.approx(-96)
    assert form.fields["probe"].line.text() == "level at y = 25.4"
    figures = dict(zip(*part.tab("Compare").table.texts()))
    assert float(figures["Length"]) == pytest.approx(20 * math.pi, abs=0.01)
    assert (figures["Largest curvature"], figures["Probe 1"]) == ("0.1", "2")
    curvature = part.tab("Derivatives").graphs[2].figure.marks[0].path[:, 1]
    assert np.nanmedian(curvature) == pytest.approx(0.1)


def test_tables_leave_as_they_are_shown(part, tmp_path):
    part.export("even samples", tmp_path / "hole.csv")
    _, x, y = np.loadtxt(tmp_path / "hole.csv", delimiter=",", skiprows=1).T[:3]
    assert np.hypot(x - 50, y - 25) == pytest.approx(10)
    part.command("copy coefficients")
    assert "60" in QGuiApplication.clipboard().text().replace("60.0", "60").split()


def test_a_shear_follows_the_shown_y(part):
    part.session.select(item=1)
    tab = part.tab("Transform")
    part.enter(tab.form, "shear", "1")
    part.button("Apply")
    assert part.shape.points[:, 0] / PX == pytest.approx([5, 25, 30])


@pytest.mark.parametrize(("spacing", "stored"), [("uniform", -2 * PX), ("chord", -2)])
def test_a_tangent_is_typed_as_it_is_shown(part, spacing, stored):
    part.session.select(item=1)
    hermite = CurveSpec("hermite").with_options(spacing=spacing)
    part.session.edit("Hermite", replace(part.shape, curves=(hermite,)))
    table = part.entry(1, 3)
    part.type("2")
    part.keys("Return")
    assert part.shape.tangents[1, 1] == pytest.approx(stored)
    assert table.model().index(1, 3).data() == "2"


def test_a_dxf_without_a_unit_opens_as_a_drawing(user, tmp_path):
    cad = ezdxf.new(units=0)
    cad.modelspace().add_circle((0, 0), 5)
    cad.saveas(tmp_path / "ring.dxf")
    user.drop(tmp_path / "ring.dxf")
    assert (user.session.workspace, user.session.document.unit) == ("drawing", "")


def test_a_tour_of_the_workspaces_leaves_the_drawing_as_it_was(part, tmp_path):
    for item in (0, 1):
        part.session.select(item=item)
        part.keys("Alt+1", "Alt+2", "Alt+3", "Alt+2", "Alt+1", "Alt+3")
    part.export("SVG drawing", tmp_path / "back.svg")
    assert (tmp_path / "back.svg").read_text().strip() == PART
