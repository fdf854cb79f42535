"""Any file that Batten reads, as a document."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from curvecore.arrays import norm
from curvecore.disk import PathLike, naming, read_bounded
from curvecore.document import edits
from curvecore.document.additions import MANY_POINTS, starting_curves
from curvecore.document.document import Document, View
from curvecore.document.equality import alike
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.surface import SurfaceSpec
from curvecore.errors import CurveError
from curvecore.figure.probes import new_probe
from curvecore.formats.dxf.reader import read_dxf_document
from curvecore.formats.json.document import load
from curvecore.formats.svg.reader import read_svg_document
from curvecore.tables import HeldFile, Table, read_grid, read_table
from curvecore.tables.notes import Note, Notes
from curvecore.tables.text.decoding import decode
from curvecore.tables.text.foreign import DOCUMENT_KEY, is_dxf

READINGS = ("auto", "curve", "surface", "grid")
_KINDS = {".batten": "document", ".dxf": "dxf", ".svg": "svg", ".svgz": "svg"}
_DOCUMENT_START = re.compile(
    r'\{\s*"(\$schema|format|version|view|probes|shapes|cells|surfaces)"\s*:'
)
# A list that begins with a number, a date or a record; or a number as a key.
_JSON_DATA = re.compile(r'\[\s*(\{\s*"|"?-?\d)|\{\s*"-?\d|\}\s*\n\s*\{')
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
    # With several y columns, this reads one of `table.series`, even when the file has gone.
    read_series: Callable[[int, int], Table] | None = None

    @property
    def plain_notes(self) -> tuple[str, ...]:
        """The notes without advice on command-line flags, which a window has no use for."""
        return tuple(note.text for note in self.account) or self.notes


def table_shape(table: Table, name: str) -> Shape:
    function = table.points.shape[1] == 2 and edits.x_order(table.points) != 0
    return Shape.of(
        table.points,
        starting_curves(len(table.points)),
        name=name,
        mode="function" if function else "parametric",
        labels=table.labels,
        x_is_date=table.x_is_date,
        extras=table.extras if table.extra_labels else None,
        extra_labels=table.extra_labels,
    )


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
    path: PathLike, reading: str = "auto", *, name: str | None = None, **table_options: Any
) -> Opened:
    """`reading`, `name` and the other keywords, which are those of `read_table`, apply to tables.

    Without a `name`, the shape takes the title of an airfoil or a spectrum, or the file's name.
    """
    kind = file_kind(path)
    given = {key: value for key, value in table_options.items() if value not in (None, (), [])}
    with naming(path):
        if reading not in READINGS:
            raise CurveError(f"the reading must be one of {', '.join(READINGS)}")
        if kind == "table":
            return _open_table(HeldFile.of(path), reading, name, given)
        if given or reading != "auto":
            raise CurveError("it is not a table, so the options for reading tables do not apply")
        if kind == "svg":
            return Opened(*read_svg_document(path))
        if kind == "dxf":
            return Opened(*read_dxf_document(path))
        return Opened(load(path), native=True)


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
    name, account, read_series = name or table.title or stem, table.account, None
    if reading == "surface" or (reading == "auto" and not chosen and _is_scattered(table)):
        document = Document(surfaces=(SurfaceSpec.of_samples(table.points, table.labels, name),))
        if reading == "auto":
            account += (_SCATTERED,)
    else:
        view = View(polygon=len(table.points) <= MANY_POINTS)
        document = Document((table_shape(table, name),), view=view)
        if len(table.series) > 1 and len(table.chosen) == 2:
            read_series = partial(_read_series, file, options | {"table": table.table})
    notes = tuple(map(str, account))
    return Opened(document, notes, table=table, account=account, read_series=read_series)


def _read_series(file: HeldFile, options: dict[str, Any], x: int, y: int) -> Table:
    others = {key: value for key, value in options.items() if key not in ("x", "y")}
    return read_table(file, x, y, **others)


def with_series(shape: Shape, table: Table) -> Shape:
    """The shape with another series of its table for points. It keeps its name and its curves."""
    fresh = table_shape(table, shape.name)
    if not fresh.function:
        shape = edits.set_function_mode(shape, False)
    switched = edits.with_new_points(
        shape,
        fresh.points,
        labels=fresh.labels,
        x_is_date=fresh.x_is_date,
        extras=fresh.extras,
        extra_labels=fresh.extra_labels,
    )
    # Knots and the like still hold where x is as it was.
    if np.array_equal(shape.points[:, 0], fresh.points[:, 0]):
        return replace(switched, curves=shape.curves)
    return switched


def with_probes_following(document: Document, old: Shape, new: Shape) -> Document:
    """The probe that came with a table goes with its new series, unless it has been moved."""
    if len(document.probes) == 1 and alike(document.probes[0], new_probe(old)):
        return document.with_probe(0, new_probe(new))
    return document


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
