"""The main canvas, which shows the session's current item through the editor for its kind."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent

from curvecore.arrays import Array
from curvecore.document.workspaces import DRAWING
from curvecore.figure.layout import name_at
from curvecore.figure.marks import Mark
from curvecore.figure.nodes import editable_outline
from curvecore.figure.overlays import curve_between
from curvecore.figure.probes import camera_on
from curvecore.figure.ticks import coordinate_text
from curvecore.figure.viewport import box_around

from ..adviser import Adviser
from ..graphs.behind import with_underlay
from ..plot.gestures import Gesture, Grip
from ..plot.painter import text_width
from ..plot.plot import Plot
from ..session import NOTHING, Session
from .arrange_editor import ArrangeEditor
from .axes_popup import AxesPopup
from .editor import Editor, Tool
from .motion import Motion
from .name_editor import NAME_MENUS, TITLE, NameEditor
from .outline_editor import OutlineEditor
from .pen_editor import PenEditor
from .shape_editor import ShapeEditor


class Canvas(Plot):
    def __init__(self, session: Session, adviser: Adviser) -> None:
        # Whether the key that is down is repeating, so that holding it is one undo step.
        self.key_repeats = False
        super().__init__("Canvas", follows=False)
        self.session, self.adviser = session, adviser
        self.tool: Tool | None = None
        # Whether the legend lists the curves, as it must while the side panel is hidden.
        self.lists_curves = False
        # Round the points that look wrong.
        self.rings: tuple[Mark, ...] = ()
        self._plain_editor, self._shape_editor = Editor(session, self), ShapeEditor(session, self)
        self._outline_editor, self.pen_editor = (
            OutlineEditor(session, self),
            PenEditor(session, self),
        )
        self._last_editor = self._plain_editor
        self._arrange_editor, self.motion = ArrangeEditor(session, self), Motion(session, self)
        self.grip_at = lambda pixel: self.editor.grip_at(pixel, self.tool)
        self.setAccessibleDescription("Press ] and [ to select points, and the arrows to move them")
        session.changed.connect(self.refresh)
        adviser.changed.connect(self.refresh)
        # A search that nobody has asked for must not slow a pan, a zoom or a drag.
        self.view_box.sigRangeChanged.connect(lambda: adviser.background.give_way())
        session.fit_wanted.connect(self.fit)
        session.started.connect(self.forget_views)

    @property
    def editor(self) -> Editor:
        if not self.session.has_shape:
            return self._plain_editor
        if self.pen_editor.pen is not None:
            return self.pen_editor
        if self.session.arranging:
            return self._arrange_editor
        return (
            self._shape_editor
            if editable_outline(self.session.shape) is None
            else self._outline_editor
        )

    def refresh(self) -> None:
        if self.editor is not self._last_editor and self.underMouse() and not self.dragging:
            self._frame.start()  # The hint and the cursor are another editor's now.
        self._last_editor = self.editor
        self.editor.lists_curves = self.lists_curves and self.session.workspace != DRAWING
        figure = self.editor.figure(self.tool)
        if not self.session.item.visible and not self.session.arranging:
            others = figure.marks if self.session.has_shape else ()
            figure = replace(figure, marks=others, message="Hidden: tick it in the list of shapes")
        self.show_extra(())
        marks = (*self.adviser.marks(), *figure.marks, *self._between(), *self._tool_marks())
        marks += (*self.rings, *self.motion.marks())
        figure = replace(figure, marks=(*marks, *self.editor.handle_marks()))
        self.show_figure(with_underlay(figure, self.session))

    def _between(self) -> list[Mark]:
        return [] if self.session.between is None else curve_between(self.session.between)

    def show_rings(self, rings: tuple[Mark, ...]) -> None:
        self.rings = rings
        self.refresh()

    def _tool_marks(self) -> list[Mark]:
        return self.tool.canvas_marks() if self.tool and self.session.has_shape else []

    def overlay(self) -> list[Mark]:
        """What the advice and the open tab add to an exported figure."""
        explains = self.tool is not None and self.tool.explains
        return [*self.adviser.marks(), *self._between(), *(self._tool_marks() if explains else ())]

    def fit(self) -> None:
        if self.session.has_shape:
            self.session.camera = camera_on(self.session.shape, self.session.camera)
        self.refresh()
        super().fit()

    def axis_grip(self, pixel: Array) -> Grip | None:
        which = name_at(self.figure, self.view, pixel, text_width)
        if which is not None and (self.session.has_shape or which == TITLE):
            hint = "Double-click to edit this name · right-click to convert the column"
            return Grip(
                "Double-click to edit the title" if which == TITLE else hint,
                double_click=lambda: self.edit_name(which),
                menu=lambda: ("title",) if which == TITLE else NAME_MENUS[which],
                cursor=Qt.CursorShape.IBeamCursor,
            )
        left_of, below = pixel[0] < self.view.left, pixel[1] > self.view.far_corner[1]
        if self.figure.camera is not None or left_of == below:
            return None

        def press(_: bool) -> Gesture:
            at = self.viewport().mapToGlobal(QPoint(*pixel.astype(int).tolist()))
            return replace(
                self.panning(pixel), click=lambda: self.ask_for_axes(0 if below else 1, at)
            )

        hint = "Click for a log scale or to type limits · the wheel zooms this axis alone"
        return Grip(hint, press, cursor=Qt.CursorShape.PointingHandCursor)

    def edit_name(self, which: int) -> None:
        NameEditor(self.session, self, which).show()

    def ask_for_axes(self, axis: int = 0, at: QPoint | None = None) -> None:
        AxesPopup(self.session, self).open_at(axis, at or self.mapToGlobal(self.rect().center()))

    def reveal_selection(self) -> None:
        """Pan just enough to show the last selected point."""
        if len(self.session.selection):
            pixel = self.view.to_pixels(self.editor.positions(self.session.selection[-1:]))[0]
            if not self.view.shows(pixel, -8):
                self.show_box(self.view.holding(pixel))

    def place_text(self, pixel: Array | None) -> str:
        """Where the pointer is, with as many digits as a pixel is worth."""
        if pixel is None or self.figure.camera is not None or not self.view.shows(pixel):
            return ""
        values = self.view.to_model(pixel)
        grains = self.view.pixel_size(values) * abs(self.view.units[0])
        values = values * self.view.units
        dated = (self.figure.x_is_date, False)
        return "   ".join(
            f"{n} {coordinate_text(*v)}" for n, *v in zip("xy", values, grains, dated)
        )

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """A tab that opens must not cover a point, if all were in view."""
        before = self._view
        super().resizeEvent(event)
        if before is None or not self.figure.equal_aspect or self.figure.camera is not None:
            return
        if self.session.has_shape and self.session.shape.dimension == 2:
            points = self.session.shape.points
            were, are = (view.shows(view.to_pixels(points)).all() for view in (before, self.view))
            if were and not are:
                self.show_box(box_around(points, 0.08))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.dragging
        if enter and self.pen_editor.pen:
            self.pen_editor.stop()
        elif enter and self.session.arranging and self.session.whole:
            self.session.select(NOTHING)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            self.key_repeats = event.isAutoRepeat()
        return super().event(event)
