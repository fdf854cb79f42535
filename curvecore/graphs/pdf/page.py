"""What is painted on a page, as plain values that no longer need the PDF."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from curvecore.arrays import Array

Colour: TypeAlias = tuple[int, int, int]
WHITE = (255, 255, 255)
# How far a level line may rise: by a 1200 dpi printer driver's rounding, or a share of its length.
_ROUNDING, _SKEW = 0.07, 0.003


class PageBox(NamedTuple):
    """An upright rectangle. Methods that take an `axis` mean x by 0 and y by 1."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Array) -> "PageBox":
        if len(points) <= 8:
            # For so few, NumPy's calls cost more than the work.
            x, y = points.T.tolist()
            return cls(min(x), min(y), max(x), max(y))
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def size(self) -> float:
        return max(self.width, self.height)

    @property
    def area(self) -> float:
        return max(self.width, 0) * max(self.height, 0)

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def span(self, axis: int) -> tuple[float, float]:
        return self[axis], self[axis + 2]

    def grown(self, by: float) -> "PageBox":
        return PageBox(self.left - by, self.bottom - by, self.right + by, self.top + by)

    def within(self, other: "PageBox") -> "PageBox":
        """The part that lies in the other, which is inside out if there is none."""
        return PageBox(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def holds(self, other: "PageBox") -> bool:
        return self.covers(other[:2]) and self.covers(other[2:])

    def covers(self, point: tuple[float, ...]) -> bool:
        return self.left <= point[0] <= self.right and self.bottom <= point[1] <= self.top

    def gap(self, other: "PageBox", axis: int) -> float:
        """The room between the two along an axis; negative where they overlap."""
        return max(self[axis] - other[axis + 2], other[axis] - self[axis + 2])

    def apart(self, other: "PageBox") -> float:
        return math.hypot(max(self.gap(other, 0), 0), max(self.gap(other, 1), 0))

    def distance(self, points: Array) -> float:
        """To the nearest of the points."""
        outside = np.maximum(np.maximum(self[:2] - points, points - self[2:]), 0)
        return float(np.hypot(*outside.T).min())


def enclosing(boxes: Iterable[PageBox]) -> PageBox:
    left, bottom, right, top = zip(*boxes)
    return PageBox(min(left), min(bottom), max(right), max(top))


class LineStyle(NamedTuple):
    colour: Colour
    width: float
    dashes: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Ink:
    """One subpath, with its Bézier pieces turned into short straight ones."""

    points: Array
    box: PageBox
    line: LineStyle | None
    fill: Colour | None
    clip: PageBox
    # The place of its path in the order of painting.
    order: int

    @cached_property
    def shown(self) -> PageBox:
        return self.box.within(self.clip)

    @cached_property
    def closed(self) -> bool:
        return len(self.points) > 3 and math.dist(self.points[0], self.points[-1]) < 0.01

    @cached_property
    def rectilinear(self) -> bool:
        """Whether every step is level or upright, as nearly as a grid drawn by hand is."""
        steps = np.abs(np.diff(self.points, axis=0))
        along, aside = steps.max(axis=1), steps.min(axis=1)
        if (aside > np.maximum(np.minimum(_ROUNDING, 0.03 * along), _SKEW * along)).any():
            return False
        # The steps of a dense curve may be all but level, or in noise all but upright.
        level = np.mean(steps[:, 0] > steps[:, 1])
        return len(steps) < 5 or bool(np.median(along) > 2 and 0.2 < level < 0.8)

    @property
    def is_rectangle(self) -> bool:
        return 4 <= len(self.points) <= 6 and (self.closed or not self.line) and self.rectilinear


class Glyph(NamedTuple):
    """A character. Its box and baseline are in a page turned so that it reads left to right."""

    text: str
    box: PageBox
    baseline: float
    size: float
    # Quarter turns anticlockwise.
    turns: int
    colour: Colour


def turned(box: PageBox, turns: int) -> PageBox:
    """The box after quarter turns anticlockwise about the origin."""
    for _ in range(turns % 4):
        box = PageBox(-box.top, box.left, -box.bottom, box.right)
    return box


@dataclass(frozen=True)
class PageContent:
    box: PageBox
    inks: list[Ink]
    glyphs: list[Glyph]
    pictures: list[PageBox]
