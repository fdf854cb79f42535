"""Which pixels hold the clicked curve's ink, and which may hide it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from curvecore.arrays import Array, Mask, norm
from curvecore.graphs.pictures.grid import Ruling, find_rulings
from curvecore.graphs.pictures.pixels import FAINTEST, Levels, blurred, sample, strength

# Pixels by which a click may miss its curve.
SNAP = 7
# In pixels. Anything broader is an area, not a line.
BROADEST = 24
# How far a pixel's colour may lie off the blend of paper and pen, as a share of the pen's
# contrast, before it counts as half another colour's. JPEG moves it by about a tenth.
OFF_COLOUR = 0.25


def beyond(frame: Array, places: Array) -> Array:
    """How far places (n, 2) lie outside a frame. It is negative inside."""
    sides = frame[1:] - frame[0]
    fractions = (places - frame[0]) @ np.linalg.inv(sides)
    outside: Array = ((np.abs(fractions - 0.5) - 0.5) * np.hypot(*sides.T)).max(axis=1)
    return outside


@dataclass(frozen=True, eq=False)
class GraphPaper:
    """The part of a picture that holds one graph. Colours have the paper's taken off."""

    marks: Levels
    frame: Array
    rows: Ruling
    columns: Ruling

    @classmethod
    def of(cls, levels: Levels, frame: Array) -> "GraphPaper":
        # The commonest brightness is the paper's, even where a log grid covers half of it.
        few = levels[:, ::3, ::3].reshape(3, -1)
        bins = (few.mean(axis=0) // 8).astype(int)
        paper = np.median(few[:, bins == np.bincount(bins).argmax()], axis=1)
        marks = levels - paper[:, None, None]
        return cls(marks, frame, *find_rulings(marks, frame))

    @cached_property
    def grid(self) -> Levels:
        height, width = self.marks.shape[1:]
        rows, columns = self.rows.drawn(width), self.columns.drawn(height).swapaxes(1, 2)
        return np.where(strength(rows) > strength(columns), rows, columns)

    @cached_property
    def inked(self) -> Levels:
        """How strongly each pixel is marked, by anything."""
        return blurred(strength(self.marks), 0.7)

    @cached_property
    def unruled(self) -> Levels:
        """How strongly each pixel is marked by more than the grid."""
        beyond = np.minimum(strength(self.marks - self.grid), strength(self.marks))
        return blurred(beyond, 0.7)

    @cached_property
    def faintest(self) -> float:
        """The weakest mark that stands out from this picture's noise."""
        return FAINTEST + 2 * float(np.median(self.unruled[::3, ::3]))

    def spot(self, click: Array, levels: Levels) -> Array | None:
        """The pixel that a click means: the strongest and nearest, or None if all are blank."""
        span = np.arange(-SNAP, SNAP + 1)
        places = np.round(click) + np.stack(np.meshgrid(span, span), axis=-1).reshape(-1, 2)
        read, distances = sample(levels, places), norm(places - click)
        worth = read * (read > self.faintest) * (distances <= SNAP) / (1 + (distances / 3) ** 2)
        return places[worth.argmax()] if worth.any() else None

    def unruled_at(self, spot: Array) -> "GraphPaper":
        """The same with the line at `spot` taken for a curve, since the user clicked on it."""
        height, width = self.marks.shape[1:]
        x, y = spot.astype(int)
        rows, columns = self.rows, self.columns
        if strength(rows.drawn(width)[:, y, x]) >= strength(columns.drawn(height)[:, x, y]):
            rows = rows.without(spot, width)
        else:
            columns = columns.without(spot[::-1], height)
        return GraphPaper(self.marks, self.frame, rows, columns)

    def colour_along(self, places: Array) -> Levels:
        """The colour of the best inked of these places."""
        x, y = np.round(places).astype(int).clip(0, np.array(self.inked.shape[::-1]) - 1).T
        best = self.unruled[y, x] >= np.percentile(self.unruled[y, x], 70)
        colour: Levels = np.median(self.marks[:, y[best], x[best]], axis=1)
        return colour


@dataclass(frozen=True, eq=False)
class Coverage:
    """A graph as one pen sees it, with 0 for paper and 1 for that pen's colour.

    `total` counts every mark, `grid` what the grid alone would give, and `own` the part of their
    difference that has the pen's hue.
    """

    total: Levels
    grid: Levels
    own: Levels

    @classmethod
    def of(cls, paper: GraphPaper, colour: Levels) -> "Coverage":
        contrast = max(float(strength(colour)), FAINTEST)
        towards = colour / np.float32(3 * contrast**2)
        total, grid = (np.tensordot(towards, part, 1) for part in (paper.marks, paper.grid))
        share = ((total - grid) / np.maximum(1 - grid, 0.1)).clip(0, 1)
        blend = paper.grid + share * (colour[:, None, None] - paper.grid)
        off = paper.marks - blend
        # A stronger shade of the same hue is the same pen, where it covers a whole pixel.
        off -= np.tensordot(towards, off, 1) * colour[:, None, None]
        foreign = (strength(off) / (OFF_COLOUR * contrast * np.maximum(share, 0.5))) ** 2
        own = (np.minimum(total, 1.2) - np.maximum(grid, 0)).clip(0) / (1 + foreign**2)
        return cls(total.clip(0, 1.2), grid.clip(0, 1), own)

    def widths(self, places: Array, normals: Array) -> Array:
        """The ink across the line at each place, in pixels, as far as it is unbroken."""
        step = 0.5
        offsets = np.arange(step / 2, BROADEST / 2, step)[:, None, None]
        widths = np.zeros(len(places))
        for side in (-1, 1):
            read = sample(self.total, places + side * offsets * normals)
            unbroken: Mask = np.minimum.accumulate(read, axis=0) > 0.12
            widths += step * (np.minimum(read, 1) * unbroken).sum(axis=0)
        return widths


@dataclass(frozen=True)
class Stylus:
    """How a curve was drawn: its width in pixels, and whether it has gaps."""

    width: float
    dashed: bool
