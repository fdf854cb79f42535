"""Marks that explain one curve: dots, hull, control points, construction, lattice."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from curvecore.analysis import reading
from curvecore.arrays import Array, Indices, norm
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.figure.flatten import flatten
from curvecore.figure.marks import Dots, Fill, Mark, Plain, Stroke, Text, segments
from curvecore.figure.palette import curve_color
from curvecore.figure.picking import settle
from curvecore.figure.viewport import Camera, Viewport, box_around
from curvecore.schemes.construction import Construction
from curvecore.surfaces.lattice import Lattice

_DOTS = 61
# In pixels.
_BAND_STEP = 3


def even_dots(curve: Curve, color: str) -> Mark:
    return Dots(curve(np.linspace(*curve.domain, _DOTS)), color, size=6)


def hull(points: Array) -> Mark:
    @lru_cache(maxsize=1)
    def seen_by(camera: Camera) -> list[Plain]:
        from scipy.spatial import ConvexHull, QhullError

        flat = camera.flat(points)
        try:
            unit = (flat - flat.min(axis=0)) / (np.ptp(flat, axis=0) + 1e-300)
            corners = ConvexHull(unit).vertices
        except (QhullError, ValueError):
            return []  # Points on one line enclose nothing.
        outline = flat[np.append(corners, corners[0])]
        return [Fill(outline, "muted", opacity=0.1), Stroke(outline, "faint")]

    return lambda viewport: seen_by(viewport.camera)


def control_polygon(curve: Curve, color: str) -> list[Mark]:
    spline = curve.to_bspline()
    return [
        Stroke(Curve.polyline(spline.points, spline.closed), color, dashed=True, guide=True),
        Dots(spline.points, color, "square", 7),
    ]


def outside(curve: Curve, rule: str, color: str) -> Mark:
    """What the rule gives beyond the data, out to the edges of the view."""

    def marks(viewport: Viewport) -> list[Plain]:
        low, high = reading.x_range(curve)
        edges = (min(viewport.limits[0, 0], low), max(viewport.limits[1, 0], high))
        stretches = (reading.extension(curve, rule, edge) for edge in edges)
        return [
            Stroke(stretch, color, 1.5, dashed=True, guide=True) for stretch in stretches if stretch
        ]

    return marks


def highlighted_pieces(curve: Curve, pieces: Indices, color: str) -> list[Mark]:
    runs = np.split(pieces, np.flatnonzero(np.diff(pieces) > 1) + 1) if len(pieces) else []
    return [Stroke(curve.part(run[0], run[-1] + 1), color, 9, opacity=0.25) for run in runs]


def construction(steps: Construction, color: str) -> list[Mark]:
    marks: list[Mark] = []
    for depth, level in enumerate(steps.levels[:-1]):
        tint = "muted" if depth == 0 else curve_color(depth + 3)
        marks.append(Stroke(Curve.polyline(np.clip(level, -1e99, 1e99)), tint))
        if len(steps.levels) <= 40:
            marks.append(Dots(level, tint, size=6))
    apex = steps.apex[None]
    return [*marks, Dots(apex, "ink", "ring", 16), Dots(apex, color, size=10)]


def lattice(bending: Lattice) -> list[Mark]:
    nodes = bending.nodes
    along = segments(nodes[:-1].reshape(-1, 2), nodes[1:].reshape(-1, 2))
    across = segments(nodes[:, :-1].reshape(-1, 2), nodes[:, 1:].reshape(-1, 2))
    return [
        Stroke(np.concatenate([along, across]), "accent", opacity=0.55),
        Dots(nodes.reshape(-1, 2), "accent", "square", 10),
    ]


def triad(names: tuple[str, ...]) -> Mark:
    """The directions of the axes, in a corner of a view of space."""

    def marks(viewport: Viewport) -> list[Plain]:
        origin = np.array([viewport.left + 56, viewport.top + viewport.height - 56])
        arms = viewport.camera.matrix.T * (1, -1)
        found: list[Plain] = [
            Stroke(segments(origin[None], origin + 32 * arms), "muted", 1.5, pixels=True)
        ]
        for arm, name in zip(arms, names):
            if norm(arm) > 0.1:
                found.append(Text(origin + 44 * arm, name, "muted", "middle", pixels=True))
        return found

    return marks


def cursor_line(axis: int, value: float) -> Mark:
    """The line on which one coordinate has this value."""

    def marks(viewport: Viewport) -> list[Plain]:
        ends = np.array([viewport.corner, viewport.far_corner])
        ends[:, axis] = np.clip(viewport.to_pixels(np.full(2, value))[axis], -1e6, 1e6)
        return [Stroke(ends, "ink", dashed=True, pixels=True)]

    return marks


def x_extent(shape: Shape) -> tuple[float, float]:
    x = shape.bent.points[:, 0] if len(shape) else np.zeros(1)
    return float(x.min()), float(x.max())


def usual_cursor(shape: Shape) -> list[float]:
    """A round x and a round y among the points, to start reading at."""
    if not len(shape):
        return [0.0, 0.0]
    view = Viewport(box_around(shape.bent.points[:, [0, min(1, shape.dimension - 1)]]), 600, 600)
    x, y = settle(view.to_model(np.array([270.0, 240.0])), view, snap=True).tolist()
    if shape.x_is_date:
        # A round number of seconds is no round date, but a point's own date is.
        x = float(shape.points[np.abs(shape.points[:, 0] - x).argmin(), 0])
    return [x, y]


def band(
    edges: Callable[[Array], tuple[Array, Array]], span: tuple[float, float], color: str
) -> Mark:
    """The area between a low and a high y, which `edges` gives for any x within `span`."""

    @lru_cache(maxsize=1)
    def marks(viewport: Viewport) -> list[Plain]:
        left, right = max(span[0], viewport.limits[0, 0]), min(span[1], viewport.limits[1, 0])
        if not left < right:
            return []
        spread = np.geomspace if viewport.log[0] else np.linspace
        x = np.clip(spread(left, right, int(viewport.width / _BAND_STEP) + 2), left, right)
        low, high = edges(x)
        outline = viewport.to_pixels(np.vstack([np.c_[x, low], np.c_[x, high][::-1]]))
        outline = np.clip(
            outline[~np.isnan(outline[:, 1])], viewport.corner - 9, viewport.far_corner + 9
        )
        return [Fill(outline, color, opacity=0.2, pixels=True)]

    return marks


def area_under(curve: Curve, start: float, end: float, color: str) -> list[Mark]:
    """Between a graph and y = 0."""
    if not reading.is_graph(curve):
        return []
    (low, high), (left, right) = reading.x_range(curve), sorted((start, end))

    def edges(x: Array) -> tuple[Array, Array]:
        return np.zeros_like(x), reading.y_at(curve, x)

    return [band(edges, (max(left, low), min(right, high)), color)]


def area_within(curve: Curve, color: str) -> Mark:
    return lambda viewport: [Fill(flatten(curve, viewport)[0], color, opacity=0.2, pixels=True)]


def curve_between(shape: Shape) -> list[Mark]:
    """A family's curve, dashed because nobody measured it, with its name."""
    points = shape.points
    name = Text(points[len(points) // 2], shape.name, "ink", "middle", backed=True)
    return [Stroke(Curve.polyline(points), "ink", 2, dashed=True, title=shape.name), name]
