"""Choosing the tolerance to simplify a curve to, with the result on the canvas."""

from typing import Any

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from curvecore.analysis.simplify.fewest import simplify
from curvecore.curve import Curve
from curvecore.document import additions
from curvecore.document.outline import structure
from curvecore.errors import CurveError
from curvecore.figure.probes import extent
from curvecore.figure.ticks import round_step
from curvecore.reports.wording import counted

from ..background import Background
from ..session import NOTHING, Session
from ..widgets import fields
from ..widgets.basics import column, label
from ..widgets.form import Form

_Button = QDialogButtonBox.StandardButton


class SimplifyDialog(QDialog):
    def __init__(self, session: Session, canvas: QWidget) -> None:
        super().__init__(canvas.window())
        self.setWindowTitle("Simplify")
        assert session.live_curve is not None
        self.session, self._before, self._source = session, session.state, session.live_curve.curve
        self._shape = session.shape
        # The tolerance is in the drawing's own unit, of which a stored 1 is so many.
        self._factor = session.ruler.factor(0)
        self._usual = round_step(extent(session.shape)[1] * self._factor / 1000)
        self.values: dict[str, Any] = {"tolerance": self._usual, "reference": True}
        self._result: Curve | None = None
        self.form = Form(self._edit)
        help = "How far the result may be from the curve, in the units of the axes"
        slider = fields.LogSlider(decades=2, read=session.ruler.length)
        self.form.add("tolerance", session.ruler.titled("Tolerance"), help, slider)
        title, help = "Keep the original in view", "It stays in the document, drawn faintly"
        self.form.add("reference", title, help, fields.Flag(title), titled=False)
        self.count = label(wrap=True, bold=True)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(self.form, self.count, self.buttons, margin=10))
        self.resize(380, self.sizeHint().height())
        # In a corner, so that the result can be seen.
        self.move(canvas.mapToGlobal(QPoint(canvas.width() - self.width() - 16, 16)))
        self.background = Background(self)
        self.background.produced.connect(self._show)
        self.background.refused.connect(lambda reason: self.count.setText(f"⚠ {reason}"))
        self.finished.connect(self._finish)
        self._edit("tolerance", self._usual, True)

    def _edit(self, name: str, value: Any, final: bool) -> None:
        if name == "reference":
            self.values[name] = value
            if self._result is not None:
                self._show(self._result)
            return
        source, tolerance = self._source, self._usual if value is None else value
        if not tolerance > 0:
            raise CurveError("the tolerance must be above zero")
        self.values[name], self._result = tolerance, None
        self.form.show_values(self.values)
        self.count.setText("Counting…")
        self.buttons.button(_Button.Ok).setEnabled(False)
        self.background.request(lambda: [simplify(source, tolerance / self._factor)])

    def _show(self, result: Curve) -> None:
        self._result, document, focus = result, self._before.document, self._before.focus
        made = structure.from_curve(self._shape, result, focus.curve)
        if self.values["reference"]:
            document = additions.with_reference(document, focus.item, made)
        else:
            document = document.with_item(focus.item, made)
        self.session.preview(document, NOTHING)
        was = counted(self._source.piece_count, "piece")
        self.count.setText(f"{counted(result.piece_count, 'cubic')} in place of {was}")
        self.buttons.button(_Button.Ok).setEnabled(True)

    def accept(self) -> None:
        # Enter in the field both sets a tolerance and presses OK, before there is a result.
        if self._result is not None and not self.form.refusal.text():
            super().accept()

    def _finish(self, accepted: int) -> None:
        self.background.cancel()
        if accepted:
            self.session.commit("Simplify")
        else:
            self.session.abort()
