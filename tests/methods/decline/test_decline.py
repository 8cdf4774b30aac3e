import numpy as np
import pandas as pd
import pytest
from scipy import stats

import shrimpbayes as sb
from shrimpbayes.methods.decline.model import Index, decline_model


def test_catches_hold_the_printed_z(catches, holds):
    assert holds(catches, "Z", 0.25, "F")
    assert holds(catches, "Z", 0.34, "M")
    assert catches.tables["classical"].query("group == 'M'")[
        "estimate"
    ].mean() * 3 == pytest.approx(1.02, abs=0.005)
    assert catches.warnings == []


@pytest.mark.once
def test_recaptures_recover_z_and_a_rising_index_is_called_out(holds, tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "release": release,
            "sex": sex,
            "half_month": t,
            "recaptured": rng.poisson(start * np.exp(-z * t)),
        }
        for release in "abc"
        for sex, start, z in (("F", 200, 0.7), ("M", 5, -0.3))
        for t in range(1, 8)
    )
    fit = sb.decline(table, time_unit="month")
    assert holds(fit, "Z", 1.4, "F")
    assert holds(fit, "Z", -0.6, "M")
    assert [warning[:38] for warning in fit.warnings] == ["Males: The index does not clearly fall"]
    sb.write_results(fit, tmp_path)
    assert "negative binomial" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("counts", [False, True])
def test_the_native_density_is_the_stated_model(agrees, counts):
    series = np.repeat([0, 1, 2], 3)
    time = np.tile([0.0, 1, 2], 3)
    value = np.array([90.0, 41, 22, 70, 30, 9, 80, 25, 11])
    partner = np.array([-1] * 6 + [0, 1, 2])
    index = Index(
        np.array([0, 0, 1]), np.array([-1, -1, 0]), series, time, value, partner, time < 9
    )

    def log_prior(x):
        between = (stats.halfnorm.logpdf(np.exp(x[:, 2:4])) + x[:, 2:4]).sum(axis=1)
        normal = stats.norm.logpdf(np.delete(x[:, :-2], [2, 3], axis=1)).sum(axis=1)
        return between + normal + stats.logistic.logpdf(x[:, -2:]).sum(axis=1)

    agrees(decline_model(index, counts, 2.0), log_prior)


def test_the_sexes_difference_is_as_sure_as_pairing_by_year_makes_it(catches):
    """The study gave its last four years one set of sex ratios, which counts once."""
    assert any("1977, 1978, 1979 repeat" in note for note in catches.notes)
    slopes = catches.tables["classical"].pivot(
        index="parameter", columns="group", values="estimate"
    )
    paired = stats.ttest_rel(slopes["M"][:7], slopes["F"][:7]).confidence_interval()
    gap = catches.draws("Z", "M") - catches.draws("Z", "F")
    assert np.quantile(gap, [0.025, 0.975]) == pytest.approx(list(paired), abs=0.012)
