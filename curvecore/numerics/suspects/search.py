"""Peeling off the points that stand out, and taking back those that the rest explain.

Peeling comes first so that one wrong point cannot vouch for another, or swell the scatter by which
it is judged. It may be hasty, since every point that it takes gets a hearing.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from curvecore.arrays import Array, Indices, Mask
from curvecore.numerics.suspects import neighbours
from curvecore.numerics.suspects.causes import FAR, SLIPPED, cause, is_code
from curvecore.numerics.suspects.neighbours import Expected

# The fewest points that can stand against another.
_FEWEST_TRUSTED = 5
# A running median of five removes runs of two, and keeps steps and any wider peak.
_MEDIAN_OF = 5
# In standard deviations from that median.
_STANDS_OUT = 3.0
# In a short table, a few wrong points swell even the median scatter, and then none stands out.
_ALWAYS_PEELED = 4
# A point is named beyond _LIMIT + _DOUBT / (n - 4) standard deviations. The second term allows
# for the scatter of a short table being itself uncertain. Both are set by benchmarks/suspects.py.
_LIMIT, _DOUBT = 6.3, 14.0
# The limit is lower where the number itself tells a cause, and higher for a guess from one side.
_WITH_CAUSE, _AT_AN_END = 0.55, 1.5
# A second pass finds what a cluster of wrong points hid from the first.
_PASSES = 2
# Each hearing takes back at least one point of a run, and real runs are short.
_MOST_HEARINGS = 8
# If more than this share is far off, as in rainfall or a spectrum, spikes are what is measured.
_MOST_FAR = 0.1
# Where fair guesses differ by this factor, a third of all numbers would pass for a slipped point.
_VAGUE = 2.0


def unexplained(x: Array, y: Array, sigma: Array, known: bool) -> tuple[Indices, Expected]:
    """The wrong points of a table in order of x, and what was expected at each.

    `sigma` gives the relative size of the errors; if they are `known`, also their least size.
    """
    out = is_code(y)
    if len(y) <= _FEWEST_TRUSTED or np.count_nonzero(~out) < _FEWEST_TRUSTED:
        return np.empty(0, dtype=np.intp), Expected(*np.empty((4, 0)))
    for _ in range(_PASSES):
        trusted = np.flatnonzero(~out)
        out[trusted[_standing_out(x[trusted], y[trusted], sigma[trusted])]] = True
        for hearing in range(_MOST_HEARINGS):
            index = np.flatnonzero(out)
            expected = _expected(x, y, sigma, known, out)
            explained = _explained(x, y, out, expected)
            if not explained.any():
                break
            # The clear cases come back first, and sharpen what is expected of the others.
            clear = explained & (expected.miss(y[index]) <= _STANDS_OUT)
            out[index[clear if clear.any() and hearing < _MOST_HEARINGS / 2 else explained]] = False
    index, expected = np.flatnonzero(out), _expected(x, y, sigma, known, out)
    named = ~_explained(x, y, out, expected)
    spikes = named & ~is_code(y)[index]
    if np.count_nonzero(spikes) > max(_MOST_FAR * len(y), 3):
        named &= ~spikes
    return index[named], expected.at(named)


def _standing_out(x: Array, y: Array, sigma: Array) -> Indices:
    """The points that are far from a running median, once the local slope is taken out."""
    widths = np.diff(x)
    slopes = np.divide(np.diff(y), widths, out=np.zeros(len(widths)), where=widths > 0)
    level = y - np.append(0, np.cumsum(_running_median(slopes, _MEDIAN_OF + 2) * widths))
    distance = np.abs(level - _running_median(level, _MEDIAN_OF))
    _, first, group, sizes = np.unique(x, True, True, True)
    if sizes.max() >= 3:
        # Three readings at one x can judge each other.
        medians = y[np.lexsort((y, x))][first + sizes // 2]
        distance = np.where(sizes[group] >= 3, np.abs(y - medians[group]), distance)
    distance /= sigma
    usual = neighbours.usual_scatter(neighbours.roughness(x, y, sigma))
    count = max(int(np.count_nonzero(distance > _STANDS_OUT * usual)), _ALWAYS_PEELED)
    return np.argsort(-distance, kind="stable")[: min(count, len(y) - _FEWEST_TRUSTED, len(y) // 3)]


def _running_median(values: Array, size: int) -> Array:
    size = min(size, len(values))
    medians = np.sort(sliding_window_view(values, size), axis=1)[:, size // 2]
    return np.pad(medians, (size // 2, (size - 1) // 2), mode="edge")


def _expected(x: Array, y: Array, sigma: Array, known: bool, out: Mask) -> Expected:
    """At the points that are `out`, going by the others."""
    index, trusted = np.flatnonzero(out), np.flatnonzero(~out)
    after = np.searchsorted(trusted, index)
    guesses = neighbours.guesses(x[trusted], y[trusted], x[index], after)
    rough = neighbours.roughness(x[trusted], y[trusted], sigma[trusted])
    scatter = np.maximum(neighbours.scatter_near(rough, after), 1 if known else 0)
    # A guess is no surer than the better of the two points that it rests on.
    beside = sigma[trusted[np.clip([after - 1, after], 0, len(trusted) - 1)]].min(axis=0)
    noise = scatter * np.maximum(sigma[index], beside)
    noise = np.maximum(noise, neighbours.resolution(y, out, guesses[0]) / 2)
    unseen = neighbours.unseen_turn(x[trusted], y[trusted], x[index])
    by_ratio = neighbours.guesses_by_ratio(x[trusted], y[trusted], x[index], after)
    fair = np.vstack([guesses, by_ratio])
    low, high = np.fmin.reduce(fair), np.fmax.reduce(fair)
    return Expected(guesses[0], low - unseen, high + unseen, noise)


def _explained(x: Array, y: Array, out: Mask, expected: Expected) -> Mask:
    """Which of the points that are `out` may come back."""
    index, trusted = np.flatnonzero(out), np.flatnonzero(~out)
    limit = _LIMIT + _DOUBT / (len(trusted) - _FEWEST_TRUSTED + 1)
    share = expected.miss(y[index]) / limit
    share[(index < trusted[0]) | (index > trusted[-1])] /= _AT_AN_END
    explained: Mask = share <= 1
    # The largest of n normal errors is about √(2 ln n), and it may fit a cause by chance. A miss
    # from a neighbour has twice a point's variance, and one more deviation is the margin.
    by_chance = np.sqrt(2 * 2 * np.log(len(y))) + 1
    for at in np.flatnonzero(explained & (share > max(_WITH_CAUSE, by_chance / limit))):
        explained[at] = cause(float(y[index[at]]), expected.at(at))[0] == FAR
    # Two readings at one x that agree bear each other out.
    agree = np.abs(np.diff(y[index])) <= _STANDS_OUT * np.sqrt(2) * expected.noise[1:]
    agree &= (np.diff(x[index]) == 0) & ~is_code(y)[index[1:]]
    explained[1:] |= agree
    explained[:-1] |= agree
    for end, three in ((trusted[0] - 1, trusted[:3]), (trusted[-1] + 1, trusted[:-4:-1])):
        if 0 <= end < len(y):
            at = np.searchsorted(index, end)
            explained[at] |= _runs_away(x[three], y[three], float(y[end]), expected.at(at))
    return explained


def _runs_away(x: Array, y: Array, end: float, expected: Expected) -> bool:
    """Whether an end goes on the way that the three points next to it steepen, as at a pole."""
    near, far = y[0] - y[1], y[1] - y[2]
    steepens = abs(near * (x[1] - x[2])) > abs(far * (x[0] - x[1])) and abs(near) > expected.noise
    onward = np.sign(near) == np.sign(far) == np.sign(end - y[0])
    if not (steepens and onward):
        return False
    least, most = sorted([abs(expected.low), abs(expected.high)])
    reason = cause(end, expected)[0]
    return end == 0 or reason == FAR or (reason == SLIPPED and most > _VAGUE * least)
