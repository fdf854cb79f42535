"""The shape-preserving cubic of Fritsch and Butland."""

from curvecore.curve import Curve
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.scheme import Scheme
from curvecore.schemes.tangents import cubic_through, wrapped


def _make(nodes: Nodes) -> Curve:
    from scipy.interpolate import PchipInterpolator

    t, points, own = wrapped(nodes, 1)
    return cubic_through(nodes, PchipInterpolator(t, points)(t[own], 1).T)


SCHEME = Scheme(
    "pchip",
    "PCHIP",
    "Cubic pieces that never overshoot: monotone data stays monotone",
    _make,
    "interpolant",
    "chord",
    linear=False,
    reach=lambda _: 3,
)
