"""A typed curve that points are sampled from, and how far other curves stray from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from curvecore.analysis.measures import peak
from curvecore.analysis.proximity import nearest
from curvecore.arrays import Array, Indices, as_floats
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics import bernstein
from curvecore.numerics.approximate import carry
from curvecore.numerics.formula import parse_formula
from curvecore.numerics.holes import without_holes
from curvecore.schemes.nodes import chebyshev_nodes

NODE_RULES = ("even", "chebyshev")
MOST_SAMPLES = 1_000_000


@dataclass(frozen=True)
class Source:
    """y = f(x) on [start, end]; or, with `x` given, the curve x(t), y(t)."""

    y: str
    x: str | None = None
    start: float = -1.0
    end: float = 1.0
    count: int = 11
    nodes: str = "even"
    noise: float = 0.0
    seed: int = 0
    # Whether crossings are judged against this curve and not against the polygon.
    reference: bool = False

    def __post_init__(self) -> None:
        as_floats([self.start, self.end, self.noise], "the source's range and noise")
        if not self.start < self.end:
            raise CurveError("the source's range must run from a smaller to a larger number")
        if self.nodes not in NODE_RULES:
            raise CurveError(f"the source's nodes must be {' or '.join(NODE_RULES)}")
        if not 2 <= self.count <= MOST_SAMPLES or self.noise < 0 or not 0 <= self.seed < 2**31:
            raise CurveError(
                f"a source takes 2 to {MOST_SAMPLES:,} samples, and noise and a seed from 0 up"
            )
        _carried(self.x, self.y, self.start, self.end)

    @property
    def curve(self) -> Curve:
        return _carried(self.x, self.y, self.start, self.end)

    def sample(self) -> Array:
        """`count` points, with seeded normal noise on y (on both coordinates if parametric)."""
        t = np.linspace(self.start, self.end, self.count)
        if self.nodes == "chebyshev":
            t = chebyshev_nodes(self.count, self.start, self.end)
        noise = np.random.default_rng(self.seed).normal(0, self.noise, (self.count, 2))
        if self.x is None:
            noise[:, 0] = 0
        points: Array = self._values(t).T + noise
        return as_floats(points, "the sampled points")

    def error(self, curve: Curve, piece: Indices, s: Array) -> Array:
        """y − f(x) along a curve, NaN beyond the range; for x(t), y(t) the distance."""
        # Evaluating by t makes x exactly t, so the curve and the formula are read at the same x.
        position = curve(curve.parameter(piece, s)).T
        if self.x is not None:
            return nearest(self.curve, position.T)[1]
        x = np.clip(position[0], self.start, self.end)
        inside = np.abs(x - position[0]) <= 1e-12 * (self.end - self.start)
        return np.where(inside, position[1] - self._values(x)[1], np.nan)

    def _values(self, t: Array) -> Array:
        return _position(self.x, self.y, self.start, self.end)(t)

    def largest_error(self, curve: Curve) -> float:
        return peak(curve, lambda piece, s: np.abs(self.error(curve, piece, s)))


@lru_cache(maxsize=16)
def _position(x: str | None, y: str, start: float, end: float) -> Callable[[Array], Array]:
    """The function that takes t (k,) to x and y (2, k)."""
    both = [without_holes(parse_formula(text), start, end) for text in ("t" if x is None else x, y)]
    return lambda t: np.array([coordinate(t) for coordinate in both])


@lru_cache(maxsize=16)
def _carried(x: str | None, y: str, start: float, end: float) -> Curve:
    texts, variable = ([y], "x") if x is None else ([x, y], "t")
    formulas = [parse_formula(text) for text in texts]
    breaks, net, continuity = carry(
        _position(x, y, start, end), np.linspace(start, end, 9), formulas, variable=variable
    )
    # A probe's tolerance is scaled by the size of the curve's points. The joints could all be
    # zeros of the formula, so points from inside the pieces are listed too.
    inside = bernstein.combine(bernstein.basis(len(net) - 1, np.array([0, 0.3, 0.5])).T, net)
    points = np.vstack([*inside.transpose(2, 0, 1), net[-1, :, -1]])
    gap = np.abs(net[-1, :, -1] - net[0, :, 0])
    closed = x is not None and bool((gap <= 1e-13 * np.abs(points).max(axis=0)).all())
    if closed:
        net[-1, :, -1] = net[0, :, 0]
    return Curve(breaks, net, None, continuity, points, closed=closed, function=x is None)
