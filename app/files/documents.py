"""New, open, import, paste and save."""

import tempfile
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox, QWidget

from curvecore.disk import refuse_overwrite
from curvecore.document.document import Document
from curvecore.document.equality import alike
from curvecore.document.focus import Focus
from curvecore.document.importing import set_aside, with_imported
from curvecore.document.workspaces import DRAWING, SCHEMES_WORKSPACE, as_data, workspace_of
from curvecore.errors import CurveError
from curvecore.figure.log_axes import with_suitable_axes
from curvecore.figure.probes import with_a_probe
from curvecore.formats.json.document import load, save
from curvecore.formats.opening import Opened, file_kind, open_file
from curvecore.tables.results import AmbiguousTable

from ..graphs.files import PICTURE_ENDINGS, holds_graphs
from ..resource_files import examples
from ..session import NOTHING, Session
from ..widgets.keyboard import finish_typing
from ..widgets.notices import Notices
from ..widgets.progress import with_progress
from . import prompts
from .offers import Offers

if TYPE_CHECKING:
    from ..graphs.opener import GraphOpener

_ENDINGS = "*.json *.csv *.tsv *.txt *.dat *.xlsx *.svg *.svgz *.dxf *.lvm *.jdx *.dx *.tex *.BH"
_GRAPHS = " ".join(f"*{ending}" for ending in (".pdf", *PICTURE_ENDINGS))
_READABLE = f"Documents, tables, drawings and graphs ({_ENDINGS} {_GRAPHS});;All files (*)"
_MOST_RECENT = 10
_PASTED = "Pasted"


def _stamp(path: Path | None) -> tuple[int, int] | None:
    """What changes when a file is written."""
    try:
        status = None if path is None else path.stat()
    except OSError:
        return None
    return None if status is None else (status.st_mtime_ns, status.st_size)


def _is_foreign(path: Path) -> bool:
    return path.is_file() and file_kind(path) != "document"


def _for_the_window(opened: Opened, first_color: int = 0) -> Document:
    """In the workspace that suits the file. A document keeps its own."""
    if opened.table is not None:
        return with_suitable_axes(as_data(opened.document, first_color))
    if opened.native:
        return opened.document
    document = opened.document
    # A DXF that names no unit is a drawing all the same.
    drawn = document.shapes and not any(shape.function for shape in document.shapes)
    usual = DRAWING if drawn else workspace_of(document)
    return replace(document, workspace=document.workspace or usual)


def _as_asked_for(opened: Opened, wanted: Document) -> Document:
    """Curves or a probe on the command line ask for the Schemes workspace."""
    before = {shape.name: shape.curves for shape in opened.document.shapes}
    if wanted.probes or any(shape.curves != before.get(shape.name) for shape in wanted.shapes):
        document = with_a_probe(wanted) if opened.table else wanted
        return replace(document, workspace=SCHEMES_WORKSPACE)
    return _for_the_window(replace(opened, document=wanted))


def _with_one_picture(document: Document, added: Document) -> tuple[Document, Document]:
    """The graph of an imported document comes along, unless there is a picture already."""
    from curvecore.graphs.taking import without_picture

    if document.underlay is None and added.underlay is not None and added.underlay.graph:
        return replace(without_picture(document), underlay=added.underlay), added
    return document, without_picture(added)


class Files(QObject):
    # A table has been read from a file into the document: what was opened, and its path.
    table_read = Signal(object, object)

    def __init__(
        self, window: QWidget, session: Session, notices: Notices, settings: QSettings
    ) -> None:
        super().__init__(window)
        self.window, self.session, self.notices, self.settings = window, session, notices, settings
        self.offers = Offers(session, notices)
        # That of the document's file, when it was last read or written here.
        self.stamp: tuple[int, int] | None = None
        # The last example, as it was opened.
        self._example: Document | None = None

    @cached_property
    def graphs(self) -> "GraphOpener":
        """Loaded when it is first used, so that launching is quick."""
        from ..graphs.opener import GraphOpener

        return GraphOpener(self)

    @property
    def has_datasheet(self) -> bool:
        return "graphs" in vars(self) and self.graphs.datasheet is not None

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
        finish_typing(self.window)
        self.session.commit("Edit")
        if self.session.history.isClean():
            return True
        answer = prompts.ask_to_save(self.window, self.session.title, self.session.path is None)
        buttons = QMessageBox.StandardButton
        return self.save() if answer == buttons.Save else answer == buttons.Discard

    def start(
        self, document: Document, title: str, path: Path | None = None, focus: Focus | None = None
    ) -> None:
        self.notices.dismiss("outcome", "reading", "note")
        self.stamp = _stamp(path)
        self.session.start(document, title, path, focus)
        if document.note:
            self.notices.post("note", document.note)

    def begin(
        self, opened: Opened, wanted: Document, path: Path | None, graph: int | None = None
    ) -> None:
        """What the command line asked for; without a file, the first example."""
        if path is None:
            self._example = wanted
            self.start(wanted, next(iter(examples())))
        elif holds_graphs(path) and alike(wanted, opened.document):
            self.start(Document(), "Untitled")
            # Its dialogs need the window to be on the screen.
            QTimer.singleShot(0, self, partial(self._open_graph, path, graph))
        elif not opened.native:
            self.adopt(opened, path, _as_asked_for(opened, wanted))
        else:
            # As an edit, so that Save cannot quietly drop what the options left out.
            self.adopt(opened, path)
            if not alike(wanted, opened.document):
                wanted = replace(wanted, workspace=SCHEMES_WORKSPACE)
            self.session.edit("Command-line options", wanted)
            self.session.fit_wanted.emit()

    def _open_graph(self, path: Path, number: int | None) -> None:
        with self.session.reporting():
            self.graphs.open(path, adding=False, number=number)

    def new(self) -> None:
        if self.may_discard():
            self.start(Document(), "Untitled")

    def open_example(self, title: str) -> None:
        if self.may_discard():
            self._example = load(examples()[title])
            self.start(self._example, title)

    def choose_and_open(self, preview: bool = False, adding: bool = False) -> None:
        if path := prompts.file_to_open(self.window, self.folder, _READABLE):
            (self.add if adding else self.open)(path, preview)

    def choose_surface(self) -> None:
        if path := prompts.file_to_open(self.window, self.folder, _READABLE):
            opened = self._preview(path, "surface")
            if opened is not None and self.may_discard():
                self.adopt(opened, path)

    def open(self, path: Path, preview: bool = False) -> None:
        """The file is read first, so a failure leaves the current document alone."""
        with self.session.reporting():
            if holds_graphs(path):
                self.graphs.open(path, adding=False)
                return
            stamp, opened = _stamp(path), self._read(path, preview)
            if opened is None or not self.may_discard():
                return
            if _stamp(path) != stamp:
                # The answer "Save" may have written to this very file.
                stamp, opened = _stamp(path), self._read(path, preview)
            if opened is not None:
                self.adopt(opened, path)
                self.stamp = stamp

    def open_several(self, paths: list[Path]) -> None:
        """The first that opens replaces the document, and the others join it."""
        sources = self.session.sources
        for path in paths:
            if self.session.sources is sources:
                self.open(path)
            else:
                self.add(path)

    def adopt(self, opened: Opened, path: Path, document: Document | None = None) -> None:
        document = document or _for_the_window(opened)
        # A table or a drawing has no path to save to, so it is never overwritten.
        self.start(document, path.name, path if opened.native else None)
        self.session.sources.append(path.resolve())
        self.remember(path)
        self.offers.tell(opened, partial(self.open, path, True))
        if opened.table is not None:
            self.table_read.emit(opened, path)

    @property
    def shows_example(self) -> bool:
        """Whether the document is an example that has not been touched."""
        return self.session.document is self._example and self.session.path is None

    def document_to_add_to(self) -> Document:
        """An example is set aside, or it would be drawn and exported with the user's data."""
        if not self.shows_example:
            return self.session.document
        self.session.title = "Untitled"
        self.notices.dismiss("note")
        return set_aside(self.session.document)

    def add(self, path: Path, preview: bool = False) -> None:
        with self.session.reporting():
            if holds_graphs(path):
                self.graphs.open(path, adding=True)
            elif (opened := self._read(path, preview)) and opened.document.items:
                document = self.document_to_add_to()
                self.session.sources.append(path.resolve())
                used = [shape.color for shape in document.shapes if shape.choice]
                added = _for_the_window(opened, max(used, default=-1) + 1)
                if added.underlay is not None:
                    document, added = _with_one_picture(document, added)
                if opened.table and not any(len(s) for s in document.shapes if s.visible):
                    view = replace(document.view, log_x=added.view.log_x, log_y=added.view.log_y)
                    document = replace(document, view=view)
                document, index = with_imported(document, added)
                if not opened.native:
                    view = replace(document.view, polygon=added.view.polygon)
                    document = replace(document, workspace=added.workspace, view=view)
                self.session.edit("Import", document, NOTHING, item=index)
                self.session.fit_wanted.emit()
                self.offers.tell(opened, None)
                if opened.table is not None and path.name != _PASTED:
                    self.table_read.emit(opened, path)

    def paste(self) -> None:
        clipboard = QGuiApplication.clipboard()
        text, held = clipboard.text(), clipboard.mimeData()
        files = [
            Path(url.toLocalFile()) for url in (held.urls() if held else ()) if url.isLocalFile()
        ]
        # A spreadsheet also offers a picture of its cells, and a browser its picture's address.
        if not {"\n", "\t"} & set(text.strip()) and not (image := clipboard.image()).isNull():
            self.graphs.paste(image)
        elif files:
            for path in files:
                self.add(path)
        elif text.strip():
            self._paste_table(text)
        else:
            raise CurveError(
                "The clipboard holds no table or picture. Copy some cells or a screenshot first."
            )

    def _paste_table(self, text: str) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / _PASTED
            path.write_text(text, encoding="utf-8", errors="replace")
            self.add(path)

    def _read(self, path: Path, preview: bool) -> Opened | None:
        if not preview or file_kind(path) != "table":
            try:
                opened = with_progress(
                    self.window, f"Opening {path.name}", partial(open_file, path, series=True)
                )
                if not opened.doubtful:
                    return opened
            except AmbiguousTable:
                pass  # The preview names the doubt and offers the choices.
        return self._preview(path)

    def _preview(self, path: Path, reading: str = "auto") -> Opened | None:
        from .import_dialog import ImportDialog

        return ImportDialog(self.window, path, reading=reading).ask()

    def save(self) -> bool:
        path = self.session.path
        if path is None:
            return self.save_as()
        if _stamp(path) not in (None, self.stamp) and not prompts.ask_to_replace(
            self.window, f"“{path.name}” was changed by something else. Replace it all the same?"
        ):
            return False
        return self._save_to(path)

    def save_as(self) -> bool:
        start = self.session.path or self.folder / f"{Path(self.session.title).stem}.json"
        path = prompts.file_to_write(self.window, "Save as", start, "Batten document", ".json")
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        session = self.session
        with session.reporting(), prompts.waiting():
            # A document may be saved over a document, but never over a table or a drawing.
            refuse_overwrite([each for each in session.sources if _is_foreign(each)], path)
            with_progress(
                self.window,
                f"Saving {path.name}",
                partial(save, session.document, path),
                cancellable=False,
            )
            session.sources.append(path.resolve())
            session.path, session.title = path, path.name
            self.stamp = _stamp(path)
            session.history.setClean()
            self.remember(path)
            self.notices.dismiss("outcome")
            session.changed.emit()
            return True
        return False
