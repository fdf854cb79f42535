"""Rings the points of the series that look wrong, and offers to deal with them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject

from curvecore.advice.applying import same_question
from curvecore.document.choices import choice_of, choose
from curvecore.document.corrections import correct_suspects, exclude_suspects
from curvecore.document.shape import Shape
from curvecore.figure.marks import Dots
from curvecore.numerics.suspects import Suspect
from curvecore.reports.suspects import suspects_of, suspects_sentence
from curvecore.reports.wording import counted

from .background import Background
from .canvas.canvas import Canvas
from .session import NOTHING, Session
from .widgets.notices import Notices

_TOPIC = "suspects"
_Found = list[tuple[Shape, list[Suspect]]]


class Inspector(QObject):
    def __init__(self, session: Session, canvas: Canvas, notices: Notices) -> None:
        super().__init__(session)
        self.session, self._canvas, self._notices = session, canvas, notices
        self._asked: list[Shape] = []
        self._known: _Found = []
        # The suspects that are on offer, by the index of their series.
        self.found: dict[int, list[Suspect]] = {}
        # The points whose offer was dismissed, which are not named again while they stay put.
        self._trusted: set[tuple[float, ...]] = set()
        self.background = Background(self)
        self.background.produced.connect(self._take)
        notices.closed.connect(self._closed)
        session.started.connect(self._trusted.clear)
        session.changed.connect(self._follow)

    def _follow(self) -> None:
        session = self.session
        if session.in_gesture:
            # The bar stays for now, or the canvas would move under the pointer.
            self.background.cancel()
            self._asked = []
            if self._canvas.rings:
                self._canvas.show_rings(())
            return
        shapes, known = [session.document.shapes[at] for at in session.series], self._known
        if len(shapes) == len(self._asked) and all(map(same_question, shapes, self._asked)):
            if not self.background.busy:
                self._offer()
            return

        def inspect(shape: Shape) -> list[Suspect]:
            earlier = (found for other, found in known if same_question(shape, other))
            found = next(earlier, None)
            return suspects_of(shape) if found is None else found

        self._asked = shapes
        self._offer()
        self.background.cancel()
        if shapes:
            self.background.request(lambda: [[(shape, inspect(shape)) for shape in shapes]])

    def _take(self, known: _Found) -> None:
        self._known = known
        if not self.session.in_gesture:
            self._offer()

    def _offer(self) -> None:
        found = {}
        for at, (shape, suspects) in zip(self.session.series, self._known):
            fresh = [s for s in suspects if tuple(shape.points[s.row]) not in self._trusted]
            if fresh and same_question(shape, self.session.document.shapes[at]):
                found[at] = fresh
        self._show(found)

    def _show(self, found: dict[int, list[Suspect]]) -> None:
        shapes = self.session.document.shapes
        if found == self.found and bool(found) == self._posted == bool(self._canvas.rings):
            return
        self.found = found
        places = [shapes[at].points[s.row] for at, suspects in found.items() for s in suspects]
        self._canvas.show_rings((Dots(np.array(places), "warning", "ring", 19),) if places else ())
        if not found:
            self._notices.dismiss(_TOPIC)
            return
        (first, named), *others = found.items()
        text = suspects_sentence(named)
        if len(self.session.series) > 1:
            text = f"{shapes[first].name}: {text}"
        if others:
            text += f" So do {counted(len(places) - len(named), 'point')} in other series."
        offers = {}
        if any(s.likely is not None for suspects in found.values() for s in suspects):
            help = "Give each its likely value, and exclude those that have none"
            offers["Correct"] = (help, partial(self._apply, "Correct", correct_suspects))
        help = "Keep the ringed points, but leave them out of the curve"
        offers["Exclude"] = (help, partial(self._apply, "Exclude", exclude_suspects))
        self._notices.post_line(_TOPIC, text, offers)

    @property
    def _posted(self) -> bool:
        return _TOPIC in self._notices.texts

    def _apply(self, label: str, change: Callable[[Shape, Sequence[Suspect]], Shape]) -> None:
        session, shapes = self.session, list(self.session.document.shapes)
        for at, suspects in self.found.items():
            # An older document's interpolant skips points only once it is the series' choice.
            shapes[at] = change(choose(shapes[at], choice_of(shapes[at])), suspects)
        document = replace(session.document, shapes=tuple(shapes))
        session.edit(f"{label} the suspect points", document, NOTHING)
        session.fit_wanted.emit()

    def _closed(self, topic: str) -> None:
        if topic == _TOPIC:
            shapes = self.session.document.shapes
            for at, suspects in self.found.items():
                self._trusted |= {tuple(shapes[at].points[s.row]) for s in suspects}
            self._show({})
