"""The shapes that go into a drawing, whether SVG or DXF."""

from collections.abc import Iterable
from typing import NamedTuple

from curvecore.curve import Curve
from curvecore.disk import one_line
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.formats.export import Export
from curvecore.formats.wording import quoted_names


class Shown(NamedTuple):
    """A shape with those of its curves that are to be written, if any."""

    shape: Shape
    curves: list[tuple[CurveSpec, Curve]]


def shown_shapes(
    export: Export, dimensions: tuple[int, ...], notes: list[str], only: Iterable[int] | None = None
) -> list[Shown]:
    """Every shape, or those of these indices. One that is hidden, or a reference, has no curves."""
    found, others, shapes = [], [], export.document.shapes
    for index in range(len(shapes)) if only is None else only:
        shape = shapes[index]
        wanted = shape.visible and not shape.reference and len(shape) > 0
        if wanted and shape.dimension not in dimensions:
            others.append(shape.name)
            wanted = False
        found.append(Shown(shape, export.built(index) if wanted else []))
        # Whoever exports reports on the focused shape.
        if wanted and index != export.focus.item:
            problems = export.live_shape(index).problems()
            notes += [f"Left out of {quoted_names([shape.name])}, {one_line(p)}." for p in problems]
    if others:
        notes.append(f"Left out {quoted_names(others)}, whose number of coordinates does not fit.")
    return found
