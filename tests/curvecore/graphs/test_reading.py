"""Graphs drawn here from formulas, in the styles of several makers, and read back."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import curvecore as cc
from curvecore.graphs.reader import read_graphs
from curvecore.tables.series.values import values_in_names
from scripts.pdf_writer import BLACK, WHITE, Axes, Sheet, numbers, pdf_of

FRAME = (100, 400, 320, 580)
X = np.linspace(0, 10, 201)
RED, BLUE = (0.8, 0, 0), (0, 0, 0.8)


def rising(x, k=1):
    return 20 * k * np.tanh(x / 3) + x


@pytest.fixture
def read(tmp_path):
    def graphs_of(*sheets):
        (tmp_path / "sheet.pdf").write_bytes(pdf_of(*sheets))
        return read_graphs(tmp_path / "sheet.pdf")

    return graphs_of


@pytest.fixture
def axes():
    return plain(Sheet())


def plain(sheet, frame=FRAME, **grid):
    return Axes(sheet, frame, range(0, 11, 2), range(0, 101, 20)).grid(**grid).numbers(0).numbers(1)


def error(axes, shape, x, y):
    """The greatest distance between the shape and the truth, either way, in shares of the frame."""

    def dense(places):
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(places, axis=0).T))]
        at = np.linspace(0, along[-1], 8000)
        sides = np.subtract(axes.frame[2:], axes.frame[:2])
        return np.column_stack([np.interp(at, along, column) for column in places.T]) / sides

    found, true = dense(axes.at(*shape.points.T)), dense(axes.at(x, y))
    return max(KDTree(found).query(true)[0].max(), KDTree(true).query(found)[0].max())


def names(graph):
    return [(shape.name, shape.value) for shape in graph.shapes]


def test_a_family_is_read_with_its_axes_names_and_caption(read, axes):
    axes.names("Voltage (V)", "Current (mA)", "Figure 7. Output")
    for k, celsius in ((3, 125), (1, -40), (2, 25)):
        axes.plot(X, rising(X, k))
        axes.label(7, rising(8, k) + 4, f"T = {celsius}°C")
    axes.label(0.5, 90, "Vcc = 5 V")
    (graph,) = read(Sheet(), axes.sheet)
    assert (graph.page, graph.title, graph.notes) == (2, "Figure 7. Output", ())
    assert (graph.x, graph.y) == ((0, 10, False), (0, 100, False))
    assert graph.frame == pytest.approx(FRAME, abs=1e-3)
    assert names(graph) == [("T = -40°C", -40), ("T = 25°C", 25), ("T = 125°C", 125)]
    for k, shape in enumerate(graph.shapes, 1):
        assert shape.function and shape.labels == ("Voltage (V)", "Current (mA)")
        assert error(axes, shape, X, rising(X, k)) < 1e-3 and len(shape) < 30
        assert shape.curves == (cc.CurveSpec("linear", color=k - 1),)


@pytest.mark.parametrize(
    "texts",
    [
        "0.01 0.1 1 10 100 1,000",
        "0,01 0,1 1 10 100 1000",
        "10m 100m 1 10 100 1k",
        "1.0E-02 1.0E-01 1.0E+00 1.0E+01 1.0E+02 1.0E+03",
        "10mA 100mA 1A 10A 100A 1kA",
        "powers",
    ],
)
def test_log_axes_however_their_numbers_are_spelled(read, texts):
    axes = Axes(Sheet(), FRAME, [1, 10, 100], 10.0 ** np.arange(-2, 4), "xy").grid().numbers(0)
    if texts == "powers":
        for up in axes.places(1, axes.ticks[1]):
            axes.sheet.text(88, up - 3, "10", align=1)
        for power, up in zip(range(-2, 4), axes.places(1, axes.ticks[1])):
            axes.sheet.text(88, up + 0.5, str(power), 6)
    else:
        axes.numbers(1, texts.split())
    axes.plot([1, 100], [0.03, 300])
    (graph,) = read(axes.sheet)
    assert (graph.x, graph.y, graph.notes) == ((1, 100, True), (0.01, 1000, True), ())
    assert len(graph.shapes[0]) == 2
    assert cc.y_at(graph.shapes[0].build()[0], 10) == pytest.approx(3, rel=1e-4)
    assert graph.document().view.log_x


def test_labels_that_sit_off_their_ticks_are_snapped(read):
    axes = Axes(Sheet(), FRAME, range(0, 11, 2), 10.0 ** np.arange(5), "y").grid().numbers(0)
    for value, up in zip(axes.ticks[1], axes.places(1, axes.ticks[1])):
        axes.sheet.text(96, up - 5.5, f"{value:g}", align=1)
    axes.plot(X, 2 * 2**X)
    assert read(axes.sheet)[0].y == (1, 10_000, True)


def test_a_drawn_minus_and_a_factor_count(read):
    axes = Axes(Sheet(), FRAME, range(0, 11, 2), range(-8, -1, 2)).grid().numbers(0)
    axes.numbers(1, ["8", "6", "4", "2"])
    for up in axes.places(1, axes.ticks[1]):
        axes.sheet.fill([(86, up - 0.3), (91, up - 0.3), (91, up + 0.3), (86, up + 0.3)])
    axes.sheet.text(100, 584, "1e-3")
    axes.plot(X, X / 2 - 7.5)
    assert read(axes.sheet)[0].y == (-0.008, -0.002, False)


def test_a_minus_with_the_code_of_a_digit_is_still_a_minus(tmp_path):
    axes = Axes(Sheet(), FRAME, range(0, 11, 2), range(-8, -1, 2)).grid().numbers(0)
    axes.numbers(1, ["–8", "–6", "–4", "–2"]).plot(X, X / 2 - 7.5)
    table = "begincmap 1 beginbfchar <96> <0032> endbfchar endcmap"
    stream = f"<< /Length {len(table)} >>\nstream\n{table}\nendstream"
    (tmp_path / "minus.pdf").write_bytes(pdf_of(axes.sheet, to_unicode=stream))
    assert read_graphs(tmp_path / "minus.pdf")[0].y == (-8, -2, False)


def test_a_negative_log_axis_gives_magnitudes_and_says_so(read):
    axes = Axes(Sheet(), FRAME, range(0, 11, 2), [0.1, 1, 10, 100], "y").grid().numbers(0)
    axes.numbers(1, ["-0.1", "-1", "-10", "-100"]).names("V (V)", "I (A)").plot(X, 0.2 + X**2 / 2)
    (graph,) = read(axes.sheet)
    assert (graph.y, graph.labels[1]) == ((0.1, 100, True), "-I (A)")
    assert "without sign" in graph.notes[0]


def test_a_curve_is_cut_to_the_frame_and_not_bridged_where_it_leaves(read, axes):
    axes.sheet.line(axes.at([-2, 5, 12], [-20, 120, -20]))
    first, second = read(axes.sheet)[0].shapes
    ends = sorted(shape.points.tolist() for shape in (first, second))
    assert np.allclose(ends, [[(0, 20), (4, 100)], [(6, 100), (10, 20)]], atol=1e-3)


@pytest.mark.parametrize("style", ["segments", "shuffled", "dashes", "clips"])
def test_curves_in_pieces_are_joined_and_those_with_one_origin_are_not(read, style):
    axes = plain(Sheet(), width=1.2, colour=BLACK)
    x = X[::2]
    pieces = [axes.at(x, rising(x, k))[n : n + 2] for k in (1, 3) for n in range(len(x) - 1)]
    if style == "shuffled":
        pieces = [pieces[n][:: (-1) ** int(n)] for n in np.random.default_rng(0).permutation(200)]
    if style == "dashes":
        pieces = [piece for n, piece in enumerate(pieces) if n % 100 % 4 != 2]
    for piece in pieces if style != "clips" else ():
        axes.sheet.line(piece)
    for k in (1, 3) if style == "clips" else ():
        for left, right in ((100, 170), (170, 320)):
            axes.sheet.line(axes.at(x, rising(x, k)), clip=(left, 400, right, 580))
    shapes = sorted(read(axes.sheet)[0].shapes, key=lambda shape: shape.points[-1, 1])
    assert len(shapes) == 2
    assert max(error(axes, s, X, rising(X, k)) for s, k in zip(shapes, (1, 3))) < 1.2e-3


def test_dense_noise_is_not_taken_for_upright_lines(read, axes):
    axes.plot(np.linspace(5, 6, 400), 50 + 20 * (-1) ** np.arange(400))
    (shape,) = read(axes.sheet)[0].shapes
    assert np.ptp(shape.points, axis=0) == pytest.approx([1, 40], abs=0.01)


def test_beziers_under_a_transform_follow_their_formula(read, axes):
    axes.sheet.raw(
        f"q 22 0 0 1.8 100 400 cm 0.2 w 0 0 m {numbers(10 / 3, 0, 20 / 3, 0)} 10 90 c S Q"
    )
    assert error(axes, read(axes.sheet)[0].shapes[0], X, 0.09 * X**3) < 1e-3


def test_level_curves_stay_and_a_dotted_grid_goes(read):
    axes = Axes(Sheet(), FRAME, range(0, 11, 2), range(0, 101, 20)).numbers(0).numbers(1)
    axes.sheet.line([(100, 580), (100, 400), (320, 400)], 0.5)
    for up in axes.places(1, axes.ticks[1][1:]):
        for across in range(100, 320, 3):
            axes.sheet.line([(across, up), (across + 0.4, up)], 0.3)
    for across in axes.places(0, axes.ticks[0]):
        axes.sheet.line([(across, 400), (across, 404)], 0.5)
    for level in (33, 40, 71):
        axes.plot([0, 10], [level, level])
    assert [shape.points[0, 1] for shape in read(axes.sheet)[0].shapes] == pytest.approx(
        [33, 40, 71]
    )


def test_a_step_is_a_function_and_a_loop_is_not(read, axes):
    axes.plot([0, 4, 4, 9], [10, 12, 30, 35])
    angle = np.linspace(0, 2 * np.pi, 200)
    axes.plot(5 + 3 * np.cos(angle), 70 + 20 * np.sin(angle))
    step, loop = read(axes.sheet)[0].shapes
    assert step.function and cc.y_at(step.build()[0], 4.01) == pytest.approx(30.01, abs=0.01)
    assert not loop.function
    assert error(axes, loop, 5 + 3 * np.cos(angle), 70 + 20 * np.sin(angle)) < 1e-3


def test_arrows_name_curves_and_are_left_out(read, axes):
    for k in (2, 2.2, 2.4):
        axes.plot(X, rising(X, k))
    for k, x, text in ((2, 2, "100 µs"), (2.2, 5, "1 ms"), (2.4, 8, "1 s")):
        axes.label(x, 90, text, 0.5)
        axes.arrow((x, 86), (x + 0.3, rising(x + 0.3, k)))
    (graph,) = read(axes.sheet)
    assert names(graph) == [("100 µs", 1e-4), ("1 ms", 1e-3), ("1 s", 1)]
    assert error(axes, graph.shapes[1], X, rising(X, 2.2)) < 1e-3


def test_a_label_midway_between_two_curves_names_neither(read, axes):
    axes.plot([0, 10], [41, 43])
    axes.plot([0, 10], [51, 53])
    axes.label(5, 47, "25°C", 0.5)
    assert names(read(axes.sheet)[0]) == [("Curve 1", None), ("Curve 2", None)]


def test_numbered_curves_take_their_names_from_the_key_below(read, axes):
    for k, celsius in ((1, 150), (2, 25)):
        axes.plot(X, rising(X, k))
        axes.label(8, rising(8, k) + 5, f"({k})")
        axes.sheet.text(100, 360 - 11 * k, f"({k}) Tj = {celsius} °C")
    assert names(read(axes.sheet)[0]) == [("Tj = 25 °C", 25), ("Tj = 150 °C", 150)]


@pytest.mark.parametrize("left", [0.5, 10.5], ids=["inside", "outside"])
def test_a_legend_names_curves_and_markers_and_adds_no_data(read, axes, left):
    x = np.array([1, 3, 3, 6, 9])
    axes.plot(X, rising(X), colour=RED)
    axes.plot(X, rising(X, 2), dashes=(4, 2))
    axes.squares(x, [9, 25, 29, 44, 65], BLUE)
    axes.sheet.line(axes.at([left, left + 1], [93, 93]), colour=RED)
    axes.sheet.line(axes.at([left, left + 1], [86, 86]), dashes=(4, 2))
    axes.squares([left + 0.5], [79], BLUE)
    for level, text in ((93, "Typical"), (86, "Maximum"), (79, "Measured")):
        axes.label(left + 1.3, level, text)
    (graph,) = read(axes.sheet)
    assert [shape.name for shape in graph.shapes] == ["Typical", "Maximum", "Measured"]
    assert np.allclose(graph.shapes[2].points, np.c_[x, [9, 25, 29, 44, 65]], atol=1e-3)


def test_a_line_through_markers_is_one_series_with_every_reading(read, axes):
    x = np.arange(1, 10)
    axes.plot(x, 8 * x)
    axes.squares(x, 8 * x)
    (shape,) = read(axes.sheet)[0].shapes
    assert np.allclose(shape.points, np.c_[x, 8 * x], atol=1e-3)


def test_what_is_painted_over_is_not_read(read, axes):
    axes.plot([1, 3], [70, 90])
    axes.label(4.8, rising(5) + 4, "85°C")
    axes.sheet.fill(axes.at([0.5, 7, 7, 0.5], [20, 20, 95, 95]), WHITE)
    axes.plot(X, rising(X))
    axes.label(5, rising(5) + 5, "25°C")
    assert names(read(axes.sheet)[0]) == [("25°C", 25)]


@pytest.mark.parametrize("colour", [RED, BLACK], ids=["coloured", "black"])
def test_a_second_y_axis_is_read_right_or_flagged(read, axes, colour):
    second = Axes(axes.sheet, FRAME, axes.ticks[0], range(-5, 1))
    second.numbers(1, right=True, colour=colour)
    second.plot(X, -X / 3, colour=colour)
    axes.plot(X, rising(X))
    left, right = read(axes.sheet)
    assert (left.y, right.y) == ((0, 100, False), (-5, 0, False))
    assert left.title.endswith("(left axis)") and right.title.endswith("(right axis)")
    assert error(second, right.shapes[0], X, -X / 3) < 1e-3
    assert error(axes, left.shapes[-1], X, rising(X)) < 1e-3
    assert len(left.shapes) == len(right.shapes) == (1 if colour == RED else 2)
    assert ("Nothing says which axis" in left.notes[0]) == (colour == BLACK)


@pytest.mark.parametrize("numbered", [True, False])
def test_an_inset_is_never_put_on_the_outer_scale(read, axes, numbered):
    axes.plot(X, rising(X))
    axes.sheet.fill([(130, 490), (220, 490), (220, 565), (130, 565)], WHITE)
    inset = Axes(axes.sheet, (130, 490, 220, 565), [0, 0.5, 1], [1, 2, 3]).grid()
    if numbered:
        inset.numbers(0).numbers(1)
    inset.plot(X / 10, 1 + X**2 / 60)
    outer, *inner = read(axes.sheet)
    assert len(outer.shapes) == 1 and "inset" in outer.notes[0]
    assert len(inner) == numbered
    assert all(error(inset, graph.shapes[0], X / 10, 1 + X**2 / 60) < 1e-3 for graph in inner)


def test_stacked_graphs_share_their_x_axis(read, axes):
    upper = Axes(axes.sheet, (100, 600, 320, 700), axes.ticks[0], [-1, 0, 1]).grid().numbers(1)
    upper.plot(X, np.sin(X))
    axes.plot(X, rising(X))
    first, second = read(axes.sheet)
    assert first.x == second.x == (0, 10, False)
    assert error(upper, first.shapes[0], X, np.sin(X)) < 1e-3


def test_neighbours_come_row_by_row_with_their_own_scales(read):
    sheet = Sheet()
    for k, (left, bottom) in enumerate([(330, 200), (60, 200), (330, 420), (60, 420)], 1):
        frame = (left, bottom, left + 220, bottom + 180)
        Axes(sheet, frame, range(0, 11, 2), [0, k, 2 * k]).grid().numbers(0).numbers(1).plot(
            X, X / 9
        )
    assert [graph.y.end for graph in read(sheet)] == [8, 6, 4, 2]


def test_an_uneven_axis_is_flagged(read):
    axes = Axes(Sheet(), FRAME, range(0, 11, 2), range(0, 101, 20)).grid().numbers(0)
    axes.numbers(1, ["0", "20", "40", "60", "200", "500"]).plot(X, rising(X))
    assert "200, that does not fit" in read(axes.sheet)[0].notes[0]


def test_no_more_than_thirty_shapes(read, axes):
    for k in range(40):
        axes.plot(X, rising(X, 0.1 * k + 0.1))
    (graph,) = read(axes.sheet)
    assert len(graph.shapes) == 30 and "40 lines" in graph.notes[0]


@pytest.mark.parametrize(
    ("extra", "matrix"),
    [
        ("/CropBox [50 300 500 700]", "1 0 0 1 0 0"),
        ("/Rotate 90", "0 1 -1 0 700 0"),
        ("", "0 1 -1 0 700 0"),
        ("", "0 -1 1 0 -200 600"),
    ],
    ids=["cropped", "rotated", "sideways", "other way"],
)
@pytest.mark.parametrize("whole_page", [False, True])
def test_the_picture_is_registered_to_the_axes(read, extra, matrix, whole_page):
    sheet = Sheet(extra=extra)
    sheet.raw(f"{matrix} cm")
    axes = plain(sheet)
    axes.plot(X, rising(X))
    axes.squares([3], [70], (1, 0, 0))
    (graph,) = read(sheet)
    assert error(axes, graph.shapes[0], X, rising(X)) < 1e-3
    pixels, (origin, x_end, y_end) = graph.picture(150, whole_page=whole_page)
    rows, columns = np.nonzero((pixels == (255, 0, 0)).all(axis=2))
    expected = origin + 0.3 * (x_end - origin) + 0.7 * (y_end - origin)
    assert pixels.dtype == np.uint8
    assert (columns.mean() + 0.5, rows.mean() + 0.5) == pytest.approx(expected, abs=0.6)


@pytest.mark.parametrize("kind", ["filled outlines", "picture"])
def test_a_graph_that_must_be_traced_keeps_its_axes(read, axes, kind):
    if kind == "picture":
        axes.sheet.picture(100, 400, 220, 180)
    else:
        middle = axes.at(X, rising(X))
        axes.sheet.fill([*(middle + (0, 0.6)), *(middle - (0, 0.6))[::-1]])
    (graph,) = read(axes.sheet)
    assert graph.shapes == () and kind in graph.notes[0]
    assert graph.framed and graph.y == (0, 100, False)


def test_graphs_without_numbers_and_scans_are_listed(read):
    axes, scan = Axes(Sheet(), FRAME, range(0, 11, 2), range(0, 101, 20)).grid().numbers(0), Sheet()
    axes.plot(X, rising(X))
    for strip in range(10):
        scan.picture(0, 80 * strip, 595, 80)
    drawn, scanned = read(scan, axes.sheet)
    assert (drawn.x, drawn.y, drawn.shapes) == ((0, 10, False), None, ())
    assert "y axis cannot be read" in drawn.notes[0]
    assert (scanned.page, scanned.framed, scanned.x) == (1, False, None)
    assert scanned.frame == pytest.approx((0, 0, 595, 800), abs=1e-3)


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["TA = +25°C", "-40 °C", "Typical"], [25, -40, None]),
        (["10 mA", "20 mA"], [10, 20]),
        (["10 mA", "1,5 A"], [0.01, 1.5]),
        (["R2 = 1,000 Ω", "CO2", "(1)"], [1000, None, None]),
        (["V = 5 V, T = 25°C", "V = 5 V, T = 85°C"], [25, 85]),
        (["V = 5 V, T = 25°C", "V = 9 V, T = 85°C"], [None, None]),
    ],
)
def test_the_values_in_names(texts, values):
    assert values_in_names(texts) == values


def test_thousands_may_be_set_off_by_a_space(read):
    axes = Axes(Sheet(), FRAME, range(0, 11, 2), range(0, 2501, 500)).grid().numbers(0)
    axes.numbers(1, ["0", "500", "1 000", "1 500", "2 000", "2 500"]).plot(X, 25 * rising(X))
    assert read(axes.sheet)[0].y == (0, 2500, False)


def test_a_bare_digit_between_powers_of_ten_names_a_minor_tick(read):
    axes = Axes(Sheet(), FRAME, range(5, 16, 2), [100, 1000, 10_000], "y").grid().numbers(0)
    axes.numbers(1, ["1E2", "1E3", "1E4"]).plot(X + 5, 200 + 80 * X**2)
    for up, text in zip(axes.places(1, [200, 500, 2000, 5000]), "2525"):
        axes.sheet.text(96, up - 2.8, text, align=1)
    (graph,) = read(axes.sheet)
    assert (graph.y, graph.notes) == ((100, 10_000, True), ())


def test_a_label_names_the_curve_of_its_colour_wherever_it_stands(read, axes):
    for k, colour, text in ((1, RED, "Sink"), (2, BLUE, "Source")):
        axes.plot(X, rising(X, k), colour=colour)
        axes.label(3 * k, 90, text, colour=colour)
    assert [shape.name for shape in read(axes.sheet)[0].shapes] == ["Sink", "Source"]


def test_a_pointer_without_a_head_names_its_curve_and_is_no_data(read, axes):
    for k, x, text in ((2, 3, "25°C"), (2.3, 7, "85°C")):
        axes.plot(X, rising(X, k))
        axes.label(x, 90, text, 0.5)
        axes.sheet.line(axes.at([x, x + 1], [86, rising(x + 1, k)]), 0.5)
    assert names(read(axes.sheet)[0]) == [("25°C", 25), ("85°C", 85)]


def test_a_level_pointer_is_no_sample_of_a_legend(read, axes):
    for offset, level, text in ((0, 30, "25°C"), (1, 70, "85°C")):
        axes.plot([1 + offset, 3 + offset], [0, 100])
        axes.sheet.line(axes.at([1 + offset + level / 50, 4.5], [level, level]), 0.5)
        axes.label(4.7, level, text)
    assert names(read(axes.sheet)[0]) == [("25°C", 25), ("85°C", 85)]


def test_a_white_halo_is_no_second_curve(read, axes):
    axes.plot(X, rising(X), width=3, colour=WHITE)
    axes.plot(X, rising(X))
    assert len(read(axes.sheet)[0].shapes) == 1


def test_what_a_clip_hides_inside_the_frame_is_not_read(read, axes):
    axes.sheet.line(axes.at(X, rising(X)), clip=(100, 400, 210, 580))
    assert read(axes.sheet)[0].shapes[0].points[-1, 0] == pytest.approx(5, abs=1e-3)


def test_markers_differ_by_outline_and_a_repeated_reading_stays(read, axes):
    axes.squares([1, 3, 3, 6], [10, 20, 20, 30])
    for centre in axes.at([2, 4, 8], [50, 60, 70]):
        axes.sheet.fill(centre + 2 * np.array([(-1, 0), (0, -1), (1, 0), (0, 1)]))
    assert [len(shape) for shape in read(axes.sheet)[0].shapes] == [4, 3]


def test_a_word_drawn_as_outlines_is_no_curve_to_trace(read, axes):
    axes.plot(X, rising(X))
    letter = np.array([(0, 8), (3, 0), (4, 0), (7, 8), (6, 8), (3.5, 1), (1, 8)])
    for up in (540, 560):
        outlines = (letter + (120 + 9 * k, up) for k in range(12))
        steps = (f"{numbers(p)} {'l' if k else 'm'}" for own in outlines for k, p in enumerate(own))
        axes.sheet.raw(f"{' '.join(steps)} f")
    assert read(axes.sheet)[0].notes == ()


def test_a_ruled_table_of_numbers_is_no_graph(read, axes):
    axes.plot(X, rising(X))
    table = Axes(axes.sheet, (100, 100, 300, 220), range(9), range(11)).grid()
    for column in range(9):
        for row in range(11):
            axes.sheet.text(
                *table.at(column, row) - (0, 2.8), str(10 + column + 2 * row), align=0.5
            )
    assert len(read(axes.sheet)) == 1


def test_the_other_axis_zero_does_not_join_three_powers_of_ten(read):
    axes = Axes(Sheet(), FRAME, range(0, 11, 2), [100, 1000, 10_000], "y").grid().numbers(0)
    axes.numbers(1, ["1E2", "1E3", "1E4"]).plot(X, 200 + 80 * X**2)
    (graph,) = read(axes.sheet)
    assert (graph.x, graph.y) == ((0, 10, False), (100, 10_000, True))
