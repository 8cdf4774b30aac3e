import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import shrimpbayes as sb
from shrimpbayes.priors.distributions import Prior, parse_prior
from shrimpbayes.priors.lengths import parse_priors
from shrimpbayes.priors.natural_mortality import choose_formula, total_length_line
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings


@given(st.floats(0.05, 0.6), st.floats(0.05, 0.35))
@pytest.mark.parametrize("name", ["K", "C"])
def test_a_range_holds_nine_tenths(name, low, width):
    prior = parse_prior(name, f"{low}:{low + width}")
    assert prior.quantile(np.array([0.05, 0.95])) == pytest.approx([low, low + width], abs=1e-3)


def test_a_range_for_wp_may_pass_new_year():
    draws = parse_prior("WP", (0.9, 0.2)).draw(np.random.default_rng(0), 20_000)
    assert np.mean((draws > 0.9) | (draws < 0.2)) == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize(
    "frozen",
    [
        stats.lognorm(0.3, scale=1.2),
        stats.gamma(9, scale=0.2),
        stats.uniform(1, 2),
        stats.norm(3, 0.3),
    ],
)
def test_scipy_distributions_keep_their_quantiles(frozen):
    shares = np.array([0.1, 0.5, 0.99])
    assert parse_prior("K", frozen).quantile(shares) == pytest.approx(frozen.ppf(shares))


@pytest.mark.parametrize(
    ("priors", "words"),
    [
        ({"k": 1}, "Did you mean K"),
        ({"K": (2, 1)}, "smaller to a larger"),
        ({"K": "fast"}, "cannot read"),
        ({"K": "nan"}, "not a valid"),
        ({"C": 2}, "between 0 and 1"),
        ({"WP": 11}, "fraction of the year"),
        ({"M": 0}, "zero"),
        ({"Z": "cauchy(1,2)"}, "Unknown distribution"),
    ],
)
def test_bad_priors(priors, words):
    with pytest.raises(sb.InputError, match=words):
        parse_priors(priors)


def test_z_must_have_room_above_m(samples):
    with pytest.raises(sb.InputError, match="Z must lie above M"):
        designs(samples, FitSettings(priors={"Z": 2, "M": 3}))


def test_pauly_gets_total_length_in_cm_or_is_not_used():
    # M. barbata females: Pauly's M is 2.69, and Srinath's 2.673.
    for unit, linf in (("mm", 27.4), ("cm", 2.74)):
        formula = choose_formula(linf, total_length_line("carapace", unit, (7.5678, 4.4194)), 23)
        assert formula.classical(linf, 1.5) == pytest.approx(2.69, abs=0.005)
        # In the fish of Then et al. the formulas' mean runs 1.8 times too high.
        assert formula.centre(linf, 1.5) == pytest.approx(np.sqrt(2.69 * 2.673) / 1.8, rel=0.01)
        assert formula.error == 0.85
    for line, temperature, why in (
        (total_length_line("carapace", "mm", None), 23, "total length"),
        (total_length_line("total", "cm", None), None, "temperature"),
        (total_length_line("total", "mm", None), 23, "under 5 cm"),
    ):
        formula = choose_formula(27.4, line, temperature)
        assert why in formula.source
        assert formula.classical(27.4, 1.5) == pytest.approx(2.673, abs=0.001)


def test_the_age_grid_follows_the_prior_for_k(samples):
    slow, fast = (
        designs(samples, FitSettings(priors={"K": k}))[0]["all"] for k in ((0.3, 0.6), (2, 4))
    )
    assert slow.grid.youth > fast.grid.youth
    assert slow.grid.per_year < fast.grid.per_year


def test_prior_predictive_draws_follow_the_users_priors(samples):
    drawn = sb.prior_predictive(samples, priors={"K": (1.0, 2.0), "C": 0.5}, draws=1000)
    assert np.quantile(drawn["K"], [0.05, 0.95]) == pytest.approx([1, 2], abs=0.1)
    assert (drawn["C"] == 0.5).all()
    assert (drawn["Z"] > drawn["M"]).all()
    assert (drawn["counts"].sum(["date", "length"]) == 4000).all()


def test_the_males_priors_move_with_the_females_and_stay_as_wide(stock):
    both = sb.simulate({"F": stock, "M": stock}, measure="carapace", unit="mm", animals=600)
    for stated, least, most in (({}, 0.7, 0.9), ({"K": (1, 2)}, -0.05, 0.05)):
        priors = designs(both, FitSettings(priors=stated))[0]["all"].priors
        drawn = priors.draw(np.random.default_rng(0), 8000)
        females, males = np.log(drawn["K"]), np.log(drawn["male_K"])
        assert least < np.corrcoef(females, males)[0, 1] < most
        assert males.std() == pytest.approx(females.std(), rel=0.06)


@pytest.mark.parametrize("prior", [{"Linf": 20}, {"Linf": (300, 400)}, {"L50": (40, 45)}])
def test_a_prior_that_the_lengths_rule_out_is_stopped_before_sampling(samples, prior):
    with pytest.raises(sb.InputError, match=f"prior for {next(iter(prior))}"):
        designs(samples, FitSettings(priors=prior))


def test_log_densities_are_scipys():
    values = np.array([0.01, 0.9, 1.3, 40.0])
    assert Prior("lognormal", 1.2, 0.3).log_density(values) == pytest.approx(
        stats.lognorm(0.3, 0, 1.2).logpdf(values)
    )
    assert Prior("logt", 1.2, 0.3).log_density(values) == pytest.approx(
        stats.t(5, np.log(1.2), 0.3).logpdf(np.log(values)) - np.log(values)
    )
