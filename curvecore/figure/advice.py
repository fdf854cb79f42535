"""Advice on the canvas: what the points leave undecided, and where to measure next."""

from typing import Literal

import numpy as np

from curvecore.advice.adviser import Advice
from curvecore.analysis.reading import x_range
from curvecore.figure import overlays
from curvecore.figure.marks import Mark, Plain, Stroke, Text
from curvecore.figure.viewport import Viewport

# In pixels.
_WIDEST_WORDS = 120


def advice_band(advice: Advice, color: str) -> Mark:
    return overlays.band(advice.band, x_range(advice.curve), color)


def next_x_mark(advice: Advice) -> Mark:
    x = advice.next_x

    def marks(viewport: Viewport) -> list[Plain]:
        ends = np.array([viewport.corner, viewport.far_corner])
        ends[:, 0] = viewport.to_pixels(np.full(2, x))[0]
        if not viewport.shows(ends[0]):
            return []
        # The words stand just clear of the curve, which the legend avoids, where there is room.
        on_left = ends[0, 0] > viewport.left + viewport.width / 2
        reach = ends[0] + np.outer(np.linspace(0, _WIDEST_WORDS, 12), (-1 if on_left else 1, 0))
        beneath = np.clip(viewport.to_model(reach)[:, 0], *x_range(advice.curve))
        heights = np.nan_to_num(viewport.to_pixels(advice.curve(beneath))[:, 1])
        above, below = heights.min() - ends[0, 1], ends[1, 1] - heights.max()
        height = heights.min() - 28 if above > below else heights.max() + 28
        height = np.clip(height, ends[0, 1] + 26, ends[1, 1] - 26)
        anchor: Literal["start", "end"] = "end" if on_left else "start"
        at = np.array([ends[0, 0] + (-6 if on_left else 6), height])
        return [
            Stroke(ends, "accent", dashed=True, pixels=True),
            Text(at, "measure here next", "accent", anchor, backed=True, pixels=True),
        ]

    return marks
