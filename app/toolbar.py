"""The slim toolbar: the workspaces, the files, and the tools of the present workspace."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from curvecore.document.document import WORKSPACES
from curvecore.figure.viewport import CAMERA_PRESETS

from .widgets.basics import action_button
from .widgets.segments import Segments

_ALWAYS = (None, "new", "open", "save", "export", None, "undo", "redo", None, "fit")
# What a drag does in a drawing. One of them is pressed.
_POINTERS = ("move-shapes", "edit-nodes", "draw")
_TOOLS = {
    "schemes": ("polygon", "snap", "comb", "add-probe", "worst-line"),
    "data": ("log_x", "log_y", "residuals"),
    "drawing": (*_POINTERS, "snap", "simplify"),
}
_CAMERAS = tuple(f"view-{preset}" for preset in CAMERA_PRESETS)
_WORDED = ("export", "move-shapes", "edit-nodes", "draw", "worst-line", "commands")


class Toolbar(QToolBar):
    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self.setContentsMargins(8, 0, 6, 1)
        self._actions, self._slots = actions, dict[str, QAction]()
        self.addWidget(Segments(actions[f"workspace-{name}"] for name in WORKSPACES))
        for name in _ALWAYS:
            self._add(name)
        for name in dict.fromkeys(_POINTERS + sum(_TOOLS.values(), ()) + _CAMERAS):
            self._slots[name] = self._add(name)
        spring = QWidget()
        spring.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spring)
        self._add("commands")

    def _add(self, name: str | None) -> QAction:
        if name is None:
            return self.addSeparator()
        button = action_button(self._actions[name])
        if name in _WORDED:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setIconSize(self.iconSize())
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return self.addWidget(button)

    def follow(self, workspace: str) -> None:
        """In a view of space, the directions to look from replace the tools of the plane."""
        space = self._actions[_CAMERAS[0]].isEnabled()
        for name, slot in self._slots.items():
            wanted = name in _TOOLS[workspace] or name in _CAMERAS
            if space or name in (*_CAMERAS, "residuals"):
                wanted = wanted and self._actions[name].isEnabled()
            slot.setVisible(wanted)
