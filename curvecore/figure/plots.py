"""The analysis plots: residuals, derivatives, bases, errors and the map of all lines."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from curvecore.analysis import measures
from curvecore.analysis.all_lines import Frame, LineMap
from curvecore.analysis.basis import Basis
from curvecore.analysis.hyperplanes import Line
from curvecore.arrays import Array, Indices
from curvecore.curve import Curve
from curvecore.document import edits
from curvecore.document.document import View
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.figure.log_axes import log_axes
from curvecore.figure.marks import Dots, Figure, Key, Mark, Picture, Plain, Stroke
from curvecore.figure.palette import curve_color, rgb
from curvecore.figure.shapes import shortened
from curvecore.figure.viewport import LINEAR, Camera, Viewport, box_around
from curvecore.reports.compare import Comparison
from curvecore.reports.invariance import Invariance
from curvecore.reports.wording import unit_of_x

# The order of derivative that each plot shows; None for the curvature.
QUANTITIES = {"First derivative": 1, "Second derivative": 2, "Curvature": None}
_COLUMNS = 1500
# By excess, from "fewer" to 5 or more; lightness falls steadily, so hue is not needed.
_EXCESS_COLORS = ("#cfe3f1", "#b9bec7", "#fdc980", "#f08c3c", "#cc4420", "#701a12")
_EXCESS_NAMES = ("fewer", "same", "+1", "+2", "+3 or +4", "+5 or more")


def thinned_graph(x: Array, y: Array) -> Array:
    """A polyline; of very many samples, the lowest and highest of each short run."""
    run = len(x) // _COLUMNS
    if run > 4:
        starts = np.arange(0, len(x), run)
        extremes = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
        x, y = np.repeat(x[starts], 2), np.column_stack(extremes).ravel()
    return np.column_stack([x, np.where(np.isfinite(y), y, np.nan)])


def _graph_with_jumps(curve: Curve, piece: Indices, s: Array, y: Array) -> Array:
    """The pen lifts wherever two pieces disagree at their joint."""
    t = curve.parameter(piece, s)
    finite = np.abs(y[np.isfinite(y)])
    jumps = (np.diff(piece) != 0) & (np.abs(np.diff(y)) > 1e-6 * finite.max(initial=0))
    at = np.flatnonzero(jumps) + 1
    return thinned_graph(np.insert(t, at, t[at]), np.insert(y, at, np.nan))


def _plot(marks: list[Mark], labels: tuple[str, str], trim: bool = False, **more: Any) -> Figure:
    """With `trim`, a few spikes are left out of view so that the rest can be read."""
    arrays = [
        m.points if isinstance(m, Dots) else m.path for m in marks if isinstance(m, Dots | Stroke)
    ]
    points = np.concatenate([a for a in arrays if isinstance(a, np.ndarray)] or [np.empty((0, 2))])
    points = points[np.isfinite(points).all(axis=1)]
    if trim and len(points):
        low, high = np.quantile(points[:, 1], [0.03, 0.97])
        points[:, 1] = np.clip(points[:, 1], low - 3 * (high - low), high + 3 * (high - low))
    wide, tall = (box_around(points, margin, more.get("log", LINEAR)) for margin in (0.03, 0.1))
    return Figure(tuple(marks), lambda: (wide[0], tall[1], wide[2], tall[3]), labels, **more)


def _t_name(shape: Shape, curve: Curve) -> str:
    return shape.axis_names[0] if curve.function else "t"


def residual_figure(shape: Shape, comparison: Comparison) -> Figure:
    x = shape.bent.points[:, 0] if shape.function else np.arange(1.0, len(shape) + 1)
    order, marks, keys = np.argsort(x), list[Mark](), []
    noise = 1e-12 * np.abs(shape.points[:, 1 if shape.function else 0 :]).max(initial=0)
    for row in comparison.rows:
        if len(row.residuals) and np.abs(row.residuals).max() > noise:
            graph, color = thinned_graph(x[order], row.residuals[order]), curve_color(row.color)
            marks += [
                Stroke(graph, color, opacity=0.6),
                Dots(graph, color, size=6 if len(x) < 99 else 3),
            ]
            keys.append(Key(color, (shortened(row.name),)))
    labels = (shape.axis_names[0], "y − curve") if shape.function else ("point", "distance")
    if not marks:
        return Figure()
    marks.insert(0, Stroke(np.array([(x.min(), 0), (x.max(), 0)]), "muted"))
    return _plot(
        marks,
        labels,
        legend=tuple(keys),
        x_is_date=shape.x_is_date and shape.function,
        along_x=shape.function,
    )


def derivative_figure(shape: Shape, spec: CurveSpec, curve: Curve, quantity: str) -> Figure:
    piece, s = curve.grid(max(3, 900 // curve.piece_count + 2), budget=600_000)
    order = QUANTITIES[quantity]
    if order is None:
        rows, names = measures.bending(curve, piece, s)[0][None], ["curvature"]
    else:
        skip = 1 if curve.function else 0
        rows = curve.on_pieces(piece, s, order)[skip:]
        names = [f"{name}{'′″'[order - 1]}" for name in shape.coordinate_names[skip:]]
        if shape.x_is_date and curve.function:
            unit = unit_of_x(shape)
            rows, names = (
                rows * unit.seconds**order,
                [f"{names[0]} per {unit.name}{('', '²')[order - 1]}"],
            )
    colors = [curve_color(spec.color + k) for k in range(len(names))]
    marks: list[Mark] = [
        Stroke(_graph_with_jumps(curve, piece, s, row), color, 2)
        for row, color in zip(rows, colors)
    ]
    keys = tuple(Key(color, (name,)) for color, name in zip(colors, names))
    return _plot(
        marks,
        (_t_name(shape, curve), ", ".join(names)),
        trim=order is None,
        legend=keys if len(keys) > 1 else (),
        x_is_date=shape.x_is_date and curve.function,
        along_x=curve.function,
    )


def basis_figure(
    shape: Shape, curve: Curve, basis: Basis, selected: Indices, weighted: bool
) -> Figure:
    """Weighted, each function is multiplied by its point's last coordinate, and the sum is that."""
    first, beyond = 0, curve.piece_count
    if len(basis.indices) < len(shape):
        reach = np.abs(basis.values.net).max(axis=(0, 1))
        first, last = np.flatnonzero(reach >= 1e-3 * reach.max())[[0, -1]]
        beyond = last + 1
    shown = curve.part(first, beyond)
    t = np.unique(shown.parameter(*shown.grid(500 // shown.piece_count + 2, budget=3000)))
    families = [(basis.indices, basis.values(t), curve.points[basis.indices, -1], False)]
    if basis.slopes is not None and curve.params is not None:
        given = curve(curve.params[basis.slope_indices], 1)[:, -1]
        families.append((basis.slope_indices, basis.slopes(t), given, True))
    marks: list[Mark] = []
    for indices, functions, data, dashed in families:
        for index, values in zip(indices, (functions * data if weighted else functions).T):
            chosen = index in selected
            opacity = 1.0 if chosen or not len(selected) else 0.35
            color = curve_color(index)
            marks.append(
                Stroke(thinned_graph(t, values), color, 3 if chosen else 1, dashed, opacity=opacity)
            )
    total = curve(t)[:, -1] if weighted else basis.total(t)[:, 0]
    marks.append(Stroke(thinned_graph(t, total), "ink", 1.5))
    keys = [Key("ink", ("sum",))]
    if len(families) > 1:
        keys.append(Key("muted", ("of a tangent",), "dashes"))
    label = f"basis × {shape.axis_names[-1]}" if weighted else "basis"
    date = shape.x_is_date and curve.function
    return _plot(
        marks,
        (_t_name(shape, curve), label),
        legend=tuple(keys),
        x_is_date=date,
        along_x=curve.function,
    )


def no_basis_figure(curve: Curve, reason: str) -> Figure:
    """Bare axes over the curve's domain, for the knot bar to stand on."""
    left, _, right, _ = box_around(np.column_stack([curve.domain, (0, 1)]), 0.03)
    return Figure(box=lambda: (left, 0, right, 1), labels=("t", ""), message=reason)


def error_figure(shape: Shape) -> Figure:
    """Each curve's error against the source, with the largest in the legend."""
    source, marks, keys = shape.source, list[Mark](), []
    assert source is not None
    for spec, curve in _buildable(shape):
        piece, s = curve.grid(500 // curve.piece_count + 3, budget=50_000)
        x = curve.on_pieces(piece, s)[0]
        if source.x is not None:
            x = (curve.parameter(piece, s) - curve.domain[0]) / (np.ptp(curve.domain) or 1)
        color = curve_color(spec.color)
        marks.append(Stroke(thinned_graph(x, source.error(curve, piece, s)), color, 1.5))
        keys.append(Key(color, (shortened(spec.label), f"{source.largest_error(curve):.5g}")))
    labels = ("x", "curve − source") if source.x is None else ("share of t", "distance")
    return _plot(marks, labels, legend=tuple(keys), along_x=source.x is None)


def _buildable(shape: Shape) -> Iterator[tuple[CurveSpec, Curve]]:
    for spec in shape.curves:
        try:
            if spec.visible:
                yield spec, shape.build_curve(spec)
        except CurveError:
            continue  # The list of curves says why.


def convergence_figures(shape: Shape) -> Iterator[Figure]:
    """The largest error against the number of samples, with one more count in each figure."""
    source = shape.source
    assert source is not None
    most = int(np.clip(source.count * 1.25, 40, 2000))
    counts = np.unique(np.r_[3:25, np.geomspace(25, most, 10).round(), min(source.count, most)])
    series: dict[int, list[tuple[float, float]]] = {}
    for count in counts.astype(int).tolist():
        sampled = edits.sample_source(shape, replace(source, count=count))
        for spec, curve in _buildable(sampled):
            error = max(source.largest_error(curve), 1e-17)
            series.setdefault(sampled.curves.index(spec), []).append((count, error))
        marks: list[Mark] = []
        for index, pairs in series.items():
            color, graph = curve_color(shape.curves[index].color), np.array(pairs)
            marks += [Stroke(graph, color, 1.5), Dots(graph[graph[:, 0] == source.count], color)]
        yield _plot(marks, ("number of points", "largest error"), log=(False, True))


def invariance_figure(shape: Shape, spec: CurveSpec, found: Invariance) -> Figure:
    color = curve_color(spec.color)
    early, late = map(Camera().flat_curve, (found.transformed_first, found.interpolated_first))
    return Figure(
        (
            Stroke(early, color, 3),
            Stroke(late, "ink", dashed=True),
            Dots(early.points, "ink", size=5),
        ),
        lambda: box_around(early.points, 0.12),
        legend=(
            Key(color, ("transform, then interpolate",)),
            Key("ink", ("interpolate, then transform",), "dashes"),
        ),
        equal_aspect=not shape.function,
    )


def line_map_figure(found: LineMap) -> Figure:
    level = np.searchsorted([0, 1, 2, 3, 5], found.excess, side="right")
    colors = np.array([[*rgb(color), 255] for color in _EXCESS_COLORS], dtype=np.uint8)
    rgba = colors[level]
    rgba[level == 1, 3] = 80  # See-through, to sit quietly on light and on dark paper.
    rgba[found.crossings + found.reference_crossings == 0] = 0
    reach = float(found.offsets[-1] + np.diff(found.offsets[:2])[0] / 2)
    corners = np.array([(0, reach), (180, -reach)])
    return Figure(
        (Picture(rgba.swapaxes(0, 1)[::-1], corners, smooth=False, still=True),),
        lambda: (0, -reach, 180, reach),
        ("angle of the line (°)", "offset"),
        tuple(Key(_EXCESS_COLORS[k], (_EXCESS_NAMES[k],), "square") for k in np.unique(level)),
        grid=False,
    )


def map_place(frame: Frame, line: Line) -> Array:
    angle, offset = frame.place(line)
    return np.array([np.degrees(angle), offset])


def map_line(frame: Frame, place: Array) -> Line:
    return frame.line(float(np.radians(np.clip(place[0], 0, 179.99))), float(place[1]))


def sketch(
    shape: Shape, curve: Curve, color: str, size: tuple[int, int], view: View
) -> tuple[Viewport, list[Plain]]:
    """A picture of a curve among a few of the fitted points, too small for axes."""
    left_out = shape.left_out
    rows = np.arange(len(shape)) if left_out is None else np.flatnonzero(~left_out)
    points, log = shape.bent.rows.take(rows[:: 1 + len(rows) // 60]), log_axes(view, shape)
    marks: list[Plain] = [Dots(points, "muted", size=3), Stroke(curve, color, 1.5)]
    return Viewport(box_around(points, log=log), *size, log=log), marks
