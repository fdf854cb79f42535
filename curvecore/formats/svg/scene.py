"""Which elements of an SVG file are drawn and where, and what had to be left out."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.formats.segments import controls_of
from curvecore.formats.svg import coordinates
from curvecore.formats.svg.coordinates import NUMBER, Size, affine, lengths, svg_length
from curvecore.formats.svg.outlines import DRAWN, outlines_of
from curvecore.formats.svg.paint import Paint, Paints
from curvecore.formats.svg.style import Style, Styles
from curvecore.formats.svg.xml import DEEPEST, Element
from curvecore.reports.wording import counted

MOST_COPIES = 100_000
_GROUPS = ("svg", "g", "a", "switch")
_UNREAD = {
    "text": "text element",
    "flowRoot": "text element",
    "image": "image",
    "foreignObject": "foreign object",
} | dict.fromkeys(("animate", "animateTransform", "animateMotion", "set"), "animation")
_EFFECTS = {"clip-path": "clip path", "mask": "mask", "filter": "filter"} | dict.fromkeys(
    ("marker", "marker-start", "marker-mid", "marker-end"), "marker"
)
# The values of `transform-box` that mean the element's own box, and whether with its stroke.
_OWN_BOXES = {"fill-box": False, "content-box": False, "stroke-box": True, "border-box": True}
_LINES_SHOWN = 5


@dataclass(frozen=True, eq=False)
class Placed:
    """An element with all that it takes from above. `matrix` leads to the page's pixels."""

    element: Element
    matrix: Array
    size: Size
    visible: bool = True
    # The name of the `use` that copied it, and of the nearest group that has one.
    copy_name: str = ""
    group_name: str = ""
    # The elements that it inherits from, outermost first; for a copy, the `use` is among them.
    above: tuple[Element, ...] = ()


def name_of(element: Element) -> str:
    """Inkscape's label, Illustrator's name, the id or the title."""
    name = element.get_prefixed("label") or element.get("data-name") or element.get("id")
    titles = (child.text for child in element.children if child.tag == "title")
    return " ".join((name or next(titles, "")).split())


class SvgScene:
    def __init__(self, elements: list[Element]) -> None:
        self.elements = elements
        self.drawn: list[Placed] = []
        # What each `use` shows, and the matrix from the root's own coordinates to the page.
        self.targets: dict[Element, Element] = {}
        self.page = affine()
        # The transforms that depend on their element's own box, and so would change with an edit.
        self.boxed: dict[Element, Array] = {}
        self._root = elements[0]
        self._paints = Paints(elements)
        self._ids = {element.get("id"): element for element in reversed(elements)}
        self._styles = Styles(elements)
        self._ignored: dict[tuple[str, str], set[Element]] = defaultdict(set)
        self._within: list[Element] = []
        self._copies = 0
        # How many elements were skipped although they take up room.
        self._unmeasured = 0
        self._visit(Placed(self._root, affine(), coordinates.page_size(self._root)), None)

    def paint_of(self, placed: Placed) -> Paint:
        """Its stroke's width is that on the page."""
        return self._paints.of((*placed.above, placed.element), placed.size, placed.matrix)

    def ignore(self, element: Element, what: str, why: str = "") -> None:
        self._ignored[what, why].add(element)

    def ignored(self) -> list[str]:
        """Such as `2 images (lines 4, 9)`."""
        found = []
        for (what, why), elements in self._ignored.items():
            lines = sorted({element.line for element in elements})
            shown = ", ".join(map(str, lines[:_LINES_SHOWN]))
            if len(lines) > _LINES_SHOWN:
                shown += "…"
            place = f"lines {shown}" if len(lines) > 1 else f"line {shown}"
            found.append(f"{counted(len(elements), what)}{why} ({place})")
        if self._styles.unread:
            found.append(f"{counted(self._styles.unread, 'style rule')} that Batten cannot apply")
        return found

    def _visit(self, placed: Placed, use: Element | None) -> None:
        """`use` is the nearest one that is being expanded."""
        element = placed.element
        if use is not None:
            self._copies += 1
        if self._copies > MOST_COPIES:
            raise CurveError(f"its <use> elements expand to more than {MOST_COPIES:,} copies")
        if element.tag in _UNREAD:
            self._unmeasured += _UNREAD[element.tag] != "animation"
            return self.ignore(element, _UNREAD[element.tag])
        used_symbol = element.tag == "symbol" and self._within[-1] is use
        if element.tag not in (*DRAWN, *_GROUPS, "use") and not used_symbol:
            return None
        style = self._styles.of(element)
        visibility = style.get("visibility", "inherit")
        visible = visibility == "visible" or (
            placed.visible and visibility not in ("hidden", "collapse")
        )
        if _switched_off(style) or (element.tag in DRAWN and not visible):
            self._unmeasured += style.get("display") != "none"
            return self.ignore(
                element, "hidden " + ("group" if element.tag in _GROUPS else "shape")
            )
        for effect in style.keys() & _EFFECTS.keys():
            if style[effect] != "none":
                self.ignore(element, _EFFECTS[effect])
        boxed = "transform" in style and style.get("transform-box") in _OWN_BOXES
        if boxed and element is not self._root:
            return self._enter_boxed(replace(placed, visible=visible), use, style)
        matrix = self._transformed(placed, style)
        return self._enter(replace(placed, matrix=matrix, visible=visible), use)

    def _enter_boxed(self, placed: Placed, use: Element | None, style: Style) -> None:
        """The box is known only once the content is laid out, so that is transformed afterwards."""
        first, unmeasured = len(self.drawn), self._unmeasured
        self._enter(replace(placed, matrix=affine()), use)
        content, matrix = self.drawn[first:], placed.matrix
        if content and self._unmeasured > unmeasured:
            self.ignore(
                placed.element, "part", " of a transform-box that text or hidden shapes fill"
            )
        try:
            corner, size = self._box(content, _OWN_BOXES[style["transform-box"]])
            self.boxed[placed.element] = coordinates.transform(style, size, corner)
            matrix = matrix @ self.boxed[placed.element]
        except ValueError:
            self.ignore(placed.element, "unreadable transform")
        self.drawn[first:] = [replace(each, matrix=matrix @ each.matrix) for each in content]

    def _box(self, content: list[Placed], stroked: bool) -> tuple[Size, Size]:
        """The corner and size of the box round the outlines. Strokes count as if round."""
        corners: list[Array] = []
        for placed in content:
            paint = self.paint_of(placed)
            margin = paint.stroke_width / 2 if stroked and paint.stroke else 0
            for outline in outlines_of(placed.element, placed.size)[0]:
                controls = controls_of(outline)
                points = controls.points @ placed.matrix[:2, :2].T + placed.matrix[:2, 2]
                low, high = controls.shape(points).build()[0].bounds
                corners += [low - margin, high + margin]
        if not corners:
            return (0, 0), (0, 0)
        return tuple(np.min(corners, axis=0)), tuple(np.ptp(corners, axis=0))

    def _enter(self, placed: Placed, use: Element | None) -> None:
        """Take in an element that is shown and has its transform, and visit what is in it."""
        element = placed.element
        if element.tag in DRAWN:
            self.drawn.append(replace(placed, above=tuple(self._within)))
        try:
            inner = self._content(placed)
        except ValueError:
            return self.ignore(element, "element", " with an unreadable position or size")
        if element in self._within:
            raise CurveError(f"the <use> at line {(use or element).line} refers to itself")
        if len(self._within) >= DEEPEST:
            raise CurveError(f"its <use> elements are nested too deeply (over {DEEPEST} levels)")
        self._within.append(element)
        for child in inner:
            self._visit(child, element if element.tag == "use" else use)
        self._within.pop()
        return None

    def _transformed(self, placed: Placed, style: Style) -> Array:
        if "transform" in style:
            try:
                return placed.matrix @ coordinates.transform(style, placed.size)
            except ValueError:
                self.ignore(placed.element, "unreadable transform")
        return placed.matrix

    def _content(self, placed: Placed) -> list[Placed]:
        element, children = placed.element, placed.element.children
        if element.tag in DRAWN:
            children = [child for child in children if child.tag in _UNREAD]
        elif element.tag == "use":
            return self._copy(placed)
        elif element.tag == "switch":
            children = [child for child in children if _is_offered(child)][:1]
        elif element.tag in ("svg", "symbol"):
            placed = self._framed(placed)
        if children and element is not self._root:
            placed = replace(placed, group_name=name_of(element) or placed.group_name)
        return [replace(placed, element=child) for child in children]

    def _copy(self, placed: Placed) -> list[Placed]:
        use = placed.element
        link = use.link
        if not link.startswith("#") or link == "#" or link[1:] not in self._ids:
            external = link and not link.startswith("#")
            self.ignore(use, "link", " to another file" if external else " to nothing")
            return []
        matrix = placed.matrix @ affine(lengths(use, "x", "y", placed.size))
        name = placed.copy_name or name_of(use)
        self.targets[use] = self._ids[link[1:]]
        return [replace(placed, element=self.targets[use], matrix=matrix, copy_name=name)]

    def _framed(self, placed: Placed) -> Placed:
        element, matrix, size = placed.element, placed.matrix, placed.size
        if element is not self._root:
            # The `use` that shows a frame may give it another size.
            sizers = [self._within[-1], element] if self._within[-1].tag == "use" else [element]
            width, height = (
                svg_length(
                    next((e.get(side) for e in sizers if NUMBER.match(e.get(side))), "100%"), whole
                )
                for side, whole in zip(("width", "height"), size)
            )
            matrix, size = matrix @ affine(lengths(element, "x", "y", size)), (width, height)
        fit, inner = coordinates.viewport(element, size)
        if element is self._root:
            self.page = matrix @ fit
        return replace(placed, matrix=matrix @ fit, size=inner)


def _switched_off(style: Style) -> bool:
    opacity = NUMBER.match(style.get("opacity", ""))
    return style.get("display") == "none" or (opacity is not None and float(opacity[0]) <= 0)


def _is_offered(element: Element) -> bool:
    """Whether a `switch` may choose it: Illustrator puts its private data first."""
    languages = element.attributes.get("systemLanguage", "en").split(",")
    return (
        element.tag in (*DRAWN, *_GROUPS, *_UNREAD, "use")
        and "requiredExtensions" not in element.attributes
        and any(language.strip().startswith("en") for language in languages)
    )
