"""All that a command may use."""

from dataclasses import dataclass
from typing import Protocol

from PySide6.QtWidgets import QWidget

from ..adviser import Adviser
from ..canvas.canvas import Canvas
from ..files.documents import Files
from ..files.recovery import Recovery
from ..files.reloading import Reloader
from ..panels import Panels
from ..session import Session
from ..theme import Theme
from ..widgets.notices import Notices


class Menus(Protocol):
    def open_under(self, title: str, anchor: QWidget) -> None:
        """Open the menu with this title below a button."""

    def search(self) -> None:
        """Open the searchable list of commands."""


@dataclass(frozen=True)
class Context:
    session: Session
    canvas: Canvas
    notices: Notices
    files: Files
    recovery: Recovery
    panels: Panels
    menus: Menus
    theme: Theme
    adviser: Adviser
    reloader: Reloader
    # The parent for dialogs.
    window: QWidget
