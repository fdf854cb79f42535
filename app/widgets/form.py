"""Labelled fields that report edits by name, and say so when one is refused."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QLabel, QLineEdit, QSlider, QWidget

from curvecore.errors import CurveError

from ..theme import colors
from .basics import described, label, tooltip
from .fields import Field
from .keyboard import REFUSAL

_SHORTCUTS = (Qt.Key.Key_B, Qt.Key.Key_D, Qt.Key.Key_E, Qt.Key.Key_K)


class Form(QWidget):
    """`edit(name, value, final)` may raise CurveError, whose text then shows under the fields."""

    def __init__(self, edit: Callable[[str, Any, bool], None]) -> None:
        super().__init__()
        self._edit = edit
        self.fields: dict[str, Field] = {}
        self.captions: list[QLabel] = []
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(6)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.refusal = label(wrap=True)
        self.rows.addRow(self.refusal)
        self.rows.setRowVisible(self.refusal, False)

    def add(self, name: str, title: str, help: str, field: Field, titled: bool = True) -> None:
        self.adopt(name, title, help, field)
        if titled:
            self.add_row(title, field.widget)
            self.captions[-1].setToolTip(tooltip(help))
        else:
            self.rows.insertRow(self.rows.rowCount() - 1, field.widget)

    def adopt(self, name: str, title: str, help: str, field: Field) -> QWidget:
        """Connect a field that the caller lays out."""
        self.fields[name] = field
        field.report = partial(self._report, name)
        for widget in _widgets_of(field):
            # A field would take a dropped file's name as text, and might accept that as a move.
            widget.setAcceptDrops(False)
            described(widget, title, help).installEventFilter(self)
        return field.widget

    def add_row(self, title: str, widget: QWidget) -> None:
        self.captions.append(label(title))
        self.rows.insertRow(self.rows.rowCount() - 1, self.captions[-1], widget)

    def show_values(
        self, values: Mapping[str, Any], automatic: Mapping[str, Any] | None = None
    ) -> None:
        for name, field in self.fields.items():
            if name in values:
                field.show(values[name], (automatic or {}).get(name))

    def show_row(self, name: str, visible: bool) -> None:
        if self.rows.isRowVisible(self.fields[name].widget) != visible:
            self.rows.setRowVisible(self.fields[name].widget, visible)

    def say(self, problem: str) -> None:
        if problem:
            self.refusal.setStyleSheet(f"color: {colors()['warning']}")
        self.refusal.setText(problem and f"⚠ {problem[0].upper()}{problem[1:]}")
        self.rows.setRowVisible(self.refusal, bool(problem))

    def reset(self, but: str = "") -> None:
        """Forget a refusal, and the entry that caused it."""
        if self.refusal.text():
            self.say("")
            for name, field in self.fields.items():
                for widget in _widgets_of(field):
                    widget.setProperty(REFUSAL, None)
                if name != but:
                    field.revert()

    def insist(self) -> None:
        """Refuse to go on while a field shows something other than the value in force."""
        if self.refusal.text():
            raise CurveError("Correct the entry that is marked first.")

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        """X11 gives some of the window's shortcuts to text fields, as Emacs keys."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return False
        return (
            event.modifiers() == Qt.KeyboardModifier.ControlModifier and event.key() in _SHORTCUTS
        )

    def _report(self, name: str, read: Callable[[], Any], final: bool) -> None:
        self.reset(but=name)
        try:
            self._edit(name, read(), final)
        except CurveError as refusal:
            self.say(str(refusal))
            for widget in _widgets_of(self.fields[name]):
                widget.setProperty(REFUSAL, str(refusal))


def align_labels(forms: Sequence[Form]) -> None:
    """Give the labels one width, so that forms under each other read as one."""
    # Not by `QFormLayout.itemAt`, whose wrappers outlive their items and then crash PySide.
    labels = [each for form in forms for each in form.captions if form.rows.isRowVisible(each)]
    widths = [each.fontMetrics().horizontalAdvance(each.text()) + 2 for each in labels]
    for each in labels:
        each.setMinimumWidth(max(widths))


def _widgets_of(field: Field) -> list[QWidget]:
    return [
        field.widget,
        *field.widget.findChildren(QLineEdit),
        *field.widget.findChildren(QSlider),
    ]
