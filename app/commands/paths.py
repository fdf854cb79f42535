"""Commands on outlines: drawing, nodes, segments and simplifying."""

from dataclasses import replace

import numpy as np

from curvecore.analysis.reading import t_at_fraction
from curvecore.document import additions
from curvecore.document.outline import dragging, structure
from curvecore.document.outline.anatomy import NodeKind, Outline, outline_of
from curvecore.document.outline.pen import Pen
from curvecore.figure.nodes import editable_outline

from ..session import NOTHING
from .context import Context


def nodes(context: Context) -> Outline | None:
    """Those of the current shape, if it is an outline that is shown."""
    session = context.session
    return editable_outline(session.shape) if session.live_curve and session.shape.visible else None


def selected_kinds(context: Context) -> set[int]:
    found = nodes(context)
    if found is None:
        return set()
    return set(found.kinds[np.isin(found.nodes, context.session.selection)].tolist())


def set_kind(context: Context, kind: NodeKind) -> None:
    session, before = context.session, nodes(context)
    assert before is not None
    which = np.flatnonzero(np.isin(before.nodes, session.selection))
    shape = dragging.set_kind(session.shape, session.selection, kind)
    after = outline_of(shape)
    assert after is not None
    session.edit("Change node", shape, after.nodes[which])
    if (after.kinds[which] != kind).all():
        context.notices.tell("The end of an open path has one handle, so it is always a corner.")


def _t_clicked(context: Context) -> float:
    live = context.session.live_curve
    assert live is not None
    return t_at_fraction(live.curve, context.session.cursor)


def add_node(context: Context) -> None:
    shape, node = structure.add_node(context.session.shape, _t_clicked(context))
    context.session.edit("Add node", shape, np.array([node]))


def add_node_after_selection(context: Context, found: Outline) -> None:
    """In the middle of the segment that follows the selected node, or else of the last."""
    session, live = context.session, context.session.live_curve
    assert live is not None
    chosen = np.flatnonzero(np.isin(found.nodes, session.selection))
    segment = min([*chosen[-1:], live.curve.piece_count - 1])
    shape, node = structure.add_node(session.shape, live.curve.breaks[segment : segment + 2].mean())
    session.edit("Add node", shape, np.array([node]))


def delete_selection(context: Context, found: Outline) -> None:
    """The selected nodes; if there are only handles, those are retracted."""
    session, shape = context.session, context.session.shape
    if np.isin(found.nodes, session.selection).any():
        session.edit("Delete nodes", structure.delete_nodes(shape, session.selection), NOTHING)
        return
    for handle, node in dict(zip(found.handles, found.owners)).items():
        if handle in session.selection and len(shape) == len(session.shape):
            shape = dragging.set_kind(shape, np.array([node]), NodeKind.CORNER)
            shape = dragging.move(
                shape, np.array([handle]), shape.points[node] - shape.points[handle]
            )[0]
    session.edit("Retract handles", shape, NOTHING)


def straighten(context: Context) -> None:
    shape = dragging.straighten(context.session.shape, _t_clicked(context))
    context.session.edit("Straighten segment", shape, NOTHING)


def draw(context: Context) -> None:
    session, canvas = context.session, context.canvas
    if canvas.pen_editor.pen is not None:
        canvas.pen_editor.stop()
        return
    figure, box = canvas.figure, canvas.view.box
    document, index = additions.with_added(session.document, [additions.blank_path()])
    session.edit("Draw a path", document, NOTHING, item=index)
    canvas.pen_editor.start(Pen(session.shape))
    if figure.equal_aspect and figure.camera is None:
        # The path is drawn over what was in view.
        canvas.show_box(box)
    canvas.setFocus()


def simplify(context: Context) -> None:
    from ..canvas.simplify_dialog import SimplifyDialog

    dialog = SimplifyDialog(context.session, context.canvas)
    dialog.exec()
    dialog.deleteLater()


def is_reference(context: Context) -> bool:
    return context.session.shape.reference and not context.session.shape.visible


def toggle_reference(context: Context) -> None:
    shape = replace(context.session.shape, reference=not is_reference(context), visible=False)
    context.session.edit("Change reference", shape)
