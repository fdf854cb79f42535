"""The canvas for a piecewise Bézier outline, which is edited by its nodes and segments."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt

from curvecore.arrays import Array, Indices
from curvecore.document.outline import dragging, structure
from curvecore.document.outline.pen import Pen
from curvecore.document.shape import Shape
from curvecore.figure import picking
from curvecore.figure.handles import WeightHandles
from curvecore.figure.marks import Mark
from curvecore.figure.overlays import highlighted_pieces
from curvecore.live.curves import LiveCurve

from ..plot.gestures import Gesture, Grip, editing
from ..session import NOTHING
from .shape_editor import LOCKS, ShapeEditor


class OutlineEditor(ShapeEditor):
    point_menu = (
        "node-corner",
        "node-smooth",
        "node-symmetric",
        "break",
        "join",
        *LOCKS,
        "edit-point",
        "delete",
    )
    curve_menu = ("add-node", "straighten", "simplify", "reverse", "closed", "remove-shape")

    def _weights(self) -> WeightHandles | None:
        """Rings would get in the way, unless the weights are more than a drawing's arcs."""
        shape = self.session.shape
        if shape.weights is None or shape.origin or self.session.document.unit:
            return None
        return super()._weights()

    def _curve_hint(self, owner: int, label: str) -> str:
        if owner != self.session.focus.item:
            return f"{self.session.document.shapes[owner].name}: click to edit it · drag to move it"
        return (
            "Drag to bend the segment · Shift-drag to move the shape · double-click to add a node"
        )

    def _glow(self, owner: int, live: LiveCurve, pixel: Array) -> list[Mark]:
        """Only the segment that a drag would bend."""
        hit = picking.piece_at(live.curve, self.plot.view, pixel)
        if hit is None or owner != self.session.focus.item:
            return super()._glow(owner, live, pixel)
        return highlighted_pieces(live.curve, np.array(hit[:1]), "accent")

    def _dragging_curve(self, owner: int, live: LiveCurve, start: Array) -> Gesture | None:
        session, view, shape = self.session, self.plot.view, self.session.shape
        if owner != session.focus.item:
            return self._moving_whole(owner, start)
        t = picking.t_near(live.curve, view, start)
        held = live.curve(t)

        def bent(to: Array) -> tuple[Shape, Indices]:
            return dragging.bend(shape, t, view.moved(held, to - start)), NOTHING

        return editing(session, "Bend segment", bent)

    def _empty_grip(self, pixel: Array, hint: str) -> Grip:
        session, view = self.session, self.plot.view
        grip = super()._empty_grip(pixel, "" if self._is_finished() else hint)
        if session.draws or not session.shape.visible:
            return grip
        if picking.shape_around(session.live_shapes, [session.focus.item], view, pixel) is None:
            return grip

        def press(shift: bool) -> Gesture | None:
            return grip.press(shift) if shift else self._moving_whole(session.focus.item, pixel)

        hint = "Drag to move the shape · Ctrl-drag to pan · Shift-drag to select"
        return replace(grip, hint=hint, press=press, cursor=Qt.CursorShape.SizeAllCursor)

    def _is_finished(self) -> bool:
        """A closed outline of curved segments has no place for a node away from its curve."""
        return self.session.shape.closed and self.session.curves[0].uses("knot_vector")

    def _add_point(self, pixel: Array) -> None:
        session, view, shape = self.session, self.plot.view, self.session.shape
        live = session.live_curve
        with session.reporting():
            if live is not None and len(shape) > 1 and picking.piece_at(live.curve, view, pixel):
                grown, node = structure.add_node(shape, picking.t_near(live.curve, view, pixel))
                session.edit("Add node", grown, np.array([node]))
            elif not shape.curves[0].uses("knot_vector"):
                # A polyline or a lone Bézier curve takes one more point, as any shape does.
                super()._add_point(pixel)
            elif not self._is_finished():
                place = picking.settle(view.to_model(pixel), view, session.document.view.snap)
                grown = Pen(shape).append(place).shape
                session.edit("Add node", grown, np.array([len(grown) - 1]))
