"""For a series: the four choices of a curve, and what is said of the suggestion."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from curvecore.document import choices
from curvecore.document.additions import starting_spec
from curvecore.document.choices import SPLINE, SUGGESTION, THROUGH
from curvecore.document.series_edits import with_fit_range
from curvecore.document.spec import ROLES
from curvecore.document.typed import exact_text, parse_coordinate
from curvecore.schemes.registry import SCHEMES

from ..adviser import Adviser
from ..session import Session
from ..widgets import fields
from ..widgets.basics import (
    action_button,
    column,
    holder,
    label,
    row,
    show_text,
    tick_box,
    tooltip,
)
from ..widgets.form import Form
from ..widgets.segments import Segments

_EXACT = {None: "Exact or noisy", True: "Exact points", False: "Noisy points"}
_MONOTONE = {None: "As the points do", True: "Must be monotone", False: "May turn back"}


class ChoicePanel(QWidget):
    def __init__(self, session: Session, actions: Mapping[str, QAction], adviser: Adviser) -> None:
        super().__init__()
        self.session, self.adviser = session, adviser
        self.for_all = tick_box(actions["same-for-all"])
        self.summary = label(wrap=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.form = form = Form(self._edit)
        help = "Left open, the points decide whether the curve"
        form.add("exact", "Points", f"{help} passes through them", fields.Choice(_EXACT))
        form.add("monotone", "Trend", f"{help} only rises or falls", fields.Choice(_MONOTONE))
        self._kind, self._kinds_for = fields.Choice({}), ""
        form.add("scheme", "Kind", "The rule that lays the curve", self._kind)
        ends = [
            form.adopt(end, f"Fitted {end}", "Points beyond this x are left out", self._x_field())
            for end in ("from", "to")
        ]
        whole = action_button(actions["fit-all"])
        self._range = holder(row(ends[0], label("to"), ends[1], whole))
        form.add_row("Fitted", self._range)
        segments = Segments((actions[f"choose-{role}"] for role in ROLES), columns=2)
        heading = row(label("Curve", bold=True), None, self.for_all)
        self.setLayout(column(heading, segments, self.summary, form))
        adviser.changed.connect(self.refresh)

    def _x_field(self) -> fields.Typed:
        return fields.Typed(
            lambda text: parse_coordinate(text, self.session.shape.x_is_date),
            lambda value: exact_text(value, self.session.shape.x_is_date),
        )

    def refresh(self) -> None:
        session, adviser = self.session, self.adviser
        if not session.has_shape:
            return
        shape, role = session.shape, choices.choice_of(session.shape)
        self.for_all.setVisible(len(session.series) > 1)
        show_text(self.summary, self._words() if role == SUGGESTION else "")
        self.summary.setToolTip(tooltip(adviser.advice.reason) if adviser.advice else "")
        for name in ("exact", "monotone"):
            self.form.show_row(name, role == SUGGESTION and shape.function)
        self.form.show_row("scheme", role in (SPLINE, THROUGH))
        self.form.rows.setRowVisible(self._range, shape.fit_range is not None and role != THROUGH)
        if role != self._kinds_for:
            self._kinds_for = role
            kinds = (s for s in SCHEMES.values() if choices.role_for(starting_spec(s.id)) == role)
            self._kind.offer({scheme.id: scheme.label for scheme in kinds})
        values: dict[str, Any] = {"exact": adviser.exact, "monotone": adviser.monotone}
        values["scheme"] = session.spec and session.spec.scheme
        self.form.show_values(values | dict(zip(("from", "to"), shape.fit_range or ())))

    def _words(self) -> str:
        adviser, spec = self.adviser, self.session.spec
        if not self.session.shape.function:
            return "A curve is suggested once the points are a function y(x)."
        if adviser.problem:
            return f"⚠ No suggestion: {adviser.problem}."
        if adviser.advice is None:
            return "Looking for the curve that suits these points…"
        if not adviser.in_use and spec is not None:
            return f"{spec.label}, as it was suggested when this was saved."
        return adviser.advice.summary

    def _edit(self, name: str, value: Any, final: bool) -> None:
        session, adviser, shape = self.session, self.adviser, self.session.shape
        if name == "exact":
            adviser.tell(value, adviser.monotone)
        elif name == "monotone":
            adviser.tell(adviser.exact, value)
        elif name == "scheme":
            spec = starting_spec(value)
            if session.spec is not None:
                spec = replace(spec, outside=session.spec.outside)
            chosen = choices.choose(shape, choices.role_for(spec), spec)
            session.edit("Choose a curve", session.with_choice(chosen))
        elif shape.fit_range is not None:
            other = shape.fit_range[1 if name == "from" else 0]
            narrowed = with_fit_range(session.document, session.acted_on, (value, other))
            session.edit("Set the fitted range", narrowed)
