"""Airfoil files: a title, then the outline in Selig's or in Lednicer's layout."""

import re
from dataclasses import replace

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.header import Header
from curvecore.tables.lines.entries import COMMENT, NUMBER, value_columns
from curvecore.tables.lines.numbers import rough_number
from curvecore.tables.lines.splitting import uncommented
from curvecore.tables.names import clean_name, is_unit
from curvecore.tables.notes import Notes

_MOST_POINTS = 5000
_AXES = re.compile(r"(x|station|chord)([\W_].*|c)? ([yz]|ordinate)([\W_].*|c)?", re.I)


def is_airfoil(block: Block) -> bool:
    """Whether the rows go round a slim outline whose chord runs from 0 to 1, or to 100."""
    if block.sheet.built or value_columns(block.pattern) != {0, 1}:
        return False
    if not 5 <= len(block.rows) <= _MOST_POINTS:
        return False
    columns = (block.sheet.column(block.rows, column) for column in (0, 1))
    points = np.array([[rough_number(entry) for entry in column] for column in columns]).T
    points = points[(np.abs(points) < 1e6).all(axis=1)]
    # The first row may count the points, or be a title made of numbers.
    return _is_outline(points) or _is_outline(points[1:])


def _is_outline(points: Array) -> bool:
    if len(points) < 5:
        return False
    x, y = points.T / (100 if points[:, 0].max() > 50 else 1)
    if abs(x.min()) > 0.05 or abs(x.max() - 1) > 0.05 or np.abs(y).max() > 0.5:
        return False
    if x[0] > 0.8 and x[-1] > 0.8:
        return bool(np.abs(np.diff(x)).sum() < 2.2 and abs(y[0] - y[-1]) < 0.3)
    # Otherwise the two sides each run from the nose to the tail, and meet at both.
    restarts = np.flatnonzero(np.diff(x) < -0.8)
    if len(restarts) != 1:
        return False
    tail = restarts[0]
    gap = np.abs([y[0] - y[tail + 1], y[tail] - y[-1], y[tail]]).max()
    return bool(gap < min(0.05, np.ptp(y) / 3))


def _names_axes(names: tuple[str, ...]) -> bool:
    with_units = len(names) == 2 and all(
        is_unit(re.split(r"[(\[]", name)[-1].strip(")]")) for name in names
    )
    return with_units or _AXES.fullmatch(" ".join(names)) is not None


def as_airfoil(block: Block) -> Block:
    """The table with its first line as its title; `CLARK Y` does not name two columns."""
    sheet, header = block.sheet, block.header
    if sheet.delimiter in " \t" and not _names_axes(header.names):
        header = Header()
    # A first row with more numbers than the points have gives the limits of a plot.
    if len(value_columns(sheet.patterns[block.rows[0]])) > 2:
        block = replace(block, rows=block.rows[1:])
    above = [
        row
        for row in range(block.rows[0])
        if re.search(r"\w", sheet.lines[row]) and row not in header.rows
    ]
    above.sort(key=lambda row: sheet.patterns[row] == COMMENT)
    title = ""
    if above and not sheet.patterns[above[0]].startswith(2 * NUMBER):
        title = clean_name(uncommented(sheet.lines[above[0]])).strip('",; ')
    return replace(block, header=header, title=title, airfoil=True)


def airfoil_order(points: Array, lines: Indices, notes: Notes) -> Indices | None:
    """The rows of an airfoil's outline, tail over nose to tail; None if nothing need change."""
    if len(points) < 6:
        return None
    order = _lednicer_order(points, lines, notes)
    return _selig_order(points, lines, notes) if order is None else order


def _lednicer_order(points: Array, lines: Indices, notes: Notes) -> Indices | None:
    """A line of two counts, then the upper and the lower side, each from nose to tail."""
    counts, x = points[0], points[1:, 0]
    if (counts < 2).any() or (counts % 1).any():
        return None
    restarts = np.flatnonzero(np.diff(x) < 0)
    if len(restarts) != 1:
        return None
    lower = int(restarts[0]) + 2
    chord = np.ptp(x)
    if max(abs(x[0] - x[lower - 1]), abs(x[-1] - x[lower - 2])) > 0.05 * chord:
        return None
    found = (lower - 1, len(points) - lower)
    agree = found == tuple(counts)
    if not agree and not (chord < 1.1 and x.max() < 1.1):
        return None
    notes.add(
        f"Read as an airfoil in Lednicer layout: line {lines[0]} counts the points, "
        "and the two sides were joined from tail over nose to tail."
    )
    if not agree:
        notes.add(
            f"Line {lines[0]} promises {counts[0]:g} and {counts[1]:g} points, "
            f"but there are {found[0]} and {found[1]}.",
            doubtful=True,
        )
    if np.array_equal(points[1], points[lower]):
        notes.skipped([lines[lower]], "it repeats the nose point")
    return _from_tail_to_tail(points, 1, lower)


def joined_sides(points: Array, notes: Notes) -> Indices | None:
    """Lednicer's layout without the line of counts."""
    restarts = np.flatnonzero(np.diff(points[:, 0]) < 0)
    if len(restarts) != 1 or not _is_outline(points):
        return None
    lower = int(restarts[0]) + 1
    if lower < 3:
        return None
    notes.add("x starts again, so the rows were joined as the sides of an airfoil.", doubtful=True)
    return _from_tail_to_tail(points, 0, lower)


def _from_tail_to_tail(points: Array, upper: int, lower: int) -> Indices:
    """The upper side backwards and then the lower, given their first rows; the nose comes once."""
    backwards = np.arange(lower - 1, upper - 1, -1)
    if np.array_equal(points[upper], points[lower]):
        lower += 1
    return np.concatenate([backwards, np.arange(lower, len(points))])


def _selig_order(points: Array, lines: Indices, notes: Notes) -> Indices | None:
    """Already an outline of unit chord, but the nose may be given once for each side."""
    x = points[:, 0]
    nose = int(x.argmin())
    if nose + 1 == len(x) or not np.array_equal(points[nose], points[nose + 1]):
        return None
    if not np.allclose(x[[0, nose, -1]], (1, 0, 1), atol=0.02):
        return None
    if (np.diff(x[: nose + 1]) > 0).any() or (np.diff(x[nose:]) < 0).any():
        return None
    notes.skipped([lines[nose + 1]], "it repeats the nose point of the airfoil")
    return np.delete(np.arange(len(x)), nose + 1)
