"""A family with only the stations that a tolerance needs, and its error as code computes it."""

from dataclasses import dataclass, replace

import numpy as np

from curvecore.analysis.family.alignment import SLACK
from curvecore.analysis.family.blend import Family
from curvecore.analysis.lookup.arithmetic import FLOATS
from curvecore.analysis.lookup.chords import Corridor, shortest_chain
from curvecore.analysis.lookup.columns import Tolerance
from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.progress import report

# The values tried between two members. By Markov's inequality, a cubic in the value passes its
# largest sample by under 5% among so many.
_VALUES_TRIED, _MISSED = 17, 1.05
# The shares of the tolerance that thinning may use. The later ones leave more to rounding.
_SHARES = (0.94, 0.7, 0.3)


@dataclass(frozen=True, eq=False)
class FamilyTable:
    """The arrays of a `Family` as code holds them, in `numbers`, which is double or float.

    `ends`, `marks` and `heights` are (m − 1, k, terms): for each interval between two values, k
    polynomials in the distance into it, from the highest power down. x may pass an end by `slack`.
    """

    family: Family
    numbers: str
    values: Array
    ends: Array
    marks: Array
    heights: Array
    stations: Array
    slack: float

    @classmethod
    def of(cls, family: Family, numbers: str) -> "FamilyTable":
        real, cubics = FLOATS[numbers], (family.ends, family.marks, family.heights)
        terms = 4 if any(cubic[:2].any() for cubic in cubics) else 2
        ends, marks, heights = (c[-terms:].transpose(1, 2, 0).astype(real) for c in cubics)
        reach = family.ends[-1]
        slack = SLACK * np.ptp(reach) + 8 * np.finfo(real).eps * np.abs(reach).max()
        values, stations = family.values.astype(real), family.stations.astype(real)
        return cls(family, numbers, values, ends, marks, heights, stations, float(f"{slack:.1g}"))

    def computed(self, x: Array, value: float) -> Array:
        """y at each x within the curve of one value, by the operations of the exported code."""
        family, real = self.family, FLOATS[self.numbers]
        at, given = x.astype(real), real(value)
        i = np.searchsorted(self.values[1:-1], given, side="right")
        into = np.log(given / self.values[i]) if family.log_value else given - self.values[i]
        marks, heights = (np.polyval(table[i].T, into) for table in (self.marks, self.heights))
        if family.log_x:
            at = np.log(at)
        j = np.searchsorted(marks[1:-1], at)
        station = j.astype(real) + (at - marks[j]) / (marks[j + 1] - marks[j])
        station = station.clip(0, self.stations[-1])
        k = np.searchsorted(self.stations[1:-1], station, side="right")
        share = (station - self.stations[k]) / (self.stations[k + 1] - self.stations[k])
        y = heights[k] + share * (heights[k + 1] - heights[k])
        return np.asarray(np.exp(y) if family.log_y else y, dtype=float)


def family_table(family: Family, tolerance: Tolerance, numbers: str) -> tuple[FamilyTable, float]:
    """The table, and its largest error in the units of the tolerance."""
    heights = _heights_tried(family)
    y = np.exp(heights) if family.log_y else heights
    if not tolerance.amount > 0:
        raise CurveError("the tolerance must be above zero")
    if tolerance.relative and y.min() <= 0 <= y.max():
        raise CurveError(
            f"y reaches zero, where {tolerance} of it allows no error at all; "
            "give the tolerance as a plain number"
        )
    allowed = tolerance.allowed(y)
    if family.log_y:
        allowed = np.log1p(allowed / y)
    # What holds between two stations is the stricter of theirs.
    padded = np.pad(allowed, ((1, 1), (0, 0)), mode="edge")
    allowed = np.minimum(allowed, np.minimum(padded[:-2], padded[2:]))
    for share in _SHARES:
        chain = shortest_chain(
            Corridor(family.stations, heights, share * allowed), heights[:, None]
        )
        if chain is None:
            break
        kept = chain[0]
        thinned = replace(family, stations=family.stations[kept], heights=family.heights[..., kept])
        with np.errstate(all="ignore"):
            table = FamilyTable.of(thinned, numbers)
            error = _MISSED * _largest_error(table, family, tolerance.relative)
        if error <= tolerance.amount:
            return table, error
    remedy = "a larger tolerance" if numbers == "double" else "double or a larger tolerance"
    raise CurveError(f"{numbers} keeps too few digits to meet {tolerance}; choose {remedy}")


def usual_tolerance(family: Family) -> Tolerance:
    """A ten-thousandth: of each y where it is blended in logarithms, or else of the range."""
    if family.log_y:
        return Tolerance(1e-4, relative=True)
    heights = _heights_tried(family)
    size = max(np.ptp(heights), 1e-6 * np.abs(heights).max()) or 1
    return Tolerance(float(f"1e{np.floor(np.log10(size)) - 4:.0f}"))


def _values_tried(family: Family) -> Array:
    """(_VALUES_TRIED, m − 1), even in the variable of the cubics."""
    spaced = np.geomspace if family.log_value else np.linspace
    return np.asarray(spaced(family.values[:-1], family.values[1:], _VALUES_TRIED))


def _heights_tried(family: Family) -> Array:
    """A row for each station, and a column for each value that is tried."""
    values, starts = _values_tried(family), family.values[:-1]
    into = np.log(values / starts) if family.log_value else values - starts
    heights = np.asarray(np.polyval(family.heights[:, None], into[..., None]), dtype=float)
    return heights.reshape(-1, len(family.stations)).T


def _largest_error(table: FamilyTable, family: Family, relative: bool) -> float:
    """Both are straight between the family's own stations, so those are where to look."""
    values, errors = np.unique(_values_tried(family)), []
    for done, value in enumerate(values.tolist()):
        report("Checking the family", done / len(values))
        x, y = family.curve(value).points.T
        errors.append(np.max(np.abs(table.computed(x, value) - y) / (np.abs(y) if relative else 1)))
    return float(np.max(errors))
