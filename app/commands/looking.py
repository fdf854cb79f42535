"""Commands on the view, the panels and help."""

from dataclasses import replace

from curvecore.figure.viewport import CAMERA_PRESETS

from .context import Context

_EXPLANATIONS = {
    "schemes": "Drag a point, and the curves follow. Drag the purple probe line to count how often "
    "each curve crosses it: more often than the dashed polygon means a wiggle that the scheme "
    "added. Drop a table here to open it.",
    "data": "The band is what the points leave undecided, and the strip below shows by how much "
    "the curve misses each. Drag a blue flag to fit only part of the data, and double-click an "
    "axis's name to edit it.",
    "drawing": "Click a shape to move it, and to scale or turn it by its frame. Double-click it to "
    "bend it by its nodes, handles and segments; Esc goes back. Export gives the drawing back with "
    "only your edits changed.",
}


def toggle_view(context: Context, name: str) -> None:
    document = context.session.document
    view = replace(document.view, **{name: not getattr(document.view, name)})
    context.session.edit("Change view", replace(document, view=view))


def fit(context: Context) -> None:
    context.canvas.remember_view()
    context.canvas.fit()


def zoom(context: Context, factor: float) -> None:
    context.canvas.remember_view()
    context.canvas.zoom(factor)


def zoom_to_box(context: Context) -> None:
    context.canvas.setFocus()
    context.canvas.start_box_zoom()


def view_from(context: Context, preset: str) -> None:
    yaw, pitch = CAMERA_PRESETS[preset]
    context.session.set_camera(replace(context.session.camera, yaw=yaw, pitch=pitch))


def explain(context: Context) -> None:
    context.notices.post("note", _EXPLANATIONS[context.session.workspace])
