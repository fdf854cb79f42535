import gzip
import random
import re

import numpy as np
import pytest
import svgelements

import curvecore as cc
from curvecore.formats.export import Export
from curvecore.formats.json.document import encode
from curvecore.formats.svg.reader import read_svg_document
from tests.curvecore.formats.writing import written

LINE = '<line id="a" x1="1" y1="2" x2="3" y2="4"/>'


def drawing(body, root="", before=""):
    return (
        f'{before}<svg xmlns="http://www.w3.org/2000/svg" '
        f'xmlns:xlink="http://www.w3.org/1999/xlink" {root}>{body}</svg>'
    )


@pytest.fixture
def file(tmp_path):
    def write(content):
        path = tmp_path / "drawing.svg"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(file):
    def shapes_and_notes(*parts):
        document, notes = read_svg_document(file(drawing(*parts)))
        return document.shapes, " ".join(notes)

    return shapes_and_notes


def on_page(shape, count=401):
    (curve,) = shape.build()
    return curve(np.linspace(*curve.domain, count)) * (1, -1)


@pytest.mark.parametrize(
    ("data", "scheme", "closed", "points"),
    [
        ("M1 2 3 4H5v1", "linear", False, [(1, 2), (3, 4), (5, 4), (5, 5)]),
        ("M0 0h1v1L0 0z", "linear", True, [(0, 0), (1, 0), (1, 1)]),
        ("M1. 2.L.5.25l-1e1-2E-0", "linear", False, [(1, 2), (0.5, 0.25), (-9.5, -1.75)]),
        ("M0 0 0 0 1 1 1 1", "linear", False, [(0, 0), (1, 1)]),
        ("M0 0A0 5 0 0 0 1 1", "linear", False, [(0, 0), (1, 1)]),
        ("M0 .1C1 2 3 4 5 .7", "bezier", False, [(0, 0.1), (1, 2), (3, 4), (5, 0.7)]),
        ("M0 0C1 2 -1 2 0 0Z", "bezier", True, [(0, 0), (1, 2), (-1, 2)]),
        ("M0 0q1 1 2 0t2 0", "bspline", False, [(0, 0), (1, 1), (2, 0), (3, -1), (4, 0)]),
        ("M0 0Q1 1 2 0Z", "bspline", True, [(0, 0), (1, 1), (2, 0), (1, 0)]),
        ("M0 0C0 1 3 1 3 0z", "bspline", True, [(0, 0), (0, 1), (3, 1), (3, 0), (2, 0), (1, 0)]),
        # S mirrors only a cubic's handle.
        (
            "M0 0Q3 3 6 0S7 1 8 0",
            "bspline",
            False,
            [(0, 0), (2, 2), (4, 2), (6, 0), (6, 0), (7, 1), (8, 0)],
        ),
    ],
)
def test_a_path_keeps_its_control_points(read, data, scheme, closed, points):
    (shape,), notes = read(f'<path d="{data}"/>')
    assert ([spec.scheme for spec in shape.curves], shape.closed, notes) == ([scheme], closed, "")
    assert (shape.points * (1, -1)).tolist() == np.array(points, dtype=float).tolist()
    assert on_page(shape)[[0, -1]].tolist() == [list(points[0]), list(points[0 if closed else -1])]


def test_rounding_leaves_no_sliver_to_close(read):
    (shape,), _ = read('<path d="m.1 .1 .2 0 0 .7 -.2 -.7z"/>')
    assert len(shape) == 3


def test_drawing_on_after_a_close_starts_a_new_shape(read):
    shapes, _ = read('<path id="p" d="M1 1h1v1zl0 5m1 0h2M9 9"/>')
    assert [shape.name for shape in shapes] == ["p", "p (2)", "p (3)"]
    assert [shape.points[0].tolist() for shape in shapes] == [[1, -1], [1, -1], [2, -6]]


def test_random_paths_agree_with_svgelements(read):
    rng = random.Random(1)
    for _ in range(60):
        data = "M1 2"
        for letter in rng.choices("LlHhVvCcQqAa", k=4):
            count = {"l": 2, "h": 1, "v": 1, "c": 6, "q": 4, "a": 7}[letter.lower()]
            numbers = [round(rng.uniform(-50, 50), 3) for _ in range(count)]
            if letter in "Aa":
                numbers[:2] = map(abs, numbers[:2])
                numbers[3:5] = rng.choices((0, 1), k=2)
            data += letter + " ".join(map(str, numbers))
        data += rng.choice(("", "z"))
        (shape,), _ = read(f'<path d="{data}"/>')
        path = svgelements.Path(data)
        wanted = np.array([tuple(part.point(s)) for part in path[1:] for s in (0.2, 0.5, 0.9)])
        assert cc.nearest(shape.build()[0], wanted * (1, -1))[1].max() < 1e-5, data


@pytest.mark.parametrize(
    "body",
    [
        '<ellipse cx="3" cy="4" rx="5" ry="2"/>',
        '<circle r="1" transform="translate(3,4) scale(5 2)"/>',
        '<rect x="-2" y="2" width="10" height="4" rx="9"/>',
        '<path d="M8 4A5 2 0 1 1 3 2a2 5 90 015 2z"/>',
        '<path d="M8 4a.5 .2 0 00-10 0 5 2 0 1010 0z"/>',
    ],
)
def test_ellipses_are_exact(read, body):
    (shape,), _ = read(body)
    assert shape.closed
    assert np.abs(np.hypot(*((on_page(shape) - (3, 4)) / (5, 2)).T) - 1).max() < 1e-14
    assert np.allclose(shape.build()[0].bounds, [(-2, -6), (8, -2)], atol=1e-13)


def test_an_arc_beside_a_cubic_is_exact(read):
    (shape,), _ = read('<path d="M1 0A1 1 0 0 1 0 1C0 2 3 2 1 0z"/>')
    (curve,) = shape.build()
    assert np.abs(np.hypot(*curve(np.linspace(0, 1, 50)).T) - 1).max() < 1e-15
    assert curve.pieces[1].tolist() == [[0, -1], [0, -2], [3, -2], [1, 0]]


def test_a_rounded_rectangle_has_the_right_length(read):
    (shape,), _ = read('<rect width="10" height="6" ry="2"/>')
    assert cc.length(shape.build()[0]) == pytest.approx(16 + 4 * np.pi, rel=1e-10)


@pytest.mark.parametrize(
    ("body", "root", "start"),
    [
        (LINE, 'width="254mm" height="10in" viewBox="0 0 96 96"', (10, 20)),
        (LINE, 'width="100%" height="100%" viewBox="-1,-1,10,10"', (2, 3)),
        (LINE, 'width="20" viewBox="0 0 10 10"', (2, 4)),
        (LINE, 'width="40" height="20" viewBox="0 0 10 10"', (12, 4)),
        (LINE, 'width="40" height="20" viewBox="0 0 10 10" preserveAspectRatio="none"', (4, 4)),
        (
            LINE,
            'width="40" height="20" viewBox="0 0 10 10" preserveAspectRatio="xMinYMax slice"',
            (4, -12),
        ),
        ('<line x1="50%" y1="72pt" x2="1"/>', 'viewBox="0 0 10 30"', (5, 96)),
        ('<line x1="1em" y1="2.54cm" x2="1"/>', "", (16, 96)),
        (f'<g transform="translate(10)"><g transform="scale(2)">{LINE}</g></g>', "", (12, 4)),
        (f'<g transform="rotate(90 1 1)">{LINE}</g>', "", (0, 1)),
        (f'<g transform="skewX(45),skewY(45)">{LINE}</g>', "", (4, 3)),
        (f'<a transform="matrix(1 2 3 4-5-.5)">{LINE}</a>', "", (2, 9.5)),
        (f'<g style="transform:rotate(.5turn);transform-origin:5px 5px">{LINE}</g>', "", (9, 8)),
        (f'<svg x="5" y="5" width="20" height="20" viewBox="0 0 10 10">{LINE}</svg>', "", (7, 9)),
        (f'<use href="#a" x="1" y="1" transform="scale(2)"/><defs>{LINE}</defs>', "", (4, 6)),
        (
            f'<symbol id="s" viewBox="0 0 5 5">{LINE}</symbol>'
            '<use xlink:href="#s" x="1" width="15" height="15"/>',
            "",
            (4, 6),
        ),
        (f'<switch><foreignObject requiredExtensions="x"/>{LINE}{LINE}</switch>', "", (1, 2)),
    ],
)
def test_coordinates_end_up_in_page_pixels(read, body, root, start):
    (shape,), notes = read(body, root)
    assert shape.points[0] * (1, -1) == pytest.approx(start, abs=1e-12)
    assert not notes


@pytest.mark.parametrize(
    ("sheet", "attributes", "shown"),
    [
        ("", 'display="none"', False),
        ("", 'style="fill:red; DISPLAY : None"', False),
        ("", 'visibility="hidden"', False),
        ("", 'opacity="0"', False),
        ("", 'display="none" style="display:inline"', True),
        ("/* { */ .st0,.st1{fill:none;display:none;}", 'class="x st1"', False),
        ("<![CDATA[svg > g.x line {display:none}]]>", 'class="x"', False),
        ("svg > line#a {display:none}", "", True),
        ("#layer{display:inline} .x{display:none}", 'class="x"', True),
        (".x{display:none} .y{display:inline}", 'class="y x"', True),
        (".x{display:none !important}", 'class="x" style="display:inline"', False),
        ("g[data-off='1']{display:none}", 'data-off="1"', False),
        ("@media print{g{display:none}} g:hover{display:none}", "", True),
        ("#a{visibility:visible}", 'visibility="hidden"', True),
    ],
)
def test_hidden_layers_are_skipped(read, sheet, attributes, shown):
    body = f'<circle r="1"/><g id="layer" {attributes}>{LINE}</g><style>{sheet}</style>'
    shapes, notes = read(body)
    assert [shape.name for shape in shapes] == ["Circle", "a"][: 1 + shown]
    assert ("1 hidden" in notes) != shown


def test_what_is_ignored_is_counted(read):
    shapes, notes = read(
        '<text>a<tspan>b</tspan></text>\n<text/><image href="photo.png"/>'
        f'<clipPath id="c">{LINE}</clipPath><mask>{LINE}</mask><marker>{LINE}</marker>'
        f'<pattern>{LINE}</pattern><symbol>{LINE}</symbol><rect width="0" height="1"/>'
        '<path clip-path="url(#c)" transform="spin(3)" d="M0 0 1 1 2"/><circle r="big"/>'
        '<use href="other.svg#a"/><use href="#gone"/>'
    )
    assert [shape.points.tolist() for shape in shapes] == [[[0, 0], [1, -1]]]
    assert "2 text elements (lines 1, 2)" in notes
    for what in ("image", "clip path", "empty shape", "tail", "malformed shape", "unreadable"):
        assert f"1 {what}" in notes
    assert "1 link to another file" in notes and "1 link to nothing" in notes


@pytest.mark.parametrize(
    "tail",
    [
        "L",
        "L1",
        "h",
        "V",
        "a",
        "A M",
        "x 1 1",
        "C1 1 2 2",
        "C1 1 z",
        "a1 1 0 2 0 5 5",
        "A1 1",
        "L NaN 1",
    ],
)
def test_a_path_is_drawn_up_to_its_error(read, tail):
    (shape,), notes = read(f'<path d="M0 0L1 1 {tail}"/>')
    assert shape.points.tolist() == [[0, 0], [1, -1]]
    assert "1 tail" in notes


def test_names(read):
    shapes, _ = read(
        '<circle r="1" id="path12" inkscape:label="&lt;b>&amp;"/><circle r="1" id="wheel"/>'
        '<circle r="1"><title>Hub</title></circle><g id="Layer"><circle r="1"/></g>'
        '<use id="spare" href="#wheel"/>'
    )
    assert [shape.name for shape in shapes] == ["<b>&", "wheel", "Hub", "Layer", "spare"]


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-8", "utf-16-be"),
        ("UTF-16", "utf-8"),
        ("Shift_JIS", "shift_jis"),
        ("ISO-8859-1", "latin-1"),
        ("UTF-8", "cp1252"),
    ],
)
def test_encodings(file, declared, encoding):
    text = drawing(
        '<circle id="90°" r="1"/>', before=f'<?xml version="1.0" encoding="{declared}"?>'
    )
    assert cc.read_svg(file(text.encode(encoding)))[0].name == "90°"


def test_one_stray_byte_spoils_no_other_name(file):
    content = (
        drawing('<circle id="é" r="1"/><circle id="@" r="1"/>').encode().replace(b"@", b"\xb0")
    )
    document, notes = read_svg_document(file(content))
    assert [shape.name for shape in document.shapes] == ["é", "°"] and "Windows-1252" in notes[0]


def test_compressed_prefixed_and_loosely_written_files_open(file):
    prefixed = '\n <?xml version="1.0"?><s:svg xmlns:s="n"><s:circle r="1"/></s:svg>'
    for content in (gzip.compress(drawing(LINE).encode()), prefixed, f"<svg>{LINE}</svg>"):
        assert len(cc.read_svg(file(content))) == 1


def test_inner_entities_expand_and_external_ones_do_not(read, tmp_path):
    (tmp_path / "more.xml").write_text('<circle r="1"/>')
    doctype = (
        '<!DOCTYPE svg [<!ENTITY n "5"><!ENTITY d "M0 0h&n;">'
        f'<!ENTITY more SYSTEM "{(tmp_path / "more.xml").as_uri()}">]>'
    )
    (shape,), notes = read('<path d="&d;"/>&more;', "", doctype)
    assert shape.points.tolist() == [[0, 0], [5, 0]]
    assert "external entities: 1" in notes


def entities(declarations, body):
    return drawing(f"<desc>{body}</desc>{LINE}", before=f"<!DOCTYPE svg [{declarations}]>")


TENFOLD = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
COPIES = "".join(f'<g id="g{k + 1}">' + f'<use href="#g{k}"/>' * 10 + "</g>" for k in range(9))
CHAIN = "".join(f'<use id="u{k}" href="#u{k + 1}"/>' for k in range(2000))
REFUSED = [
    (b"", "empty"),
    (b" \r\n", "empty"),
    (drawing(LINE)[:-9], "cut off"),
    (drawing(LINE)[:-6], "cut off"),
    (gzip.compress(drawing(LINE).encode(), mtime=0)[:-12], "cut off"),
    (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
    ("x,y\n1,2", "not XML"),
    ("<html><body/></html>", "begins with <html>"),
    (drawing("\n<g></a>"), "mismatched tag, at line 2"),
    (drawing(""), "no paths or shapes"),
    (drawing("<text>a</text>"), "only 1 text element"),
    (drawing('<path d="M0 0h1e999"/>'), "beyond"),
    (drawing("<g>" * 5000 + LINE + "</g>" * 5000), "nested too deeply"),
    (drawing(CHAIN), "nested too deeply"),
    (drawing(f'<g id="g">{LINE}<use href="#g"/></g>'), "refers to itself"),
    (drawing('<use id="p" href="#q"/><use id="q" href="#p"/>'), "refers to itself"),
    (drawing(f'<defs><g id="g0">{LINE}</g>{COPIES}</defs><use href="#g9"/>'), "copies"),
    (entities('<!ENTITY e0 "ha">' + TENFOLD, "&e9;"), "entities expand"),
    (entities(f'<!ENTITY e "{"a" * 9000}">', "&e;" * 9000), "entities expand"),
    (entities('<!ENTITY e "&e;">', "&e;"), "refers to itself"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals_name_the_file_and_the_cause(file, refusal, content, cause):
    assert cause in refusal(cc.read_svg, file(content))


@pytest.mark.filterwarnings("error")
def test_mutated_drawings_open_or_are_refused(file):
    text = drawing(
        '<style>g > .a, [id=b] {opacity:1}</style><symbol id="s" viewBox="0 0 2 2">'
        '<rect class="a" width="5" height="4" rx="1"/></symbol><use href="#s" width="3"/>'
        '<g transform="rotate(30 1 1) skewX(5) matrix(1 0 0 1 2 3)"><ellipse rx="1" ry="2"/>'
        '<path d="M1 2c1 2 3 4 5 6s1 1 2 0a3 4 5 0 1 6 7q1 1 2 2t1 1h2v3z"/></g>'
        '<polygon points="0,0 1,1 2,0"/>',
        'width="10mm" height="5" viewBox="0 0 9 9"',
    )
    rng, opened = random.Random(2), 0
    junk = ["", "0", "-1", "1e999", "1e-320", "1e200", "1e99", "z", "%", "nan", " ", ".", "(", "M"]
    for _ in range(400):
        tokens = re.findall(r"\d+|[a-z]+|.", text)
        numbers = [k for k, token in enumerate(tokens) if token.isdigit()]
        for at in (*rng.sample(numbers, 4), rng.randrange(len(tokens))):
            tokens[at] = rng.choice(junk)
        try:
            shapes = cc.read_svg(file("".join(tokens)))
        except cc.CurveError as refusal:
            assert "\n" not in str(refusal)
        else:
            opened += 1
            assert all(np.isfinite(shape.build()[0].net).all() for shape in shapes)
    assert opened > 100


def test_battens_own_svg_reopens_as_its_document(file, everything):
    document, notes = read_svg_document(file(written("svg", Export(everything))))
    assert encode(document) == encode(everything)
    assert "Batten wrote this SVG" in notes[0]


def test_a_damaged_stored_document_leaves_the_picture(read):
    (shape,), notes = read(LINE + '<metadata id="batten-document">{"format": "bat</metadata>')
    assert shape.name == "a" and "not the document stored in it" in notes


def test_public_drawings_agree_with_svgelements(public_data):
    paths = sorted((public_data / "svg").glob("*.svg"))
    assert paths
    for path in paths:
        shapes = cc.read_svg(path)
        wanted = [
            subpath
            for element in svgelements.SVG.parse(str(path)).elements()
            if isinstance(element, svgelements.Shape)
            for subpath in abs(svgelements.Path(element)).as_subpaths()
            if len(subpath) > 1
        ]
        assert len(shapes) == len(wanted), path.name
        for shape, subpath in zip(shapes, wanted):
            parts = [part for part in subpath if not isinstance(part, svgelements.Move)]
            # svgelements misplaces the inside of an arc under a skew.
            points = [part.end for part in parts]
            points += [part.point(0.3) for part in parts if not isinstance(part, svgelements.Arc)]
            flipped = np.array([tuple(point) for point in points]) * (1, -1)
            assert cc.nearest(shape.build()[0], flipped)[1].max() < 1e-6, (path.name, shape.name)


ARCH = '<path d="M10 20C10 60 30 60 30 20" stroke="red" stroke-width="4" {}/>'


# The arch's own box runs from (10, 20) to (30, 50), well short of its handles.
@pytest.mark.parametrize(
    ("style", "start"),
    [
        ("transform-box:fill-box;transform-origin:center;transform:rotate(180deg)", (30, 50)),
        ("transform-box:fill-box;transform-origin:bottom right;transform:scale(2)", (-10, -10)),
        ("transform-box:content-box;transform-origin:5px 0;transform:scale(2)", (5, 20)),
        ("transform-box:fill-box;transform:scale(2)", (10, 20)),
        ("transform-box:fill-box;transform:translate(50%,100%)", (20, 50)),
        ("transform-box:stroke-box;transform:scale(2)", (12, 22)),
        ("transform-box:view-box;transform-origin:center;transform:scale(2)", (-130, -35)),
    ],
)
@pytest.mark.parametrize(
    "body", [ARCH, f"<g {{}}>{ARCH.format('')}</g>", f"<g {{}}><g>{ARCH.format('')}</g></g>"]
)
def test_a_transform_can_refer_to_the_elements_own_box(read, style, start, body):
    inner = body.format(f'style="{style}"')
    (shape,), notes = read(f'<g transform="translate(100)">{inner}</g>')
    assert shape.points[0] * (1, -1) - (100, 0) == pytest.approx(start) and not notes


def test_a_box_that_cannot_be_measured_is_noted(read):
    style = "transform-box:fill-box;transform:scale(2)"
    assert "transform-box" in read(f'<g style="{style}">{LINE}<text>a</text></g>')[1]
