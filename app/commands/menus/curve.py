"""The Curve and Probe menus."""

from collections.abc import Iterator
from functools import partial

from curvecore.document.additions import starting_spec
from curvecore.schemes.registry import SCHEMES

from .. import clipboard, probes, shapes
from .. import conditions as when
from ..command import Command, Menu

_FAMILIES = {
    "interpolant": "Through the points",
    "control": "Steered by the points",
    "fit": "Fitted to the points",
}


def _schemes() -> Iterator[Command | str]:
    for family, heading in _FAMILIES.items():
        yield heading
        for name, scheme in SCHEMES.items():
            if scheme.family == family:
                add = partial(shapes.add_curve, spec=starting_spec(name))
                yield Command(
                    f"add {name}", scheme.label, scheme.description, add, enabled=when.shape
                )


# fmt: off
CURVE = Menu("&Curve", (
    Menu("&Add", tuple(_schemes()), explained=True),
    Command("add-curve", "Add a c&urve…", "Lay another scheme over these points",
            lambda c: c.menus.open_under("Add", c.panels.add_curve_button), "Ctrl+L",
            "plus", when.shape, short="Add"),
    Command("duplicate-curve", "&Duplicate curve", "The same scheme again, to try other options",
            shapes.duplicate_curve, icon="duplicate", enabled=when.spec),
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
    Command("play", "Pla&y the easing", "Watch a dot move as this curve says",
            lambda c: c.canvas.motion.play(), "Space", enabled=lambda c: c.session.eases,
            on_canvas=True, short="Play", words="animate preview motion"),
    Command("copy-css", "Copy as CSS", "cubic-bezier() where that is exact, and otherwise linear()",
            clipboard.copy_css, enabled=lambda c: when.function(c) and when.curve(c),
            short="Copy CSS", words="easing"),
    Command("copy-equation", "Copy e&quation", "Copy the fitted formula, with its numbers in it",
            shapes.copy_equation, enabled=shapes.equation),
))

PROBE = Menu("&Probe", (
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
# fmt: on
