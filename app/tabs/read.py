"""A cursor that reads every curve, integrals and areas, and the selected curve's coefficients."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from curvecore.analysis.reading import fraction_at, t_at_fraction
from curvecore.arrays import Array
from curvecore.document.typed import exact_text, parse_coordinate
from curvecore.errors import CurveError
from curvecore.figure import overlays, picking
from curvecore.figure.marks import Dots, Mark
from curvecore.figure.palette import curve_color
from curvecore.figure.viewport import Viewport
from curvecore.live.curves import LiveShape
from curvecore.reports.readout import (
    Readout,
    coefficients_text,
    of_series,
    read_all,
    read_areas,
    read_integrals,
    without_curvature,
)
from curvecore.reports.rounded import with_fewer_digits

from ..background import Work
from ..plot.gestures import Gesture, Grip
from ..widgets import fields
from ..widgets.basics import action_button, button, column, label, row, text_view
from ..widgets.form import Form
from ..widgets.tables import ResultTable
from .cursor import cursor_grip
from .tab import AnalysisTab

_WAYS = {
    "x": "at x =",
    "t": "at t =",
    "y": "every x for y =",
    "integral": "the integral from x =",
    "area": "the enclosed area",
}
# For each way, the cursor lines that it puts on the canvas: their names and axes.
_LINES = {"x": {"x": 0}, "y": {"y": 1}, "integral": {"integral": 0, "to": 0}}
# In place of the index of a series: the curve between them.
_BETWEEN = -1


class ReadTab(AnalysisTab):
    explains = False

    def build(self) -> None:
        self._by, self._at = "x", dict[str, float]()
        self._in_full = ""
        self._set_up_for: tuple[Any, ...] = ()
        self.session.started.connect(self._start_afresh)
        self._places: list[tuple[int, Array]] = []
        self.form = form = Form(self._edit)
        self.way = fields.Choice(_WAYS)
        self.way.box.setMinimumContentsLength(15)
        help = "Read at an x or a t, find x for a y, or measure an integral or an area"
        way = form.adopt("by", "Read by", help, self.way)
        self.place = form.adopt(
            "at", "Cursor", "Type the place, or drag the cursor on the canvas", self._place_field()
        )
        self.end = form.adopt("to", "End", "The x at which the integral ends", self._place_field())
        self.to = label("to")
        top = row(label("Read"), way, (self.place, 2), self.to, (self.end, 2), None)
        self.table = ResultTable("Readings", "Ctrl+C copies the table")
        self.table.chosen.connect(self._choose)
        self.formula = text_view("Coefficients", "The selected curve at the cursor", wrap=True)
        copy = button("Copy", "Copy the text below, with every digit", self._copy)
        self.equation = action_button(self.commands["copy-equation"], True)
        every = action_button(self.commands["copy-coefficients"], True)
        heading = row(label("Coefficients, rounded"), None, copy, self.equation, every)
        self.setLayout(
            row((column(top, form, self.table), 3), (column(heading, self.formula), 2), margin=6)
        )

    def _place_field(self) -> fields.Typed:
        return fields.Typed(self._parse, self._write)

    @property
    def _axis(self) -> int:
        return 1 if self._by == "y" else 0

    def _parse(self, text: str) -> float:
        if self._dated or self._by == "t":
            return parse_coordinate(text, self._dated)
        return self.session.ruler.parse(text, self._axis)

    def _write(self, value: float) -> str:
        shown = value if self._by == "t" else self.session.ruler.shown(value, self._axis)
        return exact_text(shown, self._dated)

    @property
    def _series(self) -> list[int]:
        """Where several series are shown, a row stands for each; otherwise for each curve."""
        series = self.session.series
        return series if len(series) > 1 and self.session.focus.item in series else []

    def _choose(self, owner: int) -> None:
        if owner == _BETWEEN:
            return
        if self._series:
            self.session.select(item=owner)
        else:
            self.session.select(curve=owner)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._in_full)

    def _start_afresh(self) -> None:
        self._set_up_for = ()

    @property
    def _dated(self) -> bool:
        shape = self.session.shape
        if self._by == "t":
            live = self.session.live_curve
            return shape.x_is_date and live is not None and live.parts[0].curve.function
        return shape.x_is_date and self._by != "y"

    def _set_up(self) -> None:
        shape, ways = self.session.shape, ["x", "t"]
        if shape.dimension == 2:
            ways += ["y", "area" if shape.closed else "integral"]
        self.way.offer({way: _WAYS[way] for way in ways})
        self._by = "x" if shape.function else "t"
        units = self.session.ruler.factors
        cursor = overlays.usual_cursor(self.session.ruler.shown_shape(shape))
        self._at = {name: value / unit for name, value, unit in zip("xy", cursor, units)}
        self._at["integral"], self._at["to"] = overlays.x_extent(shape)

    def refresh(self) -> None:
        session, shape = self.session, self.session.shape
        setting = (
            -1 if self._series else session.focus.item,
            shape.labels[:1],
            shape.mode,
            shape.closed,
            shape.dimension,
            shape.source,
            not len(shape),
        )
        if setting != self._set_up_for:
            self._set_up_for = setting
            self._set_up()
        values: dict[str, Any] = {"by": self._by, "to": self._at["to"]}
        if self._by in self._at:
            values["at"] = self._at[self._by]
        elif live := self.drawable():
            values["at"] = float(f"{t_at_fraction(live.curve, session.cursor):.12g}")
        self.form.show_values(values)
        self.place.setVisible(self._by != "area")
        for widget in (self.to, self.end):
            widget.setVisible(self._by == "integral")
        super().refresh()

    def _edit(self, name: str, value: Any, final: bool) -> None:
        if name == "by":
            self._by = value
        elif self._by == "t":
            curve = self.selected()[1].curve
            curve(value)  # Refuses a t outside the curve, naming its range.
            self.session.set_cursor(fraction_at(curve, value))
        else:
            self._at[self._by if name == "at" else name] = value
        self.session.changed.emit()

    def inputs(self) -> tuple[Any, ...]:
        return (
            *super().inputs(),
            self._by,
            self._at.get(self._by, self.session.cursor),
            self._at["to"],
            [*(self.session.document.shapes[at] for at in self._series), self.session.between],
        )

    def work(self) -> Work:
        session, (_, index, by, at, end, _) = self.session, self.inputs()
        live, ruler = session.live, session.ruler
        series = [(owner, session.live_shapes[owner]) for owner in self._series]
        between = session.between if series else None
        self._places = []
        if not live.built():
            raise CurveError("Add points and show a curve to read it")
        if by != "t":
            at, end = ruler.shown(at, self._axis), ruler.shown(end)

        def read(live: LiveShape) -> Readout:
            if by == "integral":
                return read_integrals(live, at, end)
            return read_areas(live) if by == "area" else read_all(live, by, at)

        def steps() -> Iterator[tuple[Readout, str]]:
            shown = LiveShape.of(ruler.shown_shape(live.shape)) if ruler.unit else live
            each = [(owner, other.shape, read(other)) for owner, other in series]
            if between is not None:
                each.insert(0, (_BETWEEN, between, without_curvature(read(LiveShape.of(between)))))
            readout = of_series(each) if each else read(shown)
            yield readout, ""
            yield readout, coefficients_text(shown, index, by, at)

        return steps

    def show_result(self, result: tuple[Readout, str]) -> None:
        readout, formula = result
        owners = self.session.document.shapes if self._series else self.session.shape.curves
        rows = [
            (
                index,
                None if index == _BETWEEN else owners[index].color,
                [(text, None) for text in texts],
            )
            for index, texts in readout.rows
            if index < len(owners)
        ]
        self.table.fill(readout.headers, rows)
        self._in_full = formula
        self.formula.setPlainText(with_fewer_digits(formula))
        self.equation.setVisible(self.equation.isEnabled())
        units = self.session.ruler.factors
        self._places = [(c, p / units if units != (1, 1) else p) for c, p in readout.places]
        self.marks_changed.emit()

    def show_refusal(self, reason: str) -> None:
        self._places = []
        self._in_full = ""
        self.table.fill([], [])
        self.formula.setPlainText(reason)

    def _lines(self) -> dict[str, int]:
        return _LINES.get(self._by, {}) if self._at and self.session.shape.dimension == 2 else {}

    def canvas_marks(self) -> list[Mark]:
        marks = [overlays.cursor_line(axis, self._at[name]) for name, axis in self._lines().items()]
        live, spec = self.drawable(), self.session.spec
        if live is not None and spec is not None:
            curve, color = live.curve, curve_color(spec.color)
            if self._by == "t":
                marks.append(
                    Dots(curve([t_at_fraction(curve, self.session.cursor)]), "ink", "ring", 16)
                )
            elif self._by == "integral" and curve.dimension == 2:
                marks += overlays.area_under(curve, self._at["integral"], self._at["to"], color)
            elif self._by == "area":
                marks.append(overlays.area_within(curve, color))
        return marks + [
            Dots(points, curve_color(color), "square", 8) for color, points in self._places
        ]

    def canvas_grip(self, pixel: Array, view: Viewport) -> Grip | None:
        if self._by == "t":
            return cursor_grip(self.session, pixel, view)
        for name, axis in self._lines().items():
            if picking.pixels_from_level(view, axis, self._at[name], pixel) <= 5:
                return self._line_grip(name, axis, view)
        return None

    def _line_grip(self, name: str, axis: int, view: Viewport) -> Grip:
        before, extent = self._at[name], overlays.x_extent(self.session.shape)

        def put(value: float) -> None:
            self._at[name] = value
            self.session.changed.emit()

        def move(to: Array) -> None:
            value = picking.settle(view.to_model(to), view, self.session.document.view.snap)[axis]
            # An integral ends where the data does.
            put(min(max(value, extent[0]), extent[1]) if self._by == "integral" else value)

        return Grip(
            "The cursor: drag it to read the curves",
            lambda _: Gesture(move, abort=lambda: put(before)),
            cursor=(Qt.CursorShape.SplitHCursor, Qt.CursorShape.SplitVCursor)[axis],
        )
