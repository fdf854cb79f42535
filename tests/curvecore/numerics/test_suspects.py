"""Wrong points are named with their cause, and sound tables are left alone."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.document.corrections import correct_suspects, exclude_suspects
from curvecore.numerics.suspects import Suspect, suspects
from curvecore.reports.suspects import suspects_of, suspects_sentence
from tests.curvecore.examples import no_warnings

pytestmark = no_warnings

X = np.linspace(0, 10, 41)
NOISE = np.random.default_rng(0).normal(size=41)
COOLING = (20 + 70 * np.exp(-X / 3) + 0.5 * NOISE).round(2)


def spoilt(changes, y=COOLING):
    y = y.copy()
    y[list(changes)] = list(changes.values())
    return np.column_stack([X, y])


def rows(points, **options):
    return [suspect.row for suspect in suspects(points, **options)]


def test_each_cause_is_told():
    slips = {5: COOLING[5] * 10, 12: -999, 20: 0, 26: -COOLING[26], 31: 47, 36: COOLING[36] / 100}
    found = [suspects(spoilt({row: y})) for row, y in slips.items()]
    assert found == [
        [Suspect(5, "a slipped decimal point", pytest.approx(COOLING[5]))],
        [Suspect(12, "a code for “missing”")],
        [Suspect(20, "a code for “missing”")],
        [Suspect(26, "a wrong sign", COOLING[26])],
        [Suspect(31, "far off")],
        [Suspect(36, "a slipped decimal point", pytest.approx(COOLING[36]))],
    ]


@pytest.mark.parametrize(
    "changes",
    [
        {10: 400, 11: 390},
        {10: 400, 12: 0},
        {0: 0, 1: 0},
        {10: 1e6, 14: 80},
        dict.fromkeys(range(15, 30), -9999),
        dict.fromkeys(range(33, 41), 9.9e37),
    ],
)
def test_one_wrong_point_hides_no_other(changes):
    assert rows(spoilt(changes)) == list(changes)


SOUND = {
    "step": np.where(X > 4, 9, 1) + 0.01 * NOISE,
    "corner": np.abs(X - 3.1),
    "peak": np.exp(-2.77 * ((X - 5) / 0.75) ** 2) + 0.002 * NOISE,
    "pole": 1 / (X + 0.03),
    "root": np.sqrt(X),
    "decades": np.exp(3 * X),
    "constant": np.full(41, 0.1),
    "zeros": np.zeros(41),
    "line": X / 3,
    "flicker": 0.00489 * (200 + (X == 4)),
    "passing 999": 979 + 4 * X,
    "switched on": np.where(X > 3, 5 + 0.1 * NOISE, 0),
    "rain": np.where(NOISE > 0.6, 30 * NOISE, 0).round(1),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_table_has_none(name):
    assert rows(np.column_stack([X, SOUND[name]])) == []


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (np.arange(9) / 10, [0, 0, 0, 0, 0.01, 0.1, 1, 10, 100]),
        ([0, 6, 39, 49, 68, 84, 100], [-100, -61.5, -4.33, -1.94, -0.446, -0.117, -0.0335]),
        ([0, 7, 16, 19, 41, 82, 100], [0.00193, 0.0106, 0.053, 0.0873, 0.798, 0.0734, 0.00193]),
        ([1.35, 1.5, 2, 3, 4, 6, 10], [3600, 200, 5, 0.8, 0.3, 0.1, 0.02]),
    ],
    ids=["diode", "decay", "hump", "fuse"],
)
def test_a_short_table_over_decades_is_sound(x, y):
    assert rows(np.column_stack([x, y])) == []


def test_a_misprint_in_an_exact_table_is_found_though_it_keeps_the_order():
    assert rows(spoilt({28: 49.9}, X**2)) == [28]


def test_rows_may_be_shuffled_repeated_dated_or_tiny():
    order = np.random.default_rng(1).permutation(41)
    assert order[rows(spoilt({7: 5})[order])].tolist() == [7]
    assert rows(spoilt({7: 5}) * (86400, 1e-200) + (1.7e9, 0)) == [7]
    levels = np.repeat([1, 2, 4, 8, 16.0], 8)
    for wrong in (0, 11, 23, 39):
        y = 10 * levels + 0.2 * NOISE[:40]
        assert rows(np.column_stack([levels, y])) == []
        y[wrong] += 6
        assert rows(np.column_stack([levels, y])) == [wrong]


def test_repeats_that_are_sorted_by_y_are_sound():
    x = np.repeat(np.arange(5.0), 20)
    for seed in range(10):
        y = x + np.sort(np.random.default_rng(seed).normal(size=(5, 20))).ravel()
        assert rows(np.column_stack([x, y])) == []


def test_an_end_is_sound_beyond_a_gap_or_when_it_was_read_twice():
    x = np.r_[0, X[10:]]
    assert rows(np.column_stack([x, np.sin(0.6 * x) + 0.01 * NOISE[:32]])) == []
    x = np.repeat(np.arange(12.0), 2)
    assert rows(np.column_stack([x, np.sqrt(x) + 0.01 * NOISE[:24]])) == []


def test_a_point_may_stray_as_far_as_its_error_or_weight_allows():
    points = spoilt({20: 40})
    assert rows(points) == rows(points, sigma=0.5) == rows(points, sigma=1e-3) == [20]
    assert rows(points, sigma=np.where(X == 5, 8, 0.5)) == rows(points, sigma=8) == []
    assert rows(points, weights=np.where(X == 5, 0.004, 1)) == rows(points, weights=X != 5) == []


def test_short_and_bad_tables():
    assert all(rows(spoilt({1: 500})[:count]) == [] for count in range(6))
    for options in ({"sigma": 0}, {"sigma": [1, 2]}, {"weights": -X}):
        with pytest.raises(cc.CurveError, match=next(iter(options))):
            suspects(spoilt({}), **options)
    with pytest.raises(cc.CurveError, match="an x and a y"):
        suspects(np.ones((9, 3)))


def test_a_shape_is_told_of_its_suspects_and_mended():
    points = spoilt({5: 661.4, 12: -999, 20: 0, 30: 0})
    shape = cc.Shape.of(points, mode="function", excluded=X == 5, pinned=X == 7.5)
    found = suspects_of(shape)
    assert suspects_sentence(found) == (
        "Points 6 (a slipped decimal point, likely 66.14) and 13 (a code for “missing”) look wrong."
    )
    assert np.flatnonzero(exclude_suspects(shape, found).excluded).tolist() == [5, 12, 20]
    mended = correct_suspects(shape, found)
    assert mended.points[5, 1] == 66.14 and np.flatnonzero(mended.excluded).tolist() == [12, 20]
    assert suspects_of(mended) == suspects_of(cc.Shape.of(points)) == []
