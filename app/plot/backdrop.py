"""The picture of all that stands still from one frame to the next: axes, grid, still marks."""

from typing import Any, TypeAlias

import numpy as np
from PySide6.QtCore import QObject, QSize, Signal
from PySide6.QtGui import QColor, QPainter, QPixmap

from curvecore.figure import layout
from curvecore.figure.crowd import Crowd
from curvecore.figure.marks import Figure, Key, Plain
from curvecore.figure.palette import Palette
from curvecore.figure.viewport import Viewport

from .crowd_picture import CrowdPicture
from .painter import MarkPainter, text_width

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
        same = len(still) == len(self._still) and all(map(_alike, still, self._still))
        if not same or setting != self._setting:
            self._setting = ()
            self._pixmap = _blank(size, ratio, QColor(palette["paper"]))
            with QPainter(self._pixmap) as painter:
                marks = MarkPainter(painter, viewport, palette, draft=True)
                plain: list[Plain] = [*layout.grid_marks(figure, viewport)]
                for mark in still:
                    if isinstance(mark, Crowd):
                        marks.inside(plain)
                        self._crowd.paint(marks, mark, size, ratio)
                        plain = []
                    else:
                        plain.append(mark)
                marks.inside(plain)
                marks.paint(layout.axes_marks(figure, viewport, text_width))
        self._setting, self._still = setting, still
        return self._pixmap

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


def _alike(one: Still, other: Still) -> bool:
    if one is other or isinstance(one, Crowd):
        return one is other
    return type(one) is type(other) and all(map(_equal, vars(one).values(), vars(other).values()))


def _equal(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.size(one) <= _LARGEST_COMPARED and np.array_equal(one, other)
    return bool(one == other)
