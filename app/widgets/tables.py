"""A compact table of results that can be sorted and copied."""

import itertools
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QGuiApplication,
    QIcon,
    QKeyEvent,
    QKeySequence,
    QPixmap,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractItemView, QTableView, QTableWidget, QTableWidgetItem

from curvecore.figure.palette import curve_color
from curvecore.formats.csv.rows import as_text
from curvecore.reports.rounded import Rounded

from ..theme import colors
from .basics import described, tooltip

_KEY = Qt.ItemDataRole.UserRole
_OWNER = Qt.ItemDataRole.UserRole + 1
_IN_FULL = Qt.ItemDataRole.UserRole + 2
_LEAST_PADDING, _MOST_PADDING = 10, 28


def swatch(color: int) -> QIcon:
    pixmap = QPixmap(24, 24)
    pixmap.fill(QColor(colors()[curve_color(color)]))
    icon = QIcon(pixmap.scaled(10, 10))
    # Qt would tint it in a selected row, and it would no longer match its curve.
    icon.addPixmap(pixmap.scaled(10, 10), QIcon.Mode.Selected)
    return icon


def make_compact(table: QTableView) -> None:
    rows = table.verticalHeader()
    rows.setMinimumSectionSize(16)
    rows.setDefaultSectionSize(table.fontMetrics().height() + 4)
    table.horizontalHeader().setHighlightSections(False)
    table.setTabKeyNavigation(False)
    table.setWordWrap(False)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)


class _Entry(QTableWidgetItem):
    def __lt__(self, other: QTableWidgetItem) -> bool:
        ours, theirs = self.data(_KEY), other.data(_KEY)
        return (ours is None, ours or 0) < (theirs is None, theirs or 0)


class ResultTable(QTableWidget):
    # The owner of the row that the user picked.
    chosen = Signal(int)

    def __init__(self, name: str, help: str) -> None:
        super().__init__()
        described(self, name, help)
        make_compact(self)
        self.verticalHeader().hide()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.cellClicked.connect(self._choose)
        self.cellActivated.connect(self._choose)

    def fill(
        self,
        headers: Sequence[tuple[str, str]],
        rows: Sequence[tuple[int, int | None, Sequence[tuple[str, Any]]]],
    ) -> None:
        """Headers are (title, help), and a row is (owner, colour, entries).

        An entry is (text, sort key). The last entry of a short row runs to the end of it.
        """
        sorting = self.isSortingEnabled()
        self.setSortingEnabled(False)
        self.clearSpans()
        self.setRowCount(0)
        self.setRowCount(len(rows))
        self.setColumnCount(len(headers))
        for at, (title, help) in enumerate(headers):
            header = QTableWidgetItem(title)
            header.setToolTip(tooltip(help))
            self.setHorizontalHeaderItem(at, header)
        for row, (owner, color, entries) in enumerate(rows):
            for at, (text, key) in enumerate(entries):
                entry = _Entry(text) if at else QTableWidgetItem(text)
                if not at and color is not None:
                    entry.setIcon(swatch(color))
                entry.setData(_KEY, key)
                entry.setData(_OWNER, owner)
                if isinstance(text, Rounded):
                    entry.setData(_IN_FULL, text.value)
                entry.setToolTip(tooltip(repr(text.value) if isinstance(text, Rounded) else text))
                if at and len(entries) == len(headers):
                    entry.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
                self.setItem(row, at, entry)
        self.setSortingEnabled(sorting)
        self.span_short_rows()
        self._fit_columns()

    def hide_columns_of(self, blank: str) -> None:
        """A column that has only this text says nothing, and takes the room of one that does."""
        for at, (_, *texts) in enumerate(zip(*self.texts())):
            self.setColumnHidden(at, set(texts) == {blank})
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Qt's own widths spend room on a sorting arrow in every title."""
        metrics, needed = self.fontMetrics(), []
        for at in range(self.columnCount()):
            header = self.horizontalHeaderItem(at)
            lines = header.text().split("\n") if header else [""]
            title = max(map(metrics.horizontalAdvance, lines)) + _LEAST_PADDING
            needed.append(0 if self.isColumnHidden(at) else max(title, self.sizeHintForColumn(at)))
        room = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width()
        padding = min(max(room - sum(needed), 0) // max(len(needed), 1), _MOST_PADDING)
        for at, width in enumerate(needed):
            self.setColumnWidth(at, width + padding)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def span_short_rows(self) -> None:
        self.clearSpans()
        for row in range(self.rowCount()):
            used = sum(self.item(row, at) is not None for at in range(self.columnCount()))
            if 0 < used < self.columnCount():
                self.setSpan(row, used - 1, 1, self.columnCount() - used + 1)

    def _choose(self, row: int) -> None:
        if entry := self.item(row, 0):
            self.chosen.emit(entry.data(_OWNER))

    def texts(self) -> list[list[str]]:
        columns = range(self.columnCount())
        rows = [[self.horizontalHeaderItem(at) for at in columns]]
        rows += [[self.item(row, at) for at in columns] for row in range(self.rowCount())]
        return [[" ".join(entry.text().split()) if entry else "" for entry in row] for row in rows]

    def copy(self) -> None:
        """For a spreadsheet, with every digit of the numbers that are shown rounded."""
        rows = [[_number_or_text(text) for text in row] for row in self.texts()]
        for row, at in itertools.product(range(self.rowCount()), range(self.columnCount())):
            entry = self.item(row, at)
            if entry is not None and entry.data(_IN_FULL) is not None:
                rows[row + 1][at] = entry.data(_IN_FULL)
        QGuiApplication.clipboard().setText(as_text(rows, "\t"))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy):
            if event.type() == QEvent.Type.KeyPress:
                self.copy()
            event.accept()
            return True
        return super().event(event)


def _number_or_text(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text
