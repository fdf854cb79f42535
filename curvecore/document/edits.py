"""Edits of a shape's points and list of curves. Each returns a new shape."""

from dataclasses import replace
from typing import Any

import numpy as np

from curvecore.analysis.source import Source
from curvecore.arrays import MOST_POINTS, Array, Indices, Mask, as_floats, as_points, frozen
from curvecore.document.carrying import translated
from curvecore.document.rows import Rows
from curvecore.document.shape import PER_POINT, Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError

_SIZED = ("params", "knot_vector", "derivatives")
# What a point has until it is given something else.
_PLAIN = {
    "tangents": np.nan,
    "weights": 1.0,
    "excluded": False,
    "pinned": False,
    "locked": False,
    "node_kinds": 0.0,
    "extras": 0.0,
    "sigma": 1.0,
}


def x_order(points: Array) -> int:
    """1 where x rises strictly, -1 where it falls strictly, else 0."""
    steps = np.diff(points[:, 0])
    if (steps > 0).all():
        return 1
    return -1 if (steps < 0).all() else 0


def is_kept_in_order(shape: Shape) -> bool:
    """Whether edits sort the points by x: a function's, unless they are only control points.

    The order of control points is part of their curve. Sorted, an easing becomes its opposite.
    """
    shown = [spec for spec in shape.curves if spec.visible]
    only_control = bool(shown) and all(spec.entry.family == "control" for spec in shown)
    return shape.function and shape.lattice is None and not only_control


def back_in_order(before: Shape, after: Shape, rows: Indices) -> tuple[Shape, Indices]:
    """An edited function in the order of x that it had, and where these rows have gone."""
    sense = x_order(before.points) if is_kept_in_order(before) else 0
    if not sense or x_order(after.points):
        return after, rows
    order = np.argsort(sense * after.points[:, 0], kind="stable")
    return select_points(after, order), np.argsort(order)[rows]


def place_points(shape: Shape, index: Indices, positions: Array) -> Shape:
    """These points at new positions, but for their locked coordinates."""
    positions = as_floats(positions, "coordinates")
    if shape.locked is not None:
        positions = np.where(shape.locked[index], shape.rows.take(index), positions)
    return replace(shape, rows=shape.rows.replaced(index, positions))


def free_offset(shape: Shape, index: Indices, offset: Array) -> Array:
    """For points that can only move together: no move along an axis on which one is locked."""
    if shape.locked is None:
        return offset
    return np.where(shape.locked[index].any(axis=0), 0.0, offset)


def is_locked(shape: Shape, row: int, axis: int) -> bool:
    if shape.locked is None or shape.lattice is not None or axis >= shape.dimension:
        return False
    return row < len(shape) and bool(shape.locked[row, axis])


class PointMover:
    """Moves some points of a shape. Those of a function in order of x stay in order.

    With `apart`, one that would land on another's x, as a pointer may by chance, stops just short.
    """

    def __init__(self, shape: Shape, index: Indices, apart: bool = False) -> None:
        self._apart = apart
        self.shape, self.index, self.origins = shape, index, shape.rows.take(index)
        self._sense = x_order(shape.points) if is_kept_in_order(shape) else 0
        self._keys = self._sense * shape.points[:, 0]

    def to(self, positions: Array) -> tuple[Shape, Indices]:
        """The shape with the points at these positions, and their indices in it."""
        if self.shape.locked is not None:
            positions = np.where(self.shape.locked[self.index], self.origins, positions)
        if self._moves_whole(positions):
            whole = translated(self.shape, positions[0] - self.origins[0])
            return replace(whole, rows=whole.rows.replaced(self.index, positions)), self.index
        shape = place_points(self.shape, self.index, positions)
        if not self._sense or (positions[:, 0] == self.origins[:, 0]).all():
            return shape, self.index
        landing = np.searchsorted(self._keys, self._sense * positions[:, 0])
        met = np.minimum(landing, len(self._keys) - 1)
        clash = (self._keys[met] == self._sense * positions[:, 0]) & (met != self.index)
        if self._apart and clash.any():
            gaps = np.abs(self._keys[met] - self._keys[np.abs(met - 1)])
            positions = positions.copy()
            positions[clash, 0] -= self._sense * gaps[clash] / 2
            shape = place_points(self.shape, self.index, positions)
        first = min(landing.min(), self.index.min())
        span = np.arange(first, max(landing.max(), self.index.max() + 1))
        rows = shape.rows.take(span)
        order = np.argsort(self._sense * rows[:, 0], kind="stable")
        if (order == span - first).all():
            return shape, self.index
        rows_in_order = shape.rows.replaced(span, rows.take(order, axis=0))
        if any(spec.options.get("derivatives") for spec in shape.curves):
            shape = select_points(shape, np.r_[:first, first + order, span[-1] + 1 : len(shape)])
        else:
            shape = _with_attached_in_order(shape, span, first + order)
        gone_to = np.empty_like(span)
        gone_to[order] = span
        return replace(shape, rows=rows_in_order), gone_to[self.index - first]

    def _moves_whole(self, positions: Array) -> bool:
        """Whether every point moves by the same step, to rounding."""
        if not len(self.index) == len(self.shape) > 1:
            return False
        steps = positions - self.origins
        sizes = np.abs(positions).max(axis=0) + np.abs(self.origins).max(axis=0)
        return bool(steps.any() and (np.ptp(steps, axis=0) <= 8 * np.spacing(sizes)).all())


def _with_attached_in_order(shape: Shape, span: Indices, source: Indices) -> Shape:
    """The tangents, weights and so on of the rows `span`, taken from the rows `source`."""
    changes: dict[str, Any] = {}
    for name in PER_POINT:
        if (array := getattr(shape, name)) is not None:
            moved = array.copy()
            moved[span] = array[source]
            changes[name] = frozen(moved)
    return replace(shape, **changes)


def select_points(shape: Shape, index: Indices) -> Shape:
    """Keep these points, in this order; options with an entry per point follow."""
    curves = []
    for spec in shape.curves:
        changes: dict[str, Any] = {}
        for option in spec.entry.options:
            if option.kind in _SIZED and (value := spec.options.get(option.name)):
                changes[option.name] = _selected(option.kind, value, index, shape)
        curves.append(spec.with_options(**changes) if changes else spec)
    return replace(shape.subset(index), curves=tuple(curves))


def _selected(kind: str, value: tuple[Any, ...], index: Indices, shape: Shape) -> Any:
    count = len(shape)
    if len(value) < count:
        return None
    if kind == "derivatives":
        return [value[at] for at in index]
    if kind == "params":
        return [*(value[at] for at in np.sort(index)), *value[count:]]
    degree, knots = len(value) - count - 1, list(value)
    if len(index) <= max(degree, 2):
        return None
    # Each point that goes takes the inner knot nearest to it.
    for gone in np.setdiff1d(np.arange(count), index)[::-1]:
        del knots[int(np.clip(gone + (degree + 1) // 2, degree + 1, len(knots) - degree - 2))]
    return knots


def delete_points(shape: Shape, index: Indices) -> Shape:
    return select_points(shape, np.delete(np.arange(len(shape)), index))


def insert_point(shape: Shape, at: int, position: Array) -> Shape:
    """A new point before index `at`; further columns and sigma take their neighbours' mean."""
    if len(shape) >= MOST_POINTS:
        raise CurveError(f"a shape holds at most {MOST_POINTS:,} points")
    fill: dict[str, Any] = dict(_PLAIN)
    for name in ("extras", "sigma"):
        if (array := getattr(shape, name)) is not None and len(shape):
            fill[name] = array[max(at - 1, 0) : at + 1].mean(axis=0)
    grown: dict[str, Any] = {
        name: np.insert(array, at, fill[name], axis=0)
        for name in PER_POINT
        if (array := getattr(shape, name)) is not None
    }
    curves = tuple(
        spec.with_options(
            **{
                option.name: _grown(option.kind, spec.options[option.name], at, len(shape))
                for option in spec.entry.options
                if option.kind in _SIZED and option.name in spec.options
            }
        )
        for spec in shape.curves
    )
    points = as_points(np.insert(shape.points, at, position, axis=0))
    return replace(shape, rows=Rows(points), curves=curves, **grown)


def append_points(shape: Shape, count: int) -> Shape:
    """So many more points, which go on in the steps of the last two."""
    if len(shape) + count > MOST_POINTS:
        raise CurveError(f"a shape holds at most {MOST_POINTS:,} points")
    grown = insert_point(shape, len(shape), next_point(shape, len(shape) - 1))
    if count == 1:
        return grown
    first = len(shape)
    step = next_point(replace(grown, closed=False), first) - grown.points[first]
    grown = grown.subset(np.minimum(np.arange(first + count), first))
    grown = replace(grown, curves=tuple(map(without_sized_options, grown.curves)))
    return place_points(
        grown, first + np.arange(count), grown.points[first] + np.arange(count)[:, None] * step
    )


def _grown(kind: str, value: tuple[Any, ...], at: int, count: int) -> Any:
    if len(value) < max(count, 2):
        return None
    if kind == "derivatives":
        return [*value[:at], [], *value[at:]]
    if kind == "params":
        padded = [3 * value[0] - 2 * value[1], *value, 3 * value[-1] - 2 * value[-2]]
        return [*value[:at], (padded[at] + padded[at + 1]) / 2, *value[at:]]
    # A new knot halves the nearest span that has any length.
    degree = len(value) - count - 1
    spans = [
        k for k in range(max(degree, 0), min(count, len(value) - 1)) if value[k] < value[k + 1]
    ]
    if not spans:
        return None
    k = min(spans, key=lambda span: abs(span - at - degree // 2 + 0.5))
    return [*value[: k + 1], (value[k] + value[k + 1]) / 2, *value[k + 1 :]]


def place_in_order(shape: Shape, position: Array) -> tuple[int, Array]:
    """Where a new point belongs among a function's points; just beside one that has its x."""
    sense, x = x_order(shape.points), shape.points[:, 0]
    at = int(np.searchsorted(sense * x, sense * position[0])) if sense else len(shape)
    if sense and at < len(shape) > 1 and x[at] == position[0]:
        gap = abs(x[at] - x[abs(at - 1)])
        position = np.array([x[at] - sense * gap / 2, position[1]])
    return at, position


def next_point(shape: Shape, after: int) -> Array:
    """A likely place for a point after this one: midway to the next, or one step further."""
    points = shape.points
    if after < len(points) - 1 or (shape.closed and len(points) > 2):
        middle: Array = (points[after] + points[(after + 1) % len(points)]) / 2
        return middle
    if len(points) > 1:
        onward: Array = 2 * points[-1] - points[-2]
        return onward
    return points[0] + np.eye(shape.dimension)[0] if len(points) else np.zeros(shape.dimension)


def set_per_point(shape: Shape, name: str, index: Indices, value: Any) -> Shape:
    """Set tangents (NaN for automatic), weights, sigma, exclusion, pins, locks or extras.

    Sigma is known for all points or for none, so the first that is given goes to the others too.
    """
    value, array = as_floats(value, name, gaps=name == "tangents"), getattr(shape, name)
    if name == "weights" and (value <= 0).any():
        raise CurveError("a weight must be above zero; exclude a point to leave it out of fits")
    if name == "sigma" and (value <= 0).any():
        raise CurveError("a known error must be above zero; pin a point to make fits meet it")
    if array is None:
        size = (len(shape), shape.dimension) if name in ("tangents", "locked") else len(shape)
        array = np.full(size, value.mean() if name == "sigma" else _PLAIN[name])
    array = array.copy()
    array[index] = value
    plain = np.array_equal(array, np.full_like(array, _PLAIN[name]), equal_nan=True)
    changes: dict[str, Any] = {name: frozen(array)}
    if plain and name not in ("extras", "sigma"):
        changes[name] = None
    return replace(shape, **changes)


def sort_by_x(shape: Shape) -> Shape:
    return select_points(shape, np.argsort(shape.points[:, 0], kind="stable"))


def has_repeated_x(shape: Shape) -> bool:
    return len(np.unique(shape.points[:, 0])) < len(shape)


def average_repeats(shape: Shape) -> Shape:
    """Sort by x, and replace the points of each x by their mean, so that fits stay as they were.

    A mean weighs as much as its points did together, or has the smaller sigma that they give it.
    Excluded points do not count, and where one is pinned, it stands for the others.
    """
    x, first, group = np.unique(shape.points[:, 0], return_index=True, return_inverse=True)

    def sums(values: Array | Mask) -> Array:
        return np.bincount(group, values).astype(float)

    weights = np.ones(len(shape)) if shape.weights is None else shape.weights
    used = weights > 0 if shape.excluded is None else (weights > 0) & ~shape.excluded
    unused = sums(used) == 0
    # An x whose points are all left out keeps their plain mean, and is left out itself.
    counted = used | unused[group]
    weights = np.where(weights > 0, weights, 1) * counted
    total, sigma = sums(weights), None
    if shape.sigma is not None:
        least = shape.sigma.min()
        precision = (least / shape.sigma) ** 2 * counted
        weights, sigma = weights * precision, least / np.sqrt(sums(precision))
        total = sums(weights) / sums(precision)
    pinned = None
    if shape.pinned is not None:
        pinned = sums(shape.pinned & counted) > 0
        weights = np.where(pinned[group], weights * shape.pinned, weights)

    def means(table: Array) -> Array:
        return np.column_stack([sums(weights * column) / sums(weights) for column in table.T])

    points = means(shape.points)
    points[:, 0] = x
    locked = None
    if shape.locked is not None:
        locked = np.column_stack([sums(column) > 0 for column in shape.locked.T])
    return replace(
        select_points(shape, first),
        rows=Rows(frozen(points)),
        extras=None if shape.extras is None else means(shape.extras),
        weights=None if shape.weights is None and len(np.unique(total)) < 2 else total,
        sigma=sigma,
        pinned=pinned,
        locked=locked,
        excluded=unused if unused.any() else None,
    )


def without_sized_options(spec: CurveSpec) -> CurveSpec:
    return spec.with_options(**{o.name: None for o in spec.entry.options if o.kind in _SIZED})


def with_new_points(shape: Shape, points: Array, **attributes: Any) -> Shape:
    """Other points altogether: what belonged to the old ones goes."""
    cleared: dict[str, Any] = dict.fromkeys(PER_POINT) | {"extra_labels": ()}
    cleared["curves"] = tuple(map(without_sized_options, shape.curves))
    return replace(shape, rows=Rows(as_points(points)), **cleared | attributes)


def sample_source(shape: Shape, source: Source) -> Shape:
    mode = "function" if source.x is None else "parametric"
    closed = shape.closed and source.x is not None
    return with_new_points(
        shape, source.sample(), source=source, mode=mode, closed=closed, x_is_date=False, labels=()
    )


def set_closed(shape: Shape, closed: bool) -> Shape:
    """Closing makes the shape parametric, and drops a last point that repeats the first."""
    if closed == shape.closed:
        return shape
    shape = set_function_mode(shape, False)
    if closed and len(shape) > 3 and (shape.points[0] == shape.points[-1]).all():
        shape = delete_points(shape, np.array([len(shape) - 1]))
    curves = tuple(map(without_sized_options, shape.curves))
    return replace(shape, closed=closed, curves=curves)


def set_function_mode(shape: Shape, function: bool) -> Shape:
    """A fit's knots are dropped, since they were places in t and would now be places in x."""
    if function == shape.function:
        return shape
    shape = set_closed(shape, False)
    curves = tuple(
        spec.with_options(
            **{o.name: None for o in spec.entry.options if o.kind in ("knots", "scale")}
        )
        for spec in shape.curves
    )
    return replace(shape, mode="function" if function else "parametric", curves=curves)


def add_curve(shape: Shape, spec: CurveSpec) -> Shape:
    """Append a curve with a colour and a name that no other one has."""
    colors, names = {s.color for s in shape.curves}, {s.label for s in shape.curves}
    color = min(set(range(len(colors) + 1)) - colors)
    name = spec.name
    if spec.label in names:
        numbered = (f"{spec.entry.label} {k}" for k in range(2, len(names) + 3))
        name = next(each for each in numbered if each not in names)
    return replace(shape, curves=(*shape.curves, replace(spec, color=color, name=name)))


def with_curve(shape: Shape, index: int, *new: CurveSpec) -> Shape:
    """Curve `index` replaced, or removed."""
    return replace(shape, curves=(*shape.curves[:index], *new, *shape.curves[index + 1 :]))
