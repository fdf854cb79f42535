"""One dialog, with a preview, for everything that leaves as a file or by the clipboard."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from curvecore.disk import refuse_overwrite
from curvecore.document.choices import THROUGH, choose
from curvecore.document.focus import Focus
from curvecore.document.shape import Shape
from curvecore.document.workspaces import DRAWING, SCHEMES_WORKSPACE
from curvecore.errors import CurveError
from curvecore.figure.shapes import Contents
from curvecore.formats.export import Export
from curvecore.formats.format import Format
from curvecore.formats.series import ALL_SERIES

from ..background import Background
from ..graphs.behind import underlay_mark
from ..plot.plot import Plot
from ..widgets import fields
from ..widgets.basics import (
    button,
    column,
    holder,
    label,
    order_focus,
    resize_within_screen,
    row,
    scrolling,
)
from ..widgets.form import Form, align_labels
from ..widgets.option_fields import option_field
from . import prompts
from .export_preview import Preview, PreviewPane, preview_of
from .exporting import copy_export, encoded
from .formats import FORMATS

_PARTS = {
    "axes": "Axes and grid",
    "legend": "Legend",
    "points": "Points",
    "polygon": "Polygon",
    "probes": "Probes",
    "counts": "Crossings and counts",
}
# In place of an index: the canvas rather than a tab's plot, and all curves rather than one.
_CANVAS = _ALL = -1
# Likewise, the curve between the series.
_BETWEEN = -2


class ExportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        seen: Export,
        canvas: QSize,
        plots: Sequence[Plot],
        folder: Path,
        sources: Sequence[Path],
        between: Shape | None = None,
    ) -> None:
        """`seen` is the canvas as it is now. No file among the `sources` is ever replaced."""
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._seen, self._plots, self._folder, self._sources = seen, plots, folder, sources
        self._between = between
        # What to tell the user once a file is written.
        self.outcome = ""
        self._curve_picked = False
        self._formats = {name: each for name, each in FORMATS.items() if each.suits(seen)}
        self.values = self._first_values(canvas)
        self._shown = seen.as_shown()
        self._options = {
            name: each.settings(each.dialog_options(self._subject(each)))
            for name, each in self._formats.items()
        }
        self.form = self._form()
        self._option_forms = {name: self._option_form(each) for name, each in self._formats.items()}
        align_labels([self.form, *self._option_forms.values()])
        self.preview, self.summary = PreviewPane(), label(wrap=True)
        self.copy = button("Copy", "Put it on the clipboard", self._copy)
        self.write = button("Export…", "Choose a file and write it", self._write)
        self.write.setDefault(True)
        close = button("Close", "Export nothing", self.reject)
        self.about = label(wrap=True, muted=True)
        side = scrolling(holder(column(self.form, *self._option_forms.values(), self.about, None)))
        side.setFixedWidth(370)
        buttons = row((self.summary, 1), self.copy, self.write, close)
        self.setLayout(column((row(side, (self.preview, 1)), 1), buttons, margin=10))
        order_focus(self)
        resize_within_screen(self, 1120, 640)
        self.background = Background(self)
        self.background.produced.connect(self._show)
        self.background.refused.connect(self._refuse)
        self.finished.connect(self.background.cancel)
        self._update()

    @property
    def format(self) -> Format:
        return self._formats[self.values["kind"]]

    @property
    def options(self) -> Form:
        """The form of the chosen format's own options."""
        return self._option_forms[self.format.id]

    def _subject(self, format: Format) -> Export:
        return self._shown if format.chooses_curve and not format.has_own_axes else self._seen

    def _first_values(self, canvas: QSize) -> dict[str, Any]:
        seen = self._seen
        preferred = (name for name, each in self._formats.items() if each.preferred(seen))
        height = max(400, min(900, 900 * canvas.height() // canvas.width()))
        if seen.has_curves and seen.shape.function:
            height = 560
        kind = next(preferred, next(iter(self._formats)))
        return {
            **dict.fromkeys((*_PARTS, "embed", "whole"), True),
            **dict.fromkeys(("polygon", "legend"), seen.document.workspace != DRAWING),
            "underlay": False,
            "kind": kind,
            "title": seen.document.title,
            "subject": _CANVAS,
            "width": 900,
            "height": height,
            "curve": self._first_curve(self._formats[kind]),
        }

    def _first_curve(self, format: Format) -> int:
        seen = self._seen
        if format.starts_on_all or not seen.has_curves:
            return _ALL
        built = [at for at, _, _ in seen.live_shapes[seen.focus.item].built()]
        return seen.focus.curve if seen.focus.curve in built else _ALL

    def _form(self) -> Form:
        form = Form(self._edit)
        labels = {name: each.label for name, each in self._formats.items()}
        form.add("kind", "Format", "What to write", fields.Choice(labels))
        subjects = {_CANVAS: "The canvas"} | {
            at: plot.accessibleName() for at, plot in enumerate(self._plots)
        }
        form.add("subject", "Of", "The canvas, or a plot of the open tab", fields.Choice(subjects))
        help = "It stands above the plot, and is kept with the document"
        form.add("title", "Title", help, fields.Typed(str, str, "none"))
        areas = {True: "Everything", False: "The present view"}
        form.add(
            "whole", "Area", "All the points, or what you have zoomed to", fields.Choice(areas)
        )
        for name in ("width", "height"):
            help = "In pixels at 96 to the inch; the legend comes below this"
            form.add(name, f"Plot {name}", help, fields.Integer(200, 4000))
        for name, title in _PARTS.items():
            help = f"Whether the figure shows: {title.lower()}"
            form.add(name, title, help, fields.Flag(title), titled=False)
        title, help = "The picture behind", "Whether the figure shows the picture behind the curves"
        form.add("underlay", title, help, fields.Flag(title), titled=False)
        help = (
            "Put the whole document into the SVG, hidden curves too, so that Batten can reopen it"
        )
        form.add(
            "embed",
            "Keep it editable",
            help,
            fields.Flag("Keep it editable in Batten"),
            titled=False,
        )
        self._curve_choice = fields.Choice({})
        form.add("curve", "Curve", "Which curve to write", self._curve_choice)
        return form

    def _option_form(self, format: Format) -> Form:
        def edit(name: str, value: Any, final: bool) -> None:
            changes = {name: value}
            if name == "inverse":
                # A tolerance is now one of the other coordinate.
                changes |= format.dialog_options(replace(self._subject(format), options=changes))
            self._options[format.id] = format.settings(self._options[format.id] | changes)
            self._update()

        form = Form(edit)
        for option in format.options:
            if option.kind == "flag":
                tick = fields.Flag(option.label)
                form.add(option.name, option.label, option.help, tick, titled=False)
            else:
                form.add(option.name, option.label, option.help, option_field(option))
        return form

    def _edit(self, name: str, value: Any, final: bool) -> None:
        self.values[name] = value
        if name == "curve":
            self._curve_picked = True
        elif name == "kind" and not self._curve_picked:
            self.values["curve"] = self._first_curve(self.format)
        self._update()

    @property
    def export(self) -> Export:
        values, format, settings = self.values, self.format, self._options[self.format.id]
        subject = self._subject(format)
        export = replace(
            subject,
            document=replace(subject.document, title=values["title"]),
            contents=Contents(**{name: values[name] for name in _PARTS if name != "axes"}),
            box=None if values["whole"] else self._seen.box,
            axes=values["axes"],
            size=(values["width"], values["height"]),
            embed=values["embed"],
            options={
                each.name: settings[each.name]
                for each in format.offered(self._seen)
                if each.applies(settings)
            },
            name=f"{Path(self._seen.title).stem}-{format.suffix}",
        )
        if values["underlay"] and (underlay := export.document.underlay) and export.has_curves:
            export = replace(export, overlay=(underlay_mark(underlay), *export.overlay))
        if between := self._between_to_write:
            shapes = (*export.document.shapes, choose(between, THROUGH, between.curves[0]))
            export = replace(export, document=replace(export.document, shapes=shapes))
            if values["curve"] == _BETWEEN:
                return replace(export, focus=Focus(len(shapes) - 1), one_curve=True)
        if format.chooses_curve and values["curve"] != _ALL:
            return replace(
                export, focus=replace(export.focus, curve=values["curve"]), one_curve=True
            )
        if format.picture and values["subject"] != _CANVAS:
            plot = self._plots[values["subject"]]
            box = None if values["whole"] else plot.view.box
            return replace(
                export,
                figure=replace(plot.figure, title=values["title"], x_axis=True),
                box=box,
                embed=False,
            )
        return export

    @property
    def _between_to_write(self) -> Shape | None:
        """Tables and code take it as one more series. In a figure it is among the marks."""
        return self._between if ALL_SERIES in self.format.options else None

    def _update(self) -> None:
        format, curves = self.format, self._seen.has_curves
        canvas = self.values["subject"] == _CANVAS
        rows = {
            **dict.fromkeys(_PARTS, format.picture and canvas and curves),
            **dict.fromkeys(("title", "whole", "width", "height", "axes"), format.picture),
            "subject": format.picture and bool(self._plots),
            "legend": format.picture and curves,
            "underlay": format.picture and canvas and curves and bool(self._seen.document.underlay),
            "embed": format.embeds and canvas,
            "curve": format.chooses_curve,
        }
        if self._seen.document.workspace != SCHEMES_WORKSPACE:
            rows |= dict.fromkeys(("polygon", "probes", "counts"), False)
        for name, visible in rows.items():
            self.form.show_row(name, visible)
        if format.chooses_curve:
            self._offer_curves()
        self.form.show_values(self.values)
        for name, form in self._option_forms.items():
            form.setVisible(name == format.id)
        settings = self._options[format.id]
        offered = format.offered(self._seen)
        for option in format.options:
            self.options.show_row(option.name, option in offered and option.applies(settings))
        self.options.show_values(settings)
        about = format.about
        if self._subject(format) is not self._seen:
            about += f" The numbers are in {self._shown.document.unit} with y down, as on the axes."
        self.about.setText(about.strip())
        self.copy.setEnabled(bool(format.mime))
        self.summary.setText("Preparing the preview…")
        export = self.export
        self.background.request(lambda: [preview_of(format, export)])

    def _offer_curves(self) -> None:
        labels = {at: spec.label for at, spec in enumerate(self._seen.shape.curves)}
        if between := self._between_to_write:
            labels[_BETWEEN] = f"Between the curves: {between.name}"
        elif self.values["curve"] == _BETWEEN:
            self.values["curve"] = self._first_curve(self.format)
        if not self.format.one_curve:
            labels = {_ALL: "All that are shown"} | labels
        elif self.values["curve"] == _ALL and labels:
            self.values["curve"] = self._seen.focus.curve
        self._curve_choice.offer(labels)

    def _show(self, preview: Preview) -> None:
        self.summary.setText(preview.summary)
        self.write.setEnabled(True)
        self.copy.setEnabled(bool(self.format.mime))
        self.preview.show_preview(preview)

    def _refuse(self, reason: str) -> None:
        self._show(Preview(f"⚠ {reason}"))
        self.preview.text.setPlaceholderText("There is nothing to export; the reason is below.")
        self.write.setEnabled(False)
        self.copy.setEnabled(False)

    def _copy(self) -> None:
        try:
            self.options.insist()
            copy_export(self, self.format, self.export)
            self.summary.setText("Copied.")
        except CurveError as refusal:
            self.summary.setText(f"⚠ {refusal}")

    def _write(self) -> None:
        try:
            self.options.insist()
            self._write_file()
        except CurveError as refusal:
            self.summary.setText(f"⚠ {refusal}")

    def _write_file(self) -> None:
        format, export = self.format, self.export
        start = self._folder / f"{export.name}{format.ending}"
        path = prompts.file_to_write(self, "Export", start, format.label, format.ending)
        if path is None:
            return
        refuse_overwrite(self._sources, path)
        with prompts.waiting():
            output = encoded(self, "Exporting", format, replace(export, name=path.stem))
            notes = output.save(path)
        self.outcome = " ".join((f"Exported {path.name}.", *notes))
        self.accept()
