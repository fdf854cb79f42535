"""The QActions and menus that are made from the command table."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QAction, QIcon, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMenuBar, QProxyStyle, QStyle, QWidget

from curvecore.errors import CurveError

from ..theme import icon
from ..widgets.basics import tooltip
from ..widgets.keyboard import finish_typing
from .command import Command, Menu, walk
from .context import Context
from .finder import CommandFinder

_THUMBNAIL_SIDE = 40
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)


class _LargeIcons(QProxyStyle):
    """A menu has no setting for the size of its icons."""

    def __init__(self, owner: QMenu) -> None:
        super().__init__("fusion")
        self.setParent(owner)

    def pixelMetric(
        self, metric: QStyle.PixelMetric, option: Any = None, widget: Any = None
    ) -> int:
        large = metric == QStyle.PixelMetric.PM_SmallIconSize
        return _THUMBNAIL_SIDE if large else super().pixelMetric(metric, option, widget)


class _MenuBar(QMenuBar):
    """An open menu passes Left and Right on to its bar, where they would be taken for shortcuts."""

    def event(self, event: QEvent) -> bool:
        sideways = isinstance(event, QKeyEvent) and event.key() in _SIDEWAYS
        if sideways and event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        return super().event(event)


class Actions(dict[str, QAction]):
    """The panels need the actions and the context needs the panels, so `context` is set later."""

    context: Context

    def __init__(self, window: QMainWindow, canvas: QWidget, menus: tuple[Menu, ...]) -> None:
        self.window, self.canvas, self.menus = window, canvas, menus
        self.commands = {command.id: command for _, command in walk(menus)}
        super().__init__({name: self._action(command) for name, command in self.commands.items()})
        self.submenus: dict[str, QMenu] = {}
        window.setMenuBar(_MenuBar())
        for menu in menus:
            window.menuBar().addMenu(self._menu(menu))
        self.tint()

    def _action(self, command: Command) -> QAction:
        action = QAction(command.text, self.window, checkable=command.checked is not None)
        if isinstance(command.keys, str):
            action.setShortcuts([QKeySequence(keys) for keys in command.keys.split()])
        else:
            action.setShortcuts(command.keys)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setIconText(command.short or action.iconText())
        action.setStatusTip(command.help)
        action.setToolTip(tooltip(f"{command.help} ({keys})" if keys else command.help))
        if command.thumbnail is not None:
            action.setIcon(QIcon(str(command.thumbnail)))
            action.setIconVisibleInMenu(True)
        action.triggered.connect(partial(self._run, command))
        if command.on_canvas:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        (self.canvas if command.on_canvas else self.window).addAction(action)
        return action

    def _menu(self, menu: Menu) -> QMenu:
        self.submenus[menu.title.replace("&", "")] = made = QMenu(menu.title, self.window)
        if any(isinstance(entry, Command) and entry.thumbnail for entry in menu.entries):
            made.setStyle(_LargeIcons(made))
        made.setToolTipsVisible(menu.explained)
        if fill := menu.fill:
            made.aboutToShow.connect(lambda: fill(self.context, made))
        for entry in menu.entries:
            if entry is None:
                made.addSeparator()
            elif isinstance(entry, str):
                made.addSeparator()
                # A styled menu draws no section's title.
                made.addAction(entry).setEnabled(False)
            elif isinstance(entry, Menu):
                made.addMenu(self._menu(entry))
            else:
                made.addAction(self[entry.id])
        return made

    def _run(self, command: Command, *_: object) -> None:
        session = self.context.session
        with session.reporting():
            # So that the command sees what the user sees.
            if command.finishes_typing:
                if problem := finish_typing(self.window):
                    raise CurveError(f"{problem}. Correct it first, or press Esc to drop it.")
                session.commit("Edit")
            if command.enabled(self.context):
                command.run(self.context)
                if command.workspace not in ("", session.workspace):
                    session.amend(replace(session.document, workspace=command.workspace))
        self.refresh()

    def open_under(self, title: str, anchor: QWidget) -> None:
        self.submenus[title].popup(anchor.mapToGlobal(QPoint(0, anchor.height())))

    def search(self) -> None:
        CommandFinder(self.window, self.menus, self).ask()

    def refresh(self) -> None:
        if self.context.session.in_gesture:
            return
        for name, command in self.commands.items():
            self[name].setEnabled(bool(command.enabled(self.context)))
            if command.checked is not None:
                self[name].setChecked(command.checked(self.context))

    def tint(self) -> None:
        for name, command in self.commands.items():
            if command.icon:
                self[name].setIcon(icon(command.icon))

    def popup(self, names: Iterable[str], at: QPoint) -> None:
        menu = QMenu(self.window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([self[name] for name in names])
        menu.popup(at)
