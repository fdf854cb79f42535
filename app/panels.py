"""The panels round the canvas, their sizes, and moving the keyboard among them."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, QSettings, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QSplitter, QWidget

from .adviser import Adviser
from .canvas.canvas import Canvas
from .canvas.residual_strip import ResidualStrip
from .plot.plot import Plot
from .session import Session
from .sidebar.sidebar import Sidebar
from .tabs.dock import Tabs
from .tabs.points import PointsTab
from .widgets.basics import column, holder
from .widgets.notices import Notices

# The height that an open tab would like, in lines of text.
_TAB_LINES = 16
# What the axes' numbers and names take of the canvas's height, in pixels.
_AXES_HEIGHT = 46
# In a window no higher than this, an open tab also takes the room of the status bar, and of an
# example's note.
_SHORT_WINDOW = 640


def _splitter(way: Qt.Orientation, first: QWidget, second: QWidget, growing: int) -> QSplitter:
    splitter = QSplitter(way, handleWidth=1, childrenCollapsible=False)
    splitter.addWidget(first)
    splitter.addWidget(second)
    splitter.setStretchFactor(growing, 1)
    return splitter


class Panels(QObject):
    def __init__(
        self,
        session: Session,
        canvas: Canvas,
        notices: Notices,
        actions: Mapping[str, QAction],
        adviser: Adviser,
    ) -> None:
        """`notices` holds the canvas."""
        super().__init__(session)
        self._canvas, self._notices = canvas, notices
        self.sidebar = Sidebar(session, actions, adviser)
        self.tabs = Tabs(session, actions, canvas, adviser)
        self.residuals = ResidualStrip(session, canvas)
        plots = column((notices, 1), self.residuals)
        plots.setSpacing(0)
        self._rows = _splitter(Qt.Orientation.Vertical, holder(plots), self.tabs, 0)
        self.widget = _splitter(Qt.Orientation.Horizontal, self.sidebar, self._rows, 1)
        # The height that the user has dragged the tabs to.
        self._dragged: int | None = None
        self._rows.splitterMoved.connect(self._keep_height)
        self.tabs.folding.connect(self._make_room)
        self.tabs.currentChanged.connect(self._make_room)
        self.residuals.wanted_changed.connect(self._share_height)
        self._rows.installEventFilter(self)
        canvas.installEventFilter(self)

    def _keep_height(self) -> None:
        if not self.tabs.folded:
            self._dragged = self.tabs.height()

    def _make_room(self) -> None:
        short = self._rows.window().height() <= _SHORT_WINDOW
        self._notices.set_aside("note", short and not self.tabs.folded)
        self._share_height()

    def _share_height(self) -> None:
        """The plot keeps half the window, unless the user drags. The residuals give way first."""
        total, tabs, window = self._rows.height(), self.tabs, self._rows.window()
        if isinstance(window, QMainWindow):
            window.statusBar().setVisible(tabs.folded or window.height() > _SHORT_WINDOW)
        bars = self._notices.height() - self._canvas.height()
        room = total - bars - _AXES_HEIGHT - window.height() // 2 - 2
        height = tabs.row_height
        if not tabs.folded:
            usual = min(_TAB_LINES * tabs.fontMetrics().height(), room)
            height = self._dragged or max(usual, tabs.minimumSizeHint().height())
        strip = self.residuals.minimumHeight()
        if self.residuals.wanted and not self._dragged and room - strip >= height * 3 / 4:
            height = max(min(height, room - strip), tabs.row_height)
        self.residuals.setVisible(self.residuals.wanted and (tabs.folded or height + strip <= room))
        self._rows.setSizes([total - height - 1, height])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # The canvas moves when a bar appears above it.
        resized = watched is self._rows and event.type() == QEvent.Type.Resize
        if resized or (watched is self._canvas and event.type() == QEvent.Type.Move):
            QTimer.singleShot(0, self, self._share_height)
        return False

    def save(self, settings: QSettings) -> None:
        settings.setValue("side-width", 0 if self.sidebar.isHidden() else self.sidebar.width())
        settings.setValue("tabs-height", self._dragged or 0)

    def restore(self, settings: QSettings) -> None:
        width, height = (str(settings.value(key, "")) for key in ("side-width", "tabs-height"))
        self._dragged = int(height) or None if height.isdigit() else None
        self.show_sidebar(width != "0")
        if width.isdigit() and int(width):
            self.widget.setSizes([int(width), 1])

    def reset(self) -> None:
        self.show_sidebar(True)
        self._dragged = None
        self.widget.setSizes([self.sidebar.sizeHint().width(), 1])
        self.tabs.fold(True)

    def show_sidebar(self, shown: bool) -> None:
        """Without it, the canvas's legend names the curves and gives their counts."""
        self.sidebar.setVisible(shown)
        self._canvas.lists_curves = not shown
        self._canvas.refresh()

    def toggle_tabs(self) -> None:
        if self.tabs.folded:
            self.tabs.open(self.tabs.currentIndex())
        else:
            self.tabs.fold(True)

    def plots(self) -> list[Plot]:
        """Those beside the canvas that show something."""
        plots = [self.residuals] if self.residuals.isVisible() else []
        tab = self.tabs.active
        return [plot for plot in (*plots, *(tab.plots() if tab else ())) if plot.figure.marks]

    def show_tab(self, index: int) -> None:
        self.tabs.open(index)
        self.tabs.tabBar().setFocus()

    def edit_point(self) -> None:
        self.show_tab(0)
        if isinstance(self.tabs.active, PointsTab):
            self.tabs.active.edit_selected()

    def rename_item(self) -> None:
        self.sidebar.items.rename_current()

    def rename_curve(self) -> None:
        self.sidebar.shape.curves.rename_current()

    @property
    def add_curve_button(self) -> QWidget:
        button = self.sidebar.shape.add_curve
        return button if button.isVisible() else self.sidebar.items

    def focus_next(self) -> None:
        stops: list[QWidget] = [
            self._canvas,
            self.sidebar.shape.curves,
            self.sidebar.items,
            self.tabs.tabBar(),
        ]
        stops = [stop for stop in stops if stop.isVisible()]
        at = next((index for index, stop in enumerate(stops) if stop.hasFocus()), -1)
        stops[(at + 1) % len(stops)].setFocus()
