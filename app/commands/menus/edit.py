"""The Edit menu."""

from functools import partial

import numpy as np
from PySide6.QtGui import QKeySequence

from .. import arranging, clipboard, files, points
from .. import conditions as when
from ..command import Command, Menu

_Key = QKeySequence.StandardKey
_WAYS = (("left", -1, 0), ("right", 1, 0), ("up", 0, -1), ("down", 0, 1))


def _nudge(way: str, across: int, down: int, times: int) -> Command:
    name, text, keys = f"nudge-{way}", f"Nudge {way}", way.title()
    if times > 1:
        name, text, keys = f"{name}-far", f"{text} ten times", f"Shift+{keys}"
    help = "Move the selection, or else the probe, by a pixel or a step of the snap grid"
    run = partial(points.nudge, across=across * times, down=down * times)
    return Command(name, text, help, run, keys, enabled=when.movable, on_canvas=True)


def _lock(name: str, text: str, effect: str, axes: slice) -> Command:
    return Command(
        name,
        text,
        f"The selected points {effect}",
        partial(points.toggle_lock, axes=axes),
        enabled=lambda c: when.selected_points(c) and c.session.shape.dimension > 1,
        checked=partial(points.all_locked, axes=axes),
        words="unlock free fix hold",
    )


# fmt: off
EDIT = Menu("&Edit", (
    Command("undo", "&Undo", "Take back the last change", lambda c: c.session.history.undo(),
            _Key.Undo, "undo", lambda c: c.session.history.canUndo()),
    Command("redo", "&Redo", "Make the change again", lambda c: c.session.history.redo(),
            "Ctrl+Shift+Z Ctrl+Y", "redo", lambda c: c.session.history.canRedo()),
    None,
    Command("cut", "Cu&t", "Copy the shapes, or a table's selected points, and remove them",
            clipboard.cut, "Ctrl+X", enabled=when.shapes_meant),
    Command("copy-shapes", "&Copy", "Copy the shapes. Other programs paste outlines as SVG, and "
            "points as a table", clipboard.copy, _Key.Copy, enabled=when.shapes_meant),
    Command("copy", "Copy points as a ta&ble", "Copy the selected points, or all, as rows",
            clipboard.copy_table, enabled=when.shape, short="Copy as table"),
    Command("copy-figure", "Copy the figure as S&VG", "Copy the canvas as a drawing",
            files.copy_figure, "Ctrl+Shift+C", words="image picture figure"),
    Command("paste", "&Paste", "Shapes, a table, a screenshot, SVG, path data or cubic-bezier(…)",
            clipboard.paste, _Key.Paste, words="image picture"),
    Command("duplicate", "Dup&licate", "Copy the shapes or the series in place; among the "
            "schemes, the selected curve", arranging.duplicate, "Ctrl+D", "duplicate",
            when.shapes_meant, words="clone"),
    None,
    Command("add-point", "&Add point", "Add a point after the selected one, or at the end",
            points.add_point, "A Insert", enabled=when.plain_shape),
    Command("edit-point", "T&ype coordinates", "Edit the selected point in the Points tab",
            lambda c: c.panels.edit_point(), "Return Enter",
            enabled=when.selection, on_canvas=True),
    Command("delete", "&Delete", "Remove the selected points or shapes", points.delete,
            "Delete Backspace", enabled=lambda c: when.selected_points(c) or c.session.whole),
    Command("auto-tangent", "Make tan&gent automatic", "Let the neighbours decide it again",
            partial(points.set_on_selection, label="Reset tangent", name="tangents", value=np.nan),
            enabled=lambda c: when.selected_points(c) and c.session.shape.tangents is not None),
    Command("unit-weight", "Reset &weight", "Give the selected points the weight 1",
            partial(points.set_on_selection, label="Reset weight", name="weights", value=1),
            enabled=lambda c: when.selected_points(c) and c.session.shape.weights is not None),
    Command("exclude", "E&xclude from fits", "Leave the selected points out of fitted curves",
            partial(points.toggle_flag, label="Exclude", name="excluded"), "X",
            enabled=when.selected_points, checked=partial(points.all_flagged, name="excluded"),
            words="outlier suspect mask ignore"),
    Command("pin", "P&in fits here", "Make fitted curves pass through the selected points",
            partial(points.toggle_flag, label="Pin", name="pinned"), "I",
            enabled=when.selected_points, checked=partial(points.all_flagged, name="pinned")),
    Menu("Loc&k", (
        _lock("lock", "Lock in &place", "stay where they are", slice(None)),
        _lock("lock-x", "Lock &x", "move only up and down", slice(0, 1)),
        _lock("lock-y", "Lock &y", "move only sideways", slice(1, 2)),
    )),
    None,
    Menu("&Select", (
        Command("select-all", "Select &all", "Select every point, or every shape",
                points.select_all, _Key.SelectAll,
                enabled=lambda c: when.vertices(c) or c.session.arranging),
        Command("escape", "Select n&one", "Dismiss a message, go back to the canvas, or deselect",
                points.escape, "Esc", finishes_typing=False),
        Command("next-point", "&Next point", "Select the next point",
                partial(points.step_selection, step=1), "] N", enabled=when.vertices),
        Command("previous-point", "&Previous point", "Select the point before",
                partial(points.step_selection, step=-1), "[ B", enabled=when.vertices),
        Command("more-points", "Also the n&ext point", "Add the next point to the selection",
                partial(points.step_selection, step=1, extend=True), "Shift+N",
                enabled=when.vertices),
    )),
    Menu("&Nudge", tuple(_nudge(*way, times) for times in (1, 10) for way in _WAYS)),
))
# fmt: on
