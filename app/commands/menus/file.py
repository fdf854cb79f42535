"""The File and Examples menus."""

from pathlib import Path

from PySide6.QtGui import QKeySequence

from curvecore.document.document import Document
from curvecore.document.easing import new_easing
from curvecore.document.importing import with_easing

from ...resource_files import examples
from .. import files, graphs
from ..command import Command, Menu
from ..context import Context

_Key = QKeySequence.StandardKey


def _new_easing(context: Context) -> None:
    if context.files.may_discard():
        context.files.start(with_easing(Document(), new_easing())[0], "Easing")


def _example(title: str, path: Path) -> Command:
    def run(context: Context) -> None:
        context.files.open_example(title)

    return Command(
        f"example {title}", title, "Open this example", run, thumbnail=path.with_suffix(".png")
    )


# fmt: off
FILE = Menu("&File", (
    Command("new", "&New", "Start an empty document", lambda c: c.files.new(), _Key.New, "new"),
    Command("new-easing", "New easing &curve", "Start a response curve from 0 to 1, for "
            "CSS or code", _new_easing, words="cubic-bezier animation timing"),
    Command("open", "&Open…", "Open a document, a table or an SVG drawing",
            lambda c: c.files.choose_and_open(), _Key.Open, "open"),
    Command("open-table", "Open &table with options…", "Choose the table, columns and separators",
            lambda c: c.files.choose_and_open(preview=True), "Ctrl+Shift+O"),
    Menu("Open &recent", fill=files.fill_recent),
    Command("import", "&Import into this document…", "Add a file's shapes to this document",
            lambda c: c.files.choose_and_open(adding=True), "Ctrl+I"),
    *graphs.FILE_COMMANDS,
    None,
    Command("save", "&Save", "Save the document", lambda c: c.files.save(), _Key.Save, "save"),
    Command("save-as", "Save &as…", "Save the document under another name",
            lambda c: c.files.save_as(), "Ctrl+Shift+S"),
    Command("export", "&Export…", "Export a figure, a table, code, a drawing or DXF",
            files.export, "Ctrl+E", "export", words="image picture png pdf svg csv excel inverse"),
    None,
    Command("recover", "Recover &unsaved work", "Look for work that a crash left behind",
            files.recover),
    Command("quit", "&Quit", "Close Batten", lambda c: c.window.close(), "Ctrl+Q"),
))

EXAMPLES = Menu("E&xamples", tuple(_example(*entry) for entry in examples().items()))
# fmt: on
