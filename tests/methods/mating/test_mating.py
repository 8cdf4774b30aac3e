import numpy as np
import pandas as pd
import pytest
from scipy import stats

import shrimpbayes as sb
from shrimpbayes.methods.mating.model import mating_model
from shrimpbayes.priors.distributions import Prior


def test_mating_mortality_holds_the_printed_total(mating, holds):
    assert holds(mating, "M_m", 1.06)
    assert 0.9 < np.median(mating.draws("M_m", "all")) < 1.06
    assert mating.groups == ["all", "1973", "1974", "1975"]
    assert (np.diff(mating.draws("M_m_cumulative", "1974")) >= 0).all()
    assert "October" in mating.verdict()
    assert "assumed to hold 900" in mating.notes[0]
    assert mating.warnings == []


@pytest.mark.once
def test_the_mating_command_recovers_simulated_truth(cli, tmp_path):
    rng = np.random.default_rng(0)
    so_far = np.array([0, 0, 0.1, 0.4, 0.7, 0.8])
    females = rng.binomial(800, 1 / (1 + np.exp(-so_far - rng.normal(0, 0.04, 6))))
    dates = pd.date_range("2020-10-01", periods=6, freq="MS")
    pd.DataFrame({"fecha": dates, "hembras": females, "machos": 800 - females}).to_csv(
        tmp_path / "a.csv", index=False
    )
    assert cli("mating", tmp_path / "a.csv", "--out", tmp_path / "out")[0] == 0
    row = pd.read_csv(tmp_path / "out" / "summary.csv").set_index("parameter").loc["M_m"]
    assert 0.4 < row["lower"] < 0.8 < row["upper"] < 1.2


def test_the_native_density_is_the_stated_model(agrees):
    year = np.repeat([0, 1], 3)
    period = np.tile([0, 1, 2], 2)
    females = np.array([50, 61, 70, 48, 58, 75])
    model = mating_model(year, period, females, np.full(6, 100), Prior("gamma", 1.5, 1.5))

    def log_prior(x):
        total = stats.expon.logpdf(np.exp(x[:, 0]), scale=1.5) + x[:, 0]
        sds = stats.halfnorm.logpdf(np.exp(x[:, 5:8])) + x[:, 5:8]
        normal = stats.norm.logpdf(np.delete(x, [0, 1, 5, 6, 7], axis=1))
        return total + stats.t.logpdf(x[:, 1], 4) + sds.sum(axis=1) + normal.sum(axis=1)

    agrees(model, log_prior)


def test_a_level_sex_ratio_gets_only_an_upper_limit():
    dates = pd.date_range("2020-01-01", periods=6, freq="MS")
    level = pd.DataFrame({"date": dates, "females": [60, 45, 70, 50, 66, 58], "males": 55})
    verdict = sb.mating(level).verdict()
    assert verdict.startswith("These data show no mating mortality")
    assert "would kill" not in verdict
