from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb


def test_the_simulator_gives_beverton_and_holts_mean_length():
    stock = sb.Stock(
        Linf=40, K=1.5, M=2, F=3, L50=16, selection_range=0.01, pulses=(), Linf_cv=0, K_cv=0
    )
    tidy = sb.simulate(stock, measure="carapace", unit="mm", animals=24_000, class_width=0.1).tidy()
    assert tidy["count"].sum() == 24_000
    assert np.average(tidy["length"], weights=tidy["count"]) == pytest.approx(
        16 + 24 * 1.5 / 6.5, abs=0.12
    )


def mean_lengths(stock, dates):
    table = sb.simulate(
        stock, measure="carapace", unit="mm", dates=dates, animals=100 * len(dates), class_width=0.1
    ).tidy()
    sums = table.assign(length=table["length"] * table["count"]).groupby("date")[
        ["length", "count"]
    ]
    return (sums.sum()["length"] / sums.sum()["count"]).to_numpy()


@pytest.mark.parametrize(("varied", "sd"), [({"cohort_cv": 0.1}, 0.1), ({"timing_sd": 0.03}, 0.06)])
def test_cohorts_differ_in_k_times_age_as_stated(varied, sd):
    # One sharp pulse, seen at half a year, with too high an M for older animals to count.
    pulse = sb.Stock(40, 1.5, 8, 0, 12, 1, pulses=((0, 0.005, 1),), Linf_cv=0, K_cv=0, **varied)
    lengths = mean_lengths(pulse, [f"{year}-07-02" for year in range(1990, 2030)])
    assert np.std(np.log(-np.log(1 - lengths / 40))) == pytest.approx(sd, rel=0.3)


def test_simulated_months_without_effort_are_a_closed_season(stock):
    days = (31, 28, 31, 30, 31, 0, 0, 0, 30, 31, 30, 31)
    by_month, closed, even = (
        mean_lengths(replace(stock, F=6, **fishing), ["2021-08-30"] * 20)
        for fishing in ({"monthly_effort": days}, {"closed_season": "6:8"}, {})
    )
    assert by_month == pytest.approx(closed)
    assert by_month != pytest.approx(even, rel=0.005)


def test_catches_follow_baranovs_equation():
    # Born evenly and caught from birth, so doubling F multiplies the catch by 2 Z / (Z + F).
    def caught(f):
        even = sb.Stock(Linf=40, K=3, M=2, F=f, L50=0.01, selection_range=0.01, pulses=())
        options = {"measure": "carapace", "unit": "mm", "animals": 12, "catch_sd": 0}
        return sb.simulate(even, effort=[1] * 12, **options).catch["catch (numbers)"].sum()

    assert caught(4) / caught(2) == pytest.approx(2 * 4 / 6, rel=0.02)


@pytest.mark.parametrize("first_month", ["2021-01-15", "2024-01-15"])  # and in a leap year
def test_a_fishery_catches_nothing_in_its_closed_season(first_month):
    # Deaths are nearly all natural, so the stock is steady, and catches follow the open days.
    light = sb.Stock(40, 3, 2, 0.01, 0.01, 0.01, pulses=(), closed_season="06-16:08-31")
    dates = pd.date_range(first_month, periods=12, freq=pd.DateOffset(months=1))
    options = {"measure": "carapace", "unit": "mm", "animals": 12, "catch_sd": 0}
    table = sb.simulate(light, dates=dates, effort=dates.days_in_month, **options).catch
    assert table["effort"].tolist()[4:9] == [31, 15, 0, 0, 30]
    catch = table["catch (numbers)"].to_numpy()
    assert catch[6:8].tolist() == [0, 0]
    assert catch[5] / catch[4] == pytest.approx(15 / 31, rel=0.03)
    # F stays the year's mean, so the open days take what the closed ones would have.
    unclosed = sb.simulate(replace(light, closed_season=None), effort=[1] * 12, **options).catch
    assert catch.sum() == pytest.approx(unclosed["catch (numbers)"].sum(), rel=0.03)


@pytest.mark.parametrize("males", [{"monthly_effort": (1,) * 12}, {"closed_season": "6:8"}])
def test_a_fishery_refuses_a_season_that_it_cannot_follow(stock, males):
    sexes = {"F": stock, "M": replace(stock, **males)}
    with pytest.raises(sb.InputError, match=next(iter(males))):
        sb.simulate(sexes, effort=[1] * 12, measure="carapace", unit="mm")
