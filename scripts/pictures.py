"""Redraw the manual's pictures and the README's animation from the real window, and the thumbnails.

The animation needs Pillow, which is among the development tools.
"""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from scipy.spatial import KDTree

import curvecore as cc
from batten.background import Background
from batten.files.pictures import page_image
from batten.resource_files import examples
from batten.window import Window
from curvecore.figure.layout import lay_out
from curvecore.figure.marks import Text
from curvecore.figure.shapes import Contents
from curvecore.formats.export import Export

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
# For each picture: the example or file, the selected curve and points, and the commands to run.
PICTURES = {
    "editor": ("Variation diminishing", 1, [], ["tab-all_lines"]),
    "compare": ("Constrained fit on log axes", 0, [], ["workspace-data", "tab-compare"]),
    "model": ("Cooling model", 0, [], []),
    "family": ("Pump family", 0, [], ["between", "tab-parameters"]),
    "outline": ("drop.svg", 0, [3], []),
    "basis": ("Variation diminishing", 5, [3], ["show-one", "comb", "tab-basis", "theme-dark"]),
    "surface": ("Surface", 0, [], []),
}


DROP = """<svg xmlns="http://www.w3.org/2000/svg" width="24mm" height="24mm" viewBox="0 0 24 24">
<path id="drop" fill="teal"
  d="M12 2C16 8 19 11 19 15C19 19 16 22 12 22C8 22 5 20 5 15C5 11 8 8 12 2Z"/>
<path id="glint" fill="white" d="M8 15C8 17 9.5 19 12 19V18C10 18 9 16.5 9 15Z"/></svg>"""


def draw_thumbnail(path):
    plain = Contents(polygon=False, counts=False, legend=False)
    figure = Export(cc.load(path), contents=plain).canvas_figure()
    page = lay_out(replace(figure, colorbar=None), (150, 150), axes=False)
    page.inside[:] = [mark for mark in page.inside if not isinstance(mark, Text)]
    page_image(page, 80 / 150).save(str(path.with_suffix(".png")))


def new_window(size):
    window = Window()
    window.theme.choose("light")
    window.resize(*size)
    window.show()
    window.activateWindow()
    return window


def settle(window):
    """Wait for all that works in the background."""
    for _ in range(5):
        QApplication.processEvents()
        while window.adviser.busy or any(each.busy for each in window.findChildren(Background)):
            QApplication.processEvents()
            time.sleep(0.01)
        QTest.qWait(15)


def close(window):
    window.session.history.setClean()
    window.close()


def draw(folder, name, example, curve, selection, commands):
    window = new_window((1280, 720))
    if example in examples():
        window.files.open_example(example)
    else:
        window.files.open_several([folder / example])
    window.notices.dismiss("note")
    window.session.select(np.array(selection, dtype=np.intp), curve=curve)
    for command in commands:
        window.commands[command].trigger()
    settle(window)
    window.grab().save(str(FOLDER / f"{name}.png"))
    close(window)


class Film:
    """Frames of one window, each with the milliseconds for which it shows."""

    def __init__(self):
        self.window, self.frames, self.times = new_window((1000, 580)), [], []

    def take(self, milliseconds=70):
        settle(self.window)
        image = self.window.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        frame = Image.frombytes("RGBX", image.size().toTuple(), bytes(image.constBits()))
        self.frames.append(frame.convert("RGB"))
        self.times.append(milliseconds)

    def drag(self, position, by):
        settle(self.window)
        port, start = self.window.canvas.viewport(), self.window.canvas.view.to_pixels(position)
        QTest.mousePress(port, Qt.MouseButton.LeftButton, pos=QPoint(*start.astype(int).tolist()))
        for share in np.sin(np.linspace(0, np.pi / 2, 14)) ** 2:
            at = QPoint(*(start + share * np.array(by)).astype(int).tolist())
            QTest.mouseMove(port, at)
            self.take()
        QTest.mouseRelease(port, Qt.MouseButton.LeftButton, pos=at)
        self.take(900)

    def save(self, path):
        # One palette for all frames, so that only what moves is stored again. It holds the
        # commonest colours exactly, where Pillow's own would tint the panels.
        pixels = np.stack(self.frames).astype(np.int32) @ (1, 2**8, 2**16)
        codes, places, counts = np.unique(pixels, return_inverse=True, return_counts=True)
        colors = codes[:, None] >> (0, 8, 16) & 255
        palette = colors[np.argsort(-counts)[:255]]
        indices = KDTree(palette).query(colors)[1].astype(np.uint8)[places]
        first, *rest = map(Image.fromarray, indices)
        for frame in (first, *rest):
            frame.putpalette(palette.astype(np.uint8).tobytes())
        first.save(path, save_all=True, append_images=rest, duration=self.times, loop=0)


def draw_animation(folder):
    """One scene for each of the three jobs."""
    film = Film()
    window = film.window
    window.files.open_example("Variation diminishing")
    window.notices.dismiss("note")
    film.take(700)
    film.drag(window.session.shape.points[3], (20, -130))
    window.session.history.setClean()
    window.files.open_example("Pump family")
    window.notices.dismiss("note")
    film.take(900)
    window.commands["between"].trigger()
    settle(window)
    slider = window.sidebar.shape.family.form.fields["value"].slider
    for step in range(20, 181, 10):
        slider.setValue(step)
        film.take(90)
    film.take(900)
    window.files.open(folder / "drop.svg")
    film.take(700)
    film.drag(window.session.shape.points[3], (70, -20))
    film.save(FOLDER / "tour.gif")
    close(window)


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
        for path in examples().values():
            draw_thumbnail(path)
        Path(home, "drop.svg").write_text(DROP)
        for name, recipe in PICTURES.items():
            draw(Path(home), name, *recipe)
        draw_animation(Path(home))
