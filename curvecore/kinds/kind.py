"""A registry entry: all that the rest of the program may know about a kind of item."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeAlias, TypeVar

from curvecore.arrays import Array, Indices
from curvecore.document.document import Document, Item
from curvecore.document.focus import Focus
from curvecore.document.ruler import PLAIN, Ruler
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure
from curvecore.figure.shapes import Contents, Editing
from curvecore.figure.surfaces import SurfaceView
from curvecore.figure.viewport import Camera
from curvecore.kinds.column import Column
from curvecore.kinds.records import Record
from curvecore.live.curves import LiveShape

T = TypeVar("T", bound=Item)
# From new positions of some vertices to the changed item, and those vertices' indices in it.
Mover: TypeAlias = Callable[[Array], tuple[Item, Indices]]


@dataclass(frozen=True, eq=False)
class Scene:
    """What a figure depends on beside its item."""

    document: Document
    focus: Focus
    live_shapes: Sequence[LiveShape]
    contents: Contents = field(default_factory=Contents)
    camera: Camera = field(default_factory=Camera)
    surface_view: SurfaceView = "heights"
    editing: Editing | None = None


class Kind(ABC, Generic[T]):
    """An item's *vertices* are the places in it that can be selected, one per row of its table."""

    # The name of the items' list, in a `Document` and in its file.
    key: str
    # Whether curves are laid over it, so that probes and the analysis tabs apply.
    has_curves = False
    # Whether its vertices can be dragged.
    movable = True

    def curves(self, item: T) -> tuple[CurveSpec, ...]:
        return ()

    def with_visible(self, item: T, visible: bool) -> T:
        return replace(item, visible=visible)

    def dimension(self, item: T) -> int:
        return 2

    @abstractmethod
    def vertices(self, item: T, index: Indices | None = None) -> Array:
        """The positions (k, d) of these vertices, or of all."""

    def vertex_count(self, item: T) -> int:
        return len(self.vertices(item))

    def selectable(self, item: T) -> Indices | None:
        """The vertices that the pointer can pick; None for all."""
        return None

    def shown_vertices(self, item: T, index: Indices | None, view: SurfaceView) -> Array:
        """Where the figure draws them."""
        return self.vertices(item, index)

    def vertex_name(self, item: T, index: int) -> str:
        return str(index + 1)

    def vertex_noun(self, item: T) -> str:
        return "point"

    @abstractmethod
    def vertex_hint(self, item: T, index: int) -> str:
        """What the user can do with a vertex."""

    def placed(self, item: T, index: Indices, positions: Array) -> T:
        """For a `movable` kind: the item with these vertices at new positions."""
        raise NotImplementedError

    def mover(self, item: T, index: Indices, apart: bool = False) -> Mover:
        """For a drag. With `apart`, no point of a function lands on another's x."""
        return lambda positions: (self.placed(item, index, positions), index)

    def grown(self, item: T, count: int) -> T:
        """With so many more rows at the end of its table."""
        raise CurveError(f"{item.name} cannot take more rows")

    def reordered(self, before: T, after: T, rows: Indices) -> tuple[T, Indices]:
        """After typing, the item back in the order that it keeps, and where these rows went."""
        return after, rows

    @abstractmethod
    def columns(self, item: T, ruler: Ruler = PLAIN) -> list[Column]:
        """The item as a table that can be read and typed into."""

    @abstractmethod
    def figure(self, item: T, scene: Scene) -> Figure: ...

    @abstractmethod
    def to_record(self, item: T) -> Record: ...

    @abstractmethod
    def from_record(self, record: object) -> T: ...

    def add_geometry(self, item: T, record: Record) -> None:
        """Add to its record what it evaluates to, for other programs to read."""
        return
