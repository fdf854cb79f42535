import csv
import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import svgelements
from scipy.interpolate import BSpline

import curvecore as cc
from curvecore.document.focus import Focus
from curvecore.figure.palette import LIGHT, curve_color, rgb
from curvecore.figure.shapes import Contents
from curvecore.formats.csv import rows as table_writer
from curvecore.formats.export import Export
from curvecore.live.curves import LiveShape
from curvecore.reports.coefficients import piece_formulas
from tests.curvecore.formats.writing import written

BARE = Contents(points=False, polygon=False, probes=False, counts=False, legend=False)
WAVE = np.array([(0, 0), (1, 2), (2.5, 3), (4, 0.1), (5, -1), (7, 1 / 3), (8, 2)])


def export_of(points, curves, **fields):
    return Export(cc.Document([cc.Shape.of(points, curves, **fields)]))


@pytest.fixture(params=["weighted", "closed", "function", "descending"])
def shape(request, everything, every_curve):
    """Under every curve that can be built on it."""
    whole = {
        "weighted": everything.shapes[0],
        "closed": cc.Shape.of(WAVE, every_curve, closed=True),
        "function": cc.Shape.of(WAVE, every_curve, mode="function"),
        "descending": cc.Shape.of(WAVE[::-1], every_curve, mode="function"),
    }[request.param]
    buildable = [
        spec for spec in whole.curves if not LiveShape.of(replace(whole, curves=(spec,))).problems()
    ]
    assert len(buildable) > 18
    return replace(whole, curves=tuple(buildable))


def de_casteljau(points, s):
    level = np.array(points, dtype=float)
    while len(level) > 1:
        level = (1 - s) * level[:-1] + s * level[1:]
    return level[0]


def test_json_pieces_are_the_curve(shape):
    (record,) = json.loads(written("json", Export(cc.Document([shape]))))["shapes"]
    for entry, curve in zip(record["curves"], shape.build(), strict=True):
        geometry = entry["geometry"]
        pieces, breaks = np.array(geometry["pieces"]), geometry["breaks"]
        assert pieces.shape == (len(breaks) - 1, geometry["degree"] + 1, 2)
        weights = np.array(geometry.get("weights", np.ones(pieces.shape[:2])))[..., None]
        for piece, weight, start, end in zip(pieces, weights, breaks, breaks[1:]):
            found = de_casteljau(piece * weight, 0.3) / de_casteljau(weight, 0.3)
            assert found == pytest.approx(curve(start + 0.3 * (end - start)), abs=1e-9)


def test_json_surfaces_and_problems(everything):
    record = json.loads(written("json", Export(everything)))
    assert record["shapes"][8]["curves"][0]["geometry"] == {"problem": "there are no points yet"}
    for entry, spec in zip(record["surfaces"], everything.surfaces, strict=True):
        geometry = entry["geometry"]
        along = BSpline(geometry["knots"][0], geometry["coefficients"], geometry["degree"][0])(1.5)
        height = BSpline(geometry["knots"][1], along, geometry["degree"][1])(0.7)
        assert height == pytest.approx(spec.fit()(1.5, 0.7))


def svg_curves(export):
    """The scheme and the control points of each segment, for every curve."""
    root, found = ElementTree.fromstring(written("svg", export)), []
    parents = {child: parent for parent in root.iter() for child in parent}
    for element in root.findall(".//*[@data-scheme]"):
        above = element
        while above is not None:
            assert "transform" not in above.attrib
            above = parents.get(above)
        path = svgelements.Path(element.get("d"))
        drawn = [
            part for part in path if not isinstance(part, svgelements.Move | svgelements.Close)
        ]
        net = np.array([[tuple(point) for point in part] for part in drawn])
        found.append((element.get("data-scheme"), net))
    return found


def page_error(export, curve, net):
    """How far, in pixels, the written segments in view are from the curve."""
    view = export.page().viewport
    samples = np.concatenate([de_casteljau(net.swapaxes(0, 1), s) for s in np.linspace(0, 1, 9)])
    on_page = replace(curve, net=view.rows_to_pixels(curve.net), function=False)
    return cc.nearest(on_page, samples[view.shows(samples)])[1].max()


def test_svg_curves_are_exact_or_within_a_twentieth_of_a_pixel(shape):
    export = Export(cc.Document([shape], [cc.Line((0, 1), (1, 1))]))
    (*rest, first), view = svg_curves(export), export.page().viewport
    for (scheme, net), curve in zip([first, *rest], shape.build(), strict=True):
        assert scheme == curve.scheme
        if curve.degree <= 3 and curve.weights is None:
            assert np.abs(net - view.to_pixels(curve.pieces)).max() < 1e-6
        else:
            assert page_error(export, curve, net) <= 0.05
            assert len(net) <= 16 * max(curve.piece_count, 3)


def test_svg_keeps_small_detail_far_from_the_origin():
    exports = [export_of(WAVE + shift, ["cubic-spline"]) for shift in (0, 1e7 + 10)]
    near, far = (svg_curves(replace(export, axes=False))[0][1] for export in exports)
    assert np.abs(far - near).max() < 1e-4


def ink(picture):
    return np.abs(picture - rgb(LIGHT[curve_color(0)])).max(axis=2) < 60


def test_svg_renders_with_y_up(render):
    export = replace(export_of([(0, 0), (1, 0), (1, 1)], ["linear"]), contents=BARE)
    rows, columns = np.nonzero(ink(render(written("svg", export))))
    assert rows[columns < columns.mean()].min() > rows.max() - 4 > 400


def test_a_curve_that_leaves_by_1e20_still_renders(render):
    points = np.c_[np.arange(90), np.random.default_rng(0).random(90)]
    export = replace(export_of(points, ["lagrange"], mode="function"), contents=BARE)
    (curve,) = export.item.build()
    assert np.abs(curve.bounds).max() > 1e20
    drawn = ink(render(written("svg", export)))
    view = export.page().viewport
    middle = view.to_pixels(curve(np.linspace(40, 50, 200)))
    seen = middle[view.shows(middle, -2)].astype(int)
    assert len(seen) > 150 and all(drawn[y - 1 : y + 2, x - 1 : x + 2].any() for x, y in seen)


def test_every_item_renders(everything, render):
    exports = [Export(everything, Focus(k), size=(300, 200)) for k in range(len(everything.items))]
    exports += [replace(exports[-1], surface_view=view) for view in ("residuals", "wireframe")]
    for export in exports:
        assert (render(written("svg", export)) < 200).any()


def table(export, name="samples", **options):
    return list(csv.reader(io.StringIO(written(name, export, **options).decode("utf-8-sig"))))


def splines(export):
    drawing = ezdxf.read(io.StringIO(written("dxf", export).decode()))
    assert not drawing.audit().has_errors
    return list(drawing.modelspace())


@pytest.mark.parametrize("name", ["<b>&", "=1+1", '@a,"b"', "\t-2\n", "]]>é☃", "a\0\ud800"])
def test_names_stay_text(name):
    specs = [cc.CurveSpec("linear", name=name), cc.CurveSpec("bezier")]
    export = export_of(WAVE, specs, name=name, labels=(name, "y"))
    root = ElementTree.fromstring(written("svg", export))
    assert not root.findall(".//{*}b")
    header, first, *_ = table(export)
    assert header[2] == first[0] and first[0][0] not in "=+-@\t\0"
    if name.isprintable():
        assert name in [element.text for element in root.findall(".//{*}text")]
        assert first[0].removeprefix("'") == name
    assert len({entity.dxf.layer for entity in splines(export)}) == 2
    assert json.loads(written("json", export))["shapes"][0]["name"] == name


def assert_spline_is(entity, curve, tolerance):
    assert entity.dxftype() == "SPLINE" and entity.dxf.degree <= 10
    tool, shares = entity.construction_tool(), np.linspace(0, 1, 23)
    found = np.array([point.xyz for point in tool.points(shares * tool.max_t)])
    wanted = curve(np.linspace(*curve.domain, 23))
    assert np.abs(found[:, : curve.dimension] - wanted).max() <= tolerance


def test_dxf_splines_are_the_curves(shape):
    for entity, curve in zip(splines(Export(cc.Document([shape]))), shape.build(), strict=True):
        assert_spline_is(entity, curve, 1e-9 * max(10, np.abs(curve.bounds).max()))


@pytest.mark.parametrize(
    ("points", "fields", "tolerance"),
    [
        (WAVE + 1e7 + 10, {}, 1e-7),
        (WAVE * (1e-12, 1), {"mode": "function"}, 1e-9),
        (WAVE * (86400, 1) + (1.7e9, 0), {"mode": "function"}, 1e-5),
        (np.c_[WAVE, WAVE.prod(axis=1)], {}, 1e-9),
        (np.random.default_rng(0).random((30, 2)), {"weights": np.arange(1, 31)}, 1e-9),
        (WAVE[:1], {}, 0),
        (WAVE[:2], {"closed": True}, 1e-9),
    ],
)
def test_dxf_at_any_scale_and_size(points, fields, tolerance):
    export = export_of(points, ["cubic-spline", "bezier", "bspline"], **fields)
    for entity, curve in zip(splines(export), export.item.build(), strict=True):
        assert_spline_is(entity, curve, tolerance + 1e-15)


def test_what_a_format_cannot_hold_is_refused(everything):
    for index, cause in ((7, "up to 3 coordinates"), (8, "no points"), (10, "no curves")):
        with pytest.raises(cc.CurveError, match=cause):
            written("dxf", Export(everything, Focus(index), one_curve=True))
    with pytest.raises(cc.CurveError, match="two lines: there are no points"):
        table(export_of([], [cc.CurveSpec("linear", name="two\nlines")]))
    with pytest.raises(cc.CurveError, match="no shapes"):
        written("svg", Export(cc.Document()))


def test_csv_samples_keep_every_digit(shape):
    for index, curve in enumerate(shape.build()):
        export = Export(cc.Document([shape]), Focus(0, index), one_curve=True)
        header, *rows = table(export, by="t", samples=5)
        values, at = np.array(rows, dtype=float), int(not shape.function)
        assert values.shape == (5, len(header))
        assert values[:, at : at + 2].tolist() == curve(np.linspace(*curve.domain, 5)).tolist()


def test_csv_samples_even_in_x_and_length():
    export = export_of(WAVE, ["bezier"], mode="function")
    assert np.array(table(export)[1:], dtype=float)[:, 0] == pytest.approx(np.linspace(0, 8, 201))
    rows = table(export, by="length", samples=2000)[1:]
    steps = np.hypot(*np.diff(np.array(rows, dtype=float), axis=0).T)
    assert np.ptp(steps) < 1e-5 * steps.mean()
    with pytest.raises(cc.CurveError, match="not 'y'"):
        table(export, by="y")


def test_further_columns_ride_along():
    fields = {"extras": [[5], [20]], "extra_labels": ("r",)}
    export = export_of([(10, 15, 20), (40, 30, 20)], ["linear"], **fields)
    header, _, second, *_ = table(export, by="t", samples=4)
    assert header == ["t", "x", "y", "z", "r"]
    assert np.array(second[1:], dtype=float) == pytest.approx([20, 20, 20, 10])


def test_labels_of_absent_columns_are_left_out():
    export = export_of(WAVE, ["linear"], extra_labels=("r",))
    assert table(export)[0] == ["t", "x", "y"]
    assert table_writer.point_rows(export.item, np.array([1])) == [["x", "y"], [1, 2]]


def test_dates_are_written_as_dates(everything):
    export = Export(everything, Focus(4), one_curve=True)
    assert [row[0] for row in table(export, samples=2)] == [
        "x",
        "1970-01-01",
        "1970-01-03 00:00:00.500000",
    ]


@pytest.mark.parametrize("mode", ["function", "parametric"])
@pytest.mark.parametrize("scheme", ["linear", "cubic-spline", "pchip", "lagrange", "bezier"])
@pytest.mark.parametrize("tolerance", [0.1, 1e-3])
def test_lookup_tables_meet_their_tolerance(mode, scheme, tolerance):
    export = export_of(WAVE, [scheme], mode=mode)
    rows = table(export, "lookup", tolerance=tolerance)
    keys, *columns = np.array(rows[1:], dtype=float).T
    (curve,) = export.item.build()
    t = np.linspace(*curve.domain, 20_001)
    at, *wanted = curve(t).T if mode == "function" else (t, *curve(t).T)
    for column, values in zip(columns, wanted, strict=True):
        assert np.abs(np.interp(at, keys, column) - values).max() <= tolerance


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6])
def test_lookup_tables_have_few_rows(tolerance):
    export = export_of([(0, 0), (1, 1), (2, 4)], ["lagrange"], mode="function")
    rows = table(export, "lookup", tolerance=tolerance)[1:]
    # A chord of width h strays from x² by h² / 4.
    fewest = 1 / np.sqrt(tolerance) + 1
    assert fewest <= len(rows) <= 1.06 * fewest + 1


def test_piece_coefficients_give_the_curve(shape):
    for index, curve in enumerate(shape.build()):
        export = Export(cc.Document([shape]), Focus(0, index), one_curve=True)
        header, *rows = table(export, "coefficients")
        assert {len(row) for row in rows} == {len(header)}
        if curve.fit is None:
            start, end = map(float, rows[-1][1:3])
            found = {
                row[3]: np.polyval(np.array(row[:3:-1], dtype=float), (end - start) / 3)
                for row in rows
            }
            y = found[shape.axis_names[1]] / found.get("denominator", 1)
            assert y == pytest.approx(curve(start + (end - start) / 3)[1], abs=1e-7)


def test_fit_coefficients_and_formulas():
    spec = cc.CurveSpec("least-squares", {"basis": "power", "degree": 2})
    export = export_of([(x, 1 + 3 * x**2) for x in range(5)], [spec], mode="function")
    header, *rows = table(export, "coefficients")
    assert header == ["term", "y"]
    assert [float(row[1]) for row in rows] == pytest.approx([1, 0, 3], abs=1e-12)
    line = cc.Shape.of([(1, 3), (2, 5)], ["linear"], mode="function")
    assert piece_formulas(line, line.build()[0], 0) == ["y = 2(x-1) + 3"]


def test_a_surface_is_written_as_a_grid(everything):
    (_, *v), *rows = table(Export(everything, Focus(12)), "grid", samples=5)
    values = np.array(rows, dtype=float)
    assert values[:, 1:] == pytest.approx(np.outer(values[:, 0], np.array(v, dtype=float)) / 3)
