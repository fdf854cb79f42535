import gc
import os
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings
from PySide6.QtGui import QGuiApplication

from batten.files import journal
from batten.widgets.keyboard import finish_typing
from batten.window import Window
from tests.app.driver import Driver


@pytest.fixture
def home(tmp_path, monkeypatch):
    """Settings and journals go to a folder of the test's own, also in child processes."""
    folder = tmp_path / "home"
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(folder))
    root = str(Path(__file__).parents[2])
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([root, *sys.path]))
    monkeypatch.setattr(journal, "recovery_folder", lambda: folder / "batten" / "recovery")
    for kind in (QSettings.Format.IniFormat, QSettings.Format.NativeFormat):
        QSettings.setPath(kind, QSettings.Scope.UserScope, str(folder))
    return folder


@pytest.fixture
def open_window(qtbot, home):
    drivers = []

    def opened():
        window = Window()
        window.resize(1366, 740)
        drivers.append(Driver(window))
        return drivers[-1]

    # As in the program: a collection on a worker thread would destroy widgets there.
    gc.disable()
    yield opened
    for driver in drivers:
        finish_typing(driver.window)
        driver.session.commit("Edit")
        driver.session.history.setClean()
        driver.window.close()
        driver.window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    # The offscreen clipboard outlives Python, and would crash the exit if it held Python's data.
    QGuiApplication.clipboard().clear()
    gc.enable()
    assert not [failure for driver in drivers for failure in driver.failures]


@pytest.fixture
def user(open_window):
    return open_window()
