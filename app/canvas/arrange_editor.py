"""The canvas while a drawing's shapes are selected, moved, scaled and turned whole."""

from dataclasses import replace

from PySide6.QtCore import Qt

from curvecore.arrays import Array
from curvecore.figure import picking
from curvecore.figure.frame import FrameHandles

from ..plot.gestures import Gesture, Grip
from .editor import Editor, Tool
from .frame_grips import frame_grip, moving
from .shape_grips import SHAPES_MENU, shape_grip

_BACKGROUND_MENU = ("fit", "draw", "paste", "select-all")


class ArrangeEditor(Editor):
    def grip_at(self, pixel: Array, tool: Tool | None) -> Grip:
        session, plot = self.session, self.plot
        if grip := frame_grip(session, plot, pixel):
            return grip
        near, behind, whole = self.shapes_near(pixel), self._empty_grip(pixel), session.meant
        if found := self.nearest_curve(pixel, near):
            return shape_grip(
                session, plot, pixel, found[0], True, None if found[0] in whole else behind
            )
        owner = picking.shape_around(session.live_shapes, near, plot.view, pixel)
        if owner is None:
            return behind
        moves = owner in whole or picking.is_filled(session.document.shapes[owner])
        return shape_grip(session, plot, pixel, owner, moves, behind)

    def _empty_grip(self, pixel: Array) -> Grip:
        """Within the frame, a drag moves the selection, which may be too thin to hit."""
        session, frame = self.session, self.session.frame
        grip = self.background_grip(pixel, "Click a shape to select it", _BACKGROUND_MENU)
        if frame is None or not FrameHandles.of(frame, self.plot.view).holds(pixel):
            return grip

        def press(shift: bool) -> Gesture | None:
            if shift:
                return grip.press(shift)
            return replace(moving(session, self.plot, pixel), click=self.deselect)

        hint = "Drag to move the selection · Ctrl-drag to pan · Shift-drag to select more"
        return Grip(hint, press, menu=lambda: SHAPES_MENU, cursor=Qt.CursorShape.SizeAllCursor)

    def deselect(self) -> None:
        self.session.select(whole=())

    def select_within(self, one: Array, other: Array) -> None:
        self.session.select(whole=sorted({*self.session.meant, *self.shapes_within(one, other)}))
