"""Any file that Batten reads, as a document. Each reader loads when it is first needed."""

import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from curvecore.disk import PathLike, naming, read_bounded
from curvecore.document import edits
from curvecore.document.document import Document
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.formats.json.document import load
from curvecore.tables.notes import Note, Notes
from curvecore.tables.results import Table
from curvecore.tables.text.decoding import decoded_text
from curvecore.tables.text.foreign import DOCUMENT_KEY, is_dxf

READINGS = ("auto", "curve", "surface", "grid")
_KINDS = {".batten": "document", ".dxf": "dxf", ".svg": "svg", ".svgz": "svg"}
_DOCUMENT_START = re.compile(
    r'\{\s*"(\$schema|format|version|view|probes|shapes|cells|surfaces)"\s*:'
)
# A list that begins with a number, a date or a record; or a number as a key.
_JSON_DATA = re.compile(r'\[\s*(\{\s*"|"?-?\d)|\{\s*"-?\d|\}\s*\n\s*\{')


@dataclass(frozen=True, eq=False)
class Opened:
    document: Document
    # What was skipped or assumed.
    notes: tuple[str, ...] = ()
    # Whether the file is a document, and so may be saved over.
    native: bool = False
    table: Table | None = None
    # For a table, the notes again, each with its advice on flags kept apart.
    account: tuple[Note, ...] = ()
    # For a table, the keywords with which `open_file` reads the file again in the same way.
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def notes_for_the_window(self) -> tuple[Note, ...]:
        """In a function, the window rings a code for "missing" and offers to exclude it."""
        shapes = self.document.shapes
        ringed = bool(shapes) and all(shape.function for shape in shapes)
        return tuple(note for note in self.account if not (ringed and note.names_a_code))

    @property
    def doubtful(self) -> bool:
        """Whether someone should look at the reading of a table before it is used."""
        return any(note.doubtful for note in self.notes_for_the_window)

    @property
    def plain_notes(self) -> tuple[str, ...]:
        """The notes without advice on command-line flags, which a window has no use for."""
        if not self.account:
            return self.notes
        return tuple(note.text for note in self.notes_for_the_window)


def file_kind(path: PathLike) -> str:
    """ "document", "svg", "dxf" or "table": by the ending, or else by how the file begins."""
    ending = Path(path).suffix.lower()
    if ending == ".json":
        return "table" if _is_json_table(path) else "document"
    if ending in _KINDS:
        return _KINDS[ending]
    if Path(path).is_fifo():
        return "table"  # A look at its start would use that up.
    with naming(path), open(path, "rb") as stream:
        start = stream.read(4096)
    head = start.decode(json.detect_encoding(start), "replace").lstrip()
    if _DOCUMENT_START.match(head):
        return "table" if _is_json_table(path) else "document"
    if is_dxf(start):
        return "dxf"
    return "svg" if head.startswith("<") and re.search(r"[<: ]svg\b", head) else "table"


def _is_json_table(path: PathLike) -> bool:
    """Whatever may be a document, however damaged, counts as one and gets a document's message."""
    if not Path(path).is_file():
        return False
    with naming(path):
        content = read_bounded(path)
    text = content.decode(json.detect_encoding(content), "replace")
    return not re.search(DOCUMENT_KEY, text) and _JSON_DATA.search(text) is not None


def open_file(
    path: PathLike,
    reading: str = "auto",
    *,
    name: str | None = None,
    series: bool = False,
    **table_options: Any,
) -> Opened:
    """`reading`, `name` and the other keywords, which are those of `read_table`, apply to tables.

    Without a `name`, the shape takes the title of an airfoil or a spectrum, or the file's name.
    With `series`, or with the `group` or `sigma` of `read_series`, each series is a shape.
    """
    kind = file_kind(path)
    given = {key: value for key, value in table_options.items() if value not in (None, (), [])}
    with naming(path):
        if reading not in READINGS:
            raise CurveError(f"the reading must be one of {', '.join(READINGS)}")
        if kind == "table":
            from curvecore.formats.table_opening import open_table

            return open_table(path, reading, name, series, given)
        if given or reading != "auto":
            raise CurveError("it is not a table, so the options for reading tables do not apply")
        if kind == "svg":
            from curvecore.formats.svg.reader import read_svg_document

            return Opened(*read_svg_document(path))
        if kind == "dxf":
            from curvecore.formats.dxf.reader import read_dxf_document

            return Opened(*read_dxf_document(path))
        return Opened(load(path), native=True)


def with_curves(document: Document, specs: list[CurveSpec]) -> Document:
    """Every shape with just these curves; one that it already has keeps its options."""
    shapes = []
    for shape in document.shapes:
        own, bare = list(shape.curves), replace(shape, curves=())
        for spec in specs:
            known = next((s for s in own if s.scheme == spec.scheme and not spec.options), None)
            own = [s for s in own if s is not known]
            chosen = known or spec
            outside = chosen.outside if spec.outside == "none" else spec.outside
            bare = edits.add_curve(bare, replace(chosen, visible=True, outside=outside))
        shapes.append(bare)
    return replace(document, shapes=tuple(shapes))


def first_lines(path: PathLike) -> str:
    """The start of a text file, with line numbers, to show beside its reading."""
    try:
        with open(path, "rb") as stream:
            lines = decoded_text(stream.read(40_000), None, Notes()).splitlines()
    except (OSError, CurveError):
        return "(not a text file)"
    return "\n".join(
        f"{number:3}  {line[:300].expandtabs(12)}" for number, line in enumerate(lines[:200], 1)
    )
