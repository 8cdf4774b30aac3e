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
    #: The same, as each gear meets it.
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
        """Let the animals die from `start` to `end`. Returns their lengths, and each
        fleet's catch.
        """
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
    #: Catches are sums of length to this power. They are divided at these values of that.
    power: float
    grade_limits: Array


class Simulated(NamedTuple):
    #: By gear and sample: the lengths of each sex, and the stock selected, in the catches' unit.
    lengths: list[list[dict[str, Array]]]
    selected: list[list[float]]
    #: By fleet, month and grade.
    catches: Array


def simulate_fishery(
    stocks: Mapping[str, Stock], plan: Plan, rng: np.random.Generator
) -> Simulated:
    """Recruitment is the first stock's."""
    months = plan.months
    recorded = plan.efforts.shape[1]
    first = next(iter(stocks.values()))
    life = max(min(1 / stock.K + 7 / stock.M, 15) for stock in stocks.values())
    grid = np.arange(months[0] - life, months[-1], 1 / 730)
    rate = birth_rate(first, grid, rng)
    faster = cohort_k(first, grid, rng) / first.K
    count = int(_ANIMALS_A_YEAR * np.ptp(grid))
    sexes = {}
    for sex, stock in stocks.items():
        picks = np.searchsorted(np.cumsum(rate) / rate.sum(), (np.arange(count) + 0.5) / count)
        linf, k = (rng.lognormal(-(cv**2) / 2, cv, count) for cv in (stock.Linf_cv, stock.K_cv))
        numbers = np.full(count, _RECRUITS / _ANIMALS_A_YEAR)
        gears = [stock, *(gear.on(stock) for gear in plan.gears)]
        sexes[sex] = _Sex(
            stock,
            gears,
            grid[picks],
            stock.Linf * linf,
            stock.K * k * faster[picks],
            numbers,
            numbers.copy(),
        )

    steps = np.arange(-int(life * 12) - 1, recorded, 1 / _STEPS_A_MONTH)
    bounds = np.where(
        steps < 0, months[0] + steps / 12, np.interp(steps, np.arange(len(months)), months)
    )
    bounds = np.unique(np.concatenate([bounds, *(times for times, _ in plan.samples), months[-1:]]))
    bounds = np.union1d(bounds, plan.closures[plan.closures > bounds[0]])
    catches = np.zeros((*plan.efforts.shape, len(plan.grade_limits) + 1))
    found = Simulated([[] for _ in plan.samples], [[] for _ in plan.samples], catches)
    births = next(iter(sexes.values())).births
    for start, end in pairwise(bounds):
        middle = (start + end) / 2
        alive = slice(*np.searchsorted(births, [end - life, end]))
        month = int(np.searchsorted(months, middle)) - 1
        like = month if month >= 0 else int((middle - months[0]) * 12 % 12) % recorded
        is_closed = np.searchsorted(plan.closures, middle) % 2 == 1
        efforts = np.zeros(len(plan.efforts)) if is_closed else plan.efforts[:, like]
        if first.steepness < 1:
            factor = next(iter(sexes.values())).recruiting(start, alive)
            for each in sexes.values():
                each.numbers[slice(*np.searchsorted(births, [start, end]))] *= factor
        for each in sexes.values():
            lengths, caught = each.thin(start, end, efforts, alive)
            if month >= 0:
                catches[:, month] += _by_grade(caught, lengths**plan.power, plan.grade_limits, rng)
        for gear, (times, animals) in enumerate(plan.samples):
            for wanted in animals[times == end]:
                lengths = np.array([each.lengths(end, alive) for each in sexes.values()])
                seen = np.ravel(
                    [
                        e.numbers[alive] * catchable(e.gears[gear], x)
                        for e, x in zip(sexes.values(), lengths, strict=True)
                    ]
                )
                picks = drawn_sample(
                    lengths.ravel(), seen, wanted, first.Linf, plan.effect_sds, rng
                )
                kinds = picks // lengths.shape[1]
                found.lengths[gear].append(
                    {sex: lengths.ravel()[picks[kinds == i]] for i, sex in enumerate(sexes)}
                )
                found.selected[gear].append(
                    float(seen @ np.maximum(lengths.ravel(), 0) ** plan.power)
                )
    return found


def _by_grade(caught: Array, weights: Array, limits: Array, rng: np.random.Generator) -> Array:
    if not len(limits):
        return np.asarray((caught @ weights)[:, None])
    grades = np.searchsorted(limits, weights * rng.lognormal(0, _SORTING_SD, len(weights)))
    return np.array([np.bincount(grades, own * weights, len(limits) + 1) for own in caught])
