"""From a PDF or a picture to the document, by way of the chooser and the tracer."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from curvecore.arrays import Array
from curvecore.disk import one_line
from curvecore.document.document import Document
from curvecore.document.workspaces import DRAWING
from curvecore.errors import CurveError
from curvecore.graphs import taking
from curvecore.graphs.behind import calibration_of, underlay_of
from curvecore.graphs.graph import Graph, GraphAxis, GraphPicture
from curvecore.graphs.pdf.pdfium import POINTS_PER_INCH
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.frames import find_frames
from curvecore.graphs.pictures.pixels import Raster
from curvecore.graphs.reader import read_graphs
from curvecore.reports.wording import counted

from ..files import prompts
from ..resource_files import RESOURCES
from ..session import NOTHING, Session
from ..widgets.notices import Notices
from ..widgets.progress import with_progress
from . import images
from .chooser import GraphChooser
from .files import holds_pdf
from .tracer import Tracer, Untraced

# A graph of a PDF is drawn with about this many pixels, which the tracer takes without shrinking.
_GRAPH_PIXELS = 650_000
# A picture in a PDF may be a scan of a whole page, with several graphs on it.
_SCAN_DPI = 200
_TRACED = "Drag a point to correct it."
_LOCKED = ("locked with a password; save a copy without one", "password does not open this PDF")


class Host(Protocol):
    """What is needed of `Files`."""

    window: QWidget
    session: Session
    notices: Notices

    @property
    def shows_example(self) -> bool: ...
    def may_discard(self) -> bool: ...
    def start(self, document: Document, title: str) -> None: ...
    def remember(self, path: Path) -> None: ...


@dataclass(frozen=True)
class Arrival:
    """Where a graph comes from, and whether it joins the document or takes its place."""

    name: str
    path: Path | None
    adding: bool


class GraphOpener:
    def __init__(self, host: Host) -> None:
        self.host, self.window, self.session = host, host.window, host.session
        # The last PDF, its graphs, and the one that was taken.
        self.datasheet: Arrival | None = None
        self._graphs: list[Graph] = []
        self._last = 0

    def open(self, path: Path, adding: bool, number: int | None = None) -> None:
        """With the `number` of one of a PDF's graphs, from 1, the user is not asked."""
        arrival = Arrival(path.name, path, adding)
        if not holds_pdf(path):
            self._take_picture(self._read_picture(path), arrival)
        elif graphs := self._read_pdf(path):
            self.datasheet, self._graphs, self._last = arrival, graphs, (number or 1) - 1
            if number is None:
                self.choose()
            else:
                self._take_graph(graphs[self._last], arrival)

    def paste(self, image: QImage) -> None:
        self._take_picture(images.kept_pixels(image), Arrival("Pasted picture", None, True))

    def put_behind(self, path: Path) -> None:
        self._draw_over(self._read_picture(path), Arrival(path.name, path, True))

    def _read_picture(self, path: Path) -> Raster:
        with prompts.waiting():
            return images.read_picture(path)

    def _read_pdf(self, path: Path) -> list[Graph]:
        """None at all if the user does not give the password."""
        password: str | None = ""
        while password is not None:
            try:
                work = partial(read_graphs, path, password=password)
                return with_progress(self.window, f"Opening {path.name}", work)
            except CurveError as refusal:
                if not str(refusal).endswith(_LOCKED):
                    raise
                password = prompts.ask_for_password(self.window, path.name, again=bool(password))
        return []

    def choose(self) -> None:
        """One graph of the last PDF."""
        arrival = self.datasheet
        if arrival is None:
            return
        index = GraphChooser(self.window, arrival.name, self._graphs, self._last).ask()
        if index is not None:
            self._last = index
            self._take_graph(self._graphs[index], arrival)

    def _take_graph(self, graph: Graph, arrival: Arrival) -> None:
        pixels, frame = with_progress(self.window, "Drawing the graph", partial(_drawn, graph))
        if graph.shapes and graph.x and graph.y:
            axes = Calibration(frame, graph.x[:2], graph.y[:2], graph.x.log, graph.y.log)
            underlay = underlay_of(images.png_of(pixels), axes)
            document, index = taking.with_graph(self._base(arrival), graph.shapes, underlay)
            taken = self._put(document, arrival, index, unsaved=False)
            words = [f"{counted(len(graph.shapes), 'curve')}.", *graph.notes]
        else:
            found = [frame] if graph.framed else self._frames_in(pixels)
            given = Untraced(pixels, found, frame if graph.framed else None, (graph.x, graph.y))
            taken = self._trace(replace(given, labels=graph.labels), arrival)
            words = [_TRACED]
        if taken:
            offers = {} if graph.shapes else self._offer_to_trace()
            if len(self._graphs) > 1:
                help = f"Choose again among those in {arrival.name}"
                offers["Another graph…"] = (help, partial(self._reporting, self.choose))
            text = f"{one_line(graph.title)} (page {graph.page}). {' '.join(words)}"
            self.host.notices.post("reading", text, offers)

    def _offer_to_trace(self) -> dict[str, tuple[str, Callable[[], object]]]:
        help = "Trace another curve, or correct the axes"
        return {"Trace more…": (help, partial(self._reporting, self.trace_again))}

    def _reporting(self, action: Callable[[], None]) -> None:
        with self.session.reporting():
            action()

    def _frames_in(self, pixels: Raster) -> list[Array]:
        return with_progress(self.window, "Looking for the axes", partial(find_frames, pixels))

    def _take_picture(self, pixels: Raster, arrival: Arrival) -> None:
        found = self._frames_in(pixels)
        if self.session.workspace == DRAWING and not found:
            self._draw_over(pixels, replace(arrival, adding=True))
        elif self._trace(Untraced(pixels, found), arrival):
            self.host.notices.post("reading", _TRACED, self._offer_to_trace())

    def _trace(self, given: Untraced, arrival: Arrival, png: bytes | None = None) -> bool:
        """Whether curves were taken. `png` is that of a picture which the document holds."""
        given = replace(given, first_color=taking.next_color(self._base(arrival)))
        tracer = Tracer(self.window, arrival.name, given)
        try:
            # If the user will not part with the document, the tracing is not lost either.
            while tracer.exec():
                if tracer.to_draw_over or tracer.traced is None:
                    adding = arrival.adding or self.session.workspace == DRAWING
                    self._draw_over(given.pixels, replace(arrival, adding=adding))
                    return False
                traced, base = tracer.traced, self._base(arrival)
                underlay = underlay_of(png or images.png_of(given.pixels), traced.axes)
                document, index = taking.with_graph(base, traced.shapes, underlay)
                if png is not None and traced.shapes:
                    document = taking.with_values_agreeing(document, len(traced.shapes))
                if traced.labels != given.labels:
                    document = taking.with_axis_names(document, traced.labels)
                if not traced.shapes and base.underlay and not base.underlay.graph:
                    # Only the size of a drawing's picture was set.
                    document = replace(base, underlay=replace(underlay, graph=False))
                if self._put(document, arrival, index, unsaved=True):
                    return True
            return False
        finally:
            tracer.deleteLater()

    def trace_again(self) -> None:
        """The picture behind the curves, for another curve or other axes."""
        document, underlay = self.session.document, self.session.document.underlay
        if underlay is None:
            raise CurveError("There is no picture behind the curves.")
        axes = calibration_of(underlay)
        shapes = [document.shapes[at] for at in taking.read_off(document)]
        pixels = images.decoded(underlay.png)
        given = Untraced(
            pixels,
            self._frames_in(pixels),
            axes.frame,
            (GraphAxis(*axes.x, axes.log_x), GraphAxis(*axes.y, axes.log_y)),
            shapes[0].labels if shapes else (),
            tuple((taking.as_pick(shape, axes), shape.color) for shape in shapes),
            in_use=True,
        )
        self._trace(given, Arrival("the picture", None, True), underlay.png)

    def _draw_over(self, pixels: Raster, arrival: Arrival) -> None:
        png, (height, width) = images.png_of(pixels), pixels.shape[:2]
        document = taking.with_picture_to_draw_over(self._base(arrival), png, width, height)
        if self._put(document, arrival, None, unsaved=False):
            self.host.notices.tell("The picture lies behind the drawing. Shift+D takes the pen.")

    def _joins(self, arrival: Arrival) -> bool:
        return arrival.adding and not self.host.shows_example

    def _base(self, arrival: Arrival) -> Document:
        return self.session.document if self._joins(arrival) else Document()

    def _put(self, document: Document, arrival: Arrival, index: int | None, unsaved: bool) -> bool:
        """`unsaved` is for work that opening the file again would not bring back."""
        session, old = self.session, self.session.document.underlay
        if self._joins(arrival):
            session.edit("Take from a picture", document, NOTHING, item=index)
            session.fit_wanted.emit()
            if old and document.underlay and old.png != document.underlay.png:
                self.host.notices.tell("This picture replaced the one that lay behind the curves.")
        elif self.host.may_discard():
            self.host.start(document, arrival.name)
            if unsaved:
                session.history.resetClean()
        else:
            return False
        if arrival.path is not None:
            session.sources.append(arrival.path.resolve())
            # The last file sets the folder that Save offers.
            if RESOURCES not in arrival.path.parents:
                self.host.remember(arrival.path)
        return True


def _drawn(graph: Graph) -> GraphPicture:
    inches = graph.region.width * graph.region.height / POINTS_PER_INCH**2
    dpi = POINTS_PER_INCH * math.sqrt(_GRAPH_PIXELS / (graph.frame.width * graph.frame.height))
    dpi = dpi if graph.framed else max(dpi, _SCAN_DPI)
    return graph.picture(min(dpi, math.sqrt(images.MOST_KEPT_PIXELS / inches)))
