"""The main window, which only wires the parts together."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSettings, Qt
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDragMoveEvent,
    QDropEvent,
    QGuiApplication,
    QKeyEvent,
)
from PySide6.QtWidgets import (
    QMainWindow,
    QSizePolicy,
)

from curvecore.arrays import Array

from . import theme
from .adviser import Adviser
from .canvas.canvas import Canvas
from .commands.actions import Actions
from .commands.context import Context
from .commands.menus import MENUS
from .files.documents import Files
from .files.journal import Journal
from .files.recovery import Recovery
from .files.reloading import Reloader
from .inspector import Inspector
from .panels import Panels
from .session import Session
from .toolbar import Toolbar
from .widgets.basics import label, resize_within_screen
from .widgets.form import Form
from .widgets.keyboard import is_typing
from .widgets.notices import Notices


class Window(QMainWindow):
    def __init__(self) -> None:
        self._wired = False
        super().__init__()
        self.settings = QSettings(
            QSettings.Format.IniFormat, QSettings.Scope.UserScope, "batten", "batten"
        )
        self.theme = theme.Theme(self.settings, self)
        self.setWindowIcon(theme.icon("batten"))
        self.setAcceptDrops(True)

        self.session = session = Session(self)
        self.adviser = Adviser(session)
        self.canvas = Canvas(session, self.adviser)
        self.notices = Notices(self.canvas)
        self.inspector = Inspector(session, self.canvas, self.notices)
        self.files, self.journal = (
            Files(self, session, self.notices, self.settings),
            Journal(session),
        )
        self.reloader = Reloader(self.files)
        self.recovery = Recovery(self.files, self.journal)
        self._followed = session.state
        self.commands = Actions(self, self.canvas, MENUS)
        self.panels = Panels(session, self.canvas, self.notices, self.commands, self.adviser)
        self.sidebar, self.tabs = self.panels.sidebar, self.panels.tabs
        self.commands.context = Context(
            session,
            self.canvas,
            self.notices,
            self.files,
            self.recovery,
            self.panels,
            self.commands,
            self.theme,
            self.adviser,
            self.reloader,
            self,
        )
        self.toolbar = Toolbar(self.commands)
        self.hint, self.place = label(muted=True), label(muted=True)
        self._arrange()
        self.theme.dress()

        session.changed.connect(self._follow)
        session.started.connect(self.canvas.setFocus)
        session.refused.connect(self.notices.warn)
        session.history.indexChanged.connect(self._follow)
        session.history.cleanChanged.connect(self._follow)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_desktop)
        self.journal.failed.connect(self.notices.warn)
        self.canvas.hovered.connect(self._hover)
        self.canvas.menu_wanted.connect(self.commands.popup)
        self.panels.residuals.menu_wanted.connect(self.commands.popup)
        self.panels.residuals.hovered.connect(lambda _, hint: self.hint.setText(hint))
        self.sidebar.menu_wanted.connect(self.commands.popup)
        self.tabs.hinted.connect(self.hint.setText)
        self.tabs.tool_changed.connect(self._change_tool)
        self._wired = True
        session.changed.emit()

    def _arrange(self) -> None:
        self.setCentralWidget(self.panels.widget)
        self.addToolBar(self.toolbar)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        # A long hint is cut short; it must not widen the window.
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.place.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 38)
        self.place.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.statusBar().addWidget(self.hint, 1)
        self.statusBar().addPermanentWidget(self.place)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setContentsMargins(10, 0, 8, 0)
        resize_within_screen(self, 1400, 880)
        if isinstance(stored := self.settings.value("geometry"), QByteArray):
            self.restoreGeometry(stored)
        self.panels.restore(self.settings)

    def _follow_desktop(self) -> None:
        self.theme.follow_system()

    def _follow(self) -> None:
        if not self.session.in_gesture:
            state, old, self._followed = self.session.state, self._followed, self.session.state
            moved_on = state.document is not old.document or state.focus != old.focus
            if moved_on and not self.session.amending:
                # What was said of the last state is no longer about this one.
                self.notices.dismiss("outcome")
                for form in self.findChildren(Form):
                    form.reset()
            self.commands.refresh()
            self.toolbar.follow(self.session.workspace)
            self.setWindowTitle(f"{self.session.title.replace('[*]', '[*][*]')}[*] – Batten")
            self.setWindowModified(not self.session.history.isClean())

    def _hover(self, pixel: Array | None, hint: str) -> None:
        self.hint.setText(hint)
        self.place.setText(self.canvas.place_text(pixel))

    def _change_tool(self) -> None:
        self.canvas.tool = self.tabs.active
        self.canvas.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._wired:
            self.commands.tint()
            self.sidebar.refresh()
        super().changeEvent(event)

    def event(self, event: QEvent) -> bool:
        # Before it looks for a shortcut, Qt offers the key to the focus and each of its parents.
        offered = event.type() == QEvent.Type.ShortcutOverride
        if offered and isinstance(event, QKeyEvent) and is_typing(event, self.focusWidget()):
            event.accept()
            return True
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        _accept_files(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        _accept_files(event)

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_several(_accept_files(event))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._wired:
            return
        if not self.files.may_discard():
            event.ignore()
            return
        self._wired = False
        self.settings.setValue("geometry", self.saveGeometry())
        self.panels.save(self.settings)
        # A stack that is being destroyed clears itself, and says so to a window that is gone.
        self.session.history.blockSignals(True)
        self.adviser.stop()
        self.inspector.background.cancel()
        self.journal.close()
        self.recovery.release()


def _accept_files(event: QDropEvent) -> list[Path]:
    """Only ever as a copy: after a move, the file manager would delete them."""
    paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
    if not paths or not event.possibleActions() & Qt.DropAction.CopyAction:
        event.ignore()
        return []
    event.setDropAction(Qt.DropAction.CopyAction)
    event.accept()
    return paths
