"""Marks on a QPainter: the screen, an image or a PDF page."""

from collections.abc import Iterable
from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen, QPolygonF

# isort: split
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from pyqtgraph.Qt.internals import PrimitiveArray

from app.plot.dots import paint_dots
from curvecore.arrays import Array
from curvecore.figure.layout import Page
from curvecore.figure.marks import TEXT_SIZE, Dots, Fill, Picture, Plain, Stroke, Text
from curvecore.figure.palette import LIGHT, Palette
from curvecore.figure.viewport import Viewport

_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
# A joined path costs Qt time that grows faster than its length; separate lines do not.
_LONGEST_JOINED = 2000


@cache
def figure_font() -> QFont:
    font = QFont()
    font.setPixelSize(TEXT_SIZE)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


@lru_cache(maxsize=2048)
def text_width(text: str) -> float:
    return QFontMetricsF(figure_font()).horizontalAdvance(text)


def clip_rect(viewport: Viewport) -> QRectF:
    return QRectF(viewport.left, viewport.top, viewport.width, viewport.height)


class MarkPainter:
    """With `vector`, strokes are joined paths and dots are shapes, as a file should have them."""

    def __init__(
        self, painter: QPainter, viewport: Viewport, palette: Palette, vector: bool = False
    ) -> None:
        self.painter, self.viewport, self.palette, self.vector = painter, viewport, palette, vector
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(figure_font())

    def inside(self, marks: Iterable[Plain]) -> None:
        self.painter.setClipRect(clip_rect(self.viewport))
        self.paint(marks)
        self.painter.setClipping(False)

    def paint(self, marks: Iterable[Plain]) -> None:
        for mark in marks:
            if isinstance(mark, Picture):
                self._picture(mark)
                continue
            color = QColor(self.palette.get(mark.color, mark.color))
            color.setAlphaF(mark.opacity)
            if isinstance(mark, Stroke):
                self._stroke(mark, color)
            elif isinstance(mark, Dots):
                paint_dots(
                    self.painter, mark, self.viewport, color, self.palette["paper"], self.vector
                )
            elif isinstance(mark, Fill):
                self.painter.setPen(Qt.PenStyle.NoPen)
                self.painter.setBrush(color)
                self.painter.drawPolygon(_polygon(mark.place(mark.outline, self.viewport)))
            else:
                self._text(mark, color)

    def _stroke(self, mark: Stroke, color: QColor) -> None:
        pixels = mark.polyline(self.viewport)
        if len(pixels) < 2:
            return
        pen = QPen(color, mark.width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
        if mark.dashed:
            pen.setDashPattern([5 / mark.width, 4 / mark.width])
        lifted = np.isnan(pixels[:, 0] + pixels[:, 1])
        # Separate lines would restart each dash, and overlap darkly where wide and see-through.
        joined = self.vector or mark.dashed or (mark.width > 2 and mark.opacity < 1)
        if joined and len(pixels) <= _LONGEST_JOINED:
            self.painter.setPen(pen)
            for run in np.split(pixels, np.flatnonzero(lifted)) if lifted.any() else [pixels]:
                self.painter.drawPolyline(_polygon(run[~np.isnan(run[:, 0] + run[:, 1])]))
            return
        ends = np.concatenate([pixels[:-1], pixels[1:]], axis=1)
        ends = ends[~(lifted[:-1] | lifted[1:])] if lifted.any() else ends
        if len(ends):
            if mark.opacity == 1 and not mark.dashed:
                pen.setCapStyle(Qt.PenCapStyle.SquareCap)
            lines = PrimitiveArray(QLineF, 4)
            lines.resize(len(ends))
            lines.ndarray()[:] = ends
            self.painter.setPen(pen)
            self.painter.drawLines(*lines.drawargs())

    def _text(self, mark: Text, color: QColor) -> None:
        if not mark.text:
            return
        painter, width = self.painter, text_width(mark.text)
        x, y = (mark.place(mark.at, self.viewport) + mark.shift).tolist()
        left = -width * _ANCHORS[mark.anchor]
        painter.save()
        painter.translate(round(x), round(y))
        if mark.upright:
            painter.rotate(-90)
        if mark.backed:
            paper = QColor(self.palette["paper"])
            paper.setAlphaF(0.85)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(paper)
            painter.drawRoundedRect(QRectF(left - 3, -8, width + 6, 16), 3, 3)
        painter.setPen(color)
        painter.drawText(QPointF(left, round(0.35 * TEXT_SIZE)), mark.text)
        painter.restore()

    def _picture(self, mark: Picture) -> None:
        rgba = np.ascontiguousarray(mark.rgba)
        image = QImage(rgba.data, rgba.shape[1], rgba.shape[0], QImage.Format.Format_RGBA8888)
        first, last = mark.place(mark.corners, self.viewport).tolist()
        self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, mark.smooth)
        own = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        self.painter.drawImage(QRectF(QPointF(*first), QPointF(*last)), own)


def _polygon(pixels: Array) -> QPolygonF:
    polygon: QPolygonF = create_qpolygonf(len(pixels))
    if len(pixels):
        ndarray_from_qpolygonf(polygon)[:] = pixels
    return polygon


def paint_page(painter: QPainter, page: Page) -> None:
    painter.fillRect(0, 0, page.width, page.height, QColor(LIGHT["paper"]))
    marks = MarkPainter(painter, page.viewport, LIGHT, vector=True)
    marks.inside(page.inside)
    marks.paint(page.around)
