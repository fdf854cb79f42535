"""A graph that was found in a PDF."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from curvecore.arrays import Array
from curvecore.document.document import Document, View
from curvecore.document.shape import Shape
from curvecore.graphs.pdf.page import PageBox
from curvecore.graphs.pdf.pdfium import POINTS_PER_INCH, PdfFile


class GraphAxis(NamedTuple):
    """`start` and `end` are the values at the frame's left and right, or its bottom and top."""

    start: float
    end: float
    log: bool


class GraphPicture(NamedTuple):
    """`frame` is the origin, the end of x and the end of y in pixels, as `trace` takes them."""

    pixels: NDArray[np.uint8]
    frame: Array


@dataclass(frozen=True, eq=False)
class Graph:
    """One graph of a PDF, as `read_graphs` gives it.

    Attributes
    ----------
    page : int
        Counted from 1.
    title : str
        Its caption, or else what its axes are called.
    shapes : tuple of Shape
        Its curves and series of points, in its own units. There are none if it must be traced.
    notes : tuple of str
        What was left out, or is in doubt.
    x, y : (start, end, log) or None
        The values at the ends of the frame, and whether the axis is logarithmic; None if its
        numbers could not be read.
    labels : (str, str)
        The names of the axes with their units, or empty strings.
    frame : (left, bottom, right, top)
        In points from the bottom left corner of the page as it is shown.
    framed : bool
        False for a picture whose axes are unknown. `frame` is then the whole picture.
    region : (left, bottom, right, top)
        The frame with its numbers, names and caption.
    turns : int
        For a graph that is printed sideways, the quarter turns clockwise that set its page upright.
        `frame`, `region` and the pictures are those of the turned page.

    Examples
    --------
    >>> import curvecore as cc
    >>> from batten.resource_files import RESOURCES
    >>> graph = cc.read_graphs(RESOURCES / "examples" / "datasheet.pdf")[0]
    >>> graph.labels, graph.y
    (('Forward voltage (V)', 'Forward current (A)'), GraphAxis(start=0.001, end=10.0, log=True))
    """

    page: int
    title: str
    shapes: tuple[Shape, ...]
    notes: tuple[str, ...]
    x: GraphAxis | None
    y: GraphAxis | None
    labels: tuple[str, str]
    frame: PageBox
    framed: bool
    region: PageBox
    turns: int
    file: PdfFile = field(repr=False)

    def picture(self, dpi: float = 200, *, whole_page: bool = False) -> GraphPicture:
        """The graph as it is printed.

        Parameters
        ----------
        dpi : float, optional
            Pixels to the inch.
        whole_page : bool, optional
            Show the page in place of `region`.

        Returns
        -------
        pixels : ndarray of uint8, shape (height, width, 3)
        frame : ndarray, shape (3, 2)
            The origin, the end of x and the end of y, from the picture's top left corner.

        Raises
        ------
        CurveError
            If the picture would have more than 32 million pixels.

        Examples
        --------
        >>> import curvecore as cc
        >>> from batten.resource_files import RESOURCES
        >>> graph = cc.read_graphs(RESOURCES / "examples" / "datasheet.pdf")[0]
        >>> pixels, (origin, x_end, y_end) = graph.picture(144)
        >>> (x_end - origin).round().tolist()
        [400.0, 0.0]
        """
        pixels, region = self.file.render(
            self.page, self.turns, dpi, None if whole_page else self.region
        )
        left, bottom, right, top = self.frame
        corners = np.array([(left, bottom), (right, bottom), (left, top)])
        scale = np.array([1, -1]) * dpi / POINTS_PER_INCH
        return GraphPicture(pixels, (corners - (region.left, region.top)) * scale)

    def document(self) -> Document:
        """Its shapes, on axes that are linear or logarithmic as its own are.

        Returns
        -------
        Document

        Examples
        --------
        >>> import curvecore as cc
        >>> from batten.resource_files import RESOURCES
        >>> cc.read_graphs(RESOURCES / "examples" / "datasheet.pdf")[0].document().view.log_y
        True
        """
        log_x, log_y = (bool(axis and axis.log) for axis in (self.x, self.y))
        return Document(self.shapes, view=View(polygon=False, log_x=log_x, log_y=log_y))
