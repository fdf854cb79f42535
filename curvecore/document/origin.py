"""Where in an SVG drawing a shape came from, and how it was painted there."""

import hashlib
import re
from dataclasses import dataclass

from curvecore.errors import CurveError


@dataclass(frozen=True)
class Origin:
    """It stays with a shape through every edit, and with each shape that is made from it.

    drawing   the `fingerprint` of the drawing's text
    element   the element's place among all those of the file, from 0
    copy      which showing of the element it is, from 0, since `use` can show one many times
    subpath   its place among the element's outlines, from 0; one past the file's was added to it
    fill      a plain colour as #rrggbb, or empty for none; likewise `stroke`
    duplicate 0 for the element itself; shapes that were pasted or duplicated together share another
    """

    drawing: str
    element: int
    copy: int = 0
    subpath: int = 0
    fill: str = ""
    even_odd: bool = False
    stroke: str = ""
    stroke_width: float = 1.0
    duplicate: int = 0

    def __post_init__(self) -> None:
        if not all(re.fullmatch("(#[0-9a-f]{6})?", color) for color in (self.fill, self.stroke)):
            raise CurveError("a fill or stroke must be a colour such as #ff8000, or empty")
        if min(self.element, self.copy, self.subpath, self.duplicate) < 0:
            raise CurveError("element, copy, subpath and duplicate count from 0")
        if not 0 <= self.stroke_width <= 1e100:
            raise CurveError("a stroke's width must be from 0 to 1e100")

    @property
    def path(self) -> tuple[str, int, int, int]:
        """The same for outlines that are filled together, so that one can be a hole in another."""
        return self.drawing, self.element, self.copy, self.duplicate

    @property
    def place(self) -> tuple[str, int, int, int]:
        """The subpath of the drawing that it stands for, or is a duplicate of."""
        return self.drawing, self.element, self.copy, self.subpath


def fingerprint(drawing: str) -> str:
    return hashlib.sha256(drawing.encode(errors="replace")).hexdigest()[:16]
