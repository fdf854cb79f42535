import numpy as np
import pytest
from scipy.spatial import KDTree

import curvecore as cc
from curvecore.figure.flatten import flatten
from curvecore.figure.viewport import Viewport

ROOT_HALF = np.sqrt(0.5)


def filled_in(polyline, step):
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(polyline, axis=0), axis=1)))
    at = np.union1d(np.arange(0, along[-1], step), along)
    return np.column_stack([np.interp(at, along, column) for column in polyline.T])


@pytest.mark.parametrize("tolerance", [2, 0.25, 0.01])
def test_a_circle_is_met_to_the_tolerance_with_few_vertices(tolerance):
    arc = cc.build("bezier", [(1, 0), (1, 1), (0, 1)], weights=[1, ROOT_HALF, 1])
    pixels = flatten(arc, Viewport((0, 0, 1, 1), 500, 500), tolerance)[0] - (0, 500)
    sagittas = 500 - np.linalg.norm((pixels[1:] + pixels[:-1]) / 2, axis=1)
    assert np.linalg.norm(pixels, axis=1) == pytest.approx(500) and sagittas.max() <= tolerance
    fewest = np.pi / 4 / np.arccos(1 - tolerance / 500)
    assert len(pixels) <= 3 * fewest + 1


@pytest.mark.parametrize("zoom", [1, 30, 1e7])
@pytest.mark.parametrize("scheme", cc.SCHEMES)
def test_every_scheme_stays_within_a_quarter_pixel_at_any_zoom(scheme, zoom):
    curve = cc.build(scheme, np.random.default_rng(1).uniform(-1, 1, (9, 2)))
    low, high = curve.domain
    middle = low + 0.47 * (high - low)
    view = Viewport((*(curve(middle) - 1.5 / zoom), *(curve(middle) + 1.5 / zoom)), 400, 400)
    t = np.clip(middle + np.linspace(-1, 1, 3001) * (high - low) / zoom, low, high)
    truth = view.to_pixels(curve(t))
    pixels = flatten(curve, view)[0]
    distances = KDTree(filled_in(pixels, 0.05)).query(truth[view.shows(truth)])[0]
    assert distances.max() <= 0.255 and len(pixels) < 2500


@pytest.mark.parametrize("box", [(0, -2, 10, 2), (4, 0, 4.5, 1), (20, 0, 30, 1)])
def test_dense_noise_is_summarised_within_a_quarter_pixel_both_ways(box):
    x = np.linspace(0, 10, 40_000)
    y = np.sin(x * 3) + np.random.default_rng(2).normal(0, 0.02, len(x))
    curve, view = (
        cc.build("cubic-spline", np.column_stack([x, y]), spacing="x"),
        Viewport(box, 150, 100),
    )
    pixels = flatten(curve, view)[0]
    truth = filled_in(view.to_pixels(curve(np.linspace(0, 10, 600_000))).clip(-20, 170), 0.05)
    drawn = filled_in(pixels, 0.05)
    for one, other in ((truth, drawn), (drawn, truth)):
        assert KDTree(other).query(one[view.shows(one)])[0].max(initial=0) <= 0.26
    assert len(pixels) < len(x) / 3
