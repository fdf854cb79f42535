"""Transforming the selection, and whether the selected curve commutes with the transform."""

from dataclasses import asdict, replace
from typing import Any

from curvecore.document.carrying import not_carried
from curvecore.document.compound import with_holes_kept
from curvecore.document.edits import back_in_order
from curvecore.document.transform import Transform
from curvecore.document.typed import short_text
from curvecore.errors import CurveError
from curvecore.figure.marks import Dots, Figure, Mark
from curvecore.figure.plots import invariance_figure
from curvecore.reports.invariance import invariance

from ..background import Work
from ..plot.plot import Plot
from ..widgets import fields
from ..widgets.basics import button, column, holder, label, row, side_column
from ..widgets.form import Form
from .tab import AnalysisTab

_MOST_GHOSTS = 5000


class TransformTab(AnalysisTab):
    def build(self) -> None:
        self._transform = Transform()
        self.form = form = Form(self._edit)

        def both(title: str, name: str, help: str, make: Any) -> None:
            parts = (
                form.adopt(f"{name}_{axis}", f"{title} {axis}", help.format(axis), make(axis))
                for axis in "xy"
            )
            form.add_row(f"{title} x, y" if name != "mirror" else title, holder(row(*parts)))

        both("Move", "move", "How far to move along {}", self._distance)
        both("Scale", "scale", "The factor along {}", lambda _: fields.Typed())
        form.add(
            "degrees", "Rotate", "Degrees, anticlockwise", fields.Slider(-180, 180, whole=True)
        )
        form.add("shear", "Shear", "How far x slides for each unit of y", fields.Slider(-2, 2))
        both("Mirror", "mirror", "Reverse {}", lambda axis: fields.Flag(f"reverse {axis}"))
        about = "Scale, turn and mirror about zero, as a change of unit does, or about the centre"
        about_zero = form.adopt("about_zero", "About zero", about, fields.Flag("About zero"))
        self.apply = button(
            "Apply", "Transform the selected points, or all if none is selected", self._apply
        )
        reset = button("Reset", "Back to no transform", self._reset)
        self.verdict, self.plot = label(wrap=True, bold=True), Plot("Affine invariance")
        side = side_column(340, form, about_zero)
        top = row((self.verdict, 1), self.apply, reset)
        self.setLayout(row(side, (column(top, (self.plot, 1)), 1), margin=6))

    def _distance(self, name: str) -> fields.Typed:
        """In the drawing's own unit and direction."""
        axis = "xy".index(name)
        return fields.Typed(
            lambda text: self.session.ruler.parse(text, axis),
            lambda value: short_text(self.session.ruler.shown(value, axis)),
        )

    @property
    def _y_direction(self) -> int:
        """-1 in a drawing whose y is shown growing downwards."""
        return 1 if self.session.ruler.factor(1) > 0 else -1

    def _edit(self, name: str, value: Any, final: bool) -> None:
        if name == "shear":
            value *= self._y_direction
        self._transform = replace(self._transform, **{name: value})
        self.session.changed.emit()

    def _reset(self) -> None:
        self._transform = Transform()
        self.session.changed.emit()

    def _apply(self) -> None:
        session = self.session
        with session.reporting():
            before = session.shape
            if 0 < len(session.selection) < len(before):
                after, rows = self._transform.applied(before, session.selection)
                session.edit("Transform", *back_in_order(before, after, rows))
            else:
                after = self._transform.apply(before)
                matrix = self._transform.affine(before)[0]
                changes = {session.focus.item: after}
                session.edit("Transform", with_holes_kept(session.document, changes, matrix))
                session.fit_wanted.emit()
                if words := not_carried(before, after):
                    session.refused.emit(words)
            self._reset()

    def refresh(self) -> None:
        count, shape = len(self.session.selection), self.session.shape
        self.apply.setText(f"Apply to {count:,} selected" if count else "Apply to all")
        self.apply.setEnabled(not self._transform.is_identity and shape.lattice is None)
        about_zero = self._transform.is_about_zero(shape)
        shear = self._transform.shear * self._y_direction + 0.0
        self.form.show_values(asdict(self._transform) | {"about_zero": about_zero, "shear": shear})
        super().refresh()

    def inputs(self) -> tuple[Any, ...]:
        return *super().inputs(), self._transform

    def work(self) -> Work:
        (spec, _), shape, transform = self.selected(), self.session.shape, self._transform
        if transform.is_identity:
            raise CurveError(
                "Set a transform, such as a shear, to compare “transform, then interpolate” "
                "with “interpolate, then transform”"
            )

        ruler = self.session.ruler

        def compare() -> list[tuple[str, Figure]]:
            found = invariance(shape, spec, transform)
            words = "no gap, so the order does not matter"
            if found.gap:
                gap = f"{ruler.shown(found.gap):.4g} {ruler.unit}".strip()
                words = f"gap {gap}, so the order matters"
            figure = replace(invariance_figure(shape, spec, found), units=ruler.factors)
            return [(f"{spec.label}: {words}.", figure)]

        return compare

    def show_result(self, result: tuple[str, Figure]) -> None:
        self.verdict.setText(result[0])
        self.plot.show_figure(result[1])

    def show_refusal(self, reason: str) -> None:
        self.verdict.setText("Affine invariance")
        super().show_refusal(reason)

    def canvas_marks(self) -> list[Mark]:
        """Where the points would go."""
        shape, chosen = self.session.shape, self.session.selection
        if (
            self._transform.is_identity
            or shape.lattice
            or not 0 < (len(chosen) or len(shape)) <= _MOST_GHOSTS
        ):
            return []
        try:
            moved, rows = self._transform.applied(shape, chosen if len(chosen) else None)
        except CurveError:
            return []
        return [Dots(moved.rows.take(rows), "accent", "ring", 8)]
