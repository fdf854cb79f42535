"""The level and upright lines of a page, of which frames, grids and ticks are made."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.graphs.pdf.page import WHITE, Ink, PageBox

# Lines closer than this are one line, drawn twice or in pieces.
SAME_PLACE = 0.3
# A filled rectangle no thicker than this is a line.
THICKEST_RULE = 2.0
# Ticks make a line longer than its frame by up to this much.
LONGEST_TICK = 8.0
# The gap between the dashes of a grid line.
_WIDEST_GAP = 3.0
# Anything shorter is a dot, and no tick.
_SHORTEST = 0.5


class Rules(NamedTuple):
    """Lines that each mark one place along an axis: upright ones for x, level ones for y."""

    place: Array
    start: Array
    end: Array

    def covering(self, low: float, high: float, share: float = 0.9) -> "Rules":
        overlap = np.minimum(self.end, high) - np.maximum(self.start, low)
        return self.where(overlap >= share * (high - low))

    def between(self, low: float, high: float) -> "Rules":
        return self.where((self.place >= low) & (self.place <= high))

    def where(self, chosen: np.ndarray) -> "Rules":
        return Rules(self.place[chosen], self.start[chosen], self.end[chosen])


def rules_of(inks: list[Ink]) -> tuple[Rules, Rules]:
    found: tuple[list[tuple[float, float, float]], ...] = ([], [])
    for ink in inks:
        for box in _straight_parts(ink):
            axis = int(box.width > box.height)
            shown = box.within(ink.clip.grown(SAME_PLACE))
            start, end = box.within(ink.clip).span(1 - axis)
            if end > start and shown[axis] <= shown[axis + 2]:
                found[axis].append((box.centre[axis], start, end))
    return _merged(found[0]), _merged(found[1])


def _straight_parts(ink: Ink) -> list[PageBox]:
    thickness = min(ink.box.width, ink.box.height)
    if not ink.line and thickness <= THICKEST_RULE:
        return [ink.box] if ink.box.size > 3 * thickness and ink.fill != WHITE else []
    if not ink.rectilinear or not (ink.line or ink.fill != WHITE):
        return []
    return [
        PageBox(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
        for (x0, y0), (x1, y1) in pairwise(ink.points.tolist())
    ]


def _merged(pieces: list[tuple[float, float, float]]) -> Rules:
    lanes: list[list[tuple[float, float, float]]] = []
    for piece in sorted(pieces):
        if lanes and piece[0] - lanes[-1][0][0] < SAME_PLACE:
            lanes[-1].append(piece)
        else:
            lanes.append([piece])
    # Each is its place, start and end, and the length of the longest piece, which gives the place.
    rules: list[list[float]] = []
    for lane in lanes:
        first = len(rules)
        for place, start, end in sorted(lane, key=lambda piece: piece[1]):
            if len(rules) == first or start > rules[-1][2] + _WIDEST_GAP:
                rules.append([place, start, end, 0.0])
            rule = rules[-1]
            rule[2] = max(rule[2], end)
            if end - start > rule[3]:
                rule[0], rule[3] = place, end - start
    found = Rules(*np.array(rules).reshape(-1, 4).T[:3])
    return found.where(found.end - found.start > _SHORTEST)
