"""Pins and shape constraints, as the least change to a plain least-squares solution.

A polynomial lies between its Bernstein coefficients. So a fit rises everywhere if the coefficients
of its slope are not negative, and likewise for the other constraints. Each piece is first cut into
many parts, whose coefficients are so near the curve that the condition costs no visible stiffness.
"""

from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Indices, norm
from curvecore.errors import CurveError, listed
from curvecore.numerics import bernstein
from curvecore.schemes.fitting.data import Pins
from curvecore.schemes.fitting.factors import DenseFactor, Factor


class Sign(NamedTuple):
    """A constraint: this derivative of the curve, times the sign, is nowhere negative."""

    derivative: int
    sign: int


CONSTRAINTS = {
    "increasing": Sign(1, 1),
    "decreasing": Sign(1, -1),
    "convex": Sign(2, 1),
    "concave": Sign(2, -1),
    "nonnegative": Sign(0, 1),
}
MOST_COEFFICIENTS = 600
HIGHEST_DEGREE = 15
_MOST_ROUNDS = 80
# As fractions of the largest coefficient: what counts as rounding, and what is still accepted.
_ROUNDING = 1e-13
_ACCEPTED = 1e-10


class BasisPieces(NamedTuple):
    """A basis as m Bézier pieces, on each of which `width` consecutive functions are not zero.

    net      (degree + 1, width, m) the Bernstein coefficients of those functions
    first    (m,) the first of them
    widths   (m,) the length of each piece in x
    corners  the pieces that may start with a jump in slope
    """

    net: Array
    first: Indices
    widths: Array
    corners: Indices


class _Conditions(NamedTuple):
    """For each of m places, k rows (m, k, width) on consecutive coefficients from `first` (m,)."""

    rows: Array
    first: Indices

    def values(self, coefficients: Array) -> Array:
        local = coefficients[self.first[:, None] + np.arange(self.rows.shape[2])]
        values: Array = np.einsum("mkw,mw->mk", self.rows, local)
        return values

    def most_broken(self, coefficients: Array, slack: float) -> Array:
        """As full rows, the worst condition of each place that has a broken one."""
        values = self.values(coefficients)
        places = np.flatnonzero(values.min(axis=1) < -slack)
        full = np.zeros((len(places), len(coefficients)))
        columns = self.first[places, None] + np.arange(self.rows.shape[2])
        np.put_along_axis(full, columns, self.rows[places, values[places].argmin(axis=1)], axis=1)
        return full


def refuse_contradictions(constraints: tuple[str, ...], pins: Pins) -> None:
    """Refuse what no curve at all could do."""
    for one, other in combinations(constraints, 2):
        if CONSTRAINTS[one].derivative == CONSTRAINTS[other].derivative:
            raise CurveError(f"{one} and {other} contradict each other; choose one")
    for name in constraints:
        derivative, sign = CONSTRAINTS[name]
        values, rounding = pins.values, 1e-15 * np.abs(pins.values)
        for order in range(1, derivative + 1):
            spans = (pins.t[order:] - pins.t[:-order])[:, None]
            values, rounding = (
                np.diff(values, axis=0) / spans,
                (rounding[1:] + rounding[:-1]) / spans,
            )
        if (broken := np.flatnonzero((sign * values < -rounding).any(axis=1))).size:
            points = _pins_text(pins.rows[broken[0] : broken[0] + derivative + 1])
            raise CurveError(f"no curve through {points} is {name}")


def restricted(
    plain: Array,
    factor: Factor,
    pins: Pins,
    pin_rows: Array,
    constraints: tuple[str, ...],
    pieces: BasisPieces | None,
) -> Array:
    """The best coefficients (p, d) that meet the constraints and the pins, whose rows are given."""
    refuse_contradictions(constraints, pins)
    pinned, held = _through_pins(plain, factor, pins, pin_rows)
    if pieces is None:
        return pinned
    if len(plain) > MOST_COEFFICIENTS or len(pieces.net) - 1 > HIGHEST_DEGREE:
        raise CurveError(
            f"a fit with constraints takes at most {MOST_COEFFICIENTS} coefficients and degree "
            f"{HIGHEST_DEGREE}; use fewer knots or a lower degree"
        )
    conditions = [each for name in constraints for each in _conditions(pieces, CONSTRAINTS[name])]
    columns = []
    for start in pinned.T:
        found = _within(start, factor, held, pin_rows, conditions)
        if found is None and len(pins.t):
            raise CurveError(
                f"this fit cannot be {listed(constraints)} and pass through "
                f"{_pins_text(pins.rows)}; unpin a point, or add knots or raise the degree"
            )
        if found is None:
            raise CurveError(
                f"the points fix this fit too loosely to make it {listed(constraints)}; "
                "use fewer knots or a lower degree"
            )
        if np.abs(found).max() < 0.01 * np.abs(start).max():
            # It has the rounding of a plain fit that swung much further. The nearest coefficients
            # that meet the conditions do not.
            unweighted = DenseFactor(np.eye(len(found)))
            again = _within(found, unweighted, np.linalg.qr(pin_rows.T)[0].T, pin_rows, conditions)
            found = found if again is None else again
        columns.append(found)
    solution = np.column_stack(columns)
    if "nonnegative" in constraints:
        solution = np.column_stack([_lifted(column, pieces) for column in columns])
    return solution


def _pins_text(rows: Indices) -> str:
    if len(rows) == 1:
        return f"pinned point {rows[0] + 1}"
    if len(rows) > 6:
        return f"the {len(rows):,} pinned points"
    return f"pinned points {listed(np.sort(rows) + 1)}"


def _through_pins(plain: Array, factor: Factor, pins: Pins, rows: Array) -> tuple[Array, Array]:
    """The solution through the pins, and the whitened directions (rank, p) that they hold still."""
    if not len(rows):
        return plain, rows
    whitened = factor.whiten(rows)
    sizes = np.maximum(norm(whitened), 1e-300)[:, None]
    left, singular, held = np.linalg.svd(whitened / sizes, full_matrices=False)
    kept = singular > 1e-12 * singular[0]
    inverse, solution = (held[kept].T / singular[kept]) @ left[:, kept].T, plain
    # The second pass removes the rounding of the first.
    for _ in range(2):
        solution = solution + factor.unwhiten(inverse @ ((pins.values - rows @ solution) / sizes))
    scale = np.maximum(np.abs(pins.values), np.abs(rows) @ np.abs(plain)).max()
    if (missed := np.abs(rows @ solution - pins.values).max(axis=1) > 1e-9 * scale).any():
        raise CurveError(
            f"this fit cannot bend enough to pass through {_pins_text(pins.rows[missed])}; "
            "unpin a point, or give it more knots or terms"
        )
    return solution, held[kept]


@cache
def _cutting(size: int, ways: int) -> Array:
    """The matrix that takes a piece's Bernstein coefficients to those of all its equal parts."""
    if size <= 2:
        return np.eye(size)
    parts = bernstein.divide(np.eye(size)[:, :, None], ways)
    return np.vstack([parts[:-1].transpose(2, 0, 1).reshape(-1, size), parts[-1:, :, -1]])


def _conditions(pieces: BasisPieces, constraint: Sign) -> list[_Conditions]:
    found = []
    if constraint.derivative < len(pieces.net):
        net = np.diff(pieces.net, constraint.derivative, axis=0)
        cutting = _cutting(len(net), 256 if len(pieces.first) < 4 else 64)
        found.append((bernstein.combine(cutting, net).transpose(2, 0, 1), pieces.first))
    if constraint.derivative == 2 and len(pieces.corners):
        found.append(_slope_jumps(pieces))
    conditions = []
    for rows, first in found:
        # At length 1, a row's value is in the units of the coefficients.
        sizes = norm(rows)[:, :, None]
        unit = constraint.sign * rows / np.where(sizes > 1e-12 * sizes.max(), sizes, np.inf)
        conditions.append(_Conditions(unit, first))
    return conditions


def _slope_jumps(pieces: BasisPieces) -> tuple[Array, Indices]:
    """At a corner, the pieces on either side share just one function."""
    after, before, width = pieces.corners, pieces.corners - 1, pieces.net.shape[1]
    slopes = np.diff(pieces.net, axis=0) / pieces.widths
    rows = np.zeros((len(after), 2 * width - 1))
    rows[:, :width] -= slopes[-1][:, before].T
    rows[:, width - 1 :] += slopes[0][:, after].T
    return (rows / norm(rows)[:, None])[:, None], pieces.first[before]


def _within(
    start: Array, factor: Factor, held: Array, pin_rows: Array, conditions: list[_Conditions]
) -> Array | None:
    """The least change that meets the conditions, which are taken on as they are found broken."""
    scale = np.abs(start).max()
    solution, rows = start, np.empty((0, len(start)))
    if not conditions:
        return start
    for _ in range(_MOST_ROUNDS):
        broken = np.vstack([each.most_broken(solution, _ROUNDING * scale) for each in conditions])
        # A row that is broken though it was taken on is at the limit of the solver's accuracy.
        known = {row.tobytes() for row in rows}
        fresh = [row for row in broken if row.tobytes() not in known]
        if not fresh:
            break
        rows = np.vstack([rows, *fresh])
        whitened = factor.whiten(rows)
        free = whitened - (whitened @ held.T) @ held
        movable = norm(free) > 1e-9 * norm(whitened)
        shortfall = -rows @ start - _ROUNDING * scale / 2
        step = _shortest_step(free[movable], shortfall[movable])
        if step is None:
            return None
        solution = start + factor.unwhiten(step.vector[:, None])[:, 0]
        tight = rows[movable][step.tight]
    else:
        return None
    if len(rows):
        # Rounding in the whitened problem is magnified, so the tight rows are met again directly.
        system = np.vstack([tight, pin_rows])
        gaps = np.concatenate([tight @ solution, pin_rows @ (solution - start)])
        polished = solution - np.linalg.lstsq(system, gaps, rcond=1e-7)[0]
        solution = max(polished, solution, key=lambda found: _lowest(conditions, found))
    on_pins = np.abs(pin_rows @ (solution - start)).max(initial=0) <= _ACCEPTED * scale
    return solution if on_pins and _lowest(conditions, solution) >= -_ACCEPTED * scale else None


def _lowest(conditions: list[_Conditions], coefficients: Array) -> float:
    return min(float(each.values(coefficients).min()) for each in conditions)


class _ConstrainedStep(NamedTuple):
    vector: Array
    tight: Indices


def _shortest_step(rows: Array, least: Array) -> _ConstrainedStep | None:
    """The shortest u with rows @ u ≥ least, by Lawson and Hanson's reduction to NNLS."""
    from scipy.optimize import nnls

    if not len(rows) or least.max() <= 0:
        return _ConstrainedStep(np.zeros(rows.shape[1]), np.empty(0, dtype=np.intp))
    sizes = norm(rows)
    rows, least = rows / sizes[:, None], least / sizes
    system = np.vstack([rows.T, least / norm(np.maximum(least, 0))])
    target = np.append(np.zeros(rows.shape[1]), 1.0)
    try:
        multipliers, distance = nnls(system, target, maxiter=30 * len(rows) + 100)
    except RuntimeError:
        return None
    if distance < 1e-10:
        return None
    tight = np.flatnonzero(multipliers > 0)
    return _ConstrainedStep(
        np.asarray(np.linalg.lstsq(rows[tight], least[tight], rcond=1e-13)[0]), tight
    )


def _lifted(coefficients: Array, pieces: BasisPieces) -> Array:
    """Without the rounding that would put a curve which lies along zero just below it."""
    scale = np.abs(coefficients).max()
    cleaned = np.where(np.abs(coefficients) <= _ROUNDING * scale, 0, coefficients)
    conditions = _conditions(pieces, CONSTRAINTS["nonnegative"])
    lowest = _lowest(conditions, cleaned)
    if lowest >= 0:
        return cleaned
    # The functions of each piece add up to a constant with these coefficients.
    one = np.linalg.lstsq(pieces.net[:, :, 0], np.ones(len(pieces.net)))[0]
    lift = 4 * (np.spacing(scale) - lowest)
    lifted: Array = cleaned + lift * np.resize(one, len(cleaned))
    return lifted
