"""The schema and the manual page say what the code does."""

import json
import re
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import curvecore as cc
from curvecore.formats.json.document import decode, encode

DOCS = Path(__file__).parents[3] / "docs"
SCHEMA = json.loads((DOCS / "batten.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)
MISSING = object()


def test_saved_and_exported_files_meet_the_schema(everything, saved):
    Draft202012Validator.check_schema(SCHEMA)
    files = [encode(everything), encode(everything, geometry=True), encode(cc.Document())]
    for content in (*files, *(path.read_bytes() for path in saved.iterdir())):
        assert not list(VALIDATOR.iter_errors(json.loads(content)))


def test_the_schemas_rule_for_a_scheme_lists_its_options():
    rules = SCHEMA["$defs"]["curve"]["allOf"]
    assert rules
    for rule in rules:
        scheme = cc.SCHEMES[rule["if"]["properties"]["scheme"]["const"]]
        listed = rule["then"]["properties"]["options"]["properties"]
        assert set(listed) == {option.name for option in scheme.options if not option.from_shape}


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("format", "other"),
        ("version", MISSING),
        ("version", 4),
        ("colour", 1),
        ("view/grid", "yes"),
        ("probes/0/end", [1, 2, 3]),
        ("probes/1/normal", MISSING),
        ("shapes/0/points", MISSING),
        ("shapes/0/points/0/0", None),
        ("shapes/0/points/0/0", "1"),
        ("shapes/0/points/0/0", True),
        ("shapes/0/points/0/0", 1e101),
        ("shapes/0/excluded/0", "no"),
        ("shapes/0/mode", "polar"),
        ("shapes/0/curves/0/scheme", 7),
        ("shapes/0/curves/0/options/degree", 3),
        ("shapes/0/curves/1/options/degree", 0),
        ("shapes/0/curves/1/options/knots/0", "0"),
        ("shapes/0/curves/1/options/weights", [1]),
        ("shapes/1/closed", True),
        ("shapes/1/source/count", 1),
        ("shapes/2/lattice/kind", "mesh"),
        ("cells/0/corners", [[0, 0], [1, 1]]),
        ("surfaces/0/samples/0", [1, 2]),
        ("surfaces/0/size", [0, 4]),
    ],
)
def test_the_schema_and_the_reader_refuse_alike(saved, place, value):
    record = holder = json.loads((saved / "everything.json").read_text())
    *path, key = (int(step) if step.isdigit() else step for step in place.split("/"))
    for step in path:
        holder = holder[step]
    holder[key] = value
    if value is MISSING:
        del holder[key]
    assert not VALIDATOR.is_valid(record)
    with pytest.raises(cc.CurveError):
        decode(json.dumps(record))


def test_broken_geometry_does_not_meet_the_schema(saved):
    record = json.loads(encode(cc.load(saved / "shapes.json"), geometry=True))
    del record["shapes"][0]["curves"][0]["geometry"]["breaks"]
    assert not VALIDATOR.is_valid(record)


def test_the_manuals_example_document_opens():
    (text,) = re.findall(r"```json\n(.*?)```", (DOCS / "files.md").read_text("utf-8"), re.DOTALL)
    assert VALIDATOR.is_valid(json.loads(text))
    assert len(decode(text).shapes[0].build()) == 2
