"""Standard errors and confidence bands, for linear and nonlinear fits alike.

With sigma the size of the noise is known. Otherwise it is estimated from the residuals.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Mask, norm

CONFIDENCE = 0.95
# A singular value this far below the largest is rounding, and its direction is not determined.
_NEGLIGIBLE = 1e-13


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """How noise in the data carries into a fit. Nothing is computed until it is asked for.

    A gain is the standard error that noise of size 1 would cause.

    freedom            the number of points less the number of fitted parameters
    misfit             gives the weighted sum of squared residuals of each coordinate, (d,)
    coefficient_gains  gives the gain of each coefficient, (p,)
    curve_gains        takes x (k,) to the gain of the curve there, (k,)
    known_noise        the standard deviation of a point of weight 1; if None, freedom is above zero
    """

    freedom: int
    misfit: Callable[[], Array]
    coefficient_gains: Callable[[], Array]
    curve_gains: Callable[[Array], Array]
    known_noise: float | None = None

    @cached_property
    def noise(self) -> Array:
        """The standard deviation of a point of weight 1, for each coordinate."""
        if self.known_noise is not None:
            return np.full(len(self.misfit()), self.known_noise)
        return np.sqrt(self.misfit() / self.freedom)

    def errors_from(self, gains: Array) -> Array:
        """Standard errors (p, d) from gains (p,)."""
        undetermined = np.isinf(gains)[:, None]
        return np.where(
            undetermined, np.inf, np.where(undetermined, 0, gains[:, None]) * self.noise
        )

    def half_width(self, x: Array) -> Array:
        """Half the height of the confidence band of the first coordinate."""
        from scipy.special import ndtri, stdtrit

        # Student's t allows for the noise having been estimated.
        share = (1 + CONFIDENCE) / 2
        quantile = stdtrit(self.freedom, share) if self.known_noise is None else ndtri(share)
        width: Array = quantile * self.noise[0] * self.curve_gains(x)
        return width


class Spread(NamedTuple):
    """`root` times its transpose is the pseudo-inverse of JᵀJ, for a weighted Jacobian J."""

    root: Array
    undetermined: Mask

    @classmethod
    def of(cls, jacobian: Array) -> "Spread":
        size = jacobian.shape[1]
        if not np.isfinite(jacobian).all():
            return cls(np.full((size, 1), np.nan), np.ones(size, dtype=bool))
        scales = np.abs(jacobian).max(axis=0)
        scales[scales < 1e-300] = 1
        _, singular, directions = np.linalg.svd(np.linalg.qr(jacobian / scales, mode="r"))
        kept = singular > _NEGLIGIBLE * singular[0]
        root = directions[kept].T / singular[kept] / scales[:, None]
        return cls(root, (np.abs(directions[~kept]) > 1e-6).any(axis=0))

    @property
    def gains(self) -> Array:
        return np.where(self.undetermined, np.inf, norm(self.root))
