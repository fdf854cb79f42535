"""Straight segments between the points."""

from dataclasses import replace

from curvecore.curve import Curve
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.scheme import Scheme


def _make(nodes: Nodes) -> Curve:
    return replace(Curve.polyline(nodes.points), breaks=nodes.t)


SCHEME = Scheme(
    "linear",
    "Linear",
    "Straight segments between the points: never overshoots, has corners",
    _make,
    "interpolant",
    "chord",
    reach=lambda _: 1,
)
