"""The figure of a document's shapes: curves, points, probes and counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from curvecore.analysis.crossings import Crossings
from curvecore.analysis.hyperplanes import Probe
from curvecore.arrays import Mask
from curvecore.document.choices import SUGGESTION
from curvecore.document.document import Document, View
from curvecore.document.focus import Focus, active_probe, shown_with
from curvecore.document.ruler import PLAIN, ruler_for
from curvecore.document.workspaces import DATA
from curvecore.figure import overlays
from curvecore.figure.comb import comb
from curvecore.figure.crowd import Crowd, Staging
from curvecore.figure.extent import fitted_box
from curvecore.figure.fills import fill_marks
from curvecore.figure.log_axes import hidden_points_note, log_axes
from curvecore.figure.marks import Dots, Figure, Key, Mark, Stroke
from curvecore.figure.nodes import editable_outline, node_marks
from curvecore.figure.palette import curve_color
from curvecore.figure.points import error_bars, point_marks
from curvecore.figure.probes import probe_mark, probe_radius
from curvecore.figure.roster import Roster
from curvecore.figure.viewport import Camera
from curvecore.live.curves import LiveCurve, LiveShape
from curvecore.reports.verdict import Tally, count_text, tally

_MANY_CONTACTS = 40
_MOST_DASHED = 400
_MOST_KEYS = 12
# Up to so many selected shapes follow a drag frame by frame. Each takes about half a millisecond.
MOST_DRAGGED = 50


class Editing(NamedTuple):
    """What the window is doing with the shapes."""

    # Those that are selected whole; None while the points of the shape in focus are edited.
    selected: tuple[int, ...] | None = None
    in_gesture: bool = False
    # That of the last figure, to be used again if it can be.
    crowd: Crowd | None = None


@dataclass(frozen=True)
class Contents:
    points: bool = True
    polygon: bool = True
    probes: bool = True
    counts: bool = True
    legend: bool = True
    # Whether the legend lists the curves. In the window, the side panel does.
    curve_legend: bool = True
    # Comb, dots, hull and control points, which a drag on a very long curve cannot afford.
    explanations: bool = True
    # Whether the curves other than the selected one recede, as they do behind a construction.
    single_out: bool = False
    # Each curve as a single stroke, which a file needs and a drag cannot afford.
    whole: bool = False


def shapes_figure(
    document: Document,
    live_shapes: Sequence[LiveShape],
    focus: Focus,
    contents: Contents,
    camera: Camera,
    editing: Editing | None = None,
) -> Figure:
    live, view = live_shapes[focus.item], document.view
    shape, editing = live.shape, editing or Editing()
    spatial, log = shape.dimension > 2, log_axes(view, shape)
    # A table that awaits its suggestion may still be unsorted, but its axes are unlike quantities.
    awaits = document.workspace == DATA and shape.choice == SUGGESTION
    equal_aspect = not (shape.function or awaits or any(log))
    marks: list[Mark] = [overlays.triad(shape.axis_names)] if spatial else []
    if contents.whole:
        shown = sorted(shown_with(document, focus.item))
        as_series = are_series(document, shown)
        others = (live_shapes[index] for index in shown if index != focus.item)
        marks += [mark for each in others for mark in _other(contents, as_series, each, False)]
    else:
        crowd = _crowd(document, live_shapes, focus.item, contents, editing)
        shown, as_series = crowd.roster.shown, crowd.staging.series
        marks += [crowd, *_in_front(crowd, live_shapes)]
    series = [live_shapes[index] for index in shown] if as_series else []
    active = active_probe(document, shape, focus.probe) if contents.probes else None
    counts = None
    if active is not None:
        radius = probe_radius(shape)
        for index in document.probes_for(shape):
            marks.append(probe_mark(document.probes[index], radius, index == active))
        counts = tally(live, document.probes[active]) if contents.counts else None
    legend: tuple[Key, ...] = ()
    if shape.visible and editing.selected is None:
        color = curve_color(shape.color) if series else "ink"
        marks += _shape_marks(view, live, focus.curve, contents, equal_aspect, color)
        if counts is not None:
            for index in document.probes_for(shape):
                marks += _contacts(live, document.probes[index], index == active)
        if contents.legend and contents.curve_legend:
            legend = _legend(live, counts, brief=not contents.whole)
    if contents.legend and series:
        legend = _series_legend(series)
    # A figure from the command line keeps a drawing's stored numbers.
    measured = (document.workspace or not contents.whole) and not any(log)
    ruler = ruler_for(document, shape) if measured else PLAIN
    names = [*map(ruler.titled, shape.axis_names), ""]
    if series:
        quantities = dict.fromkeys(each.shape.axis_names[1] for each in series)
        names[1] = names[1] if len(quantities) == 1 else shortened(", ".join(quantities), 44)
    return Figure(
        tuple(marks),
        lambda: fitted_box([live_shapes[k] for k in shown] or [live], camera, log),
        (names[0], names[1]),
        legend,
        equal_aspect=equal_aspect,
        grid=view.grid,
        snap=view.snap and not contents.whole,
        x_is_date=shape.x_is_date,
        log=log,
        note=hidden_points_note(live, log),
        camera=camera if spatial else None,
        title=document.title,
        units=ruler.factors,
    )


def are_series(document: Document, shown: Sequence[int]) -> bool:
    """Whether the shapes that are shown together are several series of data."""
    return (
        document.workspace == DATA and len(shown) > 1 and document.shapes[shown[0]].dimension == 2
    )


def _crowd(
    document: Document,
    live_shapes: Sequence[LiveShape],
    focused: int,
    contents: Contents,
    editing: Editing,
) -> Crowd:
    shape, selected = live_shapes[focused].shape, editing.selected or ()
    apart = (focused,) if editing.selected is None else selected
    if len(apart) > MOST_DRAGGED:
        apart = ()
    series = document.workspace == DATA and are_series(document, shown_with(document, focused))
    staging = Staging(
        frozenset(index for index in apart if live_shapes[index].shape.visible),
        frozenset(selected),
        editing.in_gesture,
        series,
        (contents.points, contents.single_out),
    )
    if editing.crowd is not None and editing.crowd.serves(live_shapes, shape.dimension, staging):
        return editing.crowd
    before = None if editing.crowd is None else editing.crowd.roster
    roster = Roster.of(live_shapes, shape.dimension, before)
    return Crowd(roster, staging, partial(_other, contents, series))


def _in_front(crowd: Crowd, live_shapes: Sequence[LiveShape]) -> list[Mark]:
    """The fills that a drag is changing, and the shapes that are selected whole."""
    marks: list[Mark] = []
    for element in crowd.moving_fills:
        marks += fill_marks([live_shapes[index] for index in element], edited=0)
    for index in sorted(crowd.staging.apart & crowd.staging.selected):
        if live_shapes[index].shape.dimension == crowd.roster.dimension:
            marks += _strokes(live_shapes[index], "accent", 2.0)
    return marks


def _other(contents: Contents, series: bool, live: LiveShape, selected: bool) -> list[Mark]:
    """Series stand side by side as equals; other shapes recede behind the one being edited."""
    shape = live.shape
    if not shape.visible:
        # A reference is kept in view to work against, with its points.
        points = Dots(shape.bent.points, "faint", size=6 if len(shape) < 200 else 3)
        return [*_strokes(live, "faint", 1.5), points]
    if series:
        return _series_marks(live, contents)
    return _strokes(live, "ink", 1.0) if selected else _curves(live, None, contents)


def _strokes(live: LiveShape, color: str, width: float) -> list[Mark]:
    return [Stroke(part.curve, color, width) for _, _, own in live.built() for part in own.parts]


def _series_marks(live: LiveShape, contents: Contents) -> list[Mark]:
    color = curve_color(live.shape.color)
    if not contents.points:
        return _curves(live, -1, contents)
    beneath, above = (point_marks(live, under, color, small=True) for under in (True, False))
    return [error_bars(live, color), beneath, *_curves(live, -1, contents), above]


def _series_legend(series: Sequence[LiveShape]) -> tuple[Key, ...]:
    shapes = [live.shape for live in series]
    keys = [Key(curve_color(shape.color), (shortened(shape.name),)) for shape in shapes]
    if len(keys) > _MOST_KEYS:
        more = Key("paper", (f"and {len(keys) - _MOST_KEYS + 1:,} more",))
        keys = [*keys[: _MOST_KEYS - 1], more]
    return tuple(keys)


def _shape_marks(
    view: View, live: LiveShape, selected: int, contents: Contents, equal_aspect: bool, color: str
) -> list[Mark]:
    """The shape in focus, from the back to the front, with its points in this colour."""
    shape, marks = live.shape, list[Mark]()
    # On the canvas its larger points say which series is selected. On a page all are alike.
    small = contents.whole and color != "ink"
    if shape.source is not None:
        marks.append(Stroke(shape.source.curve, "faint", 4, opacity=0.6))
    if view.hull and len(shape) and contents.explanations:
        marks.append(overlays.hull(shape.bent.points))
    if view.bands:
        marks += _bands(live)
    # The canvas shows an outline's nodes and handles in place of its points and polygon.
    outline = None if contents.whole else editable_outline(shape)
    if view.polygon and contents.polygon and outline is None:
        dashed = len(shape) < _MOST_DASHED
        for part in live.polygon.parts:
            marks.append(
                Stroke(
                    part.curve, "muted", dashed=dashed, guide=dashed, opacity=0.8, still=part.still
                )
            )
    if contents.points and outline is None:
        marks += [error_bars(live, color), point_marks(live, True, color, small)]
    marks += _curves(live, selected, contents)
    if contents.explanations:
        marks += _explanations(view, live, selected, equal_aspect)
    if outline is not None:
        marks += node_marks(shape, outline, 9.0 if len(outline.nodes) < 100 else 6.0)
    elif contents.points:
        marks.append(point_marks(live, False, color, small))
    return marks


def _bands(live: LiveShape) -> list[Mark]:
    marks = []
    for _, spec, curve in live.built():
        # Only a fit is asked for its whole curve, which for a long interpolant costs a copy.
        fit = curve.curve.fit if spec.entry.family == "fit" and live.shape.function else None
        # The suggestion has the advice's band, which also allows for the choice of curve.
        if fit is not None and fit.has_band and spec.role != SUGGESTION:
            marks.append(overlays.band(fit.band, curve.curve.domain, curve_color(spec.color)))
    return marks


def _curves(live: LiveShape, selected: int | None, contents: Contents) -> list[Mark]:
    marks: list[Mark] = []
    # On the canvas the other shapes recede, since the list and the legend are not about them.
    width, opacity = (1.0, 0.8) if selected is None and not contents.whole else (2.0, 1.0)
    for index, spec, curve in sorted(live.built(), key=lambda entry: entry[0] == selected):
        if contents.single_out:
            width, opacity = (2.0, 1.0) if index == selected else (1.0, 0.25)
        color = curve_color(spec.color)
        parts = (
            [(curve.curve, False)] if contents.whole else [(p.curve, p.still) for p in curve.parts]
        )
        marks += [
            Stroke(
                part,
                color,
                width,
                scheme=spec.scheme,
                title=spec.label,
                still=still,
                opacity=opacity,
            )
            for part, still in parts
        ]
        if spec.outside != "none" and live.shape.function:
            marks.append(overlays.outside(curve.curve, spec.outside, color))
    return marks


def _explanations(view: View, live: LiveShape, selected: int, equal_aspect: bool) -> list[Mark]:
    marks: list[Mark] = []
    curve = live.curves[selected] if selected < len(live.curves) else None
    if curve is None or not curve.parts:
        return marks
    color = curve_color(live.shape.curves[selected].color)
    if view.comb:
        marks.append(comb(curve.curve, color, equal_aspect))
    if view.dots:
        marks.append(overlays.even_dots(curve.curve, color))
    if view.control:
        marks += overlays.control_polygon(curve.curve, color)
    return marks


def _contacts(live: LiveShape, probe: Probe, active: bool) -> list[Mark]:
    marks: list[Mark] = []
    counted = live.crossings(probe)[1]
    for index, spec, curve in live.built():
        hits, color = counted[index], curve_color(spec.color)
        size = 11 if active and len(hits.is_crossing) < _MANY_CONTACTS else 8
        for chosen, still in _by_stillness(curve, hits):
            places, crosses = hits.runs.position[chosen], hits.is_crossing[chosen]
            if hits.touches:
                marks.append(Dots(places[~crosses], color, "ring", size + 5, still=still))
                places = places[crosses]
            marks.append(Dots(places, color, "diamond", size, still=still))
    return marks


def _by_stillness(curve: LiveCurve, hits: Crossings) -> list[tuple[Mask | slice, bool]]:
    if len(curve.parts) == 1:
        return [(slice(None), curve.parts[0].still)]
    inside = curve.moves_at(hits.runs.start)
    return [(~inside, True), (inside, False)]


def _legend(live: LiveShape, counts: Tally | None, brief: bool) -> tuple[Key, ...]:
    """Brief on the canvas, where it must leave room; in full on a page, which stands alone."""
    keys = []
    counted: tuple[str, ...]
    if live.shape.source is not None:
        counted = (count_text(counts.source),) if counts and counts.source else ()
        keys.append(Key("faint", ("Source", *counted)))
    if counts is not None:
        keys.append(Key("muted", ("Polygon", count_text(counts.polygon)), "dashes"))
    for index, spec, _ in live.built():
        counted, alarming = (), False
        if counts is not None:
            verdict = counts.verdicts[index]
            alarming = verdict.excess > 0
            in_full = count_text(verdict.hits), verdict.words
            counted = (verdict.beside, verdict.brief) if brief else in_full
        keys.append(
            Key(
                curve_color(spec.color),
                (shortened(spec.label, 22 if brief else 60), *counted),
                alarming=alarming,
            )
        )
    if counts is not None and counts.verdicts:
        keys.append(Key("muted", ("crossing    ○ touch (not counted)",), "diamond"))
    return tuple(keys)


def shortened(name: str, most: int = 32) -> str:
    name = " ".join(name.split())
    return name if len(name) <= most else name[: most - 1] + "…"
