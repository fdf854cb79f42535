"""Putting the advised curve on a shape, alone or as one of a series' four choices."""

from dataclasses import replace

import numpy as np

from curvecore.advice.adviser import Advice
from curvecore.document import choices, edits
from curvecore.document.choices import SUGGESTION
from curvecore.document.shape import Shape


def same_question(one: Shape, other: Shape) -> bool:
    """Whether advice on one shape holds for the other. Edits share the arrays that they keep."""
    one, other = one.bent, other.bent
    arrays = ("rows", "weights", "excluded", "pinned", "sigma")
    settings = ("fit_range", "labels", "x_is_date")
    return all(getattr(one, name) is getattr(other, name) for name in arrays) and all(
        getattr(one, name) == getattr(other, name) for name in settings
    )


def advised_index(shape: Shape, advice: Advice) -> int | None:
    """Which of the shape's curves is the advised one, if it has it."""
    entry = advice.spec.entry
    wanted = entry.with_defaults(advice.spec.options)
    for index, spec in enumerate(shape.curves):
        if spec.scheme == entry.id and entry.with_defaults(spec.options) == wanted:
            return index
    return None


def with_advised(shape: Shape, advice: Advice) -> tuple[Shape, int]:
    """The shape with the advised curve as the only one shown, and that curve's index."""
    if advice.order is not None:
        shape = edits.select_points(shape, advice.order)
    index = advised_index(shape, advice)
    if index is None:
        index, shape = len(shape.curves), edits.add_curve(shape, advice.spec)
    curves = (replace(spec, visible=at == index) for at, spec in enumerate(shape.curves))
    return replace(shape, curves=tuple(curves)), index


def with_suggestion(shape: Shape, advice: Advice) -> Shape:
    """The shape with the advised curve as its suggestion; the same shape if it has it already."""
    chosen, at = shape.choice == SUGGESTION, choices.index_of(shape, SUGGESTION)
    if advice.order is not None and (np.diff(advice.order) < 0).any():
        # The advice is for sorted rows, and only its being chosen is a reason to sort them.
        return edits.select_points(shape, advice.order) if chosen else shape
    old = None if at is None else shape.curves[at]
    if old is not None and (old.scheme, old.options) == (advice.spec.scheme, advice.spec.options):
        return shape
    name = advice.name.removeprefix("a ").removeprefix("an ")
    outside = "none" if old is None else old.outside
    spec = replace(advice.spec, name=name[0].upper() + name[1:], outside=outside)
    if chosen:
        return choices.choose(shape, SUGGESTION, spec)
    return choices.with_role(shape, spec, SUGGESTION)
