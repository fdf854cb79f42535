"""Following a curve from one point, by a beam search over position, heading and curvature.

Each step earns up to 1 on the pen's ink, next to nothing where the grid or another curve may hide
it, and loses on bare paper. Changes of curvature and corners are paid for out of that. The walk
ends where its earnings were greatest. All prices below are in such steps.
"""

import math

import numpy as np

from curvecore.arrays import Array, Indices, unit
from curvecore.graphs.pictures.ink import Coverage, GraphPaper, Stylus, beyond
from curvecore.graphs.pictures.pixels import Levels, blurred, sample

# The walks that are kept at each step.
BEAM = 160
# So many of the best are kept even where they share a cell. Otherwise one that has just paid for
# the right curvature would always lose its place to one that has not paid yet.
ELITE = 50
# A walk this far behind the best so far is given up. That bounds the gaps that are crossed.
PATIENCE = 14.0
# Steps after which a fork is settled, or a longer branch would win once the true curve had ended.
HINDSIGHT = 16
# The price of a step on bare paper, for a solid and for a dashed curve.
GAP = 2.0
DASH_GAP = 0.45
# The price of a step where the curve may be hidden, which keeps a walk off the grid's lines.
HIDDEN = 0.15
# Ink earns in full from this share of the pen's, so that crossing the grid costs nothing.
ENOUGH = 0.7
# The price of earning more than 1 a step for long, which only a denser curve than a dashed pen's
# allows. At more than 1 it makes that curve the worse choice.
SURPLUS = 1.2
# How many steps' worth a look ahead counts for when the beam is chosen.
LOOK = 1.5
# The share of the earnings that needs an edge beside the walk, so that it keeps to its own side
# where two curves merge.
EDGE = 0.3
# Changes of curvature and of heading in radians a step, each about three times the last.
BENDS = np.array([0.005, 0.018, 0.06, 0.18])
KINKS = np.array([0.03, 0.1, 0.25, 0.5, 0.85, 1.2, 1.55])
# Prices grow as a root: real curves are smooth nearly everywhere, but do have corners.
BEND_PRICE = 5.0
KINK_PRICE = 6.0
POWER = 0.7
# The price of holding a curvature of a radian a step, which stops a walk circling in a blot.
CURL_PRICE = 2.0
# Steps over which a walk remembers its direction and how much ink it met.
MEMORY = 8
# The price of a step that reverses the remembered direction in x. A loop turns back gently and
# pays little. A U-turn onto the neighbouring curve cannot afford it.
BACKWARD = 6.0
# The cosine of the angle, 14°, within which a walk that meets its own track is not crossing it.
PARALLEL = 0.97
# Walks in the same cell of this size (steps, steps, radians) are one, and the best goes on.
CELL = (0.5, 0.5, 0.1)

_BEND = np.r_[0, BENDS, -BENDS, 0 * KINKS, 0 * KINKS]
_KINK = np.r_[0, 0 * BENDS, 0 * BENDS, KINKS, -KINKS]
_PRICE = BEND_PRICE * np.abs(_BEND) ** POWER + KINK_PRICE * np.abs(_KINK) ** POWER
# A corner ends the arc that led to it. The least kink only mends the heading.
_KEEPS_CURVATURE = np.abs(_KINK) <= KINKS[0]
# Tables are read at the nearest of this many places a pixel, which is quicker than interpolating.
_FINE = 3


class Terrain:
    """What a step earns at each place of a graph, for one pen."""

    def __init__(self, paper: GraphPaper, coverage: Coverage, pen: Stylus, on: Array) -> None:
        """`on` holds places on the curve, which show what its full ink looks like."""
        self.paper, self.pen = paper, pen
        self.step = max(2.0, 0.6 * pen.width)
        # No curve is longer than twice the way round its frame.
        self.longest = int(4 * sum(coverage.total.shape) / self.step)
        sigma = max(0.8 if pen.dashed else 0.5, 0.3 * pen.width)
        total, own = blurred(coverage.total, sigma), blurred(coverage.own, sigma)
        full = max(float(np.percentile(sample(total, on), 70 if pen.dashed else 30)), 0.1)
        fresh = (own / full).clip(0, 1)
        # From 0.3 of the pen's ink down nothing can be hidden, and from 0.9 up all of it can.
        bare = ((0.9 - total / full) / 0.6).clip(0, 1)
        self.earnings: Levels
        if pen.dashed:
            # Dashes earn for their gaps too, so that the whole curve earns 1 a step.
            duty = max(float(sample(fresh, on).mean()), 0.2)
            self.earnings = (1 + DASH_GAP) * fresh / duty - DASH_GAP
        else:
            shown = np.minimum(fresh / ENOUGH, 1)
            self.earnings = (1 - bare) * ((1 + HIDDEN) * shown - HIDDEN) - GAP * bare
        self._earnings, self._own = _finer(self.earnings), _finer(coverage.own.clip(0, 1))

    def _cells(self, places: Array) -> Indices:
        height, width = self._earnings.shape
        x = np.minimum(np.maximum(places.real * _FINE + 0.5, 0), width - 1)
        y = np.minimum(np.maximum(places.imag * _FINE + 0.5, 0), height - 1)
        cells: Indices = y.astype(np.intp) * width + x.astype(np.intp)
        return cells

    def _earned(self, places: Array, directions: Array) -> Array:
        """Places and directions are complex here."""
        earned = self._earnings.take(self._cells(places))
        aside = 1j * (self.pen.width / 2 + 0.7) * directions
        left, right = (self._own.take(self._cells(places + side)) for side in (aside, -aside))
        return earned - EDGE * np.minimum(left, right)

    def walk(self, start: Array, headings: Array, most: int) -> Array:
        """The best walk of at most `most` steps that leaves `start` at one of the headings."""
        aside = np.array([0, -0.25, 0.25, -0.5, 0.5]) * self.pen.width
        heading = np.repeat(headings, len(aside))
        place = complex(*start) + 1j * np.exp(1j * heading) * np.tile(aside, len(headings))
        curvature, score = np.zeros(len(place)), np.zeros(len(place))
        branch = np.zeros(len(place), dtype=np.intp)
        drift, income = np.cos(heading), np.ones(len(place))
        places, parents = [place], []
        leaders = []
        record, finish = 0.0, (0, 0)
        for count in range(1, most + 1):
            scores = (score[:, None] - _PRICE).ravel()
            tried = np.flatnonzero(scores > record - PATIENCE)
            parent, move = np.divmod(tried, len(_PRICE))
            curvature = curvature[parent] * _KEEPS_CURVATURE[move] + _BEND[move]
            heading = heading[parent] + curvature + _KINK[move]
            single = heading.astype(np.float32)
            direction = np.cos(single) + 1j * np.sin(single)
            place = place[parent] + self.step * direction
            earned = self._earned(place, direction)
            drift = drift[parent]
            drift += (direction.real - drift * np.abs(direction.real)) / MEMORY
            income = income[parent] + (earned - income[parent]) / MEMORY
            score = scores[tried] + earned - CURL_PRICE * np.abs(curvature)
            score += BACKWARD * np.minimum(drift * direction.real, 0)
            score -= SURPLUS * np.maximum(income - 1, 0)
            # A look ahead keeps a walk that has just paid for a corner among the best.
            ahead = self._earnings.take(self._cells(place + 2 * self.step * direction))
            kept = self._fittest(
                place, heading, score + LOOK * np.minimum(ahead, 1) * (not self.pen.dashed)
            )
            if not len(kept):
                break
            branch = branch[parent[kept]]
            if count % HINDSIGHT == 0:
                kept = kept[branch == branch[score[kept].argmax()]]
                branch = np.arange(len(kept))
            place, heading, curvature, score = (a[kept] for a in (place, heading, curvature, score))
            drift, income = drift[kept], income[kept]
            places.append(place)
            parents.append(parent[kept])
            best = int(score.argmax())
            if score[best] > record:
                record, finish = score[best], (count, best)
            leaders.append((place[best].real, place[best].imag))
            if count % 2 == 0 and self._has_left(place[best]):
                break
            if count % (4 * HINDSIGHT) == 0 and self._unrepeated(np.array(leaders)) < count:
                break
        count, index = finish
        path = [places[count][index]]
        for earlier in reversed(range(count)):
            index = parents[earlier][index]
            path.append(places[earlier][index])
        walk = np.column_stack([np.real(path), np.imag(path)])[::-1]
        return walk[: self._unrepeated(walk)]

    def _has_left(self, place: complex) -> bool:
        outside = beyond(self.paper.frame, np.array([[place.real, place.imag]]))
        return bool(outside[0] > self.pen.width / 2 + 2)

    def _fittest(self, place: Array, heading: Array, worth: Array) -> Indices:
        """The best walks, and the best walk of each of the best cells."""
        order = np.argsort(-worth.astype(np.float32))[: 8 * BEAM]
        place, heading = place[order] / self.step, heading[order]
        key = np.zeros(len(order))
        for values, size in zip((place.real, place.imag, heading), CELL):
            key = key * 2**14 + np.floor(values / size)
        kept = np.zeros(len(order), dtype=bool)
        kept[np.unique(key, return_index=True)[1]] = True
        kept[:ELITE] = True
        return order[kept][:BEAM]

    def _unrepeated(self, walk: Array) -> int:
        """How many points a walk has before it runs along its own track, as it does on a loop."""
        from scipy.spatial import KDTree

        if len(walk) <= HINDSIGHT:
            return len(walk)
        directions = unit(np.gradient(walk, axis=0))
        early, late = KDTree(walk).query_pairs(0.7 * self.step, output_type="ndarray").T
        parallel = np.abs((directions[early] * directions[late]).sum(axis=1)) > PARALLEL
        return int(late[parallel & (late - early > HINDSIGHT)].min(initial=len(walk) - 1)) + 1

    def _is_closed(self, walk: Array) -> bool:
        """Whether a walk comes back to its start, heading as it set out."""
        if len(walk) <= 2 * HINDSIGHT or math.dist(walk[0], walk[-1]) > 2 * self.step:
            return False
        return bool((walk[3] - walk[0]) @ (walk[-1] - walk[-4]) > 0)

    def both_ways(self, start: Array, most: int) -> tuple[Array, Array]:
        """Two walks from one point: the best of all, and the best that leaves the other way."""
        first = self.walk(start, np.linspace(-np.pi, np.pi, 48, endpoint=False), most)
        if self._is_closed(first):
            return first, first[:1]
        return first, self.onward(first[0], first[0] - first[:5][-1], most)

    def onward(self, start: Array, direction: Array, most: int) -> Array:
        """The best walk that leaves in about this direction."""
        heading = np.arctan2(direction[1], direction[0])
        return self.walk(start, heading + np.linspace(-0.3, 0.3, 13), most)


def _finer(levels: Levels) -> Levels:
    """Levels interpolated at `_FINE` places a pixel."""
    return _finer_rows(np.ascontiguousarray(_finer_rows(levels.T).T))


def _finer_rows(levels: Levels) -> Levels:
    finer = np.empty((_FINE * (len(levels) - 1), levels.shape[1]), dtype=np.float32)
    rise = (levels[1:] - levels[:-1]) / _FINE
    finer[::_FINE] = levels[:-1]
    for k in range(1, _FINE):
        np.add(finer[k - 1 :: _FINE], rise, out=finer[k::_FINE])
    return finer
