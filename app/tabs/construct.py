"""The point at t, built on the canvas by repeated linear interpolation."""

from typing import Any

from PySide6.QtCore import QElapsedTimer, QTimer

from curvecore.analysis.reading import fraction_at, t_at_fraction
from curvecore.arrays import Array
from curvecore.document.typed import rounded_text
from curvecore.errors import CurveError
from curvecore.figure import overlays
from curvecore.figure.marks import Mark
from curvecore.figure.palette import curve_color
from curvecore.figure.viewport import Viewport

from ..plot.gestures import Grip
from ..widgets import fields
from ..widgets.basics import action_button, button, column, label, row
from ..widgets.form import Form
from .cursor import cursor_grip
from .tab import Tab

_SWEEP_MS = 7000
_OVERLAYS = ("comb", "dots", "hull", "control")
_OPERATIONS = ("insert-knot", "split", "elevate", "convert")


class ConstructTab(Tab):
    singles_out = True

    def hasHeightForWidth(self) -> bool:
        """It has no plot to give way, so its page scrolls rather than cut its text."""
        return True

    def build(self) -> None:
        self.title, self.about = label(bold=True), label(wrap=True, muted=True)
        self.form = Form(self._edit)
        self.slider = fields.Slider(0, 1)
        slider = self.form.adopt(
            "t", "t", "The parameter of the point that is constructed", self.slider
        )
        self.play = button("▶ Play", "Run t from start to end, again and again", self._toggle)
        self._clock, self._timer = QElapsedTimer(), QTimer(self, interval=25)
        self._timer.timeout.connect(self._advance)
        self.session.started.connect(self.rest)

        def buttons(title: str, names: tuple[str, ...]) -> Any:
            caption = label(title)
            caption.setMinimumWidth(self.fontMetrics().horizontalAdvance("Keep the shape "))
            return row(caption, *(action_button(self.commands[name], True) for name in names), None)

        self.setLayout(
            column(
                row(self.title, self.play, label("t"), (slider, 1)),
                self.form,
                self.about,
                buttons("Also show", _OVERLAYS),
                buttons("Keep the shape", _OPERATIONS),
                None,
                margin=6,
            )
        )

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def _toggle(self) -> None:
        if self.playing:
            self.rest()
        else:
            self._clock.start()
            self._timer.start()
            self.play.setText("❚❚ Pause")

    def rest(self) -> None:
        self._timer.stop()
        self.play.setText("▶ Play")

    def _advance(self) -> None:
        self.session.set_cursor((self.session.cursor + self._clock.restart() / _SWEEP_MS) % 1)

    def _edit(self, _: str, value: Any, final: bool) -> None:
        self.rest()
        self.session.set_cursor(fraction_at(self.selected()[1].curve, value))

    def refresh(self) -> None:
        try:
            spec, _ = self.selected()
        except CurveError as refusal:
            self.title.clear()
            self.about.setText(str(refusal))
            return
        if (live := self.drawable()) is None:
            return
        t = t_at_fraction(live.curve, self.session.cursor)
        steps = spec.entry.construction(live.curve, t)
        self.title.setText(f"{spec.label}: {steps.name}")
        self.about.setText(
            f"From {len(steps.levels[0])} points, each level takes one point on the line through "
            "each two neighbours. The last, ringed on the canvas, is the curve at t."
        )
        low, high = live.curve.domain
        self.slider.low, self.slider.high = low, high if high > low else low + 1
        self.form.show_values({"t": float(rounded_text(t, 100 * (high - low)))})

    def canvas_marks(self) -> list[Mark]:
        live, spec = self.drawable(), self.session.spec
        if live is None or spec is None:
            return []
        steps = spec.entry.construction(live.curve, t_at_fraction(live.curve, self.session.cursor))
        return overlays.construction(steps, curve_color(spec.color))

    def canvas_grip(self, pixel: Array, view: Viewport) -> Grip | None:
        return cursor_grip(self.session, pixel, view)
