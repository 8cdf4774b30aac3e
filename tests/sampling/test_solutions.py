"""The search, the weights and the mixing, on posteriors whose answers are known."""

import threading

import numba
import numpy as np
import pytest
from scipy import signal, stats

from shrimpbayes.native.decorators import DENSITY
from shrimpbayes.sampling.chains import Plan, steady_chain
from shrimpbayes.sampling.compat import smooth_weights
from shrimpbayes.sampling.convergence import diagnose
from shrimpbayes.sampling.evidence import log_evidence
from shrimpbayes.sampling.metric import fitted_shape
from shrimpbayes.sampling.mixture import Mixture, allocate
from shrimpbayes.sampling.regions import Region
from shrimpbayes.sampling.search import start_search
from shrimpbayes.sampling.solutions import sample_solutions
from shrimpbayes.sampling.strata import shortfalls
from shrimpbayes.sampling.target import Target
from shrimpbayes.sampling.threads import Stop, workers
from shrimpbayes.sampling.weights import robust_weights


@numba.cfunc(DENSITY)
def two_humps(size, x, gradient, value, data):
    """70% in a normal of SD 1 at zero, and 30% in a narrower, higher one at data[0] on one axis."""
    wide = np.log(0.7)
    narrow = np.log(0.3) - size * np.log(0.6)
    for i in range(size):
        wide -= x[i] ** 2 / 2
        narrow -= ((x[i] - data[0] * (i == 0)) / 0.6) ** 2 / 2
    value[0] = np.logaddexp(wide, narrow)
    share = np.exp(narrow - value[0])
    for i in range(size):
        gradient[i] = -(1 - share) * x[i] - share * (x[i] - data[0] * (i == 0)) / 0.36
    return 0


def nothing(points):
    return np.empty((len(points), 0))


@pytest.mark.parametrize(("gap", "solutions"), [(14, 2), (2.5, 1)])
def test_separate_solutions_are_weighed_and_overlapping_ones_counted_once(gap, solutions):
    data = np.array([float(gap)])
    rng = np.random.default_rng(0)
    target = Target(
        two_humps.address, data, 4, np.arange(4), lambda x: [x[..., 0]], lambda x: x[:, 0], nothing
    )
    with workers() as pool:
        peaks = start_search(target, rng.normal(size=(20, 4)) * [gap, 0.3, 0.3, 0.3], pool)()
        mixture = sample_solutions(target, peaks, pool, rng, 500, lambda text: None)
    first = mixture.points[..., 0]
    assert len(mixture.weights) == solutions
    beyond = 0.7 * stats.norm.sf(gap / 2) + 0.3 * stats.norm.sf(-gap / 2 / 0.6)
    assert np.mean(mixture.mix(first) > gap / 2) == pytest.approx(beyond, abs=0.05)
    assert diagnose(mixture.mix(first))[1] < 1.01


def test_the_bridge_finds_the_integral_of_a_skewed_density():
    rng = np.random.default_rng(0)
    points = np.log(rng.gamma(2, size=(2000, 20)))

    # Each coordinate's exp(2x - e^x) integrates to Γ(2) = 1.
    def density(x):
        return 5 + (2 * x - np.exp(x)).sum(axis=1)

    draws = points, density(points), 2 - np.exp(points)
    assert log_evidence(density, draws, np.eye(20), rng) == pytest.approx(5, abs=0.1)


def test_the_shape_of_a_normal_is_found_from_few_draws():
    rng = np.random.default_rng(0)
    root = np.eye(6) + 0.3 * rng.normal(size=(6, 6))
    covariance = root.T @ root
    points = 3 + rng.normal(size=(300, 6)) @ root
    shape = fitted_shape(points, (3 - points) @ np.linalg.inv(covariance), np.eye(6))
    assert shape.axes.T @ shape.axes == pytest.approx(covariance, abs=0.06)
    assert shape.centre == pytest.approx(3, abs=0.01)


def test_a_steady_chain_moves_along_the_axes_that_it_is_given():
    """Its start has slopes from 0.01 to 2, by which nutpie would scale the axes if left alone."""
    data = np.array([1e3])
    start = np.geomspace(0.01, 2, 30)
    target = Target(two_humps.address, data, 30, np.arange(1), nothing, nothing, nothing)
    plan = Plan(Region.whole(30), start, np.eye(30), draws=1500, seed=1)
    chain = steady_chain(target, plan, threading.Event(), step=0.4)
    # The leapfrog's energy error in d dimensions has an SD of at most step² √d / 4, or 0.22.
    assert 0.88 < chain.stats[:, 2].mean() < 0.98
    assert chain.points.std(axis=0) == pytest.approx(1, abs=0.12)
    assert max(np.corrcoef(x[1:], x[:-1])[0, 1] for x in chain.points.T) < 0.3


@pytest.mark.parametrize(("weight", "short"), [(0.3, True), (0.004, False)])
def test_a_slow_region_must_run_on_only_if_its_weight_lets_it_matter(weight, short):
    """An AR(1) of 0.97 has 2,000 · 0.03 / 1.97, or 30, effective draws."""
    rng = np.random.default_rng(0)
    weights = np.array([1 - weight, weight])
    values = rng.normal(size=(2, 4, 500))
    values[1] = signal.lfilter([np.sqrt(1 - 0.97**2)], [1, -0.97], values[1])
    source = allocate(weights, 500)
    mixture = Mixture(values, weights, source, values, np.zeros(2, int), values)
    fast, slow = shortfalls(mixture, [values])
    assert fast < 1
    assert (slow > 1) == short


def test_smoothed_weights_move_a_normal_by_the_known_amount():
    x = np.random.default_rng(0).normal(size=4000)
    weights, k = smooth_weights(0.5 * x)
    assert weights @ x == pytest.approx(0.5, abs=0.06)
    assert k < 0.5 < smooth_weights(2 * x**2)[1]


@numba.cfunc(DENSITY)
def banana(size, x, gradient, value, data):
    """x[0] is normal with SD 0.7, and x[1] normal with SD 0.1 about its square."""
    off = (x[1] - x[0] ** 2) / 0.1
    value[0] = -0.5 * ((x[0] / 0.7) ** 2 + off**2)
    gradient[0] = -x[0] / 0.49 + 20 * off * x[0]
    gradient[1] = -10 * off
    return 0


@pytest.mark.parametrize("refit", [False, True])
def test_straightening_a_ridge_leaves_the_posterior_as_it_was(refit):
    """So does a start from the draws of another posterior, here a narrower one beside it."""
    rng = np.random.default_rng(0)

    def watched(x):
        return [x[..., 0], x[..., 1]]

    target = Target(
        banana.address,
        np.zeros(1),
        2,
        np.arange(2),
        watched,
        lambda x: 0 * x[:, 0],
        nothing,
        ridge=0,
    )
    with workers() as pool:
        peaks = start_search(target, rng.normal(size=(4, 2)), pool)()
        trial = rng.normal([0.3, 0.1], [0.3, 0.2], (400, 2)) if refit else None
        mixture = sample_solutions(target, peaks, pool, rng, 1000, lambda text: None, trial=trial)
    x, y = mixture.mix(mixture.points).reshape(-1, 2).T
    assert np.quantile(x, [0.05, 0.5, 0.95]) == pytest.approx([-1.151, 0, 1.151], abs=0.1)
    assert (y - x**2).std() == pytest.approx(0.1, rel=0.06)


def test_a_rival_keeps_weight_unless_the_samples_agree():
    def weight(by_sample):
        parts = np.array([by_sample, np.zeros(len(by_sample))])
        rng = np.random.default_rng(0)
        return robust_weights(np.array([6.0, 0]), parts, np.arange(2), rng)[1]

    assert weight(np.full(100, 0.06)) == pytest.approx(1 / (1 + np.exp(6)))
    # A lead of 6 with a standard error of 10 over the samples, and the logistic's own SD of 1.8.
    split = weight(0.06 + np.tile([1, -1], 50))
    assert split == pytest.approx(stats.norm.cdf(-6 / np.hypot(10, 1.8)), abs=0.03)


def test_native_code_never_gets_a_vector_of_the_wrong_length():
    target = Target(two_humps.address, np.ones(1), 4, np.arange(1), nothing, nothing, nothing)
    for call in (
        lambda: target.evaluate(np.zeros((2, 3))),
        lambda: target.maximise(np.zeros(5), 10),
        lambda: target.whitened(np.zeros(3), np.eye(3)),
        lambda: target.whitened(np.zeros(4), np.eye(4)[:3]),
    ):
        with pytest.raises(ValueError, match="4 coordinates"):
            call()


def test_a_search_ends_when_it_is_told_to_stop():
    target = Target(banana.address, np.zeros(1), 2, np.arange(2), nothing, nothing, nothing)
    stop = Stop()
    stop.set()
    stopped, whole, one_step = (np.array([3.0, -4.0]) for _ in range(3))
    assert (
        target.maximise(stopped, 500, stop)
        == target.maximise(one_step, 1)
        < target.maximise(whole, 500)
    )


def test_a_long_search_tells_how_far_it_has_come(monkeypatch):
    monkeypatch.setattr("shrimpbayes.sampling.search._QUIET_SECONDS", -1)
    target = Target(
        banana.address, np.zeros(1), 2, np.arange(2), nothing, lambda x: x[:, 0], nothing
    )
    told = []
    with workers() as pool:
        start_search(target, np.ones((2, 2)), pool, told.append)()
    assert told == [f"searched from {done} of 2 starting points" for done in (1, 2)]


def test_weights_whose_largest_are_all_equal_are_kept_and_not_trusted():
    weights, k = smooth_weights(np.log(np.repeat([1.0, 3.0], 200)))
    assert weights == pytest.approx(np.repeat([1.0, 3.0], 200) / 800)
    assert k > 0.7
