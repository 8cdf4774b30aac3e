"""ArviZ's summary, trace plot and predictive checks, on every kind of fit."""

import arviz
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import shrimpbayes as sb

mpl.use("agg")
FEW = {"draws": 100}
OLD_ARVIZ = hasattr(arviz, "psislw")


@pytest.fixture(scope="module")
def mating(published):
    return sb.mating(published / "bohai_sex_ratio.csv", sample_size=900, **FEW)


@pytest.fixture(scope="module")
def decline(published):
    return sb.decline(published / "bohai_monthly_catch.csv", time_unit="ten-days", **FEW)


@pytest.fixture
def fit_of(published, mating, decline, long_fishery):
    ages = pd.DataFrame({"age": range(1, 9), "count": [40, 300, 420, 260, 150, 80, 45, 20]})
    effort = pd.DataFrame({"effort": [1, 2, 3, 4, 5], "Z": [1.2, 1.5, 2.1, 2.2, 2.8]})
    return {
        "lengths": lambda: long_fishery,
        "mating": lambda: mating,
        "decline": lambda: decline,
        "catch curve": lambda: sb.catch_curve(ages, time_unit="month", **FEW),
        "effort": lambda: sb.effort_curve(effort, **FEW),
        "biometrics": lambda: sb.biometrics(published / "hormoz_sex_counts.csv", **FEW),
        "split": lambda: sb.split_mortality(decline, mating),
        "cohort": lambda: sb.cohort_analysis(
            published / "bohai_cohort.csv", mating, harvest_rate=(0.16, 0.3), **FEW
        ),
        "published": lambda: sb.published(Linf=50, K=1.5, Z=5, measure="carapace", unit="mm"),
    }


#: For each kind, a parameter and what was observed.
KINDS = {
    "lengths": ("K", ["length", "mean_length", "catch"]),
    "mating": ("M_m", ["females"]),
    "decline": ("Z", ["index"]),
    "catch curve": ("Z", ["counts"]),
    "effort": ("M", ["linear"]),
    "biometrics": ("female_share", ["females"]),
    "split": ("M", []),
    "cohort": ("N_end", []),
    "published": ("M", []),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", KINDS)
def test_arviz_takes_every_kind(fit_of, kind):
    fit = fit_of[kind]()
    name, observed = KINDS[kind]
    data = fit.to_arviz()
    summary = arviz.summary(data, var_names=[name])
    assert float(summary["mean"].iloc[0]) == pytest.approx(
        fit.draws(name, fit.groups[0]).mean(), rel=0.05
    )
    assert arviz.plot_trace(data, var_names=[name]) is not None
    assert np.isfinite(data["prior"][name]).all()
    for group in ("prior", "posterior") if observed else ():
        predicted = data[f"{group}_predictive"]
        for each in observed:
            assert predicted[each].shape[2:] == data["observed_data"][each].shape
            assert np.isfinite(predicted[each]).all()
        if OLD_ARVIZ:
            arviz.plot_ppc(data, group=group, var_names=observed[:1], num_pp_samples=5)
        else:
            arviz.plot_ppc_dist(
                data, group=f"{group}_predictive", var_names=observed[:1], num_samples=5
            )
    plt.close("all")


@pytest.mark.filterwarnings("ignore")
def test_periods_are_a_dimension_and_the_flat_names_are_still_there(mating):
    data = mating.to_arviz()
    old = "M_m_period_1973_late Sep"
    assert data["posterior"]["M_m_period"].shape == (4, 100, 4, 8)
    assert not [label for label in arviz.summary(data).index if "_1973" in str(label)]
    expected = mating.draws("M_m_period[late Sep]", "1973")
    assert data["posterior"][old].values.ravel() == pytest.approx(expected)
    assert len(arviz.summary(mating.to_arviz(flat=True), var_names=[old])) == 1


def test_prior_draws_follow_the_stated_priors(mating, decline):
    total = mating.tree["prior"]["M_m"].sel(group="all").values.ravel()
    assert stats.kstest(total, stats.expon(scale=1.5).cdf).pvalue > 0.001
    between = decline.tree["prior"]["Z_sd"].sel(group="F").values.ravel()
    assert stats.kstest(between, stats.halfnorm(scale=25 / 36 / 6).cdf).pvalue > 0.001
