"""What the marks of a figure say."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.figure.comb import comb
from curvecore.figure.flatten import cubics, flatten
from curvecore.figure.layout import colorbar_marks
from curvecore.figure.log_axes import with_suitable_axes
from curvecore.figure.marks import ColorBar, Dots, Picture, Stroke, Text
from curvecore.figure.palette import shade
from curvecore.figure.viewport import Viewport
from curvecore.formats.export import Export
from tests.curvecore.examples import circle


def test_diamonds_mark_crossings_and_rings_touches():
    shape = cc.Shape.of([(0, -1), (2, 1), (3, 0), (4, 1)], ["linear"])
    marks = Export(cc.Document([shape], [cc.Line((0, 0), (1, 0))])).page().inside
    dots = {mark.symbol: mark.points.tolist() for mark in marks if isinstance(mark, Dots)}
    assert (dots["diamond"], dots["ring"]) == ([[1, 0]], [[3, 0]])


def test_each_label_of_a_colour_bar_stands_beside_its_colour():
    marks = colorbar_marks(ColorBar(10, 50, "z", "heat"), Viewport((0, 0, 1, 1), 300, 300))
    (bar,) = (mark for mark in marks if isinstance(mark, Picture))
    labels = [mark for mark in marks if isinstance(mark, Text) and not mark.upright]
    assert len(labels) > 3
    for label in labels:
        row = np.interp(label.at[1], bar.corners[:, 1], [0, len(bar.rgba) - 1])
        wanted = shade(np.array([float(label.text)]), 10, 50, "heat")[0]
        assert np.abs(bar.rgba[round(row), 0].astype(int) - wanted).max() < 8


@pytest.mark.parametrize("log", [(True, False), (False, True), (True, True)])
@pytest.mark.parametrize("scheme", ["linear", "cubic-spline", "lagrange", "bezier"])
def test_curves_keep_their_shape_on_log_axes(scheme, log):
    weights = {"weights": [1, 3, 1, 2, 1]} if scheme == "bezier" else {}
    curve = cc.build(scheme, [(-1, 3), (0.2, -1), (5, 40), (30, 2), (90, 70)], **weights)
    low, high = np.where(log, [[-1], [2]], [[0], [100]])
    view = Viewport((*low, *high), 600, 400, log=log)
    # Worked out here, not by the viewport.
    true = curve(np.linspace(*curve.domain, 3000))
    true = true[(true > 0.11).all(axis=1) & (true < 99).all(axis=1)]
    true = (np.where(log, np.log10(true), true) - low) / (high - low) * (600, -400) + (0, 400)
    drawn = flatten(curve, view)[0]
    net = cubics(curve, view)
    written = cc.Curve(np.arange(net.shape[2] + 1.0), net)
    assert cc.nearest(cc.Curve.polyline(drawn), true)[1].max() < 0.5
    assert cc.nearest(written, true)[1].max() < 0.1


def test_a_sloping_probe_bends_on_log_axes():
    view = Viewport((0, 0, 3, 3), 600, 600, log=(True, True))
    x, y = view.to_model(view.trace(cc.Line((0, 50), (100, 150)))).T
    assert y == pytest.approx(x + 50) and (x.min(), y.max()) == pytest.approx((1, 1000))


@pytest.mark.parametrize(("offset", "log_y"), [(0, True), (-1, False), (-9, False)])
def test_a_table_starts_on_log_axes_only_for_crowded_positive_values(offset, log_y):
    x = np.linspace(0, 1, 200)
    document = cc.Document([cc.Shape.of(np.c_[x, np.exp(9 * x) + offset], mode="function")])
    assert with_suitable_axes(document).view == cc.View(log_y=log_y)


def test_the_combs_scale_gives_the_radius_of_a_circle():
    view = Viewport((-4, -4, 4, 4), 400, 400)
    teeth, _, *scale = comb(circle(1.9999), "ink", True)(view)
    lengths = np.hypot(*(teeth.path[1::3] - teeth.path[::3]).T)
    samples = {text.text: np.ptp(bar.path[:, 0]) for bar, text in zip(scale[::2], scale[1::2])}
    assert isinstance(teeth, Stroke) and lengths == pytest.approx(samples["radius 2"], rel=1e-3)


@pytest.mark.filterwarnings("error")
def test_the_comb_follows_a_curve_that_falls_to_zero_on_a_log_axis():
    curve = cc.build("bezier", [(3, 1), (2, 2), (0, 0)])
    view = Viewport((-30, -30, 1, 1), 400, 400, log=(True, True))
    teeth = comb(curve, "ink", False)(view)[0]
    assert len(teeth.path) and np.isfinite(teeth.path[::3]).all()
