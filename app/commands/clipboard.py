"""Copying, cutting and pasting shapes and points."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from curvecore.document.easing import read_easing
from curvecore.document.importing import with_easing
from curvecore.document.outline.controls import is_outline
from curvecore.document.shape import Shape
from curvecore.document.workspaces import DATA, DRAWING
from curvecore.formats.csv.rows import as_text, point_rows
from curvecore.reports.wording import counted

from ..session import NOTHING, Session
from ..widgets.progress import with_progress
from . import arranging, points
from .context import Context

# Batten's own shapes, beside a table or an SVG for other programs.
_SHAPES_MIME, _SVG_MIME = "application/x-batten-shapes", "image/svg+xml"


def _is_drawn(session: Session) -> bool:
    """Whether the shape is a picture, whose points would mean little as a table."""
    shape = session.shape
    if shape.function or shape.dimension != 2 or session.workspace == DATA:
        return False
    return session.workspace == DRAWING or (is_outline(shape) and shape.curves[0].entry.bends)


def _some_points(session: Session) -> bool:
    return session.shape.lattice is None and 0 < len(session.selection) < len(session.shape)


def _table(context: Context) -> str:
    session = context.session
    index = np.sort(session.selection) if _some_points(session) else np.arange(len(session.shape))
    shape = session.ruler.shown_shape(session.shape)
    return with_progress(context.window, "Copying", lambda: as_text(point_rows(shape, index), "\t"))


def copy_table(context: Context) -> None:
    QGuiApplication.clipboard().setText(_table(context))
    context.notices.tell("Copied the points as a table.")


def copy_css(context: Context) -> None:
    from curvecore.formats.css import FORMATS
    from curvecore.formats.export import Export

    from ..files.exporting import copy_export

    session = context.session
    copy_export(context.window, FORMATS[0], Export(session.document, session.focus, one_curve=True))
    context.notices.tell("Copied the easing as CSS.")


def _means_points(session: Session) -> bool:
    return _some_points(session) and not _is_drawn(session)


def copy(context: Context) -> None:
    """Batten pastes the shapes as they are. Other programs get SVG, or the points of a table."""
    from curvecore.formats.clipboard import shapes_as_text

    session = context.session
    if _means_points(session):
        copy_table(context)
        return
    meant, drawn, data = session.meant, _is_drawn(session), QMimeData()
    write = partial(shapes_as_text, session.document, meant, drawn)
    text = with_progress(context.window, "Copying", write)
    data.setData(_SHAPES_MIME, text.encode())
    data.setText(text if drawn else _table(context))
    if text.startswith("<"):
        data.setData(_SVG_MIME, text.encode())
    QGuiApplication.clipboard().setMimeData(data)
    if drawn:
        context.notices.tell(f"Copied {counted(len(meant), 'shape')}.")
    elif len(meant) > 1:
        words = f"Other programs get the points of {session.shape.name} as a table."
        context.notices.tell(f"Copied {counted(len(meant), 'shape')}. {words}")
    else:
        context.notices.tell("Copied the points as a table.")


def cut(context: Context) -> None:
    copy(context)
    if _means_points(context.session):
        points.delete(context)
    else:
        arranging.remove(context, context.session.meant, "Cut")


def paste(context: Context) -> None:
    """Shapes, SVG, path data or an easing. Tables and pictures are for `Files` to read."""
    from curvecore.formats.clipboard import easing_through, holds_shapes

    text = _clipboard_text()
    if holds_shapes(text):
        _paste_shapes(context, text)
    elif easing := read_easing(text) or (easing_through(text) if context.session.eases else None):
        document, index = with_easing(context.files.document_to_add_to(), easing)
        context.session.edit("Paste an easing", document, NOTHING, item=index)
        context.session.fit_wanted.emit()
    else:
        context.files.paste()


def _clipboard_text() -> str:
    data = QGuiApplication.clipboard().mimeData()
    for mime in (_SHAPES_MIME, _SVG_MIME):
        if data is not None and data.hasFormat(mime) and (content := data.data(mime).data()):
            return bytes(content).decode(errors="replace")
    return QGuiApplication.clipboard().text()


def _workspace_for(shapes: list[Shape]) -> str:
    """Empty for shapes that are at home in any."""
    if any(shape.choice for shape in shapes):
        return DATA
    return DRAWING if all(map(is_outline, shapes)) else ""


def _paste_shapes(context: Context, text: str) -> None:
    from curvecore.formats.clipboard import with_pasted

    session, canvas = context.session, context.canvas
    seen = session.draws and any(shape.visible and len(shape) for shape in session.document.shapes)
    paste = partial(with_pasted, session.document, text)
    document, added, notes = with_progress(context.window, "Pasting", paste)
    workspace = _workspace_for([document.shapes[at] for at in added]) or session.workspace
    if workspace != session.workspace and context.files.shows_example:
        paste = partial(with_pasted, context.files.document_to_add_to(), text)
        document, added, notes = with_progress(context.window, "Pasting", paste)
    session.edit("Paste", replace(document, workspace=workspace), whole=added)
    if not (
        seen and session.frame and canvas.view.shows(canvas.view.to_pixels(session.frame.centre))
    ):
        session.fit_wanted.emit()
    canvas.setFocus()
    context.notices.tell(" ".join([f"Pasted {counted(len(added), 'shape')} in place.", *notes]))
