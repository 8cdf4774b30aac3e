from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import shrimpbayes as sb
from shrimpbayes.planning import gains, plans, today
from shrimpbayes.planning.plans import Plan

pytestmark = pytest.mark.once


@pytest.fixture(scope="module", autouse=True)
def few_futures():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gains, "FUTURES", 6)
        patch.setattr(gains, "FEWER_FUTURES", 2)
        yield


@pytest.fixture(scope="module")
def fitted(samples):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("shrimpbayes.sampling.solutions._MOST_ROUNDS", 2)
        return sb.assess(samples, draws=200, cores=1)


@pytest.fixture(scope="module")
def record():
    months = pd.period_range("2018-01", "2021-12", freq="M").astype(str)
    return pd.DataFrame({"month": months, "effort": np.repeat([400, 1500, 500, 1200], 12)})


@pytest.fixture(scope="module")
def planned(fitted, record):
    costs = {"Direct M": "1,000", "survey": 90_000}
    return sb.plan(fitted, effort_record=record, combine=["tags+direct m"], costs=costs, cores=1)


@pytest.mark.parametrize("left", [0.05, 0.3, 0.8])
def test_a_measurement_against_the_normal_closed_form(left):
    scores = stats.norm.ppf((np.arange(4000) + 0.5) / 4000)
    truths = np.arange(5, 4000, 10)
    widths, _ = gains.after_measuring("K", np.exp(0.3 * scores), truths, left, 0.9)
    assert np.median(widths) == pytest.approx(2 * 1.6449 * 0.3 * np.sqrt(left), rel=0.02)
    # The next posterior's mean varies by the rest of the variance.
    _, above = gains.after_measuring("E", stats.norm.cdf(0.5 * scores), truths, left, 0.9)
    decided = 2 * stats.norm.sf(0.8416 * np.sqrt(left / (1 - left)))
    assert np.mean(np.abs(above - 0.5) >= 0.3) == pytest.approx(decided, abs=0.04)


def test_the_table_starts_from_the_fit_itself(planned, fitted):
    table = planned.table.set_index("plan")
    summary = fitted.summary().set_index("parameter")
    assert table.index[0] == "today"
    assert table.loc["today", "E_width"] == pytest.approx(
        summary.loc["E", "upper"] - summary.loc["E", "lower"]
    )
    assert table.loc["today", "K_width"] == pytest.approx(
        np.log(summary.loc["K", "upper"] / summary.loc["K", "lower"])
    )
    assert (table.loc["direct M", "cost"], table.loc["direct M", "rank"]) == (1000, 1)
    assert f'"{table["E_width"].idxmin()}"' in planned.verdict().splitlines()[0]


def test_each_plan_narrows_what_its_data_speak_of(planned):
    table = planned.table.set_index("plan")[["E_width", "K_width", "SPR_width"]]
    left = table / table.loc["today"]
    assert (left.loc[["another year", "twice the animals", "more hauls"], "E_width"] > 0.8).all()
    assert (left.loc[["effort record", "survey", "direct M"], "E_width"] < 0.85).all()
    assert left.loc["tags", "K_width"] < 0.99 < left.loc["staging", "K_width"]
    assert left.loc["staging", "SPR_width"] < left.loc["staging", "E_width"]
    assert left.loc["tags + direct M", "E_width"] == pytest.approx(
        left.loc["direct M", "E_width"], abs=0.05
    )


def test_steady_effort_tells_less_than_varied(fitted):
    known = today.of_fit(fitted)
    landings = Plan(years=5, effort=True)
    left = []
    for contrast in (0, 0.7):
        planner = gains.Planner(known, None, contrast, 0.9, 1)
        left.append(
            planner.shares_left(
                landings, planner.covariances(landings), planner.covariances(Plan())
            )["E"]
        )
    assert left[1] < 0.7 * left[0]


def test_a_future_keeps_the_data_so_far(long_fishery):
    known = today.of_fit(long_fishery)
    plan = replace(plans.usual_sampling(known, plans.Amounts()), animals=77, tags=9)
    old = known.design.fleet
    new = gains.Planner(known, None, 0, 0.9, 1).futures(plan).future(0)[0]
    assert (new.fleet.counts[:12] == old.counts).all()
    assert list(new.fleet.counts[12:].sum(axis=1)) == [77] * 12
    catches = new.fleet.periods["catch"].to_numpy()
    assert (catches[:-11] == old.periods["catch"]).all()  # one month of each year is closed
    assert catches[-11:].sum() == pytest.approx(catches[-22:-11].sum(), rel=0.6)
    assert len(new.tags.table) == 9


def test_the_command_before_any_data(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(gains, "FUTURES", 12)
    code, out, errors = cli(
        "plan", "--species", "Penaeus merguiensis", "--years", 3, "--cores", 1, "--out", tmp_path
    )
    assert (code, "Trying plan" in errors) == (0, True), errors
    table = pd.read_csv(tmp_path / "plans.csv", encoding="utf-8-sig").set_index("plan")
    assert table.loc["one year", "K_width"] < 0.7 * table.loc["today", "K_width"]
    assert table.loc["one year", "E_width"] > 0.75 * table.loc["today", "E_width"]
    assert {"widths.png", "gains.png"} <= {path.name for path in (tmp_path / "figures").iterdir()}
    assert "Lengths alone do not split" in " ".join(out.split())


def test_bad_input_is_refused_before_the_work(fitted, long_fishery, record):
    for fit, options, words in [
        (None, {}, "either a saved fit"),
        (fitted, {"costs": {"tag": 5}}, "Did you mean tags"),
        (fitted, {"costs": {"tags": "free"}}, "above zero"),
        (fitted, {"combine": ["tags"]}, "joined by"),
        (fitted, {"months": 0}, "--months"),
        (long_fishery, {"effort_record": record}, "has catches"),
    ]:
        with pytest.raises(sb.InputError, match=words):
            sb.plan(fit, **options)


def test_cannot_tell_points_to_the_plan(faked):
    for e, pointed in ((np.linspace(0.2, 0.8, 40), True), (np.linspace(0.6, 0.8, 40), False)):
        verdict = faked(all={"E": e, "Z": np.full(40, 4), "M": 4 * (1 - e)}).verdict()
        assert ("cannot tell" in verdict, "shrimpbayes plan" in verdict) == (pointed, pointed)
