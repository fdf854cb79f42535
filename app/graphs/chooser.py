"""The graphs of a PDF as thumbnails, of which one click takes one."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QDialog, QListView, QListWidget, QListWidgetItem, QWidget

from curvecore.disk import one_line
from curvecore.errors import CurveError
from curvecore.figure.shapes import shortened
from curvecore.graphs.graph import Graph
from curvecore.graphs.pdf.pdfium import POINTS_PER_INCH
from curvecore.graphs.pictures.pixels import Raster
from curvecore.reports.wording import counted

from ..background import Background
from ..widgets.basics import button, column, label, resize_within_screen, row, tooltip
from .images import image_of

_THUMBNAIL = QSize(220, 172)


class GraphChooser(QDialog):
    def __init__(self, parent: QWidget, name: str, graphs: Sequence[Graph], last: int = 0) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Graphs in {name}")
        self._graphs, self._drawn = graphs, 0
        self.list = tiles = QListWidget()
        tiles.setAccessibleName("Graphs")
        tiles.setViewMode(QListView.ViewMode.IconMode)
        tiles.setMovement(QListView.Movement.Static)
        tiles.setResizeMode(QListView.ResizeMode.Adjust)
        tiles.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        tiles.setIconSize(_THUMBNAIL)
        tiles.setWordWrap(True)
        tiles.setSpacing(4)
        tiles.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        blank = self._icon(None)
        for graph in graphs:
            holds = counted(len(graph.shapes), "curve") if graph.shapes else "to trace"
            words = f"{shortened(graph.title, 58)}\u2028Page {graph.page} · {holds}"
            item = QListWidgetItem(blank, words, tiles)
            item.setToolTip(tooltip(" ".join((f"{one_line(graph.title)}.", *graph.notes))))
            item.setSizeHint(_THUMBNAIL + QSize(12, 3 * self.fontMetrics().lineSpacing() + 14))
        tiles.setCurrentRow(last)
        tiles.itemClicked.connect(self.accept)
        tiles.itemActivated.connect(self.accept)
        heading = label("Click the graph whose curves you want.", bold=True)
        cancel = button("Cancel", "Take no graph", self.reject)
        self.setLayout(column(row(heading, None, cancel), (tiles, 1), margin=10))
        tiles.setFocus()
        resize_within_screen(self, 1010, 120 + 250 * ((len(graphs) + 3) // 4))
        self.background = Background(self)
        self.background.produced.connect(self._show)
        self.finished.connect(self.background.cancel)
        ratio = self.devicePixelRatioF()
        self.background.request(lambda: _thumbnails(graphs, ratio))

    def ask(self) -> int | None:
        chosen = self.list.currentRow() if self.exec() else None
        self.deleteLater()
        return chosen

    def _show(self, pictures: list[Raster | None]) -> None:
        for at in range(self._drawn, len(pictures)):
            self.list.item(at).setIcon(self._icon(pictures[at]))
        self._drawn = len(pictures)

    def _icon(self, picture: Raster | None) -> QIcon:
        ratio = self.devicePixelRatioF()
        tile = QPixmap(_THUMBNAIL * ratio)
        tile.fill(Qt.GlobalColor.white)
        if picture is not None:
            image = image_of(picture)
            spare = (tile.size() - image.size()) / 2
            with QPainter(tile) as painter:
                painter.drawImage(spare.width(), spare.height(), image)
        tile.setDevicePixelRatio(ratio)
        icon = QIcon(tile)
        icon.addPixmap(tile, QIcon.Mode.Selected)
        return icon


def _thumbnails(graphs: Sequence[Graph], ratio: float) -> Iterator[list[Raster | None]]:
    """All that are ready, each time, since only the latest result is handed on."""
    ready: list[Raster | None] = []
    for graph in graphs:
        region = graph.region
        scale = min(_THUMBNAIL.width() / region.width, _THUMBNAIL.height() / region.height)
        try:
            ready.append(graph.picture(scale * ratio * POINTS_PER_INCH).pixels)
        except CurveError:
            ready.append(None)
        yield ready.copy()
