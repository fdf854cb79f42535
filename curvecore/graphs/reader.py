"""The graphs of a PDF."""

from dataclasses import replace

from curvecore.disk import PathLike, naming, read_bounded
from curvecore.errors import CurveError
from curvecore.graphs.finding import PageGraphs
from curvecore.graphs.graph import Graph
from curvecore.graphs.pdf.content import read_page
from curvecore.graphs.pdf.pdfium import OpenPdf, PdfFile
from curvecore.progress import report


def read_graphs(path: PathLike, *, password: str = "") -> list[Graph]:
    """Every graph in a PDF, with its curves in its own units.

    Parameters
    ----------
    path : str or path
    password : str, optional
        For a PDF that is locked.

    Returns
    -------
    list of Graph
        Page by page, and row by row; then the pictures that may be graphs. A graph whose lines or
        numbers cannot be used has no shapes, and a note that says why.

    Raises
    ------
    CurveError
        If the file is no PDF, is damaged or locked, or has no graph.

    Examples
    --------
    >>> import curvecore as cc
    >>> from batten.resource_files import RESOURCES
    >>> graph = cc.read_graphs(RESOURCES / "examples" / "datasheet.pdf")[0]
    >>> graph.page, graph.title
    (1, 'Figure 1. Forward characteristics')
    >>> [shape.value for shape in graph.shapes]
    [-40.0, 25.0, 85.0, 150.0]
    """
    with naming(path):
        file = PdfFile(read_bounded(path), password)
        graphs: list[Graph] = []
        unread: list[str] = []
        with file.opened() as pdf:
            for number in range(1, pdf.page_count + 1):
                stage = f"Reading page {number} of {pdf.page_count}"
                progress = stage, (number - 1) / pdf.page_count
                report(*progress)
                try:
                    graphs += _graphs_on(file, pdf, number, progress)
                except CurveError as refusal:
                    unread.append(str(refusal))
        if not graphs:
            raise CurveError(_why_none(pdf.page_count, unread))
    if unread:
        note = f"Part of the file was not read: {_first_of(unread)}."
        graphs = [replace(graph, notes=(*graph.notes, note)) for graph in graphs]
    return sorted(graphs, key=lambda graph: not graph.framed)


def _graphs_on(
    file: PdfFile, pdf: OpenPdf, number: int, progress: tuple[str, float]
) -> list[Graph]:
    def turned(turns: int) -> PageGraphs:
        with pdf.page(number, turns) as page:
            content = read_page(page, number, progress)
        return PageGraphs(content, number, turns, file)

    upright = turned(0)
    sideways = sorted({area.turns for area in upright.areas} - {0})
    return upright.graphs() + [graph for turns in sideways for graph in turned(turns).graphs()]


def _first_of(reasons: list[str]) -> str:
    more = len(reasons) - 1
    return reasons[0] + (f", and {more} more could not be read" if more else "")


def _why_none(pages: int, unread: list[str]) -> str:
    if unread:
        return f"no graph was found, but {_first_of(unread)}"
    where = "on its one page" if pages == 1 else f"on its {pages} pages"
    return f"no graph was found {where}; a graph needs numbers along two axes, or a grid"
