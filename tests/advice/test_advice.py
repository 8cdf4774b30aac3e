import re

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import shrimpbayes as sb
from shrimpbayes.biology.per_recruit import beverton_holt_yield
from shrimpbayes.results.intervals import rounded

SHARP = {"Linf": 40, "K": 1.5, "C": 0, "M": 2, "F": 3, "L50": 16, "selection_range": 0.01}
ENTRY = -np.log(0.6) / 1.5


@pytest.fixture
def advise(faked):
    def call(changes=None, settings=None, recruitment=None, mating=None, **options):
        draws = {
            name: np.broadcast_to(value, 4) for name, value in (SHARP | (changes or {})).items()
        }
        draws["recruitment"] = np.tile(
            np.full(12, 1 / 12) if recruitment is None else recruitment, (4, 1)
        )
        draws |= {"M_m_month": np.tile(mating, (4, 1))} if mating is not None else {}
        axes = dict.fromkeys(("recruitment", "M_m_month"), ("month", range(12)))
        return sb.advise(faked(settings=settings, axes=axes, all=draws), **options)

    return call


def closed_form(f):
    return beverton_holt_yield(f, 2, 1.5, 0.4)


def test_per_recruit_results_match_the_closed_form(advise):
    advice = advise(maturity=26)
    results = advice.draws.iloc[0]
    assert results["yield"] == pytest.approx(closed_form(3), rel=0.005)
    assert results["biomass"] == pytest.approx(closed_form(3) / 3, rel=0.005)
    assert results["Fmax"] == pytest.approx(
        minimize_scalar(lambda f: -closed_form(f), bounds=(0, 30)).x, rel=0.02
    )
    tenth = brentq(
        lambda f: closed_form(f + 1e-6) - closed_form(f) - 0.1 * closed_form(1e-6), 0.1, 5
    )
    assert (results["F0.1"], results["E0.1"]) == pytest.approx(
        (tenth, tenth / (tenth + 2)), rel=0.01
    )
    half = brentq(lambda f: closed_form(f) / f - 0.5 * closed_form(1e-6) / 1e-6, 0.1, 5)
    assert results["F_half_biomass"] == pytest.approx(half, rel=0.01)

    def spawners(age, f):
        share = 1 - np.exp(-1.5 * age)
        return (
            np.exp(-2 * age - f * max(age - ENTRY, 0))
            * share**3
            / (1 + 9 ** ((26 - 40 * share) / 4))
        )

    assert results["SPR"] == pytest.approx(
        quad(spawners, 0, 12, 3)[0] / quad(spawners, 0, 12, 0)[0], rel=0.01
    )
    changes = advice.scenarios.query("output == 'yield'").set_index("scenario")["median"]
    assert changes["effort × 0.5"] == pytest.approx(closed_form(1.5) / closed_form(3), rel=0.005)
    assert changes["L50 × 1.25"] == pytest.approx(
        beverton_holt_yield(3, 2, 1.5, 0.5) / closed_form(3), rel=0.005
    )


def test_a_missing_fmax_is_counted_and_not_clipped(advise):
    points = advise({"L50": [16, 32, 32, 32], "F": 20}).reference_points.set_index("quantity")
    assert points.loc["Fmax", ["missing", "p_past"]].tolist() == [0.75, 0.25]
    assert points.loc["Fmax", "upper"] < 10


def test_value_counts_only_the_grades_that_sell(advise):
    results = advise(prices={24: 5}).draws.iloc[0]
    age = -np.log(0.4) / 1.5
    assert results["value"] == pytest.approx(
        5 * beverton_holt_yield(3, 2, 1.5, 0.6) * np.exp(-3 * (age - ENTRY)), rel=0.05
    )


def test_even_mating_deaths_of_mature_males_act_as_more_m(advise):
    with_mating = advise(mating=np.full(12, 1 / 12), maturity=4.1).draws["yield"][0]
    assert with_mating == pytest.approx(beverton_holt_yield(3, 3, 1.5, 0.4), rel=0.1)


DAYS = np.arange(8 * 365)
BIRTHS = np.array([5, 3, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0]) / 10
SEASONAL = {"C": 0.6, "WP": 0.1, "selection_range": 3}


def shut(first, last):
    """Whether each day of the year is from the first to the last, given as MM-DD."""
    start, end = (pd.Timestamp(f"2021-{day}").day_of_year - 1 for day in (first, last))
    return (np.arange(365) - start) % 365 <= (end - start) % 365


def day_by_day(daily_f, l50=16):
    """Yield and spawners of one recruit, followed for eight years."""
    total = np.zeros(2)
    for month, share in enumerate(BIRTHS):
        born = (month + 0.5) / 12
        t = born + (DAYS + 0.5) / 365
        lag = 0.6 / (2 * np.pi) * (np.sin(2 * np.pi * (t - 0.1)) - np.sin(2 * np.pi * (born - 0.1)))
        length = 40 * (1 - np.exp(-1.5 * (t - born - lag)))
        f = daily_f[(t % 1 * 365).astype(int)] / (1 + 9 ** ((l50 - length) / 3)) / 365
        mass = share * np.exp(-np.cumsum(f + 2 / 365) + (f + 2 / 365) / 2) * length**3
        total += (mass * f).sum(), (mass / (1 + 9 ** ((26 - length) / 4))).sum()
    return total


@pytest.mark.parametrize("today", [None, "05-01:06-30"])
def test_every_kind_of_scenario_against_a_daily_reference(advise, today):
    seasons = ["01-01:12-15", "11-01:02-15"]
    advice = advise(SEASONAL, {"closed_season": today}, BIRTHS, maturity=26, closed_seasons=seasons)
    open_days = ~shut(*today.split(":")) if today else np.ones(365, bool)
    rate = 3 / open_days.mean()  # an open day is fished as hard as it is today
    now = rate * open_days
    expected = {"no change": (now,), "effort × 0.5": (now / 2,), "L50 × 1.25": (now, 20)}
    expected |= {f"closed {season}": (rate * ~shut(*season.split(":")),) for season in seasons}
    if today:
        expected["no closure"] = (np.full(365, rate),)
        expected["close 05-01, open 08-29"] = (rate * ~shut("05-01", "08-28"),)
    else:
        expected["close 01-01, open 03-03"] = (rate * ~shut("01-01", "03-02"),)
    results = advice.scenarios.set_index(["scenario", "output"])["median"].sort_index()
    for label, change in expected.items():
        ratios = [results[label, output] for output in ("yield", "spawners")]
        assert ratios == pytest.approx(day_by_day(*change) / day_by_day(now), rel=0.02), label
    assert results["closed 01-01:12-15", "yield"] < 0.3


def test_the_command(cli, saved, tmp_path):
    code, out, _ = cli(
        "advise",
        saved,
        "--maturity",
        "13:16",
        "--price",
        "12=3",
        "--closed-season",
        "6:7",
        "--out",
        tmp_path,
    )
    assert code == 0
    assert "past F0.1" in out
    assert "closed 6:7" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_spr_and_f40_against_the_daily_reference(advise):
    results = advise(SEASONAL, {"closed_season": "05-01:06-30"}, BIRTHS, maturity=26).draws.iloc[0]
    pattern = ~shut("05-01", "06-30") / (~shut("05-01", "06-30")).mean()

    def spr(f):
        return day_by_day(f * pattern)[1] / day_by_day(0 * pattern)[1]

    assert results["SPR"] == pytest.approx(spr(3), rel=0.01)
    assert results["F40%"] == pytest.approx(brentq(lambda f: spr(f) - 0.4, 0.1, 5), rel=0.01)


def test_the_advice_is_the_most_yield_that_keeps_the_limit(advise):
    advice = advise(SEASONAL, {"closed_season": "05-01:06-30"}, BIRTHS, maturity=26, spr_limit=0.25)
    table = advice.choices.pivot_table(index="scenario", columns="output", values="median")
    (advised,) = set(advice.choices.query("advised")["scenario"])
    assert advised == table.query("SPR > 0.25")["yield"].idxmax() != table["yield"].idxmax()
    assert advice.verdict().startswith("Advice: ")
    assert "would give more yield" in advice.verdict()


def test_where_no_scenario_keeps_the_limit_the_advice_is_a_cut_in_effort(advise):
    advice = advise(SEASONAL, None, BIRTHS, maturity=26, spr_limit=0.7)
    unfished = day_by_day(np.zeros(365))[1]
    f = brentq(lambda f: day_by_day(np.full(365, f))[1] / unfished - 0.7, 0.01, 3)
    cut = int(re.match(r"Advice: cut effort by (\d+)%", advice.verdict())[1])
    assert cut == pytest.approx(100 * (1 - f / 3), abs=1.2)
    assert set(advice.choices.query("advised")["scenario"]) == {f"effort × {1 - cut / 100:g}"}


def test_the_safe_cut_in_effort_competes_with_a_mesh_that_yields_less(advise):
    advice = advise(maturity=26, spr_limit=0.45, effort=(), l50=(2.2,))
    yields = advice.choices.query("output == 'yield' and p_above_limit >= 0.8")
    assert {"L50", "effort"} <= set(yields["kind"])
    assert yields.query("advised")["median"].item() == yields["median"].max()
    assert yields.query("advised")["kind"].item() == "effort"


def test_a_closure_and_a_mesh_are_tried_together(advise):
    advice = advise(SEASONAL, None, BIRTHS, maturity=26, l50=(1.3,), closed_seasons=["08-01:11-30"])
    spr = advice.choices.query("output == 'SPR'").set_index("scenario")["median"]
    assert spr["closed 08-01:11-30, L50 × 1.3"] > spr[["closed 08-01:11-30", "L50 × 1.3"]].max()
    unasked = advise(SEASONAL, None, BIRTHS, maturity=26, l50=(1.3,)).choices
    assert "closure and L50" in set(unasked["kind"])


def test_a_mesh_that_catches_nothing_is_not_tried(advise):
    advice = advise(maturity=26, l50=(10,))
    assert "L50 × 10" not in set(advice.choices["scenario"])
    assert "It puts L50 at 160 mm, beyond an L∞ of 40" in advice.warnings[-1]
    assert rounded(1e-300, 1e-301, 1e-299) == "0 (fixed)"


def test_the_sexes_yield_is_summed_and_only_females_spawn(faked):
    sexes = {"F": SHARP, "M": SHARP | {"Linf": 30, "F": 1}}
    even = {"recruitment": np.full((4, 12), 1 / 12)}
    advice = sb.advise(
        faked(
            **{
                g: {n: np.full(4, v) for n, v in values.items()} | even
                for g, values in sexes.items()
            }
        )
    )

    def landed(effort):
        return 40**3 * closed_form(3 * effort) + 30**3 * beverton_holt_yield(
            effort, 2, 1.5, 16 / 30
        )

    halved = advice.choices.query("scenario == 'effort × 0.5'").set_index("output")["median"]
    assert halved["yield"] == pytest.approx(landed(0.5) / landed(1), rel=0.005)
    females = advice.scenarios.query("group == 'F' and scenario == 'effort × 0.5'").set_index(
        "output"
    )
    assert halved["spawners"] == females.loc["spawners", "median"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spr_limit": None}, "`spr_limit` of advise cannot be None"),
        ({"catch_options": None}, "`catch_options` of advise cannot be None"),
        ({"effort": 0.5}, r"takes a list of numbers\.$"),
        ({"rules": {"mine": 3}}, "must be a function"),
    ],
)
def test_an_option_of_the_wrong_kind_is_named(fit, options, message):
    with pytest.raises(sb.InputError, match=message):
        sb.advise(fit, **options)
