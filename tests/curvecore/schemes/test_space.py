"""Schemes that work on logarithms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import curvecore as cc
from curvecore.analysis.all_lines import never_exceeds_polygon
from curvecore.analysis.basis import basis_functions, influence
from curvecore.analysis.reading import extension, read_at_x
from curvecore.document import edits, operations
from curvecore.document.knots import KnotBar
from curvecore.live.curves import follow
from curvecore.numerics.formula import parse_formula
from tests.curvecore.examples import along, no_warnings

pytestmark = no_warnings

X = np.array([0.02, 0.3, 1.0, 7.0, 40.0, 900.0, 2e4])
Y = np.array([3e-4, 0.02, 0.05, 4.0, 9.0, 300.0, 500.0])
TABLE = np.column_stack([X, Y])
LOGGED = {"log-x": [True, False], "log-y": [False, True], "log-log": [True, True]}


def function(scheme, points=TABLE, space="log-log", **options):
    if cc.SCHEMES[scheme].spacing is not None:
        options["spacing"] = "x"
    return cc.build(scheme, points, space=space, **options)


@pytest.mark.parametrize("power", [-1.5, 0.001, 1, 3])
@pytest.mark.parametrize("x", [[1e-30, 1e30], np.geomspace(1e-8, 1e9, 7), [1e9, 1e9 + 1]])
def test_a_straight_line_in_log_log_is_a_power_law(x, power):
    x = np.array(x)
    curve = function("linear", np.column_stack([x, 2.5 * x**power]))
    at = np.geomspace(x[0], x[-1], 2001).clip(x[0], x[-1])
    assert_allclose(cc.y_at(curve, at), 2.5 * at**power, rtol=1e-12)


@pytest.mark.parametrize("space", LOGGED)
@pytest.mark.parametrize("scheme", cc.SCHEMES)
def test_every_scheme_gives_the_exponential_of_its_curve_on_the_logarithms(scheme, space):
    logged = np.array(LOGGED[space])
    table = TABLE if logged[0] else np.column_stack([np.log(X) + 5, Y])
    curve = function(scheme, table, space)
    plain = function(scheme, np.where(logged, np.log(table), table), "linear")
    t = np.linspace(*plain.domain, 301)[1:-1]
    wanted = plain(t)
    wanted[:, logged] = np.exp(wanted[:, logged])
    found = curve(wanted[:, 0] if curve.function else t)
    assert_allclose(found, wanted, rtol=1e-10, atol=0 if logged[1] else 1e-9)
    assert curve.continuity == plain.continuity and not curve.spanned
    assert curve.options["space"] == space
    if cc.SCHEMES[scheme].interpolates:
        assert np.array_equal(curve(curve.params), table)
    assert_allclose(
        cc.SCHEMES[scheme].construction(curve, curve.breaks[1]).apex, curve(curve.breaks[1])
    )


def shape_of(scheme, points=TABLE, options=(), **fields):
    spec = cc.CurveSpec(scheme, {"space": "log-log", **dict(options)})
    return cc.Shape.of(points, [spec], mode="function", **fields)


def test_very_uneven_weights():
    weights, t = [1, 1e4, 1], np.array([1e-7, 1e-4, 0.5, 1 - 1e-4])
    curve = function("bezier", TABLE[:3], weights=weights)
    wanted = np.exp(cc.build("bezier", np.log(TABLE[:3]), weights=weights)(t))
    assert_allclose(curve(t), wanted, rtol=1e-9)


def test_the_joints_are_as_smooth_as_promised():
    curve = function("cubic-spline")
    before = np.arange(curve.piece_count - 1)
    for order in (1, 2):
        left = curve.on_pieces(before, np.ones(len(before)), order)[1]
        right = curve.on_pieces(before + 1, np.zeros(len(before)), order)[1]
        x, y = curve(curve.breaks[1:-1]).T
        assert np.abs((left - right) * x**order / y).max() < 1e-7


def test_a_flat_run_stays_flat_and_one_point_stays_put():
    assert cc.x_at(function("pchip", [(1, 1), (2, 5), (3, 5), (9, 7)]), 5) == [(2, 3)]
    assert function("pchip", [(3, 5)])(3).tolist() == [3, 5]


def test_dense_data_gets_one_piece_of_low_degree_for_each_interval():
    x = np.geomspace(1, 100, 20_000)
    curve = function("cubic-spline", np.column_stack([x, 1 + x**2]))
    assert (curve.degree, curve.piece_count) == (3, len(x) - 1)


@pytest.mark.parametrize("scheme", ["linear", "lagrange", "bezier"])
def test_a_power_law_continues_as_one(scheme):
    curve = function(scheme, [(1, 2), (10, 200)])
    x = np.array([1e-9, 0.5, 30, 1e12])
    assert_allclose(cc.y_at(curve, x, "continue"), 2 * x**2, rtol=1e-11)
    assert_allclose([read_at_x(curve, at, "continue").slope for at in x], 4 * x, rtol=1e-9)
    assert np.isnan(cc.y_at(curve, [0, -1], "continue")).all()
    assert 0 < extension(curve, "continue", -5).bounds[0][0] < 1e-6


def test_an_exponential_continues_for_as_long_as_it_can_be_held():
    curve = function("linear", [(0, 1), (1, np.e)], "log-y")
    for far in (-1e6, 1e6):
        x, y = along(extension(curve, "continue", far)).T
        assert np.abs(x).max() > 150
        assert_allclose(y, np.exp(x), rtol=1e-10)


@pytest.mark.parametrize("space", LOGGED)
def test_tangents_and_derivatives_are_in_data_units(space):
    points = np.array([(4.0, 3), (2, 5), (1, 2)])
    tangents = np.array([(2.0, 1), (1, -1), (1, 3)])
    curve = function("hermite", points, space, tangents=tangents)
    assert_allclose(curve(points[:, 0], 1)[:, 1], [0.5, -1, 3], rtol=1e-9)
    assert np.array_equal(curve.options["tangents"], tangents)
    curve = function("bspline-interpolation", points, space, end_tangents=tangents[[0, -1]])
    assert_allclose(curve([4, 1], 1)[:, 1], [0.5, 3], rtol=1e-9)
    derivatives = [[], [(1, 0.5), (0, -2), (0, 1.5)], []]
    curve = function("hermite-global", points, space, derivatives=derivatives)
    assert_allclose([curve(2, order)[1] for order in (1, 2, 3)], [0.5, -2, 1.5], rtol=1e-4)


def test_a_fit_has_its_knots_in_data_units():
    x = np.geomspace(0.1, 1000, 30)
    points = np.column_stack([x, np.where(x < 7, x, x**3 / 49)])
    shape = shape_of("least-squares", points, {"degree": 1, "knots": [7]})
    (curve,) = shape.build()
    assert_allclose(curve(x), points, rtol=1e-11)
    assert curve.options["knots"] == (7,)
    bar = KnotBar.of(shape, 0, curve)
    assert bar.describe()[1] == (7, 1, "C⁰")
    assert bar.moved(1, 20).build()[0].options["knots"] == (20,)


def test_a_fit_reports_in_data_units():
    assert function("least-squares", basis="power", degree=1).fit.terms == ("1", "ln(x)")
    fit = function("model", formula="a+b*t").fit
    plain = function("model", np.log(TABLE), "linear", formula="a+b*t").fit
    assert_allclose(fit.coefficients, np.polyfit(np.log(X), np.log(Y), 1)[::-1])
    assert_allclose(fit.band(X), np.exp(plain.band(np.log(X))))
    typed = parse_formula(fit.equation.split("=")[-1])
    assert_allclose(typed(X), np.exp(fit.coefficients[0]) * X ** fit.coefficients[1])


def test_extra_columns_follow_log_x_and_may_be_negative():
    shape = shape_of("pchip", TABLE[::-1], extras=-np.log(X[::-1, None]), extra_labels=("T",))
    x = np.geomspace(X[0], X[-1], 50)
    assert_allclose(shape.riders(shape.build()[0])(x)[:, 0], -np.log(x), atol=1e-11)


def test_a_point_influences_the_pieces_between_its_neighbours():
    curve = function("linear")
    moved = influence(curve, 3)
    assert (curve.breaks[moved[0]], curve.breaks[moved[-1] + 1]) == (X[2], X[4])


def test_no_basis_functions_and_no_theorem_are_claimed():
    with pytest.raises(cc.CurveError, match="not linear"):
        basis_functions(function("cubic-spline"))
    for scheme in ("linear", "bezier"):
        curve = function(scheme, [(1, 1), (10, 100)])
        assert cc.worst_line(curve).excess > 0 and not never_exceeds_polygon(curve)


def test_operations_keep_the_curve():
    shape = shape_of("bspline")
    bar = KnotBar.of(shape, 0, shape.build()[0])
    assert [name for _, _, name in bar.describe()] == ["", "C²", "C²", "C²", ""]
    for changed in (bar.inserted(0.4), operations.elevate_degree(shape, 0)):
        assert changed.curves[0].options["space"] == "log-log"
        assert_allclose(along(changed.build()[0]), along(shape.build()[0]), rtol=1e-11)
    for scheme in ("bezier", "pchip"):
        shape = shape_of(scheme)
        converted = operations.to_control_points(shape, 0)
        assert_allclose(along(converted.build()[0]), along(shape.build()[0]), rtol=1e-11)


def test_a_drag_on_a_long_curve_gives_the_curve_that_is_built_afresh():
    x = np.linspace(1000, 1001, 500)
    shape = shape_of("linear", np.column_stack([x, x]))
    before = follow(shape, shape.curves[0])
    shape = edits.place_points(shape, np.array([250]), np.array([[x[250], 1010]]))
    assert np.array_equal(follow(shape, shape.curves[0], before).curve.net, shape.build()[0].net)


@pytest.mark.parametrize(
    ("scheme", "points", "options", "reason"),
    [
        ("linear", [(1, 1), (2, 0)], {"spacing": "x"}, "point 2 has y = 0"),
        ("bezier", [(1, 1), (2, 1), (-3, 1)], {}, "point 3 has x = -3"),
        ("linear", [(1, 1), (5, 2), (5, 3)], {"spacing": "x"}, r"same x \(5\)"),
        ("linear", TABLE, {}, "not for a path"),
        ("bspline", TABLE, {"closed": True}, "not for a path"),
        ("least-squares", TABLE, {"spacing": "x", "knots": [-1]}, "a knot to be above zero"),
        ("lagrange", [(1, 1), (1.0001, 9), (9, 1)], {"spacing": "x"}, "swings too far"),
    ],
)
def test_refusals_say_why(scheme, points, options, reason):
    with pytest.raises(cc.CurveError, match=reason):
        cc.build(scheme, points, space="log-log", **options)


def test_nonnegative_is_about_y_and_so_costs_nothing_in_log_y():
    x = np.arange(8.0)
    points = np.column_stack([x, np.exp(2 - x)])
    curve = cc.build("least-squares", points, spacing="x", space="log-y", constraints="nonnegative")
    np.testing.assert_allclose(curve(x), points, rtol=1e-9)
