"""A DXF drawing as editable shapes, in its own coordinates and units."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from curvecore.arrays import LARGEST, Array
from curvecore.disk import PathLike, naming, read_bounded
from curvecore.document.document import Document
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.formats.dxf.entities import Flat, Geometry, axes_of, geometry_of
from curvecore.formats.dxf.joining import joined_subpaths
from curvecore.formats.dxf.records import DxfRecord, dxf_text
from curvecore.formats.dxf.sections import Sections
from curvecore.formats.segments import (
    Segment,
    ShapeControls,
    Subpath,
    check_totals,
    controls_of,
    exact_segments,
)
from curvecore.reports.wording import counted
from curvecore.tables.names import numbered

MOST_COPIES = 100_000
DEEPEST = 50
_DEFAULT_LAYER = "0"
# What an entity raises whose numbers are missing or make no sense.
_DAMAGE = (ValueError, ArithmeticError)
# Flags of a block that lies in another file.
_EXTERNAL = 4 | 8
# Halves of surrogate pairs are no characters, and stay as they are written.
_CODE_POINT = re.compile(r"\\U\+(?!D[89A-F])([0-9A-F]{4})", re.IGNORECASE)


def read_dxf_document(path: PathLike) -> tuple[Document, tuple[str, ...]]:
    """The curves of model space, or else of paper space, and notes on what was ignored."""
    with naming(path), np.errstate(all="ignore"):
        sections = Sections(dxf_text(read_bounded(path)))
        reader = _Reader(sections)
        shapes, ignored = reader.shapes(), "; ".join(reader.ignored())
        if not shapes:
            only = f", only {ignored}" if ignored else ""
            raise CurveError(f"it has no lines or curves to open{only}")
    notes = [f"Ignored {ignored}."] if ignored else []
    if reader.on_paper:
        notes.append("Model space has no curves, so those of paper space were opened.")
    if reader.lowered:
        notes.append(f"Left out the height of {counted(reader.lowered, 'level curve')}.")
    if not sections.unit:
        notes.append("The drawing names no unit that Batten knows, so its numbers have no size.")
    return Document(shapes, unit=sections.unit), tuple(notes)


class _Place(NamedTuple):
    """What an entity takes from the inserts above it."""

    matrix: Array
    layer: str = _DEFAULT_LAYER
    blocks: tuple[str, ...] = ()


class _Found(NamedTuple):
    order: int
    name: str
    geometry: Subpath | ShapeControls


class _Reader:
    def __init__(self, sections: Sections) -> None:
        self.lowered = 0
        self.on_paper = False
        self._sections = sections
        self._ignored = Counter[tuple[str, str]]()
        # For each kind of damaged object, the line of the first.
        self._damage: dict[str, int] = {}
        self._known: dict[DxfRecord, list[Geometry]] = {}
        self._layers: dict[str, list[_Found]] = defaultdict(list)
        self._count = self._copies = self._points = 0
        self._visit(sections.model, _Place(np.eye(4)))
        for sheet in sections.sheets:
            objects = [entity for entity in sheet if entity.kind != "VIEWPORT"]
            if not self._count:
                self._visit(objects, _Place(np.eye(4)))
                self.on_paper = self._count > 0
            elif objects:
                self._ignored["object", " in paper space"] += len(objects)

    def ignored(self) -> list[str]:
        """Such as `2 TEXT objects`."""
        return [counted(count, what) + why for (what, why), count in self._ignored.items()]

    def shapes(self) -> tuple[Shape, ...]:
        found: list[tuple[int, str, ShapeControls]] = []
        for layer, own in self._layers.items():
            flat = [(each, each.geometry) for each in own if isinstance(each.geometry, Subpath)]
            for at, outline in joined_subpaths([outline for _, outline in flat]):
                first, part = flat[at]
                alone = len(outline.segments) == len(part.segments)
                name = first.name if alone or layer != _DEFAULT_LAYER else "Outline"
                found.append((first.order, name, controls_of(outline)))
            found += [
                (e.order, e.name, e.geometry) for e in own if isinstance(e.geometry, ShapeControls)
            ]
        check_totals(len(found), 0)
        taken = Counter[str]()
        return tuple(
            controls.shape(controls.points, name=numbered(name, taken))
            for _, name, controls in sorted(found, key=lambda entry: entry[0])
        )

    def _visit(self, entities: Iterable[DxfRecord], place: _Place) -> None:
        for entity in entities:
            if place.blocks:
                self._count_copy()
            try:
                inserts = self._read(entity, place)
            except _DAMAGE:
                line = self._damage.setdefault(entity.kind, entity.line)
                self._ignored[f"damaged {entity.kind:.40} object", f" (from line {line})"] += 1
                continue
            check_totals(0, self._points)
            for inner in inserts:
                self._count_copy()
                if len(inner.blocks) > DEEPEST:
                    raise CurveError(f"its blocks are nested too deeply (over {DEEPEST} levels)")
                self._visit(self._sections.blocks[inner.blocks[-1]].entities, inner)

    def _count_copy(self) -> None:
        self._copies += 1
        if self._copies > MOST_COPIES:
            raise CurveError(f"its blocks expand to more than {MOST_COPIES:,} copies")

    def _read(self, entity: DxfRecord, place: _Place) -> list[_Place]:
        """Take in a curve; or, for an insert, give the places at which it shows its block."""
        # Within a block, the default layer stands for that of the insert.
        if entity.word(8) not in ("", _DEFAULT_LAYER):
            place = place._replace(layer=entity.word(8))
        layer, is_insert = place.layer.lower(), entity.kind == "INSERT"
        # What a block has on other layers still shows when its insert's layer is merely off.
        off = layer in self._sections.off and not is_insert
        if off or layer in self._sections.frozen or entity.number(60, 0):
            self._ignored["hidden object", ""] += 1
        elif is_insert:
            return self._insert(entity, place)
        else:
            self._add(entity, place)
        return []

    def _insert(self, insert: DxfRecord, place: _Place) -> list[_Place]:
        name = insert.word(2).lower()
        block = self._sections.blocks.get(name)
        if block is None or block.head.has_flag(_EXTERNAL):
            self._ignored["insert", " of a block that is not in the file"] += 1
            return []
        if name in place.blocks:
            self._ignored["insert", f" by which block {insert.word(2):.40} contains itself"] += 1
            return []
        matrices = _insert_matrices(insert, block.head.point(10, (0, 0, 0)))
        if insert.followers:
            self._ignored["ATTRIB object", ""] += len(insert.followers)
        if insert.word(5) in self._sections.clipped:
            self._ignored["clip", " of a block, so all of that block is shown"] += 1
        return [_Place(place.matrix @ m, place.layer, (*place.blocks, name)) for m in matrices]

    def _add(self, entity: DxfRecord, place: _Place) -> None:
        geometries = self._known[entity] if entity in self._known else geometry_of(entity)
        if place.blocks:
            self._known[entity] = geometries
        if not geometries:
            self._ignored[f"{entity.kind:.40} object", ""] += 1
        name = _unescaped(place.layer)
        if name == _DEFAULT_LAYER:
            name = entity.kind.removeprefix("LW").capitalize()
        for placed in [self._placed(geometry, place.matrix) for geometry in geometries]:
            if isinstance(placed, Subpath) and not placed.segments:
                self._ignored["curve", " of no length"] += 1
            else:
                self._count += 1
                self._layers[place.layer.lower()].append(_Found(self._count, name, placed))

    def _placed(self, geometry: Geometry, matrix: Array) -> Subpath | ShapeControls:
        """An outline where it is level and has that form, or else control points."""
        if isinstance(geometry, Flat):
            frame = matrix[:3, :3] @ geometry.frame
            frame[:, 2] += matrix[:3, 3]
            if not geometry.outline.segments:
                return geometry.outline
            if np.abs(frame[2, :2]).max() <= 1e-9 * np.abs(frame[:2, :2]).max():
                return self._level(geometry.outline, frame)
            controls = controls_of(geometry.outline)
            points = controls.points @ frame[:, :2].T + frame[:, 2]
        else:
            controls, points = geometry, geometry.points @ matrix[:3, :3].T + matrix[:3, 3]
        self._points += len(points)
        level = np.ptp(points[:, 2]) <= 1e-9 * np.ptp(points[:, :2], axis=0).max()
        controls = replace(controls, points=points[:, :2] if level else points)
        # Building it also checks its knots and weights.
        (curve,) = controls.shape(controls.points).build()
        if not level:
            return controls
        if points[0, 2]:
            self.lowered += 1
        segments = exact_segments(curve)
        return controls if segments is None else Subpath(segments, controls.closed)

    def _level(self, outline: Subpath, frame: Array) -> Subpath:
        across, up, origin = (complex(x, y) for x, y in frame[:2].T)
        segments = [
            Segment(tuple(origin + z.real * across + z.imag * up for z in each.points), each.weight)
            for each in outline.segments
        ]
        if not all(abs(point) <= LARGEST for each in segments for point in each.points):
            raise ValueError("a coordinate is too large, or no number")
        self._points += sum(len(each.points) - 1 for each in segments)
        if frame[2, 2]:
            self.lowered += 1
        return Subpath(segments, outline.closed)


def _insert_matrices(insert: DxfRecord, base: Array) -> list[Array]:
    """For each copy in the insert's array, the matrix (4, 4) from the block's coordinates."""
    angle = math.radians(insert.number(50, 0))
    # So that quarter turns land on round numbers.
    cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)
    axes = axes_of(insert)
    turned = axes @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    linear = turned * [insert.number(code, 1) for code in (41, 42, 43)]
    origin = axes @ insert.point(10) - linear @ base
    across, up = insert.number(44, 0), insert.number(45, 0)
    columns = max(int(insert.number(70, 1)), 1) if across else 1
    rows = max(int(insert.number(71, 1)), 1) if up else 1
    matrices = []
    # One more than the limit is enough to have the drawing refused.
    for copy in range(min(rows * columns, MOST_COPIES + 1)):
        row, column = divmod(copy, columns)
        matrix = np.eye(4)
        matrix[:3, :3], matrix[:3, 3] = linear, origin + turned @ (column * across, row * up, 0)
        matrices.append(matrix)
    return matrices


def _unescaped(name: str) -> str:
    """DXF writes a caret with a space after it, and older files write é by its code point."""
    return _CODE_POINT.sub(lambda found: chr(int(found[1], 16)), name.replace("^ ", "^"))
