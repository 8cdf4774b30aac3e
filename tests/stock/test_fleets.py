"""Surveys, grades, several fleets and yearly records."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shrimpbayes as sb
from shrimpbayes.biology.selectivity import selection
from shrimpbayes.per_recruit.cohorts import Regime, per_recruit
from shrimpbayes.reading.grades import UnusableGradesError, landings_by_grade
from shrimpbayes.report.presenting import present
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.sampling.threads import workers
from shrimpbayes.stock.doubts.disagreement import impossible_catchability, rates_apart
from shrimpbayes.stock.fitting import sampling
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.job import blank_samples, read_job
from shrimpbayes.stock.inputs.saved_fits import stored_designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.spec.layout import layout_of
from shrimpbayes.stock.spec.parts.fishing import effort_by_interval

UNITS = {"measure": "carapace", "unit": "mm"}
WEIGHT = (0.0012, 2.9)
STOCK = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=21, selection_range=3, recruitment_sd=0.2)
EFFORT = np.tile([9, 6, 3, 2, 3, 6, 10, 14, 16, 15, 13, 11], 2)
NET = sb.Gear(L50=9, selection_range=2, q=0.5, cv=0.1)
INSHORE = sb.Gear(L50=12, selection_range=2, D50=21, F=1.5, effort=tuple(np.roll(EFFORT, 6)))


def made(**options):
    return sb.simulate(STOCK, effort=EFFORT, length_weight=WEIGHT, **UNITS, **options)


@pytest.fixture(scope="module")
def fishery():
    return made(fleets={"inshore": INSHORE}, survey=NET, catch_sd=0.1, class_width=1.5)


def design_of(samples, **settings):
    stocks, notes, _ = designs(samples, FitSettings(**{"length_weight": WEIGHT} | settings))
    return stocks["all"], " ".join(notes)


@pytest.mark.once
def test_two_fleets_and_a_survey_give_back_their_own_values(fishery, holds, tmp_path):
    fit = sb.assess(
        fishery,
        catch=fishery.catch,
        survey=fishery.survey,
        survey_lengths=fishery.survey_lengths,
        length_weight=WEIGHT,
        seasonal=False,
        priors={"survey_q": (0.4, 0.62)},
        draws=200,
    )
    # The two arms of the inshore fleet peak at the second factor.
    inshore = 1.5 * selection(np.linspace(0, 36, 999), 12, 2, 21, 0.15 * 36).max()
    true = {
        "F[main]": 2.6,
        "F[inshore]": inshore,
        "L50[main]": 21,
        "L50[inshore]": 12,
        "survey_L50": 9,
    }
    for name, value in true.items():
        assert holds(fit, name, value, prob=0.99), name
        assert np.median(fit.draws(name)) == pytest.approx(
            value, rel=0.08 if "L50" in name else 0.3
        )
    assert (fit.draws("F") <= fit.draws("F[main]") + fit.draws("F[inshore]") + 1e-9).all()
    assert not any("disagree" in warning for warning in fit.warnings)
    fit.save(tmp_path / "fit.nc")
    again = sb.load(tmp_path / "fit.nc")
    assert [fleet.name for fleet in stored_designs(again)["all"].fleets] == [
        "main",
        "inshore",
        "survey",
    ]
    assert "The 2 fleets (main, inshore)" in present(again, 0.9).page([])
    assert len(sb.plots.sources(again).figure.axes) == 12
    gains = sb.advise(again, effort=[0.5]).fleets.set_index(["scenario", "fleet"])["median"]
    assert (
        gains["effort of inshore × 0.5", "inshore"] < 1 < gains["effort of inshore × 0.5", "main"]
    )


def test_a_column_of_fleets_in_both_files_needs_no_option(fishery, tmp_path):
    fishery.tidy().rename(columns={"group": "Fleet"}).to_csv(tmp_path / "a.csv", index=False)
    samples, settings = read_job(tmp_path / "a.csv", UNITS | {"catch": fishery.catch})
    fleets = designs(samples, settings)[0]["all"].fleets
    assert {fleet.name: fleet.counts.sum() for fleet in fleets} == {"main": 3000, "inshore": 3000}
    landed = fishery.catch.groupby("fleet")["catch (kg)"].sum()
    assert [fleet.periods["catch"].sum() for fleet in fleets] == list(landed[["main", "inshore"]])


def test_fleets_that_no_sizes_tell_apart_are_added_up(fishery):
    pooled = sb.read_lengths(fishery.tidy().drop(columns="group"), **UNITS)
    design, notes = design_of(pooled, catch=fishery.catch)
    assert design.fleet.periods["catch"].sum() == fishery.catch["catch (kg)"].sum()
    assert "no sizes tell the fleets apart" in notes


def test_the_survey_does_not_lend_its_net_to_the_fleet(fishery):
    lengths = sb.read_lengths(fishery.survey_lengths, **UNITS)
    catch = fishery.catch.query("fleet == 'main'")
    settings = FitSettings(catch=catch, survey_lengths=lengths)
    stocks, notes, _ = designs(blank_samples(settings), settings)
    assert stocks["all"].priors["L50"].source.startswith("assumed")
    assert stocks["all"].priors["survey_L50"].source.startswith("weak")
    assert any("L50 was assumed" in note for note in notes)


def grade_table(labels, unit="lb"):
    rows = [
        (month, label, 10.0 * (i + 1))
        for month in ("2021-01", "2021-02")
        for i, label in enumerate(labels)
    ]
    return pd.DataFrame(rows, columns=["month", f"count per {unit}", "catch (kg)"])


def test_grades_become_the_weights_of_whole_animals():
    grades = landings_by_grade(
        sb.read_catch(grade_table(["U/15", "16/20", "26/30", "31+"]), heads_off=1.6)
    )
    # 21/25 is missing, so none of it was landed.
    assert grades.grams[1:-1] == pytest.approx(1.6 * 453.59237 / np.array([30.5, 25.5, 20.5, 15.5]))
    assert grades.landed[0] == pytest.approx(1.6 * np.array([40, 30, 0, 20, 10]))
    with pytest.raises(UnusableGradesError, match="overlap"):
        landings_by_grade(sb.read_catch(grade_table(["U/15", "16/25", "21/30"])))


@given(st.lists(st.integers(2, 60), min_size=2, max_size=7))
def test_no_landings_are_lost_among_the_grades(steps):
    ends = np.cumsum(steps) + 5
    labels = [
        f"U{ends[0]}",
        *(f"{a + 1}/{b}" for a, b in pairwise(ends)),
        f"{ends[-1] + 1}+",
    ]
    table = grade_table(labels, "kg")
    grades = landings_by_grade(sb.read_catch(table))
    assert grades.landed.sum() == table["catch (kg)"].sum()
    assert (np.diff(grades.grams) > 0).all()


def test_simulated_grades_hold_the_whole_catch():
    whole, sorted_ = (made(catch_sd=0, grades=grades).catch for grades in ((), (40, 60, 90)))
    assert sorted_.groupby("month")["catch (kg)"].sum().to_numpy() == pytest.approx(
        whole["catch (kg)"], abs=3
    )


def test_lengths_by_year_need_growth_and_are_pooled_over_it():
    table = made(dates=[f"{y}-{m}-15" for y in (2020, 2021) for m in (3, 9, 12)]).tidy()
    yearly = sb.read_lengths(table.assign(year=table.pop("date").dt.year), **UNITS)
    with pytest.raises(sb.InputError, match="--tags, --species, or --prior"):
        design_of(yearly)
    design, _ = design_of(yearly, priors={"Linf": (33, 39), "K": (1.2, 1.8)})
    samples, times, weights = design.fleet.sampling
    assert np.bincount(samples, weights) == pytest.approx([1, 1])
    assert np.bincount(samples, weights * times) == pytest.approx([2020.5, 2021.5], abs=0.01)
    assert design.years.labels == ["2020", "2021"]


def test_each_year_of_landings_has_its_own_f_and_the_stated_season():
    yearly = made(yearly=True)
    design, _ = design_of(yearly, catch=yearly.catch, closed_season="6:7")
    steps = design.fishing(design.fleet).deviation_basis
    months = design.time.middles + design.time.origin
    assert (steps.argmax(axis=1) == (months > 2021)).all()
    edges = design.time.breaks % 1
    shut = (edges[:-1] > 5.01 / 12) & (edges[1:] < 6.95 / 12) & (edges[1:] > edges[:-1])
    assert shut.any()
    assert effort_by_interval(design, design.fleet)[shut] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"survey": None}, "needs --survey"),
        ({"catch": None}, "needs both"),
        (
            {"survey": pd.DataFrame({"date": ["2021-02-15", "2021-08-15"], "cpue": [3, 4]})},
            "units in their headings",
        ),
    ],
)
def test_a_catchability_needs_a_survey_and_a_catch_in_known_units(change, words):
    simulated = made(survey=NET)
    with pytest.raises(sb.InputError, match=words):
        design_of(
            simulated,
            **{"catch": simulated.catch, "survey": simulated.survey, "priors": {"survey_q": 0.5}}
            | change,
        )


def test_two_alike_fleets_share_the_yield_of_one():
    values = {
        "Linf": 36,
        "K": 1.5,
        "C": 0,
        "WP": 0,
        "M": 2.4,
        "L50": 15,
        "selection_range": 3,
        "weight_a": 1,
        "weight_b": 3,
        "maturity": 22,
    }
    one = {name: np.full(2, float(v)) for name, v in values.items()} | {
        "recruitment": np.full((2, 12), 1 / 12)
    }
    two = one | {f"{name}_fleet": np.full((2, 2), one[name]) for name in ("L50", "selection_range")}
    two["fleet_seasons"] = np.tile(np.repeat([0.25, 0.75], 12), (2, 1))
    today = Regime(np.full(2, 2.0), effort_pattern())
    whole = per_recruit(one, [today, replace(today, f=0.75 * today.f)]).yields
    parts = per_recruit(two, [replace(today, landed_by=0), replace(today, changed=(0, 0.0))]).yields
    assert parts == pytest.approx(whole * [0.25, 1], rel=1e-4)


def test_a_catch_rate_that_rises_while_the_survey_falls_is_named():
    years = np.arange(2010, 2022)
    lengths = sb.simulate(STOCK, **UNITS)
    survey = pd.DataFrame(
        {
            "date": [f"{y}-07-15" for y in years],
            "biomass (t)": 0.94 ** (years - 2010) * (100 + years % 2),
        }
    )

    def warnings(trend):
        catch = pd.DataFrame(
            {"year": years, "catch (t)": 50 * trend ** (years - 2010), "effort": 10.0}
        )
        design, _ = design_of(lengths, catch=catch, survey=survey)
        return [doubt.warning for doubt in rates_apart(design.fleet, *design.surveys)]

    assert "The catch rate and the survey's index disagree" in warnings(1.1)[0]
    assert not warnings(0.95)


def test_a_survey_that_finds_many_times_the_stock_is_a_doubt(fishery):
    (survey,) = design_of(made(), catch=fishery.catch, survey=fishery.survey)[0].surveys
    assert "about 20 times" in impossible_catchability(survey, np.linspace(10, 30, 99))[0].warning
    assert not impossible_catchability(survey, np.linspace(0.5, 3, 99))


def test_peaks_follow_a_design_whose_coordinates_change_after_the_search(fishery, monkeypatch):
    catch = fishery.catch.query("fleet == 'main'").drop(columns="fleet")
    searched = design_of(made(), catch=catch)[0]
    gap = catch.assign(effort=catch["effort"].mask(catch.index == catch.index[15]))
    sampled = design_of(made(), catch=gap)[0]
    assert layout_of(sampled).size != layout_of(searched).size
    monkeypatch.setattr(sampling, "design_covering_peaks", lambda design, peaks: sampled)
    with workers() as pool:
        peaks = sampling.search(searched, np.random.default_rng(0), pool)()
        _, moved = sampling.design_and_peaks(searched, peaks, pool)
    assert draws.scalars(sampled, moved[0].point)["K"] == pytest.approx(
        draws.scalars(searched, peaks[0].point)["K"], rel=0.05
    )
    with pytest.raises(ValueError, match="values for each draw"):
        draws.scalars(sampled, peaks[0].point)
