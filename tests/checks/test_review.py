"""The review's checks against enumeration and worked examples."""

from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

import shrimpbayes as sb
from shrimpbayes.checks.review import checks, subsets
from shrimpbayes.checks.review.review import with_doubts
from shrimpbayes.checks.review.steps import steps
from shrimpbayes.sampling.search import Peak
from shrimpbayes.sampling.threads import workers
from shrimpbayes.stock.fitting.earlier_draws import EarlierDraws, coordinate_names
from shrimpbayes.stock.fitting.sampling import search
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection.series import FittedSeries

UNITS = {"measure": "carapace", "unit": "mm"}
EFFORT = [9, 6, 3, 2, 3, 6, 10, 14, 16, 15, 13, 11]


@given(st.lists(st.booleans(), min_size=2, max_size=10).filter(lambda signs: len(set(signs)) == 2))
def test_the_runs_test_counts_every_order(signs):
    def runs(order):
        return 1 + np.count_nonzero(np.diff(order))

    orders = [
        np.isin(range(len(signs)), places) for places in combinations(range(len(signs)), sum(signs))
    ]
    expected = np.mean([runs(order) <= runs(signs) for order in orders])
    assert checks.runs_probability(np.array(signs)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("peels", "rho", "result"),
    [
        ([1.1, 2.4, 3.0], 0.1, "pass"),
        ([0.7, 1.4, 2.1], -0.3, "fail"),
        ([1.5, 3], 0.5, "too few data"),
    ],
)
def test_mohns_rho(peels, rho, result):
    (outcome,) = checks.retrospective(
        pd.DataFrame({"parameter": "F", "median": peels, "full": np.arange(len(peels)) + 1})
    )
    assert (outcome.value, outcome.result) == (pytest.approx(rho), result)


@pytest.mark.parametrize(("error", "results"), [(0.1, ["pass", "pass"]), (0.6, ["fail", "fail"])])
def test_mase_is_our_log_error_over_the_naive_one(error, results):
    ours = np.exp(error * np.linspace(0.5, 1.5, 9))
    table = pd.DataFrame(
        {
            "source": "a",
            "observed": 1.0,
            "median": ours,
            "naive": np.exp(-0.2),
            "lower": ours / 1.3,
            "upper": ours * 1.3,
        }
    )
    outcome = checks.hindcast(table, 0.9)
    assert outcome[0].value == pytest.approx(error / 0.2)
    assert [check.result for check in outcome] == results


def test_a_mase_over_one_by_chance_is_unclear_however_many_the_values():
    errors = np.random.default_rng(0).exponential(0.2, (2, 48))
    errors[0] *= 1.05 * errors[1].mean() / errors[0].mean()
    columns = {"median": np.exp(errors[0]), "naive": np.exp(errors[1]), "lower": 0.5, "upper": 2}
    outcome = checks.hindcast(pd.DataFrame({"source": "a", "observed": 1.0} | columns), 0.9)[0]
    assert (outcome.value, outcome.result) == (pytest.approx(1.05), "unclear")


def test_errors_as_correlated_as_the_model_says_pass_the_runs_test():
    rng = np.random.default_rng(0)
    failed = {0.0: 0, 0.3: 0}
    predicted = rng.normal(size=(1, 4000, 1))
    for _ in range(200):
        errors = lfilter([1], [1, -0.3], rng.normal(size=120))
        for fitted in failed:
            source = FittedSeries("", "", None, errors, errors, predicted, False, fitted)
            failed[fitted] += checks.runs_probability(source.innovations > 0) < 0.05
    assert failed[0.3] <= 16 < 80 < failed[0.0]


@pytest.fixture(scope="module")
def fishery(stock):
    effort = np.tile(EFFORT, 2)
    return sb.simulate(stock, dates=24, effort=effort, class_width=2, **UNITS)


@pytest.mark.parametrize("resolution", ["s", "ns"])  # a saved fit's dates come back in ns
def test_a_peel_has_nothing_of_what_it_predicts(fishery, resolution):
    design = designs(fishery, FitSettings(catch=fishery.catch))[0]["all"]
    dates = dict.fromkeys(("start", "end"), f"datetime64[{resolution}]")
    catches = replace(design.fleet.catches, table=design.fleet.catches.table.astype(dates))
    design = design.changing(design.fleet, catches=catches)
    ends = subsets.peel_ends(design)
    assert list(ends.astype(str)) == [
        "2023-01",
        "2022-11",
        "2022-09",
        "2022-07",
        "2022-05",
        "2022-03",
    ]
    kept = subsets.design_before(design, ends[2]).fleet
    later = design.fleet.between(ends[2], ends[1])
    assert [len(kept.counts), len(kept.periods), len(later.counts), len(later.periods)] == [
        20,
        20,
        2,
        2,
    ]
    without = subsets.without_each_source(design)["the catches"].fleet
    assert without.has_effort
    assert not len(without.periods)


def test_a_failed_check_withholds_the_verdict_and_the_advice(fit):
    doubted = with_doubts(fit, [checks.Check("Mohn's rho", "F", 0.6, "small", "fail")])
    assert "no verdict on exploitation, because" in doubted.verdict()
    assert "failed a check of its review" in sb.advise(doubted, effort=(), l50=()).verdict()
    assert "review" not in fit.verdict()


def test_a_refit_skips_its_trial_run_only_if_there_is_still_one_peak(fishery):
    design = designs(fishery, FitSettings(catch=fishery.catch))[0]["all"]
    names = coordinate_names(design)
    points = np.random.default_rng(0).normal(size=(4, 5, len(names)))
    earlier = EarlierDraws(points, np.zeros((1, len(names))), names)
    axes = np.eye(len(names))
    moved = Peak(np.ones(len(names)), axes, 0)
    rival = Peak(-np.ones(len(names)), axes, 0)
    assert earlier.as_trial_run(design, [moved]) == pytest.approx(points.reshape(20, -1) + 1)
    assert earlier.as_trial_run(design, [moved, rival]) is None
    assert replace(earlier, alike=False).as_trial_run(design, [moved]) is None


def step_checks(lengths, catch):
    design = designs(lengths, FitSettings(catch=catch))[0]["all"]
    with workers() as pool:
        peak = search(design, np.random.default_rng(0), pool)()[0].point
    earlier = EarlierDraws(peak[None, None], peak[None], coordinate_names(design))
    return checks.steps(steps(design, earlier))


@pytest.mark.once
@pytest.mark.parametrize(("reported", "result"), [(1, "pass"), (0.5, "fail")])
def test_catches_that_go_unreported_are_found_and_dated(stock, reported, result):
    effort = np.tile(EFFORT, 3)
    fishery = sb.simulate(stock, dates=36, effort=effort, class_width=2, catch_sd=0.05, **UNITS)
    catch = fishery.catch.copy()
    catch.loc[15:, "catch (numbers)"] *= reported
    outcome, in_m = step_checks(fishery, catch)
    assert reported < 1 or in_m.result == "pass"
    assert outcome.result == result
    assert result == "pass" or outcome.of.endswith("× 0.5 from 2022-04")


@pytest.mark.once
def test_a_doubling_of_m_is_found_and_dated(stock):
    """The further deaths are by a fleet that takes every size, and of which the fit is not told."""
    late = np.arange(36) >= 15
    hidden = sb.Gear(0.01, 0.01, F=stock.M * late.mean(), effort=tuple(late * 1.0))
    options = {"effort": np.tile(EFFORT, 3), "class_width": 2, "catch_sd": 0.05, **UNITS}
    both = sb.simulate(stock, dates=36, animals=9000, fleets={"hidden": hidden}, **options)
    rows = both.tidy().query("group == 'main'")[["date", "length", "count"]]
    lengths = sb.read_lengths(rows, classes="midpoints", keep_outliers=True, **UNITS)
    outcome = step_checks(lengths, both.catch.query("fleet == 'main'").drop(columns="fleet"))[1]
    assert (outcome.check, outcome.result) == ("Odds of a step in M", "fail")
    assert "× 2 from 2022-0" in outcome.of


@pytest.mark.once
@pytest.mark.usefixtures("brief")
def test_the_command_writes_a_report_and_resumes(samples, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "shrimpbayes.checks.review.review.cache", SimpleNamespace(cache_folder=lambda: tmp_path)
    )
    monkeypatch.setattr(
        "shrimpbayes.checks.review.review.changed_designs", lambda fit: {}
    )  # sensitivity has its own test
    sb.assess(samples, draws=100, cores=1).save(tmp_path / "fit.nc")
    code, _, progress = cli("review", tmp_path / "fit.nc", "--cores", 1, "--out", tmp_path / "out")
    assert code == 0
    assert "Refitting the stock 5 times" in progress
    assert "(5 of 5); under a minute left" in progress
    assert "Passing is no proof" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    hindcast = pd.read_csv(tmp_path / "out" / "hindcast.csv")
    last = samples.tidy().query("date == date.max()")
    assert len(hindcast) == 5
    assert hindcast["observed"].iloc[-1] == pytest.approx(
        np.average(last["length"], weights=last["count"]), rel=0.01
    )

    next((tmp_path / "reviews").iterdir()).unlink()
    said = []
    again = sb.review(sb.load(tmp_path / "fit.nc"), cores=1, progress=said.append)
    assert said[0].endswith("4 more were kept from before.")
    assert again.hindcast["median"].tolist() == pytest.approx(hindcast["median"].tolist())
