from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.document.arranging import (
    frame_of_points,
    frame_of_shapes,
    mapped_shapes,
    shapes_in_box,
    shift,
    with_broken,
    with_joined,
)
from curvecore.document.compound import with_companions
from curvecore.document.outline import dragging
from curvecore.document.outline.anatomy import NodeKind, outline_of
from curvecore.document.outline.controls import is_outline
from curvecore.document.outline.ends import break_at, join_ends
from curvecore.document.transform import mapped_points
from curvecore.formats.export import Export
from curvecore.formats.svg.reader import svg_document
from tests.curvecore.formats.writing import written

RING = "M0 0C0-40 20-40 20 0V20H0ZM5 5V15A5 5 0 0 0 15 15V5Z"
PATHS = {
    "lines": "M0 0H9V7L4 11L-2 6",
    "quadratics": "M0 0Q4-5 9 0T18 0L20 9Q9 14 1 8",
    "cubics": "M0 0C1-5 8-5 9 0S17 5 18 0L20 9C15 14 5 12 1 8",
    "arcs": "M0 0A5 4 0 0 1 9 0L12 3A6 6 0 0 1 8 11C5 12 3 9 1 8",
}


def drawing(*data):
    paths = "".join(f'<path d="{each}"/>' for each in data)
    return svg_document(f'<svg width="99" height="99">{paths}</svg>')[0]


def reopened(document):
    return svg_document(written("drawing", Export(document)).decode())[0]


def length(shape):
    return cc.length(shape.build()[0])


def samples(shape):
    (curve,) = shape.build()
    return curve(np.linspace(*curve.domain, 200))


def signed_area(shape):
    x, y = samples(shape).T
    return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def assert_lies_on(part, whole):
    assert cc.nearest(whole.build()[0], samples(part))[1].max() < 1e-7


def test_the_frame_fits_the_curves_and_not_their_handles():
    document = drawing(RING, "M30 0h5")
    assert np.ravel(frame_of_shapes(document, [0, 2])) == pytest.approx([0, -20, 35, 30])
    assert np.ravel(frame_of_points(document.shapes[0], np.array([0, 3]))).tolist() == [0, 0, 20, 0]
    assert frame_of_shapes(document, []) is None
    assert shapes_in_box(document, (21, 31), (-1, -21)) == [0, 1]
    assert shapes_in_box(document, (1, 31), (40, -21)) == [1, 2]


@pytest.mark.parametrize(
    ("gesture", "corners"),
    [
        (lambda frame: shift((1, 2)), [1, -18, 21, 32]),
        (lambda frame: frame.placed(low=(3, 4)), [3, 4, 23, 54]),
        (lambda frame: frame.placed(size=(10, 5)), [0, -20, 10, -15]),
        (lambda frame: frame.stretched((-1, 0), (-20, 99)), [-20, -20, 20, 30]),
        (lambda frame: frame.stretched((1, 0), (10, 0), evenly=True), [0, -7.5, 10, 17.5]),
        (lambda frame: frame.stretched((1, 1), (40, 31), evenly=True), [0, -20, 40, 80]),
        (lambda frame: frame.stretched((0, 1), (0, -30)), [0, -30, 20, -20]),
        (lambda frame: frame.turned(frame.degrees_between((30, 5), (10, 9))), [-15, -5, 35, 15]),
    ],
)
def test_the_frame_goes_where_its_handles_and_fields_say(gesture, corners):
    document = drawing(RING)
    mapped = mapped_shapes(document, [0, 1], gesture(frame_of_shapes(document, [0, 1])))
    assert np.ravel(frame_of_shapes(reopened(mapped), [0, 1])) == pytest.approx(corners)


def test_nodes_follow_their_frame_with_their_handles():
    (shape,), nodes = drawing(PATHS["cubics"]).shapes, np.array([0, 3])
    wider, _ = mapped_points(shape, nodes, *frame_of_points(shape, nodes).placed(size=(18, 0)))
    assert wider.points[:5] == pytest.approx(shape.points[:5] * (2, 1))
    assert (wider.points[5:] == shape.points[5:]).all()


def test_a_level_line_has_no_height_to_scale_and_nothing_is_flattened():
    frame = frame_of_shapes(drawing("M0 3h5"), [0])
    assert frame.placed(size=(10, 7)).matrix.tolist() == [[2, 0], [0, 1]]
    assert frame.turned(90).matrix.tolist() == [[0, -1], [1, 0]]
    with pytest.raises(cc.CurveError, match="flatten"):
        frame.placed(size=(0, 7))


@pytest.mark.parametrize("indices", [[0], [1], [0, 1]])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_mirror_keeps_a_hole_a_hole(indices, axis):
    document = drawing(RING)
    mirrored = mapped_shapes(document, indices, frame_of_shapes(document, indices).mirrored(axis))
    outer, hole = reopened(mirrored).shapes
    assert all(map(is_outline, mirrored.shapes))
    assert signed_area(outer) * signed_area(hole) < 0
    assert [length(outer), length(hole)] == pytest.approx(list(map(length, document.shapes)))


def test_a_locked_coordinate_holds_a_move():
    (shape,) = drawing(PATHS["cubics"]).shapes
    locked = np.zeros(shape.points.shape, dtype=bool)
    locked[3, 1] = True
    shape = replace(shape, locked=locked)
    assert dragging.translate(shape, (1, 2)).points == pytest.approx(shape.points + (1, 0))
    assert dragging.move(shape, [3], (1, 2))[0].points[2:5] == pytest.approx(
        shape.points[2:5] + (1, 0)
    )


@pytest.mark.parametrize("closing", ["", "Z"])
@pytest.mark.parametrize("name", PATHS)
def test_breaking_and_joining_keep_the_curve(name, closing):
    document = drawing(PATHS[name] + closing)
    (whole,) = document.shapes
    broken, parts = with_broken(document, 0, outline_of(whole).nodes[[1, 3]])
    assert len(parts) == (2 if closing else 3) and with_companions(broken, [0]) == [0]
    for part in reopened(broken).shapes:
        assert not part.closed
        assert_lies_on(part, whole)
    assert sum(map(length, reopened(broken).shapes)) == pytest.approx(length(whole))
    while len(broken.shapes) > 1:
        broken, index = with_joined(broken, [1, 0])
        assert index == 0
    (again,) = reopened(with_joined(broken, [0])[0] if closing else broken).shapes
    assert_lies_on(again, whole)
    assert again.closed == whole.closed and length(again) == pytest.approx(length(whole))
    assert len(outline_of(again).nodes) == len(outline_of(whole).nodes)


def test_a_closed_outline_opens_at_the_node_and_keeps_its_kinds():
    (shape,) = drawing(PATHS["cubics"] + "Z").shapes
    (opened,) = break_at(dragging.set_kind(shape, [3], NodeKind.CORNER), [9])
    assert opened.points[[0, -1]].tolist() == [[20, -9], [20, -9]]
    assert opened.points[opened.node_kinds > 0].tolist() == [[9, 0]]


@pytest.mark.parametrize("ends", [(0, 0), (0, -1), (-1, 0), (-1, -1)])
@pytest.mark.parametrize("names", [("lines", "lines"), ("quadratics", "arcs"), ("arcs", "lines")])
def test_ends_that_are_apart_get_a_straight_segment(names, ends):
    first, second = drawing(*(PATHS[name] for name in names)).shapes
    second = dragging.translate(second, (40, 3))
    joined = join_ends(first, ends[0] % len(first), second, ends[1] % len(second))
    gap = np.linalg.norm(first.points[ends[0]] - second.points[ends[1]])
    assert length(joined) == pytest.approx(length(first) + gap + length(second))
    assert (joined.points[-1 - ends[0]] == first.points[-1 - ends[0]]).all()
    assert_lies_on(second, joined)


def test_ends_that_are_near_become_one_node():
    document = drawing("M0 0H9", "M9 9L9.1 0", "M0 0H9V9L.1 0")
    assert with_joined(document, [0, 1], 0.2)[0].shapes[0].points.tolist() == [
        [0, 0],
        [9, 0],
        [9, -9],
    ]
    assert with_joined(document, [0, 1], 0.2, node=0)[0].shapes[0].points[1].tolist() == [9.1, 0]
    assert [len(with_joined(document, [2], gap)[0].shapes[2]) for gap in (0, 0.2)] == [4, 3]


def test_what_cannot_be_broken_or_joined_says_why():
    document = drawing("M0 0H9", "M0 0H9V9Z")
    with pytest.raises(cc.CurveError, match="an end or a handle"):
        with_broken(document, 0, [1])
    with pytest.raises(cc.CurveError, match="no ends"):
        with_joined(document, [0, 1])
    with pytest.raises(cc.CurveError, match="too few nodes"):
        with_joined(document, [0])
