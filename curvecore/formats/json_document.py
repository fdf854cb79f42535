"""The document file: JSON with floats kept exactly."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from curvecore.document.document import Document
from curvecore.document.fields import SurfaceSpec
from curvecore.document.shape import CurveSpec, Shape
from curvecore.errors import CurveError
from curvecore.formats.disk import PathLike, naming, write_atomically
from curvecore.formats.record import Record, from_record, to_record


def save(document: Document, path: PathLike) -> None:
    """Write a document; if that fails, the old file is left whole."""
    write_atomically(path, encode(document))


def load(path: PathLike) -> Document:
    with naming(path):
        return decode(Path(path).read_bytes())


def encode(document: Document, geometry: bool = False) -> bytes:
    """With `geometry`, curves and surfaces also carry what they evaluate to."""
    record = to_record(document)
    if geometry:
        for shape, entry in zip(document.shapes, record["shapes"]):
            for spec, curve in zip(shape.curves, entry["curves"]):
                curve["geometry"] = _curve_geometry(shape, spec)
        for surface, entry in zip(document.surfaces, record.get("surfaces", ())):
            entry["geometry"] = _surface_geometry(surface)
    return (_text(record, "") + "\n").encode("ascii")


def decode(content: bytes | str) -> Document:
    if not content.strip():
        raise CurveError("the file is empty")
    try:
        record = json.loads(content)
    except UnicodeDecodeError:
        raise CurveError("not a Batten document: it is not text") from None
    except json.JSONDecodeError as error:
        cut = error.pos >= len(error.doc.rstrip()) - 5 or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if cut else f"not valid JSON ({error.msg.lower()})"
        raise CurveError(f"{cause} at line {error.lineno}") from None
    except RecursionError:
        raise CurveError("the JSON is nested too deeply to be a document") from None
    except ValueError:
        raise CurveError("the JSON holds a number that is too long") from None
    return from_record(record)


def _curve_geometry(shape: Shape, spec: CurveSpec) -> Record:
    try:
        curve = shape.build_curve(spec)
    except CurveError as refusal:
        return {"problem": str(refusal)}
    record: Record = {"degree": curve.degree, "breaks": curve.breaks, "pieces": curve.pieces}
    return record if curve.weights is None else record | {"weights": curve.weights.T}


def _surface_geometry(spec: SurfaceSpec) -> Record:
    try:
        surface = spec.fit()
    except CurveError as refusal:
        return {"problem": str(refusal)}
    knots = [axis.tolist() for axis in surface.knots]
    return {
        "degree": surface.degree,
        "knots": knots,
        "coefficients": surface.coefficients,
        "rms": surface.rms,
    }


def _text(value: Any, indent: str) -> str:
    """Indented JSON with each point on one line, so that files read well and diff well."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{json.dumps(key)}: {_text(entry, inner)}" for key, entry in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _text(entry, inner) for entry in value) + f"\n{indent}]"
    if not isinstance(value, np.ndarray):
        return json.dumps(value, allow_nan=False)
    text = json.dumps(value.tolist()).replace("NaN", "null")
    if value.ndim == 1 or not value.size:
        return text
    close, start = "]" * (value.ndim - 1), "[" * (value.ndim - 1)
    rows = text[1:-1].replace(f"{close}, {start}", f"{close},\n{inner}{start}")
    return f"[\n{inner}{rows}\n{indent}]"
