"""Catch, effort, both sexes and tags in one fit."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.report.described import methods
from shrimpbayes.report.document import text_of
from shrimpbayes.samples.lengths import no_lengths
from shrimpbayes.stock.doubts.assumptions import part_years
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.parts.catches import weight_power

UNITS = {"measure": "carapace", "unit": "mm"}
FEMALES = sb.Stock(Linf=36, K=1.5, M=2.4, F=4, L50=15, selection_range=3)
MALES = replace(FEMALES, Linf=30, K=1.7, mating_season="10:11", M_m=0.8)
EFFORT = np.tile([9, 6, 0, 0, 0, 14, 22, 24, 16, 8, 5, 7], 2) * np.repeat([0.5, 1], 12)
WEIGHT = (0.0012, 2.9)
QUICK = {"seasonal": False, "gear": "logistic", "varying_growth": False, "draws": 100}


@pytest.fixture(scope="module")
def simulated():
    stocks = {"F": FEMALES, "M": MALES}
    return sb.simulate(stocks, effort=EFFORT, length_weight=WEIGHT, class_width=2, **UNITS)


@pytest.fixture(scope="module")
def fitted(simulated):
    known = {"catch": simulated.catch, "length_weight": WEIGHT, "mating_season": "10:11"}
    return sb.assess(simulated, **known, **QUICK)


def test_effort_tells_m_from_f_and_the_sexes_tell_mating(fitted, holds, renamed):
    for group, truth in (("F", FEMALES), ("M", MALES)):
        for name in ("Linf", "K", "Z", "M", "E"):
            assert holds(fitted, name, getattr(truth, name), group, 0.99), (group, name)
    assert holds(fitted, "M_m", 0.8, "M", 0.99)
    assert np.ptp(np.quantile(fitted.draws("E", "F"), [0.05, 0.95])) < 0.4
    z, f, m, mating = (fitted.draws(name, "M") for name in ("Z", "F", "M", "M_m"))
    assert z == pytest.approx(f + m + mating)
    rise = fitted.draws("F[2021]", "F") / fitted.draws("F[2020]", "F")
    assert np.median(rise) == pytest.approx(2, rel=0.25)
    trusted = renamed(fitted, "a", details={"withheld": {}})
    assert "narrowed M's interval" in trusted.verdict()


def test_only_whole_years_are_given(simulated):
    late = simulated.catch[6:]  # from July of the year before the lengths
    settings = {"catch": late, "length_weight": WEIGHT}
    (design,) = designs(simulated, FitSettings.of(settings))[0].values()
    assert design.years.labels == ["2021"]
    assert "leave out July 2020 to December 2020" in part_years(design)[0]
    (design,) = designs(simulated, FitSettings.of(settings | {"year_starts": 7}))[0].values()
    assert design.years.labels == ["2020/21"]


def test_the_plain_f_is_a_whole_years(fitted):
    assert fitted.draws("F", "F") == pytest.approx(fitted.draws("F[2021]", "F"), rel=1e-3)
    assert "means over January 2021 to December 2021" in fitted.verdict()


def test_fit_and_advice_agree_on_the_status(fitted):
    spr = fitted.draws("SPR", "F")
    assert np.mean((spr < 0.4) == (fitted.draws("F_over_F40", "F") > 1)) > 0.99
    assert sb.advise(fitted).draws.query("group == 'F'")["SPR"].to_numpy() == pytest.approx(
        spr, rel=0.01
    )
    assert sb.compare({"a": fitted, "b": fitted}, parameter="SPR").draws.shape[1] == 2


@pytest.mark.once
def test_the_rest_of_the_package_takes_such_a_fit(fitted, written, tmp_path):
    assert {
        "catches",
        "F_through_time",
        "E_through_time",
        "sex_ratio",
        "spawners",
        "biomass",
        "against_M",
    } <= {n.removesuffix("_F") for n in written(fitted, tmp_path)}
    again = sb.load(tmp_path)
    assert again.summary().equals(fitted.summary())
    assert {"biomass[2021]", "recruits[2021]"} <= set(again.summary()["parameter"])
    assert all(
        words in text_of(methods(again, 0.9)) for words in ("recorded effort", "mating season")
    )
    assert sb.compare(again).pairs["p_greater"][0] > 0.9  # the males have more ways to die
    assert "close 03-01, open 06-01" in set(sb.advise(again).scenarios["scenario"])


@pytest.fixture
def tags():
    rng = np.random.default_rng(0)
    first = rng.uniform(14, 28, 80)
    days = rng.integers(40, 200, 80)
    grown = (36 - first) * (1 - np.exp(-1.5 * days / 365)) * rng.lognormal(0, 0.1, 80)
    released = pd.Timestamp("2021-02-01")
    tags = pd.DataFrame({"release date": released, "release length": first})
    tags["recapture date"] = released + pd.to_timedelta(days, "D")
    tags["recapture length"] = first + grown + rng.normal(0, 0.4, 80)
    return tags


def test_with_catches_alone_a_species_keeps_its_range_and_loses_its_long_tails(simulated):
    settings = FitSettings.of({"catch": simulated.catch, "species": "Penaeus esculentus"})
    published = settings.taxon.growth(None, "carapace", "mm")[1]
    used = designs(no_lengths("carapace", "mm", "catches"), settings)[0]["all"].priors["K"]
    for share in (0.05, 0.95):
        assert used.quantile(share) == pytest.approx(published.quantile(share), rel=1e-3)
    assert used.quantile(0.9999) < published.quantile(0.9999) / 3


@pytest.mark.once
@pytest.mark.usefixtures("brief")
def test_with_no_lengths_growth_far_from_its_prior_gets_no_verdict(simulated, tags):
    priors = {"Linf": (34, 38), "K": (0.5, 0.7), "L50": (13, 17)}
    fit = sb.assess(catch=simulated.catch, tags=tags, priors=priors, **UNITS, **QUICK)
    assert "the prior for K conflict" in fit.verdict()
    assert not any("L50 is mostly prior" in warning for warning in fit.warnings)


@pytest.mark.once
def test_catches_alone_with_tags(simulated, tags, holds):
    priors = {"Linf": (28, 48), "K": (0.6, 3), "L50": (13, 17)}
    fit = sb.assess(
        catch=simulated.catch, tags=tags, length_weight=WEIGHT, priors=priors, **UNITS, **QUICK
    )
    year = (fit.draws("Linf") - 20) * (1 - np.exp(-fit.draws("K")))
    assert np.median(year) == pytest.approx(16 * (1 - np.exp(-1.5)), rel=0.1)
    assert holds(fit, "M", 2.4)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda t: t.assign(month=t["month"].str.replace("202", "201")), {}, "misses the lengths"),
        (lambda t: t.assign(effort=t["effort"].shift(fill_value=1)), {}, "catch but no effort"),
        (lambda t: t.assign(**{"catch (kg)": np.sign(t["effort"]) / 1e3}), {}, "--catch-unit"),
        (lambda t: t, {"length_weight": (1.2, 2.9)}, "must give grams"),
        (lambda t: t, {"closed_season": "3:5"}, "gives the effort"),
        (lambda t: t, {"mating_season": "10:11", "separate_sexes": True}, "fitted together"),
    ],
)
def test_records_that_cannot_be_right(simulated, change, options, words):
    with pytest.raises(sb.InputError, match=words):
        sb.assess(simulated, catch=change(simulated.catch), **{"length_weight": WEIGHT} | options)


@pytest.mark.parametrize(("heading", "power"), [("cpue (kg/h)", 2.9), ("number per tow", 0)])
def test_an_index_is_fitted_in_its_own_kind(simulated, heading, power):
    index = simulated.catch[["month"]].assign(**{heading: 5.0})
    settings = FitSettings(catch=index, length_weight=WEIGHT)
    restored = FitSettings.restored(settings.stored(), settings.stored_tables())
    design = designs(simulated, restored)[0]["all"]
    assert weight_power(design, design.fleet) == power
