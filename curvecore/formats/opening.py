"""Any file that Batten reads, as a document."""

import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from curvecore.arrays import norm
from curvecore.disk import PathLike, naming, read_bounded
from curvecore.document import edits
from curvecore.document.additions import MANY_POINTS
from curvecore.document.document import Document, View
from curvecore.document.spec import CurveSpec
from curvecore.document.surface import SurfaceSpec
from curvecore.errors import CurveError
from curvecore.formats.dxf.reader import read_dxf_document
from curvecore.formats.json.document import load
from curvecore.formats.svg.reader import read_svg_document
from curvecore.formats.table_shapes import series_shapes, table_shape
from curvecore.tables import HeldFile, Table, read_grid, read_table
from curvecore.tables.names import name_and_unit
from curvecore.tables.notes import Note, Notes
from curvecore.tables.reader import read_table_series
from curvecore.tables.text.decoding import decode
from curvecore.tables.text.foreign import DOCUMENT_KEY, is_dxf

READINGS = ("auto", "curve", "surface", "grid")
_KINDS = {".batten": "document", ".dxf": "dxf", ".svg": "svg", ".svgz": "svg"}
_DOCUMENT_START = re.compile(
    r'\{\s*"(\$schema|format|version|view|probes|shapes|cells|surfaces)"\s*:'
)
# A list that begins with a number, a date or a record; or a number as a key.
_JSON_DATA = re.compile(r'\[\s*(\{\s*"|"?-?\d)|\{\s*"-?\d|\}\s*\n\s*\{')
# More series than this crowd the legend and repeat its colours, so only the first few are shown.
_MOST_SHOWN, _FIRST_SHOWN = 12, 5
_SCATTERED = Note("The rows cover an area in x and y, so they were read as samples of a surface.")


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
            file = HeldFile.of(path)
            series = series or "group" in given or "sigma" in given
            opened = (_open_series if series else _open_table)(file, reading, name, given)
            return replace(opened, options={"reading": reading, "series": series, **given})
        if given or reading != "auto":
            raise CurveError("it is not a table, so the options for reading tables do not apply")
        if kind == "svg":
            return Opened(*read_svg_document(path))
        if kind == "dxf":
            return Opened(*read_dxf_document(path))
        return Opened(load(path), native=True)


def _open_series(file: HeldFile, reading: str, name: str | None, options: dict[str, Any]) -> Opened:
    plain = {key: value for key, value in options.items() if key not in ("group", "sigma")}
    if reading in ("surface", "grid"):
        return _open_table(file, reading, name, plain)
    table, series = read_table_series(file, **options)
    chosen = any(key in options for key in ("x", "y", "z", "extras", "group", "sigma"))
    is_grid = reading == "auto" and table.looks_like_grid and not _is_family(table)
    if not series or (not chosen and (table.has_z or is_grid)):
        opened = _open_table(file, reading, name, plain)
        shapes = [replace(shape, column=table.labels[1]) for shape in opened.document.shapes]
        return replace(opened, document=replace(opened.document, shapes=tuple(shapes)))
    shapes, account = series_shapes(table, series), table.account
    if len(shapes) == 1:
        shapes = [replace(shapes[0], name=name or table.title or Path(file.name).stem)]
    if sum(shape.visible for shape in shapes) > _MOST_SHOWN:
        shapes[_FIRST_SHOWN:] = [replace(shape, visible=False) for shape in shapes[_FIRST_SHOWN:]]
        account += (Note(f"The first {_FIRST_SHOWN} of {len(shapes):,} series are shown."),)
    document = Document(tuple(shapes), view=View(polygon=len(table.points) <= MANY_POINTS))
    return Opened(document, tuple(map(str, account)), table=table, account=account)


def _is_family(table: Table) -> bool:
    """Whether a matrix is rather a few series: its corner names x alone, and unlike the rest."""
    corner, second = (re.sub(r"[\d.]+", "", label) for label in table.columns[:2])
    names_both = re.search(r"[\\/]", name_and_unit(corner)[0]) is not None
    return len(table.series) <= _MOST_SHOWN and corner not in ("column ", second) and not names_both


def _open_table(file: HeldFile, reading: str, name: str | None, options: dict[str, Any]) -> Opened:
    chosen = any(key in options for key in ("x", "y", "z", "extras"))
    stem = Path(file.name).stem
    table = None if reading == "grid" else read_table(file, **options)
    if table is None or (reading == "auto" and table.looks_like_grid and not chosen):
        grid = read_grid(
            file, **{k: options.get(k) for k in ("table", "delimiter", "decimal", "encoding")}
        )
        surface = SurfaceSpec.of_grid(grid.u, grid.v, grid.values, name or stem)
        return Opened(Document(surfaces=(surface,)), grid.notes, table=table, account=grid.account)
    if "z" not in options and (reading == "surface" or (table.has_z and not chosen)):
        unused = [k for k in range(1, len(table.columns) + 1) if k not in table.chosen]
        if not unused:
            raise CurveError("a surface needs three columns")
        table = read_table(file, **options, z="z" if table.has_z else unused[0])
    name, account = name or table.title or stem, table.account
    if reading == "surface" or (reading == "auto" and not chosen and _is_scattered(table)):
        document = Document(surfaces=(SurfaceSpec.of_samples(table.points, table.labels, name),))
        if reading == "auto":
            account += (_SCATTERED,)
    else:
        view = View(polygon=len(table.points) <= MANY_POINTS)
        document = Document((table_shape(table, name),), view=view)
    notes = tuple(map(str, account))
    return Opened(document, notes, table=table, account=account)


def _is_scattered(table: Table) -> bool:
    """Whether rows of x, y, z sample an area: a path takes short steps or turns gently."""
    if table.points.shape[1] != 3 or len(table.points) < 16:
        return False
    sides = [len(np.unique(column)) for column in table.points.T[:2]]
    if min(sides) >= 3 and sides[0] * sides[1] == len(table.points):
        places = np.unique(table.points[:, 0] + 1j * table.points[:, 1])
        if len(places) == len(table.points):
            return True
    # Steps of one length make a path however sharply it turns, as in a coarse helix.
    strides = norm(np.diff(table.points[:, :2], axis=0))
    if np.ptp(strides) <= 0.05 * strides.max():
        return False
    plan = table.points[:, :2] / (np.ptp(table.points[:, :2], axis=0) + 1e-300)
    steps = np.diff(plan, axis=0)
    leaps_back = ((steps[1:] * steps[:-1]).sum(axis=1) < 0) & (np.abs(steps[1:]).max(axis=1) > 0.4)
    return bool(leaps_back.sum() >= max(3, np.sqrt(len(plan)) / 4))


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
            lines = decode(stream.read(40_000), None, Notes()).splitlines()
    except (OSError, CurveError):
        return "(not a text file)"
    return "\n".join(
        f"{number:3}  {line[:300].expandtabs(12)}" for number, line in enumerate(lines[:200], 1)
    )
