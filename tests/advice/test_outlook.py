"""Status, MSY, the limit and the closed loop, from draws that lie about a known stock."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.advice.outlook.assembly import limit_of
from shrimpbayes.per_recruit.inputs import draws_of
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.last_year import Status

SEASON = np.array([9, 6, 3, 0, 3, 6, 10, 14, 16, 15, 13, 11.0])


def slow_per_recruit(f):
    """The yield and the mean spawners in grams, day by day, for even births through the year."""
    days = np.arange(6 * 360) + 0.5
    length = 36 * (1 - np.exp(-1.5 * days / 360))
    weight = 0.0012 * length**2.9
    selected = 1 / (1 + 9 ** ((15 - length) / 3))
    month = ((days + 15 * np.arange(24)[:, None]) // 30).astype(int) % 12
    fishing = f * SEASON[month] / SEASON.mean() * selected / 360
    deaths = fishing + 2.4 / 360
    alive = np.exp(deaths / 2 - deaths.cumsum(axis=1))
    mature = 1 / (1 + 9 ** ((22 - length) / 3.6))
    return (alive * fishing @ weight).mean(), (alive @ (weight * mature)).mean() / 360


def slow_equilibrium(f, h):
    """Per unfished recruit."""
    caught, spawners = slow_per_recruit(f)
    unfished = slow_per_recruit(0)[1]
    recruits = (4 * h * spawners / unfished - (1 - h)) / ((5 * h - 1) * spawners / unfished)
    return recruits * caught, recruits * spawners


@pytest.fixture(scope="module")
def quiet(unsampled, long_records, long_settings):
    """Every draw is the truth, and nothing varies between years."""
    none = dict.fromkeys(("catch_sd", "F_sd", "recruitment_sd", "year_class_sd", "cohort_cv"), 1e-4)
    with unsampled(0, **none):
        return sb.assess(long_records, **long_settings)


@pytest.mark.parametrize("h", [0.55, 0.8])
def test_msy_is_the_slow_references_and_a_quiet_projection_settles_on_it(quiet, long_records, h):
    limit = limit_of(quiet, draws_of(quiet.record, ["all"]), Prior("fixed", h), 0.35, 1, 1)
    reference = limit.reference
    fs = np.arange(0.6, 4, 0.02)
    yields, spawners = np.array([slow_equilibrium(f, h) for f in fs]).T
    today = slow_equilibrium(2.0, h)
    best = yields.argmax()
    catch = long_records.catch["catch (kg)"].sum() / 7
    msy = np.median(reference.msy * limit.loop.scales[0])
    assert msy == pytest.approx(catch * yields[best] / today[0], rel=0.02)
    assert np.median(reference.f_msy) == pytest.approx(fs[best], rel=0.02)
    ratio = np.median(reference.spawners[-1] / reference.b_msy)
    assert ratio == pytest.approx(today[1] / spawners[best], rel=0.03)
    run = limit.at_f(reference.f_msy)
    assert np.median(run.catch[-12:].sum(axis=0)) == pytest.approx(msy, rel=0.02)
    last = limit.loop.mean_spawners(run, limit.loop.first, 10)[-1]
    assert np.median(last / reference.b_msy) == pytest.approx(1, abs=0.03)


def test_the_spawners_in_tonnes_are_the_slow_references(quiet, long_records):
    caught, spawners = slow_per_recruit(2.0)
    tonnes = long_records.catch["catch (kg)"].sum() / 7 / 1000 * spawners / caught
    assert np.median(quiet.draws("spawners[2021]")) == pytest.approx(tonnes, rel=0.03)


@pytest.fixture(scope="module")
def advice(long_fishery):
    def half_when_low(seen):
        return np.where(seen.spawners < 1, 0.5, 1.0)

    return sb.advise(long_fishery, effort_options=[0.5], rules={"mine": half_when_low})


def test_the_fits_verdict_is_for_the_last_year_and_the_advice_agrees(long_fishery, advice):
    spr = slow_per_recruit(2.0)[1] / slow_per_recruit(0)[1]
    assert spr < 0.35
    for verdict in (long_fishery.verdict(), advice.verdict()):
        assert "In 2021 there was very probably overfishing" in verdict
        assert "The stock was very probably overfished" in verdict
        assert "So E and F40% disagree" in verdict
    rows = advice.outlook.set_index("parameter")
    assert rows["median"]["B_over_B40[2021]"] == pytest.approx(spr / 0.4, rel=0.05)
    assert rows["note"]["MSY"] == "rests on the prior for steepness"


def test_the_limit_keeps_its_risk_and_is_lowered_in_proportion(long_fishery, advice):
    full = sb.advise(long_fishery, trigger=0, risk=0.25)
    options = full.options.query("year == '2022' and result == 'F'").set_index("option")
    assert options["p_overfishing"]["the limit, set each year"] == pytest.approx(0.25, abs=0.07)
    rows = advice.outlook.set_index("parameter")
    lowered = rows["median"]["catch_limit[2022]"] / min(2 * rows["median"]["B_over_B40[2021]"], 1)
    careful = sb.advise(long_fishery, trigger=1).outlook.set_index("parameter")["median"]
    assert careful["catch_limit[2022]"] == pytest.approx(
        lowered * careful["B_over_B40[2021]"], rel=0.02
    )
    assert full.outlook.set_index("parameter")["median"]["catch_limit[2022]"] < lowered
    assert lowered < rows["median"]["catch_at_target_F[2022]"]


def test_each_option_does_what_it_says(advice, long_records):
    first = advice.options.query("year == '2022'").set_index(["option", "result"])["median"]
    catch = long_records.catch["catch (kg)"][-12:].sum()
    assert first["no fishing", "catch"] == 0
    assert first["today's catch", "catch"] == pytest.approx(catch, rel=0.01)
    assert first["today's F", "F"] == pytest.approx(2.0, rel=0.03)
    assert first["effort × 0.5", "F"] == pytest.approx(1.0, rel=0.08)
    assert first["no fishing", "spawners"] > first["today's F", "spawners"]
    rules = advice.rules.set_index("rule")
    assert rules["p_low"]["mine"] < rules["p_low"]["steady effort"] < rules["p_low"]["steady catch"]


def test_the_command_writes_the_sheet_and_the_outlook(cli, long_fishery, tmp_path):
    long_fishery.save(tmp_path / "fit.nc")
    arguments = "--catch-option", 100, "--steepness", "0.6:0.9", "--out", tmp_path / "out"
    assert cli("advise", tmp_path / "fit.nc", *arguments)[0] == 0
    rows = pd.read_csv(tmp_path / "out" / "outlook.csv")
    assert list(rows)[:8] == list(long_fishery.summary())
    assert {"MSY", "F_msy", "F_over_Fmsy[2021]", "B_over_Bmsy[2021]"} < set(rows["parameter"])
    sheet = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "a catch of 100" in sheet
    assert "Beverton and Holt" in sheet
    assert "All scenarios" in (tmp_path / "out" / "per_recruit.html").read_text(encoding="utf-8")


def test_a_fit_with_no_verdict_gets_the_rows_and_no_limit(long_fishery, renamed):
    details = {"withheld": {"all": ["it is doubted"]}}
    advice = sb.advise(renamed(long_fishery, "doubted", details=details))
    assert advice.verdict().startswith(
        "No limit and no verdict on the stock, because it is doubted"
    )
    assert "MSY" in set(advice.outlook["parameter"])
    assert not advice.outlook["parameter"].str.contains("limit").any()
    assert not advice.options["option"].str.contains("limit").any()


def test_a_short_series_has_no_biomass_point_and_no_limit(long_fishery, renamed):
    details = {"years_of_catches": ["2019", "2020", "2021"], "has_biomass_point": False}
    short = renamed(long_fishery, "short", details=details)
    assert "nothing is said of whether the stock is overfished" in short.verdict()
    with pytest.raises(sb.InputError, match="5 whole years of catches"):
        sb.advise(short, risk=0.2)


def test_a_rule_that_gives_no_effort_is_refused(long_fishery):
    with pytest.raises(sb.InputError, match='The rule "rate" must return effort'):
        sb.advise(long_fishery, rules={"rate": lambda seen: seen.catch_rate})


def test_a_fallen_stock_is_not_cleared(long_fishery):
    ones = np.ones(10)
    judgement = judgement_of(long_fishery.record)
    status = Status("2021", "F40%", "B40%", ones / 2, 2 * ones, ones / 4)
    assert "very probably not overfished" in status.lines(judgement, 0.9)[1]
    doubted = replace(status, against_clearing="it fell").lines(judgement, 0.9)[1]
    assert doubted.startswith("No verdict on whether the stock was overfished, as it fell")


def test_a_forecast_takes_a_planned_catch_and_gives_the_years_total(long_fishery, long_records):
    planned = 0.5 * long_records.catch["catch (kg)"][-12:].sum()
    draws = sb.forecast(long_fishery, months=12, planned_catch=planned).draws
    assert draws["yearly_catch[2022]"].to_numpy() == pytest.approx(planned, rel=0.01)
    assert draws.filter(regex=r"^catch\[").sum(axis=1).to_numpy() == pytest.approx(
        planned, rel=0.01
    )


def test_an_update_takes_the_earlier_settings_and_says_what_changed(
    cli, unsampled, long_records, long_settings, tmp_path
):
    lengths = long_records.tidy()
    long_records.catch.to_csv(tmp_path / "catch.csv", index=False)
    before = lengths.assign(date=lengths["date"] - pd.DateOffset(years=1))
    pd.concat([before, lengths]).to_csv(tmp_path / "lengths.csv", index=False)
    with unsampled():
        samples = sb.read_lengths(before, measure="carapace", unit="mm")
        earlier = sb.assess(samples, **long_settings | {"catch": long_records.catch[:-12]})
        earlier.save(tmp_path / "earlier.nc")
        tables = tmp_path / "lengths.csv", "--catch", tmp_path / "catch.csv"
        code, *_ = cli(
            "fit", *tables, "--update", tmp_path / "earlier.nc", "--out", tmp_path / "out"
        )
    assert code == 0
    fit = sb.load(tmp_path / "out")
    assert fit.settings["maturity"] == earlier.settings["maturity"]
    assert "Of the catches, 11 of 11 new values lay inside" in fit.verdict()
    assert "for 2021 to" in fit.verdict()
    assert "F, 2020" in set(fit.tables["changes"]["Result"])
    assert "not those of the earlier fit" not in fit.verdict()
    assert (tmp_path / "out" / "figures" / "update.png").exists()
    with pytest.raises(sb.InputError, match="needs a longer table"):
        sb.update(earlier)


def test_where_msy_decides_the_sheet_still_gives_the_fits_own_status(long_fishery, monkeypatch):
    monkeypatch.setattr("shrimpbayes.advice.outlook.reference.Reference.narrowed", True)
    verdict = sb.advise(long_fishery).verdict()
    assert "times B at MSY" in verdict
    assert "that the spawners were below B40% is over 99%" in verdict
