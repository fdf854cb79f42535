"""A document as plain dictionaries, lists and arrays, and back. JSON and snapshots share it."""

from collections.abc import Callable
from dataclasses import asdict, fields
from typing import Any, TypeAlias, TypeVar

import numpy as np

from curvecore.analysis.hyperplanes import Line, Plane, Probe
from curvecore.analysis.source import Source
from curvecore.arrays import as_floats
from curvecore.document.document import Document, View
from curvecore.document.fields import Cell, SurfaceSpec
from curvecore.document.shape import CurveSpec, Shape
from curvecore.errors import CurveError
from curvecore.fields.lattice import Lattice

VERSION = 1
MOST_POINTS = 1_000_000
Record: TypeAlias = dict[str, Any]
T = TypeVar("T")

# MIGRATIONS[k] takes a record of version k + 1 to version k + 2.
MIGRATIONS: tuple[Callable[[Record], Record], ...] = ()

_LIST = (list, np.ndarray)
_NUMBER = (int, float)
_NAMED = {"name": str, "visible": bool}
_DOCUMENT = {"format": str, "version": int, "view": dict} | dict.fromkeys(
    ("shapes", "probes", "cells", "surfaces"), list
)
_SHAPE = (
    _NAMED
    | {
        "mode": str,
        "closed": bool,
        "dimension": int,
        "x_is_date": bool,
        "source": dict,
        "lattice": dict,
    }
    | dict.fromkeys(("curves", "labels", "extra_labels"), list)
    | dict.fromkeys(("points", "tangents", "weights", "excluded", "extras"), _LIST)
)
_CURVE = _NAMED | {"scheme": str, "options": dict, "color": int, "outside": str}
_SOURCE = {
    "y": str,
    "x": str,
    "count": int,
    "nodes": str,
    "seed": int,
    "reference": bool,
} | dict.fromkeys(("start", "end", "noise"), _NUMBER)
_LATTICE = {"kind": str} | dict.fromkeys(("low", "high", "nodes"), _LIST)
_CELL = _NAMED | dict.fromkeys(("corners", "values", "point"), _LIST)
_SURFACE = _NAMED | {
    "samples": _LIST,
    "grid": list,
    "basis": str,
    "size": list,
    "degree": int,
    "labels": list,
}
_TYPE_NAMES = {
    str: "text",
    bool: "true or false",
    int: "a whole number",
    dict: "an object",
    _NUMBER: "a number",
}


def to_record(document: Document) -> Record:
    record: Record = {
        "format": "batten",
        "version": VERSION,
        "view": asdict(document.view),
        "probes": [
            _attributes(probe, [f.name for f in fields(probe)]) for probe in document.probes
        ],
        "shapes": [_shape_record(shape) for shape in document.shapes],
    }
    if document.cells:
        record["cells"] = [_attributes(cell, _CELL) for cell in document.cells]
    if document.surfaces:
        record["surfaces"] = [_attributes(surface, _SURFACE) for surface in document.surfaces]
    return record


def _attributes(value: object, names: Any) -> Record:
    found = {name: getattr(value, name) for name in names}
    return {name: entry for name, entry in found.items() if entry is not None}


def _shape_record(shape: Shape) -> Record:
    record = _attributes(shape, _SHAPE)
    record["curves"] = [
        _attributes(spec, _CURVE) | {"options": dict(spec.options)} for spec in shape.curves
    ]
    if shape.source is not None:
        record["source"] = _attributes(shape.source, _SOURCE)
    if shape.lattice is not None:
        record["lattice"] = _attributes(shape.lattice, _LATTICE)
    return record


def from_record(record: object) -> Document:
    if not isinstance(record, dict) or record.get("format") != "batten":
        raise CurveError('not a Batten document: it lacks "format": "batten"')
    version = record.get("version")
    if type(version) is not int or version < 1:
        raise CurveError('its "version" must be a whole number from 1 up')
    if version > VERSION:
        raise CurveError(
            f"saved by a newer Batten (format version {version}; this one reads up to {VERSION})"
        )
    for migrate in MIGRATIONS[version - 1 :]:
        record = migrate(record)
    given = _checked(record, _DOCUMENT)
    view = _checked(given.get("view", {}), {f.name: bool for f in fields(View)})
    return Document(
        _each(given, "shapes", _shape),
        _each(given, "probes", _probe),
        View(**view),
        _each(
            given, "cells", lambda cell: Cell(**_checked(cell, _CELL, "corners", "values", "point"))
        ),
        _each(given, "surfaces", _surface),
    )


def _checked(record: object, kinds: Any, *required: str) -> Record:
    """Only known keys with values of the right type; null stands for a missing key."""
    if not isinstance(record, dict):
        raise CurveError("must be an object")
    given = {key: value for key, value in record.items() if value is not None and key != "geometry"}
    for key, value in given.items():
        if key not in kinds:
            # Skipping it would lose it at the next save.
            raise CurveError(f"unknown key {key!r:.40}")
        kind = kinds[key]
        if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
            raise CurveError(f'"{key}" must be {_TYPE_NAMES.get(kind, "a list")}')
    for key in required:
        if key not in given:
            raise CurveError(f'"{key}" is missing')
    return given


def _each(record: Record, key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
    found = []
    for number, entry in enumerate(record.get(key, []), 1):
        try:
            found.append(read(entry))
        except CurveError as refusal:
            raise CurveError(f"{key[:-1]} {number}: {refusal}") from None
    return tuple(found)


def _tuples(record: Record, kind: type, *keys: str) -> None:
    for key in keys:
        if key in record:
            if any(type(entry) is not kind for entry in record[key]):
                raise CurveError(f'each entry of "{key}" must be {_TYPE_NAMES[kind]}')
            record[key] = tuple(record[key])


def _shape(record: object) -> Shape:
    given = _checked(record, _SHAPE, "points")
    _tuples(given, str, "labels", "extra_labels")
    points, dimension = as_floats(given.pop("points"), "points"), given.pop("dimension", None)
    if dimension is not None and not 1 <= dimension <= 10_000:
        raise CurveError('"dimension" must be from 1 to 10000')
    if not len(points):
        points = np.empty((0, dimension or 2))
        for name, width in (
            ("tangents", dimension or 2),
            ("extras", len(given.get("extra_labels", ()))),
        ):
            if name in given and not len(given[name]):
                given[name] = np.empty((0, width))
    if dimension is not None and points.shape[1:] != (dimension,):
        raise CurveError(f"each point must have {dimension} coordinates")
    given["curves"] = _each(given, "curves", lambda c: CurveSpec(**_checked(c, _CURVE, "scheme")))
    if "source" in given:
        given["source"] = Source(**_checked(given["source"], _SOURCE, "y"))
    if "lattice" in given:
        given["lattice"] = Lattice(**_checked(given["lattice"], _LATTICE, *_LATTICE))
    return Shape.of(points, **given)


def _probe(record: object) -> Probe:
    kind = Plane if isinstance(record, dict) and "normal" in record else Line
    names = [f.name for f in fields(kind)]
    probe: Probe = kind(**_checked(record, dict.fromkeys(names, list), *names))
    return probe


def _surface(record: object) -> SurfaceSpec:
    given = _checked(record, _SURFACE, "samples")
    _tuples(given, int, "grid", "size")
    _tuples(given, str, "labels")
    return SurfaceSpec(**given)
