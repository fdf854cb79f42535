"""The selected curve's basis functions, above a bar of its knots."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from curvecore.analysis.basis import basis_functions, influence
from curvecore.arrays import Array, Indices
from curvecore.document.knots import KnotBar
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.figure import knot_bar, overlays, picking
from curvecore.figure.marks import Figure, Mark
from curvecore.figure.palette import curve_color
from curvecore.figure.plots import basis_figure, no_basis_figure

from ..background import Work
from ..plot.gestures import Grip, editing
from ..plot.plot import Plot
from ..session import NOTHING
from ..widgets import fields
from ..widgets.basics import label, row, side_column
from ..widgets.form import Form
from .tab import AnalysisTab

_BAR_HINTS = {
    "knots": "The bar holds the knots, with their repeats and the continuity there. Drag one, "
    "double-click to insert one, or double-click one to remove it.",
    "params": "The bar holds each point's t. Drag one to change the spacing.",
    "": "",
}


class BasisTab(AnalysisTab):
    def build(self) -> None:
        self._weighted, self._reached = False, NOTHING
        self._functions = Figure()
        self._bar: KnotBar | None = None
        self.title, self.hint = label(wrap=True, bold=True), label(wrap=True, muted=True)
        self.form = Form(self._edit)
        help = "Multiply each function by its point's last coordinate; the sum is then the curve"
        self.form.add(
            "weighted", "Weighted by the data", help, fields.Flag("Weighted by the data"), False
        )
        self.plot = Plot("Basis functions")
        # In so low a plot the legend would cover the knots.
        self.plot.shows_legend = False
        self.plot.grip_at = self._grip
        side = side_column(250, self.title, self.form, self.hint)
        self.setLayout(row(side, (self.plot, 1), margin=6))

    def _edit(self, _: str, value: Any, final: bool) -> None:
        self._weighted = value
        self.refresh()

    def inputs(self) -> tuple[Any, ...]:
        return *super().inputs(), self.session.selection[:8].tolist(), self._weighted

    def work(self) -> Work:
        (spec, live), shape = self.selected(), self.session.shape
        index, weighted = self.session.focus.curve, self._weighted
        selected = NOTHING if shape.lattice else self.session.selection[:8]
        seen = shape.seen_by(spec)
        if seen is not shape and shape.excluded is not None:
            selected = np.flatnonzero(np.isin(np.flatnonzero(~shape.excluded), selected))
        ruler = self.session.ruler
        self.title.setText(f"Basis of {spec.label}")
        if self.plot.dragging:
            self._show(KnotBar.of(shape, index, live.curve))

        def steps() -> Iterator[tuple[Figure, KnotBar, Indices]]:
            curve, first = live.curve, int(selected[0]) if len(selected) else 0
            try:
                basis = basis_functions(curve, first)
                figure = basis_figure(seen, curve, basis, selected, weighted)
                if weighted:
                    figure = replace(figure, units=(1.0, ruler.factors[1]))
            except CurveError as refusal:
                figure = no_basis_figure(curve, str(refusal))
            reached = influence(curve, first) if len(selected) == 1 else NOTHING
            yield figure, KnotBar.of(shape, index, curve), reached

        return steps

    def show_result(self, result: tuple[Figure, KnotBar, Indices]) -> None:
        self._functions, bar, self._reached = result
        self._show(self._bar if self.plot.dragging and self._bar else bar)
        movable = bar.option == "knots" or len(bar.free)
        self.hint.setText(
            "The uncoloured line is their sum. "
            "Select a point to see its function and the stretch of curve that it moves. "
            + (_BAR_HINTS[bar.option] if movable else "")
        )
        self.marks_changed.emit()

    def _show(self, bar: KnotBar) -> None:
        self._bar = bar
        self.plot.show_figure(knot_bar.with_knot_bar(self._functions, bar))

    def show_waiting(self) -> None:
        if not self.plot.dragging:
            super().show_waiting()

    def show_refusal(self, reason: str) -> None:
        self._bar, self._reached, self._functions = None, NOTHING, Figure()
        self.hint.clear()
        super().show_refusal(reason)

    def canvas_marks(self) -> list[Mark]:
        live, spec = self.drawable(), self.session.spec
        if live is None or spec is None or len(self.session.selection) != 1:
            return []
        reached = self._reached[self._reached < live.curve.piece_count]
        return overlays.highlighted_pieces(live.curve, reached, curve_color(spec.color))

    def _grip(self, pixel: Array) -> Grip | None:
        session, bar, view = self.session, self._bar, self.plot.view
        if bar is None or bar.shape is not session.shape or not knot_bar.on_bar(view, pixel):
            return None
        under = knot_bar.knot_at(bar, view, pixel)

        def t_at(place: Array) -> float:
            return float(picking.settle(view.to_model(place), view, False)[0])

        def moved(to: Array) -> tuple[Shape, None]:
            which = under[0] if to[0] < pixel[0] else under[-1]
            return bar.moved(which, t_at(to), snap=abs(t_at(to + 6) - t_at(to))), None

        def toggle() -> None:
            with session.reporting():
                changed = bar.removed(under[0]) if under else bar.inserted(t_at(pixel))
                session.edit("Remove knot" if under else "Insert knot", changed, NOTHING)

        if not under:
            return Grip(
                "Double-click to insert a knot",
                double_click=toggle,
                cursor=Qt.CursorShape.ArrowCursor,
            )
        hint = f"t = {bar.values[under[0]]:.6g}: drag to move"
        return Grip(
            f"{hint} · double-click to remove" if bar.option == "knots" else hint,
            lambda _: editing(session, "Move knot", moved),
            toggle,
            cursor=Qt.CursorShape.SizeHorCursor,
        )
