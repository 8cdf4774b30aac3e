"""The cohorts through time, with the adjoint, in native code. It knows none of the formulas.

A cohort's recruits are its numbers at the anchor length. So its natural deaths are counted from
there, whenever it begins to be followed. `p` is the first fleet's, and gives only M.
"""

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import in_place, inlined
from shrimpbayes.native.lanes import WIDTH, Lanes, every, in_lanes, sum_of
from shrimpbayes.native.vector_math import at_least, at_most, exp
from shrimpbayes.stock.kernel.cohorts import (
    Cohorts,
    any_observed,
    is_observed,
    selects,
    window,
)
from shrimpbayes.stock.kernel.sections import element, number, section_in_lanes
from shrimpbayes.stock.spec.parts.catches import WEIGHT_POWERS
from shrimpbayes.stock.spec.parts.mortality import M
from shrimpbayes.stock.spec.parts.population import (
    ARRIVALS,
    BREAKS,
    INTERVALS_BEFORE,
    SAMPLE_TIMES,
    TIMES,
)


@inlined
def _years(data: Array, j: int) -> float:
    """The length of interval j, in years."""
    return element(data, BREAKS, j + 1) - element(data, BREAKS, j)


@inlined
def _young(data: Array, j: int) -> tuple[int, int, int]:
    """The part of interval j's `window` that has cohorts below the anchor length."""
    first, cell, count = window(data, j)
    start = element(data, BREAKS, j)
    grown = count
    while grown > 0 and element(data, ARRIVALS, first + grown * WIDTH - 1) > start:
        grown -= 1
    return first + grown * WIDTH, cell + grown * WIDTH, count - grown


@inlined
def _before_anchor(start: float, years: float, arrivals: Lanes) -> Lanes:
    """The years of an interval that these cohorts spend below the anchor length."""
    return at_most(at_least(arrivals - start, 0.0), years)


@inlined
def _sample(p: Array, data: Array, cohorts: Cohorts, time: int, log_alive: Array) -> None:
    """Fill in the cohorts' numbers at one time of sampling."""
    first, cell, count = window(data, time)
    numbers = in_lanes(cohorts.numbers, cell)
    alive = in_lanes(log_alive, first)
    arrivals = section_in_lanes(data, ARRIVALS, first)
    now = element(data, TIMES, time)
    for i in range(count):
        numbers[i] = exp(alive[i] - p[M] * (now - arrivals[i]))


@inlined
def _interval(
    p: Array, data: Array, cohorts: Cohorts, j: int, log_alive: Array, scratch: Array
) -> None:
    """Take away the interval's deaths, and fill in the numbers half way through them."""
    first, cell, count = window(data, j)
    deaths = in_lanes(scratch)
    alive = in_lanes(log_alive, first)
    factor = in_lanes(cohorts.m_factor, cell)
    other = in_lanes(cohorts.other_deaths, cell)
    natural = p[M] * _years(data, j)
    for i in range(count):
        deaths[i] = natural * (factor[i] - 1.0) + other[i]
    for fleet in range(len(cohorts.fished)):
        f = cohorts.fished[fleet, j]
        selected = in_lanes(cohorts.selected, fleet, cell)
        for i in range(count if f > 0 else 0):
            deaths[i] += f * selected[i]
    numbers = in_lanes(cohorts.numbers, cell)
    arrivals = section_in_lanes(data, ARRIVALS, first)
    now = element(data, TIMES, j)
    for i in range(count if any_observed(data, cohorts, j) else 0):
        numbers[i] = exp(alive[i] - p[M] * (now - arrivals[i]) - 0.5 * deaths[i])
    for i in range(count):
        alive[i] -= deaths[i]


@inlined
def _stock(data: Array, cohorts: Cohorts, fleet: int, j: int) -> float:
    """The animals that a fleet selects, or their weight. Its catch is F times this."""
    _, cell, count = window(data, j)
    numbers = in_lanes(cohorts.numbers, cell)
    weight = in_lanes(cohorts.weight, cell)
    selected = in_lanes(cohorts.selected, fleet, cell)
    total = every(0.0)
    weighed = element(data, WEIGHT_POWERS, fleet) > 0
    for i in range(count):
        total += numbers[i] * selected[i] * (weight[i] if weighed else every(1.0))
    return float(sum_of(total))


@in_place
def project(
    p: Array, data: Array, cohorts: Cohorts, log_alive: Array, scratch: Array, stock: Array
) -> None:
    """Fill in the numbers by cell, and add to each fleet's `stock` by interval.

    `log_alive` starts as the log recruits, and leaves out the deaths at the reference M. `scratch`
    has a place for each cohort.
    """
    intervals = cohorts.fished.shape[1]
    samples = int(number(data, SAMPLE_TIMES))
    for j in range(intervals):
        first, cell, count = _young(data, j)
        start = element(data, BREAKS, j)
        years = _years(data, j)
        alive = in_lanes(log_alive, first)
        factor = in_lanes(cohorts.m_factor, cell)
        arrivals = section_in_lanes(data, ARRIVALS, first)
        for i in range(count):
            alive[i] += p[M] * (factor[i] - 1.0) * _before_anchor(start, years, arrivals[i])
    sample = 0
    for j in range(intervals):
        _interval(p, data, cohorts, j, log_alive, scratch)
        for fleet in range(len(stock)):
            if is_observed(data, cohorts, fleet, j):
                stock[fleet, j] += _stock(data, cohorts, fleet, j)
        while sample < samples and element(data, INTERVALS_BEFORE, sample) <= j + 1:
            _sample(p, data, cohorts, intervals + sample, log_alive)
            sample += 1


@inlined
def _numbers_back(data: Array, d_cohorts: Cohorts, time: int) -> float:
    """Add one time's d(log numbers) to d(log recruits). Returns d(M)."""
    first, cell, count = window(data, time)
    d_numbers = in_lanes(d_cohorts.numbers, cell)
    d_alive = in_lanes(d_cohorts.log_recruits, first)
    arrivals = section_in_lanes(data, ARRIVALS, first)
    now = element(data, TIMES, time)
    d_m = every(0.0)
    for i in range(count):
        d_alive[i] += d_numbers[i]
        d_m -= d_numbers[i] * (now - arrivals[i])
    return float(sum_of(d_m))


@inlined
def _stock_back(data: Array, cohorts: Cohorts, d_cohorts: Cohorts, j: int, d_stock: Array) -> None:
    """Fill in d(log numbers), d(log weight) and d(log selected), and clear d(to grow)."""
    _, cell, count = window(data, j)
    numbers = in_lanes(cohorts.numbers, cell)
    weight = in_lanes(cohorts.weight, cell)
    d_numbers = in_lanes(d_cohorts.numbers, cell)
    d_weight = in_lanes(d_cohorts.weight, cell)
    d_to_grow = in_lanes(d_cohorts.to_grow, cell)
    for i in range(count):
        d_numbers[i] = d_weight[i] = d_to_grow[i] = 0.0
    for fleet in range(len(d_stock)):
        if is_observed(data, cohorts, fleet, j):
            selected = in_lanes(cohorts.selected, fleet, cell)
            d_selected = in_lanes(d_cohorts.selected, fleet, cell)
            weighed = element(data, WEIGHT_POWERS, fleet) > 0
            change = d_stock[fleet, j]
            for i in range(count):
                part = change * numbers[i] * selected[i]
                if weighed:
                    part *= weight[i]
                    d_weight[i] += part
                d_selected[i] = part
                d_numbers[i] += part


@inlined
def _interval_back(p: Array, data: Array, cohorts: Cohorts, d_cohorts: Cohorts, j: int) -> float:
    """Fill in d(deaths), which is d(other deaths), and pass it on to their causes. Returns d(M)."""
    first, cell, count = window(data, j)
    d_numbers = in_lanes(d_cohorts.numbers, cell)
    d_alive = in_lanes(d_cohorts.log_recruits, first)
    d_deaths = in_lanes(d_cohorts.other_deaths, cell)
    factor = in_lanes(cohorts.m_factor, cell)
    d_factor = in_lanes(d_cohorts.m_factor, cell)
    natural = p[M] * _years(data, j)
    d_m = every(0.0)
    for i in range(count):
        d_deaths[i] = -0.5 * d_numbers[i] - d_alive[i]
        d_factor[i] = d_deaths[i] * natural * factor[i]
        d_m += d_deaths[i] * (factor[i] - 1.0)
    for fleet in range(len(cohorts.fished)):
        if selects(data, cohorts, fleet, j):
            selected = in_lanes(cohorts.selected, fleet, cell)
            d_selected = in_lanes(d_cohorts.selected, fleet, cell)
            d_f = every(0.0)
            f = cohorts.fished[fleet, j]
            observed = is_observed(data, cohorts, fleet, j)
            for i in range(count):
                by_f = d_deaths[i] * selected[i]
                d_f += by_f
                d_selected[i] = f * by_f + d_selected[i] if observed else f * by_f
            d_cohorts.fished[fleet, j] = sum_of(d_f)
    return float(sum_of(d_m)) * _years(data, j)


@in_place
def project_back(
    p: Array, d: Array, data: Array, cohorts: Cohorts, d_cohorts: Cohorts, d_stock: Array
) -> None:
    """The adjoint of `project`. `d_cohorts` comes with d(log numbers) at the times of sampling."""
    intervals = cohorts.fished.shape[1]
    samples = int(number(data, SAMPLE_TIMES))
    sample = samples - 1
    for j in range(intervals - 1, -1, -1):
        while sample >= 0 and element(data, INTERVALS_BEFORE, sample) > j:
            d[M] += _numbers_back(data, d_cohorts, intervals + sample)
            sample -= 1
        _stock_back(data, cohorts, d_cohorts, j, d_stock)
        d[M] += _interval_back(p, data, cohorts, d_cohorts, j)
        if any_observed(data, cohorts, j):
            d[M] += _numbers_back(data, d_cohorts, j)
    d_m = every(0.0)
    for j in range(intervals):
        first, cell, count = _young(data, j)
        start = element(data, BREAKS, j)
        years = _years(data, j)
        factor = in_lanes(cohorts.m_factor, cell)
        d_factor = in_lanes(d_cohorts.m_factor, cell)
        arrivals = section_in_lanes(data, ARRIVALS, first)
        d_alive = in_lanes(d_cohorts.log_recruits, first)
        for i in range(count):
            d_rate = d_alive[i] * _before_anchor(start, years, arrivals[i])
            d_factor[i] += d_rate * p[M] * factor[i]
            d_m += d_rate * (factor[i] - 1.0)
    d[M] += sum_of(d_m)
