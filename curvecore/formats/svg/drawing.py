"""The outlines as an SVG drawing: the one that was opened, or else clean paths on a new page."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.document.document import Document
from curvecore.document.origin import Origin, fingerprint
from curvecore.document.units import conversion
from curvecore.errors import CurveError
from curvecore.figure.palette import LIGHT, curve_color
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.shown import Shown, shown_shapes
from curvecore.formats.svg.changes import (
    UNCHANGED,
    Heirs,
    Plan,
    change_of,
    is_untouched,
    local_outline,
)
from curvecore.formats.svg.coordinates import affine, page_size
from curvecore.formats.svg.parts import PlacedSubpath, last_read, parts_of
from curvecore.formats.svg.path_data import number_writer, path_data
from curvecore.formats.svg.rewriting import Rewriter, id_maker
from curvecore.formats.svg.scene import Placed, SvgScene
from curvecore.formats.svg.tags import attribute
from curvecore.formats.svg.xml import parse_svg, with_markup_expanded
from curvecore.formats.wording import quoted_names
from curvecore.reports.wording import counted

# The width of a new shape's stroke, as a share of the page's longer side.
_PEN = 1 / 400
_AS_OPENED = "The drawing as it was opened."
_PAGE_UNITS = ("px", "mm", "cm", "in")
_DECLARED_ENCODING = re.compile(r"""\A(<\?xml[^>]*encoding\s*=\s*["'])(?!utf-8["'])[^"']*""", re.I)


def _write(export: Export) -> Output:
    notes: list[str] = []
    with np.errstate(all="ignore"):
        if export.document.drawing:
            text, summary = _same_drawing(export, notes)
        elif shapes := [each for each in shown_shapes(export, (2,), notes) if each.curves]:
            text, summary = _new_drawing(shapes, export.document.unit)
        elif export.shape.dimension != 2:
            raise CurveError("a drawing needs a shape in the plane; export a figure instead")
        else:
            raise export.nothing_shown()
    content = _DECLARED_ENCODING.sub(r"\1UTF-8", text).encode(errors="replace")
    return Output(content, summary, tuple(notes))


def _is_as_last_read(document: Document) -> bool:
    opened = last_read.get(fingerprint(document.drawing))
    if opened is None or len(opened) != len(document.shapes):
        return False
    pairs = zip(document.shapes, opened)
    return all(shape.origin == old.origin and is_untouched(shape, old) for shape, old in pairs)


def _heirs(
    export: Export, parts: dict[Placed, list[PlacedSubpath]], notes: list[str]
) -> tuple[dict[Placed, Heirs], list[Shown]]:
    """The shapes that stand for each subpath of each element, and those that are new."""
    homes = {p.origin.place: (at, p) for at in parts for p in parts[at]}
    paths = {
        own[0].origin.place[:-1]: at
        for at, own in parts.items()
        if own and at.element.tag == "path"
    }
    shapes = export.document.shapes
    found = [homes.get(s.origin.place) if s.origin else None for s in shapes]
    edited = [
        index
        for index, home in enumerate(found)
        if home is None or not is_untouched(shapes[index], home[1].shape)
    ]
    built = dict(zip(edited, shown_shapes(export, (2,), notes, edited)))
    heirs: dict[Placed, Heirs] = defaultdict(lambda: defaultdict(list))
    new = []
    for index, (shape, home) in enumerate(zip(shapes, found)):
        placed = home[0] if home else None
        if placed is None and shape.origin is not None:
            # A path can have gained an outline, such as another hole.
            placed = paths.get(shape.origin.place[:-1])
        if placed is not None and shape.origin is not None:
            heirs[placed][shape.origin.duplicate, shape.origin.subpath].append(built.get(index))
        elif built[index].curves:
            new.append(built[index])
    return heirs, new


def _same_drawing(export: Export, notes: list[str]) -> tuple[str, str]:
    source = export.document.drawing
    if _is_as_last_read(export.document):
        return source.lstrip(), _AS_OPENED
    text = with_markup_expanded(source)
    scene = SvgScene(parse_svg(text, []))
    parts = parts_of(scene, fingerprint(source))
    heirs, new = _heirs(export, parts, notes)
    changes = {placed: change_of(placed, parts[placed], heirs.get(placed, {})) for placed in parts}
    changed = [placed for placed, change in changes.items() if change != UNCHANGED]
    order = [placed for placed in parts if placed in heirs]
    if order != list(heirs):
        notes.append("The elements keep the file's stacking order, whatever their order in Batten.")
    if not changed and not new:
        return source.lstrip(), _AS_OPENED
    if new and not np.linalg.cond(scene.page[:2, :2]) < 1e12:
        raise CurveError("no shape can be added to the drawing, because its transform flattens it")
    page = page_size(scene.elements[0])
    rewriter = Rewriter(text, scene, Plan(changes, scene.targets))
    paths = _new_paths(new, scene.page, _PEN * max(page), rewriter.new_id, rewriter.prefix)
    text = rewriter.text(paths)
    notes += rewriter.notes
    edited = [
        each
        for placed in changed
        if all(_is_on_page(np.array(p.shape.build()[0].bounds), page) for p in parts[placed])
        for own in heirs.get(placed, {}).values()
        for each in own
        if each is not None
    ]
    if beyond := [
        s.shape.name for s in edited + new if s.curves and not _is_on_page(_box([s]), page)
    ]:
        notes.append(f"The page keeps its size, and so cuts off {quoted_names(beyond)}.")
    # A duplicate is written as a twin of its element, which may itself be as it was.
    twins = sum(len(changes[placed].data[1:]) for placed in changed)
    altered = sum(changes[p]._replace(data=changes[p].data[:1]) != UNCHANGED for p in changed)
    return text, f"{counted(altered, 'element')} changed, {len(paths) + twins:,} added."


def _box(shapes: list[Shown]) -> Array:
    """The lowest and the highest corner of their curves."""
    corners = np.concatenate([curve.bounds for each in shapes for _, curve in each.curves])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _is_on_page(points: Array, page: tuple[float, float]) -> bool:
    fractions = points * (1, -1) / page
    return bool(fractions.min() >= -1e-6 and fractions.max() <= 1 + 1e-6)


def _new_drawing(shapes: list[Shown], unit: str) -> tuple[str, str]:
    """The viewBox frames the shapes, so that the paths need no transform."""
    low, high = _box(shapes)
    size = float((high - low).max()) or 1.0
    origins = (each.shape.origin for each in shapes)
    widths = (origin.stroke_width for origin in origins if origin and origin.stroke)
    margin = max(0.02 * size, max(widths, default=0))
    # Whole steps of a round size, so that the page has plain numbers.
    step = 10.0 ** np.floor(np.log10(margin))
    low, high = np.floor((low - margin) / step) * step, np.ceil((high + margin) / step) * step
    number = number_writer(size)
    box = " ".join(map(number, (low[0], -high[1], *(high - low))))
    root = f'xmlns="http://www.w3.org/2000/svg" viewBox="{box}"'
    if unit:
        page_unit = unit if unit in _PAGE_UNITS else "mm"
        width, height = (high - low) * conversion(unit, page_unit)
        root += f' width="{width:.12g}{page_unit}" height="{height:.12g}{page_unit}"'
    paths = _new_paths(shapes, affine(), _PEN * size, id_maker(set()), "")
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', f"<svg {root}>", *paths, "</svg>\n"]
    return "\n".join(lines), f"{counted(len(paths), 'path')}."


def _new_paths(
    shapes: list[Shown], matrix: Array, pen: float, new_id: Callable[[str], str], prefix: str
) -> list[str]:
    """A path for each curve; but outlines that were one path in another drawing stay one."""
    scale = float(abs(np.linalg.det(matrix[:2, :2]))) ** -0.5
    paths: dict[object, _PathElement] = {}
    seen = Counter[Origin]()
    for shape, curves in shapes:
        for spec, curve in curves:
            outline = local_outline(curve, matrix)
            if not outline.segments:
                continue
            origin, key = shape.origin, object()
            fill, stroke, width = "", LIGHT[curve_color(spec.color)], pen
            if origin is not None:
                fill, stroke, width = origin.fill, origin.stroke, origin.stroke_width
                key = (origin.path, seen[origin])
                seen[origin] += 1
            if key not in paths:
                name = shape.name if len(curves) == 1 else f"{shape.name} {spec.label}"
                look = {"id": new_id(name), "fill": fill or "none", "stroke": stroke or "none"}
                if stroke:
                    look["stroke-width"] = f"{width * scale:.4g}"
                if origin is not None and fill:
                    look["fill-rule"] = "evenodd" if origin.even_odd else "nonzero"
                paths[key] = _PathElement(look, [])
            paths[key].subpaths.append(path_data(outline))
    return [path.text(prefix) for path in paths.values()]


class _PathElement(NamedTuple):
    attributes: dict[str, str]
    subpaths: list[str]

    def text(self, prefix: str) -> str:
        attributes = self.attributes | {"d": " ".join(self.subpaths)}
        return f"<{prefix}path {' '.join(attribute(*each) for each in attributes.items())}/>"


DRAWING = Format(
    "drawing",
    "SVG drawing",
    ".svg",
    _write,
    suits=lambda export: export.has_curves and export.shape.dimension == 2,
    preferred=lambda export: bool(
        export.document.drawing or export.document.workspace == "drawing"
    ),
    flag="drawing",
    mime="image/svg+xml",
    suffix="drawing",
    about="The outlines at their own coordinates, without axes. In a drawing that was opened, "
    "only what you edited changes. The picture here leaves out filters and masks.",
)
FORMATS = (DRAWING,)
