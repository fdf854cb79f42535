"""The part of CSS that decides whether an SVG element shows, where, and in what colours."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from curvecore.errors import CurveError
from curvecore.formats.svg.xml import Element

Style: TypeAlias = dict[str, str]

_PLACEMENT = frozenset(
    ("display", "visibility", "opacity", "transform", "transform-origin", "transform-box")
) | {"clip-path", "mask", "filter", "marker", "marker-start", "marker-mid", "marker-end"}
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|<!--|-->", re.DOTALL)
_SELECTOR_PART = re.compile(
    r"""(?P<name>[#.]?[\w-]+|\*)
      | \[\s*(?P<key>[\w\\:|*-]+)\s*(?:=\s*(?P<value>"[^"]*"|'[^']*'|[\w-]+)\s*)?\]
      | (?P<combinator>\s*>\s*|\s+)""",
    re.VERBOSE,
)
_MOST_MATCHING = 5_000_000


class Styles:
    """The cascade of attributes, style sheets and `style`; inheritance is the caller's.

    Only the given `properties` are followed, or all if that is None.
    """

    def __init__(
        self, elements: list[Element], properties: frozenset[str] | None = _PLACEMENT
    ) -> None:
        self._properties = properties
        # Rules that would matter, but under a selector or a condition that is not understood.
        self.unread = 0
        self._elements = elements
        self._work = 0
        self._named: dict[str, list[Element]] = defaultdict(list)
        self._ruled: dict[Element, list[tuple[tuple[int, ...], Style]]] = defaultdict(list)
        self._known: dict[Element, Style] = {}
        sheets = (element.text for element in elements if element.tag == "style")
        for selectors, body in (rule for sheet in sheets for rule in self._rules(sheet)):
            if declared := self._declarations(body):
                for selector in selectors.split(","):
                    self._apply(selector.strip(), declared)

    def of(self, element: Element) -> Style:
        """In lower case."""
        return {key: value.lower() for key, value in self.as_written(element).items()}

    def as_written(self, element: Element) -> Style:
        if element not in self._known:
            style = {key: element.get(key) for key in element.attributes if self._follows(key)}
            if element in self._ruled or "style" in element.attributes:
                own = self._declarations(element.get("style"))
                style |= _cascade([self.from_sheets(element), own])
            self._known[element] = {key: v.partition("!")[0].strip() for key, v in style.items()}
        return self._known[element]

    def from_sheets(self, element: Element) -> Style:
        """What the style sheets alone give it, with any `!important` left on."""
        rules = sorted(self._ruled.get(element, ()), key=lambda rule: rule[0])
        return _cascade([declared for _, declared in rules])

    def _follows(self, key: str) -> bool:
        return bool(key) if self._properties is None else key in self._properties

    def _declarations(self, text: str) -> Style:
        pairs = (entry.partition(":") for entry in _COMMENT.sub("", text).split(";"))
        declared = ((key.strip().lower(), value.strip()) for key, _, value in pairs)
        return _cascade([{key: value} for key, value in declared if self._follows(key)])

    def _rules(self, sheet: str) -> Iterator[tuple[str, str]]:
        heads: list[str] = []
        conditions: list[bool] = [True]
        for before, brace in re.findall(r"([^{}]*)([{}]|\Z)", _COMMENT.sub("", sheet)):
            if brace == "{":
                heads.append(before.rpartition(";")[2].strip())
                always = re.fullmatch(r"@media\s+(all|screen)|[^@]*", heads[-1])
                conditions.append(conditions[-1] and always is not None)
            elif brace and heads:
                head = heads.pop()
                if conditions.pop():
                    yield head, before
                elif self._declarations(before) and head[:1] != "@":
                    self.unread += 1

    def _apply(self, selector: str, declared: Style) -> None:
        parts = list(_SELECTOR_PART.finditer(selector))
        if not parts or sum(len(part[0]) for part in parts) != len(selector):
            self.unread += 1
            return
        chosen: set[Element] = set()
        context, direct, fresh = None, False, True
        for part in parts:
            if part["combinator"]:
                context, direct, fresh = chosen, ">" in part[0], True
                continue
            found = self._having(part)
            self._spend(len(found))
            if fresh:
                chosen = {e for e in found if context is None or self._under(e, context, direct)}
            else:
                chosen = chosen.intersection(found)
            fresh = False
        starts = [part[0][0] for part in parts if not part["combinator"] and part[0] != "*"]
        specificity = (starts.count("#"), starts.count(".") + starts.count("["), len(starts))
        for element in chosen:
            self._ruled[element].append((specificity, declared))

    def _having(self, part: re.Match[str]) -> list[Element]:
        if part["key"]:
            self._spend(len(self._elements))
            key = re.split("[:|]", part["key"])[-1]
            values = ((e, e.get(key) or e.get_prefixed(key)) for e in self._elements)
            wanted = part["value"] and part["value"].strip("\"'")
            return [e for e, value in values if (value == wanted if wanted else value)]
        if not self._named:
            for element in self._elements:
                classes = (f".{name}" for name in element.get("class").split())
                for name in ("*", element.tag, f"#{element.get('id')}", *classes):
                    self._named[name].append(element)
        return self._named[part["name"]]

    def _under(self, element: Element, context: set[Element], direct: bool) -> bool:
        above = element.parent
        while not direct and above is not None and above not in context:
            self._spend(1)
            above = above.parent
        return above in context

    def _spend(self, steps: int) -> None:
        self._work += steps
        if self._work > _MOST_MATCHING:
            raise CurveError("its style sheet has too many rules for so many elements")


def _cascade(layers: list[Style]) -> Style:
    """The later layer wins, unless only the earlier one is important."""
    style: Style = {}
    for layer in layers:
        for key, value in layer.items():
            if "!" in value or "!" not in style.get(key, ""):
                style[key] = value
    return style
