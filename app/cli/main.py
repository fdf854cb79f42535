"""The `batten` command."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from curvecore.advice import advice_json, advice_text, advise_shape
from curvecore.disk import naming, one_line, refuse_overwrite
from curvecore.document.document import Document
from curvecore.document.focus import Focus
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.figure.shapes import Contents
from curvecore.figure.viewport import CAMERA_PRESETS, Camera
from curvecore.formats.export import Export
from curvecore.formats.opening import Opened
from curvecore.formats.series import ALL_SERIES
from curvecore.laws.output import laws_json, laws_text
from curvecore.laws.search import laws_of
from curvecore.reports.compare import compare
from curvecore.reports.comparison_table import comparison_json, comparison_text

from ..graphs.files import holds_graphs, holds_pdf
from ..resource_files import examples
from .arguments import FIGURE_PARTS, parse_arguments
from .graphs import graph_list
from .launch import missing_library, run_window
from .subject import read_file, subject, with_options
from .terminal import say, spell_out_unprintable


def main(words: list[str] | None = None) -> int:
    spell_out_unprintable()
    try:
        try:
            return _run(parse_arguments(sys.argv[1:] if words is None else words))
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would flush again as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run(arguments: Namespace) -> int:
    try:
        if arguments.command and arguments.graph is None and holds_pdf(Path(arguments.file)):
            return _list_graphs(arguments)
        return _COMMANDS[arguments.command](arguments)
    except CurveError as refusal:
        say(refusal)
    except ImportError as error:
        if ".so" not in str(error):
            raise
        say(missing_library(error))
    return 1


def _list_graphs(arguments: Namespace) -> int:
    """It is a failure where more than the list was asked for."""
    print(graph_list(Path(arguments.file)))
    if arguments.command == "export" and arguments.output is None:
        return 0
    raise CurveError(f"{Path(arguments.file).name}: choose one of its graphs with --graph N")


def _edit(arguments: Namespace) -> int:
    given = Path(arguments.file) if arguments.file else None
    path = given or next(iter(examples().values()))

    def read() -> tuple[Opened, Document]:
        if given and given.is_file() and arguments.graph is None and holds_graphs(given):
            return Opened(Document()), Document()  # The window asks which graph is meant.
        opened = read_file(arguments, path)
        return opened, with_options(opened, arguments, path)

    return run_window(read, given, arguments.graph)


def _export(arguments: Namespace) -> int:
    (document, (index, *_)), output = subject(arguments), Path(arguments.output)
    name = Path(arguments.file).name
    refuse_overwrite([arguments.file], output)
    kept = {part: part not in arguments.without for part in FIGURE_PARTS}
    export = Export(
        document,
        Focus(index),
        axes=kept.pop("axes"),
        embed=kept.pop("document"),
        contents=Contents(**kept),
        size=arguments.size,
        camera=Camera(*CAMERA_PRESETS[arguments.view]),
        name=output.stem,
        title=name,
    )
    format = next((each for each in arguments.formats if each.suits(export)), arguments.formats[0])
    options = {option.name: getattr(arguments, option.name) for option in format.options}
    with naming(name):
        # A curve that cannot be built is left out and named; it is an error when none is left.
        reasons = [] if options.get(ALL_SERIES.name) else export.left_out()
        if reasons and not export.built(index):
            raise CurveError("; ".join(reasons))
        for reason in reasons:
            say(f"{name}: left out {reason}")
        written = format.encode(replace(export, options=options))
    for note in written.save(output):
        say(f"{output.name}: {note}")
    return 0


def _compare(document: Document, shape: Shape, arguments: Namespace) -> str:
    found = compare(shape, [document.probes[at] for at in document.probes_for(shape)])
    if all(row.problem for row in found.rows):
        raise CurveError(
            "; ".join(f"{row.name}: {row.problem}" for row in found.rows) or "no curve is shown"
        )
    return comparison_json(shape, found) if arguments.json else comparison_text(found)


def _advise(document: Document, shape: Shape, arguments: Namespace) -> str:
    advice = advise_shape(shape, arguments.exact, arguments.monotone)
    if arguments.laws:
        return (laws_json if arguments.json else laws_text)(shape, laws_of(shape), advice)
    return advice_json(shape, advice) if arguments.json else advice_text(shape, advice)


def _print(report: Callable[[Document, Shape, Namespace], str], arguments: Namespace) -> int:
    """A report on one shape; or on each series, under its name or in a JSON list."""
    document, chosen = subject(arguments)
    with naming(arguments.file):
        if chosen[0] >= len(document.shapes):
            raise CurveError("it holds a surface or a cell, not curves; try --as curve")
        if not arguments.all_series:
            print(report(document, document.shapes[chosen[0]], arguments))
            return 0
    reports = []
    for shape in (document.shapes[index] for index in chosen):
        try:
            reports.append((one_line(shape.name), report(document, shape, arguments)))
        except CurveError as refusal:
            # One poor series does not cost the others.
            say(f"{Path(arguments.file).name}: {one_line(shape.name)}: {refusal}")
    if arguments.json:
        print(json.dumps([json.loads(text) for _, text in reports], indent=2))
    else:
        print("\n\n".join(f"== {name} ==\n{text}" for name, text in reports))
    return 0 if len(reports) == len(chosen) else 1


_COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "": _edit,
    "export": _export,
    "compare": partial(_print, _compare),
    "advise": partial(_print, _advise),
}
