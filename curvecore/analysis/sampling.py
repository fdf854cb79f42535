"""Tables of samples: even in t, x or arc length."""

from fractions import Fraction

import numpy as np

from curvecore.analysis import measures, reading
from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.errors import CurveError

MOST_ROWS = 2_000_000


def even_steps(low: float, high: float, count: int) -> Array:
    """Equal steps that are round where they should be: 1.8, and not 1.7999999999999998."""
    ends = [f"{end:.15g}" for end in (low, high)]
    if list(map(float, ends)) != [low, high]:
        return np.linspace(low, high, count)  # The ends are no round numbers themselves.
    first, last = map(Fraction, ends)
    step = (last - first) / (count - 1)
    # Whole numbers are exact, so that each place is rounded only once.
    scale = first.denominator * step.denominator
    start, stride = int(first * scale), int(step * scale)
    return np.array([(start + k * stride) / scale for k in range(count)])


def even_samples(curve: Curve, by: str, count: int) -> Array:
    """The t of `count` samples in equal steps of t, x or length."""
    if by not in ("t", "x", "length"):
        raise CurveError(f"even samples go by t, x or length, not {by!r:.40}")
    if not 2 <= count <= MOST_ROWS:
        raise CurveError(f"the number of samples must be from 2 to {MOST_ROWS:,}")
    if by == "length":
        return measures.at_lengths(curve, np.linspace(0, 1, count))
    if by == "t":
        return even_steps(*curve.domain, count)
    if not reading.is_graph(curve):
        raise CurveError("the curve turns back in x, so sample it by t or by length")
    return reading.t_at_x(curve, even_steps(*reading.x_range(curve), count))
