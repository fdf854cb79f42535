"""The picture of a crowd of shapes, of which only the parts that change are painted again."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPixmap, QRegion

from curvecore.arrays import Array
from curvecore.figure.crowd import Crowd
from curvecore.figure.palette import Palette
from curvecore.figure.viewport import Viewport

from .painter import MarkPainter, clip_rect

# The view counts as at rest once it has not moved for this long.
_REST_MS = 150


class CrowdPicture(QObject):
    """A pan paints only the edges that it exposes. In a zoom, a costly picture is stretched."""

    # The view has come to rest, and the next `paint` is exact.
    rested = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pixmap = QPixmap()
        self._crowd: Crowd | None = None
        self._viewport: Viewport | None = None
        self._setting: tuple[object, ...] = ()
        self._resting = QTimer(self, singleShot=True, interval=_REST_MS)
        self._resting.timeout.connect(self._rest)

    def _rest(self) -> None:
        self._crowd = None
        self.rested.emit()

    def paint(self, onto: MarkPainter, crowd: Crowd, size: QSize, ratio: float) -> None:
        viewport, painter, old = onto.viewport, onto.painter, self._viewport
        setting = (size, ratio, onto.palette, viewport.log, viewport.camera)
        kept = self._crowd if setting == self._setting else None
        if kept is crowd and old is not None and old != viewport and crowd.is_costly:
            self._resting.start()
            old = self._panned(crowd, old, viewport, onto.palette)
            painter.setClipRect(clip_rect(viewport))
            source = clip_rect(old)
            source = QRectF(source.topLeft() * ratio, source.size() * ratio)
            painter.drawPixmap(_place(old, viewport), self._pixmap, source)
            painter.setClipping(False)
            return
        self._resting.stop()
        if kept is not crowd or old != viewport:
            same_view = kept is not None and old == viewport
            changed = crowd.changed_since(kept, viewport) if kept and same_view else None
            if changed is None:
                self._pixmap = QPixmap(size * ratio)
                self._pixmap.setDevicePixelRatio(ratio)
                self._pixmap.fill(Qt.GlobalColor.transparent)
                changed = np.array([[viewport.corner, viewport.far_corner]])
            self._repaint(crowd, viewport, onto.palette, changed)
            self._crowd, self._viewport, self._setting = crowd, viewport, setting
        painter.drawPixmap(0, 0, self._pixmap)

    def _panned(self, crowd: Crowd, old: Viewport, new: Viewport, palette: Palette) -> Viewport:
        """Scroll the picture if the view was only panned. Gives the view that it then shows."""
        place, frame, ratio = _place(old, new), clip_rect(old), self._pixmap.devicePixelRatio()
        across, down = ((place.topLeft() - frame.topLeft()) * ratio).toPoint().toTuple()
        zoomed = abs(place.width() - frame.width()) + abs(place.height() - frame.height()) > 0.01
        if zoomed or not (across or down):
            return old
        self._pixmap.scroll(across, down, self._pixmap.rect())
        shift = np.array([across, down]) / ratio
        left, bottom, right, top = np.ravel(old.panned(shift)).tolist()
        view = self._viewport = replace(old, box=(left, bottom, right, top))
        strips = np.array([[view.corner, view.far_corner]] * 2)
        for axis, pixels in enumerate(shift):
            if pixels > 0:
                strips[axis, 1, axis] = view.corner[axis] + pixels + 1
            else:
                strips[axis, 0, axis] = view.far_corner[axis] + pixels - 1
        for strip in np.clip(strips[shift != 0], view.corner, view.far_corner):
            self._repaint(crowd, view, palette, strip[None])
        return view

    def _repaint(self, crowd: Crowd, viewport: Viewport, palette: Palette, where: Array) -> None:
        region = QRegion()
        for low, high in where.tolist():
            region += QRectF(QPointF(*low), QPointF(*high)).toRect()
        with QPainter(self._pixmap) as painter:
            painter.setClipRegion(region)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
            painter.fillRect(region.boundingRect(), Qt.GlobalColor.transparent)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
            MarkPainter(painter, viewport, palette).paint(crowd(viewport, where))


def _place(old: Viewport, new: Viewport) -> QRectF:
    """Where all that one view showed lies in another."""
    along_axes = replace(new, log=(False, False))
    first, last = along_axes.to_pixels(np.reshape(old.box, (2, 2))).tolist()
    return QRectF(QPointF(*first), QPointF(*last)).normalized()
