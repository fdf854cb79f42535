"""The table of points, whose keys work as a spreadsheet's do."""

from PySide6.QtCore import (
    QEvent,
    QItemSelectionModel,
    QLocale,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from curvecore.errors import CurveError
from curvecore.kinds.filling import filled, pasted_block

from ..widgets.basics import described
from ..widgets.tables import make_compact
from .points_model import PointsModel

_DOWN = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_SIDEWAYS = {Qt.Key.Key_Tab.value: 1, Qt.Key.Key_Backtab.value: -1}


def _is_step(event: QEvent) -> bool:
    if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
        return False
    return event.key() in (*_DOWN, *_SIDEWAYS)


class _Entries(QStyledItemDelegate):
    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table = table

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if _is_step(event):
            return self._table.event(event)
        return super().eventFilter(editor, event)

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        """Whole rows are selected, so a frame shows the entry that typing and pasting go to."""
        super().paint(painter, option, index)
        if index == self._table.currentIndex() and self._table.hasFocus():
            painter.save()
            painter.setPen(QPen(option.palette.text().color(), 2))
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
            painter.restore()


class PointsTable(QTableView):
    def __init__(self, points: PointsModel) -> None:
        super().__init__()
        self.points, self.session = points, points.session
        # The column in which a run of Tabs began, to which Enter returns.
        self._first_column: int | None = None
        described(self, "Points", "Type or paste over an entry. Enter moves down, Tab moves right")
        self.setModel(points)
        self.setItemDelegate(_Entries(self))
        make_compact(self)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        points.modelReset.connect(self._share_width)
        # Cut at its end, a number would lose its exponent.
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setCornerButtonEnabled(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        # With a column selected, a header asks the model about every one of a million rows.
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(points, self))
        self.pressed.connect(self._forget_tabs)

    def _forget_tabs(self) -> None:
        self._first_column = None

    def _share_width(self) -> None:
        """Columns have room for a date with its time, unless that would push some out of sight."""
        digit = self.fontMetrics().horizontalAdvance("0")
        share = (self.width() - 8 * digit) // max(self.points.columnCount(), 1)
        self.horizontalHeader().setDefaultSectionSize(min(max(share, 15 * digit), 24 * digit))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def finish_typing(self) -> str:
        """Take in the open entry. One that is refused stays open, and the reason is returned."""
        editor = self.indexWidget(self.currentIndex())
        if not isinstance(editor, QLineEdit):
            return ""
        try:
            change = self.points.typed(self.currentIndex(), editor.text())
        except CurveError as refusal:
            return str(refusal)
        self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        if change is not None:
            self.session.edit("Edit point", *change)
        return ""

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return super().event(event)
        if event.matches(QKeySequence.StandardKey.Paste) and self.currentIndex().isValid():
            # Accepting it before it is a key press keeps it from the window's own Paste.
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                with self.session.reporting():
                    self._paste()
            return True
        if _is_step(event) and self._step(event):
            event.accept()
            return True
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._forget_tabs()
        return super().event(event)

    def _step(self, event: QKeyEvent) -> bool:
        """False where Tab should leave the table."""
        if problem := self.finish_typing():
            self.session.refused.emit(problem)
            return True
        row, column = self.currentIndex().row(), max(self.currentIndex().column(), 0)
        if event.key() in _DOWN:
            upwards = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            column = column if self._first_column is None else self._first_column
            self._forget_tabs()
            self._go_to(max(row - 1, 0) if upwards else row + 1, column)
            return True
        if self._first_column is None:
            self._first_column = column
        width = self.points.columnCount()
        row, column = divmod(max(row, 0) * width + column + _SIDEWAYS[event.key()], width)
        if not 0 <= row < self.points.count:
            return False
        self._go_to(row, column)
        return True

    def _go_to(self, row: int, column: int) -> None:
        if row == self.points.count:
            with self.session.reporting():
                self.session.edit("Add point", self.session.kind.grown(self.session.item, 1))
        target = self.points.index(min(row, self.points.count - 1), column)
        how = QItemSelectionModel.SelectionFlag
        self.selectionModel().setCurrentIndex(target, how.ClearAndSelect | how.Rows)

    def _paste(self) -> None:
        block = pasted_block(QGuiApplication.clipboard().text(), QLocale().decimalPoint() == ",")
        row, column = self.currentIndex().row(), self.currentIndex().column()
        item, rows = filled(self.session.item, row, column, block, self.session.ruler)
        notes = []
        if rows.tolist() != list(range(row, row + len(block))):
            notes.append(
                "The pasted rows were sorted by x, as a function's are. To keep their order, "
                "undo, and paste into a path, or with only Bézier curves and B-splines shown."
            )
        entries = ((at, k) for at, line in enumerate(block) for k, text in enumerate(line) if text)
        if any(self.points.is_locked(row + at, column + k) for at, k in entries):
            notes.append("Locked coordinates stayed as they were.")
        self.session.edit("Paste", item, rows)
        self.session.fit_wanted.emit()
        if notes:
            self.session.refused.emit(" ".join(notes))
