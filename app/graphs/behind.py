"""The document's picture as a mark behind a figure. Its helpers load only when there is one."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from curvecore.document.underlay import Underlay
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure, Mark, Picture
from curvecore.figure.palette import LIGHT
from curvecore.figure.viewport import Box, LogAxes, Viewport, box_around

from ..session import Session
from ..theme import colors

# Room left of, below, right of and above a frame, as shares of it. Its own numbers show there.
_GRAPH_MARGINS = np.array([-0.2, -0.1, 0.04, 0.04])
_MARGINS = np.array([-0.04, -0.04, 0.04, 0.04])
# In pixels. Zoomed in further, a mark's corners would be moved, and no detail is left anyway.
_FURTHEST = 1e6


def with_underlay(figure: Figure, session: Session) -> Figure:
    """The canvas's figure over the picture, which its fitted view then takes in."""
    underlay = session.document.underlay
    if underlay is None or not underlay.visible or not session.has_shape or figure.camera:
        return figure
    empty = not any(len(shape) for shape in session.document.shapes if shape.visible)

    def box() -> Box:
        from curvecore.graphs.behind import frame_ends

        ends = frame_ends(underlay, figure.log)
        if ends is None:
            return figure.box()
        frame = np.array(box_around(ends, 0, figure.log))
        frame += (_GRAPH_MARGINS if underlay.graph else _MARGINS) * np.tile(
            frame[2:] - frame[:2], 2
        )
        boxes = np.array([frame] if empty else [frame, figure.box()])
        return (*np.min(boxes, axis=0)[:2].tolist(), *np.max(boxes, axis=0)[2:].tolist())

    # The hint for an empty canvas would stand in the middle of the picture.
    message = "" if empty and session.item.visible else figure.message
    marks = (underlay_mark(underlay, themed=True), *figure.marks)
    return replace(figure, marks=marks, box=box, message=message)


def underlay_mark(underlay: Underlay, themed: bool = False) -> Mark:
    """For light paper, unless it is `themed`."""

    def marks(viewport: Viewport) -> list[Picture]:
        dark = themed and colors()["paper"] != LIGHT["paper"]
        mark = _registered(underlay, viewport.log, dark)
        if mark is None or np.abs(viewport.to_pixels(mark.corners)).max() > _FURTHEST:
            return []
        return [mark]

    return marks


@lru_cache(maxsize=2)
def _registered(underlay: Underlay, log: LogAxes, dark: bool) -> Picture | None:
    from curvecore.graphs.behind import registered

    from .images import decoded

    try:
        return registered(underlay, decoded(underlay.png), log, dark)
    except CurveError:
        return None
