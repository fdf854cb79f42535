"""Time the frames of the installed editor, or of baseline.py, in a process of its own.

Each runs through its real entry point with a 1200×800 canvas. `frame` is the time from a mouse
event to the end of the canvas's repaint; `cpu` is all processor time per event, deferred work
included.

    python benchmarks/drag.py [--scene NAME]

prints a line of JSON for each scene, with its ratio to the baseline or to a scene of the editor's.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np

SCENES = {  # points, curves, moves
    "six": (12, "linear,lagrange,hermite,cubic-spline,bezier,bspline", 60),
    "1k": (1_000, "linear,hermite,cubic-spline,bspline", 30),
    "100k": (100_000, "cubic-spline", 10),
    "1M": (1_000_000, "cubic-spline", 10),
    "loop": (100_000, "cubic-spline,bspline", 10),  # closed, a point repeated, dragged at the seam
    "akima": (100_000, "akima", 10),
    "fit": (100_000, "least-squares", 10),
    "slant": (100_000, "cubic-spline", 10),  # dragged sideways too, past thousands of neighbours
    "smooth": (20_000, "smoothing-spline", 10),
    "one": (12, "cubic-spline", 30),
    "series": (12, "cubic-spline", 30),  # beside 40 other series of 2,500 points
    "data": (12, "cubic-spline", 30),  # the same in the Data workspace, which shows their points
    "crowd": (12, "cubic-spline", 30),  # among 5,000 outlines
    "bare": (200, "least-squares", 30),  # in the Data workspace, with nothing but its curve
    "dressed": (200, "least-squares", 30),  # with error bars, residuals and a picture behind
    "band": (200, "least-squares", 30),
    "model": (200, "model:formula=a*sin(b*x)+c*sin(d*x)", 30),
}
# The same scenes above zero, where log axes can show them.
RAISED = {f"raised {name}": SCENES[name] for name in ("six", "1k", "100k")}
SCENES |= RAISED
AGAINST_ITSELF = dict.fromkeys(("1M", "loop", "akima", "fit", "slant", "smooth"), "100k")
AGAINST_ITSELF |= dict.fromkeys(("series", "data", "crowd"), "one")
AGAINST_ITSELF["dressed"] = "bare"
PAUSE = 0.02  # seconds between a frame and the next move


def scene_points(scene):
    """The points, and which of them is dragged."""
    count = SCENES[scene][0]
    if scene == "loop":
        turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
        points = (3 + 0.3 * np.sin(9 * turn))[:, None] * np.c_[np.cos(turn), np.sin(turn)]
        points[1], points[count // 3] = (4.5, 1), points[count // 3 + 1]
        return points, 1
    x = np.linspace(0, 10, count)
    y = np.sin(1.3 * x) + 0.5 * np.sin(2.9 * x) + np.random.default_rng(0).normal(0, 0.01, count)
    y[count // 2] = 2.0  # stands clear, so that it can be picked at any density
    return np.c_[x, y] + ((1, 3) if scene in RAISED else 0), count // 2


def data_document(points, dressed):
    import curvecore as cc
    from batten.graphs.images import png_of
    from curvecore.document.underlay import Underlay

    sigma = np.full(len(points), 0.05) if dressed else None
    shape = cc.Shape.of(points, ["least-squares"], mode="function", sigma=sigma)
    pixels = np.full((700, 1000, 3), 255, dtype=np.uint8)
    pixels[::50] = pixels[:, ::50] = 0
    frame = ((0, 700), (1000, 700), (0, 0))
    underlay = Underlay(png_of(pixels), frame, (0, 10), (-2, 2)) if dressed else None
    view = cc.View(polygon=False, residuals=dressed)
    return cc.Document([shape], view=view, workspace="data", underlay=underlay)


def write_scene(scene, folder):
    """The file to open: a table, or a document where the scene has other shapes."""
    points = scene_points(scene)[0]
    among_others = scene in ("one", "series", "data", "crowd", "bare", "dressed")
    path = Path(folder) / f"{scene}.{'json' if among_others else 'csv'}"
    if path.exists():
        return path
    if not among_others:
        np.savetxt(path, points, delimiter=",", header="x,y", comments="")
        return path
    import curvecore as cc

    if scene in ("bare", "dressed"):
        cc.save(data_document(points, dressed=scene == "dressed"), path)
        return path
    shapes, rng = [cc.Shape.of(points, ["cubic-spline"], mode="function")], np.random.default_rng(1)
    if scene in ("series", "data"):
        x = np.linspace(0, 10, 2500)
        tables = (np.c_[x, np.sin(x + k / 9) / 2 - k / 40] for k in range(40))
        shapes += [cc.Shape.of(table, ["pchip"], mode="function") for table in tables]
    if scene == "crowd":
        cubics = cc.CurveSpec("bspline", {"degree": 3, "knots": [0] * 4 + [1] * 3 + [2] * 4})
        centres = rng.uniform((0, -1.4), (10, 1.4), (5000, 2))
        shapes += [cc.Shape.of(at + rng.normal(0, 0.04, (7, 2)), [cubics]) for at in centres]
    cc.save(cc.Document(shapes, workspace="data" if scene == "data" else ""), path)
    return path


class Rig:
    """Inside the measured process: finds the canvas and sends it events."""

    def __init__(self, job):
        from PySide6 import QtCore, QtGui, QtWidgets

        self.core, self.gui, self.job = QtCore, QtGui, job
        self.application = QtWidgets.QApplication([])
        self.left, self.none = QtCore.Qt.MouseButton.LeftButton, QtCore.Qt.MouseButton.NoButton
        self.kind, self.paints = QtCore.QEvent.Type, 0
        rig = self

        class Paints(QtCore.QObject):
            def eventFilter(self, watched, event):
                if event.type() == rig.kind.Paint and watched.parent() is not None:
                    rig.paints += watched.parent().inherits("QGraphicsView")
                return False

        self.counter = Paints()

    def idle(self, seconds):
        loop = self.core.QEventLoop()
        self.core.QTimer.singleShot(int(seconds * 1000), loop.quit)
        loop.exec()

    def canvas(self):
        import pyqtgraph as pg

        views = [w for w in self.application.allWidgets() if isinstance(w, pg.GraphicsView)]
        return max((w for w in views if w.isVisible()), key=lambda w: w.width() * w.height())

    def set_up(self):
        import pyqtgraph as pg

        self.view = view = self.canvas()
        window = view.window()
        for command in self.job.get("commands", ()):
            window.commands[command].trigger()
        for _ in range(4):
            window.resize(window.size() + self.core.QSize(1200, 800) - view.size())
            self.idle(0.2)
        self.box = next(item for item in view.scene().items() if isinstance(item, pg.ViewBox))
        self.port = view.viewport()
        self.port.installEventFilter(self.counter)

    def pixel(self, position):
        if self.job["who"] == "batten":
            position = np.where(
                self.view.figure.log, np.log10(np.maximum(position, 1e-9)), position
            )
        at = self.box.mapViewToScene(self.core.QPointF(*position))
        return self.core.QPointF(self.view.mapFromScene(at))

    def send(self, kind, at, button, buttons):
        keys = self.core.Qt.KeyboardModifier.NoModifier
        event = self.gui.QMouseEvent(kind, at, self.port.mapToGlobal(at), button, buttons, keys)
        self.application.sendEvent(self.port, event)

    def frame(self, action):
        self.paints, began = 0, time.perf_counter()
        action()
        while not self.paints:
            self.application.processEvents()
            if time.perf_counter() - began > 20:
                raise RuntimeError("a move was never painted")
        return time.perf_counter() - began

    def timed(self, action, moves):
        before, frames, cpu = self.port.grab().toImage(), [], time.process_time()
        for move in range(1, moves + 1):
            frames.append(self.frame(lambda move=move: action(move / moves)))
            self.idle(PAUSE)
        cpu = (time.process_time() - cpu) / moves
        if self.port.grab().toImage() == before:
            raise RuntimeError("nothing moved")
        return {"frame": np.median(frames) * 1e3, "cpu": cpu * 1e3}

    def mover(self, start):
        def move(across, down):
            self.send(
                self.kind.MouseMove, start + self.core.QPointF(across, down), self.none, self.left
            )

        return move

    def dragged_pixel(self):
        points, dragged = scene_points(self.job["scene"])
        return self.pixel(points[dragged])

    def drag(self, moves):
        start = self.dragged_pixel()
        move, slant = self.mover(start), self.job.get("slant", 0)
        slant = 120 if self.job["scene"] == "slant" else slant
        self.send(self.kind.MouseMove, start, self.none, self.none)
        self.idle(0.1)
        self.send(self.kind.MouseButtonPress, start, self.left, self.left)
        self.idle(0.6)
        first = self.frame(lambda: move(0, 8))
        self.idle(0.1)
        shown = self.box.viewRange()
        result = self.timed(lambda share: move(round(slant * share), 16 + 120 * share), moves)
        if not np.allclose(self.box.viewRange(), shown):
            raise RuntimeError("the drag moved the view")
        return result | {"first": first * 1e3}

    def many_drags(self, _):
        """Whole gestures, each of which becomes an undo step."""
        start, step = self.dragged_pixel(), self.core.QPointF(0, 8)
        for _ in range(1000):
            self.send(self.kind.MouseButtonPress, start, self.left, self.left)
            self.frame(lambda at=start + step: self.mover(at)(0, 0))
            self.send(self.kind.MouseButtonRelease, start + step, self.left, self.none)
            start, step = start + step, -step
        if self.view.window().session.history.count() != 1000:
            raise RuntimeError("some drags missed the point")
        return {}

    def pan(self, moves):
        if self.job["who"] == "baseline":  # It has no pan gesture of its own.
            return self.timed(lambda _: self.box.translateBy(x=0.03), moves)
        start = self.pixel((4, 1.8))
        self.send(self.kind.MouseButtonPress, start, self.left, self.left)
        return self.timed(lambda share: self.mover(start)(-30 * share - 4, 0), moves)

    def zoom(self, moves):
        at, qt, point = self.pixel((5, 0.5)), self.core.Qt, self.core.QPoint

        def turn(_):
            plain = qt.KeyboardModifier.NoModifier, qt.ScrollPhase.NoScrollPhase, False
            event = self.gui.QWheelEvent(
                at, self.port.mapToGlobal(at), point(), point(0, 30), self.none, *plain
            )
            self.application.sendEvent(self.port, event)

        return self.timed(turn, moves)

    def measure(self):
        import resource

        if self.job["action"] == "launch":
            self.canvas().viewport().installEventFilter(self.counter)
            self.frame(self.canvas().viewport().update)
            return {"frame": (time.time() - self.job["began"]) * 1e3}
        self.set_up()
        _, _, moves = SCENES[self.job["scene"]]
        result = getattr(self, self.job["action"])(moves)
        unit = 1 if sys.platform == "darwin" else 1024
        return result | {
            "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
        }

    def measure_and_leave(self):
        try:
            print(json.dumps(self.measure()), flush=True)
        except Exception as error:
            print(repr(error), file=sys.stderr, flush=True)
            os._exit(1)
        os._exit(0)  # no "save changes?" prompt

    def start_when_shown(self):
        """A long file is opened behind a progress dialog, whose loop must be left to finish."""
        if any(
            w.inherits("QGraphicsView") and w.isVisible() for w in self.application.allWidgets()
        ):
            self.measure_and_leave()
        else:
            self.core.QTimer.singleShot(10, self.start_when_shown)

    def run(self):
        self.core.QTimer.singleShot(0, self.start_when_shown)
        curves = SCENES[self.job["scene"]][1]
        probe = "1,3.1,11,3.3" if self.job["scene"] in RAISED else "0,0.1,10,0.3"
        sys.argv = ["batten", self.job["table"], "--curves", curves, "--probe", probe]
        if self.job["table"].endswith(".json"):
            del sys.argv[2:]
        if self.job["scene"] == "loop":
            sys.argv.append("--closed")
        if self.job["who"] == "baseline":
            from baseline import main
        else:
            (entry,) = entry_points(group="console_scripts", name="batten")
            main = entry.load()
        main()


def measure(folder, who, scene, action="drag", scale=1, **more):
    """Milliseconds and megabytes from one fresh process."""
    table = write_scene(scene, folder)
    home = Path(folder) / str(time.time_ns())
    homes = {f"XDG_{name}_HOME": str(home) for name in ("CONFIG", "DATA", "STATE", "CACHE")}
    job = {"who": who, "scene": scene, "action": action, "table": str(table), **more}
    done = subprocess.run(
        [sys.executable, __file__, json.dumps(job | {"began": time.time()})],
        env={"QT_QPA_PLATFORM": "offscreen", **os.environ, **homes, "QT_SCALE_FACTOR": str(scale)},
        capture_output=True,
        text=True,
        timeout=900,
    )
    if done.returncode or not done.stdout:
        sys.exit(f"{who}, {scene}, {action}: {done.stderr.strip()}")
    return json.loads(done.stdout.splitlines()[-1])


def compare():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scene", choices=SCENES)
    chosen = parser.parse_args().scene
    for scene in [chosen] if chosen else ("six", "1k", "100k", *AGAINST_ITSELF):
        with tempfile.TemporaryDirectory() as folder:
            ours, own = measure(folder, "batten", scene), AGAINST_ITSELF.get(scene)
            other = measure(folder, "batten" if own else "baseline", own or scene)
        times = {key: [round(side[key], 1) for side in (ours, other)] for key in ("frame", "cpu")}
        ratios = {key: round(ours[key] / other[key], 2) for key in times}
        print(json.dumps({"scene": scene, "ms": times, "ratio": ratios}), flush=True)


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1].startswith("{"):
        Rig(json.loads(sys.argv[1])).run()
    else:
        compare()
