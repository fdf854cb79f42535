"""The selected curve's first and second derivative and its curvature."""

from curvecore.figure.marks import Figure
from curvecore.figure.plots import QUANTITIES, derivative_figure

from ..background import Work
from ..plot.plot import Plot
from ..widgets.basics import column, label, row
from .tab import AnalysisTab


class DerivativesTab(AnalysisTab):
    def build(self) -> None:
        self.titles = [label(wrap=True, bold=True) for _ in QUANTITIES]
        self.graphs = [Plot(quantity) for quantity in QUANTITIES]
        panes = ((column(title, (graph, 1)), 1) for title, graph in zip(self.titles, self.graphs))
        self.setLayout(row(*panes, margin=6))

    def work(self) -> Work:
        (spec, live), stored, ruler = self.selected(), self.session.shape, self.session.ruler
        index = self.session.focus.curve

        def figures() -> list[tuple[str, list[Figure]]]:
            shape = ruler.shown_shape(stored)
            curve = shape.build_curve(shape.curves[index]) if ruler.converts else live.curve
            return [(spec.label, [derivative_figure(shape, spec, curve, q) for q in QUANTITIES])]

        return figures

    def show_result(self, result: tuple[str, list[Figure]]) -> None:
        name, figures = result
        for title, graph, quantity, figure in zip(self.titles, self.graphs, QUANTITIES, figures):
            title.setText(f"{quantity} of {name}")
            graph.show_figure(figure)

    def show_refusal(self, reason: str) -> None:
        for title, quantity in zip(self.titles, QUANTITIES):
            title.setText(quantity)
        super().show_refusal(reason)
