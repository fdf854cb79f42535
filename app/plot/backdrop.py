"""The picture of all that stands still from one frame to the next: axes, grid, still marks."""

from typing import Any, TypeAlias

import numpy as np
from PySide6.QtCore import QObject, QRectF, QSize, Signal
from PySide6.QtGui import QColor, QPainter, QPixmap

from curvecore.figure import damage, layout
from curvecore.figure.crowd import Crowd
from curvecore.figure.marks import Figure, Key, Plain
from curvecore.figure.palette import Palette
from curvecore.figure.viewport import Viewport

from .crowd_picture import CrowdPicture
from .painter import MarkPainter, clip_rect, text_width

_LARGEST_COMPARED = 200_000
Still: TypeAlias = Plain | Crowd


class Backdrop(QObject):
    # The next picture will be a better one, though the figure and the view are the same.
    outdated = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._crowd = CrowdPicture(self)
        self._crowd.rested.connect(self._forget)
        self._setting: tuple[Any, ...] = ()
        self._still: list[Still] = []
        self._grid: list[Plain] = []
        self._pixmap = QPixmap()
        self._legend_setting: tuple[Any, ...] = ()
        self._legend = QPixmap()

    def _forget(self) -> None:
        self._setting = ()
        self.outdated.emit()

    def picture(
        self,
        figure: Figure,
        still: list[Still],
        viewport: Viewport,
        size: QSize,
        ratio: float,
        palette: Palette,
    ) -> QPixmap:
        axes = (figure.labels, figure.grid, figure.snap, figure.x_is_date, figure.title)
        setting = (viewport, size, ratio, palette, axes, figure.colorbar, figure.camera is None)
        columns = self._outdated_columns(still, viewport) if setting == self._setting else None
        self._setting = ()
        if columns is None:
            self._grid = [*layout.grid_marks(figure, viewport)]
            self._pixmap = _blank(size, ratio, QColor(palette["paper"]))
            with QPainter(self._pixmap) as painter:
                marks = MarkPainter(painter, viewport, palette, draft=True)
                plain = [*self._grid]
                for mark in still:
                    if isinstance(mark, Crowd):
                        marks.inside(plain)
                        self._crowd.paint(marks, mark, size, ratio)
                        plain = []
                    else:
                        plain.append(mark)
                marks.inside(plain)
                marks.paint(layout.axes_marks(figure, viewport, text_width))
        elif columns[0] < columns[1]:
            self._repaint(*columns, _plain(still), viewport, palette)
        self._setting, self._still = setting, still
        return self._pixmap

    def _outdated_columns(
        self, still: list[Still], viewport: Viewport
    ) -> tuple[float, float] | None:
        """None if the whole picture must be painted again."""
        if len(still) == len(self._still) and all(map(_alike, still, self._still)):
            return 0, 0
        if any(isinstance(mark, Crowd) for mark in (*self._still, *still)):
            return None
        pairs = damage.paired(_plain(self._still), _plain(still))
        return damage.changed_columns([pair for pair in pairs if not _alike(*pair)], viewport)

    def _repaint(
        self, left: float, right: float, still: list[Plain], viewport: Viewport, palette: Palette
    ) -> None:
        """The inside of the frame, between two columns."""
        # Whole pixels of the device, so that the strip meets the rest at any display scale.
        ratio, frame = self._pixmap.devicePixelRatio(), clip_rect(viewport)
        left, right = np.floor(left * ratio) / ratio, np.ceil(right * ratio) / ratio
        strip = QRectF(left, frame.top(), right - left, frame.height()) & frame
        if strip.isEmpty():
            return
        near = damage.cropped(still, strip.left(), strip.right(), viewport)
        with QPainter(self._pixmap) as painter:
            painter.setClipRect(strip)
            painter.fillRect(self._pixmap.rect(), QColor(palette["paper"]))
            MarkPainter(painter, viewport, palette, draft=True).paint([*self._grid, *near])

    def legend(
        self, keys: tuple[Key, ...], viewport: Viewport, ratio: float, palette: Palette
    ) -> QPixmap:
        if (keys, ratio, palette) != self._legend_setting:
            width, height = layout.legend_size(keys, text_width)
            self._legend = _blank(QSize(int(width) + 2, int(height) + 2), ratio, QColor(0, 0, 0, 0))
            with QPainter(self._legend) as painter:
                MarkPainter(painter, viewport, palette).paint(
                    layout.legend_marks(keys, 0, 0, text_width)
                )
            self._legend_setting = (keys, ratio, palette)
        return self._legend


def _blank(size: QSize, ratio: float, color: QColor) -> QPixmap:
    pixmap = QPixmap(size * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(color)
    return pixmap


def _plain(marks: list[Still]) -> list[Plain]:
    return [mark for mark in marks if not isinstance(mark, Crowd)]


def _alike(one: Still | None, other: Still | None) -> bool:
    if one is other or isinstance(one, Crowd):
        return one is other
    return type(one) is type(other) and all(map(_equal, vars(one).values(), vars(other).values()))


def _equal(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        if one.shape != other.shape:
            return False
        if damage.start_together(one, other):
            return True
        return one.size <= _LARGEST_COMPARED and np.array_equal(one, other)
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return False
    return bool(one == other)
