import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import curvecore as cc
from curvecore.analysis.source import Source
from curvecore.document.cell import Cell
from curvecore.document.document import View
from curvecore.document.surface import SurfaceSpec
from curvecore.surfaces.lattice import Lattice

POINTS = np.array([(0, 0), (1, 2), (2.5, 3), (4, 0.1), (5, -1), (7, 1 / 3), (8, 2)])
VARIANTS = [
    ("linear", {"spacing": "uniform"}),
    ("lagrange", {"spacing": "chebyshev"}),
    ("hermite", {"spacing": "centripetal"}),
    ("cubic-spline", {"ends": "clamped"}),
    ("cubic-spline", {"ends": "not-a-knot", "params": [0, 1, 3, 4, 6, 7, 9]}),
    ("bspline", {"degree": 2, "knots": [0, 0, 0, 1, 2, 2, 4, 5, 5, 5]}),
    ("bspline", {"degree": 4, "knots": range(12)}),
    ("catmull-rom", {"tension": 0.5}),
    ("akima", {"modified": True}),
    ("hermite-global", {"derivatives": [[[1, 0], [0, 1]], [], None, [[1, 1]], [], [], []]}),
    ("piecewise-lagrange", {"degree": 4, "leftover": "start"}),
    ("least-squares", {"basis": "power", "degree": 0}),
    ("least-squares", {"basis": "bernstein", "degree": 2}),
    ("least-squares", {"basis": "lagrange", "degree": 1, "knots": 1}),
    ("least-squares", {"basis": "bspline", "degree": 2, "knots": [4.0]}),
    ("least-squares", {"basis": "hermite", "knots": 0}),
    ("least-squares", {"basis": ["1", "x", "sin(x)"]}),
    ("smoothing-spline", {"smoothing": 2}),
    ("least-squares", {"knots": "auto", "constraints": []}),
    ("cubic-spline", {"start_condition": "not-a-knot", "end_second_derivative": 0}),
    ("model", {"formula": "a*x+b", "start": {"a": 1, "b": 0}, "bounds": {"a": (None, 5)}}),
]


@pytest.fixture
def every_curve():
    """Each scheme as it comes, and again with each of its options set."""
    return [cc.CurveSpec(scheme) for scheme in cc.SCHEMES] + [
        cc.CurveSpec(scheme, options, name=f"variant {k}", color=k)
        for k, (scheme, options) in enumerate(VARIANTS)
    ]


@pytest.fixture
def everything(every_curve):
    tangents = np.full((7, 2), np.nan)
    tangents[[0, 3]] = (1, 2), (0.5, -0.25)
    lattice = Lattice.around(POINTS, "bspline", (2, 3))
    source = Source("1/(1+25*x^2)", start=-1, end=1, count=5, noise=0.01, seed=3, reference=True)
    loop = Source("sin(t)", "cos(t)", 0, 6, 4, "chebyshev")
    few = ["cubic-spline", "bezier"]
    u, v = np.arange(3.0), np.arange(4.0)
    shapes = [
        cc.Shape.of(
            POINTS,
            every_curve,
            name='<b>& "é"\n☃',
            tangents=tangents,
            weights=[1, 2, 1, 0.5, 1, 3, 1],
            excluded=[0, 0, 1, 0, 0, 0, 0],
            extras=POINTS[:, :1] ** 2,
            extra_labels=("=1+1",),
            labels=("across", "up [µm]"),
        ),
        cc.Shape.of(
            source.sample(),
            [cc.CurveSpec("pchip", outside="linear"), cc.CurveSpec("lagrange", visible=False)],
            mode="function",
            source=source,
            sigma=[0.1, 0.2, 0.1, 0.1, 0.3],
            locked=[(1, 1), (0, 0), (0, 1), (0, 0), (1, 0)],
            fit_range=(-0.75, 1),
            value=25,
            column="25 °C",
        ),
        cc.Shape.of(loop.sample(), few, closed=True, source=loop, visible=False),
        cc.Shape.of(POINTS[:4], few, lattice=Lattice("bspline", (0, -1), (8, 3), lattice.nodes)),
        cc.Shape.of([(0, 1), (86400, 2), (172800.5, 0)], few, mode="function", x_is_date=True),
        cc.Shape.of([[0.0], [-0.0], [5e-324], [2], [1]], few),
        cc.Shape.of([(0, 0, 0), (1, 2, 3), (2, 0, 1), (4, 1, 1)], few),
        cc.Shape.of(np.arange(20.0).reshape(4, 5) ** 2, few),
        cc.Shape.of([], few),
        cc.Shape.of(
            np.empty((0, 3)),
            tangents=np.empty((0, 3)),
            weights=[],
            excluded=[],
            extras=np.empty((0, 1)),
            extra_labels=("r",),
        ),
    ]
    return cc.Document(
        shapes,
        (cc.Line((0, 1), (1, 1.1)), cc.Plane((1, 1, 1), (0, 0, 2)), cc.Plane([0.5], [1])),
        View(snap=True, comb=True, dots=True, hull=True, control=True),
        (
            Cell([(0, 0), (1, 0), (0, 1)], [1, 2, 3], (0.2, 0.3)),
            Cell([(0, 0), (2, 0), (2, 1), (0, 2)], [1, 2, 3, 0], (1, 0.5), "Quad", False),
        ),
        (
            SurfaceSpec.of_grid(u, v, np.outer(u, v) / 3, "Grid"),
            SurfaceSpec(np.c_[POINTS, POINTS.prod(axis=1)], None, "bernstein", (2, 2), 1),
        ),
        workspace="data",
        title="A <title>",
    )


@pytest.fixture
def saved():
    """The folder of documents that each version of the format wrote."""
    return Path(__file__).parent / "saved"


@pytest.fixture
def render():
    """SVG bytes as rows of RGB, drawn by librsvg."""
    if shutil.which("rsvg-convert") is None:
        pytest.skip("rsvg-convert is not installed")

    def pixels(svg):
        from PySide6.QtGui import QImage

        command = ["rsvg-convert", "--background-color=white"]
        png = subprocess.run(command, input=svg, capture_output=True, check=True).stdout
        image = QImage.fromData(png).convertToFormat(QImage.Format.Format_RGBA8888)
        rows = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)
        return rows[..., :3].astype(int)

    return pixels
