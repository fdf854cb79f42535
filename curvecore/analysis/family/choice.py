"""Choosing how to blend a family: each inner member is left out, and predicted from the others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from curvecore.analysis.family.alignment import (
    Alignment,
    alignments,
    heights_at,
    stations_of,
    unlikeness,
    x_of,
)
from curvecore.analysis.family.blend import Family, Method, across, blended, keeps_order
from curvecore.analysis.family.member import Member
from curvecore.arrays import Array, rms
from curvecore.errors import listed
from curvecore.progress import report

# At most so many members are left out, each predicted from so many on either side, at so many x.
_MOST_LEFT_OUT, _NEIGHBOURS, _SAMPLES = 7, 3, 300
# Each step away from the plainest method must cut the miss by this factor, or noise would choose.
_PRICE = 1.15
# Leaving a member out doubles the gap. That multiplies a straight blend's noise by 1.7 and its own
# error by 4, and a cubic's by more. These take the miss for noise, which errs on the safe side.
_GAP_FACTOR = {False: 1.7, True: 2.2}
# Logarithms are tried where the values, or the members' mean heights, span this factor.
_WIDE = 10.0
# Misses below this share of the range of y are all alike.
_EXACT = 1e-6
# Where members are too few to leave out, each step must make them this many times more alike.
_CLEARLY = 10.0


def best_family(curves: Sequence[Member], values: Array, log_x: bool, log_y: bool) -> Family:
    """Members in order of value. With `log_x` or `log_y` they are blended in those logarithms."""
    members = [_logged(each.polyline, 0) if log_x else each.polyline for each in curves]
    y = np.concatenate([member[:, 1] for member in members])
    seen = {} if log_y else {False: members}
    levels = np.array([member[:, 1].mean() for member in members])
    if log_y or (len(members) > 2 and y.min() > 0 and _is_wide(levels)):
        seen[True] = [_logged(member, 1) for member in members]
    if len(members) == 2:
        method, error = (
            Method(_likest(seen[log_y], list(alignments(seen[log_y]))), log_y=log_y),
            np.nan,
        )
    else:
        floor = _EXACT * (1 if log_y else np.ptp(y))
        best = np.inf
        for logged, own in seen.items():
            for tried, predicted, given in _trials(own, values, logged):
                misses = np.exp(predicted) - np.exp(given) if logged else predicted - given
                # Whoever works in logarithms cares for the small values as for the large.
                miss = rms(predicted - given if log_y else misses)
                score = max(miss, floor) * _PRICE ** _steps(tried)
                if score < best or best == np.inf:
                    best, method, error = score, tried, rms(misses) / _GAP_FACTOR[tried.cubic]
        if len(members) == 3:
            method = _through_three(seen[method.log_y], values, method)
    made = blended(seen[method.log_y], values, method, log_x)
    error = float(np.hypot(error, rms(np.array([each.doubt for each in curves]))))
    return replace(made, error=error, reason=_reason(method, log_x, curves, error))


def _logged(member: Array, axis: int) -> Array:
    logs = member.copy()
    logs[:, axis] = np.log(member[:, axis])
    return logs


def _is_wide(numbers: Array) -> bool:
    return bool(0 < _WIDE * numbers.min() <= numbers.max())


def _steps(method: Method) -> int:
    return method.alignment.steps + method.cubic + method.log_value + method.log_y


def _trials(
    members: Sequence[Array], values: Array, log_y: bool
) -> Iterator[tuple[Method, Array, Array]]:
    """Each method, with its predictions of the members that were left out, and their own y."""
    count = len(members)
    inner = np.unique(np.linspace(1, count - 2, _MOST_LEFT_OUT).round().astype(int))
    xs = [np.linspace(members[k][0, 0], members[k][-1, 0], _SAMPLES) for k in inner]
    given = np.array([np.interp(x, *members[k].T) for k, x in zip(inner, xs)])
    nearby = [
        np.r_[max(k - _NEIGHBOURS, 0) : k, k + 1 : min(k + _NEIGHBOURS + 1, count)] for k in inner
    ]
    among = list(alignments(members))
    # One trial of a straight blend is a poor judge, so a clear likeness of form overrules it.
    if count == 3 and (likest := _likest(members, among)).steps:
        among = [likest]
    for alignment in among:
        report("Trying ways to blend the curves")
        marks = alignment.marks
        stations = np.linspace(0, 1, 4 * _SAMPLES + 1) * (marks.shape[1] - 1)
        heights = [heights_at([members[j] for j in js], marks[js], stations) for js in nearby]
        for cubic, log_value in product({False, count > 3}, {False, _is_wide(values)}):
            method = Method(alignment, cubic, log_value, log_y)
            if not keeps_order(values, method):
                continue
            predicted = []
            for k, js, x, rows in zip(inner, nearby, xs, heights):
                shares = _shares(values[js], values[k], method)
                at = stations_of(x, np.sort(shares @ marks[js]))
                predicted.append(np.interp(at, stations, shares @ rows))
            yield method, np.array(predicted), given


def _shares(values: Array, value: float, method: Method) -> Array:
    """How much each member counts in the blend for a value between theirs."""
    index = int(np.searchsorted(values, value)) - 1
    into = np.log(value / values[index]) if method.log_value else value - values[index]
    return np.asarray(np.polyval(across(values, np.eye(len(values)), method)[:, index], into))


def _through_three(members: Sequence[Array], values: Array, method: Method) -> Method:
    """A parabola cannot be tried on three members. It is taken where the middle one lies off the
    line between the others smoothly, and not by noise, which changes from place to place."""
    marks = method.alignment.marks
    stations = np.linspace(0, marks.shape[1] - 1, 20)
    first, middle, last = heights_at(members, marks, stations)
    bend = middle - _shares(values[::2], values[1], method) @ [first, last]
    parabola = method._replace(cubic=True)
    smooth = rms(np.diff(bend)) < rms(bend) / 2
    return parabola if smooth and keeps_order(values, parabola) else method


def _likest(members: Sequence[Array], among: Sequence[Alignment]) -> Alignment:
    """The alignment under which neighbours have most nearly the same form."""

    def score(alignment: Alignment) -> float:
        stations = np.linspace(0, alignment.marks.shape[1] - 1, _SAMPLES)
        xs = [x_of(stations, marks) for marks in alignment.marks]
        ys = np.array([np.interp(x, *member.T) for x, member in zip(xs, members)])
        within = np.array([(x >= own[0, 0]) & (x <= own[-1, 0]) for x, own in zip(xs, members)])
        unlike = unlikeness(ys[:-1], ys[1:], within[:-1] & within[1:]).mean()
        return float(max(unlike, _EXACT) * _CLEARLY**alignment.steps)

    return min(among, key=score)


def _reason(method: Method, log_x: bool, curves: Sequence[Member], error: float) -> str:
    count, way = len(curves), "linearly"
    if method.cubic:
        way = "by a cubic spline" if count > 3 else "by a parabola"
    flags = {"x": log_x, "y": method.log_y, "the value": method.log_value}
    logs = [name for name, logged in flags.items() if logged]
    space = f", in the logarithm{'s' * (len(logs) > 1)} of {listed(logs)}" if logs else ""
    smoothed = "smoothed and " if any(each.smoothed for each in curves) else ""
    words = f"The curves are {smoothed}blended {way}, {method.alignment.words}{space}."
    if count == 2:
        return f"{words} The error is unknown; a third curve would show it."
    return f"{words} Leaving curves out in turn suggests an error of about {error:.2g}."
