"""Keeps the advice for the current shape up to date, for as long as anything shows it."""

from PySide6.QtCore import QObject, QTimer, Signal

from curvecore.advice import Advice, advise_shape
from curvecore.advice.applying import advised_index, with_advised
from curvecore.document.shape import Shape
from curvecore.figure.advice import advice_marks
from curvecore.figure.marks import Mark

from .background import Background
from .session import NOTHING, Session

# The search waits this long, so that it slows neither the first frame nor a run of edits.
_DELAY_MS = 150


def _same_data(one: Shape, other: Shape) -> bool:
    one, other = one.bent, other.bent
    names = ("rows", "weights", "excluded")
    return all(getattr(one, name) is getattr(other, name) for name in names)


class Adviser(QObject):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        # What the user has said of the points; None leaves it to them.
        self.exact: bool | None = None
        self.monotone: bool | None = None
        self.advice: Advice | None = None
        self.problem = ""
        # Who shows it: the notice, the Compare tab, or the canvas once it has been used.
        self._viewers: set[str] = set()
        self._asked_about: Shape | None = None
        self._marks: dict[bool, list[Mark]] = {}
        self.background = Background(self)
        self.background.produced.connect(lambda advice: self._show(advice, ""))
        self.background.refused.connect(lambda reason: self._show(None, reason))
        self._later = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._later.timeout.connect(self._search)
        session.started.connect(self._start_afresh)
        session.changed.connect(self._follow)

    @property
    def applies(self) -> bool:
        return self.session.has_shape and self.session.shape.function

    @property
    def busy(self) -> bool:
        return self._later.isActive() or self.background.busy

    @property
    def in_use(self) -> bool:
        """Whether the advised curve is among those shown."""
        index = None if self.advice is None else advised_index(self.session.shape, self.advice)
        return index is not None and self.session.curves[index].visible

    @property
    def alone(self) -> bool:
        """Whether the advised curve is the only one shown."""
        return self.in_use and sum(spec.visible for spec in self.session.curves) == 1

    def watch(self, viewer: str, watching: bool) -> None:
        if watching != (viewer in self._viewers):
            self._viewers ^= {viewer}
            self._follow()
            self.changed.emit()

    def tell(self, exact: bool | None, monotone: bool | None) -> None:
        self.exact, self.monotone = exact, monotone
        self._forget()
        self._follow()

    def use(self) -> None:
        if (advice := self.advice) is None:
            return
        shape, index = with_advised(self.session.shape, advice)
        self._viewers.add("canvas")
        self.session.edit("Use the advised curve", shape, NOTHING, curve=index)

    def marks(self) -> list[Mark]:
        """With the advised curve, or beside the Compare tab, where it is drawn dashed."""
        if self.advice is None or not (self.in_use or "tab" in self._viewers):
            return []
        if not self.session.document.view.bands:
            return []
        dashed = not self.in_use
        if dashed not in self._marks:
            self._marks[dashed] = advice_marks(self.advice, with_curve=dashed)
        return self._marks[dashed]

    def _start_afresh(self) -> None:
        self.exact = self.monotone = None
        self._viewers.discard("canvas")
        self._forget()

    def _forget(self) -> None:
        self._asked_about = None
        self._later.stop()
        self.background.cancel()
        self._show(None, "")

    def _follow(self) -> None:
        asked, session = self._asked_about, self.session
        if asked is not None and not (self.applies and _same_data(asked, session.shape)):
            self._forget()
        if self._asked_about is None and self._viewers and self.applies and not session.in_gesture:
            self._asked_about = session.shape
            self._later.start()

    def _search(self) -> None:
        shape, exact, monotone = self._asked_about, self.exact, self.monotone
        if shape is not None:
            self.background.request(lambda: [advise_shape(shape, exact, monotone)])

    def _show(self, advice: Advice | None, problem: str) -> None:
        self.advice, self.problem, self._marks = advice, problem, {}
        if advice is not None and not self.in_use:
            # The points have changed so much that the band is no longer that of the curve in use.
            self._viewers.discard("canvas")
        self.changed.emit()
