"""Recruitment that follows the spawners, catchability, and the named discrepancy."""

from dataclasses import replace

import numpy as np
import pytest

import shrimpbayes as sb
from shrimpbayes.stock.doubts.assumptions import unrecorded_effort
from shrimpbayes.stock.doubts.catchability import resting_on_trend, trend_note
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.future import future_of, project_stock
from shrimpbayes.stock.projection.population import Population
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.layout import vector_spans
from shrimpbayes.stock.spec.parts.fishing import creep
from shrimpbayes.stock.spec.parts.recruitment import WAVES
from shrimpbayes.stock.spec.parts.year_classes import (
    YEAR_EFFECTS,
    beverton_holt,
    log_jacobian,
    self_share,
    spawner_weights,
)

STOCK = sb.Stock(Linf=36, K=1.5, M=2.4, F=2, L50=15, selection_range=3, pulses=())
MADE = {"measure": "carapace", "unit": "mm", "catch_sd": 0, "length_weight": (0.0012, 2.9)}


@pytest.mark.parametrize(("h", "usual"), [(0.45, 0.3), (0.65, 0.5), (0.9, 0.8)])
def test_the_curve_is_beverton_and_holts(h, usual):
    def recruits(left):
        return 4 * h * left / (1 - h + (5 * h - 1) * left)

    left = np.array([0.02, 0.2, 0.6, 1.5])
    elasticity = (1 - h) / (1 - h + (5 * h - 1) * usual)
    assert np.exp(beverton_holt(np.log(left / usual), elasticity)) == pytest.approx(
        recruits(left) / recruits(usual)
    )


def test_catchability_is_far_likelier_to_rise_than_to_fall():
    assert creep(np.array([-1.645, 0, 1.645])) == pytest.approx([-0.016, 0, 0.047], abs=5e-4)


def test_the_words_say_when_the_trend_is_the_priors_and_when_it_decides():
    rng = np.random.default_rng(0)
    vague = creep(rng.normal(size=2000))
    sharp = rng.normal(0.03, 0.002, 2000)
    assert "leans on the prior" in trend_note(vague)
    assert trend_note(sharp).endswith("+3.0% a year (90% interval +2.7 to +3.3).")
    assert "rests on the trend" in resting_on_trend(vague, 0.5 + vague)[0]
    assert not resting_on_trend(vague, rng.random(2000))


def catches(**changes):
    made = sb.simulate(replace(STOCK, **changes), effort=np.ones(96), **MADE)
    return made.catch["catch (kg)"].to_numpy().reshape(8, 12).sum(axis=1)


def test_the_simulators_stock_settles_where_beverton_and_holt_say():
    age = (np.arange(3000) + 0.5) / 365
    share = 1 - np.exp(-1.5 * age)
    spawning = np.exp(-2.4 * age) * share**3 / (1 + 9 ** ((0.6 - share) / 0.1))
    spr = (
        spawning @ np.exp(-np.cumsum(2 / (1 + 9 ** ((15 - 36 * share) / 3))) / 365) / spawning.sum()
    )
    settled = (4 * 0.7 * spr - 0.3) / (2.5 * spr)
    assert catches(steepness=0.7)[-1] / catches()[-1] == pytest.approx(settled, rel=0.06)


def test_the_simulators_creep_raises_f_behind_a_steady_effort():
    light = catches(F=0.01, creep=0.05) / catches(F=0.01)
    assert np.diff(np.log(light)) == pytest.approx(np.full(7, 0.05), abs=0.005)


def found_at(count, priors, **values):
    made = sb.simulate(STOCK, effort=np.ones(60), **MADE)
    settings = FitSettings(catch=made.catch, length_weight=(0.0012, 2.9), priors=priors)
    design = designs(made, settings)[0]["all"]
    rng = np.random.default_rng(0)
    true = vars(STOCK) | {"Z": 4.4, "C": 0.5} | values
    drawn = design.priors.draw(rng, 999)
    usual = {n: np.full(count, true.get(n, np.median(v)), float) for n, v in drawn.items()}
    states = draws.states(design, coordinates(design, usual, rng))
    return Population(states, np.full(count, 22.0))


@pytest.mark.parametrize("size", [0, 1])
def test_the_discrepancy_has_its_stated_sd_and_can_be_turned_off(size):
    stock = found_at(400, {"misfit": size, "Linf": 36})
    assert (stock.states.scalars["Linf"] == 36).all()
    assert np.log(stock.scalars["Linf"]).std() == pytest.approx(0.02 * size, rel=0.1, abs=1e-12)


@pytest.mark.parametrize(("elasticity", "follows"), [(1e-4, False), (0.9, True)])
def test_in_a_forecast_heavy_fishing_costs_recruits_only_through_the_curve(elasticity, follows):
    stock = found_at(8, {}, spawner_elasticity=elasticity)
    future = future_of(stock.states.design, np.arange("2022-01", "2024-01", dtype="datetime64[M]"))
    last = [
        project_stock(future, stock, [factor * np.diff(future.time.breaks)], 1)[0].recruits[0, -1]
        for factor in (0, 3)
    ]
    assert ((last[0] - last[1] > 0.3) == follows).all()


@pytest.mark.parametrize("elasticity", [0.2, 0.6])
def test_the_links_jacobian_is_that_of_the_projection_by_differences(elasticity):
    made = sb.simulate(STOCK, effort=np.ones(144), **MADE)
    settings = FitSettings(
        catch=made.catch, priors={"Linf": 36, "K": 1.5, "Z": 4.4}, seasonal=False
    )
    design = designs(made, settings)[0]["all"]
    rng = np.random.default_rng(0)
    usual = {n: np.median(v, keepdims=True) for n, v in design.priors.draw(rng, 999).items()}
    point = coordinates(design, usual, rng, effects=0)
    weights = spawner_weights(design)
    full = np.repeat(draws.parameters(design, point), len(weights) + 1, axis=0)
    full[:, vector_spans(design, design.fleet)[WAVES]] = 0
    effects = full[:, vector_spans(design, design.fleet)[YEAR_EFFECTS]]
    effects[1:] += 0.01 * np.eye(len(weights))
    stock = Population(draws.states_at(design, full, False), np.full(len(full), 0.6 * 36))
    logs = np.log(weights @ stock.follow()[1].spawners)
    logs -= logs.mean(axis=0)
    departures = effects.T - beverton_holt(logs, elasticity)
    exact = np.linalg.slogdet((departures[:, 1:] - departures[:, :1]) / 0.01)[1]
    assert exact < -2 * elasticity
    assert log_jacobian(logs[:, 0], elasticity, self_share(design)).sum() == pytest.approx(
        exact, rel=0.15
    )


def test_a_heavily_fished_stock_with_no_record_of_effort_is_told_of_the_risk_to_z():
    made = sb.simulate(STOCK, effort=np.ones(24), **MADE)
    alone, recorded = (designs(made, FitSettings(catch=c))[0]["all"] for c in (None, made.catch))
    assert "too narrow" in unrecorded_effort(alone, np.array([0.7]))[0]
    assert not unrecorded_effort(alone, np.array([0.3]))
    assert not unrecorded_effort(recorded, np.array([0.7]))
