"""Pieces of one style joined into curves, by direction as well as by position."""

from collections.abc import Iterator

import numpy as np

from curvecore.arrays import Array, unit
from curvecore.numerics.polylines import path_length

# Ends this close meet; printer drivers round to 0.24 points.
_MEETING = 0.4
# The direction of an end is taken over this length, to see past that rounding.
_RUN_UP = 1.5
# The gap between dashes, in points and in line widths.
_DASH_GAP, _DASH_WIDTHS = 4.0, 3.0
# Cosines of the turns allowed: anywhere, across a gap, and into an upright piece.
_GENTLE, _ALIGNED, _SQUARE = np.cos(np.radians([50, 35, 100]))
# Of the ends near one end, only the nearest are tried.
_NEIGHBOURS = 12


def joined_strokes(pieces: list[Array], width: float) -> list[Array]:
    """The pieces are given in the order of painting, which is usually that along a curve."""
    pieces = _linked(_in_runs(pieces), _MEETING)
    return _linked(pieces, _DASH_GAP + _DASH_WIDTHS * width)


def _in_runs(pieces: list[Array]) -> list[Array]:
    """A piece that starts where the last one ended goes on from it, unless it turns back."""
    runs: list[list[Array]] = []
    # Which way the last run has gone in x.
    heading = 0.0
    for piece in pieces:
        step = float(piece[-1, 0] - piece[0, 0])
        turns_back = step * heading < 0 and min(abs(step), abs(heading)) > _MEETING
        if runs and not turns_back and np.abs(piece[0] - runs[-1][-1][-1]).max() < 0.05:
            runs[-1].append(piece[1:])
            heading += step
        else:
            runs.append([piece])
            heading = step
    return [np.vstack(run) for run in runs]


def _outwards(points: Array) -> Array:
    """The direction in which a piece leaves its last point."""
    away = np.hypot(*(points - points[-1]).T)
    far = np.flatnonzero(away >= min(_RUN_UP, away.max()))
    return unit(points[-1] - points[far[-1]])


def _candidates(pieces: list[Array], reach: float) -> Iterator[tuple[float, int, int]]:
    """Pairs of ends that may be joined, with a cost. Piece k has the ends 2k and 2k + 1."""
    from scipy.spatial import KDTree

    ends = np.array([piece[k] for piece in pieces for k in (0, -1)])
    out = np.array([_outwards(way) for piece in pieces for way in (piece[::-1], piece)])
    lengths = [path_length(piece) for piece in pieces]
    nearest = KDTree(ends).query(ends, _NEIGHBOURS, distance_upper_bound=reach)
    gaps, others = np.asarray(nearest[0]), np.asarray(nearest[1])
    for a, rank in zip(*np.nonzero(np.isfinite(gaps))):
        b, gap = int(others[a, rank]), float(gaps[a, rank])
        if a // 2 >= b // 2:
            continue
        straight = -float(out[a] @ out[b])
        if gap <= _MEETING:
            upright = min(abs(out[a, 0]), abs(out[b, 0])) < 0.05
            onward = straight > _SQUARE if upright else out[a, 0] * out[b, 0] < 0
            # Two pieces that meet at both ends are two curves with common limits.
            twins = np.abs(ends[a ^ 1] - ends[b ^ 1]).max() < _MEETING
            fits = (straight > _GENTLE or onward) and not twins
        else:
            across = (ends[b] - ends[a]) / gap
            # A dot has no direction of its own.
            sides = [(out[a] @ across, a), (-out[b] @ across, b)]
            aims = [float(aim) for aim, end in sides if lengths[end // 2] > _MEETING]
            straight = min(aims, default=1.0)
            fits = straight > _ALIGNED
        if fits:
            in_turn = b // 2 - a // 2 == 1
            yield 1 - straight + 0.1 * gap / reach - 0.3 * in_turn, int(a), b


def _linked(pieces: list[Array], reach: float) -> list[Array]:
    if len(pieces) < 2:
        return pieces
    partner: dict[int, int] = {}
    # For each free end of a chain, the end at its far side, so that no chain becomes a ring.
    far = {end: end ^ 1 for end in range(2 * len(pieces))}
    for _, a, b in sorted(_candidates(pieces, reach)):
        if a not in partner and b not in partner and far[a] != b:
            partner[a], partner[b] = b, a
            far[far[a]], far[far[b]] = far[b], far[a]
    chains = []
    for start in range(2 * len(pieces)):
        if start in partner or far[start] < start:
            continue
        parts, end = [], start
        while end >= 0:
            parts.append(pieces[end // 2][:: -1 if end % 2 else 1])
            end = partner.get(end ^ 1, -1)
        chains.append(np.vstack(parts))
    return chains
