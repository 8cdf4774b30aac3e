import numpy as np
import pytest
from scipy.signal import lfilter

from shrimpbayes.sampling.convergence import diagnose


def chains(correlation, draws):
    noise = np.random.default_rng(0).normal(size=(4, draws + 200))
    return lfilter([1], [1, -correlation], noise)[:, 200:]


def test_an_autoregression_is_worth_its_closed_form():
    diagnosis = diagnose(chains(0.6, 20_000))
    assert diagnosis.ess == pytest.approx(80_000 * 0.4 / 1.6, rel=0.05)
    assert diagnosis.shortfall < 1


def test_a_tail_that_is_seldom_visited_has_few_effective_draws():
    values = chains(0, 1000)
    values[0, :150] = 4 + np.abs(values[0, :150])
    assert diagnose(values).ess_tail < 100


def test_chains_that_never_moved_have_not_converged():
    stuck = diagnose(np.repeat(np.arange(4.0)[:, None], 100, axis=1))
    assert stuck.r_hat > 10
    assert stuck.ess < 10
    assert stuck.shortfall > 1
