"""The strip under the canvas that shows by how much the chosen curve misses each point."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent

from curvecore.arrays import Array
from curvecore.document.choices import SUGGESTION, THROUGH, choice_of
from curvecore.document.workspaces import DATA
from curvecore.figure import picking
from curvecore.figure.marks import Dots, Figure
from curvecore.figure.palette import curve_color
from curvecore.figure.residuals import Residuals, strip_figure
from curvecore.live.curves import LiveCurve

from ..plot.gestures import Gesture, Grip
from ..plot.plot import Plot
from ..session import NOTHING, Session

_HEIGHT = 84
# In a drag the strip follows at leisure, and with an even sample of many points. Half of that
# sample is still a crowd, which is painted as one image, far quicker than fewer dots are.
_DRAG_REFRESH_MS, _MOST_IN_A_DRAG = 100, 5200


class ResidualStrip(Plot):
    wanted_changed = Signal()

    def __init__(self, session: Session, canvas: Plot) -> None:
        super().__init__("Residuals")
        self.session, self._canvas = session, canvas
        self.wanted = False
        self._of: tuple[LiveCurve | None, bool] | None = None
        self._found: Residuals | None = None
        self._plain = Figure()
        self.setFixedHeight(_HEIGHT)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFocusProxy(canvas)
        self.follow_x(canvas)
        self.grip_at = self._grip
        self.hide()
        self._later = QTimer(self, singleShot=True, interval=_DRAG_REFRESH_MS)
        self._later.timeout.connect(self._refresh)
        session.changed.connect(self._follow)

    def _follow(self) -> None:
        session = self.session
        if session.in_gesture:
            if self.wanted and not self._later.isActive():
                self._later.start()
            return
        wanted = (
            session.workspace == DATA
            and session.document.view.residuals
            and session.has_shape
            and session.shape.function
            and choice_of(session.shape) != THROUGH
            and not self._meets_every_point()
        )
        if wanted != self.wanted:
            self.wanted = wanted
            self.wanted_changed.emit()
        self._refresh()

    def _meets_every_point(self) -> bool:
        """A suggestion may be an interpolant, and an empty strip would only take room."""
        shape, live = self.session.shape, self.session.live_curve
        if choice_of(shape) != SUGGESTION or live is None or not live.curve.function:
            return False
        return len(shape) > 0 and Residuals.of(shape, live.curve, _MOST_IN_A_DRAG).vanish

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        session = self.session
        if not self.wanted or self.isHidden():
            return
        live = session.live_curve if session.shape.visible and len(session.shape) else None
        if (live, session.in_gesture) != self._of:
            self._of, self._found, self._plain = (
                (live, session.in_gesture),
                None,
                Figure(message=" "),
            )
            if live is not None and live.curve.function:
                most = _MOST_IN_A_DRAG if session.in_gesture else None
                self._found = Residuals.of(session.shape, live.curve, most, session.selection)
                color = curve_color(live.spec.color)
                self._plain = strip_figure(session.shape, live.curve, self._found, color)
        self.show_figure(replace(self._plain, marks=(*self._plain.marks, *self._rings())))

    def _rings(self) -> list[Dots]:
        found, selection = self._found, self.session.selection
        if found is None or found.vanish or not 0 < len(selection) <= 200:
            return []
        return [Dots(found.shown[np.isin(found.rows, selection)], "accent", "ring", 13)]

    def _grip(self, pixel: Array) -> Grip | None:
        found, session = self._found, self.session
        if found is None or found.vanish:
            return None
        at = picking.point_at(found.shown, self.view, pixel)
        chosen = NOTHING if at is None else found.rows[[at]]

        def press(shift: bool) -> Gesture:
            def click() -> None:
                session.select(np.setxor1d(session.selection, chosen) if shift else chosen)

            return replace(self.panning(pixel), click=click)

        def menu() -> tuple[str, ...]:
            session.select(chosen)
            return ("exclude", "pin", "edit-point") if len(chosen) else ("residuals",)

        if at is None:
            hint = "Each point's y less the curve's: click one to select its point"
            return Grip(hint, press, menu=menu, cursor=Qt.CursorShape.ArrowCursor)
        return Grip(
            f"Point {chosen[0] + 1} is off by {found.text(at)}: click to select it",
            press,
            menu=menu,
            highlight=(Dots(found.shown[[at]], "accent", "ring", 17),),
            cursor=Qt.CursorShape.PointingHandCursor,
        )

    def pan(self, pixels: Array) -> None:
        """Its x is the canvas's, and its y always shows every residual."""
        self._canvas.pan(pixels * (1, 0))

    def zoom(
        self, factor: float, pixel: Array | None = None, axes: tuple[bool, bool] = (True, True)
    ) -> None:
        self._canvas.zoom(factor, pixel, (True, False))

    def zoom_to(self, one: Array, other: Array) -> None:
        above = self._canvas.view
        self._canvas.zoom_to(
            np.array([one[0], above.top]), np.array([other[0], above.far_corner[1]])
        )

    def remember_view(self) -> None:
        self._canvas.remember_view()

    def go_back(self) -> None:
        self._canvas.go_back()
