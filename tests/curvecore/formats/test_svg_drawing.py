import gzip
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import curvecore as cc
from curvecore.document import operations
from curvecore.document.rows import Rows
from curvecore.formats.export import Export
from curvecore.formats.json.document import decode, encode
from curvecore.formats.registry import FORMATS
from curvecore.formats.snapshot import Snapshot, decode_snapshot, encode_snapshot
from curvecore.formats.svg.reader import read_stored_document, read_svg_document
from curvecore.surfaces.lattice import Lattice
from tests.curvecore.formats.writing import written

POSTER = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE svg [<!ENTITY ink "#204"><!ENTITY dot "<circle cx='90' cy='8' r='4' fill='&ink;'/>">]>
<!-- a poster -->
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
     width="50mm" height="40mm" viewBox="-5 -5 125 100">
  <style>rect {fill: url(#Sky); stroke: navy} path {opacity: .6; stroke-width: 3 !important}
    g > circle {fill: orange} #leaf {fill: green} [rx] {stroke-dasharray: 4 2}</style>
  <defs>
    <linearGradient id="Sky"><stop stop-color="#00f"/><stop offset="1" stop-color="red"/>
    </linearGradient>
    <marker id="m" overflow="visible"><circle r="1"/></marker>
    <symbol id="tree" viewBox="0 0 10 10"><polygon id="leaf" points="0,9 5,0 9,9"/>
      <line id="trunk" x1="5" y1="5" x2="5" y2="10" stroke="brown"/></symbol>
  </defs>
  <g transform="rotate(10) skewX(8)" marker-mid="url(#m)"><g transform="scale(1 .8)">
    <rect id="box" x="5" y="5" width="30" height="20" rx="4"><title>Tür</title></rect>
    <circle id='sun' cx="55" cy="10" r="9"/>
    <path id="ring" fill-rule="evenodd" d="m5 40h30v30h-30zm5 5 20 0a12 14 20 1 1-20 10zm8 6h4v4z"/>
  </g></g>
  &dot;
  <use id="first" xlink:href="#tree" x="60" y="40" width="20" height="20"/>
  <use id="second" href="#tree" x="85" y="40" width="30" height="30"/>
  <use id="echo" href="#sun" y="70"/>
  <text x="75" y="90" font-size="9">Grüße &amp; more</text>
</svg>
"""


@pytest.fixture
def opened(tmp_path):
    def read(content):
        (tmp_path / "in.svg").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_svg_document(tmp_path / "in.svg")[0]

    return read


@pytest.fixture
def poster(opened):
    return opened(POSTER)


def drawn(document):
    return written("drawing", Export(document)).decode()


def moved(shape, by=(3, -2), index=slice(None)):
    points = shape.points.copy()
    points[index] += by
    return replace(shape, rows=Rows(points))


def edited(document, name, edit):
    index = [shape.name for shape in document.shapes].index(name)
    new = edit(document.shapes[index])
    return document.with_item(index, *(new if isinstance(new, tuple) else [new]))


def assert_shows(document, again, tolerance=1e-7):
    """Every shown curve is in the file, and the file has no other."""
    wanted = [curve for shape in document.shapes if shape.visible for curve in shape.build()]
    found = [shape.build()[0] for shape in again.shapes]
    assert len(found) == len(wanted)
    for curve in wanted:
        points = curve(np.linspace(*curve.domain, 23))
        other = min(found, key=lambda c: np.abs(np.subtract(c.bounds, curve.bounds)).max())
        assert cc.nearest(other, points)[1].max() < tolerance and other.closed == curve.closed


@pytest.mark.parametrize(
    "content",
    [
        POSTER.encode(),
        gzip.compress(POSTER.encode()),
        POSTER.replace("UTF-8", "UTF-16").encode("utf-16"),
        POSTER.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        b"\n " + POSTER.encode(),
    ],
    ids=["plain", "zipped", "wide", "latin", "gap"],
)
def test_an_unedited_drawing_comes_back_to_the_letter(opened, content):
    document = opened(content)
    recovered = decode_snapshot(encode_snapshot(Snapshot(document, "poster"))).document
    assert drawn(document) == drawn(decode(encode(document))) == drawn(recovered) == POSTER


def test_what_keeps_the_geometry_changes_nothing(poster):
    document = edited(poster, "box", lambda shape: replace(shape, name="renamed"))
    document = edited(document, "ring", lambda s: (s, operations.to_control_points(s, 0)))
    document = edited(document, "ring (2)", lambda s: operations.elevate_degree(s, 0))
    output = FORMATS["drawing"].encode(Export(replace(document, shapes=document.shapes[::-1])))
    assert output.content.decode() == POSTER and "stacking order" in output.notes[0]


def test_rewritten_elements_keep_their_look(poster, render):
    shapes = [moved(shape, (1e-6 * (at + 1), 0)) for at, shape in enumerate(poster.shapes)]
    text = drawn(replace(poster, shapes=shapes))
    assert "<rect" not in text and "<polygon" in text
    difference = np.abs(render(text.encode()) - render(POSTER.encode())).max(axis=2)
    # A renderer smooths the edge of a circle a little unlike that of an arc.
    assert difference.max() < 40 and (difference > 8).mean() < 0.002


def test_public_drawings_keep_their_look(public_data, opened, render):
    for path in sorted((public_data / "svg").glob("*.svg")):
        document = opened(path.read_bytes())
        assert np.array_equal(render(drawn(document).encode()), render(path.read_bytes()))


def test_only_the_edited_subpath_changes(poster, opened):
    document = edited(poster, "ring", lambda shape: moved(shape, index=1))
    text = drawn(document)
    (data,) = re.findall(r'evenodd" d="(.*?)"', text)
    assert data.startswith("M5 40 L") and data.endswith("M10 45 l20 0a12 14 20 1 1-20 10zm8 6h4v4z")
    expanded = POSTER.replace("  &dot;", "  <circle cx='90' cy='8' r='4' fill='&ink;'/>")
    assert text == re.sub(r"m5 40h.*v4z", data, expanded)
    assert_shows(document, opened(text))


def test_an_arc_stays_one_arc(opened):
    document = opened('<svg><path d="M0 0H9A6 4 30 1 0 9 6C5 9 2 8 0 6z"/></svg>')
    text = drawn(edited(document, "Path", lambda shape: moved(shape, (1, -2))))
    assert 'd="M1 2 L10 2 A6 4 30 1 0 10 8 C6 11 3 10 1 8 Z"' in text


@pytest.mark.parametrize(
    "name", ["box", "sun", "ring (2)", "Circle", "first", "second (2)", "echo"]
)
def test_the_file_shows_what_the_canvas_shows(poster, opened, name):
    for edit in (lambda s: (), lambda s: replace(s, visible=False), lambda s: (s, moved(s))):
        document = edited(poster, name, edit)
        text = drawn(document)
        assert len(opened(text).shapes) == sum(shape.visible for shape in document.shapes)
        ids = re.findall(r""" id=["'](.*?)["']""", text)
        assert len(ids) == len(set(ids))
    document = edited(poster, name, moved)
    assert_shows(document, opened(drawn(document)))


def test_lattices_schemes_and_new_shapes(poster, opened):
    def bent(shape):
        lattice = Lattice.around(shape.points, "bezier", (3, 3))
        return replace(shape, lattice=replace(lattice, nodes=lattice.nodes * (1.1, 0.9) + 2))

    document = edited(poster, "box", bent)
    document = edited(document, "sun", lambda shape: moved(shape, index=1))
    document = edited(document, "ring", lambda s: replace(s, curves=(cc.CurveSpec("bezier"),)))
    new = cc.Shape.of([(10, -10), (50, -90), (900, -20)], ["cubic-spline"], name='box <"&')
    other = opened('<svg><path fill="red" d="M0 0h9v9h-9zM2 2v5h5v-5z"/></svg>')
    document = replace(document, shapes=(*document.shapes, new, *other.shapes))
    output = FORMATS["drawing"].encode(Export(document))
    assert_shows(document, opened(output.content), 1e-3)
    line, square = list(ElementTree.fromstring(output.content))[-2:]
    assert (line.get("id"), line.get("fill")) == ("box-2", "none")
    assert (square.get("fill"), square.get("d").count("M")) == ("#ff0000", 2)
    assert "cuts off" in output.notes[0]


def test_a_bent_line_is_not_filled_and_a_deleted_path_still_carries_its_text(opened):
    document = opened(
        '<svg><line x2="9"/><path id="p" d="M0 0 9 9"/><text><textPath href="#p"/></text></svg>'
    )
    arch = cc.Shape.of([(0, 0), (4, 4), (9, 0)], ["bezier"], origin=document.shapes[0].origin)
    assert drawn(replace(document, shapes=[arch])).startswith(
        '<svg><path d="M0 0 Q4 -4 9 0" style="fill:none"/><defs><path id="p" d="M0 0 9 9"/></defs>'
    )


@pytest.mark.parametrize(("unit", "width"), [("", None), ("mm", "8.4mm"), ("m", "8400mm")])
def test_shapes_made_in_batten_are_clean_paths(unit, width):
    arch = cc.Shape.of([(0, 0), (1, 2), (7, 2), (8, 0)], ["bezier"], name="Arch")
    root = ElementTree.fromstring(
        drawn(cc.Document([arch, replace(arch, reference=True)], unit=unit))
    )
    assert [(path.get("id"), path.get("d")) for path in root] == [("Arch", "M0 0 C1 -2 7 -2 8 0")]
    assert (root.get("viewBox"), root.get("width")) == ("-0.2 -1.7 8.4 1.9", width)


def test_every_scheme_goes_out_within_the_tolerance(everything, opened):
    shape = everything.shapes[0]
    shape = replace(shape, curves=tuple(map(cc.CurveSpec, ("lagrange", "bspline", "pchip"))))
    page = opened('<svg><path d="M0 0h1"/></svg>')
    document = replace(page, shapes=[shape])
    assert_shows(document, opened(drawn(document)), 1e-4)


@pytest.fixture
def figure():
    arch = cc.Shape.of([(0, 0), (1, 2), (2, 0)], ["bezier"], name="Arch")
    return written("svg", Export(cc.Document([arch]))).decode()


def without_checksum(text):
    return re.sub(r' data-picture-checksum="\w+"', "", text)


@pytest.mark.parametrize("age", [str, without_checksum])
@pytest.mark.parametrize(
    "change",
    [
        ("</svg>", '<circle r="9"/></svg>'),
        ("<path data-scheme", '<path transform="scale(2)" data-scheme'),
        ('stroke="#0072b2"', 'stroke="red"'),
        ('bezier" d="M', 'bezier" d="m1 1 l'),
    ],
)
def test_a_changed_figure_opens_as_its_picture(figure, tmp_path, age, change):
    path = tmp_path / "figure.svg"
    path.write_text(age(figure).replace(*change))
    document, notes = read_svg_document(path)
    assert "another program has changed it" in notes[0]
    assert [shape.name for shape in document.shapes if not shape.visible] == ["Arch"]
    assert "Arch" not in [shape.name for shape in cc.read_svg(path)]
    assert read_stored_document(path).shapes[0].name == "Arch"


def test_a_figure_that_was_only_saved_again_opens_as_its_document(figure, tmp_path):
    path = tmp_path / "figure.svg"
    for text, certain in ((figure, True), (without_checksum(figure), False)):
        rewritten = ElementTree.tostring(ElementTree.fromstring(text))
        for content in (text.replace("\n", "\r\n").encode("utf-16"), rewritten):
            path.write_bytes(content)
            document, (note,) = read_svg_document(path)
            assert [shape.name for shape in document.shapes] == ["Arch"]
            assert ("cannot be sure" not in note) == certain


@pytest.mark.parametrize("edit", [lambda shape: moved(shape, (-9, 4), 0), lambda shape: ()])
@pytest.mark.parametrize("name", ["a", "b", "c"])
def test_an_edit_does_not_shift_a_transform_that_refers_to_the_box(opened, name, edit):
    document = opened(
        "<svg><style>.spin {transform-box: fill-box; transform-origin: center; "
        'transform: rotate(30deg)}</style><g class="spin"><rect id="a" width="9" height="5"/>'
        '<path id="b" class="spin" d="M20 0h5v8z"/></g><use id="c" class="spin" href="#b" y="30"/>'
        "</svg>"
    )
    document = edited(document, name, edit)
    assert_shows(document, opened(drawn(document)))


def test_a_change_of_weights_or_closure_alone_is_written(poster, opened):
    heavier = edited(poster, "sun", lambda shape: replace(shape, weights=shape.weights**2))
    assert_shows(heavier, opened(drawn(heavier)))
    unclosed = edited(poster, "ring", lambda shape: replace(shape, closed=False))
    assert_shows(unclosed, opened(drawn(unclosed)))
