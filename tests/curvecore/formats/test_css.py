"""Easing curves, from CSS and to CSS."""

import re
from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.document.easing import is_easing, new_easing, read_easing
from curvecore.formats.export import Export
from tests.curvecore.formats.code.cases import curve_of, encoded, export_of, imported

BOUNCE = [(0, 0), (0.3, 1.1), (0.55, 0.85), (0.8, 1.03), (1, 1)]


def copied(export, **options):
    return encoded("css", replace(export, clipboard=True), **options).content.decode()


def as_a_browser_reads(value, time):
    stops = [stop.split() for stop in re.fullmatch(r"linear\((.*)\)", value)[1].split(",")]
    places = [0, *(float(stop[1].removesuffix("%")) / 100 for stop in stops[1:-1]), 1]
    return np.interp(time, places, [float(stop[0]) for stop in stops])


@pytest.mark.parametrize(
    "numbers", ["0.87, 0, 0.13, 1", "0.68, -0.6, 0.32, 1.6", "0, 0, 1, 1", "1, 0, 0, 1"]
)
def test_a_pasted_easing_comes_out_as_it_went_in(numbers):
    shape = read_easing(f"transition: all .3s Cubic-Bezier({numbers.replace('0.', '.')});")
    export = Export(cc.Document([shape]))
    assert is_easing(shape) and copied(export) == f"cubic-bezier({numbers})"
    assert (
        f"--my-ease: cubic-bezier({numbers});" in encoded("css", export, "my ease").content.decode()
    )


def test_an_easing_is_locked_held_and_exports_as_code():
    shape = read_easing("cubic-bezier(0.87, 0, 0.13, 1)")
    assert shape.locked.all(axis=1).tolist() == [True, False, False, True]
    # At t = 1/4 the Bernstein weights are 27, 27, 9 and 1 in 64.
    x, y = (27 * 0.87 + 9 * 0.13 + 1) / 64, 10 / 64
    assert imported(Export(cc.Document([shape])))([-1, x, 2]) == pytest.approx([0, y, 1])
    assert read_easing("ease-in-out").points.tolist() == new_easing().points.tolist()


def test_text_that_is_no_easing():
    assert read_easing("0,0\n1,1") is None
    assert read_easing("<svg><style>a{transition:cubic-bezier(0,0,1,1)}</style></svg>") is None
    for numbers, why in (("0,0,1", "four"), ("0,nan,1,1", "four"), ("2,0,1,1", "from 0 to 1")):
        with pytest.raises(cc.CurveError, match=why):
            read_easing(f"cubic-bezier({numbers})")


def test_any_curve_that_is_one_cubic_is_exact():
    square = export_of([(2, 10), (3, 11), (4, 14)], "lagrange")
    third, two_thirds = "0.333333333333", "0.666666666667"
    assert copied(square) == f"cubic-bezier({third}, 0, {two_thirds}, {third})"
    assert copied(square, inverse=True) == f"cubic-bezier(0, {third}, {third}, {two_thirds})"
    assert "y from 10 to 14 the progress" in encoded("css", square).notes[0]


@pytest.mark.parametrize("tolerance", [0.01, 0.0002])
@pytest.mark.parametrize(
    "export",
    [
        export_of(BOUNCE, "cubic-spline"),
        export_of(BOUNCE[::-1], "bezier"),
        export_of([(0, 0), (0, 1), (1, 0), (1, 1)], "bezier", fields={"weights": [1, 3, 1, 1]}),
        export_of([(0, 0), (0.5, 1), (1, 0)], "lagrange"),
    ],
)
def test_any_other_keeps_its_tolerance(export, tolerance):
    time, value = np.linspace(0, 1, 5001) ** 2, copied(export, tolerance=tolerance)
    errors = as_a_browser_reads(value, time) - cc.y_at(curve_of(export), time)
    assert tolerance / 2 < np.abs(errors).max() <= tolerance
    assert errors[[0, -1]] == pytest.approx([0, 0], abs=1e-15)
