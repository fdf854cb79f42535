"""The document that a figure carries, and whether the picture is still the one made from it."""

import hashlib
import re
from xml.parsers import expat
from xml.sax.saxutils import escape

from curvecore.document.document import Document
from curvecore.formats.json.document import encode
from curvecore.formats.svg.xml import Element

METADATA_ID = "batten-document"
CHECKSUM = "data-picture-checksum"

# Every element and attribute of the figures that were written before they had a checksum.
_FIRST_VOCABULARY = {
    "svg": "width height viewBox font-family font-size stroke-linejoin",
    "clipPath": "id",
    "rect": "x y width height rx fill opacity",
    "g": "clip-path fill stroke stroke-width opacity",
    "path": "data-scheme d fill stroke stroke-width stroke-dasharray stroke-linecap opacity",
    "title": "",
    "circle": "cx cy r",
    "text": "x y fill text-anchor transform",
    "image": "x y width height preserveAspectRatio image-rendering href",
    "metadata": "id",
}
_FIRST_COLORS = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #332288 #882255 #999933 #44aa99"
_FIRST_CURVE_DATA = re.compile(r"M[-0-9. LQCZ]*")


def carrying(picture: str, document: Document) -> str:
    """An SVG that lacks its end tag, finished with the document stored in it."""
    checksum = picture_checksum(f"{picture}</svg>")
    record = escape(encode(document).decode())
    stored = f'<metadata id="{METADATA_ID}" {CHECKSUM}="{checksum}">{record}</metadata>'
    return f"{picture}\n{stored}\n</svg>\n"


def holder_of_document(elements: list[Element]) -> Element | None:
    holders = (e for e in elements if e.tag == "metadata" and e.get("id") == METADATA_ID)
    return next(holders, None)


def picture_checksum(text: str) -> str:
    """Of all but the stored document. Encoding, layout, prefixes and quotes do not count."""
    digest, words, outside = hashlib.sha256(), list[str](), [True]

    def add(*parts: object) -> None:
        digest.update(repr(("".join(words).split(), parts)).encode())
        words.clear()

    def start(name: str, attributes: dict[str, str]) -> None:
        outside.append(outside[-1] and attributes.get("id") != METADATA_ID)
        if outside[-1]:
            add(_local(name), sorted(_own(attributes).items()))

    def end(_: str) -> None:
        if outside.pop():
            add()

    def characters(chunk: str) -> None:
        if outside[-1]:
            words.append(chunk)

    parser = expat.ParserCreate("utf-8")
    parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    parser.Parse(text.lstrip().encode(errors="replace"), True)
    return digest.hexdigest()[:32]


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _own(attributes: dict[str, str]) -> dict[str, str]:
    return {_local(key): value for key, value in attributes.items() if not key.startswith("xmlns")}


def shows_signs_of_change(elements: list[Element], document: Document) -> bool:
    """For a figure with no checksum: whether it holds anything that Batten cannot have written."""
    root = elements[0]
    if elements[-1] is not holder_of_document(elements):
        return True
    if root.get("viewBox") != f"0 0 {root.get('width')} {root.get('height')}":
        return True
    specs = (spec for shape in document.shapes for spec in shape.curves if spec.visible)
    colors = _FIRST_COLORS.split()
    curves = {(spec.scheme, colors[spec.color % len(colors)]) for spec in specs}
    for element in elements:
        known = _FIRST_VOCABULARY.get(element.tag)
        if known is None or not _own(element.attributes).keys() <= set(known.split()):
            return True
        if scheme := element.get("data-scheme"):
            as_stored = (scheme, element.get("stroke")) in curves and element.get("fill") == "none"
            if not as_stored or not _FIRST_CURVE_DATA.fullmatch(element.get("d")):
                return True
    return False
