"""The searchable list of commands and their shortcuts."""

from collections.abc import Mapping

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QDialog, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from ..widgets.basics import column, described, label, resize_within_screen
from .command import Menu, walk

_MOVING_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


def _name(entry: QTreeWidgetItem) -> str:
    return f"{entry.text(0)} {entry.data(0, Qt.ItemDataRole.UserRole)}".lower()


def _likeness(entry: QTreeWidgetItem, words: list[str]) -> int:
    """A word counts most where it begins a word of the name, and least in the explanation."""
    name = f" {_name(entry)}"
    return sum((word in name) + (f" {word}" in name) for word in words)


class CommandFinder(QDialog):
    def __init__(
        self, parent: QWidget, menus: tuple[Menu, ...], commands: Mapping[str, QAction]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Commands")
        self._commands = commands
        self.search = described(QLineEdit(), "Search", "Type a few letters; Enter runs the command")
        self.search.setPlaceholderText("Search commands; Enter runs the one that is selected")
        self.list = described(QTreeWidget(), "Commands", "Double-click to run")
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels(["Command", "Shortcut", "Menu", "What it does"])
        self._rows: dict[str, QTreeWidgetItem] = {}
        for path, command in walk(menus):
            action, native = commands[command.id], QKeySequence.SequenceFormat.NativeText
            # A standard key has further bindings, for keyboards that few people have.
            listed = 2 if isinstance(command.keys, str) else 1
            keys = "  or  ".join(each.toString(native) for each in action.shortcuts()[:listed])
            texts = [command.text.replace("&", ""), keys, path, command.help]
            self._rows[command.id] = entry = QTreeWidgetItem(self.list, texts)
            entry.setData(0, Qt.ItemDataRole.UserRole, command.words)
            entry.setDisabled(not action.isEnabled())
        for at in range(3):
            self.list.resizeColumnToContents(at)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self.accept)
        self.search.installEventFilter(self)
        self.list.itemActivated.connect(self.accept)
        self.no_match = label("No command matches. Try one word, such as fit, export or knot.")
        self.no_match.hide()
        self.setLayout(column(self.search, self.no_match, self.list, margin=8))
        resize_within_screen(self, 1000, 520)

    def _filter(self, text: str) -> None:
        words, usable = text.lower().split(), []
        for entry in self._rows.values():
            whole = " ".join([_name(entry), *map(entry.text, range(1, 4))]).lower()
            entry.setHidden(not all(word in whole for word in words))
            if not entry.isHidden() and not entry.isDisabled():
                usable.append(entry)
        usable.sort(key=lambda entry: -_likeness(entry, words))
        self.list.clearSelection()
        self.no_match.setVisible(all(entry.isHidden() for entry in self._rows.values()))
        if usable:
            self.list.setCurrentItem(usable[0])

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        moving = isinstance(event, QKeyEvent) and event.key() in _MOVING_KEYS
        if moving and event.type() == QEvent.Type.KeyPress:
            return QCoreApplication.sendEvent(self.list, event)
        return False

    def ask(self) -> None:
        accepted = self.exec() == QDialog.DialogCode.Accepted
        chosen = [name for name, entry in self._rows.items() if entry.isSelected()]
        self.deleteLater()
        if accepted and chosen:
            self._commands[chosen[0]].trigger()
