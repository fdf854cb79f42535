"""Every command, in its menu."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtGui import QKeySequence

from curvecore.document import edits, operations
from curvecore.document.additions import starting_spec
from curvecore.document.outline import NodeKind
from curvecore.figure.viewport import CAMERA_PRESETS
from curvecore.schemes.registry import SCHEMES

from ..resource_files import examples
from ..tabs.dock import TABS
from ..theme import THEMES
from . import conditions as when
from . import data, files, graphs, looking, paths, points, probes, shapes
from .command import Command, Menu
from .context import Context

_Key = QKeySequence.StandardKey
_TAB_WORDS = {
    "read": "inverse interpolate evaluate value integral lookup",
    "laws": "law equation guess model",
    "compare": "why advice",
    "points": "table coordinates",
    **dict.fromkeys(("basis", "construct", "derivatives", "transform"), "explain"),
}
_FAMILIES = {
    "interpolant": "Through the points",
    "control": "Steered by the points",
    "fit": "Fitted to the points",
}


def _example(title: str, path: Path) -> Command:
    def run(context: Context) -> None:
        context.files.open_example(title)

    return Command(
        f"example {title}", title, "Open this example", run, thumbnail=path.with_suffix(".png")
    )


def _schemes() -> Iterator[Command | str]:
    for family, heading in _FAMILIES.items():
        yield heading
        for name, scheme in SCHEMES.items():
            if scheme.family == family:
                add = partial(shapes.add_curve, spec=starting_spec(name))
                yield Command(
                    f"add {name}", scheme.label, scheme.description, add, enabled=when.shape
                )


def _setting(name: str, text: str, help: str, keys: str = "", icon: str = "") -> Command:
    def checked(context: Context) -> bool:
        return bool(getattr(context.session.document.view, name))

    return Command(
        name, text, help, partial(looking.toggle_view, name=name), keys, icon, checked=checked
    )


def _log_axis(name: str) -> Command:
    help = f"Equal ratios of {name} take equal room. Only the view changes"
    command = _setting(f"log_{name}", f"Log &{name} axis", help, f"Shift+{name.upper()}")
    enabled = when.numeric_x if name == "x" else when.plane
    return replace(command, enabled=enabled, short=f"Log {name}")


def _node_kind(kind: NodeKind, text: str, help: str, keys: str) -> Command:
    return Command(
        f"node-{kind.name.lower()}",
        f"{text} node",
        help,
        partial(paths.set_kind, kind=kind),
        keys,
        enabled=paths.selected_kinds,
        checked=lambda c: paths.selected_kinds(c) == {kind},
    )


def _nudge(way: str, across: int, down: int, times: int) -> Command:
    name, text, keys = f"nudge-{way}", f"Nudge {way}", way.title()
    if times > 1:
        name, text, keys = f"{name}-far", f"{text} ten times", f"Shift+{keys}"
    help = "Move the selected points, or else the probe, by a pixel or a step of the snap grid"
    run = partial(points.nudge, across=across * times, down=down * times)
    return Command(name, text, help, run, keys, enabled=when.movable, on_canvas=True)


def _tab(index: int) -> Command:
    tab = TABS[index]
    return Command(
        f"tab-{tab.id}",
        tab.title,
        tab.help,
        lambda c: c.panels.show_tab(index),
        "Ctrl+F" if tab.key is None else f"Ctrl+{tab.key}",
        enabled=lambda c: tab.kind.suits(c.session),
        checked=lambda c: c.panels.tabs.shows(index),
        words=_TAB_WORDS.get(tab.id, ""),
    )


def _workspace(name: str, help: str, keys: str) -> Command:
    return Command(
        f"workspace-{name}",
        f"{name.title()} workspace",
        help,
        partial(data.switch, workspace=name),
        keys,
        checked=lambda c: c.session.workspace == name,
        short=name.title(),
    )


def _choice(role: str, text: str, help: str, words: str, function_only: bool = False) -> Command:
    return Command(
        f"choose-{role}",
        text,
        help,
        partial(data.choose, role=role),
        enabled=when.function if function_only else when.shape,
        checked=partial(data.is_chosen, role=role),
        words=words,
        workspace="data",
    )


def _axis_commands(axis: int) -> tuple[Command, ...]:
    name = "xy"[axis]
    return (
        Command(
            f"name-{name}",
            f"Name the {name} axis…",
            "Or double-click its name",
            lambda c: c.canvas.edit_name(axis),
            enabled=when.plane,
            words="label rename unit caption",
        ),
        Command(
            f"convert-{name}",
            f"Convert {name} by a formula…",
            "Such as x+273.15, 1000/x or ln(y), under a new name",
            partial(data.convert, axis=axis),
            enabled=when.plane_points,
            words="unit column scale calculate transform",
        ),
    )


def _theme(name: str) -> Command:
    return Command(
        f"theme-{name}",
        f"{name.title()} theme",
        "Light or dark colours",
        lambda c: c.theme.choose(name),
        checked=lambda c: c.theme.name == name,
    )


def _camera(name: str) -> Command:
    return Command(
        f"view-{name}",
        f"{name.title()} view",
        f"Look at space from the {name}" if name != "oblique" else "Look at space from a corner",
        partial(looking.view_from, preset=name),
        enabled=when.space,
        short=name.title(),
    )


_WAYS = (("left", -1, 0), ("right", 1, 0), ("up", 0, -1), ("down", 0, 1))

# fmt: off
_FILE = Menu("&File", (
    Command("new", "&New", "Start an empty document", lambda c: c.files.new(), _Key.New, "new"),
    Command("open", "&Open…", "Open a document, a table or an SVG drawing",
            lambda c: c.files.choose_and_open(), _Key.Open, "open"),
    Command("open-table", "Open &table with options…", "Choose the table, columns and separators",
            lambda c: c.files.choose_and_open(preview=True), "Ctrl+Shift+O"),
    Menu("Open &recent", fill=files.fill_recent),
    Command("import", "&Import into this document…", "Add a file's shapes to this document",
            lambda c: c.files.choose_and_open(adding=True), "Ctrl+I"),
    *graphs.FILE_COMMANDS,
    None,
    Command("save", "&Save", "Save the document", lambda c: c.files.save(), _Key.Save, "save"),
    Command("save-as", "Save &as…", "Save the document under another name",
            lambda c: c.files.save_as(), "Ctrl+Shift+S"),
    Command("export", "&Export…", "Export a figure, a table, code, a drawing or DXF",
            files.export, "Ctrl+E", "export", words="image picture png pdf svg csv excel inverse"),
    None,
    Command("recover", "Recover &unsaved work", "Look for work that a crash left behind",
            files.recover),
    Command("quit", "&Quit", "Close Batten", lambda c: c.window.close(), "Ctrl+Q"),
))

_EDIT = Menu("&Edit", (
    Command("undo", "&Undo", "Take back the last change", lambda c: c.session.history.undo(),
            _Key.Undo, "undo", lambda c: c.session.history.canUndo()),
    Command("redo", "&Redo", "Make the change again", lambda c: c.session.history.redo(),
            "Ctrl+Shift+Z Ctrl+Y", "redo", lambda c: c.session.history.canRedo()),
    None,
    Command("copy", "&Copy points as a table", "Copy the selected points, or all, as rows",
            points.copy, _Key.Copy, enabled=when.shape, short="Copy as table"),
    Command("copy-figure", "Copy as S&VG", "Copy the canvas as a drawing", files.copy_figure,
            "Ctrl+Shift+C", words="image picture figure"),
    Command("paste", "&Paste a table", "Make a shape from rows copied in a spreadsheet",
            lambda c: c.files.paste(), _Key.Paste),
    None,
    Command("add-point", "&Add point", "Add a point after the selected one, or at the end",
            points.add_point, "A Insert", enabled=when.plain_shape),
    Command("edit-point", "&Type coordinates", "Edit the selected point in the Points tab",
            lambda c: c.panels.edit_point(), "Return Enter",
            enabled=when.selection, on_canvas=True),
    Command("delete", "&Delete points", "Remove the selected points", points.delete,
            "Delete Backspace", enabled=when.selected_points),
    Command("auto-tangent", "Make tan&gent automatic", "Let the neighbours decide it again",
            partial(points.set_on_selection, label="Reset tangent", name="tangents", value=np.nan),
            enabled=lambda c: when.selected_points(c) and c.session.shape.tangents is not None),
    Command("unit-weight", "Reset &weight", "Give the selected points the weight 1",
            partial(points.set_on_selection, label="Reset weight", name="weights", value=1),
            enabled=lambda c: when.selected_points(c) and c.session.shape.weights is not None),
    Command("exclude", "E&xclude from fits", "Leave the selected points out of fitted curves",
            partial(points.toggle_flag, label="Exclude", name="excluded"), "X",
            enabled=when.selected_points, checked=partial(points.all_flagged, name="excluded")),
    Command("pin", "P&in fits here", "Make fitted curves pass through the selected points",
            partial(points.toggle_flag, label="Pin", name="pinned"), "I",
            enabled=when.selected_points, checked=partial(points.all_flagged, name="pinned")),
    None,
    Menu("&Select", (
        Command("select-all", "Select &all", "Select every point", points.select_all,
                _Key.SelectAll, enabled=when.vertices),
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

_SHAPE = Menu("&Shape", (
    Command("add-shape", "&New shape", "Add an empty shape to this document", shapes.add_shape,
            "Ctrl+Shift+N", "plus"),
    Command("draw", "Draw a &path", "Click for a corner, drag for a smooth node, and click the "
            "first node to close", paths.draw, "Shift+D", "pen",
            checked=lambda c: c.canvas.pen_editor.pen is not None, words="pen",
            workspace="drawing"),
    Command("rename-shape", "R&ename shape", "Give the selected shape another name",
            lambda c: c.panels.rename_item(), "F2",
            enabled=lambda c: not c.panels.sidebar.isHidden(), on_canvas=True),
    Command("remove-shape", "Re&move shape", "Remove the selected shape", shapes.remove_shape,
            icon="minus"),
    Command("reference", "&Keep in view as a reference", "Hide this shape, but draw it faintly, "
            "with its points, while others are edited", paths.toggle_reference, enabled=when.shape,
            checked=lambda c: when.shape(c) and paths.is_reference(c)),
    None,
    Menu("N&odes", (
        _node_kind(NodeKind.CORNER, "&Corner", "Its handles move on their own", "Shift+C"),
        _node_kind(NodeKind.SMOOTH, "&Smooth", "Its handles stay in line", "Shift+S"),
        _node_kind(NodeKind.SYMMETRIC, "S&ymmetric", "Its handles mirror each other", "Shift+M"),
        None,
        Command("add-node", "&Add a node here", "Where the outline was last clicked; its shape "
                "stays", paths.add_node, enabled=lambda c: paths.nodes(c) and when.path_curve(c)),
        Command("straighten", "Make the segment s&traight", "The segment that was last clicked",
                paths.straighten, enabled=lambda c: paths.nodes(c) and when.path_curve(c)),
    )),
    Command("simplify", "S&implify…", "An outline of the fewest cubics that stay within a "
            "tolerance of the selected curve", paths.simplify, "Ctrl+Shift+L",
            enabled=when.path_curve, short="Simplify"),
    None,
    Command("function", "&Function y(x)", "One y for each x, on free axes; otherwise a path with "
            "equal axes", shapes.toggle_function, "Y", enabled=when.plane_shape,
            checked=lambda c: when.shape(c) and c.session.shape.function),
    Command("closed", "&Closed loop", "Join the last point to the first", shapes.toggle_closed, "C",
            enabled=when.plain_shape, checked=lambda c: when.shape(c) and c.session.shape.closed),
    Command("reverse", "&Reverse", "Run the same curves the other way",
            partial(points.reorder, label="Reverse", change=operations.reverse),
            enabled=when.plain_shape),
    Command("sort", "&Sort by x", "Put the points in order of x",
            partial(points.reorder, label="Sort", change=edits.sort_by_x),
            enabled=when.plane_points),
    Command("average", "A&verage repeated x", "Sort, and keep the mean point of each x",
            partial(points.reorder, label="Average", change=edits.average_repeats),
            enabled=when.plane_points),
    None,
    Menu("Cells, surfaces and &lattices", (
        Command("add-triangle", "New &triangle", "Explore barycentric interpolation",
                partial(shapes.add_cell, corners=3)),
        Command("add-quadrilateral", "New &quadrilateral", "Explore bilinear interpolation",
                partial(shapes.add_cell, corners=4)),
        Command("open-surface", "Open a &surface…",
                "Read a table as heights, and fit a surface to it",
                lambda c: c.files.choose_surface()),
        None,
        Command("add-lattice", "Bend with a &lattice",
                "Lay a grid over the shape and drag its nodes",
                shapes.add_lattice, enabled=when.plane_points),
        Command("apply-lattice", "&Apply lattice", "Keep the bent shape and remove the lattice",
                partial(shapes.end_lattice, keep=True), enabled=when.lattice, short="Apply"),
        Command("remove-lattice", "&Discard lattice", "Go back to the unbent shape",
                partial(shapes.end_lattice, keep=False), enabled=when.lattice, short="Discard"),
    )),
))

_DATA = Menu("&Data", (
    _choice("suggestion", "&Suggestion", "The curve that predicts these points best",
            "advice advise recommend automatic", function_only=True),
    _choice("formula", "&Formula", "Fit a law such as a*exp(-b*x)+c, with no start values",
            "model equation regression trend line", function_only=True),
    _choice("spline", "S&pline fit", "A smooth curve near the points", "smooth noise"),
    _choice("through", "&Through points", "A curve that passes through every point",
            "interpolate"),
    Command("same-for-all", "Same for &all series", "Choose the curve once for every series that "
            "is shown", data.toggle_same_for_all, enabled=lambda c: len(c.session.series) > 1,
            checked=lambda c: c.session.same_for_all, short="All series"),
    Command("between", "&Between the curves", "Draw and read the curve for a value between those "
            "of the series", data.toggle_between, enabled=lambda c: len(c.session.series) > 1,
            checked=lambda c: c.session.shows_between, words="family blend interpolate 2-d"),
    None,
    Command("fit-selection", "Fit only this &range", "That of the selected points, or of the view",
            data.fit_selection, enabled=when.function, words="part limit"),
    Command("fit-all", "Fit all the &data", "Undo the limits on the range that is fitted",
            data.fit_all, enabled=lambda c: when.function(c) and c.session.shape.fit_range,
            short="✕"),
    None,
    *_axis_commands(0),
    *_axis_commands(1),
    Command("title", "Set the t&itle…", "It stands above the plot and its figures",
            lambda c: c.canvas.edit_name(2), words="label heading caption"),
))

_CURVE = Menu("&Curve", (
    Menu("&Add", tuple(_schemes()), explained=True),
    Command("add-curve", "Add a c&urve…", "Lay another scheme over these points",
            lambda c: c.menus.open_under("Add", c.panels.add_curve_button), "Ctrl+L",
            "plus", when.shape, short="Add"),
    Command("duplicate-curve", "&Duplicate curve", "The same scheme again, to try other options",
            shapes.duplicate_curve, "Ctrl+D", "duplicate", when.spec),
    Command("remove-curve", "&Remove curve", "Remove the selected curve", shapes.remove_curve,
            icon="minus", enabled=when.spec),
    Command("rename-curve", "Rena&me curve", "Give the selected curve another name",
            lambda c: c.panels.rename_curve(),
            enabled=lambda c: when.spec(c) and c.panels.sidebar.shape.curves.isVisible()),
    Command("next-color", "Another co&lour", "Give the selected curve the next colour",
            shapes.next_color, enabled=when.spec),
    None,
    Command("show-all", "Show all cur&ves", "Tick every curve in the list",
            partial(shapes.show_curves, only_selected=False), "Shift+A", enabled=when.spec,
            short="Include unticked"),
    Command("show-one", "Show &only this curve", "Untick every curve but the selected one",
            partial(shapes.show_curves, only_selected=True), "O", enabled=when.spec),
    Command("next-curve", "&Next curve", "Select the next curve in the list",
            partial(shapes.step_curve, step=1), "Ctrl+Down", enabled=when.spec),
    Command("previous-curve", "&Previous curve", "Select the curve before it",
            partial(shapes.step_curve, step=-1), "Ctrl+Up", enabled=when.spec),
    None,
    Command("insert-knot", "Insert &knot", "One more control point for a Bézier curve or B-spline, "
            "where it was last clicked or at the Construct tab's t", shapes.insert_knot,
            enabled=when.control_curve),
    Command("elevate", "&Elevate degree", "The same Bézier curve or B-spline, one degree higher",
            shapes.elevate, enabled=when.control_curve),
    Command("split", "&Split Bézier curve", "Cut it in two where it was last clicked, or at the "
            "Construct tab's t", shapes.split, enabled=when.single_piece),
    Command("convert", "&Convert to control points", "A new shape: the B-spline control points of "
            "the selected curve", shapes.convert, "Ctrl+B", enabled=when.curve),
    Command("copy-coefficients", "Copy coe&fficients", "Copy all of the selected curve's "
            "coefficients as a table", shapes.copy_coefficients, enabled=when.curve,
            short="Copy all"),
    Command("copy-equation", "Copy e&quation", "Copy the fitted formula, with its numbers in it",
            shapes.copy_equation, enabled=shapes.equation),
))

_PROBE = Menu("&Probe", (
    Command("add-probe", "&Add probe", "Add a line, or in space a plane, and count its crossings",
            probes.add_probe, "P", "probe", when.shape, workspace="schemes"),
    Command("remove-probe", "&Remove probe", "Remove the selected probe", probes.remove_probe,
            icon="minus", enabled=when.probe),
    Command("next-probe", "&Next probe", "Count on the next probe; the arrows then move it",
            probes.next_probe, "Shift+P", enabled=when.probe),
    Command("probe-left", "Turn probe &left", "Turn the probe anticlockwise",
            partial(probes.turn_probe, degrees=2), ",", enabled=when.probe, on_canvas=True),
    Command("probe-right", "Turn probe r&ight", "Turn the probe clockwise",
            partial(probes.turn_probe, degrees=-2), ".", enabled=when.probe, on_canvas=True),
    None,
    Command("worst-line", "Find the &worst line", "Move the probe to the line that the selected "
            "curve crosses most in excess of the polygon", probes.find_worst_line, "W", "worst",
            when.plane_curve, workspace="schemes"),
))

_VIEW = Menu("&View", (
    _workspace("schemes", "Set the schemes side by side, and count their crossings", "Alt+1"),
    _workspace("data", "Choose one curve for measured points", "Alt+2"),
    _workspace("drawing", "Edit outlines, in real units", "Alt+3"),
    None,
    Command("fit", "&Fit the view", "Show all the points", looking.fit, "F", "fit"),
    Command("zoom-in", "Zoom &in", "Magnify", partial(looking.zoom, factor=1.5), "Ctrl++ Ctrl+="),
    Command("zoom-out", "Zoom &out", "Show more", partial(looking.zoom, factor=1 / 1.5), "Ctrl+-"),
    Command("zoom-box", "&Zoom to a box", "Then drag the box; Ctrl+Shift-drag does it in any plot",
            looking.zoom_to_box, "Z"),
    Command("last-view", "Last &view", "Go back to the view before the last pan or zoom",
            lambda c: c.canvas.go_back(), "Shift+Z Alt+Left"),
    _log_axis("x"),
    _log_axis("y"),
    Command("axes", "Axis limits…", "Type the range that each axis shows",
            lambda c: c.canvas.ask_for_axes(), enabled=lambda c: not when.space(c)),
    Menu("Sp&ace", tuple(map(_camera, CAMERA_PRESETS))),
    None,
    Menu("Sho&w", (
        _setting("polygon", "&Polygon", "Join the points with dashed lines", "L", "polygon"),
        _setting("grid", "&Grid", "Draw a line at each number of the axes", "G"),
        _setting("legend", "&Legend", "Name the series; without the side panel, the curves too"),
        _setting("bands", "Confidence bands", "Shade how sure fits and the advised curve are"),
        _setting("residuals", "&Residuals", "In Data, by how much the curve misses each point"),
        _setting("comb", "Curvature &comb", "Teeth as long as the selected curve bends",
                 "K", "comb"),
        _setting("dots", "&Dots at equal t", "Where they crowd, the selected curve runs slowly",
                 "D"),
        _setting("hull", "Convex &hull", "Bézier curves and B-splines never leave it", "H"),
        _setting("control", "&B-spline control points", "Those that would give the selected curve"),
        *graphs.VIEW_COMMANDS,
    )),
    _setting("snap", "&Snap to grid", "Dragged points land on round values", "S", "snap"),
    None,
    Menu("&Tab", tuple(map(_tab, range(len(TABS))))),
    Command("sidebar", "Sid&e panel", "Show the shapes and curves",
            lambda c: c.panels.show_sidebar(c.panels.sidebar.isHidden()), "F9",
            checked=lambda c: not c.panels.sidebar.isHidden()),
    Command("tabs", "Botto&m panel", "Show the points table and the analyses",
            lambda c: c.panels.toggle_tabs(), "Ctrl+J",
            checked=lambda c: not c.panels.tabs.folded),
    Command("next-panel", "&Next panel", "Move the keyboard to the curves, the shapes, the tabs "
            "and back to the canvas", lambda c: c.panels.focus_next(), "F6"),
    Command("reset-layout", "&Reset the layout", "Put the panels back where they began",
            lambda c: c.panels.reset()),
    Menu("Colo&urs", tuple(map(_theme, THEMES))),
))

_EXAMPLES = Menu("E&xamples", tuple(_example(*entry) for entry in examples().items()))

_HELP = Menu("&Help", (
    Command("commands", "&Commands and shortcuts…", "Search every command",
            lambda c: c.menus.search(), "F1 Ctrl+K", "search", short="Commands"),
    Command("explain", "&What am I looking at?", "Explain the canvas", looking.explain),
))
# fmt: on

MENUS = (_FILE, _EDIT, _SHAPE, _CURVE, _DATA, _PROBE, _VIEW, _EXAMPLES, _HELP)
