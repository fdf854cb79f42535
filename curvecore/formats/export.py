"""What is to be exported, which every format is handed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from curvecore.curve import Curve
from curvecore.disk import one_line
from curvecore.document.document import Document, Item
from curvecore.document.focus import Focus
from curvecore.document.ruler import ruler_for
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.figure.layout import Page, lay_out
from curvecore.figure.marks import Figure, Mark
from curvecore.figure.probes import camera_on
from curvecore.figure.shapes import Contents
from curvecore.figure.surfaces import SurfaceView
from curvecore.figure.viewport import Box, Camera
from curvecore.kinds.kind import Scene
from curvecore.kinds.registry import kind_of
from curvecore.live.curves import LiveShape


@dataclass(frozen=True, eq=False)
class Export:
    """A document, the item of it that is meant, and every choice of how to write it."""

    document: Document
    focus: Focus = field(default_factory=Focus)
    contents: Contents = field(default_factory=Contents)
    axes: bool = True
    size: tuple[int, int] = (900, 600)
    box: Box | None = None
    camera: Camera | None = None
    surface_view: SurfaceView = "heights"
    # An analysis plot to write in place of the canvas, or marks to add to the canvas.
    figure: Figure | None = None
    overlay: tuple[Mark, ...] = ()
    embed: bool = True
    # The focused curve alone, in place of all that are visible.
    one_curve: bool = False
    # The format's own options. `Format.encode` checks them and fills in the defaults.
    options: Mapping[str, Any] = field(default_factory=dict)
    # The name of the file to write, less its ending, and that of the file the data came from.
    name: str = "curve"
    title: str = ""
    # Whether it is for pasting rather than for a file.
    clipboard: bool = False

    @property
    def item(self) -> Item:
        if not self.document.items:
            raise CurveError("the document has no shapes")
        return self.document.items[self.focus.item]

    def as_shown(self) -> "Export":
        """With the shape in the unit and direction that the canvas shows."""
        ruler = ruler_for(self.document, self.item)
        if not ruler.converts:
            return self
        shown = self.document.with_item(self.focus.item, ruler.shown_shape(self.shape))
        return replace(self, document=replace(shown, unit=ruler.unit, drawing=""))

    def page(self) -> Page:
        figure = self.figure or self.canvas_figure()
        if not self.contents.legend:
            figure = replace(figure, legend=())
        return lay_out(figure, self.size, self.box, self.axes)

    @property
    def has_curves(self) -> bool:
        return kind_of(self.item).has_curves

    @property
    def shape(self) -> Shape:
        """The item, for a format that writes curves."""
        if not self.has_curves:
            raise CurveError(f"“{one_line(self.item.name)}” has no curves to write in this format")
        return self.document.shapes[self.focus.item]

    @cached_property
    def _live(self) -> dict[int, LiveShape]:
        return {}

    def live_shape(self, index: int) -> LiveShape:
        """Built when it is first asked for, since a drawing can have very many."""
        if index not in self._live:
            self._live[index] = LiveShape.of(self.document.shapes[index])
        return self._live[index]

    @cached_property
    def live_shapes(self) -> list[LiveShape]:
        return [self.live_shape(index) for index in range(len(self.document.shapes))]

    def canvas_figure(self) -> Figure:
        item, camera = self.item, self.camera or Camera()
        if self.has_curves and self.box is None:
            camera = camera_on(self.shape, camera)
        contents = replace(self.contents, whole=True)
        scene = Scene(
            self.document, self.focus, self.live_shapes, contents, camera, self.surface_view
        )
        figure = kind_of(item).figure(item, scene)
        if figure.message:
            raise CurveError(figure.message)
        return replace(figure, marks=figure.marks + self.overlay)

    def built(self, index: int) -> list[tuple[CurveSpec, Curve]]:
        """The curves of shape `index` that are visible and can be built."""
        return [(spec, live.curve) for _, spec, live in self.live_shape(index).built()]

    def curves(self) -> list[tuple[CurveSpec, Curve]]:
        """The curves that are meant: at least one, or a refusal that says why there is none."""
        shape = self.shape
        if self.one_curve and shape.curves:
            spec = shape.curves[self.focus.curve]
            return [(spec, shape.build_curve(spec))]
        if curves := self.built(self.focus.item):
            return curves
        raise self.nothing_shown()

    def nothing_shown(self) -> CurveError:
        return CurveError("; ".join(self.left_out()) or "no curve is shown")

    def left_out(self) -> list[str]:
        """Why each visible curve that the export must go without could not be built."""
        if not self.has_curves or self.one_curve or self.figure is not None:
            return []
        return [one_line(problem) for problem in self.live_shape(self.focus.item).problems()]
