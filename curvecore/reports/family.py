"""Families from tables and shapes, and the curve between two members as a shape."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from curvecore.analysis.family.blend import Family
from curvecore.analysis.family.choice import best_family
from curvecore.analysis.family.member import Member, curve_member, is_sweep, table_member
from curvecore.analysis.reading import y_at
from curvecore.arrays import Array, as_floats, as_points
from curvecore.document import edits
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.typed import rounded_text
from curvecore.errors import CurveError
from curvecore.numerics.polylines import needed_points
from curvecore.numerics.syntax import number_text
from curvecore.schemes.space import SPACES

# A curve that is kept as a shape is true to this share of its height, or to a quarter of the error.
_KEPT_TO = 1e-4
# A name shows about a thousandth of the span of the values: `rounded_text` shows a millionth.
_NAMED_TO = 1e3


def family(tables: Iterable[ArrayLike | Shape], values: ArrayLike | None = None) -> Family:
    """The curves between some that were measured at different values, such as speeds.

    The curves may end at different x, and have knees or peaks that move. They are aligned and
    blended in several ways, and the way that best predicts each inner curve from the others is
    taken.

    Parameters
    ----------
    tables : iterable of array_like, shape (n, 2), or of Shape
        Two or more, in any order. A shape gives its first shown curve, in that curve's logarithms
        if all agree on them. A table is interpolated, or smoothed if it plainly scatters.
        Excluded points are left out, and a curve ends where its fit's range does.
    values : array_like, shape (m,), optional
        One for each table. Without them, each shape gives its own `value`.

    Returns
    -------
    Family

    Raises
    ------
    CurveError
        If values are missing or repeated, or a table is no function y(x) of two or more points.

    Examples
    --------
    >>> import curvecore as cc
    >>> t = np.linspace(0, 1, 11)
    >>> speeds = [1, 2, 3, 4]
    >>> pump = cc.family([np.c_[n * t, n**2 * (1 - t**2)] for n in speeds], speeds)
    >>> round(float(pump(1.5, 2.5)), 3), pump.span(2.5)
    (4.0, (0.0, 2.5))
    """
    shapes = [_as_shape(table, k) for k, table in enumerate(tables)]
    if len(shapes) < 2:
        raise CurveError(f"a family needs two or more curves, not {len(shapes)}")
    numbers = _values(shapes, values)
    order = np.argsort(numbers)
    shapes = [shapes[k] for k in order]
    specs = [next((spec for spec in shape.curves if spec.visible), None) for shape in shapes]
    spaces = [SPACES[spec.options.get("space", "linear") if spec else "linear"] for spec in specs]
    sweeps = all(is_sweep(shape.points[:, 0]) for shape in shapes)
    members = []
    for shape, spec in zip(shapes, specs):
        try:
            members.append(_member(shape, spec, sweeps))
        except CurveError as refusal:
            raise refusal.about(shape.name) from None
    positive = np.all([(member.polyline > 0).all(axis=0) for member in members], axis=0)
    log_x = positive[0] and (sweeps or all(space.log_x for space in spaces))
    log_y = positive[1] and all(space.log_y for space in spaces)
    return best_family(members, numbers[order], bool(log_x), bool(log_y))


def _as_shape(table: ArrayLike | Shape, index: int) -> Shape:
    if not isinstance(table, Shape):
        name = f"table {index + 1}"
        table = Shape.of(as_points(table, name), name=name)
    if table.dimension != 2 or table.closed:
        raise CurveError(f"{table.name} is no function y(x), so it cannot be in a family")
    return table.bent


def _values(shapes: Sequence[Shape], given: ArrayLike | None) -> Array:
    if given is None:
        if lacking := [shape.name for shape in shapes if shape.value is None]:
            raise CurveError(f"{lacking[0]} has no value, such as a speed, to place it in a family")
        given = np.array([shape.value for shape in shapes])
    values = as_floats(given, "values")
    if values.shape != (len(shapes),):
        raise CurveError(f"values must be {len(shapes)} numbers, one for each curve")
    distinct, counts = np.unique(values, return_counts=True)
    if counts.max() > 1:
        twice = distinct[counts.argmax()]
        one, other = (shapes[k].name for k in np.flatnonzero(values == twice)[:2])
        raise CurveError(f"{one} and {other} have the same value, {twice:.12g}")
    return values


def _member(shape: Shape, spec: CurveSpec | None, log_x: bool) -> Member:
    """Over the points that are in use."""
    used = shape
    if shape.fit_weights is not None:
        used = edits.select_points(shape, np.flatnonzero(shape.fit_weights))
    x = np.unique(used.points[:, 0])
    if len(x) < 2:
        raise CurveError("a curve of a family needs points at two or more x")
    if spec is None:
        means = edits.average_repeats(used)
        weights = means.weights
        if means.sigma is not None:
            weights = (means.sigma.min() / means.sigma) ** 2 * (1 if weights is None else weights)
        return table_member(means.points, weights, log_x)
    # A fit leaves points out by itself, but an interpolant would go through them.
    source = shape if spec.entry.family == "fit" else used
    return curve_member(source.build_curve(source.curves[shape.curves.index(spec)]), x)


def exact_shape_between(found: Family, value: float, like: Shape) -> Shape:
    """The family's curve for a value as a polyline, with the axes of a member.

    Its name is that member's with the new number, as "2000 rpm" is from "1450 rpm".
    """
    name = rounded_text(value, float(np.ptp(found.values)) * _NAMED_TO)
    if like.value is not None:
        old = rf"(?<![\d.]){re.escape(number_text(like.value))}(?:\.0+)?(?![\d.])"
        renamed, count = re.subn(old, name, like.name.replace("−", "-"))
        name = renamed if count == 1 else name
    axes = {"labels": like.labels, "x_is_date": like.x_is_date}
    points = found.curve(value).points
    return Shape.of(points, ["linear"], name=name, mode="function", value=value, **axes)


def shape_between(found: Family, value: float, like: Shape) -> Shape:
    """As `exact_shape_between`, but smooth and of few points, so that it can be edited."""
    exact = exact_shape_between(found, value, like)
    x, y = exact.points.T
    allowed = np.fmax(_KEPT_TO * np.ptp(y), found.error / 4) + 1e-12 * np.abs(y).max()

    def through(kept: list[int]) -> Shape:
        return replace(exact.subset(np.array(kept)), curves=(CurveSpec("pchip"),))

    def misses(kept: list[int]) -> Array:
        missed: Array = np.abs(y_at(through(kept).build()[0], x) - y)
        return missed

    return through(needed_points(misses, len(x), allowed))
