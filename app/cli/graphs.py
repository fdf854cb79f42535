"""A PDF on the command line: listing its graphs, and opening one."""

import os
from contextlib import suppress
from pathlib import Path

from curvecore.disk import naming, one_line
from curvecore.errors import CurveError
from curvecore.formats.opening import Opened
from curvecore.graphs.reader import read_graphs
from curvecore.reports.wording import counted


def holds_pdf(path: Path) -> bool:
    # A look at the start of a pipe would use that up.
    if path.suffix.lower() != ".pdf" and os.path.isfile(path):
        # Whoever reads it next says what is wrong with it.
        with suppress(OSError), path.open("rb") as stream:
            return stream.read(5) == b"%PDF-"
    return path.suffix.lower() == ".pdf"


def graph_list(path: Path) -> str:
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
