"""The curve itself as C and as Python, compiled or imported and then run."""

import re
from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.formats.code.recipe import recipe_for
from curvecore.formats.code.subject import Subject
from curvecore.formats.export import Export
from tests.curvecore.examples import graph, no_warnings
from tests.curvecore.formats.code.cases import (
    DECAY,
    assert_matches,
    curve_of,
    encoded,
    export_of,
    functions,
    imported,
    paths,
    trial_x,
    x_range,
)
from tests.curvecore.formats.code.compiling import Program

pytestmark = no_warnings
IN_FLOAT = ("spline-linear", "falling-rational-hold", "log-log-continue", "model-none", "degree-29")
NAMES = {
    "gain": "gain", "2nd-try": "curve_2nd_try", "sin": "curve_sin", "int": "curve_int",
    "y1": "curve_y1", "expf": "curve_expf", "class": "curve_class", "printf": "curve_printf",
    "NAN": "curve_NAN", "main": "curve_main", "x": "x", "s": "s", "i": "i", "stress": "stress",
    "Kennlinie ä.v2": "Kennlinie_a_v2", "曲线": "curve", "__a__b": "a_b",
    "map": "curve_map", "square": "curve_square", "ADC": "curve_ADC", "delay": "curve_delay",
}  # fmt: skip
HOSTILE = [
    "*/ int broken; /*", "ends in \\", "what??/", "??/\nx", "a\nb\rc\u2028d\x00", '""" + 1/0 + """',
    "coding: rot13", "\u202eright to left", "**//**/", "\\ " * 90, "\udc80",
]  # fmt: skip


def hostile(text):
    export = export_of(DECAY, "pchip", fields={"labels": (text, text), "name": text})
    shape = replace(export.shape, curves=(cc.CurveSpec("pchip", name=text),))
    return Export(cc.Document([shape]), title=text)


def trial_t(export):
    low, high = curve_of(export).domain
    return low + (high - low) * np.r_[np.linspace(0, 1, 61), -0.25, 1.25]


def float_x(export):
    """Without the two ends, which rounding to float can move outside."""
    return np.delete(trial_x(export), [0, 100]).astype(np.float32).astype(float)


def assert_follows(export, points):
    curve, t = curve_of(export), trial_t(export)
    low, high = curve.domain
    wanted = curve(low + (t - low) % (high - low) if curve.closed else np.clip(t, low, high))
    assert np.abs(points - wanted).max() <= 1e-12 * np.ptp(wanted, axis=0).max()


def symbol(kind, case):
    return f"{kind}_{case}".replace("-", "_")


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    program = Program()

    def add(name, export, inputs, type="double", dimension=0):
        program.add(name, encoded("c", export, name, numbers=type).content, inputs, type, dimension)

    for case, export in functions().items():
        add(symbol("f", case), export, np.r_[trial_x(export), np.nan])
    for case in IN_FLOAT:
        add(symbol("single", case), functions()[case], float_x(functions()[case]), "float")
    for case, export in paths().items():
        add(symbol("p", case), export, trial_t(export), dimension=export.shape.dimension)
    for number, text in enumerate(HOSTILE):
        add(f"hostile_{number}", hostile(text), DECAY[:, 0])
    for stem, name in NAMES.items():
        program.add(name, encoded("c", functions()["one-piece"], stem).content, np.zeros(1))
    return program.run(tmp_path_factory.mktemp("c"))


# Each test takes all the cases, so that they are compiled once however the tests are shared out.
def test_c(compiled, subtests):
    for case, export in functions().items():
        with subtests.test(case):
            *y, for_nan = compiled[symbol("f", case)]
            assert_matches(export, trial_x(export), np.array(y))
            assert np.isnan(for_nan)
    for case in IN_FLOAT:
        with subtests.test(f"float {case}"):
            export = functions()[case]
            assert_matches(export, float_x(export), compiled[symbol("single", case)], 1e-5)
    for case, export in paths().items():
        with subtests.test(f"path {case}"):
            assert_follows(export, compiled[symbol("p", case)])
    for number in range(len(HOSTILE)):
        assert compiled[f"hostile_{number}"] == pytest.approx(DECAY[:, 1])
    assert [compiled[name][0] for name in NAMES.values()] == pytest.approx([-1] * len(NAMES))


def test_python(subtests):
    for case, export in functions().items():
        with subtests.test(case):
            gain, x = imported(export), trial_x(export)
            assert_matches(export, x, gain(x))
            assert isinstance(gain(x[3]), float) and gain(x[3]) == pytest.approx(gain(x)[3])
            assert gain(x[:6].reshape(2, 3).tolist()).shape == (2, 3) and gain([]).shape == (0,)
            assert np.isnan(gain(np.nan))
    for case, export in paths().items():
        with subtests.test(f"path {case}"):
            gain = imported(export)
            assert_follows(export, gain(trial_t(export)))
            assert gain(0.5).shape == (export.shape.dimension,)


@pytest.mark.parametrize("text", HOSTILE, ids=range(len(HOSTILE)))
def test_names_stay_text_in_python(text):
    assert imported(hostile(text))(DECAY[:, 0]) == pytest.approx(DECAY[:, 1])


@pytest.mark.parametrize("stem", ["np", "lambda", "2nd", "range", "float"])
def test_a_python_function_avoids_names_that_it_cannot_have(stem):
    export = functions()["falling-rational-hold"]
    assert imported(export, stem, f"curve_{stem}")(0) == pytest.approx(0)
    assert f"named curve_{stem}" in encoded("python", export, stem).notes[0]


def test_a_model_or_a_polynomial_is_written_as_its_formula():
    for case in (
        "model-none",
        "more-formulas",
        "polynomial-continue",
        "dated-fit",
        "log-polynomial",
        "degree-29",
    ):
        assert b"_breaks" not in encoded("c", functions()[case]).content, case
    assert re.search(rb"\* exp\(-[\d.]+ \* x\) \+", encoded("c", functions()["model-none"]).content)


def test_the_header_names_the_data_and_the_error():
    export = export_of(DECAY, "pchip", "hold", fields={"labels": ("t (s)", "U (mV)")})
    for format in ("c", "python"):
        text = encoded(format, replace(export, title="decay.csv"), "gain").content.decode()
        for words in ("decay.csv", "12 points", "PCHIP", "t (s), from 1 to 5", "U (mV)", "held"):
            assert words in text
        assert float(re.search(r"largest is about (\S+) mV in U", text)[1]) < 1e-14


def test_a_polynomial_that_swings_widely_still_meets_its_points():
    points = np.column_stack([range(40), graph(7, 40)[:, 1]])
    export = export_of(points, "lagrange", "continue")
    gain, x = imported(export), trial_x(export)
    assert_matches(export, x, gain(x))
    assert np.abs(gain(x[:101])).max() > 1e7
    assert np.abs(gain(points[:, 0]) - points[:, 1])[10:30].max() < 1e-11


def test_the_header_names_the_options():
    fit = export_of(DECAY, "least-squares", constraints=["decreasing", "convex"], knots=[2, 3.5])
    text = " ".join(encoded("python", fit).content.decode().replace("#", "").split())
    assert "constraints = decreasing and convex" in text and "knots = 2, 3.5" in text


def test_a_curve_too_wild_to_continue_far_keeps_its_ends():
    gain = imported(export_of(DECAY, "lagrange", "continue", space="log-log"))
    assert gain(DECAY[:, 0]) == pytest.approx(DECAY[:, 1], rel=1e-9)


def test_a_drawings_unit_is_named():
    export = Export(cc.Document([cc.Shape.of(DECAY, ["linear"])], unit="mm"))
    assert b"x (mm), y (mm)" in encoded("c", export).content
    assert "mm in y" in encoded("lookup", export).summary


def test_a_formula_that_float_cannot_hold_is_continued_in_pieces():
    # exp(x) alone overflows float, though the curve is near 1.
    points = np.column_stack([DECAY[:, 0] + 100, np.exp(DECAY[:, 0] - 3)])
    export = export_of(points, "least-squares", "continue", basis=["exp(x)"])
    recipe = recipe_for(Subject.of(export), "float")
    assert recipe.notes == ("The curve is continued only from x = 97 to 109.",)
    x = np.linspace(97, 109, 25, dtype=np.float32)
    assert recipe.body(x)[:, 0] == pytest.approx(np.exp(x - 103.0), rel=1e-5, abs=1e-6)


def test_one_of_several_curves_is_written_with_a_note():
    export = Export(cc.Document([cc.Shape.of(DECAY, ["linear", "pchip"], mode="function")]))
    assert imported(export)(1.1) == pytest.approx(np.interp(1.1, *DECAY.T))
    assert "the first of 2" in encoded("c", export).notes[0]


def test_float_says_when_it_is_not_enough():
    export = functions()["dates"]
    assert x_range(export)[0] > 1e9
    assert "Rounding in float" in " ".join(encoded("c", export, numbers="float").notes)
    with pytest.raises(cc.CurveError, match="too large for float"):
        encoded("c", export_of([(0, 0), (1, 1e60)], "linear"), numbers="float")
    with pytest.raises(cc.CurveError, match="choose double"):
        encoded("c", export_of([(1e9, 0), (1e9 + 1, 1)], "linear"), numbers="float")


def test_the_error_in_float_counts_the_rounding_of_x():
    # Floats near 1e6 are 1/16 apart, so on a slope of 4 one stands for values 0.125 either way.
    line = export_of([(1e6, 0), (1e6 + 64, 256)], "linear")
    assert b"largest is about 0.2 in" in encoded("c", line, numbers="float").content
    assert (
        b"to an input can add 0.2" in encoded("c-table", line, numbers="float", tolerance=5).content
    )


def test_python_converts_dates_and_refuses_what_it_would_misread():
    days = np.array(["1850-01-01", "1850-01-11"], "datetime64[s]")
    export = export_of(np.c_[days.astype(float), [0, 10]], "linear", fields={"x_is_date": True})
    gain = imported(export)
    for unit in ("D", "m", "ns"):
        assert gain(np.datetime64("1850-01-04", unit)) == pytest.approx(3)
    assert gain(np.datetime64("1850-01")) == 0 and np.isnan(gain(np.array(["NaT"], "M8[s]")))
    with pytest.raises(TypeError, match="datetime64 or seconds"):
        gain(np.timedelta64(3, "D"))
    for wrong in (np.datetime64(2, "D"), np.timedelta64(2, "ms")):
        with pytest.raises(TypeError, match="plain numbers"):
            imported(export_of(DECAY, "linear"))(wrong)


@pytest.mark.parametrize("format", ["c", "c-table", "python", "xlsx"])
def test_a_single_point_is_refused(format):
    with pytest.raises(cc.CurveError, match="single point"):
        encoded(format, export_of([(1, 2)], "linear"))


@pytest.mark.parametrize("level", [0.1, -41.23, 7e9])
def test_a_constant_loses_nothing_to_rounding(level):
    constant = cc.CurveSpec("least-squares", {"basis": "power", "degree": 0})
    shape = cc.Shape.of([(x, level + x / 7) for x in range(15)], [constant], mode="function")
    for format_id in ("c", "python"):
        assert not encoded(format_id, Export(cc.Document([shape]))).notes
