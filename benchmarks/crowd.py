"""Processor time of each kind of gesture in a large drawing: python benchmarks/crowd.py [COUNT]

The drawing has filled outlines of four cubics each. A time runs from the event to the end of the
repaint, on the interface's thread, and is the median of several.
"""

import os
import statistics
import sys
import tempfile
import time

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from batten.window import Window
from curvecore.formats.svg.reader import svg_document

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
BLOB = "c2 0 4 2 4 4s-1 3 -4 4s-4 -2 -4 -4s1 -4 4 -4z"


def drawing(count):
    places = np.random.default_rng(1).uniform(0, (1200, 800), (count, 2))
    paths = (
        f'<path fill="#{k % 900 + 100}" d="M{x} {y}{BLOB}"/>' for k, (x, y) in enumerate(places)
    )
    return svg_document(f"<svg>{''.join(paths)}</svg>")[0]


def timed(name, action, times=9):
    spent = []
    for step in range(times):
        began = time.thread_time()
        action(step)
        for _ in range(3):
            QApplication.processEvents()
        spent.append(time.thread_time() - began)
    print(f"{name:36}{statistics.median(spent) * 1e3:8.1f} ms", flush=True)


def gestures(window, count):
    session, canvas, port = window.session, window.canvas, window.canvas.viewport()
    document = drawing(count)
    timed("show the drawing", lambda _: session.start(document, "crowd"), 1)

    def inside(index, step=0):
        middle = session.document.shapes[index].points.mean(axis=0)
        return QPoint(*(canvas.view.to_pixels(middle) + step).round().astype(int).tolist())

    def command(name):
        return lambda _: window.commands[name].trigger()

    timed("hover", lambda step: QTest.mouseMove(port, inside(step + 1)))
    timed("select by a click", lambda step: QTest.mouseClick(port, LEFT, PLAIN, inside(step + 1)))
    start = inside(session.focus.item)
    QTest.mousePress(port, LEFT, PLAIN, start)
    timed("begin to move a shape", lambda _: QTest.mouseMove(port, start + QPoint(4, 4)), 1)
    timed("move it", lambda step: QTest.mouseMove(port, start + QPoint(5 + step, 5)))
    timed("let go", lambda _: QTest.mouseRelease(port, LEFT, PLAIN, start + QPoint(13, 5)), 1)
    timed("nudge", command("nudge-left"))
    timed("duplicate", command("duplicate"))
    timed("undo", command("undo"))
    timed("select in the list", lambda step: window.sidebar.items.setCurrentRow(step))
    timed("delete", lambda step: (session.select(whole=[step]), command("delete")(step)))
    timed("pan", lambda _: canvas.pan(np.array([5.0, 0])))
    timed("zoom", lambda _: canvas.zoom(1.01))
    timed("paint all, once the view rests", lambda _: QTest.qWait(200), 1)
    timed("select all", command("select-all"), 1)
    timed("nudge all", command("nudge-left"), 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        os.environ.update(XDG_CONFIG_HOME=home, XDG_DATA_HOME=home)
        application, window = QApplication([]), Window()
        window.resize(1500, 900)
        window.show()
        gestures(window, int(sys.argv[1]) if sys.argv[1:] else 5000)
        window.session.history.setClean()
        window.close()
