"""Starting the window, or saying what it lacks."""

import builtins
import ctypes
import gc
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from curvecore.document.document import Document
from curvecore.errors import CurveError
from curvecore.formats.opening import Opened

from ..resource_files import RESOURCES

_NO_DISPLAY = (
    "there is no display to open a window on. Run Batten in a desktop session (over SSH, use "
    "ssh -X); `batten export`, `compare` and `advise` need no display."
)


def missing_library(error: Exception) -> CurveError:
    packages = " ".join((RESOURCES / "debian-packages.txt").read_text().split())
    advice = f"On Debian or Ubuntu, run: sudo apt-get install {packages}"
    return CurveError(f"Qt cannot load a system library ({error}). {advice}")


def _why_no_window(qt_says: str) -> CurveError:
    from PySide6.QtCore import QLibraryInfo

    plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") not in (
        "xcb",
        "wayland",
    ):
        return CurveError(f"Qt could not start: {qt_says.splitlines()[0]}")
    if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        try:
            ctypes.CDLL(str(plugins / "platforms" / "libqxcb.so"))
        except OSError as error:
            return missing_library(error)
    return CurveError(_NO_DISPLAY)


def _restore_plain_imports() -> None:
    """PySide reads the source of each module imported after it, to offer `__feature__`.

    Batten uses no such feature, and the reading slows the launch.
    """
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


def _start_qt() -> None:
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    def instead_of_aborting(kind: QtMsgType, _: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(f"batten: {_why_no_window(message)}", file=sys.stderr, flush=True)
            os._exit(1)

    if QApplication.instance() is not None:
        return
    qInstallMessageHandler(instead_of_aborting)
    QApplication(["batten"])
    qInstallMessageHandler(None)


def run_window(
    read: Callable[[], tuple[Opened, Document]], path: Path | None, graph: int | None = None
) -> int:
    """`read` gives the file, and its document with the options applied. No path is an example."""
    from PySide6.QtWidgets import QApplication

    _restore_plain_imports()
    from ..widgets.progress import Task, progress_dialog

    task, windows = Task(read), []
    quick = task.ends_unnoticed()
    if quick:
        task.result()  # A file that is refused at once needs no display.
    _start_qt()

    def open_window(finished: int = 1) -> None:
        if finished and task.error is None:
            windows.append(_open_window(*task.result(), path, graph))
            QApplication.setQuitOnLastWindowClosed(True)
        else:
            QApplication.exit(1)

    # Ctrl+C in the terminal ends the program at once; the journal keeps the work.
    hooks = sys.excepthook, signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Collected on a worker thread, a widget in a cycle would be destroyed there, which Qt forbids.
    gc.disable()
    try:
        if quick:
            open_window()
        else:
            QApplication.setQuitOnLastWindowClosed(False)
            dialog = progress_dialog(None, f"Opening {path.name if path else 'Batten'}", task)
            dialog.finished.connect(open_window)
            dialog.show()
        status = QApplication.exec()
    finally:
        sys.excepthook = hooks[0]
        signal.signal(signal.SIGINT, hooks[1])
        gc.enable()
    if task.error is not None:
        raise task.error
    return status


def _open_window(opened: Opened, wanted: Document, path: Path | None, graph: int | None) -> object:
    from PySide6.QtCore import QTimer

    from ..window import Window

    window = Window()
    window.files.begin(opened, wanted, path, graph)
    window.show()
    window.canvas.setFocus()
    QTimer.singleShot(50, window.recovery.offer)
    collector = QTimer(window, interval=2000)
    # Only the young objects, since walking all of a large drawing would stall the pointer.
    collector.timeout.connect(lambda: window.session.in_gesture or gc.collect(1))
    window.session.started.connect(lambda: QTimer.singleShot(0, window, gc.collect))
    gc.freeze()
    collector.start()
    sys.excepthook = window.recovery.survive
    return window
