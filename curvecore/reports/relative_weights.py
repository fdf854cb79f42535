"""The weights to offer when a fit's scatter grows with y."""

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.schemes.build import build
from curvecore.schemes.fitting.diagnosis import scatter_like
from curvecore.schemes.registry import SCHEMES

# Even weights leave the fit's own error in the small residuals. Each refit takes more of it out.
_REFITS = 3


def relative_weights(curve: Curve) -> Array:
    """A weight for each point of a fit of y(x): about 1/y², with the curve's y and a median of 1.

    The measured y would favour points that happen to lie low. Where the residuals show a noise that
    is left at y = 0, the weights level off. They replace any weights that the fit has, and are all
    above zero, so exclusions are to be kept apart.
    """
    options = {
        option.name: curve.options[option.name]
        for option in SCHEMES[curve.scheme].options
        if option.applies(curve.options) and option.name not in ("smoothing", "noise")
    }
    given = options["weights"]
    used = np.ones(len(curve.points), dtype=bool) if given is None else given > 0
    x, y = curve.points.T
    for refits_left in reversed(range(_REFITS + 1)):
        fitted = curve(np.clip(x, *curve.domain))[:, 1]
        sizes, _ = scatter_like(fitted[used], (y - fitted)[used])
        # An excluded point gets the weight of the fitted points with its y.
        order = np.argsort(np.abs(fitted[used]))
        weights = np.interp(np.abs(fitted), np.abs(fitted[used])[order], sizes[order]) ** -2
        weights /= np.median(weights[used])
        if refits_left:
            curve = build(curve.scheme, curve.points, **options | {"weights": weights * used})
    return weights
