"""Series on the page turned into shapes in the graph's own units."""

from dataclasses import replace

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Space
from curvecore.document.choices import SUGGESTION
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.figure.palette import CURVE_COLORS
from curvecore.graphs.axes.scales import AxisScale
from curvecore.graphs.curves.series import DrawnSeries
from curvecore.graphs.pdf.page import PageBox
from curvecore.numerics.polylines import thinned
from curvecore.schemes.space import space_option
from curvecore.tables.series.values import values_in_names

# Shares of the frame. Of the 0.1% that is promised, thinning takes most, and some goes to
# straightening the upright stretches of a function.
_THINNING, _STRAIGHTENING = 7e-4, 2.5e-4
_LEAST_STEP = 1e-6
# A PDF's coordinates are single-precision numbers.
_DIGITS = 7


def graph_shapes(
    series: list[DrawnSeries], frame: PageBox, x: AxisScale, y: AxisScale, labels: tuple[str, str]
) -> list[Shape]:
    """A family comes in the order of its values."""
    space = space_option(Space(x.log, y.log))
    corner, sides = np.array(frame[:2]), np.array([frame.width, frame.height])
    names = (labels[0] or "x", labels[1] or "y") if any(labels) else ()
    shapes: list[Shape] = []
    for name, value, own, part in _named_parts(series, labels[1]):
        shares, function = _prepared((part - corner) / sides, own, x.log or y.log)
        if function and x.slope < 0:
            shares = shares[::-1]
        places = corner + shares * sides
        columns = [scale.rounded_values(places[:, scale.axis], _DIGITS) for scale in (x, y)]
        options = {"space": space} if function and space else {}
        curves = [CurveSpec("linear", options, color=len(shapes) % CURVE_COLORS)]
        if function and not (np.diff(columns[0]) > 0).all():
            # Repeated readings at one x can be fitted, but not joined.
            curves = []
        mode = "function" if function else "parametric"
        points = np.column_stack(columns)
        shape = Shape.of(points, curves, name=name, mode=mode, labels=names, value=value)
        # Markers that the graph does not join are measurements, like those of a table.
        shapes.append(shape if own.style else replace(shape, choice=SUGGESTION))
    return shapes


def _named_parts(
    series: list[DrawnSeries], y_name: str
) -> list[tuple[str, float | None, DrawnSeries, Array]]:
    """Only the longest part of a curve carries its value, so that a family has each value once."""
    values = dict(zip(series, values_in_names([own.name for own in series])))
    if None not in values.values():
        series = sorted(series, key=lambda own: values[own] or 0.0)
    found, taken = [], set()
    counts = {"Curve": 0, "Points": 0}
    for own in series:
        name = own.name or (y_name if len(series) == 1 else "")
        if not name and own.companion and own.companion.name:
            name = f"{own.companion.name}, points"
        if not name:
            kind = "Curve" if own.style else "Points"
            counts[kind] += 1
            name = f"{kind} {counts[kind]}"
        value = None if own.companion and own.companion.name else values[own]
        for part in sorted(own.parts, key=lambda part: -PageBox.around(part).size):
            number, unique = 1, name
            while unique in taken:
                number += 1
                unique = f"{name} ({number})"
            taken.add(unique)
            found.append((unique, value, own, part))
            value = None
    return found


def _prepared(shares: Array, series: DrawnSeries, log: bool) -> tuple[Array, bool]:
    """The points to keep, as shares of the frame, and whether they are a function of x."""
    if series.style is None:
        return shares[np.argsort(shares[:, 0], kind="stable")], True
    if shares[-1, 0] < shares[0, 0]:
        shares = shares[::-1]
    shares = shares[np.r_[True, np.abs(np.diff(shares, axis=0)).max(axis=1) > 0]]
    if not series.marked:
        shares = thinned(shares, _THINNING)
    x = shares[:, 0]
    # The nearest x that never falls lies midway between the most so far and the least to come.
    ramp = _LEAST_STEP * np.arange(len(x))
    most, least = np.maximum.accumulate(x - ramp), np.minimum.accumulate((x - ramp)[::-1])[::-1]
    rising = (most + least) / 2 + ramp
    if np.abs(rising - x).max() <= _STRAIGHTENING:
        # A curve that reaches the frame must have a value there, and not start at −39.9999.
        if abs(rising[0]) < _STRAIGHTENING:
            rising[0] = min(rising[0], 0)
        if abs(rising[-1] - 1) < _STRAIGHTENING:
            rising[-1] = max(rising[-1], 1)
        return np.column_stack([rising, shares[:, 1]]), True
    return (_subdivided(shares) if log and not series.marked else shares), False


def _subdivided(shares: Array, longest: float = 0.01) -> Array:
    """A path has no log space, so on log axes its steps must be short to look straight."""
    counts = np.ceil(np.abs(np.diff(shares, axis=0)).max(axis=1) / longest).astype(int)
    steps = [np.linspace(a, b, n, endpoint=False) for a, b, n in zip(shares, shares[1:], counts)]
    return np.vstack([*steps, shares[-1:]])
