"""The list of a document's shapes, cells and surfaces, of which several shapes can be selected."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QAbstractItemView

from curvecore.document.focus import first_shown
from curvecore.document.workspaces import DATA, DRAWING
from curvecore.kinds.registry import kind_of

from ..session import NOTHING, Session
from ..theme import colors
from ..widgets.tables import swatch
from .named_list import NamedList

# The most rows that it takes before it scrolls.
_MOST_ROWS = {"schemes": 4, "data": 6, "drawing": 7}
_HELP = "Untick to hide a shape, and double-click to rename it. Shift or Ctrl selects several"
_Select = QItemSelectionModel.SelectionFlag


class ItemList(NamedList):
    def __init__(self, session: Session, remove: QAction) -> None:
        super().__init__("Shapes", _HELP, remove)
        self.session = session
        self._listed: tuple[object, ...] = ()
        self._tinted, self._words = False, ""
        self.setUniformItemSizes(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.itemSelectionChanged.connect(self._pick)
        self.row_edited.connect(self._edit)

    def _selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection()
        runs = (ranges.at(at) for at in range(ranges.count()))
        return sorted({row for run in runs for row in range(run.top(), run.bottom() + 1)})

    def _pick(self) -> None:
        session, shapes, rows = self.session, self.session.document.shapes, self._selected_rows()
        current = self.currentRow() if self.currentRow() in rows else next(iter(rows), None)
        whole = [at for at in rows if at < len(shapes) and not self.isRowHidden(at)]
        drawn = all(len(shapes[at]) and shapes[at].dimension == 2 for at in whole)
        if len(whole) > 1 or (session.workspace == DRAWING and drawn and whole == rows):
            session.select(item=current if current in whole else None, whole=whole)
        else:
            session.select(None if current == session.focus.item else NOTHING, item=current)

    def refresh(self) -> None:
        session, workspace = self.session, self.session.workspace
        listed = (workspace, session.document.items, colors())
        if listed != self._listed:
            self._listed, self.most_rows = listed, _MOST_ROWS[workspace]
            self.show_rows([(item.name, item.visible) for item in session.document.items])
            self._tint([shape.color for shape in session.document.shapes if workspace == DATA])
            self.filter(self._words)
        self._show_selection([session.focus.item] if session.whole is None else session.whole)

    def _tint(self, tints: list[int]) -> None:
        with QSignalBlocker(self):
            for at in range(self.count() if tints or self._tinted else 0):
                self.item(at).setIcon(swatch(tints[at]) if at < len(tints) else QIcon())
        self._tinted = bool(tints)
        self.fit_rows()

    def _show_selection(self, rows: Sequence[int]) -> None:
        index, chosen = self.model().index, set(rows)
        with QSignalBlocker(self):
            if self.currentRow() != self.session.focus.item:
                self.setCurrentRow(self.session.focus.item, _Select.NoUpdate)
            if chosen != set(self._selected_rows()):
                firsts = sorted(row for row in chosen if row - 1 not in chosen)
                lasts = sorted(row for row in chosen if row + 1 not in chosen)
                selection = QItemSelection()
                for first, last in zip(firsts, lasts):
                    selection.select(index(first, 0), index(last, 0))
                self.selectionModel().select(selection, _Select.ClearAndSelect)

    def filter(self, words: str) -> None:
        """Show only the rows whose names hold these words."""
        if words or self._words:
            wanted = words.casefold() if self.count() > self.most_rows else ""
            for at, item in enumerate(self.session.document.items):
                self.setRowHidden(at, wanted not in item.name.casefold())
        self._words = words

    def show_only_matches(self) -> None:
        document = self.session.document
        shown = [not self.isRowHidden(at) for at in range(len(document.items))]
        if any(shown):
            items = [kind_of(i).with_visible(i, on) for i, on in zip(document.items, shown)]
            self.session.edit("Show shapes", document.with_items(items), item=shown.index(True))
            self.session.fit_wanted.emit()

    def _edit(self, at: int, name: str, visible: bool) -> None:
        session, item = self.session, self.session.document.items[at]
        action = "Rename"
        if visible != item.visible:
            action = "Show" if visible else "Hide"
        changed = replace(kind_of(item).with_visible(item, visible), name=name or item.name)
        document, self._listed = session.document.with_item(at, changed), ()
        if session.workspace != DATA or action == "Rename":
            session.edit(f"{action} shape", document)
            return
        # Among series, the keyboard and the view go to those that are shown.
        session.edit(f"{action} series", document, item=at if visible else first_shown(document))
        session.fit_wanted.emit()
