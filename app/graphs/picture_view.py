"""The picture that is being traced, with its frame, the curves so far and a magnifier."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPolygonF,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from curvecore.arrays import Array, norm
from curvecore.figure.palette import LIGHT, curve_color
from curvecore.graphs.picks import Pick, outline, ticks_of
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.pixels import Raster

from ..plot.view import pixel_of
from ..theme import colors
from .images import image_of

# In the screen's pixels: a corner's reach, the least move that is a drag, the magnifier's side.
_REACH, _SLACK, _LENS = 10.0, 3.0, 132
_MAGNIFICATION, _MOST_ZOOM = 4, 40
# How much of the view a small graph is enlarged to fill.
_FRAME_SHARE = 0.7
# The corner at which each of the four values stands, and what is asked there.
_ASKED = ((0, "x here?"), (1, "x here?"), (0, "y here?"), (2, "y here?"))
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


@dataclass(frozen=True, eq=False)
class Markup:
    """What is drawn on the picture. Each curve comes with its index into the palette."""

    frame: Array
    axes: Calibration | None = None
    curves: Sequence[tuple[Pick, int]] = field(default_factory=tuple)
    current: Pick | None = None
    other_frames: Sequence[Array] = field(default_factory=tuple)
    # Which of the four values is being typed, or -1.
    asked: int = -1


class PictureView(QWidget):
    # A pixel of the picture, and whether it was with the right button.
    clicked = Signal(object, bool)
    # A corner, its new pixel, whether the frame stays square, and whether the move has just begun.
    corner_moved = Signal(int, object, bool, bool)
    # A pixel of the picture, or None.
    hovered = Signal(object)

    def __init__(self, pixels: Raster, frame: Array) -> None:
        super().__init__()
        self.markup, self._image = Markup(frame), image_of(pixels)
        self._shrunk = self._image
        self.zoom, self._offset, self._fitted = 1.0, np.zeros(2), True
        self._subject: Array | None = None
        self._pointer: Array | None = None
        self._pressed_at: Array | None = None
        self._grip_offset, self._dragging = np.zeros(2), False
        # The corner that is held, or was last: the arrow keys move it.
        self._corner: int | None = None
        self.setAccessibleName("The picture")
        self.setMouseTracking(True)
        self.setMinimumSize(320, 240)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def show_markup(self, markup: Markup) -> None:
        self.markup = markup
        self.update()

    def on_screen(self, pixels: Array | Sequence[Sequence[float]]) -> Array:
        places: Array = np.asarray(pixels) * self.zoom + self._offset
        return places

    def _in_picture(self, place: Array) -> Array:
        pixel: Array = (place - self._offset) / self.zoom
        return pixel

    def _fitting_zoom(self) -> float:
        across, down = self.width() - 2 * _REACH, self.height() - 2 * _REACH
        return min(across / self._image.width(), down / self._image.height())

    def _fit(self) -> None:
        self.zoom, self._fitted = self._fitting_zoom(), True
        size = np.array([self._image.width(), self._image.height()])
        self._offset = (np.array([self.width(), self.height()]) - self.zoom * size) / 2

    def close_in(self, frame: Array | None) -> None:
        """Show one graph of a large picture, with room for its numbers; None shows all of it."""
        self._subject = frame
        self._fit()
        if frame is not None:
            corners, room = outline(frame), np.array([self.width(), self.height()])
            zoom = (room / np.ptp(corners, axis=0)).min() * _FRAME_SHARE
            if zoom > self.zoom:
                self.zoom, self._offset = zoom, room / 2 - zoom * corners.mean(axis=0)
        self.update()

    def resizeEvent(self, _: QResizeEvent) -> None:
        if self._fitted:
            self.close_in(self._subject)

    def wheelEvent(self, event: QWheelEvent) -> None:
        place = pixel_of(event.position())
        pixel, zoom = self._in_picture(place), self.zoom * 1.25 ** (event.angleDelta().y() / 120)
        if zoom <= self._fitting_zoom():
            self.close_in(None)
        elif zoom <= _MOST_ZOOM:
            self.zoom, self._offset, self._fitted = zoom, place - pixel * zoom, False
        self.update()

    def _corner_at(self, place: Array) -> int | None:
        distances = norm(self.on_screen(self.markup.frame) - place)
        return int(distances.argmin()) if distances.min() <= _REACH else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = self._pointer = place = pixel_of(event.position())
        self._dragging, self._corner = False, self._corner_at(place)
        if self._corner is not None:
            self._grip_offset = self.on_screen(self.markup.frame[self._corner]) - place

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = pixel_of(event.position())
        if self._pressed_at is None or self._pointer is None:
            over = self._corner_at(place) is not None
            self.setCursor(Qt.CursorShape.SizeAllCursor if over else Qt.CursorShape.CrossCursor)
        elif self._dragging or np.abs(place - self._pressed_at).max() >= _SLACK:
            if self._corner is None:
                self._offset, self._fitted = self._offset + place - self._pointer, False
            else:
                square = not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
                pixel = self._in_picture(place + self._grip_offset)
                self.corner_moved.emit(self._corner, pixel, square, not self._dragging)
            self._dragging = True
        self._pointer = place
        self.hovered.emit(self._in_picture(place))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed_at, self._pressed_at = self._pressed_at, None
        if pressed_at is not None and not self._dragging:
            right = event.button() == Qt.MouseButton.RightButton
            if right or event.button() == Qt.MouseButton.LeftButton:
                self.clicked.emit(self._in_picture(pressed_at), right)

    def leaveEvent(self, _: QEvent) -> None:
        self._pointer = None
        self.hovered.emit(None)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = _ARROWS.get(Qt.Key(event.key()))
        if step is None or self._corner is None:
            super().keyPressEvent(event)
            return
        pixel = self.markup.frame[self._corner] + np.array(step) / (_MAGNIFICATION * self.zoom)
        square = not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        self.corner_moved.emit(self._corner, pixel, square, not event.isAutoRepeat())

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colors()["grid"]))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            place = QRectF(QPointF(*self._offset), self._image.size().toSizeF() * self.zoom)
            width = min(round(place.width() * self.devicePixelRatioF()), self._image.width())
            if width != self._shrunk.width():
                smooth = Qt.TransformationMode.SmoothTransformation
                self._shrunk = self._image.scaledToWidth(width, smooth)
            painter.drawImage(place, self._shrunk)
            self._paint_frame(painter)
            for pick, color in self.markup.curves:
                self._paint_curve(painter, pick, LIGHT[curve_color(color)])
            if self.markup.asked >= 0:
                corner, question = _ASKED[self.markup.asked]
                x, y = self.on_screen(self.markup.frame[corner]).tolist()
                at = QPointF(x + (-44 if corner == 1 else 44), y + (22 if corner == 2 else -22))
                _tag(painter, at, question, "white", LIGHT["accent"])
            self._paint_lens(painter)

    def _paint_frame(self, painter: QPainter) -> None:
        markup, accent = self.markup, LIGHT["accent"]
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(QColor(accent), 1, Qt.PenStyle.DashLine))
        for frame in markup.other_frames:
            painter.drawPolygon(_polygon(self.on_screen(outline(frame))))
        painter.setPen(QPen(QColor(accent), 1.5))
        painter.drawPolygon(_polygon(self.on_screen(outline(markup.frame))))
        for corner in self.on_screen(markup.frame):
            painter.setPen(QPen(QColor(accent), 2.5))
            painter.drawEllipse(QPointF(*corner), 7, 7)
        if markup.axes is None:
            return
        for axis, inward in enumerate((QPointF(0, -1), QPointF(1, 0))):
            for pixel, text in ticks_of(markup.axes, axis, self.zoom):
                at = QPointF(*self.on_screen(pixel))
                painter.setPen(QPen(QColor(accent), 1.5))
                painter.drawLine(at, at + inward * (7 if text else 4))
                # Once a curve is being traced, the numbers would be in its way.
                if text and markup.current is None and self._corner_at(pixel_of(at)) is None:
                    room = painter.fontMetrics().horizontalAdvance(text) / 2 if axis else 6
                    _tag(painter, at + inward * (11 + room), text, accent, "#c8ffffff")

    def _paint_curve(self, painter: QPainter, pick: Pick, color: str) -> None:
        current = pick is self.markup.current
        if pick.path is not None:
            # A wide, clear band, which shows on a line of any colour and lets that be seen.
            band, line = (
                QColor("#ffd400" if current else color),
                _polygon(self.on_screen(pick.path)),
            )
            band.setAlpha(130 if current else 80)
            cap, join = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
            painter.setPen(QPen(band, 9, c=cap, j=join))
            painter.drawPolyline(line)
            painter.setPen(QPen(QColor(color), 1.2))
            painter.drawPolyline(line)
        painter.setPen(QPen(QColor("white"), 1.5))
        painter.setBrush(QColor(color))
        for pixel in (*pick.points, *(pick.through if current else ())):
            painter.drawEllipse(QPointF(*self.on_screen([pixel])[0]), 4.5, 4.5)
        for x, y in (self.on_screen([pixel])[0] for pixel in (pick.ends if current else ())):
            painter.drawRect(QRectF(x - 4.5, y - 4.5, 9, 9))

    def _paint_lens(self, painter: QPainter) -> None:
        """Round the pointer, or round the corner that it is at; in a top corner, out of its way."""
        if self._pointer is None:
            return
        held = self._corner if self._pressed_at is not None else self._corner_at(self._pointer)
        centre = self._in_picture(self._pointer) if held is None else self.markup.frame[held]
        in_the_way = self._pointer[0] > self.width() - 2 * _LENS and self._pointer[1] < 2 * _LENS
        lens = QRectF(6 if in_the_way else self.width() - _LENS - 6, 6, _LENS, _LENS)
        middle, scale = lens.center(), _MAGNIFICATION * self.zoom
        painter.setClipRect(lens)
        painter.fillRect(lens, QColor(colors()["grid"]))
        corner = middle - QPointF(*centre) * scale
        painter.drawImage(QRectF(corner, self._image.size().toSizeF() * scale), self._image)
        painter.setClipping(False)
        painter.setPen(QPen(QColor("#e5194b"), 1))
        painter.drawLine(QPointF(lens.left(), middle.y()), QPointF(lens.right(), middle.y()))
        painter.drawLine(QPointF(middle.x(), lens.top()), QPointF(middle.x(), lens.bottom()))
        painter.setPen(QPen(QColor(LIGHT["muted"]), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(lens)


def _polygon(places: Array) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in places.tolist()])


def _tag(painter: QPainter, middle: QPointF, text: str, ink: str, paper: str) -> None:
    metrics = painter.fontMetrics()
    patch = QRectF(0, 0, metrics.horizontalAdvance(text) + 8, metrics.height())
    patch.moveCenter(middle)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(paper))
    painter.drawRoundedRect(patch, 4, 4)
    painter.setPen(QColor(ink))
    painter.drawText(patch, Qt.AlignmentFlag.AlignCenter, text)
