import numpy as np
import pytest

import curvecore as cc
from curvecore.formats.export import Export
from curvecore.formats.json.document import decode, encode
from curvecore.formats.opening import file_kind, open_file, with_curves
from tests.curvecore.formats.writing import written


def xyz_file(folder, rows):
    path = folder / "samples.csv"
    np.savetxt(path, rows, delimiter=",", header="x,y,z", comments="")
    return path


def test_every_public_file_opens_and_exports(public_data):
    paths = sorted(path for path in public_data.glob("*/*") if path.parent.name != "graphs")
    assert paths
    for path in paths:
        opened = open_file(path)
        assert not opened.native
        assert bool(opened.document.surfaces) == (path.parent.name == "surface"), path.name
        assert encode(decode(encode(opened.document))) == encode(opened.document)
        assert written("svg", Export(opened.document, embed=False)).endswith(b"</svg>\n")


def test_public_surfaces(public_data):
    (volcano,) = open_file(public_data / "surface" / "volcano.csv").document.surfaces
    (topo,) = open_file(public_data / "surface" / "topo.csv").document.surfaces
    assert sorted(volcano.grid) == [61, 87] and volcano.fit().rms < 3
    assert topo.samples.shape == (52, 3) and topo.labels == ("x", "y", "z")


@pytest.mark.parametrize(("turns", "count"), [(3, 100), (10, 60), (10, 35), (1, 5)])
def test_a_helix_is_a_space_curve(tmp_path, turns, count):
    t = np.linspace(0, 2 * np.pi * turns, count)
    (shape,) = open_file(xyz_file(tmp_path, np.c_[np.cos(t), np.sin(t), t])).document.shapes
    assert shape.points[:, 2].tolist() == t.tolist() and not shape.function


@pytest.mark.parametrize("order", ["rows", "columns", "serpentine", "shuffled", "random"])
def test_samples_of_an_area_are_a_surface(tmp_path, order):
    rng = np.random.default_rng(0)
    grid = np.stack(np.meshgrid(np.arange(9.0), np.arange(7.0), indexing="ij"), axis=2)
    if order == "serpentine":
        grid[::2] = grid[::2, ::-1].copy()
    xy = (grid.swapaxes(0, 1) if order == "columns" else grid).reshape(-1, 2)
    xy = {"shuffled": rng.permutation(xy), "random": rng.random((60, 2))}.get(order, xy)
    path = xyz_file(tmp_path, np.c_[xy, xy.prod(axis=1)])
    opened = open_file(path)
    assert opened.document.surfaces[0].fit().rms < 1e-9 and "surface" in opened.notes[-1]
    assert open_file(path, "curve").document.shapes[0].dimension == 3
    assert open_file(path, x="x", y="z").document.shapes[0].dimension == 2


@pytest.mark.parametrize(("x", "function"), [("123", True), ("321", True), ("132", False)])
def test_a_table_is_a_function_when_x_is_monotone(tmp_path, x, function):
    (tmp_path / "a.csv").write_text("".join(f"{a},{b}\n" for a, b in zip(x, "506")))
    assert open_file(tmp_path / "a.csv").document.shapes[0].function == function


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_content_tells_the_kind_when_the_ending_does_not(tmp_path, saved, encoding):
    path = tmp_path / "download.txt"
    late = '{"shapes": [{"points": [' + "[1, 2], " * 999 + '[1, 2]]}], "format": "batten"}'
    for text, kind in (
        ((saved / "shapes.json").read_text(), "document"),
        (late, "document"),
        ('\n<svg><circle r="1"/></svg>', "svg"),
        ("{a},b\n1,2\n", "table"),
    ):
        path.write_bytes(text.encode(encoding))
        assert file_kind(path) == kind
    assert file_kind("drawing.SVGZ") == "svg"


def test_only_a_document_may_be_saved_over(saved, tmp_path):
    opened = open_file(saved / "shapes.json")
    (tmp_path / "own.svg").write_bytes(written("svg", Export(opened.document)))
    assert opened.native and not open_file(tmp_path / "own.svg").native


def test_readings_that_do_not_fit_are_refused(saved, tmp_path, refusal):
    (path := tmp_path / "a.csv").write_text("1,2\n2,3\n3,5\n")
    assert "three columns" in refusal(lambda p: open_file(p, "surface"), path)
    assert "auto, curve, surface, grid" in refusal(lambda p: open_file(p, "mesh"), path)
    assert "not a table" in refusal(lambda p: open_file(p, x=1), saved / "shapes.json")
    refusal(open_file, tmp_path / "missing.csv")


def test_chosen_curves_keep_their_options():
    clamped = cc.CurveSpec("cubic-spline", {"ends": "clamped"}, visible=False)
    document = cc.Document([cc.Shape.of([(0, 0), (1, 1)], ["linear", clamped])])
    (shape,) = with_curves(document, [cc.CurveSpec("cubic-spline")] * 2).shapes
    assert [(dict(spec.options), spec.visible) for spec in shape.curves] == [
        ({"ends": "clamped"}, True),
        ({}, True),
    ]


@pytest.mark.parametrize(
    "text", ["[[0, 1], [2, 5]]", '[{"t": 0, "v": 1}, {"t": 2, "v": 5}]', '{"x":[0,2],"y":[1,5]}']
)
def test_json_data_opens_as_a_table(tmp_path, text):
    (path := tmp_path / "a.json").write_text(text, encoding="utf-16")
    opened = open_file(path)
    assert opened.document.shapes[0].points.tolist() == [[0, 1], [2, 5]] and not opened.native


@pytest.mark.parametrize(
    "text",
    [
        '{"format": "batten", "version": 1, "shapes": [{"points": [[0, 1], [2, 5]',
        '{"version": 1, "shapes": [{"points": [[0, 1], [2, 5]]}]}',
        '{"form',
        "",
    ],
)
def test_a_damaged_document_gets_the_message_of_a_document(tmp_path, refusal, text):
    (path := tmp_path / "a.json").write_text(text)
    assert refusal(open_file, path) == refusal(cc.load, path)


def test_the_name_of_the_shape(tmp_path):
    (foil := tmp_path / "a.dat").write_text("CLARK Y\n1 0\n.5 .1\n0 0\n.5 -.1\n1 0\n")
    (plain := tmp_path / "b.dat").write_text("0 1\n1 2\n")
    opened = open_file(foil), open_file(plain), open_file(foil, name="Wing")
    assert [each.document.shapes[0].name for each in opened] == ["CLARK Y", "b", "Wing"]


@pytest.mark.parametrize("name", ["part.DXF", "download.txt"])
def test_a_dxf_opens_as_a_drawing_by_its_ending_or_its_start(tmp_path, name):
    pairs = "0 SECTION 2 ENTITIES 0 LINE 8 0 10 1 20 2 11 4 21 6 0 ENDSEC 0 EOF"
    (path := tmp_path / name).write_text("\n".join(pairs.split()) + "\n")
    opened = open_file(path)
    assert opened.document.shapes[0].points[[0, -1]].tolist() == [[1, 2], [4, 6]]
    assert opened.table is None and not opened.native
