"""Redraw the manual's pictures from the real window: .venv/bin/python scripts/pictures.py"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from app.window import Window

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
# For each picture: the example, the selected curve and points, and the commands to run.
PICTURES = {
    "editor": ("Six schemes", 1, [], ["tab-all_lines"]),
    "compare": ("Monotone data", 1, [], ["tab-compare"]),
    "runge": ("Runge phenomenon", 1, [], ["tab-source"]),
    "basis": ("Six schemes", 5, [3], ["show-one", "comb", "tab-basis", "theme-dark"]),
    "surface": ("Surface", 0, [], []),
}


def draw(name, example, curve, selection, commands):
    window = Window()
    window.set_theme("light")
    window.resize(1280, 720)
    window.show()
    window.files.open_example(example)
    window.session.select(np.array(selection, dtype=np.intp), curve=curve)
    for command in commands:
        window.commands[command].trigger()
    background = getattr(window.tabs.active, "background", None)
    for _ in range(5):
        QApplication.processEvents()
        while background is not None and background.busy:
            QApplication.processEvents()
            time.sleep(0.01)
    window.grab().save(str(FOLDER / f"{name}.png"))
    window.session.history.setClean()
    window.close()
    return window


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
        windows = [draw(name, *recipe) for name, recipe in PICTURES.items()]
