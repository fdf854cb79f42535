"""The small panel for the axes: log or linear, and typed limits."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFrame

from curvecore.document.typed import parse_coordinate
from curvecore.figure.ticks import coordinate_text

from ..plot.view import FigureView
from ..session import Session
from ..widgets import fields
from ..widgets.basics import column, holder, label, order_focus, row
from ..widgets.form import Form


class AxesPopup(QFrame):
    def __init__(self, session: Session, canvas: FigureView) -> None:
        super().__init__(canvas, Qt.WindowType.Popup, frameShape=QFrame.Shape.StyledPanel)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.session, self.canvas = session, canvas
        self.form = Form(self._edit)
        for axis, name in enumerate("xy"):
            dated = axis == 0 and canvas.figure.x_is_date
            log = self.form.adopt(
                f"log_{name}",
                f"Log {name}",
                "Equal ratios take equal room. No curve changes",
                fields.Flag("Log scale"),
            )
            log.setEnabled(session.has_shape and session.shape.dimension == 2 and not dated)
            ends = [
                self.form.adopt(
                    f"{name} {end}",
                    f"{name} {end}",
                    f"The {end}est {name} in view",
                    fields.Typed(partial(self._parse, axis, dated), str),
                )
                for end in ("low", "high")
            ]
            self.form.add_row(f"{name} from", holder(row(ends[0], label("to"), ends[1], log)))
        self.setLayout(column(self.form, margin=8))
        order_focus(self)
        self._show_values()

    def _parse(self, axis: int, dated: bool, text: str) -> float:
        if dated or any(self.canvas.figure.log):
            return parse_coordinate(text, dated)
        return self.session.ruler.length(text)

    def _limits_shown(self, axis: int) -> list[float]:
        view = self.canvas.view
        return sorted((view.limits[:, axis] * view.units[axis]).tolist())

    def open_at(self, axis: int, at: QPoint) -> None:
        self.adjustSize()
        # Above the pointer, so that it stays on the screen at the bottom axis.
        self.move(at - QPoint(0 if axis else self.width() // 2, self.height() + 12))
        self.show()
        self.form.fields[f"{'xy'[axis]} low"].widget.setFocus(Qt.FocusReason.TabFocusReason)

    def _show_values(self) -> None:
        view, values = self.canvas.view, dict[str, Any]()
        for axis, name in enumerate("xy"):
            values[f"log_{name}"] = view.log[axis]
            dated = axis == 0 and self.canvas.figure.x_is_date
            for end, value, place in zip(("low", "high"), self._limits_shown(axis), view.limits):
                grain = view.pixel_size(place)[axis] * abs(view.units[axis])
                values[f"{name} {end}"] = coordinate_text(value, grain, dated)
        self.form.show_values(values)

    def _edit(self, name: str, value: Any, final: bool) -> None:
        document = self.session.document
        if name in ("log_x", "log_y"):
            self.session.edit(
                "Change view", replace(document, view=replace(document.view, **{name: value}))
            )
        else:
            axis = "xy".index(name[0])
            view, (low, high) = self.canvas.view, self._limits_shown(axis)
            limits = _limits(low, high, value, name.endswith("low"), view.log[axis])
            self.canvas.show_range(axis, *sorted(end / view.units[axis] for end in limits))
        self._show_values()


def _limits(low: float, high: float, value: float, is_low: bool, log: bool) -> tuple[float, float]:
    """A limit that is typed past the other pushes it along, so they can be typed in any order."""
    if is_low and value >= high:
        return value, value * high / low if log else value + high - low
    if not is_low and value <= low:
        return value * low / high if log else value - (high - low), value
    return (value, high) if is_low else (low, value)
