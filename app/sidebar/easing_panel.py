"""An easing's CSS, and the buttons that play it and take it away."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from curvecore.document.document import Document
from curvecore.document.focus import Focus

from ..background import Background
from ..session import Session
from ..widgets.basics import action_button, column, label, row

# A `linear()` can have hundreds of stops, which Copy gives in full.
_LONGEST = 150


def _css(document: Document, focus: Focus) -> list[str]:
    from curvecore.formats.css import FORMATS
    from curvecore.formats.export import Export

    export = Export(document, focus, one_curve=True, clipboard=True)
    return [FORMATS[0].encode(export).content.decode()]


class EasingPanel(QWidget):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.session = session
        self._asked: tuple[object, ...] = ()
        self.css = label(wrap=True)
        self.css.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.css.setAccessibleName("CSS")
        buttons = (action_button(actions[name], True) for name in ("play", "copy-css"))
        self.setLayout(column(row(label("Easing", bold=True), None, *buttons), self.css))
        self.background = Background(self, show_stale=True)
        self.background.produced.connect(self._show)
        self.background.refused.connect(lambda reason: self.css.setText(f"⚠ {reason}"))

    def refresh(self) -> None:
        session = self.session
        asked = (session.shape, session.focus.curve, session.in_gesture)
        if asked != self._asked:
            self._asked = asked
            work = partial(_css, session.document, session.focus)
            self.background.request(work, during_drag=session.in_gesture)

    def _show(self, text: str) -> None:
        self.css.setText(
            text if len(text) <= _LONGEST else f"{text[:_LONGEST].rsplit(',', 1)[0]}, …)"
        )
