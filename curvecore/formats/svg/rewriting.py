"""A drawing's text with some elements changed, and every other character as it was."""

import re
from collections.abc import Callable, Iterator, Mapping

from curvecore.arrays import Array
from curvecore.formats.svg.changes import REMOVED, UNCHANGED, Change, Plan, Variant
from curvecore.formats.svg.scene import SvgScene
from curvecore.formats.svg.style import Styles
from curvecore.formats.svg.tags import Tag, attribute
from curvecore.formats.svg.xml import Element, parse_svg, start_tag_end
from curvecore.reports.wording import counted

_GEOMETRY = {
    "path": (),
    "rect": ("x", "y", "width", "height", "rx", "ry"),
    "circle": ("cx", "cy", "r"),
    "ellipse": ("cx", "cy", "rx", "ry"),
    "line": ("x1", "y1", "x2", "y2"),
    "polyline": ("points",),
    "polygon": ("points",),
}
# From these Inkscape would make the old outline again.
_RECIPES = ("sodipodi:type", "sodipodi:nodetypes", "inkscape:original-d", "inkscape:path-effect")
_STRAIGHT = {
    "line": re.compile(r"M(\S+) (\S+) L(\S+) (\S+)"),
    "polyline": re.compile(r"M\S+ \S+(?: L\S+ \S+)+"),
    "polygon": re.compile(r"M\S+ \S+(?: L\S+ \S+)+ Z"),
}
_NO_MARKERS = ["marker-start:none", "marker-mid:none", "marker-end:none"]
# A copy goes on referring to the original's definitions, and a second sheet would reorder rules.
_NOT_COPIED = ("defs", "style", "script", "metadata")
# What these properties are where nothing sets them. Any other that a shape can have is inherited.
_INITIAL = {
    "opacity": "1",
    "display": "inline",
    "mix-blend-mode": "normal",
    "isolation": "auto",
    "transform-origin": "0 0",
    "transform-box": "view-box",
} | dict.fromkeys(("clip-path", "mask", "filter", "transform", "vector-effect"), "none")


def id_maker(taken: set[str]) -> Callable[[str], str]:
    """Turns a name into an id that is not yet taken."""

    def new_id(name: str) -> str:
        stem = re.sub(r"[^\w.-]+", "-", name).strip("-")
        stem = stem if stem[:1].isalpha() else f"shape-{stem}".rstrip("-")
        found, number = stem, 1
        while found in taken:
            number += 1
            found = f"{stem}-{number}"
        taken.add(found)
        return found

    return new_id


class Rewriter:
    def __init__(self, text: str, scene: SvgScene, plan: Plan) -> None:
        self.notes: list[str] = []
        self._content, self._elements, self._plan = (
            text.encode(errors="replace"),
            scene.elements,
            plan,
        )
        self._root = scene.elements[0]
        self._boxed = {e: matrix for e, matrix in scene.boxed.items() if e in plan.touched}
        self.prefix = self._tag(self._root).prefix
        self.new_id = id_maker({element.get("id") for element in scene.elements})
        self._has_markers = any(element.tag == "marker" for element in scene.elements)
        # Clip paths, masks and text can refer to an outline, and need it even once it is gone.
        drawn = {e for placed in scene.drawn for e in placed.above if e.tag == "use"}
        self._needed = {e.link[1:] for e in scene.elements if e.link and e not in drawn}
        self._names = [self.new_id(f"{each.target.get('id')}-copy") for each in plan.variants]
        self._chunks: list[str] = []
        self._renamed = False
        # For each element that is written, the one that it was made from.
        self._sources: list[Element | None] = []

    def text(self, additions: list[str]) -> str:
        """`additions` are empty elements to put on top of the drawing."""
        root = self._root
        self._chunks, self._sources = [self._text(0, start_tag_end(self._content, root))], [root]
        self._children(root, self._plan.changes, copying=False)
        for variant, name in zip(self._plan.variants, self._names):
            self._variant(variant, name)
        for addition in additions:
            self._open(f"{addition}\n")
        self._chunks.append(self._text(root.inner_end, len(self._content)))
        text = "".join(self._chunks)
        if not any(element.tag == "style" for element in self._elements):
            return text
        styles = Styles(self._elements, None)
        if styles.unread and (self._renamed or self._sources != self._elements):
            self.notes.append(
                f"Batten cannot apply {counted(styles.unread, 'style rule')}, "
                "so check that the edited shapes have kept their look."
            )
        return _restyled(text, self._sources, styles)

    def _text(self, start: int, end: int) -> str:
        return self._content[start:end].decode()

    def _tag(self, element: Element) -> Tag:
        return Tag(self._text(element.start, start_tag_end(self._content, element)))

    def _open(self, tag: str, source: Element | None = None) -> None:
        self._chunks.append(tag)
        self._sources.append(source)

    def _children(self, parent: Element, changes: Mapping[Element, Change], copying: bool) -> None:
        done = start_tag_end(self._content, parent)
        for child in parent.children:
            self._chunks.append(self._text(done, child.start))
            if not (copying and child.tag in _NOT_COPIED):
                self._element(child, changes, copying)
            done = child.end
        self._chunks.append(self._text(done, parent.inner_end))

    def _element(
        self, element: Element, changes: Mapping[Element, Change], copying: bool, name: str = ""
    ) -> None:
        """Copies and twins have no id, since ids are unique; `name` gives one a new id."""
        change = changes.get(element, UNCHANGED)
        gone = change == REMOVED or change.hidden
        if gone and not copying and element.get("id") and element.get("id") in self._needed:
            self._open(f"<{self.prefix}defs>")
            self._element(element, {}, copying)
            self._chunks.append(f"</{self.prefix}defs>")
            return
        for twin, data in enumerate(change.data):
            tag = self._tag(element)
            style = ["display:none"] if change.hidden else []
            if data is not None:
                style += self._reshape(tag, element, data)
            if element in self._boxed:
                style += _fix_transform(tag, self._boxed[element])
            tag.add_style(element, style)
            if change.variant is not None:
                for key in element.attributes:
                    if key.rpartition(":")[2] == "href":
                        tag.set(key, f"#{self._names[change.variant]}")
            if name:
                tag.set("id", name)
            elif copying or twin:
                tag.remove("id")
            self._open(str(tag), element)
            self._children(element, changes, copying or twin > 0)
            if element.inner_end < element.end:
                ending = self._text(element.inner_end, element.end)
                self._chunks.append(ending if data is None else f"</{tag.name}>")

    def _reshape(self, tag: Tag, element: Element, data: str) -> list[str]:
        """Give the tag its new outline. Returns the style that it then needs to keep its look."""
        kind = element.tag
        tag.remove(*_RECIPES)
        if kind in _STRAIGHT and (straight := _STRAIGHT[kind].fullmatch(data)):
            values = straight.groups() or [re.sub("[ML]| Z", "", data)]
            for key, value in zip(_GEOMETRY[kind], values):
                tag.set(key, value)
            return []
        self._renamed = self._renamed or kind != "path"
        tag.name = f"{tag.prefix}path"
        tag.remove(*_GEOMETRY[kind])
        tag.set("d", data)
        if kind == "line":
            return ["fill:none"]
        # A path shows the markers that it inherits, which these do not.
        return _NO_MARKERS if self._has_markers and kind in ("rect", "circle", "ellipse") else []

    def _variant(self, variant: Variant, name: str) -> None:
        target, declared = variant.target, dict[str, str]()
        for above in _ancestors(target):
            declared = {
                k: v for k, v in above.attributes.items() if k.startswith("xmlns:")
            } | declared
        spaces = (attribute(k, v) for k, v in declared.items() if self._root.attributes.get(k) != v)
        self._open(f"<{' '.join((f'{self.prefix}defs', *spaces))}>")
        if len(variant.changes.get(target, UNCHANGED).data) > 1:
            self._open(f"<{self.prefix}g {attribute('id', name)}>")
            self._element(target, variant.changes, copying=True)
            self._chunks.append(f"</{self.prefix}g>")
        else:
            self._element(target, variant.changes, copying=True, name=name)
        self._chunks.append(f"</{self.prefix}defs>\n")


def _fix_transform(tag: Tag, matrix: Array) -> list[str]:
    """Free a transform from its element's box, which an edit moves. Returns the style for that."""
    fixed = f"matrix({','.join(f'{value + 0.0:.15g}' for value in matrix[:2].T.flat)})"
    # As an attribute too, for programs that take no transform from a style.
    tag.set("transform", fixed)
    tag.remove("transform-origin")
    return [f"transform:{fixed}", "transform-origin:0 0", "transform-box:view-box"]


def _ancestors(element: Element) -> Iterator[Element]:
    while element.parent is not None:
        element = element.parent
        yield element


def _restyled(text: str, sources: list[Element | None], before: Styles) -> str:
    """The drawing with a `style` on each element that the sheets now treat unlike its source.

    `sources` has an entry for each element of the text. One with no source is kept from all rules.
    """
    elements, content = parse_svg(text, []), text.encode(errors="replace")
    after, bare = Styles(elements, None), Styles([], None)
    chunks, done = [], 0
    for element, source in zip(elements, sources, strict=True):
        old = before.from_sheets(source) if source else {}
        new = after.from_sheets(element)
        wanted = before.as_written(source) if source else bare.as_written(element)
        if source is not None:
            # What was put into the element's own style on purpose has the last word.
            own = bare.as_written(source)
            wanted = wanted | {k: v for k, v in bare.as_written(element).items() if own.get(k) != v}
        declarations = []
        for key in sorted(key for key in old | new if old.get(key) != new.get(key)):
            value = wanted.get(key, _INITIAL.get(key, "inherit"))
            if after.as_written(element).get(key) != value:
                priority = " !important" if "!" in new.get(key, "") else ""
                declarations.append(f"{key}:{value}{priority}")
        if declarations:
            end = start_tag_end(content, element)
            tag = Tag(content[element.start : end].decode())
            tag.add_style(element, declarations)
            chunks += [content[done : element.start], str(tag).encode()]
            done = end
    return b"".join([*chunks, content[done:]]).decode()
