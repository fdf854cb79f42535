"""Taking the new content of a file into the series that were read from it."""

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import Any

import numpy as np

from curvecore.arrays import Indices
from curvecore.document import choices, edits
from curvecore.document.shape import Shape
from curvecore.errors import CurveError

# What the user may have set for each point, and what a new point gets.
_FOR_NEW_POINTS = {
    "excluded": False,
    "pinned": False,
    "locked": False,
    "weights": 1.0,
    "tangents": np.nan,
}


def reloaded(shapes: Sequence[Shape], fresh: Sequence[Shape]) -> tuple[tuple[Shape, ...], str]:
    """The shapes with the points of the freshly read series, and a sentence on what changed.

    Series are matched by `column`. Other shapes stay, and so does a series that the file has lost.
    New series come last.
    """
    by_column = {shape.column: shape for shape in fresh}
    result, lost = [], 0
    added = removed = changed = errors = 0
    for shape in shapes:
        if not shape.column or shape.column not in by_column:
            lost += bool(shape.column)
            result.append(shape)
            continue
        new = _in_mode_of(shape, by_column[shape.column])
        sources = _sources(shape, new)
        come = new.points[sources < 0, 0]
        gone = np.delete(shape.points[:, 0], sources[sources >= 0])
        corrected = min(int(np.isin(come, gone).sum()), int(np.isin(gone, come).sum()))
        changed += corrected
        added += len(come) - corrected
        removed += len(gone) - corrected
        if new.sigma is not None:
            kept = sources >= 0
            errors += shape.sigma is None or bool(
                (shape.sigma[sources[kept]] != new.sigma[kept]).any()
            )
        result.append(_carried(shape, new, sources))
    known = {shape.column for shape in shapes}
    newcomers = [shape for shape in fresh if shape.column not in known]
    first_color = max((shape.color for shape in shapes), default=-1) + 1
    result += [choices.recolored(shape, first_color + at) for at, shape in enumerate(newcomers)]
    counts = (
        (added, f"{_points(added)} added"),
        (changed, f"{_points(changed)} changed"),
        (removed, f"{_points(removed)} removed"),
        (errors, f"new errors in {errors:,} series"),
        (len(newcomers), f"{len(newcomers):,} new series"),
        (lost, f"{lost:,} series kept that the file no longer has"),
    )
    said = ", ".join(words for count, words in counts if count) or "no point has changed"
    return tuple(result), f"{said[0].upper()}{said[1:]}."


def _points(count: int) -> str:
    return f"{count:,} point{'' if count == 1 else 's'}"


def _in_mode_of(old: Shape, new: Shape) -> Shape:
    """A table that the user made a function, or closed, is so again where its points allow."""
    try:
        if old.closed:
            return edits.set_closed(new, True)
        if old.function and edits.x_order(old.points) and not edits.x_order(new.points):
            new = edits.sort_by_x(new)
        return edits.set_function_mode(new, old.function)
    except CurveError:
        return new


def _sources(old: Shape, new: Shape) -> Indices:
    """For each new point the old one with the same values, or -1. Repeats are matched in order."""
    places: dict[tuple[float, ...], deque[int]] = defaultdict(deque)
    for index, point in enumerate(map(tuple, old.points.tolist())):
        places[point].append(index)
    found = (places.get(point) for point in map(tuple, new.points.tolist()))
    return np.array([same.popleft() if same else -1 for same in found], dtype=np.intp)


def _carried(old: Shape, new: Shape, sources: Indices) -> Shape:
    matched = sources >= 0
    kept: dict[str, Any] = {"sigma": new.sigma}
    for name, default in _FOR_NEW_POINTS.items():
        own = getattr(old, name)
        if own is not None and matched.any():
            kept[name] = np.full((len(new), *own.shape[1:]), default, dtype=own.dtype)
            kept[name][matched] = own[sources[matched]]
    if new.sigma is None and old.sigma is not None and matched.all():
        kept["sigma"] = old.sigma[sources]
    x = new.points[:, 0]
    in_range = (
        old.fit_range is not None and ((old.fit_range[0] <= x) & (x <= old.fit_range[1])).any()
    )
    if len(old) == len(new):
        kept["curves"] = old.curves
    return edits.with_new_points(
        old,
        new.points,
        mode=new.mode,
        closed=new.closed,
        labels=old.labels if old.dimension == new.dimension else new.labels,
        x_is_date=new.x_is_date,
        extras=new.extras,
        extra_labels=new.extra_labels,
        fit_range=old.fit_range if in_range else None,
        **kept,
    )
