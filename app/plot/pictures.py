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
    """Keeps the picture at halves, quarters and so on for a zoom, and as it shows for a pan."""

    def __init__(self, mark: Picture) -> None:
        self._full, self._smaller = image_of_mark(mark), dict[tuple[int, int], QImage]()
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
        full = self._full
        size = full.width(), full.height()
        wanted = place.width() * ratio, place.height() * ratio
        width, height = (
            max(side >> int(math.log2(max(side / max(shown, 1), 1))), 1)
            for side, shown in zip(size, wanted)
        )
        if (width, height) not in self._smaller:
            stretch = Qt.AspectRatioMode.IgnoreAspectRatio
            smooth = Qt.TransformationMode.SmoothTransformation
            self._smaller[width, height] = full.scaled(width, height, stretch, smooth)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(place, self._smaller[width, height])
        painter.restore()


@lru_cache(maxsize=1)
def scaled_picture(mark: Picture) -> ScaledPicture:
    return ScaledPicture(mark)
