"""A large picture behind a plot, painted quickly enough to pan and zoom."""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from curvecore.figure.marks import Picture

_FORMAT = QImage.Format.Format_ARGB32_Premultiplied
# In a pan, this share of the view is scaled beyond each of its edges, for the next frames.
_AHEAD = 0.5


def image_of_mark(mark: Picture) -> QImage:
    height, width = mark.rgba.shape[:2]
    rgba = mark.rgba.tobytes()
    return QImage(rgba, width, height, QImage.Format.Format_RGBA8888).convertToFormat(_FORMAT)


class ScaledPicture:
    """Keeps the picture at ever smaller sizes for a zoom, and at the present one for a pan."""

    def __init__(self, mark: Picture) -> None:
        self._sizes = [image_of_mark(mark)]
        self._placing: tuple[float, ...] = ()
        # A part of the picture as it shows, and where that is from the picture's corner.
        self._patch, self._patch_area = QImage(), QRect()

    def paint(self, painter: QPainter, place: QRectF, view: QRectF) -> None:
        ratio = painter.device().devicePixelRatioF()
        whole, view = (QRectF(r.topLeft() * ratio, r.size() * ratio) for r in (place, view))
        corner = whole.topLeft().toPoint()
        whole.translate(-QPointF(corner))
        view.translate(-QPointF(corner))
        placing = tuple(round(v, 2) for v in (whole.x(), whole.y(), whole.width(), whole.height()))
        needed = whole.intersected(view).toAlignedRect()
        if needed.isEmpty():
            return
        if placing != self._placing:
            self._placing, self._patch_area = placing, QRect()
            self._draw(painter, place, ratio)
            return
        if not self._patch_area.contains(needed):
            across, down = _AHEAD * view.width(), _AHEAD * view.height()
            area = whole.intersected(view.adjusted(-across, -down, across, down)).toAlignedRect()
            self._patch, self._patch_area = QImage(area.size(), _FORMAT), area
            self._patch.fill(0)
            with QPainter(self._patch) as own:
                self._draw(own, whole.translated(-QPointF(area.topLeft())), 1)
            self._patch.setDevicePixelRatio(ratio)
        painter.drawImage(QPointF(corner + self._patch_area.topLeft()) / ratio, self._patch)

    def _draw(self, painter: QPainter, place: QRectF, ratio: float) -> None:
        """Qt blends only four pixels, so thin lines would break up in a picture shrunk further."""
        full = self._sizes[0]
        shrunk = min(full.width() / place.width(), full.height() / place.height()) / ratio
        level = int(math.log2(min(max(shrunk, 1), full.width(), full.height())))
        while len(self._sizes) <= level:
            last = self._sizes[-1]
            keep, smooth = Qt.AspectRatioMode, Qt.TransformationMode.SmoothTransformation
            self._sizes.append(last.scaled(last.size() / 2, keep.IgnoreAspectRatio, smooth))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(place, self._sizes[level])
        painter.restore()


@lru_cache(maxsize=1)
def scaled_picture(mark: Picture) -> ScaledPicture:
    return ScaledPicture(mark)
