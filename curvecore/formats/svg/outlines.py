"""Paths and basic shapes as chains of exact Bézier segments. A point is x + iy."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from curvecore.arrays import MOST_POINTS
from curvecore.errors import CurveError
from curvecore.formats.segments import Segment, Subpath, arc_segments, direction
from curvecore.formats.svg.coordinates import NUMBER, Size, lengths, svg_length
from curvecore.formats.svg.xml import Element

DRAWN = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
_SUBPATH = re.compile(r"(?=.)[\s,]*[Mm]?[^MmZz]*[Zz]?", re.DOTALL)
_COMMAND = re.compile(r"([MZLHVCSQTAmzlhvcsqta])")
# A number, or else the stray character at which reading must stop.
_WORD = re.compile(rf"{NUMBER.pattern}|[^\s,]")
# An arc's two flags are single digits, and need nothing between them and the next number.
_GAPPED = rf"[\s,]*+((?>{NUMBER.pattern}))"
_ARC = re.compile(rf"{_GAPPED * 3}[\s,]*+([01])[\s,]*+([01]){_GAPPED * 2}[\s,]*+")
# How many numbers each command takes.
_COUNTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7, "Z": 0}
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
            pen.move(complex(*lengths(element, "x1", "y1", size)))
            pen.add(complex(*lengths(element, "x2", "y2", size)))
        case "polyline" | "polygon":
            _polyline(element.get("points"), element.tag == "polygon", pen)
        case "rect":
            x, y = lengths(element, "x", "y", size)
            width, height = lengths(element, "width", "height", size)
            rx, ry = _radii(element, size)
            if width > 0 and height > 0:
                _rectangle(x, y, width, height, min(rx, width / 2), min(ry, height / 2), pen)
        case "circle":
            radius = svg_length(element.get("r") or "0", math.hypot(*size) / math.sqrt(2))
            _ellipse(complex(*lengths(element, "cx", "cy", size)), radius, radius, pen)
        case "ellipse":
            _ellipse(complex(*lengths(element, "cx", "cy", size)), *_radii(element, size), pen)


def _radii(element: Element, size: Size) -> Size:
    """One that is missing takes the other's value."""
    rx, ry = lengths(element, "rx", "ry", size, "-1")
    return (rx if rx >= 0 else max(ry, 0)), (ry if ry >= 0 else max(rx, 0))


def _path(data: str, pen: "_Pen") -> None:
    """As in a browser, all that comes before an error is drawn."""
    if data == "none":
        return
    before, *commands = _COMMAND.split(data)
    if _WORD.search(before):
        raise ValueError("not a path command")
    for letter, arguments in zip(commands[::2], commands[1::2]):
        command, relative = letter.upper(), letter.islower()
        words = _arc_words(arguments) if command == "A" else _WORD.findall(arguments)
        count = _COUNTS[command]
        if command == "Z":
            pen.close()
            if words:
                raise ValueError("a close takes no numbers")
            continue
        for first in range(0, max(len(words), 1), count):
            numbers = list(map(float, words[first : first + count]))
            if len(numbers) < count:
                raise ValueError("a number is missing")
            # More pairs after a move are lines.
            _follow("L" if first and command == "M" else command, numbers, relative, pen)


def _arc_words(arguments: str) -> list[str]:
    """The numbers of whole arcs, and then anything that is left as one bad word."""
    words, at = list[str](), 0
    while found := _ARC.match(arguments, at):
        words += found.groups()
        at = found.end()
    return [*words, arguments[at:]] if at < len(arguments) else words


def _follow(command: str, numbers: list[float], relative: bool, pen: "_Pen") -> None:
    base = pen.at if relative else 0j
    if command == "H":
        pen.add(complex(base.real + numbers[0], pen.at.imag))
    elif command == "V":
        pen.add(complex(pen.at.real, base.imag + numbers[0]))
    elif command == "A":
        rx, ry, degrees, large, sweep, x, y = numbers
        pen.arc(abs(rx), abs(ry), degrees, large == 1, sweep == 1, base + complex(x, y))
    else:
        points = [base + point for point in map(complex, numbers[::2], numbers[1::2])]
        if command == "M":
            pen.move(*points)
        elif command in "ST":
            pen.add_smooth(*points)
        else:
            pen.add(*points)


def _polyline(text: str, closed: bool, pen: "_Pen") -> None:
    stray = re.search(r"[^\s,0-9.eE+-]", text)
    numbers = [float(found) for found in NUMBER.findall(text[: stray.start()] if stray else text)]
    for index, point in enumerate(map(complex, numbers[::2], numbers[1::2])):
        (pen.add if index else pen.move)(point)
    if closed and pen.outlines:
        pen.close()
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
    pen.move(complex(x + rx, y))
    for side, corner in enumerate(corners):
        if straight[side % 2]:
            pen.add(corner - steps[side])
        pen.add(corner, corner + steps[side + 1], weight=_QUARTER_WEIGHT)
    pen.close()


def _ellipse(centre: complex, rx: float, ry: float, pen: "_Pen") -> None:
    if rx > 0 and ry > 0:
        spokes = (rx, ry * 1j, -rx, -ry * 1j, rx)
        pen.move(centre + rx)
        for last, spoke in pairwise(spokes):
            pen.add(centre + last + spoke, centre + spoke, weight=_QUARTER_WEIGHT)
        pen.close()


class _Pen:
    """Collects subpaths from commands whose points are absolute."""

    def __init__(self) -> None:
        self.outlines: list[Subpath] = []
        # Where the present subpath starts, and where the pen is.
        self.origin = self.at = 0j
        # The points of the last segment, for a smooth one to follow.
        self._last: tuple[complex, ...] = ()

    def add(self, *points: complex, weight: float = 1.0, continues: bool = False) -> None:
        if not self.outlines:
            raise ValueError("a path must begin with a move")
        if self.outlines[-1].closed:
            self.outlines.append(Subpath())
        segments, self._last = self.outlines[-1].segments, (self.at, *points)
        if self._last.count(self.at) < len(self._last):
            segments.append(Segment(self._last, weight, continues))
        if len(segments) > MOST_POINTS:
            raise CurveError(f"a path has more than the limit of {MOST_POINTS:,} points")
        self.at = points[-1]

    def add_smooth(self, *points: complex) -> None:
        """Its first handle mirrors the last one, if that was of a curve of the same degree."""
        follows = len(self._last) == len(points) + 2
        self.add(2 * self.at - self._last[-2] if follows else self.at, *points)

    def move(self, to: complex) -> None:
        self.origin = self.at = to
        self._last = ()
        self.outlines.append(Subpath())

    def close(self) -> None:
        segments = self.outlines[-1].segments if self.outlines else []
        reach = max((abs(segment.points[0]) for segment in segments), default=0)
        if segments and abs(self.at - self.origin) <= _CLOSED_WITHIN * reach:
            self.at = self.origin
        self.add(self.origin)
        self.outlines[-1].closed = True

    def arc(
        self, rx: float, ry: float, degrees: float, large: bool, sweep: bool, end: complex
    ) -> None:
        """The centre is found where the ellipse is a unit circle."""
        axis = direction(math.radians(degrees))
        if end == self.at or not (rx and ry):
            self.add(end)
            return
        half = (end - self.at) / 2 / axis
        half = complex(half.real / rx, half.imag / ry)
        # Radii that are too small grow until they reach; the square root would magnify rounding.
        sine = 1.0 if abs(half) > 1 - 1e-14 else abs(half)
        spread = math.pi - math.asin(sine) if large else math.asin(sine)
        forward = 1j if sweep else -1j
        outward = -half - half / sine * forward * math.cos(spread)
        first, second = (
            complex(z.real * rx, z.imag * ry) * axis for z in (outward, outward * forward)
        )
        for conic in arc_segments((self.at, end), self.at - first, (first, second), 2 * spread):
            self.add(*conic.points[1:], weight=conic.weight, continues=conic.continues)
        self._last = ()
