import copy
import json
import random
from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore import disk
from curvecore.analysis.source import Source
from curvecore.document.document import View
from curvecore.document.surface import SurfaceSpec
from curvecore.formats import record
from curvecore.formats.export import Export
from curvecore.formats.json.document import decode, encode
from curvecore.formats.snapshot import Snapshot, decode_snapshot, encode_snapshot
from tests.curvecore.formats.writing import written


def test_the_test_curves_set_every_kind_of_option(every_curve):
    used = {spec.entry.option(name).kind for spec in every_curve for name in spec.options}
    options = [option for scheme in cc.SCHEMES.values() for option in scheme.options]
    assert used == {option.kind for option in options if not option.from_shape}


def test_load_then_save_gives_the_same_bytes(everything, tmp_path):
    cc.save(everything, tmp_path / "a.json")
    loaded = cc.load(tmp_path / "a.json")
    cc.save(loaded, tmp_path / "b.json")
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()
    assert (loaded.view, loaded.probes) == (everything.view, everything.probes)
    for found, wanted in zip(loaded.items, everything.items, strict=True):
        for name in wanted.__dataclass_fields__.keys() - {"rows", "lattice"}:
            np.testing.assert_equal(getattr(found, name), getattr(wanted, name))
    assert encode(loaded, geometry=True) == encode(everything, geometry=True)


def test_random_floats_keep_every_bit():
    rng = np.random.default_rng(0)
    for dimension in range(1, 7):
        points = rng.normal(size=(40, dimension)) * 10.0 ** rng.integers(-320, 99, (40, dimension))
        shape = cc.Shape.of(np.vstack([points, points.round()]))
        (loaded,) = decode(encode(cc.Document([shape]))).shapes
        assert loaded.points.tobytes() == shape.points.tobytes()


def test_numpy_scalars_and_loose_flags_are_saved_as_plain_values():
    spec = cc.CurveSpec("linear", color=np.int64(2), visible=np.True_)
    source = Source("x", start=np.float32(0.5), end=2, count=np.int64(5))
    shape = cc.Shape.of([(0, 0), (1, 1)], [spec], closed=1, source=source, labels=["a", "b"])
    surface = SurfaceSpec([(0, 0, 0)], size=tuple(np.array([2, 2])), degree=np.int32(1))
    document = cc.Document([shape], view=View(grid=np.False_), surfaces=[surface])
    loaded = decode(encode(document))
    assert loaded.shapes[0].closed is True and loaded.shapes[0].curves[0].color == 2
    assert encode(loaded) == encode(document)
    assert encode(decode_snapshot(encode_snapshot(Snapshot(document, "")))[0]) == encode(document)


def test_geometry_is_ignored_on_loading(everything):
    assert encode(decode(written("json", Export(everything)))) == encode(everything)


def assert_nothing_lost(document, path):
    """Saved again, it has every key of the old file with its value; the later ones are flags."""

    def compare(new, old):
        if isinstance(old, dict):
            assert all(isinstance(new[key], bool) for key in new.keys() - old.keys())
            for key in old:
                compare(new[key], old[key])
        elif isinstance(old, list):
            for pair in zip(new, old, strict=True):
                compare(*pair)
        else:
            assert new == old

    compare(json.loads(encode(document)), json.loads(path.read_text()) | {"version": 3})


def test_a_saved_document_of_shapes_opens_whole(saved):
    document = cc.load(saved / "shapes.json")
    (shape,) = document.shapes
    assert shape.build()[1](0.5).tolist() == [1, 1]
    assert document.probes == (cc.Line((0, 0.5), (1, 0.5)),)
    assert_nothing_lost(document, saved / "shapes.json")


def test_a_saved_document_of_everything_opens_whole(saved):
    document = cc.load(saved / "everything.json")
    assert [len(kind) for kind in (document.shapes, document.cells, document.surfaces)] == [5, 2, 2]
    assert all(shape.build() for shape in document.shapes)
    assert document.surfaces[0].fit()(2, 3) == pytest.approx(2)
    assert_nothing_lost(document, saved / "everything.json")


def test_a_saved_document_of_version_2_opens_whole(saved):
    document = cc.load(saved / "version-2.json")
    outline, decay = document.shapes[0], document.shapes[-1]
    assert document.unit == "px" and document.view.log_y and outline.origin.fill == "#008080"
    assert decay.build()[0].fit.coefficients == pytest.approx([3, 0.5, 1], abs=1e-3)
    assert len(decay.build()) == len(decay.curves)
    assert_nothing_lost(document, saved / "version-2.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_documents_saved_by_text_editors_open(encoding):
    text = '{"format": "batten",\r\n"version": 1, "shapes": [{"name": "é", "points": []}]}\r\n'
    assert decode(text.encode(encoding)).shapes[0].name == "é"


def test_a_document_may_name_its_schema_and_keeps_it():
    text = '{"$schema": "batten.schema.json", "format": "batten", "version": 1}'
    assert json.loads(encode(decode(text)))["$schema"] == "batten.schema.json"


def test_whole_numbers_may_be_written_with_a_point(everything):
    floats = json.loads(encode(everything), parse_int=float)
    assert encode(decode(json.dumps(floats))) == encode(everything)


def with_shape(text):
    return b'{"format": "batten", "version": 1, "shapes": [%s]}' % text


REFUSED = [
    (b"", "empty"),
    (b"\xef\xbb\xbf\r\n", "empty"),
    (b'{"format": "batten", "vers', "cut off"),
    (b"\x89PNG\r\n\x1a\n\0\0", "not text"),
    (with_shape(b'\n{"name": "\xe9", "points": []}'), "line 2 is not UTF-8"),
    (b"[" * 100_000, "nested too deeply"),
    (b"[1]", "not a Batten document"),
    (b"x", "not valid JSON"),
    (b'{"format": "batten", "version": 1,}', "not valid JSON"),
    (b'{"format": "batten", "version": 4, "new": 1}', "newer Batten"),
    (b'{"format": "batten", "version": 1, "view": {"grid": 1}}', 'view: "grid" must be true'),
    (with_shape(b'{"points": [], "colour": 1}'), "shape 1: unknown key 'colour'"),
    (with_shape(b'{"points": [[1, 2]], "points": []}'), "'points' appears twice"),
    (with_shape(b'{"points": [[1, 2], [3]]}'), "rows of equal length"),
    (with_shape(b'{"points": [[1, NaN]]}'), "finite"),
    (with_shape(b'{"points": [[1, %s]]}' % (b"9" * 5000)), "too long"),
    (with_shape(b'{"points": [], "source": {"y": "x\\ny"}}'), "source: unknown name"),
    (with_shape(b'{"points": [], "source": {}}'), 'source: "y" is missing'),
    (with_shape(b'{"points": [], "curves": [{"scheme": "x"}]}'), "curve 1: there is no scheme"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals_name_the_file_and_the_cause(tmp_path, refusal, content, cause):
    (tmp_path / "bad.json").write_bytes(content)
    assert cause in refusal(cc.load, tmp_path / "bad.json")


def test_a_file_cut_anywhere_is_called_cut_off(saved):
    content = (saved / "shapes.json").read_bytes().rstrip()
    for length in range(1, len(content)):
        with pytest.raises(cc.CurveError, match="cut off"):
            decode(content[:length])


def test_limits(tmp_path, refusal, monkeypatch):
    path = tmp_path / "large.json"
    with path.open("wb") as stream:
        stream.truncate(disk.MOST_BYTES + 1)
    assert "200 MB" in refusal(cc.load, path)
    assert "200 MB" in refusal(cc.read_svg, path)
    document = cc.Document([cc.Shape.of(np.zeros((6, 2)))])
    cc.save(document, path)
    monkeypatch.setattr(record, "MOST_POINTS", 5)
    assert "limit of 5 points" in refusal(cc.load, path)


@pytest.mark.parametrize("limit", ["record.MOST_POINTS", "json.document.MOST_BYTES"])
def test_a_document_that_could_not_be_opened_again_is_not_saved(
    tmp_path, refusal, monkeypatch, limit
):
    path, document = tmp_path / "large.json", cc.Document([cc.Shape.of(np.zeros((6, 2)))])
    path.write_text("old")
    monkeypatch.setattr(f"curvecore.formats.{limit}", 5)
    assert "limit" in refusal(lambda to: cc.save(document, to), path)
    assert path.read_text() == "old"


def test_migrations_run_in_order(monkeypatch):
    def renaming(old, new):
        return lambda given: {new if key == old else key: value for key, value in given.items()}

    steps = (renaming("lines", "curves"), renaming("curves", "shapes"))
    monkeypatch.setattr(record, "MIGRATIONS", steps)
    monkeypatch.setattr(record, "VERSION", 3)
    for version, key in ((1, "lines"), (2, "curves"), (3, "shapes")):
        old = {"format": "batten", "version": version, key: [{"points": [[1, 2]]}]}
        assert record.from_record(old).shapes[0].points.tolist() == [[1, 2]]


def places(value, path=()):
    """Every place in a JSON value; of a list of numbers or of points, the first only."""
    entries = value.items() if isinstance(value, dict) else ()
    if isinstance(value, list) and value:
        entries = enumerate(value if isinstance(value[0], dict) else value[:1])
    for key, entry in entries:
        yield (*path, key)
        yield from places(entry, (*path, key))


JUNK = [None, True, "", "x\ny", "\ud800", -1, 0, 1, 2, 0.5, 1e-320, 1e100, -1e100, 1e308, 10**30]
JUNK += [10**400, float("nan"), float("inf"), [], [[]], [[[]]], {}, [0], [1, 2], [[1, 2]], [None]]


def mutated(whole, rng):
    whole = copy.deepcopy(whole)
    *path, key = rng.choice(list(places(whole)))
    holder = whole
    for step in path:
        holder = holder[step]
    choice = rng.random()
    if choice < 0.1:
        del holder[key]
    elif choice < 0.2 and isinstance(holder, list):
        holder.insert(key, holder[key])
    else:
        holder[key] = rng.choice(JUNK)
    return whole


def test_mutated_documents_export_or_are_refused(everything):
    rng, exported = random.Random(5), 0
    first = everything.shapes[0]
    items = [replace(first, curves=(spec,)) for spec in first.curves] + list(everything.items[1:])
    records = [json.loads(encode(everything.with_items([item]))) for item in items]
    for _ in range(500):
        text = json.dumps(mutated(rng.choice(records), rng))
        try:
            document = decode(text)
            assert encode(decode(encode(document))) == encode(document)
            export = Export(document)
            for name in ("json", "svg", "samples"):
                written(name, export)
            exported += 1
        except cc.CurveError as refusal:
            assert "\n" not in str(refusal)
    assert exported > 50


def test_snapshots_keep_the_document_and_its_title(everything):
    document, title, *_ = decode_snapshot(encode_snapshot(Snapshot(everything, "☃ \ud800")))
    assert (encode(document), title) == (encode(everything), "☃ \ud800")


def test_damaged_snapshots_are_refused(saved):
    document, rng = cc.load(saved / "shapes.json"), random.Random(3)
    content = encode_snapshot(Snapshot(document, "a"))
    damaged = [content[:length] for length in range(0, len(content), 37)]
    for at in range(len(content)):
        damaged.append(content[:at] + bytes([rng.randrange(256)]) + content[at + 1 :])
    for attempt in damaged:
        try:
            found = decode_snapshot(attempt)[0]
        except cc.CurveError as refusal:
            assert "damaged" in str(refusal)
        else:
            assert encode(found) == encode(document)
