"""For a shape: its mode, its lattice, its curves or its choice of one, and the probe."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from curvecore.analysis.hyperplanes import Probe
from curvecore.document.additions import with_other_lattice
from curvecore.document.outline.controls import is_outline
from curvecore.document.shape import Shape
from curvecore.document.typed import check_probe, probe_text
from curvecore.document.workspaces import DATA, DRAWING, SCHEMES_WORKSPACE
from curvecore.reports.verdict import count_text, reference_name, tally
from curvecore.surfaces.lattice import MOST_NODES

from ..adviser import Adviser
from ..session import NOTHING, Session
from ..widgets import fields
from ..widgets.basics import action_button, column, holder, label, row, section, tick_box
from ..widgets.form import Form, align_labels
from .choice_panel import ChoicePanel
from .curve_list import CurveList
from .curve_options import CurveOptions
from .easing_panel import EasingPanel
from .family_panel import FamilyPanel
from .placement_panel import PlacementPanel

_LATTICES = {"bilinear": "bilinear", "bezier": "Bézier", "bspline": "B-spline"}


class ShapePanel(QWidget):
    """Each workspace shows some of its sections."""

    def __init__(self, session: Session, actions: Mapping[str, QAction], adviser: Adviser) -> None:
        super().__init__()
        self.session = session
        self._function, self._closed = tick_box(actions["function"]), tick_box(actions["closed"])
        self._modes = holder(row(self._function, self._closed, None))
        self.lattice = self._lattice_form(actions)
        self.choices = ChoicePanel(session, actions, adviser)
        self._choosing = section(self.choices)
        self.curves = CurveList(session, actions["remove-curve"])
        self.add_curve = action_button(actions["add-curve"])
        tools = (action_button(actions[name]) for name in ("duplicate-curve", "remove-curve"))
        heading = row(label("Curves", bold=True), None, self.add_curve, *tools)
        self._listing = section(heading, self.curves)
        self.options = CurveOptions(session, actions)
        self.probe_title, self.polygon_count = label(bold=True), label(muted=True, wrap=True)
        self._probe_shown: tuple[object, ...] = ()
        self.probe = Form(self._edit_probe)
        help = "Type y = 2, x = 3, or two points x0, y0, x1, y1; in space, a point and a normal"
        typed = fields.Typed(lambda text: session.ruler.parse_probe(text), self._probe_text)
        self.probe.add("probe", "Probe", help, typed, titled=False)
        probe_tools = (action_button(actions[name]) for name in ("add-probe", "remove-probe"))
        heading = row(self.probe_title, None, *probe_tools)
        self._probing = section(heading, self.probe, self.polygon_count)
        self.family = FamilyPanel(session, actions)
        self._blending = section(self.family)
        self.placement, self.easing = (
            PlacementPanel(session, actions),
            EasingPanel(session, actions),
        )
        self._placing, self._easing = section(self.placement), section(self.easing)
        parts = (self._choosing, self._listing, self.options, self._blending, self._probing)
        self.setLayout(column(self._placing, self._easing, self._modes, self.lattice, *parts))

    def _lattice_form(self, actions: Mapping[str, QAction]) -> Form:
        form = Form(self._edit_lattice)
        help = "How the nodes bend the plane: by cell, all at once, or smoothly and locally"
        form.add("kind", "Lattice", help, fields.Choice(_LATTICES))
        sizes = (
            form.adopt(
                name,
                f"Lattice {name}",
                f"The number of {name} of nodes",
                fields.Integer(2, MOST_NODES),
            )
            for name in ("columns", "rows")
        )
        form.add_row("Nodes", holder(row(*sizes)))
        buttons = (
            action_button(actions[name], True) for name in ("apply-lattice", "remove-lattice")
        )
        form.add_row("", holder(row(*buttons, None)))
        return form

    def _show_sections(self) -> None:
        shape, workspace = self.session.shape, self.session.workspace
        several = sum(spec.visible for spec in shape.curves) > 1
        arranging, eases = self.session.arranging, self.session.eases
        drawn = workspace == DRAWING and (arranging or is_outline(shape) or not len(shape))
        self._placing.setVisible(self.session.draws)
        self._easing.setVisible(eases)
        self._function.setVisible(not drawn)
        self._modes.setVisible(not (arranging or eases or (workspace == DATA and shape.function)))
        self._choosing.setVisible(workspace == DATA)
        self._listing.setVisible(several if workspace == DATA else not drawn)
        spec = self.session.spec
        shown = spec is not None and (spec.visible or not self._listing.isHidden())
        self.options.setVisible(shown and not drawn)
        self._blending.setVisible(len(self.session.series) > 1)
        probed = self.session.probe is not None or not eases
        self._probing.setVisible(workspace == SCHEMES_WORKSPACE and probed)

    def refresh(self) -> None:
        session, probe = self.session, self.session.probe
        counts = tally(session.live, probe) if probe else None
        if not session.in_gesture:
            self._show_sections()
        if not self._placing.isHidden():
            self.placement.refresh()
        if not self._easing.isHidden():
            self.easing.refresh()
        if not self._listing.isHidden():
            self.curves.refresh(counts)
        words = "Add a probe to count where the curves cross it."
        if probe is not None:
            words = "Add points to count crossings."
        if counts is not None:
            against = reference_name(session.shape)
            hits = counts.source if counts.source and against == "source" else counts.polygon
            words = f"The {against} has {count_text(hits)}.\n◆ marks a crossing, ○ a touch."
        self.polygon_count.setText(words)
        if (shown := (probe, session.shape.x_is_date, session.ruler)) != self._probe_shown:
            self._probe_shown = shown
            self.probe.show_values({"probe": probe})
        if session.in_gesture and not self.options.underMouse():
            return
        index = session.probe_index
        several = index is not None and len(session.document.probes) > 1
        self.probe_title.setText(f"Probe {(index or 0) + 1}" if several else "Probe")
        self.probe.setVisible(probe is not None)
        if not self._choosing.isHidden():
            self.choices.refresh()
        if not self.options.isHidden():
            self.options.refresh()
        align_labels(
            [self.options.form, *([self.choices.form] if not self._choosing.isHidden() else [])]
        )
        self.lattice.setVisible(session.shape.lattice is not None)
        self.lattice.show_values(_lattice_values(session.shape))

    def _probe_text(self, probe: Probe) -> str:
        return probe_text(self.session.ruler.shown_probe(probe), self.session.shape.x_is_date)

    def _edit_probe(self, _: str, probe: Any, final: bool) -> None:
        check_probe(probe, self.session.shape.dimension)
        self.session.edit("Set probe", self.session.with_probe(probe))

    def _edit_lattice(self, name: str, value: Any, final: bool) -> None:
        shape = self.session.shape
        known = _lattice_values(shape)
        wanted = known | {name: value}
        if wanted != known:
            changed = with_other_lattice(shape, wanted["kind"], (wanted["columns"], wanted["rows"]))
            self.session.edit("Change lattice", changed, NOTHING)


def _lattice_values(shape: Shape) -> dict[str, Any]:
    if shape.lattice is None:
        return {}
    return {
        "kind": shape.lattice.kind,
        "columns": shape.lattice.size[0],
        "rows": shape.lattice.size[1],
    }
