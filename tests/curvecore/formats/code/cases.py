"""Curves of every kind for the code formats, and what the library says of them."""

from dataclasses import replace
from functools import cache

import numpy as np

import curvecore as cc
from curvecore.formats.export import Export
from curvecore.formats.registry import FORMATS
from tests.curvecore.examples import RPN14, VARIANTS, graph, scatter

RULES = ("none", "hold", "linear", "continue")
CELSIUS = np.arange(-40.0, 126, 15)
# The beta equation of a 10 kΩ thermistor.
THERMISTOR = np.column_stack([CELSIUS, 1e4 * np.exp(3950 * (1 / (CELSIUS + 273.15) - 1 / 298.15))])
_X = np.linspace(1, 5, 12)
DECAY = np.column_stack([_X, 3 * np.exp(-0.7 * _X) + 1 + 0.01 * np.sin(9 * _X)])
CONTROLS = np.array([(0, 0), (0.2, 2), (1.5, -1), (1.8, 1), (4, 0.5), (4.4, 2)])


def export_of(points, scheme, outside="none", mode="function", fields=(), **options):
    spec = cc.CurveSpec(scheme, options, outside=outside)
    return Export(cc.Document([cc.Shape.of(points, [spec], mode=mode, **dict(fields))]))


def encoded(format, export, name="curve", **options):
    return FORMATS[format].encode(replace(export, name=name, options=options))


def imported(export, stem="gain", name="gain", format="python", **options):
    names = {}
    exec(compile(encoded(format, export, stem, **options).content, "exported", "exec"), names)
    return names[name]


@cache
def curve_of(export):
    return export.curves()[0][1]


def x_range(export):
    return np.sort(curve_of(export)(curve_of(export).domain)[:, 0])


@cache
def functions():
    """Every scheme, with the rules in turn; then each rule on each way of computing a curve."""
    found = {}
    for number, (scheme, options) in enumerate(VARIANTS):
        found[f"{scheme}-{number}"] = export_of(graph(1), scheme, RULES[number % 4], **options)
    weights = {"weights": [1, 3, 0.5, 2, 1, 1]}
    for rule in RULES:
        found |= {
            f"spline-{rule}": export_of(RPN14, "cubic-spline", rule),
            f"falling-{rule}": export_of(graph(2)[::-1], "pchip", rule),
            f"falling-rational-{rule}": export_of(CONTROLS[::-1], "bspline", rule, fields=weights),
            f"log-log-{rule}": export_of(DECAY, "pchip", rule, space="log-log"),
            f"model-{rule}": export_of(DECAY, "model", rule, formula="a*exp(-b*x)+c"),
            f"polynomial-{rule}": export_of(graph(3, 5), "lagrange", rule),
        }
    stamps = graph(4) * (3600, 1) + (1.7e9, 0)
    chebyshev = np.sort(np.cos(np.linspace(0, np.pi, 30)))
    return found | {
        "log-y": export_of(THERMISTOR, "cubic-spline", "continue", space="log-y"),
        "log-narrow": export_of(graph(1) + np.array([0, 1e4]), "pchip", space="log-y"),
        "log-x-controls": export_of(DECAY, "bspline", "continue", space="log-x"),
        "log-fit": export_of(DECAY, "least-squares", "continue", basis="power", space="log-log"),
        "log-polynomial": export_of(DECAY[::3], "lagrange", "continue", space="log-log"),
        "formulas": export_of(
            DECAY,
            "least-squares",
            "continue",
            basis=["1", "ln(x)", "-x^2", "cbrt(x-9)", "abs(x-2)", "log2(x+1)"],
        ),
        "more-formulas": export_of(
            DECAY,
            "least-squares",
            basis=[
                "erf(x-3)",
                "erfc(x/4)",
                "sinc(x-3)",
                "min(x,2)",
                "max(x,4)*sign(x-9)",
                "-(x*x)^2",
            ],
        ),
        "hole": export_of(DECAY, "least-squares", basis=["1", "sin(x-3)/(x-3)"]),
        "constant": export_of(DECAY, "least-squares", "hold", basis="power", degree=0),
        "flat": export_of([(0, 2), (1, 2), (3, 2)], "pchip", "linear"),
        "dates": export_of(stamps, "akima", "linear", fields={"x_is_date": True}),
        "dated-fit": export_of(stamps, "least-squares", "continue", basis="power"),
        "degree-29": export_of(np.column_stack([chebyshev, graph(5, 30)[:, 1]]), "lagrange"),
        "degree-199": export_of(np.column_stack([range(200), graph(6, 200)[:, 1]]), "bezier"),
        "upright-end": export_of([(0, 0), (1, 0), (2, 1), (2, 3)], "bezier", "linear"),
        "one-piece": export_of([(-1, 1), (2, -5)], "linear", "continue"),
    }


@cache
def paths():
    found = {
        scheme: export_of(scatter(1, 6), scheme, mode="parametric")
        for scheme in cc.SCHEMES
        if scheme != "model"
    }
    rational = {"closed": True, "weights": [1, 40, 0.5, 2, 1]}
    return found | {
        "model": export_of(DECAY, "model", mode="parametric", formula="a+b*t+c*sin(t)"),
        "closed-rational": export_of(scatter(2, 5), "bspline", mode="parametric", fields=rational),
        "space": export_of(scatter(3, 6, 3), "cubic-spline", mode="parametric"),
        "degree-199": export_of(scatter(4, 200), "bezier", mode="parametric"),
    }


def trial_x(export, count=101):
    """Inside, with both ends; then a little and somewhat more outside."""
    low, high = x_range(export)
    outside = low + (high - low) * np.array([-0.2, -0.001, 1.001, 1.2])
    return np.r_[np.linspace(low, high, count), outside]


def assert_matches(export, x, y, share=1e-12):
    """Inside to a share of the range; outside, where values can be huge, to nine digits."""
    curve, (low, high) = curve_of(export), x_range(export)
    wanted = cc.y_at(curve, x, export.shape.curves[0].outside)
    inside = (x >= low) & (x <= high)
    spread = max(np.ptp(wanted[inside]), 0.003 * np.abs(wanted[inside]).max())
    assert np.abs(y - wanted)[inside].max() <= share * spread
    slack = max(1e-9, 100 * share)
    np.testing.assert_allclose(y[~inside], wanted[~inside], rtol=slack, atol=slack * spread)
