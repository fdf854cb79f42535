"""The option that exports every series, where a format would otherwise write one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from curvecore.disk import one_line
from curvecore.document.choices import chosen_index
from curvecore.document.document import Document
from curvecore.document.focus import Focus
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.formats.export import Export
from curvecore.formats.format import ExportOption, Output
from curvecore.progress import report

T = TypeVar("T")
# The series that a summary describes one by one.
_MOST_SUMMED_UP = 3


def shown_series(document: Document) -> list[int]:
    shapes = enumerate(document.shapes)
    return [at for at, shape in shapes if shape.visible and len(shape) and not shape.reference]


ALL_SERIES = ExportOption(
    "all_series",
    "All series",
    "flag",
    "Write every series of a table, or every shape that is shown, in place of one",
    False,
    suits=lambda export: len(shown_series(export.document)) > 1,
)


def wants_all(export: Export) -> bool:
    return bool(export.options.get(ALL_SERIES.name))


def series_exports(export: Export) -> list[Export]:
    """One for each series that is shown. A chosen curve stands for its like in the others."""
    shown = shown_series(export.document)
    if not shown:
        raise CurveError("no series is shown")
    chosen = None
    if export.one_curve and export.has_curves and export.shape.curves:
        chosen = export.shape.curves[export.focus.curve]
    exports = []
    for index in shown:
        shape = export.document.shapes[index]
        # Alone in its document, so that no other series' curves are built for it.
        alone = replace(export, document=replace(export.document, shapes=(shape,)), focus=Focus())
        if chosen is not None and shape.curves:
            alone = replace(alone, focus=Focus(0, _like(chosen, shape)))
        exports.append(alone)
    return exports


def _like(chosen: CurveSpec, shape: Shape) -> int:
    """The curve of the same name. A series' own choice stands for the choice of another."""
    for index, spec in enumerate(shape.curves):
        if spec is chosen:
            return index
    labels, is_a_choice = [spec.label for spec in shape.curves], chosen.visible and chosen.role
    if chosen.label in labels and not is_a_choice:
        return labels.index(chosen.label)
    return chosen_index(shape) or 0


def for_each(exports: Sequence[Export], work: Callable[[Export], T]) -> list[T]:
    """The result for each series. A refusal says which one it is about."""
    results = []
    for done, export in enumerate(exports):
        report("Exporting series", done / len(exports))
        try:
            results.append(work(export))
        except CurveError as refusal:
            raise CurveError(one_line(f"{export.shape.name}: {refusal}")) from None
    return results


def joined_output(exports: Sequence[Export], outputs: Sequence[Output], content: bytes) -> Output:
    """One file's output, which sums up those of its series."""
    names = [one_line(export.shape.name) for export in exports]
    sentences = [f"{name}: {output.summary}" for name, output in zip(names, outputs)]
    notes = []
    for name, export, output in zip(names, exports, outputs):
        for note in output.notes:
            shared = all(note in other.notes for other in outputs)
            notes.append(note if shared else f"{name}: {note}")
        notes += [f"Left out of {name}, {reason}." for reason in export.left_out()]
    summary = " ".join([f"{len(outputs):,} series.", *sentences[:_MOST_SUMMED_UP]])
    return Output(content, summary, tuple(dict.fromkeys(notes)))
