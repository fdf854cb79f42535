"""Commands on the selection, the points and the probes."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtGui import QGuiApplication

from app.files.prompts import waiting
from app.session import NOTHING
from curvecore.analysis.all_lines import worst_line
from curvecore.analysis.verdict import all_lines_verdict, reference_curve
from curvecore.document import edits
from curvecore.document.fields import SurfaceSpec
from curvecore.document.grips import grip_count, grip_mover, grip_positions
from curvecore.document.shape import Shape
from curvecore.figure import picking, probes
from curvecore.formats.table_writer import as_text, point_rows

if TYPE_CHECKING:
    from app.window import Window


def select_all(window: "Window") -> None:
    window.session.select(np.arange(grip_count(window.session.item)))


def escape(window: "Window") -> None:
    """Back out of one thing at a time: a message, another panel, the selection."""
    if window.notices.texts:
        window.notices.dismiss(list(window.notices.texts)[-1])
    elif not window.canvas.hasFocus():
        window.canvas.setFocus()
    else:
        window.session.select(NOTHING)


def step_selection(window: "Window", step: int, extend: bool = False) -> None:
    session, count = window.session, grip_count(window.session.item)
    chosen = session.selection
    onto = (chosen[-1] + step) % count if len(chosen) else 0 if step > 0 else count - 1
    session.select(np.append(chosen[chosen != onto] if extend else NOTHING, onto))
    window.canvas.reveal_selection()


def nudge(window: "Window", across: int, down: int) -> None:
    """The selected points; with none selected, the probe."""
    session, view, joins = window.session, window.canvas.view, window.canvas.key_repeats
    snap, item = session.document.view.snap, session.item
    pixels = picking.nudge_pixels(view, (across, down), snap)
    if len(session.selection) and not isinstance(item, SurfaceSpec):
        origins = grip_positions(item, session.selection)
        moved = picking.dragged(origins, origins[-1], pixels, view, snap)
        session.edit("Nudge points", *grip_mover(item, session.selection, not snap)(moved), joins)
        window.canvas.reveal_selection()
    elif session.probe is not None:
        slid = probes.dragged_probe(session.probe, pixels, view, snap)
        session.edit("Nudge probe", session.with_probe(slid), joins=joins)


def add_point(window: "Window") -> None:
    session, shape = window.session, window.session.shape
    after = int(session.selection[-1]) if len(session.selection) else len(shape) - 1
    grown = edits.insert_point(shape, after + 1, edits.next_point(shape, after))
    session.edit("Add point", grown, np.array([after + 1]))
    window.canvas.reveal_selection()


def delete(window: "Window") -> None:
    session = window.session
    session.edit("Delete points", edits.delete_points(session.shape, session.selection), NOTHING)


def set_on_selection(window: "Window", label: str, name: str, value: Any) -> None:
    session = window.session
    session.edit(label, edits.set_per_point(session.shape, name, session.selection, value))


def all_excluded(window: "Window") -> bool:
    session = window.session
    excluded = session.shape.excluded if session.has_shape and not session.shape.lattice else None
    return (
        excluded is not None
        and len(session.selection) > 0
        and bool(excluded[session.selection].all())
    )


def reorder(window: "Window", label: str, change: Callable[[Shape], Shape]) -> None:
    window.session.edit(label, change(window.session.shape), NOTHING)


def copy(window: "Window") -> None:
    session = window.session
    whole = session.shape.lattice is not None or not len(session.selection)
    index = np.arange(len(session.shape)) if whole else np.sort(session.selection)
    QGuiApplication.clipboard().setText(as_text(point_rows(session.shape, index), "\t"))
    window.notices.tell(f"Copied {len(index):,} points as a table.")


def add_probe(window: "Window") -> None:
    session, document = window.session, window.session.document
    probe = probes.new_probe(session.shape, len(document.probes_for(session.shape)))
    at = len(document.probes)
    session.edit("Add probe", document.with_probe(at, probe), NOTHING, probe=at)


def remove_probe(window: "Window") -> None:
    session = window.session
    if (index := session.probe_index) is not None:
        session.edit("Remove probe", session.document.with_probe(index))


def next_probe(window: "Window") -> None:
    session = window.session
    fitting = session.document.probes_for(session.shape)
    later = (index for index in fitting if index > (session.probe_index or 0))
    session.select(NOTHING, probe=next(later, fitting[0]))


def turn_probe(window: "Window", degrees: float) -> None:
    session = window.session
    if session.probe is not None:
        turned = probes.rotated_probe(session.probe, window.canvas.view, degrees)
        session.edit("Turn probe", session.with_probe(turned), joins=window.canvas.key_repeats)


def find_worst_line(window: "Window") -> None:
    session, shape = window.session, window.session.shape
    live, spec = session.live_curve, session.spec
    if live is None or spec is None:
        return
    with waiting():
        found = worst_line(live.curve, reference_curve(shape), stretch=shape.function)
    if found.excess > 0:
        session.edit("Find the worst line", session.with_probe(found.line))
    window.notices.tell(all_lines_verdict(shape, spec.label, live.curve, found))
