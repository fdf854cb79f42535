"""Playing an easing on the canvas."""

from PySide6.QtCore import QAbstractAnimation, QVariantAnimation

from curvecore.figure.easing import motion_marks
from curvecore.figure.marks import Mark

from ..plot.plot import Plot
from ..session import Session

# Slower than a real transition, so that the eye can follow.
_DURATION_MS = 1500


class Motion(QVariantAnimation):
    """It plays once whenever the easing has become another, and when it is asked to."""

    def __init__(self, session: Session, plot: Plot) -> None:
        super().__init__(plot)
        self._session = session
        self._played: object = None
        self.setStartValue(0.0)
        self.setEndValue(1.0)
        self.setDuration(_DURATION_MS)
        self.valueChanged.connect(lambda _: plot.viewport().update())
        self.finished.connect(plot.viewport().update)
        session.changed.connect(self._follow)

    @property
    def time(self) -> float | None:
        running = self.state() == QAbstractAnimation.State.Running
        return float(self.currentValue()) if running else None

    def play(self) -> None:
        self.stop()
        self.start()

    def _follow(self) -> None:
        session = self._session
        if not session.eases or session.in_gesture:
            self._played = None
            self.stop()
        elif (session.shape, session.focus.curve) != self._played:
            self._played = session.shape, session.focus.curve
            self.play()

    def marks(self) -> list[Mark]:
        live = self._session.live_curve if self._session.eases else None
        return [] if live is None else [lambda _: motion_marks(live.curve, self.time)]
