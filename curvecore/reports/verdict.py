"""A curve's crossings beside those of its reference, and what that means in words."""

from dataclasses import dataclass

import numpy as np

from curvecore.analysis.all_lines import WorstLine, never_exceeds_polygon
from curvecore.analysis.crossings import Crossings, crossings
from curvecore.analysis.hyperplanes import Probe
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.live.curves import LiveShape
from curvecore.reports.wording import counted


def reference_curve(shape: Shape) -> Curve | None:
    """The source curve where crossings are judged against it; None for the polygon."""
    return shape.source.curve if shape.source and shape.source.reference else None


def reference_name(shape: Shape) -> str:
    return "polygon" if reference_curve(shape) is None else "source"


def count_text(hits: Crossings) -> str:
    crossed = counted(hits.crossings, "crossing")
    return f"{crossed}, {counted(hits.touches, 'touch', 'touches')}" if hits.touches else crossed


@dataclass(frozen=True, eq=False)
class Verdict:
    hits: Crossings
    reference: Crossings
    against: str

    @property
    def excess(self) -> int:
        return self.hits.crossings - self.reference.crossings

    @property
    def beside(self) -> str:
        return f"{self.hits.crossings:,} vs {self.reference.crossings:,}"

    @property
    def brief(self) -> str:
        if self.excess == 0:
            return "= same"
        return f"▲ {self.excess:,} more" if self.excess > 0 else f"▽ {-self.excess:,} fewer"

    @property
    def words(self) -> str:
        return f"{self.brief} {'than' if self.excess else 'as'} the {self.against}"


@dataclass(frozen=True, eq=False)
class Tally:
    """The counts of a shape's polygon, source and curves (by index) on one probe."""

    polygon: Crossings
    source: Crossings | None
    verdicts: dict[int, Verdict]


def tally(live: LiveShape, probe: Probe) -> Tally | None:
    if not live.polygon.parts:
        return None
    shape, (polygon, curves) = live.shape, live.crossings(probe)
    source = None if shape.source is None else crossings(shape.source.curve, probe)
    against = reference_name(shape)
    reference = source if source is not None and reference_curve(shape) is not None else polygon
    verdicts = {index: Verdict(hits, reference, against) for index, hits in curves.items()}
    return Tally(polygon, source, verdicts)


def all_lines_verdict(shape: Shape, label: str, curve: Curve, found: WorstLine) -> str:
    """One sentence on every line at once. Only a theorem earns "no line"."""
    against, source = reference_name(shape), shape.source
    if found.excess > 0:
        return (
            f"{label} crosses the worst line {found.crossings:,} times and the {against} "
            f"{found.reference_crossings:,}: an excess of {found.excess:,}."
        )
    inscribed = (
        source is not None
        and not source.noise
        and not shape.closed
        and np.array_equal(curve.points, source.sample())
    )
    if never_exceeds_polygon(curve) and (reference_curve(shape) is None or inscribed):
        return (
            f"No line has an excess. This is a theorem: {label} never crosses a line more often "
            f"than the {against} does."
        )
    return f"None found: on no line tried does {label} cross more often than the {against}."
