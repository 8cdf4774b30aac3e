"""Every analysis that takes a prior says when the data rule it out."""

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb

pytestmark = pytest.mark.once
#: ln(750 / 250) is 1.1.
SEXES = pd.DataFrame(
    {
        "date": ["2020-09-15", "2020-10-15", "2020-11-15", "2020-12-15"],
        "females": [500, 600, 700, 750],
        "males": [500, 400, 300, 250],
    }
)
AGES = pd.DataFrame({"age": range(8), "count": (20_000 * np.exp(-np.arange(8.0))).round()})
EFFORT = pd.DataFrame({"effort": range(1, 9), "Z": 2 + np.arange(1, 9) + np.tile([0.1, -0.1], 4)})


@pytest.mark.parametrize(
    ("analysis", "table", "name", "right", "wrong"),
    [
        (sb.mating, SEXES, "M_m", (0.8, 1.4), (0.1, 0.2)),
        (sb.mating, SEXES, "M_m", 1.1, 0.15),
        (sb.catch_curve, AGES, "Z", (0.9, 1.2), (3, 3.2)),
        (sb.effort_curve, EFFORT, "q", (0.9, 1.1), (0.2, 0.22)),
    ],
)
def test_a_prior_that_excludes_the_data(analysis, table, name, right, wrong):
    agreeing, excluding = (analysis(table, priors={name: p}, draws=300) for p in (right, wrong))
    assert not any(f"prior for {name} conflict" in text for text in agreeing.warnings)
    assert f"the data and the prior for {name} conflict" in excluding.verdict()
    assert not any(text.startswith(f"{name} is mostly prior") for text in excluding.warnings)


@pytest.mark.parametrize(("m", "doubted"), [(0.06, False), (2.2, True)])
def test_a_yearly_m_given_for_ten_days(root, published, m, doubted):
    mating = sb.load(root / "tests" / "fixtures" / "release_0_4" / "mating.nc")
    fit = sb.cohort_analysis(
        published / "bohai_cohort.csv", mating, harvest_rate=(0.16, 0.3), natural_mortality=m
    )
    assert ("wrong unit of time" in fit.verdict()) == doubted
    assert ("79.2 per year" in " ".join(fit.warnings)) == doubted


def test_one_growth_curve_for_both_sexes_and_its_assumed_error_are_told(root, monkeypatch):
    monkeypatch.setattr("shrimpbayes.methods.catch_curve.catch_curve.GROWTH_DRAWS", 10)
    file = root / "data" / "simulated" / "barbata_simulated.csv"
    growth = {"Linf": 27.4, "K": 1.5}
    fit = sb.catch_curve(file, measure="carapace", unit="mm", growth=growth, draws=100)
    assert any("Both sexes were given the same growth curve" in text for text in fit.warnings)
    assert any("a 90% range of 0.777 to 2.9" in note for note in fit.notes)  # 1.5 exp(±1.645 × 0.4)
