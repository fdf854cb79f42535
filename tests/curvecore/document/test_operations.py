"""Operations that keep a curve's shape."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.document import operations
from tests.curvecore.examples import (
    along,
    close,
    closings,
    graph,
    no_warnings,
    scatter,
    variants,
)

pytestmark = no_warnings


def control_shape(scheme, degree, closed, rational):
    rng = np.random.default_rng(degree)
    count = degree + (1 if scheme == "bezier" else 4)
    knots = np.cumsum(rng.uniform(0.5, 2, count + 1 + (0 if closed else degree)))
    spec = cc.CurveSpec(scheme, {} if scheme == "bezier" else {"degree": degree, "knots": knots})
    points, weights = scatter(degree, count), rng.uniform(0.3, 3, count) if rational else None
    return cc.Shape.of(
        points, [spec], closed=closed, weights=weights, extras=points[:, :1], extra_labels=("x",)
    )


@pytest.mark.parametrize("scheme", ["bezier", "bspline"])
@pytest.mark.parametrize("degree", [1, 2, 3, 4, 7, 12])
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("rational", [False, True])
def test_control_curves_keep_their_shape(scheme, degree, closed, rational):
    shape = control_shape(scheme, degree, closed, rational)
    (curve,) = shape.build()
    inserted = operations.insert_knot(shape, 0, np.dot(curve.domain, (0.63, 0.37)))
    raised = operations.elevate_degree(shape, 0)
    assert len(inserted) == len(curve.to_bspline().points) + 1
    assert raised.build()[0].degree == curve.degree + 1
    for changed in (inserted, raised, operations.to_control_points(shape, 0)):
        (new,) = changed.build()
        close(along(new), along(curve), 1e-9)
        close(along(changed.riders(new)), along(curve)[:, :1], 1e-9)
    (back,) = operations.reverse(shape).build()
    close(cc.nearest(back, along(curve, 20))[1], 0, 1e-9)
    if scheme == "bezier":
        first, second = (half.build()[0] for half in operations.split_bezier(shape, 0, 0.3))
        close(along(first), curve(np.linspace(0, 0.3, 101)))
        close(along(second), curve(np.linspace(0.3, 1, 101)))
    else:
        knots = inserted.curves[0].options["knots"]
        which = int(np.flatnonzero(~np.isin(knots, shape.curves[0].options["knots"]))[0])
        close(along(operations.remove_knot(inserted, 0, which).build()[0]), along(curve), 1e-7)


def test_a_closed_cubic_can_be_raised_again_and_again():
    shape = cc.Shape.of(scatter(0, 5), ["bspline"], closed=True)
    expected = along(shape.build()[0])
    for _ in range(10):
        shape = operations.elevate_degree(shape, 0)
    close(along(shape.build()[0]), expected, 1e-9)


@variants()
def test_any_curve_converts_to_control_points_and_reverses(scheme, options):
    specs = [cc.CurveSpec(scheme, options)]
    shapes = [cc.Shape.of(scatter(0), specs, closed=closed) for closed in closings(options)]
    shapes.append(cc.Shape.of(graph(0)[::-1], specs, mode="function", tangents=graph(1)))
    shapes.append(cc.Shape.of(scatter(0), specs, tangents=scatter(1), weights=np.arange(1, 10)))
    for shape in shapes:
        (curve,) = shape.build()
        expected = along(curve, 30)
        close(along(operations.to_control_points(shape, 0).build()[0], 30), expected, 1e-8)
        close(cc.nearest(operations.reverse(shape).build()[0], expected)[1], 0, 1e-8)


@pytest.mark.parametrize(
    ("count", "closed", "scheme", "options"),
    [
        (3, True, "bspline", {"knots": [0, 1, 3, 7]}),
        (3, False, "lagrange", {"params": [0, 1, 5]}),
        (3, True, "hermite-global", {"derivatives": [[(1, 0), (0, 2)], [], [(1, 3)]]}),
        (9, False, "least-squares", {"knots": [3, 4]}),
        (9, False, "least-squares", {"knots": [3, 4], "spacing": "x"}),
    ],
)
def test_reversing_mirrors_the_options(count, closed, scheme, options):
    shape = cc.Shape.of(graph(0, count), [cc.CurveSpec(scheme, options)], closed=closed)
    close(cc.nearest(operations.reverse(shape).build()[0], along(shape.build()[0]))[1], 0, 1e-9)


def test_refusals():
    shape = cc.Shape.of(scatter(0, 5), ["pchip", cc.CurveSpec("bspline", {"degree": 1})])
    for reason, attempt in {
        "convert PCHIP": lambda: operations.elevate_degree(shape, 0),
        "already repeated": lambda: operations.insert_knot(shape, 1, 0.5),
        "between the curve's ends": lambda: operations.insert_knot(shape, 1, 1),
        "only a Bézier": lambda: operations.split_bezier(shape, 1, 0.5),
    }.items():
        with pytest.raises(cc.CurveError, match=reason):
            attempt()


def test_removing_a_knot_never_leaves_a_negative_weight():
    spec = cc.CurveSpec("bspline", {"degree": 1})
    shape = cc.Shape.of(scatter(0, 4), [spec], weights=[1, 1, 1, 1000])
    with pytest.raises(cc.CurveError, match="weight"):
        operations.remove_knot(shape, 0, 3)
