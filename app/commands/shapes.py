"""Commands on curves, shapes, cells and lattices."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QGuiApplication

from curvecore.analysis.reading import t_at_fraction
from curvecore.curve import Curve
from curvecore.document import additions, choices, edits, operations
from curvecore.document.additions import blank_shape
from curvecore.document.document import Item
from curvecore.document.outline import structure
from curvecore.document.spec import CurveSpec
from curvecore.document.workspaces import DATA
from curvecore.errors import CurveError
from curvecore.reports.coefficients import coefficient_rows, equation_text
from curvecore.surfaces.lattice import Lattice

from ..files.clipboard import copy_rows
from ..session import NOTHING
from .context import Context


def _curve(context: Context) -> Curve:
    if (live := context.session.live_curve) is None:
        raise CurveError("Select a curve that is shown")
    return live.curve


def add_curve(context: Context, spec: CurveSpec) -> None:
    """A hidden curve of that kind is shown in place of a twin. A series takes it as its choice."""
    session, shape = context.session, context.session.shape
    if session.workspace == DATA:
        chosen = choices.choose(shape, choices.role_for(spec), spec)
        session.edit("Choose a curve", session.with_choice(chosen))
        return
    for index, known in enumerate(shape.curves):
        if not known.visible and (known.scheme, known.options) == (spec.scheme, spec.options):
            shown = edits.with_curve(shape, index, replace(known, visible=True))
            session.edit("Show curve", shown, curve=index)
            return
    if session.eases:
        spec = replace(spec, outside="hold")
    session.edit("Add curve", edits.add_curve(shape, spec), curve=len(shape.curves))


def duplicate_curve(context: Context) -> None:
    session, shape = context.session, context.session.shape
    twin = replace(shape.curves[session.focus.curve], visible=True, role="")
    session.edit("Duplicate curve", edits.add_curve(shape, twin), curve=len(shape.curves))


def remove_curve(context: Context) -> None:
    session = context.session
    session.edit("Remove curve", edits.with_curve(session.shape, session.focus.curve))


def show_curves(context: Context, only_selected: bool) -> None:
    session, shape = context.session, context.session.shape
    curves = (
        replace(spec, visible=index == session.focus.curve or not only_selected)
        for index, spec in enumerate(shape.curves)
    )
    session.edit("Show curves", replace(shape, curves=tuple(curves)))


def next_color(context: Context) -> None:
    session = context.session
    spec = session.shape.curves[session.focus.curve]
    shape = edits.with_curve(
        session.shape, session.focus.curve, replace(spec, color=spec.color + 1)
    )
    session.edit("Change colour", choices.recolored(shape, spec.color + 1) if spec.role else shape)


def step_curve(context: Context, step: int) -> None:
    session = context.session
    session.select(curve=(session.focus.curve + step) % len(session.shape.curves))


def insert_knot(context: Context) -> None:
    session, t = context.session, t_at_fraction(_curve(context), context.session.cursor)
    session.edit(
        "Insert knot", operations.insert_knot(session.shape, session.focus.curve, t), NOTHING
    )


def elevate(context: Context) -> None:
    session = context.session
    session.edit(
        "Elevate degree", operations.elevate_degree(session.shape, session.focus.curve), NOTHING
    )


def split(context: Context) -> None:
    session, t = context.session, t_at_fraction(_curve(context), context.session.cursor)
    halves = operations.split_bezier(session.shape, session.focus.curve, t)
    session.edit("Split curve", session.document.with_item(session.focus.item, *halves), NOTHING)


def convert(context: Context) -> None:
    """The data stays in the document, as a reference beside the new shape."""
    session, index = context.session, context.session.focus.item
    made = operations.to_control_points(session.shape, session.focus.curve)
    document = additions.with_reference(session.document, index, made)
    session.edit("Convert to control points", document, NOTHING, curve=0)


def copy_coefficients(context: Context) -> None:
    session, curve = context.session, _curve(context)
    shape = session.ruler.shown_shape(session.shape)
    if session.ruler.converts:
        curve = shape.build_curve(shape.curves[session.focus.curve])
    copy_rows(context.window, partial(coefficient_rows, shape, curve))
    context.notices.tell("Copied the coefficients as a table.")


def equation(context: Context) -> str:
    """That of the selected curve, if it is a fit that has one."""
    live = context.session.live_curve
    if live is None or live.spec.entry.family != "fit" or live.curve.fit is None:
        return ""
    return live.curve.fit.equation


def copy_equation(context: Context) -> None:
    QGuiApplication.clipboard().setText(equation_text(context.session.shape, _curve(context)))
    context.notices.tell("Copied the equation.")


def toggle_function(context: Context) -> None:
    session, shape = context.session, context.session.shape
    shape = edits.set_function_mode(shape, not shape.function)
    if shape.choice == choices.SUGGESTION and not shape.function:
        shape = choices.choose(shape, choices.THROUGH)
    session.edit("Change mode", shape)
    session.fit_wanted.emit()


def toggle_closed(context: Context) -> None:
    session, shape = context.session, context.session.shape
    session.edit(
        "Open the loop" if shape.closed else "Close the loop",
        structure.set_closed(shape, not shape.closed),
    )


def _add(context: Context, item: Item) -> None:
    document, index = additions.with_added(context.session.document, [item])
    context.session.edit("Add shape", document, NOTHING, item=index)
    context.canvas.setFocus()


def add_shape(context: Context) -> None:
    session, count = context.session, len(context.session.document.shapes)
    shape = blank_shape(additions.unused_name(session.document, "Shape"))
    if session.workspace == DATA:
        shape = replace(shape, mode="function", curves=(), color=count, choice=choices.SUGGESTION)
    document = session.document.with_items([*session.document.items, shape])
    session.edit("Add shape", document, NOTHING, item=count)
    context.canvas.setFocus()


def add_cell(context: Context, corners: int) -> None:
    _add(context, additions.new_cell(context.session.document, corners))


def add_lattice(context: Context) -> None:
    session, shape = context.session, context.session.shape
    session.edit(
        "Add lattice", replace(shape, lattice=Lattice.around(shape.points, "bspline")), NOTHING
    )
    session.fit_wanted.emit()


def end_lattice(context: Context, keep: bool) -> None:
    session, shape = context.session, context.session.shape
    after = shape.bent if keep else replace(shape, lattice=None)
    session.edit("Apply lattice" if keep else "Remove lattice", after, NOTHING)
