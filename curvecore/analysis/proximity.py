"""The nearest position on a curve, by branch and bound on its Bézier nets."""

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, Indices, Mask, as_floats, norm
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics import bernstein

_WAYS = 4
# A stretch is searched if it could be nearer than the best so far by this fraction.
_TIE = 1e-6
_ALL_PAIRS = 200_000
_MOST_PAIRS = 4_000_000
_BATCH = 400_000


def nearest(curve: Curve, points: ArrayLike) -> tuple[Array, Array]:
    """The nearest position on a curve to each of some points.

    Parameters
    ----------
    curve : Curve
    points : array_like, shape (..., d)

    Returns
    -------
    t, distance : ndarray, shape (...)
        The parameter of each nearest position, and how far away it is.

    Raises
    ------
    CurveError
        If the points and the curve differ in their number of coordinates.

    Examples
    --------
    >>> import curvecore as cc
    >>> t, distance = cc.nearest(cc.build("linear", [(0, 0), (4, 0)]), [(1, 3), (7, 4)])
    >>> t.round(9), distance.round(9)
    (array([1., 4.]), array([3., 5.]))
    """
    targets = as_floats(points, "points")
    if targets.shape[-1:] != (curve.dimension,):
        raise CurveError(f"the points must have {curve.dimension} coordinates, like the curve")
    tame, t = curve.evenly_weighted()
    search = _NearestSoFar(tame, targets.reshape(-1, curve.dimension))
    if targets.size:
        search.run()
    found = np.where(search.s == 1, t[search.piece + 1], t[search.piece])
    found += search.s % 1 * np.diff(t)[search.piece]
    return found.reshape(targets.shape[:-1]), search.distance.reshape(targets.shape[:-1])


class _NearestSoFar:
    """The best place so far for each target: piece, s within it, and distance."""

    def __init__(self, curve: Curve, targets: Array) -> None:
        self.curve, self.targets, count = curve, targets, len(targets)
        self.piece, self.s = np.zeros(count, dtype=np.intp), np.zeros(count)
        self.distance = np.full(count, np.inf)
        self.rounding = 4e-15 * np.abs(targets).max(axis=1)
        # Dividing few pieces once is cheaper than dividing them for each target.
        self.net, self.ways = curve.homogeneous(), 1
        while self.net.shape[2] < min(count, 16 * curve.degree) and curve.degree > 1:
            self.net, self.ways = bernstein.divide(self.net, _WAYS), self.ways * _WAYS
        hull = self._plain(self.net)
        low, high = hull.min(axis=0), hull.max(axis=0)
        self.centres, self.radii = (low + high).T / 2, norm(high - low, axis=0) / 2

    def run(self) -> None:
        if len(self.targets) * len(self.radii) <= _ALL_PAIRS:
            apart = norm(self.targets[:, None] - self.centres)
            self._start_from((apart + self.radii).argmin(axis=1))
            self._descend(*np.nonzero(apart - self.radii < self._wanted()[:, None]))
        else:
            self._run_with_trees()
        self._polish()

    def _run_with_trees(self) -> None:
        from scipy.spatial import KDTree

        self._start_from(np.asarray(KDTree(self.centres).query(self.targets)[1]))
        # Each size of span has its own tree, so that one long span does not widen every search.
        sizes = np.frexp(np.maximum(self.radii, np.median(self.radii)))[1] // 2
        for size in np.unique(sizes):
            spans = np.flatnonzero(sizes == size)
            tree, seen = KDTree(self.centres[spans]), 0
            pending = np.flatnonzero(self._wanted() > 0)
            while len(pending) and seen < len(spans) and seen * len(pending) <= _MOST_PAIRS / 4:
                ranks = np.arange(seen, min(max(4 * seen, 4), len(spans))) + 1
                apart, which = map(np.asarray, tree.query(self.targets[pending], ranks))
                close = apart - self.radii[spans[which]] < self._wanted()[pending, None]
                self._descend(pending[np.nonzero(close)[0]], spans[which[close]])
                more = apart[:, -1] - self.radii[spans].max() < self._wanted()[pending]
                pending, seen = pending[more], int(ranks[-1])

    def _plain(self, net: Array) -> Array:
        return net if self.curve.weights is None else net[:, :-1] / net[:, -1:]

    def _wanted(self) -> Array:
        """The distance that is worth looking for; minus infinity for a target on the curve."""
        wanted = self.distance * (1 - _TIE) - self.rounding
        return np.where(wanted > 0, wanted, -np.inf)

    def _start_from(self, span: Indices) -> None:
        self._offer(np.arange(len(span)), span // self.ways, (span % self.ways + 0.5) / self.ways)
        self._polish()

    def _offer(self, target: Indices, piece: Indices, s: Array) -> Mask:
        distance = norm(self.curve.on_pieces(piece, s) - self.targets[target].T, axis=0)
        np.minimum.at(self.distance, target, distance)
        best: Mask = distance == self.distance[target]
        self.piece[target[best]], self.s[target[best]] = piece[best], s[best]
        return best

    def _polish(self) -> None:
        """Newton's method on the squared distance."""
        target, piece, s = np.arange(len(self.s)), self.piece.copy(), self.s.copy()
        for _ in range(6):
            width = self.curve.widths[piece]
            gap = self.curve.on_pieces(piece, s) - self.targets[target].T
            velocity = self.curve.on_pieces(piece, s, 1) * width
            change = self.curve.on_pieces(piece, s, 2) * width * width
            square = (velocity**2).sum(axis=0)
            steep = np.maximum(square + (gap * change).sum(axis=0), 0.01 * square)
            pull = np.clip((gap * velocity).sum(axis=0), -steep, steep)
            moved = np.clip(s - pull / np.where(steep > 0, steep, 1), 0, 1)
            self._offer(target, piece, moved)
            if not (going := np.abs(moved - s) > 1e-9).any():
                break
            target, piece, s = target[going], piece[going], moved[going]

    def _descend(self, targets: Indices, spans: Indices) -> None:
        """Divide each span for as long as it could hold a place nearer to its target."""
        batch = _BATCH // (_WAYS * len(self.net))
        for first in range(0, len(spans), batch):
            target, span = targets[first : first + batch], spans[first : first + batch]
            net, width = self.net[:, :, span], 1 / self.ways
            piece, start = span // self.ways, span % self.ways * width
            while len(target) and width > 1e-16:
                fraction, bound = _chord_bound(self._plain(net) - self.targets[target].T)
                hopeful = np.flatnonzero(bound < self._wanted()[target])
                self._offer(target[hopeful], piece[hopeful], (start + fraction * width)[hopeful])
                hopeful = hopeful[bound[hopeful] < self._wanted()[target[hopeful]]]
                if not len(hopeful) or len(hopeful) > 4 * batch:
                    break
                net, width = bernstein.divide(net[:, :, hopeful], _WAYS), width / _WAYS
                target, piece = np.repeat(target[hopeful], _WAYS), np.repeat(piece[hopeful], _WAYS)
                start = (start[hopeful, None] + width * np.arange(_WAYS)).ravel()


def _chord_bound(net: Array) -> tuple[Array, Array]:
    """Where along each chord the origin is nearest, and a distance that the span keeps from it."""
    chord = net[-1] - net[0]
    square = (chord**2).sum(axis=0)
    along = np.clip(-(net[0] * chord).sum(axis=0), 0, square)
    fraction = along / np.where(square > 0, square, 1)
    foot = net[0] + fraction * chord
    length = norm(foot, axis=0)
    # The span lies within the hull of its net, so no nearer than the net does in this direction.
    return fraction, (net * (foot / np.where(length > 0, length, 1))).sum(axis=1).min(axis=0)
