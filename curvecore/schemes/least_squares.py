"""Least squares over a chosen basis."""

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.errors import CurveError
from curvecore.numerics.formula import parse_formula
from curvecore.numerics.syntax import spell
from curvecore.schemes.fitting.constraints import CONSTRAINTS
from curvecore.schemes.fitting.data import Pins, Samples, is_spaced_by_distance
from curvecore.schemes.fitting.formulas import fit_formulas
from curvecore.schemes.fitting.knot_count import MOST_KNOTS
from curvecore.schemes.fitting.knots import fit_spline
from curvecore.schemes.fitting.polynomials import fit_polynomial
from curvecore.schemes.fitting.splines import SplineBasis
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.options import PINNED, SIGMA, WEIGHTS, Option
from curvecore.schemes.scheme import Scheme, Settings

_SPLINES = ("bspline", "lagrange", "hermite")
_POLYNOMIALS = ("power", "bernstein")


def _make(
    nodes: Nodes,
    basis: str | tuple[str, ...],
    degree: int,
    knots: int | str | tuple[float, ...] | None,
    free_knots: bool,
    constraints: tuple[str, ...],
    weights: Array | None,
    pinned: Array | None,
    sigma: Array | None,
) -> Curve:
    if constraints and not nodes.function:
        raise CurveError(f'only a function y(x) can be {constraints[0]}; use spacing="x"')
    if nodes.space.log_y:
        # The curve is positive by itself, and a logarithm of zero or more would hold it above 1.
        constraints = tuple(name for name in constraints if name != "nonnegative")
    samples, pins = Samples.of(nodes, weights, sigma), Pins.of(nodes, pinned, weights)
    if isinstance(basis, tuple):
        if nodes.space.log_x:
            # ln(x) will take the place of x in the terms, so `2x`, `x²` and `t` need a plain x.
            basis = tuple(spell(parse_formula(text).tree) for text in basis)
        return fit_formulas(samples, basis, pins, constraints)
    if basis in _POLYNOMIALS:
        return fit_polynomial(samples, basis, degree, pins, constraints)
    return fit_spline(
        samples,
        SplineBasis.over(samples, basis, degree),
        knots,
        free=free_knots,
        by_distance=isinstance(knots, str) and is_spaced_by_distance(nodes),
        pins=pins,
        constraints=constraints,
    )


def _spanned(settings: Settings, function: bool) -> bool:
    # Typed formulas need not hold a straight line, and a constraint can forbid the points' line.
    if isinstance(settings["basis"], tuple) or settings["constraints"]:
        return False
    # At degree 0, y(x) is level whatever the slope of the points.
    return settings["degree"] > 0 or not function


SCHEME = Scheme(
    "least-squares",
    "Least squares",
    "Fits a B-spline, a polynomial or your own formulas to noisy, repeated or unsorted data",
    _make,
    "fit",
    "chord",
    (
        Option(
            "basis",
            "Basis",
            "basis",
            "Pieces between knots, one polynomial, or type your own formulas, such as "
            "1, x, exp(-x)",
            "bspline",
            _SPLINES + _POLYNOMIALS,
            titles=(
                "B-spline",
                "Lagrange pieces",
                "Hermite pieces",
                "Polynomial",
                "Bernstein polynomial",
            ),
        ),
        Option(
            "degree",
            "Degree",
            "integer",
            "Of the polynomial, or of each piece; Hermite pieces are cubic",
            3,
            high=40,
            when=("basis", _SPLINES + _POLYNOMIALS),
        ),
        Option(
            "knots",
            "Knots",
            "knots",
            "How many inner knots, or a list of their places; drag them in the Basis tab. "
            "Automatic is the number that best predicts points left out",
            choices=("auto",),
            high=MOST_KNOTS,
            when=("basis", _SPLINES),
            titles=("Automatic",),
        ),
        Option(
            "free_knots",
            "Free knots",
            "flag",
            "Move the knots to where they fit best; at degree 1 they are the breakpoints of a "
            "broken line",
            False,
            when=("basis", _SPLINES),
            rare=True,
        ),
        Option(
            "constraints",
            "Keep it",
            "choices",
            "Shapes that the curve keeps everywhere, and not only at the points",
            (),
            tuple(CONSTRAINTS),
            titles=("Increasing", "Decreasing", "Convex", "Concave", "Nonnegative"),
            function_only=True,
        ),
        WEIGHTS,
        PINNED,
        SIGMA,
    ),
    spanned=_spanned,
)
