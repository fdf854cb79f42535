"""The outlines of a drawing as shapes, each with the place that it came from."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from curvecore.arrays import LARGEST, Array
from curvecore.document.origin import Origin
from curvecore.document.shape import Shape
from curvecore.formats.segments import ShapeControls, Subpath, check_totals, controls_of
from curvecore.formats.svg.coordinates import Size
from curvecore.formats.svg.outlines import outlines_of
from curvecore.formats.svg.scene import Placed, SvgScene, name_of
from curvecore.formats.svg.xml import Element
from curvecore.tables.names import numbered


class PlacedSubpath(NamedTuple):
    """One subpath: as a shape on the page, and as an outline in its element's own coordinates."""

    shape: Shape
    origin: Origin
    outline: Subpath


# The shapes of the drawing that was read last, by its fingerprint. An export that finds them
# unedited need not read the drawing again, which takes seconds for a large one.
last_read: dict[str, tuple[Shape, ...]] = {}


def to_model(matrix: Array) -> Array:
    """A matrix that leads to the page's pixels, made to lead on to the model, where y is up."""
    flipped: Array = matrix * [[1], [-1], [1]]
    return flipped


def parts_of(scene: SvgScene, drawing: str) -> dict[Placed, list[PlacedSubpath]]:
    """For each showing of an element, in the file's order. `drawing` is its fingerprint."""
    outlines = _outlines(scene)
    numbers = {element: number for number, element in enumerate(scene.elements)}
    parts: dict[Placed, list[PlacedSubpath]] = {}
    taken, copies = Counter[str](), Counter[Element]()
    for placed in scene.drawn:
        element, matrix, paint = placed.element, to_model(placed.matrix), scene.paint_of(placed)
        name = placed.copy_name or name_of(element) or placed.group_name or element.tag.capitalize()
        parts[placed] = []
        for subpath, (outline, controls) in enumerate(outlines[element, placed.size]):
            points = controls.points @ matrix[:2, :2].T + matrix[:2, 2]
            if not np.abs(points).max() <= LARGEST:
                scene.ignore(element, "shape", f" beyond ±{LARGEST:g}")
                continue
            origin = Origin(drawing, numbers[element], copies[element], subpath, *paint)
            shape = controls.shape(points, name=numbered(name, taken), origin=origin)
            parts[placed].append(PlacedSubpath(shape, origin, outline))
        copies[element] += 1
    return parts


def _outlines(scene: SvgScene) -> dict[tuple[Element, Size], list[tuple[Subpath, ShapeControls]]]:
    """Each element read once, and the totals checked before any copy is made."""
    known: dict[tuple[Element, Size], list[tuple[Subpath, ShapeControls]]] = {}
    shapes = points = 0
    for placed in scene.drawn:
        key = (placed.element, placed.size)
        if key not in known:
            outlines, whole = outlines_of(*key)
            if outlines and not whole:
                scene.ignore(placed.element, "tail", " of malformed path data")
            elif not outlines:
                scene.ignore(placed.element, "empty shape" if whole else "malformed shape")
            check_totals(len(outlines), 0)
            known[key] = [(outline, controls_of(outline)) for outline in outlines]
        shapes += len(known[key])
        points += sum(len(controls.points) for _, controls in known[key])
        check_totals(shapes, points)
    return known
