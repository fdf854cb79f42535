"""Text that is half typed: which keys belong to it, and taking it in before a command."""

from typing import Protocol, runtime_checkable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QListView,
    QPlainTextEdit,
    QWidget,
)

# The name of a property of a field's widgets: why its text was refused, for as long as it stands.
REFUSAL = "refusal"
_COMMAND_KEYS = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.AltModifier
    | Qt.KeyboardModifier.MetaModifier
)


@runtime_checkable
class ChecksTyping(Protocol):
    def finish_typing(self) -> str:
        """Take in what is typed within this widget; the reason if it is refused."""


def is_typing(event: QKeyEvent, focus: QWidget | None) -> bool:
    """Whether a key is a character for a table or a field, and so is no shortcut."""
    takes_text = QAbstractItemView | QAbstractSpinBox | QComboBox | QLineEdit | QPlainTextEdit
    if not isinstance(focus, takes_text) or event.modifiers() & _COMMAND_KEYS:
        return False
    if isinstance(focus, QListView):
        # Its rows are not typed into, but Space ticks one, and Backspace must not delete points.
        return event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Space)
    return event.key() == Qt.Key.Key_Backspace or (
        event.text() != "" and event.text().isprintable()
    )


def finish_typing(window: QWidget) -> str:
    """Take in what is half typed where the keyboard is; the reason if it is refused."""
    focus = window.focusWidget()
    if not isinstance(focus, QLineEdit | QAbstractSpinBox | QComboBox):
        return ""
    owner: QWidget | None = focus
    while owner is not None and not isinstance(owner, ChecksTyping):
        owner = owner.parentWidget()
    if owner is not None and (problem := owner.finish_typing()):
        return problem
    if focus.hasFocus():
        # Any other editor takes in its text when it loses the keyboard, and may then close.
        parent = focus.parentWidget()
        focus.clearFocus()
        (focus if focus.isVisible() or parent is None else parent).setFocus()
    return focus.property(REFUSAL) or ""
