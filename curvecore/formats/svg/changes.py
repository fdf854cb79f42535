"""What must change in a drawing's elements for it to show the document's shapes."""

from collections import defaultdict
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.equality import alike
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.formats.segments import Subpath, subpath_of
from curvecore.formats.shown import Shown
from curvecore.formats.svg.parts import PlacedSubpath, to_model
from curvecore.formats.svg.path_data import path_data, size_of, with_arcs_of, with_subpaths
from curvecore.formats.svg.scene import Placed
from curvecore.formats.svg.xml import Element
from curvecore.formats.wording import quoted_names

# The share of its size by which a piece that SVG cannot hold may be missed.
TOLERANCE = 1e-5
# The `use` elements through which something is shown, outermost first.
Route: TypeAlias = tuple[Element, ...]
# The shapes that now stand for an element, by their origins' `duplicate` and `subpath`.
# None is one that is still as it was opened.
Heirs: TypeAlias = dict[tuple[int, int], list[Shown | None]]


class Change(NamedTuple):
    # Path data for the element and for each twin that follows it; None keeps what it has.
    data: tuple[str | None, ...] = (None,)
    hidden: bool = False
    # For a `use`, the index of the variant that it is to show in place of its target.
    variant: int | None = None


UNCHANGED, REMOVED = Change(), Change(data=())


def local_outline(curve: Curve, matrix: Array) -> Subpath:
    """A curve of the model in the coordinates that `matrix` takes to the page."""
    inverse = np.linalg.inv(to_model(matrix))
    local = curve.transformed(inverse[:2, :2], inverse[:2, 2])
    # The curve's own size, since its control points can lie very far from it.
    size = float(np.ptp(local.on_pieces(*local.grid(9)), axis=1).max())
    return subpath_of(local, max(TOLERANCE * size, 1e-12 * float(np.abs(local.net).max())))


def change_of(placed: Placed, parts: list[PlacedSubpath], heirs: Heirs) -> Change:
    """Each duplicate goes into a twin of the element, and so has all of its paint."""
    if not parts:
        return UNCHANGED
    duplicates = sorted({duplicate for duplicate, _ in heirs})
    data = [each for duplicate in duplicates for each in _data(placed, parts, heirs, duplicate)]
    if not data:
        return Change(hidden=True) if heirs else REMOVED
    return Change(tuple(data))


def _data(
    placed: Placed, parts: list[PlacedSubpath], heirs: Heirs, duplicate: int
) -> list[str | None]:
    """As `Change.data`, for the element itself or one duplicate of it."""
    subpaths = [part.origin.subpath for part in parts]
    versions = [
        _versions(placed, part, heirs.get((duplicate, subpath), []))
        for part, subpath in zip(parts, subpaths)
    ]
    data: list[str | None] = []
    for layer in zip_longest(*versions, fillvalue=""):
        new: dict[int | None, str] = {
            subpath: text for subpath, text in zip(subpaths, layer) if text is not None
        }
        if not new:
            data.append(None)
        elif placed.element.tag == "path":
            data.append(with_subpaths(placed.element.get("d"), new))
        else:
            data.append(new[0])
    gained = [
        text
        for (own, subpath), shapes in heirs.items()
        if own == duplicate and subpath not in subpaths
        for text in _versions(placed, None, shapes)
        if text
    ]
    if gained:
        first = data[0] if data else ""
        data[:1] = [
            " ".join([placed.element.get("d") if first is None else first, *gained]).strip()
        ]
    return data


def _versions(
    placed: Placed, part: PlacedSubpath | None, heirs: list[Shown | None]
) -> list[str | None]:
    """Path data for each different curve that stands for a subpath; None for the subpath itself."""
    versions: list[str | None] = []
    for heir in heirs:
        if heir is None:
            versions.append(None)
            continue
        shape, curves = heir
        if curves and not np.linalg.cond(placed.matrix[:2, :2]) < 1e12:
            name = quoted_names([shape.name])
            raise CurveError(f"{name} cannot be written back, because its transform flattens it")
        for _, curve in curves:
            outline = local_outline(curve, placed.matrix)
            if not outline.segments:
                continue
            if part is None:
                versions.append(path_data(outline))
            elif _coincide(outline, local_outline(part.shape.build()[0], placed.matrix)):
                versions.append(None)
            else:
                versions.append(path_data(with_arcs_of(part.outline, outline)))
    return list(dict.fromkeys(versions))


def is_untouched(shape: Shape, opened: Shape) -> bool:
    """Whether the shape shows just what it did when it was opened. No curve is built."""

    def geometry(each: Shape) -> tuple[object, ...]:
        curves = tuple((spec.scheme, dict(spec.options)) for spec in each.curves if spec.visible)
        shown = each.visible and not each.reference
        return each.points, each.weights, each.closed, each.mode, each.lattice, curves, shown

    return shape is opened or alike(geometry(shape), geometry(opened))


def _coincide(one: Subpath, other: Subpath) -> bool:
    """Whether they differ only by rounding, as after a change of description."""
    if one.closed != other.closed or len(one.segments) != len(other.segments):
        return False
    rounding = 1e-11 * size_of(one)
    return all(
        len(first.points) == len(second.points)
        and abs(first.weight - second.weight) <= 1e-11
        and all(abs(p - q) <= rounding for p, q in zip(first.points, second.points))
        for first, second in zip(one.segments, other.segments)
    )


class Variant(NamedTuple):
    """A private copy of what a `use` shows, with changes of its own."""

    target: Element
    changes: dict[Element, Change]


class Plan:
    """The changes to make in place, and the variants for copies that differ from their original.

    An element takes the change of its own showing. One that only `use` shows stays as it is if
    any of its copies does, and otherwise takes the change of the first.
    """

    def __init__(self, changes: dict[Placed, Change], targets: dict[Element, Element]) -> None:
        self.variants: list[Variant] = []
        # The elements that change, with all that hold or show them.
        changed = (placed for placed, change in changes.items() if change != UNCHANGED)
        self.touched = {e for placed in changed for e in (*placed.above, placed.element)}
        self._targets = targets
        self._known: dict[tuple[Element, Route], Change] = {}
        self._in_place: dict[Element, Change] = {}
        self._numbers: dict[tuple[Element, frozenset[tuple[Element, Change]]], int] = {}
        # Dictionaries serve as sets that keep their order.
        self._routes: dict[Element, dict[Route, None]] = defaultdict(dict)
        self._members: dict[Route, dict[Element, None]] = defaultdict(dict)
        for placed, change in changes.items():
            route = tuple(element for element in placed.above if element.tag == "use")
            self._known[placed.element, route] = change
            for depth, element in enumerate((*route, placed.element)):
                self._routes[element][route[:depth]] = self._members[route[:depth]][element] = None
        self.changes = {e: self._own(e) for e in self._routes if self._own(e) != UNCHANGED}

    def _own(self, element: Element) -> Change:
        if element not in self._in_place:
            if () in self._routes[element]:
                change = self._shown(element, ())
            else:
                copies = [self._shown(element, route) for route in self._routes[element]]
                change = UNCHANGED if UNCHANGED in copies else copies[0]
            self._in_place[element] = change
        return self._in_place[element]

    def _shown(self, element: Element, route: Route) -> Change:
        if (element, route) not in self._known:
            self._known[element, route] = self._of_use(element, (*route, element))
        return self._known[element, route]

    def _of_use(self, use: Element, inside: Route) -> Change:
        target = self._targets[use]
        wanted = {member: self._shown(member, inside) for member in self._members[inside]}
        direct = wanted.get(target, UNCHANGED)
        if direct == REMOVED or direct.hidden:
            return direct
        # A link to a single element would miss its twins.
        if len(direct.data) == 1 and all(self._own(e) == change for e, change in wanted.items()):
            return UNCHANGED
        key = (target, frozenset(wanted.items()))
        if key not in self._numbers:
            self._numbers[key] = len(self.variants)
            self.variants.append(Variant(target, wanted))
        return Change(variant=self._numbers[key])
