import csv
import io
import math
import random
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf import xclip
from scipy.interpolate import BSpline

import curvecore as cc
from curvecore.document.importing import with_imported
from curvecore.formats.dxf import sections
from curvecore.formats.dxf.reader import read_dxf_document

CASES = Path(__file__).parents[2] / "cases" / "dxf"


def text_of(drawing):
    stream = io.StringIO()
    drawing.write(stream)
    return stream.getvalue()


@pytest.fixture
def drawing():
    return ezdxf.new("R2010", units=4)


@pytest.fixture
def read(tmp_path):
    def opened(content):
        content = content if isinstance(content, bytes) else text_of(content).encode()
        (tmp_path / "part.dxf").write_bytes(content)
        document, notes = read_dxf_document(tmp_path / "part.dxf")
        return document, " ".join(notes)

    return opened


def test_every_kind_of_curve_lies_where_ezdxf_puts_it(drawing, read):
    space, below = drawing.modelspace(), {"extrusion": (0, 0, -1)}
    frame = [(0, 0), (1, 3), (4, 4), (6, 1), (9, 2), (10, 6), (12, 0)]
    space.add_arc((5, 1), 2, 300, 200, dxfattribs=below)
    space.add_arc((5, 1, 2), 2, 10, 80, dxfattribs={"extrusion": (1, 1, 1)})
    space.add_ellipse((1, 2), (3, 1), 0.4, 5, 2, dxfattribs=below)
    space.add_open_spline(frame, 5)
    space.add_rational_spline(frame, [1, 2, 1, 3, 1, 0.5, 1])
    space.add_open_spline(frame, 3, range(11))
    space.add_spline(frame)
    space.add_spline(frame, dxfattribs={"start_tangent": (0, 1), "end_tangent": (1, 0)})
    space.add_open_spline([(*point, k * k) for k, point in enumerate(frame)])
    for at, entity in enumerate(space):
        entity.dxf.layer = f"layer {at}"
    for entity, shape in zip(space, read(drawing)[0].shapes, strict=True):
        tool = entity.construction_tool()
        if entity.dxftype() == "SPLINE":
            knots = tool.knots()
            points = tool.points(np.linspace(knots[tool.degree], knots[tool.count], 30))
        else:
            points = entity.flattening(0.01)
        points, curve = np.array([tuple(p)[: shape.dimension] for p in points]), shape.build()[0]
        assert shape.name == entity.dxf.layer
        assert cc.nearest(curve, points)[1].max() < 1e-7, shape.name
        assert curve(curve.domain) == pytest.approx(points[[0, -1]]), shape.name


def test_bulges_are_exact_arcs(drawing, read):
    slot = [(0, 0, 0), (10, 0, 1), (10, 4, 0), (0, 4, 1)]
    drawing.modelspace().add_lwpolyline(slot, "xyb", close=True)
    drawing.modelspace().add_polyline2d(
        slot, "xyb", close=True, dxfattribs={"extrusion": (0, 0, -1)}
    )
    document, notes = read(drawing)
    plain, mirrored = (shape.build()[0] for shape in document.shapes)
    assert (document.unit, notes, plain.closed) == ("mm", "", True)
    assert cc.length(plain) == pytest.approx(20 + 4 * math.pi)
    assert np.ravel(plain.bounds) == pytest.approx([-2, 0, 12, 4])
    assert np.ravel(mirrored.bounds) == pytest.approx([-12, 0, 2, 4])


def test_loose_parts_join_in_any_order_and_direction(drawing, read):
    space = drawing.modelspace()
    space.add_line((0, 0), (10, 0))
    space.add_line((0, 4), (10, 4.000001))
    space.add_arc((10, 2), 2, 270, 90)
    space.add_line((0, 0), (0, 4))
    space.add_line((0, 0), (-5, -5))
    space.add_line((-5, -5), (-9, 0), dxfattribs={"layer": "Score"})
    outline, spur, score = read(drawing)[0].shapes
    assert [each.name for each in (outline, spur, score)] == ["Outline", "Line", "Score"]
    assert outline.closed and not spur.closed
    assert cc.length(outline.build()[0]) == pytest.approx(24 + 2 * math.pi)


def test_inserts_are_placed_scaled_and_repeated(drawing, read):
    drawing.blocks.new("hole", base_point=(1, 0)).add_circle((2, 0), 1)
    drawing.blocks.new("turned").add_blockref("hole", (0, 0), {"rotation": 90, "xscale": 2})
    insert = drawing.modelspace().add_blockref("turned", (10, 20), {"layer": "Holes"})
    insert.grid((1, 2), (0, 5))
    shapes = read(drawing)[0].shapes
    assert [shape.name for shape in shapes] == ["Holes", "Holes (2)"]
    boxes = np.array([np.ravel(shape.build()[0].bounds) for shape in shapes])
    assert boxes == pytest.approx(np.array([[9, 20, 11, 24], [14, 20, 16, 24]]))


def test_blocks_cannot_expand_without_bound(drawing, read):
    block = drawing.blocks.new("loop")
    insert = drawing.modelspace().add_blockref("loop", (0, 0))
    block.add_blockref("loop", (1, 0))
    with pytest.raises(cc.CurveError, match="loop contains itself"):
        read(drawing)
    insert.grid((30_000, 30_000), (1, 1))
    with pytest.raises(cc.CurveError, match="more than 100,000 copies"):
        read(drawing)


def test_what_is_ignored_is_counted(drawing, read):
    space = drawing.modelspace()
    space.add_text("a"), space.add_text("b"), space.add_blockref("gone", (0, 0))
    drawing.layers.add("off").off()
    space.add_circle((0, 0), 1, {"layer": "off"})
    space.add_line((0, 0), (math.nan, 1))
    with pytest.raises(cc.CurveError, match="no lines or curves to open, only 2 TEXT objects"):
        read(drawing)
    space.add_circle((0, 0, 3), 1)
    notes = read(drawing)[1]
    for what in ("2 TEXT", "1 insert of a block", "1 hidden", "1 damaged LINE", "height of 1"):
        assert what in notes


BARE = "0\nSECTION\n2\nENTITIES\n0\nLINE\n8\nTür\n10\n0\n20\n0\n11\n1.5\n21\n2\n0\nENDSEC\n0\nEOF\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_without_a_header_has_no_unit(read, encoding):
    document, notes = read(BARE.replace("\n", " \r\n").encode(encoding))
    (line,) = document.shapes
    assert (line.name, line.points.tolist(), document.unit) == ("Tür", [[0, 0], [1.5, 2]], "")
    assert "no unit" in notes


def test_binary_dxf_opens(drawing, read):
    drawing.modelspace().add_line((0, 0), (1, 2))
    stream = io.BytesIO()
    drawing.write(stream, "bin")
    assert read(stream.getvalue())[0].shapes[0].points.tolist() == [[0, 0], [1, 2]]
    with pytest.raises(cc.CurveError, match="cut off"):
        read(stream.getvalue()[:3000])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("x,y\n1,2", "not a DXF"),
        ("AC1032\0\0", "DWG"),
        (BARE[:40], "cut off at line"),
        (BARE.replace("1.5", "1.5."), "damaged.*line"),
        (BARE.replace("11\n", ""), "damaged.*line"),
    ],
)
def test_damaged_files_are_refused(read, content, cause):
    with pytest.raises(cc.CurveError, match=f"^part.dxf: .*{cause}"):
        read(content.encode())


def test_an_insert_without_a_place_is_counted_as_damaged(drawing, read):
    drawing.blocks.new("hole").add_circle((0, 0), 1)
    drawing.modelspace().add_line((0, 0), (1, 1))
    drawing.modelspace().add_blockref("hole", (77, 88)).grid((2, 2), (3, 3))
    document, notes = read(
        text_of(drawing).replace(" 10\n77.0\n 20\n88.0\n 30\n0.0\n", "").encode()
    )
    assert len(document.shapes) == 1 and "1 damaged INSERT" in notes


@pytest.mark.parametrize(
    "case",
    list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t")),
    ids=lambda case: case["file"],
)
def test_files_as_other_programs_write_them(case):
    shapes = read_dxf_document(CASES / case["file"])[0].shapes
    assert len(shapes) == int(case["shapes"])
    assert sum(shape.closed for shape in shapes) == int(case["closed"])
    length = sum(cc.length(shape.build()[0]) for shape in shapes)
    assert length == pytest.approx(float(case["total length"]), abs=1e-4)


def bare(entities):
    """A file of these entities, which are written with spaces for line ends."""
    return "\n".join(f"0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF".split()).encode()


def spline(points, knots, degree=3, flags=0, weights=()):
    tags = [f"40 {knot}" for knot in knots] + [f"41 {weight}" for weight in weights]
    tags += [f"10 {x} 20 {y}" for x, y in points]
    return bare(f"0 SPLINE 70 {flags} 71 {degree} {' '.join(tags)}")


def assert_follows(shape, knots, points, degree, weights=None):
    weights = np.ones(len(points)) if weights is None else np.array(weights)
    t = np.linspace(knots[degree], knots[-degree - 1], 41)
    lifted = BSpline(knots, np.c_[points, np.ones(len(points))] * weights[:, None], degree)(t)
    assert cc.nearest(shape.build()[0], lifted[:, :2] / lifted[:, 2:])[1].max() < 1e-7


LOOP = [(0, 0), (10, 0), (14, 8), (5, 14), (-4, 8)]


@pytest.mark.parametrize(
    ("points", "knots", "loop"),
    [
        (LOOP, [], LOOP),
        (LOOP, range(6), LOOP),
        (LOOP, range(9), LOOP),
        (LOOP + LOOP[:3], range(12), LOOP),
        (LOOP + LOOP[:3], [0, 0, 0, *range(6), 5, 5, 5], LOOP),
        (LOOP[:3], [], LOOP[:3]),
    ],
)
def test_a_closed_spline_is_periodic_however_it_is_written(read, points, knots, loop):
    (shape,) = read(spline(points, knots, flags=1))[0].shapes
    assert shape.closed
    assert_follows(shape, range(len(loop) + 7), loop + loop[:3], 3)


@pytest.mark.parametrize(
    ("points", "knots"),
    [([*LOOP, LOOP[0]], [0, 0, 0, 0, 1, 2, 3, 3, 3, 3]), (LOOP, [0, 0, 0, 0, 1, 5, 5, 5, 5])],
)
def test_knots_that_say_something_outrank_the_closed_flag(read, points, knots):
    assert_follows(read(spline(points, knots, flags=1))[0].shapes[0], knots, points, 3)


@pytest.mark.parametrize(("gap", "count"), [(0, 1), (1, 2)])
def test_a_chain_of_beziers_is_cut_only_where_it_jumps(read, gap, count):
    second = np.add(LOOP, LOOP[-1]) + gap
    weights = [1, 2, 1, 3, 2, 5, 1, 2, 1, 1]
    content = spline([*LOOP, *second], np.repeat([0, 1, 2], 5), 4, weights=weights)
    shapes = read(content)[0].shapes
    assert len(shapes) == count
    assert_follows(shapes[0], np.repeat([0, 1], 5), LOOP, 4, weights[:5])
    assert_follows(shapes[-1], np.repeat([0, 1], 5), second, 4, weights[5:])


def test_the_two_idle_knots_may_be_left_out(read):
    (shape,) = read(spline(LOOP, [0, 0, 0, 1, 3, 3, 3]))[0].shapes
    assert_follows(shape, [0, 0, 0, 0, 1, 3, 3, 3, 3], LOOP, 3)


@pytest.mark.parametrize(
    "damaged",
    [
        "LINE 10 0 20 0 11 x 21 1",
        "LINE 10 0 20 0 11 21 1",
        "CIRCLE 10 0 20 0",
        "LWPOLYLINE 10 0 20 0 10 1",
        "LWPOLYLINE 10 0 20 0 42 nan 10 1 20 1",
        "POLYLINE 0 VERTEX 10 0 20 0 0 VERTEX 10 1",
        "ELLIPSE 10 0 20 0 11 0 21 0",
        "SPLINE 71 1 40 1 40 0 40 1 40 1 10 0 20 0 10 1 20 1",
    ],
)
def test_one_damaged_object_costs_no_other(read, damaged):
    whole = "0 POLYLINE 0 VERTEX 10 5 20 5 0 VERTEX 10 6 20 7"
    document, notes = read(bare(f"0 LINE 10 1 11 3 20 2 21 4 0 {damaged} {whole}"))
    assert [s.points.tolist() for s in document.shapes] == [[[1, 2], [3, 4]], [[5, 5], [6, 7]]]
    assert f"1 damaged {damaged.split()[0]} object (from line 16)" in notes


def test_mutated_files_open_or_are_refused(read):
    chance, opened = random.Random(1), 0
    for path in sorted(CASES.glob("*.dxf")) * 25:
        lines = path.read_text().split("\n")
        lines[chance.randrange(len(lines))] = chance.choice(["", "0", "-1", "1e308", "nan", "1\n2"])
        try:
            opened += all(shape.build() for shape in read("\n".join(lines).encode())[0].shapes)
        except cc.CurveError:
            continue
    assert opened > 50


def test_an_insert_lies_where_ezdxf_puts_it(drawing, read):
    drawing.blocks.new("Bar", base_point=(1, 2, 3)).add_line((0, 1, 2), (4, 6, 5))
    setting = {"extrusion": (1, 2, -2), "rotation": 25, "xscale": -2, "yscale": 3, "zscale": 0.5}
    insert = drawing.modelspace().add_blockref("BAR", (7, 8, 9), setting).grid((2, 3), (11, 17))
    lines = [next(iter(copy.virtual_entities())).dxf for copy in insert.multi_insert()]
    found = np.array([shape.points for shape in read(drawing)[0].shapes])
    assert found == pytest.approx(np.array([[line.start.xyz, line.end.xyz] for line in lines]))


@pytest.mark.parametrize(("state", "names"), [("off", ["Cut", "Line"]), ("freeze", ["Line"])])
def test_only_a_frozen_layer_hides_a_whole_block(drawing, read, state, names):
    block = drawing.blocks.new("part")
    block.add_circle((0, 0), 1), block.add_circle((0, 0), 2, {"layer": "Cut"})
    getattr(drawing.layers.add("Guides"), state)()
    drawing.modelspace().add_blockref("part", (0, 0), {"layer": "GUIDES"})
    drawing.modelspace().add_line((0, 0), (1, 1))
    assert [shape.name for shape in read(drawing)[0].shapes] == names


def test_paper_space_opens_when_model_space_has_no_curves(drawing, read):
    drawing.layouts.new("Second").add_circle((0, 0), 1)
    assert [shape.name for shape in read(drawing)[0].shapes] == ["Circle"]
    drawing.layout("Layout1").add_line((0, 0), (1, 1))
    document, notes = read(drawing)
    assert [shape.name for shape in document.shapes] == ["Line"]
    assert "those of paper space were opened" in notes and "1 object in paper space" in notes
    drawing.modelspace().add_arc((0, 0), 1, 0, 90)
    document, notes = read(drawing)
    assert (len(document.shapes), notes) == (1, "Ignored 2 objects in paper space.")


def test_a_clip_is_noted_while_it_is_on(drawing, read):
    drawing.blocks.new("hole").add_circle((0, 0), 1)
    clip = xclip.XClip(drawing.modelspace().add_blockref("hole", (0, 0)))
    clip.set_block_clipping_path([(0, 0), (2, 2)])
    assert "1 clip of a block" in read(drawing)[1]
    clip.disable_clipping()
    assert read(drawing)[1] == ""


@pytest.mark.parametrize("limit", ["MOST_OBJECTS", "MOST_VALUES"])
def test_a_file_is_counted_before_it_is_read(read, monkeypatch, limit):
    monkeypatch.setattr(sections, limit, 2)
    with pytest.raises(cc.CurveError, match="more than the limit of 2 "):
        read(bare("0 LINE 10 unread " * 3))


# The codes of $INSUNITS in the DXF reference, and each unit in millimetres.
@pytest.mark.parametrize(
    ("code", "millimetres"),
    [
        *enumerate([25.4, 304.8, 1609344, 1, 10, 1e3, 1e6, 25.4e-6, 0.0254, 914.4], 1),
        (12, 1e-6),
        (13, 1e-3),
        (14, 100),
    ],
)
def test_every_unit_has_its_real_size(read, code, millimetres):
    header = f"0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n{code}\n0\nENDSEC\n".encode()
    document = read(header + bare("0 LINE 10 0 20 0 11 1 21 0"))[0]
    (line,) = with_imported(cc.Document([cc.Shape.of([(0, 0)])], unit="mm"), document)[0].shapes[1:]
    assert line.points[1, 0] == pytest.approx(millimetres)


def test_numbers_may_have_decimal_commas(read):
    polyline = "0 LWPOLYLINE 10 0,0 20 0,0 10 1,5 20 2,0"
    document, notes = read(bare(f"{polyline} 0 CIRCLE 10 9,0 20 9,0 40 0,5"))
    lengths = sorted(cc.length(shape.build()[0]) for shape in document.shapes)
    assert lengths == pytest.approx([2.5, np.pi]) and "damaged" not in notes
