"""The table of exact coordinates, in step with the selection."""

import numpy as np
from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    Qt,
)

from curvecore.errors import CurveError
from curvecore.reports.wording import counted

from ..session import NOTHING, Session
from ..widgets.basics import action_button, column, holder, label, row
from .points_model import PointsModel
from .points_table import PointsTable
from .tab import Tab

_MOST_RUNS = 2000


class PointsTab(Tab):
    @staticmethod
    def suits(session: Session) -> bool:
        return True

    def build(self) -> None:
        self.model, self._syncing, self._shown = PointsModel(self.session), False, NOTHING
        self.table = PointsTable(self.model)
        self.table.selectionModel().selectionChanged.connect(self._selected)
        self.session.started.connect(self.table.scrollToTop)
        self.summary = label(muted=True)
        tools = [
            action_button(self.commands[name], True) for name in ("add-point", "delete", "copy")
        ]
        self.tools = holder(column(*tools))
        self.setLayout(row((self.table, 1), column(self.summary, self.tools, None), margin=6))

    def refresh(self) -> None:
        selection = self.session.selection
        # A model that is reset forgets the current entry.
        self._syncing, column = True, max(self.table.currentIndex().column(), 0)
        if self.model.follow() or not np.array_equal(selection, self._shown):
            self._shown = selection
            self._show_selection(min(column, len(self.model.columns) - 1))
        self._syncing = False
        self.table.viewport().update()
        self.tools.setVisible(self.session.has_shape)
        self.summary.setText(
            counted(self.model.count, self.session.kind.vertex_noun(self.session.item))
        )

    def _show_selection(self, column: int) -> None:
        rows, ranges, last = np.sort(self._shown), QItemSelection(), len(self.model.columns) - 1
        breaks = np.flatnonzero(np.diff(rows) > 1)[:_MOST_RUNS] + 1
        for run in np.split(rows, breaks)[:_MOST_RUNS] if len(rows) else ():
            ranges.select(self.model.index(run[0], 0), self.model.index(run[-1], last))
        chooser, how = self.table.selectionModel(), QItemSelectionModel.SelectionFlag
        if len(rows):
            current = self.model.index(self._shown[-1], column)
            chooser.setCurrentIndex(current, how.NoUpdate)
            self.table.scrollTo(current)
        chooser.select(ranges, how.ClearAndSelect)

    def _selected(self) -> None:
        if not self._syncing:
            ranges = self.table.selectionModel().selection()
            runs = [
                np.arange(ranges.at(k).top(), ranges.at(k).bottom() + 1)
                for k in range(ranges.count())
            ]
            self._shown = np.unique(np.concatenate([NOTHING, *runs]))
            self.session.select(self._shown)

    def edit_selected(self) -> None:
        self.table.setFocus()
        last = self.session.selection[-1]
        entries = (self.model.index(last, at) for at in range(len(self.model.columns)))
        entry = next((each for each in entries if each.flags() & Qt.ItemFlag.ItemIsEditable), None)
        if entry is None:
            raise CurveError("This point is locked. Right-click it to free it.")
        self.table.selectionModel().setCurrentIndex(
            entry, QItemSelectionModel.SelectionFlag.NoUpdate
        )
        if self.table.indexWidget(entry) is None:
            self.table.edit(entry)
