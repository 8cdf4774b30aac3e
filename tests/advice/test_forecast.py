"""Forecasts from a posterior that is the truth, against what the simulator goes on to give."""

import re
from copy import deepcopy
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.advice.forecast.effort import Plan
from shrimpbayes.advice.forecast.forecast import _forecaster
from shrimpbayes.report.presenting import present
from shrimpbayes.results.draft import by_group, start_draft
from shrimpbayes.stock.fitting.stored_states import keep_states
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.saved_fits import MODEL_VERSION
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.future import future_of
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.layout import layout_of, vector_spans
from shrimpbayes.stock.spec.parts.recruitment import WAVES

STOCK = sb.Stock(Linf=36, K=1.5, M=2.4, F=3, L50=15, selection_range=3, pulses=())
UNITS = {"measure": "carapace", "unit": "mm"}
WEIGHT = (0.0012, 2.9)
SEASON = np.array([9, 6, 3, 0, 3, 6, 10, 14, 16, 15, 13, 11.0])


@pytest.fixture(scope="module")
def world():
    """Three years, of which the fit is given two. Then effort doubles."""
    effort = np.concatenate([SEASON, SEASON, 2 * SEASON])
    dates = pd.date_range("2020-01", periods=36, freq="MS") + pd.Timedelta(days=14)
    stock = replace(STOCK, F=STOCK.F * 4 / 3)  # the mean over all three
    return sb.simulate(
        stock,
        dates=list(dates),
        effort=effort,
        animals=90_000,
        length_weight=WEIGHT,
        catch_sd=0,
        **UNITS,
    )


@pytest.fixture(scope="module")
def known(world):
    samples = sb.read_lengths(world.tidy().query("date < '2022'"), **UNITS)
    settings = FitSettings(
        catch=world.catch[:24], length_weight=WEIGHT, seasonal=False, gear="logistic"
    )
    design = designs(samples, settings)[0]["all"]
    rng = np.random.default_rng(0)
    true = vars(STOCK) | {"Z": 5.4, "M_size_ratio": 1, "age_ratio": 1}
    true |= dict.fromkeys(("catch_sd", "F_sd", "recruitment_sd", "cohort_cv"), 1e-3)
    values = {
        n: np.full(8, true.get(n, np.median(v)), float)
        for n, v in design.priors.draw(rng, 99).items()
    }
    points = coordinates(design, values, rng, effects=0)
    points[:, layout_of(design).spans["waves"]] = 0
    draft = start_draft("lengths", samples, settings.stored())
    draft.tables |= settings.stored_tables()
    draft.details.cohort_grids = {"all": asdict(design.grid)}
    draft.arrays["posterior"] = by_group(
        {"all": {"Linf": np.full((4, 2), 36.0), "maturity": np.full((4, 2), 22.0)}}
    )
    draft.details.model = MODEL_VERSION
    keep_states(draft, "all", draws.states(design, points.reshape(4, 2, -1)))
    return draft.finish()


def medians(forecast, name):
    return forecast.draws.filter(regex=f"^{name}").median().to_numpy()


def test_catches_and_sizes_follow_the_simulator_when_effort_doubles(world, known):
    ahead = sb.forecast(
        known, months=12, planned_effort=world.catch[24:].drop(columns="catch (kg)")
    )
    assert medians(ahead, "catch") == pytest.approx(world.catch["catch (kg)"][24:], rel=0.05)
    assert ahead.draws["catch[2022-04]"].max() == 0
    later = world.tidy().query("date >= '2022'")
    means = (later["length"] * later["count"]).groupby(later["date"]).sum() / later.groupby("date")[
        "count"
    ].sum()
    assert medians(ahead, "mean_length") == pytest.approx(means, abs=0.4)
    assert medians(sb.forecast(known, months=12, effort_factor=2), "catch") == pytest.approx(
        medians(ahead, "catch"), rel=0.02
    )


def test_the_usual_effort_repeats_a_steady_year(world, known):
    ahead = sb.forecast(known, months=12)
    assert medians(ahead, "catch") == pytest.approx(world.catch["catch (kg)"][12:24], rel=0.05)
    assert "not to depend on the spawners" in present(ahead, 0.95).page([])
    assert all(picture.draw() for picture in present(ahead, 0.95).pictures())


def test_another_closure_opens_the_old_one_and_spares_the_stock(known):
    ahead = sb.forecast(known, closed_season="1:2")
    assert (medians(ahead, "catch") > 0).tolist() == [False, False, True, True, True, True]
    assert ahead.differences.set_index("parameter")["lower"]["spawners[2022-02]"] > 1


def test_a_pulse_reaches_its_target_when_von_bertalanffy_says(known):
    forecaster = _forecaster(known, 1)
    waves = vector_spans(forecaster.design, forecaster.design.fleet)[WAVES]
    forecaster.stock.states[forecaster.design.fleet].parameters[:, waves.start] = (
        6  # a sine peaks at a quarter
    )
    far = future_of(forecaster.design, np.arange("2022-01", "2024-01", dtype="datetime64[M]"))
    grown = np.log((36 - forecaster.design.median) / (36 - 25)) / 1.5
    assert forecaster.next_pulse(far, Plan().efforts(far, []), 25).reaches == pytest.approx(
        2022.25 + grown, abs=0.02
    )
    assert (
        "will probably not average 37 mm"
        in sb.forecast(known, months=1, target_length=37).verdict()
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"months": 25}, "24"),
        ({"target_length": 300}, "does not suit"),
        (
            {"planned_effort": pd.DataFrame({"month": ["2019-01", "2019-02"], "effort": 3})},
            "January 2022 to June 2022",
        ),
    ],
)
def test_bad_plans_are_refused(known, options, words):
    with pytest.raises(sb.InputError, match=words):
        sb.forecast(known, **options)


def test_a_fit_of_another_model_is_fitted_again_and_says_so(known, monkeypatch):
    old = deepcopy(known)
    asked = []
    old.record.details.model = 1
    del old.record.arrays["components"]
    monkeypatch.setattr(
        "shrimpbayes.stock.assess.run_assessment",
        lambda *given: asked.append(given) or known,
    )
    assert "fitted again with its stored settings" in sb.forecast(old, months=1).notes[0]
    ((samples, settings, *_),) = asked
    assert (settings.gear, settings.length_weight) == ("logistic", list(WEIGHT))
    assert samples.tidy()["count"].sum() == known.tables["data"]["count"].sum()


def test_a_target_names_its_pulse_and_draws_it(known):
    pulsed = deepcopy(known)
    design = _forecaster(known, 1).design
    waves = vector_spans(design, design.fleet)[WAVES]
    pulsed.record.arrays["components"]["parameters_0"][..., waves.start + 1] = (
        3  # it peaks at New Year
    )
    ahead = sb.forecast(pulsed, months=1, target_length=25)
    said = re.search(r"animals average ([\d.]+) mm on 1 January 2022", ahead.verdict())
    shown = present(ahead, 0.95)
    assert float(said[1]) == pytest.approx(shown.numbers["pulse"]["median"][0], abs=0.5)
    assert next(iter(shown.pictures())).draw().lines
    assert "about under" not in ahead.verdict()


@pytest.mark.once
def test_records_that_end_in_a_closure_are_followed_by_the_next_month(stock, brief):
    effort = np.tile([5.0, 5, 5, 5, 5, 0, 0, 0, 5, 5, 5, 5], 2)
    dates = pd.date_range("2019-09", "2021-05", freq="MS") + pd.Timedelta(days=14)
    dates = [date for date in dates if date.month not in (6, 7, 8)]
    made = sb.simulate(stock, dates=dates, effort=np.roll(effort, -8)[:21], **UNITS)
    june = pd.DataFrame([["2021-06", 0, 0]], columns=made.catch.columns)
    fit = sb.assess(made, catch=pd.concat([made.catch, june]), seasonal=False, draws=100)
    plan = pd.DataFrame({"month": [f"2021-{month:02d}" for month in range(7, 13)], "effort": 5})
    usual, planned = (
        medians(sb.forecast(fit, planned_effort=planned), "catch") for planned in (None, plan)
    )
    assert (usual > 0).tolist() == [False, False, True, True, True, True]
    assert (planned > 0).all()
