"""Choosing the pieces: halve until they fit, then refit runs of them with one piece fewer.

Every change is proven to keep the tolerance before it is taken, so the search may stop anywhere.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from curvecore.analysis.simplify.bound import distance_bounds
from curvecore.analysis.simplify.chains import Chains, first_guess, fit
from curvecore.analysis.simplify.stretches import (
    Stretches,
    leaving_directions,
)
from curvecore.analysis.simplify.trace import FLATNESS, STAGE, TooFineError, Trace, some_direction
from curvecore.arrays import Array, Indices, Mask, norm
from curvecore.curve import Curve
from curvecore.numerics import bernstein
from curvecore.numerics.bernstein import distance_from_chord
from curvecore.progress import report

# What the trace and rounding leave of the tolerance.
_ALLOWED = 1 - FLATNESS - 0.002
_SAMPLES = 20
_QUICK = (2,) * 5 + (4,) * 3
_THOROUGH = (2,) * 7 + (4,) * 5 + (8,) * 6 + (16,) * 4
_CLOSING = (8,) * 3 + (16,) * 5
# The lengths of the runs that are refitted, in the order in which they are tried.
_RUNS = (2, 3, 4, 6, 5, 8, 3, 4, 12, 7, 2, 5, 3, 9, 4, 6)
# Effort is counted in samples, not seconds, so that every machine gives the same result.
_EFFORT = 1_300_000
_PIECES_AT_ONCE = 2000


def is_cubic(curve: Curve) -> bool:
    return curve.degree <= 3 and curve.weights is None


def as_cubics(net: Array) -> Array:
    cubics = bernstein.elevate(net, 3).copy()
    cubics[0], cubics[-1] = net[0], net[-1]
    return cubics


class _Cubics(NamedTuple):
    """The cubics (n, 4, d) that stand for one stretch, and their nodes' places on the trace."""

    nets: Array
    along: Array


class _PieceRun(NamedTuple):
    """Consecutive pieces of one stretch."""

    stretch: int
    first: int


class CubicSearch:
    """`run` gives a path for each stretch of a source whose unit of length is the tolerance."""

    def __init__(self, source: Curve, trace: Trace, stretches: Stretches) -> None:
        self.source, self.trace, self.stretches = source, trace, stretches
        self.work = 0
        self.failed: set[tuple[float, float, int]] = set()

    def run(self) -> list[_Cubics]:
        paths = self._first_paths()
        self.work = 0
        for done, length in enumerate(_RUNS):
            report(STAGE, done / len(_RUNS))
            self.failed.clear()
            # The short runs remove most pieces, so a long curve gets them whatever they cost.
            while (done < 2 or self.work < _EFFORT) and self._shorten(paths, length, done):
                pass
        if is_cubic(self.source):
            for stretch, count in enumerate(np.diff(self.stretches.cuts)):
                if len(paths[stretch].nets) > count:
                    paths[stretch] = self._own_pieces(stretch)
        return paths

    def _own_pieces(self, stretch: int) -> _Cubics:
        first, beyond = self.stretches.cuts[stretch : stretch + 2]
        nets = as_cubics(self.source.net[..., first:beyond]).transpose(2, 0, 1)
        return _Cubics(nets, self.trace.joints[first : beyond + 1])

    def _first_paths(self) -> list[_Cubics]:
        cuts, corner, _, straight = self.stretches
        along = self.trace.joints[cuts]
        nodes = np.column_stack([self.source.net[0], self.source.net[-1, :, -1]])[:, cuts]
        lines = as_cubics(np.array([nodes[:, :-1], nodes[:, 1:]])).transpose(2, 0, 1)
        paths = [_Cubics(lines[k : k + 1], along[k : k + 2]) for k in range(len(lines))]
        spans = self.trace.along.searchsorted(along)
        curved = []
        for stretch, (first, last) in enumerate(pairwise(spans)):
            free = corner[stretch] and corner[stretch + 1]
            if last - first <= 1 and free:
                continue
            vertices = self.trace.vertices.T[first : last + 1, :, None]
            limit = _ALLOWED if free else FLATNESS
            if not (free or straight[stretch]) or distance_from_chord(vertices)[0] > limit:
                curved.append(stretch)
        for stretch, path in zip(curved, self._halved(np.array(curved, dtype=np.intp), nodes.T)):
            paths[stretch] = path
        return paths

    def _halved(self, chosen: Indices, nodes: Array) -> list[_Cubics]:
        """Fit one cubic to each of the chosen stretches, and halve those that it misses."""
        cuts, corners, tangents, _ = self.stretches
        trace, stretch, sides = self.trace, chosen, np.column_stack([chosen, chosen + 1])
        along, ends = trace.joints[cuts][sides], nodes[sides]
        corner, directions = corners[sides], tangents[sides]
        # For a cubic source, halving stops near its own count of pieces, which are then used.
        most = np.full(len(cuts) - 1, np.inf)
        if is_cubic(self.source):
            most = np.diff(cuts) * (3.0 if self.source.degree == 1 else 0.75)
        found: dict[int, list[tuple[float, Array]]] = {int(each): [] for each in chosen}
        counts = np.ones(len(most))
        while len(stretch):
            inward = np.diff(along) * [1 / 32, -1 / 32]
            chords = some_direction((trace.at(along + inward) - ends) * [[1], [-1]])
            directions = np.where(corner[..., None], chords, directions)
            chains, fits = self._fitted(
                first_guess(trace, along, ends, directions, corner, _SAMPLES), _QUICK
            )
            for each, start, net in zip(stretch[fits], along[fits, 0], chains.take(fits).nets()):
                found[each].append((start, net[0]))
            np.add.at(counts, stretch[~fits], 1)
            missed = ~fits & (counts <= most)[stretch]
            stretch, along = np.tile(stretch[missed], 2), along[missed]
            if (np.diff(along) < 1e-3).any():
                raise TooFineError
            middle = along.mean(axis=1)
            ends = _halves(ends[missed], trace.at(middle))
            tangent = trace.direction(middle, np.diff(along)[:, 0] / 16)
            directions = _halves(directions[missed], tangent)
            corner = _halves(corner[missed], np.zeros(len(middle), dtype=bool))
            along = _halves(along, middle)
        paths = []
        for each, pieces in found.items():
            if counts[each] > max(most[each], 1):
                paths.append(self._own_pieces(each))
                continue
            starts, nets = zip(*sorted(pieces, key=lambda piece: piece[0]))
            paths.append(_Cubics(np.array(nets), np.append(starts, trace.joints[cuts[each + 1]])))
        return paths

    def _fitted(self, chains: Chains, powers: tuple[int, ...]) -> tuple[Chains, Mask]:
        """The chains after fitting, and which of them are proven to keep the tolerance."""
        fits = np.zeros(len(chains.s), dtype=bool)
        size = max(_PIECES_AT_ONCE // chains.s.shape[1], 1)
        for first in range(0, len(fits), size):
            index = np.arange(first, min(first + size, len(fits)))
            batch, steps = chains.take(index), powers
            # Samples can miss the peaks of a rough source; a near miss gets more of them.
            for samples in (_SAMPLES, 6 * _SAMPLES):
                batch, errors, work = fit(self.trace, batch.resampled(samples), steps)
                self.work += work
                chains.put(index, batch.resampled(_SAMPLES))
                index, batch = index[errors < _ALLOWED], batch.take(errors < _ALLOWED)
                if len(index):
                    fits[index] = distance_bounds(self.trace, batch).max(axis=1) <= _ALLOWED
                index, batch, steps = index[~fits[index]], batch.take(~fits[index]), _CLOSING
                if not len(index):
                    break
        return chains, fits

    def _shorten(self, paths: list[_Cubics], length: int, attempt: int) -> bool:
        """Replace runs of this length by one piece fewer wherever that fits; say if any did."""
        runs = self._untried_runs(paths, length)
        if not runs:
            return False
        old = np.array([paths[each].along[first : first + length + 1] for each, first in runs])
        nets = np.array([paths[each].nets[first : first + length] for each, first in runs])
        corner = self.stretches.corner[np.array(runs)[:, :1] + [0, 1]]
        corner &= [(first == 0, first + length == len(paths[each].nets)) for each, first in runs]
        ends = np.stack([nets[:, 0, 0], nets[:, -1, 3]], axis=1)
        leaving = leaving_directions(nets[:, 0].transpose(1, 2, 0), 0)
        arriving = -leaving_directions(nets[:, -1, ::-1].transpose(1, 2, 0), 0)
        directions = some_direction(np.stack([leaving, arriving], axis=1))
        places = np.linspace(0, length, length)
        # Later attempts start from other places, to find what earlier ones missed.
        if attempt > 3:
            places[1:-1] += 0.35 * np.sin(2.4 * attempt + 1.7 * np.arange(length - 2))
        blend = np.array(
            [np.interp(places, np.arange(length + 1), row) for row in np.eye(length + 1)]
        )
        guess = first_guess(self.trace, old @ blend, ends, directions, corner, _SAMPLES)
        # A retracted handle is too far from the usual guess for the fit to find it again.
        for end, old_end in ((0, nets[:, 0]), (-1, nets[:, -1, ::-1])):
            fraction = norm(old_end[:, 1] - old_end[:, 0]) / np.abs(np.diff(old)[:, end])
            guess.handles[:, end, end] *= np.where(fraction < 0.15, np.maximum(fraction, 1e-3), 1)
        chains, fits = self._fitted(guess, _QUICK if length == 2 else _THOROUGH)
        self.failed.update((along[0], along[-1], length) for along in old[~fits])
        new, taken = chains.nets(), _PieceRun(len(paths), 0)
        # From the back, so that the runs still to come keep their places.
        for at in np.flatnonzero(fits)[::-1]:
            each, first = run = runs[at]
            if each == taken.stretch and first + length > taken.first:
                continue
            path, taken = paths[each], run
            paths[each] = _Cubics(
                np.concatenate([path.nets[:first], new[at], path.nets[first + length :]]),
                np.concatenate(
                    [path.along[:first], chains.along[at], path.along[first + length + 1 :]]
                ),
            )
        return bool(fits.any())

    def _untried_runs(self, paths: list[_Cubics], length: int) -> list[_PieceRun]:
        runs = []
        for stretch, path in enumerate(paths):
            last = len(path.nets) - length
            if last < 0 or self._is_polygon(stretch, path):
                continue
            stride = 1 + length // 4 if last < 100 else (length + 1) // 2
            for first in [*range(0, last, stride), last]:
                if (path.along[first], path.along[first + length], length) not in self.failed:
                    runs.append(_PieceRun(stretch, first))
        return runs

    def _is_polygon(self, stretch: int, path: _Cubics) -> bool:
        """Whether halving gave up on a polyline, whose own edges then stay."""
        first, beyond = self.stretches.cuts[stretch : stretch + 2]
        return self.source.degree == 1 and np.array_equal(
            path.along, self.trace.joints[first : beyond + 1]
        )


def _halves(ends: NDArray[Any], middle: NDArray[Any]) -> NDArray[Any]:
    """From values at both ends (n, 2, ...): those of the first halves, then of the second."""
    first, second = np.stack([ends[:, 0], middle], axis=1), np.stack([middle, ends[:, 1]], axis=1)
    return np.concatenate([first, second])
