import numpy as np
import pandas as pd
import pytest
from scipy.stats import chisquare

from shrimpbayes.biology.growth import length_at
from shrimpbayes.classical.catch_curve import (
    catch_curve_points,
    log_slope,
    recruitment_pattern,
    regression_z,
)
from shrimpbayes.classical.sex_ratio import chi_square
from shrimpbayes.samples.frequencies import Frequencies


def test_each_bohai_years_z(published):
    printed = pd.read_csv(published / "bohai_printed_z.csv")
    catches = pd.read_csv(published / "bohai_monthly_catch.csv")
    cpue = pd.read_csv(published / "bohai_cpue.csv", parse_dates=["date"])
    days = cpue["date"].dt
    tables = {
        "monthly_catch": catches.assign(time=catches["month"], value=catches["catch_millions"]),
        "cpue": cpue.assign(
            year=days.year, time=3 * days.month + days.day // 10, value=cpue["cpue"]
        ),
    }
    misprints = []
    for row in printed.itertuples():
        series = tables[row.series].query("year == @row.year and sex == @row.sex")
        z = log_slope(series["time"], series["value"])
        assert z == pytest.approx(row.recomputed_Z, abs=0.001)
        misprints += [(row.year, row.sex)] * (abs(z - row.printed_Z) > 0.003)
    assert misprints == [(1970, "F"), (1971, "M"), (1978, "F"), (1975, "M")]


def test_the_tag_zs(published):
    releases = pd.read_csv(published / "bohai_tag_recaptures.csv").groupby(
        ["area", "release_date"], sort=False
    )
    slopes = [log_slope(rows["half_month"], rows["recaptured"]) for _, rows in releases]
    assert slopes == pytest.approx([0.715, 0.746, 0.956, 0.708, 0.740], abs=0.002)


def test_the_hormoz_chi_squares(published):
    table = pd.read_csv(published / "hormoz_sex_counts.csv")
    statistic, p_value = chi_square(table["females"], table["males"])
    assert list(statistic) == pytest.approx(list(table["printed_chi_square"]), abs=0.006)
    assert p_value[0] == pytest.approx(chisquare([138, 113]).pvalue)
    # The study prints 3,469 males in all, and its text gives the first twelve months.
    assert (table["males"].sum(), table["males"][:12].sum(), table["females"][:12].sum()) == (
        3169,
        2828,
        2582,
    )


@pytest.mark.parametrize("c", [0, 0.8])
def test_the_regression_finds_z_in_a_steady_population(c):
    dates = np.arange("2021-01", "2022-01", dtype="datetime64[M]") + np.timedelta64(14, "D")
    edges = np.arange(10.0, 41)
    ages = np.arange(0.0005, 5, 0.001)
    empty = Frequencies(dates, edges, np.zeros(0))
    # One pulse a year, which is what makes a curve that ignores seasons go wrong.
    counts = [
        np.histogram(
            length_at(t, t - ages, 40, 1.2, c, 0.1),
            edges,
            weights=1e4 * np.exp(-4 * ages + 2 * np.cos(2 * np.pi * (t - ages - 0.37))),
        )[0]
        for t in empty.times
    ]
    counted = Frequencies(dates, edges, np.array(counts))
    assert regression_z(catch_curve_points(counted, 40, 1.2, c, 0.1)) == pytest.approx(4, rel=0.03)
    assert recruitment_pattern(counted, 40, 1.2, c, 0.1).argmax() == 4
