"""Adding items to a document."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecore.analysis.source import Source
from curvecore.document import edits
from curvecore.document.cell import Cell
from curvecore.document.document import Document, Item
from curvecore.document.focus import Focus
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.schemes.registry import SCHEMES
from curvecore.surfaces.lattice import Lattice, LatticeKind

# The schemes that a new shape lists, each with its colour. Those often shown together differ most.
_LISTED = {
    "linear": 5,
    "lagrange": 1,
    "hermite": 3,
    "cubic-spline": 0,
    "bezier": 2,
    "bspline": 4,
    "pchip": 7,
}


_SHOWN = ("linear", "hermite", "cubic-spline", "pchip")

# From this many points on, a new shape shows one curve and no polygon.
MANY_POINTS = 2000


def starting_curves(count: int) -> list[CurveSpec]:
    """The usual schemes, with those ticked that suit measured data."""
    shown = _SHOWN if count <= MANY_POINTS else ("cubic-spline",)
    return [
        CurveSpec(scheme, color=color, visible=scheme in shown)
        for scheme, color in _LISTED.items()
        if count <= (SCHEMES[scheme].most_points or count)
    ]


def starting_spec(scheme: str) -> CurveSpec:
    """A new curve as the window makes it: a fit chooses its number of knots from the data."""
    options = SCHEMES[scheme].options
    return CurveSpec(
        scheme, {o.name: o.choices[0] for o in options if o.kind == "knots" and o.choices}
    )


def as_model(spec: CurveSpec, formula: str) -> CurveSpec:
    """In place of this curve, the scheme that fits a formula's own parameters."""
    return next(
        replace(spec, scheme=scheme.id, options={option.name: formula}, name="")
        for scheme in SCHEMES.values()
        for option in scheme.options
        if option.kind == "formula"
    )


def blank_shape(name: str = "Shape") -> Shape:
    return Shape.of([], starting_curves(0), name=name)


def blank_path() -> Shape:
    """An outline with no nodes yet."""
    return Shape.of([], ["linear"], name="Path")


def with_reference(document: Document, index: int, made: Shape) -> Document:
    """A shape made from shape `index` in its place, which follows, hidden but kept in view."""
    original = document.shapes[index]
    name = unused_name(document, f"{original.name} (reference)")
    original = replace(original, name=name, visible=False, reference=True)
    return document.with_item(index, made, original)


def unused_name(document: Document, name: str) -> str:
    return name_not_in({item.name for item in document.items}, name)


def name_not_in(taken: set[str], name: str) -> str:
    numbered = (name, *(f"{name} {k}" for k in range(2, len(taken) + 2)))
    return next(each for each in numbered if each not in taken)


def with_added(document: Document, new: Sequence[Item]) -> tuple[Document, int]:
    """The document with more items, and the index of the first. A lone empty shape makes way."""
    old = list(document.items)
    if len(old) == len(document.shapes) == 1 and not len(document.shapes[0]):
        old = []
    if len(new) == 1:
        new = [replace(new[0], name=unused_name(document.with_items(old), new[0].name))]
    grown = document.with_items([*old, *new])
    return grown, grown.items.index(new[0])


def looks_unsorted(shape: Shape) -> bool:
    """Whether a path may be a function with its rows out of order; an outline or a track is not."""
    if shape.function or shape.closed or shape.dimension != 2 or len(shape) < 3:
        return False
    unit = shape.points / (np.ptp(shape.points, axis=0) + 1e-300)
    steps = np.diff(unit, axis=0)
    returns = np.abs(unit[-1] - unit[0]).max() < 0.1
    jumps = np.abs(steps).max() > 0.5
    return bool((jumps or not returns) and edits.x_order(shape.points) == 0)


def with_source_shape(document: Document, focus: Focus, source: Source) -> tuple[Document, Focus]:
    """A new shape sampled from a source, with the current one's curves.

    The other shapes are hidden, not replaced.
    """
    current = document.shapes[focus.item]
    start = replace(blank_shape(unused_name(document, "Samples")), curves=current.curves)
    shape = edits.sample_source(start, source)
    hidden = tuple(replace(each, visible=False) for each in document.shapes)
    document, index = with_added(replace(document, shapes=hidden), [shape])
    return document, Focus(index, focus.curve)


def with_other_lattice(shape: Shape, kind: LatticeKind, size: tuple[int, int]) -> Shape:
    """Another kind or size of lattice, bent about as the present one is."""
    fresh = Lattice.around(shape.points, kind, size)
    if shape.lattice is not None:
        fresh = replace(fresh, nodes=shape.lattice(fresh.nodes.reshape(-1, 2)).reshape(*size, 2))
    return replace(shape, lattice=fresh)


def new_cell(document: Document, corners: int) -> Cell:
    if corners == 3:
        name, places, values = "Triangle", [(0, 0), (8, 1), (3, 6)], [0, 4, 10]
    else:
        name, places, values = "Quadrilateral", [(0, 0), (8, 1), (7, 6), (1, 5)], [0, 8, 2, 10]
    return Cell(
        np.array(places), np.array(values), np.array([3.5, 2.5]), unused_name(document, name)
    )
