"""The public names, which `curvecore` gives as its own."""

from curvecore.advice.adviser import Advice, advise
from curvecore.analysis.all_lines import WorstLine, worst_line
from curvecore.analysis.crossings import Contact, Crossings, crossings
from curvecore.analysis.family.blend import Family
from curvecore.analysis.hyperplanes import Line, Plane
from curvecore.analysis.integrals import area, integral
from curvecore.analysis.inverse import x_at
from curvecore.analysis.measures import curvature, length
from curvecore.analysis.proximity import nearest
from curvecore.analysis.reading import y_at
from curvecore.analysis.simplify.fewest import simplify
from curvecore.curve import Curve
from curvecore.curve.fit import Fit
from curvecore.document.document import Document, View
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.formats.json.document import load, save
from curvecore.formats.svg.reader import read_svg
from curvecore.formats.table_shapes import read_series
from curvecore.graphs.graph import Graph
from curvecore.graphs.pictures.tracing import trace
from curvecore.graphs.reader import read_graphs
from curvecore.laws.search import Law, find_laws
from curvecore.numerics.bspline import BSpline
from curvecore.numerics.suspects import Suspect, suspects
from curvecore.reports.compare import Comparison, compare
from curvecore.reports.family import family
from curvecore.reports.row import Row
from curvecore.schemes.build import build
from curvecore.schemes.options import Option
from curvecore.schemes.registry import SCHEMES
from curvecore.schemes.scheme import Scheme
from curvecore.surfaces.cells import (
    barycentric,
    bezier_triangle,
    inverse_bilinear,
    nlinear,
    simplex_interpolate,
)
from curvecore.surfaces.surface import Surface, fit_grid, fit_surface
from curvecore.tables.reader import read_table
from curvecore.tables.results import AmbiguousTable, Table

__all__ = [
    "SCHEMES",
    "Advice",
    "AmbiguousTable",
    "BSpline",
    "Comparison",
    "Contact",
    "Crossings",
    "Curve",
    "CurveError",
    "CurveSpec",
    "Document",
    "Family",
    "Fit",
    "Graph",
    "Law",
    "Line",
    "Option",
    "Plane",
    "Row",
    "Scheme",
    "Shape",
    "Surface",
    "Suspect",
    "Table",
    "View",
    "WorstLine",
    "advise",
    "area",
    "barycentric",
    "bezier_triangle",
    "build",
    "compare",
    "crossings",
    "curvature",
    "family",
    "find_laws",
    "fit_grid",
    "fit_surface",
    "integral",
    "inverse_bilinear",
    "length",
    "load",
    "nearest",
    "nlinear",
    "read_graphs",
    "read_series",
    "read_svg",
    "read_table",
    "save",
    "simplex_interpolate",
    "simplify",
    "suspects",
    "trace",
    "worst_line",
    "x_at",
    "y_at",
]
