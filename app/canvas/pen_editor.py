"""The canvas while a path is being drawn."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt

from curvecore.arrays import Array
from curvecore.document.outline.pen import Pen
from curvecore.document.shape import Shape
from curvecore.figure import picking
from curvecore.figure.marks import Dots, Figure, Mark, Stroke
from curvecore.figure.nodes import handle_marks

from ..plot.gestures import Gesture, Grip
from ..plot.plot import Plot
from ..session import NOTHING, Session
from .editor import Editor, Tool

_HINT = "Click for a corner · drag for a smooth node · click the first node to close · Enter ends"


class PenEditor(Editor):
    def __init__(self, session: Session, plot: Plot) -> None:
        super().__init__(session, plot)
        # The pen after each node, so that drawing goes on after an undo.
        self._pens: list[Pen] = []

    @property
    def pen(self) -> Pen | None:
        """None unless the current item is the path being drawn."""
        return next((pen for pen in self._pens if pen.shape is self.session.item), None)

    def start(self, pen: Pen) -> None:
        self._pens = [pen]
        self.session.changed.emit()

    def stop(self) -> None:
        self._pens = []
        self.session.changed.emit()

    def figure(self, tool: Tool | None) -> Figure:
        return replace(super().figure(tool), note=_HINT)

    def handle_marks(self) -> list[Mark]:
        """The two handles that no segment holds yet."""
        pen, marks = self.pen, list[Mark]()
        if pen is not None:
            for end, handle in ((-1, pen.ahead), (0, pen.behind)):
                if handle is not None:
                    marks += handle_marks(pen.shape.points[[end]], handle[None])
        return marks

    def grip_at(self, pixel: Array, tool: Tool | None) -> Grip:
        pen, view = self.pen, self.plot.view
        assert pen is not None
        ends = pen.shape.points[[0, -1]] if len(pen.shape) else np.empty((0, 2))
        end = picking.point_at(ends, view, pixel)
        if end == 0 and len(pen.shape) > 1:
            ring = Dots(ends[:1], "accent", "ring", 20)
            return Grip(
                "Click to close the path",
                lambda _: self._drawing(pen.close),
                highlight=(*_ahead(pen.close()), ring),
            )
        if end is not None:
            click = Gesture(lambda _: None, click=self.stop)
            return Grip("Click to end the path here", lambda _: click, self.stop)
        place = self._place(pixel)
        return Grip(
            _HINT,
            lambda _: self._drawing(lambda handle: self._kept(pen.append(place, handle))),
            highlight=_ahead(pen.append(place).shape),
            cursor=Qt.CursorShape.CrossCursor,
        )

    def _place(self, pixel: Array) -> Array:
        view = self.plot.view
        return picking.settle(view.to_model(pixel), view, self.session.document.view.snap)

    def _kept(self, pen: Pen) -> Shape:
        if self.session.in_gesture:
            self._pens.pop()
        self._pens.append(pen)
        return pen.shape

    def _drawing(self, shape_with: Callable[[Array | None], Shape]) -> Gesture:
        """The node shows at the press, and a drag pulls its handle out."""
        session = self.session
        session.preview(shape_with(None), NOTHING)

        def finish() -> None:
            session.commit("Draw node")

        return Gesture(
            lambda to: session.preview(shape_with(self._place(to))), finish, session.abort, finish
        )


def _ahead(shape: Shape) -> tuple[Mark, ...]:
    """The path as a click here would leave it."""
    return (Stroke(shape.build()[0], "accent", opacity=0.6),) if len(shape) > 1 else ()
