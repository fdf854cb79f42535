"""The few things that a figure is made of.

Coordinates are the model's unless `pixels` is set. Colours are names in a palette. A mark that is
`still` is costly and will probably be in the next frame too, so a painter may keep its picture.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.figure.flatten import flatten
from curvecore.figure.viewport import LINEAR, Box, Camera, LogAxes, Viewport

Symbol = Literal["disc", "ring", "square", "diamond"]
TEXT_SIZE = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class _Mark:
    pixels: bool = False
    still: bool = False
    opacity: float = 1.0

    def place(self, points: Array, viewport: Viewport) -> Array:
        """In pixels, and near enough to the view for any renderer."""
        return points if self.pixels else np.clip(viewport.to_pixels(points), -1e6, 1e6)


@dataclass(frozen=True, eq=False)
class Stroke(_Mark):
    """A curve, or a polyline (n, d) in which a row of NaN lifts the pen."""

    path: Curve | Array
    color: str
    width: float = 1.0
    dashed: bool = False
    scheme: str = ""
    title: str = ""
    # A helping line, such as the polygon, which a file may hold as a plain polyline.
    guide: bool = False

    def polyline(self, viewport: Viewport) -> Array:
        if isinstance(self.path, Curve):
            return flatten(self.path, viewport)[0]
        return self.place(self.path, viewport)


@dataclass(frozen=True, eq=False)
class Dots(_Mark):
    points: Array
    color: str
    symbol: Symbol = "disc"
    size: float = 8.0


@dataclass(frozen=True, eq=False)
class Fill(_Mark):
    outline: Array
    color: str


@dataclass(frozen=True, eq=False)
class Text(_Mark):
    """One line of plain text, centred in height on `at` and then shifted by pixels."""

    at: Array
    text: str
    color: str = "ink"
    anchor: Literal["start", "middle", "end"] = "start"
    shift: tuple[float, float] = (0.0, 0.0)
    upright: bool = False
    # On a patch of paper, to be read over whatever lies beneath.
    backed: bool = False
    bold: bool = False


@dataclass(frozen=True, eq=False)
class Picture(_Mark):
    """RGBA bytes (rows from the top, columns, 4) between a top left and a bottom right corner."""

    rgba: NDArray[np.uint8]
    corners: Array
    smooth: bool = True
    # Under every other mark, where it is no loss if a legend covers some of it.
    behind: bool = False


Plain: TypeAlias = Stroke | Dots | Fill | Text | Picture
# A function stands for marks that depend on the view.
Mark: TypeAlias = Plain | Callable[[Viewport], Iterable[Plain]]


def resolve(marks: Iterable[Mark], viewport: Viewport) -> Iterator[Plain]:
    for mark in marks:
        if callable(mark):
            yield from mark(viewport)
        else:
            yield mark


def segments(starts: Array, ends: Array) -> Array:
    """Separate segments as one polyline."""
    starts, ends = np.broadcast_arrays(starts, ends)
    return np.stack([starts, ends, np.full(starts.shape, np.nan)], axis=1).reshape(
        -1, starts.shape[1]
    )


@dataclass(frozen=True)
class Key:
    """A row of the legend: a sample of a line or symbol, then columns of text."""

    color: str
    texts: tuple[str, ...]
    symbol: Symbol | Literal["line", "dashes"] = "line"
    # Whether the last text is a warning.
    alarming: bool = False


@dataclass(frozen=True)
class ColorBar:
    low: float
    high: float
    label: str
    colormap: str


@dataclass(frozen=True, eq=False)
class Figure:
    """Marks with their axes. `box` gives the view that shows what matters, when asked."""

    marks: tuple[Mark, ...] = ()
    box: Callable[[], Box] = lambda: (0.0, 0.0, 1.0, 1.0)
    labels: tuple[str, str] = ("", "")
    legend: tuple[Key, ...] = ()
    colorbar: ColorBar | None = None
    equal_aspect: bool = False
    grid: bool = True
    snap: bool = False
    x_is_date: bool = False
    log: LogAxes = LINEAR
    # Whether its x is the shape's own, so that it can follow the canvas.
    along_x: bool = False
    # A line of text in a corner, on what the figure cannot show.
    note: str = ""
    # Set for a view of space, which draws its own axes.
    camera: Camera | None = None
    # Shown in place of an empty plot.
    message: str = ""
    title: str = ""
    # What a coordinate is multiplied by where people read it, as in a drawing in millimetres.
    units: tuple[float, float] = (1.0, 1.0)
    # False for a strip under another plot, whose x axis serves both.
    x_axis: bool = True
