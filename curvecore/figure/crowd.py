"""The shapes that stand still round those being edited, as one mark.

The same `Crowd` serves every frame of a drag, so a painter can keep its picture without looking
at what it holds. After an edit, the next one says which boxes of that picture are out of date.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.figure.fills import fill_marks
from curvecore.figure.flatten import flatten_each
from curvecore.figure.marks import Mark, Plain, Stroke, resolve
from curvecore.figure.roster import Roster, box_of
from curvecore.figure.viewport import Viewport
from curvecore.live.curves import LiveShape
from curvecore.live.shapes import differing

# Of more strokes than this, those that look alike are drawn as one; each costs a call to paint.
_MOST_SEPARATE = 50
# The fill of an element with more outlines than this waits for the end of a drag.
_MOST_REFILLED = 64
# From so many points on, drawing them all takes longer than a frame should.
_COSTLY_FROM = 5000
# In pixels: how far paint can lie beyond the low and the high corner of a shape's box.
_BLEED = np.array([[-3.0], [3.0]])


class Staging(NamedTuple):
    """All that decides how the shapes are drawn, beside the shapes themselves."""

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
    """`draw` gives one shape's marks, and is told whether that is selected."""

    roster: Roster
    staging: Staging
    draw: Callable[[LiveShape, bool], list[Mark]]

    def serves(self, lives: Sequence[LiveShape], dimension: int, staging: Staging) -> bool:
        """Whether it is still the right picture for these shapes."""
        own = self.roster
        if (len(lives), dimension, staging) != (len(own.lives), own.dimension, self.staging):
            return False
        changed = differing(lives, own.lives)
        return staging.apart.issuperset(changed) if staging.in_gesture else not changed

    @cached_property
    def is_empty(self) -> bool:
        members = self.roster.members
        return members <= self.staging.apart and not any(map(self._fills, members))

    @cached_property
    def is_costly(self) -> bool:
        return bool(np.delete(self.roster.sizes, list(self.staging.apart)).sum() >= _COSTLY_FROM)

    @cached_property
    def moving_fills(self) -> list[list[int]]:
        """The elements whose fill a drag changes, which are left out of this picture."""
        apart = self.staging.apart if self.staging.in_gesture else ()
        elements = {own[0]: own for at in apart if (own := self.roster.elements.get(at))}
        return [own for _, own in sorted(elements.items()) if len(own) <= _MOST_REFILLED]

    @cached_property
    def _unfilled(self) -> set[int]:
        return set[int]().union(*self.moving_fills)

    def _fills(self, index: int) -> bool:
        return index in self.roster.elements and index not in self._unfilled

    def near(self, viewport: Viewport, pixel: Array, reach: float) -> list[int]:
        """The visible shapes that may come within so many pixels of one, or lie round it."""
        found = self.roster.meeting(viewport.near(pixel, reach).limits.reshape(1, 4))
        return [at for at in found if self.roster.lives[at].shape.visible]

    def __call__(self, viewport: Viewport, rectangles: Array | None = None) -> list[Plain]:
        """The marks in view, or those that touch some rectangles (k, 2, 2) of pixels."""
        roster, staging = self.roster, self.staging
        if rectangles is None:
            rectangles = np.array([[viewport.corner, viewport.far_corner]])
        corners = np.sort(viewport.to_model(rectangles + _BLEED), axis=1)
        chosen = (
            sorted(roster.members) if staging.series else roster.meeting(corners.reshape(-1, 4))
        )
        elements = {
            id(roster.elements[at]): roster.elements[at] for at in filter(self._fills, chosen)
        }
        marks = fill_marks([roster.lives[at] for own in sorted(elements.values()) for at in own])
        for at in chosen:
            if at not in staging.apart:
                marks += self.draw(roster.lives[at], at in staging.selected)
        return _merged(list(resolve(marks, viewport)), viewport)

    def _painted(self, among: Iterable[int]) -> tuple[set[LiveShape], ...]:
        """Those that are stroked, that are stroked as selected, and that are filled."""
        members = self.roster.members.intersection(among)
        stroked = members - self.staging.apart
        filled = (members & self.roster.elements.keys()) - self._unfilled
        groups = (stroked, stroked & self.staging.selected, filled)
        return tuple(set(map(self.roster.lives.__getitem__, group)) for group in groups)

    def _differing(self, other: "Crowd") -> set[LiveShape]:
        """The shapes that one of the two paints, and the other does not, or not alike."""
        ours, theirs = self.roster.lives, other.roster.lives
        among = {*differing(ours, theirs), *range(*sorted((len(ours), len(theirs))))}
        for crowd in (self, other):
            among.update(crowd.staging.apart, crowd.staging.selected, crowd._unfilled)
        pairs = zip(self._painted(among), other._painted(among))
        return set[LiveShape]().union(*(one ^ another for one, another in pairs))

    def changed_since(self, earlier: "Crowd", viewport: Viewport) -> Array | None:
        """Rectangles (k, 2, 2) of pixels, outside which the two look alike; None if all differs."""
        old, new = earlier.staging, self.staging
        if (old.series, old.style) != (new.series, new.style):
            return None
        if earlier.roster.dimension != self.roster.dimension:
            return None
        changed = self._differing(earlier)
        boxes = np.reshape([box_of(live) for live in changed], (-1, 4))
        boxes = boxes[boxes[:, 0] <= boxes[:, 2]]
        if (changed and new.series) or not np.isfinite(boxes).all():
            return None
        pixels = np.sort(viewport.to_pixels(boxes.reshape(-1, 2, 2)), axis=1)
        if len(pixels) > _MOST_SEPARATE:
            pixels = np.array([[pixels[:, 0].min(axis=0), pixels[:, 1].max(axis=0)]])
        within: Array = np.clip(pixels + _BLEED, viewport.corner, viewport.far_corner)
        return within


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
