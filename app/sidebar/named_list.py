"""A list whose rows can be ticked, renamed and removed."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ..widgets.basics import described


class NamedList(QListWidget):
    # The row, its name and whether it is ticked, after the user changed either.
    row_edited = Signal(int, str, bool)

    def __init__(self, name: str, help: str, remove: QAction) -> None:
        self._remove, self.most_rows = remove, 10
        self._rows: list[tuple[str, bool]] = []
        super().__init__()
        described(self, name, help)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.itemChanged.connect(self._item_changed)

    def _item_changed(self, item: QListWidgetItem) -> None:
        ticked = item.checkState() == Qt.CheckState.Checked
        self._rows[self.row(item)] = (item.text(), ticked)
        self.row_edited.emit(self.row(item), item.text().strip(), ticked)

    def show_rows(self, rows: Sequence[tuple[str, bool]], current: int | None = None) -> None:
        """Only the rows that differ are touched, since there may be thousands."""
        known, fewer = self._rows, min(len(rows), len(self._rows))
        first = next((at for at in range(fewer) if known[at] != rows[at]), fewer)
        with QSignalBlocker(self):
            if len(known) > len(rows):
                self.model().removeRows(first, len(known) - len(rows))
                del known[first : first + len(known) - len(rows)]
            for at in range(first, first + len(rows) - len(known)):
                item = QListWidgetItem()
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                self.insertItem(at, _showing(item, *rows[at]))
                known.insert(at, rows[at])
            for at in range(first, len(rows)):
                if known[at] != rows[at]:
                    _showing(self.item(at), *rows[at])
            self._rows = list(rows)
            if rows and current is not None and self.currentRow() != current:
                self.setCurrentRow(current)
        self.fit_rows()

    def fit_rows(self) -> None:
        """As high as its rows, up to `most_rows`, so that no empty list takes up the panel."""
        shown = max(min(self.count(), self.most_rows), 1)
        row_height = max(self.sizeHintForRow(0), self.fontMetrics().height())
        self.setFixedHeight(row_height * shown + 2 * self.frameWidth())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The options under a list can take its room just after a row was selected."""
        super().resizeEvent(event)
        if event.size().height() < event.oldSize().height():
            self.scrollTo(self.currentIndex())

    def rename_current(self) -> None:
        if self.state() == self.State.EditingState:
            return
        self.setFocus()
        self.editItem(self.currentItem())

    def event(self, event: QEvent) -> bool:
        """Delete, which elsewhere removes points, here removes the row."""
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Delete:
            if event.type() == QEvent.Type.KeyPress and self._remove.isEnabled():
                self._remove.trigger()
            event.accept()
            return True
        return super().event(event)


def _showing(item: QListWidgetItem, name: str, ticked: bool) -> QListWidgetItem:
    item.setText(name)
    item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
    return item
