"""Replacing a column by a formula of x and y, such as a change of unit."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from curvecore.document.carrying import not_carried
from curvecore.document.conversion import convert_column
from curvecore.document.document import Document
from curvecore.document.series_edits import with_each
from curvecore.document.shape import Shape
from curvecore.document.typed import exact_text
from curvecore.document.workspaces import sharing_axis
from curvecore.errors import CurveError
from curvecore.graphs.behind import with_underlay_converted

from ..session import NOTHING, Session
from ..widgets import fields
from ..widgets.basics import column, described, label
from ..widgets.form import Form

_Button = QDialogButtonBox.StandardButton
_EXAMPLES = ("x+273.15, or 1000/x", "y/1000, or ln(y)")


class ConvertDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, axis: int) -> None:
        super().__init__(parent)
        self.session, self._axis = session, axis
        self.setWindowTitle(f"Convert {session.shape.axis_names[axis]}")
        self.formula = described(QLineEdit(), "Formula", "A formula in x and y")
        self.formula.setPlaceholderText(_EXAMPLES[axis])
        self.name = described(QLineEdit(), "New name", "With its unit in brackets, as in T (K)")
        self.form, self._for_all = Form(self._edit), True
        self.form.add_row(f"New {'xy'[axis]} =", self.formula)
        self.form.add_row("New name", self.name)
        self._alike = sharing_axis(session.document, session.focus.item, axis)
        if len(self._alike) > 1:
            title = f"All {len(self._alike):,} series of this quantity"
            help = "Hidden ones too. Untick for the selected one"
            self.form.add("all", title, help, fields.Flag(title), False)
            self.form.show_values({"all": True})
        self.sample = label("The result shows here as you type.", wrap=True, muted=True)
        self.sample.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.form, (self.sample, 1), buttons, margin=12))
        self.resize(440, self.sizeHint().height())
        self.formula.textEdited.connect(self._try)
        self.formula.setFocus()

    def _edit(self, name: str, value: Any, final: bool) -> None:
        self._for_all = value

    def _try(self) -> None:
        """On the first point alone, which is quick however long the table is."""
        first = self.session.shape.subset(np.array([0]))
        try:
            made = convert_column(replace(first, curves=()), self._axis, self.formula.text())
        except CurveError as refusal:
            self.sample.setText(str(refusal))
            return
        before, after = (
            exact_text(
                float(f"{each.points[0, self._axis]:.12g}"), each.x_is_date and not self._axis
            )
            for each in (first, made)
        )
        self.sample.setText(f"In the first row, {before} becomes {after}.")
        self.name.setPlaceholderText(made.axis_names[self._axis])

    def _converted(self) -> Document:
        session, formula, name = self.session, self.formula.text(), self.name.text()
        if not formula.strip():
            raise CurveError(f"type a formula, such as {_EXAMPLES[self._axis]}")
        shapes = self._alike if self._for_all else [session.focus.item]

        def converted(shape: Shape) -> Shape:
            try:
                return convert_column(shape, self._axis, formula, name)
            except CurveError as refusal:
                raise (refusal.about(shape.name) if len(shapes) > 1 else refusal) from None

        return with_each(session.document, shapes, converted)

    def accept(self) -> None:
        session, before = self.session, self.session.shape
        try:
            document = self._converted()
        except CurveError as refusal:
            self.sample.setText(f"⚠ {refusal}")
            return
        formula = self.formula.text()
        document, said = with_underlay_converted(session.document, document, self._axis, formula)
        session.edit("Convert a column", document, NOTHING)
        session.fit_wanted.emit()
        if words := f"{not_carried(before, session.shape)} {said}".strip():
            session.refused.emit(words)
        super().accept()
