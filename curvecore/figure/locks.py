"""The marks of locked coordinates: walls on the sides to which a point cannot move."""

import numpy as np

from curvecore.document.shape import Shape
from curvecore.figure.marks import Mark, Plain, Stroke, segments
from curvecore.figure.viewport import Viewport

# In pixels, from the point to a wall, which is twice as long.
_TO_WALL = 9.0
# More walls than this would hide the points.
_MOST_SHOWN = 500


def lock_marks(shape: Shape) -> list[Mark]:
    """A point that is locked in x stands between two upright walls, and one locked in y between
    two level ones. Locked in both, it is boxed in.
    """
    locked = shape.locked
    if locked is None or shape.dimension < 2 or shape.lattice is not None or not shape.visible:
        return []
    rows = np.flatnonzero(locked[:, :2].any(axis=1))

    def marks(viewport: Viewport) -> list[Plain]:
        pixels = viewport.to_pixels(shape.rows.take(rows))
        shown = np.flatnonzero(viewport.shows(pixels))
        shown = shown[:: 1 + len(shown) // _MOST_SHOWN]
        walls = []
        for axis, across in enumerate(_TO_WALL * np.eye(2)):
            held, along = pixels[shown[locked[rows[shown], axis]]], across[::-1]
            walls += [
                segments(wall - along, wall + along) for wall in (held - across, held + across)
            ]
        return [Stroke(np.concatenate(walls), "ink", 1.5, pixels=True)]

    return [marks]
