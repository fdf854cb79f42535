"""The graphs of one page."""

from collections.abc import Iterator

import numpy as np

from curvecore.graphs.axes.captions import Lettering, caption, lettering_of, text_of
from curvecore.graphs.axes.frames import (
    SMALLEST_FRAME,
    PlotArea,
    corner_boxes,
    picture_areas,
    plot_areas,
)
from curvecore.graphs.axes.numerals import Numeral, numerals_of
from curvecore.graphs.axes.rules import LONGEST_TICK, rules_of
from curvecore.graphs.axes.scales import AxisScale, scales_of
from curvecore.graphs.curves.labels import is_grey, name_series, same_colour
from curvecore.graphs.curves.series import DrawnSeries, contents_of
from curvecore.graphs.curves.shapes import graph_shapes
from curvecore.graphs.curves.strokes import has_outlined_curves
from curvecore.graphs.graph import Graph, GraphAxis
from curvecore.graphs.pdf.page import Ink, PageBox, PageContent, enclosing
from curvecore.graphs.pdf.pdfium import PdfFile
from curvecore.graphs.pdf.words import Phrase, lines_of, words_of
from curvecore.numerics.polylines import thinned
from curvecore.tables.names import stem

MOST_SHAPES = 30
# Around a graph's text in its picture, and around a frame whose text is unknown, in points.
_MARGIN, _BLIND_MARGIN = 6.0, 36.0
# How far from a frame its legend and caption may be, as a share of its size.
_SURROUNDINGS = 0.7
_TRACE = "so its curves must be traced."


class PageGraphs:
    def __init__(self, content: PageContent, number: int, turns: int, file: PdfFile) -> None:
        self.content, self.number, self.turns, self.file = content, number, turns, file
        words = words_of(content.glyphs)
        numerals, rules = numerals_of(words, content.inks), rules_of(content.inks)
        scales = [scale for axis in (0, 1) for scale in scales_of(numerals, rules[axis], axis)]
        self.areas, self.boxes = plot_areas(scales, rules), corner_boxes(rules)
        numbers = {
            glyph
            for area in self.areas
            for scale in area.scales
            for label in (*scale.labels, *_strays(scale, area))
            for glyph in label.word.glyphs
        }
        self.texts = lines_of(word for word in words if word.glyphs[0] not in numbers)
        self.shown = np.array([ink.shown for ink in content.inks]).reshape(-1, 4)

    def graphs(self) -> list[Graph]:
        """Row by row, from the top."""
        rows: list[list[PlotArea]] = []
        for area in sorted(self.areas, key=lambda area: -area.box.top):
            if rows and area.box.centre[1] > rows[-1][0].box.bottom:
                rows[-1].append(area)
            else:
                rows.append([area])
        areas = [area for row in rows for area in sorted(row, key=lambda area: area.box.left)]
        upright = [area for area in areas if not area.turns]
        if self.turns:
            # All else was found before the page was turned.
            return [graph for area in upright if area.x and area.y for graph in self._read(area)]
        found = [graph for area in upright for graph in self._read(area)]
        for box in picture_areas(self.content.pictures):
            if not any(box.within(graph.frame).area > graph.frame.area / 2 for graph in found):
                found.append(self._picture(box))
        return found

    def _picture(self, box: PageBox) -> Graph:
        title = text_of(caption(self.texts, box, box)) or f"Picture on page {self.number}"
        notes = (f"It is a picture, {_TRACE}",)
        return Graph(
            self.number, title, (), notes, None, None, ("", ""), box, False, box, 0, self.file
        )

    def _reaching(self, box: PageBox) -> np.ndarray:
        return np.asarray(((self.shown[:, :2] <= box[2:]) & (self.shown[:, 2:] >= box[:2])).all(1))

    def _inside(self, box: PageBox) -> np.ndarray:
        return np.asarray(((self.shown[:, :2] >= box[:2]) & (self.shown[:, 2:] <= box[2:])).all(1))

    def _inks_of(self, area: PlotArea, insets: list[PageBox]) -> tuple[list[Ink], list[Ink]]:
        """Those that reach into the frame, and those around it that belong to no graph."""
        own = self._reaching(area.box.grown(0.3))
        if any(_is_inset(area.box, other.box) for other in self.areas):
            own &= self._inside(area.box.grown(LONGEST_TICK))
        for inset in insets:
            own &= ~self._inside(inset.grown(LONGEST_TICK))
        nearby = self._inside(area.box.grown(_SURROUNDINGS * area.box.size))
        for other in self.areas:
            nearby &= ~self._reaching(other.box.grown(1))
        inks = self.content.inks
        return [inks[k] for k in np.flatnonzero(own)], [inks[k] for k in np.flatnonzero(nearby)]

    def _read(self, area: PlotArea) -> Iterator[Graph]:
        """One graph for each of the area's y axes, unless it turns out to hold no data."""
        frame = area.box
        insets = [other.box for other in self.areas if _is_inset(other.box, frame)]
        lettering = lettering_of(area, self._texts_of(frame))
        inks, nearby = self._inks_of(area, insets)
        diagrams = _diagrams(inks, frame, self.boxes)
        inks = [ink for ink in inks if ink not in diagrams]
        contents = contents_of(area, inks, nearby, lettering.rest)
        series, notes = self._usable(area, contents.series, inks)
        if not series and not notes:
            return
        name_series(contents, lettering.rest, frame)
        if insets or diagrams:
            where = "listed as a graph of its own" if insets else "left out"
            notes.append(f"It has an inset, which is {where}.")
        notes += [note for scale in area.scales if (note := _doubt(scale, area))]
        further = [scale for scale in area.further if scale.axis]
        if not (area.y and further):
            yield self._graph(area, area.y, lettering, series, notes, "")
            return
        names = {scale: lettering.names[scale] for scale in (area.y, *further)}
        for scale in names:
            side = "right" if scale.box.left > frame.centre[0] else "left"
            own, doubt = _on_axis(series, scale, names, side)
            yield self._graph(area, scale, lettering, own, [doubt, *notes], f" ({side} axis)")

    def _texts_of(self, frame: PageBox) -> list[Phrase]:
        """The lines in and around a frame that are not in another graph."""
        others = [a.box for a in self.areas if a.box != frame and not _is_inset(frame, a.box)]
        return [
            text
            for text in self.texts
            if text.box.apart(frame) < _SURROUNDINGS * frame.size
            and not any(other.covers(text.box.centre) for other in others)
        ]

    def _graph(
        self,
        area: PlotArea,
        y_scale: AxisScale | None,
        lettering: Lettering,
        series: list[DrawnSeries],
        notes: list[str],
        remark: str,
    ) -> Graph:
        frame, region = area.box, lettering.box.grown(_MARGIN)
        x, y = (lettering.scaled[scale] if scale else None for scale in (area.x, y_scale))
        labels = lettering.label(area.x), lettering.label(y_scale)
        if not (x and y):
            region = enclosing([region, frame.grown(_BLIND_MARGIN)])
        if any(_is_inset(frame, other.box) for other in self.areas):
            remark += " (inset)"
        return Graph(
            page=self.number,
            title=(text_of(lettering.caption) or _title(*labels, self.number)) + remark,
            shapes=tuple(graph_shapes(series, frame, x, y, labels)) if x and y else (),
            notes=tuple(notes),
            x=_axis(x, frame),
            y=_axis(y, frame),
            labels=labels,
            frame=frame,
            framed=True,
            region=region.within(self.content.box),
            turns=self.turns,
            file=self.file,
        )

    def _usable(
        self, area: PlotArea, series: list[DrawnSeries], inks: list[Ink]
    ) -> tuple[list[DrawnSeries], list[str]]:
        """The series that can be given in the graph's units, and why others cannot."""
        frame, notes = area.box, []
        outlined = has_outlined_curves(inks, frame)
        pictured = any(box.within(frame).area > frame.area / 2 for box in self.content.pictures)
        # Without numbers on ticks outside it, only real data tell a graph from a ruled table.
        drawn = outlined or any(_is_wavy(own, frame) for own in series)
        if area.x and area.y:
            on_ticks = all(s.snapped and not frame.covers(s.box.centre) for s in (area.x, area.y))
            drawn = drawn or on_ticks or pictured or any(own.marked for own in series)
        if not drawn:
            return [], []
        if not (area.x and area.y):
            unread = "its axes" if not area.scales else f"its {'y' if area.x else 'x'} axis"
            return [], [f"The numbers on {unread} cannot be read, {_TRACE}"]
        if outlined:
            # The many small parts of an outline would pass for markers.
            series = [own for own in series if own.style]
        if not series and outlined:
            return [], [f"It is drawn as filled outlines, {_TRACE}"]
        if not series and pictured:
            return [], [f"It is a picture, {_TRACE}"]
        if not series:
            return [], ["No curve was found among its lines; any that it has must be traced."]
        if outlined:
            notes.append("Some curves may be drawn as filled outlines, and those must be traced.")
        parts = sorted(
            (part for own in series for part in own.parts),
            key=lambda part: -PageBox.around(part).size,
        )
        if len(parts) > MOST_SHAPES:
            notes.append(f"Of its {len(parts)} lines, only the {MOST_SHAPES} longest were kept.")
            kept = {id(part) for part in parts[:MOST_SHAPES]}
            for own in series:
                own.parts = [part for part in own.parts if id(part) in kept]
        return [own for own in series if own.parts], notes


def _is_inset(box: PageBox, outer: PageBox) -> bool:
    return box != outer and box.area < 0.6 * outer.area and outer.covers(box.centre)


def _diagrams(inks: list[Ink], frame: PageBox, boxes: list[PageBox]) -> set[Ink]:
    """What is drawn on a panel or in a box within the frame, if it is more than a legend."""
    panels = [(ink.box, ink.order) for ink in inks if ink.fill and ink.is_rectangle]
    panels += [(box, 0) for box in boxes if frame.grown(-2).holds(box)]
    found: set[Ink] = set()
    for box, order in panels:
        small = box.width < 0.7 * frame.width and box.height < 0.7 * frame.height
        if not small or min(box.width, box.height) < SMALLEST_FRAME:
            continue
        held = [ink for ink in inks if ink.order > order and box.grown(1).holds(ink.shown)]
        if any(
            ink.line
            and not ink.closed
            and ink.box.height > 0.2 * box.height
            and ink.box.width > 0.2 * box.width
            for ink in held
        ):
            found.update(held)
    return found


def _is_wavy(series: DrawnSeries, frame: PageBox) -> bool:
    """Unlike a timing diagram or a circuit, it spends most of its way on a slant."""
    part = max(series.parts, key=len)
    steps = np.abs(np.diff(thinned(part, 0.2), axis=0))
    slanted = steps[steps.min(axis=1) > 0.5].max(axis=1).sum()
    return bool(slanted > 0.3 * frame.size)


def _title(x_name: str, y_name: str, page: int) -> str:
    return f"{y_name} against {x_name}" if x_name and y_name else f"Graph on page {page}"


def _axis(scale: AxisScale | None, frame: PageBox) -> GraphAxis | None:
    if scale is None:
        return None
    start, end = scale.rounded_values(np.array(frame.span(scale.axis)), 5).tolist()
    return GraphAxis(start, end, scale.log)


def _strays(scale: AxisScale, area: PlotArea) -> list[Numeral]:
    """The numbers along the frame, in line with the scale's own, that it did not use."""
    low, high = area.box.grown(2).span(scale.axis)
    return [label for label in scale.others if low < label.word.box.centre[scale.axis] < high]


def _doubt(scale: AxisScale, area: PlotArea) -> str:
    """What a reader should know before trusting a scale."""
    name = "xy"[scale.axis]
    if scale in area.further and scale.axis == 0:
        return "It has a second x axis. Every curve was read on the first."
    for label in _strays(scale, area):
        if not scale.agrees_with(label):
            return (
                f"The {name} axis has a label, {label.word.text}, that does not fit the others. "
                "It may be broken or uneven, so check the curves there."
            )
    if scale.negated:
        return f"The {name} axis is logarithmic and negative, so its values are given without sign."
    if scale.doubtful_commas:
        return f"The commas on the {name} axis were taken to mark thousands."
    if not scale.snapped:
        return f"The {name} axis has no ticks at its numbers, so it may be off by a percent or two."
    return ""


def _on_axis(
    series: list[DrawnSeries], scale: AxisScale, names: dict[AxisScale, list[Phrase]], side: str
) -> tuple[list[DrawnSeries], str]:
    """A series belongs to the one axis that has its colour or its name, or else to each."""
    mine, unsure = [], 0
    colours = {
        axis: min((text.colour for text in (axis.labels[0].word, *lines)), key=is_grey)
        for axis, lines in names.items()
    }
    for own in series:
        owners = [axis for axis in names if same_colour(colours[axis], own.colour)]
        if len(owners) != 1 and own.name:
            owners = [a for a, lines in names.items() if stem(text_of(lines)) == stem(own.name)]
        unsure += len(owners) != 1
        if len(owners) != 1 or owners == [scale]:
            mine.append(own)
    note = "It has a second y axis, and is listed once for each."
    if unsure:
        note += (
            f" Nothing says which axis {unsure} of the curves belong to. Here they are read on the "
            f"{side} one, so delete those that belong to the other."
        )
    return mine, note
