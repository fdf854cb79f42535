"""Which curve to choose: the figures of several curves, under the advice where there is some."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QProgressBar

from curvecore.document import choices
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.figure.advice import next_x_mark
from curvecore.figure.marks import Figure, Mark
from curvecore.figure.plots import residual_figure
from curvecore.reports.compare import Comparison, compare_in_steps
from curvecore.reports.comparison_table import entries, headers

from ..background import Work
from ..plot.plot import Plot
from ..widgets.basics import (
    action_button,
    button,
    column,
    described,
    holder,
    label,
    row,
    scrolling,
    tooltip,
)
from ..widgets.tables import ResultTable
from .tab import AnalysisTab

# The least height of a window, in pixels.
_ROOM_FOR_ADVICE = 680
_Result = tuple[Comparison, list[int], Figure | None]


class CompareTab(AnalysisTab):
    """For a series it compares the choices and the usual interpolants; else the curves shown."""

    catches_up = False
    explains = False

    def build(self) -> None:
        self._candidates: tuple[CurveSpec, ...] = ()
        self.best, self.reason = label(wrap=True), label(wrap=True)
        self.reason.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # Its height is fixed, or the rows below would move under the pointer as advice arrives.
        self._advice = scrolling(self.reason)
        self._advice.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 2)
        self.progress = described(
            QProgressBar(textVisible=False), "Progress", "Working out the figures"
        )
        self.progress.setFixedSize(120, 10)
        help = "Click a title to sort, or a row to take its curve. Ctrl+C copies the table"
        self.table = ResultTable("Comparison", help)
        self.table.setSortingEnabled(True)
        self.table.horizontalHeader().sectionClicked.connect(self.table.span_short_rows)
        self.table.chosen.connect(self._take)
        self.residuals = Plot("Residuals of the compared curves")
        self.results = holder(row((self.table, 1), (self.residuals, 1)))
        self.residuals.hide()
        # One in place of the other: side by side, neither has room in a small window.
        self.show_residuals = button(
            "Residuals", "Plot by how much each curve misses each point", self._switch
        )
        self.show_residuals.setCheckable(True)
        self.show_all = action_button(self.commands["show-all"], True)
        self._foot = holder(row((self.best, 1), self.progress, self.show_residuals, self.show_all))
        self.setLayout(column(self._advice, (self.results, 1), self._foot, margin=3))
        self.adviser.changed.connect(self._show_advice)

    def refresh(self) -> None:
        advised = self.adviser.applies
        self._candidates = choices.candidates(self.session.shape) if advised else ()
        # One verdict: the advice's for a series, and otherwise the comparison's own.
        self._place_advice()
        self._foot.setVisible(not advised)
        super().refresh()
        self.adviser.watch(True)
        self._show_advice()

    def _place_advice(self) -> None:
        """In a low panel the table comes first, and the side panel has the advice in short."""
        roomy = self.window().height() > _ROOM_FOR_ADVICE
        self._advice.setVisible(self.adviser.applies and roomy)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_advice()

    def rest(self) -> None:
        super().rest()
        self.adviser.watch(False)

    def _show_advice(self) -> None:
        advice, problem = self.adviser.advice, self.adviser.problem
        waiting = f"No advice: {problem}." if problem else "Looking for the best curve…"
        self.reason.setText(waiting if advice is None else advice.reason)

    def canvas_marks(self) -> list[Mark]:
        return [] if self.adviser.advice is None else [next_x_mark(self.adviser.advice)]

    def _take(self, owner: int) -> None:
        session = self.session
        if not self._candidates:
            session.select(curve=owner)
        elif owner < len(self._candidates):
            spec = self._candidates[owner]
            chosen = choices.choose(session.shape, spec.role, spec)
            session.edit("Choose a curve", session.with_choice(chosen))

    def _switch(self) -> None:
        plotted = self.show_residuals.isChecked() and self.show_residuals.isVisibleTo(self)
        self.residuals.setVisible(plotted)
        self.table.setVisible(not plotted)

    def inputs(self) -> tuple[Any, ...]:
        return self.session.shape, self.session.document.probes, self.session.workspace

    def work(self) -> Work:
        shape, document = self.session.shape, self.session.document
        if self._candidates:
            shape = replace(shape, curves=self._candidates)
        ruler, fitting = self.session.ruler, document.probes_for(shape)
        probes = [ruler.shown_probe(document.probes[at]) for at in fitting if self.session.probe]
        owners = [index for index, spec in enumerate(shape.curves) if spec.visible]
        self.show_all.setVisible(len(owners) < len(shape.curves))
        if not owners or not len(shape):
            raise CurveError("Add points and tick some curves to compare them")
        # Greyed, the old figures cannot be taken for the new.
        self.results.setEnabled(False)
        self.best.setText("Comparing…")
        self.progress.setValue(0)
        self.progress.show()

        def steps() -> Iterator[_Result]:
            figure, shown = None, ruler.shown_shape(shape)
            for comparison in compare_in_steps(shown, probes):
                if figure is None and all(row.continuity or row.problem for row in comparison.rows):
                    figure = residual_figure(shown, comparison)
                yield comparison, owners, figure

        return steps

    def show_result(self, result: _Result) -> None:
        comparison, owners, figure = result
        done = comparison.progress == 1
        self.progress.setValue(round(100 * comparison.progress))
        self.progress.setVisible(not done)
        self.best.setText(comparison.best if done else "Comparing…")
        self.best.setToolTip(tooltip(comparison.method))
        rows = [
            (at, None if self._candidates else each.color, entries(each, comparison))
            for at, each in zip(owners, comparison.rows)
        ]
        titles = [
            ("\n".join(title.rsplit(" ", 1)).replace("-one-", "-one-\n"), help)
            for title, help in headers(comparison)
        ]
        self.table.fill(titles, rows)
        self.table.hide_columns_of("–")
        self.residuals.show_figure(figure or Figure(message="Working…"))
        if figure is not None:
            # There are no residuals where every curve meets every point.
            self.show_residuals.setVisible(bool(figure.marks))
            self._switch()
        self.results.setEnabled(True)

    def show_waiting(self) -> None:
        """The old figures are greyed already."""

    def show_refusal(self, reason: str) -> None:
        self.best.setText(reason)
        self.progress.hide()
        self.best.setToolTip("")
        self.table.fill([], [])
        self.residuals.show_figure(Figure())
        self.show_residuals.hide()
        self._switch()
