"""New, open, import, paste and save."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSettings
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox

from app.files import prompts
from app.resource_files import examples
from app.session import NOTHING
from curvecore.document import edits
from curvecore.document.additions import looks_unsorted, with_a_probe, with_added, with_fit_of_y
from curvecore.document.document import Document
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.formats.json_document import load, save
from curvecore.formats.opening import Opened, file_kind, open_file, without_flags
from curvecore.tables import AmbiguousTable

if TYPE_CHECKING:
    from app.window import Window

_ENDINGS = "*.json *.csv *.tsv *.txt *.dat *.xlsx *.svg *.svgz *.BH"
_READABLE = f"Documents, tables and drawings ({_ENDINGS});;All files (*)"
_MOST_RECENT = 10
_PASTED = "Pasted"


class Files:
    def __init__(self, window: "Window", settings: QSettings) -> None:
        self.window, self.session, self.settings = window, window.session, settings

    @property
    def recent(self) -> list[str]:
        stored = self.settings.value("recent") or []
        return [stored] if isinstance(stored, str) else [str(each) for each in stored]

    def remember(self, path: Path) -> None:
        latest = str(path.resolve())
        others = (each for each in self.recent if each != latest)
        self.settings.setValue("recent", [latest, *others][:_MOST_RECENT])

    @property
    def folder(self) -> Path:
        return Path(self.recent[0]).parent if self.recent else Path.cwd()

    def may_discard(self) -> bool:
        if self.session.history.isClean():
            return True
        answer = prompts.ask_to_save(self.window, self.session.title)
        buttons = QMessageBox.StandardButton
        return self.save() if answer == buttons.Save else answer == buttons.Discard

    def _start(self, document: Document, title: str, path: Path | None = None) -> None:
        self.window.notices.dismiss("outcome", "reading", "order")
        self.session.start(document, title, path)
        self.window.canvas.setFocus()

    def begin(self, opened: Opened, path: Path | None) -> None:
        """What the command line asked for; without a file, the first example."""
        if path is not None:
            self.adopt(opened, path)
            return
        self._start(opened.document, next(iter(examples())))
        if not self.settings.contains("geometry"):
            self.window.commands["explain"].trigger()

    def new(self) -> None:
        if self.may_discard():
            self._start(Document(), "Untitled")

    def open_example(self, title: str) -> None:
        if self.may_discard():
            self._start(load(examples()[title]), title)

    def choose_and_open(self, preview: bool = False, adding: bool = False) -> None:
        if path := prompts.file_to_open(self.window, self.folder, _READABLE):
            (self.add if adding else self.open)(path, preview)

    def open(self, path: Path, preview: bool = False) -> None:
        """The file is read first, so a failure leaves the current document alone."""
        with self.session.reporting():
            if (opened := self._read(path, preview)) and self.may_discard():
                self.adopt(opened, path)

    def open_several(self, paths: list[Path]) -> None:
        """The first is opened, and the others join it."""
        before = self.session.document
        for path in paths:
            (self.open if self.session.document is before else self.add)(path)

    def adopt(self, opened: Opened, path: Path) -> None:
        document = with_a_probe(opened.document) if opened.table else opened.document
        # A table or a drawing has no path to save to, so it is never overwritten.
        self._start(document, path.name, path if opened.native else None)
        self.remember(path)
        self._tell(opened, partial(self.open, path, True))

    def add(self, path: Path, preview: bool = False) -> None:
        with self.session.reporting():
            if (opened := self._read(path, preview)) and opened.document.items:
                document, index = with_added(self.session.document, opened.document.items)
                self.session.edit("Import", document, NOTHING, shape=index)
                self.session.arrived.emit()
                self._tell(opened, None)

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if not text.strip():
            raise CurveError(
                "The clipboard holds no table. Copy some cells in a spreadsheet first."
            )
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / _PASTED
            path.write_text(text, encoding="utf-8", errors="replace")
            self.add(path)

    def _read(self, path: Path, preview: bool) -> Opened | None:
        from app.files.import_dialog import ImportDialog

        if not preview or file_kind(path) != "table":
            try:
                with prompts.waiting():
                    opened = open_file(path)
                if opened.table is None or opened.table.clean:
                    return opened
            except AmbiguousTable:
                pass  # The preview names the doubt and offers the choices.
        return ImportDialog(self.window, path).ask()

    def _tell(self, opened: Opened, reread: Callable[[], None] | None) -> None:
        table, notices = opened.table, self.window.notices
        others = table is not None and (
            len(table.tables) > 1 or len(table.columns) > len(table.chosen)
        )
        if opened.notes or others:
            offers: dict[str, Any] = {}
            if table is not None and reread is not None:
                offers["Read differently…"] = (
                    "Choose another table, columns or separators",
                    reread,
                )
            notices.post(
                "reading",
                " ".join(map(without_flags, opened.notes)) or "The file has more columns.",
                offers,
            )
        if table is not None and self.session.has_shape and looks_unsorted(self.session.shape):
            self._offer_order()

    def _offer_order(self) -> None:
        session, shape = self.session, self.session.shape

        def as_function(label: str, change: Callable[[Shape], Shape]) -> None:
            if session.has_shape and session.shape.dimension == 2:
                session.edit(label, edits.set_function_mode(change(session.shape), True), NOTHING)
                session.arrived.emit()

        offers = {}
        repeats = edits.x_order(edits.sort_by_x(replace(shape, curves=())).points) == 0
        if repeats:
            help = "Sort by x, replace the points of each x by their mean, and show y(x)"
            offers["Sort and average"] = (
                help,
                partial(as_function, "Average", edits.average_repeats),
            )
        else:
            offers["Sort by x"] = (
                "Sort the points and show y(x)",
                partial(as_function, "Sort", edits.sort_by_x),
            )
        help = "Keep every point, and fit y(x) to them by least squares"
        offers["Fit y(x)"] = (help, partial(as_function, "Fit", with_fit_of_y))
        cause = "repeats" if repeats else "is out of order"
        self.window.notices.post(
            "order", f"x {cause}, so the points are shown as a path. Is it y(x)?", offers
        )

    def save(self) -> bool:
        return self._save_to(self.session.path) if self.session.path else self.save_as()

    def save_as(self) -> bool:
        start = self.session.path or self.folder / f"{Path(self.session.title).stem}.json"
        path = prompts.file_to_write(self.window, "Save as", start, "Batten document", ".json")
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        session = self.session
        with session.reporting(), prompts.waiting():
            save(session.document, path)
            session.path, session.title = path, path.name
            session.history.setClean()
            self.remember(path)
            self.window.notices.dismiss("outcome")
            session.look()
            return True
        return False
