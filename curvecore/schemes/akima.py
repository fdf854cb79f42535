"""Akima's cubic, whose tangents lean towards the straighter side."""

import numpy as np

from curvecore.curve import Curve
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.options import Option
from curvecore.schemes.scheme import Scheme
from curvecore.schemes.tangents import cubic_through, parabola_tangents, wrapped


def _make(nodes: Nodes, modified: bool) -> Curve:
    from scipy.interpolate import Akima1DInterpolator

    t, points, own = wrapped(nodes, 2)
    if len(t) == 2:
        return cubic_through(nodes, parabola_tangents(nodes))
    # One coordinate at a time: SciPy judges "straight" against the largest bend in all it is given.
    tangents = [
        Akima1DInterpolator(t, column, method="makima" if modified else "akima")(t[own], 1)
        for column in points.T
    ]
    return cubic_through(nodes, np.array(tangents))


SCHEME = Scheme(
    "akima",
    "Akima",
    "Cubic pieces that keep straight runs straight and barely ring after a step",
    _make,
    "interpolant",
    "chord",
    (Option("modified", "Modified", "flag", "Also keep flat runs flat (makima)", False),),
    linear=False,
)
