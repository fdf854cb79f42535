import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import curvecore as cc
from curvecore.document.additions import blank_shape
from curvecore.document.arranging import with_duplicates, without_shapes
from curvecore.document.compound import with_companions
from curvecore.document.equality import alike
from curvecore.document.outline import dragging
from curvecore.document.outline.anatomy import NodeKind
from curvecore.formats.clipboard import holds_shapes, shapes_as_text, with_pasted
from curvecore.formats.export import Export
from curvecore.formats.json.document import decode, encode
from curvecore.formats.svg.reader import svg_document
from tests.curvecore.formats.writing import written

RING = '<path id="ring" fill="teal" opacity=".5" d="M0 0C9-4 20 0 20 0V20H0ZM5 5V15H15V5Z"/>'
DOT = '<circle id="dot" cx="48" cy="48" r="24" fill="none" stroke="red" stroke-width="3"/>'
ICON = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 96">{RING}{DOT}</svg>'
LINE = cc.Shape.of([(0, 0), (1, 1)], ["linear"])


@pytest.fixture
def icon():
    return svg_document(ICON)[0]


def drawn(document):
    return written("drawing", Export(document)).decode()


def paths(document):
    return list(ElementTree.fromstring(drawn(document)).iterfind("{*}path"))


def test_a_copy_keeps_all_of_a_shape(icon):
    ring = dragging.set_kind(icon.shapes[0], [3], NodeKind.SMOOTH)
    icon = icon.with_item(0, ring)
    text = shapes_as_text(icon, [1, 0])
    document, indices, notes = with_pasted(cc.Document([blank_shape()]), text)
    assert holds_shapes(text) and (indices, notes, document.unit) == ([0, 1], (), "px")
    assert ring.node_kinds is not None and alike(document.shapes, icon.shapes[:2])


def test_other_programs_get_a_drawing_with_the_paint_and_the_hole(icon):
    text = re.sub("<metadata.*</metadata>", "", shapes_as_text(icon, range(3)), flags=re.DOTALL)
    outer, hole, dot = svg_document(text)[0].shapes
    assert outer.origin.path == hole.origin.path and outer.origin.fill == "#008080"
    assert (dot.origin.stroke, dot.origin.stroke_width) == ("#ff0000", pytest.approx(3))
    assert cc.length(dot.build()[0]) == pytest.approx(48 * np.pi)


def test_a_paste_keeps_its_real_size_and_its_paint_in_another_document(icon):
    document, indices, _ = with_pasted(
        cc.Document([LINE], unit="mm"), shapes_as_text(icon, range(3))
    )
    assert indices == [1, 2, 3]
    assert cc.length(document.shapes[3].build()[0]) == pytest.approx(12.7 * np.pi)
    _, ring, dot = paths(document)
    assert (ring.get("fill"), ring.get("d").count("M")) == ("#008080", 2)
    assert float(dot.get("stroke-width")) == pytest.approx(3 * 25.4 / 96, abs=1e-4)


def test_a_shape_that_is_no_drawing_is_copied_too():
    helix = cc.Shape.of([(0, 0, 0), (1, 2, 3)], ["linear"], name="a<b", weights=[1, 2])
    text = shapes_as_text(cc.Document([helix]), [0])
    assert holds_shapes(text) and alike(with_pasted(cc.Document([LINE]), text)[0].shapes[1], helix)


@pytest.mark.parametrize("how", ["paste", "duplicate"])
def test_a_copy_in_its_own_drawing_is_a_twin_and_changes_nothing_else(icon, how):
    for _ in range(2):
        if how == "paste":
            icon, indices, _ = with_pasted(icon, shapes_as_text(icon, [0, 1]))
        else:
            icon, indices = with_duplicates(icon, [0, 1])
    assert with_companions(icon, [5]) == indices == [5, 6]
    assert len({shape.name for shape in icon.shapes}) == 7
    assert drawn(icon) == ICON.replace(RING, RING + 2 * RING.replace(' id="ring"', ""))


def test_a_duplicate_is_still_its_own_path_after_saving(icon):
    document = with_duplicates(icon, [0, 1], (30, 0))[0]
    assert with_companions(decode(encode(document)), [3]) == [3, 4]


def test_a_duplicated_hole_stays_in_its_path_when_that_is_copied_or_loses_the_rest(icon):
    document, hole = with_duplicates(icon, [1], (30, 0))[0], "M35 5 L35 15 L45 15 L45 5 Z"
    whole = f"{paths(icon)[0].get('d')} {hole}"
    twice = with_duplicates(document, with_companions(document, [0]))[0]
    assert [path.get("d") for path in paths(twice)] == [whole, whole]
    assert [path.get("d") for path in paths(without_shapes(document, [0, 1]))] == [hole]


def test_cutting_and_pasting_gives_the_drawing_back(icon):
    text = shapes_as_text(icon, range(3))
    assert drawn(with_pasted(without_shapes(icon, range(3)), text)[0]) == ICON


def test_markup_from_elsewhere_goes_on_top_of_the_drawing(icon):
    markup = (
        '<?xml version="1.0"?><!-- a --><svg><rect width="9" height="9" fill="#f80"/><text/></svg>'
    )
    document, _, notes = with_pasted(icon, markup)
    assert holds_shapes(markup) and notes == ("Ignored 1 text element (line 1).",)
    assert drawn(document).startswith(ICON.removesuffix("</svg>"))
    assert paths(document)[-1].get("fill") == "#ff8800"


def test_a_copy_that_another_program_changed_pastes_as_it_is_now():
    text = shapes_as_text(cc.Document([replace(LINE, name="a")]), [0]).replace(
        '<path id="a"', '<path id="b"'
    )
    assert [shape.name for shape in with_pasted(cc.Document([LINE]), text)[0].shapes[1:]] == ["b"]


@pytest.mark.parametrize(
    "text",
    [
        "M1 2L3 4",
        "\ufeff m1,2\r\n l2,2\n",
        "M 1,2 3,4",
        'd="M1 2L3 4"',
        "d: path('M1 2L3 4');",
        '<path d="M1 2L3 4"/>',
        '<g transform="translate(1 2)"><line x2="2" y2="2"/></g>',
    ],
)
def test_path_data_and_loose_elements_keep_their_numbers(text):
    document = with_pasted(cc.Document([LINE], unit="mm"), text)[0]
    assert holds_shapes(text) and document.shapes[1].points.tolist() == [[1, -2], [3, -4]]


@pytest.mark.parametrize(
    "text",
    ["", "1 2\n3 4", "M1\t2\t3\nM2\t4\t5", "m,s\n1,2", "M3 0.5", '{"x": 1}', "<table><svg ></svg>"],
)
def test_tables_are_left_to_the_table_reader(text):
    assert not holds_shapes(text)
    with pytest.raises(cc.CurveError, match="holds no shapes"):
        with_pasted(cc.Document([LINE]), text)
