"""What a fit has found: its parameters in a small table, its doubts, and what to do about them."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from curvecore.arrays import frozen
from curvecore.curve import Curve
from curvecore.curve.fit import Remark, ScatterNote
from curvecore.document.choices import SUGGESTION
from curvecore.document.spec import CurveSpec
from curvecore.reports.fit_summary import FitRow, fit_table
from curvecore.reports.formula_meaning import formula_meaning
from curvecore.reports.relative_weights import relative_weights
from curvecore.reports.rounded import Rounded

from ..session import Session
from ..theme import colors
from ..widgets.basics import button, column, label, row, section, show_text, small_button
from ..widgets.progress import with_progress
from ..widgets.tables import ResultTable

_HEADERS = (("term", ""), ("value", ""), ("standard error", ""))


def value_entry(found: FitRow) -> tuple[str, float]:
    return Rounded(found.value_text, found.value), found.value


def error_entry(found: FitRow) -> tuple[str, None]:
    if found.error is None or not found.error_text[:1].isdigit():
        return found.error_text, None
    return Rounded(f"± {found.error_text}", found.error), None


class FitResults(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._rows: list[FitRow] = []
        self.warning, self.remarks = label(wrap=True), label(wrap=True, muted=True)
        help = "Make each point count by its error relative to y, as the scatter suggests"
        self.weigh = button("Use relative weights", help, self._weigh)
        self.table = ResultTable(
            "Parameters", "With their standard errors. Copying gives all digits"
        )
        self.table.horizontalHeader().hide()
        self.table.setShowGrid(False)
        self.table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.horizontalHeader().setStretchLastSection(True)
        copy = small_button("Copy", "Copy the table, with every digit", self.table.copy)
        self._found = section(row(label("Result", bold=True), None, copy), self.table)
        self.setLayout(column(self._found, self.warning, self.weigh, self.remarks))

    @property
    def says_something(self) -> bool:
        return bool(self._rows or self.warning.text())

    def refresh(self, spec: CurveSpec) -> None:
        session = self.session
        live = session.live.curves[session.focus.curve]
        fitted: Curve | None = None
        notes: tuple[str, ...] = ()
        if live is not None and live.problem and len(session.shape):
            notes = (live.problem[0].upper() + live.problem[1:],)
        elif live is not None and live.parts and spec.entry.family == "fit":
            # The note that a fit was made in logarithms is left out, since the row of R² says so.
            fitted, fit = live.curve, live.curve.as_built.fit
            notes = () if fit is None else fit.quick_notes
        self._show_rows([] if fitted is None else fit_table(session.shape, fitted))
        doubts = [f"⚠ {note}" for note in notes if not isinstance(note, Remark)]
        # Remarks are about a fit's own options and band, and a suggestion shows neither.
        remarks = [note for note in notes if isinstance(note, Remark) and spec.role != SUGGESTION]
        self.warning.setStyleSheet(f"color: {colors()['warning']}")
        show_text(self.warning, "\n".join(doubts))
        self.weigh.setVisible(any(isinstance(note, ScatterNote) for note in notes))
        meaning = formula_meaning(session.shape.bent, spec, fitted)
        show_text(self.remarks, " ".join([meaning, *remarks]).strip())

    def _show_rows(self, rows: list[FitRow]) -> None:
        self._found.setVisible(bool(rows))
        if rows != self._rows:
            self._rows = rows
            entries = [[(each.name, None), value_entry(each), error_entry(each)] for each in rows]
            self.table.fill(_HEADERS, [(at, None, each) for at, each in enumerate(entries)])
            height = self.table.verticalHeader().length() + 2 * self.table.frameWidth()
            self.table.setFixedHeight(height)

    def _weigh(self) -> None:
        session, live = self.session, self.session.live_curve
        with session.reporting():
            if live is not None:
                weights = with_progress(
                    self.window(), "Weighing the points", lambda: relative_weights(live.curve)
                )
                session.edit(
                    "Use relative weights", replace(session.shape, weights=frozen(weights))
                )
