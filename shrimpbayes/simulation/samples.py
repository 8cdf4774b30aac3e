"""An individual-based simulator of length samples.

It shares formulas with the fitted model but not its structure: there are no cohorts, each animal
has its own birthday, L∞ and K, and the gear kills each according to its own length.
"""

import numpy as np

from shrimpbayes.biology.growth import length_at
from shrimpbayes.biology.selectivity import logistic, selection
from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.simulation.stock import Stock

_STEPS = 40  # along each animal's life, for summing its risk


def birth_rate(stock: Stock, grid: Array, rng: np.random.Generator) -> Array:
    if not stock.pulses:
        knots = np.arange(grid[0], grid[-1] + 1, 1 / 6)
        return np.exp(np.interp(grid, knots, rng.normal(0, stock.recruitment_sd, len(knots))))
    rate = np.zeros_like(grid)
    for year in range(int(grid[0]) - 1, int(grid[-1]) + 2):
        for time, spread, size in stock.pulses:
            strength = size * rng.lognormal(0, stock.recruitment_sd) / spread
            late = rng.normal(0, stock.timing_sd) if stock.timing_sd else 0
            rate += strength * np.exp(-0.5 * ((grid - year - time - late) / spread) ** 2)
    return rate + 0.02 * rate.mean()  # a few are born out of season


def cohort_k(stock: Stock, grid: Array, rng: np.random.Generator) -> Array:
    """The mean K of the animals born at each time: that of the nearest pulse."""
    if not stock.cohort_cv:
        return np.full(len(grid), stock.K)
    years = np.arange(int(grid[0]) - 2, int(grid[-1]) + 3)
    times = [pulse[0] % 1 for pulse in stock.pulses] or [0.25, 0.75]
    pulses = np.sort(np.add.outer(years, times), axis=None)
    nearest = np.searchsorted((pulses[1:] + pulses[:-1]) / 2, grid)
    return stock.K * rng.lognormal(0, stock.cohort_cv, len(pulses))[nearest]


def catchable(stock: Stock, length: Array) -> Array:
    d50 = None if stock.emigration else stock.D50
    return np.asarray(selection(length, stock.L50, stock.selection_range, d50, 0.15 * stock.Linf))


def _animals(
    stock: Stock, time: float, births: Array, ks: Array, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Each animal's length at `time`, and the probability that it has not yet been caught."""
    shape = (len(births), 1)
    linf = stock.Linf * rng.lognormal(-(stock.Linf_cv**2) / 2, stock.Linf_cv, shape)
    k = ks[:, None] * rng.lognormal(-(stock.K_cv**2) / 2, stock.K_cv, shape)
    born = births[:, None]
    season = (stock.C, stock.WP, stock.burst or None)
    breaks = born + (time - born) * np.linspace(0, 1, _STEPS + 1)
    path = length_at((breaks[:, 1:] + breaks[:, :-1]) / 2, born, linf, k, *season)
    pattern = effort_pattern(stock.closed_season, stock.monthly_effort)
    effort = np.diff(pattern.between(np.zeros(1), breaks), axis=1)
    risk = stock.F * effort * catchable(stock, path)
    if stock.young_M:
        risk += stock.young_M * np.diff(breaks) * np.maximum(1 - path / stock.Linf, 0) ** 4
    if stock.emigration:
        risk += stock.emigration * np.diff(breaks) * logistic(path, stock.D50, 0.1 * stock.Linf)
    return length_at(time, born, linf, k, *season)[:, 0], np.exp(-risk.sum(axis=1))


def drawn_sample(
    lengths: Array,
    probability: Array,
    wanted: int,
    linf: float,
    effect_sds: tuple[float, float],
    rng: np.random.Generator,
) -> Array:
    """Which animals one sample holds. `effect_sds` are its patchiness and its lumpiness."""
    probability = probability * np.exp(rng.normal(0, effect_sds[0]) * lengths / (0.15 * linf))
    if effect_sds[1]:
        bumps = np.exp(-(((lengths[:, None] / linf - np.arange(0, 1.3, 0.05)) / 0.07) ** 2))
        probability *= np.exp(bumps @ rng.normal(0, 0.755 * effect_sds[1], bumps.shape[1]))
    if not probability.sum() > 0:
        raise InputError("No animal lives to reach the gear. Lower M or L50.")
    return rng.choice(len(lengths), wanted, p=probability / probability.sum())


def simulate_lengths(
    stock: Stock,
    times: Array,
    animals: Array,
    patchiness: float,
    rng: np.random.Generator,
    lumpiness: float = 0.0,
) -> list[Array]:
    """The lengths caught at each time.

    Each sample leans to small or large animals, by a factor whose log changes with an SD of
    `patchiness` over 15% of L∞. It also favours bands of sizes, by a smooth factor of log SD
    `lumpiness`.
    """
    oldest = min(1 / stock.K + 9 / stock.M, 30)
    grid = np.arange(times.min() - oldest, times.max(), 1 / 730)
    rate = birth_rate(stock, grid, rng)
    ks = cohort_k(stock, grid, rng)
    samples = []
    for time, wanted in zip(times, animals, strict=True):
        alive = np.where(grid < time - 1 / 730, rate * np.exp(-stock.M * np.abs(time - grid)), 0)
        # Importance sampling: animals too young for the gear are most of the stock, so they are
        # drawn less often, and weighted up.
        reach = length_at(time, grid, 1.3 * stock.Linf, ks, stock.C, stock.WP, stock.burst)
        met = logistic(np.maximum(reach, 0), stock.L50, stock.selection_range) + 1e-6
        picks = rng.choice(len(grid), max(6000, 12 * wanted), p=alive * met / (alive * met).sum())
        births = grid[picks] + rng.random(len(picks)) / 730
        lengths, escaped = _animals(stock, time, births, ks[picks], rng)
        probability = escaped * catchable(stock, lengths) / met[picks]
        effect_sds = patchiness, lumpiness
        samples.append(
            lengths[drawn_sample(lengths, probability, wanted, stock.Linf, effect_sds, rng)]
        )
    return samples
