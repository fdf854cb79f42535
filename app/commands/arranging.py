"""Commands on whole shapes, several at a time."""

from collections.abc import Sequence

import numpy as np

from curvecore.arrays import Array
from curvecore.document import arranging
from curvecore.document.workspaces import DRAWING, SCHEMES_WORKSPACE
from curvecore.figure import picking

from ..session import NOTHING
from . import data, shapes
from .context import Context

# Ends no further apart on the screen than this are joined into one node.
_TOUCHING_PIXELS = 6


def move_shapes(context: Context) -> None:
    session = context.session
    context.canvas.pen_editor.stop()
    data.switch(context, DRAWING)
    session.select(whole=[at for at in session.meant if len(session.document.shapes[at])])
    context.canvas.setFocus()


def edit_nodes(context: Context) -> None:
    context.canvas.pen_editor.stop()
    context.session.select(context.session.selection)
    context.canvas.setFocus()


def select_all(context: Context) -> None:
    every = enumerate(context.session.document.shapes)
    context.session.select(
        whole=[at for at, s in every if s.visible and s.dimension == 2 and len(s)]
    )


def remove(context: Context, indices: Sequence[int], label: str) -> None:
    session = context.session
    document = arranging.without_shapes(session.document, indices)
    # The next shape that is shown takes the focus. With none left, the canvas says how to begin.
    shown = [at for at, shape in enumerate(document.shapes) if shape.visible]
    following = next((at for at in shown if at >= min(indices)), shown[-1] if shown else None)
    whole = () if session.arranging and shown else None
    session.edit(label, document, NOTHING, item=following, whole=whole)


def remove_selected(context: Context) -> None:
    session = context.session
    if session.whole:
        remove(context, session.whole, "Remove shapes")
    else:
        session.edit("Remove shape", session.document.with_item(session.focus.item), NOTHING)


def duplicate(context: Context) -> None:
    """Among the schemes, a curve, unless the list of shapes is at work; elsewhere, shapes."""
    session = context.session
    listing = session.whole is not None or context.panels.sidebar.items.hasFocus()
    if session.workspace == SCHEMES_WORKSPACE and session.spec is not None and not listing:
        shapes.duplicate_curve(context)
        return
    document, copies = arranging.with_duplicates(session.document, session.meant)
    session.edit("Duplicate", document, whole=copies)
    how = ": drag it, or type its position" if session.draws else ""
    context.notices.tell(f"The copy lies on the original{how}.")


def nudge(context: Context, pixels: Array) -> None:
    session, canvas = context.session, context.canvas
    if selected := session.selected:
        held, snap = selected.frame.low, session.document.view.snap
        # Without the grid, the step itself is rounded, so that nudging back undoes it exactly.
        held = held if snap else np.zeros(2)
        step = np.where(pixels, picking.dragged(held, held, pixels, canvas.view, snap) - held, 0)
        moved = selected.mapped(arranging.shift(step))
        session.edit("Nudge shapes", *moved, joins=canvas.key_repeats)


def mirror(context: Context, axis: int) -> None:
    if selected := context.session.selected:
        context.session.edit("Mirror", *selected.mapped(selected.frame.mirrored(axis)))


def break_path(context: Context) -> None:
    """The first part's new end is selected, ready to be pulled away."""
    session = context.session
    document, parts = arranging.with_broken(session.document, session.focus.item, session.selection)
    session.edit("Break", document, np.array([len(document.shapes[parts[0]]) - 1]))
    if len(parts) > 1:
        context.notices.tell(f"The path is now {len(parts)} shapes.")


def join(context: Context) -> None:
    """Two selected outlines; or the selected end and the end nearest to it; or an outline's own."""
    session, index, node = context.session, context.session.focus.item, None
    indices = sorted(session.whole or [index], key=lambda at: at != index)
    if len(session.selection) == 1:
        node = int(session.selection[0])
        indices.append(arranging.nearest_open_outline(session.document, index, node))
    within = _TOUCHING_PIXELS / float(context.canvas.view.scale.min())
    document, joined = arranging.with_joined(session.document, indices, within, node)
    whole = [joined] if session.arranging else None
    session.edit("Join", document, NOTHING, item=joined, whole=whole)
