"""Polynomials in Bernstein form on [0, 1].

Axis 0 of every array runs over the coefficients and the last axis over the pieces, so that
NumPy's inner loops are long.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from curvecore.arrays import Array, Indices, Mask, frozen, norm


@cache
def binomials(degree: int) -> Array:
    return frozen(np.array([float(math.comb(degree, k)) for k in range(degree + 1)]))


def basis(degree: int, s: Array) -> Array:
    """The Bernstein polynomials at s, shape (degree + 1, len(s))."""
    powers = np.empty((degree + 1, 2, len(s)))
    powers[0] = 1
    powers[1:, 0], powers[1:, 1] = s, 1 - s
    np.multiply.accumulate(powers, out=powers)
    values: Array = binomials(degree)[:, None] * powers[:, 0] * powers[::-1, 1]
    return values


def evaluate(coefficients: Array, s: Array) -> Array:
    """Piece j at s[j]."""
    degree = len(coefficients) - 1
    if degree > 3:
        values: Array = np.einsum("kn,k...n->...n", basis(degree, s), coefficients)
        return values
    rest, power = 1 - s, s
    total: Array = np.array(coefficients[0])
    for k in range(1, degree + 1):
        total *= rest
        total += coefficients[k] * (power if k == degree else degree * power)
        power = power * s
    return total


def combine(matrix: Array, coefficients: Array) -> Array:
    """Apply a matrix along the coefficient axis."""
    flat = coefficients.reshape(len(coefficients), -1)
    return (matrix @ flat).reshape(len(matrix), *coefficients.shape[1:])


def derivative(coefficients: Array) -> Array:
    degree = len(coefficients) - 1
    if degree == 0:
        return np.zeros_like(coefficients)
    return degree * (coefficients[1:] - coefficients[:-1])


def product(first: Array, second: Array) -> Array:
    shape = (-1,) + (1,) * (second.ndim - 1)
    scaled = second * binomials(len(second) - 1).reshape(shape)
    size = len(first) + len(second) - 1
    total = np.zeros((size, *np.broadcast_shapes(first.shape[1:], second.shape[1:])))
    for k, factor in enumerate(binomials(len(first) - 1)):
        total[k : k + len(second)] += factor * first[k] * scaled
    return total / binomials(size - 1).reshape(shape)


def elevate(coefficients: Array, degree: int) -> Array:
    """The same polynomials written in a higher degree."""
    if degree == len(coefficients) - 1:
        return coefficients
    ones = np.ones((degree - len(coefficients) + 2,) + (1,) * (coefficients.ndim - 1))
    return product(ones, coefficients)


def split(coefficients: Array, s: float) -> tuple[Array, Array]:
    """De Casteljau: the polynomials on [0, s] and on [s, 1]."""
    level, left, right = coefficients, [coefficients[0]], [coefficients[-1]]
    while len(level) > 1:
        level = (1 - s) * level[:-1] + s * level[1:]
        left.append(level[0])
        right.append(level[-1])
    return np.array(left), np.array(right[::-1])


@cache
def _parts_matrix(size: int, ways: int) -> Array:
    parts = [np.eye(size)]
    while len(parts) < ways:
        parts = [half for part in parts for half in split(part, 0.5)]
    return frozen(np.concatenate(parts))


def divide(coefficients: Array, ways: int) -> Array:
    """Each piece as `ways` (a power of two) equal pieces, in order along the last axis."""
    size, inner = len(coefficients), coefficients.shape[1:]
    parts = combine(_parts_matrix(size, ways), coefficients).reshape(ways, size, *inner)
    parts[:-1, -1] = parts[1:, 0]
    return parts.transpose(*range(1, parts.ndim), 0).reshape(size, *inner[:-1], -1)


def refine(net: Array, too_coarse: Callable[[Array], Mask], ways: int) -> tuple[Array, Indices]:
    """Divide pieces until none is too coarse: the results in order, and whose each one is."""
    levels = []
    while (coarse := too_coarse(net)).any():
        levels.append((net, coarse))
        net = divide(net[..., coarse], ways)
    owner = np.arange(net.shape[-1])
    for parent, coarse in reversed(levels):
        owner = np.concatenate([np.flatnonzero(~coarse), np.flatnonzero(coarse)[owner // ways]])
        order = np.argsort(owner, kind="stable")
        net, owner = np.concatenate([parent[..., ~coarse], net], axis=-1)[..., order], owner[order]
    return net, owner


def is_monotone(coefficients: Array) -> Mask:
    steps = coefficients[1:] - coefficients[:-1]
    monotone: Mask = (steps.min(axis=0) >= 0) | (steps.max(axis=0) <= 0)
    return monotone


def root(coefficients: Array) -> Array:
    """The one root of each piece whose coefficients change sign once, by safeguarded Newton."""
    degree = len(coefficients) - 1
    rising = coefficients * np.sign(coefficients[-1])
    s: Array = rising[0] / (rising[0] - rising[-1])
    if degree == 1:
        return s
    low, high = np.zeros_like(s), np.ones_like(s)
    pair = np.stack([rising[:-1], rising[1:] - rising[:-1]], axis=1)
    with np.errstate(all="ignore"):
        # 64 halvings would exhaust a double, so the bound never cuts the search short.
        for _ in range(64):
            start, rise = evaluate(pair, s)
            value = start + s * rise
            below = value < 0
            low, high = np.where(below, s, low), np.where(below, high, s)
            step = value / (degree * rise)
            s = s - step
            if np.abs(step).max() < 1e-9:
                break
            s = np.where((s >= low) & (s <= high), s, (low + high) / 2)
    return s


@cache
def lobatto(degree: int) -> Array:
    """Chebyshev points of [0, 1] with both ends, where interpolation is well conditioned."""
    return frozen((1 - np.cos(np.pi * np.arange(degree + 1) / degree)) / 2)


def from_samples(samples: Array) -> Array:
    """The polynomials that take these values at the `lobatto` points."""
    degree = len(samples) - 1
    s = lobatto(degree)
    flat = samples.reshape(degree + 1, -1)
    # A solve keeps the residual at rounding level; a stored inverse would lose five digits.
    bulge = np.linalg.solve(basis(degree, s).T, flat - flat[0]) + flat[0]
    bulge[0], bulge[-1] = flat[0], flat[-1]
    net: Array = bulge.reshape(samples.shape)
    return net


def value_range(values: Array, weights: Array | None = None) -> tuple[Array, Array]:
    """The least and greatest value of each scalar piece (degree + 1, m), to rounding."""
    low, high = np.minimum(values[0], values[-1]), np.maximum(values[0], values[-1])
    if weights is None and len(values) == 4:
        for value in _cubic_turning_values(values):
            low, high = np.minimum(low, value), np.maximum(high, value)
        return low, high
    slack = 1e-14 * np.abs(values).max(axis=0)
    owner = np.arange(values.shape[1])
    while True:
        over, under = values.max(axis=0) - high[owner], low[owner] - values.min(axis=0)
        loose = np.maximum(over, under) > slack[owner]
        if not loose.any():
            return low, high
        owner = np.repeat(owner[loose], 4)
        values, weights = divide_rational(values, weights, loose, 4)
        np.minimum.at(low, owner, values[0])
        np.maximum.at(high, owner, values[0])


def divide_rational(
    values: Array, weights: Array | None, chosen: Mask, ways: int
) -> tuple[Array, Array | None]:
    """`divide` for the chosen scalar pieces, which may have weights."""
    if weights is None:
        return divide(values[:, chosen], ways), None
    parts = divide(weights[:, chosen], ways)
    return divide(values[:, chosen] * weights[:, chosen], ways) / parts, parts


def _cubic_turning_values(values: Array) -> list[Array]:
    first, middle, last = np.diff(values, axis=0)
    a, b = first - 2 * middle + last, middle - first
    with np.errstate(all="ignore"):
        q = -(b + np.copysign(np.sqrt(b * b - a * first), b))
        # fmax turns the NaN of a piece that never turns into its start.
        return [evaluate(values, np.fmin(np.fmax(s, 0), 1)) for s in (q / a, first / q)]


def distance_from_chord(net: Array) -> Array:
    """How far each piece's control points (degree + 1, d, m) stray from its chord, at most."""
    offsets, chord = net[1:-1] - net[0], net[-1] - net[0]
    square = (chord**2).sum(axis=0)
    fraction = np.clip((offsets * chord).sum(axis=1) / np.where(square > 0, square, 1), 0, 1)
    distances: Array = norm(offsets - fraction[:, None] * chord, axis=1).max(axis=0, initial=0)
    return distances


def homogeneous(net: Array, weights: Array | None) -> Array:
    """The net times its weights, with those as a last row; without weights, the net itself."""
    if weights is None:
        return net
    return np.concatenate([net * weights[:, None], weights[:, None]], axis=1)


def hermite_cubics(net: Array, rational: bool) -> Array:
    """The cubics with the same ends and end derivatives. A rational `net` is homogeneous."""
    points, first, last = net, 1.0, 1.0
    if rational:
        points, weights = net[:, :-1] / net[:, -1:], net[:, -1]
        first, last = weights[1] / weights[0], weights[-2] / weights[-1]
    third = (len(net) - 1) / 3
    leaving = third * first * (points[1] - points[0])
    arriving = third * last * (points[-2] - points[-1])
    return np.array([points[0], points[0] + leaving, points[-1] + arriving, points[-1]])


def is_uneven(weights: Array) -> Mask:
    """Whether the weights of each piece differ enough to crowd it into a sliver of t."""
    uneven: Mask = weights.max(axis=0) > 4 * weights.min(axis=0)
    return uneven


def rational_derivative(net: Array, weights: Array, s: Array, order: int) -> Array:
    """Leibniz's rule on numerator = curve × denominator, solved for the curve."""
    origin = net[0] if order else 0.0
    numerator = (net - origin) * weights[:, None]
    denominators: list[Array] = []
    results: list[Array] = []
    for k in range(order + 1):
        denominators.append(evaluate(weights, s))
        known = sum(math.comb(k, j) * denominators[k - j] * results[j] for j in range(k))
        results.append((evaluate(numerator, s) - known) / denominators[0])
        numerator, weights = derivative(numerator), derivative(weights)
    return results[-1]
