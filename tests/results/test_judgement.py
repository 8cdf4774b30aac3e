"""Nothing made from a fit is surer than the fit's doubts allow."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shrimpbayes as sb
from shrimpbayes.priors.distributions import soft_range
from shrimpbayes.report.presenting import present
from shrimpbayes.results.estimates import caption
from shrimpbayes.results.learning import learnt_from
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.stock.doubts.length_doubts import beyond_linf, lumpy, solutions_warning

FISHERY_0_3 = Path(__file__).parents[1] / "fixtures" / "release_0_3" / "fishery.nc"
DOUBT = "large animals are missing from the samples"


def sex(rng, f, spread):
    f = f * rng.lognormal(0, spread, 40)
    m = 2 * rng.lognormal(0, spread, 40)
    fixed = {"Linf": 40, "K": 1.5, "C": 0, "L50": 16, "selection_range": 3}
    rates = {"F": f, "M": m, "Z": f + m, "E": f / (f + m), "recruitment": np.full((40, 12), 1 / 12)}
    return rates | {name: np.full(40, value) for name, value in fixed.items()}


@settings(max_examples=15)
@given(
    st.floats(0.2, 8),
    st.floats(0.02, 0.7),
    st.sets(st.sampled_from("FM")),
    st.booleans(),
    st.integers(0, 99),
)
def test_no_verdict_or_advice_is_surer_than_its_doubts(
    faked, renamed, f, spread, doubted, effort, seed
):
    rng = np.random.default_rng(seed)
    details = {"withheld": {group: [DOUBT] for group in doubted}}
    fit = renamed(
        faked(details=details, F=sex(rng, f, spread), M=sex(rng, f, spread)),
        "a",
        warnings=["Mind."],
    )
    if effort:
        fit.record.tables["catches"] = pd.DataFrame({"effort": [1.0, 2.0]})
    for group, line in zip("FM", fit.verdict().splitlines(), strict=False):
        chance = fit.probability("E", above=0.5, group=group)
        assert ("no verdict" in line) == (group in doubted)
        if "probably" in line:
            least = 0.95 if "very" in line else 0.8
            assert (1 - chance if "not over" in line else chance) >= least - 1e-9
            assert ("if the prior for M is right" in line) != effort

    advice = sb.advise(fit)
    comparison = sb.compare(fit)
    advised = advice.choices.query("advised")
    assert (advised["p_above_limit"] >= 0.8).all()
    assert all("Mind." in " ".join(result.warnings) for result in (advice, comparison))
    if doubted:
        assert advice.verdict().startswith(f"No advice, because {DOUBT}")
        assert advised.empty
        assert "%" not in advice.verdict() + comparison.verdict()
        for result in (fit, advice):
            shown = present(result, 0.95)
            assert all(
                DOUBT in text for text in (shown.caption, *(p.caption for p in shown.pictures()))
            )
    else:
        assert ("if the prior for M is right" in advice.verdict()) != effort


def test_a_doubt_follows_a_fit_into_a_split(fit, renamed):
    mating = sb.load(FISHERY_0_3.parents[1] / "release_0_2" / "mating.nc")
    doubted = renamed(mating, "m", details={"withheld": {"all": ["it failed"]}})
    split = sb.split_mortality(fit, doubted)
    assert (
        "Males: no verdict on exploitation, because in the mating fit it failed" in split.verdict()
    )
    assert sb.advise(split).verdict().startswith("No advice")


def test_lengths_alone_never_get_the_credit_for_e(fit, renamed, tmp_path):
    said = "M, F and E come mostly from the data: the data narrowed M's interval by 60%."
    renamed(fit, "as 0.3 saved it", leaning=[], findings=[said], revision=0).save(tmp_path / "a.nc")
    verdict = sb.load(tmp_path / "a.nc").verdict()
    assert "from the data" not in verdict
    assert "lean on the prior for M" in verdict


@pytest.fixture(scope="module")
def lengths():
    return sb.load(FISHERY_0_3.parents[1] / "release_0_4" / "lengths.nc")


def test_data_that_added_nothing_give_no_verdict_and_get_no_credit(lengths, renamed):
    before = lengths.record.arrays["prior"]
    same = learnt_from({"prior": before, "posterior": before}, {})
    fit = renamed(lengths, "a", details={"learnt": same, "withheld": {}})
    chance = float((before["E"].isel(group=0) > 0.5).mean())
    assert "no verdict on exploitation, because the data hardly narrowed" in fit.verdict()
    assert f"is {chance:.0%} by the priors alone" in fit.verdict()
    assert "the data tell Z" not in fit.verdict()
    assert sb.advise(fit).verdict().startswith("No advice")
    assert "not ranked" in sb.compare({"a": fit, "b": fit}).verdict()
    assert "not ranked" not in sb.compare({"a": fit, "b": fit}, parameter="K").verdict()


@pytest.mark.parametrize("l50_given", [False, True])
def test_with_no_sizes_a_verdict_needs_the_users_l50(renamed, l50_given):
    fit = sb.load(FISHERY_0_3.parents[1] / "release_0_4" / "catches.nc")
    settings = fit.settings if l50_given else fit.settings | {"priors": {}}
    details = {"withheld": {}}
    verdict = renamed(fit, "a", settings=settings, details=details).verdict()
    assert ("no size was ever seen" in verdict) != l50_given


@pytest.mark.parametrize(
    ("e", "over_f40", "words"),
    [
        (0.7, 2, "very probably overexploited"),
        (0.7, 0.8, "two measures disagree: E tends to be above 0.5, but F tends to be below F40%"),
        (0.3, 1.2, "two measures disagree: E tends to be below"),
        (0.3, 0.5, "very probably not overexploited"),
    ],
)
def test_e_decides_nothing_against_f40(faked, e, over_f40, words):
    fit = faked(all={"E": np.full(8, e), "F_over_F40": np.full(8, over_f40)})
    assert words in fit.verdict()


def test_nobody_is_told_to_give_what_they_gave(lengths, renamed):
    assert "--prior M" in lengths.verdict()
    given = lengths.settings | {"priors": {"M": {"family": "lognormal", "a": 2, "b": 0.2}}}
    assert "--prior M" not in renamed(lengths, "a", settings=given).verdict()
    solutions = pd.DataFrame({"Linf": [30, 40], "K": [2, 0.9], "Z": [6, 4], "weight": [0.7, 0.3]})
    assert solutions_warning(solutions, ["species", "K"])[0].endswith("know with --broods.")


def test_a_negative_e_is_explained_under_its_table(faked):
    for lowest, explained in ((-0.2, True), (0.1, False)):
        fit = faked(all={"E_classical": np.linspace(lowest, 0.6, 40)})
        assert ("below zero means" in caption(fit.record, 0.95)) == explained


@pytest.mark.parametrize(("sd", "expected"), [(0.4, []), (1.0, [False]), (2.3, [True])])
def test_lumps_far_beyond_their_prior_are_a_bad_fit(sd, expected):
    doubts = lumpy(np.full(8, sd), soft_range(0.1, 0.65), "the histograms")
    assert [bool(doubt.grave) for doubt in doubts] == expected


def test_a_biomass_has_the_unit_of_the_catch():
    fit = sb.load(FISHERY_0_3.parents[1] / "release_0_4" / "fishery.nc")
    assert fit.record.unit("biomass[2021]") == fit.settings["catch_unit"] == "kg"


@pytest.mark.parametrize(
    ("linf", "warned", "grave"), [(29.5, False, False), (28, True, False), (25, True, True)]
)
def test_an_linf_that_many_animals_exceed(linf, warned, grave):
    even = Frequencies(
        np.array(["2021-01-01"], "datetime64[D]"), np.arange(20.0, 31), np.full((1, 10), 50)
    )
    raised = beyond_linf(np.full(4, linf), even, "mm")
    assert (bool(raised), any(doubt.grave for doubt in raised)) == (warned, grave)


def test_a_fit_of_release_0_3_keeps_its_numbers_and_says_what_is_outdated():
    fit = sb.load(FISHERY_0_3)
    pd.testing.assert_frame_equal(
        fit.summary(), pd.read_csv(FISHERY_0_3.with_suffix(".csv")), check_dtype=False, rtol=1e-5
    )
    advice = sb.advise(fit)
    for words in (
        "prior for M that was too high",
        "share one selectivity",
        "parts of years",
        "model's own error",
    ):
        assert words in " ".join(advice.warnings)
    assert "shrimpbayes 0.3.0" in present(fit, 0.95).page([])
    assert "E_through_time" not in [picture.name for picture in present(fit, 0.95).pictures()]


@pytest.mark.parametrize(("last", "fallen"), [(0.2, True), (0.7, False)])
def test_a_low_e_does_not_clear_a_stock_whose_spawners_have_fallen(faked, last, fallen):
    spawners = np.tile([2, 2, 2, 2 * last, 2 * last, 2 * last], (8, 1))
    values = {"E": np.full(8, 0.3), "B_over_B40": spawners}
    said = faked(all=values, axes={"B_over_B40": ("year", list("123456"))}).verdict()
    assert ("not overexploited" not in said) == fallen
    assert ("percent of those of the first three" in said) == fallen
