"""The advice, on tables whose truth is known."""

import json

import numpy as np
import pytest

import curvecore as cc
from curvecore import progress
from curvecore.advice.adviser import advise_shape
from curvecore.advice.output import advice_json, advice_text
from tests.curvecore.examples import RPN14, along, close, no_warnings

pytestmark = no_warnings
X = np.linspace(-1, 5, 20)
FINE = np.linspace(-1, 5, 601)


def noise(size, count=20, seed=0):
    return np.random.default_rng(seed).normal(0, size, count)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def worst_dip(curve, direction=1):
    y = direction * along(curve, 20_001)[:, 1]
    return (np.maximum.accumulate(y) - y).max()


@pytest.mark.parametrize(
    ("function", "name"),
    [
        (lambda x: 0 * x + 0.1, "a constant"),
        (lambda x: 2 * x + 1, "a straight line"),
        (lambda x: (x - 1.05) ** 2, "a parabola"),
        (lambda x: 3 * np.exp(-x), "an exponential"),
        (lambda x: 3 * x**-0.7, "a power law"),
        (lambda x: np.log(x) - 1, "a logarithm"),
    ],
)
def test_a_simple_law_is_named_and_its_ties_are_said(function, name):
    x = np.linspace(1, 8, 9)
    advice = cc.advise(np.c_[x, function(x)])
    assert advice.name.startswith(name) and advice.exact and advice.noise == 0
    close(cc.y_at(advice.curve, x[1:] - 0.4), function(x[1:] - 0.4), 1e-9)
    assert "look exact" in advice.reason
    assert advice.ties and all(tie in advice.reason for tie in advice.ties)


def test_straight_runs_stay_straight():
    x = np.arange(-4.0, 7)
    close(cc.y_at(cc.advise(np.c_[x, np.abs(x - 1)]).curve, FINE), np.abs(FINE - 1))
    between = cc.advise(np.c_[x, np.abs(x + 1.5)])
    close(cc.y_at(between.curve, FINE), FINE + 1.5)


def test_a_noisy_line_gets_a_line_and_pure_noise_a_constant():
    for seed in range(3):
        advice = cc.advise(np.c_[X, X + noise(0.2, seed=seed)])
        assert advice.name == "a straight line" and not advice.exact
        assert advice.noise == pytest.approx(noise(0.2, seed=seed).std(), rel=0.15)
    assert cc.advise(np.c_[np.arange(50), noise(1, 50, seed=1)]).name == "a constant"


@pytest.mark.parametrize("size", [0, 0.05])
@pytest.mark.parametrize("function", [lambda x: np.sin(1.5 * x), lambda x: 1 / (1 + (x - 2) ** 2)])
def test_it_beats_the_spline_and_its_band_holds_the_truth(function, size):
    points, truth = np.c_[X, function(X) + noise(size)], function(FINE)
    advice = cc.advise(points)
    error, (low, high) = rms(cc.y_at(advice.curve, FINE) - truth), advice.band(FINE)
    assert error < rms(cc.y_at(cc.build("cubic-spline", points, spacing="x"), FINE) - truth)
    assert np.mean((low - 1e-6 <= truth) & (truth <= high + 1e-6)) > 0.85
    assert rms(high - low) / 2 < 8 * error + 1e-5
    assert advice.exact == (size == 0)


@pytest.mark.parametrize("points", [RPN14, np.c_[X, np.tanh(6 * X - 11)], RPN14[[*range(9), 3]]])
def test_clean_monotone_data_gets_a_curve_that_is_monotone_to_the_eye(points):
    advice = cc.advise(points)
    assert advice.monotone and "rise monotonically" in advice.reason
    assert worst_dip(advice.curve) <= 5e-4 * np.ptp(points[:, 1])
    assert not cc.advise(points, monotone=False).monotone


@pytest.mark.parametrize("direction", [1, -1])
def test_a_monotone_curve_can_be_demanded_of_noisy_data(direction):
    advice = cc.advise(np.c_[X, direction * np.tanh(2 * X - 4) + noise(0.1)], monotone=True)
    assert worst_dip(advice.curve, direction) < 1e-9
    assert rms(cc.y_at(advice.curve, FINE) - direction * np.tanh(2 * FINE - 4)) < 0.1


def test_the_user_can_say_that_the_points_are_exact_or_noisy():
    points = np.c_[X, np.sin(X) + noise(0.1)]
    advice = cc.advise(points, exact=True)
    close(cc.y_at(advice.curve, X), points[:, 1], 1e-12)
    close(*advice.band(X), 1e-4)
    assert "exact, as you said" in advice.reason
    smoothed = cc.advise(RPN14, exact=False)
    assert not smoothed.exact and "noisy, as you said" in smoothed.reason


@pytest.mark.parametrize(
    ("points", "weights"),
    [
        (np.c_[X, np.sin(X) + noise(0.05)], None),
        (np.c_[X.round(), np.exp(X.round()) + noise(0.01)][::-1], None),
        (np.c_[X, np.abs(X - 2)][[*range(20), 7]], None),
        (np.c_[X, np.where(np.arange(20) == 9, 50, np.sin(X))], np.arange(20) != 9),
    ],
)
def test_the_spec_is_the_curve_and_survives_a_file(points, weights, tmp_path):
    advice = cc.advise(points, weights=weights)
    shape = cc.Shape.of(points, [advice.spec], mode="function", weights=weights)
    cc.save(cc.Document(shapes=(shape,)), tmp_path / "advised.json")
    close(along(cc.load(tmp_path / "advised.json").shapes[0].build()[0]), along(advice.curve), 0)
    assert not advice.needs_sorting
    if weights is not None:
        close(cc.y_at(advice.curve, FINE), np.sin(FINE), 1e-3)


def test_the_order_of_the_rows_changes_nothing_but_may_need_mending():
    shuffled = np.random.default_rng(0).permutation(RPN14)
    advice, plain = cc.advise(shuffled), cc.advise(RPN14)
    assert advice.reason == plain.reason and advice.needs_sorting and not plain.needs_sorting
    (curve,) = cc.Shape.of(shuffled[advice.order], [advice.spec], mode="function").build()
    close(along(curve), along(plain.curve), 0)
    close(along(advice.curve), along(plain.curve), 0)


@pytest.mark.parametrize(
    ("scale", "shift"),
    [((1e-150, 1e90), (0, 0)), ((1e90, 1e-200), (0, 0)), ((60, 1), (1.7e9, 1e6))],
)
def test_units_and_timestamps_do_not_matter(scale, shift):
    points = np.c_[X, np.sin(X) + noise(0.05)]
    plain, moved = cc.advise(points), cc.advise(points * scale + shift)
    assert moved.name == plain.name
    close((along(moved.curve) - shift) / scale, along(plain.curve), 1e-5)
    assert moved.error / scale[1] == pytest.approx(plain.error, rel=1e-3)


def test_two_or_three_points_are_joined_with_doubt_between_them():
    for points in ([(0, 1), (4, 3)], [(0, 1), (4, 3), (5, 0)]):
        advice = cc.advise(points)
        close(advice.curve(np.array(points)[:, 0]), points)
        low, high = advice.band([2, 9])
        assert high[0] - low[0] > 0.2 and np.isnan(low[1]) and 0 < advice.next_x < 4


def test_the_next_measurement_goes_in_the_gap_or_at_the_step():
    x = np.delete(np.linspace(-1, 5, 31), np.s_[14:21])
    for size in (0, 0.03):
        assert x[13] < cc.advise(np.c_[x, np.sin(2 * x) + noise(size, 24)]).next_x < x[14]
    assert abs(cc.advise(np.c_[X, np.tanh(9 * X - 9)]).next_x - 1) < 0.4


def test_the_reason_text_and_json_use_the_users_names_units_and_dates():
    points = np.c_[1.7e9 + 864_000 * X, np.sin(X) + noise(0.05, seed=1)]
    shape = cc.Shape.of(points, mode="function", labels=("Day", "Level [mm]"), x_is_date=True)
    advice = advise_shape(shape)
    assert advice.reason.startswith("The 20 values of Level look noisy") and " mm" in advice.reason
    assert "near 202" in advice.reason and advice.next_x % 3600 == 0
    assert advice.reason.count(". ") == 1
    text, record = advice_text(shape, advice), json.loads(advice_json(shape, advice))
    assert text.startswith(advice.reason) and advice.spec.scheme not in text.split()
    assert cc.CurveSpec(**record["spec"]) == advice.spec
    assert (record["next_x"], record["ties"]) == (advice.next_x, list(advice.ties))


@pytest.mark.parametrize("size", [0, 0.02])
def test_many_points_hide_neither_a_step_nor_a_spike(size):
    x = np.linspace(-1, 5, 20_000)
    truth = np.sin(x) + np.where(x > 3.21, 1, 0) + np.where(np.arange(len(x)) == 7777, 1, 0)
    advice = cc.advise(np.c_[x, truth + noise(size, len(x))])
    errors = cc.y_at(advice.curve, x) - truth
    assert np.abs(errors).max() <= 8 * size + 1e-12 and rms(errors) <= size / 4 + 1e-12


def test_it_can_be_cancelled():
    def listen(stage, share):
        raise KeyboardInterrupt

    token = progress.listener.set(listen)
    try:
        with pytest.raises(KeyboardInterrupt):
            cc.advise(RPN14)
    finally:
        progress.listener.reset(token)


@pytest.mark.parametrize(
    ("points", "options", "reason"),
    [
        ([], {}, "two points that differ in x"),
        ([(1, 2), (1, 3)], {}, "two points that differ in x"),
        ([(0, 0, 0), (1, 1, 1)], {}, "two columns"),
        ([(0, 0), (1, np.nan)], {}, "finite"),
        ([(0, 0), (1, 1), (1, 2)], {"exact": True}, "more than one y at x = 1"),
        ([(0, 0), (1, 2), (2, 1), (3, 5)], {"exact": True, "monotone": True}, "after x = 1"),
        (RPN14, {"exact": "yes"}, "True, False or None"),
        (RPN14, {"weights": -np.ones(9)}, "point 1 must be zero or more"),
        (RPN14, {"weights": np.ones(3)}, "weights must have shape"),
        (RPN14, {"labels": "xy"}, "two names"),
    ],
)
def test_refusals_say_why(points, options, reason):
    with pytest.raises(cc.CurveError, match=reason):
        cc.advise(points, **options)


def test_a_path_is_refused():
    with pytest.raises(cc.CurveError, match="read as a path"):
        advise_shape(cc.Shape.of(RPN14))


def test_values_that_span_decades_are_right_in_the_small_ones_too():
    def ohms(celsius):
        inverse = 1 / (celsius + 273.15) - 1 / 298.15
        return 1e4 * np.exp(3950 * inverse - 1.2e5 * inverse**2)

    celsius, between = np.arange(-40.0, 126, 5), np.linspace(-40, 125, 999)
    advice = cc.advise([(t, float(f"{ohms(t):.4g}")) for t in celsius])
    assert advice.curve(between)[:, 1] == pytest.approx(ohms(between), rel=1e-3)
    assert advice.spec.options["space"] == "log-y"


DOSES = np.array([1, 3, 10, 30, 100, 300])


def test_repeats_at_log_spaced_doses_get_a_log_curve_and_a_narrow_band():
    responses = [12, 14, 28, 30, 60, 62, 87, 89, 98, 100, 102, 104]
    advice = cc.advise(np.c_[np.repeat(DOSES, 2), responses])
    low, high = advice.band(200)
    assert advice.spec.options["space"] in ("log-x", "log-log")
    assert 94 < low < 102 < high < 109 and advice.error < 3


@pytest.mark.parametrize("spread", [np.geomspace, np.linspace])
def test_repeats_in_any_order_give_a_close_curve_and_an_honest_band(spread):
    def response(x):
        return 5 + 100 / (1 + (60 / x) ** 1.2)

    fine, errors, halves, covered = spread(1, 300, 400), [], [], []
    for repeats in (2, 3, 4, 5):
        x = np.random.default_rng(repeats).permutation(np.repeat(spread(1, 300, 8), repeats))
        advice = cc.advise(np.c_[x, response(x) + noise(2, len(x), seed=repeats)])
        truth, (low, high) = response(fine), advice.band(fine)
        errors.append(cc.y_at(advice.curve, fine) - truth)
        halves.append((high - low) / 2)
        covered.append((low <= truth) & (truth <= high))
    # Closer than one measurement, whose noise is 2.
    assert rms(errors) < 2 and np.mean(covered) > 0.85 and rms(halves) < 5 * rms(errors)


@pytest.mark.parametrize("exact", [None, False])
def test_repeats_at_three_places_show_a_bend(exact):
    advice = cc.advise([(0, 0), (0, 0.1), (1, 4), (1, 4.1), (2, 1), (2, 1.1)], exact=exact)
    close(cc.y_at(advice.curve, [0, 1, 2]), [0.05, 4.05, 1.05], 0.05)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("points", [RPN14, np.c_[np.arange(10), np.arange(10) > 4]])
def test_the_band_of_clean_monotone_data_stays_between_neighbouring_points(points, direction):
    x, y = points[:, 0], direction * points[:, 1]
    low, high = cc.advise(np.c_[x, y]).band(np.linspace(x[:-1], x[1:], 9))
    slack = 5e-4 * np.ptp(y)
    assert (low >= np.minimum(y[:-1], y[1:]) - slack).all()
    assert (high <= np.maximum(y[:-1], y[1:]) + slack).all()
    assert (high - low).max() > 0.05


def thermistor(celsius):
    inverse = 1 / (celsius + 273.15) - 1 / 298.15
    return 47e3 * np.exp(4050 * inverse - 1.2e5 * inverse**2)


@pytest.mark.parametrize("size", [0, 0.02])
def test_errors_over_decades_are_percentages_and_the_band_is_in_proportion(size):
    celsius, fine = np.linspace(-55, 155, 22), np.linspace(-55, 155, 999)
    ohms = [float(f"{r:.4g}") for r in thermistor(celsius) * (1 + noise(size, 22))]
    advice = cc.advise(np.c_[celsius, ohms], labels=("T [°C]", "R [Ω]"))
    truth, y, (low, high) = thermistor(fine), cc.y_at(advice.curve, fine), advice.band(fine)
    assert advice.error_text in advice.reason and "Ω" not in advice.reason
    assert float(advice.error_text.removesuffix("%")) == pytest.approx(
        100 * advice.relative_error, rel=0.05
    )
    assert 1 / 4 < advice.relative_error / rms(y / truth - 1) < 4
    assert (low > 0).all() and (high / low).max() < 1.005 + 15 * size
    assert np.mean((low <= truth) & (truth <= high)) > 0.8


def test_a_proportional_band_keeps_the_digits_of_tiny_values():
    x = np.linspace(0, 60, 13)
    advice = cc.advise(np.c_[x, np.exp(-x)])
    assert advice.relative_error < 1e-8
    assert advice.band(58) == pytest.approx((np.exp(-58),) * 2, rel=1e-7, abs=0)
    assert cc.advise(np.c_[X, np.sin(X)]).relative_error is None


def test_over_decades_the_next_measurement_can_go_among_the_small_values():
    celsius = np.delete(np.linspace(-55, 155, 22), np.s_[15:21])
    advice = cc.advise(np.c_[celsius, thermistor(celsius) * (1 + noise(0.002, 16))])
    assert 85 < advice.next_x < 155


@pytest.mark.parametrize("factor", [1.002, 1.1])
def test_an_advised_process_follows_an_edit(factor):
    celsius, fine = np.linspace(-55, 155, 22), np.linspace(-55, 155, 999)
    points = np.c_[celsius, thermistor(celsius)]
    points[:, 1] *= 1 + 0.1 * np.sin(celsius / 20)
    advice = cc.advise(points)
    assert advice.spec.scheme == "gaussian-process" and "length" not in advice.spec.options
    points[8, 1] *= factor
    (curve,) = cc.Shape.of(points, [advice.spec], mode="function").build()
    assert cc.y_at(curve, celsius) == pytest.approx(points[:, 1], rel=1e-12)
    assert cc.y_at(curve, fine) == pytest.approx(cc.y_at(advice.curve, fine), rel=2 * (factor - 1))


def test_curves_that_follow_noise_are_not_named_as_ties():
    x = np.linspace(0, 30, 22)
    for seed in range(4):
        points = np.c_[x, 20 + 70 * np.exp(-x / 4) + noise(1.5, 22, seed)]
        advice = cc.advise(points)
        assert not advice.exact
        for curve in cc.Shape.of(points, advice.tied_specs, mode="function").build():
            assert rms(cc.y_at(curve, x) - points[:, 1]) > advice.noise / 4


def test_the_summary_is_one_short_line_of_what_and_why():
    noisy = cc.advise(np.c_[X, X + noise(0.2)], labels=("t", "U [V]"))
    assert noisy.summary == (
        f"A straight line: it smooths a scatter of {noisy.noise:.2g} V; "
        f"good to about {noisy.error_text}."
    )
    x = X + 2
    assert cc.advise(np.c_[x, x**-0.5]).summary == "A power law: it meets every point exactly."
    assert "the points show no noise" in cc.advise(np.c_[X, np.sin(X)]).summary
