"""What every scheme in the registry promises."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.schemes.options import SPACINGS
from tests.curvecore.examples import (
    along,
    by_x,
    close,
    closings,
    graph,
    no_warnings,
    scatter,
    variants,
)

pytestmark = no_warnings


def settings(scheme, options):
    """Every spacing, open and closed."""
    for closed in closings(options):
        if cc.SCHEMES[scheme].spacing is None:
            yield {**options, "closed": closed}
            continue
        for spacing in SPACINGS:
            if not (closed and spacing == "x"):
                yield {**options, "closed": closed, "spacing": spacing}


@variants(lambda entry: entry.interpolates)
def test_interpolants_meet_their_points(scheme, options):
    for dimension in (1, 2, 3, 4):
        points = scatter(dimension, 7, dimension)
        points[:, 0].sort()
        for setting in settings(scheme, options):
            curve = cc.build(scheme, points, **setting)
            close(curve(curve.params), points)
            close(curve(curve.domain[1]), points[0 if curve.closed else -1])


@variants()
def test_promised_continuity_holds_at_joints_and_seams(scheme, options):
    for setting in settings(scheme, options):
        curve = cc.build(scheme, graph(1, 14), **setting)
        before = np.arange(curve.piece_count - (not curve.closed))
        for order in range(int(min(curve.continuity, 3)) + 1):
            left = curve.on_pieces(before, np.ones(len(before)), order)
            right = curve.on_pieces((before + 1) % curve.piece_count, np.zeros(len(before)), order)
            close(left, right, 1e-6 * np.abs(left).max(initial=1))


@variants(lambda entry: entry.linear)
def test_affine_invariance_at_fixed_parameters(scheme, options):
    points, matrix, shift = scatter(2, 9, 3), scatter(3, 3, 3), np.array([5, -7, 11])
    if cc.SCHEMES[scheme].spacing:
        options = {**options, "spacing": "uniform"}
    if scheme == "smoothing-spline":
        options["smoothing"] = 2.0
    for closed in closings(options):
        late = along(cc.build(scheme, points, closed=closed, **options)) @ matrix.T + shift
        early = along(cc.build(scheme, points @ matrix.T + shift, closed=closed, **options))
        close(early, late, 1e-12 * np.abs(late).max())


@variants()
def test_a_constant_coordinate_stays_constant(scheme, options):
    points = np.column_stack([graph(4), np.ones(9)])
    for setting in settings(scheme, options):
        close(along(cc.build(scheme, points, **setting))[:, 2], 1)


FEW = [
    [(1, 2)],
    [(1, 2), (3, 5)],
    [(1, 2), (1, 2)],
    [(1, 2), (3, 5), (4, 0)],
    [(1, 2), (3, 5), (1, 2)],
    [(0, 0)] * 4,
    [(0, 0), (1, 1), (1, 1), (2, 0)],
    [(0, 0), (0, 0), (2, 1), (2, 1)],
    [(0, 0), (1, 1), (2, 0), (3, 4)],
    [(0, 0), (1e-300, 1), (1, 1), (1 + 2e-16, 1), (3, 4)],
    [(1,), (3,), (2,), (2,), (7,)],
]


@variants()
def test_few_or_coincident_points_give_a_finite_curve_or_a_reason(scheme, options):
    with pytest.raises(cc.CurveError, match="no points"):
        cc.build(scheme, [], **options)
    for points in FEW:
        for setting in settings(scheme, options):
            try:
                curve = cc.build(scheme, points, **setting)
            except cc.CurveError:
                assert cc.SCHEMES[scheme].family == "fit" or setting["spacing"] == "x"
                continue
            t = np.linspace(*curve.domain, 5)
            assert np.isfinite(curve(t)).all()
            assert curve.function or np.isfinite(curve(t, 1)).all()
            if cc.SCHEMES[scheme].interpolates:
                close(curve(curve.params), points, 1e-9)


@variants()
def test_measures_of_degenerate_curves_are_numbers(scheme, options):
    for number, points in enumerate(FEW[:9]):
        closed = closings(options)[-(number % 2)]
        shape = cc.Shape.of(points, [cc.CurveSpec(scheme, options)], closed=closed)
        (row,) = cc.compare(shape, [cc.Line((0, 1), (1, 1))]).rows
        assert row.problem is None or cc.SCHEMES[scheme].family == "fit"
        assert not any(np.isnan(value) for value in vars(row).values() if isinstance(value, float))


@variants()
@pytest.mark.parametrize("scale", [2.0**-260, 2.0**260])
def test_the_unit_of_length_does_not_matter(scheme, options, scale):
    options = {name: value for name, value in options.items() if name != "smoothing"}
    for setting in (options, by_x(scheme, options)):
        plain, scaled = (cc.build(scheme, graph(5) * unit, **setting) for unit in (1, scale))
        close(along(scaled) / scale, along(plain), 1e-9)
        assert cc.length(scaled) / scale == pytest.approx(cc.length(plain), rel=1e-9)


@variants(lambda entry: entry.spacing)
def test_timestamps_and_descending_x_give_the_same_function(scheme, options):
    points = graph(6, 12)
    x = np.arange(points[0, 0], points[-1, 0], 1 / 16)
    expected = cc.build(scheme, points, spacing="x", **options)(x)[:, 1]
    late = cc.build(scheme, np.add(points, (1.6e9, 0)), spacing="x", **options)
    close(late(x + 1.6e9)[:, 1], expected, 1e-7 if "knots" in late.options else 1e-10)
    close(cc.build(scheme, points[::-1], spacing="x", **options)(x)[:, 1], expected)


@variants()
def test_the_apex_of_the_construction_is_on_the_curve(scheme, options):
    entry = cc.SCHEMES[scheme]
    weights = {"weights": np.arange(1, 9)} if entry.option("weights") else {}
    curves = [cc.build(scheme, graph(7, 8), **s, **weights) for s in settings(scheme, options)]
    curves.append(cc.build(scheme, graph(7)[::-1], **by_x(scheme, options)))
    if entry.family != "fit":
        curves += [
            cc.build(scheme, FEW[k], closed=c, **options) for k in (0, 1, 6, 7) for c in (0, 1)
        ]
    curves.append(cc.build(scheme, [(-5, 1)], **by_x(scheme, options)))
    for curve in curves:
        for t in np.linspace(*curve.domain, 4):
            found = entry.construction(curve, t)
            close(found.apex, curve(t), 1e-9)
            assert [len(level) for level in found.levels] == list(range(len(found.levels), 0, -1))


@variants()
def test_scipy_and_bspline_forms_are_the_same_curve(scheme, options):
    for setting in settings(scheme, options):
        curve = cc.build(scheme, graph(8, 7), **setting)
        t, size = np.linspace(*curve.domain, 40), np.abs(curve.net).max()
        close(curve.to_scipy()(t), curve(t), 1e-12 * size)
        close(cc.Curve.from_bspline(curve.to_bspline())(t), curve(t), 1e-10 * size)


@pytest.mark.parametrize("scheme", ["bezier", "bspline"])
def test_control_curves_never_cross_more_often_than_their_polygon(scheme):
    rng = np.random.default_rng(0)
    for case in range(150):
        points = rng.integers(-3, 4, (rng.integers(2, 12), 2))
        weights = 2.0 ** rng.integers(-4, 5, len(points)) if case % 3 else None
        curve = cc.build(scheme, points, closed=case % 2, weights=weights)
        polygon = cc.build("linear", points, closed=case % 2)
        line = cc.Line(points[0], points[0] + (1, rng.integers(-2, 3)))
        assert cc.crossings(curve, line).crossings <= cc.crossings(polygon, line).crossings


@pytest.mark.parametrize(
    ("scheme", "points", "options", "reason"),
    [
        ("spline", FEW[3], {}, "no scheme"),
        ("linear", [(0, np.nan)], {}, "finite"),
        ("linear", [(0, 1), (2,)], {}, "equal length"),
        ("linear", [1, 2], {}, "one row"),
        ("linear", FEW[3], {"degree": 2}, "no option"),
        ("bezier", FEW[3], {"spacing": "chord"}, "no option"),
        ("linear", FEW[6], {"spacing": "x"}, "points 2 and 3 have the same x"),
        ("linear", FEW[4], {"spacing": "x"}, "points 2 and 3 are out of order"),
        ("linear", FEW[3], {"spacing": "x", "closed": True}, "cannot be closed"),
        ("linear", FEW[3], {"params": [0, 1]}, "one value per point"),
        ("linear", FEW[3], {"params": [0, 1, 2], "spacing": "x"}, "not both"),
        ("lagrange", scatter(0, 201), {}, "at most 200"),
        ("bezier", scatter(0, 201), {}, "at most 200"),
        ("bezier", FEW[3], {"weights": [1, 0, 1]}, "point 2"),
        ("bspline", FEW[3], {"knots": [0, 1]}, "need 6 knots"),
        ("bspline", FEW[8], {"degree": 1, "knots": [0, 0, 1, 1, 2, 2]}, "tear"),
        ("cubic-spline", FEW[3], {"end_tangents": FEW[1]}, "only when ends is clamped"),
        ("hermite", FEW[1], {"spacing": "x", "tangents": [(0, 1), (1, 1)]}, "vertical"),
        ("akima", FEW[3], {"modified": np.ones(2)}, "true or false"),
        ("least-squares", FEW[8], {"params": [0, 0, 0, 0]}, "all the points are at t = 0"),
    ],
)
def test_refusals_say_why(scheme, points, options, reason):
    with pytest.raises(cc.CurveError, match=reason):
        cc.build(scheme, points, **options)
