"""Dragging the cursor along the selected curve."""

from app.plot.gestures import Gesture, Grip
from app.session import Session
from curvecore.arrays import Array
from curvecore.figure import picking
from curvecore.figure.viewport import Viewport


def cursor_grip(session: Session, pixel: Array, view: Viewport) -> Grip | None:
    live, before = session.live_curve, session.share
    if live is None:
        return None
    curve = live.curve
    if picking.point_at(curve([picking.t_of(curve, before)]), view, pixel) is None:
        return None
    return Grip(
        "The cursor: drag it along the curve",
        lambda _: Gesture(
            lambda to: session.look(share=picking.share_near(curve, view, to)),
            abort=lambda: session.look(share=before),
        ),
    )
