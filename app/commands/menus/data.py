"""The Data menu."""

from functools import partial

from .. import conditions as when
from .. import data
from ..command import Command, Menu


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


# fmt: off
DATA = Menu("&Data", (
    _choice("suggestion", "&Suggestion", "The curve that predicts these points best",
            "advice advise recommend automatic", function_only=True),
    _choice("formula", "&Formula", "Fit a law such as a*exp(-b*x)+c, with no start values",
            "model equation regression trend line", function_only=True),
    _choice("spline", "S&pline fit", "A smooth curve near the points", "smooth noise"),
    _choice("through", "&Through points", "A curve that passes through every point",
            "interpolate"),
    Command("same-for-all", "Same for &all series", "Choose the curve once for every series that "
            "is shown", data.toggle_same_for_all,
            enabled=lambda c: when.shape(c) and len(c.session.series) > 1,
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
    Command("reload", "Re&load the table", "Read its file again; curves, names and exclusions stay",
            lambda c: c.reloader.reload(), "F5", enabled=lambda c: c.reloader.paths,
            words="refresh update changed"),
    None,
    *_axis_commands(0),
    *_axis_commands(1),
    Command("title", "Set the t&itle…", "It stands above the plot and its figures",
            lambda c: c.canvas.edit_name(2), words="label heading caption"),
))
# fmt: on
