"""The parts in which a curve is held while it is edited, and putting them together again."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from curvecore.analysis.crossings import Runs, find_runs, magnitudes
from curvecore.analysis.hyperplanes import Probe
from curvecore.arrays import Array
from curvecore.curve import Curve, has_boxes, keep_boxes
from curvecore.numerics import bernstein

MOST_PROBES = 16
# Contacts that are all clean crossings in a band this much wider hold in any narrower one.
_HEADROOM = 64.0
# So many points share one summary, which spares a part a pass over its points in each frame.
_BLOCK = 256


class Part:
    """Consecutive pieces with their points, and the contacts that have been found on them.

    A part is `still` if it is expected to outlast the frame, so that its picture is worth keeping.
    """

    def __init__(self, curve: Curve, points: Array, still: bool) -> None:
        self.curve, self.points, self.still = curve, points, still
        self._runs: dict[Probe, tuple[float, float, Runs]] = {}

    @cached_property
    def magnitudes(self) -> Array:
        return magnitudes(self.points) if len(self.points) else np.zeros(self.curve.dimension)

    @cached_property
    def block_magnitudes(self) -> Array:
        starts = np.arange(0, len(self.points), _BLOCK)
        return np.column_stack([np.maximum.reduceat(np.abs(c), starts) for c in self.points.T])

    @cached_property
    def not_positive(self) -> list[int]:
        """How many of the points have each coordinate at or below zero."""
        return [int(np.count_nonzero(column <= 0)) for column in self.points.T]

    def runs(self, probe: Probe, band: float) -> Runs:
        if not self.knows(probe, band):
            # The band follows the size of the points, so a drag elsewhere changes it a little.
            wide = find_runs(self.curve, probe, band * _HEADROOM) if self.still else None
            if wide is not None and (wide.before * wide.after).all():
                self.remember(probe, 0.0, band * _HEADROOM, wide)
            else:
                self.remember(probe, band, band, find_runs(self.curve, probe, band))
        return self._runs[probe][2]

    def knows(self, probe: Probe, band: float) -> bool:
        known = self._runs.get(probe)
        return known is not None and known[0] <= band <= known[1]

    def remember(self, probe: Probe, narrowest: float, widest: float, runs: Runs) -> None:
        if len(self._runs) > MOST_PROBES:
            self._runs.clear()
        self._runs[probe] = (narrowest, widest, runs)


class CutPart(Part):
    """A still part of a `whole`, with these of its points. It asks the whole what that knows."""

    def __init__(self, whole: Part, curve: Curve, first: int, beyond: int) -> None:
        super().__init__(curve, whole.points[first:beyond], still=True)
        self._whole, self._first, self._beyond = whole, first, beyond

    @cached_property
    def magnitudes(self) -> Array:
        low, high = -(-self._first // _BLOCK), self._beyond // _BLOCK
        if low >= high:
            return super().magnitudes
        points = self._whole.points
        rest = points[self._first : low * _BLOCK], points[high * _BLOCK : self._beyond]
        return magnitudes(np.concatenate([self._whole.block_magnitudes[low:high], *rest]))

    def runs(self, probe: Probe, band: float) -> Runs:
        own = _within(self._whole.runs(probe, band), *self.curve.domain)
        return super().runs(probe, band) if own is None else own


def _within(runs: Runs, low: float, high: float) -> Runs | None:
    """The runs between two breaks; None if one is so near a break that t cannot tell its side."""
    rounding = 4 * np.spacing(max(abs(low), abs(high)))
    first = runs.end.searchsorted(low - rounding)
    beyond = runs.start.searchsorted(high + rounding, side="right")
    own = Runs._make(column[first:beyond] for column in runs)
    if len(own.start) and (own.start[0] <= low + rounding or own.end[-1] >= high - rounding):
        return None
    return own


def end_to_end(values: Sequence[Array], shifts: Sequence[float]) -> Array:
    """Rising lists of t as one, where each list ends with the t at which the next begins."""
    shifted = [t[:-1] + shift for t, shift in zip(values, shifts)]
    return np.concatenate([*shifted, values[-1][-1:] + shifts[-1]])


def joined(curves: Sequence[Curve], shifts: Sequence[float], points: Array) -> Curve:
    """Consecutive curves as one, with a shift added to the t of each."""
    degree, first = max(curve.degree for curve in curves), curves[0]
    rational = any(curve.weights is not None for curve in curves)
    raised = [_in_degree(curve, degree) for curve in curves]
    weights = np.hstack([_weights(curve) for curve in raised]) if rational else None
    breaks = end_to_end([curve.breaks for curve in curves], shifts)
    net = np.concatenate([curve.net for curve in raised], axis=2)
    whole = Curve(breaks, net, weights, first.continuity, points, function=first.function)
    if any(map(has_boxes, curves)):
        keep_boxes(whole, *map(np.hstack, zip(*(curve.boxes for curve in curves))))
    return whole


def _in_degree(curve: Curve, degree: int) -> Curve:
    if curve.degree == degree:
        return curve
    net = bernstein.elevate(curve.homogeneous(), degree)
    return Curve.from_homogeneous(curve.breaks, net, curve.weights is not None)


def _weights(curve: Curve) -> Array:
    if curve.weights is None:
        return np.ones((len(curve.net), curve.piece_count))
    return curve.weights
