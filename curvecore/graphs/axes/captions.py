"""The text around a frame: the names of its axes, and its caption. Gaps are in font sizes."""

import re
from dataclasses import dataclass, replace

from curvecore.graphs.axes.frames import PlotArea
from curvecore.graphs.axes.numerals import factor_and_offset
from curvecore.graphs.axes.scales import AxisScale
from curvecore.graphs.pdf.page import PageBox, enclosing
from curvecore.graphs.pdf.words import Phrase
from curvecore.tables.names import with_unit

_CAPTION = re.compile(r"(fig(ure|ura)?|graph|chart|diagram|abb(ildung)?|bild|图|図)[. ]*\d", re.I)
_NAME_GAP, _TITLE_GAP, _CAPTION_GAP = 2.5, 2.5, 5.0
# Between the lines of one paragraph.
_LEADING = 0.75
_MOST_LINES = 4
# Smaller text, in points, is the number of the drawing and no title.
_SMALL_PRINT = 4.5


@dataclass(frozen=True)
class Lettering:
    """The text of one graph, by what it is for."""

    # For each scale as it is written: the lines of its name, and itself times any factor.
    names: dict[AxisScale, list[Phrase]]
    scaled: dict[AxisScale, AxisScale]
    caption: list[Phrase]
    rest: list[Phrase]
    # Around the frame, its numbers, their names and the caption.
    box: PageBox

    def label(self, scale: AxisScale | None) -> str:
        """An axis's name, with the unit that its numbers carry."""
        if scale is None:
            return ""
        name = text_of(self.names[scale])
        if name and scale.negated:
            name = f"-{name}"
        if not name:
            return scale.unit
        return name if scale.unit in name else with_unit(name, scale.unit)


def lettering_of(area: PlotArea, texts: list[Phrase]) -> Lettering:
    frame, scaled = area.box, {}
    for scale in area.scales:
        scaled[scale], marks = _with_factor(scale, frame, texts)
        texts = [text for text in texts if text not in marks]
    names = {scale: _axis_name(texts, frame, scale) for scale in area.scales}
    texts = [text for text in texts if not any(text in lines for lines in names.values())]
    # A scale that is shared may stand beside another graph.
    near = [scale for scale in area.scales if scale.box.apart(frame) < 3 * scale.size]
    beside = [scale.box for scale in near] + [line.box for scale in near for line in names[scale]]
    body = enclosing([frame, *beside])
    heading = caption(texts, frame, body)
    rest = [text for text in texts if text not in heading]
    return Lettering(names, scaled, heading, rest, enclosing([body, *(t.box for t in heading)]))


def text_of(lines: list[Phrase]) -> str:
    return re.sub(r"(?<=\w-) (?=[A-Za-z])", "", " ".join(line.text for line in lines))


def _outwards(
    lines: list[Phrase], start: PageBox, axis: int, sign: int
) -> list[tuple[float, Phrase]]:
    """The lines wholly to one side of a box and across from it, nearest first, with their gaps."""
    found = []
    for line in lines:
        beyond = sign * (line.box.centre[axis] - start[axis + 1 + sign]) > 0
        low, high = start.span(1 - axis)
        if beyond and low < line.box.centre[1 - axis] < high:
            found.append((line.box.gap(start, axis) / line.size, line))
    return sorted(found, key=lambda entry: entry[1].box.gap(start, axis))


def _paragraph(first: Phrase, lines: list[Phrase], axis: int, sign: int) -> list[Phrase]:
    """A line and those that follow it closely in one direction."""
    found = [first]
    while len(found) < _MOST_LINES:
        last = found[-1]
        following = [
            line
            for line in lines
            if line.turns == first.turns
            and abs(line.size - first.size) < 0.1 * first.size
            and sign * (line.box.centre[axis] - last.box.centre[axis]) > 0.5 * first.size
            and line.box.gap(last.box, axis) < _LEADING * first.size
            and line.box.gap(last.box, 1 - axis) < 0
        ]
        if not following or (sign < 0 and _CAPTION.match(following[0].text)):
            break
        found.append(following[0])
        if _CAPTION.match(following[0].text):
            break
    return found


def _in_reading_order(lines: list[Phrase]) -> list[Phrase]:
    return sorted(lines, key=lambda line: -line.main.baseline)


def _axis_name(lines: list[Phrase], frame: PageBox, scale: AxisScale) -> list[Phrase]:
    """The lines beyond an axis's numbers. A y axis may have its name turned, level or above."""
    axis, across = scale.axis, 1 - scale.axis
    sign = 1 if scale.box.centre[across] > frame[across + 2] else -1
    start = enclosing([frame, scale.box])
    lines = [line for line in lines if not _CAPTION.match(line.text)]
    near = [
        line for gap, line in _outwards(lines, start, across, sign) if gap < _NAME_GAP + 2 * axis
    ]
    if axis == 0:
        near = [line for line in near if not line.turns]
        return _in_reading_order(_paragraph(near[0], lines, 1, sign)[:2]) if near else []
    if upright := [line for line in near if line.turns % 2]:
        return _in_reading_order(_paragraph(upright[0], lines, 0, sign))
    # Level names stand beside the numbers, among them or on top of them.
    edge = frame[1 + sign]
    level = [
        line
        for line in lines
        if sign * (line.box.centre[0] - edge) > 0
        and line.box.gap(scale.box, 0) < 1.5 * line.size
        and frame.bottom < line.box.centre[1] < frame.top + 2 * line.size
        and not line.turns
    ]
    return _in_reading_order(level)


def caption(lines: list[Phrase], frame: PageBox, body: PageBox) -> list[Phrase]:
    """The nearest "Figure 3", or else the heading above. `body` includes the axes' text."""
    level = [line for line in lines if not line.turns and line.size > _SMALL_PRINT]
    start = body._replace(right=frame.right)
    above = [(gap, line) for gap, line in _outwards(level, start, 1, 1) if gap < _TITLE_GAP]
    heading = _in_reading_order(_paragraph(above[0][1], level, 1, 1)) if above else []
    numbered = [
        (gap, _paragraph(line, level, 1, -1))
        for gap, line in _outwards(level, start, 1, -1)
        if gap < _CAPTION_GAP and _CAPTION.match(line.text)
    ][:1]
    if heading and _CAPTION.match(heading[0].text):
        numbered.append((above[0][0], heading))
    return min(numbered, key=lambda entry: entry[0])[1] if numbered else heading


def _with_factor(
    scale: AxisScale, frame: PageBox, words: list[Phrase]
) -> tuple[AxisScale, list[Phrase]]:
    """The scale times any "×10³" at its far end, and that mark."""
    on_right = scale.axis == 1 and scale.box.left > frame.centre[0]
    for word in words:
        box, size = word.box, word.size
        if scale.axis:
            edge = frame.right if on_right else frame.left
            placed = -0.2 * size < box.bottom - frame.top < 1.5 * size
        else:
            edge = frame.right
            placed = -size < scale.box.bottom - box.top < 1.5 * size and box.top < frame.bottom
        placed = placed and box.left - 1.5 * size < edge < box.right + 1.5 * size
        if placed and not scale.log and (found := factor_and_offset(word.text)):
            factor, offset = found
            changed = replace(
                scale,
                levels=scale.levels * factor + offset,
                slope=scale.slope * factor,
                intercept=scale.intercept * factor + offset,
            )
            return changed, [word]
    return scale, []
