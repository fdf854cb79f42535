"""A shape's suspect points, and the sentence that names them."""

from collections.abc import Sequence

import numpy as np

from curvecore.document.shape import Shape
from curvecore.errors import listed
from curvecore.numerics.suspects import Suspect, suspects
from curvecore.numerics.syntax import number_text

_MOST_NAMED = 3


def suspects_of(shape: Shape) -> list[Suspect]:
    """Those of a function. Points that fits leave out are not looked at, and pins are trusted."""
    if not shape.function:
        return []
    found = suspects(shape.points, sigma=shape.sigma, weights=shape.fit_weights)
    pinned = np.zeros(len(shape), dtype=bool) if shape.pinned is None else shape.pinned
    return [suspect for suspect in found if not pinned[suspect.row]]


def suspects_sentence(found: Sequence[Suspect]) -> str:
    """Such as "Point 4 looks wrong: far off." Points count from 1; no suspects give no words."""
    if not found:
        return ""
    if len(found) == 1:
        return f"Point {found[0].row + 1} looks wrong: {_why(found[0])}."
    names = [f"{suspect.row + 1} ({_why(suspect)})" for suspect in found]
    return f"Points {listed(names, _MOST_NAMED)} look wrong."


def _why(suspect: Suspect) -> str:
    if suspect.likely is None:
        return suspect.reason
    return f"{suspect.reason}, likely {number_text(suspect.likely)}"
