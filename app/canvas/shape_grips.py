"""Taking hold of a drawing's shapes whole, by their curves or inside them."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt

from curvecore.arrays import Array
from curvecore.document.compound import with_companions, with_holes_of
from curvecore.figure.marks import Mark, Stroke
from curvecore.figure.shapes import MOST_DRAGGED

from ..plot.gestures import Gesture, Grip
from ..plot.plot import Plot
from ..session import NOTHING, Session
from .frame_grips import moving

SHAPES_MENU = (
    "edit-nodes",
    "cut",
    "copy-shapes",
    "duplicate",
    "mirror-x",
    "mirror-y",
    "join",
    "remove-shape",
)
# Lighting up a shape of more points would slow the pointer.
_LONGEST_HIGHLIGHT = 3000


def shape_grip(
    session: Session,
    plot: Plot,
    pixel: Array,
    owner: int,
    moves: bool,
    behind: Grip | None = None,
) -> Grip:
    """A click selects the shape's whole element, and another click only it and its holes.

    The background `behind` has the drags with Shift, so that a box can start anywhere in a dense
    drawing, and all drags unless the shape `moves`.
    """
    element = with_companions(session.document, [owner])

    def take() -> tuple[str, ...]:
        if owner not in (session.whole or ()):
            session.select(item=owner, whole=element)
        return SHAPES_MENU

    def choose() -> None:
        again = session.whole == tuple(element)
        session.select(
            item=owner, whole=with_holes_of(session.document, owner) if again else element
        )

    def toggle() -> None:
        chosen = {at for at in session.meant if len(session.document.shapes[at])}
        if owner in chosen and session.whole is not None:
            session.select(whole=sorted(chosen.difference(element)))
        else:
            session.select(whole=sorted(chosen.union(element)))

    def press(shift: bool) -> Gesture | None:
        if behind is not None and (shift or not moves):
            gesture = behind.press(shift)
        else:
            gesture = _after(take, lambda: moving(session, plot, pixel))
        return gesture and replace(gesture, click=toggle if shift else choose)

    action = "drag to move it" if moves else "click to select it"
    name = session.document.shapes[owner].name
    return Grip(
        f"{name}: {action} · Shift-click to select more · double-click to edit its nodes",
        press,
        lambda: session.select(NOTHING, item=owner),
        take,
        _outlined(session, element),
        Qt.CursorShape.SizeAllCursor if moves else Qt.CursorShape.ArrowCursor,
    )


def _after(prepare: Callable[[], object], make: Callable[[], Gesture]) -> Gesture:
    """A gesture that is made at the first move, so that a mere click prepares nothing."""
    made: list[Gesture] = []

    def move(pixel: Array) -> None:
        if not made:
            prepare()
            made.append(make())
        made[0].move(pixel)

    return Gesture(move, lambda: made[0].finish(), lambda: made[0].abort() if made else None)


def _outlined(session: Session, element: list[int]) -> tuple[Mark, ...]:
    lives = [session.live_shapes[at] for at in element[:MOST_DRAGGED]]
    if sum(len(live.shape) for live in lives) > _LONGEST_HIGHLIGHT:
        return ()
    shown = (curve for live in lives if live.shape.visible for _, _, curve in live.built())
    return tuple(Stroke(curve.curve, "accent", 2, opacity=0.6) for curve in shown)
