"""The places where a typed formula may hide a narrow feature, and how smooth it is there.

A peak, a step or a corner sits where some bracket of the formula, or x itself, passes zero.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from curvecore.arrays import Array
from curvecore.numerics import bernstein
from curvecore.numerics.formula import Formula
from curvecore.numerics.syntax import Call, Node, Number, Operation, Variable, has_variable, walk

_MOST_PER_BRACKET = 100
_DIFFERENCE_ORDER = 10
_ROUGH_AT_ZERO = ("abs", "sqrt", "cbrt", "sign")
_ONE = Number(1.0)
# Distances from a place, in units of how well the place is known: two close by, and two that are
# a thousand times further.
_APPROACH = np.array([[1e3, 4e3], [1e6, 4e6]])
# Over that approach the swing of |x|^α shrinks by 1000^α, so this admits an α of 0.003. The
# swing of a logarithm or a jump does not shrink at all.
_SHRINKING = 0.98


def corners(tree: Node) -> list[Node]:
    """The parts at whose zeros a formula may be finite and yet not smooth."""
    found: list[Node] = []
    for node in walk(tree):
        match node:
            case Call(function, argument) if function in _ROUGH_AT_ZERO:
                found.append(argument)
            case Operation("min" | "max", left, right):
                found.append(Operation("-", left, right))
            case Call("asin" | "acos", argument):
                found.append(Operation("-", _ONE, Operation("*", argument, argument)))
            case Operation("^", base, exponent):
                if not (isinstance(exponent, Number) and exponent.value.is_integer()):
                    found.append(base)
    return [node for node in found if has_variable(node)]


def divisors(tree: Node) -> list[Node]:
    """The parts at whose zeros a formula may have a pole, a jump or no value."""
    found: list[Node] = []
    for node in walk(tree):
        match node:
            case Call("tan", argument):
                found.append(Call("cos", argument))
            case Call("ln" | "log" | "log10" | "log2" | "sign", part) | Operation("/", _, part):
                found += _factors(part)
            case Operation("^", base, exponent):
                if not (isinstance(exponent, Number) and exponent.value >= 0):
                    found += _factors(base)
    return [node for node in found if has_variable(node)]


def _factors(node: Node) -> list[Node]:
    match node:
        case Call(function, part) if function in _ROUGH_AT_ZERO:
            return _factors(part)
        case Operation("*", left, right):
            return _factors(left) + _factors(right)
        case Operation("^" | "/", part, _):
            return _factors(part)
    return [node]


def _brackets(tree: Node) -> Iterator[Node]:
    """x, the argument of each function, and each sum that is worked on as a whole."""
    yield Variable()
    for node in walk(tree):
        if isinstance(node, Call):
            yield node.argument
        elif isinstance(node, Operation) and node.operator not in "+-":
            for side in (node.left, node.right):
                if isinstance(side, Operation) and side.operator in "+-":
                    yield side


def landmarks(formulas: Sequence[Formula], grid: Array) -> Array:
    """The zeros of the formulas' brackets, within an ascending grid fine enough to part them."""
    rough = [part for formula in formulas for part in corners(formula.tree)]
    smooth = [part for formula in formulas for part in _brackets(formula.tree)]
    return zeros_of(rough + smooth, grid, touching=bool(rough))


def zeros_of(parts: Sequence[Node], grid: Array, touching: bool) -> Array:
    """Where parts without parameters pass zero, or with `touching` may only reach it."""
    varying = [Formula.of(part) for part in parts if has_variable(part)]
    return np.unique([t for part in dict.fromkeys(varying) for t in _zeros(part, grid, touching)])


def is_continuous_at(
    function: Callable[[Array], Array], place: float, doubt: float, low: float, high: float
) -> bool:
    """Whether a function, t (k,) to (d, k), settles down towards a place known to within `doubt`.

    It may do so as slowly as x^0.01. Only values from `low` to `high` are looked at.
    """
    t = place + doubt * np.hstack([-_APPROACH, _APPROACH])
    inside = (low <= t) & (t <= high)
    # A side that the further distances do not fit on has no say, unless neither has room.
    t = t[:, inside[1]] if inside[1].any() else np.clip(t, low, high)
    with np.errstate(all="ignore"):
        values = function(t.ravel()).reshape(-1, *t.shape)
        near, far = np.ptp(values, axis=2).T
        rounding = 8 * np.spacing(np.abs(values).max(axis=(1, 2)))
        return bool((near <= _SHRINKING * far + rounding).all())


def _zeros(function: Callable[[Array], Array], grid: Array, touching: bool) -> list[float]:
    from scipy.optimize import brentq, minimize_scalar

    def at(t: float) -> float:
        return float(np.nan_to_num(function(np.array([t]))[0]))

    values = function(grid)
    values = np.where(np.abs(values) < 1e300, values, np.nan)
    sizes, signs = np.abs(values), np.sign(values)
    found = grid[values == 0][:_MOST_PER_BRACKET].tolist()
    for k in np.flatnonzero(signs[:-1] * signs[1:] < 0)[:_MOST_PER_BRACKET]:
        found.append(brentq(at, grid[k], grid[k + 1], xtol=1e-300, rtol=1e-15, disp=False))
    if touching:
        # A parabola that touches zero is at least nine times higher at one of the neighbours.
        left, middle, right = sizes[:-2], sizes[1:-1], sizes[2:]
        dips = (middle <= np.minimum(left, right)) & (2 * middle < np.maximum(left, right))
        for k in np.flatnonzero(dips & (signs[:-2] == signs[2:]))[:_MOST_PER_BRACKET]:
            start, width = grid[k], grid[k + 2] - grid[k]
            lowest = minimize_scalar(
                lambda s, start=start, width=width: abs(at(start + s * width)),
                bounds=(0, 1),
                options={"xatol": 1e-9},
            )
            found.append(start + lowest.x * width)
    return [float(place) for place in found]


def continuity_at(
    function: Callable[[Array], Array], place: float, low: float, high: float
) -> float:
    """How many derivatives of `function`, t (k,) to (d, k), are continuous at a place; inf for all.

    A high difference across the place removes the smooth part. What is left of |t|^α shrinks by
    2^α each time that the step is halved, and that function has ⌈α⌉ − 1 continuous derivatives.
    """
    order = _DIFFERENCE_ORDER
    offsets, room = np.arange(order + 1) - order / 2 + 0.3, min(place - low, high - place)
    if room <= 1e-9 * (high - low):
        inwards = 1 if place - low < high - place else -1
        offsets, room = inwards * np.arange(order + 1.0), high - low
    steps = room / (order + 1) * 0.5 ** np.arange(30)
    steps = steps[steps > 1e4 * np.spacing(abs(place))]
    if len(steps) < 3:
        return 0
    t = place + steps[:, None] * offsets
    with np.errstate(all="ignore"):
        values = function(t.ravel()).reshape(-1, *t.shape)
        differences = np.abs(values @ (bernstein.binomials(order) * (-1) ** np.arange(order + 1)))
        powers = np.log2(differences[:, :-1] / differences[:, 1:])
    if not np.isfinite(values).all():
        return 0
    # Rounding, of the values and of t, which the difference magnifies 2^order times.
    slopes = np.abs(np.diff(values)).max(axis=2) / steps
    sizes = np.abs(values).max(axis=(1, 2))[:, None]
    rounding = 2**order * (np.spacing(sizes) + slopes * np.spacing(np.abs(t).max(axis=1)))
    least = math.inf
    for power, clear in zip(powers, differences > 30 * rounding):
        # Only the finest steps that are clear of rounding show the limit.
        finest = power[clear[:-1] & clear[1:]][-2:]
        if len(finest) == 2 and np.ptp(finest) < 0.1 and finest[-1] < order - 2:
            least = min(least, max(math.ceil(finest[-1] - 0.05) - 1, 0))
    return least
