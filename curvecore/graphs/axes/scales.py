"""Rows and columns of numbers that fit a line, plain or in logarithms, snapped to their ticks."""

import itertools
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from curvecore.arrays import Array
from curvecore.graphs.axes.numerals import Numeral
from curvecore.graphs.axes.rules import SAME_PLACE, Rules
from curvecore.graphs.pdf.page import PageBox, enclosing

# Labels were seen up to 1.7% of an axis off their ticks. Those at the ends are often pushed
# inwards by half their own size.
_LABEL_SLACK, _END_SLACK = 0.025, 0.6
# A tick further than this share of the axis from its expected place is some other line.
_TICK_SLACK = 0.01
# Labels further apart than this many font sizes belong to different graphs.
_FURTHEST_LABEL = 30
_MOST_BY_CHANCE = 3
_MINOR_TICKS = np.log10(np.arange(2, 10))


@dataclass(frozen=True, eq=False)
class AxisScale:
    """The map from a place on the page to a value: `levels = slope * place + intercept`."""

    axis: int
    labels: tuple[Numeral, ...]
    # The labels' values, or their logarithms to base 10.
    levels: Array
    log: bool
    slope: float
    intercept: float
    unit: str = ""
    # A log axis of negative numbers, as for a p-channel transistor, is read without their sign.
    negated: bool = False
    snapped: bool = False
    # Numbers in the same row or column that were not used.
    others: tuple[Numeral, ...] = ()

    @cached_property
    def box(self) -> PageBox:
        return enclosing(label.word.box for label in self.labels)

    @property
    def size(self) -> float:
        return self.labels[0].word.size

    @property
    def ticks(self) -> Array:
        return (self.levels - self.intercept) / self.slope

    @property
    def span(self) -> tuple[float, float]:
        return float(self.ticks.min()), float(self.ticks.max())

    def values(self, places: Array) -> Array:
        levels = self.slope * places + self.intercept
        return 10.0 ** np.clip(levels, -99, 99) if self.log else levels

    def rounded_values(self, places: Array, digits: int) -> Array:
        """To so many digits of the axis's range, or on a log axis of each value."""
        values = self.values(places)
        sizes = values if self.log else np.full(len(values), np.ptp(self.levels))
        decimals = digits - np.ceil(np.log10(sizes) - 1e-3).astype(int)
        return np.array([round(v, d) + 0.0 for v, d in zip(values.tolist(), decimals.tolist())])

    def is_zero_at(self, place: float) -> bool:
        return not self.log and abs(place + self.intercept / self.slope) < SAME_PLACE

    def agrees_with(self, label: Numeral) -> bool:
        """Whether a number that was not used stands where its value would put it."""
        place = label.word.box.centre[self.axis]
        low, high = sorted(self.values(place + self.size * np.array([-1.0, 1.0])))
        values = (label.value(label.has_decimal_comma, prefixed) for prefixed in (False, True))
        return any(low <= (-value if self.negated else value) <= high for value in values)

    @property
    def doubtful_commas(self) -> bool:
        """1,000 1,005 1,010 may be thousands or decimals; a 500 or a 10,000 beside them tells."""
        return all(re.fullmatch(r"[-+]?[1-9],\d{3}", label.digits) for label in self.labels)


def scales_of(numerals: list[Numeral], rules: Rules, axis: int) -> list[AxisScale]:
    found = []
    for chain in _chains(numerals, axis):
        start = 0
        runs = []
        while start < len(chain) - 1:
            run = _longest_run(chain[start:], axis)
            runs += [run] if run else []
            # The last label of one run may be the first of a better one. A short run may fit by
            # chance, as when it begins with the other axis's 0, so then each of its labels may.
            start += len(run.labels) - 1 if run and len(run.labels) > _MOST_BY_CHANCE else 1
        taken: set[Numeral] = set()
        for run in sorted(runs, key=lambda run: _merit(run, rules), reverse=True):
            own = [label for label in run.labels if label not in taken]
            scale = _fitted(own, axis) if len(own) > 1 else None
            if scale and (scale := _on_ticks(scale, rules)):
                taken.update(own)
                found.append(replace(scale, others=tuple(n for n in chain if n not in own)))
    return found


def _merit(run: AxisScale, rules: Rules) -> tuple[int, bool, float]:
    """More labels come first, then standing on ticks, then standing where they should."""
    placed = _on_ticks(run, rules)
    misfit = np.abs(run.ticks - _places(run.labels, run.axis)).max()
    return len(run.labels), placed is not None and placed.snapped, -float(misfit)


def _chains(numerals: list[Numeral], axis: int) -> list[list[Numeral]]:
    """Numbers of one size that stand in one row (for x) or one column (for y)."""
    chains: list[list[Numeral]] = []
    for numeral in sorted(numerals, key=lambda numeral: numeral.word.box.centre[axis]):
        word, best = numeral.word, None
        for chain in chains:
            last = chain[-1].word
            if abs(last.size - word.size) > 0.2 * word.size or last.turns != word.turns:
                continue
            if not -0.1 < last.box.gap(word.box, axis) < _FURTHEST_LABEL * word.size:
                continue
            # They may be aligned by either edge or by their middles.
            shifts = np.subtract(word.box.span(1 - axis), last.box.span(1 - axis))
            offset = min(*np.abs(shifts), abs(shifts.mean())) / word.size
            if offset < (0.35, 0.7)[axis] and (best is None or offset < best[0]):
                best = offset, chain
        if best:
            best[1].append(numeral)
        else:
            chains.append([numeral])
    return [_without_minor_labels(chain) for chain in chains if len(chain) > 1]


def _without_minor_labels(chain: list[Numeral]) -> list[Numeral]:
    """Between powers of ten, a bare 2 or 5 names a minor tick of whichever decade it is in."""
    if sum(label.power != 0 and label.digits in ("1", "-1") for label in chain) < 2:
        return chain
    return [label for label in chain if not re.fullmatch("[2-9]", label.word.text)]


def _longest_run(chain: list[Numeral], axis: int) -> AxisScale | None:
    best = None
    for count in range(2, len(chain) + 1):
        if scale := _fitted(chain[:count], axis):
            best = scale
        # A few labels with one off its place may not fit, where all of them together do.
        elif count > (len(best.labels) if best else 1) + 2:
            break
    return best


def _line(places: Array, levels: Array) -> tuple[float, float]:
    """The least-squares line, with the errors taken to be in the places."""
    centred = levels - levels.mean()
    slope = float(centred @ centred / (centred @ places))
    return slope, float(levels.mean() - slope * places.mean())


def _places(labels: tuple[Numeral, ...] | list[Numeral], axis: int) -> Array:
    return np.array([label.word.box.centre[axis] for label in labels])


def _fitted(labels: list[Numeral], axis: int) -> AxisScale | None:
    comma = any(label.has_decimal_comma for label in labels)
    units = {(label.prefix, label.unit) for label in labels if label.digits.strip("0.,")}
    # "1mA 2mA 3mA" counts in mA, but "100mA 1A 10A" in A.
    shared = len(units) == 1 and all(unit for _, unit in units)
    values = np.array([label.value(comma, not shared) for label in labels])
    steps, places = np.diff(values), _places(labels, axis)
    if not ((steps > 0).all() or (steps < 0).all()) or np.diff(places).min() <= 0:
        return None
    unit = "".join(min(units)) if shared else max(label.unit for label in labels)
    slack = np.full(len(labels), _LABEL_SLACK * np.ptp(places))
    slack[[0, -1]] = np.maximum(slack[0], _END_SLACK * labels[0].word.size / 2)
    slack = np.minimum(slack, np.diff(places).mean() / 5)
    fits = []
    for log in (False, True) if values.min() > 0 or values.max() < 0 else (False,):
        levels = np.log10(np.abs(values)) if log else values
        slope, intercept = _line(places, levels)
        negated = log and bool(values[0] < 0)
        scale = AxisScale(axis, tuple(labels), levels, log, slope, intercept, unit, negated)
        # Over a narrow range both fit, and then a linear axis is by far the more usual.
        misfit = float((np.abs(scale.ticks - places) / slack).max())
        if misfit <= 1:
            fits.append((misfit + 0.1 * log, scale))
    return min(fits, key=lambda fit: fit[0])[1] if fits else None


def _on_ticks(scale: AxisScale, rules: Rules) -> AxisScale | None:
    """Two labels fit any scale, so they count only on ticks, and the minor ticks say which."""
    low, high = scale.box.span(1 - scale.axis)
    reach = 2.5 * scale.size
    marks = np.unique(rules.where((rules.start < high + reach) & (rules.end > low - reach)).place)
    snapped = _snapped(scale, marks)
    if len(scale.labels) > 2:
        return snapped or scale
    if snapped and scale.levels.prod() > 0:
        levels = np.log10(np.abs(scale.levels))
        slope, intercept = _line(snapped.ticks, levels)
        logged = replace(snapped, levels=levels, log=True, slope=slope, intercept=intercept)
        if _minor_ticks_met(logged, marks) > 0.8:
            return replace(logged, negated=bool(scale.levels[0] < 0))
        if np.ptp(levels) >= 1:
            return None
    return snapped


def _nearest(marks: Array, places: Array) -> Array:
    return np.asarray(marks[np.abs(places[:, None] - marks).argmin(axis=1)])


def _minor_ticks_met(scale: AxisScale, marks: Array) -> float:
    """The share of a log axis's 2, 3, … 9 that have a line."""
    low, high = scale.levels.min(), scale.levels.max()
    levels = (np.arange(np.floor(low), high)[:, None] + _MINOR_TICKS).ravel()
    places = (levels[(levels > low) & (levels < high)] - scale.intercept) / scale.slope
    if not scale.log or not len(places):
        return 0.0
    return float(np.mean(np.abs(_nearest(marks, places) - places) < 0.01 / abs(scale.slope)))


def _snapped(scale: AxisScale, marks: Array) -> AxisScale | None:
    """Try each pair of ticks near two outer labels, and keep the one that meets most others."""
    expected, count = scale.ticks, len(scale.labels)
    length = float(np.ptp(expected))
    reach = min(max(_LABEL_SLACK * length, _END_SLACK * scale.size), 0.4 * length / (count - 1))
    near = [marks[np.argsort(np.abs(marks - place))[:4]] for place in expected]
    near = [own[np.abs(own - place) <= reach] for own, place in zip(near, expected)]
    marked = [k for k in range(count) if len(near[k])]
    if len(marked) < max(2, count / 2):
        return None
    trials = []
    for i, j in {(marked[0], marked[-1]), (marked[1], marked[-1]), (marked[0], marked[-2])}:
        for ends in itertools.product(near[i], near[j]) if i < j else ():
            slope, intercept = _line(np.array(ends), scale.levels[[i, j]])
            trial = replace(scale, slope=slope, intercept=intercept, snapped=True)
            miss = np.abs(_nearest(marks, trial.ticks) - trial.ticks) / (_TICK_SLACK * length)
            shift = np.abs(trial.ticks - expected).mean() / reach
            cost = np.minimum(miss, 1).mean() + 0.2 * shift - _minor_ticks_met(trial, marks)
            # The outermost ticks are usually the frame, and truer than a grid drawn by hand.
            outermost = (i, j) == (marked[0], marked[-1])
            trials.append((cost - 0.3 * outermost, np.mean(miss < 1), trial))
    _, met, best = min(trials, key=lambda trial: trial[0])
    return best if met >= 0.6 else None
