from dataclasses import replace

import numpy as np
import pytest

import shrimpbayes as sb

UNITS = {"measure": "carapace", "unit": "mm"}


@pytest.fixture(scope="module")
def animals(stock):
    rng = np.random.default_rng(0)
    table = sb.simulate(
        {"F": stock, "M": replace(stock, Linf=30, L50=13)},
        animals={"F": 1200, "M": 800},
        class_width=0.1,
        **UNITS,
    ).tidy()
    table = (
        table.loc[table.index.repeat(table["count"].astype(int))]
        .drop(columns="count")
        .reset_index(drop=True)
    )
    table["weight"] = (
        0.0012
        * table["length"] ** np.where(table["sex"] == "F", 2.9, 2.7)
        * rng.lognormal(0, 0.08, len(table))
    )
    table["TL (cm)"] = (8 + 4.4 * table["length"] + rng.normal(0, 2, len(table))) / 10
    return table


def test_biometrics(animals, holds, tmp_path, written):
    fit = sb.biometrics(sb.read_lengths(animals, **UNITS), recruit_length={"F": 18})
    for name, value, group in (
        ("weight_b", 2.9, "F"),
        ("weight_b", 2.7, "M"),
        ("weight_a", 0.0012, "F"),
        ("tl_slope", 4.4, "M"),
        ("tl_intercept", 8, "F"),
        ("female_share", 0.6, "all"),
    ):
        assert holds(fit, name, value, group, 0.99), name
    females = animals[animals["sex"] == "F"]
    assert holds(fit, "mean_length", females["length"].mean(), "F")
    assert holds(
        fit,
        "recruit_share[2021-09]",
        (females[females["date"] == "2021-09-15"]["length"] < 18).mean(),
        "F",
        0.5,
    )
    assert fit.probability("weight_b", below=3, group="M") == 1
    assert len(fit.tables["sex_ratio"]) == 12
    assert written(fit, tmp_path) == {
        "length_weight",
        "length_total",
        "female_share_month",
        "histograms",
        "recruit_share",
    }


@pytest.mark.once
@pytest.mark.usefixtures("brief")
def test_an_assessment_uses_weights_and_total_lengths_unasked(animals):
    fit = sb.assess(
        sb.read_lengths(animals, where={"sex": "F"}, **UNITS), temperature=25, draws=100
    )
    linf = fit.draws("Linf")
    assert fit.draws("Winf") == pytest.approx(0.0012 * linf**2.9, rel=0.06)
    assert fit.draws("TLinf") == pytest.approx(0.8 + 0.44 * linf, rel=0.02)
    assert (fit.draws("t0") < 0).all()
    assert any("geometric mean" in note for note in fit.notes)
