"""The frame round a selection, with its handles to scale it and its knob to turn it."""

from itertools import product
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.document.arranging import AffineMap, BoundingFrame
from curvecore.figure.layout import rectangle
from curvecore.figure.marks import Dots, Mark, Plain, Stroke
from curvecore.figure.viewport import Viewport

# All in pixels. The frame stands off, so that its handles cover no node and no small shape.
_STANDOFF, _HANDLE, _KNOB_ABOVE = 11.0, 8.0, 20.0
# A shorter side has no room for a handle in its middle.
_SHORTEST_WITH_HANDLE = 16.0
# In place of a handle's side.
KNOB = (0, 0)


class FrameHandles(NamedTuple):
    """Each handle's side, as `BoundingFrame.stretched` takes it, and its pixel; the knob last."""

    sides: list[tuple[int, int]]
    pixels: Array
    # Top left and bottom right.
    corners: Array

    @classmethod
    def of(cls, frame: BoundingFrame, viewport: Viewport) -> "FrameHandles":
        low, high = np.sort(viewport.to_pixels(np.array(frame)).clip(-1e6, 1e6), axis=0)
        middle, half = (low + high) / 2, (high - low) / 2 + _STANDOFF
        roomy, (wide, tall) = high - low >= _SHORTEST_WITH_HANDLE, frame.has_length
        sides = [
            (x, y)
            for x, y in product((-1, 0, 1) if wide else (0,), (-1, 0, 1) if tall else (0,))
            if (x or y) and (x or roomy[0] or not wide) and (y or roomy[1] or not tall)
        ]
        places = [middle + half * (x, -y) for x, y in sides]
        knob = middle - (0, half[1] + _KNOB_ABOVE)
        return cls([*sides, KNOB], np.array([*places, knob]), middle + np.outer((-1, 1), half))

    def at(self, pixel: Array) -> int | None:
        distances = np.abs(self.pixels - pixel).max(axis=1)
        return int(distances.argmin()) if distances.min() <= _HANDLE * 0.75 else None

    def holds(self, pixel: Array) -> bool:
        return bool(((pixel >= self.corners[0]) & (pixel <= self.corners[1])).all())


def frame_mark(frame: BoundingFrame) -> Mark:
    def marks(viewport: Viewport) -> list[Plain]:
        _, pixels, (low, high) = FrameHandles.of(frame, viewport)
        squares, knob = pixels[:-1], pixels[-1:]
        return [
            Stroke(rectangle(*low, *(high - low)), "accent", opacity=0.7, pixels=True),
            Stroke(knob + np.outer((0, 1), (0, _KNOB_ABOVE)), "accent", opacity=0.7, pixels=True),
            Dots(squares, "accent", "square", _HANDLE + 1, pixels=True),
            Dots(squares, "paper", "square", _HANDLE - 3, pixels=True),
            Dots(knob, "accent", size=_HANDLE + 2, pixels=True),
        ]

    return marks


def frame_image(frame: BoundingFrame, by: AffineMap) -> Stroke:
    """Where a map takes the frame: the preview for more shapes than can follow a drag."""
    corners = rectangle(*frame.low, *frame.size)
    return Stroke(corners @ by.matrix.T + by.offset, "accent", 2)
