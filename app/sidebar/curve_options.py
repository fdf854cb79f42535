"""The selected curve's options, as the registry describes them, above what it has found."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from curvecore.analysis.reading import OUTSIDE_TITLES
from curvecore.document.additions import as_model
from curvecore.document.choices import SUGGESTION
from curvecore.document.spec import CurveSpec
from curvecore.document.workspaces import DATA
from curvecore.numerics.formula import HasParametersError
from curvecore.schemes.named_laws import NAMED_LAWS
from curvecore.schemes.options import Option

from ..session import Session
from ..widgets import fields
from ..widgets.basics import action_button, column, described, holder, label, row
from ..widgets.form import Form
from ..widgets.option_fields import option_field
from .fit_results import FitResults


def _field(option: Option) -> fields.Field:
    if option.name == "spacing":
        # Spacing by x is the shape's function mode.
        titles = dict(zip(option.choices, option.titles))
        return fields.Choice({choice: title for choice, title in titles.items() if choice != "x"})
    return option_field(option)


class CurveOptions(QWidget):
    rebuilt = Signal()

    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.session, self._actions = session, actions
        self.description, self.results = label(wrap=True, muted=True), FitResults(session)
        self.form = Form(self._edit)
        self.more = QToolButton(autoRaise=True)
        self.more.setCheckable(True)
        self.more.setProperty("quiet", True)
        described(self.more, "More options", "Show or fold away the options that are seldom needed")
        self.more.clicked.connect(self.refresh)
        self._built_for: tuple[Any, ...] = ()
        self._stack = column(
            self.description,
            self.form,
            row(self.more, None),
            self.results,
        )
        self.setLayout(self._stack)

    def refresh(self) -> None:
        session, spec = self.session, self.session.spec
        if spec is None:
            return
        built_for = (spec.scheme, session.focus.item, session.focus.curve)
        if built_for != self._built_for:
            self._built_for = built_for
            self._rebuild(spec)
        self._show_rows(spec)
        live = session.live_curve
        chosen = live.curve.options if live and spec.uses("scale") else None
        self._show_values(spec, chosen)
        self.results.refresh(spec)
        # What the scheme is matters less than what it has found, and the panel is short of room.
        self.description.setVisible(not self.results.says_something and not self._suggested(spec))

    def focus_formula(self) -> None:
        if "formula" in self.form.fields:
            self.form.fields["formula"].widget.setFocus(Qt.FocusReason.TabFocusReason)

    def _show_values(self, spec: CurveSpec, chosen: Mapping[str, Any] | None) -> None:
        values = {**spec.entry.with_defaults(spec.options), "outside": spec.outside}
        self.form.show_values(values, chosen)

    def _show_rows(self, spec: CurveSpec) -> None:
        settings, function = spec.entry.with_defaults(spec.options), self.session.shape.function
        foldable = False
        for option in spec.entry.options:
            if option.from_shape:
                continue
            # A function's t is its x, so it has no use for the options that place t.
            suits = (
                option.name not in ("spacing", "params") if function else not option.function_only
            )
            applies = suits and option.applies(settings) and not self._suggested(spec)
            if option.dates_only:
                applies = applies and function and self.session.shape.x_is_date
            # The start and unit of time are stated beneath the results, so they need not unfold.
            unfolds = option.name in spec.options and not option.dates_only
            folds = applies and option.rare and not unfolds
            self.form.show_row(option.name, applies and (self.more.isChecked() or not folds))
            foldable |= folds
        if "spacing" in self.form.fields:
            self.form.fields["spacing"].widget.setEnabled("params" not in spec.options)
        self.form.show_row("outside", function)
        self.more.setVisible(foldable)
        self.more.setText("Fewer options" if self.more.isChecked() else "More options")

    def _suggested(self, spec: CurveSpec) -> bool:
        """The suggestion's options are not the user's to set, and its panel says what it is."""
        return spec.role == SUGGESTION and self.session.workspace == DATA

    def _rebuild(self, spec: CurveSpec) -> None:
        self.description.setText(spec.entry.description + ".")
        self.more.setChecked(False)
        old, self.form = self.form, Form(self._edit)
        options = [option for option in spec.entry.options if not option.from_shape]
        for option in options:
            if not option.rare:
                self.form.add(option.name, option.label, option.help, _field(option))
            if option.kind == "formula":
                find = action_button(self._actions["tab-laws"], True)
                self.form.add_row("", holder(row(find, None)))
        help = "What the curve is beyond the data, where it is drawn dashed"
        self.form.add("outside", "Outside data", help, fields.Choice(OUTSIDE_TITLES))
        for option in options:
            if option.rare:
                self.form.add(option.name, option.label, option.help, _field(option))
        # Hiding a field that has the focus would make it report, to the wrong curve.
        for field in old.fields.values():
            field.report = lambda read, final: None
        self._stack.replaceWidget(old, self.form)
        old.hide()
        old.deleteLater()
        self.rebuilt.emit()

    def _with_timeline_kept(self, spec: CurveSpec) -> CurveSpec:
        """Numbers typed for one start and unit of time must not change meaning as points move."""
        return spec.with_options(**self.session.shape.bent.timeline_options(spec))

    def _edit(self, name: str, value: Any, final: bool) -> None:
        spec = self.session.spec
        if spec is None:
            return
        try:
            spec = (
                replace(spec, outside=value)
                if name == "outside"
                else spec.with_options(**{name: value})
            )
            if name == "formula" and spec.name in NAMED_LAWS:
                spec = replace(spec, name="")  # It is no longer that law.
        except HasParametersError as refusal:
            # A sum of fixed formulas was asked for, but what was typed is a model.
            spec = as_model(spec, refusal.formula)
        option = spec.entry.option(name)
        if option is None or not option.dates_only:
            spec = self._with_timeline_kept(spec)
        self.session.adjust(f"Set {name}", self.session.with_spec(spec), final)
