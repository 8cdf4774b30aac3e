"""The allowance for the model's error, against the prior and the stated SDs."""

import numpy as np
import pytest
from scipy import stats

import shrimpbayes as sb
from shrimpbayes.analyses.stock.model.discrepancy import (
    stock_fishing,
    stock_growth,
    stock_season,
    stock_selectivity,
)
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


@pytest.mark.parametrize(("z", "sd"), [(6.75, 0.025), (9.375, 0.05), (12, 0.075), (30, 0.075)])
def test_the_error_in_growth_rises_where_animals_die_young(samples, z, sd):
    exact = {n: np.full(5000, v) for n, v in {"Linf": 36, "K": 1.5, "Z": z, "M": 2.4}.items()}
    priors = priors_of(samples, Linf=(10, 130), K=(0.1, 20), M=(1, 5))
    moved = stock_growth(priors, exact, np.random.default_rng(0))
    assert np.log(moved["Linf"]).std() == pytest.approx(sd, rel=0.07)


@pytest.mark.parametrize(
    "given",
    [{}, {"C": (0.3, 0.5), "WP": (0.95, 0.05), "L50": (14.7, 15.3)}, {"C": "normal(0.9, 0.2)"}],
)
def test_the_errors_in_the_season_and_l50_leave_the_prior_as_it_is(samples, given):
    priors, rng = priors_of(samples, **given), np.random.default_rng(0)
    first, other = priors.draw(rng, 5000), priors.draw(rng, 5000)
    moved = first
    for _ in range(30):
        moved = moved | stock_season(priors, moved, rng) | stock_selectivity(priors, moved, rng)
    for name in ("C", "WP", "L50"):
        assert np.mean(moved[name] != first[name]) > 0.99
        assert stats.ks_2samp(moved[name], other[name]).pvalue > 0.001


def test_an_exact_season_and_l50_get_the_stated_errors_and_fixed_ones_none(samples):
    exact = {n: np.full(5000, v) for n, v in {"C": 0.5, "WP": 0.995, "L50": 15.0}.items()}
    rng, priors = np.random.default_rng(0), priors_of(samples)
    moved = stock_season(priors, exact, rng) | stock_selectivity(priors, exact, rng)
    assert moved["C"].std() == pytest.approx(0.07, rel=0.05)
    assert stats.circstd(moved["WP"], high=1) == pytest.approx(0.02, rel=0.05)
    assert 0 <= moved["WP"].min() < moved["WP"].max() < 1
    assert np.log(moved["L50"]).std() == pytest.approx(0.01, rel=0.05)
    priors = priors_of(samples, C=0.5, WP=0.995, L50=15)
    moved = stock_season(priors, exact, rng) | stock_selectivity(priors, exact, rng)
    assert all((moved[name] == exact[name]).all() for name in exact)
