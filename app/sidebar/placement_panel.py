"""The position and size of what is selected in a drawing, in the drawing's unit and direction."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from curvecore.document.arranging import AffineMap
from curvecore.document.importing import in_unit
from curvecore.document.selected import Placement
from curvecore.document.typed import parse_number, rounded_text
from curvecore.reports.wording import counted

from ..session import Session
from ..widgets import fields
from ..widgets.basics import action_button, column, holder, label, row, show_text
from ..widgets.form import Form, align_labels

_ANCHORS = {"centre": "centre", "corner": "corner"}
_UNITS = ("mm", "cm", "m", "in", "ft", "px")
# Laying out text would slow a drag, so there the numbers follow at leisure.
_DRAG_REFRESH_MS = 100


class PlacementPanel(QWidget):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.session = session
        self._anchor, self._in_proportion = "centre", False
        self.subject = label(muted=True)
        self.form = form = Form(self._edit)
        help = "Whether x and y are those of the centre, or of the corner where both are least"
        form.add("anchor", "Position of", help, fields.Choice(_ANCHORS))
        for title, names in (("x, y", ("x", "y")), ("Size", ("width", "height"))):
            help = "Type a number, or a length such as 12mm or 0.5in"
            pair = (form.adopt(name, name.title(), help, self._length_field()) for name in names)
            form.add_row(title, holder(row(*pair)))
        help = "A typed width changes the height too, and a height the width"
        form.add_row("", form.adopt("even", "In proportion", help, fields.Flag("In proportion")))
        turn = fields.Typed(lambda text: parse_number(text.removesuffix("°") or "0"), empty="0°")
        form.add("turn", "Turn by", "Degrees, anticlockwise about the centre", turn)
        mirrors = (action_button(actions[f"mirror-{axis}"], True) for axis in "xy")
        form.add_row("Mirror", holder(row(*mirrors, None)))
        self.unit = Form(self._edit_unit)
        self._units = fields.Choice({})
        self._offered: list[str] = []
        help = "The real length of 1. Going from one unit to another keeps the real size"
        self.unit.add("unit", "Unit", help, self._units)
        heading = row(label("Position and size", bold=True), None, self.subject)
        self.setLayout(column(heading, form, self.unit))
        align_labels([form, self.unit])
        self._later = QTimer(self, singleShot=True, interval=_DRAG_REFRESH_MS)
        self._later.timeout.connect(self._show)
        session.started.connect(self._start_afresh)

    def _length_field(self) -> fields.Typed:
        field = fields.Typed(lambda text: self.session.ruler.length(text), self._length_text)
        field.line.setMinimumWidth(40)
        return field

    def _length_text(self, value: float) -> str:
        """To a millionth of the selection's size. The shape keeps every digit."""
        placement = self._placement
        size = max(placement.size) if placement else 0
        return rounded_text(value, size) if size else f"{value:.8g}"

    def _start_afresh(self) -> None:
        """Designers place things by their corners, and draughtsmen by their centres."""
        self._anchor = "corner" if self.session.document.drawing else "centre"

    @property
    def _placement(self) -> Placement | None:
        selected = self.session.selected
        if selected is None:
            return None
        return Placement(selected.frame, self.session.ruler, self._anchor == "centre")

    def refresh(self) -> None:
        if not self.session.in_gesture:
            self._show()
        elif not self._later.isActive():
            self._later.start()

    def _show(self) -> None:
        session = self.session
        if not session.draws:
            return
        placement, form = self._placement, self.form
        values: dict[str, Any] = dict.fromkeys(("x", "y", "width", "height"))
        if placement is not None:
            values = dict(zip(values, (*placement.position, *placement.size)))
        form.show_values(values | {"anchor": self._anchor, "even": self._in_proportion})
        form.setEnabled(placement is not None)
        for name in ("width", "height"):
            form.fields[name].widget.setEnabled(bool(values[name]))
        form.fields["turn"].widget.setEnabled(bool(values["width"] or values["height"]))
        show_text(self.subject, self._subject())
        # An SVG's page says what its unit is.
        self.unit.setVisible(not session.document.drawing)
        units = list(dict.fromkeys(("", *_UNITS, session.document.unit)))
        if units != self._offered:
            self._offered = units
            self._units.offer({unit: unit or "none" for unit in units})
        self.unit.show_values({"unit": session.document.unit})

    def _subject(self) -> str:
        selected, words = self.session.selected, [self.session.ruler.unit]
        if selected is not None and selected.points is not None:
            words.insert(0, counted(len(selected.points), "point"))
        elif selected is not None and len(selected.shapes) > 1:
            words.insert(0, counted(len(selected.shapes), "shape"))
        return ", ".join(filter(None, words))

    def _edit(self, name: str, value: Any, final: bool) -> None:
        placement = self._placement
        if name == "anchor":
            self._anchor = value
        elif name == "even":
            self._in_proportion = value
        elif placement is None:
            return
        elif name in ("x", "y"):
            self._apply("Set the position", placement.moved("xy".index(name), value))
        elif name == "turn":
            self._apply("Turn", placement.frame.turned(value))
        else:
            axis = ("width", "height").index(name)
            self._apply("Set the size", placement.resized(axis, value, self._in_proportion))
        self._show()
        # What was typed, such as 0.5in, gives way to the value, even if that is as it was.
        self.form.fields[name].revert()

    def _apply(self, label: str, by: AffineMap) -> None:
        if selected := self.session.selected:
            self.session.edit(label, *selected.mapped(by))

    def _edit_unit(self, _: str, unit: Any, final: bool) -> None:
        old = self.session.document.unit
        self.session.edit("Set the unit", in_unit(self.session.document, unit))
        if old and unit and old != unit:
            self.session.fit_wanted.emit()
