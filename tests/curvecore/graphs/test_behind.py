"""The picture behind the curves: where it lies, how it is stored, and what follows its axes."""

import json
import struct
import zlib
from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.document.conversion import convert_column
from curvecore.document.underlay import PNG_SIGNATURE, Underlay
from curvecore.formats.json.document import decode, encode
from curvecore.formats.snapshot import Snapshot, decode_snapshot, encode_snapshot
from curvecore.graphs import picks
from curvecore.graphs.behind import registered, with_underlay_converted
from curvecore.graphs.taking import with_graph, with_values_agreeing

FRAME = ((50.0, 250.0), (350.0, 250.0), (50.0, 50.0))
TURNED = ((50.0, 250.0), (350.0, 240.0), (43.0, 50.0))


def png(width=400, height=300):
    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(bytes(401 * 300)), b"IEND"
    return PNG_SIGNATURE + b"".join(
        struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks
    )


UNDERLAY = Underlay(png(), FRAME, (0.0, 30.0), (1.0, 100.0), log_y=True)


def graph(name="25 mA", value=25):
    line = cc.CurveSpec("linear", {"space": "log-y"})
    shape = cc.Shape.of([(0, 1), (15, 10), (30, 100)], [line], mode="function")
    return with_graph(cc.Document(), [replace(shape, name=name, value=value)], UNDERLAY)[0]


@pytest.mark.parametrize("frame", [FRAME, TURNED])
@pytest.mark.parametrize("x", [(10.0, 40.0), (40.0, 10.0)])
@pytest.mark.parametrize("log", [(False, True), (False, False), (True, True)])
def test_a_spot_in_the_picture_lies_at_its_values(frame, x, log):
    origin, x_end, y_end = np.array(frame)
    column, row = np.round(origin + (x_end - origin) / 3 + (y_end - origin) / 2).astype(int)
    pixels = np.full((300, 400, 3), 255, np.uint8)
    pixels[row - 2 : row + 2, column - 2 : column + 2] = 0
    mark = registered(replace(UNDERLAY, frame=frame, x=x), pixels, log, dark=False)
    middle = np.argwhere(mark.rgba[..., 0] == 0).mean(axis=0) + 0.5
    first, last = np.where(log, np.log(np.abs(mark.corners)), mark.corners)
    place = first + (last - first) * (middle / mark.rgba.shape[:2])[::-1]
    found = np.where(log, np.exp(place), place)
    assert found == pytest.approx([x[0] + (x[1] - x[0]) / 3, 10], rel=0.015)


def test_on_dark_paper_black_ink_is_light_and_red_stays_red():
    pixels = np.full((300, 400, 3), 255, np.uint8)
    pixels[0, :2] = (0, 0, 0), (255, 0, 0)
    ink, red, paper = registered(UNDERLAY, pixels, (False, True), dark=True).rgba[0, :3, :3]
    assert ink.min() == red[0] == 255 and max(*red[1:], *paper) < 40


@pytest.mark.parametrize(
    ("axis", "formula", "expected"),
    [
        (0, "x+273.15", {"x": (273.15, 303.15)}),
        (0, "10^(x/10)", {"x": (1, 1000), "log_x": True}),
        (1, "1000/y", {"y": (1000, 10)}),
        (1, "log10(y)", {"y": (0, 2), "log_y": False}),
        (1, "y+1", None),
        (1, "y*(x+1)", None),
    ],
)
def test_the_picture_follows_a_conversion_or_is_put_away(axis, formula, expected):
    before = graph()
    after = before.with_item(0, convert_column(before.shapes[0], axis, formula))
    after, words = with_underlay_converted(before, after, axis, formula)
    assert after.underlay == (expected and replace(UNDERLAY, **expected))
    assert ("removed" in words) == (expected is None)


def test_the_picture_is_hidden_when_only_some_series_are_converted():
    before = replace(graph(), shapes=graph().shapes + graph().shapes)
    after = before.with_item(0, convert_column(before.shapes[0], 0, "2x"))
    after, words = with_underlay_converted(before, after, 0, "2x")
    assert not after.underlay.visible and "hidden" in words
    corrected, _ = with_graph(after, [], replace(UNDERLAY, x=(0.0, 3.0)))
    assert [shape.points[-1, 0] for shape in corrected.shapes] == pytest.approx([60, 3])


def test_correcting_the_axes_moves_only_what_was_read_off_the_picture():
    own = cc.Shape.of([(1, 2), (3, 4)])
    document = replace(graph(), shapes=(*graph().shapes, own))
    document, _ = with_graph(document, [], replace(UNDERLAY, x=(6.0, 0.0), y=(0, 8), log_y=False))
    (curve,) = document.shapes[0].build()
    assert cc.y_at(curve, [0, 1.5, 6]) == pytest.approx([8, 6, 0])
    assert document.shapes[1] is own and not document.view.log_y


def test_a_later_curve_brings_the_values_into_one_unit():
    document, _ = with_graph(graph(), graph("1 A", 1).shapes, UNDERLAY)
    assert [shape.value for shape in with_values_agreeing(document, 1).shapes] == [0.025, 1]


def test_files_and_journals_keep_the_picture():
    assert decode(encode(graph())).underlay == UNDERLAY
    assert decode_snapshot(encode_snapshot(Snapshot(graph(), ""))).document.underlay == UNDERLAY


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"png": png()[:-5]}, "damaged"),
        ({"png": png().replace(b"IDATx", b"IDATy")}, "damaged"),
        ({"png": png(9000, 9000)}, "limit is 40 million"),
        ({"y": (0.0, 1.0)}, "above zero"),
        ({"frame": FRAME[:2]}, "three corners"),
        ({"x": ("0", "1")}, "must hold numbers"),
    ],
)
def test_a_damaged_picture_is_refused(change, message):
    text = encode(replace(graph(), underlay=replace(UNDERLAY, **change)))
    with pytest.raises(cc.CurveError, match=f"underlay: .*{message}"):
        decode(text)


def test_text_that_is_not_base_64_is_refused():
    record = json.loads(encode(graph()))
    record["underlay"]["png"] = "é!"
    with pytest.raises(cc.CurveError, match="damaged"):
        decode(json.dumps(record))


def test_corners_on_inner_ticks_still_trace_to_the_printed_frame():
    printed = np.array(FRAME)
    moved = picks.with_corner(printed, 1, np.array([300.0, 240.0]), square=True)
    assert moved == pytest.approx(np.array([(50, 240), (300, 240), (50, 50)]))
    assert picks.reach(moved, [printed]) == pytest.approx(printed)
