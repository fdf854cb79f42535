"""Whether a scheme commutes with an affine map."""

from dataclasses import dataclass, replace

import numpy as np

from curvecore.analysis.measures import peak
from curvecore.analysis.proximity import nearest
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.transform import Transform


@dataclass(frozen=True, eq=False)
class Invariance:
    """Both orders of work, and the greatest distance of either curve from the other."""

    transformed_first: Curve
    interpolated_first: Curve
    gap: float


def invariance(shape: Shape, spec: CurveSpec, transform: Transform) -> Invariance:
    shape = replace(shape.bent, curves=(spec,))
    late = shape.build_curve(spec).transformed(*transform.about(shape.points))
    early = transform.apply(shape).build()[0]
    gap = max(_furthest(early, late), _furthest(late, early))
    rounding = 1e-11 * np.ptp(late.net, axis=(0, 2)).max() + 1e-14 * np.abs(late.net).max()
    return Invariance(early, late, gap if gap > rounding else 0.0)


def _furthest(one: Curve, other: Curve) -> float:
    return peak(one, lambda *at: nearest(other, one.on_pieces(*at).T)[1], budget=20_000)
