"""Commands on the selected points."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from PySide6.QtWidgets import QLineEdit

from curvecore.document import edits
from curvecore.document.choices import SUGGESTION, THROUGH
from curvecore.document.shape import Shape
from curvecore.document.workspaces import DATA
from curvecore.figure import picking, probes

from ..session import NOTHING
from ..widgets.form import Form
from ..widgets.keyboard import REFUSAL
from . import arranging, paths
from . import conditions as when
from .context import Context


def select_all(context: Context) -> None:
    session = context.session
    if session.arranging:
        arranging.select_all(context)
    else:
        session.select(np.arange(session.kind.vertex_count(session.item)))


def escape(context: Context) -> None:
    """Back out of one of: typing, drawing, a note, another panel, the selection, a bar, nodes."""
    line = context.window.focusWidget()
    if isinstance(line, QLineEdit) and (line.isModified() or line.property(REFUSAL)):
        for form in context.window.findChildren(Form):
            form.reset()
        while line.isUndoAvailable():
            line.undo()
        line.setModified(False)
    elif context.canvas.pen_editor.pen is not None:
        context.canvas.pen_editor.stop()
    elif "outcome" in context.notices.texts:
        context.notices.dismiss("outcome")
    elif not context.canvas.hasFocus():
        context.canvas.setFocus()
    elif len(context.session.selection):
        context.session.select(NOTHING)
    elif context.session.whole:
        context.session.select(whole=())
    elif context.notices.texts:
        context.notices.close_notice(list(context.notices.texts)[-1])
    elif context.session.draws:
        arranging.move_shapes(context)


def step_selection(context: Context, step: int, extend: bool = False) -> None:
    session, chosen = context.session, context.session.selection
    among = session.kind.selectable(session.item)
    if among is None:
        among = np.arange(session.kind.vertex_count(session.item))
    if len(chosen):
        onto = among[(np.searchsorted(among, chosen[-1]) + step) % len(among)]
    else:
        onto = among[0 if step > 0 else -1]
    session.select(np.append(chosen[chosen != onto] if extend else NOTHING, onto))
    context.canvas.reveal_selection()


def nudge(context: Context, across: int, down: int) -> None:
    """The selected shapes or points; with none selected, the probe."""
    session, view, joins = context.session, context.canvas.view, context.canvas.key_repeats
    snap, item = session.document.view.snap, session.item
    pixels = picking.nudge_pixels(view, (across, down), snap)
    if session.arranging:
        arranging.nudge(context, pixels)
    elif len(session.selection):
        origins = session.kind.vertices(item, session.selection)
        moved = picking.dragged(origins, origins[-1], pixels, view, snap)
        session.edit(
            "Nudge points", *session.kind.mover(item, session.selection, not snap)(moved), joins
        )
        context.canvas.reveal_selection()
    elif session.probe is not None:
        slid = probes.dragged_probe(session.probe, pixels, view, snap)
        session.edit("Nudge probe", session.with_probe(slid), joins=joins)


def add_point(context: Context) -> None:
    session, shape = context.session, context.session.shape
    if (found := paths.nodes(context)) and shape.curves[0].uses("knot_vector"):
        paths.add_node_after_selection(context, found)
        return
    after = int(session.selection[-1]) if len(session.selection) else len(shape) - 1
    grown = edits.insert_point(shape, after + 1, edits.next_point(shape, after))
    session.edit("Add point", grown, np.array([after + 1]))
    context.canvas.reveal_selection()
    context.canvas.setFocus()  # Where Enter types its coordinates, and the arrows move it.


def delete(context: Context) -> None:
    session = context.session
    if session.whole:
        arranging.remove_selected(context)
        return
    if (found := paths.nodes(context)) and session.curves[0].uses("knot_vector"):
        paths.delete_selection(context, found)
        return
    session.edit("Delete points", edits.delete_points(session.shape, session.selection), NOTHING)


def set_on_selection(context: Context, label: str, name: str, value: Any) -> None:
    session = context.session
    session.edit(label, edits.set_per_point(session.shape, name, session.selection, value))


def all_flagged(context: Context, name: Literal["excluded", "pinned"]) -> bool:
    session = context.session
    if not when.selected_points(context):
        return False
    flags = session.shape.excluded if name == "excluded" else session.shape.pinned
    return flags is not None and bool(flags[session.selection].all())


def toggle_flag(context: Context, label: str, name: Literal["excluded", "pinned"]) -> None:
    set_on_selection(context, label, name, not all_flagged(context, name))
    shape, shown = context.session.shape, [s for s in context.session.curves if s.visible]
    # A suggestion becomes a fit as soon as it has to, and a series' interpolant can skip points.
    heeded = shape.function and shape.choice == SUGGESTION and context.session.workspace == DATA
    heeded |= name == "excluded" and shape.function and any(s.role == THROUGH for s in shown)
    if not heeded and not any(spec.entry.family == "fit" for spec in shown):
        context.notices.tell("This acts on fits, and none is shown.")


def reorder(context: Context, label: str, change: Callable[[Shape], Shape]) -> None:
    context.session.edit(label, change(context.session.shape), NOTHING)


def all_locked(context: Context, axes: slice) -> bool:
    locked = context.session.shape.locked if when.selected_points(context) else None
    return locked is not None and bool(locked[context.session.selection, axes].all())


def toggle_lock(context: Context, axes: slice) -> None:
    session, shape, lock = context.session, context.session.shape, not all_locked(context, axes)
    rows = session.selection
    locks = (
        np.zeros((len(rows), shape.dimension), bool) if shape.locked is None else shape.locked[rows]
    )
    locks[:, axes] = lock
    set_on_selection(context, "Lock" if lock else "Unlock", "locked", locks)
