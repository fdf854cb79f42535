"""The Gaussian process, against kriging written out with dense matrices."""

import numpy as np
import pytest
from scipy import special, stats

import curvecore as cc
from curvecore.schemes.fitting.data import Samples
from curvecore.schemes.gaussian_process.likelihood import tuned
from curvecore.schemes.gaussian_process.posterior import Posterior
from curvecore.schemes.gaussian_process.sites import Sites
from tests.curvecore.examples import along, close, graph, no_warnings

pytestmark = no_warnings


def matern(order):
    def kernel(r):
        z = np.sqrt(2 * order) * np.maximum(r, 1e-12)
        return 2 ** (1 - order) / special.gamma(order) * z**order * special.kv(order, z)

    return kernel


KERNELS = {
    "matern-3/2": matern(1.5),
    "matern-5/2": matern(2.5),
    "rational-quadratic": lambda r: 2 / (2 + r**2),
    "squared-exponential": lambda r: np.exp(-(r**2) / 2),
}


def process(points, **options):
    return cc.build("gaussian-process", points, spacing="x", **options)


def wave(count, noise, seed=0):
    x = np.linspace(0, 6, count)
    return np.c_[x, np.sin(2 * x) + np.random.default_rng(seed).normal(0, noise, count)]


def covariance(kernel, scales, one, other):
    length, _, amplitude = scales
    return amplitude**2 * KERNELS[kernel](np.abs(one[:, None] - other) / length)


@pytest.mark.parametrize("kernel", KERNELS)
def test_mean_and_band_are_those_of_universal_kriging(kernel):
    points, weights, at = wave(14, 0.1), np.linspace(0.5, 3, 14), np.linspace(0, 6, 50)
    curve = process(points, kernel=kernel, length=1.1, noise=0.1, weights=weights)
    (x, y), scales = points.T, curve.fit.coefficients
    matrix = covariance(kernel, scales, x, x) + np.diag(0.1**2 / weights)
    system = np.block([[matrix, np.vander(x, 2)], [np.vander(x, 2).T, np.zeros((2, 2))]])
    right = np.vstack([covariance(kernel, scales, x, at), np.vander(at, 2).T])
    shares = np.linalg.solve(system, right)
    mean, deviation = y @ shares[:14], np.sqrt(scales[2] ** 2 - (shares * right).sum(axis=0))
    close(cc.y_at(curve, at), mean, 1e-5)
    half = stats.t.ppf(0.975, 12) * deviation
    close(curve.fit.band(at), (mean - half, mean + half), 1e-7)


def test_the_automatic_values_maximise_the_restricted_likelihood():
    points = np.vstack([wave(25, 0.1), wave(25, 0.1, seed=1)[::4]])
    (x, y), found = points.T, process(points).fit.coefficients
    contrasts = np.linalg.svd(np.vander(x, 2))[0][:, 2:]

    def likelihood(scales):
        matrix = covariance("matern-5/2", scales, x, x) + scales[1] ** 2 * np.eye(len(x))
        return stats.multivariate_normal(cov=contrasts.T @ matrix @ contrasts).logpdf(y @ contrasts)

    for factors in (*(1 + np.eye(3) / 2), *(1 - np.eye(3) / 3)):
        assert likelihood(found * factors) < likelihood(found)


def test_closed_form_leave_one_out_is_what_refitting_gives():
    def sites(points):
        x, y = points.T
        return Sites.of(Samples(x, y[:, None], np.ones(len(x)), 0, 6, False, True))

    points = wave(12, 0.1)
    whole, rest = sites(points), sites(np.delete(points, 5, axis=0))
    tuning = tuned(whole, "matern-5/2", 0.2, 0.1)
    predicted = Posterior(rest, "matern-5/2", tuning).mean(points[5:6, 0] / 6)[0, 0]
    miss = whole.size * Posterior(whole, "matern-5/2", tuning).left_out[5, 0]
    close(miss, points[5, 1] - rest.centre[0] - rest.size * predicted)


@pytest.mark.parametrize("options", [{"spacing": "x"}, {"closed": True}])
@pytest.mark.parametrize("noise", [0, 0.1])
def test_the_reported_values_rebuild_the_same_curve(options, noise):
    points = wave(30, noise)
    curve = cc.build("gaussian-process", points, **options)
    chosen = {name: curve.options[name] for name in ("length", "noise")}
    close(along(cc.build("gaussian-process", points, **options, **chosen)), along(curve), 0)


def test_exact_points_are_met_and_noise_is_measured():
    exact = process(wave(20, 0), kernel="squared-exponential")
    x = np.linspace(0, 6, 200)
    assert exact.options["noise"] == 0
    close(exact(exact.params), exact.points, 1e-14)
    close(cc.y_at(exact, x), np.sin(2 * x), 1e-4)
    close(cc.y_at(process(graph(0), noise=0), graph(0)[:, 0]), graph(0)[:, 1], 1e-14)
    assert process(wave(150, 0.1)).options["noise"] == pytest.approx(0.1, rel=0.15)


def test_a_closed_path_finds_the_circle_under_its_noise():
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    points = np.c_[np.cos(angles), np.sin(angles)] + np.random.default_rng(0).normal(
        0, 0.05, (60, 2)
    )
    curve = cc.build("gaussian-process", points, closed=True, spacing="uniform")
    close(np.hypot(*along(curve).T), 1, 0.05)
    with pytest.raises(cc.CurveError, match="band needs a function"):
        curve.fit.band(0.0)


def test_very_many_points_are_pooled_and_it_says_so():
    curve = process(wave(100_000, 0.1), kernel="squared-exponential")
    x = np.linspace(0, 6, 200)
    close(cc.y_at(curve, x), np.sin(2 * x), 0.01)
    assert curve.options["noise"] == pytest.approx(0.1, rel=0.03)
    assert "1,000 means" in curve.fit.notes[0]


def test_what_cannot_be_done_is_said():
    assert (
        "cannot reach"
        in process(graph(0), kernel="squared-exponential", length=99, noise=0).fit.notes[0]
    )
    with pytest.raises(cc.CurveError, match="length must be above zero"):
        process(graph(0), length=0)
    with pytest.raises(cc.CurveError, match="2 points that differ"):
        process(graph(0), weights=np.arange(9) == 3)


@pytest.mark.parametrize("kernel", ["rational-quadratic", "squared-exponential"])
@pytest.mark.parametrize("move", [2e-3, 0.1])
def test_with_no_noise_the_automatic_length_reaches_a_point_that_was_moved(kernel, move):
    x = np.linspace(0, 9, 30)
    y = np.sin(x) + np.where(np.arange(30) == 10, move, 0)
    curve = cc.build("gaussian-process", np.c_[x, y], spacing="x", kernel=kernel, noise=0)
    assert cc.y_at(curve, x) == pytest.approx(y, abs=1e-12) and not curve.fit.notes
    between = np.linspace(0, 9, 500)
    assert cc.y_at(curve, between) == pytest.approx(np.sin(between), abs=2 * move)
