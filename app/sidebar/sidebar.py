"""The list of the document's shapes, above the panel for the selected one."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QWidget

from curvecore.document.cell import Cell
from curvecore.document.shape import Shape
from curvecore.document.surface import SurfaceSpec

from ..adviser import Adviser
from ..session import Session
from ..widgets.basics import action_button, column, described, holder, label, order_focus, row
from .item_list import ItemList
from .item_panels import CellPanel, SurfacePanel
from .named_list import NamedList
from .shape_panel import ShapePanel

_HEADINGS = {"schemes": "Shapes", "data": "Series", "drawing": "Shapes"}
# So many are found by eye.
_FEW_ITEMS = 7
_SEARCH_HELP = "Type part of a name. Enter shows only the shapes that match"
_SHAPE_MENU = ("rename-shape", "reference", "copy-shapes", "duplicate", "add-shape", "remove-shape")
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
        self.items = ItemList(session, actions["remove-shape"])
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
        self.search.textChanged.connect(self.items.filter)
        self.search.returnPressed.connect(self.items.show_only_matches)
        heading = row(self.heading, None, *tools)
        layout = column(heading, self.search, self.items, *self._panels.values(), None)
        layout.setContentsMargins(12, 8, 10, 8)
        content = holder(layout)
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
            self.items.refresh()
            self.heading.setText(_HEADINGS[session.workspace])
            self.search.setVisible(self.items.count() > _FEW_ITEMS or bool(self.search.text()))
            for key, panel in self._panels.items():
                panel.setVisible(key == session.item.key)
        self._panels[session.item.key].refresh()
