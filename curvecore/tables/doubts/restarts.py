"""Tables that have run together, which shows in x starting again."""

from dataclasses import replace

import numpy as np

from curvecore.arrays import Array, Indices
from curvecore.tables.finding.airfoils import is_airfoil
from curvecore.tables.finding.blocks import MOST_BLOCKS, Block
from curvecore.tables.finding.header import Header
from curvecore.tables.lines.entries import value_columns
from curvecore.tables.lines.numbers import rough_number
from curvecore.tables.notes import Notes, ranges

# Repeats of one measurement differ by less than this share of their range; other sweeps by more.
_SCATTER = 0.02
# A new sweep goes back by more than this many usual steps; two swapped rows go back by one.
_LEAP = 1.5
_ENOUGH_FOR_NOISE = 20  # in fewer points, a sharp bend passes for noise


def parted_at_restarts(block: Block) -> list[Block]:
    """The table, cut wherever its rows are interrupted and the first column starts again."""
    gaps = np.flatnonzero(np.diff(block.rows) > 1) + 1
    if not 0 < len(gaps) < MOST_BLOCKS or is_airfoil(block):
        return [block]
    first, *others = sorted(value_columns(block.pattern))
    if not others:
        return [block]
    cuts = [0]
    for gap in gaps.tolist():
        if gap - cuts[-1] < 2 or gap + 1 == len(block.rows):
            continue
        rows = block.rows[[cuts[-1], cuts[-1] + 1, gap - 1, gap, gap + 1]]
        start, second, end, again, onward = map(rough_number, block.sheet.column(rows, first))
        span = end - start
        alike = span * (second - start) > 0 and span * (onward - again) > 0
        if not alike or (again - start) / span > 0.25:
            continue
        # The rows of a grid also start again, but hold the second coordinate still.
        if len(others) > 1 and len(set(block.sheet.column(rows[:3], others[0]))) == 1:
            return [block]
        cuts.append(gap)
    later = (replace(block, rows=rows, header=Header()) for rows in np.split(block.rows, cuts)[2:])
    return [replace(block, rows=block.rows[: cuts[1]]), *later] if len(cuts) > 1 else [block]


def with_shared_headers(blocks: list[Block]) -> list[Block]:
    """The steps of a simulation have one header, above the first."""
    shared = blocks[:1]
    for block in blocks[1:]:
        before = shared[-1]
        if not block.header.names and block.pattern == before.pattern:
            block = replace(block, header=replace(before.header, rows=()))
        shared.append(block)
    return shared


def note_restarts(points: Array, lines: Indices, notes: Notes) -> None:
    """Doubt sweeps over one range of x that nothing in the file sets apart."""
    x, y = points[:, 0], points[:, 1]
    steps = np.diff(x)
    if len(x) < 6 or steps.min() >= 0 or steps.max() <= 0:
        return
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
        x, steps = -x, -steps
    starts = np.flatnonzero(steps < 0) + 1
    edges = np.concatenate([[0], starts, [len(x)]])
    # A path that turns back does so in small steps, and unsorted rows make short runs.
    if np.median(np.diff(edges)[:-1]) < 3 or len(x) - starts[-1] < 2:
        return
    if np.median(-steps[starts - 1]) < _LEAP * np.median(steps[steps > 0]):
        return
    scatter = max(_SCATTER * np.ptp(y), _noise(y, edges))
    for before, start, stop in zip(edges, edges[1:], edges[2:]):
        # A sweep may start late or end early, so only the x that both cover are compared.
        own_x, own_y = x[start:stop], y[start:stop]
        shared = (own_x >= x[before]) & (own_x <= x[start - 1])
        if start - before < 3 or not shared.any():
            continue
        apart = np.abs(own_y - np.interp(own_x, x[before:start], y[before:start]))[shared]
        if np.median(apart) > scatter:
            notes.add(
                f"x starts again in {ranges(lines[starts], notes.row_noun)}, "
                "so these may be several tables.",
                doubtful=True,
            )
            return


def _noise(y: Array, edges: Indices) -> float:
    """Third differences are near zero on a smooth sweep, and about three deviations on noise."""
    thirds = np.concatenate([np.diff(sweep, 3) for sweep in np.split(y, edges[1:-1])])
    return float(np.median(np.abs(thirds))) if len(thirds) >= _ENOUGH_FOR_NOISE else 0.0
