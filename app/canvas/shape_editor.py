"""The canvas for a shape: its points, handles, curves and probes."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document import edits
from curvecore.document.compound import moved_together
from curvecore.document.document import Document
from curvecore.document.shape import Shape
from curvecore.document.workspaces import DATA
from curvecore.figure import overlays, picking
from curvecore.figure.handles import TangentHandles, WeightHandles, lock_marks
from curvecore.figure.marks import Dots, Figure, Mark, Stroke
from curvecore.figure.palette import curve_color
from curvecore.figure.shapes import Contents
from curvecore.live.curves import LiveCurve

from ..plot.gestures import Gesture, Grip, editing
from ..session import NOTHING
from .editor import Editor, Tool
from .frame_grips import frame_grip
from .probe_grips import probe_body_grip, probe_handle_grip, probe_handle_marks
from .range_grips import range_grip, range_marks
from .shape_grips import shape_grip

LOCKS = ("lock", "lock-x", "lock-y")
_POINT_MENU = ("edit-point", "delete", "exclude", "pin", *LOCKS, "auto-tangent", "unit-weight")
_CURVE_MENU = (
    "insert-knot",
    "split",
    "elevate",
    "convert",
    "simplify",
    "duplicate-curve",
    "remove-curve",
)
_BACKGROUND_MENU = ("fit", "draw", "add-probe", "paste", "select-all")
_MOST_WEIGHT_HANDLES = 4
_MOST_EXPLAINED_IN_A_DRAG = 20_000
_LONGEST_HIGHLIGHT = 300


class ShapeEditor(Editor):
    point_menu: tuple[str, ...] = _POINT_MENU
    curve_menu: tuple[str, ...] = _CURVE_MENU

    def contents(self) -> Contents:
        hurried = self.session.in_gesture and len(self.session.shape) > _MOST_EXPLAINED_IN_A_DRAG
        return replace(super().contents(), explanations=not hurried)

    def figure(self, tool: Tool | None) -> Figure:
        if len(self.session.shape):
            return super().figure(tool)
        hint = "Double-click, or press A, to add a point. Or drop a table here."
        if self.session.draws:
            hint = "Take the Pen (Shift+D) to draw. Or drop an SVG or DXF here, or paste one."
        return replace(super().figure(tool), message=hint)

    def _editable(self) -> bool:
        return self.session.shape.visible and self.session.shape.lattice is None

    def _tangents(self) -> TangentHandles | None:
        session, spec, live = self.session, self.session.spec, self.session.live_curve
        if spec is None or live is None or not self._editable():
            return None
        # Putting a long curve together for its handles would cost a drag its speed.
        if not spec.uses("tangents", "end_tangents") or (
            session.in_gesture and len(live.parts) > 1
        ):
            return None
        return TangentHandles.of(session.shape, spec, live.curve, session.selection)

    def _weights(self) -> WeightHandles | None:
        session, spec = self.session, self.session.spec
        if spec is None or not spec.visible or not spec.uses("weights") or not self._editable():
            return None
        if session.workspace == DATA:
            return None  # There a weight is typed, and a ring on each point would only distract.
        few = len(session.selection) <= _MOST_WEIGHT_HANDLES
        return WeightHandles(session.shape, session.selection if few else NOTHING)

    def handle_marks(self) -> list[Mark]:
        session, marks = self.session, list[Mark]()
        color = curve_color(session.spec.color if session.spec else 0)
        if session.shape.lattice is not None:
            marks += overlays.lattice(session.shape.lattice)
        if tangents := self._tangents():
            marks += tangents.marks(color)
        if weights := self._weights():
            marks.append(weights.marks(color))
        return [
            *marks,
            *lock_marks(session.shape),
            *probe_handle_marks(session),
            *range_marks(session),
            *super().handle_marks(),
        ]

    def grip_at(self, pixel: Array, tool: Tool | None) -> Grip:
        session, view = self.session, self.plot.view
        adding = "Double-click to add a point" if self._editable() else ""
        grip = (
            self._weight_grip(pixel)
            or self.point_grip(pixel, self.point_menu if self._editable() else ())
            or frame_grip(session, self.plot, pixel)
            or self._tangent_grip(pixel)
            or probe_handle_grip(session, view, pixel)
            or range_grip(session, view, pixel)
        )
        if grip is not None:
            return grip
        grip = (tool and tool.canvas_grip(pixel, view)) or probe_body_grip(session, view, pixel)
        grip = grip or self._series_grip(pixel)
        if grip is None:
            near = self.shapes_near(pixel)
            found = self.nearest_curve(pixel, near)
            if session.draws and (whole := self._whole_grip(pixel, near, found and found[0])):
                return whole
            grip = found and self._curve_grip(pixel, *found)
        grip = grip or self._empty_grip(pixel, adding)
        return replace(grip, double_click=lambda: self._add_point(pixel)) if adding else grip

    def _whole_grip(self, pixel: Array, near: list[int], on_curve: int | None) -> Grip | None:
        """In a drawing, another shape's curve and the inside of any shape take that shape whole."""
        session, plot, focused = self.session, self.plot, self.session.focus.item
        behind = self.background_grip(pixel)
        if on_curve == focused:
            return None
        if on_curve is not None:
            return shape_grip(session, plot, pixel, on_curve, True, behind)
        owner = picking.shape_around(session.live_shapes, near, plot.view, pixel)
        # A click beside the selected nodes only lets go of them.
        if owner is None or (len(session.selection) and owner != focused):
            return None
        return shape_grip(session, plot, pixel, owner, owner == focused, behind)

    def select_within(self, one: Array, other: Array) -> None:
        """In a drawing, a box takes shapes if it holds none of the points, or all and more."""
        session = self.session
        shapes = self.shapes_within(one, other) if session.draws else []
        more = session.focus.item in shapes and len(shapes) > 1
        if more or (shapes and not len(self.points_within(one, other))):
            session.select(whole=shapes)
        else:
            super().select_within(one, other)

    def _empty_grip(self, pixel: Array, hint: str) -> Grip:
        return self.background_grip(pixel, hint, _BACKGROUND_MENU)

    def _series_grip(self, pixel: Array) -> Grip | None:
        """A point of another series can be taken hold of at once."""
        session = self.session
        for owner in session.series:
            other = session.document.shapes[owner]
            found = picking.point_at(other.bent.points, self.plot.view, pixel)
            if found is not None and owner != session.focus.item and other.lattice is None:
                break
        else:
            return None

        def take() -> tuple[str, ...]:
            session.select(np.array([found]), item=owner)
            return self.point_menu

        def press(_: bool) -> Gesture:
            take()
            return self._moving(found, pixel)

        ring = Dots(other.points[[found]], "accent", "ring", 20)
        return Grip(f"{other.name}, point {found + 1}: drag to move", press, None, take, (ring,))

    def _tangent_grip(self, pixel: Array) -> Grip | None:
        session, view, shape = self.session, self.plot.view, self.session.shape
        handles = self._tangents()
        which = None if handles is None else picking.point_at(handles.tips, view, pixel)
        if handles is None or which is None:
            return None
        tip, owner = handles.tips[which], handles.index[[which]]

        def turned(to: Array) -> tuple[Shape, None]:
            tangent = handles.tangent(which, picking.dragged(tip, tip, to - pixel, view, False))
            return edits.set_per_point(shape, "tangents", owner, tangent), None

        def release() -> None:
            if not handles.automatic[which]:
                session.edit(
                    "Automatic tangent", edits.set_per_point(shape, "tangents", owner, np.nan)
                )

        def menu() -> tuple[str, ...]:
            session.select(owner)
            return ("auto-tangent",)

        return Grip(
            f"Tangent at point {owner[0] + 1}: drag to set it · double-click to make it automatic",
            lambda _: editing(session, "Set tangent", turned),
            release,
            menu,
            (Dots(tip[None], "accent", "ring", 18),),
        )

    def _weight_grip(self, pixel: Array) -> Grip | None:
        session, view, shape = self.session, self.plot.view, self.session.shape
        handles = self._weights()
        which = None if handles is None else handles.knob_at(view, pixel)
        if handles is None or which is None:
            return None

        def weighted(weight: float) -> Shape:
            return edits.set_per_point(shape, "weights", handles.index[[which]], weight)

        return Grip(
            "Weight: drag outwards to pull the curve closer · double-click for 1",
            lambda _: editing(
                session, "Set weight", lambda to: (weighted(handles.weight(which, view, to)), None)
            ),
            lambda: session.edit("Set weight", weighted(1.0)),
            highlight=(Dots(handles.knobs(view)[[which]], "accent", "ring", 18, pixels=True),),
        )

    def _curve_grip(self, pixel: Array, owner: int, index: int, live: LiveCurve) -> Grip:
        session, view = self.session, self.plot.view
        spec, behind = session.document.shapes[owner].curves[index], self.background_grip(pixel)

        def choose() -> None:
            session.select(NOTHING, item=owner, curve=index)
            session.set_cursor(picking.fraction_near(live.curve, view, pixel))

        def menu() -> tuple[str, ...]:
            choose()
            return self.curve_menu

        def press(shift: bool) -> Gesture | None:
            if shift and session.draws:
                return shape_grip(session, self.plot, pixel, owner, moves=True).press(shift)
            if shift and not live.shape.function:
                gesture: Gesture | None = self._moving_whole(owner, pixel)
            else:
                gesture = self._dragging_curve(owner, live, pixel) or behind.press(shift)
            return gesture and replace(gesture, click=choose)

        return Grip(
            self._curve_hint(owner, spec.label),
            press,
            menu=menu,
            highlight=tuple(self._glow(owner, live, pixel)),
            cursor=Qt.CursorShape.PointingHandCursor,
        )

    def _glow(self, owner: int, live: LiveCurve, pixel: Array) -> list[Mark]:
        parts = live.parts if len(live.shape) <= _LONGEST_HIGHLIGHT else ()
        return [Stroke(part.curve, curve_color(live.spec.color), 6, opacity=0.3) for part in parts]

    def _curve_hint(self, owner: int, label: str) -> str:
        moving = "" if self.session.document.shapes[owner].function else " · Shift-drag to move it"
        return (
            f"{label}: click to select{moving} · double-click to insert a point · right-click: more"
        )

    def _dragging_curve(self, owner: int, live: LiveCurve, start: Array) -> Gesture | None:
        """What a plain drag on a curve does, if it does not pan."""
        return None

    def _moving_whole(self, owner: int, start: Array) -> Gesture:
        session, view = self.session, self.plot.view
        session.select(NOTHING, item=owner)
        document = session.document
        first = session.shape.rows.take(np.array([0]))[0]

        def moved(to: Array) -> tuple[Document, None]:
            offset = picking.dragged(first, first, to - start, view, document.view.snap) - first
            return moved_together(document, owner, offset), None

        return editing(session, "Move shape", moved)

    def _add_point(self, pixel: Array) -> None:
        session, view, shape = self.session, self.plot.view, self.session.shape
        at, position = len(shape), view.to_model(pixel, shape.dimension)
        if not shape.function and (curve := self._curve_to_join(pixel)) is not None:
            at, position = picking.insertion(shape, curve, view, pixel)
        position = picking.settle(position, view, session.document.view.snap)
        if shape.function:
            at, position = edits.place_in_order(shape, position)
        with session.reporting():
            session.edit("Add point", edits.insert_point(shape, at, position), np.array([at]))

    def _curve_to_join(self, pixel: Array) -> Curve | None:
        polygon = self.session.live.polygon
        if len(polygon.shape) < 2:
            return None
        if picking.piece_at(polygon.curve, self.plot.view, pixel):
            return polygon.curve
        found = self.nearest_curve(pixel, [self.session.focus.item])
        return found[2].curve if found else None
