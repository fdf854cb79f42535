"""Curves as DXF entities: exact splines, plain cubics with polylines, or polylines with arcs."""

import cmath
import io
import re
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.figure.palette import LIGHT, curve_color, rgb
from curvecore.formats.dxf.arcs import Edge, as_edge, biarcs, whole_circle
from curvecore.formats.dxf.sections import CODES, IMPERIAL
from curvecore.formats.segments import Segment, cubic_pieces, subpath_of
from curvecore.numerics import bernstein
from curvecore.numerics.approximate import approximate
from curvecore.numerics.bspline import BSpline

# The highest that ezdxf evaluates; a higher degree is split into pieces that meet it to rounding.
_HIGHEST_DEGREE = 10
_NOT_IN_LAYER_NAMES = re.compile(r'[<>/\\":;?*|=`,\x00-\x1f\ud800-\udfff]')
# DXF allows 255 characters, and a number may have to follow.
_LONGEST_NAME = 200
# In radians. A smaller turn at a joint is rounding, not a corner.
_CORNER = 1e-6


class DxfWriter:
    """A drawing under way. Entities go on the layer that was started last."""

    def __init__(self, unit: str) -> None:
        from ezdxf.filemanagement import new

        self._drawing = new("R2010", units=CODES[unit])
        self._drawing.header["$MEASUREMENT"] = 0 if unit in IMPERIAL else 1
        self.space: Any = self._drawing.modelspace()
        self._layer = {"layer": "0"}
        self._uses: dict[str, int] = {}

    def start_layer(self, name: str, color: int) -> None:
        """A name that is taken, in any case of letters, gets a number."""
        # A caret starts a control character, as in ^J, unless a space follows it.
        escaped = _NOT_IN_LAYER_NAMES.sub("_", name).strip().replace("^", "^ ")
        layer = stem = escaped[:_LONGEST_NAME].removesuffix("^") or "Shape"
        while layer in self._drawing.layers:
            self._uses[stem] = self._uses.get(stem, 1) + 1
            layer = f"{stem} ({self._uses[stem]})"
        red, green, blue = rgb(LIGHT[curve_color(color)])
        self._drawing.layers.add(layer).rgb = (red, green, blue)
        self._layer = {"layer": layer}

    def content(self, low: Array, high: Array) -> bytes:
        """The drawing opens on the box between these corners."""
        self.space.reset_extents(low.tolist(), high.tolist())
        size = 1.1 * float((high - low).max()) or 1.0
        self._drawing.set_modelspace_vport(size, ((low + high)[:2] / 2).tolist())
        stream = io.StringIO()
        self._drawing.write(stream)
        return stream.getvalue().encode()

    def add_exact(self, curve: Curve, tolerance: float) -> None:
        self._spline(_clamped(curve))

    def add_cubics(self, curve: Curve, tolerance: float) -> None:
        if curve.dimension == 3:
            self._cubics_in_space(curve, tolerance)
            return
        outline = subpath_of(curve, tolerance)
        edges = [as_edge(segment) for segment in outline.segments]
        if None not in edges:
            self._polyline([edge for edge in edges if edge], outline.closed)
            return
        pairs = zip(outline.segments, edges)
        for curved, run in groupby(pairs, key=lambda pair: pair[1] is None):
            segments, own = zip(*run)
            if not curved:
                self._polyline(list(own), closed=False)
                continue
            # Programs that draw a spline from even samples would cut its corners.
            for smooth in _between_corners(list(segments)):
                self._spline(_as_cubics(smooth, tolerance).to_bspline())

    def add_arcs(self, curve: Curve, tolerance: float) -> None:
        if curve.dimension == 3:
            raise CurveError("arcs need a curve in the plane", hint="use --entities cubic")
        # Of the tolerance, two steps of cubics take a little, and a little is left for peaks
        # between the samples by which arcs are measured.
        outline, edges = subpath_of(curve, 0.03 * tolerance), list[Edge]()
        for curved, run in groupby(outline.segments, key=lambda each: as_edge(each) is None):
            if not curved:
                edges += filter(None, map(as_edge, run))
                continue
            for smooth in _between_corners(list(run)):
                edges += biarcs(_as_cubics(smooth, 0.03 * tolerance), 0.9 * tolerance)
        self._polyline(edges, outline.closed)

    def _polyline(self, edges: list[Edge], closed: bool) -> None:
        if not edges:
            return
        start, end = edges[0].start, edges[-1].end
        if closed and (circle := whole_circle(edges)):
            centre, radius = circle
            self.space.add_circle((centre.real, centre.imag), radius, self._layer)
        elif len(edges) == 1 and not edges[0].bulge:
            self.space.add_line((start.real, start.imag), (end.real, end.imag), self._layer)
        else:
            # A vertex is x, y, two widths and the bulge. ezdxf would add them one copy at a time.
            vertices = [(edge.start.real, edge.start.imag, 0, 0, edge.bulge) for edge in edges]
            if not closed:
                vertices.append((end.real, end.imag, 0, 0, 0))
            polyline = self.space.add_lwpolyline([], close=closed, dxfattribs=self._layer)
            polyline.lwpoints.extend(vertices)

    def _cubics_in_space(self, curve: Curve, tolerance: float) -> None:
        if curve.degree == 1:
            points = curve(curve.breaks[:-1] if curve.closed else curve.breaks)
            self.space.add_polyline3d(points.tolist(), close=curve.closed, dxfattribs=self._layer)
            return
        net = cubic_pieces(curve, tolerance, np.arange(curve.piece_count))[0]
        self._spline(Curve(np.arange(net.shape[2] + 1.0), net).to_bspline())

    def _spline(self, spline: BSpline) -> None:
        """Never flagged as closed: LibreCAD would then ignore the knots, and draw another curve."""
        entity = self.space.add_spline(degree=spline.degree, dxfattribs=self._layer)
        padding = ((0, 0), (0, 3 - spline.points.shape[1]))
        entity.control_points = np.pad(spline.points, padding).tolist()
        entity.knots = _spread(spline.knots).tolist()
        if spline.weights is not None:
            entity.weights = spline.weights.tolist()
            entity.set_flag_state(entity.RATIONAL, True)


def _between_corners(segments: list[Segment]) -> list[list[Segment]]:
    runs = [segments[:1]]
    for before, after in pairwise(segments):
        turn = cmath.phase(_heading(after) / -_heading(before.reversed()))
        if abs(turn) > _CORNER:
            runs.append([])
        runs[-1].append(after)
    return runs


def _heading(segment: Segment) -> complex:
    start = segment.points[0]
    return next(point - start for point in segment.points if point != start)


def _as_cubics(segments: list[Segment], tolerance: float) -> Curve:
    """Only arcs of ellipses are not cubics already."""
    nets = []
    for segment in segments:
        net = np.array([(point.real, point.imag) for point in segment.points])[:, :, None]
        if segment.is_arc:
            conic = Curve(np.arange(2.0), net, np.array([[1], [segment.weight], [1]]))
            net = cubic_pieces(conic, tolerance, np.arange(1))[0]
        nets.append(bernstein.elevate(net, 3))
    joined = np.concatenate(nets, axis=2)
    return Curve(np.arange(joined.shape[2] + 1.0), joined)


def _spread(knots: Array) -> Array:
    """From zero to about their count, since readers merge knots that are within 1e-10."""
    _, exponent = np.frexp(np.ptp(knots) / len(knots))
    spread: Array = np.ldexp(knots - knots[0], -exponent)
    return spread


def _clamped(curve: Curve) -> BSpline:
    """Clamped knots, even for a closed curve, are the form that every CAD program reads alike."""
    original = curve
    if curve.degree > _HIGHEST_DEGREE:
        curve = Curve(*approximate(lambda t: original(t).T, curve.breaks, highest=_HIGHEST_DEGREE))
    spline = curve.spline
    if spline is not None and not spline.closed:
        ends = spline.knots[: spline.degree + 1], spline.knots[-spline.degree - 1 :]
        if not np.ptp(ends, axis=1).any():
            return spline
    return replace(curve, closed=False, spline=None).to_bspline()
