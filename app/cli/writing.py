"""The commands that write a file or a report, and open no window."""

import json
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from curvecore.advice.adviser import advise_shape
from curvecore.advice.output import advice_json, advice_text
from curvecore.disk import naming, one_line, refuse_overwrite
from curvecore.document.document import Document
from curvecore.document.focus import Focus
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.figure.shapes import Contents
from curvecore.figure.viewport import CAMERA_PRESETS, Camera
from curvecore.formats.export import Export
from curvecore.formats.series import ALL_SERIES
from curvecore.laws.output import laws_json, laws_text
from curvecore.laws.search import laws_of
from curvecore.reports.compare import compare
from curvecore.reports.comparison_table import comparison_json, comparison_text

from .arguments import FIGURE_PARTS
from .subject import subject
from .terminal import say


def export_command(arguments: Namespace) -> int:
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
        text = (
            "" if arguments.all_series else report(document, document.shapes[chosen[0]], arguments)
        )
    if not arguments.all_series:
        # Outside `naming`, which would take a reader that stops early for a fault of the file.
        print(text)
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


def compare_command(arguments: Namespace) -> int:
    return _print(_compare, arguments)


def advise_command(arguments: Namespace) -> int:
    return _print(_advise, arguments)
