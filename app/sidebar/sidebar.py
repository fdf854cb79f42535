"""The list of the document's shapes, above the panel for the selected one."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QWidget

from curvecore.document.cell import Cell
from curvecore.document.focus import first_shown
from curvecore.document.shape import Shape
from curvecore.document.surface import SurfaceSpec
from curvecore.document.workspaces import DATA
from curvecore.kinds.registry import kind_of

from ..adviser import Adviser
from ..session import Session
from ..theme import colors
from ..widgets.basics import action_button, column, described, holder, label, order_focus, row
from ..widgets.tables import swatch
from .item_panels import CellPanel, SurfacePanel
from .named_list import NamedList
from .shape_panel import ShapePanel

_HEADINGS = {"schemes": "Shapes", "data": "Series", "drawing": "Shapes"}
# The most rows that the list of shapes takes before it scrolls, and can be searched.
_MOST_ROWS = {"schemes": 4, "data": 6, "drawing": 10}
_SEARCH_HELP = "Type part of a name. Enter shows only the shapes that match"
_SHAPE_MENU = ("rename-shape", "reference", "add-shape", "remove-shape")
_CURVE_MENU = (
    "rename-curve",
    "next-color",
    "show-one",
    "show-all",
    "duplicate-curve",
    "convert",
    "remove-curve",
)


class Sidebar(QScrollArea):
    menu_wanted = Signal(tuple, object)

    def __init__(self, session: Session, actions: Mapping[str, QAction], adviser: Adviser) -> None:
        super().__init__(widgetResizable=True)
        self.session = session
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 36)
        help = "Each shape is one list of points. Untick to hide it; double-click to rename it"
        self.items = NamedList("Shapes", help, actions["remove-shape"])
        self.items.currentRowChanged.connect(lambda at: session.select(item=max(at, 0)))
        self.items.row_edited.connect(self._edit)
        self.shape, self.cell = ShapePanel(session, actions, adviser), CellPanel(session)
        self.surface = SurfacePanel(session)
        self._panels: dict[str, ShapePanel | CellPanel | SurfacePanel] = {
            Shape.key: self.shape,
            Cell.key: self.cell,
            SurfaceSpec.key: self.surface,
        }
        tools = (action_button(actions[name]) for name in ("add-shape", "remove-shape"))
        self.heading = label(bold=True)
        self.search = described(QLineEdit(clearButtonEnabled=True), "Search", _SEARCH_HELP)
        self.search.setPlaceholderText("Search")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._show_matches)
        heading = row(self.heading, None, *tools)
        layout = column(heading, self.search, self.items, *self._panels.values(), None)
        layout.setContentsMargins(12, 8, 10, 8)
        content = holder(layout)
        self._listed: tuple[object, ...] = ()
        self.setWidget(content)
        self.shape.options.rebuilt.connect(lambda: order_focus(content))
        for rows, names in ((self.items, _SHAPE_MENU), (self.shape.curves, _CURVE_MENU)):
            rows.customContextMenuRequested.connect(partial(self._offer, rows, names))
        session.changed.connect(self.refresh)
        session.started.connect(self.search.clear)

    def _offer(self, rows: NamedList, names: tuple[str, ...], at: QPoint) -> None:
        self.menu_wanted.emit(names, rows.viewport().mapToGlobal(at))

    def reveal(self, part: QWidget) -> None:
        """Scroll to a part that has just unfolded, once the layout has made room for it."""
        QTimer.singleShot(50, self, lambda: self.ensureWidgetVisible(part, 0, 0))

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0") * 40, 600)

    def refresh(self) -> None:
        session = self.session
        if not session.in_gesture:
            self._list_items()
            for key, panel in self._panels.items():
                panel.setVisible(key == session.item.key)
        self._panels[session.item.key].refresh()

    def _list_items(self) -> None:
        session, workspace = self.session, self.session.workspace
        rows = [(item.name, item.visible) for item in session.document.items]
        tints = [shape.color for shape in session.document.shapes] if workspace == DATA else []
        listed = (workspace, rows, tints, colors())
        if listed == self._listed:
            with QSignalBlocker(self.items):
                self.items.setCurrentRow(session.focus.item)
            return
        self._listed, self.items.most_rows = listed, _MOST_ROWS[workspace]
        self.heading.setText(_HEADINGS[workspace])
        self.items.show_rows(rows, session.focus.item)
        with QSignalBlocker(self.items):
            for at in range(len(rows)):
                self.items.item(at).setIcon(swatch(tints[at]) if at < len(tints) else QIcon())
        self.items.fit_rows()
        self.search.setVisible(len(rows) > self.items.most_rows)
        self._filter()

    def _filter(self) -> None:
        words = "" if self.search.isHidden() else self.search.text().casefold()
        for at, item in enumerate(self.session.document.items):
            self.items.setRowHidden(at, words not in item.name.casefold())

    def _show_matches(self) -> None:
        document = self.session.document
        shown = [not self.items.isRowHidden(at) for at in range(len(document.items))]
        if any(shown):
            items = [kind_of(i).with_visible(i, on) for i, on in zip(document.items, shown)]
            self.session.edit("Show shapes", document.with_items(items), item=shown.index(True))
            self.session.fit_wanted.emit()

    def _edit(self, at: int, name: str, visible: bool) -> None:
        session, item = self.session, self.session.document.items[at]
        action = "Rename" if visible == item.visible else "Show" if visible else "Hide"
        changed = replace(kind_of(item).with_visible(item, visible), name=name or item.name)
        document, self._listed = session.document.with_item(at, changed), ()
        if session.workspace != DATA or action == "Rename":
            session.edit(f"{action} shape", document)
            return
        # Among series, the keyboard and the view go to those that are shown.
        session.edit(f"{action} series", document, item=at if visible else first_shown(document))
        session.fit_wanted.emit()
