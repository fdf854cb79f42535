"""Dots, from a handful drawn one by one to a million drawn as one image."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from curvecore.arrays import Array
from curvecore.figure.marks import Dots, Symbol
from curvecore.figure.viewport import Viewport

_MOST_SHAPES = 60
_MOST_STAMPS = 2500


def paint_dots(
    painter: QPainter, mark: Dots, viewport: Viewport, color: QColor, paper: str, vector: bool
) -> None:
    pixels = mark.points
    if not mark.pixels:
        pixels = viewport.to_pixels(pixels)
        shown = viewport.shows(pixels, mark.size)
        pixels = pixels if shown.all() else pixels.T[:, shown].T
    if len(pixels) <= (_MOST_STAMPS if vector else _MOST_SHAPES):
        _draw_shapes(painter, pixels.tolist(), mark.symbol, mark.size, color, paper)
        return
    ratio = max(painter.deviceTransform().m11(), 2.0 * vector)
    stamp = _stamp(mark.symbol, mark.size, color.rgba(), paper, ratio)
    if len(pixels) <= _MOST_STAMPS:
        for x, y in (np.floor(pixels * ratio - stamp.width() // 2) / ratio).tolist():
            painter.drawImage(QPointF(x, y), stamp)
    else:
        _draw_crowd(painter, pixels, stamp, color, ratio)


def _draw_shapes(
    painter: QPainter,
    pixels: list[list[float]],
    symbol: Symbol,
    size: float,
    color: QColor,
    paper: str,
) -> None:
    if symbol == "ring":
        painter.setPen(QPen(color, 1.6))
        painter.setBrush(Qt.BrushStyle.NoBrush)
    else:
        painter.setPen(QPen(QColor(paper), 1) if size > 6 else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(color)
    r = size / 2
    for x, y in pixels:
        if symbol == "diamond":
            corners = ((x, y - r), (x + r, y), (x, y + r), (x - r, y))
            painter.drawPolygon([QPointF(*corner) for corner in corners])
        elif symbol == "square":
            painter.drawRect(QRectF(x - r, y - r, size, size))
        else:
            painter.drawEllipse(QPointF(x, y), r, r)


@lru_cache(maxsize=128)
def _stamp(symbol: Symbol, size: float, rgba: int, paper: str, ratio: float) -> QImage:
    side = 2 * math.ceil((size / 2 + 1) * ratio) + 1
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _draw_shapes(painter, [[side / 2 / ratio] * 2], symbol, size, QColor.fromRgba(rgba), paper)
    return image


def _draw_crowd(
    painter: QPainter, pixels: Array, stamp: QImage, color: QColor, ratio: float
) -> None:
    """Mark the pixels that hold a dot, then lay the stamp's solid part over each."""
    side = stamp.width()
    x, y = ((row * ratio).astype(np.intp) for row in pixels.T)
    left, top = int(x.min()), int(y.min())
    width, height = (int(x.max()) - left + side + 3) // 4 * 4, int(y.max()) - top + side
    held = np.zeros(width * height, dtype=bool)
    held[(y - top) * width + (x - left)] = True
    alpha = np.frombuffer(stamp.constBits(), dtype=np.uint32).reshape(side, side) >> 24
    down, across = np.nonzero(alpha > 0.6 * alpha.max())
    places, covered = np.flatnonzero(held), np.zeros(width * height, dtype=np.uint32)
    for offset in (down * width + across).tolist():
        covered[places + offset] = color.rgba()
    image = QImage(covered.data, width, height, QImage.Format.Format_ARGB32)
    image.setDevicePixelRatio(ratio)
    # A PDF keeps the image until the page ends, so it must own its bytes.
    own = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(QPointF(left - side // 2, top - side // 2) / ratio, own)
