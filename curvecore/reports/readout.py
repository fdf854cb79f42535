"""Every shown curve at the cursor, as rows of text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from curvecore.analysis import reading
from curvecore.analysis.integrals import area, integral
from curvecore.analysis.reading import t_at_fraction
from curvecore.arrays import Array
from curvecore.curve import Curve, Space
from curvecore.document.dates import date_text
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.live.curves import LiveShape
from curvecore.reports.coefficients import fit_lines, piece_formulas
from curvecore.reports.rounded import Rounded
from curvecore.reports.wording import unit_of_x
from curvecore.schemes.space import in_data_x

_MOST_LISTED, _DIGITS = 50, 6
_CURVE = ("Curve", "The curves that are shown")


@dataclass(frozen=True, eq=False)
class Readout:
    """Rows are (index of the curve, its texts); places are (its colour, points on it)."""

    headers: list[tuple[str, str]]
    rows: list[tuple[int, list[str]]]
    places: list[tuple[int, Array]]


def _number(value: float, digits: int = _DIGITS) -> str:
    if not np.isfinite(value):
        return "∞" if np.isinf(value) else "–"
    return Rounded(f"{value + 0.0:.{digits}g}", value)


def _x_text(shape: Shape, x: float) -> str:
    if shape.x_is_date:
        return date_text(round(x, 3))
    return _number(x, 13 if abs(x) > 1e5 else _DIGITS)


def read_all(live: LiveShape, by: str, value: float) -> Readout:
    """`by` is "x", "y", or "t", for which the value is a fraction of each curve's domain."""
    shape, rows, places = live.shape, [], []
    for index, spec, curve in live.built():
        try:
            read = _inverse if by == "y" else _forward
            texts, points = read(shape, spec, curve.curve, by, value)
            places.append((spec.color, points))
        except CurveError as refusal:
            texts = [str(refusal)]
        rows.append((index, [spec.label, *texts]))
    return Readout([_CURVE, *_headers(shape, by)], rows, places)


def of_series(readouts: Sequence[tuple[int, Shape, Readout]]) -> Readout:
    """Those of several series as one, given each one's index. A row then stands for a series."""
    _, shape, widest = max(readouts, key=lambda entry: len(entry[2].headers))
    if len({each.axis_names[1] for _, each, _ in readouts}) > 1:
        headers = [
            (title.replace(shape.axis_names[1], "y"), help) for title, help in widest.headers
        ]
    else:
        headers = widest.headers
    rows = [
        (index, [each.name, *texts[1:]]) for index, each, own in readouts for _, texts in own.rows
    ]
    places = [place for _, _, own in readouts for place in own.places]
    return Readout([("Series", "The series that are shown"), *headers[1:]], rows, places)


def without_curvature(readout: Readout) -> Readout:
    """For a smooth curve that is held as many short lines, each of which is straight."""
    if readout.headers[-1][0] != "Curvature":
        return readout
    whole = len(readout.headers)
    rows = [(at, [*row[:-1], "–"] if len(row) == whole else row) for at, row in readout.rows]
    return replace(readout, rows=rows)


def read_integrals(live: LiveShape, start: float, end: float) -> Readout:
    """Each curve's integral of y by x, and its mean y."""
    shape, rows, unit = live.shape, [], unit_of_x(live.shape)
    for index, spec, curve in live.built():
        try:
            total = integral(curve.curve, start, end)
            texts = [
                _number(total / unit.seconds),
                _number(total / (end - start) if end != start else np.nan),
            ]
        except CurveError as refusal:
            texts = [
                "outside the data"
                if shape.x_is_date and reading.is_graph(curve.curve)
                else str(refusal)
            ]
        rows.append((index, [spec.label, *texts]))
    title = f"Integral, in y × {unit.name}s" if shape.x_is_date else "Integral"
    headers = [_CURVE, (title, "The shaded area; what lies below zero counts as negative")]
    return Readout(
        [*headers, (f"Mean {shape.axis_names[1]}", "The integral over the width")], rows, []
    )


def read_areas(live: LiveShape) -> Readout:
    """The area within each curve of a closed shape."""
    rows = []
    for index, spec, curve in live.built():
        inside = area(curve.curve)
        sense = {1: "anticlockwise", -1: "clockwise"}.get(np.sign(inside), "–")
        rows.append((index, [spec.label, _number(inside), sense]))
    help = (
        "Positive anticlockwise. Where the curve crosses itself, the loops count against each other"
    )
    return Readout([_CURVE, ("Area", help), ("Direction", "The way round that it runs")], rows, [])


def _headers(shape: Shape, by: str) -> list[tuple[str, str]]:
    names = shape.axis_names
    if by == "y":
        return [(f"Every {names[0]}", "Every place within the data where the curve has this value")]
    titles = []
    if by == "t":
        titles.append(("t", "Each curve is read at the same fraction of its own range of t"))
    titles += [(name, "The position on the curve") for name in (names[1:] if by == "x" else names)]
    titles += [
        (name, "A further column, carried by the same scheme") for name in shape.extra_labels
    ]
    if shape.x_is_date:
        # A curvature would mix the units of time and of y.
        return [*titles, (f"Slope per {unit_of_x(shape).name}", "How fast y changes")]
    if shape.dimension == 2:
        titles.append(("Slope", "dy/dx"))
    return [*titles, ("Curvature", "One over the radius; in the plane, positive when turning left")]


def _forward(
    shape: Shape, spec: CurveSpec, curve: Curve, by: str, value: float
) -> tuple[list[str], Array]:
    if by == "x":
        found = reading.read_at_x(curve, value, spec.outside if shape.function else "none")
    else:
        found = reading.read_at_t(curve, t_at_fraction(curve, value))
    if found is None:
        hint = "; see “Outside data” on the left" if shape.function else ""
        raise CurveError(f"outside the data{hint}")
    texts = []
    if by == "t":
        t = found.t or 0
        texts += [
            _x_text(shape, t) if curve.function else _number(t),
            _x_text(shape, found.position[0]),
        ]
    texts += map(_number, found.position[1:])
    if (riders := shape.riders(curve)) is not None:
        texts += map(
            _number, np.full(riders.dimension, np.nan) if found.t is None else riders(found.t)
        )
    if shape.dimension == 2 or shape.x_is_date:
        texts.append(_number(found.slope * unit_of_x(shape).seconds))
    if not shape.x_is_date:
        texts.append(_number(found.curvature))
    return texts, found.position[None]


def _inverse(
    shape: Shape, _: CurveSpec, curve: Curve, by: str, y: float
) -> tuple[list[str], Array]:
    spans = reading.x_at(curve, y)
    texts = [
        f"{_x_text(shape, low)} to {_x_text(shape, high)}" if high > low else _x_text(shape, low)
        for low, high in spans[:_MOST_LISTED]
    ]
    more = f" … {len(spans):,} in all" if len(spans) > _MOST_LISTED else ""
    points = np.array([(x, y) for span in spans for x in span]).reshape(-1, 2)
    return [texts[0] if len(texts) == 1 else ";  ".join(texts) + more or "none"], points


def coefficients_text(live: LiveShape, index: int, by: str, value: float) -> str:
    """What a fit found; and for a curve with no equation, its piece at the cursor."""
    shown = {at: (spec, curve.curve) for at, spec, curve in live.built()}
    if index not in shown:
        return "Select a curve that is shown to see its coefficients."
    spec, curve = shown[index]
    lines = fit_lines(live.shape, curve)
    t = t_at_fraction(curve, value) if by == "t" else None
    if by == "x" and reading.is_graph(curve):
        t = float(reading.t_at_x(curve, np.array([value]))[0])
    if t is not None and not (curve.fit and curve.fit.equation):
        lines += ["", *_piece_lines(live.shape, spec, curve, t)]
    return "\n".join(lines).strip() or "Read at an x or a t to see the piece there."


def _piece_lines(shape: Shape, spec: CurveSpec, curve: Curve, t: float) -> list[str]:
    """In logarithms, the piece that was built, and not one of those that only carry it."""
    curve, space = curve.logarithms or (curve, Space())
    piece = int(curve.locate(np.log([t]) if space.log_x else np.array([t]))[0][0])
    start, end = curve.breaks[piece : piece + 2].tolist()
    title = f"{spec.label}, piece {piece + 1:,} of {curve.piece_count:,}"
    name = in_data_x("x", space) if curve.function else "t"
    if shape.x_is_date and curve.function and not space.log_x:
        unit = unit_of_x(shape)
        # The same piece, as a function of the time since its start.
        part = curve.part(piece, piece + 1)
        part = replace(part, breaks=(part.breaks - start) / unit.seconds)
        span = f"from {date_text(start)} to {date_text(end)}"
        heading = f"{title}, {span}, with x in {unit.name}s since its start:"
        formulas = piece_formulas(shape, part, 0)
    else:
        span = f"for {start:.12g} ≤ {name} ≤ {end:.12g}"
        heading = f"{title}, {span}, in powers of ({name} − start):"
        formulas = [
            each.replace("x", in_data_x("x", space)) for each in piece_formulas(shape, curve, piece)
        ]
    return [heading, *(each.replace("y", "ln(y)", 1) if space.log_y else each for each in formulas)]
