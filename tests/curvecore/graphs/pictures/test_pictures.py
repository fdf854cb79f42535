"""Tracing, frames, calibration and thinning, on pictures drawn here from closed forms."""

import numpy as np
import pytest
from scipy import fft, ndimage
from scipy.spatial import KDTree

from curvecore.errors import CurveError
from curvecore.graphs.pictures import tracing
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.frames import find_frames
from curvecore.graphs.pictures.pixels import check_pixel_count
from curvecore.graphs.pictures.thinning import traced_shape
from curvecore.graphs.pictures.tracing import trace
from curvecore.numerics.polylines import resampled

U = np.linspace(0.04, 0.96, 300)
WAVE = np.c_[U, 0.5 + 0.3 * np.sin(5 * U)]
RISE = np.c_[U, 0.15 + 0.7 * U]
TURN = np.linspace(0, 2 * np.pi, 300)
RING = np.c_[0.5 + 0.25 * np.cos(TURN), 0.5 + 0.3 * np.sin(TURN)]
BOX = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]


class Plot:
    """A graph that is drawn with antialiased strokes, in fractions of its frame."""

    def __init__(self, paper=255, tilt=0.0, scale=1):
        self.levels = np.full((200 * scale, 260 * scale, 3), paper, float)
        c, s = np.cos(np.radians(tilt)), np.sin(np.radians(tilt))
        corners = np.array([(30.3, 175.6), (240.8, 175.6), (30.3, 15.2)]) - (130, 100)
        self.frame = (corners @ [[c, s], [-s, c]] + (130, 100)) * scale

    def at(self, uv):
        return self.frame[0] + np.asarray(uv) @ (self.frame[1:] - self.frame[0])

    def stroke(self, uv, colour=0, width=2.2, dashes=None):
        path = resampled(self.at(uv), 0.2)
        if dashes:
            path = path[0.2 * np.arange(len(path)) % sum(dashes) < dashes[0]]
        near = np.zeros(self.levels.shape[:2], bool)
        near[path[:, 1].astype(int), path[:, 0].astype(int)] = True
        y, x = np.nonzero(ndimage.maximum_filter(near, 2 * int(width) + 3))
        distance = KDTree(path).query(np.c_[x, y] + 0.5)[0]
        cover = np.clip(width / 2 + 0.5 - distance, 0, 1)[:, None]
        self.levels[y, x] += cover * (np.array(colour) - self.levels[y, x])
        return self

    def grid(self, colour=0, columns=(0.2, 0.4, 0.6, 0.8), rows=(0.25, 0.5, 0.75)):
        for u in columns:
            self.stroke([(u, 0), (u, 1)], colour, 1)
        for v in rows:
            self.stroke([(0, v), (1, v)], colour, 1)
        return self

    def boxed(self, colour=0):
        return self.grid(colour).stroke(BOX, colour, 1.4)

    @property
    def picture(self):
        return self.levels.round().clip(0, 255).astype(np.uint8)

    def trace(self, *through, ends=()):
        clicks = self.at(through) + (0.7, -0.8)
        return trace(self.picture, self.frame, clicks, [self.at(end) for end in ends])

    def check(self, found, uv, median=0.1):
        truth = resampled(self.at(uv), 0.05)
        stray = KDTree(truth).query(found)[0]
        assert np.median(stray) < median
        assert np.mean(stray < 2) > 0.97
        assert np.mean(KDTree(found).query(truth)[0] < 2) > 0.97


def like_jpeg(levels):
    """Blocks of 8 × 8 with their cosine terms coarsely rounded."""
    blocks = levels[:200, :256].reshape(25, 8, 32, 8, 3)
    steps = (12 + 8 * np.add.outer(range(8), range(8)))[:, None, :, None]
    terms = np.round(fft.dctn(blocks, axes=(1, 3), norm="ortho") / steps) * steps
    return fft.idctn(terms, axes=(1, 3), norm="ortho").reshape(200, 256, 3)


def test_one_click_follows_black_through_a_black_log_grid_and_a_crossing():
    plot = Plot().boxed().grid(columns=np.log10(np.arange(2, 10)), rows=())
    plot.stroke(WAVE).stroke(RISE)
    plot.check(plot.trace(WAVE[60]), WAVE)
    found = plot.trace(RISE[250])
    plot.check(found, RISE)
    assert found[0, 0] < found[-1, 0]


@pytest.mark.parametrize("dashes", [(8, 6), (0.5, 5)], ids=["dashes", "dots"])
def test_a_broken_curve_is_not_left_for_a_solid_one(dashes):
    plot = Plot().boxed(200).stroke(WAVE, dashes=dashes).stroke(RISE)
    plot.check(plot.trace(WAVE[50]), WAVE, median=0.15)


def test_colour_decides_where_two_curves_touch_on_a_dark_screen():
    over = np.c_[U, 0.45 + np.maximum(U - 0.5, 0) ** 2 + 0.1 * U]
    under = np.c_[U, 0.45 - np.minimum(U - 0.5, 0) ** 2 + 0.1 * U]
    plot = Plot(paper=25).boxed(70).stroke(under, (80, 160, 255)).stroke(over, (255, 200, 40))
    plot.check(plot.trace(over[20]), over)


def test_a_tilted_noisy_scan_is_traced_in_the_frame_that_is_found():
    plot = Plot(paper=235, tilt=1.5).boxed(30).stroke(WAVE, 30)
    noise = np.random.default_rng(0).normal(0, 6, (200, 260, 1))
    plot.levels = like_jpeg(ndimage.gaussian_filter(plot.levels, (0.6, 0.6, 0)) + noise)
    (frame,) = find_frames(plot.picture)
    assert frame == pytest.approx(plot.frame, abs=0.4)
    plot.check(trace(plot.picture, frame, plot.at(WAVE[100])), WAVE, median=0.15)


@pytest.mark.parametrize("span", [(0.1, 1), (0, 1)], ids=["nearly across", "right across"])
def test_a_flat_curve_is_not_taken_for_the_grid(span):
    flat = [(u, 0.62) for u in span]
    plot = Plot().boxed().stroke(flat)
    plot.check(plot.trace((0.5, 0.62)), flat)


def test_a_closed_curve_is_followed_once_round():
    plot = Plot().boxed(200).stroke(RING)
    found = plot.trace(RING[40])
    plot.check(found, RING)
    assert len(found) == pytest.approx(len(resampled(plot.at(RING))), rel=0.03)


def test_further_clicks_choose_a_branch_and_set_the_ends():
    plot = Plot().boxed(200).stroke(WAVE).stroke(RISE)
    meeting = np.abs(WAVE - RISE).sum(axis=1).argmin()
    turned = np.vstack([WAVE[:meeting], RISE[meeting:]])
    plot.check(plot.trace(WAVE[60], RISE[280], RISE[230]), turned)
    found = plot.trace(WAVE[60], ends=[WAVE[250], WAVE[30]])
    plot.check(found, WAVE[30:251])
    assert found[[0, -1]] == pytest.approx(plot.at(WAVE[[30, 250]]), abs=0.5)
    plot.check(plot.trace(WAVE[60], ends=[WAVE[250]]), WAVE[:251])


def test_two_clicks_bridge_a_label_that_hides_the_curve():
    plot = Plot().boxed(200).stroke(RISE)
    plot.levels[:, 110:160] = 255
    plot.check(plot.trace(RISE[30], RISE[270]), RISE)


def test_a_large_graph_is_shrunk_without_being_moved(monkeypatch):
    monkeypatch.setattr(tracing, "WORKING_PIXELS", 50_000)
    plot = Plot(scale=2).boxed().stroke(WAVE, width=4)
    plot.check(plot.trace(WAVE[60]), WAVE)


def test_a_picture_that_changes_in_place_is_read_again():
    plot = Plot().stroke(RISE)
    picture, click = plot.picture, plot.at(RISE[50])
    plot.check(trace(picture, plot.frame, click), RISE)
    picture[:, 130:] = 255
    assert trace(picture, plot.frame, click)[-1, 0] == pytest.approx(130, abs=2)


def test_grey_and_see_through_pictures_are_read():
    plot = Plot().stroke(RISE)
    grey = plot.picture[..., 0]
    for picture in (grey, np.dstack([0 * plot.picture, 255 - grey])):
        plot.check(trace(picture, plot.frame, plot.at(RISE[50])), RISE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"through": [(60, 40)]}, "no line at that click"),
        ({"through": [(135, 95), (60, 40)]}, "no line at that click"),
        ({"through": [(5, 5)]}, "outside the graph's frame"),
        ({"through": []}, "at least one click"),
        ({"through": [(np.nan, 1)]}, "finite"),
        ({"through": [(1, 2, 3)]}, "pairs of x and y"),
        ({"ends": [(50, 50)] * 3}, "two ends, not 3"),
        ({"frame": [(0, 0), (90, 0)]}, "three corners"),
        ({"frame": [(0, 0), (90, 0), (50, 3)]}, "nearly in line"),
        ({"frame": [(900, 90), (990, 90), (900, 0)]}, "outside the picture"),
        ({"picture": np.zeros((200, 260, 3))}, "uint8"),
        ({"picture": np.zeros((200, 260, 2), np.uint8)}, "shape"),
        ({"picture": np.broadcast_to(np.uint8(0), (7000, 7000, 3))}, "40 million"),
    ],
)
def test_bad_input_is_named(change, message):
    plot = Plot().stroke(RISE)
    with pytest.raises(CurveError, match=message):
        trace(**{"picture": plot.picture, "frame": plot.frame, "through": [(135, 95)], **change})


def test_the_size_can_be_checked_before_decoding():
    check_pixel_count(4960, 7016)
    with pytest.raises(CurveError, match="9,000 × 9,000"):
        check_pixel_count(9000, 9000)


EDGES = (0, 0.25, 0.5, 0.75, 1)
FRAMES = {
    "box": (lambda: Plot().boxed(), 0.15),
    "dark": (lambda: Plot(paper=20).boxed(120), 0.15),
    "two axes": (lambda: Plot().stroke([(0, 1), (0, 0), (1, 0)], width=1.2), 0.8),
    "open grid": (lambda: Plot().grid(200), 0.8),
    "level lines": (lambda: Plot().grid(200, columns=(), rows=EDGES), 0.8),
    "tilted": (lambda: Plot(tilt=-2.5).boxed(), 0.3),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_the_frame_is_found(kind):
    draw, within = FRAMES[kind]
    plot = draw().stroke(WAVE, (200, 60, 60))
    (frame,) = find_frames(plot.picture)
    assert frame == pytest.approx(plot.frame, abs=within)


def test_a_shaded_panel_with_a_white_grid_is_a_frame():
    plot = Plot()
    plot.levels[15:176, 30:241] = 232
    (frame,) = find_frames(plot.grid(255).stroke(WAVE).picture)
    assert frame == pytest.approx(np.array([(30, 176), (241, 176), (30, 15)]), abs=0.3)


def test_the_frame_of_an_enlarged_picture_is_in_the_middle_of_its_lines():
    plot = Plot().boxed()
    (frame,) = find_frames(plot.picture.repeat(2, axis=0).repeat(2, axis=1))
    assert frame == pytest.approx(2 * plot.frame, abs=0.2)


def test_a_page_gives_its_graphs_in_reading_order_without_its_border():
    plot = Plot().boxed().stroke(WAVE)
    page = np.tile(plot.picture, (2, 2, 1))
    page[[2, -3], 2:-2] = page[2:-2, [2, -3]] = 0
    expected = [plot.frame + (x, y) for y in (0, 200) for x in (0, 260)]
    assert np.array(find_frames(page)) == pytest.approx(np.array(expected), abs=0.15)


def test_a_picture_without_a_graph_has_no_frame():
    noise = np.random.default_rng(0).integers(0, 256, (200, 260, 3), np.uint8)
    for picture in (Plot().picture, Plot().stroke(RING).picture, noise, noise[:1, :1]):
        assert find_frames(picture) == []


def test_calibration_maps_both_ways_on_turned_reversed_and_log_axes():
    plot = Plot(tilt=2)
    axes = Calibration(plot.frame, (50, -50), (1e-9, 1e-3), log_y=True)
    values = np.c_[50 - 100 * WAVE[:, 0], 10 ** (6 * WAVE[:, 1] - 9)]
    np.testing.assert_allclose(axes.values(plot.at(WAVE)), values, rtol=1e-11)
    np.testing.assert_allclose(axes.pixels(values), plot.at(WAVE), rtol=1e-11)
    assert np.isnan(axes.pixels([(1, 0)])).all()


@pytest.mark.parametrize(
    ("x", "message"),
    [((2, 2), "2 at both ends"), ((0, 9), "above zero"), ((1, np.inf), "finite"), (1, "two")],
)
def test_calibration_refuses_ends_that_give_no_scale(x, message):
    with pytest.raises(CurveError, match=message):
        Calibration(Plot().frame, x, (0, 1), log_x=True)


STEP = [(0.1, 0.2), (0.5, 0.2), (0.5, 0.8), (0.9, 0.8)]


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("x", [(1, 1e4), (1e4, 1)])
@pytest.mark.parametrize(
    ("uv", "mode", "most"),
    [(WAVE, "function", 14), (STEP, "function", 8), (RING, "parametric", 36)],
)
def test_a_thinned_trace_stays_within_half_a_pixel(uv, mode, most, x, log):
    plot = Plot(tilt=1)
    axes = Calibration(plot.frame, x, (1e-6, 1e-3), log, log)
    shape = traced_shape(plot.at(uv), axes, name="25 °C")
    assert (shape.mode, shape.name) == (mode, "25 °C")
    assert len(shape) <= most
    in_logs = log and mode == "function"
    assert shape.curves[0].options.get("space") == ("log-log" if in_logs else None)
    (curve,) = shape.build()
    t = np.linspace(curve.breaks[:-1], curve.breaks[1:], 100).T.ravel()
    drawn, truth = (resampled(path, 0.1) for path in (axes.pixels(curve(t)), plot.at(uv)))
    assert KDTree(truth).query(drawn)[0].max() < 0.65
    assert KDTree(drawn).query(truth)[0].max() < 0.65
