"""The curve of a fit that is a formula."""

from collections.abc import Callable, Sequence

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.curve.fit import Fit
from curvecore.numerics.approximate import carry
from curvecore.numerics.formula import Formula
from curvecore.numerics.landmarks import continuity_at
from curvecore.schemes.fitting.data import Samples


def formula_curve(
    samples: Samples,
    predict: Callable[[Array], Array],
    formulas: Sequence[Formula],
    fit: Fit,
    blur: Array | None = None,
) -> Curve:
    """Pieces that agree with `predict`, t (k,) to (k, d), at every sample and between them.

    `formulas` are what it is made of, with numbers in place of any parameters. They show where a
    narrow peak or a corner can be, and give the curve its continuity. `blur` (d,) is how far
    rounding moves `predict`, where large terms cancel; the pieces do not chase that.
    """
    low, high = samples.low, samples.high

    def whole(t: Array) -> Array:
        return samples.with_x(t, predict(t).reshape(len(t), -1)).T

    floor = 0.0 if blur is None else samples.with_x(np.zeros(1), blur[None]).T
    breaks, net, continuity = carry(
        whole, np.array([low, high]), formulas, samples.t, samples.variable, floor
    )
    if samples.closed:
        net[-1, :, -1] = net[0, :, 0]
        half = (high - low) / 2
        seam = continuity_at(
            lambda t: whole(np.where(t < low, t + (high - low), t)), low, low - half, low + half
        )
        continuity = min(continuity, seam)
    return Curve(breaks, net, continuity=continuity, fit=fit, whole=whole)
