"""An SVG drawing as editable shapes, in pixels with y up."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from curvecore.disk import PathLike, naming, read_bounded
from curvecore.document.document import Document
from curvecore.document.origin import fingerprint
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.formats.json.document import decode
from curvecore.formats.svg.parts import last_read, parts_of
from curvecore.formats.svg.scene import SvgScene
from curvecore.formats.svg.stored import (
    CHECKSUM,
    holder_of_document,
    picture_checksum,
    shows_signs_of_change,
)
from curvecore.formats.svg.xml import Element, parse_svg, svg_text

_KEPT = "An export as an SVG drawing keeps all that."
_UNTOUCHED = "Batten wrote this SVG, so the document stored in it was opened."
_UNCERTAIN = (
    "Batten wrote this SVG, so the document stored in it was opened. The file has no checksum, "
    "so Batten cannot be sure that the picture is as it was; "
    "changes made to it in other programs are not included."
)
_CHANGED = (
    "Batten wrote this SVG, but another program has changed it since, so the picture was opened "
    "as it is now. The items of the document stored in it are at the end of the list, hidden."
)


def read_svg(path: PathLike) -> list[Shape]:
    """The outlines of an SVG drawing, as shapes.

    Each subpath and each basic shape gives a shape with one curve, which is exact: arcs become
    rational pieces. Text, images and hidden elements are skipped, and nothing is fetched.

    Parameters
    ----------
    path : str or os.PathLike
        An .svg file, or a compressed .svgz.

    Returns
    -------
    list of Shape
        In the file's order, with points of shape (n, 2). Coordinates are the page's pixels, 96 to
        the inch, from its top left corner and with y up. A figure that Batten wrote gives the
        shapes of the document stored in it, unless another program has changed the picture.

    Raises
    ------
    CurveError
        If the file cannot be read, is not SVG, is over a limit, or has no outlines.

    Examples
    --------
    >>> import curvecore as cc
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sign.svg")
    ...     _ = path.write_text('<svg><path id="roof" d="M0 10 L5 0 L10 10 Z"/></svg>')
    ...     (roof,) = cc.read_svg(path)
    >>> roof.name, roof.closed, roof.points.tolist()
    ('roof', True, [[0.0, -10.0], [5.0, 0.0], [10.0, -10.0]])
    """
    return list(_read(path).document.shapes)


def read_svg_document(path: PathLike) -> tuple[Document, tuple[str, ...]]:
    """The drawing, and notes on what was ignored. Batten's own figure gives the document in it."""
    document, notes, outdated, _ = _read(path)
    if outdated is not None:
        hidden = [replace(item, visible=False) for item in outdated.items]
        document = document.with_items([*document.items, *hidden])
    return document, notes


def svg_document(text: str) -> tuple[Document, tuple[str, ...]]:
    """For pasted markup: its shapes, and only the notes on what was ignored."""
    reading = _read_text(text, [])
    of_files = (_UNTOUCHED, _UNCERTAIN, _CHANGED, _KEPT)
    return reading.document, tuple(note for note in reading.notes if note not in of_files)


def read_stored_document(path: PathLike) -> Document:
    """The document in one of Batten's figures, whatever has become of the picture."""
    with naming(path):
        holder = holder_of_document(parse_svg(svg_text(read_bounded(path), []), []))
        if holder is None:
            raise CurveError("no Batten document is stored in it")
        return decode(holder.text)


class _Reading(NamedTuple):
    document: Document
    notes: tuple[str, ...]
    # The stored document of a figure whose picture has changed.
    outdated: Document | None = None
    is_picture: bool = False


def _read(path: PathLike) -> _Reading:
    notes: list[str] = []
    with naming(path):
        reading = _read_text(svg_text(read_bounded(path), notes), notes)
    if reading.is_picture:
        last_read.clear()
        last_read[fingerprint(reading.document.drawing)] = reading.document.shapes
    return reading


def _read_text(text: str, notes: list[str]) -> _Reading:
    elements = parse_svg(text, notes)
    holder, stored = holder_of_document(elements), None
    try:
        stored = None if holder is None else decode(holder.text)
    except CurveError as refusal:
        notes.append(f"Read the picture, not the document stored in it: {refusal}.")
    if holder is not None and stored is not None:
        if holder.get(CHECKSUM) and holder.get(CHECKSUM) == picture_checksum(text):
            return _Reading(stored, (_UNTOUCHED,))
        if not holder.get(CHECKSUM) and not shows_signs_of_change(elements, stored):
            return _Reading(stored, (_UNCERTAIN,))
        notes.append(_CHANGED)
    with np.errstate(all="ignore"):
        return _Reading(_picture(text, elements, notes), tuple(notes), stored, is_picture=True)


def _picture(text: str, elements: list[Element], notes: list[str]) -> Document:
    scene = SvgScene(elements)
    parts = parts_of(scene, fingerprint(text))
    shapes, ignored = tuple(part.shape for own in parts.values() for part in own), scene.ignored()
    if not shapes:
        only = f", only {'; '.join(ignored)}" if ignored else ""
        raise CurveError(f"it has no paths or shapes to open{only}")
    notes += [f"Ignored {entry}." for entry in ignored]
    if ignored:
        notes.append(_KEPT)
    return Document(shapes, unit="px", drawing=text)
