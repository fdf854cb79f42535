"""Dragging a selection as a whole: moving it, and scaling and turning it by its frame."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt

from curvecore.arrays import Array
from curvecore.document.arranging import AffineMap, shift
from curvecore.document.selected import Selected
from curvecore.errors import CurveError
from curvecore.figure import picking
from curvecore.figure.frame import KNOB, FrameHandles, frame_image
from curvecore.figure.marks import Dots
from curvecore.figure.shapes import MOST_DRAGGED

from ..plot.gestures import Gesture, Grip
from ..plot.plot import Plot
from ..session import Session

_Cursor = Qt.CursorShape
# With Shift, a turn is a multiple of so many degrees.
_TURN_STEP = 15


def mapping(
    session: Session, plot: Plot, label: str, map_to: Callable[[Selected, Array], AffineMap]
) -> Gesture:
    """It acts on what is selected at its first move. A refusal is told when it ends."""
    selected: Selected | None = None
    by: AffineMap | None = None
    refusal = ""

    def move(pixel: Array) -> None:
        nonlocal selected, by, refusal
        selected = selected or session.selected
        if selected is None:
            return
        try:
            by, refusal = map_to(selected, pixel), ""
            if len(selected.shapes) > MOST_DRAGGED:
                plot.show_extra((frame_image(selected.frame, by),))
            else:
                session.preview(*selected.mapped(by))
        except CurveError as error:
            refusal = str(error)

    def finish() -> None:
        with session.reporting():
            if selected is not None and by is not None and len(selected.shapes) > MOST_DRAGGED:
                session.preview(*selected.mapped(by))
        session.commit(label)
        if refusal:
            session.refused.emit(refusal)

    return Gesture(move, finish, session.abort)


def moving(session: Session, plot: Plot, start: Array) -> Gesture:
    """The first node of the shape in focus is what lands on round values."""
    view, snap = plot.view, session.document.view.snap
    focused = session.focus.item

    def moved(selected: Selected, to: Array) -> AffineMap:
        shape = selected.document.shapes[focused]
        held = shape.points[0] if len(shape) and shape.dimension == 2 else selected.frame.low
        return shift(picking.dragged(held, held, to - start, view, snap) - held)

    return mapping(session, plot, "Move shapes", moved)


def frame_grip(session: Session, plot: Plot, pixel: Array) -> Grip | None:
    """For a handle of the frame that is shown, or its knob."""
    view, snap, frame = plot.view, session.document.view.snap, session.frame
    if frame is None:
        return None
    handles = FrameHandles.of(frame, view)
    found = handles.at(pixel)
    if found is None:
        return None
    side = handles.sides[found]
    ring = (Dots(handles.pixels[[found]], "accent", "ring", 18, pixels=True),)
    edge = np.where(np.array(side) > 0, frame.high, frame.low)

    def press(with_shift: bool) -> Gesture:
        def turned(_: Selected, to: Array) -> AffineMap:
            degrees = frame.degrees_between(view.to_model(pixel), view.to_model(to))
            step = _TURN_STEP if with_shift or plot.shift_held or snap else 0.1
            return frame.turned(round(degrees / step) * step)

        def stretched(_: Selected, to: Array) -> AffineMap:
            place = picking.dragged(edge, edge, to - pixel, view, snap)
            return frame.stretched(side, place, evenly=with_shift or plot.shift_held)

        if side == KNOB:
            return mapping(session, plot, "Turn", turned)
        return mapping(session, plot, "Scale", stretched)

    if side == KNOB:
        hint = f"Drag to turn · with Shift, in steps of {_TURN_STEP}°"
        return Grip(hint, press, highlight=ring, cursor=_Cursor.CrossCursor)
    hint = "Drag to scale · with Shift, evenly"
    return Grip(hint, press, highlight=ring, cursor=_stretching_cursor(*side))


def _stretching_cursor(x: int, y: int) -> Qt.CursorShape:
    if x and y:
        return _Cursor.SizeBDiagCursor if x == y else _Cursor.SizeFDiagCursor
    return _Cursor.SizeHorCursor if x else _Cursor.SizeVerCursor
