"""A PDF on the command line: listing its graphs, and opening one."""

from pathlib import Path

from curvecore.disk import naming, one_line
from curvecore.errors import CurveError
from curvecore.formats.opening import Opened
from curvecore.reports.wording import counted

from ..graphs.files import holds_pdf


def graph_list(path: Path) -> str:
    from curvecore.graphs.reader import read_graphs

    with naming(path):
        graphs = read_graphs(path)
    lines = []
    for number, graph in enumerate(graphs, 1):
        holds = (
            counted(len(graph.shapes), "curve") if graph.shapes else "to be traced in the window"
        )
        lines.append(f"{number:3}  page {graph.page}  {one_line(graph.title)}  ({holds})")
    return "\n".join(lines)


def open_graph(path: Path, number: int) -> Opened:
    from curvecore.graphs.reader import read_graphs

    with naming(path):
        if path.exists() and not holds_pdf(path):
            raise CurveError("it is not a PDF, so --graph does not apply")
        graphs = read_graphs(path)
        if not 1 <= number <= len(graphs):
            raise CurveError(f"there is no graph {number}; it has {len(graphs)}")
        graph = graphs[number - 1]
        if not graph.shapes:
            raise CurveError(f"the curves of graph {number} cannot be read; trace it in the window")
    return Opened(graph.document(), graph.notes)
