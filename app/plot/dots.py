"""Dots, from a handful drawn one by one to a million drawn as one image."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from curvecore.arrays import Array
from curvecore.figure.marks import Dots, Symbol
from curvecore.figure.viewport import Viewport

_FEW = 64
_MOST_STAMPS = 2500
# A stamp is kept for each quarter of a pixel, so that dots move smoothly.
_PHASES = 4


class Look(NamedTuple):
    symbol: Symbol
    size: float
    rgba: int
    paper: str


def paint_dots(painter: QPainter, mark: Dots, viewport: Viewport, look: Look, vector: bool) -> None:
    if not len(mark.points):
        return
    pixels = mark.points if mark.pixels else viewport.to_pixels(mark.points)
    if len(pixels) > _FEW and not mark.pixels:
        shown = viewport.shows(pixels, mark.size)
        pixels = pixels if shown.all() else pixels.T[:, shown].T
    ratio = max(painter.deviceTransform().m11(), 2.0 * vector)
    if len(pixels) > _MOST_STAMPS:
        _draw_crowd(painter, pixels, _stamp(look, ratio, 2, 2), look.rgba, ratio)
        return
    for x, y in pixels.tolist():
        if abs(x) + abs(y) > 1e5:
            continue
        if vector:
            _draw_shape(painter, x, y, look)
            continue
        left, across = divmod(round(x * ratio * _PHASES), _PHASES)
        top, down = divmod(round(y * ratio * _PHASES), _PHASES)
        stamp = _stamp(look, ratio, across, down)
        half = stamp.width() // 2
        painter.drawImage(QPointF((left - half) / ratio, (top - half) / ratio), stamp)


def _draw_shape(painter: QPainter, x: float, y: float, look: Look) -> None:
    color, r = QColor.fromRgba(look.rgba), look.size / 2
    if look.symbol == "ring":
        painter.setPen(QPen(color, 1.6))
        painter.setBrush(Qt.BrushStyle.NoBrush)
    else:
        painter.setPen(QPen(QColor(look.paper), 1) if look.size > 6 else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(color)
    if look.symbol == "diamond":
        corners = ((x, y - r), (x + r, y), (x, y + r), (x - r, y))
        painter.drawPolygon([QPointF(*corner) for corner in corners])
    elif look.symbol == "square":
        painter.drawRect(QRectF(x - r, y - r, look.size, look.size))
    else:
        painter.drawEllipse(QPointF(x, y), r, r)


@lru_cache(maxsize=2048)
def _stamp(look: Look, ratio: float, across: int, down: int) -> QImage:
    half = math.ceil((look.size / 2 + 1) * ratio)
    image = QImage(2 * half + 1, 2 * half + 1, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _draw_shape(
            painter, (half + across / _PHASES) / ratio, (half + down / _PHASES) / ratio, look
        )
    return image


def _draw_crowd(painter: QPainter, pixels: Array, stamp: QImage, rgba: int, ratio: float) -> None:
    """Mark the pixels that hold a dot, then lay the stamp's solid part over each."""
    side = stamp.width()
    x, y = ((row * ratio).astype(np.intp) for row in pixels.T)
    left, top = int(x.min()), int(y.min())
    width, height = int(x.max()) - left + side, int(y.max()) - top + side
    held = np.zeros(width * height, dtype=bool)
    held[(y - top) * width + (x - left)] = True
    alpha = np.frombuffer(stamp.constBits(), dtype=np.uint32).reshape(side, side) >> 24
    down, across = np.nonzero(alpha > 0.6 * alpha.max())
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    places, covered = np.flatnonzero(held), np.frombuffer(image.bits(), dtype=np.uint32)
    for offset in (down * width + across).tolist():
        covered[places + offset] = rgba | 0xFF000000
    image.setDevicePixelRatio(ratio)
    painter.drawImage(QPointF(left - side // 2, top - side // 2) / ratio, image)
