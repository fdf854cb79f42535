"""The DXF export: which shapes go out, in what unit, and what there is to say about it."""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.disk import one_line
from curvecore.document.document import Document
from curvecore.document.units import conversion
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure, Stroke
from curvecore.figure.palette import curve_color
from curvecore.figure.viewport import box_around
from curvecore.formats.dxf.writer import DxfWriter
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.shown import Shown, shown_shapes
from curvecore.formats.svg.xml import parse_svg
from curvecore.formats.wording import quoted_names
from curvecore.reports.wording import counted
from curvecore.schemes.options import Option

_ADD = {"exact": DxfWriter.add_exact, "cubic": DxfWriter.add_cubics, "arcs": DxfWriter.add_arcs}
# The tolerance where none is given, as a share of the drawing's size, rounded down.
_TOLERANCE = 1e-4


class _Layer(NamedTuple):
    name: str
    color: int
    curve: Curve


def _write(export: Export) -> Output:
    notes: list[str] = []
    shapes, entities = _shapes(export, notes), export.options["entities"]
    unit = _unit(export.document, export.options["units"], notes)
    factor = conversion(export.document.unit, unit)
    layers = [
        _Layer(
            shape.name if len(curves) == 1 else f"{shape.name} - {spec.label}",
            spec.color,
            _scaled(curve, factor),
        )
        for shape, curves in shapes
        for spec, curve in curves
    ]
    low, high = _box([corner for layer in layers for corner in layer.curve.bounds])
    tolerance = export.options["tolerance"]
    if tolerance is None:
        # By the points, since a curve of high degree can swing very far from them.
        ends = (np.min, np.max)
        box = _box([end(shape.bent.points, axis=0) for shape, _ in shapes for end in ends])
        tolerance = _usual_tolerance(factor * (box[1] - box[0]))
    elif not tolerance > 0:
        raise CurveError("the tolerance must be above zero")
    writer, misread, specks = DxfWriter(unit), list[str](), list[str]()
    for name, color, curve in layers:
        writer.start_layer(name, color)
        before = len(writer.space)
        _ADD[entities](writer, curve, tolerance)
        if len(writer.space) == before:
            specks.append(name)
        elif entities == "exact" and _is_misread(curve):
            misread.append(name)
    if specks:
        notes.append(f"Left out {quoted_names(specks)}, of no length.")
    if misread:
        notes.append(
            f"LibreCAD and Inkscape misread or drop splines with weights, corners or a degree "
            f"other than 3, as in {quoted_names(misread)}; for them, choose cubic entities."
        )
    content = writer.content(low, high)
    kinds = Counter(entity.dxftype().removeprefix("LW").lower() for entity in writer.space)
    sides = " × ".join(f"{side:.6g}" for side in np.trim_zeros(high - low, "b")) or "0"
    summary = f"{', '.join(counted(n, kind) for kind, n in kinds.items())} on "
    summary += f"{counted(len(layers), 'layer')}, {sides} {unit or 'without a unit'}"
    summary += "." if entities == "exact" else f", within {tolerance:g} {unit}".rstrip() + "."
    text = content.decode()
    preview = text[text.index("\nENTITIES\n") + 1 :]
    return Output(content, summary, tuple(notes), preview, lambda: _plan(layers, unit))


def _is_from_cad(export: Export) -> bool:
    is_measured = export.document.unit and not export.document.drawing
    return bool(is_measured) or export.title.lower().endswith(".dxf")


def _plan(layers: list[_Layer], unit: str) -> Figure:
    """The curves from above, in the file's unit."""
    flat = [layer.curve.transformed(np.eye(2, layer.curve.dimension)) for layer in layers]
    marks = [Stroke(curve, curve_color(layer.color)) for curve, layer in zip(flat, layers)]
    box = box_around(np.concatenate([curve.points for curve in flat]), 0.1)
    x, y = (f"{name} ({unit})" if unit else name for name in "xy")
    return Figure(tuple(marks), lambda: box, (x, y), equal_aspect=True)


def _shapes(export: Export, notes: list[str]) -> list[Shown]:
    shape = export.shape
    if shape.dimension > 3:
        raise CurveError(
            f"DXF holds up to 3 coordinates, and {one_line(shape.name)} has {shape.dimension}"
        )
    if export.one_curve:
        others = [
            other.name
            for other in export.document.shapes
            if other is not shape and other.visible and not other.reference and len(other)
        ]
        if others:
            notes.append(f"Only one curve was chosen, so this leaves out {quoted_names(others)}.")
        return [Shown(shape, export.curves())]
    shapes = [each for each in shown_shapes(export, (1, 2, 3), notes) if each.curves]
    if not shapes and export.built(export.focus.item):
        # Nothing is shown, so the shape that is meant goes out although it is hidden.
        return [Shown(shape, export.curves())]
    if not shapes:
        raise export.nothing_shown()
    return shapes


def _unit(document: Document, chosen: str, notes: list[str]) -> str:
    """That of the file; empty for none."""
    if chosen not in ("auto", "same"):
        if not document.unit:
            notes.append(f"The points have no size of their own, so 1 is written as 1 {chosen}.")
        return chosen
    if document.unit != "px":
        return document.unit
    root = parse_svg(document.drawing, [])[0] if document.drawing else None
    sides = [root.get(side).lower() for side in ("width", "height")] if root else []
    real = ""
    if any(side.endswith("in") for side in sides):
        real = "in"
    elif any(side.endswith(("mm", "cm", "q", "pt", "pc")) for side in sides):
        real = "mm"
    if chosen == "auto":
        return real
    if real:
        notes.append(
            f"The numbers are pixels, 96 to the inch; for real size, set the units to {real}."
        )
    return ""


def _scaled(curve: Curve, factor: float) -> Curve:
    """In the file's unit, with two or three coordinates."""
    if factor == 1 and curve.dimension > 1:
        return curve
    scaled = curve.transformed(factor * np.eye(max(curve.dimension, 2), curve.dimension))
    if curve.spline is None or curve.dimension == 1:
        return scaled
    return replace(scaled, spline=replace(curve.spline, points=factor * curve.spline.points))


def _box(corners: list[Array]) -> tuple[Array, Array]:
    """In space, round points of up to three coordinates."""
    points = np.array([np.pad(corner, (0, 3 - len(corner))) for corner in corners])
    return points.min(axis=0), points.max(axis=0)


def _usual_tolerance(sides: Array) -> float:
    """Of the shorter side, so that a long, low graph keeps its shape."""
    size = max(float(sides[:2].min()), 1e-2 * float(sides.max())) or 1.0
    return float(f"1e{math.floor(math.log10(_TOLERANCE * size))}")


def _is_misread(curve: Curve) -> bool:
    if curve.degree != 3 or curve.weights is not None:
        return True
    arriving, leaving = (curve.net[3] - curve.net[2])[:, :-1], (curve.net[1] - curve.net[0])[:, 1:]
    lengths = np.linalg.norm(arriving, axis=0) * np.linalg.norm(leaving, axis=0)
    return bool(((arriving * leaving).sum(axis=0) < (1 - 1e-6) * lengths).any())


_OPTIONS = (
    Option(
        "entities",
        "Entities",
        "choice",
        "exact: one spline for each curve, as it is; cubic: polylines, circles and plain cubic "
        "splines, which every program reads; arcs: polylines with tangent arcs, for cutters",
        "exact",
        tuple(_ADD),
        titles=("Exact splines", "Lines and cubic splines", "Lines and arcs"),
    ),
    Option(
        "tolerance",
        "Tolerance",
        "value",
        "How far cubics or arcs may lie from the curve, in the units of the DXF",
        high=1e100,
        when=("entities", ("cubic", "arcs")),
    ),
    Option(
        "units",
        "Units",
        "choice",
        "The units of the DXF. A drawing keeps its real size; points that have none keep their "
        "numbers. auto: the drawing's own; same: the numbers as they are in Batten",
        "same",
        ("auto", "mm", "cm", "m", "in", "ft", "same"),
        titles=("As opened", "Millimetres", "Centimetres", "Metres", "Inches", "Feet", "Unscaled"),
    ),
)

FORMATS = (
    Format(
        "dxf",
        "DXF for CAD",
        ".dxf",
        _write,
        _OPTIONS,
        chooses_curve=True,
        has_own_axes=True,
        starts_on_all=True,
        suits=lambda export: export.has_curves,
        preferred=_is_from_cad,
        dialog_options=lambda _: {"entities": "cubic", "units": "auto"},
        about="Each shape is a layer. In DXF y points up, so the page of an SVG lies below y = 0.",
    ),
)
