"""Real fits of simulated stocks."""

import arviz
import numpy as np
import pytest

import shrimpbayes as sb
from shrimpbayes.report.described import methods
from shrimpbayes.report.document import text_of
from shrimpbayes.results.loo import leave_one_out
from shrimpbayes.stock.fitting import sampling
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings

UNITS = {"measure": "carapace", "unit": "mm"}
QUICK = {"draws": 100, "gear": "logistic", "varying_growth": False}


@pytest.fixture(scope="module")
def fitted(samples):
    return sb.assess(samples)


def width(fit, name):
    return np.ptp(np.quantile(fit.draws(name), [0.05, 0.95]))


def test_a_seeded_stock_is_recovered(fitted, stock, holds):
    for name in ("Linf", "K", "C", "WP", "Z", "M", "E", "L50"):
        assert holds(fitted, name, getattr(stock, name), prob=0.99), name
    assert width(fitted, "K") < 0.6 * stock.K
    assert width(fitted, "Z") < 0.6 * stock.Z
    judged = fitted.summary().set_index("parameter").loc[["Linf", "K", "Z", "E"]]
    assert (judged["r_hat"] < 1.01).all()
    assert (judged["ess"] > 400).all()
    assert np.median(fitted.draws("recruitment"), axis=0).argmax() in (2, 3, 4)  # born at 0.3
    assert all(
        words in text_of(methods(fitted, 0.9)) for words in ("nutpie", "centred on the data")
    )
    assert any("needs a water temperature" in note for note in fitted.notes)


@pytest.mark.once
@pytest.mark.usefixtures("brief")
def test_the_same_seed_gives_the_same_draws_on_any_number_of_cores(samples):
    one, two = (sb.assess(samples, cores=cores, **QUICK).draws("K") for cores in (1, 2))
    assert np.array_equal(one, two)


def test_raised_counts_are_fitted_as_the_animals_measured(samples):
    raised = sb.read_lengths(samples.tidy().assign(count=lambda t: t["count"] * 1234.5), **UNITS)
    made, notes, _ = designs(raised, FitSettings())
    assert made["all"].fleet.counts.sum() == pytest.approx(4000, rel=0.15)
    assert any("look raised" in note for note in notes)


def test_arviz_works_on_a_fit_and_agrees_on_leaving_one_out(fitted):
    import matplotlib as mpl

    mpl.use("agg")
    data = fitted.to_arviz()
    assert float(arviz.summary(data, var_names=["K"])["mean"].iloc[0]) == pytest.approx(
        fitted.draws("K").mean(), abs=0.01
    )
    ours = leave_one_out(fitted.tree["log_likelihood"]["counts"].values, fitted.posterior)
    theirs = arviz.loo(data, pointwise=True)
    assert ours["k"].tolist() == pytest.approx(theirs.pareto_k.values.tolist(), abs=0.01)
    pit = arviz.loo_pit(data, **{"y" if hasattr(arviz, "psislw") else "var_names": "mean_length"})
    pit = np.asarray(pit if isinstance(pit, np.ndarray) else pit["mean_length"])
    assert pit.shape == (12,)
    assert 0.2 < pit.mean() < 0.8
    assert arviz.plot_energy(data) is not None


@pytest.mark.once
@pytest.mark.usefixtures("brief")
def test_wrong_and_fixed_priors_are_named_and_loo_prefers_seasons(fitted, samples):
    wrong = sb.assess(samples, seasonal=False, priors={"K": (0.25, 0.35), "M": 2.4}, draws=100)
    assert (wrong.draws("M") == 2.4).all()
    assert all(
        words in " ".join(wrong.warnings) for words in ("prior for K conflict", "M was fixed")
    )
    assert "no verdict" in wrong.verdict()
    assert "overexploited" not in wrong.verdict()
    classical = wrong.tables["classical"].set_index("parameter")["estimate"]
    assert classical["M"] == pytest.approx(0.4603 + 1.4753 * classical["K"])  # not the prior's
    ranking = sb.compare_models({"none": wrong, "seasons": fitted}, refit=False)
    assert ranking["model"].tolist() == ["seasons", "none"]
    assert ranking["difference"][1] < -2 * ranking["se"][1]


@pytest.mark.once
@pytest.mark.usefixtures("brief")
def test_a_refit_agrees_with_a_reliable_importance_estimate(fitted, renamed):
    from shrimpbayes.checks import model_choice as loo

    points = leave_one_out(fitted.tree["log_likelihood"]["counts"].values, fitted.posterior)
    short = renamed(fitted, "short", settings=fitted.settings | {"draws": 100})
    best = points["k"].idxmin()
    exact = loo._refit_unreliable(short, points.assign(k=1.0 * (points.index == best)))
    assert exact["refitted"].sum() == 1
    assert exact["elpd"][best] == pytest.approx(points["elpd"][best], abs=0.7)


@pytest.mark.once
@pytest.mark.usefixtures("brief")
def test_sensitivity_moves_e_against_the_prior_for_m(samples, monkeypatch):
    monkeypatch.setattr(sampling, "STARTS", 12)
    table = sb.sensitivity(sb.assess(samples, **QUICK)).set_index("change")
    assert (
        table.loc["M's prior × 0.7", "median"]
        > table.loc["as fitted", "median"] + 0.05
        > table.loc["M's prior × 1.4", "median"] + 0.1
    )
    assert {"M's prior × 0.34", "M's prior × 3"} <= set(table.index)  # exp(±1.645 × 0.66)
    widths = table["upper"] - table["lower"]
    assert widths["M's prior weaker (power 0.8)"] > widths["M's prior stronger (power 1.25)"]
    assert table.filter(like="without animals", axis=0)["Z"].tolist() == pytest.approx(
        [5, 5], rel=0.3
    )
