"""Points of a table that look wrong, and the likely cause of each.

search      peels off the points that stand out, and takes back those that their neighbours explain
neighbours  what the points on either side lead one to expect, and how much they scatter
causes      codes for "missing", slipped decimal points and lost signs
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, as_floats, as_points
from curvecore.errors import CurveError
from curvecore.numerics.suspects.causes import cause
from curvecore.numerics.suspects.search import unexplained


@dataclass(frozen=True)
class Suspect:
    """A point that looks wrong. `suspects` finds them.

    Attributes
    ----------
    row : int
        Its row in the table as that was given, from 0.
    reason : str
        The likely cause: "a code for “missing”", "a slipped decimal point", "a wrong sign" or
        "far off".
    likely : float or None
        The y that was probably meant, where the cause tells it.

    Examples
    --------
    >>> import curvecore as cc
    >>> cc.suspects(list(enumerate([2.0, 2.3, 2.7, 31.0, 3.4, 3.8, 4.1, 4.5])))
    [Suspect(row=3, reason='a slipped decimal point', likely=3.1)]
    """

    row: int
    reason: str
    likely: float | None = None


def suspects(
    points: ArrayLike, *, sigma: ArrayLike | None = None, weights: ArrayLike | None = None
) -> list[Suspect]:
    """The points of a table y(x) that their neighbours do not explain.

    Steps, corners, gaps and peaks of three samples or more pass. A true spike of one or two
    samples cannot be told from an error, so look before you leave a suspect out.

    Parameters
    ----------
    points : array_like, shape (n, 2)
        In any order; x may repeat.
    sigma : float or array_like, shape (n,), optional
        The known standard error of each y. A point within a few of them is never named.
    weights : array_like, shape (n,), optional
        A lighter point may stray further. One of weight 0 is neither judged nor used.

    Returns
    -------
    list of Suspect
        In order of row. It is empty for fewer than six points.

    Raises
    ------
    CurveError
        If the points are not finite pairs, or `sigma` or `weights` do not fit them.

    Examples
    --------
    >>> import curvecore as cc
    >>> table = list(enumerate([20.1, 20.9, 22.0, -999, 24.1, 24.9, 26.1, 27.0]))
    >>> [(suspect.row, suspect.reason) for suspect in cc.suspects(table)]
    [(3, 'a code for “missing”')]
    """
    table = as_points(points)
    if table.shape[1] != 2:
        raise CurveError(f"suspects need points with an x and a y, not {table.shape[1]} columns")
    errors = _per_point(sigma, "sigma", len(table))
    pull = _per_point(weights, "weights", len(table))
    if (errors <= 0).any():
        raise CurveError("sigma must be above zero at every point")
    if (pull < 0).any():
        raise CurveError("weights must be zero or more")
    # Repeats that come sorted by y would seem not to scatter, so their order is mixed.
    rows = np.random.default_rng(0).permutation(np.flatnonzero(pull))
    rows = rows[np.argsort(table[rows, 0], kind="stable")]
    x, y = table[rows].T
    index, expected = unexplained(x, y, errors[rows] / np.sqrt(pull[rows]), sigma is not None)
    found = [
        Suspect(int(rows[at]), *cause(float(y[at]), expected.at(k))) for k, at in enumerate(index)
    ]
    return sorted(found, key=lambda suspect: suspect.row)


def _per_point(values: ArrayLike | None, name: str, count: int) -> Array:
    array = as_floats(1 if values is None else values, name)
    if array.shape not in ((), (count,)):
        raise CurveError(f"{name} must be {count} numbers, one per point")
    return np.broadcast_to(array, count)
