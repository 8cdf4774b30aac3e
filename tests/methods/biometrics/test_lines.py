"""Lines between measures, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from shrimpbayes.methods.biometrics.lines import sample_sums
from shrimpbayes.methods.biometrics.model import biometrics_model
from shrimpbayes.sampling.small import sample_small


def drawn(sample, x, y):
    sums = sample_sums(sample, x, y, np.ones(len(x)))
    values = sample_small(biometrics_model([sums]), ["slope"], 600, 0)[0]
    return values["intercept"].ravel(), values["slope"].ravel()


def test_animals_caught_one_by_one_give_the_usual_regression():
    rng = np.random.default_rng(1)
    x = rng.uniform(10, 40, 300)
    y = 8 + 4.4 * x + rng.normal(0, 3, 300)
    usual = stats.linregress(x, y)
    intercept, slope = drawn(np.arange(300), x, y)
    assert slope.mean() == pytest.approx(usual.slope, abs=0.1 * usual.stderr)
    assert slope.std() == pytest.approx(usual.stderr, rel=0.05)
    assert intercept.std() == pytest.approx(usual.intercept_stderr, rel=0.05)


def test_large_hauls_that_differ_count_as_one_observation_each():
    rng = np.random.default_rng(2)
    hauls = 40
    levels = rng.normal(100, 2, hauls)
    slopes = rng.normal(4, 0.2, hauls)
    haul = np.repeat(np.arange(hauls), 2000)
    x = np.tile(np.linspace(-10, 10, 2000), hauls)
    y = levels[haul] + slopes[haul] * x + rng.normal(0, 1, len(x))
    for draws, by_haul in zip(drawn(haul, x, y), (levels, slopes), strict=True):
        assert draws.mean() == pytest.approx(by_haul.mean(), abs=0.1 * stats.sem(by_haul))
        assert draws.std() == pytest.approx(stats.sem(by_haul), rel=0.06)


@settings(max_examples=4)
@given(st.floats(-20, 20), st.floats(0.5, 6), st.integers(1, 12))
def test_a_column_worked_out_by_formula_gives_that_formula(a, b, samples):
    x = np.linspace(10, 40, 60)
    intercept, slope = drawn(np.arange(60) % samples, x, a + b * x)
    assert np.median(intercept) == pytest.approx(a, abs=0.01)
    assert np.median(slope) == pytest.approx(b, abs=0.001)
