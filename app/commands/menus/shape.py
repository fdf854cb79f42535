"""The Shape menu."""

from functools import partial

from curvecore.document import edits, operations
from curvecore.document.outline.anatomy import NodeKind

from .. import arranging, paths, points, shapes
from .. import conditions as when
from ..command import Command, Menu
from ..context import Context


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


def _edits_nodes(context: Context) -> bool:
    session = context.session
    return session.draws and not session.arranging and context.canvas.pen_editor.pen is None


def _has_ends(context: Context) -> bool:
    is_outline = when.shapes_meant(context) and paths.nodes(context) is not None
    return is_outline and not context.session.shape.closed


# fmt: off
SHAPE = Menu("&Shape", (
    Command("add-shape", "&New shape", "Add an empty shape to this document", shapes.add_shape,
            "Ctrl+Shift+N", "plus"),
    Command("move-shapes", "Move &whole shapes", "Select shapes, and move, scale or turn them",
            arranging.move_shapes, "V", "pointer", when.plane,
            checked=lambda c: c.session.arranging, short="Move", words="select tool pointer"),
    Command("edit-nodes", "E&dit nodes", "Bend a shape by its nodes, handles and segments",
            arranging.edit_nodes, "E", "nodes", lambda c: c.session.draws, _edits_nodes,
            short="Nodes", words="points tool"),
    Command("draw", "Draw a &path", "Click for a corner, drag for a smooth node, and click the "
            "first node to close", paths.draw, "Shift+D", "pen",
            checked=lambda c: c.canvas.pen_editor.pen is not None, short="Pen",
            words="pen",
            workspace="drawing"),
    Command("rename-shape", "R&ename shape", "Give the selected shape another name",
            lambda c: c.panels.rename_item(), "F2",
            enabled=lambda c: not c.panels.sidebar.isHidden(), on_canvas=True),
    Command("remove-shape", "Re&move shape", "Remove the selected shapes",
            arranging.remove_selected, icon="minus", enabled=lambda c: c.session.whole != ()),
    Command("reference", "&Keep in view as a reference", "Hide this shape, but draw it faintly, "
            "with its points, while others are edited", paths.toggle_reference, enabled=when.shape,
            checked=lambda c: when.shape(c) and paths.is_reference(c)),
    None,
    Command("mirror-x", "Mirror &horizontally", "Swap the selection's left and right",
            partial(arranging.mirror, axis=0), "Shift+H", enabled=when.placed, short="↔",
            words="flip"),
    Command("mirror-y", "Mirror vertically", "Swap the selection's top and bottom",
            partial(arranging.mirror, axis=1), "Shift+V", enabled=when.placed, short="↕",
            words="flip"),
    Command("break", "&Break the path here", "Cut the outline at the selected nodes",
            arranging.break_path, "Shift+B", enabled=paths.selected_kinds, words="split open"),
    Command("join", "&Join ends", "Link two selected outlines, or the selected end and the nearest "
            "one; otherwise close the outline", arranging.join, "Shift+J", words="merge weld",
            enabled=_has_ends),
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
# fmt: on
