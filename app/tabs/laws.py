"""The named laws that fit a series, best first, each as a small picture to click."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem, QProgressBar

from curvecore.advice.applying import same_question
from curvecore.document import choices
from curvecore.document.shape import Shape
from curvecore.figure.palette import curve_color
from curvecore.figure.plots import sketch
from curvecore.laws.output import laws_verdict
from curvecore.laws.search import Law, LawRanking, laws_in_steps

from ..background import Work
from ..plot.painter import MarkPainter
from ..session import Session
from ..theme import colors
from ..widgets.basics import column, described, label, row, tooltip
from .tab import AnalysisTab

_PICTURE = QSize(72, 44)
_CARD = QSize(318, 50)
# Laws further down fit so much worse that they would only distract.
_MOST_LISTED = 12


class LawsTab(AnalysisTab):
    catches_up = False

    @staticmethod
    def suits(session: Session) -> bool:
        return session.has_shape and session.shape.function

    def build(self) -> None:
        self.laws: list[Law] = []
        self._done = False
        self._asked: Shape | None = None
        self._pictures: dict[str, QIcon] = {}
        self.verdict = label(wrap=True)
        self.progress = described(QProgressBar(textVisible=False), "Progress", "Fitting the laws")
        self.progress.setFixedSize(120, 10)
        self.list = described(QListWidget(), "Formulas", "Click one to fit it to the points")
        self.list.setFlow(QListView.Flow.LeftToRight)
        self.list.setWrapping(True)
        self.list.setResizeMode(QListView.ResizeMode.Adjust)
        self.list.setIconSize(_PICTURE)
        self.list.setMinimumHeight(_CARD.height() + 4)
        for signal in (self.list.itemClicked, self.list.itemActivated):
            signal.connect(lambda item: self._take(self.laws[self.list.row(item)]))
        self.setLayout(column(row((self.verdict, 1), self.progress), (self.list, 1), margin=6))
        self.adviser.changed.connect(self._judge)

    def refresh(self) -> None:
        super().refresh()
        self.adviser.watch(True)

    def rest(self) -> None:
        super().rest()
        self.adviser.watch(False)

    def inputs(self) -> tuple[Any, ...]:
        """Only the points count, so that taking a law does not start the search again."""
        if self._asked is None or not same_question(self._asked, self.session.shape):
            self._asked = self.session.shape
        return (self._asked,)

    def work(self) -> Work:
        shape = self.session.shape
        self._pictures = {}
        self.show_result(LawRanking([], 0.0))
        return lambda: laws_in_steps(shape)

    def show_result(self, result: LawRanking) -> None:
        self.laws, self._done = result.laws[:_MOST_LISTED], result.progress == 1
        self.progress.setValue(round(100 * result.progress))
        self.progress.setVisible(not self._done)
        self.list.clear()
        for law in self.laws:
            name = f"≈ {law.name}" if law.tied else law.name
            item = QListWidgetItem(self._picture(law), f"{name}\n{law.formula}", self.list)
            tied = ". The data cannot tell it from the others marked ≈" if law.tied else ""
            item.setToolTip(tooltip(f"{law.name}: {law.formula}; scatter {law.scatter:.2g}{tied}"))
            item.setSizeHint(_CARD)
        self._judge()

    def _judge(self) -> None:
        if self._done and self._asked is not None:
            self.verdict.setText(laws_verdict(self._asked, self.laws, self.adviser.advice))
        elif not self.progress.isHidden():
            self.verdict.setText("Fitting the laws, from the simplest on…")

    def _picture(self, law: Law) -> QIcon:
        if law.name not in self._pictures and self._asked is not None:
            ratio = self.devicePixelRatioF()
            pixmap = QPixmap(_PICTURE * ratio)
            pixmap.setDevicePixelRatio(ratio)
            pixmap.fill(QColor(colors()["paper"]))
            size, log = (_PICTURE.width(), _PICTURE.height()), self.session.document.view
            color = curve_color(self._asked.color)
            view, marks = sketch(self._asked, law.sketch, color, size, log)
            with QPainter(pixmap) as painter:
                MarkPainter(painter, view, colors()).inside(marks)
            self._pictures[law.name] = QIcon(pixmap)
            self._pictures[law.name].addPixmap(pixmap, QIcon.Mode.Selected)
        return self._pictures[law.name]

    def _take(self, law: Law) -> None:
        session, spec = self.session, replace(law.spec, name=law.name)
        if session.spec is not None:
            spec = replace(spec, outside=session.spec.outside)
        chosen = choices.choose(session.shape, choices.FORMULA, spec)
        session.edit(
            "Take a formula", session.with_choice(chosen), curve=choices.chosen_index(chosen)
        )

    def show_waiting(self) -> None:
        """The progress bar says so."""

    def show_refusal(self, reason: str) -> None:
        self.laws, self._done = [], False
        self.list.clear()
        self.progress.hide()
        self.verdict.setText(f"⚠ {reason}")
