"""Selecting, moving, scaling, copying, breaking and joining whole shapes."""

import ezdxf
import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication

import curvecore as cc
from curvecore.figure.frame import KNOB, FrameHandles
from curvecore.figure.palette import LIGHT
from tests.app.driver import CONTROL, SHIFT

WASHER = '<path id="washer" fill="teal" d="M10 10H40V40H10ZM20 20V30H30V20Z"/>'
DROP = '<path id="drop" fill="red" d="M60 10C70 25 70 40 60 40C50 40 50 25 60 10Z"/>'
WIRE = '<path id="wire" fill="none" stroke="#000" d="M80 10L90 20L80 30L90 40"/>'
PAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 0 100 50">'
PX = 96 / 25.4


@pytest.fixture
def at(user, tmp_path):
    """Opens the drawing, and gives the pixel of a place on its page."""
    (tmp_path / "parts.svg").write_text(f"{PAGE}{WASHER}{DROP}{WIRE}</svg>")
    user.drop(tmp_path / "parts.svg")
    user.keys("Ctrl+-")
    return lambda x, y: user.pixel((x * PX, -y * PX))


def on_page(user, index):
    return user.session.document.shapes[index].points * (1, -1) / PX


def fields(user):
    form = user.window.sidebar.shape.placement.form
    return [float(form.fields[name].line.text()) for name in ("x", "y", "width", "height")]


def type_into(user, name, text):
    user.enter(user.window.sidebar.shape.placement.form, name, text)


def handle(user, side):
    handles = FrameHandles.of(user.session.frame, user.canvas.view)
    return handles.pixels[handles.sides.index(side)]


def is_tinted(user, pixel):
    x, y = np.round(pixel).astype(int)
    return np.ptp(user.picture()[y, x]) > 20


def test_a_part_in_millimetres_gets_another_hole_at_a_typed_place(user, tmp_path):
    part = ezdxf.new(units=ezdxf.units.MM)
    part.modelspace().add_lwpolyline([(0, 0), (80, 0), (80, 40), (0, 40)], close=True)
    part.modelspace().add_circle((15, 20), 4)
    part.saveas(tmp_path / "part.dxf")
    user.drop(tmp_path / "part.dxf")
    user.click(user.pixel((15, 20)))
    assert fields(user) == [15, 20, 8, 8]
    user.keys("Ctrl+D")
    type_into(user, "x", "2.5in")
    type_into(user, "y", "12mm")
    assert fields(user) == [63.5, 12, 8, 8] and user.session.history.count() == 3
    user.export("DXF", tmp_path / "out.dxf")
    written = ezdxf.readfile(tmp_path / "out.dxf")
    holes = [(*c.dxf.center.vec2, c.dxf.radius) for c in written.modelspace().query("CIRCLE")]
    assert np.array(holes) == pytest.approx(np.array([(15, 20, 4), (63.5, 12, 4)]))
    assert written.units == ezdxf.units.MM


def test_several_shapes_are_selected_moved_nudged_and_deleted(user, at):
    session, before = user.session, [on_page(user, index) for index in range(4)]
    user.click(at(60, 30))
    user.click(at(15, 15), keys=SHIFT)
    assert session.whole == (0, 1, 2) and fields(user)[:2] == [10, 10]
    user.drag(at(15, 15), at(20, 15) - at(15, 15))
    user.keys("Shift+Down")
    moves = [on_page(user, index) - old for index, old in enumerate(before)]
    assert np.ptp(np.vstack(moves[:3]), axis=0).max() < 1e-9 and not moves[3].any()
    assert moves[0][0, 0] == pytest.approx(5, abs=0.2) and moves[0][0, 1] > 0
    user.keys("Del")
    assert [shape.name for shape in session.document.shapes] == ["wire"]
    user.keys("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert np.array_equal(on_page(user, 0), before[0]) and not session.history.canUndo()
    user.click(at(45, 2))
    user.drag(at(35, 10) - (0, 2), at(95, 45) - at(35, 10), keys=SHIFT)
    assert session.whole == (2, 3)
    rows = user.window.sidebar.items
    user.click(rows.visualItemRect(rows.item(0)).center().toTuple(), rows, CONTROL)
    assert session.whole == (0, 2, 3) and len(rows.selectedItems()) == 3


def test_the_frame_scales_and_turns_and_a_double_click_goes_to_the_nodes(user, at):
    user.click(at(85, 15))
    user.drag(handle(user, (1, -1)), at(10, 0) - at(0, 0), keys=SHIFT)
    assert fields(user) == pytest.approx([80, 10, 20, 60], abs=0.5)
    user.keys("Ctrl+Z")
    knob, centre = handle(user, KNOB), at(85, 25)
    user.drag(knob, centre + (-100, 3) - knob, keys=SHIFT)
    assert on_page(user, 3) == pytest.approx(np.array([(70, 30), (80, 20), (90, 30), (100, 20)]))
    user.keys("Ctrl+Z")
    user.double_click(at(85, 15))
    assert user.session.whole is None and user.window.commands["edit-nodes"].isChecked()
    user.drag(at(75, 5), at(95, 25) - at(75, 5), keys=SHIFT)
    type_into(user, "width", "5")
    assert on_page(user, 3) == pytest.approx(np.array([(80, 10), (85, 20), (80, 30), (90, 40)]))


def test_a_mirrored_hole_stays_a_hole(user, at):
    user.double_click(at(25, 20))
    user.keys("Ctrl+A", "Shift+H")
    assert user.session.history.count() == 1 and user.session.focus.item == 1
    assert is_tinted(user, at(14, 14)) and not is_tinted(user, at(24, 24))


def test_the_copy_of_a_hole_is_another_hole_in_the_same_path(user, at, tmp_path):
    user.click(at(25, 20))
    user.click(at(30, 25))
    assert user.session.whole == (1,)
    user.keys("Ctrl+D")
    type_into(user, "width", "4")
    type_into(user, "x", "12")
    assert is_tinted(user, at(18, 24)) and not is_tinted(user, at(14, 24))
    cc.save(user.session.document, tmp_path / "saved.json")
    user.session.start(cc.load(tmp_path / "saved.json"), "again")
    user.export("SVG drawing", tmp_path / "out.svg")
    washer = WASHER.replace('Z"', 'Z M12 20 L12 30 L16 30 L16 20 Z"')
    assert (tmp_path / "out.svg").read_text() == f"{PAGE}{washer}{DROP}{WIRE}</svg>"


def test_a_drawing_from_nothing_is_given_a_unit(user, tmp_path):
    user.keys("Shift+D")
    for pixel in ((300, 100), (500, 100), (500, 300), (300, 100)):
        user.click(pixel)
    panel = user.window.sidebar.shape.placement
    type_into(user, "width", "12mm")
    assert "no unit" in panel.form.refusal.text()
    user.choose(panel.unit, "unit", "mm")
    type_into(user, "width", "0.5in")
    user.choose(panel.unit, "unit", "cm")
    cc.save(user.session.document, tmp_path / "saved.json")
    saved = cc.load(tmp_path / "saved.json")
    assert saved.unit == "cm" and np.ptp(saved.shapes[0].points[:, 0]) == pytest.approx(1.27)


def test_breaking_and_joining_change_only_that_path(user, at, tmp_path):
    user.double_click(at(85, 15))
    user.right_click(at(90, 20), "Break")
    assert [len(shape) for shape in user.session.document.shapes[3:]] == [2, 3]
    user.drag(at(90, 20), at(5, 0) - at(0, 0))
    user.keys("Shift+J")
    assert on_page(user, -1)[:, 0] == pytest.approx([80, 95, 90, 80, 90], abs=0.2)
    user.export("SVG drawing", tmp_path / "out.svg")
    text = (tmp_path / "out.svg").read_text()
    assert text.startswith(PAGE + WASHER + DROP) and text.count("<path") == 3


def test_a_shape_that_is_cut_pastes_whole_into_another_window(user, at, open_window):
    originals = user.session.document.shapes[:3]
    user.drag(at(5, 5), at(75, 45) - at(5, 5), keys=SHIFT)
    user.keys("Ctrl+X")
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text().count("<path") == 2 and copied.hasFormat("image/svg+xml")
    assert len(user.session.document.shapes) == 1
    other = open_window()
    other.keys("Ctrl+V")
    assert other.session.whole == (0, 1, 2) and other.session.workspace == "drawing"
    for old, new in zip(originals, other.session.document.shapes, strict=True):
        assert np.array_equal(old.points, new.points) and old.curves == new.curves
    assert is_tinted(other, other.pixel((14 * PX, -14 * PX)))
    assert not is_tinted(other, other.pixel((24 * PX, -24 * PX)))
    assert other.has_color_near(other.pixel((10 * PX, -25 * PX)), LIGHT["accent"])


def test_path_data_pastes_as_an_outline_and_a_series_copies_as_a_table(user):
    user.load([(0, 1), (1, 3), (2, 2)], ["pchip"], workspace="data", mode="function")
    user.button("Through points")
    user.keys("Ctrl+C")
    assert list(map(float, QGuiApplication.clipboard().text().split()[2:])) == [0, 1, 1, 3, 2, 2]
    user.keys("Ctrl+V", "Ctrl+D")
    assert [shape.curves[0].scheme for shape in user.session.document.shapes] == ["pchip"] * 3
    assert len({shape.color for shape in user.session.document.shapes}) == 3
    QGuiApplication.clipboard().setText("M0 0C1 2 3 2 4 0")
    user.keys("Ctrl+V")
    assert user.shape.build()[0](0.5) == pytest.approx((2, -1.5)) and user.session.arranging


@pytest.mark.parametrize("keys", ["Ctrl+C", "Ctrl+X"])
def test_a_hole_that_is_pasted_is_a_hole_again(user, at, keys):
    user.session.select(whole=[1])
    user.keys(keys, "Ctrl+V")
    type_into(user, "x", "11")
    assert not is_tinted(user, at(15.5, 22.5)) and is_tinted(user, at(35.5, 22.5))
    washer, *_, hole = user.session.document.shapes
    assert hole.origin.path == washer.origin.path
    user.canvas.setFocus()
    user.session.select(whole=[0, user.session.focus.item])
    user.keys("Ctrl+C", "Ctrl+V")
    assert user.session.document.shapes[-1].origin.path != washer.origin.path
