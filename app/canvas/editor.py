"""What the canvas does for every kind of item: select, drag, band and look around."""

from dataclasses import replace
from typing import Protocol

import numpy as np
from PySide6.QtCore import Qt

from curvecore.arrays import Array, Indices
from curvecore.document.arranging import shapes_in_box
from curvecore.document.document import Item
from curvecore.figure import picking
from curvecore.figure.crowd import Crowd
from curvecore.figure.frame import frame_mark
from curvecore.figure.marks import Dots, Figure, Mark
from curvecore.figure.shapes import Contents, Editing
from curvecore.figure.viewport import Viewport
from curvecore.kinds.kind import Scene
from curvecore.live.curves import LiveCurve

from ..plot.gestures import Gesture, Grip, editing
from ..plot.plot import Plot
from ..session import NOTHING, Session


class Tool(Protocol):
    """What the visible tab adds to the canvas."""

    # Whether the curves other than the selected one should recede.
    singles_out: bool
    # Whether its marks explain the curve, and so belong in a figure, or are only cursors.
    explains: bool

    def canvas_marks(self) -> list[Mark]: ...

    def canvas_grip(self, pixel: Array, view: Viewport) -> Grip | None: ...


class Editor:
    def __init__(self, session: Session, plot: Plot) -> None:
        self.session, self.plot = session, plot
        self.lists_curves = False

    def contents(self) -> Contents:
        return Contents(legend=self.session.document.view.legend, curve_legend=self.lists_curves)

    @property
    def crowd(self) -> Crowd | None:
        """The shapes that stand still in the figure that is shown."""
        return next((mark for mark in self.plot.figure.marks if isinstance(mark, Crowd)), None)

    def shapes_near(self, pixel: Array) -> list[int]:
        return self.crowd.near(self.plot.view, pixel, picking.REACH) if self.crowd else []

    def nearest_curve(self, pixel: Array, shapes: list[int]) -> tuple[int, int, LiveCurve] | None:
        """The shape, the index and the curve that passes nearest, if any is within reach."""
        session, found = self.session, []
        # Of two that lie on each other, the later is on top.
        for owner in reversed(shapes):
            for index, _, live in session.live_shapes[owner].built():
                hits = (picking.piece_at(part.curve, self.plot.view, pixel) for part in live.parts)
                selected = (owner, index) == (session.focus.item, session.focus.curve)
                found += [(hit[1] - selected, owner, index, live) for hit in hits if hit]
        return min(found, key=lambda entry: entry[0])[1:] if found else None

    def shapes_within(self, one: Array, other: Array) -> list[int]:
        view = self.plot.view
        return shapes_in_box(self.session.document, view.to_model(one), view.to_model(other))

    def figure(self, tool: Tool | None) -> Figure:
        session = self.session
        scene = Scene(
            session.document,
            session.focus,
            session.live_shapes,
            replace(self.contents(), single_out=tool is not None and tool.singles_out),
            session.camera,
            session.surface_view,
            Editing(session.whole if session.arranging else None, session.in_gesture, self.crowd),
        )
        return session.kind.figure(session.item, scene)

    def handle_marks(self) -> list[Mark]:
        chosen = self.positions(self.session.selection)
        few = len(chosen) <= 200
        rings = Dots(chosen, "accent", "ring" if few else "disc", 15 if few else 4)
        frame = self.session.frame
        return [rings] if frame is None else [frame_mark(frame), rings]

    def positions(self, index: Indices | None = None) -> Array:
        return self.session.kind.shown_vertices(self.session.item, index, self.session.surface_view)

    def grip_at(self, pixel: Array, tool: Tool | None) -> Grip:
        return self.point_grip(pixel) or self.background_grip(pixel)

    def point_grip(self, pixel: Array, menu: tuple[str, ...] = ()) -> Grip | None:
        session, view = self.session, self.plot.view
        among = session.kind.selectable(session.item)
        found = (
            picking.point_at(self.positions(among), view, pixel) if session.item.visible else None
        )
        if found is None:
            return None
        if among is not None:
            found = int(among[found])
        alone = np.array([found])

        def take() -> tuple[str, ...]:
            if found not in session.selection:
                session.select(alone)
            return menu

        def press(shift: bool) -> Gesture:
            if shift:
                session.select(np.setxor1d(session.selection, alone))
                return Gesture(lambda _: None)
            take()
            return replace(self._moving(found, pixel), click=lambda: session.select(alone))

        ring = Dots(self.positions(alone), "accent", "ring", 20)
        return Grip(
            session.kind.vertex_hint(session.item, found), press, menu=take, highlight=(ring,)
        )

    def _moving(self, held: int, start: Array) -> Gesture:
        session, view, item = self.session, self.plot.view, self.session.item
        if not session.kind.movable:
            return self._looking(start)
        snap, origins = session.document.view.snap, self.positions(session.selection)
        move = session.kind.mover(item, session.selection, apart=not snap)
        anchor = self.positions(np.array([held]))[0]

        def moved(pixel: Array) -> tuple[Item, Indices]:
            return move(picking.dragged(origins, anchor, pixel - start, view, snap))

        return editing(session, "Move points", moved)

    def background_grip(self, pixel: Array, hint: str = "", menu: tuple[str, ...] = ()) -> Grip:
        def press(shift: bool) -> Gesture:
            if shift:
                return self.plot.boxing(pixel, self.select_within)
            return replace(self._looking(pixel), click=self.deselect)

        looking = "Drag to orbit, Ctrl-drag to pan" if self.plot.figure.camera else "Drag to pan"
        hints = [hint, looking, "Shift-drag to select", "wheel to zoom"]
        words = " · ".join(filter(None, hints))
        return Grip(words, press, menu=lambda: menu, cursor=Qt.CursorShape.ArrowCursor)

    def _looking(self, start: Array) -> Gesture:
        session, camera = self.session, self.session.camera
        if self.plot.figure.camera is None:
            return self.plot.panning(start)
        return Gesture(
            lambda pixel: session.set_camera(camera.orbited(*((pixel - start) * 0.4).tolist())),
            abort=lambda: session.set_camera(camera),
        )

    def deselect(self) -> None:
        self.session.select(NOTHING)

    def select_within(self, one: Array, other: Array) -> None:
        self.session.select(np.union1d(self.session.selection, self.points_within(one, other)))

    def points_within(self, one: Array, other: Array) -> Indices:
        inside = picking.points_within(self.positions(), self.plot.view, one, other)
        if (among := self.session.kind.selectable(self.session.item)) is not None:
            inside = np.intersect1d(inside, among)
        return inside
