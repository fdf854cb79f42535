"""Keeps the suggested curve of each series up to date, and its advice at hand."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from curvecore.advice.adviser import Advice, advise_shape
from curvecore.advice.applying import advised_index, same_question, with_suggestion
from curvecore.document.choices import SUGGESTION, index_of
from curvecore.document.shape import Shape
from curvecore.document.workspaces import DATA
from curvecore.errors import CurveError
from curvecore.figure.advice import advice_band
from curvecore.figure.marks import Mark
from curvecore.figure.palette import curve_color

from .background import Background
from .session import Session
from .widgets.progress import with_progress

# The search waits this long, so that it slows neither the first frame nor a run of edits.
_DELAY_MS = 150


@dataclass(frozen=True)
class _Answer:
    shape: Shape
    advice: Advice | None
    problem: str = ""

    @cached_property
    def band(self) -> Mark | None:
        return advice_band(self.advice, curve_color(self.shape.color)) if self.advice else None


def _answer(shape: Shape, exact: bool | None, monotone: bool | None) -> _Answer:
    try:
        return _Answer(shape, advise_shape(shape, exact, monotone))
    except CurveError as refusal:
        return _Answer(shape, None, str(refusal))


class Adviser(QObject):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        # What the user has said of the points; None leaves it to them.
        self.exact: bool | None = None
        self.monotone: bool | None = None
        # Whether the Compare tab wants advice for the current shape, whatever its choice is.
        self._watched = False
        # Both by the identity of a shape's rows. A saved suggestion stands until its points change.
        self._answers: dict[int, _Answer] = {}
        self._as_opened: dict[int, Shape] = {}
        self._asked_about: Shape | None = None
        self.background = Background(self)
        self.background.produced.connect(self._take)
        self._later = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._later.timeout.connect(self._search)
        session.started.connect(self._start_afresh)
        session.changed.connect(self._follow)

    @property
    def applies(self) -> bool:
        session = self.session
        return session.workspace == DATA and session.has_shape and session.shape.function

    @property
    def busy(self) -> bool:
        return self._asked_about is not None or self.background.busy

    @property
    def advice(self) -> Advice | None:
        """For the current shape as it is now."""
        return self._current.advice if self._current else None

    @property
    def problem(self) -> str:
        return self._current.problem if self._current else ""

    @property
    def in_use(self) -> bool:
        """Whether the advised curve is among those shown."""
        index = None if self.advice is None else advised_index(self.session.shape, self.advice)
        return index is not None and self.session.curves[index].visible

    @property
    def _current(self) -> _Answer | None:
        return self._answer_for(self.session.shape) if self.applies else None

    def _answer_for(self, shape: Shape) -> _Answer | None:
        answer = self._answers.get(id(shape.rows))
        return answer if answer is not None and same_question(answer.shape, shape) else None

    def watch(self, watching: bool) -> None:
        if watching != self._watched:
            self._watched = watching
            self._follow()

    def tell(self, exact: bool | None, monotone: bool | None) -> None:
        self.exact, self.monotone = exact, monotone
        self._answers, self._as_opened = {}, {}
        self.stop()
        self._follow()
        self.changed.emit()

    def marks(self) -> list[Mark]:
        """The band of the suggestion, while that is what is shown."""
        answer, session = self._current, self.session
        if answer is None or answer.band is None or not session.document.view.bands:
            return []
        shown = session.shape.choice == SUGGESTION and session.shape.visible and self.in_use
        return [answer.band] if shown else []

    def finish(self, parent: QWidget) -> None:
        """Wait for the suggestions that are due, so that what leaves is what will be shown."""
        while due := [shape for shape in self._unanswered() if shape.choice == SUGGESTION]:
            self.stop()
            search = partial(_answer, due[0], self.exact, self.monotone)
            self._take(with_progress(parent, f"Finding a curve for {due[0].name}", search))

    def stop(self) -> None:
        self._asked_about = None
        self._later.stop()
        self.background.cancel()

    def _start_afresh(self) -> None:
        self.exact = self.monotone = None
        self._answers = {}
        self._as_opened = {id(shape.rows): shape for shape in self.session.document.shapes}
        self.stop()

    def _unanswered(self) -> list[Shape]:
        """The current shape comes first."""
        session, shapes = self.session, self.session.document.shapes
        wanted = [shapes[at] for at in session.series if shapes[at].choice == SUGGESTION]
        if self.applies and (self._watched or session.shape.choice == SUGGESTION):
            wanted.insert(0, session.shape)
        return [shape for shape in wanted if self._answer_for(shape) is None]

    def _follow(self) -> None:
        if self.session.in_gesture:
            self.background.give_way()
            return
        if self._apply():
            return  # The session has changed, and so has called this again.
        due, asked = self._unanswered(), self._asked_about
        if asked is not None and not any(same_question(asked, shape) for shape in due):
            self.stop()
        if due and self._asked_about is None:
            self._asked_about = due[0]
            self._later.start()

    def _search(self) -> None:
        shape, exact, monotone = self._asked_about, self.exact, self.monotone
        if shape is not None:
            self.background.request(lambda: [_answer(shape, exact, monotone)])

    def _take(self, answer: _Answer) -> None:
        present = {id(shape.rows) for shape in self.session.settled.document.shapes}
        self._answers = {key: old for key, old in self._answers.items() if key in present}
        self._answers[id(answer.shape.rows)], self._asked_about = answer, None
        self._follow()
        self.changed.emit()

    def _apply(self) -> bool:
        """Put each answer's curve on its shape; true if that changed the document."""
        document, shapes = self.session.document, list(self.session.document.shapes)
        for at in self.session.series:
            shape = shapes[at]
            answer, opened = self._answer_for(shape), self._as_opened.get(id(shape.rows))
            if answer is None or answer.advice is None:
                continue
            saved = opened is not None and index_of(opened, SUGGESTION) is not None
            if not (opened is not None and saved and same_question(opened, shape)):
                shapes[at] = with_suggestion(shape, answer.advice)
        if all(new is old for new, old in zip(shapes, document.shapes)):
            return False
        self.session.amend(replace(document, shapes=tuple(shapes)))
        return True
