"""A drawing's own unit and direction, in which people read and type its coordinates.

An SVG is stored in pixels with y up, whatever its author drew in. Only what is shown is converted.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from curvecore.analysis.hyperplanes import Line, Probe
from curvecore.arrays import Array
from curvecore.document.carrying import PointMap, carried
from curvecore.document.document import Document, Item
from curvecore.document.shape import Shape
from curvecore.document.typed import parse_number, parse_probe
from curvecore.document.units import MILLIMETRES, conversion
from curvecore.errors import CurveError

_PAGE_WIDTH = re.compile(
    r"""<(?:\w+:)?svg\b[^>]*?\s(?:width|height)\s*=\s*["']\s*[0-9.eE+-]+\s*(mm|cm|in)\s*["']"""
)
_ROOT = re.compile(r"<(?:\w+:)?svg\b")
_SPELLINGS = {'"': "in", "″": "in", "inch": "in", "µm": "um", "μm": "um", "µin": "uin"}
_LENGTH = re.compile(rf"[0-9.]+\s*(?:{'|'.join(MILLIMETRES)})\b")
_WITH_UNIT = re.compile(r"""(.*[0-9.)])\s*([a-zµμ]+|"|″)""", re.IGNORECASE)


@dataclass(frozen=True)
class Ruler:
    """A shown coordinate is the stored one times its axis' factor."""

    unit: str = ""
    factors: tuple[float, float] = (1.0, 1.0)

    @property
    def converts(self) -> bool:
        return self.factors != (1, 1)

    def factor(self, axis: int) -> float:
        return self.factors[axis] if axis < 2 else self.factors[0]

    def shown(self, value: float, axis: int = 0) -> float:
        """Converted, less the last digits, which hold only the rounding of the conversion."""
        factor = self.factor(axis)
        converted = value * factor + 0.0
        return converted if abs(factor) == 1 else float(f"{converted:.14g}")

    def shown_shape(self, shape: Shape) -> Shape:
        """For reading and copying only: the shape in the shown unit, with that in its labels."""
        if not self.unit:
            return shape
        shape, labels = shape.bent, tuple(map(self.titled, shape.axis_names))
        if self.converts:
            shape = carried(shape, PointMap(self._shown_points, np.diag(self.factors)[None]))
        return replace(shape, labels=labels)

    def _shown_points(self, points: Array) -> Array:
        return np.array([[self.shown(x, 0), self.shown(y, 1)] for x, y in points.tolist()])

    def tangent_factor(self, shape: Shape, axis: int) -> float:
        """A tangent is per unit of t, which some spacings make a length too."""
        if not self.converts or not len(shape):
            return 1.0
        ones = replace(shape, tangents=np.ones(shape.points.shape), lattice=None)
        scaled = carried(ones, PointMap.affine(np.diag(self.factors), np.zeros(2))).tangents
        assert scaled is not None
        return float(scaled[0, axis])

    def shown_probe(self, probe: Probe) -> Probe:
        if not self.converts or not isinstance(probe, Line):
            return probe
        return Line(*self._shown_points(np.array([probe.start, probe.end])))

    def parse_probe(self, text: str) -> Probe:
        """The stored probe for what was typed."""
        text = _LENGTH.sub(lambda length: repr(self.length(length[0])), text)
        return self.stored_probe(parse_probe(text))

    def stored_probe(self, probe: Probe) -> Probe:
        if not self.converts or not isinstance(probe, Line):
            return probe
        return Line(*np.divide([probe.start, probe.end], self.factors))

    def length(self, text: str) -> float:
        """In the shown unit, from text such as `12`, `12mm` or `0.5in`."""
        match = _WITH_UNIT.fullmatch(text.strip())
        unit = _SPELLINGS.get(match[2].lower(), match[2].lower()) if match else ""
        if match is None or unit not in MILLIMETRES:
            return parse_number(text)
        if not self.unit:
            raise CurveError(f"these coordinates have no unit, so leave out “{match[2]}”")
        return parse_number(match[1]) * conversion(unit, self.unit)

    def parse(self, text: str, axis: int = 0) -> float:
        """The stored coordinate for what was typed."""
        return self.length(text) / self.factor(axis) + 0.0

    def titled(self, name: str) -> str:
        unit = {"um": "µm", "uin": "µin"}.get(self.unit, self.unit)
        return f"{name} ({unit})" if unit and not name.endswith(")") else name


PLAIN = Ruler()


def ruler_for(document: Document, item: Item) -> Ruler:
    """A graph's axes are not lengths, so it keeps its numbers, even beside a drawing."""
    if not document.unit or not isinstance(item, Shape) or item.function:
        return PLAIN
    if not document.drawing or item.dimension != 2:
        return Ruler(document.unit)
    unit = _page_unit(document.drawing) or document.unit
    factor = conversion(document.unit, unit)
    return Ruler(unit, (factor, -factor))


@lru_cache(maxsize=2)
def _page_unit(svg: str) -> str:
    root = _ROOT.search(svg)
    match = _PAGE_WIDTH.match(svg, root.start()) if root else None
    return match[1] if match else ""
