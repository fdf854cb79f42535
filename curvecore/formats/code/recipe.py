"""Choosing how code computes a curve: the plainest way that matches it to the last few digits."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from curvecore.analysis import reading
from curvecore.analysis.lookup.arithmetic import FLOATS
from curvecore.analysis.lookup.columns import KeyedColumns
from curvecore.arrays import Array
from curvecore.curve import SMOOTH, Curve, Space
from curvecore.errors import CurveError
from curvecore.formats.code.expressions import Assignment, Steps, polynomial_steps
from curvecore.formats.code.outside import TINY, End, Outside, path_outside, straight_outside
from curvecore.formats.code.pieces import CodePieces, graph_pieces, path_pieces
from curvecore.formats.code.solving import solved_for_x
from curvecore.formats.code.subject import Subject
from curvecore.numerics import bernstein
from curvecore.numerics.formula import parse_formula
from curvecore.numerics.holes import find_holes
from curvecore.numerics.syntax import Call, Node, walk

# The error, as a share of the curve's range, at which a way is good enough.
_CLOSE = {"double": 2e-13, "float": 2e-6}
# Where a curve is shallow, its inverse magnifies the rounding of the pieces that it is judged by.
_CLOSE_INVERSE = 1e-10
# A constant varies by about this share of its size, which is rounding and no range.
_LEVEL = 1e-14
_HIGHEST_POWER = 20


class Recipe(NamedTuple):
    """`errors` has the largest that was found for each value."""

    body: Steps | CodePieces
    outside: Outside
    errors: Array
    notes: tuple[str, ...] = ()


def recipe_for(subject: Subject, numbers: str = "double") -> Recipe:
    columns, real = KeyedColumns(subject.curve, subject.function), FLOATS[numbers]
    with np.errstate(all="ignore"):
        keys = np.unique(_trial_keys(columns).astype(real))
        if len(keys) < 2 or not np.isfinite(keys).all():
            raise CurveError(f"{numbers} cannot hold this curve's range of x; choose double")
        wanted = columns(keys.astype(float))
        close = _CLOSE[numbers] if subject.forward is None else max(_CLOSE[numbers], _CLOSE_INVERSE)
        enough = close * _local_spread(columns, keys.astype(float), wanted)
        enough += 4 * np.finfo(real).eps * np.abs(wanted).max(axis=1) + np.finfo(real).tiny
        tried = []
        for recipe in _recipes(subject, numbers):
            excess = (np.abs(recipe.body(keys) - wanted).max(axis=1) / enough).max()
            if excess <= 1:
                tried = [(excess, recipe)]
                break
            if np.isfinite(excess):
                tried.append((excess, recipe))
        if not tried:
            raise CurveError(f"the curve's numbers are too large for {numbers}")
        # A plainer way is given up only for one that is much closer.
        least = min(excess for excess, _ in tried)
        best = next(recipe for excess, recipe in tried if excess <= 2 * least)
        best = best._replace(errors=_errors(best.body(keys), columns, keys))
    spread = np.ptp(wanted, axis=0).max()
    is_level = spread <= _LEVEL * np.abs(wanted).max()
    if not is_level and (fraction := best.errors.max() / spread) > 1e-4:
        note = f"Rounding in {numbers} costs this curve {100 * fraction:.2g}% of its range."
        return best._replace(notes=(*best.notes, note))
    return best


def _errors(computed: Array, columns: KeyedColumns, keys: Array) -> Array:
    """The largest of each column. A float stands for every x that is rounded to it."""
    at = keys.astype(float)
    meant = [at]
    if keys.dtype != at.dtype:
        half_step = np.spacing(np.abs(keys)).astype(float) / 2
        meant = [at - half_step, at + half_step]
    largest: Array = np.max([np.abs(computed - columns(x)) for x in meant], axis=(0, 1))
    return largest


def _local_spread(columns: KeyedColumns, keys: Array, wanted: Array) -> Array:
    """The range of the values, less any swing far beyond the points that is not near each key.

    A polynomial may swing to 1e20 between its points, and must still pass through them.
    """
    curve, whole = columns.curve, np.ptp(wanted, axis=0).max()
    if not columns.by_x:
        return np.full(len(keys), whole)
    piece, _ = curve.locate(columns.parameter(keys))
    low = np.minimum(curve.net[:, 1].min(axis=0), curve.points[:, 1].min())
    high = np.maximum(curve.net[:, 1].max(axis=0), curve.points[:, 1].max())
    spread: Array = np.minimum(whole, (high - low)[piece])
    return spread


def _trial_keys(columns: KeyedColumns) -> Array:
    curve = columns.curve
    piece, s = curve.grid(max(curve.degree + 4, 20_000 // curve.degree**2 // curve.piece_count))
    # Uneven places, since round ones are often computed without any error.
    t = curve.parameter(piece, (1 - np.cos(np.pi * s)) / 2)
    if not columns.by_x:
        return t
    # A formula such as sin(x)/x has no value at a hole that the curve passes over.
    likely_holes = np.clip(np.append(curve.points[:, 0], 0), *columns.range)
    return np.append(curve(t)[:, 0], likely_holes)


def _recipes(subject: Subject, numbers: str) -> Iterator[Recipe]:
    """Every way there is, plainest first, with the errors still to be found."""
    curve, unknown = subject.curve, np.empty(0)
    notes: tuple[str, ...] = ()
    if not subject.function:
        pieces, outside = path_pieces(curve), path_outside(*curve.domain, curve.closed)
    else:
        space = Space() if curve.logarithms is None else curve.logarithms.space
        outside = _outside(subject, space, numbers)
        for steps in _formulas(subject, space):
            if numbers == "double" or not _needs_erf(steps):
                yield Recipe(steps, outside, unknown)
        pieces = graph_pieces(curve.as_built, space)
        if outside.rule == "continue" and (pieces.solved or curve.as_built.whole is not None):
            pieces, outside, notes = _continued(curve, pieces, numbers)
    ways = [pieces]
    if subject.function and curve.logarithms is not None and outside.rule != "continue":
        # Logarithms lose digits where the values differ little.
        ways.append(graph_pieces(curve, Space()))
    for way in ways:
        if way.degree <= _HIGHEST_POWER:
            yield Recipe(way.in_powers().in_precision(FLOATS[numbers]), outside, unknown, notes)
        yield Recipe(way.in_precision(FLOATS[numbers]), outside, unknown, notes)


def _outside(subject: Subject, space: Space, numbers: str) -> Outside:
    if subject.spec.outside == "continue":
        least = TINY[numbers] if space.log_x else -math.inf
        return Outside("continue", End(least), End(math.inf))
    ends = np.array(reading.x_range(subject.curve))
    y = reading.y_at(subject.curve, ends)
    return straight_outside(subject.curve, subject.spec.outside, ends, y)


def _formulas(subject: Subject, space: Space) -> Iterator[Steps]:
    curve, built = subject.curve, subject.curve.as_built
    if subject.forward is not None:
        tree = _fitted_formula(subject.forward[1])
        if tree is not None and (solved := solved_for_x(tree)) is not None:
            yield Steps((Assignment("y", solved),), "The fitted formula, solved for x")
    elif (tree := _fitted_formula(curve)) is not None:
        yield Steps((Assignment("y", tree),), "The fitted formula")
    if built.function and built.whole is not None and built.continuity == SMOOTH:
        for steps in polynomial_steps(built, space):
            if subject.spec.outside != "continue" or _goes_on_alike(steps, curve, space):
                yield steps


def _needs_erf(steps: Steps) -> bool:
    """Code in float must build with avr-libc, which has no error function."""
    nodes = (node for _, value in steps.assignments for node in walk(value))
    return any(isinstance(node, Call) and node.function in ("erf", "erfc") for node in nodes)


def _fitted_formula(curve: Curve) -> Node | None:
    if curve.fit is None or not curve.fit.equation:
        return None
    try:
        formula = parse_formula(curve.fit.equation)
    except CurveError:
        return None  # It is longer than a typed formula may be.
    # As code, sin(x)/x has no value at its hole. The pieces have.
    return None if find_holes(formula, *curve.domain) else formula.tree


def _goes_on_alike(steps: Steps, curve: Curve, space: Space) -> bool:
    """A polynomial can match a curve over the data and still part from it outside."""
    low, high = curve.as_built.domain
    x = low + (high - low) * np.array([-1, -0.1, 1.1, 2])
    if space.log_x:
        x = np.exp(x)
    wanted = reading.y_at(curve, x, "continue")
    slop = 1e-9 * np.ptp(curve.net[:, 1])
    return bool(np.isclose(steps(x)[:, 0], wanted, rtol=1e-7, atol=slop).all())


def _continued(
    curve: Curve, pieces: CodePieces, numbers: str
) -> tuple[CodePieces, Outside, tuple[str, ...]]:
    """Pieces that go on for a limited way, where the end pieces cannot simply go on for ever."""
    built = curve.as_built
    low, high = reading.x_range(built)
    if pieces.solved:
        # As far as x keeps its direction.
        before, after = (reading.extension(built, "continue", x) for x in (-math.inf, math.inf))
        first, last = built.widths[[0, -1]]
        if built.net[0, 0, 0] > built.net[-1, 0, -1]:
            first, last = last, first
        back = 0.0 if before is None else float(np.ptp(before.domain) / first)
        on = 0.0 if after is None else float(np.ptp(after.domain) / last)
        pieces = replace(pieces, reach=(-back, 1 + on))
    else:
        # A small piece that stands in for a formula is no guide to what the formula does outside.
        before, after = _carried(built, low, low - high), _carried(built, high, high - low)
        parts = [part for part in (before, built, after) if part is not None]
        degree = max(part.degree for part in parts)
        net = np.concatenate([bernstein.elevate(part.net, degree) for part in parts], axis=2)
        breaks = np.unique(np.concatenate([part.breaks for part in parts]))
        pieces = graph_pieces(Curve(breaks, net, function=True), pieces.space)
    ends = [reading.x_range(before or built)[0], reading.x_range(after or built)[1]]
    low, high = ends
    if pieces.space.log_x:
        low, high = np.clip(np.exp(ends), TINY[numbers], 1 / TINY[numbers])
        # exp(ln(x)) is not quite x, and the ends of the data must stay inside.
        least, most = reading.x_range(curve)
        low, high = min(low, least), max(high, most)
    note = f"The curve is continued only from x = {low:.6g} to {high:.6g}."
    return pieces, Outside("continue", End(low), End(high)), (note,)


def _carried(built: Curve, end: float, distance: float) -> Curve | None:
    """The curve beyond an end, for that distance or, if it grows too wild, for a shorter one."""
    stretches = (reading.extension(built, "continue", end + distance / 4**k) for k in range(5))
    return next((stretch for stretch in stretches if stretch is not None), None)
