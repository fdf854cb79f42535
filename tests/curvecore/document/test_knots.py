"""The knot bar."""

import pytest

import curvecore as cc
from curvecore.document.knots import KnotBar
from tests.curvecore.examples import (
    close,
    closings,
    graph,
    no_warnings,
    scatter,
    variants,
)

pytestmark = no_warnings


def bar(shape):
    return KnotBar.of(shape, 0, shape.build()[0])


def test_a_knot_dragged_onto_its_neighbour_lowers_the_continuity():
    even = bar(cc.Shape.of(scatter(0, 7), ["bspline"]))
    assert even.describe() == [
        (0, 4, ""),
        (0.25, 1, "C²"),
        (0.5, 1, "C²"),
        (0.75, 1, "C²"),
        (1, 4, ""),
    ]
    joined = bar(even.moved(4, 0.49, snap=0.02))
    assert joined.describe()[1] == (0.5, 2, "C¹")
    assert bar(joined.moved(6, -5)).describe()[1] == (0.5, 3, "C⁰")


@variants()
def test_no_drag_breaks_a_curve(scheme, options):
    for closed in closings(options):
        shape = cc.Shape.of(scatter(0, 13), [cc.CurveSpec(scheme, options)], closed=closed)
        start = bar(shape)
        for which in start.free[:: max(len(start.free) - 1, 1)]:
            low, own, high = start.values[which - 1 : which + 2]
            close(bar(start.moved(which, (own + high) / 2)).values[which], (own + high) / 2)
            if cc.SCHEMES[scheme].family != "fit":
                assert low <= bar(start.moved(which, -1e9)).values[which] < own
        with pytest.raises(cc.CurveError, match="fixed"):
            start.moved(0, 0.1)
    assert not bar(cc.Shape.of([(1, 2)], shape.curves)).free


def test_knots_of_a_fit_are_inserted_and_removed():
    spec = cc.CurveSpec("least-squares", {"knots": [9]})
    more = bar(bar(cc.Shape.of(graph(0, 30), [spec], mode="function")).inserted(5))
    assert more.curve.options["knots"] == (5, 9)
    assert bar(more.removed(2)).curve.options["knots"] == (5,)


def test_an_interpolant_has_no_knots_to_insert_or_remove():
    parameters = bar(cc.Shape.of(scatter(0), ["lagrange"]))
    for change in (parameters.inserted, parameters.removed):
        with pytest.raises(cc.CurveError, match="knot"):
            change(2)
