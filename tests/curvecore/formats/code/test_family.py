"""A family as a function of two arguments, compiled or imported and then run."""

import re
from functools import cache

import numpy as np
import pytest

import curvecore as cc
from curvecore.formats.export import Export
from tests.curvecore.examples import no_warnings
from tests.curvecore.formats.code.cases import encoded, imported
from tests.curvecore.formats.code.compiling import Program

pytestmark = no_warnings
T = np.linspace(0, 1, 30)
CURVES = {
    "pump": (lambda n: (n * T, n * n * (1 - 0.8 * T * T)), [0.9, 1.45, 2, 2.9], {}),
    "peak": (lambda n: (3 * T, 1 / (0.05 + (3 * T - n) ** 2)), [1, 1.2, 1.5, 1.7, 2], {}),
    "decades": (lambda n: (1e4**T, n**3 * 1e3**-T + T), [1, 3, 10, 30], {"space": "log-log"}),
    "pair": (lambda n: (T, n * np.sin(4 * T)), [-1, 2], {}),
}


@cache
def export_of(name):
    curve, values, options = CURVES[name]
    spec = cc.CurveSpec("pchip", options)
    shapes = [
        cc.Shape.of(np.column_stack(curve(n)), [spec], mode="function", name=f"{n} */", value=n)
        for n in values
    ]
    return Export(cc.Document(shapes))


@cache
def trial(name):
    """x and values on the family, at its corners and off it, and what the library gives there."""
    family, rng = cc.family(export_of(name).document.shapes), np.random.default_rng(0)
    low, high = family.values[[0, -1]]
    values = np.r_[rng.uniform(low, high, 400), low, low, high, high, low, high]
    shares = np.r_[rng.uniform(0, 1, 400) ** 2, 0, 1, 0, 1, -0.01, 1.01]
    starts, ends = np.transpose([family.span(value) for value in values])
    x = np.r_[starts + shares * (ends - starts), ends[:3] * 0.9, np.nan]
    values = np.r_[values, low - 0.01, high + 0.01, np.nan, low]
    return x, values, family(x, values)


def assert_within_what_is_stated(name, output, found):
    amount, percent = re.search(r"within ([^ %]+)(%?)", output.summary).groups()
    wanted = trial(name)[2]
    limits = {"rtol": float(amount) / 100, "atol": 0} if percent else {"atol": float(amount)}
    np.testing.assert_allclose(found, wanted, **{"rtol": 0, **limits})
    assert np.isnan(wanted).sum() == 6
    return float(amount)


@pytest.mark.parametrize("name", CURVES)
def test_python(name):
    export, (x, values, _) = export_of(name), trial(name)
    sizes = []
    for tolerance in (None, 0.05):
        output = encoded("python-family", export, tolerance=tolerance)
        head = imported(export, format="python-family", tolerance=tolerance)
        assert assert_within_what_is_stated(name, output, head(x, values)) <= 0.05
        assert isinstance(head(x[0], values[0]), float)
        assert head(x[:3, None], values[:2]).shape == (3, 2)
        sizes.append(len(output.content))
    assert sizes[1] != sizes[0]


def test_c(tmp_path):
    program, outputs = Program(), {}
    for name in CURVES:
        for numbers in ("double", "float"):
            options = {"numbers": numbers, "tolerance": "0.1%" if name == "decades" else 0.01}
            function = f"{name}_{numbers}"
            output = outputs[name, function] = encoded(
                "c-family", export_of(name), function, **options
            )
            program.add(function, output.content, np.column_stack(trial(name)[:2]), numbers)
    results = program.run(tmp_path, sanitized=True)
    for (name, function), output in outputs.items():
        assert_within_what_is_stated(name, output, results[function])


def test_the_affinity_law_comes_through():
    head = imported(export_of("pump"), format="python-family", values=[900, 1450, 2000, 2900])
    assert head(1.25, 2500) == pytest.approx(2.5**2 * 0.8, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"tolerance": "1%"}, "reaches zero"),
        ({"tolerance": 0}, "above zero"),
        ({"tolerance": 1e-9, "numbers": "float"}, "too few digits"),
        ({"values": [1]}, "2 numbers"),
    ],
)
def test_refusals(options, why):
    with pytest.raises(cc.CurveError, match=why):
        encoded("c-family", export_of("pair"), **options)
