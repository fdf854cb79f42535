"""The list of a shape's curves: swatch, tick box, name, counts and verdict."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QColor, QPainter
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from curvecore.document import edits
from curvecore.figure.palette import curve_color
from curvecore.reports.verdict import Tally
from curvecore.reports.wording import counted

from ..session import Session
from ..theme import colors
from ..widgets.basics import tooltip
from .named_list import NamedList

_Index = QModelIndex | QPersistentModelIndex
_TEXT_LEFT = 45


class CurveLine(NamedTuple):
    name: str
    visible: bool
    color: int
    counts: str = ""
    remark: str = ""
    alarming: bool = False
    # What there is room for in the row; the remark is in its tooltip.
    brief: str = ""


class CurveList(NamedList):
    def __init__(self, session: Session, remove: QAction) -> None:
        super().__init__("Curves", "Tick a curve to show it; double-click to rename it", remove)
        self.session, self.lines = session, list[CurveLine]()
        self.setItemDelegate(_Rows(self))
        self.setUniformItemSizes(True)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.currentRowChanged.connect(lambda row: session.select(curve=max(row, 0)))
        self.row_edited.connect(self._edit)

    def _edit(self, row: int, name: str, visible: bool) -> None:
        spec = self.session.shape.curves[row]
        changed = replace(spec, name="" if name == spec.entry.label else name, visible=visible)
        self.lines = []
        label = "Rename curve"
        if visible != spec.visible:
            label = "Show curve" if visible else "Hide curve"
        self.session.edit(label, edits.with_curve(self.session.shape, row, changed), curve=row)

    def refresh(self, counts: Tally | None) -> None:
        session, lines = self.session, []
        for index, (spec, live) in enumerate(zip(session.shape.curves, session.live.curves)):
            line = CurveLine(spec.label, spec.visible, spec.color)
            if live and live.problem and len(session.shape):
                line = line._replace(
                    remark=f"⚠ {live.problem}", alarming=True, brief=f"⚠ {live.problem}"
                )
            elif counts and (verdict := counts.verdicts.get(index)):
                remark = verdict.words
                if verdict.hits.touches:
                    remark += f"; {counted(verdict.hits.touches, 'touch', 'touches')}"
                line = line._replace(
                    counts=verdict.beside,
                    remark=remark,
                    alarming=verdict.excess > 0,
                    brief=verdict.brief,
                )
            lines.append(line)
        if lines == self.lines and self.currentRow() == session.focus.curve:
            return
        self.lines = lines
        self.show_rows([(line.name, line.visible) for line in lines], session.focus.curve)
        with QSignalBlocker(self):
            for index, (line, spec) in enumerate(zip(lines, session.shape.curves)):
                words = " ".join(filter(None, (line.counts, line.remark)))
                self.item(index).setToolTip(tooltip(f"{spec.entry.description}. {words}"))
                self.item(index).setData(Qt.ItemDataRole.AccessibleDescriptionRole, words)
        self.viewport().update()


class _Rows(QStyledItemDelegate):
    def __init__(self, view: CurveList) -> None:
        super().__init__(view)
        self.view = view

    def _line(self, index: _Index) -> CurveLine:
        lines = self.view.lines
        return lines[index.row()] if index.row() < len(lines) else CurveLine("", False, 0)

    def sizeHint(self, _: QStyleOptionViewItem, index: _Index) -> QSize:
        """The same for all, so that ticking a curve moves no row from under the pointer."""
        return QSize(100, self.view.fontMetrics().height() + 9)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        line, named, area = self._line(index), colors(), option.rect
        painter.save()
        # The style draws the tick box, where it also listens for the click.
        box = QStyleOptionViewItem(option)
        self.initStyleOption(box, index)
        box.text = ""
        self.view.style().drawControl(
            QStyle.ControlElement.CE_ItemViewItem, box, painter, self.view
        )
        painter.fillRect(25, area.center().y() - 1, 14, 4, QColor(named[curve_color(line.color)]))
        metrics, words = option.fontMetrics, area.adjusted(_TEXT_LEFT, 4, -4, 0)
        elide, name = Qt.TextElideMode.ElideRight, " ".join(line.name.split())
        verdict = f"{line.counts}  {line.brief}".strip()
        if line.counts and metrics.horizontalAdvance(f"{name}  {verdict}") > words.width():
            # The verdict's sign says the same as its words.
            verdict = f"{line.counts} {line.brief[:1]}"
        room = max(words.width() - metrics.horizontalAdvance(name) - 8, words.width() // 2)
        verdict = metrics.elidedText(verdict, elide, room)
        name = metrics.elidedText(
            name, elide, words.width() - metrics.horizontalAdvance(verdict) - 4
        )
        painter.setPen(QColor(named["ink" if line.visible else "muted"]))
        painter.drawText(words, Qt.AlignmentFlag.AlignTop, name)
        painter.setPen(QColor(named["warning" if line.alarming else "muted"]))
        painter.drawText(words, Qt.AlignmentFlag.AlignRight, verdict)
        painter.restore()
