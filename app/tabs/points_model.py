"""The current item as Qt's model of a table."""

from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)

from curvecore.arrays import Indices
from curvecore.document.document import Item
from curvecore.document.edits import is_locked
from curvecore.document.shape import Shape
from curvecore.document.typed import short_text
from curvecore.kinds.column import Column
from curvecore.kinds.filling import filled
from curvecore.kinds.registry import kind_of
from curvecore.numerics.syntax import number_text

from ..session import Session
from ..widgets.basics import tooltip

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_SAMPLED_ROWS = 16
_ROOT = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class PointsModel(QAbstractTableModel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.count = session, 0
        self.item: Item | None = None
        self.columns: list[Column] = []
        self._spans: dict[str, float] = {}

    def follow(self) -> bool:
        """Catch up with the session; true if the rows or the columns are other ones now."""
        item = self.session.item
        if item is self.item:
            return False
        columns, count = (
            self.session.kind.columns(item, self.session.ruler),
            self.session.kind.vertex_count(item),
        )
        other = count != self.count or [c.title for c in columns] != [c.title for c in self.columns]
        if other:
            self.beginResetModel()
        self.item, self.columns, self.count, self._spans = item, columns, count, {}
        if other:
            self.endResetModel()
        return other

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.count

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, way: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if way == Qt.Orientation.Vertical:
            if role != _Role.DisplayRole or self.item is None:
                return None
            return kind_of(self.item).vertex_name(self.item, section)
        if role == _Role.DisplayRole:
            return self.columns[section].title
        return tooltip(self.columns[section].help) if role == _Role.ToolTipRole else None

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return _RIGHT
        if role == _Role.ToolTipRole and self.is_locked(index.row(), index.column()):
            return "This coordinate is locked"
        if role not in (_Role.DisplayRole, _Role.EditRole, _Role.CheckStateRole):
            return None
        source = self.columns[index.column()]
        if source.ticked != (role == _Role.CheckStateRole):
            return None
        value = source.read(index.row())
        if source.ticked:
            return Qt.CheckState.Checked if value == "1" else Qt.CheckState.Unchecked
        if isinstance(value, str):
            return value
        # An entry that is opened for typing shows every digit.
        return (
            number_text(value) if role == _Role.EditRole else short_text(value, self._span(source))
        )

    def _span(self, source: Column) -> float:
        """About how far a column's numbers lie apart, from a few of its rows."""
        if source.title not in self._spans:
            values = map(source.read, range(0, self.count, -(-self.count // _SAMPLED_ROWS)))
            numbers = [value for value in values if not isinstance(value, str)] or [0]
            self._spans[source.title] = max(numbers) - min(numbers) or abs(numbers[0])
        return self._spans[source.title]

    def flags(self, index: _Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if not index.isValid() or (source := self.columns[index.column()]).write is None:
            return flags
        if self.is_locked(index.row(), index.column()):
            return flags
        return flags | (
            Qt.ItemFlag.ItemIsUserCheckable if source.ticked else Qt.ItemFlag.ItemIsEditable
        )

    def is_locked(self, row: int, column: int) -> bool:
        return isinstance(self.item, Shape) and is_locked(self.item, row, column)

    def typed(self, index: _Index, text: str) -> tuple[Item, Indices] | None:
        """The item with this text in an entry, and its row; None if that changes nothing."""
        if self.item is not self.session.item or text == self.data(index, _Role.EditRole):
            return None
        return filled(self.item, index.row(), index.column(), [[text]], self.session.ruler)

    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role == _Role.CheckStateRole:
            value = "1" if Qt.CheckState(value) == Qt.CheckState.Checked else "0"
        with self.session.reporting():
            if change := self.typed(index, str(value)):
                self.session.edit("Edit point", *change)
        return True
