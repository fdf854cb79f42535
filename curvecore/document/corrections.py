"""The edits that deal with suspect points."""

from collections.abc import Sequence

import numpy as np

from curvecore.document import edits
from curvecore.document.shape import Shape
from curvecore.numerics.suspects import Suspect


def exclude_suspects(shape: Shape, found: Sequence[Suspect]) -> Shape:
    rows = np.array([suspect.row for suspect in found], dtype=np.intp)
    return edits.set_per_point(shape, "excluded", rows, True)


def correct_suspects(shape: Shape, found: Sequence[Suspect]) -> Shape:
    """Each gets its likely y. One that has none, or whose y is locked, is excluded instead."""
    mended = [s for s in found if s.likely is not None and not edits.is_locked(shape, s.row, 1)]
    rows = np.array([suspect.row for suspect in mended], dtype=np.intp)
    positions = shape.rows.take(rows)
    positions[:, 1] = [suspect.likely for suspect in mended]
    others = list(set(found) - set(mended))
    return exclude_suspects(edits.place_points(shape, rows, positions), others)
