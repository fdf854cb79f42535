"""The questions that need an answer before a file is touched."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QInputDialog, QLineEdit, QMessageBox, QWidget

_Button = QMessageBox.StandardButton


def _ask(parent: QWidget, question: str, buttons: _Button, default: _Button) -> int:
    box = QMessageBox(QMessageBox.Icon.Warning, "Batten", question, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(default)
    answer = box.exec()
    box.deleteLater()
    return answer


def ask_to_save(parent: QWidget, title: str, as_new: bool) -> int:
    question = f"Save the changes to “{title}”?"
    if as_new:
        question = f"Save your work on “{title}” as a new document?"
    return _ask(parent, question, _Button.Save | _Button.Discard | _Button.Cancel, _Button.Save)


def ask_to_replace(parent: QWidget, question: str) -> bool:
    return _ask(parent, question, _Button.Yes | _Button.No, _Button.No) == _Button.Yes


def ask_for_password(parent: QWidget, name: str, again: bool) -> str | None:
    question = "That did not open it. Password:" if again else "This PDF is locked. Its password:"
    password, given = QInputDialog.getText(parent, name, question, QLineEdit.EchoMode.Password)
    return password if given else None


def file_to_open(parent: QWidget, folder: Path, filters: str) -> Path | None:
    chosen, _ = QFileDialog.getOpenFileName(parent, "Open", str(folder), filters)
    return Path(chosen) if chosen else None


def file_to_write(parent: QWidget, title: str, start: Path, kind: str, ending: str) -> Path | None:
    """The name always gets the format's ending, so a document can never land on a table."""
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(start), f"{kind} (*{ending})")
    if not chosen:
        return None
    if chosen.lower().endswith(ending):
        return Path(chosen)
    # The dialog asked about replacing the name as typed, not this one.
    path = Path(chosen + ending)
    return None if path.exists() and not ask_to_replace(parent, f"Replace “{path.name}”?") else path


@contextmanager
def waiting() -> Iterator[None]:
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()
