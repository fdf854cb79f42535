"""The curve between several series, for a value that is typed or set by a slider."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from curvecore.analysis.family.blend import Family
from curvecore.document import choices
from curvecore.document.additions import with_added
from curvecore.document.series_edits import values_text, with_typed_values
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.reports.family import exact_shape_between, family, shape_between

from ..background import Background
from ..session import Session
from ..widgets import fields
from ..widgets.basics import column, holder, label, row, small_button, tick_box
from ..widgets.form import Form


class FamilyPanel(QWidget):
    # An answer has come, which makes it taller.
    grown = Signal()

    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.session = session
        self.family: Family | None = None
        self._members: list[Shape] = []
        self._value: float | None = None
        self.form = form = Form(self._edit)
        help = "One number for each series that is shown, in order. A dash leaves a series out"
        form.add("values", "Series at", help, fields.Typed(str, str, "such as 25, 85, 125"))
        self._slider = fields.Slider(0, 1)
        form.add("value", "Curve at", "The value whose curve is drawn, and read", self._slider)
        self.reason = label(wrap=True, muted=True)
        self.keep = small_button("Keep it", "Add this curve to the series", self._keep)
        self._body = holder(column(form, self.reason))
        self.setLayout(column(row(tick_box(actions["between"]), None, self.keep), self._body))
        self.background = Background(self)
        self.background.produced.connect(self._take)
        self.background.refused.connect(self._refuse)
        session.started.connect(self._start_afresh)
        session.changed.connect(self._follow)

    def _start_afresh(self) -> None:
        self._value = None

    def _follow(self) -> None:
        session = self.session
        shapes = [session.document.shapes[at] for at in session.series]
        wanted = session.shows_between and len(shapes) > 1
        members = [shape for shape in shapes if shape.value is not None] if wanted else []
        self._body.setVisible(wanted)
        self.keep.setVisible(wanted)
        if wanted:
            self.form.show_values({"values": values_text(shapes)})
            if len(members) < 2:
                self.reason.setText("Type the number that each series was measured at.")
        if members != self._members:
            self._members = members
            self._take(None)
            if len(members) > 1:
                self.reason.setText("Trying ways to blend the curves…")
                self.background.request(lambda: [family(members)], session.in_gesture)
        self.form.show_row("value", len(members) > 1)

    def _refuse(self, reason: str) -> None:
        self.reason.setText(f"⚠ {reason}")

    def _take(self, found: Family | None) -> None:
        self.family = found
        self._slider.widget.setEnabled(found is not None)
        self.keep.setEnabled(found is not None)
        if found is None:
            self.background.cancel()
        else:
            self.reason.setText(found.reason)
            low, high = found.values[[0, -1]].tolist()
            self._slider.low, self._slider.high = low, high
            if self._value is None or not low <= self._value <= high:
                self._value = float(found.values[:2].mean())
            self.grown.emit()
        self._draw()

    def _draw(self) -> None:
        shape = None
        if self.family is not None and self._value is not None:
            self.form.show_values({"value": self._value})
            shape = exact_shape_between(self.family, self._value, self._members[0])
        self.session.set_between(shape)

    def _edit(self, name: str, value: Any, final: bool) -> None:
        session = self.session
        if name == "values":
            document = with_typed_values(session.document, session.series, value)
            session.edit("Set the series' values", document)
        elif self.family is None:
            raise CurveError("wait until the curves are blended")
        else:
            self.family.span(value)  # Refuses a value outside the family, naming its range.
            self._value = value
            self._draw()

    def _keep(self) -> None:
        if self.family is None or self._value is None:
            return
        session, made = self.session, shape_between(self.family, self._value, self._members[0])
        color = max(shape.color for shape in session.document.shapes) + 1
        # It was not measured, so it has no value that would make it a member of the family.
        shape = replace(made, value=None, color=color, curves=())
        shape = choices.choose(shape, choices.THROUGH, made.curves[0])
        session.same_for_all = False
        session.edit("Keep the curve", with_added(session.document, [shape])[0])
