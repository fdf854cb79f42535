"""The document that a command works on: the file, with the options applied."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from curvecore.advice.adviser import advise_shape
from curvecore.advice.applying import with_advised
from curvecore.analysis.hyperplanes import dimension_of
from curvecore.disk import naming, one_line
from curvecore.document import edits
from curvecore.document.additions import looks_unsorted
from curvecore.document.document import Document
from curvecore.document.focus import first_shown
from curvecore.document.outline import structure
from curvecore.document.shape import Shape
from curvecore.document.typed import check_probe
from curvecore.errors import CurveError
from curvecore.formats.opening import Opened, open_file, with_curves
from curvecore.formats.series import ALL_SERIES, shown_series
from curvecore.kinds.registry import kind_of
from curvecore.reports.suspects import suspects_of, suspects_sentence

from .graphs import open_graph
from .terminal import say

_TABLE_OPTIONS = (
    "x",
    "y",
    "z",
    "group",
    "sigma",
    "table",
    "delimiter",
    "decimal",
    "dates",
    "encoding",
)


def read_file(arguments: Namespace, path: Path) -> Opened:
    if arguments.graph is not None:
        return open_graph(path, arguments.graph)
    options = {name: getattr(arguments, name) for name in _TABLE_OPTIONS}
    series = _wants_series(arguments)
    opened = open_file(path, arguments.reading, series=series, extras=arguments.extra, **options)
    shapes = opened.document.shapes
    if opened.table is None or not shapes or not (arguments.all_series or arguments.family):
        return opened
    # A table opens with only some of its series shown. A family is of one quantity.
    shapes = tuple(
        replace(shape, visible=not arguments.family or shape.labels[1:] == shapes[0].labels[1:])
        for shape in shapes
    )
    notes = tuple(note for note in opened.notes if not note.endswith(" series are shown."))
    return replace(opened, document=replace(opened.document, shapes=shapes), notes=notes)


def _wants_series(arguments: Namespace) -> bool:
    """Without a flag that asks for more, a command takes one column of a table and no errors."""
    if not arguments.command:
        return not (arguments.curves or arguments.probe)
    return bool(arguments.all_series or arguments.family or (arguments.shape or 1) > 1)


def with_options(opened: Opened, arguments: Namespace, path: Path) -> Document:
    document, curves = opened.document, arguments.curves
    advised = curves is not None and curves.advised is not None
    mode = arguments.mode
    if (advised or arguments.command == "advise") and opened.table and not arguments.closed:
        # Advice is for y(x), and takes the rows in any order.
        mode = mode or "function"
    with naming(path):
        if (arguments.curves or arguments.probe) and not document.shapes:
            raise CurveError("it holds no curves for --curves or --probe; try --as curve")
        if arguments.curves:
            document = with_curves(document, curves.specs)
        document = replace(
            document, shapes=tuple(_adjusted(s, arguments, mode) for s in document.shapes)
        )
        if advised:
            for index in chosen_items(document, arguments):
                document = _with_advice(document, index, arguments)
        if arguments.probe:
            dimensions = {shape.dimension for shape in document.shapes}
            for probe in arguments.probe:
                if dimension_of(probe) not in dimensions:
                    check_probe(probe, min(dimensions))
            document = replace(document, probes=tuple(arguments.probe))
            if document.workspace:
                # No other workspace draws probes.
                document = replace(document, workspace="schemes")
    spaced = any(
        {"spacing", "params"} & set(spec.options) for spec in (curves.specs if curves else ())
    )
    if spaced and any(shape.function for shape in document.shapes):
        say(f"{path.name}: a function is spaced by x; for another spacing add --mode parametric")
    return document


def chosen_items(document: Document, arguments: Namespace) -> list[int]:
    """The one item that is meant, or every series that is shown."""
    if arguments.all_series or arguments.family:
        if not (shown := shown_series(document)):
            raise CurveError("it holds no series of points")
        return shown
    index: int = first_shown(document) if arguments.shape is None else arguments.shape - 1
    if not 0 <= index < len(document.items):
        raise CurveError(f"there is no shape {index + 1}; it has {len(document.items)}")
    return [index]


def _with_advice(document: Document, index: int, arguments: Namespace) -> Document:
    """One shape with the advised curve, before any others that were asked for."""
    if index >= len(document.shapes):
        raise CurveError("advice is for a function y(x), not for a surface or a cell")
    shape = document.shapes[index]
    advice = advise_shape(shape, arguments.exact, arguments.monotone)
    say(f"{_source(shape, arguments)}: {advice.reason}")
    advised = with_advised(replace(shape, curves=()), advice)[0]
    advised = edits.with_curve(
        advised, 0, replace(advised.curves[0], outside=arguments.curves.advised)
    )
    for spec in shape.curves:
        advised = edits.add_curve(advised, spec)
    return document.with_item(index, advised)


def _takes_only_the_first(arguments: Namespace) -> bool:
    if arguments.shape is not None or arguments.all_series:
        return False
    return arguments.command != "export" or ALL_SERIES in arguments.formats[0].options


def _source(shape: Shape, arguments: Namespace) -> str:
    """What a note on one shape starts with."""
    name = Path(arguments.file or "").name
    return f"{name}: {one_line(shape.name)}" if arguments.all_series or arguments.family else name


def _adjusted(shape: Shape, arguments: Namespace, mode: str | None) -> Shape:
    if (arguments.sort or arguments.average) and len(shape):
        shape = edits.average_repeats(shape) if arguments.average else edits.sort_by_x(shape)
        mode = mode or ("function" if shape.dimension == 2 else None)
    if mode and mode != shape.mode:
        shape = edits.set_function_mode(shape, mode == "function")
    return structure.set_closed(shape, True) if arguments.closed and not shape.closed else shape


def subject(arguments: Namespace) -> tuple[Document, list[int]]:
    """The document, with its notes told, and the items that are meant, which are then shown."""
    path = Path(arguments.file)
    opened = read_file(arguments, path)
    document = with_options(opened, arguments, path)
    for note in opened.notes:
        say(f"{path.name}: {note}")
    with naming(path):
        chosen = chosen_items(document, arguments)
    item = document.items[chosen[0]]
    of_series = arguments.graph is not None or opened.table is not None
    if of_series and len(document.shapes) > 1 and _takes_only_the_first(arguments):
        say(
            f"{path.name}: “{one_line(item.name)}” is chosen, of {len(document.shapes)} series; "
            "see --shape and --all-series"
        )
    # The advice names them itself.
    if arguments.command != "advise" and not (arguments.curves and arguments.curves.advised):
        for shape in (document.shapes[at] for at in chosen if at < len(document.shapes)):
            if sentence := suspects_sentence(suspects_of(shape)):
                say(f"{_source(shape, arguments)}: {sentence}")
    if opened.table is not None and document.shapes and looks_unsorted(document.shapes[0]):
        say(
            f"{path.name}: x is out of order or repeats, so the points are a path; for y(x) use "
            "--sort, --average, or --mode function with a fit"
        )
    return document.with_item(chosen[0], kind_of(item).with_visible(item, True)), chosen
