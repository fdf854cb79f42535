"""The plain colours that stand for an element's fill and stroke."""

import contextlib
import re
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.figure.palette import rgb
from curvecore.formats.svg.coordinates import NUMBER, Size, svg_length
from curvecore.formats.svg.style import Style, Styles
from curvecore.formats.svg.xml import Element

_INHERITED = {
    "fill": "black",
    "fill-rule": "nonzero",
    "fill-opacity": "1",
    "stroke": "none",
    "stroke-width": "1",
    "color": "black",
}
_PROPERTIES = frozenset((*_INHERITED, "stop-color"))
_URL = re.compile(r"""url\(\s*["']?#([^"')\s]+)""", re.IGNORECASE)
_HEX = re.compile("#[0-9a-fA-F]{6}")
# For a pattern, or a colour that cannot be read.
_GREY = "#808080"


class Paint(NamedTuple):
    fill: str
    even_odd: bool
    stroke: str
    stroke_width: float


class Paints:
    def __init__(self, elements: list[Element]) -> None:
        self._ids = {element.get("id"): element for element in reversed(elements)}
        # Colours are only a hint, so a style sheet that is too costly must not stop the reading.
        self._styles = Styles([], _PROPERTIES)
        with contextlib.suppress(CurveError):
            self._styles = Styles(elements, _PROPERTIES)
        self._colors: dict[str, str] = {}
        self._handed_down: dict[tuple[Element, ...], Style] = {(): _INHERITED}

    def of(self, lineage: tuple[Element, ...], size: Size, matrix: Array) -> Paint:
        """For the last of these elements, which inherits from the others."""
        style = self._style(lineage[-1], self._inherited(lineage[:-1]))
        fill, stroke = (
            self._color(style["color" if style[key].lower() == "currentcolor" else key])
            for key in ("fill", "stroke")
        )
        opacity = NUMBER.match(style["fill-opacity"])
        if lineage[-1].tag == "line" or (opacity and float(opacity[0]) <= 0):
            fill = ""
        width = 1.0
        with contextlib.suppress(ValueError):
            width = svg_length(style["stroke-width"], size[0])
        (a, b), (c, d) = matrix[:2, :2].tolist()
        width *= abs(a * d - b * c) ** 0.5
        return Paint(
            fill, style["fill-rule"] == "evenodd", stroke, width if 0 <= width < 1e100 else 1
        )

    def _inherited(self, lineage: tuple[Element, ...]) -> Style:
        if lineage not in self._handed_down:
            above = self._inherited(lineage[:-1])
            self._handed_down[lineage] = self._style(lineage[-1], above)
        return self._handed_down[lineage]

    def _style(self, element: Element, inherited: Style) -> Style:
        own = self._styles.as_written(element)
        return inherited | {
            key: value for key, value in own.items() if value not in ("", "inherit")
        }

    def _color(self, text: str) -> str:
        if text not in self._colors:
            link = _URL.match(text)
            self._colors[text] = self._gradient(link[1]) if link else _plain_color(text)
        return self._colors[text]

    def _gradient(self, name: str) -> str:
        """The mean of its stops, which it may take from another gradient."""
        seen = set[str]()
        while name in self._ids and name not in seen:
            seen.add(name)
            gradient = self._ids[name]
            stops = (self._styles.as_written(e) for e in gradient.children if e.tag == "stop")
            colors = [_plain_color(stop.get("stop-color", "black")) for stop in stops]
            if channels := [rgb(color) for color in colors if color]:
                return "#" + bytes(np.mean(channels, axis=0).round().astype(np.uint8)).hex()
            name = gradient.link.removeprefix("#")
        return _GREY


def _plain_color(text: str) -> str:
    if _HEX.fullmatch(text):
        return text.lower()
    from svgelements import Color

    if text.lower() in ("none", "transparent"):
        return ""
    try:
        color = Color(text.lower())
        return f"#{color.red:02x}{color.green:02x}{color.blue:02x}" if color.alpha else ""
    except (ValueError, TypeError, ArithmeticError):
        return _GREY
