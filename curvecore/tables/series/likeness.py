"""Which columns hold the same quantity."""

import re
from itertools import takewhile

import numpy as np

from curvecore.tables.choosing.columns import Columns
from curvecore.tables.lines.numbers import runs_one_way
from curvecore.tables.names import name_and_unit, with_unit

# Columns without units are told apart by these words, and failing them by their size.
_QUANTITY_WORD = re.compile(
    r"temp|humid|press|volt|current|power|speed|veloc|accel|torque|force|flow|head|effic|mass"
    r"|weight|height|dens|resist|freq|gain|phase|angle|energy|stress|strain|price|volume|count"
    r"|\b(?:lat|lon|[iuvpz]\b)"
)
_ALIKE_IN_SIZE = 5  # a smaller series still fills a fifth of the axis
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?")


def _form(name: str) -> str:
    """The name without its numbers, which is the same for "1450 rpm" and "2900 rpm"."""
    return _NUMBER.sub("0", name).casefold()


def _unit(name: str) -> str:
    """A condition, as in "U (25 °C)" and "1450 rpm", is no unit of the column."""
    bare, unit = name_and_unit(name)
    if bare[-1:].isdigit() and name == f"{bare} {unit}":
        return ""
    return "" if re.match(r"[-+]?\d(?!/)|.*=", unit) else unit


def same_quantity(columns: Columns, first: int, other: int) -> bool:
    a, b = columns.names[first], columns.names[other]
    if columns.block.mixed:
        return _unit(a) == _unit(b) != ""
    if columns.block.turned:
        return _unit(a) == _unit(b) or not (_unit(a) and _unit(b))
    if a and _form(a) == _form(b):
        return True
    if columns.named("x") is not None and columns.named("y") == first:
        return False  # what stands beside the x and y of a path
    if _unit(a) or _unit(b):
        return _unit(a) == _unit(b)
    words = [set(_QUANTITY_WORD.findall(name.casefold())) for name in (a, b)]
    if any(words):
        return words[0] == words[1]
    sizes = [np.fmax.reduce(np.abs(columns.sample(column))) for column in (first, other)]
    return bool(max(sizes) / _ALIKE_IN_SIZE <= min(sizes))


def shared_label(names: list[str]) -> str:
    """What the names of one quantity have in common: "Head (m)" for "Head at 1450 rpm (m)"."""
    if len(set(names)) == 1:
        return names[0]
    words = [re.split(r"[ _]+", name_and_unit(name)[0]) for name in names]
    start = " ".join(same[0] for same in takewhile(lambda each: len(set(each)) == 1, zip(*words)))
    start = re.sub(r"(?:^| )(?:at|for|@|\w+ ?=)$|[,:@ -]+$", "", start)
    units = {_unit(name) for name in names}
    unit = units.pop() if len(units) == 1 else ""
    return with_unit(start, unit) if start else unit


def own_x_columns(columns: Columns, x: int, values: list[int]) -> list[int]:
    """The x of each series, where they stand side by side as in `x1 y1 x2 y2`; else just x."""
    if x not in values or columns.block.turned:
        return [x]
    names, after = columns.names, values[values.index(x) :]
    for width in range(2, len(after) // 2 + 1):
        xs = after[::width]
        if len(after) % width or not _named_as_xs([names[c] for c in xs], names[after[1]]):
            continue
        samples = [own[np.isfinite(own)] for own in map(columns.sample, xs)]
        # Without names, only series that differ in length show that they have their own x.
        evident = bool(names[x]) or len({len(own) for own in samples}) > 1
        if evident and (
            _form(names[xs[1]]) == _form(names[x]) != "" or all(map(runs_one_way, samples))
        ):
            return xs
    return [x]


def _named_as_xs(names: list[str], y: str) -> bool:
    """Whether they share a first or last word that y lacks, as "t_A" and "t_B" do beside "U_A"."""
    if not any([*names, y]):
        return True
    if len({_unit(name) for name in names}) > 1:
        return False
    *own, other = (re.split(r"[ _.]+", _form(name_and_unit(name)[0])) for name in (*names, y))
    return any(
        len({words[end] for words in own}) == 1 and own[0][end] not in (other[end], "0", "")
        for end in (0, -1)
    )
