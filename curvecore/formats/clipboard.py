"""Shapes as text for the clipboard, and back.

Copied shapes are an SVG drawing, which other programs paste. It carries the shapes as a document,
as Batten's figures do, so that nothing of them is lost between two of its windows.
"""

import contextlib
import re
from collections.abc import Iterable
from dataclasses import replace

from curvecore.document.compound import origins_for_holes, with_origins
from curvecore.document.document import Document
from curvecore.document.easing import new_easing
from curvecore.document.importing import with_imported
from curvecore.document.shape import Shape
from curvecore.document.typed import parse_number
from curvecore.errors import CurveError
from curvecore.formats.export import Export
from curvecore.formats.json.document import decode, encode
from curvecore.formats.svg.coordinates import NUMBER
from curvecore.formats.svg.drawing import DRAWING
from curvecore.formats.svg.outlines import DRAWN
from curvecore.formats.svg.reader import svg_document
from curvecore.formats.svg.stored import carrying
from curvecore.formats.svg.tags import attribute
from curvecore.kinds.filling import pasted_block

_DOCUMENT = re.compile(r'\{.{0,200}?"format"\s*:\s*"batten"', re.DOTALL)
_SVG = re.compile(r"<(?:\w+:)?svg[\s>]")
_ELEMENTS = re.compile(rf"<(?:g|{'|'.join(DRAWN)})[\s/>]")
# As it stands in markup, CSS or code: bare, in quotes, or after `d=` or in `path(…)`.
_PATH_DATA = re.compile(
    rf"""(?:d\s*[=:]\s*)?(?:path\(\s*)?["'`]?\s*
    (?P<data>[Mm]\s*(?>{NUMBER.pattern})[\s,]*(?>{NUMBER.pattern})[-+.,\s\dEeMmZzLlHhVvCcSsQqTtAa]++)
    ["'`]?\s*\)?[;,]?""",
    re.VERBOSE,
)


def shapes_as_text(document: Document, indices: Iterable[int], drawn: bool = True) -> str:
    """SVG; or only Batten's own JSON, if the shapes are not to be `drawn`, or cannot be."""
    shapes = tuple(document.shapes[at] for at in sorted(set(indices)))
    if not shapes:
        raise CurveError("no shape is selected")
    copied = Document(shapes, unit=document.unit)
    if drawn:
        with contextlib.suppress(CurveError):
            drawing = DRAWING.encode(Export(copied)).content.decode()
            return carrying(drawing.removesuffix("\n</svg>\n"), copied)
    return encode(copied).decode()


def holds_shapes(text: str) -> bool:
    """Whether text is for `with_pasted`, rather than a table of points. It is cheap."""
    text = _trimmed(text)
    markup = text.startswith("<") and bool(_ELEMENTS.match(text) or _is_svg(text))
    return markup or bool(_DOCUMENT.match(text)) or _path_data(text) is not None


def with_pasted(document: Document, text: str) -> tuple[Document, list[int], tuple[str, ...]]:
    """The document with the text's shapes added where they were, at their real size.

    Also their indices, and notes on what was ignored.
    """
    pasted, notes = _read(_trimmed(text))
    if not pasted.shapes:
        raise CurveError("the clipboard's document has no shapes")
    grown, first = with_imported(document, replace(pasted, cells=(), surfaces=()))
    grown = with_origins(grown, origins_for_holes(document, pasted.shapes))
    return grown, list(range(first, first + len(pasted.shapes))), notes


def easing_through(text: str) -> Shape | None:
    """The cubic easing that four points from (0, 0) to (1, 1) steer; None for any other text."""
    with contextlib.suppress(CurveError, ValueError):
        rows = pasted_block(text, decimal_comma=False)
        start, (x1, y1), (x2, y2), end = ([*map(parse_number, row)] for row in rows)
        if (start, end) == ([0, 0], [1, 1]):
            return new_easing((x1, y1, x2, y2))
    return None


def _trimmed(text: str) -> str:
    return text.strip("\ufeff\0").strip()


def _is_svg(text: str) -> bool:
    """A spreadsheet's HTML can hold a picture too, but not as its first element."""
    first = re.search(r"<[^?!\s]", text)
    return first is not None and _SVG.match(text, first.start()) is not None


def _path_data(text: str) -> str | None:
    """A table whose rows are labelled M1, M2 and so on only moves, and is no path."""
    found = _PATH_DATA.fullmatch(text)
    if found is None:
        return None
    data = found["data"]
    draws = re.search("[LHVCSQTAZ]", data, re.IGNORECASE) or "\n" not in data
    return data if draws and len(NUMBER.findall(data)) > 2 else None


def _read(text: str) -> tuple[Document, tuple[str, ...]]:
    if _DOCUMENT.match(text):
        return decode(text), ()
    if data := _path_data(text):
        # Path data says nothing of paint or size. A closed path is taken as filled, holes and all.
        document, notes = _from_elements(f"<path {attribute('d', data)}/>")
        if all(shape.closed for shape in document.shapes):
            return document, notes
        return Document(tuple(replace(shape, origin=None) for shape in document.shapes)), notes
    if _ELEMENTS.match(text):
        return _from_elements(text)
    if _is_svg(text):
        return svg_document(text)
    raise CurveError("the clipboard holds no shapes, SVG or path data")


def _from_elements(markup: str) -> tuple[Document, tuple[str, ...]]:
    """Without a page they have no unit, and keep their numbers."""
    document, notes = svg_document(f"<svg>{markup}</svg>")
    return Document(document.shapes), notes
