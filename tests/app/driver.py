"""Drives a real window through the window system's mouse and key events."""

import time

import numpy as np
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QProgressDialog

import curvecore as cc
from batten.tabs.dock import TABS

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def settle():
    for _ in range(3):
        QApplication.processEvents()


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        settle()
        time.sleep(0.003)


class Driver:
    def __init__(self, window):
        self.window, self.session, self.canvas = window, window.session, window.canvas
        self.failures = []
        window.show()
        self.activate()
        self.canvas.setFocus()

    def activate(self, widget=None):
        widget = widget or self.window
        widget.activateWindow()
        assert QTest.qWaitForWindowActive(widget)
        settle()

    def load(self, points, curves=("cubic-spline",), probes=(), workspace="schemes", **fields):
        shapes = [cc.Shape.of(points, curves, **fields)]
        self.session.start(cc.Document(shapes, probes, workspace=workspace), "test")
        self.canvas.setFocus()
        settle()

    @property
    def shape(self):
        return self.session.shape

    def pixel(self, position, plot=None):
        settle()
        return (plot or self.canvas).view.to_pixels(np.asarray(position, dtype=float))

    def _mouse(self, action, pixel, widget, *args):
        widget = widget or self.canvas
        widget = widget.viewport() if hasattr(widget, "viewport") else widget
        at = widget.mapTo(widget.window(), QPoint(round(pixel[0]), round(pixel[1])))
        area = widget.window().rect()
        at = QPoint(min(max(at.x(), 1), area.right()), min(max(at.y(), 1), area.bottom()))
        action(widget.window().windowHandle(), *args, at)
        settle()

    def move(self, pixel, widget=None):
        self._mouse(QTest.mouseMove, pixel, widget)

    def press(self, pixel, widget=None, keys=PLAIN):
        self.move(pixel, widget)
        self._mouse(QTest.mousePress, pixel, widget, LEFT, keys)

    def release(self, pixel, widget=None):
        self._mouse(QTest.mouseRelease, pixel, widget, LEFT, PLAIN)

    def click(self, pixel, widget=None, keys=PLAIN):
        self.press(pixel, widget, keys)
        self.release(pixel, widget)

    def double_click(self, pixel, widget=None):
        self._mouse(QTest.mouseDClick, pixel, widget, LEFT, PLAIN)

    def drag(self, start, by, widget=None, keys=PLAIN, release=True):
        start = np.round(start)
        self.press(start, widget, keys)
        for share in (0.5, 1):
            self.move(start + share * np.array(by), widget)
        if release:
            self.release(start + by, widget)

    def wheel(self, pixel, notches, sideways=0):
        port, at = self.canvas.viewport(), QPointF(*pixel)
        turn, phase = QPoint(120 * sideways, 120 * notches), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(
            at, port.mapToGlobal(at), QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False
        )
        QApplication.sendEvent(port, event)
        settle()

    def _keyboard_window(self):
        above = QApplication.activePopupWidget() or QApplication.activeModalWidget()
        return (above or self.window).windowHandle()

    def keys(self, *sequences):
        for sequence in sequences:
            chord = QKeySequence(sequence)[0]
            QTest.keyClick(self._keyboard_window(), chord.key(), chord.keyboardModifiers())
            settle()

    def type(self, text):
        for letter in text:
            QTest.keyClick(self._keyboard_window(), letter)
        settle()

    def click_on(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        self.click((min(12, widget.width() // 2), widget.height() // 2), widget)

    def button(self, text, within=None):
        settle()
        buttons = (within or self.window).findChildren(QAbstractButton)
        self.click_on(
            next(b for b in buttons if b.isVisible() and text in b.text().replace("&", ""))
        )

    def enter(self, form, name, text):
        widget = form.fields[name].widget
        self.click_on(widget if isinstance(widget, QLineEdit) else widget.findChild(QLineEdit))
        self.keys("Ctrl+A", "Backspace")
        self.type(text)
        self.keys("Tab")

    def choose(self, form, name, text):
        box = form.fields[name].widget
        wanted = box.findText(text, Qt.MatchFlag.MatchContains)
        assert wanted >= 0 and box.isVisible()
        box.setFocus()
        for _ in range(box.count()):
            if box.currentIndex() != wanted:
                self.keys("Down" if box.currentIndex() < wanted else "Up")

    def right_click(self, pixel, text):
        """Choose from the canvas's context menu."""
        port, at = self.canvas.viewport(), QPoint(*np.round(pixel).astype(int).tolist())
        reason = QContextMenuEvent.Reason.Mouse
        QApplication.sendEvent(port, QContextMenuEvent(reason, at, port.mapToGlobal(at)))
        self.pick(text)

    def pick(self, text):
        """Click an entry of the menu that is open."""
        settle()
        menu = QApplication.activePopupWidget()
        entry = next(each for each in menu.actions() if text in each.text().replace("&", ""))
        assert entry.isEnabled()
        self.click(menu.actionGeometry(entry).center().toTuple(), menu)
        self.activate()

    def curve_row(self, label, tick=False):
        rows = self.window.sidebar.shape.curves
        item = rows.item([spec.label for spec in self.shape.curves].index(label))
        rows.scrollToItem(item)
        self.click((10 if tick else 120, rows.visualItemRect(item).center().y()), rows)

    def entry(self, row, column):
        """Click an entry of the Points tab."""
        table = (self.window.tabs.active or self.tab("Points")).table
        centre = table.visualRect(table.model().index(row, column)).center()
        self.click((centre.x(), centre.y()), table)
        return table

    def tab(self, title):
        """Click its title, or use its shortcut where the workspace does not list it."""
        tabs, index = self.window.tabs, [entry.title for entry in TABS].index(title)
        if tabs.isVisible() and tabs.isTabVisible(index):
            self.click(tabs.tabBar().tabRect(index).center().toTuple(), tabs.tabBar())
        else:
            self.keys(self.window.commands[f"tab-{TABS[index].id}"].shortcut().toString())
        return self.caught_up()

    def advised(self):
        wait_for(lambda: not self.window.adviser.busy)
        settle()
        return self.window.adviser.advice

    def caught_up(self):
        tab = self.window.tabs.active
        if hasattr(tab, "background"):
            wait_for(lambda: not tab.background.busy)
        settle()
        return tab

    def answering(self, *answers, progress=False):
        """Each answer is called with the next dialog; on a slow machine progress may show too."""
        pending, seen = list(answers), []
        timer = QTimer(self.window, interval=5)

        def poll():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in seen or isinstance(dialog, QProgressDialog) != progress:
                return
            seen.append(dialog)
            timer.stop()
            answer = pending.pop(0)
            if pending:
                self.answering(*pending)
            try:
                self.activate(dialog)
                answer(dialog)
            except BaseException as failure:
                self.failures.append(failure)
                dialog.reject()

        seen.append(QApplication.activeModalWidget())
        timer.timeout.connect(poll)
        timer.start()

    def naming(self, path):
        def answer(dialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        return answer

    def with_dialogs(self, keys, *answers):
        self.answering(*answers)
        self.keys(keys)
        if self.failures:
            raise self.failures.pop()
        if self.window.isVisible():
            self.activate()

    def command(self, words):
        """Run a command by searching for it, as a newcomer would."""
        self.with_dialogs("F1", lambda _: (self.type(words), self.keys("Return")))

    def export(self, kind, path, adjust=lambda dialog: None):
        def answer(dialog):
            self.choose(dialog.form, "kind", kind)
            adjust(dialog)
            wait_for(lambda: not dialog.background.busy)
            self.answering(self.naming(path))
            self.button("Export", dialog)

        self.with_dialogs("Ctrl+E", answer)
        assert path.exists()

    def drop(self, *paths, keys=PLAIN, offered=Qt.DropAction.CopyAction):
        """Returns the action that the file manager would be told of."""
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        middle = self.window.rect().center()
        handle = self.window.windowHandle()
        QApplication.sendEvent(handle, QDragEnterEvent(middle, offered, data, LEFT, keys))
        event = QDropEvent(middle, offered, data, LEFT, keys)
        QApplication.sendEvent(handle, event)
        settle()
        return event.dropAction() if event.isAccepted() else None

    def picture(self, widget=None):
        image = (widget or self.canvas).viewport().grab().toImage()
        pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)
        return pixels[:, :, 2::-1].astype(int)

    def has_color_near(self, pixel, color, radius=2):
        x, y = np.round(pixel).astype(int)
        patch = self.picture()[y - radius : y + radius + 1, x - radius : x + radius + 1]
        return bool((np.abs(patch - list(bytes.fromhex(color[1:]))).max(axis=2) < 40).any())

    @property
    def said(self):
        return " ".join(self.window.notices.texts.values())
