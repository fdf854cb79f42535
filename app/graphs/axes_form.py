"""The values at the ends of a graph's axes, their scales and their names."""

import re
from functools import partial

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from curvecore.arrays import Array
from curvecore.document.typed import exact_text, parse_number
from curvecore.errors import CurveError
from curvecore.graphs.graph import GraphAxis
from curvecore.graphs.picks import looks_logarithmic
from curvecore.graphs.pictures.calibration import Calibration

from ..widgets.basics import described, label

_PLACES = ("left", "right", "bottom", "top")
_POWERS = {"p": -12, "n": -9, "u": -6, "µ": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9}


def _number(text: str) -> float:
    """Also as axes print them, such as 10k or 100m."""
    prefixed = re.fullmatch(rf"\s*([-+]?[0-9.]+)\s*([{''.join(_POWERS)}])\s*", text)
    return parse_number(f"{prefixed[1]}e{_POWERS[prefixed[2]]}" if prefixed else text)


class AxesForm(QWidget):
    changed = Signal()
    # The value that is being typed: 0 to 3 for left, right, bottom and top, or -1 for none.
    entered = Signal(int)

    def __init__(self, known: tuple[GraphAxis | None, ...], labels: tuple[str, ...]) -> None:
        super().__init__()
        self.ends = [
            described(QLineEdit(placeholderText=place), place, f"The value at the frame's {place}")
            for place in _PLACES
        ]
        self.logs = [
            described(QCheckBox("log"), f"Log {name}", "Each step multiplies, as in 1, 10, 100")
            for name in "xy"
        ]
        self.names = [
            described(QLineEdit(text), f"Name of {name}", "With its unit in brackets, as in T (K)")
            for name, text in zip("xy", labels or ("", ""))
        ]
        self._known = known
        # Whether each scale is settled; until then it follows the values.
        self._settled = [axis is not None for axis in known]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for axis, name in enumerate("xy"):
            start, end = self.ends[2 * axis : 2 * axis + 2]
            for at, widget in enumerate((label(name), start, label("to"), end, self.logs[axis])):
                grid.addWidget(widget, axis, at)
            self.names[axis].setPlaceholderText(f"name of {name} (optional)")
            grid.addWidget(self.names[axis], 2 + axis, 1, 1, 4)
            if given := known[axis]:
                start.setText(_text(given.start))
                end.setText(_text(given.end))
                self.logs[axis].setChecked(given.log)
            self.logs[axis].clicked.connect(partial(self._settle, axis))
        for at, field in enumerate(self.ends):
            field.textEdited.connect(partial(self._typed, at // 2))
            field.setCursorPosition(0)
            field.installEventFilter(self)

    @property
    def tab_order(self) -> list[QWidget]:
        """The four values come first, so that they can be typed in one go."""
        return [*self.ends, *self.logs, *self.names]

    @property
    def labels(self) -> tuple[str, ...]:
        x, y = (field.text().strip() for field in self.names)
        return (x or "x", y or "y") if x or y else ()

    def first_empty(self) -> QLineEdit | None:
        return next((field for field in self.ends if not field.text().strip()), None)

    def _values(self, axis: int) -> list[float]:
        """What was read from a PDF keeps all its digits until it is typed over."""
        values, known = [], self._known[axis]
        for at in (0, 1):
            text = self.ends[2 * axis + at].text()
            if not text.strip():
                raise CurveError(f"type the value at the frame's {_PLACES[2 * axis + at]}")
            values.append(known[at] if known and text == _text(known[at]) else _number(text))
        return values

    def calibration(self, frame: Array) -> Calibration:
        logs = (tick.isChecked() for tick in self.logs)
        return Calibration(frame, self._values(0), self._values(1), *logs)

    def _settle(self, axis: int, *_: object) -> None:
        self._settled[axis] = True
        self.changed.emit()

    def _typed(self, axis: int, *_: object) -> None:
        if not self._settled[axis]:
            try:
                self.logs[axis].setChecked(looks_logarithmic(*self._values(axis)))
            except CurveError:
                self.logs[axis].setChecked(False)
        self.changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(watched, QLineEdit):
            self.entered.emit(self.ends.index(watched))
        elif event.type() == QEvent.Type.FocusOut:
            self.entered.emit(-1)
        return False


def _text(value: float) -> str:
    return exact_text(float(f"{value:.6g}"), False)
