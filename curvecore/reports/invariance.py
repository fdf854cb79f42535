"""Whether a scheme commutes with an affine map."""

from dataclasses import dataclass, replace

import numpy as np

from curvecore.analysis.measures import peak
from curvecore.analysis.proximity import nearest
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.transform import Transform

# A curve that is carried into pieces, or whose settings are searched for, is this true to its size.
_BUILT_TO = 1e-6
# The share of a coordinate that mapping it and building on it can lose.
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Invariance:
    """Both orders of work, and the greatest distance of either curve from the other."""

    transformed_first: Curve
    interpolated_first: Curve
    gap: float


def invariance(shape: Shape, spec: CurveSpec, transform: Transform) -> Invariance:
    shape = replace(shape.bent, curves=(spec,))
    matrix, offset = transform.affine(shape)
    late = shape.build_curve(spec).transformed(matrix, offset)
    early = transform.apply(shape).build()[0]
    # Each axis is judged by its own size, since the units of x and y may have nothing in common.
    rounding = _ROUNDING * (np.abs(matrix) @ np.abs(shape.points).max(axis=0) + np.abs(offset))
    allowed = _BUILT_TO * np.ptp(late.net, axis=(0, 2)) + rounding
    scale = np.diag(1 / np.where(allowed > 0, allowed, 1))
    early_scaled, late_scaled = (each.transformed(scale, 0 * offset) for each in (early, late))
    differs = _gap(early_scaled, late_scaled) > 1
    return Invariance(early, late, _gap(early, late) if differs else 0.0)


def _gap(one: Curve, other: Curve) -> float:
    return max(_furthest(one, other), _furthest(other, one))


def _furthest(one: Curve, other: Curve) -> float:
    return peak(one, lambda *at: nearest(other, one.on_pieces(*at).T)[1], budget=20_000)
