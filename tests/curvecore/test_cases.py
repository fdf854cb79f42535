"""Values from exact arithmetic or other libraries, and counts from exact root isolation."""

import json
from pathlib import Path

import numpy as np
import pytest

import curvecore as cc


def cases(name):
    lines = (Path(__file__).parents[1] / "cases" / name).read_text().splitlines()
    return [
        pytest.param(case, id=f"{number}-{case['scheme']}")
        for number, case in enumerate(map(json.loads, lines), 1)
    ]


@pytest.mark.parametrize("case", cases("values.jsonl"))
def test_values(case):
    curve = cc.build(case["scheme"], case["points"], **case["options"])
    expected = np.array(case["values"])
    error = np.abs(curve(case["t"]) - expected).max(axis=1)
    assert (error <= 1e-10 * np.maximum(10, np.abs(expected).max(axis=1))).all()


@pytest.mark.parametrize("case", cases("crossings.jsonl"))
def test_crossings(case):
    curve = cc.build(case["scheme"], case["points"], **case["options"])
    hits = cc.crossings(curve, cc.Line(*case["line"]))
    assert (hits.crossings, hits.touches) == (case["crossings"], case["touches"])
