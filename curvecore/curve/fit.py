"""What every fitting scheme reports with its curve."""

from typing import Protocol

from numpy.typing import ArrayLike

from curvecore.arrays import Array


class Remark(str):
    """A note of a fit that only informs. Any other note is a reason for doubt."""


class PatternNote(str):
    """The note that the residuals keep a pattern, so that the curve misses something."""


class ScatterNote(str):
    """The note that the scatter grows with y, which relative weights would mend."""


class ChiSquaredNote(str):
    """The note that the points miss the curve by far more, or less, than their known errors."""


class SuspectNote(str):
    """The note that some of the fitted points look wrong."""


class Fit(Protocol):
    """What a fitting scheme found, as `Curve.fit` holds it.

    Examples
    --------
    >>> import curvecore as cc
    >>> points = [(0, 1), (1, 3), (2, 5), (3, 7)]
    >>> fit = cc.build("model", points, spacing="x", formula="a*x+b").fit
    >>> fit.terms, fit.coefficients.round(9)
    (('a', 'b'), array([2., 1.]))
    """

    @property
    def coefficients(self) -> Array:
        """One row per term; a plain vector, of y, in function mode."""

    @property
    def terms(self) -> tuple[str, ...]:
        """The name of the basis function that each coefficient multiplies, or of each parameter."""

    @property
    def errors(self) -> Array | None:
        """The standard error of each coefficient; None where the fit gives none.

        With `sigma` they follow from it alone. Without, the residuals give the size of the noise.
        """

    @property
    def chi_squared(self) -> float | None:
        """The sum of weight × (residual / sigma)²; None unless `sigma` was given."""

    @property
    def degrees_of_freedom(self) -> float:
        """The number of fitted values less the number of parameters: what χ² should be near."""

    @property
    def r_squared(self) -> float:
        """The fraction of the data's weighted variance that the fit accounts for."""

    @property
    def equation(self) -> str:
        """y as one formula in x, with the fitted numbers in it; empty for pieces and for paths."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know before trusting it, each as a sentence.

        Those that only inform are of the type `Remark`.
        """

    @property
    def quick_notes(self) -> tuple[str, ...]:
        """`notes` without the search for wrong points, which is too slow for a drag."""

    @property
    def has_band(self) -> bool:
        """Whether `band` will answer."""

    def band(self, x: ArrayLike) -> tuple[Array, Array]:
        """The low and high y of the 95% confidence band at each x; refused where there is none."""
