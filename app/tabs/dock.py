"""The row of tabs. Each is built when first shown, and only the visible one follows the session."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QTabWidget, QToolButton

from curvecore.document.workspaces import SCHEMES_WORKSPACE

from ..adviser import Adviser
from ..plot.plot import Plot
from ..session import Session
from ..theme import icon
from ..widgets.basics import column, described, holder, label, order_focus, row, scrolling, tooltip
from ..widgets.segments import Segments
from .all_lines import AllLinesTab
from .basis import BasisTab
from .compare import CompareTab
from .construct import ConstructTab
from .derivatives import DerivativesTab
from .laws import LawsTab
from .parameters import ParametersTab
from .points import PointsTab
from .read import ReadTab
from .source import SourceTab
from .tab import AnalysisTab, Tab
from .transform import TransformTab

_DRAG_REFRESH_MS = 70
# Qt's own largest size of a widget.
_UNLIMITED = 2**24 - 1


class TabEntry(NamedTuple):
    id: str
    title: str
    kind: type[Tab]
    help: str
    # The digit that opens it with Ctrl.
    key: int | None
    # Where it is in the row. Anywhere else it appears when it is asked for.
    workspaces: tuple[str, ...] = ("schemes",)


_BOTH = ("schemes", "data")
# fmt: off
TABS = (
    TabEntry("points", "Points", PointsTab, "The exact coordinates, to read and to type", 1, _BOTH),
    TabEntry("compare", "Compare", CompareTab,
             "Which curve to choose: errors, overshoot, smoothness", 2, _BOTH),
    TabEntry("read", "Read", ReadTab,
             "Values at a cursor, every x for a y, and coefficients", 3, ("data",)),
    TabEntry("parameters", "Parameters", ParametersTab,
             "The fitted parameters of every series, with their errors", 0, ("data",)),
    TabEntry("laws", "Find a formula", LawsTab,
             "Fit the named laws of science and engineering, and list the best", None, ()),
    TabEntry("all_lines", "All lines", AllLinesTab,
             "Whether any line crosses the curve more often than the polygon", 4),
    TabEntry("basis", "Basis", BasisTab, "The basis functions and knots of the selected curve", 6),
    TabEntry("construct", "Construct", ConstructTab,
             "Play de Casteljau, de Boor, Neville or Barry–Goldman", 7),
    TabEntry("derivatives", "Derivatives", DerivativesTab,
             "First and second derivative, and curvature", 8),
    TabEntry("transform", "Transform", TransformTab,
             "Move, rotate, scale, shear or mirror; affine invariance", 9),
    TabEntry("source", "Source", SourceTab,
             "Sample a formula and see each curve's error: Runge's phenomenon", 5),
)
# fmt: on
# In the Schemes workspace these share one place in the row, under the title Explain.
_EXPLAIN = ("basis", "construct", "derivatives", "transform")
_EXPLAIN_HELP = "The selected curve's basis, construction, derivatives and affine invariance"


class Tabs(QTabWidget):
    """Folded, it is only its row of titles."""

    # The visible tab, or what it draws on the canvas, is another now.
    tool_changed = Signal()
    folding = Signal()
    hinted = Signal(str)

    def __init__(
        self, session: Session, actions: Mapping[str, QAction], canvas: Plot, adviser: Adviser
    ) -> None:
        super().__init__(documentMode=True)
        self.session, self._actions, self._canvas = session, actions, canvas
        self._adviser = adviser
        self.built: dict[int, Tab] = {}
        self.active: Tab | None = None
        self.folded = True
        self._workspace, self._explaining, self._asked_for = "", _EXPLAIN[0], set[str]()
        self._row: tuple[object, ...] = ()
        described(self.tabBar(), "Tabs", "The points, and analyses of the curves")
        self.tabBar().setExpanding(False)
        self._pages = [column() for _ in TABS]
        for entry, page in zip(TABS, self._pages):
            self.addTab(scrolling(holder(page)), entry.title)
        self._working = label(muted=True)
        self._working.setMinimumWidth(self.fontMetrics().horizontalAdvance("Updating…"))
        self._explain = Segments(actions[f"tab-{name}"] for name in _EXPLAIN)
        self._chevron = described(QToolButton(), "Fold", "Open the tab, or fold it away (Ctrl+J)")
        self._chevron.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._chevron.clicked.connect(lambda: self.fold(not self.folded))
        self.setCornerWidget(holder(row(self._working, self._explain, self._chevron)))
        self._later = QTimer(self, singleShot=True, interval=_DRAG_REFRESH_MS)
        self._later.timeout.connect(self._refresh)
        self.currentChanged.connect(self._activate)
        # Queued, so that the tab that was clicked is the first to be built.
        self.tabBarClicked.connect(self._clicked, Qt.ConnectionType.QueuedConnection)
        session.changed.connect(self._follow)
        session.fit_wanted.connect(self._refit)

    def minimumSizeHint(self) -> QSize:
        """The same for every tab, so that switching never moves the canvas."""
        lines = 0 if self.folded else 5
        return QSize(520, self.row_height + lines * self.fontMetrics().height())

    @property
    def row_height(self) -> int:
        return self.tabBar().sizeHint().height()

    def _clicked(self, index: int) -> None:
        if self.folded and index >= 0:
            self.fold(False)

    def fold(self, folded: bool) -> None:
        self.folded = folded
        self._activate()
        self.folding.emit()

    def open(self, index: int) -> None:
        """Show a tab, also one that this workspace does not list."""
        name = TABS[index].id
        self._asked_for.add(name)
        if name in _EXPLAIN:
            self._explaining = name
        with QSignalBlocker(self):
            self._list_tabs()
            self.setCurrentIndex(index)
        self.fold(False)

    def _listed(self, entry: TabEntry) -> bool:
        if entry.kind is ParametersTab:
            return entry.kind.suits(self.session)
        if entry.id in _EXPLAIN and self._workspace == SCHEMES_WORKSPACE:
            return entry.id == self._explaining
        return self._workspace in entry.workspaces or entry.id in self._asked_for

    def _list_tabs(self) -> None:
        shown = [self._listed(entry) for entry in TABS]
        suits = [entry.kind.suits(self.session) for entry in TABS]
        if (self._workspace, shown, suits) == self._row:
            return
        self._row, current = (self._workspace, shown, suits), self.currentIndex()
        with QSignalBlocker(self):
            for index, entry in enumerate(TABS):
                grouped = entry.id in _EXPLAIN and self._workspace == SCHEMES_WORKSPACE
                self.setTabText(index, "Explain" if grouped else entry.title)
                self.setTabToolTip(index, tooltip(_EXPLAIN_HELP if grouped else entry.help))
                self.setTabEnabled(index, suits[index])
                self.setTabVisible(index, shown[index])
            self.setCurrentIndex(current if shown[current] and suits[current] else 0)

    def _follow(self) -> None:
        if self.session.in_gesture:
            if not self._later.isActive():
                self._later.start()
            return
        before, moved = self.currentIndex(), self.session.workspace != self._workspace
        if moved:
            self._workspace, self._asked_for = self.session.workspace, set()
        self._list_tabs()
        if moved:
            self.fold(self.folded or not self._listed(TABS[0]))
        elif self.currentIndex() != before:
            self._activate()
        else:
            self._refresh()

    def _refresh(self) -> None:
        if self.active is not None and self.active.suits(self.session):
            self.active.refresh()

    def _refit(self) -> None:
        for tab in self.built.values():
            for plot in tab.plots():
                plot.fit()

    def _activate(self) -> None:
        if self.active is not None:
            self.active.rest()
        index = self.currentIndex()
        if not self.folded and index not in self.built:
            self.built[index] = self._build(index)
        self.active = None if self.folded else self.built[index]
        self._dress()
        self._refresh()
        self.tool_changed.emit()

    def _dress(self) -> None:
        """What shows whether it is folded, and which page of Explain is open."""
        self.setVisible(not self.folded or self._listed(TABS[0]))
        self.setMaximumHeight(self.row_height if self.folded else _UNLIMITED)
        self.currentWidget().setVisible(not self.folded)
        self._chevron.setIcon(icon("up" if self.folded else "down"))
        explaining = self.tabText(self.currentIndex()) == "Explain"
        self._explain.setVisible(explaining and not self.folded)
        self._working.setVisible(not explaining)  # A narrow window has no room for both.
        for index, entry in enumerate(TABS):
            self._actions[f"tab-{entry.id}"].setChecked(self.shows(index))
        bar = self.tabBar()
        bar.setProperty("folded", self.folded)
        bar.style().polish(bar)
        bar.update()

    def shows(self, index: int) -> bool:
        return not self.folded and self.currentIndex() == index

    def _build(self, index: int) -> Tab:
        tab = TABS[index].kind(self.session, self._actions, self._adviser)
        self._pages[index].addWidget(tab)
        tab.show()
        order_focus(tab)
        tab.marks_changed.connect(self.tool_changed)
        for plot in tab.plots():
            plot.follow_x(self._canvas)
            plot.hovered.connect(lambda _, hint: self.hinted.emit(hint))
        if isinstance(tab, AnalysisTab):
            tab.background.busy_changed.connect(
                lambda busy: self._working.setText("Updating…" if busy else "")
            )
        return tab
