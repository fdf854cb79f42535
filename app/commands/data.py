"""Commands on the workspace, and on a series' curve, range and columns."""

from functools import partial

from PySide6.QtCore import Qt

from curvecore.document import choices, workspaces
from curvecore.document.series_edits import with_fit_range
from curvecore.errors import CurveError
from curvecore.figure.probes import with_a_probe

from ..session import NOTHING
from .context import Context


def switch(context: Context, workspace: str) -> None:
    session = context.session
    if workspace == session.workspace:
        return
    document = workspaces.switched(session.document, session.focus.item, workspace)
    if workspace == workspaces.SCHEMES_WORKSPACE:
        document = with_a_probe(document, session.focus.item)
    session.edit("Change workspace", document)
    if session.spec is not None and not session.spec.visible:
        session.select_shown_curve()


def choose(context: Context, role: str) -> None:
    session = context.session
    shape = choices.choose(session.shape, role)
    session.edit("Choose a curve", session.with_choice(shape), curve=choices.chosen_index(shape))
    if role == choices.FORMULA:
        context.panels.sidebar.shape.options.focus_formula()


def is_chosen(context: Context, role: str) -> bool:
    session = context.session
    in_data = session.workspace == workspaces.DATA and session.has_shape
    return in_data and choices.choice_of(session.shape) == role


def toggle_same_for_all(context: Context) -> None:
    session = context.session
    session.same_for_all = not session.same_for_all
    session.edit("One curve for all series", session.with_choice(session.shape))


def toggle_between(context: Context) -> None:
    context.session.shows_between = not context.session.shows_between
    context.session.changed.emit()
    sidebar = context.panels.sidebar
    reveal = partial(sidebar.reveal, sidebar.shape.family)
    reveal()
    if context.session.shows_between:
        sidebar.shape.family.grown.connect(reveal, Qt.ConnectionType.SingleShotConnection)


def fit_selection(context: Context) -> None:
    """Without a selection, the range is that of the view."""
    session = context.session
    x = session.shape.points[session.selection, 0]
    low, high = (x.min(), x.max()) if len(x) > 1 else context.canvas.view.limits[:, 0]
    document = with_fit_range(session.document, session.acted_on, (float(low), float(high)))
    if document.shapes[session.focus.item].fit_range is None:
        raise CurveError(
            "Drag a blue flag at the top of the plot. Or select the points to fit, or zoom to "
            "them, and use this command again."
        )
    session.edit("Set the fitted range", document, NOTHING)


def fit_all(context: Context) -> None:
    session = context.session
    session.edit("Fit all the data", with_fit_range(session.document, session.acted_on, None))


def convert(context: Context, axis: int) -> None:
    from ..canvas.convert_dialog import ConvertDialog

    dialog = ConvertDialog(context.window, context.session, axis)
    before = context.session.document.shapes
    if dialog.exec():
        pairs = zip(before, context.session.document.shapes)
        if converted := [new for old, new in pairs if new is not old]:
            context.reloader.note_conversion(converted, axis, dialog.formula.text())
    dialog.deleteLater()
