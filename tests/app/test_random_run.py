"""Seeded random use of the whole command table. BATTEN_RANDOM_ACTIONS sets the length."""

import os
import random

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QLineEdit,
    QPushButton,
    QSlider,
)

from batten.resource_files import RESOURCES, examples
from curvecore.formats.json.document import decode, encode
from tests.app.driver import PLAIN, SHIFT, settle

ACTIONS = int(os.environ.get("BATTEN_RANDOM_ACTIONS", "30"))
ENTRIES = ["0", "1", "2", "-3", "0.5", "1e9", "1e-9", "", "x", "sin(x)", "1, x", "0, 1, 2", "nan"]
ENTRIES += ["a*exp(-b*x)", "a/(x-b)", "a = 1", "b = 0..1", "auto", "12mm", "y = 1", "15"]


def close_whatever_opens():
    for widget in (QApplication.activePopupWidget(), QApplication.activeModalWidget()):
        if widget is not None:
            widget.close()


def use_the_mouse(user, chance):
    plots = user.window.tabs.active.plots() if user.window.tabs.active else []
    plots += [strip for strip in [user.window.panels.residuals] if strip.isVisible()]
    plot = chance.choice([user.canvas] * 3 + plots)
    pixel = np.array([chance.uniform(0, plot.width()), chance.uniform(0, plot.height())])
    count = user.session.kind.vertex_count(user.session.item)
    if plot is user.canvas and count and chance.random() < 0.6:
        held = user.pixel(user.canvas.editor.positions(np.array([chance.randrange(count)])))[0]
        pixel = held if plot.view.shows(held) else pixel
    kind = chance.random()
    if kind < 0.6:
        by = (chance.randint(-80, 80), chance.randint(-80, 80))
        user.drag(pixel, by, plot, chance.choice([PLAIN] * 4 + [SHIFT]))
    elif kind < 0.7:
        user.click(pixel, plot)
    elif kind < 0.85:
        user.double_click(pixel, plot)
    else:
        user.wheel(pixel, chance.randint(-5, 5))


def use_a_field(user, chance):
    kinds = (QLineEdit, QComboBox, QSlider, QAbstractSpinBox, QPushButton, QCheckBox)
    found = [w for kind in kinds for w in user.window.findChildren(kind)]
    if found := [widget for widget in found if widget.isVisible() and widget.isEnabled()]:
        widget = chance.choice(found)
        if isinstance(widget, QPushButton | QCheckBox):
            widget.click()
            return
        widget.setFocus()
        if isinstance(widget, QLineEdit):
            user.keys("Ctrl+A", "Backspace")
            user.type(chance.choice(ENTRIES))
        user.keys("Return" if isinstance(widget, QLineEdit) else chance.choice(["Up", "Down"]))
        user.canvas.setFocus()


OPENED = {
    "drawing.svg": '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><circle r="3"/>'
    '<path d="M12 2C16 8 19 11 19 15S16 22 12 22L5 15ZM10 12h3v3h-3z"/></svg>',
    "decades.csv": "x,y\n" + "".join(f"{3**k},{2.5**-k:.3g}\n" for k in range(9)),
    "speeds.csv": "Q,10 rpm,20 rpm,40 rpm\n"
    + "".join(f"{q},{10 - q * q / 20},{20 - q * q / 16},{40 - q * q / 9:.2f}\n" for q in range(12)),
    "log.csv": "day,U (V),sigma\n"
    + "".join(f"2024-01-{k:02},{-999 if k == 7 else 9 * 0.8**k:.2f},0.1\n" for k in range(1, 20)),
}


@pytest.mark.parametrize("example", [*examples(), *OPENED, "easing", "datasheet"])
def test_undoing_everything_restores_the_start(user, example, tmp_path):
    chance, window = random.Random(f"{example} {ACTIONS}"), user.window
    if example in OPENED:
        (tmp_path / example).write_text(OPENED[example])
        user.drop(tmp_path / example)
    elif example == "easing":
        window.commands["new-easing"].trigger()
    elif example == "datasheet":
        window.files.graphs.open(RESOURCES / "examples" / "datasheet.pdf", adding=False, number=1)
    else:
        window.files.open_example(example)
    user.advised()
    start = encode(user.session.document)
    # With a change to lose, New, Open and Quit ask first, and are then cancelled.
    user.session.history.resetClean()
    closer = QTimer(window, interval=5)
    closer.timeout.connect(close_whatever_opens)
    closer.start()
    for _ in range(ACTIONS):
        kind = chance.random()
        if kind < 0.6:
            chance.choice([a for a in window.commands.values() if a.isEnabled()]).trigger()
            close_whatever_opens()
            if QApplication.activeWindow() is not window:
                user.activate()
        else:
            (use_the_mouse if kind < 0.85 else use_a_field)(user, chance)
        if chance.random() < 0.15:
            user.caught_up()
        settle()
    saved = encode(user.session.document)
    assert encode(decode(saved)) == saved and user.session.history.count() > 0
    while user.session.history.canUndo():
        user.session.history.undo()
    # What the user has said of the points is no edit, but steers the suggestion.
    window.adviser.tell(None, None)
    user.advised()
    assert encode(user.session.document) == start
