"""The document: an immutable value that holds inputs only."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeAlias, get_args

from curvecore.analysis.hyperplanes import Probe, dimension_of
from curvecore.document.cell import Cell
from curvecore.document.shape import Shape
from curvecore.document.surface import SurfaceSpec
from curvecore.document.underlay import Underlay
from curvecore.document.units import MILLIMETRES
from curvecore.errors import CurveError

Item: TypeAlias = Shape | Cell | SurfaceSpec
WORKSPACES = ("schemes", "data", "drawing")
_ITEM_LISTS = tuple(kind.key for kind in get_args(Item))


@dataclass(frozen=True)
class View:
    """What is drawn beside a document's curves, and on which axes.

    Attributes
    ----------
    polygon, grid, legend, bands, residuals : bool
        On by default. The bands are those of fits and of advice, and the residuals are the strip
        under the canvas of the Data workspace.
    comb, dots, hull, control : bool
        For the selected curve: its curvature, dots at equal t, the points' convex hull, and its
        B-spline control points.
    snap : bool
        Whether dragged points land on round values.
    log_x, log_y : bool
        Log axes, which change no curve.

    Examples
    --------
    >>> import curvecore as cc
    >>> cc.Document(view=cc.View(log_y=True)).view.log_y
    True
    """

    polygon: bool = True
    grid: bool = True
    snap: bool = False
    legend: bool = True
    comb: bool = False
    dots: bool = False
    hull: bool = False
    control: bool = False
    log_x: bool = False
    log_y: bool = False
    bands: bool = True
    residuals: bool = True


@dataclass(frozen=True, eq=False)
class Document:
    """All that a file holds: inputs only, never results. A document never changes.

    Parameters
    ----------
    shapes : sequence of Shape, optional
    probes : sequence of Line or Plane, optional
        Crossings with these are counted.
    view : View, optional
        What is drawn beside the curves.
    cells, surfaces : sequence, optional
        Interpolation cells, and surfaces fitted to samples.
    note : str, optional
        Shown when the document is opened.
    schema : str, optional
        The file's "$schema", by which a text editor checks it. Batten only keeps it.
    unit : str, optional
        The real length of 1 in the coordinates, such as "mm", "in" or "px" (96 to the inch).
        Empty where they have no size.
    drawing : str, optional
        The text of the SVG that it was opened from, which the drawing export gives back.
    workspace : {"", "schemes", "data", "drawing"}, optional
        Which of the window's controls are in sight. Empty leaves that to what the document holds.
    title : str, optional
        Stands above the plot and its figures.
    underlay : Underlay, optional
        The picture behind the curves, such as the graph that they were read from.

    Attributes
    ----------
    items : tuple
        The shapes, then the cells, then the surfaces.

    Raises
    ------
    CurveError
        If the unit or the workspace is unknown.

    Examples
    --------
    >>> import curvecore as cc
    >>> arch = cc.Shape.of([(0, 0), (1, 2), (2, 0)], ["bezier"], name="Arch")
    >>> document = cc.Document([arch], [cc.Line((0, 0.5), (1, 0.5))], unit="mm")
    >>> [item.name for item in document.items]
    ['Arch']
    """

    shapes: tuple[Shape, ...] = ()
    probes: tuple[Probe, ...] = ()
    view: View = field(default_factory=View)
    cells: tuple[Cell, ...] = ()
    surfaces: tuple[SurfaceSpec, ...] = ()
    note: str = ""
    schema: str = ""
    unit: str = ""
    drawing: str = field(default="", repr=False)
    workspace: str = ""
    title: str = ""
    underlay: Underlay | None = None

    def __post_init__(self) -> None:
        if self.unit and self.unit not in MILLIMETRES:
            raise CurveError(f"the unit must be one of {', '.join(MILLIMETRES)}, or empty")
        if self.workspace and self.workspace not in WORKSPACES:
            raise CurveError(f"the workspace must be one of {', '.join(WORKSPACES)}, or empty")
        for name in ("probes", *_ITEM_LISTS):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @cached_property
    def items(self) -> tuple[Item, ...]:
        return self.shapes + self.cells + self.surfaces

    def with_items(self, items: list[Item]) -> Self:
        """A copy with other shapes, cells and surfaces. Those of each kind keep their order."""
        lists: dict[str, Any] = {key: [] for key in _ITEM_LISTS}
        for item in items:
            lists[item.key].append(item)
        return replace(self, **lists)

    def with_item(self, index: int, *new: Item) -> Self:
        """A copy with `items[index]` replaced by none, one or several."""
        if len(new) == 1 and index < len(self.shapes) and isinstance(new[0], Shape):
            # Each frame of a drag comes here, and a drawing may have thousands of shapes.
            return replace(self, shapes=(*self.shapes[:index], new[0], *self.shapes[index + 1 :]))
        return self.with_items([*self.items[:index], *new, *self.items[index + 1 :]])

    def with_probe(self, index: int, *new: Probe) -> Self:
        """A copy with `probes[index]` replaced by none, one or several; past the end, they join."""
        return replace(self, probes=(*self.probes[:index], *new, *self.probes[index + 1 :]))

    def probes_for(self, shape: Shape) -> list[int]:
        """The indices of the probes that have a shape's dimension."""
        return [k for k, probe in enumerate(self.probes) if dimension_of(probe) == shape.dimension]
