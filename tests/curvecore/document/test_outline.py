"""Editing outlines by their nodes, judged by the curves that the shapes build."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.document import operations
from curvecore.document.outline import dragging, structure
from curvecore.document.outline.anatomy import NodeKind, outline_of
from curvecore.document.outline.controls import is_outline
from curvecore.document.outline.pen import Pen
from curvecore.surfaces.lattice import Lattice
from tests.curvecore.examples import along, close, graph, no_warnings

pytestmark = no_warnings
CORNER, SMOOTH, SYMMETRIC = NodeKind

PATHS = {
    "wave": "M0 0 C1 2 3 2 4 0 S7 -2 8 0 C10 4 11 1 12 0 C13 3 14 3 15 0",
    "cubic": "M0 0 C1 2 3 2 4 0",
    "loop": "M0 0 C6 5 -6 5 0 0Z",
    "quadratic": "M0 0 Q2 3 4 0",
    "quadratics": "M0 0 Q2 3 4 0 T8 0 L9 5 Q4 9 0 5Z",
    "polygon": "M0 0 H4 V3 H0Z",
    "polyline": "M0 0 H4 V3",
    "circle": "M5 0 A5 5 0 0 1 -5 0 A5 5 0 0 1 5 0Z",
    "mixed": "M0 0 H6 C8 0 9 1 9 3 A3 3 0 0 1 6 6 Q2 8 0 4Z",
    "retracted": "M0 0 C0 0 3 2 4 0 C4 0 8 0 8 0 C9 2 10 2 10 2",
}


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """Path data as a shape with the same coordinates."""
    file = tmp_path_factory.mktemp("outlines") / "path.svg"

    def read(data):
        path = f'<path id="Leaf" transform="scale(1 -1)" d="{PATHS.get(data, data)}"/>'
        file.write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{path}</svg>')
        return cc.read_svg(file)[0]

    return read


def curve_of(shape):
    return shape.build()[0]


def gap(first, second):
    first, second = curve_of(first), curve_of(second)
    return max(cc.nearest(a, along(b, 61))[1].max() for a, b in [(first, second), (second, first)])


def check(shape):
    """What `outline_of` says is true of the curve."""
    found = outline_of(shape)
    if len(shape) < 2:
        return
    curve = curve_of(shape)
    if curve.degree == 1:
        assert found.straight.all() and not len(found.handles) and (found.kinds == CORNER).all()
        return
    pieces = curve.pieces
    close(pieces[:, 0], shape.points[found.nodes[: len(pieces)]], 1e-9)
    for piece in pieces[found.straight]:
        assert np.linalg.svd(piece - piece[0], compute_uv=False)[1] < 1e-7
    for node in np.flatnonzero(found.kinds != CORNER):
        arms = []
        for segment, near, far in ((node - 1, -2, 0), (node, 1, -1)):
            end = pieces[segment, far if found.straight[segment] else near]
            arms.append(end - pieces[node, 0])
        lengths = np.linalg.norm(arms, axis=1)
        assert -arms[0] @ arms[1] >= np.cos(np.radians(6.01)) * lengths.prod() - 1e-12
        if found.kinds[node] == SYMMETRIC:
            assert lengths[0] == pytest.approx(lengths[1], rel=0.021, abs=1e-9)


def test_nodes_handles_and_kinds_are_recognised(drawn):
    found = outline_of(drawn("wave"))
    assert found.nodes.tolist() == [0, 3, 6, 9, 12]
    assert found.kinds.tolist() == [CORNER, SYMMETRIC, SMOOTH, CORNER, CORNER]
    assert found.handles.tolist() == [1, 2, 4, 5, 7, 8, 10, 11]
    assert found.owners.tolist() == [0, 3, 3, 6, 6, 9, 9, 12]
    assert (found.kind_at(3), found.kind_at(4)) == (SYMMETRIC, None)
    found = outline_of(drawn("quadratics"))
    assert list(zip(found.owners, found.handles)) == [
        (0, 1),
        (2, 1),
        (2, 3),
        (4, 3),
        (6, 7),
        (8, 7),
    ]
    assert outline_of(drawn("retracted")).handles.tolist() == [2, 7]
    assert outline_of(drawn("mixed")).kinds.tolist() == [CORNER, SMOOTH, SMOOTH, CORNER, CORNER]


def test_rounding_to_two_decimals_leaves_a_node_smooth(drawn):
    shape = drawn("M2 9 C2 7 4.73 4.89 5 5 C5.28 5.1 9 7 9 9 C8.5 12 2 12 2 9Z")
    assert outline_of(shape).kinds.tolist()[1:] == [SYMMETRIC, CORNER]


def test_other_shapes_are_not_outlines(drawn):
    points = graph(0, 7)
    for curves in (["bspline"], ["bezier"], ["hobby"], ["linear", "bezier"], []):
        assert not is_outline(cc.Shape.of(points, curves))
    assert outline_of(cc.Shape.of(points, ["linear"], mode="function")) is None
    with pytest.raises(cc.CurveError, match="not an outline"):
        structure.add_node(cc.Shape.of(points, ["hobby"]), 1)
    with pytest.raises(cc.CurveError, match="has 4 points"):
        dragging.move(drawn("cubic"), [4], (1, 1))


@pytest.mark.parametrize("name", ["mixed", "circle"])
def test_a_period_may_be_cut_anywhere(drawn, name):
    turned = operations.reverse(drawn(name))
    converted = operations.to_control_points(cc.Shape.of(graph(1, 5), ["hobby"], closed=True), 0)
    for shape in (turned, converted, operations.reverse(converted)):
        check(shape)
        node = outline_of(shape).nodes[1]
        moved, index = dragging.move(shape, [node], (0.1, 0.2))
        close(moved.points[index], [shape.points[node] + (0.1, 0.2)])
        check(moved)
        assert gap(shape, structure.add_node(shape, 0.3)[0]) < 1e-9


def test_nodes_carry_handles_and_handles_turn_their_opposites(drawn):
    shape = drawn("wave")
    close(
        dragging.move(shape, [3], (1, 1))[0].points[1:6], [(1, 2), (4, 3), (5, 1), (6, -1), (7, -2)]
    )
    close(dragging.move(shape, [4], (2, 2))[0].points[[2, 4]], [(1, 0), (7, 0)])
    close(dragging.move(shape, [7], (0, -4))[0].points[5], (8 - 5**0.5, 0))
    close(dragging.move(shape, [10], (1, 1))[0].points[8], (11, 1))
    close(dragging.move(shape, [2, 4], (1, 1))[0].points[3], (5, 1))


def test_a_corner_stays_one_when_its_handles_are_dragged_into_line(drawn):
    moved = dragging.move(drawn("wave"), [10], (0, -4))[0]
    assert outline_of(moved).kind_at(9) == CORNER
    assert outline_of(replace(moved, node_kinds=None)).kind_at(9) == SYMMETRIC


def test_a_smooth_node_keeps_its_handle_in_line_with_a_straight_segment(drawn):
    shape = drawn("mixed")
    close(dragging.move(shape, [4], (1, 5))[0].points[4], (9, 0))
    swung = dragging.move(shape, [0], (6, -6))[0]
    close(swung.points[:5], [(6, -6), (6, -4), (6, -2), (6, 0), (6, 2)])


def test_a_shared_handle_stays_shared_unless_a_node_would_kink(drawn):
    moved, index = dragging.move(drawn("quadratic"), [1], (1, 1))
    assert (moved.points.tolist(), index.tolist()) == ([[0, 0], [3, 4], [4, 0]], [1])
    moved, index = dragging.move(drawn("quadratics"), [1], (1, 1))
    assert index.tolist() == [1, 2]
    t = np.linspace(0, 1, 9)
    close(curve_of(moved)(t), curve_of(drawn("M0 0 Q3 4 4 0"))(t))
    check(moved)


@pytest.mark.parametrize("name", PATHS)
def test_adding_nodes_keeps_the_curve_and_deleting_them_restores_the_points(drawn, name):
    shape = drawn(name)
    end = curve_of(shape).domain[1]
    for share in (0.03, 0.43, 0.97):
        more, node = structure.add_node(shape, share * end)
        assert gap(shape, more) < 1e-9
        if name != "retracted":
            close(more.points[node], curve_of(shape)(share * end))
            close(structure.delete_nodes(more, [node]).points, shape.points, 1e-9)
        most, _ = structure.add_node(more, 0.011 * curve_of(more).domain[1])
        nodes = outline_of(most).nodes
        new = [k for k in nodes if not (most.points[k] == shape.points).all(axis=1).any()]
        assert len(new) == 2 and gap(shape, structure.delete_nodes(most, new)) < 1e-8
    assert structure.add_node(shape, 0) == (shape, 0)


def test_deleting_a_node_of_a_circle_gives_the_best_cubic_half(drawn):
    shape = drawn("circle")
    for node in (0, 2):
        fewer = structure.delete_nodes(shape, [node])
        # Handles of 4/3 of the radius, the usual choice, stray by 1.8% of it.
        assert len(outline_of(fewer).nodes) == 3 and gap(shape, fewer) < 0.015 * 5
        assert (outline_of(fewer).kinds != CORNER).all()


def test_deleting_ends_corners_and_everything(drawn):
    close(structure.delete_nodes(drawn("wave"), [0, 1, 12]).points, drawn("wave").points[3:10])
    close(structure.delete_nodes(drawn("polygon"), [0]).points, [(4, 0), (4, 3), (0, 3)])
    close(structure.delete_nodes(drawn("cubic"), [0]).points, [(4, 0)])
    assert len(structure.delete_nodes(drawn("mixed"), range(15))) == 0


@pytest.mark.parametrize("name", ["wave", "quadratic", "quadratics", "circle", "loop"])
def test_a_bent_segment_passes_through_the_pointer(drawn, name):
    shape = drawn(name)
    target = curve_of(shape)(0.3) + np.array([0.5, 0.7])
    bent = dragging.bend(shape, 0.3, target)
    close(curve_of(bent)(0.3), target)
    close(bent.points[outline_of(bent).nodes], shape.points[outline_of(shape).nodes])
    check(bent)


def test_a_polygon_bends_into_cubics_and_straightens_back(drawn):
    shape = drawn("polygon")
    bent = dragging.bend(shape, 5.5, (5, 1.5))
    close(curve_of(bent)(1.5), (5, 1.5))
    assert outline_of(bent).straight.tolist() == [True, False, True, True]
    back = dragging.straighten(bent, 1.5)
    assert back.curves == shape.curves and (back.points == shape.points).all()


def test_t_finds_its_segment_past_coincident_points():
    shape = cc.Shape.of([(0, 0), (2, 0), (2, 0), (2, 2)], ["linear"])
    more, node = structure.add_node(shape, 3)
    assert (node, more.points[node].tolist()) == (3, [2, 1])


@pytest.mark.parametrize("name", ["wave", "quadratics", "polygon", "mixed", "retracted", "loop"])
@pytest.mark.parametrize("kind", NodeKind)
def test_any_inner_node_takes_any_kind(drawn, name, kind):
    shape = drawn(name)
    nodes = outline_of(shape).nodes
    for number in range(len(nodes)) if shape.closed else range(1, len(nodes) - 1):
        changed = dragging.set_kind(shape, [nodes[number]], kind)
        assert outline_of(changed).kinds[number] == kind
        close(changed.points[outline_of(changed).nodes], shape.points[nodes])
        assert kind != CORNER or (changed.points == shape.points).all()
        check(changed)


def test_the_pen(drawn):
    pen = Pen.start(cc.Shape.of([(9, 9)], ["hobby"], name="Leaf")).append((0, 0)).append((4, 0))
    assert pen.shape.curves[0].scheme == "linear"
    shape = pen.append((6, 3), handle=(6, 5)).append((0, 6)).close()
    expected = drawn("M0 0 L4 0 C4 0 6 1 6 3 C6 5 0 6 0 6Z")
    close(shape.points, expected.points)
    assert (shape.name, shape.closed, shape.curves) == ("Leaf", True, expected.curves)
    round_pen = Pen.start(shape).append((1, 0), (1, 1)).append((-1, 0), (-1, -1))
    close(round_pen.close().points, [(1, 0), (1, 1), (-1, 1), (-1, 0), (-1, -1), (1, -1)])
    close(round_pen.close((1, 2)).points[[1, -1]], [(1, 2), (1, -2)])
    close(Pen(drawn("quadratic")).append((6, 0)).shape.points[2:], [(4, 0), (5, 0), (6, 0)])
    with pytest.raises(cc.CurveError, match="two nodes"):
        Pen.start(shape).append((0, 0)).close()


@pytest.mark.parametrize("name", PATHS)
def test_opening_and_closing_undo_each_other(drawn, name):
    shape = drawn(name)
    other = structure.set_closed(shape, not shape.closed)
    assert other.closed != shape.closed
    opened, closed = (other, shape) if shape.closed else (shape, other)
    assert cc.nearest(curve_of(closed), along(curve_of(opened)))[1].max() < 1e-9
    back = structure.set_closed(other, shape.closed)
    close(back.points, shape.points)
    assert back.curves == shape.curves


def test_a_simplified_curve_becomes_an_outline_with_the_shapes_fields():
    spec = cc.CurveSpec("pchip", color=3)
    shape = cc.Shape.of(graph(0), ["linear", spec], name="Wing", mode="function", labels=("a", "b"))
    curve = cc.simplify(shape.build()[1], 0.2)
    made = structure.from_curve(shape, curve, 1)
    assert (made.name, made.labels, made.curves[0].color) == ("Wing", ("a", "b"), 3)
    close(curve_of(made).pieces, curve.pieces)
    check(made)


def test_a_shape_moves_whole_with_its_lattice():
    lattice = Lattice.around(graph(0), "bilinear", (2, 2))
    shape = cc.Shape.of(graph(0), ["hobby"], lattice=replace(lattice, nodes=lattice.nodes**2))
    close(dragging.translate(shape, (3, 4)).bent.points, shape.bent.points + np.array([3, 4]))


def random_edit(shape, rng):
    found, curve = outline_of(shape), curve_of(shape)
    t, offset = rng.uniform(*curve.domain), rng.normal(size=2)
    some = rng.choice(len(shape), rng.integers(1, 4))
    match rng.integers(9):
        case 0 | 1:
            moved, index = dragging.move(shape, some, offset)
            assert (outline_of(moved).kinds == found.kinds).all() or len(moved) != len(shape)
            assert outline_of(moved).straight[found.straight].all()
            nodes = np.isin(index, outline_of(moved).nodes)
            for point in moved.points[index[nodes]] - offset:
                assert np.abs(shape.points - point).max(axis=1).min() < 1e-9
            return moved
        case 2:
            more = structure.add_node(shape, t)[0]
            assert cc.nearest(curve, along(curve_of(more), 23))[1].max() < 1e-8
            return more
        case 3 if len(found.nodes) > 2:
            fewer = structure.delete_nodes(shape, rng.choice(found.nodes))
            assert len(outline_of(fewer).nodes) == len(found.nodes) - 1
            return fewer
        case 4:
            return dragging.bend(shape, t, curve(t) + offset)
        case 5 if len(found.nodes) > 1:
            return dragging.straighten(shape, t)
        case 6:
            return dragging.set_kind(shape, some, NodeKind(rng.integers(1, 4)))
        case 7 if len(found.nodes) > 2:
            return structure.set_closed(shape, not shape.closed)
        case 8 if not shape.closed:
            point = shape.points[-1] + 3 * offset
            pen = Pen(shape).append(point, point + rng.integers(2) * rng.normal(size=2))
            return pen.close() if rng.integers(2) else pen.shape
    return shape


@pytest.mark.parametrize("name", PATHS)
def test_random_edits_leave_a_true_outline(drawn, name, tmp_path):
    for seed in range(2):
        shape, rng = drawn(name), np.random.default_rng([seed, len(PATHS[name])])
        for _ in range(25):
            shape = random_edit(shape, rng)
            check(shape)
        assert shape.name == "Leaf"
        cc.save(cc.Document((shape,)), tmp_path / "edited.json")
        (loaded,) = cc.load(tmp_path / "edited.json").shapes
        assert (outline_of(loaded).kinds == outline_of(shape).kinds).all()


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("points", [[], [(1, 2)]])
def test_an_outline_without_a_segment(points, closed):
    shape = cc.Shape.of(points, ["linear"], closed=closed)
    found = outline_of(shape)
    assert (len(found.nodes), len(found.handles), len(found.straight)) == (len(points), 0, 0)
    assert dragging.set_kind(shape, found.nodes, SMOOTH) is shape
    assert len(structure.delete_nodes(shape, found.nodes)) == 0
    with pytest.raises(cc.CurveError, match="no segment"):
        dragging.bend(shape, 0, (1, 1))
