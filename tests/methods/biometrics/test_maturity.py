import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import expit

import shrimpbayes as sb

pytestmark = pytest.mark.once
UNITS = {"measure": "carapace", "unit": "mm"}


def staged(samples, middle=22.0, every=1):
    rng = np.random.default_rng(0)
    tidy = samples.tidy()
    rows = tidy.loc[tidy.index.repeat(tidy["count"].astype(int)), ["date", "length"]][::every]
    mature = rng.random(len(rows)) < expit((rows["length"] - middle) / 1.6)
    stage = np.where(
        mature, rng.choice(["III", "IV"], len(rows)), rng.choice(["I", "II"], len(rows))
    )
    return rows.assign(stage=stage), mature.to_numpy()


def test_the_ogive_against_plain_logistic_regression(samples):
    table, mature = staged(samples, every=4)
    read = sb.read_lengths(table, **UNITS)
    with pytest.raises(sb.InputError, match="--mature-stage"):
        sb.biometrics(read)

    def deviance(values):
        odds = (table["length"].to_numpy() - values[0]) / values[1]
        return np.sum(np.logaddexp(0, odds) - mature * odds)

    middle, scale = minimize(deviance, [20, 2], method="Nelder-Mead").x
    fit = sb.biometrics(read, mature_stages=["III", "IV"], draws=200)
    assert np.median(fit.draws("maturity")) == pytest.approx(middle, abs=0.2)
    assert np.median(fit.draws("maturity_range")) == pytest.approx(scale * np.log(9), rel=0.06)


def test_undated_animals_with_a_body_mass():
    length = np.linspace(15, 40, 60).round(1)
    noise = np.random.default_rng(0).lognormal(0, 0.03, 60)
    table = pd.DataFrame({"length": length, "Body mass (g)": (0.001 * length**3 * noise).round(2)})
    fit = sb.biometrics(sb.read_lengths(table, undated=True, **UNITS), draws=200)
    assert np.median(fit.draws("weight_b")) == pytest.approx(3, abs=0.06)
    assert not any("1 July" in note for note in fit.notes)


def test_the_error_of_a_staged_maturity_reaches_spr(samples, unsampled):
    read = sb.read_lengths(staged(samples)[0], **UNITS)
    with unsampled(spread=0):
        fit = sb.assess(read, mature_stages=["III", "IV"])
        unclear = sb.assess(read)
    assert np.median(fit.draws("maturity")) == pytest.approx(22, abs=0.5)
    assert np.corrcoef(fit.draws("maturity"), fit.draws("SPR"))[0, 1] < -0.9
    assert fit.draws("SPR").std() < unclear.draws("SPR").std() / 3
    assert any("were not used" in note for note in unclear.notes)
