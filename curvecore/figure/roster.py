"""Which shapes share a canvas, which are filled together, and where each lies."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from curvecore.arrays import Array
from curvecore.document.shape import Shape
from curvecore.live.curves import LiveShape
from curvecore.live.shapes import differing

_EVERYWHERE, _NOWHERE = (-np.inf, -np.inf, np.inf, np.inf), (np.inf, np.inf, -np.inf, -np.inf)


@dataclass(frozen=True, eq=False)
class Roster:
    """Indices are into `lives`."""

    lives: Sequence[LiveShape]
    dimension: int
    # The shapes that are visible or kept in view as references, and the visible ones alone.
    members: frozenset[int]
    shown: list[int]
    # For each filled shape, all the outlines that bound its fill.
    elements: dict[int, list[int]]
    # For each shape: left, bottom, right and top round its curves, and its number of points.
    boxes: Array
    sizes: Array

    @classmethod
    def of(cls, lives: Sequence[LiveShape], dimension: int, before: "Roster | None") -> "Roster":
        """Most edits only move points, and then all but a few boxes are as they were `before`."""
        if before is not None and (len(lives), dimension) == (len(before.lives), before.dimension):
            changed = differing(lives, before.lives)
            if all(
                _standing(lives[at].shape) == _standing(before.lives[at].shape) for at in changed
            ):
                boxes, sizes = before.boxes.copy(), before.sizes.copy()
                for at in before.members.intersection(changed):
                    boxes[at], sizes[at] = box_of(lives[at]), len(lives[at].shape)
                return replace(before, lives=lives, boxes=boxes, sizes=sizes)
        members = {
            at: shape
            for at, live in enumerate(lives)
            if ((shape := live.shape).visible or shape.reference) and shape.dimension == dimension
        }
        paths, elements = defaultdict[object, list[int]](list), {}
        for at, shape in members.items():
            if shape.visible and shape.origin is not None and shape.origin.fill:
                elements[at] = paths[shape.origin.path]
                elements[at].append(at)
        boxes, sizes = np.tile(_NOWHERE, (len(lives), 1)), np.zeros(len(lives))
        boxes[list(members)] = np.reshape([box_of(lives[at]) for at in members], (-1, 4))
        sizes[list(members)] = [len(shape) for shape in members.values()]
        shown = [at for at, shape in members.items() if shape.visible]
        return cls(lives, dimension, frozenset(members), shown, elements, boxes, sizes)

    def meeting(self, boxes: Array) -> list[int]:
        """The shapes that may reach into one of some boxes (k, 4)."""
        left, bottom, right, top = self.boxes.T[:, :, None]
        meets = (left <= boxes[:, 2]) & (right >= boxes[:, 0])
        meets &= (bottom <= boxes[:, 3]) & (top >= boxes[:, 1])
        found: list[int] = np.flatnonzero(meets.any(axis=1)).tolist()
        return found


def _standing(shape: Shape) -> tuple[object, ...]:
    return shape.visible, shape.reference, shape.dimension, shape.origin


_boxes: WeakKeyDictionary[LiveShape, tuple[float, ...]] = WeakKeyDictionary()


def box_of(live: LiveShape) -> tuple[float, ...]:
    """Round the control points of an outline's curves, which hold the curves.

    It has no bounds for the rest, which are few: a function can go on beyond its data, a reference
    shows its points, and a shape in space is seen through a camera.
    """
    box = _boxes.get(live)
    if box is None:
        shape = live.shape
        if shape.function or shape.dimension != 2 or not shape.visible:
            box = _EVERYWHERE
        elif nets := [part.curve.net for _, _, curve in live.built() for part in curve.parts]:
            low = map(min, zip(*(net.min(axis=(0, 2)).tolist() for net in nets)))
            high = map(max, zip(*(net.max(axis=(0, 2)).tolist() for net in nets)))
            box = (*low, *high)
        else:
            box = _NOWHERE
        _boxes[live] = box
    return box
