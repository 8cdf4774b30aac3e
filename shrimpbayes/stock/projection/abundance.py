"""The size of the stock in each whole year: its biomass, its spawners and its recruits."""

import numpy as np

from shrimpbayes.biology.mortality import at_length
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import day_starts
from shrimpbayes.per_recruit.status import SPAWNERS_PER_MEAN_RECRUIT
from shrimpbayes.samples.lengths import label_sex
from shrimpbayes.samples.records import CATCH_GRAMS
from shrimpbayes.stock.projection import history
from shrimpbayes.stock.projection.draws import States
from shrimpbayes.stock.projection.population import Abundance, Population, Sex
from shrimpbayes.stock.projection.predictions import draw_scale
from shrimpbayes.stock.projection.several_fleets import height_of
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import anchor_age
from shrimpbayes.stock.spec.layout import vector_spans
from shrimpbayes.stock.spec.parts.recruitment import WAVES, yearly_pattern
from shrimpbayes.stock.spec.years import YEAR

#: The middles of the equal parts in which natural deaths are summed over a stretch of life.
_PARTS = (np.arange(24) + 0.5) / 24


def _usual_pattern(states: States, arrivals: Array) -> Array:
    """The log recruits of a usual year (draw × arrival), with the season of what a user added."""
    design = states.design
    waves = states.parameters[:, vector_spans(design, design.fleet)[WAVES]]
    basis = yearly_pattern(design.time.arrivals, np.eye(waves.shape[1]))
    fitting = np.linalg.pinv(np.vstack([basis, np.ones(basis.shape[1])]))[:, :-1]
    return np.asarray(yearly_pattern(arrivals, waves + states.components.added[:, 0] @ fitting))


def births_by_month(stock: Population) -> Array:
    """A usual year's recruits of length zero, by month of birth (draw × month).

    The model counts recruits at the anchor length, so the natural deaths before that are added
    back. Times the grid's cohorts a year, they are in the model's unit of recruits.
    """
    sex = stock.sexes[0]
    days = np.arange(37, dtype=np.float32)[:, None] / 36
    clock = stock.clock(days)
    birthdays = (days[1:] + days[:-1]) / 2
    born = (clock[1:] + clock[:-1]) / 2
    arrival = born + sex.anchor_age / sex.values["K"]
    logs = _usual_pattern(stock.states, arrival.T.astype(float)).T
    # The model counts natural deaths to a time on the clock of growth, and the calendar differs.
    for part in _PARTS:
        grown = stock.clock(birthdays + part * (arrival - birthdays)) - born
        m = at_length(sex.m, 1 - np.exp(-sex.values["K"] * grown))
        logs += m * (arrival - birthdays) / len(_PARTS)
    return np.asarray((np.exp(logs) * np.diff(clock, axis=0)).reshape(12, 3, -1).sum(axis=1).T)


def _recruits(stock: Population, sex: Sex, log_recruits: Array) -> Array:
    """The animals that reach L50 in each year (year × draw), if none were caught before that."""
    design = stock.states.design
    older = anchor_age(sex.values["L50"], sex.values["Linf"]) - sex.anchor_age
    m = at_length(sex.m, 1 - np.exp(-sex.anchor_age - _PARTS[:, None] * older)).mean(axis=0)
    numbers = np.exp(log_recruits - m * older / sex.k) / sex.values.get("male_F_ratio", 1)
    reached = design.time.origin + design.time.arrivals[:, None] + older / sex.k
    limits = day_starts(np.append(design.years.starts, design.years.starts[-1] + YEAR))
    after = [
        (numbers * np.clip((reached - limit) * design.grid.per_year + 0.5, 0, 1)).sum(axis=0)
        for limit in limits
    ]
    return -np.diff(after, axis=0)


def mean_births(stock: Population) -> Array:
    """The first sex's recruits of length zero in an average year of the data."""
    design = stock.states.design
    seen = (design.time.arrivals >= design.time.span[0]) & (
        design.time.arrivals <= design.time.span[1]
    )
    usual = np.exp(_usual_pattern(stock.states, design.time.arrivals[seen])).sum(axis=1)
    strength = np.exp(stock.recruits[0, seen]).sum(axis=0) / usual
    return np.asarray(strength * births_by_month(stock).sum(axis=-1) * design.grid.per_year)


def mean_stock(stock: Population, abundance: Abundance, overlap: Array) -> tuple[Array, Array]:
    """The mean of what the first fleet selects, and of the spawners in units of W∞.

    Both are by stretch of time and draw. `overlap` is that of each stretch with each interval.
    """
    weights = overlap / overlap.sum(axis=1, keepdims=True)
    height = height_of(stock.states.scalars, stock.states.design.fleet)
    return weights @ abundance.stock[:, 0] / height, weights @ abundance.spawners


def spawners_unit(design: Design) -> str:
    """The spawners' unit. It is empty if the catches are numbers and no weights are known."""
    unit = design.fleet.catches.unit if design.fleet.catches else None
    if unit == "numbers":
        return "" if design.length_weight[0] is None else "t"
    return "t" if unit in CATCH_GRAMS else "in the catches' unit"


def spawners_weighed(stock: Population, scale: Array) -> Array:
    """The factor from the model's spawners to `spawners_unit`. `scale` is that of the catches."""
    design = stock.states.design
    linf = stock.scalars["Linf"]
    assert design.fleet.catches is not None
    a, b = design.length_weight
    unit = design.fleet.catches.unit
    if unit == "numbers":
        return np.asarray(scale * (a or np.nan) * linf**b / CATCH_GRAMS["t"])
    tonnes = CATCH_GRAMS.get(unit or "t", CATCH_GRAMS["t"]) / CATCH_GRAMS["t"]
    return np.asarray(scale * (linf / design.median) ** b * tonnes)


def stock_sizes(stock: Population, rng: np.random.Generator) -> dict[str, Array]:
    """By draw and whole year: the exploitable stock, the spawners, and the recruits in millions."""
    design = stock.states.design
    assert design.fleet.catches is not None
    scale = draw_scale(design, stock.states[design.fleet], rng)
    selected, spawners = mean_stock(stock, stock.follow()[1], history.whole_years(design))
    sizes = {"biomass": selected * scale, SPAWNERS_PER_MEAN_RECRUIT: spawners / mean_births(stock)}
    if spawners_unit(design) and label_sex(design.groups[0]) != "M":
        sizes["spawners"] = spawners * spawners_weighed(stock, scale)
    a, b = design.length_weight
    unit = design.fleet.catches.unit
    by_sex = zip(stock.sexes, stock.recruits, strict=True)
    recruits = sum(_recruits(stock, sex, logs) for sex, logs in by_sex) * scale / 1e6
    if unit == "numbers":
        sizes["recruits"] = recruits
    elif unit in CATCH_GRAMS and a is not None:
        sizes["recruits"] = recruits * CATCH_GRAMS[unit] / (a * design.median**b)
    return {name: by_year.T for name, by_year in sizes.items()}
