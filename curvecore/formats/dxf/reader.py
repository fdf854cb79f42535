"""A DXF drawing as editable shapes, in its own coordinates and units."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from curvecore.arrays import LARGEST, Array
from curvecore.disk import PathLike, naming, read_bounded
from curvecore.document.document import Document
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.formats.dxf.entities import Flat, Geometry, geometry_of
from curvecore.formats.dxf.joining import joined
from curvecore.formats.dxf.loading import load_drawing
from curvecore.formats.dxf.units import UNITS
from curvecore.formats.segments import (
    Segment,
    ShapeControls,
    Subpath,
    check_totals,
    controls_of,
    exact_segments,
)
from curvecore.formats.wording import numbered
from curvecore.reports.wording import counted

MOST_COPIES = 100_000
DEEPEST = 50
_DEFAULT_LAYER = "0"
# What an entity raises whose numbers are missing or make no sense.
_DAMAGE = (ValueError, ArithmeticError, AttributeError, TypeError)


def read_dxf_document(path: PathLike) -> tuple[Document, tuple[str, ...]]:
    """The curves of the drawing's model space, and notes on what was ignored."""
    with naming(path), np.errstate(all="ignore"):
        drawing = load_drawing(read_bounded(path))
        reader = _Reader(drawing)
        shapes = reader.shapes()
        ignored = [counted(count, what) + why for (what, why), count in reader.ignored.items()]
        if not shapes:
            only = f", only {'; '.join(ignored)}" if ignored else ""
            raise CurveError(f"it has no lines or curves to open{only}")
    notes = [f"Ignored {'; '.join(ignored)}."] if ignored else []
    if reader.lowered:
        notes.append(f"Left out the height of {counted(reader.lowered, 'level curve')}.")
    code = drawing.header.get("$INSUNITS", 0)
    if not UNITS.get(code):
        notes.append("The drawing names no unit that Batten knows, so its numbers have no size.")
    return Document(shapes, unit=UNITS.get(code, "")), tuple(notes)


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
    def __init__(self, drawing: Any) -> None:
        self.ignored = Counter[tuple[str, str]]()
        self.lowered = 0
        self._drawing = drawing
        self._hidden = {
            layer.dxf.name.lower()
            for layer in drawing.layers
            if layer.is_off() or layer.is_frozen()
        }
        self._known: dict[int, Geometry | None] = {}
        self._layers: dict[str, list[_Found]] = defaultdict(list)
        self._count = self._copies = self._points = 0
        self._visit(drawing.modelspace(), _Place(np.eye(4)))
        for layout in drawing.layouts:
            for entity in layout if layout.is_any_paperspace else ():
                if entity.dxftype() != "VIEWPORT":
                    self.ignored["object", " in paper space"] += 1

    def shapes(self) -> tuple[Shape, ...]:
        found: list[tuple[int, str, ShapeControls]] = []
        for layer, own in self._layers.items():
            flat = [(each, each.geometry) for each in own if isinstance(each.geometry, Subpath)]
            for at, outline in joined([outline for _, outline in flat]):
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

    def _visit(self, entities: Iterable[Any], place: _Place) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if place.blocks:
                self._count_copy()
            if not entity.dxf.is_supported("layer"):
                self.ignored[f"{kind:.40} object", ""] += 1
                continue
            # Within a block, the default layer stands for that of the insert.
            layer = place.layer if entity.dxf.layer == _DEFAULT_LAYER else entity.dxf.layer
            if layer.lower() in self._hidden or entity.dxf.invisible:
                self.ignored["hidden object", ""] += 1
            elif kind == "INSERT":
                self._insert(entity, place._replace(layer=layer))
            else:
                try:
                    self._add(entity, place._replace(layer=layer))
                except _DAMAGE:
                    self.ignored[f"damaged {kind:.40} object", ""] += 1
                check_totals(0, self._points)

    def _count_copy(self) -> None:
        self._copies += 1
        if self._copies > MOST_COPIES:
            raise CurveError(f"its blocks expand to more than {MOST_COPIES:,} copies")

    def _insert(self, insert: Any, place: _Place) -> None:
        name = insert.dxf.get("name", "")
        block = self._drawing.blocks.get(name)
        if block is None or block.block is None or block.block.is_xref:
            self.ignored["insert", " of a block that is not in the file"] += 1
            return
        if block.name in place.blocks:
            raise CurveError(f"the block {name:.40} contains itself")
        if len(place.blocks) >= DEEPEST:
            raise CurveError(f"its blocks are nested too deeply (more than {DEEPEST} levels)")
        if insert.mcount > MOST_COPIES:
            raise CurveError(f"its blocks expand to more than {MOST_COPIES:,} copies")
        if insert.attribs:
            self.ignored["ATTRIB object", ""] += len(insert.attribs)
        try:
            copies = insert.multi_insert() if insert.mcount > 1 else [insert]
            # ezdxf's matrices act on rows.
            matrices = [np.array(list(copy.matrix44().rows())).T for copy in copies]
        except _DAMAGE:
            self.ignored["damaged INSERT object", ""] += 1
            return
        for matrix in matrices:
            self._count_copy()
            self._visit(
                block, _Place(place.matrix @ matrix, place.layer, (*place.blocks, block.name))
            )

    def _add(self, entity: Any, place: _Place) -> None:
        from ezdxf.lldxf.encoding import decode_dxf_unicode

        kind = entity.dxftype()
        if id(entity) not in self._known:
            self._known[id(entity)] = geometry_of(entity)
        geometry = self._known[id(entity)]
        if geometry is None:
            self.ignored[f"{kind:.40} object", ""] += 1
            return
        placed = self._placed(geometry, place.matrix)
        if isinstance(placed, Subpath) and not placed.segments:
            self.ignored["curve", " of no length"] += 1
            return
        name = decode_dxf_unicode(place.layer)
        if name == _DEFAULT_LAYER:
            name = kind.removeprefix("LW").capitalize()
        self._count += 1
        self._layers[place.layer].append(_Found(self._count, name, placed))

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
