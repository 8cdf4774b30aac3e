"""An individual-based simulator of a whole fishery: its length samples and its catches.

Each simulated animal stands for many. It has its own birthday, L∞ and K, and is thinned week by
week at the rates that its own length meets.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.growth import length_at
from shrimpbayes.biology.mortality import lorenzen_factor
from shrimpbayes.biology.selectivity import logistic
from shrimpbayes.biology.types import Array
from shrimpbayes.samples.effort import season_pattern
from shrimpbayes.simulation.samples import birth_rate, catchable, cohort_k, drawn_sample
from shrimpbayes.simulation.stock import Gear, Stock

_ANIMALS_A_YEAR = 9000
_STEPS_A_MONTH = 4
#: Recruits of length zero a year, for each sex.
_RECRUITS = 2e8
#: The SD of the log weight by which an animal is graded.
_SORTING_SD = 0.12


@dataclass(frozen=True, eq=False)
class _Sex:
    stock: Stock
    #: The stock with each gear's F and selectivity in turn.
    gears: list[Stock]
    births: Array
    linf: Array
    k: Array
    numbers: Array
    #: What the numbers would be if the stock had never been fished.
    unfished: Array

    def lengths(self, time: float, alive: slice) -> Array:
        season = self.stock.C, self.stock.WP, self.stock.burst or None
        return np.asarray(
            length_at(time, self.births[alive], self.linf[alive], self.k[alive], *season)
        )

    def recruiting(self, time: float, alive: slice) -> float:
        """The births now, over those of the unfished stock."""
        shares = np.maximum(self.lengths(time, alive), 0) / self.stock.Linf
        spawning = shares**3 * logistic(shares, 0.6, 0.1)
        h = self.stock.steepness
        left = (self.numbers[alive] @ spawning + 1) / (self.unfished[alive] @ spawning + 1)
        return float(4 * h * left / (1 - h + (5 * h - 1) * left))

    def thin(self, start: float, end: float, efforts: Array, alive: slice) -> tuple[Array, Array]:
        """Let animals die from `start` to `end`. Returns their lengths and each fleet's catch."""
        stock = self.stock
        lengths = np.maximum(self.lengths((start + end) / 2, alive), 0)
        fishing = np.array(
            [
                gear.F * effort * (end - start) * catchable(gear, lengths)
                for gear, effort in zip(self.gears, efforts, strict=False)
            ]
        )
        natural = stock.M * lorenzen_factor(lengths / stock.Linf, 0.6, stock.M_slope)
        natural += stock.young_M * np.maximum(1 - lengths / stock.Linf, 0) ** 4
        if stock.emigration:
            natural = natural + stock.emigration * logistic(lengths, stock.D50, 0.1 * stock.Linf)
        natural = natural * (end - np.maximum(start, self.births[alive]))
        self.unfished[alive] *= np.exp(-natural)
        deaths = fishing.sum(axis=0) + natural
        if stock.mating_season:
            share = season_pattern(stock.mating_season).between(np.array(start), np.array(end))
            deaths += stock.M_m * share * logistic(lengths, 0.5 * stock.Linf, 0.05 * stock.Linf)
        dying = self.numbers[alive] * -np.expm1(-deaths)
        self.numbers[alive] -= dying
        return lengths, dying * fishing / (deaths + 1e-300)


@dataclass(frozen=True, eq=False)
class Plan:
    """How a fishery is fished and sampled. The gears are the stock's own, then `gears`."""

    #: The months' bounds in years, and what each fleet's F is multiplied by (fleet × month). The
    #: first year's effort is repeated before them.
    months: Array
    efforts: Array
    #: The times at which fishing closes and opens again, in turn.
    closures: Array
    #: The further fleets, and then any survey.
    gears: list[Gear]
    #: For each gear, the times of its samples and the animals in each.
    samples: list[tuple[Array, Array]]
    #: Patchiness and lumpiness.
    effect_sds: tuple[float, float]
    #: Catches are sums of length to this `power`, and grades end at these values of it.
    power: float
    grade_limits: Array


class Simulated(NamedTuple):
    #: By gear and sample: the lengths of each sex, and the stock selected, in the catches' unit.
    lengths: list[list[dict[str, Array]]]
    selected: list[list[float]]
    #: By fleet, month and grade.
    catches: Array


def _recruits(
    stocks: Mapping[str, Stock], plan: Plan, life: float, rng: np.random.Generator
) -> dict[str, _Sex]:
    """Every animal that is born from one `life` before the records until their end."""
    first = next(iter(stocks.values()))
    grid = np.arange(plan.months[0] - life, plan.months[-1], 1 / 730)
    rate = birth_rate(first, grid, rng)
    cohort_factor = cohort_k(first, grid, rng) / first.K
    count = int(_ANIMALS_A_YEAR * np.ptp(grid))
    picks = np.searchsorted(np.cumsum(rate) / rate.sum(), (np.arange(count) + 0.5) / count)
    sexes = {}
    for sex, stock in stocks.items():
        linf_factor = rng.lognormal(-(stock.Linf_cv**2) / 2, stock.Linf_cv, count)
        k_factor = rng.lognormal(-(stock.K_cv**2) / 2, stock.K_cv, count)
        numbers = np.full(count, _RECRUITS / _ANIMALS_A_YEAR)
        sexes[sex] = _Sex(
            stock,
            gears=[stock, *(gear.on(stock) for gear in plan.gears)],
            births=grid[picks],
            linf=stock.Linf * linf_factor,
            k=stock.K * k_factor * cohort_factor[picks],
            numbers=numbers,
            unfished=numbers.copy(),
        )
    return sexes


def _step_bounds(plan: Plan, life: float) -> Array:
    """The times between steps: about weekly, and at every sample, closure and opening."""
    months = plan.months
    steps = np.arange(-int(life * 12) - 1, plan.efforts.shape[1], 1 / _STEPS_A_MONTH)
    bounds = np.where(
        steps < 0, months[0] + steps / 12, np.interp(steps, np.arange(len(months)), months)
    )
    bounds = np.unique(np.concatenate([bounds, *(times for times, _ in plan.samples), months[-1:]]))
    return np.union1d(bounds, plan.closures[plan.closures > bounds[0]])


def _efforts_at(plan: Plan, time: float, month: int) -> Array:
    """Each fleet's effort. A negative `month`, before the records, repeats their first year."""
    if np.searchsorted(plan.closures, time) % 2 == 1:
        return np.zeros(len(plan.efforts))
    if month < 0:
        month = int((time - plan.months[0]) * 12 % 12) % plan.efforts.shape[1]
    return plan.efforts[:, month]


def _sample(
    sexes: Mapping[str, _Sex],
    plan: Plan,
    gear: int,
    time: float,
    alive: slice,
    wanted: int,
    rng: np.random.Generator,
) -> tuple[dict[str, Array], float]:
    """One sample's lengths by sex, and the stock that the gear selects, in the catches' unit."""
    by_sex = np.array([animals.lengths(time, alive) for animals in sexes.values()])
    selected = np.ravel(
        [
            animals.numbers[alive] * catchable(animals.gears[gear], lengths)
            for animals, lengths in zip(sexes.values(), by_sex, strict=True)
        ]
    )
    lengths = by_sex.ravel()
    linf = next(iter(sexes.values())).stock.Linf
    picks = drawn_sample(lengths, selected, wanted, linf, plan.effect_sds, rng)
    sex_of_pick = picks // by_sex.shape[1]
    sample = {sex: lengths[picks[sex_of_pick == index]] for index, sex in enumerate(sexes)}
    return sample, float(selected @ np.maximum(lengths, 0) ** plan.power)


def simulate_fishery(
    stocks: Mapping[str, Stock], plan: Plan, rng: np.random.Generator
) -> Simulated:
    """The samples and catches of a fishery on these sexes. The first sets their recruitment."""
    life = max(min(1 / stock.K + 7 / stock.M, 15) for stock in stocks.values())
    sexes = _recruits(stocks, plan, life, rng)
    spawners = next(iter(sexes.values()))
    catches = np.zeros((*plan.efforts.shape, len(plan.grade_limits) + 1))
    simulated = Simulated([[] for _ in plan.samples], [[] for _ in plan.samples], catches)
    for start, end in pairwise(_step_bounds(plan, life)):
        middle = (start + end) / 2
        alive = slice(*np.searchsorted(spawners.births, [end - life, end]))
        month = int(np.searchsorted(plan.months, middle)) - 1
        efforts = _efforts_at(plan, middle, month)
        if spawners.stock.steepness < 1:
            factor = spawners.recruiting(start, alive)
            newborn = slice(*np.searchsorted(spawners.births, [start, end]))
            for animals in sexes.values():
                animals.numbers[newborn] *= factor
        for animals in sexes.values():
            lengths, caught = animals.thin(start, end, efforts, alive)
            if month >= 0:
                catches[:, month] += _by_grade(caught, lengths**plan.power, plan.grade_limits, rng)
        for gear, (times, sizes) in enumerate(plan.samples):
            for wanted in sizes[times == end]:
                sample, selected = _sample(sexes, plan, gear, end, alive, wanted, rng)
                simulated.lengths[gear].append(sample)
                simulated.selected[gear].append(selected)
    return simulated


def _by_grade(caught: Array, weights: Array, limits: Array, rng: np.random.Generator) -> Array:
    if not len(limits):
        return np.asarray((caught @ weights)[:, None])
    grades = np.searchsorted(limits, weights * rng.lognormal(0, _SORTING_SD, len(weights)))
    return np.array(
        [np.bincount(grades, fleet_catch * weights, len(limits) + 1) for fleet_catch in caught]
    )
