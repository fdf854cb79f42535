"""Dragging the ends of the range of x that is fitted."""

import numpy as np
from PySide6.QtCore import Qt

from curvecore.arrays import Array
from curvecore.document.choices import THROUGH, choice_of
from curvecore.document.document import Document
from curvecore.document.series_edits import fitted_ends, with_fit_range
from curvecore.figure import picking
from curvecore.figure.marks import Mark
from curvecore.figure.residuals import HANDLE_HEIGHT, range_handles, range_mark
from curvecore.figure.viewport import Viewport

from ..plot.gestures import Grip, editing
from ..session import Session


def _ends(session: Session) -> tuple[float, float] | None:
    """None where no fit is shown. A range that is set shows in every workspace."""
    shape = session.shape
    if not (shape.function and shape.visible and len(shape) > 2):
        return None
    offered = session.focus.item in session.series and choice_of(shape) != THROUGH
    if shape.fit_range is None and (not offered or (session.in_gesture and len(shape) > 2000)):
        return None
    return fitted_ends(shape)


def range_marks(session: Session) -> list[Mark]:
    ends = _ends(session)
    return [] if ends is None else [range_mark(ends, session.shape.fit_range is not None)]


def range_grip(session: Session, view: Viewport, pixel: Array) -> Grip | None:
    at_top = pixel[1] < view.top + HANDLE_HEIGHT + 4
    ends = _ends(session) if at_top or session.shape.fit_range is not None else None
    if ends is None:
        return None
    away = np.abs(range_handles(ends, view) - pixel[0])
    if away.min() > (14 if at_top else 4):
        return None
    which, document, targets = int(away.argmin()), session.document, session.acted_on
    held = np.array([ends[which], view.to_model(pixel)[1]])

    def moved(to: Array) -> tuple[Document, None]:
        x = float(picking.dragged(held, held, to - pixel, view, document.view.snap)[0])
        return with_fit_range(document, targets, (x, ends[1 - which])), None

    return Grip(
        "Drag to fit only part of the data · double-click to fit all of it",
        lambda _: editing(session, "Set the fitted range", moved),
        lambda: session.edit("Fit all the data", with_fit_range(document, targets, None)),
        cursor=Qt.CursorShape.SplitHCursor,
    )
