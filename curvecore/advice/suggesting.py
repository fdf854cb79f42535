"""The advised curve as one of a series' four choices."""

from dataclasses import replace

import numpy as np

from curvecore.advice.adviser import Advice
from curvecore.document import choices, edits
from curvecore.document.choices import SUGGESTION
from curvecore.document.shape import Shape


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
