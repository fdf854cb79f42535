"""From clicks on a picture to the curve under them."""

import math
import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.graphs.pictures.calibration import SHORTEST_AXIS, as_frame, as_pixels
from curvecore.graphs.pictures.centring import centred, normals_of
from curvecore.graphs.pictures.ink import SNAP, Coverage, GraphPaper, Stylus, beyond
from curvecore.graphs.pictures.pixels import Raster, as_picture, sample, shrunk
from curvecore.graphs.pictures.route import route
from curvecore.graphs.pictures.walk import Terrain
from curvecore.numerics.polylines import resampled

# A graph with more pixels is shrunk by a whole factor first, so that a click stays quick.
WORKING_PIXELS = 700_000
# Pixels kept round the frame, for the curves that lie on it.
MARGIN = 12
# Steps to either side of the first click over which the pen is measured.
TRIAL_STEPS = 24
# A curve is dashed if more than this share of that stretch is bare.
DASHED = 0.1


class Follower:
    """Follows the curves of the pen that was used at one click."""

    def __init__(self, paper: GraphPaper, click: Array) -> None:
        spot = paper.spot(click, paper.unruled)
        if spot is None:
            spot = _any_ink(paper, click)
            paper = paper.unruled_at(spot)
        # A first guess at the pen, from one spot, is enough to follow a short stretch.
        around = spot + np.mgrid[-1:2, -1:2].reshape(2, -1).T
        coverage = Coverage.of(paper, paper.colour_along(around))
        angles = np.linspace(0, np.pi, 12, endpoint=False)
        normals = np.column_stack([np.cos(angles), np.sin(angles)])
        width = max(coverage.widths(np.tile(spot, (len(angles), 1)), normals).min(), 1.0)
        trial = Terrain(paper, coverage, Stylus(width, dashed=True), spot[None])
        one, other = trial.both_ways(spot, TRIAL_STEPS)
        stretch = centred(np.vstack([one[::-1], other]), coverage, width)

        self.coverage = Coverage.of(paper, paper.colour_along(stretch))
        read = sample(self.coverage.total, stretch)
        inked = read > 0.5 * np.percentile(read, 80)
        solid = read >= min(np.median(read), 0.85 * np.percentile(read, 80))
        widths = self.coverage.widths(stretch, normals_of(stretch))
        # The grid and other curves only ever add to the width.
        width = max(float(np.percentile(widths[solid], 35)), 1.0)
        pen = Stylus(width, dashed=inked.mean() < 1 - DASHED)
        self.paper, self.terrain = paper, Terrain(paper, self.coverage, pen, stretch)
        self._walks: dict[bytes, tuple[Array, Array]] = {}

    def _walks_from(self, click: Array) -> tuple[Array, Array]:
        if click.tobytes() not in self._walks:
            spot = self.paper.spot(click, 255 * self.terrain.earnings)
            if spot is None:
                _any_ink(self.paper, click)
                spot = click
            self._walks[click.tobytes()] = self.terrain.both_ways(spot, self.terrain.longest)
        return self._walks[click.tobytes()]

    def _onward(self, path: Array) -> Array:
        """The walk that carries on from a path's last point, until it meets the path again."""
        from scipy.spatial import KDTree

        tail = resampled(path)[-2 * SNAP :]
        walk = self.terrain.onward(tail[-1], tail[-1] - tail[0], self.terrain.longest)
        met = np.asarray(KDTree(resampled(path)).query(walk)[0]) < 1
        met[:SNAP] = False
        return walk[: met.argmax()] if met.any() else walk

    def follow(self, through: Array, ends: Array) -> Array:
        walks = [self._walks_from(click) for click in through]
        if len(through) + len(ends) == 1:
            path = np.vstack([walks[0][0][::-1], walks[0][1]])
        else:
            starts = np.array([one[0] for one, _ in walks])
            path, order = route(self.terrain, starts, ends, [w for pair in walks for w in pair])
            for click in (order[-1], order[0]):
                if click < len(through):
                    path = np.vstack([path, self._onward(path)])
                path = path[::-1]
        path = centred(path, self.coverage, self.terrain.pen.width)
        inside = np.flatnonzero(beyond(self.paper.frame, path) < 0.5)
        return path[inside[0] : inside[-1] + 1] if len(inside) else path[:0]


def _any_ink(paper: GraphPaper, click: Array) -> Array:
    spot = paper.spot(click, paper.inked)
    if spot is None:
        raise CurveError("there is no line at that click; click on the curve itself")
    return spot


@dataclass(frozen=True)
class Prepared:
    """What the latest call worked out, which the next click on the same graph can use."""

    graph: tuple[object, ...]
    paper: GraphPaper
    click: bytes
    follower: Follower


_latest: Prepared | None = None


def _follower(part: Raster, factor: int, frame: Array, click: Array) -> Follower:
    global _latest
    latest = _latest
    # The pixels themselves are the key, since the caller may have changed its array.
    graph = (zlib.crc32(np.ascontiguousarray(part).data), part.shape, factor, frame.tobytes())
    if latest is None or latest.graph != graph:
        paper = GraphPaper.of(shrunk(part, factor), frame)
    elif latest.click != click.tobytes():
        paper = latest.paper
    else:
        return latest.follower
    follower = Follower(paper, click)
    _latest = Prepared(graph, paper, click.tobytes(), follower)
    return follower


def trace(picture: ArrayLike, frame: ArrayLike, through: ArrayLike, ends: ArrayLike = ()) -> Array:
    """Follow a curve in a picture of a graph, through grid lines, crossings and dashes.

    Pixel (0, 0) is the picture's top left corner, so the first pixel's centre is (0.5, 0.5).

    Parameters
    ----------
    picture : array_like of uint8, shape (height, width, 3)
        Of at most 40 million pixels. It may also be grey, or have a fourth channel of opacity.
    frame : array_like, shape (3, 2)
        The axes' origin, the end of x and the end of y. The curve is cut to this frame.
    through : array_like, shape (k, 2)
        One or more clicks on the curve. The first gives its colour, width and dashes, so it is
        best clear of other curves. The rest may come in any order.
    ends : array_like, shape (up to 2, 2), optional
        Clicks where the curve stops.

    Returns
    -------
    ndarray, shape (n, 2)
        Pixels along the middle of the line, about one apart, starting at the end nearer x's origin.

    Raises
    ------
    CurveError
        If a click is outside the frame or on no line, or the picture or frame cannot be used.

    Examples
    --------
    >>> import numpy as np
    >>> import curvecore as cc
    >>> picture = np.full((100, 200, 3), 255, np.uint8)
    >>> for x in range(20, 180):
    ...     picture[89 - x // 3 : 92 - x // 3, x] = (200, 0, 0)
    >>> pixels = cc.trace(picture, [(10, 90), (190, 90), (10, 10)], [(60, 70)])
    >>> round(np.interp(121.5, *pixels.T), 1).item()
    50.5
    """
    picture, frame = as_picture(picture), as_frame(frame)
    through, ends = as_pixels(through, "through"), as_pixels(ends, "ends")
    if not len(through):
        raise CurveError("tracing needs at least one click on the curve")
    if len(ends) > 2:
        raise CurveError(f"a curve has two ends, not {len(ends)}")
    size = np.array(picture.shape[1::-1])
    corners = np.vstack([frame, frame[1] + frame[2] - frame[0]])
    seen = corners.clip(0, size)
    if (np.ptp(seen, axis=0) < np.ptp(corners, axis=0) / 2).any():
        raise CurveError("most of the frame lies outside the picture")
    factor = math.ceil(math.sqrt(np.ptp(seen, axis=0).prod() / WORKING_PIXELS))
    low = np.maximum(seen.min(axis=0) - MARGIN * factor, 0).astype(int)
    high = (seen.max(axis=0) + MARGIN * factor).astype(int)
    part = picture[low[1] : high[1], low[0] : high[0]]
    if min(part.shape[:2]) < SHORTEST_AXIS * factor:
        raise CurveError("the frame is too narrow to trace in")
    frame, through, ends = ((pixels - low) / factor - 0.5 for pixels in (frame, through, ends))
    if (beyond(frame, np.vstack([through, ends])) > SNAP).any():
        raise CurveError("that click is outside the graph's frame")
    path = _follower(part, factor, frame, through[0]).follow(through, ends)
    if len(path) < SNAP:
        raise CurveError("the mark at that click is too short to follow; place a point there")
    if (path[-1] - path[0]) @ (frame[1] - frame[0]) < 0:
        path = path[::-1]
    pixels: Array = resampled((path + 0.5) * factor + low)
    return pixels
