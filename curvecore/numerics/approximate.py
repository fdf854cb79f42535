"""Carry any smooth function into Bézier pieces, to rounding."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Indices, Mask
from curvecore.errors import CurveError
from curvecore.numerics import bernstein
from curvecore.numerics.carrier import Spans, subdivided
from curvecore.numerics.formula import Formula
from curvecore.numerics.landmarks import continuity_at, corners, is_continuous_at, landmarks

# Shares of the function's size: the error that is aimed at, and one that no splitting has mended.
_ACCURACY = 1e-13
_BROKEN = 1e-4
# No piece is narrower than this share of the domain, or than so many steps between doubles.
_RESOLUTION = 1e-15
_FEWEST_STEPS = 32
_MOST_PIECES = 4000
_GRID = 4001
_BLOCK = 4096
_MOST_ROUNDS = 12
_CHECKS = np.array([0.003, 0.19, 0.46, 0.63, 0.94])
# Each correction leaves the slip's share of the error, so one is enough for a slight slip.
_SLIGHT_SLIP, _MOST_CORRECTIONS = 1e-10, 4


def approximate(
    function: Callable[[Array], Array],
    breaks: Array,
    degree: float = np.inf,
    variable: str = "t",
    highest: int = 16,
    blur: Array | float = 0.0,
    resolution: float | None = None,
) -> tuple[Array, Array]:
    """Breaks and net for `function`, which takes t (k,) to values (d, k).

    A polynomial of known `degree` up to `highest` gets one exact piece per interval. All else is
    split until it is met to about 1e-13 of its size, or refused at a pole, jump or gap.

    `blur` (d, 1) is an error that the function's own rounding makes it useless to go below.
    `resolution` is the width at which splitting stops; by default the rounding of the domain.
    """
    order, first = int(max(1, min(degree, highest))), Spans.between(breaks)
    if degree <= highest:
        return breaks, _interpolated(function, first, order, variable)[0]
    length = breaks[-1] - breaks[0]
    typical: Array | None = None

    def attempt(spans: Spans) -> tuple[Array, Indices]:
        nonlocal typical
        net, samples = _interpolated(function, spans, order, variable)
        size, widths = np.abs(samples).max(axis=0), spans.end - spans.start
        if typical is None:
            typical = np.quantile(np.abs(samples), 0.75, axis=(0, 2))[:, None]
        if degree == np.inf:
            # The tails of a spike need not be followed below the rounding of its top.
            typical = np.maximum(typical, 1e-3 * size.max(axis=1, keepdims=True))
        size = np.maximum(size, typical)
        checks, slip = _sample(function, spans, _CHECKS, variable)
        error = np.abs(_values_at(net, _CHECKS[:, None] + slip) - checks).max(axis=0)
        # A formula rounds its own argument, so no piece can follow it more closely than one step
        # of t moves it. A polynomial is evaluated from differences of t, which are finer.
        spacing = np.spacing(np.maximum(-spans.start, spans.end))
        step = spacing if degree == np.inf else np.minimum(spacing, np.spacing(length))
        grain = np.ptp(samples, axis=0) * step / widths
        done = (error <= _ACCURACY * size + 64 * grain + blur).all(axis=0)
        done |= widths <= np.maximum(resolution or _RESOLUTION * length, _FEWEST_STEPS * spacing)
        for k in np.flatnonzero(done & (error > _BROKEN * size + blur).any(axis=0)):
            if not is_continuous_at(function, spans.start[k], widths[k], breaks[0], breaks[-1]):
                place = _tidy(spans.start[k], breaks)
                raise CurveError(f"the formula has a pole or a jump near {variable} = {place:.6g}")
            # A cusp, such as that of x^0.2 at 0. A polynomial would swing about it.
            net[:, :, k] = np.linspace(net[0, :, k], net[-1, :, k], len(net))
        return net, np.where(done, 1, 2)

    def too_fast(spans: Spans) -> str:
        place = _tidy(np.median(spans.start + spans.end) / 2, breaks)
        return f"the formula changes too fast to follow near {variable} = {place:.6g}"

    return subdivided(first, attempt, _MOST_PIECES + len(breaks), too_fast)


def _interpolated(
    function: Callable[[Array], Array], spans: Spans, order: int, variable: str
) -> tuple[Array, Array]:
    """The net through the function's samples on each span, and those samples."""
    nodes = bernstein.lobatto(order)
    samples, slip = _sample(function, spans, nodes, variable)
    net = bernstein.from_samples(samples)
    if slip.any():
        # Far from zero, t rounds off the node that it was meant to be on.
        corrections = 1 if np.abs(slip).max() < _SLIGHT_SLIP else _MOST_CORRECTIONS
        for _ in range(corrections):
            net += bernstein.from_samples(samples - _values_at(net, nodes[:, None] + slip))
    return net, samples


class Carried(NamedTuple):
    """Bézier pieces, and the order of derivative that their formula keeps continuous."""

    breaks: Array
    net: Array
    continuity: float


def carry(
    function: Callable[[Array], Array],
    breaks: Array,
    formulas: Sequence[Formula] = (),
    sites: Array | None = None,
    variable: str = "t",
    blur: Array | float = 0.0,
) -> Carried:
    """`approximate`, checked for narrow features that fell between its samples.

    The pieces meet the function at the ascending `sites`, midway between them, on an even grid, and
    at the landmarks of the `formulas` that it is made of, with numbers for any parameters.
    """
    low, high = float(breaks[0]), float(breaks[-1])
    checks = np.linspace(low, high, _GRID)
    resolution = _RESOLUTION * (high - low)
    if sites is not None:
        # Points that crowd towards zero over many decades are each to be met.
        resolution = min(resolution, 1e-3 * np.diff(np.unique(sites)).min(initial=np.inf))
        checks = np.unique(np.concatenate([checks, sites, sites[:-1] + np.diff(sites) / 2]))
    marks = landmarks(formulas, checks)
    continuity = math.inf
    if any(corners(formula.tree) for formula in formulas):
        classes = np.array([continuity_at(function, mark, low, high) for mark in marks])
        continuity = min(classes.tolist(), default=math.inf)
        breaks = _with_breaks(breaks, marks[classes < math.inf], resolution)
    # The slope of a peak is nothing at its landmark, and greatest at some unknown distance.
    beside = (high - low) * np.outer([-1, 1], 10.0 ** -np.arange(4, 13)).ravel()
    checks = np.concatenate([checks, marks, np.add.outer(marks, beside).ravel()])
    checks = np.sort(checks[(checks > low) & (checks < high)])
    with np.errstate(all="ignore"):
        wanted = function(checks)
    # A single place without a value is no feature; the pieces pass over it.
    defined = ~np.isnan(wanted).any(axis=0)
    checks, wanted = checks[defined], wanted[:, defined]
    for _ in range(_MOST_ROUNDS):
        found, net = approximate(
            function, breaks, variable=variable, blur=blur, resolution=resolution
        )
        missed = checks[_misses(found, net, checks, wanted, blur)]
        # A break is always sampled, so the halving starts from within the feature.
        seeded = _with_breaks(found, missed[:: 1 + len(missed) // 100], resolution)
        if len(seeded) == len(found):
            return Carried(found, net, continuity if continuity == math.inf else int(continuity))
        breaks = seeded
    raise CurveError(f"the formula changes too fast to follow near {variable} = {missed[0]:.6g}")


def _with_breaks(breaks: Array, more: Array, resolution: float) -> Array:
    """The breaks, and those of the ascending `more` that leave no piece as short as rounding."""
    least = np.maximum(resolution, _FEWEST_STEPS * np.spacing(np.abs(more)))
    apart = np.diff(more, prepend=-np.inf) > least
    more, least = more[apart], least[apart]
    after = np.clip(np.searchsorted(breaks, more), 1, len(breaks) - 1)
    return np.union1d(
        breaks, more[np.minimum(more - breaks[after - 1], breaks[after] - more) > least]
    )


def _misses(breaks: Array, net: Array, t: Array, wanted: Array, blur: Array | float) -> Mask:
    """Where the pieces are further from the wanted values (d, k) than rounding explains."""
    widths = np.diff(breaks)
    step = np.spacing(np.maximum(-breaks[:-1], breaks[1:]))
    sizes = np.abs(net[[0, -1]]).max(axis=(0, 2))[:, None]
    allowed = 1e-11 * np.maximum(sizes, np.abs(net).max(axis=0))
    allowed += 256 * np.ptp(net, axis=0) * step / widths + 100 * blur
    missed = np.empty(len(t), dtype=bool)
    for first in range(0, len(t), _BLOCK):
        block = slice(first, first + _BLOCK)
        piece = np.searchsorted(breaks[1:-1], t[block], side="right")
        s = (t[block] - breaks[piece]) / widths[piece]
        reached = bernstein.evaluate(net.take(piece, axis=2), s)
        missed[block] = (np.abs(reached - wanted[:, block]) > allowed[:, piece]).any(axis=0)
    return missed


def _values_at(net: Array, s: Array) -> Array:
    """Each piece at its own places s (k, pieces), as (k, d, pieces)."""
    basis = bernstein.basis(len(net) - 1, s.T.ravel()).reshape(len(net), *s.T.shape)
    values: Array = (basis.transpose(1, 2, 0) @ net.transpose(2, 0, 1)).transpose(1, 2, 0)
    return values


def _sample(
    function: Callable[[Array], Array], spans: Spans, s: Array, variable: str
) -> tuple[Array, Array]:
    """Values (len(s), d, pieces), and how far rounding moved each sample within its piece."""
    _, start, end = spans
    t = np.where(s[:, None] == 1, end, start + s[:, None] * (end - start))
    with np.errstate(all="ignore"):
        values = function(t.ravel())
    bad = ~(np.abs(values) < 1e150).all(axis=0)
    if bad.any():
        low, high = t.ravel()[bad].min(), t.ravel()[bad].max()
        place = f"at {variable} = {low:.6g}"
        if high > low:
            place = f"between {variable} = {low:.4g} and {high:.4g}"
        raise CurveError(f"the value is undefined or too large {place}")
    slip = (t - start) / (end - start) - s[:, None]
    return values.reshape(-1, *t.shape).swapaxes(0, 1), np.where(np.abs(slip) > 1e-14, slip, 0)


def _tidy(t: float, breaks: Array) -> float:
    """Zero for a place that only the last halving keeps from it."""
    return 0.0 if abs(t) < 1e-9 * (breaks[-1] - breaks[0]) else t
