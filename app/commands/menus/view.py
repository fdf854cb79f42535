"""The View and Help menus."""

from dataclasses import replace
from functools import partial

from curvecore.figure.viewport import CAMERA_PRESETS

from ...tabs.dock import TABS
from ...theme import THEMES
from .. import conditions as when
from .. import data, graphs, looking
from ..command import Command, Menu
from ..context import Context

_TAB_WORDS = {
    "read": "inverse interpolate evaluate value integral lookup",
    "laws": "law equation guess model",
    "compare": "why advice",
    "points": "table coordinates",
    **dict.fromkeys(("basis", "construct", "derivatives", "transform"), "explain"),
}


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


# fmt: off
VIEW = Menu("&View", (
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
        replace(_setting("residuals", "&Residuals", "In Data, by how much the curve misses each "
                         "point"), enabled=when.shape),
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

HELP = Menu("&Help", (
    Command("commands", "&Commands and shortcuts…", "Search every command",
            lambda c: c.menus.search(), "F1 Ctrl+K", "search", short="Commands"),
    Command("explain", "&What am I looking at?", "Explain the canvas", looking.explain),
))
# fmt: on
