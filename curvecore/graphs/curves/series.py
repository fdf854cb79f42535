"""The series in one frame, still in points on the page, and the arrows and samples among them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from curvecore.arrays import Array, norm, offsets_from_segments, unit
from curvecore.graphs.axes.frames import PlotArea
from curvecore.graphs.curves.markers import Markers, is_small, marker_series
from curvecore.graphs.curves.strokes import ON_EDGE, DrawnLine, cut_to, drawn_lines
from curvecore.graphs.pdf.page import WHITE, Colour, Ink, LineStyle, PageBox
from curvecore.graphs.pdf.words import Phrase
from curvecore.numerics.polylines import path_length, resampled, signed_area, thinned

# Shares of the frame: the shortest curve, the shortest level one, and the longest arrow.
_SHORTEST, _SHORTEST_LEVEL, _LONGEST_ARROW = 0.06, 0.3, 0.6
# A legend's sample, in points; and the room between it and its text, in font sizes.
_SAMPLE_LENGTHS, _SAMPLE_GAP = (5.0, 50.0), 2.0
# A pointer that ends this near a curve, in points, touches it.
TOUCHING = 3.0


@dataclass(eq=False)
class DrawnSeries:
    """A curve has several parts if it leaves the frame and comes back."""

    parts: list[Array]
    colour: Colour
    style: LineStyle | None = None
    # Whether each point is a marker, and so a reading.
    marked: bool = False
    name: str = ""
    # For points, the curve that is drawn through them.
    companion: "DrawnSeries | None" = None

    @cached_property
    def samples(self) -> Array:
        if self.style is None:
            return np.vstack(self.parts)
        return np.vstack([resampled(part, 0.5, most=5000) for part in self.parts])

    def distance(self, point: Array) -> float:
        return float(norm(self.samples - point).min())


@dataclass
class FrameContents:
    series: list[DrawnSeries] = field(default_factory=list)
    # The text at the tail of each arrow or plain pointer, and the place that it points at.
    pointers: list[tuple[Phrase, Array]] = field(default_factory=list)
    # A legend's lines, each with its text.
    keys: list[tuple[Phrase, LineStyle]] = field(default_factory=list)
    # The text that legends have used up.
    used: set[Phrase] = field(default_factory=set)


def contents_of(
    area: PlotArea, inks: list[Ink], nearby: list[Ink], texts: list[Phrase]
) -> FrameContents:
    """`inks` reach into the frame; `nearby` ones lie outside it, where a legend may be."""
    frame, found = area.box, FrameContents()
    texts = [text for text in texts if not text.turns]
    markers = marker_series(inks + nearby)
    crosses = {ink for own in markers for ink in own.inks if not ink.closed}
    lines = drawn_lines([ink for ink in inks if ink not in crosses], area)
    lines, heads = _without_arrows(lines, inks, frame, texts, found)
    samples = [DrawnLine(ink.points, ink.line) for ink in nearby if ink.line and not ink.closed]
    _without_samples(samples, [], texts, found)
    lines = _without_samples(lines, lines, texts, found)
    lines = _without_pointers(lines, frame, texts, found)
    for line in lines:
        parts = cut_to(line.points, frame, ON_EDGE)
        parts = [part for part in parts if _is_curve(part, frame)]
        if parts and not any(_repeats(parts, line.style, other) for other in found.series):
            found.series.append(DrawnSeries(parts, line.style.colour, line.style))
    for own in markers:
        if not own.inks & heads:
            _add_markers(own, frame, texts, found)
    return found


def _is_curve(points: Array, frame: PageBox) -> bool:
    box = PageBox.around(points)
    reach = max(box.width / frame.width, box.height / frame.height)
    along_edge = box.top < frame.bottom + ON_EDGE or box.bottom > frame.top - ON_EDGE
    if box.width < ON_EDGE or along_edge:
        return False
    return reach > (_SHORTEST_LEVEL if box.height < ON_EDGE / 2 else _SHORTEST)


def _repeats(parts: list[Array], style: LineStyle, other: DrawnSeries) -> bool:
    """A curve drawn again, or the white halo that sets it off from the grid."""
    mine, theirs = np.vstack(parts), np.vstack(other.parts)
    if mine.shape != theirs.shape or np.abs(mine - theirs).max() > 0.05:
        return False
    if other.colour == WHITE:
        other.colour, other.style = style.colour, style
    return style.colour in (other.colour, WHITE)


def _text_at(point: Array, texts: list[Phrase]) -> Phrase | None:
    gaps = [text.box.distance(point[None]) / text.size for text in texts]
    return texts[int(np.argmin(gaps))] if gaps and min(gaps) < 1.2 else None


def _is_shaft(points: Array, frame: PageBox) -> bool:
    """Short, and straight but for one elbow."""
    return 2 < path_length(points) < _LONGEST_ARROW * frame.size and len(thinned(points, 0.3)) <= 3


def _filled_shafts(inks: list[Ink]) -> list[Array]:
    """Office programs draw an arrow's shaft as a thin filled polygon."""
    shafts = []
    for ink in inks:
        if ink.line or ink.fill == WHITE or len(ink.points) > 12 or ink.box.size < 6:
            continue
        if abs(signed_area(ink.points)) < 1.5 * ink.box.size:
            apart = norm(ink.points[:, None] - ink.points)
            shafts.append(ink.points[list(np.unravel_index(apart.argmax(), apart.shape))])
    return shafts


def _arrowhead(shaft: Array, heads: list[Ink]) -> tuple[list[Ink], Array] | None:
    """The heads at the shaft's last point that point along it, and their tip."""
    end = shaft[-1]
    along = unit(end - thinned(shaft, 0.3)[-2])
    found = []
    for head in heads:
        if not head.box.grown(1.5).covers(tuple(end)):
            continue
        ahead, aside = ((head.points - end) @ np.array([along, (-along[1], along[0])]).T).T
        wings = aside.min() < -0.6 and aside.max() > 0.6
        if wings and abs(aside[ahead.argmax()]) < 0.25 * np.ptp(aside):
            found.append((head, head.points[ahead.argmax()]))
    return ([head for head, _ in found], found[0][1]) if found else None


def _without_arrows(
    lines: list[DrawnLine],
    inks: list[Ink],
    frame: PageBox,
    texts: list[Phrase],
    found: FrameContents,
) -> tuple[list[DrawnLine], set[Ink]]:
    """The lines that are no part of an arrow, and the arrowheads."""
    heads = [
        ink
        for ink in inks
        if is_small(ink) and 3 <= len(ink.points) <= 7 and not ink.rectilinear and ink.box.size > 2
    ]
    used: set[Ink] = set()
    arrows = []
    for shaft in [line.points for line in lines] + _filled_shafts(inks) if heads else ():
        if not _is_shaft(shaft, frame):
            continue
        for way in (shaft, shaft[::-1]):
            if arrow := _arrowhead(way, heads):
                used.update(arrow[0])
                arrows.append(shaft)
                if text := _text_at(way[0], texts):
                    found.pointers.append((text, arrow[1]))
    kept = [
        line
        for line in lines
        if not any(line.points is shaft for shaft in arrows)
        and not any(head.box.grown(0.5).holds(line.box) for head in used)
    ]
    return kept, used


def _text_beside(box: PageBox, texts: list[Phrase], widest: float) -> Phrase | None:
    """The text on a sample's own level: on its right, or failing that on its left."""
    beside = [
        text
        for text in texts
        if -0.5 < text.box.gap(box, 0) < widest * text.size
        and abs(text.main.baseline + 0.33 * text.size - box.centre[1]) < 0.35 * text.size
    ]
    return min(beside, key=lambda t: (t.box.left < box.left, t.box.gap(box, 0)), default=None)


def _without_samples(
    lines: list[DrawnLine], curves: list[DrawnLine], texts: list[Phrase], found: FrameContents
) -> list[DrawnLine]:
    """A sample is short, level and beside text; unlike a pointer, it ends on no curve."""
    kept = []
    for line in lines:
        box = line.box
        short = box.height < 0.3 and _SAMPLE_LENGTHS[0] < box.width < _SAMPLE_LENGTHS[1]
        text = _text_beside(box, texts, _SAMPLE_GAP) if short else None
        if text and not any(_ends_on(line, curve) for curve in curves):
            found.keys.append((text, line.style))
        else:
            kept.append(line)
    return kept


def _reach(point: Array, line: DrawnLine) -> float:
    offsets = offsets_from_segments(point[None], line.points[:-1], line.points[1:])
    return float(norm(offsets).min())


def _ends_on(line: DrawnLine, curve: DrawnLine) -> bool:
    if curve.box.size < 2 * line.box.size or curve.style.colour != line.style.colour:
        return False
    return any(_reach(end, curve) < 1 for end in line.points[[0, -1]])


def _without_pointers(
    lines: list[DrawnLine], frame: PageBox, texts: list[Phrase], found: FrameContents
) -> list[DrawnLine]:
    """A pointer with no head runs from text to a curve, and is thinner or else quite short."""
    kept = []
    for line in lines:
        pointers = []
        ways = (line.points, line.points[::-1]) if _is_shaft(line.points, frame) else ()
        for way in ways:
            text = _text_at(way[0], texts)
            short = line.box.size < 0.25 * frame.size
            if text and any(
                _reach(way[-1], other) < TOUCHING
                and other.box.size > line.box.size
                and (short or other.style.width > line.style.width)
                for other in lines
            ):
                pointers.append((text, way[-1]))
        found.pointers += pointers[:1]
        if not pointers:
            kept.append(line)
    return kept


def _add_markers(
    markers: Markers, frame: PageBox, texts: list[Phrase], found: FrameContents
) -> None:
    markers, key = _without_key(markers, frame, texts, found)
    centres = np.array([c for c in markers.centres if frame.grown(ON_EDGE).covers(tuple(c))])
    if len(centres) < 2:
        return
    centres = np.clip(centres, frame[:2], frame[2:])
    series = DrawnSeries([centres], markers.colour, marked=True)
    curves = [other for other in found.series if other.style]
    through = [
        curve
        for curve in sorted(curves, key=lambda curve: curve.colour != markers.colour)
        if all(curve.distance(centre) < ON_EDGE for centre in centres[:: len(centres) // 20 + 1])
    ]
    if through and _joins_only(through[0], centres):
        series = through[0]
        series.marked = True
    else:
        alike = [curve for curve in curves if curve.colour == markers.colour]
        if through or len(alike) == 1:
            series.companion = (through or alike)[0]
        found.series.append(series)
    if key:
        series.name = key.text
        found.used.add(key)


def _joins_only(curve: DrawnSeries, centres: Array) -> bool:
    """Whether the curve does no more than run straight from each marker to the next."""
    corners = np.vstack([part[1:-1] for part in curve.parts])
    if len(corners) > 2 * len(centres) or sum(map(len, curve.parts)) < len(centres):
        return False
    return all(norm(centres - corner).min() < ON_EDGE for corner in corners[:200])


def _without_key(
    markers: Markers, frame: PageBox, texts: list[Phrase], found: FrameContents
) -> tuple[Markers, Phrase | None]:
    """A legend's marker is painted first or last, and stands beside text where others do not."""
    beside = [
        _text_beside(PageBox(x, y, x, y), texts, 2 * _SAMPLE_GAP) for x, y in markers.centres[-3:]
    ]
    x, y = markers.centres[0]
    first = _text_beside(PageBox(x, y, x, y), texts, 2 * _SAMPLE_GAP)
    keyed = {text for text, _ in found.keys}
    outside = not frame.grown(ON_EDGE).covers(tuple(markers.centres[-1]))
    if (key := beside[-1]) and (key in keyed or outside or _stands_apart(markers.centres)):
        count = beside.count(key)
        return replace(markers, centres=markers.centres[:-count]), key
    if first and first in keyed:
        return replace(markers, centres=markers.centres[1:]), first
    return markers, None


def _stands_apart(centres: Array) -> bool:
    """Whether the last marker fails to carry on from the others, as a labelled reading would."""
    steps = np.diff(centres, axis=0)
    onward = steps[:, 0] * np.sign(np.median(steps[:, 0]))
    return bool(onward[-1] <= 0 or norm(steps[-1]) > 2.5 * norm(steps[:-1]).max())
