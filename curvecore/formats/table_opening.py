"""A table as a document: one series, all of them, or a surface."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from curvecore.arrays import norm
from curvecore.disk import PathLike
from curvecore.document.additions import MANY_POINTS
from curvecore.document.document import Document, View
from curvecore.document.surface import SurfaceSpec
from curvecore.errors import CurveError
from curvecore.formats.opening import Opened
from curvecore.formats.table_shapes import series_shapes, table_shape
from curvecore.tables.names import name_and_unit
from curvecore.tables.notes import Note
from curvecore.tables.reader import HeldFile, read_grid, read_table, read_table_series
from curvecore.tables.results import Table

# More series than this crowd the legend and repeat its colours, so only the first few are shown.
_MOST_SHOWN, _FIRST_SHOWN = 12, 5
_SCATTERED = Note("The rows cover an area in x and y, so they were read as samples of a surface.")


def open_table(
    path: PathLike, reading: str, name: str | None, series: bool, options: dict[str, Any]
) -> Opened:
    """For `open_file`, which says what the arguments mean."""
    series = series or "group" in options or "sigma" in options
    opened = (_open_series if series else _open_table)(HeldFile.of(path), reading, name, options)
    return replace(opened, options={"reading": reading, "series": series, **options})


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
