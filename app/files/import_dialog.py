"""The preview in which the user settles how a table is read."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QWidget

from curvecore.document.workspaces import joined_by_lines
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure
from curvecore.figure.shapes import Contents
from curvecore.formats.export import Export
from curvecore.formats.opening import Opened, first_lines, open_file
from curvecore.tables.lines.splitting import DELIMITERS
from curvecore.tables.results import AmbiguousTable, Table
from curvecore.tables.series.taking import NO_COLUMN

from ..plot.plot import Plot
from ..widgets import fields
from ..widgets.basics import column, described, holder, label, resize_within_screen, row, text_view
from ..widgets.form import Form
from ..widgets.progress import with_progress

_AUTOMATIC = {None: "automatic"}
_CHOICES: dict[str, tuple[str, str, dict[Any, str]]] = {
    "table": ("Table", "Which of the file's tables, or sheets, to read", {}),
    "reading": (
        "Read as",
        "A list of points, samples x, y, z of a surface, or a matrix of heights",
        {
            "auto": "automatic",
            "curve": "curve",
            "surface": "surface samples",
            "grid": "grid of heights",
        },
    ),
    "x": ("x", "The column along the bottom", {}),
    "y": ("y", "The column up the side", {}),
    "z": ("z", "A third coordinate, for a space curve or a surface", {}),
    "sigma": ("Errors", "The column that holds the standard error of y", {}),
    "group": ("Groups", "The column that names the series of each row", {}),
    "delimiter": (
        "Separator",
        "What stands between the columns",
        {name: name for name in DELIMITERS},
    ),
    "decimal": ("Decimals", "The decimal mark", {"point": "point: 1.5", "comma": "comma: 1,5"}),
    "dates": ("Dates", "How to read 01/02/2024", {"dmy": "day first", "mdy": "month first"}),
    "encoding": (
        "Encoding",
        "The file's code page, if letters look wrong",
        {
            name: name
            for name in (
                "utf-8",
                "utf-16",
                "cp1252",
                "cp1250",
                "cp1251",
                "cp932",
                "gbk",
                "mac-roman",
            )
        },
    ),
}


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, path: Path, reading: str = "auto") -> None:
        super().__init__(parent)
        self.setWindowTitle("Read table")
        self.path = path
        self.opened: Opened | None = None
        self._options: dict[str, Any] = {"reading": reading, "series": True}
        self.form = Form(self._edit)
        self.choices: dict[str, fields.Choice] = {}
        for option, (title, help, titles) in _CHOICES.items():
            self.choices[option] = fields.Choice(
                titles if "auto" in titles else _AUTOMATIC | titles
            )
            self.form.add(option, title, help, self.choices[option])
        help = "Ticked columns ride along the curve, and appear in readings and exported samples"
        self.extras = described(QListWidget(), "Further columns", help)
        self.extras.itemChanged.connect(self._extras_changed, Qt.ConnectionType.QueuedConnection)
        self.text, self.plot = (
            text_view("The file's first lines", "The file as it is"),
            Plot("Preview"),
        )
        self.text.setPlainText(first_lines(path))
        self.notes = text_view("Notes", "What was skipped or assumed", wrap=True)
        self.notes.setFixedHeight(self.fontMetrics().height() * 6)
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Open | kinds.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        side = holder(column(self.form, label("Further columns"), self.extras), 350)
        preview = column(
            label(path.name, bold=True, wrap=True), (self.text, 2), (self.plot, 3), self.notes
        )
        self.setLayout(column(row(side, (preview, 1)), self.buttons, margin=10))
        resize_within_screen(self, 920, 620)
        self._read()

    def ask(self) -> Opened | None:
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return self.opened if accepted else None

    def _edit(self, name: str, value: Any, final: bool) -> None:
        if name in ("x", "y") and value is not None and self.opened and self.opened.table:
            # Taking the other's column swaps the two. A y that is left open means every series.
            chosen = dict(zip("xy", self.opened.table.chosen))
            other = "y" if name == "x" else "x"
            if chosen[other] == value:
                self._options[other] = chosen[name] or None
            elif name == "y":
                self._options["x"] = chosen["x"] or None
            # In series side by side, a y brings its own x.
            own_x = {y: x for x, y in self.opened.table.series}
            if name == "y" and value in own_x:
                self._options["x"] = own_x[value] or None
        elif name in ("table", "delimiter", "decimal"):
            self._options.update(x=None, y=None, z=None, sigma=None, group=None, extras=())
        self._options[name] = value
        self._read()

    def _extras_changed(self) -> None:
        items = (self.extras.item(at) for at in range(self.extras.count()))
        ticked = (item for item in items if item.checkState() == Qt.CheckState.Checked)
        self._options["extras"] = tuple(item.data(Qt.ItemDataRole.UserRole) for item in ticked)
        self._read()

    def _read(self) -> None:
        self.opened = None
        try:
            read = partial(open_file, self.path, **self._options)
            self.opened = opened = with_progress(self, f"Reading {self.path.name}", read)
            figure = Export(
                joined_by_lines(opened.document), contents=Contents(curve_legend=False)
            ).canvas_figure()
        except CurveError as refusal:
            figure, words = (
                Figure(message="Nothing to show yet"),
                f"⚠ {refusal.reason}",
            )
            if isinstance(refusal, AmbiguousTable) and refusal.option in _CHOICES:
                words += f"\nChoose under “{_CHOICES[refusal.option][0]}” on the left."
                self.choices[refusal.option].widget.setFocus()
        else:
            count = f"{len(opened.table.points):,} rows read." if opened.table else ""
            if len(opened.document.shapes) > 1:
                count = f"{len(opened.document.shapes):,} series read."
            words = "\n".join(filter(None, (count, *opened.plain_notes)))
            if opened.table is not None:
                self._offer_columns(opened.table)
        shown = {name: self._options.get(name) for name in _CHOICES}
        if self.opened and self.opened.table:
            shown |= dict(zip("xyz", self.opened.table.chosen), table=self.opened.table.table)
            if len(self.opened.document.shapes) > 1:
                shown["y"] = self._options.get("y")
        self.form.show_values(shown)
        self.notes.setPlainText(words)
        self.plot.show_figure(figure)
        self.buttons.button(QDialogButtonBox.StandardButton.Open).setEnabled(
            self.opened is not None
        )

    def _offer_columns(self, table: Table) -> None:
        columns: dict[Any, str] = {at: f"{at}: {name}" for at, name in enumerate(table.columns, 1)}
        self.choices["table"].offer(dict(enumerate(table.tables, 1)))
        self.choices["x"].offer(columns if table.chosen[0] else {0: "row number"})
        self.choices["y"].offer({None: "every series"} | columns)
        for name in ("sigma", "group"):
            self.choices[name].offer(_AUTOMATIC | {NO_COLUMN: "none"} | columns)
        self.choices["z"].offer({None: "none"} | columns)
        current = self.extras.currentRow()
        self.extras.clear()
        for at, name in columns.items():
            if at not in table.chosen:
                item = QListWidgetItem(name)
                item.setData(Qt.ItemDataRole.UserRole, at)
                ticked = at in self._options.get("extras", ())
                item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                self.extras.addItem(item)
        self.extras.setCurrentRow(current)
