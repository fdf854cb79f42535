"""What a row of the command table is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from .context import Context

Keys = str | QKeySequence.StandardKey


@dataclass(frozen=True)
class Command:
    id: str
    text: str
    help: str
    run: Callable[[Context], object]
    # A standard key, or key sequences separated by spaces.
    keys: Keys = ""
    icon: str = ""
    enabled: Callable[[Context], object] = lambda _: True
    checked: Callable[[Context], bool] | None = None
    # Keys that lists and tables need for themselves work only while the canvas has the focus.
    on_canvas: bool = False
    # A shorter text, for buttons.
    short: str = ""
    finishes_typing: bool = True
    thumbnail: Path | None = None
    # Other words by which people look for it in the list of commands.
    words: str = ""
    # The workspace that comes into sight with it, because its result shows only there.
    workspace: str = ""


@dataclass(frozen=True)
class Menu:
    """None is a separator and text a heading. `fill` makes the entries of a menu that changes."""

    title: str
    entries: "tuple[Command | Menu | str | None, ...]" = ()
    fill: Callable[[Context, QMenu], None] | None = None
    explained: bool = False


def walk(
    entries: Iterable[Command | Menu | str | None], path: str = ""
) -> Iterable[tuple[str, Command]]:
    """Every command, with the menus that lead to it."""
    for entry in entries:
        if isinstance(entry, Menu):
            yield from walk(entry.entries, f"{path} › {entry.title.replace('&', '')}".strip(" ›"))
        elif isinstance(entry, Command):
            yield path, entry
