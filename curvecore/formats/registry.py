"""The list of export formats that need no Qt. Each module lists its own in `FORMATS`."""

from importlib import import_module

from curvecore.formats.format import Format

_MODULES = (
    "svg.figure",
    "csv.formats",
    "code.c",
    "code.python",
    "code.family",
    "xlsx",
    "css",
    "dxf.formats",
    "svg.drawing",
    "json.geometry",
    "selig",
)
FORMATS: dict[str, Format] = {
    entry.id: entry
    for name in _MODULES
    for entry in import_module(f"curvecore.formats.{name}").FORMATS
}
