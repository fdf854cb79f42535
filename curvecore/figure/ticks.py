"""Round values along an axis, labelled with enough digits to tell them apart."""

import math
from datetime import datetime, timedelta

import numpy as np

from curvecore.arrays import Array
from curvecore.document.dates import DAY, EPOCH, FIRST_DATE, LAST_DATE, date_text
from curvecore.figure.viewport import Viewport

_CLOCK_STEPS = (
    1,
    5,
    15,
    60,
    300,
    900,
    3600,
    3 * 3600,
    6 * 3600,
    DAY,
    2 * DAY,
    7 * DAY,
    14 * DAY,
)


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least this."""
    power = math.floor(math.log10(least))
    return next(step for m in (1, 2, 5, 10) if (step := float(f"{m}e{power}")) >= least)


def snap_steps(viewport: Viewport, position: Array) -> Array:
    """The round step along x and y that points snap to; on a log axis it grows with the value."""
    units = np.abs(viewport.units)
    sizes = viewport.pixel_size(position) * units
    steps: Array = np.array([round_step(12 * size) for size in sizes.tolist()]) / units
    return steps


def number_ticks(low: float, high: float, pixels: float, across: bool = True) -> dict[float, str]:
    """`across` is for a horizontal axis, whose labels need room for their width."""
    size = max(abs(low), abs(high))
    if not (high > low and pixels > 0):
        return {}
    room = 38.0
    if across:
        room = max(70.0, 24 + 8 * (math.log10(size / (high - low)) + 4))
    step = round_step(max((high - low) * min(room / pixels, 0.2), 8 * np.spacing(size)))
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    digits = max(0, math.floor(math.log10(size)) - math.floor(math.log10(step) + 1e-9))
    plain = (
        (size < 1e6 or digits > 3) and size < 1e15 and (size > 1e-3 or digits > 3) and decimals < 17
    )
    ticks = {}
    for count in range(math.ceil(low / step), math.floor(high / step) + 1):
        value = count * step + 0.0
        text = f"{value:.{decimals}f}" if plain else f"{value:.{digits + 1}g}"
        ticks[value] = text.replace("-", "−").replace("e+0", "e").replace("e−0", "e−")
    return ticks


def log_ticks(low: float, high: float, pixels: float, across: bool = True) -> dict[float, str]:
    """For an axis from 10^low to 10^high. A tick with no label is only a line of the grid."""
    decade, room = max(pixels, 1) / (high - low), 50 if across else 26
    if high - low < 1:
        return number_ticks(10**low, 10**high, pixels * 0.6, across)
    step = math.ceil(round_step(max(1.0, room / decade)))
    labelled = (1, 2, 5) if decade > 3.4 * room else (1,)
    ticks = {}
    for power in range(math.floor(low / step) * step, math.floor(high) + 1, step):
        for digit in range(1, 10 if decade > 60 else 2):
            value = float(f"{digit}e{power}")
            if low <= power + math.log10(digit) <= high:
                text = f"{value:g}" if low > -5 and high < 6 else f"{digit}e{power}"
                ticks[value] = text.replace("-", "−") if digit in labelled else ""
    return ticks


def coordinate_text(value: float, grain: float, date: bool) -> str:
    """With the digits that a step of `grain` can change."""
    if date:
        return date_text(round(value))[: 10 if grain > DAY / 4 else 19]
    digits = math.floor(math.log10(max(abs(value), grain))) - math.floor(math.log10(grain)) + 1
    return (
        f"{value:.{max(digits, 1)}g}"
        if not 1e3 < abs(value) < 1e12 or grain < 1
        else f"{value:.0f}"
    )


def date_ticks(low: float, high: float, pixels: float) -> dict[float, str]:
    least = (high - low) * 110 / max(pixels, 1)
    if not FIRST_DATE < low < high < LAST_DATE or least < 0.2:
        return number_ticks(low, high, pixels)
    if least <= _CLOCK_STEPS[-1]:
        least *= 1.4 if least < DAY / 4 else 1
        step = next(step for step in _CLOCK_STEPS if step >= least)
        counts = range(math.ceil(low / step), math.floor(high / step) + 1)
        return {float(k * step): date_text(k * step)[: 16 if step >= 60 else 19] for k in counts}
    months = least / (30.5 * DAY)
    step = next((m for m in (1, 2, 3, 6) if m >= months), 0)
    step = step or 12 * int(round_step(max(1.0, months / 18)))
    first, last = ((EPOCH + timedelta(seconds=end)) for end in (low, high))
    ticks = {}
    for month in range(
        max(first.year * 12 // step * step, step, 12), last.year * 12 + last.month, step
    ):
        seconds = (datetime(month // 12, month % 12 + 1, 1) - EPOCH).total_seconds()
        if seconds >= low:
            ticks[seconds] = date_text(seconds)[: 4 if step >= 12 else 7]
    return ticks
