"""An outline is written back as it was read only if nothing about its curve has changed."""

from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.document import edits
from curvecore.formats.export import Export
from curvecore.formats.svg.reader import read_svg_document
from curvecore.surfaces.lattice import Lattice
from tests.curvecore.formats.writing import written

DATA = "m0 0q10 20 20 0t20 0"
DRAWING = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 50 50"><path d="{DATA}"/></svg>'


def text_of(document):
    return written("drawing", Export(document)).decode()


def bent(shape):
    lattice = Lattice.around(shape.points, "bilinear", (2, 2))
    return replace(shape, lattice=replace(lattice, nodes=lattice.nodes * 2))


CHANGES = {
    "points": lambda s: edits.place_points(s, np.array([1]), s.points[[1]] + 5),
    "weights": lambda s: edits.set_per_point(s, "weights", np.array([1]), 4),
    "closed": lambda s: edits.set_closed(s, True),
    "lattice": bent,
    "scheme": lambda s: replace(s, curves=(cc.CurveSpec("linear"),)),
    "options": lambda s: edits.with_curve(s, 0, s.curves[0].with_options(knots=None)),
}


@pytest.mark.parametrize("name", CHANGES)
def test_each_change_of_the_curve_is_written(name, tmp_path):
    path = tmp_path / "in.svg"
    path.write_text(DRAWING)
    document = read_svg_document(path)[0]
    assert DATA in text_of(document)
    changed = CHANGES[name](document.shapes[0])
    path.write_text(text_of(document.with_item(0, changed)))
    assert DATA not in path.read_text()
    (wanted,), (got,) = changed.build(), read_svg_document(path)[0].shapes[0].build()
    assert cc.nearest(got, wanted(np.linspace(*wanted.domain, 40)))[1].max() < 0.05
