"""What the release of format version 2 wrote, in `released/`, opens with the curves that it had."""

from pathlib import Path

import pytest

import curvecore as cc
from curvecore.formats.snapshot import decode_snapshot
from curvecore.formats.svg.reader import read_stored_document

RELEASED = Path(__file__).parent / "released"
# What that release fitted for each formula, and its value at x = 2.5.
FITS = [
    ({"min": 1.03795, "max": 3.96127, "K": 4.01052, "pow": 3.1473}, 3.4225168),
    ({"A": 4.86035, "T": 4.16021}, 3.2045667),
    ({"sign": -0.40381, "erf": 4.28214}, 3.2726190),
    ({"p": 0.03012, "np": -0.67488, "b1": 4.73393}, 3.2349702),
    ({"sinc": 5.62217, "erfc": 0.33815}, 3.0466255),
]
READERS = {
    "formulas.json": cc.load,
    "formulas.svg": read_stored_document,
    "formulas.journal": lambda path: decode_snapshot(path.read_bytes()).document,
}


@pytest.mark.parametrize("name", READERS)
def test_a_saved_formula_keeps_its_parameters_and_its_curve(name):
    (shape,) = READERS[name](RELEASED / name).shapes
    for curve, (parameters, value) in zip(shape.build(), FITS, strict=True):
        fitted = dict(zip(curve.fit.terms, curve.fit.coefficients))
        assert fitted == pytest.approx(parameters, abs=1e-5)
        assert cc.y_at(curve, 2.5) == pytest.approx(value)
