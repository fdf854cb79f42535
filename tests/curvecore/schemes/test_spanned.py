"""What a scheme declares about itself must be true, since counts rely on it."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

import curvecore as cc
from curvecore.analysis.all_lines import never_exceeds_polygon
from curvecore.schemes.options import Option
from curvecore.schemes.scheme import Scheme
from curvecore.schemes.tangents import cubic_through, parabola_tangents
from tests.curvecore.examples import along, by_x, close

X = np.array([1, 2, 2.5, 4, 5, 7, 8, 9.5, 10, 12])
ON_A_LINE = np.column_stack([X, 2 * X + 1])


def other_values(option):
    """Values besides the default. An option of a new kind fails here until it is given some."""
    count = len(X)
    if option.kind == "integer":
        return [int(option.low), int(min(option.high, 4))]
    if option.kind == "number":
        return [option.low, option.high, (option.low + 2 * option.high) / 3]
    by_kind = {
        "choice": [],
        "side": [],
        "choices": [],
        "flag": [not option.default],
        "value": [0.0, 1.5],
        "scale": [0.0, 0.3, 1e3],
        "params": [np.arange(count) ** 1.5],
        "knot_vector": [np.arange(count + 4.0) ** 2],
        "knots": [1, (4.5,)],
        "basis": [("1", "sin(x)"), ("1", "x^2"), ("x",)],
        "formula": ["a*x^2+b", "a*x"],
        "start": [{"a": 3.0}],
        "bounds": [{"a": (None, 1.0)}],
        "derivatives": [[[(1, 0)]] + [[]] * (count - 1)],
        "tangents": [np.tile([1.0, 0], (count, 1))],
        "end_tangents": [[(1, 0), (1, -1)]],
        "weights": [X],
        "pins": [X == 4],
        "sigma": [X / 10],
    }
    return [*option.choices, *by_kind[option.kind]]


def curves_with_one_option_changed(entry):
    for option in entry.options:
        needed = {option.when[0]: option.when[1][0]} if option.when else {}
        for value in other_values(option):
            for mode in ({}, {"closed": True}, by_x(entry.id, {})):
                try:
                    yield cc.build(entry.id, ON_A_LINE, **{**mode, **needed, option.name: value})
                except cc.CurveError:
                    continue


@pytest.mark.parametrize("scheme", cc.SCHEMES)
def test_a_curve_that_claims_to_keep_to_a_line_of_points_does(scheme):
    entry = cc.SCHEMES[scheme]
    if entry.spanned is Scheme.spanned:
        assert not cc.build(scheme, ON_A_LINE, **by_x(scheme, {})).spanned
        return
    claims = [curve for curve in curves_with_one_option_changed(entry) if curve.spanned]
    assert claims
    for curve in claims:
        x, y = along(curve).T
        np.testing.assert_allclose(y, 2 * x + 1, 1e-7, 1e-7, err_msg=str(curve.options))


def register(monkeypatch, entry):
    monkeypatch.setattr(import_module("curvecore.schemes.build"), "find_scheme", lambda _: entry)
    monkeypatch.setattr("curvecore.analysis.all_lines.SCHEMES", {entry.id: entry})


def test_a_scheme_that_declares_nothing_is_counted_in_full(monkeypatch):
    def make(nodes, ease):
        tangents = parabola_tangents(nodes)
        tangents[nodes.free] *= 1 - ease
        return cubic_through(nodes, tangents)

    ease = Option("ease", "Ease", "number", "1 stops at each point", default=0.0)
    register(monkeypatch, Scheme("eased", "Eased", "", make, "interpolant", "chord", (ease,)))
    curve = cc.build("eased", [(0, 0), (1, 1), (2, 2), (3, 3)], spacing="x", ease=1)
    assert cc.crossings(curve, cc.Line((0, 0), (1, 1))).crossings == 5


@pytest.mark.parametrize(("family", "spacing"), [("interpolant", "uniform"), ("control", None)])
def test_no_theorem_is_claimed_for_a_scheme_from_its_family_or_degree(monkeypatch, family, spacing):
    def zigzag(nodes):
        first, last = nodes.points
        path = cc.Curve.polyline(np.array([first, (1, 1), (2, -1), last]))
        return replace(path, breaks=path.breaks / 3)

    register(monkeypatch, Scheme("zigzag", "Zigzag", "", zigzag, family, spacing))
    curve = cc.build("zigzag", [(0, 0), (3, 0)])
    close(curve(1), (3, 0))
    assert cc.worst_line(curve).excess > 0 and not never_exceeds_polygon(curve)
