import subprocess
import sys
import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

from shrimpbayes.sampling.mixing import effective_size, r_hat, tail_size

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)
    import arviz


def chains(correlation, draws, seed=0):
    noise = np.random.default_rng(seed).normal(size=(4, draws + 200))
    return lfilter([1], [1, -correlation], noise)[:, 200:]


@pytest.mark.parametrize("seed", range(24))
def test_the_numbers_are_those_of_arviz(seed):
    rng = np.random.default_rng(seed)
    values = chains(rng.uniform(-0.5, 0.99), int(rng.integers(50, 600)), seed)
    values[0] = values[0] * rng.choice([1, 3]) + rng.choice([0, 0, 2])
    values = (np.exp, np.round, np.asarray)[seed % 3](values)
    assert effective_size(values) == pytest.approx(float(arviz.ess(values)), rel=0.002)
    assert r_hat(values) == pytest.approx(float(arviz.rhat(values)), rel=1e-6)
    tails = [arviz.ess(1.0 * (values <= end)) for end in np.quantile(values, [0.05, 0.95])]
    assert tail_size(values) == pytest.approx(float(min(tails)), rel=0.002)


def test_an_autoregression_is_worth_its_closed_form():
    assert effective_size(chains(0.6, 20_000)) == pytest.approx(80_000 * 0.4 / 1.6, rel=0.05)


def test_chains_that_never_moved_have_not_converged():
    stuck = np.repeat(np.arange(4.0)[:, None], 100, axis=1)
    assert r_hat(stuck) > 10
    assert effective_size(stuck) < 10


def test_the_sampler_loads_without_arviz_which_still_works_afterwards():
    program = """
import sys
import shrimpbayes.sampling.compat
assert not [name for name in sys.modules if name.startswith("arviz")]
import arviz
held = getattr(sys.modules["nutpie.sample"], "arviz", arviz)
assert held.from_dict is arviz.from_dict
"""
    subprocess.run([sys.executable, "-c", program], check=True)
