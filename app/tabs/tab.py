"""What the tabs share: only the visible one computes, and never on the interface thread."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from curvecore.arrays import Array
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure, Mark
from curvecore.figure.viewport import Viewport
from curvecore.live.curves import LiveCurve

from ..adviser import Adviser
from ..background import Background, Work
from ..plot.gestures import Grip
from ..plot.plot import Plot
from ..session import Session

_OVERDUE_MS = 300


class Tab(QWidget):
    marks_changed = Signal()
    singles_out = False
    explains = True

    def __init__(self, session: Session, actions: Mapping[str, QAction], adviser: Adviser) -> None:
        super().__init__()
        self.session, self.commands, self.adviser = session, actions, adviser
        self.build()

    @staticmethod
    def suits(session: Session) -> bool:
        """Whether the tab has anything to say about the current item."""
        return session.has_shape

    def hasHeightForWidth(self) -> bool:
        """Or its page would scroll as soon as it had less than the height that it likes."""
        return False

    def build(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def rest(self) -> None:
        """Called when the tab goes out of sight."""

    def plots(self) -> list[Plot]:
        return list(self.findChildren(Plot))

    def canvas_marks(self) -> list[Mark]:
        return []

    def canvas_grip(self, pixel: Array, view: Viewport) -> Grip | None:
        return None

    def selected(self) -> tuple[CurveSpec, LiveCurve]:
        """The selected curve, or a refusal that says why there is none to analyse."""
        spec = self.session.spec
        if spec is None:
            raise CurveError("Add a curve first")
        live = self.session.live.curves[self.session.focus.curve]
        if live is None:
            raise CurveError(f"Tick {spec.label} on the left, or select a curve that is shown")
        if live.problem:
            raise CurveError(f"{spec.label}: {live.problem}")
        return spec, live

    def drawable(self) -> LiveCurve | None:
        """The selected curve, unless putting it together would slow the drag that is under way."""
        live = self.session.live_curve
        return None if live is None or (self.session.in_gesture and len(live.parts) > 1) else live


class AnalysisTab(Tab):
    """Subclasses say what a result depends on, how to work it out, and how to show it."""

    # Whether a result may be shown that a drag has already overtaken.
    catches_up = True

    def __init__(self, session: Session, actions: Mapping[str, QAction], adviser: Adviser) -> None:
        super().__init__(session, actions, adviser)
        self._inputs: tuple[Any, ...] | None = None
        self.background = Background(self, self.catches_up)
        # A result that stays out of date for more than a moment is taken away.
        self._overdue = QTimer(self, singleShot=True, interval=_OVERDUE_MS)
        self._overdue.timeout.connect(self.show_waiting)
        for signal in (self.background.produced, self.background.refused):
            signal.connect(lambda _: self._overdue.stop())
        self.background.produced.connect(self.show_result)
        self.background.refused.connect(self.show_refusal)

    def inputs(self) -> tuple[Any, ...]:
        return self.session.shape, self.session.focus.curve

    def work(self) -> Work:
        """Called on the interface thread; the function it returns must touch no widget."""
        raise NotImplementedError

    def show_result(self, result: Any) -> None:
        raise NotImplementedError

    def show_refusal(self, reason: str) -> None:
        for plot in self.plots():
            plot.show_figure(Figure(message=reason))

    def show_waiting(self) -> None:
        self.show_refusal("Working…")

    def refresh(self) -> None:
        # A stand-in for a fit gives way to the true curve though the shape stays the same.
        if (inputs := (*self.inputs(), self.session.provisional)) != self._inputs:
            self._inputs = inputs
            try:
                self.background.request(self.work(), self.session.in_gesture)
                if not self._overdue.isActive():
                    self._overdue.start()
            except CurveError as refusal:
                self._overdue.stop()
                self.background.cancel()
                self.show_refusal(str(refusal))

    def rest(self) -> None:
        self.background.cancel()
        self._inputs = None
