"""A family: aligned members, blended across their values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from curvecore.analysis.family.alignment import (
    SLACK,
    Alignment,
    ends_of,
    heights_at,
    stations_of,
    x_of,
)
from curvecore.arrays import Array, Indices, as_floats, frozen
from curvecore.curve import Curve
from curvecore.errors import CurveError

# More stations than this would slow a slider, and show nothing more.
_MOST_STATIONS = 4000


class Method(NamedTuple):
    """How members are blended: by a cubic spline or by lines, and in which logarithms."""

    alignment: Alignment
    cubic: bool = False
    log_value: bool = False
    log_y: bool = False


@dataclass(frozen=True, eq=False)
class Family:
    """y as a function of x and of a value, such as a speed. Make one with `family`.

    Attributes
    ----------
    values : ndarray, shape (m,)
        Those of the given curves, rising.
    error : float
        The RMS error in y to expect midway between the given curves. It is NaN for two curves,
        since neither can be left out to try the method. For three, it may be far too large.
    reason : str
        The method that was chosen, and its error, in words.

    Examples
    --------
    >>> import curvecore as cc
    >>> lines = cc.family([[(0, 0), (1, v)] for v in (1, 2, 4)], [1, 2, 4])
    >>> lines([0.5, 2.0], 3).round(9)
    array([1.5, nan])
    """

    values: Array
    # The next three are piecewise cubics in the value, with coefficients (4, m - 1, k) from the
    # highest power down: the curve's least and greatest x, its marks, and its y at each station.
    ends: Array
    marks: Array
    heights: Array
    stations: Array
    # Which of x, y and the value those cubics hold, or take, as natural logarithms.
    log_x: bool = False
    log_y: bool = False
    log_value: bool = False
    error: float = np.nan
    reason: str = ""

    def __repr__(self) -> str:
        return f"<family of {len(self.values)} curves, {self.values[0]:g} to {self.values[-1]:g}>"

    def __call__(self, x: ArrayLike, value: ArrayLike) -> Array:
        """The y at each x and value.

        Parameters
        ----------
        x, value : array_like
            They are broadcast together.

        Returns
        -------
        ndarray
            NaN where the value is outside `values`, or x is beyond the ends of that value's curve.

        Examples
        --------
        >>> import curvecore as cc
        >>> lines = cc.family([[(0, 0), (1, 1)], [(0, 2), (1, 3)]], [10, 20])
        >>> lines(0.5, [10, 15, 25]).round(9)
        array([0.5, 1.5, nan])
        """
        given = as_floats(x, "x", gaps=True), as_floats(value, "value", gaps=True)
        try:
            at, value = np.broadcast_arrays(*given)
        except ValueError:
            shapes = " and ".join(str(each.shape) for each in given)
            raise CurveError(f"x and value have shapes {shapes}, which do not match") from None
        with np.errstate(all="ignore"):
            y = self._read(np.log(at.ravel()) if self.log_x else at.ravel(), value.ravel())
            return (np.exp(y) if self.log_y else y).reshape(at.shape)[()]

    def span(self, value: float) -> tuple[float, float]:
        """The least and the greatest x of the curve for a value.

        Parameters
        ----------
        value : float

        Returns
        -------
        (float, float)

        Raises
        ------
        CurveError
            If the value is outside `values`.

        Examples
        --------
        >>> import curvecore as cc
        >>> cc.family([[(0, 1), (2, 0)], [(0, 2), (4, 0)]], [1, 2]).span(1.5)
        (0.0, 3.0)
        """
        ends = _cubic(self.ends, *self._interval_of(value))
        low, high = (np.exp(ends) if self.log_x else ends).tolist()
        return low, high

    def curve(self, value: float) -> Curve:
        """The curve for one value: a function y(x) of many short, straight pieces.

        Parameters
        ----------
        value : float

        Returns
        -------
        Curve

        Raises
        ------
        CurveError
            If the value is outside `values`.

        Examples
        --------
        >>> import curvecore as cc
        >>> lines = cc.family([[(0, 0), (1, 1)], [(0, 2), (1, 3)]], [10, 20])
        >>> lines.curve(15)(0.5).round(9)
        array([0.5, 1.5])
        """
        place = self._interval_of(value)
        low, high = _cubic(self.ends, *place)
        x, y = x_of(self.stations, _cubic(self.marks, *place)), _cubic(self.heights, *place)
        slack = SLACK * (high - low)
        t = np.unique(np.r_[low, x[(x > low + slack) & (x < high - slack)], high])
        y = np.interp(t, x, y)
        t, first = np.unique(np.exp(t) if self.log_x else t, return_index=True)
        points = np.array([t, np.exp(y[first]) if self.log_y else y[first]])
        return Curve(t, np.array([points[:, :-1], points[:, 1:]]), function=True)

    def _interval_of(self, value: float) -> tuple[Indices, Array]:
        given, (low, high) = as_floats(value, "value"), self.values[[0, -1]]
        if given.ndim:
            raise CurveError("a curve takes one value")
        if not low <= given <= high:
            raise CurveError(
                f"{given:.12g} is outside the family, which is from {low:g} to {high:g}"
            )
        return self._intervals(given)

    def _intervals(self, value: Array) -> tuple[Indices, Array]:
        """The interval of `values` that each lies in, and how far into it."""
        index = np.searchsorted(self.values[1:-1], value, side="right")
        start = self.values[index]
        return index, np.log(value / start) if self.log_value else value - start

    def _read(self, x: Array, value: Array) -> Array:
        index, into = self._intervals(value)
        low, high = _cubic(self.ends, index, into[:, None]).T
        marks, rows = _cubic(self.marks, index, into[:, None]), np.arange(len(x))
        part = (x[:, None] > marks[:, 1:-1]).sum(axis=1)
        before, after = marks[rows, part], marks[rows, part + 1]
        station = np.clip(part + (x - before) / (after - before), 0, self.stations[-1])
        k = np.searchsorted(self.stations[1:-1], station)
        left, right = (np.polyval(self.heights[:, index, at], into) for at in (k, k + 1))
        share = (station - self.stations[k]) / (self.stations[k + 1] - self.stations[k])
        slack = SLACK * (high - low)
        inside = (x >= low - slack) & (x <= high + slack)
        inside &= (value >= self.values[0]) & (value <= self.values[-1])
        return np.where(inside, left + share * (right - left), np.nan)


def _cubic(coefficients: Array, index: Indices, into: Array) -> Array:
    a, b, c, d = coefficients[:, index]
    value: Array = ((a * into + b) * into + c) * into + d
    return value


def across(values: Array, rows: Array, method: Method) -> Array:
    """The coefficients of the piecewise cubic through one row for each value."""
    from scipy.interpolate import CubicSpline

    t = np.log(values) if method.log_value else values
    if method.cubic:
        return np.asarray(CubicSpline(t, rows).c, dtype=float)
    slopes = np.diff(rows, axis=0) / np.diff(t)[:, None]
    return np.array([0 * slopes, 0 * slopes, slopes, rows[:-1]])


def keeps_order(values: Array, method: Method) -> bool:
    """Whether the marks stay in order between the members, which a cubic does not promise."""
    gaps = across(values, np.diff(method.alignment.marks), method)
    widths = np.diff(np.log(values) if method.log_value else values)[:, None]
    into = widths * np.linspace(0, 1, 33)[:, None, None]
    return bool((_cubic(gaps, np.arange(len(widths)), into) > 0).all())


def blended(members: Sequence[Array], values: Array, method: Method, log_x: bool) -> Family:
    """The stations are those of the members' own points, so that the family holds each member."""
    marks = method.alignment.marks
    own = [stations_of(member[:, 0], m) for member, m in zip(members, marks)]
    stations = np.unique(np.concatenate(own).round(12))
    if len(stations) > _MOST_STATIONS:
        stations = stations[np.linspace(0, len(stations) - 1, _MOST_STATIONS).astype(int)]
    stations = np.union1d(stations, np.arange(marks.shape[1]))
    # Ends that have no part in the alignment may be ragged, and a cubic would swing through them.
    of_ends = method._replace(cubic=method.cubic and method.alignment.by_ends)
    return Family(
        frozen(values),
        frozen(across(values, ends_of(members), of_ends)),
        frozen(across(values, marks, method)),
        frozen(across(values, heights_at(members, marks, stations), method)),
        frozen(stations),
        log_x,
        method.log_y,
        method.log_value,
    )
