"""Lookup tables in C, run with the sanitizer on and compared with the curve."""

import re
from typing import NamedTuple

import numpy as np
import pytest

import curvecore as cc
from tests.curvecore.examples import no_warnings
from tests.curvecore.formats.code.cases import (
    THERMISTOR,
    curve_of,
    encoded,
    export_of,
    functions,
    paths,
    x_range,
)
from tests.curvecore.formats.code.compiling import Program

pytestmark = no_warnings
TYPES = {"double": "double", "float": "float", "int16": "int16_t", "int32": "int32_t"}
STEPS = ("free", "even", "power-of-two")
NTC = export_of(THERMISTOR, "pchip", space="log-y", fields={"labels": ("T (°C)", "R (Ω)")})
PARABOLA = export_of([(0, 0), (1, 1), (2, 4)], "lagrange")
GAMMA = export_of([(0, 0), (100, 33), (255, 255)], "lagrange")


def cases():
    """Every scheme with the kinds of table in turn, and then the hard ones."""
    kinds = [{"numbers": numbers, "steps": steps} for steps in STEPS for numbers in TYPES]
    for number, export in enumerate(list(functions().values())[: len(cc.SCHEMES)]):
        extra = {"fewer_rows": number % 5 < 2, "short_digits": number % 3 == 0}
        yield export, {"tolerance": 0.02, **kinds[(number + number // 12) % 12], **extra}
    for steps in STEPS:
        yield NTC, {"tolerance": "0.1%", "numbers": "int32", "steps": steps}
        yield paths()["closed-rational"], {"tolerance": 0.1, "numbers": "float", "steps": steps}
        yield paths()["space"], {"tolerance": 0.05, "numbers": "int16", "steps": steps}
        for bits in (16, 32):
            # One step across all the inputs and nearly all the results.
            most = 2 ** (bits - 1) - 1
            steep = export_of([(-most, most - 9), (most, 9 - most)], "linear", "linear")
            scales = {"x_scale": 1, "y_scale": 1}
            yield steep, {"tolerance": 2, "numbers": f"int{bits}", "steps": steps, **scales}
        for tolerance in (1, 0.5):
            counts = {"tolerance": tolerance, "x_scale": 1, "y_scale": 1}
            yield GAMMA, {"numbers": "int16", "steps": steps, **counts}
    yield GAMMA, {"tolerance": 1, "numbers": "int32", "x_scale": 1e4, "y_scale": 1}
    yield NTC, {"tolerance": "0.5%", "numbers": "float", "fewer_rows": True, "short_digits": True}
    yield functions()["dates"], {"tolerance": 0.01, "numbers": "int16"}
    yield functions()["dates"], {"tolerance": 0.01, "numbers": "int32", "fewer_rows": True}
    yield functions()["falling-rational-linear"], {"tolerance": 0.01, "numbers": "int16"}
    yield functions()["spline-continue"], {"tolerance": 0.01, "numbers": "int32", "steps": "even"}
    yield functions()["spline-none"], {"tolerance": 0.01, "numbers": "int16"}
    yield functions()["flat"], {"tolerance": 0.01, "numbers": "int16", "steps": "even"}
    yield PARABOLA, {"tolerance": 1e-6, "numbers": "int32", "steps": "even", "fewer_rows": True}


class Exported(NamedTuple):
    """A file, read as its user would: by its macros and its header."""

    export: object
    options: dict
    text: str

    @property
    def numbers(self):
        return self.options.get("numbers", "double")

    def macro(self, ending, default):
        found = re.search(rf"#define \w+_{ending} \(?([^)\s]+)", self.text)
        return float(found[1]) if found else default

    def keys(self, inputs):
        return inputs / self.macro("[XT]_SCALE", 1) + self.macro("[XT]_OFFSET", 0)

    def values(self, results):
        if "_NO_VALUE" in self.text:
            results = np.where(results == np.iinfo(self.numbers).min, np.nan, results)
        return results / self.macro("Y_SCALE", 1) + self.macro("Y_OFFSET", 0)

    @property
    def range(self):
        return x_range(self.export) if self.export.shape.function else curve_of(self.export).domain

    @property
    def inputs(self):
        if self.numbers == "int16":
            return np.arange(-(2.0**15), 2**15)
        low, high = self.range
        keys = low + (high - low) * np.random.default_rng(0).uniform(-0.1, 1.1, 3000)
        if self.numbers == "int32":
            counts = (np.r_[keys, low, high] - self.keys(0)) * self.macro("[XT]_SCALE", 1)
            return np.clip(np.r_[np.rint(counts), -(2**31), 2**31], -(2**31), 2**31 - 1)
        return (
            np.r_[keys, low, high].astype("f4" if self.numbers == "float" else "f8").astype(float)
        )

    @property
    def reported(self):
        sentence = re.search(r"The largest is (.*?)rounding", self.text, re.DOTALL)[1]
        return max(map(float, re.findall(r"(?<![\w.])\d[\d.]*(?:e[-+]\d+)?", sentence)))


def check(file, results):
    curve, (low, high), tolerance = curve_of(file.export), file.range, file.options["tolerance"]
    keys, found = file.keys(file.inputs), file.values(results)
    inside = (keys >= low) & (keys <= high)
    wanted = cc.y_at(curve, keys[inside]) if file.export.shape.function else curve(keys[inside])
    errors = np.abs(found[inside] - wanted)
    if isinstance(tolerance, str):
        errors, tolerance = 100 * errors / wanted, float(tolerance[:-1])
    assert errors.max() <= file.reported * (1 + 1e-9) and file.reported <= tolerance
    if file.numbers == "int16":
        assert file.reported <= 1.01 * errors.max()
    elif errors.max() > tolerance / 2:
        assert file.reported <= 1.1 * errors.max()
    if file.export.shape.function:
        check_outside(file, keys, found, tolerance)


def check_outside(file, keys, found, tolerance):
    rule, (low, high) = file.export.shape.curves[0].outside, file.range
    outside = (keys < low - 1e-6 * (high - low)) | (keys > high + 1e-6 * (high - low))
    wanted = cc.y_at(curve_of(file.export), keys[outside], rule.replace("continue", "linear"))
    if file.numbers.startswith("int"):
        most = np.iinfo(file.numbers).max
        wanted = np.clip(wanted, *file.values(np.array([-most, most])))
    np.testing.assert_allclose(found[outside], wanted, rtol=1e-6, atol=1.5 * tolerance)


def test_tables_meet_their_tolerance_as_the_target_computes_them(tmp_path, subtests):
    program, files = Program(), {}
    for number, (export, options) in enumerate(cases()):
        name = f"table_{number}"
        content = encoded("c-table", export, name, **options).content
        file = files[name] = Exported(export, options, content.decode())
        dimension = 0 if export.shape.function else export.shape.dimension
        program.add(name, content, file.inputs, TYPES[file.numbers], dimension)
    for name, results in program.run(tmp_path, sanitized=True).items():
        with subtests.test(name, **files[name].options):
            check(files[name], results)


def rows(export, **options):
    return int(encoded("c-table", export, **options).summary.split()[0].replace(",", ""))


def test_a_parabola_takes_the_rows_that_theory_gives():
    # A chord of width h misses x² by h²/4, or by h²/8 either way if it may leave the curve.
    assert rows(PARABOLA, tolerance=1.01e-4, steps="even") == 101
    assert rows(PARABOLA, tolerance=1.01e-4, steps="even", fewer_rows=True) == 72
    assert rows(PARABOLA, tolerance=1.01e-4, steps="power-of-two") == 129


def test_equal_steps_need_no_search_and_a_power_of_two_no_division():
    def code(steps):
        text = encoded("c-table", PARABOLA, numbers="int16", steps=steps).content.decode()
        return re.sub(r"/\*.*?\*/|#include <.*?>", "", text, flags=re.DOTALL)

    assert "while" in code("free") and "while" not in code("even")
    assert not re.search("while|/|%|int64|double|float", code("power-of-two"))


def test_a_line_within_one_count_needs_only_its_ends():
    line = export_of([(0, 0), (1023, 3300)], "linear")
    output = encoded("c-table", line, tolerance=1, numbers="int16", x_scale=1, y_scale=1)
    # The slope is 100/31, so rounding costs at most 15/31.
    assert output.summary.startswith("2 rows") and "error is 0.484 " in output.summary


def test_a_few_more_rows_spare_64_bit_products():
    # The fewest rows are 0.2 apart, which near x = 2 needs 20,000 × 250,000 > 2³².
    scales = {"x_scale": 1e5, "y_scale": 3.3e5}
    content = encoded("c-table", PARABOLA, tolerance=0.01, numbers="int32", **scales).content
    assert b"int64" not in content and b"computes in 32 bits" in content


def test_the_plot_is_the_error_that_is_reported():
    output = encoded("c-table", NTC, tolerance="0.1%", numbers="int32")
    error, *limits = (mark.path[:, 1] for mark in output.plot().marks)
    reported = float(re.search(r"error is (\S+)% of R \(Ω\)", output.summary)[1])
    assert np.abs(error).max() == pytest.approx(reported, rel=0.05)
    assert np.concatenate(limits) == pytest.approx([-0.1, -0.1, 0.1, 0.1])


def test_coarse_inputs_are_pointed_out():
    output = encoded("c-table", PARABOLA, tolerance=0.01, numbers="int16", x_scale=10)
    # Half a count is 0.05, and 2² − 1.95² = 0.1975.
    assert output.notes == ("Rounding x to an input can add 0.198 in the units of y.",)


@pytest.mark.parametrize(
    ("export", "options", "why"),
    [
        (NTC, {"tolerance": "0.1%", "numbers": "int16"}, "one count is .* choose 32 bits"),
        (NTC, {"tolerance": 0.01, "numbers": "float"}, "7 digits"),
        (NTC, {"tolerance": 50, "numbers": "int16", "x_scale": 1000}, "x scale .* overflow"),
        (NTC, {"tolerance": 50, "numbers": "int32", "y_scale": 0}, "y scale must be above zero"),
        (NTC, {"tolerance": 50, "numbers": "int32", "y_scale": 0.01}, "larger y scale"),
        (PARABOLA, {"numbers": "int16", "x_scale": 0.1}, "within one step"),
        (PARABOLA, {"tolerance": "1%"}, "y reaches zero"),
        (PARABOLA, {"tolerance": "0%"}, "above 0%"),
        (PARABOLA, {"tolerance": 0}, "above zero"),
        (
            export_of([(0, 0), (1e-7, 1), (1, 1)], "linear"),
            {"steps": "power-of-two"},
            "sharpest bend",
        ),
    ],
)
def test_a_table_that_cannot_meet_its_tolerance_says_why(export, options, why):
    with pytest.raises(cc.CurveError, match=why):
        encoded("c-table", export, **options)
