"""Typing the name of an axis, or the title, where it stands on the canvas."""

from dataclasses import replace

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit

from curvecore.document.series_edits import with_axis_name
from curvecore.document.workspaces import sharing_axis

from ..plot.view import FigureView
from ..session import Session

# The names are numbered as the axes, and the title comes after them.
TITLE = 2
NAME_MENUS = (("name-x", "convert-x"), ("name-y", "convert-y"))
_WIDTH = 320


class NameEditor(QLineEdit):
    def __init__(self, session: Session, canvas: FigureView, which: int) -> None:
        super().__init__(canvas, alignment=Qt.AlignmentFlag.AlignCenter)
        self._session, self._canvas, self._which = session, canvas, which
        self._done = False
        self.setAccessibleName(("Name of x", "Name of y", "Title")[which])
        self.setPlaceholderText("Title" if which == TITLE else "Name (unit)")
        self.setText(session.document.title if which == TITLE else session.shape.axis_names[which])
        view, height = canvas.view, self.sizeHint().height()
        across, down = ((view.corner + view.far_corner - (_WIDTH, height)) / 2).astype(int).tolist()
        places = ((across, canvas.height() - height), (2, down), (across, 2))
        left, top = places[which]
        self.setGeometry(left, top, _WIDTH, height)
        self.editingFinished.connect(self._finish)
        session.started.connect(self._close)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.setFocus()
        self.selectAll()

    def _finish(self) -> None:
        session, text = self._session, self.text().strip()
        if not self._close() or not self.isModified():
            return
        if self._which == TITLE:
            session.edit("Set the title", replace(session.document, title=text))
        else:
            shapes = sharing_axis(session.document, session.focus.item, self._which)
            named = with_axis_name(session.document, shapes, self._which, text)
            session.edit("Name the axis", named)

    def _close(self) -> bool:
        """False if it was closed already; losing the keyboard reports the text once more."""
        if self._done:
            return False
        self._done = True
        if self.hasFocus():
            self._canvas.setFocus()
        self.hide()
        self.deleteLater()
        return True

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            if event.type() == QEvent.Type.KeyPress:
                self._close()
            event.accept()
            return True
        return super().event(event)
