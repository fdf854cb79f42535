"""Paths and basic shapes as chains of exact Bézier segments. A point is x + iy."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from curvecore.arrays import MOST_POINTS
from curvecore.errors import CurveError
from curvecore.formats.segments import Segment, Subpath, arc_segments, direction
from curvecore.formats.svg.coordinates import NUMBER, Size, length, lengths
from curvecore.formats.svg.xml import Element

DRAWN = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
_SUBPATH = re.compile(r"(?=.)[\s,]*[Mm]?[^MmZz]*[Zz]?", re.DOTALL)
_QUARTER_WEIGHT = math.sqrt(0.5)
# Relative commands add up rounding, which must not leave a sliver for Z to close.
_CLOSED_WITHIN = 1e-13


class SubpathText(NamedTuple):
    """A stretch of path data."""

    text: str
    start: complex
    # Its place among the element's outlines; None if it has no length.
    outline: int | None


def subpaths_of(data: str) -> list[SubpathText]:
    """Path data cut before each move and after each close. What follows an error is not cut."""
    pen, count = _Pen(), 0
    subpaths: list[SubpathText] = []
    for found in _SUBPATH.finditer(data):
        text, before = found[0], len(pen.outlines)
        try:
            _path(text, pen)
        except (ValueError, ArithmeticError):
            text = data[found.start() :]
        if any(outline.segments for outline in pen.outlines[before:]):
            subpaths.append(SubpathText(text, pen.origin, count))
            count += 1
        else:
            subpaths.append(SubpathText(text, pen.origin, None))
        if text != found[0]:
            break
    return subpaths


def outlines_of(element: Element, size: Size) -> tuple[list[Subpath], bool]:
    """The subpaths that have any length, and whether they were read without error."""
    pen = _Pen()
    try:
        _draw(element, size, pen)
        whole = True
    except CurveError:
        raise
    except (ValueError, ArithmeticError):
        whole = False
    return [outline for outline in pen.outlines if outline.segments], whole


def _draw(element: Element, size: Size, pen: "_Pen") -> None:
    match element.tag:
        case "path":
            _path(element.get("d"), pen)
        case "line":
            pen.move(lengths(element, "x1", "y1", size))
            pen.line(lengths(element, "x2", "y2", size))
        case "polyline" | "polygon":
            _polyline(element.get("points"), element.tag == "polygon", pen)
        case "rect":
            x, y = lengths(element, "x", "y", size)
            width, height = lengths(element, "width", "height", size)
            rx, ry = _radii(element, size)
            if width > 0 and height > 0:
                _rectangle(x, y, width, height, min(rx, width / 2), min(ry, height / 2), pen)
        case "circle":
            radius = length(element.get("r") or "0", math.hypot(*size) / math.sqrt(2))
            _ellipse(complex(*lengths(element, "cx", "cy", size)), radius, radius, pen)
        case "ellipse":
            _ellipse(complex(*lengths(element, "cx", "cy", size)), *_radii(element, size), pen)


def _radii(element: Element, size: Size) -> Size:
    """One that is missing takes the other's value."""
    rx, ry = lengths(element, "rx", "ry", size, "-1")
    return (rx if rx >= 0 else max(ry, 0)), (ry if ry >= 0 else max(rx, 0))


def _path(data: str, pen: "_Pen") -> None:
    from svgelements import SVGLexicalParser

    if data == "none":
        return
    lexer = SVGLexicalParser()
    # The lexer overlooks some commands that lack numbers, and stops at a number such as `5.`
    bare = re.search(r"[VAa](?![\s,]*[-+.0-9])", data)
    lexer.parse(pen, re.sub(r"(?<=[0-9])\.(?![0-9])", ".0", data[: bare.start()] if bare else data))
    if bare or lexer.pos < lexer.limit:
        raise ValueError("not a path command")


def _polyline(text: str, closed: bool, pen: "_Pen") -> None:
    stray = re.search(r"[^\s,0-9.eE+-]", text)
    numbers = [float(found) for found in NUMBER.findall(text[: stray.start()] if stray else text)]
    for index, point in enumerate(zip(numbers[::2], numbers[1::2])):
        (pen.line if index else pen.move)(point)
    if closed and pen.outlines:
        pen.closed()
    if stray or len(numbers) % 2:
        raise ValueError("not pairs of numbers")


def _rectangle(
    x: float, y: float, width: float, height: float, rx: float, ry: float, pen: "_Pen"
) -> None:
    rx, ry = (rx, ry) if rx and ry else (0, 0)
    right, bottom = x + width, y + height
    corners = (complex(right, y), complex(right, bottom), complex(x, bottom), complex(x, y))
    steps = (rx, ry * 1j, -rx, -ry * 1j, rx)
    straight = (2 * rx < width, 2 * ry < height)
    pen.move((x + rx, y))
    for side, corner in enumerate(corners):
        if straight[side % 2]:
            pen.add(corner - steps[side])
        pen.add(corner, corner + steps[side + 1], weight=_QUARTER_WEIGHT)
    pen.closed()


def _ellipse(centre: complex, rx: float, ry: float, pen: "_Pen") -> None:
    if rx > 0 and ry > 0:
        spokes = (rx, ry * 1j, -rx, -ry * 1j, rx)
        pen.move((centre.real + rx, centre.imag))
        for last, spoke in pairwise(spokes):
            pen.add(centre + last + spoke, centre + spoke, weight=_QUARTER_WEIGHT)
        pen.closed()


def _point(pair: object) -> complex:
    """The lexer hands on None or a letter where numbers are missing."""
    if not isinstance(pair, tuple) or None in pair:
        raise ValueError("a coordinate is missing")
    return complex(*pair)


class _Position(NamedTuple):
    x: float
    y: float


class _Pen:
    """Receives the commands of svgelements' path lexer, which has made the points absolute.

    Taking them here keeps arcs exact, and leaves whatever came before an error drawn.
    """

    def __init__(self) -> None:
        self.outlines: list[Subpath] = []
        # Where the present subpath starts, and where the pen is.
        self.origin = self._at = 0j
        self._last: tuple[complex, ...] = ()

    @property
    def current_point(self) -> _Position:
        return _Position(self._at.real, self._at.imag)

    def start(self) -> None:
        self._last = ()

    end = start

    def add(self, *points: complex, weight: float = 1.0, continues: bool = False) -> None:
        if not self.outlines:
            raise ValueError("a path must begin with a move")
        if self.outlines[-1].closed:
            self.outlines.append(Subpath())
        segments, self._last = self.outlines[-1].segments, (self._at, *points)
        if self._last.count(self._at) < len(self._last):
            segments.append(Segment(self._last, weight, continues))
        if len(segments) > MOST_POINTS:
            raise CurveError(f"a path has more than the limit of {MOST_POINTS:,} points")
        self._at = points[-1]

    def move(self, to: object, relative: bool = False) -> None:
        self.origin = self._at = _point(to)
        self._last = ()
        self.outlines.append(Subpath())

    def closed(self, relative: bool = False) -> None:
        segments = self.outlines[-1].segments if self.outlines else []
        reach = max((abs(segment.points[0]) for segment in segments), default=0)
        if segments and abs(self._at - self.origin) <= _CLOSED_WITHIN * reach:
            self._at = self.origin
        self.add(self.origin)
        self.outlines[-1].closed = True

    def line(self, to: object, relative: bool = False) -> None:
        self.add(_point(to))

    def horizontal(self, x: float | None, relative: bool) -> None:
        self.add(_point((x, self._at.imag)) + (self._at.real if relative else 0))

    def vertical(self, y: float | None, relative: bool) -> None:
        self.add(_point((self._at.real, y)) + (self._at.imag * 1j if relative else 0))

    def cubic(self, *points: object, relative: bool) -> None:
        self.add(*map(_point, points))

    quad = cubic

    def smooth_cubic(self, *points: object, relative: bool) -> None:
        follows = len(self._last) == len(points) + 2
        self.add(2 * self._at - self._last[-2] if follows else self._at, *map(_point, points))

    smooth_quad = smooth_cubic

    def arc(
        self,
        rx: float,
        ry: float,
        rotation: float,
        large: bool,
        sweep: bool,
        to: object,
        relative: bool,
    ) -> None:
        """The centre is found where the ellipse is a unit circle."""
        if None in (rx, ry, rotation, large, sweep):
            raise ValueError("an arc's number is missing")
        end, axis, rx, ry = _point(to), direction(math.radians(rotation)), abs(rx), abs(ry)
        if end == self._at or not (rx and ry):
            self.add(end)
            return
        half = (end - self._at) / 2 / axis
        half = complex(half.real / rx, half.imag / ry)
        # Radii that are too small grow until they reach; the square root would magnify rounding.
        sine = 1.0 if abs(half) > 1 - 1e-14 else abs(half)
        spread = math.pi - math.asin(sine) if large else math.asin(sine)
        forward = 1j if sweep else -1j
        outward = -half - half / sine * forward * math.cos(spread)
        first, second = (
            complex(z.real * rx, z.imag * ry) * axis for z in (outward, outward * forward)
        )
        for conic in arc_segments((self._at, end), self._at - first, (first, second), 2 * spread):
            self.add(*conic.points[1:], weight=conic.weight, continues=conic.continues)
        self._last = ()
