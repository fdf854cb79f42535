"""A shape as a record, and back."""

import numpy as np

from curvecore.analysis.source import Source
from curvecore.arrays import as_floats
from curvecore.document.origin import Origin
from curvecore.document.shape import PER_POINT, Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.kinds.records import (
    NAMED,
    NUMBER,
    NUMBERS,
    Record,
    as_whole,
    attributes,
    check_numbers,
    checked,
    make_tuples,
    read_each,
    within,
)
from curvecore.surfaces.lattice import Lattice

_SHAPE = {
    **NAMED,
    "mode": str,
    "closed": bool,
    "dimension": int,
    "x_is_date": bool,
    "reference": bool,
    "source": dict,
    "lattice": dict,
    "origin": dict,
    "value": NUMBER,
    "column": str,
    "choice": str,
    "color": int,
    "fit_range": list,
    **dict.fromkeys(("curves", "labels", "extra_labels"), list),
    **dict.fromkeys(("points", *PER_POINT), NUMBERS),
}
_CURVE = NAMED | {"scheme": str, "options": dict, "color": int, "outside": str, "role": str}
_NUMERIC_OPTIONS = ("params", "knot_vector", "knots", "derivatives")
_SOURCE = {
    "y": str,
    "x": str,
    "count": int,
    "nodes": str,
    "seed": int,
    "reference": bool,
} | dict.fromkeys(("start", "end", "noise"), NUMBER)
_LATTICE = {"kind": str} | dict.fromkeys(("low", "high", "nodes"), NUMBERS)
_ORIGIN = {
    "drawing": str,
    **dict.fromkeys(("element", "copy", "subpath", "duplicate"), int),
    "fill": str,
    "even_odd": bool,
    "stroke": str,
    "stroke_width": NUMBER,
}


def shape_record(shape: Shape) -> Record:
    record = _without_empty(attributes(shape, _SHAPE), "column", "choice", "color")
    record["curves"] = [
        _without_empty(attributes(spec, _CURVE), "role") | {"options": dict(spec.options)}
        for spec in shape.curves
    ]
    if shape.source is not None:
        record["source"] = attributes(shape.source, _SOURCE)
    if shape.lattice is not None:
        record["lattice"] = attributes(shape.lattice, _LATTICE)
    if shape.origin is not None:
        record["origin"] = _without_empty(attributes(shape.origin, _ORIGIN), "duplicate")
    return record


def _without_empty(record: Record, *keys: str) -> Record:
    """Keys that few shapes need are left out of the others."""
    return {key: value for key, value in record.items() if key not in keys or value}


def read_shape(record: object) -> Shape:
    given = checked(record, _SHAPE, "points")
    make_tuples(given, str, "labels", "extra_labels")
    points, dimension = as_floats(given.pop("points"), "points"), given.pop("dimension", None)
    if dimension is not None and not 1 <= dimension <= 10_000:
        raise CurveError('"dimension" must be from 1 to 10000')
    if not len(points):
        points = np.empty((0, dimension or 2))
        for name, width in (
            ("tangents", dimension or 2),
            ("locked", dimension or 2),
            ("extras", len(given.get("extra_labels", ()))),
        ):
            if name in given and not len(given[name]):
                given[name] = np.empty((0, width))
    if dimension is not None and points.shape[1:] != (dimension,):
        raise CurveError(f"each point must have {dimension} coordinates")
    check_numbers("fit_range", given.get("fit_range", []))
    given["curves"] = read_each(given, "curves", _curve)
    if "source" in given:
        given["source"] = within("source", _source, given["source"])
    if "lattice" in given:
        given["lattice"] = within("lattice", _lattice, given["lattice"])
    if "origin" in given:
        given["origin"] = within("origin", _origin, given["origin"])
    return Shape.of(points, **given)


def _curve(record: object) -> CurveSpec:
    given = checked(record, _CURVE, "scheme")
    given["options"] = {name: as_whole(value) for name, value in given.get("options", {}).items()}
    spec = CurveSpec(**given)
    for option in spec.entry.options:
        value = spec.options.get(option.name)
        if isinstance(value, tuple) and option.kind in _NUMERIC_OPTIONS:
            check_numbers(option.name, given["options"][option.name])
    return spec


def _source(record: object) -> Source:
    given = checked(record, _SOURCE, "y")
    for key in given.keys() & {"start", "end", "noise"}:
        given[key] = float(as_floats(given[key], key))
    return Source(**given)


def _lattice(record: object) -> Lattice:
    return Lattice(**checked(record, _LATTICE, *_LATTICE))


def _origin(record: object) -> Origin:
    return Origin(**checked(record, _ORIGIN, "drawing", "element"))


def curve_geometry(shape: Shape, spec: CurveSpec) -> Record:
    try:
        curve = shape.build_curve(spec)
    except CurveError as refusal:
        return {"problem": str(refusal)}
    record: Record = {"degree": curve.degree, "breaks": curve.breaks, "pieces": curve.pieces}
    return record if curve.weights is None else record | {"weights": curve.weights.T}
