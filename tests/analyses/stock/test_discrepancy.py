"""The allowance for the model's error, against the prior and the stated SDs."""

import numpy as np
import pytest
from scipy import stats

import shrimpbayes as sb
from shrimpbayes.analyses.stock.model.discrepancy import stock_fishing, stock_growth
from shrimpbayes.analyses.stock.preparation import designs
from shrimpbayes.analyses.stock.settings import LengthSettings


def priors_of(samples, **given):
    return designs(samples, LengthSettings(priors=given))[0]["all"].priors


@pytest.mark.parametrize(
    "given", [{}, {"Linf": (35, 37), "K": (1.4, 1.6)}, {"Linf": "uniform(35,37)", "M": (2, 3)}]
)
def test_draws_from_the_prior_stay_draws_from_the_prior(stock, given):
    both = sb.simulate({"F": stock, "M": stock}, measure="carapace", unit="mm", animals=500)
    priors, rng = priors_of(both, **given), np.random.default_rng(0)
    first, other = priors.draw(rng, 5000), priors.draw(rng, 5000)
    moved = first
    for _ in range(20):
        moved = moved | stock_growth(priors, moved, rng)
    for name in ("Linf", "K", "male_Linf", "male_K"):
        assert np.mean(moved[name] != first[name]) > 0.9
        assert stats.ks_2samp(moved[name], other[name]).pvalue > 0.001


def test_exact_growth_gets_the_stated_error_and_a_fixed_value_none(samples):
    exact = {n: np.full(5000, v) for n, v in {"Linf": 36, "K": 1.5, "Z": 5, "M": 2.4}.items()}
    rng = np.random.default_rng(0)
    moved = stock_growth(priors_of(samples, Linf=(20, 65), K=(0.4, 5)), exact, rng)
    assert np.log([moved["Linf"], moved["K"]]).std(axis=1) == pytest.approx([0.025, 0.06], rel=0.05)
    assert list(stock_growth(priors_of(samples, Linf=36), exact, rng)) == ["K"]


@pytest.mark.parametrize("given", [{}, {"Z": (4.5, 5.5)}, {"Z": "uniform(3,6)", "M": (2, 3)}])
def test_the_error_in_f_leaves_the_prior_as_it_is(samples, given):
    priors, rng = priors_of(samples, **given), np.random.default_rng(0)
    first, other = priors.draw(rng, 5000), priors.draw(rng, 5000)
    moved = first
    for _ in range(100):
        moved = moved | stock_fishing(priors, moved, rng)
    assert np.mean(moved["Z"] != first["Z"]) > 0.99
    assert stats.ks_2samp(moved["Z"], other["Z"]).pvalue > 0.001
    assert stats.ks_2samp(moved["E"], 1 - other["M"] / other["Z"]).pvalue > 0.001


def test_an_exact_f_gets_the_stated_error_and_a_fixed_z_none(samples):
    exact = {n: np.full(5000, v) for n, v in {"Linf": 36, "K": 1.5, "Z": 7, "M": 2.4}.items()}
    rng = np.random.default_rng(0)
    moved = stock_fishing(priors_of(samples), exact, rng)
    assert np.log(moved["F"]).std() == pytest.approx(0.2, rel=0.08)
    assert moved["Z"] - moved["F"] == pytest.approx(2.4)
    assert stock_fishing(priors_of(samples, Z=7), exact, rng) == {}
