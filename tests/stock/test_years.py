"""Rates and stock sizes are for whole years, whatever months the data start and end in."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shrimpbayes as sb
from shrimpbayes.biology.selectivity import peak_selection, selection
from shrimpbayes.per_recruit.cohorts import Regime, per_recruit
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection import abundance, draws, history
from shrimpbayes.stock.projection.population import Population
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.layout import layout_of
from shrimpbayes.stock.spec.years import fishing_years

WEIGHT = (0.0012, 2.9)
STOCK = sb.Stock(Linf=36, K=1.5, M=2.4, F=3, L50=15, selection_range=3, pulses=())


@given(st.integers(0, 11), st.integers(2, 60), st.none() | st.integers(1, 12))
def test_the_headline_takes_each_calendar_month_equally_often(first, months, year_starts):
    dates = np.datetime64("2020-01") + first + np.arange(months)
    years = fishing_years([dates.astype("datetime64[D]")], [], year_starts)
    counts = np.bincount(np.arange(*years.headline).astype(int) % 12, minlength=12)
    assert counts.min() == counts.max() >= 1
    assert all(dates[0] <= start and start + 11 <= dates[-1] for start in years.starts)


@pytest.mark.parametrize(
    "arms", [(15, 3, 30, 5), (15, 6, 19, 8), (15, 0.5, 16, 12), (15, 9, 17, 1)]
)
def test_the_peak_of_a_dome(arms):
    assert peak_selection(*arms) == pytest.approx(
        selection(np.linspace(0, 60, 60_001), *arms).max(), rel=1e-3
    )


def steady(effort, dropped=(), **more):
    """The model's stock at the true values, with even recruitment."""
    made = sb.simulate(
        STOCK, effort=effort, length_weight=WEIGHT, catch_sd=0, measure="carapace", unit="mm"
    )
    known = {
        "catch": made.catch.drop(index=list(dropped)),
        "length_weight": WEIGHT,
        "seasonal": False,
    }
    design = designs(made, FitSettings(**known))[0]["all"]
    rng = np.random.default_rng(0)
    true = vars(STOCK) | {"Z": 5.4, "catch_sd": 1e-3, "M_size_ratio": 1, "dome_gap": 60} | more
    values = {
        n: np.full(1, true.get(n, np.median(v)), float)
        for n, v in design.priors.draw(rng, 99).items()
    }
    point = coordinates(design, values, rng, effects=0)
    point[:, layout_of(design).spans["waves"]] = 0
    states = draws.states(design, point)
    return (
        made,
        design,
        (states, values),
        abundance.stock_sizes(Population(states, np.full(1, 22.0)), rng),
    )


def test_at_equilibrium_the_stock_is_what_the_catch_equation_says():
    made, _, _, sizes = steady(np.ones(24))
    assert sizes["biomass"][0, -1] == pytest.approx(made.catch.iloc[12:, 1].sum() / 3, rel=0.03)
    age = (np.arange(3000) + 0.5) / 365
    length = 36 * (1 - np.exp(-1.5 * age))
    alive = np.exp(-2.4 * age - np.cumsum(3 / (1 + 9 ** ((15 - length) / 3))) / 365)
    spawners = (alive * (length / 36) ** 2.9 / (1 + 9 ** ((22 - length) / 3.6))).sum() / 365
    assert sizes["spawners_per_mean_recruit"][0, -1] == pytest.approx(spawners, rel=0.04)


@pytest.mark.parametrize("slope", [0, 0.5, 1])
def test_steady_spawners_biomass_and_results_per_recruit_agree(slope):
    _, design, (states, _), sizes = steady(np.ones(24), M_size_ratio=2**slope)
    age = (np.arange(30_000) + 0.5) / 3650
    length = 36 * (1 - np.exp(-1.5 * age))
    m = 2.4 * (np.maximum(length, 0.15 * 36) / design.m_length) ** -slope
    selected = 1 / (1 + 9 ** ((15 - length) / 3))
    weight = np.exp(-np.cumsum(m + 3 * selected) / 3650) * (length / 36) ** 2.9 / 3650
    spawners = weight @ (1 / (1 + 9 ** ((22 - length) / 3.6)))
    biomass = weight @ selected
    assert sizes["spawners_per_mean_recruit"][0, -1] == pytest.approx(spawners, rel=0.05)
    counted = Population(states, np.full(1, 22.0)).follow()[1]
    ratio = counted.stock[:, 0, 0] / counted.spawners[:, 0] * (design.median / 36) ** 2.9
    last_year = history.whole_years(design)[-1] > 0
    assert ratio[last_year].mean() == pytest.approx(biomass / spawners, rel=0.03)
    known = vars(STOCK) | {"maturity": 22, "weight_a": 36**-2.9, "weight_b": 2.9, "C": 0}
    names = [
        "Linf",
        "K",
        "C",
        "WP",
        "M",
        "L50",
        "selection_range",
        "maturity",
        "weight_a",
        "weight_b",
    ]
    of_recruit = {name: np.full(1, float(known[name])) for name in names}
    of_recruit |= {
        "recruitment": np.full((1, 12), 1 / 12),
        "M_factor": states.components.m_factor[:, 0],
    }
    each = per_recruit(of_recruit, [Regime(np.full(1, 3.0), effort_pattern())])
    assert [each.spawners.item(), each.biomass.item()] == pytest.approx(
        [spawners, biomass], rel=0.05
    )


def test_missing_rows_do_not_move_a_years_biomass():
    effort = np.tile([1, 1, 1, 1, 9, 9, 9, 9, 9, 9, 9, 9], 2)
    whole, gappy = (steady(effort, dropped)[3]["biomass"][0, -1] for dropped in ((), range(19, 23)))
    assert gappy == pytest.approx(whole, rel=0.03)


def test_under_a_dome_f_is_the_rate_at_the_peak():
    _, design, (states, _), _ = steady(np.ones(24), dome_gap=5, dome_range=6)
    peak = selection(np.linspace(0, 36, 3601), 15, 3, 20, 6).max()
    assert peak < 0.75
    assert states[design.fleet].fished[0, -1] / np.diff(design.time.breaks)[
        -1
    ] * peak == pytest.approx(3, rel=0.04)
    assert history.mean_f(states, history.whole_years(design))[0, -1] == pytest.approx(3, rel=0.01)


def test_quarterly_samples_over_years_are_not_thin(cli, tmp_path):
    dates = pd.date_range("2010-02-01", periods=48, freq="3MS").strftime("%Y-%m-%d")
    made = sb.simulate(STOCK, dates=list(dates), animals=4800, measure="carapace", unit="mm")
    made.tidy().to_csv(tmp_path / "a.csv", index=False)
    out = cli("inspect", tmp_path / "a.csv")[1]
    assert "excellent" in out
    assert "48 of the 142 months have animals" in out
