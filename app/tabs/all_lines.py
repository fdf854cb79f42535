"""The map of all lines, coloured by how much more often the curve crosses them."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import Qt

from curvecore.analysis.all_lines import LineMap, line_map, worst_line
from curvecore.analysis.hyperplanes import Line
from curvecore.arrays import Array
from curvecore.document.document import Document
from curvecore.figure.marks import Dots, Figure
from curvecore.figure.plots import line_map_figure, map_line, map_place
from curvecore.reports.verdict import all_lines_verdict, reference_curve, reference_name

from ..background import Work
from ..plot.gestures import Gesture, Grip, editing
from ..plot.plot import Plot
from ..widgets.basics import action_button, label, row, side_column
from .tab import AnalysisTab


class AllLinesTab(AnalysisTab):
    def build(self) -> None:
        self._found: LineMap | None = None
        self._figure = Figure()
        self.verdict, self.fraction = label(wrap=True, bold=True), label(wrap=True)
        self.key = label(wrap=True, muted=True)
        self.map = Plot("Map of all lines")
        self.map.grip_at = self._grip
        find = row(action_button(self.commands["worst-line"], True), None)
        side = side_column(280, self.verdict, find, self.fraction, self.key)
        self.setLayout(row(side, (self.map, 1), margin=6))

    def refresh(self) -> None:
        super().refresh()
        self._mark_probe()

    def work(self) -> Work:
        (spec, live), shape = self.selected(), self.session.shape
        against = reference_name(shape)

        def steps() -> Iterator[tuple[LineMap, Figure, str, str]]:
            curve, reference = live.curve, reference_curve(shape)
            found = line_map(curve, reference, stretch=shape.function)
            worst = worst_line(curve, reference, stretch=shape.function)
            yield (
                found,
                line_map_figure(found),
                all_lines_verdict(shape, spec.label, curve, worst),
                against,
            )

        return steps

    def show_result(self, result: tuple[LineMap, Figure, str, str]) -> None:
        self._found, self._figure, verdict, against = result
        self.verdict.setText(verdict)
        self.fraction.setText(
            f"{self._found.fraction:.1%} of the map's lines that meet the shape have an excess."
        )
        self.key.setText(
            "Each place in the map is one line. Its colour is the excess: the curve's crossings "
            f"less the {against}'s. Click or drag in the map to put the probe there."
        )
        self._mark_probe()

    def show_refusal(self, reason: str) -> None:
        self._found = None
        for words in (self.verdict, self.fraction, self.key):
            words.clear()
        super().show_refusal(reason)

    def _mark_probe(self) -> None:
        probe, marks = self.session.probe, self._figure.marks
        if self._found is not None:
            if isinstance(probe, Line):
                place = map_place(self._found.frame, probe)[None]
                marks += (Dots(place, "#ffffff", "ring", 14), Dots(place, "#000000", "ring", 11))
            self.map.show_figure(replace(self._figure, marks=marks))

    def _grip(self, pixel: Array) -> Grip | None:
        session, found, view = self.session, self._found, self.map.view
        if found is None:
            return None

        def placed(to: Array) -> tuple[Document, None]:
            return session.with_probe(map_line(found.frame, view.to_model(to))), None

        def press(_: bool) -> Gesture:
            gesture = editing(session, "Move probe", placed)
            gesture.move(pixel)
            return replace(gesture, click=gesture.finish)

        return Grip(
            "Click or drag to put the probe on this line", press, cursor=Qt.CursorShape.CrossCursor
        )
