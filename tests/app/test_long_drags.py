"""What is painted while a point among very many is dragged."""

import numpy as np
import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage

import curvecore as cc
from batten.canvas.residual_strip import ResidualStrip
from batten.plot.backdrop import Backdrop
from curvecore.figure import damage
from curvecore.figure.marks import resolve
from curvecore.figure.palette import LIGHT
from tests.app.driver import wait_for


def pixels(backdrop, canvas, ratio):
    view, figure = canvas.view, canvas.figure
    still = [mark for mark in resolve(figure.marks, view) if mark.still]
    size = QSize(*canvas.viewport().size().toTuple())
    image = backdrop.picture(figure, still, view, size, ratio, LIGHT).toImage()
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4).astype(int)


@pytest.mark.parametrize(("ratio", "sense"), [(1, 1), (1.5, -1)])
def test_a_point_that_passes_its_neighbours_leaves_no_trace(user, monkeypatch, ratio, sense):
    x = np.linspace(0, 10, 30_000)[::sense]
    y = np.sin(x) + np.random.default_rng(0).normal(0, 0.03, len(x))
    y[15_000] = 1.5
    probes = [cc.Line((0, 0.2), (10, 0.3))]
    user.load(np.c_[x, y], probes=probes, mode="function", sigma=0.2 + 0.1 * np.sin(9 * x))
    start, kept, strips = user.pixel((5, 1.5)), Backdrop(user.canvas), []
    cropped = damage.cropped
    monkeypatch.setattr(damage, "cropped", lambda *a: strips.append(a[2] - a[1]) or cropped(*a))
    user.press(start)
    # Past a crossing, back over it, and on to the other side of where it began.
    for across in (0, 110, 140, 170, 120, -110, -140):
        user.move(start + (across, 30))
        strips.clear()
        patched, whole = (pixels(b, user.canvas, ratio) for b in (kept, Backdrop(user.canvas)))
        if across in (140, 170, -140):
            assert len(strips) == 1 and strips[0] < 60
        assert np.abs(patched - whole).max() < 64
    user.release(start)


def test_the_strip_of_residuals_keeps_the_dragged_point_in_its_sample(user):
    x = np.linspace(0, 10, 12_000)
    points = np.c_[x, x / 10]
    points[6001, 1] = 0.9
    user.load(points, ["least-squares"], workspace="data", mode="function")
    user.drag(user.pixel(points[6001]), (0, 40), release=False)
    strip = user.window.findChild(ResidualStrip)
    wait_for(lambda: len(strip._found.rows) < len(x))
    assert strip._found.points[:, 1].max() == pytest.approx(user.shape.points[6001, 1] - 0.5, 0.05)
