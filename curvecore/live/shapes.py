"""All of a document's shapes as they are shown, following it from one edit to the next."""

import operator
from collections.abc import Sequence
from itertools import compress, count

from curvecore.document.shape import Shape
from curvecore.live.curves import LiveShape


def differing(one: Sequence[object], other: Sequence[object]) -> list[int]:
    """Where two lists hold different objects. It loops in C, since each frame of a drag asks."""
    return list(compress(count(), map(operator.is_not, one, other)))


class LiveShapes:
    """It builds only the shapes that an edit has replaced."""

    def __init__(self) -> None:
        self._shapes: tuple[Shape, ...] = ()
        self._lives: list[LiveShape] = []
        # Those that were built in the gesture that is under way, and may hold stand-ins.
        self._hurried: set[int] = set()

    def follow(self, shapes: tuple[Shape, ...], in_gesture: bool) -> list[LiveShape]:
        """The same list for as long as nothing changes; a list that was given never changes."""
        if shapes is self._shapes and (in_gesture or not self._hurried):
            return self._lives
        stale = self._hurried.union(differing(shapes, self._shapes))
        if len(shapes) == len(self._shapes):
            lives = self._lives.copy()
            for at in stale:
                lives[at] = LiveShape.of(shapes[at], lives[at], in_gesture)
        else:
            same, at_index = (
                {live.shape: live for live in self._lives},
                dict(enumerate(self._lives)),
            )
            lives = [
                LiveShape.of(shape, same.get(shape) or at_index.get(at), in_gesture)
                for at, shape in enumerate(shapes)
            ]
            stale = set(range(len(shapes)))
        self._shapes, self._lives = shapes, lives
        self._hurried = {at for at in stale if lives[at].in_gesture}
        return lives
