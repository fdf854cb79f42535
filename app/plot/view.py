"""A widget that shows a figure, and pans and zooms it."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QGraphicsView

# isort: split
import pyqtgraph as pg

from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.figure import layout
from curvecore.figure.crowd import Crowd
from curvecore.figure.marks import Figure, Mark, Plain, resolve
from curvecore.figure.viewport import MOST_DECADES, Box, Viewport

from ..theme import colors
from .backdrop import Backdrop, Still
from .painter import MarkPainter, clip_rect, text_width

_MOST_VIEWS = 50


class FigureView(pg.GraphicsView):  # type: ignore[misc]
    """Its `view_box` owns the range: it pans, zooms, keeps the aspect and remembers earlier views.

    The painting is done here, since a scene of items redraws its axes and grid in every frame.
    """

    def __init__(self, name: str, follows: bool = True) -> None:
        """A plot that `follows` fits each new figure, until the user moves the view."""
        self.figure = Figure()
        # Set while frames must be quick.
        self.draft = False
        # False where a table beside the plot has the same colours.
        self.shows_legend = True
        self.extra: tuple[Mark, ...] = ()
        # The view whose x this one follows, and the figure as it was given, before that.
        self._leader: FigureView | None = None
        self._given = self.figure
        self._view: Viewport | None = None
        self._fitted, self._follows = True, follows
        # The legend's place, and the room that it has beside the plot where none is free.
        self._place: int | None = None
        self._beside, self._legend_fits = 0, True
        super().__init__()
        self._backdrop = Backdrop(self)
        self._backdrop.outdated.connect(self.viewport().update)
        self.setAccessibleName(name)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.NoViewportUpdate)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(160, 84)
        self.view_box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self.view_box.disableAutoRange()
        self.scene().addItem(self.view_box)
        self.view_box.sigRangeChanged.connect(self._range_changed)

    @property
    def view(self) -> Viewport:
        if self._view is None:
            if self._place is None:
                self._place_legend()
            framed = self._framed(self._beside if self.figure.legend else 0)
            self.view_box.setGeometry(clip_rect(framed))
            self._view = replace(framed, box=_box_of(self.view_box.viewRange()))
        return self._view

    def _framed(self, beside: int) -> Viewport:
        size = (self.viewport().width() - beside, self.viewport().height())
        above = None if self.figure.x_axis or self._leader is None else self._leader.view
        box = _box_of(self.view_box.targetRange())
        return layout.frame(self.figure, size, box, text_width, above=above)

    def _place_legend(self) -> None:
        """Only when the view is fitted or the legend gains a row, so it never hops in a drag."""
        self._place, self._beside, self._legend_fits = 0, 0, True
        if self.figure.legend and self.shows_legend:
            view, size = self._framed(0), layout.legend_size(self.figure.legend, text_width)
            hidden = layout.hidden_by_place(view, size, list(resolve(self.figure.marks, view)))
            self._place = int(hidden.argmin())
            if hidden.min() > 0 and view.width > 3 * size[0]:
                self._beside = 16 * (int(size[0]) // 16 + 2)
            elif hidden.min() >= 1 and not self._follows:
                # On the canvas it would hide something to grab, and the list of curves says the
                # same.
                self._legend_fits = False

    def show_figure(self, figure: Figure) -> None:
        old, self._given, self.figure = self.figure, figure, self._led(figure)
        figure = self.figure
        if old.equal_aspect != figure.equal_aspect:
            self.view_box.setAspectLocked(figure.equal_aspect)
        if old.log != figure.log:
            self.forget_views()
            self.show_box(figure.box(), fitted=True)
        elif self._follows and self._fitted:
            self.show_box(figure.box(), fitted=True)
        elif len(old.legend) != len(figure.legend):
            self._view = self._place = None
        elif _framing(old) != _framing(figure):
            self._view = None
        self.viewport().update()

    def show_extra(self, marks: tuple[Mark, ...]) -> None:
        """Passing marks on top of the figure, which are not exported with it."""
        if marks or self.extra:
            self.extra = marks
            self.viewport().update()

    def follow_x(self, leader: "FigureView") -> None:
        """Take the range and the scale of x from another view, whenever x means the same."""
        self._leader = leader
        # pyqtgraph's own link would line the two up on the screen, and let this one move the other.
        leader.view_box.sigXRangeChanged.connect(self._leader_moved)
        leader.view_box.geometryChanged.connect(self._range_changed)

    def _led(self, figure: Figure) -> Figure:
        leader = self._leader
        if leader is None or not figure.along_x:
            return figure

        def box() -> Box:
            (left, right), (_, bottom, _, top) = leader.view_box.viewRange()[0], figure.box()
            return left, bottom, right, top

        return replace(figure, box=box, log=(leader.figure.log[0], figure.log[1]))

    def _leader_moved(self, _: object, x_range: list[float]) -> None:
        if self._given.along_x:
            self.show_figure(self._given)
            self.view_box.setXRange(*x_range, padding=0)

    def _range_changed(self) -> None:
        self._view = None
        self.viewport().update()

    def show_box(self, box: Box, fitted: bool = False) -> None:
        self._fitted, self._view = fitted, None
        self._place = None if fitted else self._place
        self.view_box.setRange(xRange=box[::2], yRange=box[1::2], padding=0)
        self.viewport().update()

    def show_range(self, axis: int, low: float, high: float) -> None:
        """In the model's units. With equal units, the other axis goes along."""
        if self.figure.log[axis]:
            if low <= 0:
                raise CurveError("the limits of a log axis must be above zero")
            low, high = math.log10(low), math.log10(high) if high > 0 else -math.inf
        if not _can_show(low, high, self.figure.log[axis]):
            raise CurveError("the first limit must be clearly below the second")
        self.remember_view()
        (self.view_box.setXRange, self.view_box.setYRange)[axis](low, high, padding=0)

    def remember_view(self) -> None:
        """Call before the user moves the view, so that `go_back` can return to it."""
        self._fitted = False
        self.view_box.axHistory = [
            *self.view_box.axHistory[-_MOST_VIEWS:],
            self.view_box.viewRect(),
        ]

    def forget_views(self) -> None:
        self.view_box.axHistory = []

    def go_back(self) -> None:
        if self.view_box.axHistory:
            self._fitted = False
            self.view_box.showAxRect(self.view_box.axHistory.pop(), padding=0)

    def fit(self) -> None:
        self.show_box(self.figure.box(), fitted=True)

    def pan(self, pixels: Array) -> None:
        across, up = self.view.step(pixels).tolist()
        if self._can_show(self.view.panned(pixels)):
            self.view_box.translateBy(x=-across, y=-up)

    def zoom(
        self, factor: float, pixel: Array | None = None, axes: tuple[bool, bool] = (True, True)
    ) -> None:
        view = self.view
        centre = view.to_axes((view.corner + view.far_corner) / 2 if pixel is None else pixel)
        x, y = (1 / factor if zooms else 1.0 for zooms in axes)
        if self._can_show(centre + (np.reshape(view.box, (2, 2)) - centre) * (x, y)):
            self.view_box.scaleBy((x, y), QPointF(*centre))

    def zoom_to(self, one: Array, other: Array) -> None:
        """To the box between two pixels."""
        low, high = np.sort([self.view.to_axes(one), self.view.to_axes(other)], axis=0)
        if self._can_show([low, high]):
            self.remember_view()
            self.view_box.showAxRect(QRectF(QPointF(*low), QPointF(*high)), padding=0)

    def _can_show(self, box: ArrayLike) -> bool:
        return all(map(_can_show, *np.reshape(box, (2, 2)), self.figure.log))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._view = self._place = None

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        self.viewport().update()

    def paintEvent(self, _: QPaintEvent) -> None:
        port, view, palette, figure = self.viewport(), self.view, colors(), self.figure
        ratio = port.devicePixelRatioF()
        with QPainter(port) as painter:
            if figure.message and not figure.marks:
                painter.fillRect(port.rect(), QColor(palette["paper"]))
            else:
                still, moving = _by_stillness((*figure.marks, *self.extra), view)
                picture = self._backdrop.picture(figure, still, view, port.size(), ratio, palette)
                painter.drawPixmap(0, 0, picture)
                MarkPainter(painter, view, palette, self.draft).inside(
                    [*moving, *layout.note_marks(figure, view)]
                )
                if figure.legend and self.shows_legend and self._legend_fits:
                    legend = self._backdrop.legend(figure.legend, view, ratio, palette)
                    painter.drawPixmap(self._legend_place(legend.deviceIndependentSize()), legend)
            if figure.message:
                self._paint_message(painter, figure.message)

    def _legend_place(self, size: QSizeF) -> QPointF:
        if self._beside:
            furthest = self.viewport().width() - size.width() - 2
            return QPointF(int(min(self.view.far_corner[0] + 10, furthest)), self.view.top)
        place = self._place or 0
        return QPointF(*layout.legend_place(self.view, (size.width(), size.height()), place))

    def _paint_message(self, painter: QPainter, message: str) -> None:
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        room = QRectF(self.viewport().rect()).adjusted(30, 8, -30, -8)
        painter.setFont(self.font())
        patch = painter.boundingRect(room, flags, message).adjusted(-10, -6, 10, 6)
        painter.fillRect(patch, QColor(colors()["paper"]))
        painter.setPen(QColor(colors()["muted"]))
        painter.drawText(room, flags, message)


def _by_stillness(marks: tuple[Mark, ...], view: Viewport) -> tuple[list[Still], list[Plain]]:
    still, moving = list[Still](), list[Plain]()
    for mark in marks:
        if not isinstance(mark, Crowd):
            for plain in resolve((mark,), view):
                (still if plain.still else moving).append(plain)
        elif not mark.is_empty:
            still.append(mark)
    return still, moving


def _framing(figure: Figure) -> tuple[object, ...]:
    axes = figure.log, figure.units, figure.x_axis
    return figure.equal_aspect, figure.camera, figure.colorbar is None, not figure.title, axes


def pixel_of(point: QPointF) -> Array:
    return np.array([point.x(), point.y()])


def _box_of(ranges: list[list[float]]) -> Box:
    (left, right), (bottom, top) = ranges
    return float(left), float(bottom), float(right), float(top)


def _can_show(low: float, high: float, log: bool) -> bool:
    """Whether doubles can resolve this range, and hold it."""
    size = max(abs(low), abs(high))
    if log:
        return high - low > 1e-11 * max(size, 1) and size <= MOST_DECADES
    return high - low >= max(1e-12 * size, 1e-99) and size <= 1e101
