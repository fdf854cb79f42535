"""Which of the compared curves to use, in one sentence."""

from collections.abc import Sequence
from typing import NamedTuple

from curvecore.errors import listed
from curvecore.reports.row import Row
from curvecore.reports.rules import ALIKE, as_good

# A curve whose error is so many times another's is no substitute for it.
_FAR_WORSE = 3.0
_MOST_NAMED = 3


class Recommendation(NamedTuple):
    """The curve, or None if none is recommended; those that are as good; and the sentence."""

    row: Row | None
    ties: tuple[Row, ...]
    sentence: str


def recommend(rows: Sequence[Row], rounding: float, is_path: bool) -> Recommendation:
    """`rounding` is the size of an error that means nothing."""
    tested = [row for row in rows if row.leave_one_out is not None]
    if not tested:
        return _none("no curve can be rebuilt with a point left out")
    if len(tested) == 1:
        return _alone(tested[0], "shown" if len(rows) == 1 else "that can be tested", is_path)
    calm = [row for row in tested if not row.swings]
    if not calm:
        return _none("every curve swings far from the points")
    sound = [row for row in calm if not (is_path and row.follows_noise)]
    if not sound or _lowest(sound) > _FAR_WORSE * _lowest(calm) + rounding:
        return _none("the points look noisy and the closer curves follow the noise; try a fit")
    among, caveat = _by_monotony(sound, rounding)
    lowest = min(among, key=_error)
    # The name settles what is left, so that the order of the list never does.
    best, *ties = sorted(
        (row for row in among if as_good(row.left_out_errors, lowest.left_out_errors, rounding)),
        key=lambda row: (row.follows_noise, row.complexity, row.name),
    )
    remark = _among(tested, among) + caveat
    if not ties:
        return Recommendation(best, (), f"{best.name}: lowest leave-one-out error{remark}.")
    names = [row.name for row in ties]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} others"]
    merit = "is the simplest"
    if ties[0].follows_noise and not best.follows_noise:
        merit = "does not follow the noise"
    elif ties[0].complexity == best.complexity:
        merit = "is as simple"
    tie = f"ties with {listed(names)} for the lowest leave-one-out error"
    return Recommendation(best, tuple(ties), f"{best.name}: {tie}{remark}, and {merit}.")


def _alone(row: Row, which: str, is_path: bool) -> Recommendation:
    if row.swings:
        return _none(f"the only curve {which} swings far from the points")
    if is_path and row.follows_noise:
        return _none(f"the points look noisy and the only curve {which} follows the noise")
    sentence = f"{row.name}: the only curve {which}, so there is nothing to compare it with."
    return Recommendation(None, (), sentence)


def _by_monotony(rows: list[Row], rounding: float) -> tuple[list[Row], str]:
    """The curves that remain when monotone data is respected, and any caveat."""
    steady = [row for row in rows if row.nearly_monotone]
    if not steady:
        dipping = any(row.nearly_monotone is False for row in rows)
        return rows, ", though no curve stays monotone as the data does" if dipping else ""
    # A dip is the lesser evil where the monotone curves miss by far more than its depth.
    far_better = [
        row
        for row in rows
        if not row.nearly_monotone
        and _FAR_WORSE * (_error(row) + (row.dip or 0.0)) + rounding < _lowest(steady)
    ]
    if far_better:
        return far_better, ", though it is not quite monotone; the curves that are miss by far more"
    return steady, ""


def _among(tested: list[Row], remaining: list[Row]) -> str:
    """What ruled out the other curves, where the sentence would mislead without it."""
    others = [row for row in tested if row not in remaining]
    better = [row for row in others if _error(row) < ALIKE * _lowest(remaining)]
    merits = []
    if remaining[0].nearly_monotone and any(row.nearly_monotone is False for row in others):
        merits.append("stay monotone")
        better = [row for row in better if row.nearly_monotone is not False]
    if any(row.swings for row in better):
        merits.append("keep near the points")
    if any(row.follows_noise for row in better) and not remaining[0].follows_noise:
        merits.append("do not follow the noise")
    return f" among the curves that {listed(merits)}" if merits else ""


def _error(row: Row) -> float:
    return row.leave_one_out or 0.0


def _lowest(rows: Sequence[Row]) -> float:
    return min(map(_error, rows))


def _none(reason: str) -> Recommendation:
    return Recommendation(None, (), f"No recommendation: {reason}.")
