"""The shapes that stand still round those being edited, as one mark.

The same `Crowd` serves every frame of a drag, so a painter can keep its picture without looking
at what it holds. After an edit, the next one says which boxes of that picture are out of date.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.figure.fills import fill_marks
from curvecore.figure.flatten import flatten_each
from curvecore.figure.marks import Mark, Plain, Stroke, resolve
from curvecore.figure.viewport import Viewport
from curvecore.live.curves import LiveShape
from curvecore.live.shapes import differing

# Of more strokes than this, those that look alike are drawn as one; each costs a call to paint.
_MOST_SEPARATE = 50
# The fill of an element with more outlines than this waits for the end of a drag.
_MOST_REFILLED = 64
# From so many points on, drawing them all takes longer than a frame should.
_COSTLY_FROM = 5000
# In pixels: how far paint can lie from a shape's curves.
BLEED = 3.0
_EVERYWHERE, _NOWHERE = (-np.inf, -np.inf, np.inf, np.inf), (np.inf, np.inf, -np.inf, -np.inf)


class Staging(NamedTuple):
    """All that decides how the shapes are drawn, beside the shapes themselves."""

    dimension: int
    # The shapes that are drawn in front, in each frame anew.
    apart: frozenset[int]
    selected: frozenset[int]
    in_gesture: bool
    # Whether they are series, whose points and error bars reach beyond their curves.
    series: bool
    # Whatever else `Crowd.draw` depends on.
    style: object


@dataclass(frozen=True, eq=False)
class Crowd:
    """Indices are into `lives`. `draw` gives one shape's marks, and is told if it is selected."""

    lives: Sequence[LiveShape]
    staging: Staging
    draw: Callable[[LiveShape, bool], list[Mark]]

    def serves(self, lives: Sequence[LiveShape], staging: Staging) -> bool:
        """Whether it is still the right picture for these shapes."""
        if staging != self.staging or len(lives) != len(self.lives):
            return False
        changed = differing(lives, self.lives)
        return staging.apart.issuperset(changed) if staging.in_gesture else not changed

    @cached_property
    def _members(self) -> list[int]:
        """The shapes that are shown, or kept in view as references."""
        dimension = self.staging.dimension
        return [
            at
            for at, live in enumerate(self.lives)
            if ((shape := live.shape).visible or shape.reference) and shape.dimension == dimension
        ]

    @cached_property
    def shown(self) -> list[int]:
        """The visible shapes that share the canvas, with those that are apart."""
        return [at for at in self._members if self.lives[at].shape.visible]

    @cached_property
    def is_empty(self) -> bool:
        return not self._filled and self.staging.apart.issuperset(self._members)

    @cached_property
    def is_costly(self) -> bool:
        others = (at for at in self._members if at not in self.staging.apart)
        return sum(len(self.lives[at].shape) for at in others) >= _COSTLY_FROM

    @cached_property
    def _elements(self) -> dict[int, list[int]]:
        """For each filled shape, those that are filled together with it."""
        paths, found = defaultdict[object, list[int]](list), {}
        for at in self.shown:
            origin = self.lives[at].shape.origin
            if origin is not None and origin.fill:
                found[at] = paths[origin.path]
                found[at].append(at)
        return found

    def filled_with(self, index: int) -> list[int]:
        """The outlines that bound one fill with this one, itself too; none if it has no fill."""
        return self._elements.get(index, [])

    @cached_property
    def moving_fills(self) -> list[list[int]]:
        """The elements whose fill a drag changes, which are left out of this picture."""
        apart = self.staging.apart if self.staging.in_gesture else ()
        elements = {own[0]: own for at in apart if (own := self.filled_with(at))}
        return [own for _, own in sorted(elements.items()) if len(own) <= _MOST_REFILLED]

    @cached_property
    def _filled(self) -> set[int]:
        return set(self._elements).difference(*self.moving_fills)

    @cached_property
    def _boxes(self) -> Array:
        return self._boxes_of([self.lives[at] for at in self._members])

    def _boxes_of(self, lives: Iterable[LiveShape]) -> Array:
        boxes = [_EVERYWHERE if self.staging.series else _box(live) for live in lives]
        return np.array(boxes).reshape(-1, 4)

    def _meeting(self, boxes: Array) -> list[int]:
        own = self._boxes[:, None]
        overlap = (own[..., :2] <= boxes[:, 2:]) & (own[..., 2:] >= boxes[:, :2])
        meets = overlap[..., 0] & overlap[..., 1]
        return [self._members[at] for at in np.flatnonzero(meets.any(axis=1)).tolist()]

    def near(self, viewport: Viewport, pixel: Array, reach: float) -> list[int]:
        """The visible shapes that may come within so many pixels of one, or lie round it."""
        found = self._meeting(viewport.near(pixel, reach).limits.reshape(1, 4))
        return [at for at in found if self.lives[at].shape.visible]

    def __call__(self, viewport: Viewport, rectangles: Array | None = None) -> list[Plain]:
        """The marks in view, or those that touch some rectangles (k, 2, 2) of pixels."""
        if rectangles is None:
            rectangles = np.array([[viewport.corner, viewport.far_corner]])
        corners = viewport.to_model(rectangles + np.array([[-BLEED], [BLEED]]))
        chosen = self._meeting(np.sort(corners, axis=1).reshape(-1, 4))
        elements = {
            id(own): own for at in chosen if at in self._filled and (own := self._elements[at])
        }
        marks = fill_marks([self.lives[at] for own in sorted(elements.values()) for at in own])
        for at in chosen:
            if at not in self.staging.apart:
                marks += self.draw(self.lives[at], at in self.staging.selected)
        return _merged(list(resolve(marks, viewport)), viewport)

    @cached_property
    def _painted(self) -> tuple[set[LiveShape], ...]:
        """Those that are stroked, that are stroked as selected, and that are filled."""
        stroked = set(self._members) - self.staging.apart
        groups = (stroked, stroked & self.staging.selected, self._filled)
        return tuple({self.lives[at] for at in group} for group in groups)

    def changed_since(self, earlier: "Crowd", viewport: Viewport) -> Array | None:
        """Rectangles (k, 2, 2) of pixels, outside which the two look alike; None if all differs."""
        old, new = earlier.staging, self.staging
        if (old.dimension, old.series, old.style) != (new.dimension, new.series, new.style):
            return None
        changed = set[LiveShape]().union(
            *map(set.symmetric_difference, self._painted, earlier._painted)
        )
        boxes = self._boxes_of(changed)
        boxes = boxes[boxes[:, 0] <= boxes[:, 2]]
        if not np.isfinite(boxes).all():
            return None
        pixels = np.sort(viewport.to_pixels(boxes.reshape(-1, 2, 2)), axis=1)
        if len(pixels) > _MOST_SEPARATE:
            pixels = np.array([[pixels[:, 0].min(axis=0), pixels[:, 1].max(axis=0)]])
        grown = pixels + np.array([[-BLEED], [BLEED]])
        within: Array = np.clip(grown, viewport.corner, viewport.far_corner)
        return within


_known_boxes: WeakKeyDictionary[LiveShape, tuple[float, ...]] = WeakKeyDictionary()


def _box(live: LiveShape) -> tuple[float, ...]:
    """Round the control points of a shape's curves, which hold the curves."""
    box = _known_boxes.get(live)
    if box is None:
        shape, built = live.shape, live.built()
        nets = [part.curve.net for _, _, curve in built for part in curve.parts]
        continued = shape.function and any(spec.outside != "none" for _, spec, _ in built)
        if shape.dimension != 2 or continued or not shape.visible:
            box = _EVERYWHERE
        elif nets:
            low = map(min, zip(*(net.min(axis=(0, 2)).tolist() for net in nets)))
            high = map(max, zip(*(net.max(axis=(0, 2)).tolist() for net in nets)))
            box = (*low, *high)
        else:
            box = _NOWHERE
        _known_boxes[live] = box
    return box


def _merged(marks: list[Plain], viewport: Viewport) -> list[Plain]:
    """If there are many curves, those of one colour and width as a single stroke on top."""
    rest, alike = list[Plain](), defaultdict[tuple[str, float, float], list[Curve]](list)
    for mark in marks:
        if isinstance(mark, Stroke) and isinstance(mark.path, Curve) and not mark.dashed:
            alike[mark.color, mark.width, mark.opacity].append(mark.path)
        else:
            rest.append(mark)
    if len(marks) - len(rest) <= _MOST_SEPARATE:
        return marks
    lift = np.full((1, 2), np.nan)
    for (color, width, opacity), curves in sorted(alike.items()):
        lines = [part for line in flatten_each(curves, viewport) for part in (line, lift)]
        rest.append(Stroke(np.concatenate(lines), color, width, opacity=opacity, pixels=True))
    return rest
