"""Easing curves: functions that run from (0, 0) to (1, 1), as in CSS."""

import re

import numpy as np

from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError

_CALL = re.compile(r"cubic-bezier\s*\(([^()]*)\)", re.IGNORECASE)
_NUMBER = re.compile(r"\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*", re.IGNORECASE)
# The handles of the easings that CSS names.
_KEYWORDS = {
    "ease": (0.25, 0.1, 0.25, 1.0),
    "ease-in": (0.42, 0.0, 1.0, 1.0),
    "ease-out": (0.0, 0.0, 0.58, 1.0),
    "ease-in-out": (0.42, 0.0, 0.58, 1.0),
}


def new_easing(handles: tuple[float, ...] = _KEYWORDS["ease-in-out"]) -> Shape:
    """A cubic Bézier function with the handles x1, y1, x2, y2. Its ends are locked, and held."""
    x1, y1, x2, y2 = handles
    if not (0 <= x1 <= 1 and 0 <= x2 <= 1):
        raise CurveError(f"each x of an easing must be from 0 to 1, not {x1:g} and {x2:g}")
    return Shape.of(
        [(0, 0), (x1, y1), (x2, y2), (1, 1)],
        [CurveSpec("bezier", outside="hold")],
        name="Easing",
        mode="function",
        labels=("time", "progress"),
        locked=[(True, True), (False, False), (False, False), (True, True)],
    )


def read_easing(text: str) -> Shape | None:
    """The first `cubic-bezier(…)` in some CSS, or a lone keyword; None if the text is neither."""
    keyword = text.strip().removesuffix(";").lower()
    if keyword in _KEYWORDS:
        return new_easing(_KEYWORDS[keyword])
    # A drawing may have an easing in its style sheet.
    call = None if text.lstrip().startswith("<") else _CALL.search(text)
    if call is None:
        return None
    numbers = call[1].split(",")
    if len(numbers) != 4 or not all(map(_NUMBER.fullmatch, numbers)):
        raise CurveError("cubic-bezier() takes four numbers with commas between: x1, y1, x2, y2")
    return new_easing(tuple(map(float, numbers)))


def is_easing(shape: Shape) -> bool:
    """Whether it is a function whose first and last points are (0, 0) and (1, 1)."""
    if not shape.function or len(shape) < 2:
        return False
    # Asked in each frame of a drag, so the points must not be put together for it.
    return bool(shape.rows.take(np.array([0, len(shape) - 1])).tolist() == [[0, 0], [1, 1]])
