"""The dialog in which a picture's axes are set and its curves are traced."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QPushButton, QRadioButton, QWidget

from curvecore.arrays import Array
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.graphs import picks as picking
from curvecore.graphs.graph import GraphAxis
from curvecore.graphs.picks import Click, Pick, Picks
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.pixels import Raster
from curvecore.graphs.taking import picked_shapes

from ..background import Background
from ..files import prompts
from ..widgets.basics import (
    button,
    column,
    described,
    holder,
    label,
    resize_within_screen,
    row,
    section,
    small_button,
)
from ..widgets.progress import with_progress
from .axes_form import AxesForm
from .picture_view import Markup, PictureView

_CLICKS: dict[Click, tuple[str, str]] = {
    "through": ("Follow the line through here", "The first click follows a curve; more correct it"),
    "end": ("It ends here", "Cut the curve off here. A right click does the same"),
    "point": ("Place a point by hand", "For markers, or a line that cannot be followed"),
}


@dataclass(frozen=True, eq=False)
class Untraced:
    """A picture, and all that is known of it beforehand."""

    pixels: Raster
    # The frames that were found, and the one to start with, if it is known.
    found: list[Array]
    frame: Array | None = None
    axes: tuple[GraphAxis | None, ...] = (None, None)
    labels: tuple[str, ...] = ()
    # The series that were read off it earlier, in pixels, with their colours.
    earlier: tuple[tuple[Pick, int], ...] = ()
    first_color: int = 0
    # Whether it lies behind the document already.
    in_use: bool = False


@dataclass(frozen=True, eq=False)
class Traced:
    axes: Calibration
    labels: tuple[str, ...]
    shapes: list[Shape]


class Tracer(QDialog):
    def __init__(self, parent: QWidget, name: str, given: Untraced) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Trace {name}")
        self.given = given
        # The outcome: a graph, or the wish to draw over the picture.
        self.traced: Traced | None = None
        self.to_draw_over = False
        frame = given.frame
        if frame is None:
            frame = picking.largest(given.found or [picking.guessed_frame(given.pixels)])
        self._history, self._undone = [Picks(frame)], list[Picks]()
        self._asked, self._problem = -1, ""
        self.view, self.form = PictureView(given.pixels, frame), AxesForm(given.axes, given.labels)
        # Whether the picture has several graphs, of which none has been chosen.
        self._choosing = given.frame is None and len(given.found) > 1
        self.view.close_in(None if self._choosing or not given.found else frame)
        self.background = Background(self)
        self._build()
        self.view.clicked.connect(self._click)
        self.view.corner_moved.connect(self._move_corner)
        self.view.hovered.connect(self._hover)
        self.form.changed.connect(self._carry_on)
        self.form.entered.connect(self._enter)
        self.background.produced.connect(self._take_path)
        self.background.refused.connect(self._refuse_click)
        self.finished.connect(self.background.cancel)
        resize_within_screen(self, 1240, 820)
        self._focus_next()
        self._carry_on()

    def _build(self) -> None:
        self.step, self.place = label(wrap=True, bold=True), label(muted=True)
        self.step.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self.kinds = {
            kind: described(QRadioButton(text), text, help)
            for kind, (text, help) in _CLICKS.items()
        }
        self.kinds["through"].setChecked(True)
        for radio in self.kinds.values():
            radio.clicked.connect(self._carry_on)
        self.list = described(QListWidget(), "Curves", "Click one to correct or rename it")
        self.list.setMinimumHeight(40)
        self.list.currentRowChanged.connect(self._select)
        self.name = described(QLineEdit(), "Curve's name", "Numbers in the names make a family")
        self.name.setPlaceholderText("its name, such as 25 °C")
        self.name.textEdited.connect(self._rename)
        self.next = button("Next curve", "The next click starts another (N)", self._next_curve)
        self.back = small_button("Undo", "Take back the last click (Ctrl+Z)", self._undo)
        self.remove = small_button("Remove", "Remove this curve", self._remove)
        self.done_button = button("Done", "Take the curves into the document", self.accept)
        over = small_button("Just draw over it", "Put it behind a drawing", self._draw_over)
        over.setVisible(not self.given.in_use)
        curves = section(
            row(label("Curves", bold=True), None, self.back, self.remove),
            *self.kinds.values(),
            (self.list, 1),
            row((self.name, 1), self.next),
        )
        side = holder(column(label("Axes", bold=True), self.form, (curves, 1)), 290)
        cancel = button("Cancel", "Leave the document as it is", self.reject)
        foot = row((self.place, 1), over, self.done_button, cancel)
        self.setLayout(column(self.step, (row((self.view, 1), side), 1), foot, margin=10))
        stops = [*self.form.tab_order, *self.kinds.values(), self.list, self.name, self.next]
        for before, after in pairwise([*stops, self.done_button, cancel]):
            self.setTabOrder(before, after)
        self._hover(None)

    @property
    def picks(self) -> Picks:
        return self._history[-1]

    @property
    def _kind(self) -> Click:
        return next(kind for kind, radio in self.kinds.items() if radio.isChecked())

    def _axes(self) -> Calibration | None:
        with suppress(CurveError):
            return self.form.calibration(self.picks.frame)
        return None

    def _other_frames(self) -> list[Array]:
        """Those that a click may change to, while there is no curve in this one."""
        if self.picks.curves or self.given.frame is not None:
            return []
        if self._choosing and self._axes() is None:
            return self.given.found
        middle = self.picks.frame[1:].mean(axis=0)
        return [frame for frame in self.given.found if not picking.holds(frame, middle)]

    def _change(self, picks: Picks, step: bool = True) -> None:
        """A `step` can be taken back by itself."""
        if step:
            self._history.append(picks)
            self._undone, self._choosing = [], False
        self._history[-1] = picks
        self._carry_on()

    def _carry_on(self) -> None:
        self._problem = ""
        self._follow_next()
        self._show()

    def _follow_next(self) -> None:
        pick = next((curve for curve in self.picks.curves if curve.awaited), None)
        if pick is None:
            self.background.cancel()
            return
        pixels, frame = self.given.pixels, picking.reach(self.picks.frame, self.given.found)
        self.background.request(lambda: [(pick, picking.followed(pixels, frame, pick))])

    def _take_path(self, result: tuple[Pick, Array]) -> None:
        pick, path = result
        curves = (replace(c, path=path) if c is pick else c for c in self.picks.curves)
        self._change(replace(self.picks, curves=tuple(curves)), step=False)

    def _refuse_click(self, reason: str) -> None:
        self._history.pop()
        self._follow_next()
        self._refuse(reason)

    def _refuse(self, reason: str) -> None:
        self._problem = f"⚠ {reason[:1].upper()}{reason[1:].rstrip('.')}."
        self._show()

    def _click(self, pixel: Array, right: bool) -> None:
        for frame in self._other_frames():
            if picking.holds(frame, pixel):
                self._choosing = False
                self._change(replace(self.picks, frame=frame))
                self.view.close_in(frame)
                self._focus_next()
                return
        try:
            picks = self.picks.clicked("end" if right else self._kind, pixel)
        except CurveError as refusal:
            self._refuse(str(refusal))
        else:
            self._change(picks)

    def _move_corner(self, corner: int, pixel: Array, square: bool, first: bool) -> None:
        with suppress(CurveError):  # The corner stays where it last made a frame.
            frame = picking.with_corner(self.picks.frame, corner, pixel, square)
            self._change(replace(self.picks, frame=frame), step=first or len(self._history) == 1)

    def _next_curve(self) -> None:
        if self._kind == "end":
            self.kinds["through"].setChecked(True)
        self.view.setFocus()
        self._change(replace(self.picks, current=None), step=False)

    def _select(self, index: int) -> None:
        if index >= 0:
            self.kinds["point" if self.picks.curves[index].points else "through"].setChecked(True)
            self._change(replace(self.picks, current=index), step=False)

    def _rename(self, name: str) -> None:
        picks = self.picks
        if picks.current is not None:
            renamed = replace(picks.curves[picks.current], name=name)
            self._change(picks.with_curve(picks.current, renamed), step=False)

    def _remove(self) -> None:
        if self.picks.current is not None:
            self._change(self.picks.with_curve(self.picks.current))

    def _undo(self) -> None:
        if len(self._history) > 1:
            self._undone.append(self._history.pop())
            self._carry_on()

    def _redo(self) -> None:
        if self._undone:
            self._history.append(self._undone.pop())
            self._carry_on()

    def _enter(self, asked: int) -> None:
        self._asked = asked
        self._show()

    def _hover(self, pixel: Array | None) -> None:
        words = "The wheel zooms · a drag pans · Shift lets a corner turn the frame"
        if pixel is not None and (axes := self._axes()):
            words = "x {:.4g}   y {:.4g}".format(*axes.values(pixel)[0])
        self.place.setText(words)

    def _show(self) -> None:
        picks, given, axes = self.picks, self.given, self._axes()
        curves = [(pick, given.first_color + at) for at, pick in enumerate(picks.curves)]
        curves = [*given.earlier, *curves]
        others, asked = self._other_frames(), -1 if self._choosing or axes else self._asked
        self.view.show_markup(Markup(picks.frame, axes, curves, picks.curve, others, asked))
        numbered = enumerate(picks.curves, len(given.earlier) + 1)
        self.list.blockSignals(True)
        while self.list.count() > len(picks.curves):
            self.list.takeItem(0)
        self.list.addItems([""] * (len(picks.curves) - self.list.count()))
        for at, (number, pick) in enumerate(numbered):
            self.list.item(at).setText(pick.name or f"Curve {number}")
        self.list.setCurrentRow(-1 if picks.current is None else picks.current)
        self.list.blockSignals(False)
        if (name := picks.curve.name if picks.curve else "") != self.name.text():
            self.name.setText(name)
        for widget in (self.name, self.next, self.remove):
            widget.setEnabled(picks.curve is not None)
        self.kinds["end"].setEnabled(bool(picks.curve and picks.curve.through))
        if self._kind == "end" and not self.kinds["end"].isEnabled():
            self.kinds["through"].setChecked(True)
        self.back.setEnabled(len(self._history) > 1)
        self.done_button.setDefault(axes is not None and bool(picks.curves or given.in_use))
        self.step.setText(self._problem or self._next_step())

    def _next_step(self) -> str:
        picks, given = self.picks, self.given
        if any(curve.awaited for curve in picks.curves):
            return "Following the line…"
        if self._choosing and self._axes() is None:
            return "The picture has several graphs. Click inside the one that you want."
        if self.form.first_empty() is not None:
            if not given.found and given.frame is None:
                return (
                    "No frame was found. Drag the three rings to the axes' origin and to a "
                    "numbered tick on each axis, then type the values there."
                )
            return (
                "Type the values of x and y at the three rings. If a ring has no number beside "
                "it, drag it to a tick that has one."
            )
        try:
            self.form.calibration(picks.frame)
        except CurveError as refusal:
            return f"⚠ {refusal}"
        if self._kind == "point":
            return "Click each point. Press Next curve for another series, or Done."
        if self._kind == "end":
            return "Click where the curve should stop."
        if picks.curve is not None and picks.curve.through:
            return (
                "If the yellow line is right, press Next curve or Done. If it strays, click where "
                "it should go; if it runs on, right-click where it ends."
            )
        if picks.curves:
            return "Click on the next curve, or press Done."
        if given.in_use:
            return "Click on another curve, or correct the axes: what was read will follow them."
        return (
            "Check the blue ticks against the graph's own. Then click on a curve, clear of others."
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Undo) or event.key() == Qt.Key.Key_Backspace:
            self._undo()
        elif event.matches(QKeySequence.StandardKey.Redo):
            self._redo()
        elif event.key() == Qt.Key.Key_N:
            self._next_curve()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focused := self.focusWidget(), QLineEdit):
            self._focus_next()  # Enter ends the typing, and not the dialog.
        elif isinstance(focused, QPushButton):
            focused.click()
        else:
            self.accept()

    def _focus_next(self) -> None:
        (self.form.first_empty() or self.view).setFocus()

    def _draw_over(self) -> None:
        if self._may_drop_curves():
            self.to_draw_over = True
            super().accept()

    def _may_drop_curves(self) -> bool:
        return not self.picks.curves or prompts.ask_to_replace(self, "Discard the traced curves?")

    def reject(self) -> None:
        if self._may_drop_curves():
            super().reject()

    def accept(self) -> None:
        picks, given, labels = self.picks, self.given, self.form.labels
        frame = picking.reach(picks.frame, given.found)

        def finish() -> Traced:
            curves = [
                replace(c, path=picking.followed(given.pixels, frame, c)) if c.awaited else c
                for c in picks.curves
            ]
            return Traced(axes, labels, picked_shapes(curves, axes, labels))

        try:
            axes = self.form.calibration(picks.frame)
            if not picks.curves and not given.in_use:
                raise CurveError("click on a curve first, or place points by hand")
            self.traced = with_progress(self, "Taking the curves", finish)
        except CurveError as refusal:
            self._focus_next()
            self._refuse(str(refusal))
        else:
            super().accept()
