"""The one form that every scheme yields: Bézier pieces, rational where weighted."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, Indices, Mask, as_floats, frozen
from curvecore.curve.fit import Fit
from curvecore.errors import CurveError
from curvecore.numerics import bernstein, bspline
from curvecore.numerics.bernstein import is_uneven, rational_derivative
from curvecore.numerics.bspline import BSpline, spline_of

if TYPE_CHECKING:
    from scipy.interpolate import BPoly

SMOOTH = math.inf
_BLOCK = 8192
_MOST_GATHERED = 2_000_000


class Space(NamedTuple):
    """Which coordinates a scheme is given as natural logarithms."""

    log_x: bool = False
    log_y: bool = False

    @property
    def description(self) -> str:
        return f"{'ln(y)' if self.log_y else 'y'} against {'ln(x)' if self.log_x else 'x'}"

    def logged(self, dimension: int) -> Mask:
        """A flag for each coordinate. Every coordinate after the first counts as a y."""
        return np.array([self.log_x] + [self.log_y] * (dimension - 1))


class Logarithms(NamedTuple):
    """The curve that a scheme built on the logarithms of the points."""

    curve: "Curve"
    space: Space


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """A curve in d dimensions, made of m Bézier pieces of one degree.

    `build` makes one. Call it with t to get positions.

    Attributes
    ----------
    breaks : ndarray, shape (m + 1,)
        The parameter values where pieces meet.
    net : ndarray, shape (degree + 1, d, m)
        The control points. `pieces` shows them piece by piece.
    weights : ndarray, shape (degree + 1, m), or None
        None for a polynomial curve.
    continuity : float
        The order of derivative that the scheme keeps continuous; inf for all.
    points : ndarray, shape (n, d)
        The points that it was built from.
    params : ndarray, shape (n,), or None
        The t of each point; None where the points are control points.
    closed, function : bool
        Whether it returns to its start, and whether t is x.
    scheme : str
        The id of the scheme that built it.
    options : mapping
        The scheme's options, with automatic choices filled in.
    fit : Fit or None
        What a fitting scheme found.

    Examples
    --------
    >>> import curvecore as cc
    >>> curve = cc.build("cubic-spline", [(0, 0), (1, 1), (3, 0)], spacing="x")
    >>> curve
    <cubic-spline: 2 pieces of degree 3 on (0.0, 3.0)>
    >>> curve(1)
    array([1., 1.])
    """

    breaks: Array
    net: Array
    weights: Array | None = None
    continuity: float = 0
    points: Array = field(default_factory=lambda: np.empty((0, 0)))
    params: Array | None = None
    closed: bool = False
    function: bool = False
    scheme: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    fit: Fit | None = None
    spline: BSpline | None = None
    # The formula behind the pieces, t (k,) -> (d, k): a small piece extrapolates badly.
    whole: Callable[[Array], Array] | None = None
    # Whether it is known to stay in any line or plane that holds all its points.
    spanned: bool = False
    # What the pieces were made from, where the option `space` is not linear.
    logarithms: Logarithms | None = None

    def __post_init__(self) -> None:
        # Read-only views, so that the caller's own arrays stay as they were.
        for name in ("breaks", "net"):
            if (array := getattr(self, name)).flags.writeable:
                object.__setattr__(self, name, frozen(array.view()))
        if not self.points.size:
            joints = np.column_stack([self.net[0], self.net[-1, :, -1]]).T
            object.__setattr__(self, "points", joints)

    @classmethod
    def from_homogeneous(cls, breaks: Array, net: Array, rational: bool) -> Self:
        """The inverse of `homogeneous`. If `rational`, the net's last coordinate is the weight."""
        if rational:
            return cls(breaks, net[:, :-1] / net[:, -1:], net[:, -1])
        return cls(breaks, net)

    @classmethod
    def from_bspline(cls, spline: BSpline) -> Self:
        """The curve of a B-spline, with one piece for each span between its knots.

        Parameters
        ----------
        spline : BSpline
            Such as `to_bspline` gives.

        Returns
        -------
        Curve

        Examples
        --------
        >>> import curvecore as cc
        >>> arch = cc.build("bezier", [(0, 0), (1, 2), (2, 0)])
        >>> cc.Curve.from_bspline(arch.to_bspline())(0.5)
        array([1., 1.])
        """
        breaks, net = bspline.bezier_pieces(spline)
        weights = None
        if spline.weights is not None:
            net, weights = net[:, :-1] / net[:, -1:], net[:, -1]
        repeats = bspline.multiplicities(spline)[1]
        continuity = spline.degree - int(repeats.max()) if len(repeats) else SMOOTH
        return cls(
            breaks, net, weights, continuity, spline.points, closed=spline.closed, spline=spline
        )

    @classmethod
    def polyline(cls, points: Array, closed: bool = False) -> Self:
        """The polygon through some points, with t = 0, 1, 2…

        Parameters
        ----------
        points : ndarray, shape (n, d)
            At least one point.
        closed : bool
            Whether it returns to the first.

        Returns
        -------
        Curve

        Examples
        --------
        >>> import curvecore as cc
        >>> cc.Curve.polyline(np.array([[0.0, 0], [4, 2]]))(0.5)
        array([2., 1.])
        """
        path = np.concatenate([points, points[:1]]) if closed or len(points) == 1 else points
        net = np.array([path[:-1].T, path[1:].T])
        return cls(np.arange(float(len(path))), net, points=points, closed=closed)

    @property
    def as_built(self) -> "Curve":
        """The curve as its scheme made it: on logarithms if `space` says so, or else this one."""
        return self if self.logarithms is None else self.logarithms.curve

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last t."""
        return float(self.breaks[0]), float(self.breaks[-1])

    @property
    def degree(self) -> int:
        """The degree of every piece."""
        return len(self.net) - 1

    @property
    def dimension(self) -> int:
        """The number of coordinates, d."""
        return int(self.net.shape[1])

    @property
    def pieces(self) -> Array:
        """The control points, shape (m, degree + 1, d)."""
        return self.net.transpose(2, 0, 1)

    @property
    def piece_count(self) -> int:
        """The number of pieces, m."""
        return int(self.net.shape[2])

    def __repr__(self) -> str:
        name = self.scheme or "curve"
        return f"<{name}: {self.piece_count} pieces of degree {self.degree} on {self.domain}>"

    def __call__(self, t: ArrayLike, derivative: int = 0) -> Array:
        """Positions, or a derivative by t.

        Parameters
        ----------
        t : array_like
            Parameter values of any shape; for a function, x.
        derivative : int
            Its order. At a joint it is that of the piece which starts there.

        Returns
        -------
        ndarray, shape t.shape + (d,)

        Raises
        ------
        CurveError
            If a t lies outside `domain`.

        Examples
        --------
        >>> import curvecore as cc
        >>> arch = cc.build("bezier", [(0, 0), (1, 2), (2, 0)])
        >>> arch(0.5), arch(0.5, derivative=1)
        (array([1., 1.]), array([2., 0.]))
        """
        if not isinstance(derivative, int | np.integer) or derivative < 0:
            raise CurveError(f"derivative must be a whole number from 0 up, not {derivative!r}")
        # A sum of distances can pass the limit on coordinates.
        at = as_floats(t, "t", largest=1e300)
        flat = at.ravel()
        values = np.empty((self.dimension, len(flat)))
        # In blocks that stay in the processor's cache.
        for first in range(0, len(flat), _BLOCK):
            block = slice(first, first + _BLOCK)
            values[:, block] = self.on_pieces(*self.locate(flat[block]), derivative)
        if self.function and derivative == 0:
            values[0] = flat
        return values.T.reshape((*at.shape, self.dimension))

    def locate(self, t: Array) -> tuple[Indices, Array]:
        """The index of the piece that holds each t, and the place in it from 0 to 1.

        A joint belongs to the piece that starts there. A t outside `domain` is refused.
        """
        low, high = self.domain
        least, most = (t.min(), t.max()) if t.size else (low, high)
        too_low = least < low and least < low - self._rounding(0)
        too_high = most > high and most > high + self._rounding(-1)
        if too_low or too_high or math.isnan(least):
            outside = least if too_low else most
            name = "x" if self.function else "t"
            raise CurveError(
                f"{name} = {outside:.12g} is outside the curve, which runs from "
                f"{low:.12g} to {high:.12g}"
            )
        inner = self.breaks[1:-1]
        first, last = inner.searchsorted([least, most], side="right")
        piece = first + inner[first:last].searchsorted(t, side="right")
        return piece, (t - self.breaks.take(piece)) / self.widths.take(piece)

    def _rounding(self, end: int) -> float:
        """How far past an end a t may stray. The other end can be many decades larger."""
        low, high = self.domain
        size = abs(self.breaks[end])
        return float(1e-12 * min(high - low, max(size, self.widths[end])) + 4 * np.spacing(size))

    @cached_property
    def widths(self) -> Array:
        """How far t runs in each piece, shape (m,)."""
        # The curve of a single point has a domain of no length; any width serves it.
        return np.diff(self.breaks) if self.breaks[-1] > self.breaks[0] else np.ones(1)

    def parameter(self, piece: Indices, s: Array) -> Array:
        """The inverse of `locate`: the t of each place."""
        start, end = self.breaks[piece], self.breaks[piece + 1]
        return np.where(s == 1, end, start + s * (end - start))

    def grid(self, per_piece: int, budget: int = 400_000) -> tuple[Indices, Array]:
        """Even places in every piece, both ends included, as `locate` gives them.

        Pieces get fewer places, though never under two, to keep the total within `budget`.
        """
        count = max(2, min(per_piece, budget // self.piece_count))
        piece = np.repeat(np.arange(self.piece_count), count)
        return piece, np.tile(np.linspace(0, 1, count), self.piece_count)

    def on_pieces(self, piece: Indices, s: Array, derivative: int = 0) -> Array:
        """Values (d, k) at places as `locate` gives them, so a joint can be read from either side.

        `derivative` is the order of the derivative by t.
        """
        if len(s) > 1 and len(s) * len(self.net) * self.dimension > _MOST_GATHERED:
            halves = zip(np.array_split(piece, 2), np.array_split(s, 2))
            return np.hstack([self.on_pieces(*half, derivative) for half in halves])
        # `take` is quicker, but would first copy the whole of a net that is a view.
        net = self.net.take(piece, axis=2) if self.net.flags.c_contiguous else self.net[..., piece]
        if self.weights is None:
            for _ in range(derivative):
                net = bernstein.derivative(net)
            values = bernstein.evaluate(net, s)
        else:
            values = rational_derivative(net, self.weights.take(piece, axis=1), s, derivative)
        if derivative:
            widths = self.widths.take(piece)
            for _ in range(derivative):
                values /= widths
            if self.function:
                values[0] = 1.0 if derivative == 1 else 0.0
        return values

    def homogeneous(self) -> Array:
        """The net; for a rational curve, multiplied by the weights and with them as a last row."""
        return bernstein.homogeneous(self.net, self.weights)

    def evenly_weighted(self) -> tuple["Curve", Array]:
        """The same path in pieces whose weights differ little, and this curve's t at their breaks.

        Very uneven weights crowd most of a piece into a sliver of t that samples would miss.
        If they are even enough, the path is this very curve.
        """
        if self.weights is None or not is_uneven(self.weights).any():
            return self, self.breaks
        t = self.breaks[:-1] + np.linspace(0, 1, len(self.net))[:, None] * self.widths
        net = np.concatenate([t[:, None], self.homogeneous()], axis=1)
        net = bernstein.refine(net, lambda parts: is_uneven(parts[:, -1]), 4)[0]
        tame = Curve.from_homogeneous(np.arange(net.shape[2] + 1.0), net[:, 1:], rational=True)
        return tame, np.append(net[0, 0], self.breaks[-1])

    @cached_property
    def boxes(self) -> tuple[Array, Array]:
        """The exact bounding box of each piece: lows and highs, each (d, m)."""
        ranges = [bernstein.value_range(row, self.weights) for row in self.net.swapaxes(0, 1)]
        return np.array([low for low, _ in ranges]), np.array([high for _, high in ranges])

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The least and the greatest value of each coordinate."""
        return self.boxes[0].min(axis=1), self.boxes[1].max(axis=1)

    def part(self, first: int, beyond: int) -> "Curve":
        """The pieces from `first` up to `beyond`, as an open curve sharing this one's memory."""
        weights = None if self.weights is None else self.weights[:, first:beyond]
        breaks, net = self.breaks[first : beyond + 1], self.net[:, :, first:beyond]
        part = Curve(breaks, net, weights, self.continuity, self.points, function=self.function)
        if has_boxes(self):
            lows, highs = self.boxes
            keep_boxes(part, lows[:, first:beyond], highs[:, first:beyond])
        return part

    def transformed(self, matrix: ArrayLike, offset: ArrayLike = 0.0) -> "Curve":
        """The image of the curve under P -> matrix @ P + offset.

        Parameters
        ----------
        matrix : array_like, shape (e, d)
            It may change the number of coordinates.
        offset : float or array_like, shape (e,)

        Returns
        -------
        Curve

        Raises
        ------
        CurveError
            If the matrix does not have d columns.

        Examples
        --------
        >>> import curvecore as cc
        >>> arch = cc.build("bezier", [(0, 0), (1, 2), (2, 0)])
        >>> arch.transformed([[0, -1], [1, 0]], offset=(10, 0))(0.5)
        array([9., 1.])
        """
        linear, shift = as_floats(matrix, "matrix"), as_floats(offset, "offset")
        if linear.ndim != 2 or linear.shape[1] != self.dimension:
            raise CurveError(f"the matrix must have {self.dimension} columns")
        net, points = linear @ self.net + shift.reshape(-1, 1), self.points @ linear.T + shift
        return Curve(
            self.breaks, net, self.weights, self.continuity, points, self.params, self.closed
        )

    def to_scipy(self) -> "BPoly[np.float64]":
        """The same polynomial curve in SciPy's form.

        Returns
        -------
        scipy.interpolate.BPoly
            With values of shape (d,), and NaN outside the domain.

        Raises
        ------
        CurveError
            If the curve is rational, or a single point.

        Examples
        --------
        >>> import curvecore as cc
        >>> arch = cc.build("bezier", [(0, 0), (1, 2), (2, 0)])
        >>> arch.to_scipy()(0.5)
        array([1., 1.])
        """
        from scipy.interpolate import BPoly

        if self.weights is not None:
            raise CurveError("SciPy has no type for a rational curve; remove the weights first")
        if self.breaks[0] == self.breaks[-1]:
            raise CurveError("a single point has no interval to hand to SciPy")
        return BPoly(self.net.transpose(0, 2, 1).copy(), self.breaks.copy(), extrapolate=False)

    def to_bspline(self) -> BSpline:
        """The same curve as B-spline control points, as few as its continuity allows.

        Returns
        -------
        BSpline
            With `degree`, `knots`, `points`, `weights` and `closed`.

        Examples
        --------
        >>> import curvecore as cc
        >>> arch = cc.build("bezier", [(0, 0), (1, 2), (2, 0)])
        >>> arch.to_bspline().knots
        array([0., 0., 0., 1., 1., 1.])
        """
        if self.spline is not None:
            return self.spline
        return spline_of(
            self.breaks, self.homogeneous(), self.continuity, self.closed, self.weights is not None
        )


def has_boxes(curve: Curve) -> bool:
    """Whether `curve.boxes` has been worked out, so that it costs nothing to hand on."""
    # That is where `cached_property` keeps a value.
    return "boxes" in curve.__dict__


def keep_boxes(curve: Curve, lows: Array, highs: Array) -> None:
    """Spare a new curve the work of `boxes`, where they are known from the same pieces."""
    object.__setattr__(curve, "boxes", (lows, highs))
