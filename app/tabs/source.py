"""A typed curve to sample points from, and each curve's error against it."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from curvecore.analysis.source import NODE_RULES, Source
from curvecore.document import edits
from curvecore.document.additions import with_source_shape
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure
from curvecore.figure.plots import convergence_figures, error_figure
from curvecore.figure.probes import new_probe

from ..background import Work
from ..plot.plot import Plot
from ..session import NOTHING
from ..widgets import fields
from ..widgets.basics import button, column, holder, label, row, side_column
from ..widgets.form import Form
from .tab import AnalysisTab

_FORMULA_HELP = "Use + - * / ^, pi, e, and functions such as sin, exp, ln, sqrt and abs"


class SourceTab(AnalysisTab):
    def build(self) -> None:
        # What is typed, which may be between two valid sources.
        self._valid = Source("1/(1+25x^2)")
        self._typed: dict[str, Any] = asdict(self._valid)
        self._of: Shape | None = None
        # The plot against n does not depend on where points are dragged, so it is kept.
        self._settled: tuple[Any, Figure | None] | None = None
        self.form = form = Form(self._edit)

        def pair(title: str, *parts: tuple[str, str, str, fields.Field] | str) -> None:
            widgets = (
                label(part) if isinstance(part, str) else (form.adopt(*part), 1) for part in parts
            )
            form.add_row(title, holder(row(*widgets)))

        form.add("y", "y =", f"y(x), or y(t). {_FORMULA_HELP}", fields.Typed(str, str))
        x = fields.Typed(lambda text: text or None, str, "empty for y(x); or x(t)")
        form.add("x", "x =", f"For a parametric curve. {_FORMULA_HELP}", x)
        pair(
            "From",
            ("start", "Start", "Where x, or t, starts", fields.Typed()),
            "to",
            ("end", "End", "Where x, or t, ends", fields.Typed()),
            (
                "nodes",
                "Nodes",
                "Even steps, or crowded towards the ends",
                fields.Choice(NODE_RULES),
            ),
        )
        form.add("count", "Points", "How many points to sample", fields.Slider(2, 81, whole=True))
        pair(
            "Noise",
            (
                "noise",
                "Noise",
                "The standard deviation of noise added to the points",
                fields.Typed(),
            ),
            "seed",
            ("seed", "Seed", "The same seed gives the same noise", fields.Integer(0, 2**31 - 1)),
        )
        help = "Judge verdicts, the worst line and the map against the source, not the polygon"
        against = form.adopt(
            "reference", "Count against the source", help, fields.Flag("Count against the source")
        )
        self.against = against
        self.sample = button("Sample points", "Make a new shape from this source", self._sample)
        self.error, self.convergence = Plot("Error of each curve"), Plot("Largest error against n")
        side = side_column(340, form, against)
        # In so small a plot a legend would cover the very spikes that it is about.
        self.error.shows_legend = False
        self.largest = label(wrap=True)
        plots = column(
            row(self.sample, (self.largest, 1)), (row((self.error, 1), (self.convergence, 1)), 1)
        )
        self.setLayout(row(side, (plots, 1), margin=6))

    def refresh(self) -> None:
        source = self.session.shape.source
        if self.session.shape is not self._of and not self.session.in_gesture:
            self._of, self._typed = self.session.shape, asdict(source or self._valid)
        self.form.show_values(self._typed)
        self.sample.setVisible(source is None)
        self.against.setVisible(source is not None)
        super().refresh()

    def _edit(self, name: str, value: Any, final: bool) -> None:
        session, shape = self.session, self.session.shape
        if name == "reference" and shape.source is not None:
            session.edit(
                "Change reference", replace(shape, source=replace(shape.source, reference=value))
            )
            return
        self._typed[name] = value
        self.form.show_values(self._typed)
        try:
            self._valid = Source(**self._typed)
            if shape.source is not None:
                session.preview(edits.sample_source(shape, self._valid), NOTHING)
        finally:
            if final:
                session.commit("Sample source")
        if shape.source is not None and name in ("x", "y", "start", "end"):
            session.fit_wanted.emit()

    def _sample(self) -> None:
        session = self.session
        try:
            document, focus = with_source_shape(
                session.document, session.focus, Source(**self._typed)
            )
        except CurveError as refusal:
            self.form.say(str(refusal))
            return
        at = len(document.probes)
        document = document.with_probe(at, new_probe(document.shapes[focus.item]))
        session.edit(
            "Sample source", document, NOTHING, item=focus.item, curve=focus.curve, probe=at
        )
        session.fit_wanted.emit()

    def inputs(self) -> tuple[Any, ...]:
        return (self.session.shape,)

    def work(self) -> Work:
        shape = self.session.shape
        if shape.source is None:
            raise CurveError(
                "Type a formula and press “Sample points” to see how far each curve strays from it"
            )
        setting = (replace(shape.source, reference=False), shape.curves, shape.closed, shape.mode)
        known = self._settled[1] if self._settled and self._settled[0] == setting else None

        def steps() -> Iterator[tuple[Figure, Figure | None, Any]]:
            errors, figure = error_figure(shape), known
            yield errors, known, None
            if known is None:
                for figure in convergence_figures(shape):
                    yield errors, figure, None
                yield errors, figure, setting

        return steps

    def show_result(self, result: tuple[Figure, Figure | None, Any]) -> None:
        errors, convergence, finished_for = result
        self.error.show_figure(errors)
        entries = " · ".join(" ".join(key.texts) for key in errors.legend)
        self.largest.setText(f"Largest error: {entries}" if entries else "")
        if convergence is not None:
            self.convergence.show_figure(convergence)
        if finished_for is not None:
            self._settled = (finished_for, convergence)

    def show_refusal(self, reason: str) -> None:
        self.largest.clear()
        self.error.show_figure(Figure(message=reason))
        self.convergence.show_figure(
            Figure(message="The largest error against the number of points")
        )
