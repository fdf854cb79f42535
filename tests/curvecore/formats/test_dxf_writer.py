import io
import math
from dataclasses import replace
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
from ezdxf.math import bulge_to_arc

import curvecore as cc
from curvecore.formats.dxf.reader import read_dxf_document
from curvecore.formats.export import Export
from curvecore.formats.registry import FORMATS
from curvecore.formats.svg.reader import read_svg_document
from tests.curvecore.formats.writing import written

PLATE = """<svg width="100mm" height="50mm" viewBox="0 0 100 50">
<rect id="plate" x="10" y="10" width="80" height="30"/><circle id="hole" cx="50" cy="25" r="10"/>
<line id="score" x1="15" y1="15" x2="30" y2="35"/>
<rect id="slot" x="65" y="15" width="20" height="20" rx="5"/></svg>"""
WAVE = np.array([(0, 0), (1, 2), (2.5, 3), (4, 0.1), (5, -1), (7, 1 / 3), (8, 2)])
SHAPES = {
    "degree 6": cc.Shape.of(WAVE, ["lagrange"]),
    "closed": cc.Shape.of(WAVE, ["cubic-spline"], closed=True),
    "weighted": cc.Shape.of(WAVE, ["bspline"], weights=[1, 9, 1, 0.2, 1, 3, 1]),
    "cusp": cc.Shape.of([(0, 0), (3, 3), (0, 3), (3, 0)], ["bezier"]),
    "ellipse": cc.Shape.of([(5, 0), (5, 1), (0, 1)], ["bezier"], weights=[1, 0.5**0.5, 1]),
    "idle handles": cc.Shape.of([(0, 0), (0, 0), (2, 3), (4, 0)], ["bezier"]),
}


@pytest.fixture
def plate(tmp_path):
    (tmp_path / "plate.svg").write_text(PLATE)
    return read_svg_document(tmp_path / "plate.svg")[0]


def exported(document, **options):
    output = FORMATS["dxf"].encode(Export(document, options=options))
    drawing = ezdxf.read(io.StringIO(output.content.decode()))
    auditor = drawing.audit()
    assert not auditor.errors and not auditor.fixes
    return drawing, " ".join(output.notes)


@pytest.mark.parametrize("entities", ["cubic", "arcs"])
def test_a_plate_keeps_its_size_its_circle_and_its_straight_sides(plate, entities):
    drawing, notes = exported(plate, entities=entities, units="mm")
    outline, hole, score, slot = space = drawing.modelspace()
    assert [entity.dxf.layer for entity in space] == ["plate", "hole", "score", "slot"]
    assert (drawing.header["$INSUNITS"], notes, score.dxftype()) == (4, "", "LINE")
    assert outline.closed and slot.closed
    corners = [[10, -10], [90, -10], [90, -40], [10, -40]]
    assert np.array(outline.get_points("xy")) == pytest.approx(np.array(corners))
    assert (*hole.dxf.center, hole.dxf.radius) == pytest.approx((50, -25, 0, 10))
    assert np.ravel(slot.get_points("b")) == pytest.approx([0, -math.tan(math.pi / 8)] * 4)


@pytest.mark.parametrize(
    ("units", "code", "radius"),
    [
        ("auto", 4, 10),
        ("cm", 5, 1),
        ("m", 6, 0.01),
        ("in", 1, 10 / 25.4),
        ("ft", 2, 10 / 304.8),
        ("same", 0, 960 / 25.4),
    ],
)
def test_units_keep_real_size(plate, units, code, radius):
    drawing, _ = exported(plate, entities="cubic", units=units)
    assert drawing.header["$INSUNITS"] == code
    assert drawing.header["$MEASUREMENT"] == (units not in ("in", "ft"))
    assert drawing.modelspace()[1].dxf.radius == pytest.approx(radius)


def test_points_without_a_size_keep_their_numbers():
    document = cc.Document([cc.Shape.of(WAVE, ["linear"])])
    drawing, notes = exported(document, entities="cubic", units="m")
    assert np.array_equal(drawing.modelspace()[0].get_points("xy"), WAVE)
    assert "1 is written as 1 m" in notes and exported(document)[0].header["$INSUNITS"] == 0


@pytest.mark.parametrize("entities", ["exact", "cubic"])
def test_real_size_survives_a_round_trip(plate, tmp_path, entities):
    (tmp_path / "a.dxf").write_bytes(written("dxf", Export(plate), entities=entities, units="in"))
    document = read_dxf_document(tmp_path / "a.dxf")[0]
    assert [(s.name, s.closed) for s in document.shapes] == [
        (s.name, s.closed) for s in plate.shapes
    ]
    assert exported(document, entities="arcs", units="mm")[0].modelspace()[
        1
    ].dxf.radius == pytest.approx(10)
    (tmp_path / "b.svg").write_bytes(written("drawing", Export(document)))
    for old, new in zip(plate.shapes, cc.read_svg(tmp_path / "b.svg"), strict=True):
        assert cc.length(new.build()[0]) == pytest.approx(cc.length(old.build()[0]))


def test_notes_say_what_is_misread_or_left_out(plate):
    assert "LibreCAD" in exported(plate)[1]
    assert exported(cc.Document([SHAPES["closed"]]))[1] == ""
    export = Export(plate, one_curve=True, options={"entities": "cubic"})
    note, on_units = FORMATS["dxf"].encode(export).notes
    assert "set the units to mm" in on_units
    assert "leaves out “hole”, “score”, “slot”" in note


def test_layers_are_distinct_and_references_stay_behind():
    line = cc.Shape.of(WAVE, ["linear"], name="a/b")
    shapes = [
        line,
        replace(line, name="A_B"),
        replace(line, reference=True),
        replace(line, name="0"),
    ]
    layers = [entity.dxf.layer for entity in exported(cc.Document(shapes))[0].modelspace()]
    assert layers == ["a_b", "A_B (2)", "0 (2)"]


def arc_points(start, end, bulge):
    if abs(bulge) < 1e-9:
        return np.linspace(start, end, 9)
    centre, first, last, radius = bulge_to_arc(start, end, bulge)
    angles = first + np.linspace(0, (last - first) % math.tau, 9)
    return np.c_[np.cos(angles), np.sin(angles)] * radius + tuple(centre)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("entities", ["cubic", "arcs"])
def test_cubics_and_arcs_meet_the_tolerance_both_ways(name, entities, tmp_path):
    (curve,), tolerance = SHAPES[name].build(), 0.002
    drawing, _ = exported(cc.Document([SHAPES[name]]), entities=entities, tolerance=tolerance)
    (entity,) = drawing.modelspace()
    if entities == "cubic":
        assert entity.dxf.degree == 3 and not len(entity.weights)
        points = np.array([p.xyz[:2] for p in entity.construction_tool().approximate(300)])
    else:
        rows = np.array(entity.get_points("xyb"))
        rows = np.vstack([rows, rows[:1]]) if entity.closed else rows
        points = np.vstack([arc_points(a[:2], b[:2], a[2]) for a, b in pairwise(rows)])
        chords, halves = np.diff(rows[:, :2] @ [1, 1j]), np.exp(2j * np.arctan(rows[:-1, 2]))
        kinks = np.abs(np.angle((chords / halves)[1:] / (chords * halves)[:-1])) > 1e-5
        assert entity.closed == curve.closed and len(rows) < 90
        assert kinks.sum() <= (2 if name == "cusp" else 0)
    assert cc.nearest(curve, points)[1].max() <= tolerance
    drawing.saveas(tmp_path / "again.dxf")
    (again,) = read_dxf_document(tmp_path / "again.dxf")[0].shapes[0].build()
    assert cc.nearest(again, curve(np.linspace(*curve.domain, 300)))[1].max() <= tolerance


def test_curves_in_space_have_cubics_but_no_arcs():
    helix = cc.Shape.of(np.c_[WAVE, np.arange(7)], ["linear", "lagrange"], name="Helix")
    polyline, spline = exported(cc.Document([helix]), entities="cubic")[0].modelspace()
    assert polyline.is_3d_polyline and polyline.dxf.layer == "Helix - Linear"
    points = [point.xyz for point in spline.construction_tool().approximate(50)]
    assert cc.nearest(helix.build()[1], points)[1].max() < 1e-4
    with pytest.raises(cc.CurveError, match="arcs need a curve in the plane"):
        exported(cc.Document([helix]), entities="arcs")


@pytest.mark.parametrize("name", ["x^2", "^J", "a^ b", "top^"])
def test_a_caret_in_a_name_is_escaped_and_comes_back(name, tmp_path):
    content = written("dxf", Export(cc.Document([cc.Shape.of(WAVE, ["linear"], name=name)])))
    assert content.count(b"^") == content.count(b"^ ") == 2
    (tmp_path / "a.dxf").write_bytes(content)
    assert read_dxf_document(tmp_path / "a.dxf")[0].shapes[0].name == name
