"""The document with what its curves and surfaces evaluate to."""

from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.json.document import encode


def _write(export: Export) -> Output:
    return Output(encode(export.document, geometry=True))


_ABOUT = "The document, with each curve's pieces. An SVG's shapes are in pixels, with y up."
FORMATS = (Format("json", "JSON with geometry", ".json", _write, mime="text/plain", about=_ABOUT),)
