"""A document as plain dictionaries, lists and arrays, and back. JSON and snapshots share it."""

import base64
from collections.abc import Callable
from dataclasses import fields

from curvecore.analysis.hyperplanes import Line, Plane, Probe
from curvecore.arrays import MOST_POINTS
from curvecore.document.document import Document, View
from curvecore.document.underlay import Underlay, png_size
from curvecore.errors import CurveError
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.pixels import check_pixel_count
from curvecore.kinds.records import (
    Record,
    as_whole,
    attributes,
    check_numbers,
    checked,
    read_each,
    within,
)
from curvecore.kinds.registry import KINDS, kind_of

VERSION = 3

# To change the format, raise VERSION and append a migration: MIGRATIONS[k] takes a record of
# version k + 1 to k + 2. The documents in tests/curvecore/formats/saved/ must keep opening.
MIGRATIONS: tuple[Callable[[Record], Record], ...] = (
    # Versions 2 and 3 only add keys, each of which may be left out.
    lambda record: record,
    lambda record: record,
)

# Keys that hold text, and are written only when there is some.
_TEXTS = ("note", "title", "unit", "workspace")
_DOCUMENT = {
    "$schema": str,
    "format": str,
    "version": int,
    **dict.fromkeys(_TEXTS, str),
    "drawing": str,
    "underlay": dict,
    "view": dict,
    "probes": list,
    **dict.fromkeys(KINDS, list),
}
_VIEW = {f.name: bool for f in fields(View)}
_PROBES = {kind: {f.name: list for f in fields(kind)} for kind in (Line, Plane)}
_UNDERLAY_NUMBERS = dict.fromkeys(("frame", "x", "y"), list)
_UNDERLAY_FLAGS = dict.fromkeys(("log_x", "log_y", "graph", "visible"), bool)


def to_record(document: Document, geometry: bool = False) -> Record:
    """With `geometry`, curves and surfaces also carry what they evaluate to."""
    record: Record = {
        "format": "batten",
        "version": VERSION,
        "view": attributes(document.view, _VIEW),
        "probes": [attributes(probe, _PROBES[type(probe)]) for probe in document.probes],
        "shapes": [],
    }
    if document.schema:
        record = {"$schema": document.schema, **record}
    record |= {key: getattr(document, key) for key in _TEXTS if getattr(document, key)}
    for item in document.items:
        entry = kind_of(item).to_record(item)
        if geometry:
            kind_of(item).add_geometry(item, entry)
        record.setdefault(item.key, []).append(entry)
    if document.drawing:
        record["drawing"] = document.drawing
    if document.underlay:
        record["underlay"] = _underlay_record(document.underlay)
    return record


def check_size(document: Document) -> None:
    if any(kind_of(item).vertex_count(item) > MOST_POINTS for item in document.items):
        raise CurveError(f"a shape or surface has more than the limit of {MOST_POINTS:,} points")


def from_record(record: object) -> Document:
    if not isinstance(record, dict) or record.get("format") != "batten":
        raise CurveError('not a Batten document: it lacks "format": "batten"')
    version = as_whole(record.get("version"))
    if type(version) is not int or version < 1:
        raise CurveError('its "version" must be a whole number from 1 up')
    if version > VERSION:
        raise CurveError(
            f"saved by a newer Batten (format version {version}; this one reads up to {VERSION})"
        )
    for migrate in MIGRATIONS[version - 1 :]:
        record = migrate(record)
    given = checked(record, _DOCUMENT)
    view = within("view", lambda entry: checked(entry, _VIEW), given.get("view", {}))
    items: Record = {key: read_each(given, key, kind.from_record) for key, kind in KINDS.items()}
    underlay = (
        within("underlay", _read_underlay, given["underlay"]) if "underlay" in given else None
    )
    return Document(
        probes=read_each(given, "probes", _probe),
        view=View(**view),
        schema=given.get("$schema", ""),
        **{key: given.get(key, "") for key in _TEXTS},
        drawing=given.get("drawing", ""),
        underlay=underlay,
        **items,
    )


def _probe(record: object) -> Probe:
    kind = Plane if isinstance(record, dict) and "normal" in record else Line
    given = checked(record, _PROBES[kind], *_PROBES[kind])
    for key, coordinates in given.items():
        check_numbers(key, coordinates)
    probe: Probe = kind(**given)
    return probe


def _underlay_record(underlay: Underlay) -> Record:
    record = attributes(underlay, _UNDERLAY_NUMBERS | _UNDERLAY_FLAGS)
    record["frame"] = [list(corner) for corner in underlay.frame]
    return record | {"png": base64.b64encode(underlay.png).decode()}


def _read_underlay(record: object) -> Underlay:
    given = checked(
        record, {"png": str, **_UNDERLAY_NUMBERS, **_UNDERLAY_FLAGS}, "png", *_UNDERLAY_NUMBERS
    )
    try:
        png = base64.b64decode(given["png"], validate=True)
    except ValueError:
        png = b""
    size = png_size(png)
    if size is None:
        raise CurveError('its "png" is damaged; delete the key "underlay" to open the rest')
    check_pixel_count(*size)
    for key in _UNDERLAY_NUMBERS:
        check_numbers(key, given[key])
    flags = {key: given[key] for key in _UNDERLAY_FLAGS if key in given}
    logs = flags.get("log_x", False), flags.get("log_y", False)
    axes = Calibration(given["frame"], given["x"], given["y"], *logs)
    return Underlay(png, tuple((x, y) for x, y in axes.frame.tolist()), axes.x, axes.y, **flags)
