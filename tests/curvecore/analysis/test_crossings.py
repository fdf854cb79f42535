"""Crossing counts against exact root counting."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest

import curvecore as cc
from tests.curvecore import exact
from tests.curvecore.examples import (
    by_x,
    circle,
    close,
    no_warnings,
    variants,
)

pytestmark = no_warnings


def random_case(rng):
    """A curve on small whole numbers and its exact height above a line, piece by piece."""
    scheme = rng.choice(["linear", "lagrange", "hermite", "cubic-spline", "bezier", "bspline"])
    count, closed, size = int(rng.integers(3, 10)), bool(rng.integers(2)), rng.choice([1, 2, 9])
    points, tangents = rng.integers(-size, size + 1, (2, count, 2))
    weights = rng.integers(1, 6, count) if rng.integers(2) else np.ones(count, dtype=int)
    t = np.cumsum(rng.integers(1, 4, count + closed)).tolist()
    loop = np.arange(count + closed) % count
    options = {"closed": closed, "params": t}
    if scheme in ("bezier", "bspline"):
        options = {"closed": closed, "weights": weights}
    else:
        weights = weights**0
    if scheme == "hermite":
        options["tangents"] = tangents
    if scheme == "bspline":
        degree = int(rng.integers(1, min(count, 5)))
        if closed:
            knots = [
                t[k % count] + k // count * (t[-1] - t[0])
                for k in range(-degree, count + degree + 1)
            ]
            loop = (np.arange(count + degree) - degree // 2) % count
        else:
            inner = rng.choice(np.repeat(range(1, 9), degree), count - degree - 1, replace=False)
            t = knots = [0] * (degree + 1) + sorted(inner.tolist()) + [9] * (degree + 1)
        options.update(degree=degree, knots=t)

    def pieces(values, slopes):
        values = exact.fractions((values * weights)[loop].tolist())
        return {
            "linear": lambda: exact.linear(values),
            "lagrange": lambda: exact.lagrange(values, t),
            "hermite": lambda: exact.hermite(values, slopes[loop].tolist(), t),
            "cubic-spline": lambda: exact.cubic_spline(values, t, closed),
            "bezier": lambda: exact.bezier(values),
            "bspline": lambda: exact.bspline(values, knots, degree),
        }[scheme]()

    start, step = exact.fractions(points[rng.integers(count)].tolist()), rng.integers(-2, 3, 2)
    step = step.tolist() if step.any() and rng.integers(2) else [1, 0]
    if rng.integers(3) == 0 and (weights == 1).all():
        # The tangent at an exact place: a double root at least.
        xs, ys = (pieces(points[:, axis], tangents[:, axis]) for axis in (0, 1))
        which = rng.integers(len(xs))
        (x, low, high), y = xs[which], ys[which][0]
        s = low + (high - low) * Fraction(int(rng.integers(5)), 4)
        start = exact.fractions([exact.value(p, s) for p in (x, y)])
        heading = [Fraction(exact.value(p[1:] * range(1, len(p)), s)) for p in (x, y)]
        step = heading if any(heading) else step
    normal = np.array([-step[1], step[0]], dtype=object)
    heights = pieces((points.astype(object) - start) @ normal, tangents.astype(object) @ normal)
    line = np.array([start, start + step], dtype=float)
    return str(scheme), points, options, line, exact.contacts(heights, closed)


@pytest.mark.parametrize("seed", range(10))
def test_random_cases_against_exact_counts(seed):
    rng = np.random.default_rng(seed)
    for _ in range(40):
        scheme, points, options, line, expected = random_case(rng)
        for scale in (1, 2.0 ** rng.integers(-200, 200, 2)):
            tangents = {"tangents": options["tangents"] * scale} if scheme == "hermite" else {}
            curve = cc.build(scheme, points * scale, **options | tangents)
            hits = cc.crossings(curve, cc.Line(*line * scale))
            assert (hits.crossings, hits.touches) == expected, (scheme, points, options, line)


@pytest.mark.parametrize(
    "multiplicities", [(2,), (3,), (4,), (5,), (2, 2), (1, 2, 3), (3, 3), (2, 1, 1, 2), (1,) * 9]
)
def test_multiple_roots(multiplicities):
    roots = [Fraction(k + 1, len(multiplicities) + 2) for k in range(len(multiplicities))]
    powers = exact.times(*([-r, 1] for r, m in zip(roots, multiplicities) for _ in range(m)))
    n = len(powers) - 1
    y = [sum(powers[k] * comb(i, k) / comb(n, k) for k in range(i + 1)) for i in range(n + 1)]
    curve = cc.build("bezier", np.array([np.arange(n + 1) / n, y], dtype=float).T)
    contacts = cc.crossings(curve, cc.Line((0, 0), (1, 0))).contacts
    assert [c.kind for c in contacts] == [("touch", "crossing")[m % 2] for m in multiplicities]
    for contact, root, multiplicity in zip(contacts, roots, multiplicities):
        close(contact.position, (float(root), 0), 3 * 1e-12 ** (1 / multiplicity))


@pytest.mark.parametrize(("scheme", "count"), [("lagrange", 14), ("lagrange", 22), ("bezier", 30)])
def test_high_degree_against_exact_counts(scheme, count):
    for seed in range(4):
        points = np.random.default_rng(seed).integers(-3, 4, (count, 2))
        heights = (points[:, 1] - points[:, 0]).tolist()
        pieces = (
            exact.bezier(heights) if scheme == "bezier" else exact.lagrange(heights, range(count))
        )
        hits = cc.crossings(cc.build(scheme, points), cc.Line((0, 0), (1, 1)))
        assert (hits.crossings, hits.touches) == exact.contacts(pieces, False)


@pytest.mark.parametrize("count", [60, 200])
def test_crossings_of_a_wild_polynomial_lie_on_the_line(count):
    points = np.column_stack([np.arange(count), (-1) ** np.arange(count)])
    hits = cc.crossings(cc.build("lagrange", points, spacing="x"), cc.Line((0, 0.25), (1, 0.25)))
    assert (hits.crossings, hits.touches) == (count - 1, 0)
    close([contact.position[1] for contact in hits.contacts], 0.25, 1e-9)


@variants()
def test_collinear_points_give_one_stretch_on_their_line(scheme, options):
    options = {name: value for name, value in options.items() if name != "tension"}
    x = np.array([0, 1e-6, 2e-6, 1, 2, 2.001, 7, 7.5, 9])
    curve = cc.build(scheme, np.column_stack([x, 0.1 + 0.3 * x]), **by_x(scheme, options))
    (contact,) = cc.crossings(curve, cc.Line((0, 0.1), (10, 3.1))).contacts
    assert (contact.kind, contact.t) == ("touch", curve.domain)


def test_a_straight_quadratic_and_a_cubic_that_ends_on_the_line():
    upright = cc.build("bezier", [(180, 0), (180, 100), (180, 200)])
    (contact,) = cc.crossings(upright, cc.Line((0, 100), (1, 100))).contacts
    assert (contact.kind, contact.t, tuple(contact.position)) == (
        "crossing",
        (0.5, 0.5),
        (180, 100),
    )
    cubic = cc.build("bezier", [(10, 110), (56, 94), (31, 132), (15, 134)])
    hits = cc.crossings(cubic, cc.Line((0, 134), (1, 134)))
    assert (hits.crossings, hits.touches) == (0, 1)


def test_a_stretch_across_the_seam_is_one_contact():
    points = [(1, 0), (2, 0), (2, 1), (-1, 1), (-1, -1), (0, -1), (0, 0)]
    curve = cc.build("linear", points, spacing="uniform", closed=True)
    contacts = cc.crossings(curve, cc.Line((0, 0), (1, 0))).contacts
    assert [(c.kind, c.t) for c in contacts] == [("crossing", (6, 1)), ("crossing", (3.5, 3.5))]


@pytest.mark.parametrize(("depth", "counts"), [(2e-13, (2, 0)), (5e-14, (0, 1)), (-2e-13, (0, 0))])
def test_the_width_of_the_line_is_set_by_the_coordinates_along_its_normal(depth, counts):
    curve = cc.build("bezier", [(0, 1), (1e9, -1), (2e9, 1)])
    hits = cc.crossings(curve, cc.Line((0, depth), (1, depth)))
    assert (hits.crossings, hits.touches) == counts


def test_tangents_touch_the_circle_where_they_should():
    for angle in np.linspace(0.1, 6.2, 20):
        foot = np.array([np.cos(angle), np.sin(angle)])
        (contact,) = cc.crossings(circle(), cc.Plane(foot, foot)).contacts
        assert contact.kind == "touch"
        close(contact.position, foot, 1e-8)


def test_a_plane_cuts_the_twisted_cubic_at_the_roots_of_its_equation():
    t = np.array([0.0, 1, 3, 5])
    curve = cc.build("lagrange", np.column_stack([t, t**2, t**3]), params=t)
    hits = cc.crossings(curve, cc.Plane((0, 0, 16), (20, -8, 1)))
    assert [contact.kind for contact in hits.contacts] == ["touch", "crossing"]
    close([contact.position for contact in hits.contacts], [(2, 4, 8), (4, 16, 64)], 1e-8)
    with pytest.raises(cc.CurveError, match="3 coordinates"):
        cc.crossings(curve, cc.Line((0, 0), (1, 1)))
