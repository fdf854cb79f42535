"""The view that shows everything."""

from collections.abc import Sequence

import numpy as np

from curvecore.arrays import Array, norm
from curvecore.document.shape import Shape
from curvecore.figure.viewport import Box, Camera, LogAxes, Viewport, box_around
from curvecore.live.curves import LiveShape

_MARGIN = 0.1
# A curve is near its points while it keeps within this many times their extent beyond them.
_NEAR = 1.0
# Among more points a curve has no room to swing beyond the margin.
_MOST_SAMPLED = 5000


def fitted_box(live_shapes: Sequence[LiveShape], camera: Camera, log: LogAxes) -> Box:
    """Round the points, and the curves and excluded points near them; others may leave for 1e20."""
    shapes, excluded = zip(*(_apart_from_excluded(live.shape.bent) for live in live_shapes))
    points = [shape.points for shape in shapes]
    points += [s.lattice.nodes.reshape(-1, 2) for live in live_shapes if (s := live.shape).lattice]
    for shape in shapes:
        if shape.sigma is not None and shape.dimension == 2:
            bars = np.outer(shape.sigma, (0, 1))
            points += [shape.points + bars, shape.points - bars]
    every = np.concatenate(points)
    if every.shape[1] > 2 and len(every):
        # A sphere's outline, so that orbiting never leaves the view.
        radius = 1.15 * float(norm(every[:, :3] - camera.centre).max()) or 1.0
        return (-radius, -radius, radius, radius)
    flat = camera.flat(every)
    boxes = [box_around(flat, _MARGIN, log)]
    if every.shape[1] == 2 and len(every) > 1:
        near = box_around(flat, _NEAR, log)
        others, within = np.concatenate(excluded), Viewport(near, 1, 1, log=log)
        others = others[within.shows(within.to_pixels(others))]
        boxes = [box_around(np.vstack([flat, others]), _MARGIN, log)]
        for samples in _curve_samples(live_shapes) if len(every) <= _MOST_SAMPLED else ():
            if _holds(near, box_around(samples, 0, log)):
                boxes.append(box_around(samples, _MARGIN / 4, log))
    return (*np.min(boxes, axis=0)[:2].tolist(), *np.max(boxes, axis=0)[2:].tolist())


def _apart_from_excluded(shape: Shape) -> tuple[Shape, Array]:
    """An excluded point may be a code such as −999, beside which a series would look flat."""
    if shape.excluded is None or not shape.function or shape.excluded.sum() > len(shape) - 2:
        return shape, shape.points[:0]
    return shape.without_excluded, shape.points[shape.excluded]


def _curve_samples(live_shapes: Sequence[LiveShape]) -> list[Array]:
    # A curve that its points steer never leaves their hull.
    curves = [
        built.curve
        for live in live_shapes
        for _, spec, built in live.built()
        if spec.entry.bends and spec.entry.family != "control"
    ]
    return [curve.on_pieces(*curve.grid(24, budget=20_000)).T for curve in curves]


def _holds(outer: Box, inner: Box) -> bool:
    return (
        outer[0] <= inner[0]
        and outer[1] <= inner[1]
        and inner[2] <= outer[2]
        and inner[3] <= outer[3]
    )
