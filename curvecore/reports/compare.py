"""The figures by which to choose among a shape's curves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from curvecore.analysis import measures, reading
from curvecore.analysis.crossings import crossings
from curvecore.analysis.hyperplanes import Probe
from curvecore.analysis.proximity import nearest
from curvecore.arrays import Array, norm, rms
from curvecore.curve import Curve
from curvecore.document.knots import continuity_name
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.reports import conduct
from curvecore.reports.leave_one_out import (
    gaps_in_y,
    kept_points,
    left_out_errors,
    points_to_leave_out,
)
from curvecore.reports.recommendation import Recommendation, recommend
from curvecore.reports.row import Row

# A curve that stays nearer to the points than this share of their noise follows it.
_FOLLOWING = 0.6


@dataclass(frozen=True, eq=False)
class Comparison:
    """The figures of a shape's visible curves, and which of them to use.

    Attributes
    ----------
    rows : tuple of Row
        One for each visible curve, in the shape's order.
    polygon_crossings : tuple of int
        How often the polygon through the points crosses each probe.
    method : str
        How the leave-one-out error was taken.
    progress : float
        From 0 to 1; the leave-one-out errors come last. `compare` returns only at 1.
    rounding : float
        The size of an error that means nothing.
    is_path : bool
        Whether the shape is a path, and not y(x).

    Examples
    --------
    >>> import curvecore as cc
    >>> points = [(x, 2 * x + 1) for x in range(6)]
    >>> found = cc.compare(cc.Shape.of(points, ["pchip", "linear"], mode="function"))
    >>> found.best
    'Linear: ties with PCHIP for the lowest leave-one-out error, and is the simplest.'
    >>> found.winner.scheme, [row.scheme for row in found.ties]
    ('linear', ['pchip'])
    """

    rows: tuple[Row, ...]
    polygon_crossings: tuple[int, ...]
    method: str
    progress: float = 1.0
    rounding: float = 0.0
    is_path: bool = False

    @property
    def best(self) -> str:
        """One sentence, "Name: reason.", in which the name may be "No recommendation"."""
        return self._recommendation.sentence

    @property
    def winner(self) -> Row | None:
        """The row that `best` recommends; None if it recommends none, or there was no contest."""
        return self._recommendation.row

    @property
    def ties(self) -> tuple[Row, ...]:
        """The other rows that cannot be told from the winner, the simplest first."""
        return self._recommendation.ties

    @property
    def _recommendation(self) -> Recommendation:
        return recommend(self.rows, self.rounding, self.is_path)


def compare(shape: Shape, probes: Sequence[Probe] = ()) -> Comparison:
    """Measure a shape's visible curves, and say which to use.

    It ranks only those curves; `advise` searches for one.

    Parameters
    ----------
    shape : Shape
    probes : sequence of Line or Plane
        Each curve's crossings with these are counted.

    Returns
    -------
    Comparison
        A curve that cannot be built raises nothing; its row says why.

    Examples
    --------
    >>> import curvecore as cc
    >>> points = [(x, x**3) for x in range(-3, 4)]
    >>> shape = cc.Shape.of(points, ["linear", "lagrange"], mode="function")
    >>> found = cc.compare(shape, [cc.Line((0, 0.5), (1, 0.5))])
    >>> found.best
    'Lagrange: lowest leave-one-out error.'
    >>> [row.crossings for row in found.rows]
    [(1,), (1,)]
    """
    *_, whole = compare_in_steps(shape, probes)
    return whole


def compare_in_steps(shape: Shape, probes: Sequence[Probe]) -> Iterator[Comparison]:
    """Ever more complete comparisons, so that a caller can show them or stop early."""
    shape = shape.bent
    specs = [spec for spec in shape.curves if spec.visible]
    polygon = Curve.polyline(shape.points, shape.closed) if len(shape) else None
    counts = tuple(crossings(polygon, probe).crossings for probe in probes) if polygon else ()
    left_out, method = points_to_leave_out(shape)
    rounding, noise = _rounding(shape), conduct.noise_in(shape)
    rows = [Row(spec.label, spec.scheme, spec.color) for spec in specs]
    built: dict[int, Curve] = {}

    def so_far(progress: float) -> Comparison:
        return Comparison(tuple(rows), counts, method, progress, rounding, not shape.function)

    for index, spec in enumerate(specs):
        try:
            built[index] = shape.build_curve(spec)
            rows[index] = _measured(rows[index], shape, built[index], probes, noise)
        except CurveError as refusal:
            rows[index] = replace(rows[index], problem=str(refusal))
        yield so_far(0.2 * (index + 1) / len(specs))
    for done, (index, curve) in enumerate(built.items()):
        errors, tested = np.zeros(len(left_out)), 0
        try:
            for places, misses in left_out_errors(shape, specs[index], curve, left_out):
                errors[places], tested = misses, tested + len(places)
                yield so_far(0.2 + 0.79 * (done + tested / len(left_out)) / len(built))
        except CurveError:
            continue
        if tested:
            rows[index] = replace(rows[index], leave_one_out=rms(errors), left_out_errors=errors)
    yield so_far(1.0)


def _rounding(shape: Shape) -> float:
    if not len(shape):
        return 0.0
    values = shape.points[:, 1:] if shape.function else shape.points
    return float(1e-9 * np.ptp(values, axis=0).max() + 1e-13 * np.abs(values).max())


def residuals(shape: Shape, curve: Curve) -> Array:
    """For y(x), each y less the curve's. For a path, the distance at the point's own t if any."""
    if curve.params is not None and len(curve.params) == len(shape):
        gaps = shape.points - curve(np.clip(curve.params, *curve.domain))
        return gaps[:, 1] if shape.function else norm(gaps)
    return gaps_in_y(curve, shape.points) if shape.function else nearest(curve, shape.points)[1]


def _measured(row: Row, shape: Shape, curve: Curve, probes: Sequence[Probe], noise: float) -> Row:
    curved = curve.degree > 1
    row = replace(
        row,
        continuity=continuity_name(curve.continuity),
        continuity_order=float(curve.continuity),
        complexity=_complexity(curve),
        length=measures.length(curve),
        inflections=measures.inflections(curve) if curved and curve.dimension == 2 else None,
        largest_curvature=measures.largest_curvature(curve) if curved else None,
        crossings=tuple(crossings(curve, probe).crossings for probe in probes),
    )
    kept = kept_points(shape)
    if not len(kept) or (shape.function and not reading.is_graph(curve)):
        return row
    gaps = residuals(shape, curve)
    typical = rms(gaps[kept])
    return replace(
        row,
        residuals=gaps,
        rms=typical,
        largest_residual=float(np.abs(gaps[kept]).max()),
        swings=conduct.swings_far(shape, curve),
        follows_noise=typical < _FOLLOWING * noise,
        **conduct.turns_of(shape, curve)._asdict(),
    )


def _complexity(curve: Curve) -> tuple[int, int]:
    """A formula of k terms counts as a polynomial of k terms, whatever pieces carry it."""
    if curve.fit is not None and curve.fit.equation:
        return len(curve.fit.terms) - 1, len(curve.fit.terms)
    curve = curve.as_built
    new_per_piece = int(max(curve.degree - curve.continuity, 1))
    return curve.degree, curve.degree + 1 + (curve.piece_count - 1) * new_per_piece
