"""Every example opens from its menu, and what its note claims is so."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import LSQUnivariateSpline

import curvecore as cc
from batten.resource_files import examples
from curvecore.document import edits


def along(curve, count=4001):
    return curve(np.linspace(*curve.domain, count))


def curves(shape):
    return {spec.label: curve for spec, curve in zip(shape.curves, shape.build())}


def moved(shape, index, position):
    return edits.place_points(shape, np.array([index]), np.array([position], dtype=float))


def variation_diminishing(document):
    shape, probe = document.shapes[0], document.probes[0]
    counts = {name: cc.crossings(c, probe).crossings for name, c in curves(shape).items()}
    assert counts["Lagrange"] == counts["Linear"] + 2
    assert cc.worst_line(curves(shape)["Bézier"]).excess == 0


def runge_and_chebyshev(document):
    def miss(shape):
        x, y = along(curves(shape)["Lagrange"]).T
        return np.abs(y - 1 / (1 + 25 * x**2)).max()

    shape = document.shapes[0]
    assert len(shape) == 11 and round(miss(shape), 1) == 1.9
    assert miss(edits.sample_source(shape, replace(shape.source, count=15))) > 7
    assert (
        round(miss(edits.sample_source(shape, replace(shape.source, nodes="chebyshev"))), 2) == 0.11
    )


def spacing_on_a_polygon(document):
    shape = document.shapes[0]
    t = np.arange(5) + 0.5
    sides = np.linalg.norm(np.diff(shape.points, axis=0), axis=1)
    assert document.view.dots and sides.max() > 5 * sides.min()
    assert np.linalg.norm(shape.build()[0](t, 1), axis=1) == pytest.approx(sides)
    assert np.linalg.norm(cc.build("linear", shape.points)(t, 1), axis=1) == pytest.approx(1)


def catmull_rom_loop(document):
    def loops(curve):
        # The shape is symmetric, so a loop meets its axis three times.
        return cc.crossings(curve, cc.Line((5, 0), (5, 1))).crossings > 1

    shape = document.shapes[0]
    assert [loops(curve) for curve in shape.build()] == [True, False]
    assert not loops(moved(moved(shape, 1, (4.999, 4)), 2, (5.001, 4)).build()[1])


def local_against_global(document):
    shape, x = document.shapes[0], np.linspace(10.1, 17.9, 40)
    after = curves(moved(shape, 1, (2.5, 5)))
    still = {
        name: np.array_equal(cc.y_at(c, x), cc.y_at(after[name], x))
        for name, c in curves(shape).items()
    }
    assert still == {"Lagrange": False, "Hermite": True, "Bézier": False, "B-spline": True}


def nurbs_circle(document):
    circle = document.shapes[0].build()[0]
    assert np.abs(np.hypot(*along(circle).T) - 1).max() < 1e-14 and document.view.comb
    assert cc.curvature(circle, np.linspace(0, 1, 99)) == pytest.approx(1)


def magnetisation_curve(document):
    shape = document.shapes[0]
    x, y = along(curves(shape)["Cubic spline"]).T
    assert y[(x > 200) & (x < 900)].max() > 1.52 and "made-up" in shape.name
    assert cc.compare(shape).best.startswith("PCHIP")


def rpn_14_overshoot(document):
    shape = document.shapes[0]
    assert (np.diff(shape.points[:, 1]) > 0).all() and shape.points[-1, 1] < 1
    assert round(along(curves(shape)["Cubic spline"], 40_001)[:, 1].max(), 4) == 1.1012
    assert (np.diff(along(curves(shape)["PCHIP"])[:, 1]) >= 0).all()


def titanium_heat_fit(document):
    shape = document.shapes[0]
    knots = [curve.options["knots"] for curve in shape.build()[:2]]
    even, placed = (LSQUnivariateSpline(*shape.points.T, each).get_residual() for each in knots)
    assert list(map(len, knots)) == [5, 5] and np.sqrt(even / placed) > 10


def naca_airfoil(document):
    shape, x = document.shapes[0], np.linspace(0, 1, 2001) ** 2
    y = 0.6 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    assert len(shape) == 21 and round(2 * y.max(), 2) == 0.12
    straight, spline = (cc.nearest(curve, np.c_[x, y])[1].max() for curve in shape.build())
    assert spline < 0.0004 and straight > 5 * spline


def space_curve(document):
    shape = document.shapes[0]
    assert cc.crossings(shape.build()[0], document.probes[0]).crossings == 4
    assert shape.extras[[0, -1], 0].tolist() == [5, 20]


def cells(document):
    triangle, quadrilateral = document.cells
    assert quadrilateral.weights(quadrilateral.point).sum() == pytest.approx(1)
    outside = triangle.weights(np.array([4.0, -1]))
    assert outside.sum() == pytest.approx(1) and outside.min() < 0


def surface(document):
    spec = document.surfaces[0]
    assert spec.size == (10, 8) and round(spec.fit().rms, 1) == 0.6
    assert replace(spec, size=(4, 4)).fit().rms > 5


def lattice_deformation(document):
    shape = document.shapes[0]
    assert (shape.lattice.nodes != shape.lattice.rest).any(axis=2).sum() == 2
    assert sorted(shape.points[:, 0]) == sorted(-shape.points[:, 0])
    assert np.abs(shape.bent.points - shape.points).max() > 0.5


def cooling_model(document):
    fit = document.shapes[0].build()[0].fit
    assert fit.terms == ("a", "tau", "c")
    assert (np.abs(fit.coefficients[1:] - (12.5, 21.5)) < fit.errors[1:]).all()


def constrained_fit_on_log_axes(document):
    kept, plain = (np.diff(along(curve)[:, 1]).min() for curve in document.shapes[0].build())
    assert document.view.log_x and plain < -1e-5 and kept > -1e-12


def pump_family(document):
    assert len(document.shapes) == 5 and all(shape.sigma is not None for shape in document.shapes)
    assert cc.family(document.shapes)(20, 2000) == pytest.approx(25 - 0.012 * 400, abs=0.5)


@pytest.mark.parametrize("title", examples())
def test_an_example_opens_with_its_thumbnail_and_a_true_note(user, title):
    action = user.window.commands[f"example {title}"]
    assert action in user.window.commands.submenus["Examples"].actions()
    assert not action.icon().pixmap(40).isNull()
    action.trigger()
    document = user.session.document
    assert user.said == document.note and len(re.findall(r"\.( |$)", document.note)) == 2
    assert user.session.path is None
    globals()[re.sub(r"\W", "_", title.lower())](document)
