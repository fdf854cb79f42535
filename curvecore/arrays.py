"""Array types, and validation at the door."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from curvecore.errors import CurveError

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

# Lengths and curvatures multiply coordinates, and the products must stay finite.
LARGEST = 1e100
# In one shape, table or surface.
MOST_POINTS = 1_000_000


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def as_floats(values: object, name: str, *, gaps: bool = False, largest: float = LARGEST) -> Array:
    """Finite numbers as a read-only float64 array that the caller can no longer change.

    With `gaps`, NaN is allowed and stands for "not given".
    """
    settled = isinstance(values, np.ndarray) and not values.flags.writeable and values.base is None
    try:
        if np.iscomplexobj(values):  # type: ignore[arg-type]
            raise TypeError
        array = np.array(values, dtype=np.float64, copy=None if settled else True)
    except (TypeError, ValueError, OverflowError):
        raise CurveError(f"{name} must be real numbers, in rows of equal length") from None
    if array.size and not -largest <= array.min() <= array.max() <= largest:
        bad = np.abs(array) > largest if gaps else ~(np.abs(array) <= largest)
        if bad.any():
            where = f" (entry {np.argwhere(bad)[0][0] + 1})" if array.ndim else ""
            raise CurveError(
                f"{name} must be finite and within ±{largest:g}, not {array[bad][0]:g}{where}"
            )
    return frozen(array)


def as_points(values: object, name: str = "points") -> Array:
    """An (n, d) array with d >= 1. An empty list is no points in the plane."""
    points = as_floats(values, name)
    if points.shape == (0,):
        return points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] == 0:
        raise CurveError(f"{name} must have one row of coordinates each, not shape {points.shape}")
    return points


def norm(vectors: Array, axis: int = -1) -> Array:
    """Euclidean lengths; several times faster than `np.linalg.norm` on short rows."""
    rows = np.moveaxis(vectors, axis, -1)
    lengths: Array = np.sqrt(np.einsum("...k,...k->...", rows, rows))
    if lengths.max(initial=0) < 1e-140:
        # The squares of such small numbers have lost their digits.
        lengths = np.hypot.reduce(np.abs(rows), axis=-1)
    return lengths


def rms(values: Array) -> float:
    """The root mean square, even of values whose squares would overflow."""
    return float(np.hypot.reduce(np.abs(values), axis=None) / np.sqrt(values.size))


def rounded_by(value: float, scale: float, places: int = 0) -> float:
    """Rounded to the leading digit of a scale above zero, and so many places beyond it."""
    return round(value, places - int(np.floor(np.log10(scale))))


def unit(vectors: Array) -> Array:
    """Vectors (..., d) scaled to length 1; a zero vector stays zero."""
    lengths = norm(vectors)[..., None]
    return vectors / np.where(lengths > 0, lengths, 1)


def offsets_from_segments(points: Array, starts: Array, ends: Array) -> Array:
    """The vector to each point from the nearest place on its segment."""
    legs, offsets = ends - starts, points - starts
    lengths = norm(legs)[:, None]
    directions = np.divide(legs, lengths, out=np.zeros_like(legs), where=lengths > 0)
    along = np.clip((offsets * directions).sum(axis=1, keepdims=True), 0, lengths)
    found: Array = offsets - along * directions
    return found
