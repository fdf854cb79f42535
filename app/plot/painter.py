"""Marks on a QPainter: the screen, an image or a PDF page."""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

# isort: split
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from pyqtgraph.Qt.internals import PrimitiveArray

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.figure.flatten import flatten_together
from curvecore.figure.layout import Page
from curvecore.figure.marks import TEXT_SIZE, Dots, Fill, Picture, Plain, Stroke, Text
from curvecore.figure.palette import LIGHT, Palette
from curvecore.figure.viewport import Viewport

from .dots import Look, paint_dots
from .pictures import image_of_mark, scaled_picture

_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
# A joined path costs Qt time that grows faster than its length; separate lines do not.
_MOST_JOINED = 2000


@cache
def figure_font(bold: bool = False) -> QFont:
    font = QFont()
    font.setBold(bold)
    font.setPixelSize(TEXT_SIZE)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


@lru_cache(maxsize=2048)
def text_width(text: str, bold: bool = False) -> float:
    return QFontMetricsF(figure_font(bold)).horizontalAdvance(text)


def clip_rect(viewport: Viewport) -> QRectF:
    return QRectF(viewport.left, viewport.top, viewport.width, viewport.height)


@lru_cache(maxsize=256)
def _color(name: str, opacity: float) -> QColor:
    color = QColor(name)
    color.setAlphaF(opacity)
    return color


@lru_cache(maxsize=256)
def _pen(name: str, opacity: float, width: float, dashed: bool, joined: bool) -> QPen:
    # Square caps close the gaps between separate lines, but would show through a faint one.
    square = not (joined or dashed or opacity < 1)
    cap = Qt.PenCapStyle.SquareCap if square else Qt.PenCapStyle.FlatCap
    pen = QPen(_color(name, opacity), width, c=cap, j=Qt.PenJoinStyle.RoundJoin)
    if dashed:
        pen.setDashPattern([5 / width, 4 / width])
    return pen


class MarkPainter:
    """In a `draft`, strokes are separate lines, which is five times as quick and faintly beaded.

    With `vector`, dots are shapes and not stamped images, as a file should have them.
    """

    def __init__(
        self,
        painter: QPainter,
        viewport: Viewport,
        palette: Palette,
        draft: bool = False,
        vector: bool = False,
    ) -> None:
        self.painter, self.viewport, self.palette = painter, viewport, palette
        self.draft, self.vector = draft, vector
        self._lines = PrimitiveArray(QLineF, 4)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def inside(self, marks: Sequence[Plain]) -> None:
        self.painter.setClipRect(clip_rect(self.viewport))
        self.paint(marks)
        self.painter.setClipping(False)

    def paint(self, marks: Sequence[Plain]) -> None:
        curves = [m.path for m in marks if isinstance(m, Stroke) and isinstance(m.path, Curve)]
        polylines = flatten_together(curves, self.viewport)
        draft = self.draft or (not self.vector and sum(map(len, polylines.values())) > _MOST_JOINED)
        for mark in marks:
            if isinstance(mark, Picture):
                self._picture(mark)
                continue
            name = self.palette.get(mark.color, mark.color)
            if isinstance(mark, Stroke) and isinstance(mark.path, Curve):
                self._stroke(mark, polylines[mark.path], name, draft)
            elif isinstance(mark, Stroke):
                self._stroke(mark, mark.polyline(self.viewport), name, draft)
            elif isinstance(mark, Dots):
                rgba = _color(name, mark.opacity).rgba()
                look = Look(mark.symbol, mark.size, rgba, self.palette["paper"])
                paint_dots(self.painter, mark, self.viewport, look, self.vector)
            elif isinstance(mark, Fill):
                self.painter.setPen(Qt.PenStyle.NoPen)
                self.painter.setBrush(_color(name, mark.opacity))
                self.painter.drawPolygon(_polygon(mark.place(mark.outline, self.viewport)))
            else:
                self._text(mark, _color(name, mark.opacity))

    def _stroke(self, mark: Stroke, pixels: Array, name: str, draft: bool) -> None:
        lifted = None if isinstance(mark.path, Curve) else np.isnan(pixels[:, 0] + pixels[:, 1])
        lifted = lifted if lifted is not None and lifted.any() else None
        # Separate lines would restart each dash, and overlap darkly where wide and see-through.
        joined = self.vector or mark.dashed or (mark.width > 2 and mark.opacity < 1)
        joined = (joined or not (draft or lifted is not None)) and len(pixels) <= _MOST_JOINED
        self.painter.setPen(_pen(name, mark.opacity, mark.width, mark.dashed, joined))
        if joined and lifted is not None:
            for run in np.split(pixels, np.flatnonzero(lifted)):
                self.painter.drawPolyline(_polygon(run[~np.isnan(run[:, 0] + run[:, 1])]))
        elif joined:
            self.painter.drawPolyline(_polygon(pixels))
        else:
            starts, ends = pixels[:-1], pixels[1:]
            if lifted is not None:
                drawn = ~(lifted[:-1] | lifted[1:])
                starts, ends = starts[drawn], ends[drawn]
            if len(starts):
                self._lines.resize(len(starts))
                lines = self._lines.ndarray()
                lines[:, :2], lines[:, 2:] = starts, ends
                self.painter.drawLines(*self._lines.drawargs())

    def _text(self, mark: Text, color: QColor) -> None:
        if not mark.text:
            return
        painter, width = self.painter, text_width(mark.text, mark.bold)
        x, y = (mark.place(mark.at, self.viewport) + mark.shift).tolist()
        left = -width * _ANCHORS[mark.anchor]
        painter.save()
        painter.setFont(figure_font(mark.bold))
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
        first, last = mark.place(mark.corners, self.viewport).tolist()
        place = QRectF(QPointF(*first), QPointF(*last))
        if mark.behind and not self.vector:
            scaled_picture(mark).paint(self.painter, place, clip_rect(self.viewport))
        else:
            self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, mark.smooth)
            self.painter.drawImage(place, image_of_mark(mark))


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
