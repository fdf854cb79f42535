"""A figure view that turns the mouse into hovers and gestures."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QWheelEvent,
)

from curvecore.arrays import Array
from curvecore.figure.layout import rectangle
from curvecore.figure.marks import Fill, Stroke

from .gestures import Gesture, Grip
from .view import FigureView, pixel_of

# A press that moves fewer pixels than this is a click.
_SLACK = 3.0
_BOX_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_PIXELS_PER_NOTCH = 60
_LEFT, _MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton


class Plot(FigureView):
    # The pixel under the pointer (None when it leaves), and the hint for what is there.
    hovered = Signal(object, str)
    menu_wanted = Signal(tuple, object)

    def __init__(self, name: str, follows: bool = True) -> None:
        # Qt sends events while the widget is being made.
        self._gesture: Gesture | None = None
        self._zooms_next = False
        super().__init__(name, follows)
        self.grip_at: Callable[[Array], Grip | None] = lambda _: None
        self._pressed_at = self._pointer = np.zeros(2)
        self._moved = False
        # As of the pointer's last move.
        self.shift_held = False
        # Turns of the wheel that follow closely on each other are one step of the views' history.
        self._wheeling = QTimer(self, singleShot=True, interval=600)
        # Moves that arrive faster than frames are drawn collapse into the latest.
        self._frame = QTimer(self, singleShot=True, interval=0)
        self._frame.timeout.connect(self._follow_pointer)
        # The status bar costs a layout with each new text, so in a drag it follows at leisure.
        self._report = QTimer(self, singleShot=True, interval=100)
        self._report.timeout.connect(lambda: self.hovered.emit(self._pointer, "Esc puts it back"))
        self.setMouseTracking(True)
        self.setAcceptDrops(False)

    @property
    def dragging(self) -> bool:
        return self._gesture is not None

    def panning(self, start: Array) -> Gesture:
        reached = [start]

        def move(pixel: Array) -> None:
            if len(reached) == 1:
                self.remember_view()
            self.pan(pixel - reached[-1])
            reached[1:] = [pixel]

        return Gesture(move, abort=lambda: self.go_back() if len(reached) > 1 else None)

    def boxing(self, start: Array, finish: Callable[[Array, Array], None]) -> Gesture:
        """Drawing a rectangle, whose corners `finish` gets."""

        def move(pixel: Array) -> None:
            box = rectangle(*start, *(pixel - start))
            fill = Fill(box, "accent", opacity=0.12, pixels=True)
            self.show_extra((fill, Stroke(box, "accent", pixels=True)))

        return Gesture(move, lambda: finish(start, self._pointer))

    def start_box_zoom(self) -> None:
        """The next drag zooms to its box."""
        self._zooms_next = True
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)

    def _grip_at(self, pixel: Array) -> Grip | None:
        if self._zooms_next:
            return Grip("Drag a box to zoom to it", cursor=Qt.CursorShape.CrossCursor)
        return self.grip_at(pixel) if self.view.shows(pixel) else self.axis_grip(pixel)

    def axis_grip(self, pixel: Array) -> Grip | None:
        return None

    def _end_gesture(self) -> Gesture | None:
        gesture, self._gesture = self._gesture, None
        if gesture is not None:
            self._report.stop()
            self.draft, self.extra = False, ()
            self.viewport().update()
        return gesture

    def abort_gesture(self) -> None:
        if gesture := self._end_gesture():
            gesture.abort()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._gesture is not None:
            self.abort_gesture()
            return
        self.setFocus()
        pixel, keys = pixel_of(event.position()), event.modifiers()
        self._pressed_at, self._pointer, self._moved = pixel, pixel, False
        zooms, self._zooms_next = self._zooms_next or keys == _BOX_KEYS, False
        if event.button() == Qt.MouseButton.BackButton:
            self.go_back()
        elif event.button() == _LEFT and zooms:
            self._gesture = self.boxing(pixel, self.zoom_to)
        elif event.button() == _LEFT and not keys & Qt.KeyboardModifier.ControlModifier:
            grip = self._grip_at(pixel)
            shift = bool(keys & Qt.KeyboardModifier.ShiftModifier)
            self._gesture = (grip.press(shift) if grip else None) or self.panning(pixel)
        elif event.button() in (_LEFT, _MIDDLE):
            self._gesture = self.panning(pixel)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = pixel_of(event.position())
        self.shift_held = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        self._frame.start()

    def _follow_pointer(self) -> None:
        self._frame.stop()
        pixel = self._pointer
        if self._gesture is None:
            grip = self._grip_at(pixel)
            self.viewport().setCursor(grip.cursor if grip else Qt.CursorShape.ArrowCursor)
            self.show_extra(grip.highlight if grip else ())
            self.hovered.emit(pixel, grip.hint if grip else "")
        elif self._moved or np.abs(pixel - self._pressed_at).max() >= _SLACK:
            self._moved = self.draft = True
            self.show_extra(())
            self._gesture.move(pixel)
            if not self._report.isActive():
                self._report.start()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._gesture is None:
            return
        pixel = pixel_of(event.position())
        if self._frame.isActive() or (pixel != self._pointer).any():
            self._pointer = pixel
            self._follow_pointer()
        if gesture := self._end_gesture():
            (gesture.finish if self._moved else gesture.click)()
        self._frame.start()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.abort_gesture()
        pixel = pixel_of(event.position())
        grip = self._grip_at(pixel)
        if event.button() == _LEFT and grip is None:
            self.remember_view()
            self.fit()
        elif event.button() == _LEFT and grip is not None and grip.double_click is not None:
            grip.double_click()
        else:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        grip = None if self.dragging else self._grip_at(pixel_of(event.pos().toPointF()))
        if grip is not None and (commands := grip.menu()):
            self.menu_wanted.emit(commands, event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Up and down zooms. Sideways, or with Shift, pans."""
        sideways, turn = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(sideways) > abs(turn):
            self._scroll(pixel_of(event.position()), 1, (sideways or turn) * _PIXELS_PER_NOTCH)
        else:
            self._scroll(pixel_of(event.position()), 1.2**turn, 0)

    def _scroll(self, pixel: Array, factor: float, sideways: float) -> None:
        """Over an axis, only that axis zooms."""
        if self.dragging:
            return
        if not self._wheeling.isActive() or self._fitted:
            self.remember_view()
        self._wheeling.start()
        if sideways:
            self.pan(np.array([sideways, 0]))
            return
        across, up = pixel[0] >= self.view.left, pixel[1] <= self.view.far_corner[1]
        self.zoom(
            factor,
            pixel,
            (True, True) if self.figure.equal_aspect or across == up else (across, up),
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and (self.dragging or self._zooms_next):
            self._zooms_next = False
            self.abort_gesture()
        else:
            event.ignore()

    def event(self, event: QEvent) -> bool:
        # In a drag every key comes here, so that no shortcut edits under the pointer.
        if event.type() == QEvent.Type.ShortcutOverride and (self.dragging or self._zooms_next):
            event.accept()
            return True
        return bool(super().event(event))

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QNativeGestureEvent):
            return bool(super().viewportEvent(event))
        if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self._scroll(pixel_of(event.position()), max(1 + event.value(), 0.1), 0)
        return True

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """The release may never come now, so the gesture ends where it stands."""
        self._zooms_next = False
        if gesture := self._end_gesture():
            (gesture.finish if self._moved else gesture.abort)()
        super().focusOutEvent(event)

    def leaveEvent(self, _: QEvent) -> None:
        if not self.dragging:
            self._frame.stop()
            self.show_extra(())
            self.hovered.emit(None, "")
