"""When a command makes sense."""

from .context import Context


def shape(context: Context) -> bool:
    return context.session.has_shape


def plain_shape(context: Context) -> bool:
    """One whose own points are what is selected, as they are not under a lattice."""
    return shape(context) and context.session.shape.lattice is None


def plane_shape(context: Context) -> bool:
    return plain_shape(context) and context.session.shape.dimension == 2


def function(context: Context) -> bool:
    return shape(context) and context.session.shape.function


def plane_points(context: Context) -> bool:
    return plane_shape(context) and len(context.session.shape) > 1


def lattice(context: Context) -> bool:
    return shape(context) and not plain_shape(context)


def vertices(context: Context) -> bool:
    return (
        context.session.item.visible and context.session.kind.vertex_count(context.session.item) > 0
    )


def selection(context: Context) -> bool:
    return len(context.session.selection) > 0


def selected_points(context: Context) -> bool:
    return plain_shape(context) and selection(context) and context.session.shape.visible


def movable(context: Context) -> bool:
    return context.session.kind.movable and (
        selection(context) or probe(context) or framed(context)
    )


def framed(context: Context) -> bool:
    return context.session.arranging and bool(context.session.whole)


def shapes_meant(context: Context) -> bool:
    return shape(context) and context.session.whole != ()


def placed(context: Context) -> bool:
    """Whether something with a size is selected in a drawing, as a single node is not."""
    selected = context.session.selected
    return selected is not None and bool(selected.frame.has_length.any())


def spec(context: Context) -> bool:
    return context.session.spec is not None


def curve(context: Context) -> bool:
    return context.session.live_curve is not None


def plane_curve(context: Context) -> bool:
    return curve(context) and context.session.shape.dimension == 2


def control_curve(context: Context) -> bool:
    selected = context.session.spec
    return selected is not None and selected.entry.family == "control" and curve(context)


def single_piece(context: Context) -> bool:
    live = context.session.live_curve
    return control_curve(context) and live is not None and live.parts[0].curve.piece_count == 1


def probe(context: Context) -> bool:
    return context.session.probe is not None


def space(context: Context) -> bool:
    return context.canvas.figure.camera is not None


def plane(context: Context) -> bool:
    return shape(context) and context.session.shape.dimension == 2


def numeric_x(context: Context) -> bool:
    return plane(context) and not context.session.shape.x_is_date


def path_curve(context: Context) -> bool:
    return curve(context) and not context.session.shape.function and len(context.session.shape) > 1
