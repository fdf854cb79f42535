"""Notices when a table's file changes, and takes its new content in when asked."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QUndoCommand

from curvecore.document.conversion import convert_column
from curvecore.document.reloading import reloaded
from curvecore.document.shape import Shape
from curvecore.document.workspaces import as_data
from curvecore.errors import CurveError
from curvecore.formats.opening import Opened, open_file

from ..session import NOTHING
from ..widgets.progress import with_progress
from .documents import Files, _stamp

_TOPIC = "changed"
# Polling also sees a file that is replaced, or lies on a network drive; a watcher misses both.
_POLL_MS = 1000


@dataclass
class _Link:
    """How a file was read, and how it looked when the user last heard of it."""

    options: dict[str, Any]
    stamp: tuple[int, int] | None


class _Conversion(NamedTuple):
    """It holds for as long as its undo step is at its place in the history, and not undone."""

    step: QUndoCommand
    place: int
    columns: frozenset[str]
    axis: int
    formula: str
    name: str


def _linked(shape: Shape, path: Path) -> Shape:
    """Two files may have a column of one name."""
    return replace(shape, column=f"{path.name}: {shape.column or shape.name}")


class Reloader(QObject):
    def __init__(self, files: Files) -> None:
        super().__init__(files)
        self._files, self._session, self._notices = files, files.session, files.notices
        self._links: dict[Path, _Link] = {}
        self._conversions: list[_Conversion] = []
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self.look)
        files.table_read.connect(self._link)
        self._session.started.connect(self._start_afresh)

    @property
    def paths(self) -> list[Path]:
        """The files that some shape of the document came from."""
        if not self._links:
            return []
        shapes = self._session.document.shapes
        return [path for path in self._links if any(_is_from(shape, path) for shape in shapes)]

    def _start_afresh(self) -> None:
        self._links, self._conversions = {}, []
        self._poll.stop()
        self._notices.dismiss(_TOPIC)

    def _link(self, opened: Opened, path: Path) -> None:
        document, count = self._session.document, len(opened.document.shapes)
        if not count or not path.is_file():
            return
        # A later file of the same name takes the place of the earlier one.
        self._links = {old: link for old, link in self._links.items() if old.name != path.name}
        older = [
            replace(s, column="") if _is_from(s, path) else s for s in document.shapes[:-count]
        ]
        pairs = zip(document.shapes[-count:], opened.document.shapes)
        read = [replace(shape, column=_linked(as_read, path).column) for shape, as_read in pairs]
        self._links[path.resolve().parent / path.name] = _Link(opened.options, _stamp(path))
        self._session.amend(replace(document, shapes=(*older, *read)))
        self._poll.start()

    def note_conversion(self, shapes: list[Shape], axis: int, formula: str) -> None:
        """The last edit converted a column of these shapes, and so must each reload."""
        history = self._session.history
        place, columns = history.index() - 1, frozenset(shape.column for shape in shapes)
        name = shapes[0].axis_names[axis]
        self._conversions.append(
            _Conversion(history.command(place), place, columns, axis, formula, name)
        )

    def look(self) -> None:
        # A bar that appeared in a drag would move the canvas under the pointer.
        for path in [] if self._session.in_gesture else self.paths:
            link, stamp = self._links[path], _stamp(path)
            if stamp not in (None, link.stamp):
                link.stamp = stamp
                help = "Take the file's points; curves, names and exclusions that still apply stay"
                offers = {"Reload": (help, self.reload)}
                self._notices.post_line(_TOPIC, f"{path.name} has changed.", offers)

    def reload(self) -> None:
        session, said = self._session, []
        with session.reporting():
            shapes = session.document.shapes
            for path in self.paths:
                fresh, doubts = self._read(path)
                own = [at for at, shape in enumerate(shapes) if _is_from(shape, path)]
                new, sentence = reloaded([shapes[at] for at in own], fresh)
                by_index = dict(zip(own, new))
                shapes = (*(by_index.get(at, s) for at, s in enumerate(shapes)), *new[len(own) :])
                said += [f"{path.name}: {sentence}", *doubts]
            self._notices.dismiss(_TOPIC, "reading")
            session.edit("Reload", replace(session.document, shapes=shapes), NOTHING)
            session.fit_wanted.emit()
            if len(said) > len(self.paths):
                self._notices.warn(" ".join(said))
            else:
                self._notices.tell(" ".join(said))

    def _read(self, path: Path) -> tuple[list[Shape], list[str]]:
        """The file's series as the document holds them, and the doubts about the reading."""
        link = self._links[path]
        link.stamp = _stamp(path)
        read = partial(open_file, path, **link.options)
        opened = with_progress(self._files.window, f"Reloading {path.name}", read)
        if not opened.document.shapes:
            raise CurveError(f"{path.name} no longer holds points along a curve")
        known = {s.column for s in self._session.document.shapes if _is_from(s, path)}
        fresh = [self._converted(_linked(s, path), known) for s in as_data(opened.document).shapes]
        return fresh, [note.text for note in opened.notes_for_the_window if note.doubtful]

    def _converted(self, shape: Shape, known: set[str]) -> Shape:
        history = self._session.history
        for step, place, columns, axis, formula, name in self._conversions:
            in_force = place < history.index() and history.command(place) is step
            # A column that the file has gained shares its x with the others.
            gained = not axis and shape.column not in known and bool(columns & known)
            if in_force and (shape.column in columns or gained):
                shape = convert_column(shape, axis, formula, name)
        return shape


def _is_from(shape: Shape, path: Path) -> bool:
    return shape.column.startswith(f"{path.name}: ")
