"""Editors for one value each. All show a value without reporting it, and report only the user."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QLineEdit,
    QMenu,
    QPushButton,
    QSizePolicy,
    QSlider,
    QSpinBox,
    QWidget,
)

from curvecore.document.typed import parse_number
from curvecore.numerics.syntax import number_text

from .basics import holder, row

# An open list of so many rows fits a small screen.
_MOST_LISTED = 20


class Field:
    """`report` gets a function that reads the value (it may refuse), and whether it is final."""

    widget: QWidget

    def __init__(self) -> None:
        self.report: Callable[[Callable[[], Any], bool], None] = lambda read, final: None

    def show(self, value: Any, automatic: Any = None) -> None:
        """`automatic` is what a value of None has come to mean."""
        raise NotImplementedError

    def revert(self) -> None:
        """Drop an entry that was refused."""


class Choice(Field):
    def __init__(self, choices: Sequence[str] | dict[Any, str]) -> None:
        super().__init__()
        self.widget = self.box = QComboBox(maxVisibleItems=_MOST_LISTED)
        self.box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.box.setMinimumContentsLength(9)
        self._values: list[Any] = []
        self.offer(choices)
        self.box.activated.connect(lambda index: self.report(lambda: self._values[index], True))

    def offer(self, choices: Sequence[str] | dict[Any, str]) -> None:
        self._values = list(choices)
        self.box.clear()
        self.box.addItems(list(choices.values() if isinstance(choices, dict) else choices))
        _show_whole_entries(self.box)

    def show(self, value: Any, automatic: Any = None) -> None:
        self.box.setCurrentIndex(self._values.index(value) if value in self._values else -1)


class Flag(Field):
    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.widget = self.box = QCheckBox(text)
        self.box.clicked.connect(lambda checked: self.report(lambda: checked, True))

    def show(self, value: Any, automatic: Any = None) -> None:
        self.box.setChecked(bool(value))


class Integer(Field):
    def __init__(self, low: int, high: int) -> None:
        super().__init__()
        self.widget = self.box = QSpinBox(minimum=low, maximum=high)
        self.box.setKeyboardTracking(False)
        self.box.valueChanged.connect(lambda value: self.report(lambda: value, True))

    def show(self, value: Any, automatic: Any = None) -> None:
        if value != self.box.value():
            with QSignalBlocker(self.box):
                self.box.setValue(value)


class Typed(Field):
    """Text that `parse` reads and `write` writes; by default, one number."""

    def __init__(
        self,
        parse: Callable[[str], Any] = parse_number,
        write: Callable[[Any], str] = number_text,
        empty: str = "",
        line: QLineEdit | None = None,
    ) -> None:
        super().__init__()
        self.widget = self.line = line or QLineEdit()
        self.line.setPlaceholderText(empty)
        self.line.setMaxLength(2**30)
        self._parse, self._write, self._shown = parse, write, ""
        self.line.editingFinished.connect(self._finished)

    def _finished(self) -> None:
        if self.line.isModified():
            self.line.setModified(False)
            text = self.line.text().strip()
            self.report(lambda: self._parse(text), True)

    def revert(self) -> None:
        if not self.line.isModified() and self.line.text() != self._shown:
            self.line.setText(self._shown)

    def show(self, value: Any, automatic: Any = None) -> None:
        # A refused entry stays to be corrected, until the value behind it changes.
        text = "" if value is None else self._write(value)
        if text != self._shown:
            self._shown = text
            self.line.setText(text)
            self.line.setCursorPosition(0)


class ChoiceOrTyped(Typed):
    """With `names_choice` a choice shows as its title; otherwise as itself, ready to be edited."""

    def __init__(
        self,
        titles: dict[str, str],
        parse: Callable[[str], Any],
        write: Callable[[Any], str],
        names_choice: bool,
    ) -> None:
        box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.setMaxVisibleItems(_MOST_LISTED)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItems(list(titles.values()))
        # Qt starts on the first entry, which would pass for the value while there is none.
        box.setCurrentIndex(-1)
        # Completing "x" to a title would overwrite a formula as it is typed.
        box.setCompleter(QCompleter(box))
        choices, by_title = list(titles), {title.lower(): name for name, title in titles.items()}

        def shown(value: Any) -> str:
            return titles[value] if names_choice and value in choices else write(value)

        def choose(index: int) -> None:
            self.line.setModified(False)
            self.report(lambda: choices[index], True)
            self.revert()

        super().__init__(
            lambda text: by_title.get(text.lower()) or parse(text), shown, line=box.lineEdit()
        )
        self.widget = box
        box.activated.connect(choose)
        _show_whole_entries(box)


class Several(Field):
    """A button that names what is ticked, and opens the list."""

    def __init__(self, titles: dict[str, str]) -> None:
        super().__init__()
        self.widget = self.button = QPushButton(autoDefault=False)
        self.button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        menu = QMenu(self.button)
        self.button.setMenu(menu)
        self._actions = {name: menu.addAction(title) for name, title in titles.items()}
        for action in self._actions.values():
            action.setCheckable(True)
        menu.triggered.connect(lambda _: self.report(lambda: self._ticked() or None, True))

    def _ticked(self) -> list[str]:
        return [name for name, action in self._actions.items() if action.isChecked()]

    def show(self, value: Any, automatic: Any = None) -> None:
        for name, action in self._actions.items():
            action.setChecked(name in (value or ()))
        titles = ", ".join(self._actions[name].text() for name in self._ticked())
        self.button.setText(titles.capitalize() or "None")


def _show_whole_entries(box: QComboBox) -> None:
    """The list may be wider than the box, which a narrow panel holds in."""
    box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)


class Slider(Field):
    """A slider beside the number. Dragging it is one gesture."""

    _STEPS = 200

    def __init__(self, low: float, high: float, whole: bool = False) -> None:
        super().__init__()
        self.low, self.high, self.whole = low, high, whole
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, int(high - low) if whole else self._STEPS)
        self.typed = Typed(self._parse)
        self.typed.line.setFixedWidth(self.typed.line.fontMetrics().horizontalAdvance("0") * 9)
        self.typed.report = lambda read, final: self.report(read, final)
        self.widget = holder(row((self.slider, 1), self.typed.line))
        self._dragged = False
        self.slider.valueChanged.connect(self._moved)
        self.slider.sliderReleased.connect(self._released)

    def _moved(self) -> None:
        self._dragged = self.slider.isSliderDown()
        self.report(self._slider_value, not self._dragged)

    def _released(self) -> None:
        # A mere touch must not round a typed value to the slider's steps.
        if self._dragged:
            self._moved()

    def revert(self) -> None:
        self.typed.revert()

    def _parse(self, text: str) -> Any:
        return round(parse_number(text)) if self.whole else parse_number(text)

    def _slider_value(self) -> Any:
        value = self.low + (self.high - self.low) * self.slider.value() / self.slider.maximum()
        return (
            round(value)
            if self.whole
            else round(value, 5 - math.floor(math.log10(self.high - self.low)))
        )

    def _place(self, value: float) -> None:
        fraction = min(max((value - self.low) / (self.high - self.low), 0), 1)
        if not self.slider.isSliderDown():
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(fraction * self.slider.maximum()))

    def show(self, value: Any, automatic: Any = None) -> None:
        self._show_number(value)
        self._place(value)

    def _show_number(self, value: float | None) -> None:
        """Beside a slider there is room for only a few digits. The value keeps them all."""
        self.typed.show(value and float(f"{value:.6g}"))
        line = self.typed.line
        line.setFixedWidth(line.fontMetrics().horizontalAdvance("0" * max(9, len(line.text()) + 2)))


class LogSlider(Slider):
    """So many decades either side of the automatic value. An empty number is automatic."""

    def __init__(self, decades: int = 5, read: Callable[[str], float] = parse_number) -> None:
        self._read = read
        super().__init__(-decades, decades)
        self._decades, self._centred = decades, False
        self.typed.line.setPlaceholderText("auto")

    def _parse(self, text: str) -> Any:
        return None if text.lower() in ("", "auto") else self._read(text)

    def _slider_value(self) -> Any:
        return float(f"{10 ** super()._slider_value():.3g}")

    def show(self, value: Any, automatic: Any = None) -> None:
        self._show_number(value)
        if used := automatic if value is None else value:
            decade = math.log10(used)
            if (
                value is None
                or not self._centred
                or not self.low - 0.1 <= decade <= self.high + 0.1
            ):
                self.low, self.high = decade - self._decades, decade + self._decades
                self._centred = True
            self._place(decade)
