"""Outlines as the text of a path's `d`."""

import cmath
import math
import re
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from curvecore.formats.segments import Segment, Subpath
from curvecore.formats.svg.coordinates import NUMBER
from curvecore.formats.svg.outlines import subpaths_of
from curvecore.numerics.syntax import number_text

# Few enough to hide the rounding of a transform and its inverse.
_DIGITS = 11
_COMMANDS = {2: "L", 3: "Q", 4: "C"}
_RELATIVE_MOVE = re.compile(rf"[\s,]*m\s*{NUMBER.pattern}[\s,]*{NUMBER.pattern}[\s,]*")


def number_writer(size: float) -> Callable[[float], str]:
    """Writes the coordinates of something of this size."""
    decimals = _DIGITS - math.ceil(math.log10(size or 1))
    return lambda value: number_text(round(float(value), decimals))


def size_of(outline: Subpath) -> float:
    start = outline.segments[0].points[0]
    return max(abs(point - start) for segment in outline.segments for point in segment.points)


def path_data(outline: Subpath) -> str:
    """One subpath, in absolute commands."""
    segments, number = outline.segments, number_writer(size_of(outline))

    def pair(point: complex) -> str:
        return f"{number(point.real)} {number(point.imag)}"

    words = [f"M{pair(segments[0].points[0])}"]
    if outline.closed and segments[-1].is_line:
        segments = segments[:-1]
    arcs = [_Arc.of(segment) if segment.is_arc else None for segment in segments]
    turned = 0.0
    for segment, arc, following in zip(segments, arcs, [*arcs[1:], None]):
        if arc is None:
            words.append(_COMMANDS[len(segment.points)] + " ".join(map(pair, segment.points[1:])))
            continue
        turned += arc.angle
        # One command cannot make a whole turn.
        room = math.tau - 1e-3 - turned
        if segment.continues and following and following.angle < room and arc.goes_on_as(following):
            continue
        radii = f"{number(arc.major)} {number(arc.minor)} {number_writer(90)(arc.degrees)}"
        flags = f"{int(turned > math.pi + 1e-9)} {int(arc.sweep)}"
        words.append(f"A{radii} {flags} {pair(segment.points[-1])}")
        turned = 0.0
    return " ".join([*words, "Z"] if outline.closed else words)


class _Arc(NamedTuple):
    centre: complex
    major: float
    minor: float
    degrees: float
    sweep: bool
    # How far it turns, where the ellipse is squeezed into a circle.
    angle: float

    @classmethod
    def of(cls, segment: Segment) -> "_Arc":
        (start, middle, end), cosine = segment.points, segment.weight
        sine, chord_middle = math.sqrt(1 - cosine**2), (start + end) / 2
        # Two conjugate radii: to the middle of the arc, and along its chord.
        outward, along = (middle - chord_middle) * cosine / sine**2, (end - start) / 2 / sine
        axes, radii, _ = np.linalg.svd([[outward.real, along.real], [outward.imag, along.imag]])
        major, minor = radii.tolist()
        degrees = math.degrees(cmath.phase(complex(*axes[:, 0]))) % 180
        if major - minor <= 1e-10 * major:
            minor, degrees = major, 0.0
        sweep = (along * outward.conjugate()).imag > 0
        return cls(
            chord_middle - outward * cosine, major, minor, degrees, sweep, 2 * math.acos(cosine)
        )

    def goes_on_as(self, other: "_Arc") -> bool:
        turn = math.sin(math.radians(self.degrees - other.degrees)) * (self.major - self.minor)
        gaps = (
            self.centre - other.centre,
            self.major - other.major,
            self.minor - other.minor,
            turn,
        )
        return self.sweep == other.sweep and max(map(abs, gaps)) <= 1e-9 * self.major


def with_arcs_of(old: Subpath, new: Subpath) -> Subpath:
    """The new outline, told which of its arcs were one command, so that no vertex is added."""
    if len(old.segments) == len(new.segments):
        flags = [segment.continues for segment in old.segments]
    else:
        number = number_writer(1000 * size_of(old))

        def end(segment: Segment) -> tuple[str, str]:
            return number(segment.points[-1].real), number(segment.points[-1].imag)

        inside = {end(segment) for segment in old.segments if segment.continues}
        flags = [end(segment) in inside for segment in new.segments]
    segments = [segment._replace(continues=flag) for segment, flag in zip(new.segments, flags)]
    return Subpath(segments, new.closed)


def with_subpaths(data: str, new: Mapping[int | None, str]) -> str:
    """Path data with some of its outlines replaced, and the text of the others kept."""
    subpaths = subpaths_of(data)
    texts = [f" {new[each.outline]} " if each.outline in new else each.text for each in subpaths]
    for at, (before, subpath) in enumerate(pairwise(subpaths), 1):
        if before.outline in new and subpath.outline not in new:
            texts[at] = _made_absolute(subpath.text, subpath.start)
    return "".join(texts).strip()


def _made_absolute(text: str, start: complex) -> str:
    """A subpath whose start no longer depends on where the one before it ends."""
    if text.lstrip(", \t\r\n").startswith("M"):
        return text
    if relative := _RELATIVE_MOVE.match(text):
        text = text[relative.end() :]
        # More pairs after a move are lines, and relative if the move is.
        text = f"l{text}" if NUMBER.match(text) else text
    return f"M{start.real:.15g} {start.imag:.15g} {text}"
